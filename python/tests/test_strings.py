"""A `str` is stored as itself. `test_sharing.py` has the lists that C code may read."""

import sys
import unittest

from minilist import List, ZeroBasedList

TEXTS = ["", "plain text", "a\0b", "caf\xe9", "\u20ac\U0001f600", "long " * 100_000]


class Strings(unittest.TestCase):
    def test_it_is_the_same_object(self):
        for kind in (List, ZeroBasedList):
            for text, back in zip(TEXTS[1:], kind(TEXTS[1:]).copy(), strict=True):
                self.assertIs(back, text)

    def test_the_library_reads_it_as_a_string(self):
        items = List(TEXTS + TEXTS)
        items.sort()
        self.assertEqual(items.unique(), sorted(TEXTS))
        self.assertEqual(items.join("|"), "|".join(sorted(TEXTS + TEXTS)))
        self.assertEqual(items.find("".join(["caf", "\xe9"])), 5)

    def test_each_reference_is_given_back(self):
        text = "".join(["not ", "interned"])
        before = sys.getrefcount(text)
        items = ZeroBasedList([text] * 1000)
        items.sort()
        items[::2] = items[1::2]
        self.assertEqual((items * 2).count(text), 2000)
        del items
        self.assertEqual(sys.getrefcount(text), before)

    def test_growing_a_string_leaves_the_stored_one_alone(self):
        text = "".join(["caf", "\xe9"])
        items = List([text])
        text += " noir"
        self.assertEqual(items.join(), "caf\xe9")
