"""The ABI check fails on each kind of planted change, and passes each kind of addition."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import abi_baseline as baseline
import header

# The frozen header, because the plants depend on its exact text.
ORIGINAL = (header.ROOT / "tests/abi/frozen/minilist.h").read_text()
EXPORTS = list(header.parse(ORIGINAL).functions)
REVERSE = "MINI_API mini_status mini_list_reverse(mini_list *list);"
VALUE = "typedef struct mini_value {\n    uint64_t kind;\n    uint64_t bits;\n"

# What the check must report, the text to replace, and its replacement.
BREAKS = [
    ("removed: function mini_list_reverse", REVERSE, ""),
    ("changed: function mini_list_reverse", REVERSE, REVERSE.replace("mini_status", "void")),
    ("changed: function mini_list_reverse", REVERSE, REVERSE.replace(")", ", int flags)")),
    ("changed: function mini_rng_new", "(uint64_t seed", "(uint32_t seed"),
    ("changed: callback mini_destroy_fn", "_fn)(void *data)", "_fn)(void *data, size_t size)"),
    ("changed: type mini_status", "int32_t mini_status", "int64_t mini_status"),
    ("changed: constant MINI_ERR_BUSY", "MINI_ERR_BUSY (-5)", "MINI_ERR_BUSY (-50)"),
    ("removed: constant MINI_DESCENDING", "#define MINI_DESCENDING 1", ""),
    ("removed: constant MINI_VERSION_PATCH", "#define MINI_VERSION_PATCH", "// "),
    ("changed: member mini_value.kind", VALUE, VALUE.replace("uint64_t kind", "int64_t kind")),
    ("changed: member mini_value.bits", "kind;\n    uint64_t bits;", "bits;\n    uint64_t kind;"),
    ("changed: size mini_ordering", "} mini_ordering;", "    void *more;\n} mini_ordering;"),
    ("changed: struct mini_value", VALUE, "#pragma pack(4)\n" + VALUE),
    ("changed: member mini_class.name", "    size_t size;\n", "    size_t size;\n    int more;\n"),
    ("changed: member mini_class.hash", "(void *data, uint64_t *out)", "(void *data, int *out)"),
    ("removed: member mini_class.name", "    const char *name;\n", ""),
    ("changed: inline mini_bool", "flag ? 1u : 0u", "flag ? 2u : 0u"),
    ("removed: inline mini_as_real", "double mini_as_real(", "double mini_to_real("),
    ("removed: macro MINI_FOREACH", "#define MINI_FOREACH(", "#define MINI_EACH("),
]
ALLOWED = [
    (REVERSE, REVERSE + "\nMINI_API void mini_more(void);\n#define MINI_MORE 1\n"),
    ("} mini_class;", "    void (*more)(void *data);\n} mini_class;"),
    ("#define MINI_VERSION_MINOR 0", "#define MINI_VERSION_MINOR 7"),
    ('#define MINI_VERSION "1.0.0"', '#define MINI_VERSION "1.7.0"'),
    ("(uint64_t seed", "(uint64_t renamed"),
    ("(bool flag)", "(bool renamed)"),
    ("flag ? 1u : 0u", "renamed?1u:0u"),
    ("// Equal.", "// The same."),
]


class Check(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.record, self.header, self.library = (
            Path(scratch.name, name) for name in ("baseline.txt", "minilist.h", "library.so")
        )
        self.plant()
        self.export(EXPORTS)
        self.assertEqual(self.run_tool("record").returncode, 0)

    def plant(self, *changes):
        text = ORIGINAL
        for old, new in changes:
            self.assertIn(old, text)
            text = text.replace(old, new)
        self.header.write_text(text)

    def export(self, names):
        source = "".join(f"char {name};\n" for name in names)
        command = [*os.environ.get("CC", "cc").split(), "-shared", "-xc", "-", "-o", self.library]
        subprocess.run(command, input=source, text=True, check=True)

    def run_tool(self, action):
        arguments = [baseline.__file__, action, self.record, self.header, self.library]
        return subprocess.run([sys.executable, "-B", *arguments], capture_output=True, text=True)

    def test_each_change_to_the_header_is_reported(self):
        recorded = baseline.parse(self.record.read_text())
        for expected, old, new in BREAKS:
            with self.subTest(expected):
                self.plant((old, new))
                found = baseline.breaks(recorded, baseline.measure(self.header, self.library))
                self.assertIn(expected, [report.splitlines()[0] for report in found])

    def test_a_lost_symbol_fails_and_cannot_be_recorded(self):
        before = self.record.read_text()
        self.export(set(EXPORTS) - {"mini_list_sort"})
        for action in ("check", "record"):
            result = self.run_tool(action)
            self.assertEqual(result.returncode, 1)
            self.assertIn("removed: symbol mini_list_sort\n", result.stderr)
        self.assertEqual(self.record.read_text(), before)

    def test_additions_pass_and_once_recorded_must_stay(self):
        self.plant(*ALLOWED)
        self.export([*EXPORTS, "mini_more"])
        self.assertIn("hold, and 4 are new", self.run_tool("check").stdout)
        self.assertEqual(self.run_tool("record").returncode, 0)
        self.plant()
        self.assertIn("removed: member mini_class.more", self.run_tool("check").stderr)

    def test_a_missing_baseline_fails(self):
        self.record.unlink()
        self.assertEqual(self.run_tool("check").returncode, 1)
