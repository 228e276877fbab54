"""Runs the tests whose file names match some patterns, by default the quick ones."""

import signal
import sys
import unittest
from pathlib import Path


def main():
    # A shell starts a background job with Ctrl-C ignored, which the tests would inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    folder, patterns = str(Path(__file__).parent), sys.argv[1:] or ["test_*.py"]
    suite = unittest.TestSuite(unittest.TestLoader().discover(folder, each) for each in patterns)
    # An exception in a finalizer or a callback is only printed, and must not pass unseen.
    unraisable = []
    sys.unraisablehook = lambda event: unraisable.append(f"{event.object}: {event.exc_value!r}")
    result = unittest.TextTestRunner(stream=sys.stdout).run(suite)
    for message in unraisable:
        print("Exception ignored in", message)
    problems = result.failures + result.errors + result.skipped
    failed = {getattr(test, "test_case", test).id() for test, _ in problems}
    print(f"{result.testsRun - len(failed)} passed, {len(failed) + len(unraisable)} failed")
    return 1 if failed or unraisable or not result.testsRun else 0


if __name__ == "__main__":
    sys.exit(main())
