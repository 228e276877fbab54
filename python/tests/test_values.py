"""What goes in comes back, by every way in and out, and is freed when it leaves."""

import enum
import gc
import math
import sys
import unittest
import weakref
from array import array

from minilist import List, Seq, ZeroBasedList
from support import Thing


class Text(str):
    pass


class Real(float):
    pass


NATIVE = [None, True, False, 0, -1, 2**63 - 1, -(2**63), 2**53 + 1, 0.5, -0.0, math.inf, math.nan]
NATIVE += ["", "a", "nul\0", "é€😀"]
OBJECTS = [2**63, -(2**63) - 1, b"b", "\ud800", Text("t"), Real(1), enum.IntEnum("E", "A").A]
OBJECTS += [(1, 2), [], 1j, Thing(), List([1]), ZeroBasedList(), Seq(), int, NotImplemented]


def one_by_one(kind, items):
    result = kind()
    for item in items:
        (result.put if kind is List else result.append)(item)
    return result


def by_index(items):
    return [items[at - len(items)] for at in range(len(items))]


class RoundTrips(unittest.TestCase):
    def round_trips(self, items):
        for kind in (List, ZeroBasedList):
            for stored in (kind(items), kind(iter(items)), one_by_one(kind, items)):
                yield from (stored.to_list(), list(stored), by_index(stored))
                yield list(reversed(stored))[::-1]
        yield List(items).map(lambda item: item).to_list()
        yield list(Seq(items))

    def test_mixed(self):
        for back in self.round_trips(NATIVE + OBJECTS):
            self.assertEqual(repr(back[: len(NATIVE)]), repr(NATIVE))
            self.assertEqual(list(map(id, back[len(NATIVE) :])), list(map(id, OBJECTS)))

    def test_each_after_each_kind_of_number(self):
        for item in NATIVE + OBJECTS:
            for items in ([item] * 3, [1, item], [1.5, item]):
                for back in self.round_trips(items):
                    self.assertEqual(repr(back), repr(items))
                    self.assertIs(type(back[-1]), type(item))

    def test_across_many_batches(self):
        items = [(n, n / 2, str(n), (n,), None)[n // 700 % 5] for n in range(10_000)]
        self.assertEqual(list(List(items)), items)
        self.assertEqual(list(reversed(List(items))), items[::-1])

    def test_ranges(self):
        big = 2**63
        for numbers in (
            range(0),
            range(9, -9, -4),
            range(big - 2, big + 2),
            range(-big, big - 1, big - 1),
        ):
            self.assertEqual(List(numbers).to_list(), list(numbers))


class Buffers(unittest.TestCase):
    def test_every_integer_array(self):
        for code in "bBhHiIlLqQ":
            bits = 8 * array(code).itemsize
            low, high = (
                (0, 2**bits - 1) if code.isupper() else (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)
            )
            for numbers in ([], [1, 127, 0], [low, 1, high]):
                self.assertEqual(List(array(code, numbers)).to_list(), numbers)
                self.assertEqual(List(numbers).to_array(code), array(code, numbers))

    def test_real_arrays(self):
        for code in "fd":
            numbers = array(code, [0.1, -0.0, math.inf])
            self.assertEqual(repr(List(numbers).to_list()), repr(numbers.tolist()))
            self.assertEqual(List(numbers).to_array(code), numbers)

    def test_views_and_bytes(self):
        view = memoryview(array("q", range(-5, 5)))
        unaligned = memoryview(bytearray(range(17)))[1:].cast("q")
        for source in (view[::-3], view.toreadonly(), unaligned, b"\x00\xff", bytearray(b"ab")):
            self.assertEqual(List(source).to_list(), list(source))

    def test_the_source_is_let_go(self):
        numbers = array("q", [1])
        stored = List(numbers)
        numbers.append(2)
        self.assertEqual(stored, [1])

    def test_default_typecode(self):
        codes = [List(items).to_array().typecode for items in ([], [1], [1.0], [1, 2.5])]
        self.assertEqual(codes, ["q", "q", "d", "d"])
        self.assertRaises(TypeError, List(["a"]).to_array)
        self.assertRaises(TypeError, List([1.5]).to_array, "q")
        self.assertRaises(OverflowError, List([300]).to_array, "b")


class Lifetimes(unittest.TestCase):
    def setUp(self):
        gc.disable()
        self.addCleanup(gc.enable)

    def test_freed_on_leaving(self):
        ways = [
            List.pop,
            List.clear,
            List.__init__,
            lambda items: items.__setitem__(1, 0),
            lambda items: items.__delitem__(slice(1, 2)),
            lambda items: items.splice(1, 1),
            lambda items: items.filter(lambda _: False),
            lambda items: items.map_in_place(id),
            lambda items: items.node(1).remove(),
            lambda items: setattr(items.node(1), "value", 0),
            lambda items: items.slice(1).assign([]),
            lambda items: items.zero_based().__setitem__(slice(None, None, 2), [0]),
        ]
        for leave in ways:
            items = List([Thing()])
            watch = weakref.ref(items[1])
            self.assertIsNotNone(watch())
            leave(items)
            self.assertIsNone(watch())

    def test_many_are_finalized_from_the_front_once_the_list_is_whole(self):
        class Noting(int):
            def __del__(self):
                seen.append((int(self), len(items)))

        seen, items = [], ZeroBasedList(map(Noting, range(1500)))
        del items[1:-1]
        self.assertEqual(sorted(seen), [(number, 2) for number in range(1, 1499)])
        items[:] = map(Noting, range(1500))
        seen.clear()
        items.clear()
        self.assertEqual(seen, [(number, 0) for number in range(1500)])

    def test_reading_and_failing_keep_no_reference(self):
        thing = Thing()
        before = sys.getrefcount(thing)
        items = List([thing, thing, "text"])
        self.assertRaises(IndexError, items.insert, 9, thing)
        self.assertRaises(TypeError, items.sort)
        self.assertEqual(len(items.zip(items).concat(items.unique(), items.split_on(thing))), 8)
        self.assertEqual(items.fold(lambda total, _: total), next(iter(items)))
        del items
        self.assertEqual(sys.getrefcount(thing), before)

    def test_a_lazy_sequence_frees_its_function(self):
        def function(item):
            return item

        watch, lazy = weakref.ref(function), Seq([1]).map(function)
        del function
        self.assertEqual(list(lazy), [1])
        del lazy
        self.assertIsNone(watch())

    def test_an_object_may_hold_its_own_node(self):
        items = List([Thing()])
        items[1].node = items.node(1)
        watch = weakref.ref(items[1])
        del items
        self.assertIsNone(watch())

    def test_a_finalizer_in_a_cycle_finds_its_list_whole(self):
        seen = []

        class Owner:
            def __del__(self):
                seen.append((self.items.to_list(), self.node.value, list(self.lazy)))

        items = List(["a", "b"])
        node, lazy = items.node(2), Seq(items)
        owner = Owner()
        vars(owner).update(items=items, node=node, lazy=lazy, itself=owner)
        del items, node, lazy, owner
        gc.collect()
        self.assertEqual(seen, [(["a", "b"], "b", ["a", "b"])])

    def test_a_finalizer_may_change_the_list(self):
        class Replacer:
            def __del__(self):
                items.append("new")

        items = ZeroBasedList([Replacer(), Replacer()])
        items.clear()
        self.assertEqual(items, ["new", "new"])

    def test_deep_nesting_is_freed_without_recursion(self):
        nest = Thing()
        watch = weakref.ref(nest)
        for _ in range(5_000):
            nest = List([nest])
        del nest
        self.assertIsNone(watch())
