"""`diff` and `revert`, for each kind of element and of list."""

import gc
import random
import sys
import threading
import unittest
import weakref
from decimal import Decimal

from minilist import BusyError, FrozenError, List, ZeroBasedList, abi
from support import Thing
from test_snapshots import KINDS, LONG, reported, shared_kinds

MAKERS = (
    int,
    float,
    "word {}".format,
    "lone \ud800 {}".format,
    lambda number: 2**70 + number,
    Decimal,
    lambda number: (number,),
    lambda number: List([number]),
    lambda _: Thing(),
)


class Derived(ZeroBasedList):
    def __iter__(self):
        raise AssertionError("only the real elements count")


class Unequal:
    def __eq__(self, other):
        raise AssertionError("no element is asked")

    __hash__ = None


def zero_based(items):
    return items.zero_based() if isinstance(items, List) else items


def nodes_of(items):
    return [zero_based(items).node(at) for at in range(len(items))]


def places(nodes):
    return [node.index if node.is_attached else None for node in nodes]


def applied(old, new):
    """The elements of `old`, after the changes that `diff` gives."""
    result, origin = old.to_list(), isinstance(old, List)
    for _, removed, at, added in old.diff(new):
        at -= origin
        result[at : at + removed] = new.to_list()[at : at + added]
    return result


class Diff(unittest.TestCase):
    def test_each_class_has_its_own_indices(self):
        old, new = [1, 2, 3, 4], [1, 9, 3, 4, 5]
        for other in (*KINDS, Derived):
            self.assertEqual(List(old).diff(other(new)), [(2, 1, 2, 1), (5, 0, 5, 1)])
            self.assertEqual(Derived(old).diff(other(new)), [(1, 1, 1, 1), (4, 0, 4, 1)])
        self.assertEqual(ZeroBasedList().diff(List("ab")), [(0, 0, 0, 2)])
        self.assertIs(type(List().diff(List())), list)
        self.assertRaises(TypeError, List().diff, [])

    def test_what_counts_as_the_same(self):
        big, thing = 2**70, Unequal()
        for same in ([1000, int("1000")], ["ab", "".join("ab")], [big, big], [thing, thing]):
            self.assertEqual(List(same[:1]).diff(List(same[1:])), [])
        for other in ([1, 1.0], [1, True], [0.0, -0.0], [big, int(str(big))], [thing, Unequal()]):
            self.assertEqual(List(other[:1]).diff(List(other[1:])), [(1, 1, 1, 1)])

    def test_edits_that_lie_apart_are_given_exactly(self):
        for make in MAKERS:
            for hand_over in (id, abi.pointer):
                items = ZeroBasedList(map(make, range(1000)))
                before = items.snapshot()
                hand_over(items)
                self.assertEqual(before.diff(items), [])
                del items[900:903]
                items[500] = make(-1)
                items.set_weight(300, 7)
                items.insert(10, make(-2))
                changes = [(10, 0, 10, 1), (300, 1, 301, 1), (500, 1, 501, 1), (900, 3, 901, 0)]
                self.assertEqual(before.diff(items), changes)
                self.assertEqual(before.diff(items.snapshot()), changes)


