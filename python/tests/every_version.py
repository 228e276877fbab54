"""Runs the quick tests under -X dev with every CPython from 3.10, and says which it found.

Usage: every_version.py [INTERPRETER...]. By default it looks on the PATH, under pyenv and in
build/pythons, and fails unless it finds each of REQUIRED. A free-threaded build must be refused.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

REQUIRED = {"3.10", "3.11", "3.14", "3.14t", "3.15"}
# Distributors ship these parts apart, so an interpreter may lack one. For each: the start of the
# names of the files that need it, and code that fails without it.
PARTS = {
    "CPython's own suites": ("test_cpython", "import test.list_tests"),
    "a shared libpython": (
        "test_embedding",
        "import glob, sysconfig; get = sysconfig.get_config_var; "
        "assert glob.glob('%s/libpython%s.[sd]*' % (get('LIBDIR'), get('LDVERSION')))",
    ),
}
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


def lacks(python, part):
    command = [python, "-c", PARTS[part][1]]
    return subprocess.run(command, capture_output=True, check=False).returncode != 0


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
    failed, lacking = [], {part: [] for part in PARTS}
    for version, path in interpreters:
        print(f"\nCPython {version}, {path}", flush=True)
        if version.endswith("t"):
            failed += [] if is_refused(path) else [version]
            continue
        files = sorted(each.name for each in Path(__file__).parent.glob("test_*.py"))
        for part, (start, _) in PARTS.items():
            if lacks(path, part):
                lacking[part].append(version)
                files = [name for name in files if not name.startswith(start)]
        run = [path, "-X", "dev", Path(__file__).with_name("run.py"), *files]
        if subprocess.run(run, check=False).returncode:
            failed.append(version)
    print(f"\nRan on {len(interpreters)} interpreters. Failed on: {', '.join(failed) or 'none'}")
    for part, versions in lacking.items():
        if versions:
            print(f"The tests that need {part} did NOT run, for want of that, on", *versions)
    with_gil = [version for version, _ in interpreters if not version.endswith("t")]
    return 1 if failed or (with_gil and with_gil in lacking.values()) else 0


if __name__ == "__main__":
    sys.exit(main())
