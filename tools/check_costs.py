"""Holds operations to their promised costs, by Callgrind's instruction counts.

Usage: check_costs.py OPERATIONS BULK, which are built from the files of those names in
c-tests/limits/cost.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

SHORT, LONG = 100_000, 10_000_000
# How much more an operation may cost on the long list. The logarithm grows by 1.4, but a tree
# grows by whole levels, from two to four. The square root would grow by 10.
MOST_GROWTH = {"constant": 1.2, "logarithmic": 2.2, "linear": 1.2 * LONG / SHORT}


def instruction_counts(program: str, length: int) -> dict[str, int]:
    """The count for each operation, by its name, which begins with its promised cost."""
    with tempfile.TemporaryDirectory(dir=Path(program).parent) as folder:
        callgrind = ["valgrind", "-q", "--tool=callgrind", f"--callgrind-out-file={folder}/dump"]
        subprocess.run([*callgrind, program, str(length)], check=True)
        dumps = sorted(Path(folder).glob("dump.*"), key=lambda dump: int(dump.suffix[1:]))
        text = "".join(dump.read_text() for dump in dumps)
    names = re.findall(r"^desc: Trigger: Client Request: (.+)$", text, re.MULTILINE)
    totals = re.findall(r"^totals: (\d+)$", text, re.MULTILINE)
    return dict(zip(names, map(int, totals), strict=True))


def check_budgets(program: str) -> int:
    """Each name begins with the most instructions that its call may take for an element."""
    each = {name: count / SHORT for name, count in instruction_counts(program, SHORT).items()}
    too_dear = [name for name, count in each.items() if count > int(name.split()[0])]
    print("instructions for each element, their limit, and the call")
    for name, count in each.items():
        print(f"{count:8.1f} {name}{'  TOO DEAR' if name in too_dear else ''}")
    return 1 if too_dear or not each else 0


def check_growth(program: str) -> int:
    short, long = (instruction_counts(program, length) for length in (SHORT, LONG))
    growths = {name: long[name] / count for name, count in short.items()}
    too_dear = [name for name, growth in growths.items() if growth > MOST_GROWTH[name.split()[0]]]
    print(f"{'instructions at length':36}{SHORT:>14,}{LONG:>14,}")
    for name, growth in growths.items():
        verdict = "  TOO DEAR" if name in too_dear else ""
        print(f"{name:36}{short[name]:>14,}{long[name]:>14,}{growth:>8.2f}x{verdict}")
    if max(growths.values(), default=0) < LONG / SHORT / 2:
        print("Not even the linear operations grew, so the counts mean nothing.")
        return 1
    return 1 if too_dear else 0


if __name__ == "__main__":
    sys.exit(check_growth(sys.argv[1]) | check_budgets(sys.argv[2]))
