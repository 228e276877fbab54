"""The weights and the versions of a `SortedList`."""

import bisect
import copy
import itertools
import operator
import pickle
import random
import sys
import unittest
import weakref
from decimal import Decimal

from minilist import FrozenError, SortedKeyList, SortedList
from support import Thing


class Descending(SortedKeyList):
    def __init__(self, items=()):
        super().__init__(items, key=operator.neg)


class Plain(SortedList):
    pass


def weighted(items):
    return [(value, items.weight(index)) for index, value in enumerate(items)]


class Weights(unittest.TestCase):
    def test_offsets_and_seeks(self):
        items = SortedList()
        self.assertEqual(list(map(items.insert_sorted, (30, 10, 20), (5, 3, 0))), [0, 0, 1])
        self.assertEqual([items.offset(index) for index in (0, 1, 2, 3, -1)], [0, 3, 3, 8, 3])
        self.assertEqual([items.seek(offset) for offset in (2, 3, 8)], [(0, 2), (2, 0), (3, 0)])
        items.set_weight(-1, weight=6)
        self.assertEqual((items.insert_sorted(10), items.total_weight), (1, 10))

    def test_a_call_that_fails_changes_nothing(self):
        for key in (None, abs):
            items = SortedList([1], key=key)
            for error, call, *arguments in [
                (ValueError, items.insert_sorted, 2, -1),
                (TypeError, items.insert_sorted, 2, 0.5),
                (TypeError, items.insert_sorted, "two", 2),
                (OverflowError, items.insert_sorted, 2, 2**62),
                (ValueError, items.set_weight, 0, -1),
                (IndexError, items.set_weight, 1, 2),
                (IndexError, items.weight, -2),
                (IndexError, items.offset, 2),
                (IndexError, items.seek, 2),
                (TypeError, items.revert, [1]),
                (ValueError, items.revert, SortedList([2], key=hash)),
                (FrozenError, items.snapshot().set_weight, 0, 2),
                (FrozenError, items.snapshot().insert_sorted, 0, 2),
                (FrozenError, items.snapshot().revert, items),
            ]:
                self.assertRaises(error, call, *arguments)
                self.assertEqual((weighted(items), items.index(1)), ([(1, 1)], 0))

    def test_weights_follow_their_elements_through_random_changes(self):
        for make, key in itertools.product((int, Decimal), (None, operator.neg)):
            rng, items, model, versions = random.Random(1), SortedList(key=key), [], []

            def place(value, weight, model=model, items=items):
                key = items.key or operator.pos
                index = bisect.bisect_right(model, key(value), key=lambda it: key(it[0]))
                model.insert(index, (value, weight))
                return index

            for step in range(400):
                value, weight = make(rng.randrange(300)), rng.randrange(9)
                self.assertEqual(items.insert_sorted(value, weight), place(value, weight))
                index = rng.randrange(len(model))
                if step % 7 == 0:
                    items.set_weight(index, 4)
                    model[index] = (model[index][0], 4)
                    versions.append((items.snapshot(), model.copy()))
                elif step % 11 == 0:
                    del items[index::50], model[index::50]
                elif step % 13 == 0:
                    more = [make(rng.randrange(300)) for _ in range(rng.choice([2, 150]))]
                    items.update(more)
                    for value in more:
                        place(value, 1)
                elif step % 61 == 0:
                    version, model[:] = rng.choice(versions)
                    items.revert(version)
                self.assertEqual(items.total_weight, sum(weight for _, weight in model))
            for version, expected in [(items, model), *versions[::8]]:
                self.assertEqual(weighted(version), expected)

    def test_copies_and_pickles_keep_weights_and_can_be_changed(self):
        for items in (SortedList(), SortedList(key=abs), Plain(), Descending()):
            for value in (2, 3, 1):
                items.insert_sorted(value, 10 * value)
            for source in (items, items.snapshot()):
                self.assertEqual(source.is_frozen, source is not items)
                twins = source.copy(), copy.copy(source), copy.deepcopy(source)
                for twin in (*twins, pickle.loads(pickle.dumps(source))):
                    self.assertEqual((type(twin), weighted(twin)), (type(source), weighted(items)))
                    twin.add(4)
            for made in (items + [], [] + items, items * 1, SortedList(items)):
                self.assertEqual(made.total_weight, 3)

    def test_a_total_that_plain_adds_took_past_the_limit_is_copied_whole(self):
        for items in (SortedList([1]), Descending([1])):
            items.set_weight(0, 2**62)
            items.add(2)
            for twin in (items.copy(), copy.deepcopy(items), pickle.loads(pickle.dumps(items))):
                self.assertEqual(weighted(twin), weighted(items))


class Versions(unittest.TestCase):
    def test_diff_gives_the_changes_of_elements_and_of_weights(self):
        for make, key in itertools.product((int, Decimal), (None, abs)):
            items = SortedList(map(make, range(0, 4000, 2)), key=key)
            before = items.snapshot()
            items.set_weight(1500, 7)
            del items[1000:1003]
            items.add(make(1))
            changes = [(1, 0, 1, 1), (1000, 3, 1001, 0), (1500, 1, 1498, 1)]
            self.assertEqual(before.diff(items), changes)
            items.revert(before)
            self.assertEqual((before.diff(items), items.diff(items.copy())), ([], []))
        self.assertRaises(TypeError, items.diff, [0])

    def test_revert_takes_any_list_with_the_same_key_and_calls_no_key(self):
        seen = []
        items = SortedList([1, 2], key=lambda number: seen.append(number) or -number)
        other = SortedList([3, 4], key=items.key)
        items.revert(other)
        items.revert(items)
        other.clear()
        self.assertEqual((items, items.bisect_key(-4), seen), ([4, 3], 1, [1, 2, 3, 4]))

    def test_versions_of_records_share_what_has_not_changed(self):
        records = [(Decimal(number), number) for number in range(5000)]
        watched = records[1000], records[1000][0]
        for key in (None, operator.itemgetter(0)):
            items, history = SortedList(records, key=key), []
            counts = list(map(sys.getrefcount, watched))
            for number in range(20):
                history.append(items.snapshot())
                items.insert_sorted((Decimal(4000), number), weight=5)
            items.revert(history[3])
            self.assertEqual(list(map(sys.getrefcount, watched)), counts)
            self.assertEqual(items.total_weight, 5015)

    def test_a_finalizer_finds_a_reverted_list_whole(self):
        things = SortedList(key=id)
        empty = things.snapshot()
        things.add(Thing())
        weakref.finalize(things[0], things.add, "late")
        things.revert(empty)
        self.assertEqual((things, things.index("late")), (["late"], 0))
