"""The installed gdb printer, on the release library."""

import re
import shutil
from pathlib import Path

from installed import Installed, documented

NUMBERS = "list of 100 = [-1, -2, -3, -4, -5, -6, -7, -8, -9, -10, ...]"
PRINTED = {
    "real": "2.5",
    "garbage": "<not a value: kind 99, bits 0x1>",
    "numbers": NUMBERS,
    "empty": "list of 0 = []",
    "mixed": r'list of 7 = [nil, true, 2.5, "a\"\u0000b", (2.5), [], <pointer 0x8>]',
    "cycle": "list of 1 = [[[...]]]",
    "null": "(mini_list *) 0x0",
    "wild": "<list 0x8>",
    "node": "node at 3 = -3",
    "detached": "detached node",
}


class Gdb(Installed):
    def build(self, compiler, library):
        shutil.copy(Path(__file__).with_name("debugged.c"), self.folder)
        self.shell(f"{compiler} -g -Iprefix/include debugged.c -x none -o host {library}")

    def debug(self, files, *commands):
        start = documented("minilist-gdb.py").code.strip().replace("./host", files)
        options = "".join(f" -ex '{command}'" for command in commands)
        return self.shell(f"{start} -batch -nx{options}", DEBUGINFOD_URLS="")

    def check_running(self, expected):
        prints = [f"print {name}" for name in expected]
        log = self.debug("./host", "break stop", "run", "backtrace", "up", *prints, "continue")
        self.assertEqual(re.findall(r"(?m)^\$\d+ = (.*)", log), list(expected.values()), log)
        self.assertIn(f"#0  stop (argument={NUMBERS})", log)
        self.assertRegex(log, r"#1 .* in main")
        self.assertIn("exited normally", log)

    def test_c_with_the_shared_library(self):
        self.build("cc", '-Lprefix/lib -Wl,-rpath,"$PREFIX/lib" -lminilist')
        self.check_running(PRINTED)

    def test_cplusplus_with_the_static_library(self):
        self.build("c++ -std=c++17 -x c++", "prefix/lib/libminilist.a -lpthread -ldl -lm")
        self.check_running(PRINTED | {"wrapped": 'list of 2 = [1, "two"]', "held": "0.5"})

    def test_a_core_file_has_numbers_and_addresses(self):
        self.build("cc", "prefix/lib/libminilist.a -lpthread -ldl -lm")
        self.debug("./host", "break stop", "run", "generate-core-file core")
        log = self.debug("./host core", "up", "print real", "print numbers", "print pair")
        self.assertRegex(log, r"\$1 = 2.5\n\$2 = <list 0x\w+>\n\$3 = <pair 0x\w+>\n")
