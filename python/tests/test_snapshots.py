"""Snapshots, and what the collector makes of them."""

import gc
import pickle
import sys
import unittest
import weakref

from minilist import DetachedError, FrozenError, List, ZeroBasedList, abi
from support import Thing

KINDS = (List, ZeroBasedList)
LONG = 5000


def shared_kinds(items):
    return abi.lib.mini_list_shared_kinds(abi.pointer(items))


class Snapshots(unittest.TestCase):
    def test_a_snapshot_stays_and_restore_goes_back(self):
        for kind in KINDS:
            for make in (int, float, str, lambda number: (number,)):
                for length in (0, 3, LONG):
                    plain = [make(number) for number in range(length)]
                    items = kind(plain)
                    before = items.snapshot()
                    node = items.insert_node(1, make(-1))
                    after = items.snapshot()
                    items.reverse()
                    self.assertIs(type(before), kind)
                    self.assertEqual(before, plain)
                    items.restore(before)
                    self.assertEqual(items, plain)
                    self.assertRaises(DetachedError, getattr, node, "value")
                    items.restore(after)
                    self.assertEqual((len(items), before), (length + 1, plain))

    def test_a_snapshot_is_frozen_and_has_no_nodes(self):
        for kind in KINDS:
            version = kind([1, Thing()]).snapshot()
            self.assertTrue(version.is_frozen)
            self.assertRaises(FrozenError, version.clear)
            self.assertRaises(FrozenError, version.node, 1)
            self.assertRaises(FrozenError, version.restore, kind([1]))
            self.assertFalse(version.copy().is_frozen)
            self.assertRaises(TypeError, kind().restore, [1])
            self.assertTrue(pickle.loads(pickle.dumps(kind([1]).snapshot())).is_frozen)

    def test_numbers_and_strings_are_shared_and_objects_are_not(self):
        word = "".join(["a", "word"])
        items = ZeroBasedList([word] * LONG)
        before = sys.getrefcount(word)
        versions = [items.snapshot() for _ in range(10)]
        items.restore(versions[0])
        self.assertEqual(sys.getrefcount(word), before)
        self.assertIs(versions[3][LONG // 2], word)
        self.assertEqual(shared_kinds(List(range(LONG)).snapshot()), 0)
        numbers, things = List(range(LONG)), List([Thing()] * LONG)
        versions = [numbers.snapshot(), things.snapshot()]
        things.restore(versions[1])
        self.assertEqual((shared_kinds(numbers), shared_kinds(things)), (1 << 2, 0))

    def test_a_cycle_through_a_snapshot_is_collected_and_a_live_object_is_not(self):
        for length in (1, LONG):
            thing = Thing()
            thing.items = items = ZeroBasedList([*range(length), thing])
            thing.version, kept = items.snapshot(), items.snapshot()
            items.restore(kept)
            watch = weakref.ref(thing)
            del thing, items
            gc.collect()
            self.assertEqual(len(kept[-1].version), length + 1)
            del kept
            gc.collect()
            self.assertIsNone(watch())

    def test_a_list_that_shares_only_numbers_still_reports_its_objects(self):
        items = ZeroBasedList(range(LONG))
        version, thing = items.snapshot(), Thing()
        thing.items = items
        items.append(thing)
        watch = weakref.ref(thing)
        del thing, items
        gc.collect()
        self.assertIsNone(watch())
        self.assertEqual(version, list(range(LONG)))

    def test_objects_that_c_has_shared_live_until_its_snapshot_is_gone(self):
        thing, raw = Thing(), abi.ListPointer()
        thing.items = List([*range(LONG), thing])
        self.assertEqual(abi.lib.mini_list_snapshot(abi.pointer(thing.items), raw), 0)
        version = abi.wrap(raw)
        abi.lib.mini_list_release(raw)
        watch = weakref.ref(thing)
        del thing
        gc.collect()
        self.assertEqual(len(version[-1].items), LONG + 1)
        del version
        gc.collect()
        self.assertIsNone(watch())

    def test_restore_gives_a_list_that_c_has_no_string_of_pythons(self):
        word = "".join(["a", "word"])
        items = List([word] * LONG)
        version = items.snapshot()
        abi.pointer(items)
        items.restore(version)
        self.assertEqual(items[LONG // 2], word)
        self.assertIsNot(items[LONG // 2], word)
