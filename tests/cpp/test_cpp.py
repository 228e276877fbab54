"""The C++ header, as installed, with each compiler: under the sanitizers, and against C's cost."""

import os
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import header
from check_costs import instruction_counts
from installed import Installed

HERE = Path(__file__).resolve().parent
SUPPORT = header.ROOT / "c-tests" / "support"
COMPILERS = [("gcc", "g++"), ("clang", "clang++")]
WARNINGS = "-Wall -Wextra -Wshadow -pedantic -Werror".split()
SANITIZE = ["-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
MOST_COST = 1.1
LENGTH = 100_000


def standard(source):
    if source.suffix == ".c":
        return "-std=c99"
    return "-std=c++20" if source.stem == "ranges" else "-std=c++17"


class Cpp(Installed):
    def build(self, compilers, sources, flags, name="program", libraries=()):
        def compile_(source):
            compiler = compilers[source.suffix == ".cpp"]
            command = [compiler, standard(source), *WARNINGS, *flags, "-Iprefix/include"]
            self.shell([*command, f"-I{SUPPORT}", "-c", source, "-o", f"{source.name}.o"])
            return f"{source.name}.o"

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = list(pool.map(compile_, sources))
        link = ["-Lprefix/lib", f"-Wl,-rpath,{self.prefix}/lib", "-lminilist", "-Wl,-z,now"]
        self.shell([compilers[1], *flags, *objects, "-o", name, *link, *libraries])
        return str(self.folder / name)

    def test_behaviour_under_the_sanitizers(self):
        sources = [*HERE.glob("*.cpp"), *SUPPORT.glob("*.c")]
        for compilers in COMPILERS:
            with self.subTest(compilers[1]):
                # The sanitizer's fixed address ranges can clash with a randomized layout.
                printed = self.shell(["setarch", "-R", self.build(compilers, sources, SANITIZE)])
                print(f"{compilers[1]}: {printed}", end="")

    def test_behaviour_with_libcxx(self):
        # Before version 16, libc++ has few of C++20's range algorithms.
        sources = [it for it in HERE.glob("*.cpp") if it.stem != "ranges"] + [*SUPPORT.glob("*.c")]
        flags = ["-stdlib=libc++", "-Wno-unused-command-line-argument"]
        self.shell([self.build(COMPILERS[1], sources, flags)])

    def test_a_hosts_macros_do_no_harm_and_are_kept(self):
        names = re.findall(
            r'push_macro\("(\w+)"\)', (header.ROOT / "include/minilist.hpp").read_text()
        )
        self.assertIn("check", names)
        for form in ("(...) )", " )"):
            lines = [f"#define {name}{form}" for name in names] + ["#include <minilist.hpp>"]
            lines += [f"#ifndef {name}\n#error {name} is gone\n#endif" for name in names]
            (self.folder / "macros.cpp").write_text("\n".join(lines) + "\n")
            for _, compiler in COMPILERS:
                self.shell(
                    [compiler, "-std=c++17", *WARNINGS, "-Iprefix/include", "-c", "macros.cpp"]
                )

    def test_optimized_with_more_warnings(self):
        flags = ["-O2", "-Wconversion", "-Wsign-conversion", "-Wcast-qual", "-Iprefix/include"]
        for _, compiler in COMPILERS:
            for version in ("-std=c++17", "-std=c++20"):
                source = HERE / "cost" / "in_cpp.cpp"
                self.shell([compiler, version, *WARNINGS, *flags, "-c", source])

    def test_fmt_prints_in_any_order_of_includes(self):
        main = 'int main() { fmt::print("{} {:>4}", mini::list{1, "a"}, mini::value(2.5)); }'
        for compilers, headers in zip(
            COMPILERS,
            (
                ["fmt/core.h", "minilist.hpp", "fmt/ranges.h"],
                ["minilist.hpp", "fmt/ranges.h", "minilist/fmt.hpp"],
            ),
            strict=True,
        ):
            source = self.folder / "print.cpp"
            source.write_text("".join(f"#include <{name}>\n" for name in headers) + main + "\n")
            program = self.build(compilers, [source], [], libraries=["-lfmt"])
            self.assertEqual(self.shell([program]), "[1, a]  2.5")

    def test_mistakes_do_not_compile(self):
        mistakes = {
            "list.sort(mini::compare);": "is not three-way",
            "list.get(1).as<char>();": "no kind of value has this",
            "list.set_weights(1, {0.75});": "narrowing",
            "*list.begin() = 1;": "operator=",
        }
        for mistake, complaint in mistakes.items():
            source = f"#include <minilist.hpp>\nvoid use(mini::list list) {{ {mistake} }}"
            (self.folder / "wrong.cpp").write_text(source)
            result = self.attempt("g++ -std=c++17 -Iprefix/include -fsyntax-only wrong.cpp")
            self.assertNotEqual(result.returncode, 0, mistake)
            self.assertIn(complaint, result.stdout)

    def test_costs_little_more_than_c(self):
        main = HERE / "cost" / "main.c"
        for compilers in COMPILERS:
            in_c, in_cpp = (
                instruction_counts(self.build(compilers, [main, work], ["-O2"]), LENGTH)
                for work in (HERE / "cost/in_c.c", HERE / "cost/in_cpp.cpp")
            )
            self.assertEqual(len(in_c), 5)
            for name, count in in_c.items():
                case, ratio = (compilers[1], name), in_cpp[name] / count
                print(f"{case[0]:8}{name:20}{count:>10,} in C, {ratio:.2f}x in C++")
                with self.subTest(case):
                    self.assertLessEqual(ratio, MOST_COST)
