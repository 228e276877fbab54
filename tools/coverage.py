"""Measures the line coverage of src/ by C programs and `cargo test`, and fails if it is too low."""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

TEST_ONLY_PATHS = (Path("src/model"), Path("src/tree/check.rs"))
# A test-only item, from its attribute to the brace or semicolon that ends it.
TEST_ONLY_ITEM = re.compile(
    r"^( *)#\[cfg\((?:any\()?test\b.*\n(?:\1#.*\n)*(?:.*;$|(?:.*\n)+?\1\}$)", re.MULTILINE
)

# For each file, whether each line of code ran.
Coverage = dict[Path, dict[int, bool]]


def output_of(*command: str | Path, env: dict[str, str] | None = None) -> str:
    return subprocess.run(command, env=env, check=True, stdout=subprocess.PIPE, text=True).stdout


def llvm_tool(name: str) -> str:
    """The format of profiles changes with LLVM's major version, so the tool must match rustc."""
    major = output_of("rustc", "-vV").split("LLVM version: ")[1].split(".")[0]
    rustup_tools = Path(output_of("rustc", "--print", "target-libdir").strip()).with_name("bin")
    found = shutil.which(name, path=rustup_tools) or shutil.which(f"{name}-{major}")
    return found or sys.exit(f"{name} is missing: install llvm-{major}, or rustup's llvm-tools.")


def build(*command: str) -> list[Path]:
    """Builds with counters, and gives the crate's own artifacts."""
    # Counters are placed before optimisation, so it changes only the speed.
    settings = {"CARGO_PROFILE_DEV_OPT_LEVEL": "1", "CARGO_PROFILE_DEV_DEBUG": "false"}
    env = os.environ | settings | {"RUSTFLAGS": "-Cinstrument-coverage"}
    # Naming the target keeps the counters out of the build script, which other checks share.
    host = output_of("rustc", "--print", "host-tuple").strip()
    options = ["--locked", "--lib", "--profile=dev", "--message-format=json-render-diagnostics"]
    options.append(f"--target={host}")
    messages = output_of(os.environ.get("CARGO", "cargo"), *command, *options, env=env)
    return [
        Path(name)
        for message in map(json.loads, messages.splitlines())
        if message.get("target", {}).get("name") == "minilist"
        for name in message.get("filenames", [])
    ]


def measure(built: Path, programs: list[Path], out: Path) -> str:
    """Runs programs that use `built`, and gives its counts in LCOV's format."""
    env = os.environ | {"LD_LIBRARY_PATH": str(out), "LLVM_PROFILE_FILE": f"{out}/{built.name}-%m"}
    for program in programs:
        subprocess.run([program], env=env, check=True)
    profile = out / f"{built.name}.profdata"
    output_of(llvm_tool("llvm-profdata"), "merge", "-o", profile, *out.glob(f"{built.name}-*"))
    export = [llvm_tool("llvm-cov"), "export", "--format=lcov", f"--instr-profile={profile}"]
    return output_of(*export, built, "src")


def test_only_lines(path: Path) -> set[int]:
    source = path.read_text()
    return {
        number
        for item in TEST_ONLY_ITEM.finditer(source)
        for first in [source.count("\n", 0, item.start()) + 1]
        for number in range(first, first + item[0].count("\n") + 1)
    }


def read_coverage(lcov: str) -> Coverage:
    coverage: Coverage = {}
    for record in lcov.split("SF:")[1:]:
        path = Path(record.splitlines()[0]).relative_to(Path.cwd())
        if any(path.is_relative_to(excluded) for excluded in TEST_ONLY_PATHS):
            continue
        lines, skipped = coverage.setdefault(path, {}), test_only_lines(path)
        for number, count in re.findall(r"^DA:(\d+),(\d+)", record, re.MULTILINE):
            if int(number) not in skipped:
                lines[int(number)] = lines.get(int(number), False) or count != "0"
    return coverage


def missed_lines(coverage: Coverage) -> list[str]:
    return [
        f"{path}:{number}: {text.strip()}\n"
        for path, lines in sorted(coverage.items())
        for number, text in enumerate(path.read_text().splitlines(), 1)
        if lines.get(number) is False
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--least", type=float, required=True, help="the percentage to reach")
    parser.add_argument("--soname", required=True, help="the library that the programs load")
    parser.add_argument("--out", type=Path, required=True, help="a folder, which is replaced")
    parser.add_argument("programs", type=Path, nargs="+")
    args = parser.parse_args()

    out = args.out.resolve()
    shutil.rmtree(out, ignore_errors=True)
    out.mkdir(parents=True)
    library = out / args.soname
    shutil.copy(build("rustc", "--crate-type=cdylib")[0], library)
    rust_tests = build("test", "--no-run")[0]
    lcov = measure(library, args.programs, out) + measure(rust_tests, [rust_tests], out)
    coverage = read_coverage(lcov)

    missed = missed_lines(coverage)
    (out / "missed.txt").write_text("".join(missed))
    total = sum(map(len, coverage.values()))
    percentage = 100 * (total - len(missed)) / total
    print(f"{total - len(missed)} of {total} lines ran: {percentage:.1f}%, of {args.least}% needed")
    return 0 if percentage >= args.least else 1


if __name__ == "__main__":
    sys.exit(main())
