"""Runs the benchmark, and writes its figures as Markdown tables and as a chart."""

import argparse
import math
import statistics
import subprocess
import sys
from dataclasses import dataclass, field
from html import escape
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "examples"))
from replay_trace import parse_trace, read_json

OURS = "minilist"
FAR_BEHIND = 3.0
# The chart's lines: a plain name, and the row's own name and length.
CHARTED = {
    "insert and delete in the middle": ("insert and delete", 100_000),
    "move a range": ("move a range", 100_000),
    "replay an editor's keystrokes": ("editing trace", 56_769),
    "find a node's index (a million)": ("node to index", 1_000_000),
    "sort integers (a million)": ("integers, random", 1_000_000),
    "binary search": ("bfind", 100_000),
    "loop over every element": ("iterate", 100_000),
    "queue: add at the back, take from the front": ("put and pop", 100_000),
    "append": ("build by put", 100_000),
    "read at a random index": ("get", 100_000),
    "the same, after edits in the middle": ("get after edits", 100_000),
    "LRU cache": ("LRU cache", 100_000),
}
COLOURS = {
    OURS: "#d55e00",
    "std::vector": "#0072b2",
    "std::deque": "#56b4e9",
    "GSequence": "#009e73",
    "std::list": "#777777",
}


@dataclass
class Row:
    table: str
    name: str
    length: int
    times: dict[str, float] = field(default_factory=dict)

    @property
    def peers(self) -> dict[str, float]:
        return {who: time for who, time in self.times.items() if who != OURS}

    @property
    def ratio(self) -> float:
        return self.times[OURS] / min(self.peers.values())


def write_patches(trace: Path, to: Path) -> None:
    """As whole numbers: the final text, then each patch. A text is its length and code points."""

    def spelled(text: str) -> str:
        return " ".join(map(str, [len(text), *map(ord, text)]))

    try:
        start, patches, end = parse_trace(read_json(trace))
    except (OSError, ValueError) as error:
        sys.exit(f"{trace}: {error}")
    lines, length = [spelled(end)], 0
    for position, deleted, inserted in [(0, 0, start), *patches]:
        if position + deleted > length:
            sys.exit(f"{trace}: patch {len(lines) - 1} is outside a text of {length}")
        length += len(inserted) - deleted
        lines.append(f"{position} {deleted} {spelled(inserted)}")
    to.write_text("\n".join(lines))


def measure(command: list[str], runs: int) -> list[Row]:
    """Each time is the median of that many runs of the program."""
    times: dict[tuple[str, ...], list[float]] = {}
    for _ in range(runs):
        finished = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
        if finished.returncode:
            sys.exit(f"the benchmark ended with status {finished.returncode}")
        for line in finished.stdout.splitlines():
            *cell, time = line.split("\t")
            times.setdefault(tuple(cell), []).append(float(time))
    if not times:
        sys.exit("no row matches")
    rows: dict[tuple[str, str, int], Row] = {}
    for (table, name, length, who), each in times.items():
        key = table, name, int(length)
        rows.setdefault(key, Row(*key)).times[who] = statistics.median(each)
    return list(rows.values())


def by_table(rows: list[Row]) -> dict[str, list[Row]]:
    """Within a table, the lengths of one operation come together."""
    names = [row.name for row in rows]
    tables: dict[str, list[Row]] = {}
    for row in sorted(rows, key=lambda row: names.index(row.name)):
        tables.setdefault(row.table, []).append(row)
    return tables


def figure(number: float) -> str:
    return f"{float(f'{number:.2g}'):,.10f}".rstrip("0").rstrip(".")


def markdown(rows: list[Row]) -> str:
    lines = []
    for table, members in by_table(rows).items():
        names = list(dict.fromkeys(who for row in members for who in row.times))
        lines += [f"### {table.capitalize()}", ""]
        lines.append(f"| work | length | {' | '.join(names)} | against the best peer |")
        lines.append("|---|" + "--:|" * (len(names) + 2))
        for row in members:
            times = [figure(row.times[who]) if who in row.times else "" for who in names]
            ratio = f"**{figure(row.ratio)}**" if row.ratio > FAR_BEHIND else figure(row.ratio)
            lines.append(f"| {row.name} | {row.length:,} | {' | '.join(times)} | {ratio} |")
        lines.append("")
    return "\n".join(lines)


