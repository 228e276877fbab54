"""Runs the quick tests under -X dev with every CPython from 3.10, and says which it found.

Usage: every_version.py [INTERPRETER...]. By default it looks on the PATH and under pyenv.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

# The stable ABI does not cover builds without the GIL.
PROBE = """
import os, platform, sys, sysconfig
if platform.python_implementation() == "CPython" and sys.version_info >= (3, 10):
    if not sysconfig.get_config_var("Py_GIL_DISABLED"):
        print(platform.python_version() + " " + os.path.realpath(sys.executable))
"""


def candidates():
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    yield sys.executable
    for folder in [*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin")]:
        yield from (p for p in folder.glob("python3.*") if re.fullmatch(r"python3\.\d\d", p.name))


def describe(python):
    done = subprocess.run([python, "-c", PROBE], capture_output=True, text=True, check=False)
    return tuple(done.stdout.strip().split(" ", 1)) if done.stdout else None


def test_files(python):
    """Debian and Fedora ship CPython's own suites apart, so an interpreter may lack them."""
    command = [python, "-c", "import test.list_tests"]
    probe = subprocess.run(command, capture_output=True, check=False)
    names = sorted(path.name for path in Path(__file__).parent.glob("test_*.py"))
    return [name for name in names if not (probe.returncode and name.startswith("test_cpython"))]


def main():
    found = {python: describe(python) for python in sys.argv[1:] or candidates()}
    if sys.argv[1:] and not all(found.values()):
        sys.exit(f"Not a CPython from 3.10: {[name for name in found if not found[name]]}")
    interpreters = sorted(set(filter(None, found.values())))
    print("Found CPython", ", ".join(version for version, _ in interpreters), flush=True)
    failed, without_suites = [], []
    for version, path in interpreters:
        print(f"\nCPython {version}, {path}", flush=True)
        files = test_files(path)
        if "test_cpython_suites.py" not in files:
            without_suites.append(version)
        run = [path, "-X", "dev", Path(__file__).with_name("run.py"), *files]
        if subprocess.run(run, check=False).returncode:
            failed.append(version)
    print(f"\nRan on {len(interpreters)} interpreters. Failed on: {', '.join(failed) or 'none'}")
    if without_suites:
        print("CPython's own suites are NOT installed, and did not run, for", *without_suites)
    return 1 if failed or len(without_suites) == len(interpreters) else 0


if __name__ == "__main__":
    sys.exit(main())
