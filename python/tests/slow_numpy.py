"""NumPy arrays, in and out."""

import tracemalloc
import unittest

import numpy as np

from minilist import List, ZeroBasedList


class Arrays(unittest.TestCase):
    def check_in(self, source):
        self.assertEqual(repr(ZeroBasedList(source).to_list()), repr(source.tolist()))

    def test_every_integer_type(self):
        for code in np.typecodes["AllInteger"]:
            limits = np.iinfo(code)
            self.check_in(np.array([limits.min, 1, min(limits.max, 2**63 - 1)], code))

    def test_real_types(self):
        for code in ("f2", "f4", "f8"):
            self.check_in(np.array([0.1, -0.0, np.inf, np.nan], code))

    def test_odd_layouts(self):
        numbers = np.arange(-6, 6)
        unaligned = np.frombuffer(bytearray(range(17)), "i8", offset=1)
        constant = np.frombuffer(numbers.tobytes(), "i8")
        for source in (numbers[::-2], numbers.astype(">i8"), numbers[:0], unaligned, constant):
            self.check_in(source)

    def test_other_arrays_give_what_iterating_gives(self):
        masked = np.ma.array([1, 2], mask=[False, True])
        huge = np.array([2**64 - 1], "u8")
        for source in (np.eye(2), np.array([True]), np.array(["a"]), np.array([1j]), masked, huge):
            self.assertEqual(repr(List(source).to_list()), repr(list(source)))

    def test_out(self):
        for items in ([], [1, -2], [0.5, 2.0], [1, 2.5], [True], ["a"], [2**64], [[1], [2]]):
            for kind in (List, ZeroBasedList):
                np.testing.assert_array_equal(np.array(kind(items)), np.array(items), strict=True)
        self.assertEqual(np.asarray(List([1, 2]), "f4").dtype, np.float32)
        self.assertRaises(ValueError, np.asarray, List([1]), copy=False)

    def test_no_python_object_for_each_element(self):
        for source in (np.arange(10**5), np.arange(10**5, dtype="f4")):
            tracemalloc.start()
            back = np.asarray(List(source))
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            np.testing.assert_array_equal(back, source)
            self.assertLess(peak, 17 * len(source))

    def test_numpy_integers_are_indices(self):
        self.assertEqual((List("ab")[np.int32(1)], ZeroBasedList("ab")[np.uint8(1)]), ("a", "b"))
