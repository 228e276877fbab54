"""Holds every ctypes declaration against the header, by having the C compiler check them."""

import ctypes
import os
import re
import shlex
import subprocess
import unittest

from minilist import abi
from support import ROOT

HEADER = (ROOT / "include/minilist.h").read_text(encoding="utf-8")
DECLARED = {name: thing for name, thing in vars(abi).items() if not name.startswith("_")}
SCALARS = {
    None: "void",
    ctypes.c_bool: "bool",
    ctypes.c_char: "char",
    ctypes.c_char_p: "char *",
    ctypes.c_double: "double",
    ctypes.c_int32: "int32_t",
    ctypes.c_int64: "int64_t",
    ctypes.c_uint8: "uint8_t",
    ctypes.c_uint32: "uint32_t",
    ctypes.c_uint64: "uint64_t",
    ctypes.c_void_p: "void *",
}
# ctypes has no const, and one type for size_t and uint64_t where they are the same size.
PREAMBLE = """
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
_Static_assert(sizeof(size_t) == sizeof(uint64_t), "size_t");
#define size_t uint64_t
#define const
#include <minilist.h>
"""


def spell(kind):
    if kind in SCALARS:
        return SCALARS[kind]
    if hasattr(kind, "c_name"):
        return kind.c_name
    if hasattr(kind, "_argtypes_"):
        return spell_function(kind._restype_, *kind._argtypes_)
    return f"{spell(kind._type_)} *"


def spell_function(result, *parameters):
    return f"__typeof__({spell(result)} (*)({', '.join(map(spell, parameters)) or 'void'}))"


def has_type(expression, spelling):
    return f"_Generic({expression}, {spelling}: 1, default: 0)"


def function_claims(functions):
    for name, signature in functions.items():
        yield name, has_type(f"&{name}", spell_function(*signature))


def struct_claims(struct):
    name = struct.c_name
    yield name, f"sizeof({name}) == {ctypes.sizeof(struct)}"
    for field, kind in struct._fields_:
        yield f"{name}.{field}", f"offsetof({name}, {field}) == {getattr(struct, field).offset}"
        yield f"{name}.{field}", has_type(f"(({name} *)0)->{field}", spell(kind))


def constant_claims(constants):
    for name, number in constants.items():
        yield name, f"MINI_{name} == {number}"


def refuted(claims):
    """The compiler's complaints, or nothing."""
    lines = [f'_Static_assert({claim}, "{name}");' for name, claim in claims]
    assert lines
    compiler = shlex.split(os.environ.get("CC", "cc"))
    done = subprocess.run(
        [*compiler, "-std=c11", "-fsyntax-only", f"-I{ROOT / 'include'}", "-xc", "-"],
        input=PREAMBLE + "\n".join(lines),
        capture_output=True,
        text=True,
        check=False,
    )
    return done.stderr if done.returncode else ""


class Header(unittest.TestCase):
    def test_functions_and_their_callbacks(self):
        self.assertEqual(refuted(function_claims(abi.FUNCTIONS)), "")

    def test_structs_and_their_callbacks(self):
        structs = [each for each in DECLARED.values() if hasattr(each, "_fields_")]
        self.assertEqual(refuted(claim for each in structs for claim in struct_claims(each)), "")

    def test_constants(self):
        constants = {name: each for name, each in DECLARED.items() if isinstance(each, int)}
        self.assertEqual(refuted(constant_claims(constants)), "")

    def test_every_export_is_declared(self):
        exports = re.findall(r"MINI_API\s[^(#]*?(mini_\w+)\(", HEADER)
        self.assertCountEqual(exports, abi.FUNCTIONS)

    def test_planted_drift_is_caught(self):
        class Swapped(ctypes.Structure):
            c_name = "mini_value"
            _fields_ = abi.Value._fields_[::-1]

        status, items, _map, *rest = abi.FUNCTIONS["mini_list_map"]
        planted = {
            "mini_list_length": (ctypes.c_int32, abi.ListPointer),
            "mini_list_clear": (status, abi.NodePointer),
            "mini_list_rotate": (status, abi.ListPointer),
            "mini_list_map": (status, items, abi.TestFunction, *rest),
        }
        complaints = refuted(
            [*function_claims(planted), *struct_claims(Swapped), *constant_claims({"KIND_INT": 3})]
        )
        for name in (*planted, "mini_value.bits", "KIND_INT"):
            self.assertRegex(complaints, rf"error: static.assert.*{name}")
