"""CPython's own tests of `list`, from the running interpreter."""

from minilist import ZeroBasedList

try:
    from test import list_tests
except ImportError as error:
    raise ImportError(
        "This Python lacks its `test` package. Install libpython3-testsuite (Debian, Ubuntu) or "
        "python3-test (Fedora), or run `make test PYTHON=...` with an interpreter that has it."
    ) from error


class CommonTest(list_tests.CommonTest):
    type2test = ZeroBasedList

    def test_repr(self):
        """Replaces CPython's, since the class names itself."""
        items = ZeroBasedList([0, "a"])
        items.append(items)
        self.assertEqual(repr(items), "ZeroBasedList([0, 'a', [...]])")
