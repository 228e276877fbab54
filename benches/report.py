"""Runs the benchmark, and writes its figures as Markdown tables and as a chart."""

import argparse
import math
import subprocess
import sys
from dataclasses import dataclass, field
from html import escape
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "examples"))
from replay_trace import parse_trace, read_json

OURS = "minilist"
FAR_BEHIND = 3.0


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


def measure(command: list[str]) -> list[Row]:
    rows: dict[tuple[str, str, int], Row] = {}
    finished = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if finished.returncode:
        sys.exit(f"the benchmark ended with status {finished.returncode}")
    for line in finished.stdout.splitlines():
        table, name, length, who, time = line.split("\t")
        key = table, name, int(length)
        rows.setdefault(key, Row(*key)).times[who] = float(time)
    if not rows:
        sys.exit("no row matches")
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
    """A line for each row, with a dot for each peer at its time over minilist's."""
    line_height, label_width, decade, column_width, top = 15, 245, 42, 560, 70
    lowest, highest = -2, 4
    colours = {"std::vector": "#0072b2", "std::deque": "#e69f00", "GSequence": "#009e73"}
    other_colour = "#cc79a7"

    def text(x: float, y: float, words: str, style: str = "") -> str:
        return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(words)}</text>'

    def dot(x: float, y: float, who: str) -> str:
        return f'<circle cx="{x:.0f}" cy="{y:.0f}" r="4" fill="{colours.get(who, other_colour)}"/>'

    parts = [text(10, 20, "A peer's time over minilist's: right of 1 is where minilist is faster")]
    for number, who in enumerate([*colours, "other peers"]):
        parts += [dot(16 + 110 * number, 36, who), text(26 + 110 * number, 40, who)]
    left, y, bottom, placed = 0, top, top, 0
    for table, members in by_table(rows).items():
        if left == 0 and placed and placed + len(members) / 2 > len(rows) / 2:
            left, y = column_width, top
        origin = left + label_width - lowest * decade
        parts.append(text(left + 10, y, table.capitalize(), 'font-weight="bold"'))
        for power in range(lowest, highest + 1):
            x, shade = origin + power * decade, "#ddd" if power else "#333"
            parts.append(text(x, y, figure(10**power), 'text-anchor="middle" fill="#666"'))
            parts.append(f'<path d="M{x} {y + 4}v{len(members) * line_height}" stroke="{shade}"/>')
        for row in members:
            y += line_height
            parts.append(text(left + 10, y, f"{row.name}, {row.length:,}"))
            for who, time in row.peers.items():
                power_of_ten = min(max(math.log10(time / row.times[OURS]), lowest), highest + 0.4)
                parts.append(dot(origin + power_of_ten * decade, y - 4, who))
        y += 2 * line_height
        bottom, placed = max(bottom, y), placed + len(members)
    size = f'width="{left + column_width}" height="{bottom}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" '
    background = f'<rect {size} fill="white"/>'
    return "\n".join([opening + 'font-size="11">', background, *parts, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the results")
    parser.add_argument("--only", default="", help='rows whose "table/work" contains this')
    parser.add_argument("--longest", default="10000000", help="leave out longer lists")
    parser.add_argument("--trace", type=Path, help="an editing trace to replay")
    parser.add_argument("--baseline", default="", help="another build of the library, to race")
    arguments = parser.parse_args()
    patches = arguments.out / "patches.txt"
    if arguments.trace:
        write_patches(arguments.trace, patches)
    extras = [str(patches) if arguments.trace else "", arguments.baseline]
    rows = measure([arguments.program, arguments.only, arguments.longest, *extras])
    tables = markdown(rows)
    (arguments.out / "results.md").write_text(tables)
    (arguments.out / "results.svg").write_text(chart(rows))
    print(f"Nanoseconds for each operation, or for each element.\n\n{tables}")
    if not arguments.trace:
        print("The editing trace was left out: give TRACE=path.")
    print(f"Wrote results.md and results.svg in {arguments.out}.")


if __name__ == "__main__":
    main()
