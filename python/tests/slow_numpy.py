"""NumPy arrays, in and out."""

import itertools
import re
import sys
import tracemalloc
import unittest
import warnings

import numpy as np
import pandas as pd

from minilist import List, Seq, ZeroBasedList
from support import outcome, run_script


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

    def test_adding_in_place_extends(self):
        for kind in (List, ZeroBasedList, type("Mine", (ZeroBasedList,), {})):
            items = kind([1])
            items += np.array([2, 3])
            self.assertEqual((type(items), items), (kind, [1, 2, 3]))
        self.assertEqual(ZeroBasedList([1]) * np.int64(2), [1, 1])

    def test_numpy_integers_are_indices(self):
        self.assertEqual((List("ab")[np.int32(1)], ZeroBasedList("ab")[np.uint8(1)]), ("a", "b"))


SAMPLES = [[], [300], [-1], [1, 2], [2**53 + 1], [1.5], [1e300], [np.nan], [1, 2.5], [1, "a"]]
SAMPLES += [[True], [True, 2], [None, 1], ["a"], [2**64], [[1], [2]], [(1, "a")], [2**24 + 1]]
DTYPES = [None, "u1", "i1", "i8", "u8", ">i4", "f2", "f4", "f8", "c16", "?", "U", "O", "M8[s]"]


def seen(function, items):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = outcome(function, items)
    # NumPy does not tell `__array__` of a string type without a size, and then makes it wider.
    return re.sub(r"<U\d+", "<U", repr(result))


class AsList(unittest.TestCase):
    def check(self, function):
        for items, kind in itertools.product(SAMPLES, (List, ZeroBasedList)):
            with self.subTest(items=items, kind=kind):
                self.assertEqual(seen(function, kind(items)), seen(function, items))

    def test_numpy_with_every_dtype(self):
        for dtype in DTYPES:
            with self.subTest(dtype):
                self.check(lambda items, dtype=dtype: np.array(items, dtype))
                self.check(lambda items, dtype=dtype: np.array([items, items], dtype))

    def test_pandas(self):
        for make in (pd.Series, pd.Index, pd.array, lambda items: pd.DataFrame({"a": items})):
            with self.subTest(make):
                self.check(make)

    def test_pandas_with_a_dtype(self):
        def series(items, dtype):
            # pandas refuses a number of an array with one exception, and of a list with another.
            result = outcome(lambda: pd.Series(items, dtype=dtype))
            return "refused" if isinstance(result, type) else result

        for dtype in ("u1", "f4", object, "Int64"):
            with self.subTest(dtype):
                self.check(lambda items, dtype=dtype: series(items, dtype))

    def test_reductions_whose_names_are_methods_too(self):
        for function in (np.sum, np.min, np.max, np.all, np.any):
            for kind, options in itertools.product((List, Seq), ({}, {"keepdims": True})):
                self.assertEqual(function(kind([1, 2]), **options), function([1, 2], **options))
        self.assertEqual(np.sum(List([List([1, 2]), [3, 4]]), axis=1).tolist(), [3, 7])

    def test_totals_and_arrays_of_scalars(self):
        self.assertEqual(List([3, np.float64(0.5)]).sum(), 3.5)
        self.assertEqual(List([np.int64(2**60 + 1), 1]).to_array().tolist(), [2**60 + 1, 1])

    def test_a_scalar_is_found_wherever_it_is(self):
        for filler, count in itertools.product((0, (0,)), (0, 63, 64, 65, 1000)):
            items, plain = List([filler] * count + [np.int64(5), 5]), [filler] * count + [5, 5]
            self.assertEqual((items.find(5), items.find(6)), (count + 1, None))
            self.assertIsNone(items.find((5, 5)))
            self.assertTrue(items.same_items(plain) and items.starts_with(plain[:-1]))
            self.assertEqual([index for index, _ in items.search([5])], [count + 1, count + 2])

    def test_plain_items_are_searched_without_a_callback_for_each(self):
        # Every few thousand callbacks, the module calls a Python function to let signals in.
        items, calls = List(range(100_000)), []
        sys.setprofile(
            lambda frame, event, _: event == "call" and calls.append(frame.f_code.co_name)
        )
        answers = [
            -1 in items,
            items.same_items(items),
            items.starts_with(items),
            items.search([-1]),
        ]
        sys.setprofile(None)
        self.assertEqual((answers, calls), ([False, True, True, []], []))

    def test_an_arrays_own_elements_are_found(self):
        for array in (np.array([1, 2, 3]), np.array([0.1, 0.2, 0.3], "f4"), np.array([*"abc"])):
            for items in (List(array), List(list(array)), List(array.tolist())):
                for wanted in (array[1], array[1].item()):
                    self.assertEqual((items.find(wanted), Seq(items).find(wanted)), (2, 2))
                    self.assertEqual((wanted in items, items.bfind(wanted)), (True, (2, 2)))
                    self.assertIn(wanted, items.zero_based())
                self.assertTrue(items == list(array) and items.starts_with(list(array)))
                self.assertEqual(items.search([array[1]])[1][0], 2)
                self.assertEqual(len(items.split_on(items[2])), 2)
                self.assertEqual(len(items.split([items[2]])), 2)
        self.assertEqual(len(List([1, 2, 3]).split_on(np.int64(2))), 2)

    def test_a_file_is_flushed_at_exit_after_numpy(self):
        done = run_script("""
            import numpy, warnings
            from minilist import ZeroBasedList
            warnings.simplefilter("ignore", ResourceWarning)
            files = ZeroBasedList([open(1, "w", closefd=False)])
            files[0].write("text")
        """)
        self.assertEqual((done.stderr, done.stdout), ("", "text"))
