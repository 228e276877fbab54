"""Runs the tests whose file names match a pattern, by default the quick ones."""

import sys
import unittest
from pathlib import Path


def main():
    pattern = sys.argv[1] if len(sys.argv) > 1 else "test_*.py"
    suite = unittest.defaultTestLoader.discover(str(Path(__file__).parent), pattern)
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
