"""ZeroBasedList beside `list`, beyond CPython's own tests."""

import bisect
import itertools
import math
import operator
import random
import unittest
from collections.abc import MutableSequence
from fractions import Fraction

from minilist import List, ZeroBasedList
from support import outcome

AWKWARD = [None, True, False, 0, 1, 1.0, -0.0, 0.0, math.nan, 2**53 + 1, 2.0**53, 2**64, 2.0**64]
AWKWARD += ["a", "\uffff", "😀", "\ud800", Fraction(1), (1,), b"a"]
FAMILIES = [AWKWARD, [0.0, -0.0, 1.5, -math.inf], [0.0, math.nan, 1.5, -1.0], [True, False]]
FAMILIES += [[3, -1, 2**63 - 1], ["", "b", "a\0", "a", "\uffff", "😀"], [1, True, 1.0, 2**64, 0]]
RELATIONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]


def samples(count):
    rng = random.Random(1)
    for family in FAMILIES:
        for _ in range(count):
            yield [rng.choices(family, k=rng.randrange(6)) for _ in range(2)]


class LikeList(unittest.TestCase):
    def test_sort(self):
        def sort(items, options):
            items.sort(**options)
            return repr(list(items))

        for items, _ in samples(40):
            for options in ({}, {"reverse": True}, {"key": bool}, {"key": str, "reverse": True}):
                expected = outcome(sort, list(items), options)
                self.assertEqual(outcome(sort, ZeroBasedList(items), options), expected, items)

    def test_comparisons(self):
        for a, b in samples(30):
            for holds, (x, y) in itertools.product(RELATIONS, ((a, b), (a, a[:]))):
                ours, theirs = ZeroBasedList(x), ZeroBasedList(y)
                got = [outcome(holds, *pair) for pair in ((ours, theirs), (ours, y), (x, theirs))]
                self.assertEqual(got, [outcome(holds, x, y)] * 3, (x, holds, y))

    def test_searches(self):
        for items, _ in samples(8):
            ours = ZeroBasedList(items)
            for name, value in itertools.product(("index", "count", "__contains__"), AWKWARD):
                expected = outcome(getattr(items, name), value)
                self.assertEqual(outcome(getattr(ours, name), value), expected, (items, value))

    def test_a_nan_equals_only_itself(self):
        self.assertEqual(ZeroBasedList([math.nan]), [math.nan])
        self.assertNotEqual(ZeroBasedList([math.nan]), ZeroBasedList([float("nan")]))
        self.assertNotIn(math.nan, List([math.nan]).zero_based())

    def test_stepped_slices_of_few_and_of_many_elements(self):
        for length, step in itertools.product((5, 24, 26, 100, 1000), (-7, -1, 2, 40)):
            model = [(at, str(at), (at,))[at % 3] for at in range(length)]
            ours = ZeroBasedList(model)
            self.assertEqual(ours[::step], model[::step])
            del ours[1::step], model[1::step]
            self.assertEqual(ours, model)

    def test_random_edits(self):
        rng, model, ours = random.Random(2), [], ZeroBasedList()

        def index():
            huge = rng.choice((2**64, -(2**64), 2**63 - 1))
            return huge if rng.random() < 0.03 else rng.randint(-len(model) - 2, len(model) + 2)

        for step in range(3000):
            part = slice(index(), index(), rng.choice((None, None, 2, -1, -3)))
            value = rng.choice((step, str(step), (step,)))
            name, *arguments = rng.choice(
                [
                    ("insert", index(), value),
                    ("extend", range(rng.randrange(60))),
                    ("pop", index()),
                    ("remove", rng.randrange(60)),
                    ("index", rng.randrange(60), index(), index()),
                    ("__getitem__", rng.choice((index(), part))),
                    ("__delitem__", rng.choice((index(), part))),
                    ("__setitem__", index(), value),
                    ("__setitem__", part, [value] * (len(model[part]) + rng.randrange(2))),
                ]
            )
            expected = outcome(getattr(model, name), *arguments)
            self.assertEqual(outcome(getattr(ours, name), *arguments), expected, (name, arguments))
            self.assertEqual(ours.to_list(), model)

    def test_iterators_see_changes(self):
        changes = [
            lambda items, n: items.append(n),
            lambda items, n: items.pop(),
            lambda items, n: items.pop(0),
            lambda items, n: items.insert(0, n),
            lambda items, n: items.__setitem__(len(items) // 2, -n),
            lambda items, n: items.reverse(),
            lambda items, n: items.sort(reverse=True),
            lambda items, n: items.clear(),
        ]

        def walk(items, direction, change):
            seen = []
            for step, item in enumerate(direction(items)):
                seen.append(item)
                if step % 7 == 3:
                    change(items, step)
            return seen

        for how in itertools.product((iter, reversed), changes):
            self.assertEqual(walk(ZeroBasedList(range(99)), *how), walk(list(range(99)), *how))

    def test_bisect_and_shuffle(self):
        model, ours = list(range(50)), ZeroBasedList(range(50))
        for items in (model, ours):
            bisect.insort(items, 7.5)
            self.assertEqual(bisect.bisect_left(items, 8), 9)
            random.Random(3).shuffle(items)
        self.assertEqual(ours, model)

    def test_is_an_unhashable_mutable_sequence(self):
        self.assertIsInstance(ZeroBasedList(), MutableSequence)
        self.assertRaises(TypeError, hash, ZeroBasedList())
        match ZeroBasedList([1, 2, 3]):
            case [first, *rest]:
                self.assertEqual((first, rest), (1, [2, 3]))
            case _:
                self.fail("not a sequence pattern")

    def test_a_list_is_extended_in_place(self):
        alias = items = [1]
        items += ZeroBasedList([2])
        self.assertEqual(alias, [1, 2])

    def test_a_huge_repeat_is_refused(self):
        self.assertRaises(MemoryError, operator.mul, ZeroBasedList([1]), 2**62)


class BeyondList(unittest.TestCase):
    def test_views_share_the_elements(self):
        zero = ZeroBasedList("ab")
        one = zero.one_based()
        one.put("c")
        zero[0] = "z"
        self.assertEqual((one[1], zero[2]), ("z", "c"))
        self.assertIs(one.zero_based(), zero)
        del zero
        self.assertEqual(one.zero_based(), ["z", "b", "c"])

    def test_nodes_count_from_0_and_follow_both_sorts(self):
        items = ZeroBasedList([30, 10, 20])
        node = items.node(0)
        items.sort()
        self.assertEqual(node.index, 2)
        items.sort(key=operator.neg)
        self.assertEqual((node.index, node.next.index, items.one_based().node(1)), (0, 1, node))
        self.assertIs(node.list, items)
        self.assertRaisesRegex(IndexError, "index 3 ", items.node, 3)

    def test_a_move_is_a_pop_then_an_insert(self):
        for source, target in itertools.product(range(4), range(-6, 7)):
            model, ours, other = [0, 1, 2, 3], ZeroBasedList(range(4)), ZeroBasedList("ab")
            node = ours.node(source)
            model.insert(target, model.pop(source))
            node.move(ours, target)
            self.assertEqual(ours, model)
            model = ["a", "b"]
            model.insert(target, source)
            node.move(other, target)
            self.assertEqual(other, model)
