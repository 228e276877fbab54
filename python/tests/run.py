"""Runs the tests whose file names match some patterns, by default the quick ones.

Importing `minilist.abi` changes how strings are stored and how references are counted. So the quick
tests run once without it, and then again with it in a new process.
"""

import signal
import subprocess
import sys
import unittest
from pathlib import Path

FOLDER = Path(__file__).parent
NEED_ABI = {"test_abi.py", "test_header.py"}


def passes(files, title):
    suite = unittest.TestSuite(unittest.TestLoader().discover(str(FOLDER), each) for each in files)
    # An exception in a finalizer or a callback is only printed, and must not pass unseen.
    unraisable = []
    sys.unraisablehook = lambda event: unraisable.append(f"{event.object}: {event.exc_value!r}")
    result = unittest.TextTestRunner(stream=sys.stdout).run(suite)
    for message in unraisable:
        print("Exception ignored in", message)
    problems = result.failures + result.errors + result.skipped
    failed = {getattr(test, "test_case", test).id() for test, _ in problems}
    counts = f"{result.testsRun - len(failed)} passed, {len(failed) + len(unraisable)} failed"
    print(counts, title, flush=True)
    return result.testsRun > 0 and not failed and not unraisable


def main():
    # A shell starts a background job with Ctrl-C ignored, which the tests would inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    patterns = sys.argv[1:] or ["test_*.py"]
    if patterns[0] == "--with-abi":
        __import__("minilist.abi")
        return not passes(patterns[1:], "with minilist.abi")
    files = sorted({path.name for each in patterns for path in FOLDER.glob(each)})
    if not files:
        return f"No test file matches {patterns}."
    plain = [name for name in files if name not in NEED_ABI]
    failed = bool(plain) and not passes(plain, "without minilist.abi")
    if "minilist.abi" in sys.modules:
        return "A test imported minilist.abi: add its file to NEED_ABI."
    if quick := [name for name in files if name.startswith("test_")]:
        again = [sys.executable, "-B", "-X", "dev", __file__, "--with-abi", *quick]
        failed |= subprocess.run(again, check=False).returncode != 0
    return failed


if __name__ == "__main__":
    sys.exit(main())
