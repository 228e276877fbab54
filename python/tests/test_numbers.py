"""Totals and arrays of numbers that are not all the library's own."""

import math
import unittest
from array import array
from decimal import Decimal
from fractions import Fraction

from minilist import List, Seq, ZeroBasedList


class Numbers(unittest.TestCase):
    def test_totals_are_pythons(self):
        for numbers in (
            [3, 2**63],
            [2**62, 2**62, 2**62, -(2**70)],
            [1, Decimal("0.1")],
            [Fraction(1, 3), 2, 0.5],
            [True, True, 2],
            [2, 1j],
            [2, 0.5],
            [],
        ):
            for items in (List(numbers), Seq(numbers), Seq(List(numbers)).drop(0)):
                expected = repr((sum(numbers), math.prod(numbers)))
                self.assertEqual(repr((items.sum(), items.product())), expected)

    def test_totals_that_are_refused(self):
        for kind in (List, Seq):
            self.assertRaises(OverflowError, kind([2**62, 2**62]).sum)
            for wrong in ([2**70, "a"], [None], [Decimal(1), 0.5]):
                self.assertRaises(TypeError, kind(wrong).sum)
                self.assertRaises(TypeError, kind(wrong).product)
        self.assertRaises(OverflowError, Seq.count_from().map(Decimal).sum)

    def test_an_array_is_exact_unless_a_type_is_asked_for(self):
        for code, numbers in (
            ("Q", [2**60 + 7, 2**63 + 5]),
            ("d", [1, 0.5]),
            ("q", [True, 2**60 + 1]),
        ):
            made = ZeroBasedList(numbers).to_array()
            self.assertEqual((made.typecode, made.tolist()), (code, numbers))
        for numbers in ([2**60 + 7, 0.5], [-1, 2**63 + 5], [2**70 + 1], [Fraction(1, 3)]):
            self.assertRaises(OverflowError, ZeroBasedList(numbers).to_array)
            self.assertEqual(ZeroBasedList(numbers).to_array("d"), array("d", numbers))
        self.assertTrue(math.isnan(ZeroBasedList([1, math.nan]).to_array()[1]))
