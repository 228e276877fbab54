"""Runs the tests whose file names match some patterns, by default the quick ones."""

import signal
import sys
import unittest
from pathlib import Path

FOLDER = Path(__file__).parent


def passes(files):
    suite = unittest.TestSuite(unittest.TestLoader().discover(str(FOLDER), each) for each in files)
    # An exception in a finalizer or a callback is only printed, and must not pass unseen.
    unraisable = []
    sys.unraisablehook = lambda event: unraisable.append(f"{event.object}: {event.exc_value!r}")
    result = unittest.TextTestRunner(stream=sys.stdout).run(suite)
    for message in unraisable:
        print("Exception ignored in", message)
    problems = result.failures + result.errors + result.skipped
    failed = {getattr(test, "test_case", test).id() for test, _ in problems}
    print(f"{result.testsRun - len(failed)} passed, {len(failed) + len(unraisable)} failed")
    return result.testsRun > 0 and not failed and not unraisable


def main():
    # A shell starts a background job with Ctrl-C ignored, which the tests would inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    patterns = sys.argv[1:] or ["test_*.py"]
    files = sorted({path.name for each in patterns for path in FOLDER.glob(each)})
    return not passes(files) if files else f"No test file matches {patterns}."


if __name__ == "__main__":
    sys.exit(main())
