"""Checks that no export can reach a panic except through the guard that catches it.

Usage: check_unguarded.py LIBRARY, which has its symbols. It follows every direct call and jump in
the machine code, so it sees what the compiler has proved, and not what a comment claims.
"""

import re
import subprocess
import sys
from dataclasses import dataclass

GUARD = re.compile(r"std::panicking::(catch_unwind|try)::cleanup")
# These two run only once something else has panicked.
PANIC = re.compile(r"core::panicking::(?!panic_cannot_unwind|panic_in_cleanup)")


@dataclass
class Function:
    name: str
    callees: set[int]


def parse(disassembly: str) -> dict[int, Function]:
    """The functions by their addresses."""
    functions = {}
    _, *parts = re.split(r"^([0-9a-f]+) <(.*)>:$", disassembly, flags=re.MULTILINE)
    for address, name, code in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        targets = re.findall(r"\s([0-9a-f]+) <.*>$", code, re.MULTILINE)
        functions[int(address, 16)] = Function(name, {int(target, 16) for target in targets})
    for function in functions.values():
        function.callees &= functions.keys()
    return functions


def is_guarded(functions: dict[int, Function], address: int) -> bool:
    return any(GUARD.match(functions[callee].name) for callee in functions[address].callees)


def way_to_panic(functions: dict[int, Function], start: int) -> list[str]:
    """The names on one such way that passes no guard. It is empty if there is none."""
    ways, seen = [[start]], {start}
    for way in ways:
        if PANIC.match(functions[way[-1]].name):
            return [functions[address].name for address in way]
        if not is_guarded(functions, way[-1]):
            ways += [[*way, callee] for callee in functions[way[-1]].callees - seen]
            seen |= functions[way[-1]].callees
    return []


def main(library: str) -> str | None:
    command = ["objdump", "--disassemble", "--demangle", "--no-show-raw-insn", library]
    functions = parse(subprocess.run(command, check=True, capture_output=True, text=True).stdout)
    exports = [address for address, each in functions.items() if each.name.startswith("mini_")]
    unguarded = [address for address in exports if not is_guarded(functions, address)]
    if not 0 < len(unguarded) < len(exports):
        return f"Found {len(unguarded)} of {len(exports)} exports unguarded: are symbols missing?"
    if not any(PANIC.match(each.name) for each in functions.values()):
        return "Found no function that panics, so their names have changed."
    ways = [" -> ".join(way) for start in unguarded if (way := way_to_panic(functions, start))]
    print(f"{len(unguarded)} exports begin outside the guard, and {len(ways)} of them can panic.")
    return "\n".join(ways) or None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
