"""Snapshots, and what the collector makes of them."""

import collections
import datetime
import gc
import pickle
import random
import sys
import unittest
import weakref
from decimal import Decimal

from minilist import DetachedError, FrozenError, List, SortedKeyList, SortedList, ZeroBasedList, abi
from support import Thing
from test_sharing import ROUTES

KINDS = (List, ZeroBasedList)
LONG = 5000


def shared_kinds(items):
    return abi.lib.mini_list_shared_kinds(abi.pointer(items))


def nested(depth, copies):
    """Tuples that the collector goes on tracking, since there is a frozenset inside."""
    item = frozenset([depth])
    for _ in range(depth):
        item = (item,) * copies
    return item


def is_storage(thing):
    return type(thing).__name__ == "_Storage"


def reported(items):
    """The elements that the collector is told of."""
    found = gc.get_referents(items)
    found += gc.get_referents(*(each for each in found if is_storage(each)))
    return [each for each in found if not isinstance(each, type) and not is_storage(each)]


def is_shared(item, kind=ZeroBasedList):
    items = kind([item] * LONG)
    before = sys.getrefcount(item)
    versions = [items.snapshot(), items.snapshot()]
    return sys.getrefcount(item) == before and versions[1][-1] is item


class Acyclic(unittest.TestCase):
    def test_what_cannot_lie_on_a_cycle_is_shared(self):
        price, time = Decimal("1.5"), datetime.datetime(2000, 1, 1)
        for item in (price, time, bytes(5), 2**70 + LONG, (price, (time, "id")), nested(9, 2)):
            for kind in (*KINDS, SortedList, lambda items: SortedKeyList(items, key=id)):
                self.assertTrue(is_shared(item, kind), (item, kind))

    def test_all_else_is_copied(self):
        Price = type("Price", (Decimal,), {})
        Row = collections.namedtuple("Row", "price")
        for item in (Thing(), [], (1, ({},)), frozenset([Thing()]), Price(1), Row(1)):
            self.assertFalse(is_shared(item), item)

    def test_a_search_that_would_be_deep_or_long_gives_up(self):
        self.assertFalse(is_shared(nested(1000, 1)))
        self.assertFalse(is_shared(nested(30, 100)))

    def test_a_large_part_is_not_read_again_for_each_element(self):
        """That would take 40 billion steps for each pass, so a mistake here is a hang."""
        for kind in (tuple, frozenset):
            part = kind([frozenset(), *range(400_000)])
            items = ZeroBasedList([(part, Thing())] * 100_000)
            self.assertEqual(len(reported(items)), len(items))
            self.assertEqual(len(reported(items.snapshot())), len(items))

    def test_a_tuple_that_the_collector_has_let_go_of_may_have_any_size(self):
        part = tuple(range(LONG))
        gc.collect()
        self.assertTrue(is_shared((part, frozenset())))

    def test_versions_go_on_sharing_through_edits(self):
        price = Decimal(1)
        items = List([price] * 50_000)
        first, before = items.snapshot(), sys.getrefcount(price)
        items.splice(9, 9, List([(price,)]))
        items.node(1).value = (price, 1)
        items.put(Thing())
        items.pull()
        second = items.snapshot()
        items.restore(first)
        self.assertLess(sys.getrefcount(price) - before, 2000)
        self.assertEqual((len(second), items), (49_992, first))

    def test_a_shared_object_outlives_a_list_that_is_garbage(self):
        # The collector empties a set that it takes for garbage.
        items = ZeroBasedList(frozenset([number]) for number in range(LONG))
        version = items.snapshot()
        items.append(items)
        watch = weakref.ref(items)
        del items
        gc.collect()
        self.assertIsNone(watch())
        self.assertEqual(version, [{number} for number in range(LONG)])

    def test_every_route_into_a_list_that_had_nothing_to_report(self):
        long = [(number,) for number in range(LONG)]
        routes = [
            *ROUTES,
            lambda a, x: a.grow(List([x])),
            lambda a, x: a.grow([*long, x]),
            lambda a, x: a.take_from(List([*long, x])),
            lambda a, x: a.restore(List([*long, x]).snapshot()),
            lambda a, x: a.insert_weighted(1, x, 2),
            lambda a, x: a.zero_based().extendleft([x]),
            lambda a, x: a.map_in_place(lambda it: x if it == "a" else gc.collect(0)),
            lambda a, x: a.insert_sorted(x, key=lambda _: len(reported(a))),
            lambda a, x: abi.lib.mini_list_take(abi.pointer(a), abi.pointer(List([x]))),
        ]
        for number, route in enumerate(routes):
            for look in (reported, List.snapshot):
                items, thing = List("ab"), Thing()
                look(items)
                route(items, thing)
                self.assertIn(thing, reported(items), number)
                self.assertIn(thing, reported(items.snapshot()), number)
                self.assertIn(thing, reported(items.splice(1, len(items))), number)

    def test_one_object_anywhere_in_a_list_is_noticed(self):
        for length in (1, 8, 9, 256, 257, 600, LONG):
            for at in (0, length // 2, -1):
                items = ZeroBasedList(range(length))
                items[at] = thing = Thing()
                self.assertEqual((reported(items.snapshot()), reported(items)), ([thing], [thing]))

    def test_each_reference_is_reported_once_through_random_histories(self):
        for seed in range(30):
            rng, thing = random.Random(seed), Thing()
            lists = [List([(1, Decimal(1))] * rng.choice([5, 700, 1500])) for _ in range(3)]
            versions, before = [lists[0].snapshot()], sys.getrefcount(thing)
            for _ in range(60):
                a, b = rng.sample(lists, 2)
                call, *arguments = rng.choice(
                    [
                        (lambda a, kept: kept.append(a.snapshot()), a, versions),
                        (a.restore, rng.choice(versions + lists)),
                        (a.revert, rng.choice(versions + lists)),
                        (a.insert, rng.randint(0, len(a)), thing),
                        (a.remove, lambda item, thing=thing: item is thing),
                        (a.splice, 1, len(a) // 3, b),
                        (a.grow, [(2,)] * 300),
                        (lambda a, b: b.take_from(a.splice(1, len(a) // 2)), a, b),
                        (lambda a, b: a and a.node(1).move(b), a, b),
                    ]
                )
                call(*arguments)
                del call, arguments
                count = sum(len(reported(each)) for each in lists + versions)
                self.assertEqual(count, sys.getrefcount(thing) - before, seed)

    def test_a_collection_does_not_read_a_list_that_has_nothing_for_it(self):
        """Reading them all would take 40 billion steps, so a mistake here is a hang."""
        items = ZeroBasedList([None, 1, (1,), "a"] * 250_000)
        versions = [items.snapshot() for _ in range(20_000)]
        self.assertFalse(any(map(reported, versions)))
        unused = items.copy()
        self.assertEqual(gc.get_referents(*[unused] * 20_000), [ZeroBasedList] * 20_000)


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

    def test_numbers_and_strings_are_shared_and_instances_are_not(self):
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

    def test_no_finalizer_runs_while_revert_gives_objects_one_form(self):
        """Before 3.12, the exception from encoding such a string could start a collection."""
        odd, wanted, items = List(["\ud800"] * 600), List([Thing()]), List()
        for each in (odd, wanted):
            abi.pointer(each)
        items.restore(odd)
        items.put(Thing())
        lengths, revert = [], items.revert
        self.addCleanup(gc.set_threshold, *gc.get_threshold())
        gc.callbacks.append(note := lambda *_: lengths.append(len(items)))
        self.addCleanup(gc.callbacks.remove, note)
        # A collection is then due at the next allocation.
        gc.collect(0)
        _young = [Thing() for _ in range(9)]
        lengths.clear()
        gc.set_threshold(1)
        revert(wanted)
        self.assertNotIn(601, lengths)
        self.assertEqual(items, wanted)

    def test_restore_gives_a_list_that_c_has_no_string_of_pythons(self):
        word = "".join(["a", "word"])
        items = List([word] * LONG)
        version = items.snapshot()
        abi.pointer(items)
        items.restore(version)
        self.assertEqual(items[LONG // 2], word)
        self.assertIsNot(items[LONG // 2], word)
