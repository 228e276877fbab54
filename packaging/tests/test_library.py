"""What the shared library's file must be."""

import subprocess
import tempfile
import unittest
from pathlib import Path

import binary
import header
from installed import SHARED, SONAME

LIBRARY = header.ROOT / "build" / SHARED
C_RUNTIME = r"^(lib(c|m|dl|rt|util|pthread|gcc_s|System|iconv)\.|ld-linux)"


class Library(unittest.TestCase):
    def test_is_under_a_megabyte_when_stripped(self):
        with tempfile.TemporaryDirectory() as folder:
            stripped = Path(folder, SHARED)
            flag = "-x" if binary.IS_MACOS else "--strip-unneeded"
            subprocess.run(["strip", flag, "-o", stripped, LIBRARY], check=True)
            self.assertLess(stripped.stat().st_size, 1_000_000)

    def test_needs_only_the_c_runtime(self):
        needed = binary.needed(LIBRARY)
        self.assertTrue(needed)
        for name in needed:
            self.assertRegex(name, C_RUNTIME)

    def test_has_its_soname(self):
        self.assertEqual(binary.soname(LIBRARY), SONAME)

    def test_exports_exactly_the_functions_of_the_header(self):
        self.assertEqual(binary.exports(LIBRARY), set(header.read().functions))
