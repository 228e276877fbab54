"""The docs checker passes a true page, and names each kind of untruth."""

import os
import tempfile
import unittest
from pathlib import Path

import check_docs
import header
import pages

C_SAMPLE = '```c\n#include <stdio.h>\nint main(void) { puts("one"); return 0; }\n```\n'
PYTHON_SAMPLE = '```python\nprint("one")\n```\n'
CPP_SAMPLE = C_SAMPLE.replace("```c", "```cpp").replace("puts", "::puts")
COMPILERS = {"c": os.environ.get("CC", "cc").split(), "cpp": os.environ.get("CXX", "c++").split()}
TARGETS = check_docs.make_targets(header.ROOT)


def problems(text):
    checker = check_docs.Checker(COMPILERS, TARGETS, {"mini_list_new"})
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "other.md").write_text("# The `other` page\n")
        Path(folder, "page.md").write_text(text)
        found = checker.check(pages.read(Path(folder, "page.md")))
        return [f"{line}: {problem}" for line, problem in found]


class Checker(unittest.TestCase):
    def check_fails(self, text, expected):
        (problem,) = problems(text)
        self.assertIn(expected, problem)

    def test_a_true_page_passes(self):
        page = (
            "# Top\n[a](other.md#the-other-page) [b](#top) [c](https://example.org) `f[1](2)`\n"
            "`mini_list_new`, `mini_list_*` and `make clean`\n"
            '```sh\nsudo make -s install PREFIX="/a b" && cmake out  # make sure\n```\n'
            f"{C_SAMPLE}\n```text\none\n```\n{PYTHON_SAMPLE}A picture:\n```text\n[ ]\n```\n"
        )
        self.assertEqual(problems(page), [])

    def test_samples_that_fail(self):
        self.check_fails(C_SAMPLE.replace("0;", "0"), "exited with 1")
        self.check_fails(C_SAMPLE.replace("0;", "3;"), "1: ./sample exited with 3")
        self.check_fails(PYTHON_SAMPLE.replace("print", "int"), "ValueError")
        self.check_fails("- A step:\n  ```python\n  1 / 0\n  ```\n", "ZeroDivisionError")

    def test_wrong_output(self):
        for sample in (C_SAMPLE, CPP_SAMPLE, PYTHON_SAMPLE):
            self.check_fails(f"{sample}\n```text\ntwo\n```\n", "- two\n+ one")

    def test_blocks_that_nothing_runs(self):
        for language in ("", "rust", "C", "cmake"):
            self.check_fails(f"```{language}\nx\n```\n", f"language '{language}'")
        with self.assertRaisesRegex(ValueError, "never closed"):
            problems("```c\n")

    def test_missing_targets(self):
        self.check_fails("```sh\nls\nmake all absent\n```\n", "3: make has no target absent")
        self.check_fails("Run `make absent`.", "1: make has no target absent")

    def test_broken_links(self):
        self.check_fails("\n![chart](absent.svg)", "2: the link absent.svg leads to no file")
        self.check_fails("[a](other.md#absent)", "leads to no heading")
        self.check_fails("[a](#absent)", "leads to no heading")

    def test_unknown_names(self):
        for name in ("mini_list_ne", "MINI_ABSENT", "mini_absent_"):
            self.check_fails(f"`{name}`", f"{name} is not in the header")
