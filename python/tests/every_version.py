"""Runs the quick tests under -X dev with every CPython from 3.10, and says which it found.

Usage: every_version.py [INTERPRETER...]. By default it looks on the PATH, under pyenv and in
build/pythons, and fails unless it finds each of REQUIRED. A free-threaded build must be refused.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

REQUIRED = {"3.10", "3.11", "3.14", "3.14t"}
PROBE = """
import os, platform, sys
if platform.python_implementation() == "CPython" and sys.version_info >= (3, 10):
    version = "%d.%d%s" % (*sys.version_info[:2], "t" * ("t" in sys.abiflags))
    print(version, os.path.realpath(sys.executable))
"""


def candidates():
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    yield sys.executable
    installed = Path(__file__).resolve().parents[2].glob("build/pythons/*/bin")
    for folder in [*pyenv.glob("versions/*/bin"), *map(Path, os.get_exec_path()), *installed]:
        yield from (p for p in folder.glob("python3.*") if re.fullmatch(r"python3\.\d\dt?", p.name))


def describe(python):
    done = subprocess.run([python, "-c", PROBE], capture_output=True, text=True, check=False)
    return tuple(done.stdout.strip().split(" ", 1)) if done.stdout else None


def test_files(python):
    """Debian and Fedora ship CPython's own suites apart, so an interpreter may lack them."""
    command = [python, "-c", "import test.list_tests"]
    probe = subprocess.run(command, capture_output=True, check=False)
    names = sorted(path.name for path in Path(__file__).parent.glob("test_*.py"))
    return [name for name in names if not (probe.returncode and name.startswith("test_cpython"))]


def is_refused(python):
    done = subprocess.run(
        [python, "-c", "import minilist"], capture_output=True, text=True, check=False
    )
    print(done.stderr.strip().rpartition("\n")[2])
    return done.returncode == 1 and re.search("ImportError: .*free-threaded", done.stderr)


def main():
    found = {python: describe(python) for python in sys.argv[1:] or candidates()}
    if sys.argv[1:] and not all(found.values()):
        sys.exit(f"Not a CPython from 3.10: {[name for name in found if not found[name]]}")
    # The first of each version.
    interpreters = sorted(dict(filter(None, reversed(found.values()))).items())
    print("Found CPython", ", ".join(version for version, _ in interpreters), flush=True)
    if not sys.argv[1:] and (missing := sorted(REQUIRED - dict(interpreters).keys())):
        sys.exit(f"Missing CPython {', '.join(missing)}: `make pythons` installs them.")
    failed, without_suites = [], []
    for version, path in interpreters:
        print(f"\nCPython {version}, {path}", flush=True)
        if version.endswith("t"):
            failed += [] if is_refused(path) else [version]
            continue
        files = test_files(path)
        if "test_cpython_suites.py" not in files:
            without_suites.append(version)
        run = [path, "-X", "dev", Path(__file__).with_name("run.py"), *files]
        if subprocess.run(run, check=False).returncode:
            failed.append(version)
    print(f"\nRan on {len(interpreters)} interpreters. Failed on: {', '.join(failed) or 'none'}")
    if without_suites:
        print("CPython's own suites are NOT installed, and did not run, for", *without_suites)
    with_gil = [version for version, _ in interpreters if not version.endswith("t")]
    return 1 if failed or (with_gil and without_suites == with_gil) else 0


if __name__ == "__main__":
    sys.exit(main())
