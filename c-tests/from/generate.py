"""Writes the C tests of a "from" page: each row's own text, run on each of its cases.

The arguments are the page and its cases. It fails if a row, or one way to do it, has no case.
The `static inline` functions in the samples of the page and of sequences.md are compiled too.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import header
import pages
from cases import Case, cases_of
from tables import Mismatch, Row, Way, rows_of

DEFAULTS = {
    "ctx": "(void *)NULL",
    "context": "(void *)NULL",
    "destroy": "(mini_destroy_fn)NULL",
    "rng": "(mini_rng *)NULL",
}
RELEASES = {
    "mini_value": "mini_release",
    "mini_list *": "mini_list_release",
    "mini_node *": "mini_node_release",
    "mini_slice *": "mini_slice_release",
    "mini_permutations *": "mini_permutations_release",
    "mini_rng *": "mini_rng_release",
}
EXPORTS = header.read().functions


def call_of(step: str) -> tuple[str, dict[str, str]]:
    """An export's result type, and the type of each variable whose address it gets."""
    call = re.fullmatch(r"(\w+)\((.*)\)", step)
    if not call or call[1] not in EXPORTS:
        return "", {}
    export = EXPORTS[call[1]]
    arguments, nested = call[2], 1
    while nested:
        arguments, nested = re.subn(r"[({][^(){}]*[)}]", "", arguments)
    typed = zip(map(str.strip, arguments.split(",")), export.parameters, strict=False)
    return export.returns, {
        argument[1:]: parameter.type[:-1].strip()
        for argument, parameter in typed
        if re.fullmatch(r"&\w+", argument)
    }


def run_step(step: str, repeats: bool) -> str:
    result_type, _ = call_of(step)
    if repeats:
        return f"UNTIL_NONE({step});"
    if result_type == "mini_status":
        return f"status = {step};"
    if result_type == "const mini_value *":
        return f"const mini_value *lent = {step}; result = tuple_of(lent, count);"
    return step if step.endswith(";") else f"result = AS_VALUE(({step}));"


def run_case(way: Way, case: Case, where: str) -> Iterator[str]:
    outputs = {name: c_type for step in way.steps for name, c_type in call_of(step)[1].items()}
    outputs = {name: c_type for name, c_type in outputs.items() if name not in case.inputs}
    if case.status == "MINI_OK" and not case.results:
        raise Mismatch(f"the case on line {case.line} checks no result")
    yield "BEGIN_CASE();"
    for name, source in (DEFAULTS | case.inputs).items():
        if name not in outputs:
            yield f"INPUT({name}, {source});"
    yield from (f"{c_type} {name} = {{0}};" for name, c_type in outputs.items())
    for number, step in enumerate(way.steps, 1):
        repeats = way.repeats and number == len(way.steps)
        yield f"if (status == MINI_OK) {{ {run_step(step, repeats)} }}"
    if "out" in outputs:
        yield "result = AS_VALUE(out);"
    if way.fallback:
        yield f"if (status == {way.status}) status = MINI_OK, result = {way.fallback};"
    yield f'check_status({where}, "the row", status, {case.status});'
    for name, text in case.results.items():
        expected = json.dumps(text, ensure_ascii=False)
        is_array = case.inputs.get(name, "").startswith("(mini_value[])")
        actual = f"tuple_of({name}, count)" if is_array else f"AS_VALUE({name})"
        yield f'check_string({where}, "{name}", shown({actual}), {expected});'
    yield from (f"{RELEASES[kind]}({name});" for name, kind in outputs.items() if kind in RELEASES)


def run_row(row: Row, cases: list[Case], source: str) -> Iterator[str]:
    for case in cases:
        if case.way is not None and not 1 <= case.way <= len(row.ways):
            raise Mismatch(f"the row {row.name} has no way {case.way}")
    for number, way in enumerate(row.ways, 1):
        chosen = [case for case in cases if case.way in (None, number)]
        if not any(case.status == "MINI_OK" for case in chosen):
            raise Mismatch(f"the row {row.name} has no case in which {way.steps[0]} succeeds")
        for case in chosen:
            yield "    {"
            yield from (" " * 8 + line for line in run_case(way, case, f'"{source}", {case.line}'))
            yield "    }"


def check_names(rows: dict[str, Row], cases: dict[str, list[Case]]) -> None:
    shown = {case.shows: case for each in cases.values() for case in each if case.shows}
    with_code = {name for name, row in rows.items() if row.ways}
    if strays := (cases.keys() - with_code) | (shown.keys() - rows.keys()):
        raise Mismatch(f"these cases have no row: {sorted(strays)}")
    for name, row in rows.items():
        if not row.ways and name not in shown:
            raise Mismatch(f"the row {name} has no case")
        if row.value and row.value != shown[name].results.get("result"):
            raise Mismatch(f"the row {name} does not give the value of its case")


def tests_of(prose: str, cases_text: str, source: Path) -> Iterator[str]:
    rows, cases = rows_of(prose), cases_of(cases_text)
    check_names(rows, cases)
    for row in rows.values():
        if row.ways:
            yield f"TEST(from_{source.stem}_line_{row.line}) {{"
            yield from run_row(row, cases.get(row.name, []), source.as_posix())
            yield "}"


def main(page_path: Path, cases_path: Path) -> None:
    page = pages.read(page_path)
    print('#include "rows.h"')
    for block in pages.read(page_path.with_name("sequences.md")).blocks + page.blocks:
        for helper in re.findall(r"(?ms)^static inline .*?^}", block.code):
            print("__attribute__((unused))", helper)
    try:
        print(*tests_of(page.prose, cases_path.read_text(encoding="utf-8"), cases_path), sep="\n")
    except Mismatch as mismatch:
        sys.exit(f"{page_path} and {cases_path}: {mismatch}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
