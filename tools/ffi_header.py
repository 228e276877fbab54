"""Prints minilist_ffi.h: minilist.h as the parsers of cffi and LuaJIT take it."""

import re
import sys
from collections.abc import Iterator

import header

OPENING = """\
/* minilist's declarations and constants, with no preprocessor line and no inline function, for
 * `ffi.cdef` in cffi or LuaJIT. MIT licence. The rules and each call's comment are in minilist.h,
 * from which `make header` generates this file.
 *
 * LuaJIT's constants are integers of 32 bits. So the limits on length and weight are here as their
 * logarithms, and in place of the string MINI_VERSION there are its three numbers.
 */
"""


def enumerator(constant: header.Constant) -> str:
    name, value = constant.name, int(constant.value)
    if not -(2**31) <= value < 2**31:
        if value.bit_count() != 1:
            raise ValueError(f"{name} is too wide for LuaJIT, and is no power of two")
        name, value = f"{name}_LOG2", value.bit_length() - 1
    return f"enum {{ {name} = {value} }};"


def declarations(text: str) -> Iterator[str]:
    """The typedefs, structs and exports, in the header's order."""
    for token in header.TOKEN.finditer(text):
        code = header.bare(token[0]).removeprefix("MINI_API ")
        if token.lastgroup == "section":
            yield f"\n/* {token['section']} */"
        elif token.lastgroup == "statement":
            yield code
        elif token.lastgroup == "struct" and not code.endswith("_;"):
            yield re.sub(r"([{;]) ", r"\1\n    ", code).replace("    }", "}")


def render(text: str) -> str:
    constants = header.parse(text).constants.values()
    enumerators = [enumerator(each) for each in constants if each.name != "MINI_VERSION"]
    body = "\n".join([OPENING, *enumerators, "", *declarations(text)])
    # The section of inline functions has nothing left in it.
    return body.removesuffix("\n\n/* Inline */") + "\n"


if __name__ == "__main__":
    sys.stdout.write(render(header.HEADER.read_text(encoding="utf-8")))