class Revert(unittest.TestCase):
    def test_nodes_come_back_through_a_shuffle(self):
        for kind in (*KINDS, Derived):
            for make in MAKERS:
                for length, hand_over in ((3, id), (600, id), (3, abi.pointer), (600, abi.pointer)):
                    plain = [*map(make, range(length))]
                    items = kind(plain)
                    before, nodes = items.snapshot(), nodes_of(items)
                    hand_over(items)
                    items.shuffle()
                    added = zero_based(items).insert_node(1, make(-1))
                    items.revert(before)
                    self.assertEqual(items.to_list(), plain)
                    self.assertEqual(places([*nodes, added]), [*range(length), None])

    def test_a_node_stays_on_an_element_that_was_set(self):
        items = List("abc")
        before, node = items.snapshot(), items.node(2)
        node.value, node.weight = "x", 5
        items.revert(before)
        self.assertEqual((node.value, node.weight, node.index), ("b", 1, 2))
        items.revert(items)
        self.assertEqual(node.index, 2)

    def test_an_object_is_itself_whether_or_not_it_came_from_a_list_that_c_has(self):
        for make in (Decimal, lambda _: Thing()):
            plain = [*map(make, range(600))]
            handed = ZeroBasedList(plain)
            abi.pointer(handed)
            items = ZeroBasedList(plain[::-1])
            nodes = nodes_of(items)
            items.revert(handed.snapshot())
            self.assertEqual(places(nodes[::-1]), [*range(600)])
            items = handed.copy()
            before, node = items.snapshot(), items.node(5)
            items[9] = items[9]
            self.assertEqual(before.diff(items), [])
            items[5], items[400] = items[400], items[5]
            items.revert(before)
            self.assertEqual((node.index, items), (400, plain))

    def test_a_list_that_c_has_is_given_no_string_of_pythons(self):
        word = "".join(["a", "word"])
        items = List([word] * LONG)
        version = items.snapshot()
        abi.pointer(items)
        items.clear()
        items.revert(version)
        self.assertEqual(items[LONG // 2], word)
        self.assertIsNot(items[LONG // 2], word)

    def test_versions_go_on_sharing(self):
        abi.pointer(List())
        price = Decimal(1)
        items = List([price] * 50_000)
        first, before = items.snapshot(), sys.getrefcount(price)
        items[9] = Decimal(2)
        items.revert(first)
        self.assertLess(sys.getrefcount(price) - before, 600)

    def test_a_total_past_the_limit_comes_back(self):
        for item in (1, Thing()):
            items = List([item])
            items.set_weight(1, 2**62)
            items.put(2, 3)
            before = items.snapshot()
            items.clear()
            items.revert(before)
            self.assertEqual(items.total_weight, 2**62 + 2)

    def test_refusals_change_nothing(self):
        items = List([2, 1])
        self.assertRaises(TypeError, items.revert, [1])
        self.assertRaises(FrozenError, items.snapshot().revert, items)
        self.assertRaises(BusyError, items.sort, key=lambda _: items.revert(List()))
        self.assertEqual(items, [2, 1])

    def test_it_waits_for_another_threads_turn(self):
        items = List([3, 1, 2])
        before, node = items.snapshot(), items.node(1)
        undo = threading.Thread(target=items.revert, args=[before])

        def key(value):
            if value == 3:
                undo.start()
                undo.join(0.02)
            return value

        items.sort(key=key)
        undo.join()
        self.assertEqual((items, node.index), ([3, 1, 2], 1))

    def test_a_finalizer_sees_the_result_and_may_collect(self):
        seen = []

        class Watcher:
            def __del__(self):
                gc.collect()
                seen.append((len(items), len(reported(items.snapshot())), node.index))
                items.append(0)

        items = ZeroBasedList(Thing() for _ in range(600))
        before, node = items.snapshot(), items.node(7)
        items.insert(0, Watcher())
        items.revert(before)
        self.assertEqual((seen, len(items), shared_kinds(items)), ([(600, 600, 7)], 601, 0))

    def test_a_cycle_that_comes_back_is_collected(self):
        thing = Thing()
        thing.items = ZeroBasedList(range(LONG))
        thing.items.snapshot()
        thing.items.revert(ZeroBasedList([*range(LONG), thing]).snapshot())
        watch = weakref.ref(thing)
        del thing
        gc.collect()
        self.assertIsNone(watch())

    def test_random_histories(self):
        for seed in range(30):
            rng, thing = random.Random(seed), Thing()
            make, count = rng.choice(MAKERS), sys.getrefcount(thing)
            items = rng.choice(KINDS)(map(make, range(rng.choice([5, 700]))))
            whole, versions = zero_based(items), [items.snapshot()]
            for step in range(1, 20):
                whole.insert(rng.randint(0, len(items)), rng.choice([make(-step), thing]))
                del whole[rng.randrange(len(items))]
                rng.choice([items.shuffle, items.reverse, items.copy, items.copy])()
                versions.append(items.snapshot())
                if seed % 2 and step == 9:
                    abi.pointer(items)
                goal = rng.choice(versions)
                self.assertEqual(applied(items, goal), goal.to_list())
                kept = [node for node in nodes_of(items)[:20] if node.value in goal]
                kept = [(node, node.value) for node in kept if node.value is not thing]
                items.revert(goal)
                self.assertEqual((items.diff(goal), items.to_list()), ([], goal.to_list()))
                self.assertTrue(all(node.value == value for node, value in kept), seed)
                references = sum(reported(each).count(thing) for each in [items, *versions])
                self.assertEqual(references, sys.getrefcount(thing) - count, seed)
