"""Reads the tables of a "from" page. A cell under "C" or "Lazy form" holds only this:

    `step`, then `step`; on `STATUS`, use `value`, or a few words `step`

Each part between the "or"s is a way to do the row. Any other text in the cell is an error, so that
a page can give no call that is not run.
"""

import re
from dataclasses import dataclass

CODE_COLUMNS = ("C", "Lazy form")
WAY = re.compile(
    r"(?P<steps>`[^`]+`(?:, then `[^`]+`)*)(?P<repeats> until `MINI_NONE`)?"
    r"(?:; on `(?P<status>MINI_\w+)`, use `(?P<fallback>[^`]+)`)?"
)


class Mismatch(Exception):
    """The page and its cases do not agree."""


@dataclass(frozen=True)
class Way:
    steps: list[str]
    repeats: bool
    status: str | None
    fallback: str | None


@dataclass(frozen=True)
class Row:
    """A row of a table without code has no ways. `value` is its cell under "Value", if any."""

    name: str
    line: int
    ways: list[Way]
    value: str | None


def ways_of(cell: str) -> list[Way]:
    ways = []
    for text in re.split(r"(?<=`), or [a-z ]*(?=`)", cell):
        if not (way := WAY.fullmatch(text)):
            raise Mismatch(f"this cannot be run: {text}")
        steps = re.findall("`([^`]+)`", way["steps"])
        ways.append(Way(steps, bool(way["repeats"]), way["status"], way["fallback"]))
    return ways


def rows_of(prose: str) -> dict[str, Row]:
    """By the text of their first cells, less the backticks."""
    rows: dict[str, Row] = {}
    columns: list[str] = []
    for number, line in enumerate(prose.splitlines(), 1):
        cells = [cell.strip().replace(r"\|", "|") for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
        if not line.startswith("|"):
            columns = []
        elif not columns:
            columns = cells
        elif set(line) - set("|-: "):
            name, by_column = cells[0].replace("`", ""), dict(zip(columns, cells, strict=True))
            if name in rows:
                raise Mismatch(f"two rows are called {name}")
            if by_column.get("C") == "":
                raise Mismatch(f"the row {name} has no C")
            code = filter(None, map(by_column.get, CODE_COLUMNS))
            ways = [way for cell in code for way in ways_of(cell)]
            rows[name] = Row(name, number, ways, by_column.get("Value", "").strip("`") or None)
    return rows
