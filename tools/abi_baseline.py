"""Holds the header and the library against the recorded ABI.

Usage: baseline.py check|record BASELINE HEADER LIBRARY

Both fail if a recorded fact is gone or changed. `record` then writes the present facts, so it can
only add. Names that end in `_` are compiled into hosts and never reach the library, so they are
left out: the frozen host shows that their old versions still work.
"""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import binary
import header
from header import Header

Facts = dict[str, str]

HEADING = "# The released ABI, a fact a line. `make abi-baseline` adds to it; nothing may change.\n"
# Members may be appended: these begin with their own size, or only the library makes them.
GROWABLE = {f"struct mini_{name}" for name in ("class", "direct", "callbacks", "adaptors")}


def without_names(code: str, parameters: Iterable[str]) -> str:
    """The code's tokens, with the parameters numbered."""
    numbers = {name: f"${number}" for number, name in enumerate(parameters, 1)}
    tokens = re.findall(r"(?:\.|->)?\w+|[-+*/%&|^<>=!]+|\S", code)
    return " ".join(numbers.get(token, token) for token in tokens)


def declared(api: Header) -> Iterator[tuple[str, str]]:
    for kind, functions in (("function", api.functions), ("callback", api.callbacks)):
        for name, function in functions.items():
            yield f"{kind} {name}", function.pointer_type
    for name, alias in (api.aliases | api.handles).items():
        yield f"type {name}", alias.type
    for name, constant in api.constants.items():
        yield f"constant {name}", "any" if name.startswith("MINI_VERSION") else str(constant.value)
    for name, inline in api.inlines.items():
        body = without_names(inline.body, (each.name for each in inline.parameters))
        yield f"inline {name}", f"{inline.pointer_type} {{ {body} }}"
    for name, macro in api.macros.items():
        yield f"macro {name}", f"{len(macro.parameters)} parameters"


def layout_statements(api: Header) -> Iterator[str]:
    for name, struct in api.structs.items():
        members = "".join(f" {member.name}" for member in struct.members)
        yield f'printf("struct {name}: aligned to %zu;{members}\\n", _Alignof({name}));'
        if f"struct {name}" not in GROWABLE:
            yield f'printf("size {name}: %zu\\n", sizeof({name}));'
        for member in struct.members:
            yield (
                f'printf("member {name}.{member.name}: {member.type}, %zu bytes at %zu\\n", '
                f"sizeof((({name} *)0)->{member.name}), offsetof({name}, {member.name}));"
            )


def layouts(api: Header, path: Path) -> Facts:
    """The structs, as the compiler lays them out."""
    source = "\n".join(["#include <stdio.h>", "int main(void) {", *layout_statements(api), "}"])
    compiler = shlex.split(os.environ.get("CC", "cc"))
    with tempfile.TemporaryDirectory() as folder:
        program = f"{folder}/layouts"
        command = [*compiler, "-std=c11", "-include", str(path), "-x", "c", "-", "-o", program]
        subprocess.run(command, input=source, text=True, check=True)
        return parse(subprocess.check_output([program], text=True))


def measure(path: Path, library: Path) -> Facts:
    api = header.read(path)
    facts = {f"symbol {name}": "exported" for name in binary.exports(library)}
    facts |= dict(declared(api)) | layouts(api, path)
    return {key: fact for key, fact in facts.items() if not key.split(".")[0].endswith("_")}


def parse(text: str) -> Facts:
    lines = (line.partition(": ") for line in text.splitlines() if not line.startswith("#"))
    return {key: fact for key, _, fact in lines}


def breaks(recorded: Facts, present: Facts) -> Iterator[str]:
    for key, fact in recorded.items():
        if key not in present:
            yield f"removed: {key}"
        elif present[key] != fact and not (key in GROWABLE and present[key].startswith(fact + " ")):
            yield f"changed: {key}\n    was: {fact}\n    now: {present[key]}"


def main(action: str, baseline: Path, path: Path, library: Path) -> None:
    is_first = action == "record" and not baseline.exists()
    recorded = {} if is_first else parse(baseline.read_text(encoding="utf-8"))
    present = measure(path, library)
    if broken := list(breaks(recorded, present)):
        sys.exit("\n".join([*broken, "This breaks hosts that are built against the released ABI."]))
    added = len(present) - len(recorded)
    print(f"ABI: {len(recorded)} recorded facts hold, and {added} are new.")
    if action == "record":
        lines = (f"{key}: {fact}\n" for key, fact in sorted(present.items()))
        baseline.write_text(HEADING + "".join(lines), encoding="utf-8")
    elif added:
        print("Run `make abi-baseline` to record them.")


if __name__ == "__main__":
    if len(sys.argv) != 5 or sys.argv[1] not in ("check", "record"):
        sys.exit(__doc__)
    main(sys.argv[1], *map(Path, sys.argv[2:]))
