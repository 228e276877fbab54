"""Builds the C tests for each platform in a clean folder, with only the header and the library."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import real_ranges
from header import ROOT

HERE = Path(__file__).parent
C_TESTS = ROOT / "c-tests"
SUITES = [path for name in os.environ["SUBJECTS"].split() for path in C_TESTS.glob(f"{name}/*.c")]
GENERATED = [ROOT / name for name in os.environ["GENERATED"].split()]
SUITES += GENERATED
FLAGS = "-std=c99 -O1 -Wall -Wextra -Wshadow -pedantic -Werror -I.".split()
SECONDS_BEFORE_A_PROGRAM_IS_STUCK = 600


class Platform:
    """A subclass sets `compiler`, `runner` and `link`, and names the `libraries` under build/."""

    suffix = ""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.env = dict(os.environ)
        shutil.copy(ROOT / "include" / "minilist.h", self.folder)
        for library in ROOT.glob(f"build/{self.libraries}"):
            shutil.copy(library, self.folder)

    def call(self, *command, stdin=""):
        done = subprocess.run(
            command,
            cwd=self.folder,
            env=self.env,
            input=stdin,
            capture_output=True,
            text=True,
            timeout=SECONDS_BEFORE_A_PROGRAM_IS_STUCK,
        )
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout[-5000:]}{done.stderr}")
        return done.stdout

    def compile(self, source):
        name = f"{source.parent.name}-{source.stem}.o"
        # Unoptimized, since each generated line runs once and there are thousands.
        own = ["-O0", f"-I{C_TESTS}/from"] if source in GENERATED else []
        self.call(*self.compiler, *FLAGS, *own, "-c", source, "-o", name)
        return name

    def run_program(self, objects, link, stdin=""):
        program = f"./program{self.suffix}"
        self.call(*self.compiler, *objects, "-o", program, *link, "-lm", "-pthread")
        return self.call(*self.runner, program, stdin=stdin)

    def test_real_ranges_are_exact(self):
        questions, answers = zip(*real_ranges.cases(), strict=True)
        objects = [self.compile(HERE / "real_ranges.c")]
        printed = self.run_program(objects, self.link, "\n".join(questions)).splitlines()
        for question, answer, line in zip(questions, answers, printed, strict=True):
            self.assertEqual(line, answer, question)

    def check_c_tests(self, *links):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = list(pool.map(self.compile, [*SUITES, *C_TESTS.glob("support/*.c")]))
        written = sum(len(re.findall(r"(?m)^TEST\(", path.read_text())) for path in SUITES)
        for link in links:
            summary = self.run_program(objects, link).splitlines()[-1]
            print(f"{type(self).__name__}, {' '.join(link)}: {summary}")
            self.assertEqual(summary, f"{written} passed, 0 failed")


class Native(Platform, unittest.TestCase):
    compiler = shlex.split(os.environ.get("CC", "cc"))
    libraries = "libminilist.a"
    link = ["libminilist.a", "-ldl"]
    runner = []


class AArch64(Platform, unittest.TestCase):
    compiler = [os.environ["AARCH64_PREFIX"] + "gcc"]
    libraries = "aarch64/libminilist.*"
    link = ["-L.", "-lminilist", "-Wl,-rpath,$ORIGIN"]

    def setUp(self):
        super().setUp()
        libc = Path(self.call(*self.compiler, "-print-file-name=libc.so.6").strip()).resolve()
        self.runner = ["qemu-aarch64", "-L", libc.parent.parent]

    def test_c_tests(self):
        self.check_c_tests(self.link, ["-static", "libminilist.a"])


class Windows(Platform, unittest.TestCase):
    compiler = [os.environ["MINGW_PREFIX"] + "gcc"]
    libraries = "windows/*minilist.dll*"
    # -static is for MinGW's own libraries, whose DLLs Wine would not find.
    link = ["-static", "libminilist.dll.a"]
    runner = ["wine"]
    suffix = ".exe"

    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        # The overrides keep Wine from offering to download Mono and Gecko, and from making menus.
        cls.wine = {
            "WINEPREFIX": scratch.name,
            "WINEDEBUG": "-all,err+module",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
        }
        cls.addClassCleanup(subprocess.run, ["wineserver", "--wait"], env=os.environ | cls.wine)

    def setUp(self):
        super().setUp()
        self.env |= self.wine

    def test_c_tests(self):
        self.check_c_tests(self.link)
