"""What the files of the shared and the static library must be."""

import os
import re
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

import binary
import header
from installed import SHARED, SONAME

LIBRARY = header.ROOT / "build" / SHARED
ARCHIVE = header.ROOT / "build" / "libminilist.a"
C_RUNTIME = r"^(lib(c|m|dl|rt|util|pthread|gcc_s|System|iconv)\.|ld-linux)"

MATHS_HOST = """
#include <errno.h>
#include <math.h>
#include <minilist.h>
int main(void) {
    volatile double minus_one = -1, zero = 0;
    mini_value range;
    if (mini_seq_range_real(0, 1, 0.5, 0, &range) != MINI_OK) return 1;
    errno = 0;
    if (!isnan(sqrt(minus_one)) || errno != EDOM) return 2;
    errno = 0;
    return isnan(fmod(minus_one, zero)) && errno == EDOM ? 0 : 3;
}
"""
# Its panic hook and its unwinding must stay its own.
OTHER_LIBRARY = """
use std::panic;
#[unsafe(no_mangle)]
pub extern "C" fn other_catches_a_panic() -> bool {
    panic::catch_unwind(|| panic!("the other library's panic")).is_err()
}
"""
HOST_OF_BOTH = """
#include <minilist.h>
bool other_catches_a_panic(void);
int main(void) {
    mini_list *list;
    return mini_list_new(&list) || mini_list_shuffle(list, NULL) || !other_catches_a_panic();
}
"""
LINK_MODES = [[]] if binary.IS_MACOS else [[], ["-static"]]
# rustc would look for the job server of a parallel make.
MAKE_VARIABLES = ("MAKEFLAGS", "MFLAGS")
WITHOUT_MAKE = {name: value for name, value in os.environ.items() if name not in MAKE_VARIABLES}


def symbols(*arguments):
    lines = subprocess.check_output(["nm", *arguments], text=True).splitlines()
    names = (line.split()[-1].split("@")[0] for line in lines if " " in line)
    return {name.removeprefix("_") if binary.IS_MACOS else name for name in names}


def builders_paths(contents):
    cargo = os.environ.get("CARGO_HOME", Path.home() / ".cargo")
    folders = (header.ROOT, cargo, "/lib/rustlib")
    pattern = b"|".join(re.escape(os.fsencode(folder)) for folder in folders)
    return re.findall(b"(?:%s)/[ -~]*" % pattern, contents)


class Library(unittest.TestCase):
    def test_is_at_most_1_4_megabytes_when_stripped(self):
        with tempfile.TemporaryDirectory() as folder:
            stripped = Path(folder, SHARED)
            flag = "-x" if binary.IS_MACOS else "--strip-unneeded"
            subprocess.run(["strip", flag, "-o", stripped, LIBRARY], check=True)
            self.assertLessEqual(stripped.stat().st_size, 1_400_000)

    def test_needs_only_the_c_runtime(self):
        needed = binary.needed(LIBRARY)
        self.assertTrue(needed)
        for name in needed:
            self.assertRegex(name, C_RUNTIME)

    def test_has_no_path_of_the_builder(self):
        for file in (LIBRARY, ARCHIVE):
            self.assertEqual(builders_paths(file.read_bytes()), [])

    def test_has_its_soname(self):
        self.assertEqual(binary.soname(LIBRARY), SONAME)

    def test_exports_exactly_the_functions_of_the_header(self):
        self.assertEqual(binary.exports(LIBRARY), set(header.read().functions))

    @unittest.skipIf(binary.IS_MACOS, "the list is of Linux's functions")
    def test_imports_only_what_has_been_reviewed(self):
        listing = Path(__file__).with_name("imports.txt").read_text()
        reviewed = set(re.sub("#.*", "", listing).split())
        shared = symbols("--dynamic", "--undefined-only", LIBRARY)
        static = symbols("--undefined-only", ARCHIVE) - {"_GLOBAL_OFFSET_TABLE_"}
        for imported in (shared, static):
            self.assertIn("malloc", imported)
            self.assertEqual(imported - reviewed, set())


class Archive(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def run_host(self, source, *libraries):
        """Returns what it writes to stderr."""
        host, compiler = self.folder / "host", shlex.split(os.environ.get("CC", "cc"))
        host.with_suffix(".c").write_text(source)
        inputs = [f"-I{header.ROOT}/include", host.with_suffix(".c"), *libraries]
        for command in ([*compiler, *inputs, "-lm", "-lpthread", "-ldl", "-o", host], [host]):
            done = subprocess.run(command, capture_output=True, text=True)
            self.assertEqual(done.returncode, 0, done.stderr)
        return done.stderr

    def test_defines_exactly_the_functions_of_the_header(self):
        self.assertEqual(symbols("-g", "--defined-only", ARCHIVE), set(header.read().functions))

    @unittest.skipIf(binary.IS_MACOS, "its libm does not set errno")
    def test_leaves_libm_alone(self):
        for mode in LINK_MODES:
            with self.subTest(mode):
                self.run_host(MATHS_HOST, ARCHIVE, *mode)

    def test_links_beside_another_rust_library(self):
        source, other = self.folder / "other.rs", self.folder / "libother.a"
        source.write_text(OTHER_LIBRARY)
        for options in ([], ["-O", "-Clto"]):
            rustc = ["rustc", "--edition=2024", "--crate-type=staticlib", *options]
            subprocess.run([*rustc, source, "-o", other], check=True, env=WITHOUT_MAKE)
            for mode in LINK_MODES:
                for libraries in ([ARCHIVE, other], [other, ARCHIVE]):
                    with self.subTest(options=options, mode=mode, libraries=libraries):
                        printed = self.run_host(HOST_OF_BOTH, *libraries, *mode)
                        self.assertIn("the other library's panic", printed)
