"""The generator must refuse a page and cases that have drifted apart."""

import unittest
from pathlib import Path

from generate import tests_of
from tables import Mismatch

PAGE = "| Atomo | C |\n|---|---|\n| `l length` | `mini_items_count(l, &out)` |\n"
CASES = "## l length\nl=[] -> 0\n"
EXAMPLES = "\n| Example | Value |\n|---|---|\n| `[] length` | `0` |\n"


def generated(page=PAGE, cases=CASES):
    return "\n".join(tests_of(page, cases, Path("atomo.cases")))


class Drift(unittest.TestCase):
    def refused(self, words, page=PAGE, cases=CASES):
        with self.assertRaisesRegex(Mismatch, words):
            generated(page, cases)

    def test_the_call_that_runs_is_the_text_of_the_row(self):
        self.assertIn("int64_t out", generated())
        changed = generated(PAGE.replace("count", "sum"))
        self.assertIn("status = mini_items_sum(l, &out);", changed)
        self.assertNotIn("mini_items_count", changed)

    def test_a_row_needs_a_case(self):
        self.refused("l sum has no case", PAGE + "| `l sum` | `mini_items_sum(l, &out)` |\n")
        self.refused("has no case", cases="## l length\nl=1 -> ERR_TYPE\n")

    def test_each_way_needs_a_case(self):
        page = PAGE.replace(")` |", ")`, or `mini_list_length(l)` |")
        self.refused("mini_list_length", page, "## l length\n1: l=[] -> 0\n")
        self.refused("no way 2", cases=CASES + "2: l=[] -> 0\n")

    def test_a_case_needs_a_row(self):
        self.refused("no row", cases=CASES + "## l sum\nl=[] -> 0\n")

    def test_a_case_checks_something(self):
        self.refused("checks no result", cases="## l length\nl=[] -> OK\n")

    def test_a_cell_holds_nothing_that_is_not_run(self):
        self.refused("cannot be run", PAGE.replace(")` |", ")`; see `mini_list_length` |"))
        self.refused("has no C", PAGE + "| `l sum` | |\n")

    def test_a_table_without_code_needs_cases_that_agree(self):
        tagged = CASES.replace("0", "0 @ [] length")
        self.assertIn("TEST(", generated(PAGE + EXAMPLES, tagged))
        self.refused("has no case", PAGE + EXAMPLES)
        self.refused("does not give the value", PAGE + EXAMPLES.replace("0", "1"), tagged)


if __name__ == "__main__":
    unittest.main()