def chart(rows: list[Row]) -> str:
    """A line for each of CHARTED that was run, with a dot at each container's time."""
    line_height, left, decade, top, decades = 34, 320, 100, 84, range(-1, 6)
    right = left + decade * (len(decades) - 1)
    found = {(row.name, row.length): row for row in rows}
    lines = [(label, found[key]) for label, key in CHARTED.items() if key in found]
    bottom = top + line_height * len(lines)

    def text(x: float, y: float, words: str, style: str = "") -> str:
        return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(words)}</text>'

    def dot(x: float, y: float, who: str) -> str:
        size, colour = 8 if who == OURS else 5, COLOURS[family(who)]
        return f'<circle cx="{x:.0f}" cy="{y:.0f}" r="{size}" fill="{colour}" stroke="white"/>'

    def place(time: float) -> float:
        return left + decade * (min(max(math.log10(time), decades[0]), decades[-1]) - decades[0])

    title = "Time for each operation or element, in a list of 100,000. Further left is faster."
    parts = [text(12, 24, title, 'font-size="16" font-weight="bold"')]
    for number, who in enumerate(COLOURS):
        parts += [dot(20 + 130 * number, 46, who), text(34 + 130 * number, 50, who)]
    parts.append(text(right + 20, 50, "against the fastest of the others", 'fill="#555"'))
    for power in decades:
        x, label = place(10**power), f"{10**power} ns" if power < 3 else f"{10 ** (power - 3)} µs"
        parts.append(text(x, top - 8, label, 'text-anchor="middle" fill="#555"'))
        parts.append(f'<path d="M{x:.0f} {top}V{bottom}" stroke="#ddd"/>')
    for number, (label, row) in enumerate(lines):
        y, best = top + line_height * (number + 0.5), min(row.peers, key=row.peers.__getitem__)
        factor, word = (1 / row.ratio, "faster") if row.ratio < 1 else (row.ratio, "slower")
        verdict = f"{figure(factor)}x {word} than {best}" if factor >= 1.1 else f"level with {best}"
        parts.append(f'<path d="M12 {y + line_height / 2:.0f}H{right + 230}" stroke="#eee"/>')
        parts += [text(12, y + 4, label), text(right + 20, y + 4, verdict)]
        parts += [dot(place(time), y, who) for who, time in row.times.items()]
    size = f'width="{right + 240}" height="{bottom + 12:.0f}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" '
    background = f'<rect {size} fill="white"/>'
    return "\n".join([opening + 'font-size="13">', background, *parts, "</svg>\n"])


def family(who: str) -> str:
    """The standard sorts work on a vector."""
    return who if who in COLOURS else "std::vector"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the results")
    parser.add_argument("--only", default="", help='rows whose "table/work" contains this')
    parser.add_argument("--longest", default="10000000", help="leave out longer lists")
    parser.add_argument("--trace", type=Path, help="an editing trace to replay")
    parser.add_argument("--baseline", default="", help="another build of the library, to race")
    parser.add_argument("--runs", type=int, default=1, help="take the median of this many")
    arguments = parser.parse_args()
    patches = arguments.out / "patches.txt"
    if arguments.trace:
        write_patches(arguments.trace, patches)
    extras = [str(patches) if arguments.trace else "", arguments.baseline]
    command = [arguments.program, arguments.only, arguments.longest, *extras]
    rows = measure(command, arguments.runs)
    tables = markdown(rows)
    (arguments.out / "results.md").write_text(tables)
    (arguments.out / "results.svg").write_text(chart(rows))
    print(f"Nanoseconds for each operation, or for each element.\n\n{tables}")
    if not arguments.trace:
        print("The editing trace was left out: give TRACE=path.")
    print(f"Wrote results.md and results.svg in {arguments.out}.")


if __name__ == "__main__":
    main()
