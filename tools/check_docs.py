"""Runs the samples of the README and docs/, and checks their links, make targets and C names.

A `c` or `cpp` block is a whole program and a `python` block a whole script. Each must exit with 0,
and a `text` block straight after it is its exact output. The arguments are the command that builds
a C program, then `--`, then the one for C++. The source and the output are added to them. Python
samples inherit the environment.
"""

import difflib
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

import header
import pages
from pages import Block, Page

Problems = Iterator[tuple[int, str]]

SOURCES = {"c": "sample.c", "cpp": "sample.cpp", "python": "sample.py"}
NOT_RUN = {"sh", "text"}
# The tests in tests/packaging and tests/ffi run these against a real installation.
RUN_ELSEWHERE = {("install.md", "cmake"), ("ffi.md", "lua"), ("ffi.md", "python")}
SECONDS_BEFORE_A_SAMPLE_IS_STUCK = 300


def matches(pattern: str, text: str, first_line: int = 1) -> Iterator[tuple[int, str]]:
    for match in re.finditer(pattern, text):
        yield first_line + text.count("\n", 0, match.start()), match[1]


def make_targets(root: Path) -> set[str]:
    # No rule makes `:`, so make prints its rules and runs none.
    env = {**os.environ, "MAKEFLAGS": "", "LC_ALL": "C"}
    rules = subprocess.run(["make", "-pRrq", ":"], cwd=root, env=env, capture_output=True).stdout
    return set(re.findall(r"(?m)(?<!# Not a target:\n)^([\w./-]+):(?!=)", rules.decode()))


def check_links(page: Page) -> Problems:
    prose = re.sub(r"`[^`\n]*`", "", page.prose)
    for line, link in matches(r'(?m)(?:\]\(|^\[[^\]]+\]: |\b(?:src|href)=")([^\s)"]+)', prose):
        if re.match(r"[a-z]+:", link):
            continue
        name, _, anchor = unquote(link).partition("#")
        target = page.path.parent / name if name else page.path
        if not target.exists():
            yield line, f"the link {link} leads to no file"
        elif anchor and target.suffix == ".md":
            if anchor not in (pages.read(target) if name else page).anchors():
                yield line, f"the link {link} leads to no heading"


@dataclass
class Checker:
    compilers: dict[str, list[str]]
    targets: set[str]
    names: set[str]
    samples_run: int = 0

    def check(self, page: Page) -> Problems:
        yield from check_links(page)
        yield from self.check_names(page)
        yield from self.check_targets(page)
        for block in page.blocks:
            if block.language in NOT_RUN or (page.path.name, block.language) in RUN_ELSEWHERE:
                continue
            if block.language not in SOURCES:
                yield block.line, f"no test runs a block in the language '{block.language}'"
            elif failure := self.run_sample(block):
                yield block.line, failure

    def check_names(self, page: Page) -> Problems:
        """A name that ends in `_`, as in `mini_seq_*`, stands for those that start with it."""
        for line, name in matches(r"(?<![\w#])((?:mini|MINI)_\w*)", page.text):
            is_family = name.endswith("_") and any(each.startswith(name) for each in self.names)
            if name not in self.names and not is_family:
                yield line, f"{name} is not in the header"

    def check_targets(self, page: Page) -> Problems:
        commands = list(matches(r"`make ([^`]*)`", page.prose))
        for block in page.blocks:
            if block.language == "sh":
                code = re.sub(r"(?m)(^| )#.*", "", block.code)
                commands += matches(r"(?<![\w./-])make ([^\n;&|>)]*)", code, block.line + 1)
        for line, command in commands:
            for word in re.sub(r'"[^"]*"', "", command).split():
                if not word.startswith("-") and "=" not in word and word not in self.targets:
                    yield line, f"make has no target {word}"

    def run_sample(self, block: Block) -> str | None:
        """What is wrong with the sample, if anything."""
        self.samples_run += 1
        source = SOURCES[block.language]
        steps = [[sys.executable, "-B", "-W", "error", source]]
        if block.language != "python":
            compiler, *flags = self.compilers[block.language]
            steps = [[compiler, source, "-o", "sample", *flags], ["./sample"]]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, source).write_text(block.code, encoding="utf-8")
            for step in steps:
                result = subprocess.run(
                    step,
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    encoding="utf-8",
                    timeout=SECONDS_BEFORE_A_SAMPLE_IS_STUCK,
                )
                if result.returncode != 0:
                    return f"{step[0]} exited with {result.returncode}\n{result.stderr}"
        if block.output is None or block.output == result.stdout:
            return None
        lines = difflib.ndiff(block.output.split("\n"), result.stdout.split("\n"))
        return "\n".join(["the output (+) is not what the page says (-)", *lines])


def main(arguments: list[str]) -> int:
    divider = arguments.index("--")
    compilers = {"c": arguments[:divider], "cpp": arguments[divider + 1 :]}
    headers = (path.read_text(encoding="utf-8") for path in header.HEADER.parent.glob("*.h"))
    names = set(re.findall(r"\w+", header.bare("".join(headers))))
    checker = Checker(compilers, make_targets(header.ROOT), names)
    paths = sorted([*header.ROOT.glob("*.md"), *header.ROOT.glob("docs/**/*.md")])
    problems = 0
    for path in paths:
        for line, problem in checker.check(pages.read(path)):
            print(f"{path.relative_to(header.ROOT)}:{line}: {problem}")
            problems += 1
    print(f"{len(paths)} pages, {checker.samples_run} samples run, {problems} problems")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
