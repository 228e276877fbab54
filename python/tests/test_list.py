"""List, with its nodes and slices."""

import collections.abc
import itertools
import math
import operator
import unittest
from fractions import Fraction

import minilist
from minilist import DetachedError, FrozenError, List, Rng, Seq, ZeroBasedList


def is_even(number):
    return number % 2 == 0


def by_length(a, b):
    return len(a) - len(b)


class Elements(unittest.TestCase):
    def test_public_names(self):
        self.assertEqual([n for n in dir(minilist) if not n.startswith("_")], minilist.__all__)

    def test_indices(self):
        items = List("abc")
        items[-1] = "z"
        self.assertEqual((items[1], items[3], items.first(), items.last()), ("a", "z", "a", "z"))
        self.assertRaisesRegex(IndexError, "index 8 is outside a list of 3", items.__getitem__, 8)
        for index in (4, -4, 2**64 + 1, -(2**64) + 1):
            self.assertRaises(IndexError, items.__getitem__, index)
            self.assertRaises(IndexError, items.delete, index)
        self.assertRaises(IndexError, items.insert, 2**64, "x")
        self.assertRaises(TypeError, items.__getitem__, 1.0)

    def test_index_0_explains(self):
        items = List("abc")
        for use in (items.__getitem__, items.delete, items.node, items.slice(1).__getitem__):
            self.assertRaisesRegex(IndexError, "counts from 1.*ZeroBasedList", use, 0)
        self.assertRaisesRegex(IndexError, "counts from 1", items.__getitem__, slice(0, 2))
        self.assertNotIsInstance(items, collections.abc.Sequence)

    def test_ends(self):
        items = List()
        for take in (items.pop, items.pull, items.first, items.last, items.random_node):
            self.assertRaises(IndexError, take)
        items.push(3)
        items.push(2, 1)
        items.put(4)
        items.put(5, 6)
        self.assertEqual((items.pop(), items.pull(), items), (1, 6, [2, 3, 4, 5]))
        self.assertEqual((items.pop_if(is_even), items.pull_if(is_even)), (2, 4))
        self.assertRaises(ValueError, items.pop_if, is_even)

    def test_insert_and_delete(self):
        items = List("cake")
        items.insert(2, "b")
        items.insert(-2, "f")
        items.insert(0, "s")
        del items[1]
        self.assertEqual((items.delete(-2), items.join()), ("e", "bafks"))

    def test_slice_syntax(self):
        items = List("abcde")
        parts = [items[2:4], items[:2], items[-2:], items[:-1], items[6:]]
        self.assertEqual([part.join() for part in parts], ["bc", "a", "de", "abcd", ""])
        items[2:4] = "xyz"
        del items[-2:]
        items[5:] = items
        self.assertEqual(items.join(), "axyzaxyz")
        self.assertRaises(IndexError, items.__getitem__, slice(1, 99))
        self.assertRaises(IndexError, items.__delitem__, slice(1, 99))
        self.assertRaises(ValueError, items.__getitem__, slice(1, 3, 2))

    def test_bulk(self):
        items, source = List([1, 2]), ZeroBasedList([7, 8, 9])
        self.assertEqual((items.splice(1, 2, source), items, source), ([1, 2], [7, 8, 9], []))
        self.assertEqual(items.gather([-1, 0, 9, 1]), [9, None, None, 7])
        items.grow(items)
        items += Seq.range(1, 2)
        self.assertEqual(items.filter(is_even), [7, 9, 7, 9, 1])
        self.assertEqual(items.remove(lambda n: n > 2), [8, 8])
        items.take_from(List.repeat(0, 2) + List.generate(operator.neg, 2))
        items.map_in_place(abs)
        self.assertEqual(items, [2, 0, 0, 1, 2])
        self.assertRaises(ValueError, items.take_from, items.zero_based())
        self.assertRaises(TypeError, items.splice, 1, 1, [1])

    def test_equality_and_order_are_the_librarys(self):
        self.assertEqual(List([1, math.nan, (1,), List("a")]), List([1.0, math.nan, (1,), ["a"]]))
        self.assertNotEqual(List([1]), List([True]))
        self.assertNotEqual(List([1]), (1,))
        self.assertTrue(List([1, 2]) < List([1, 3]) <= [1, 3] < List([2**64]))
        self.assertRaises(TypeError, operator.lt, List([1]), List(["a"]))

    def test_const_is_deep_and_keeps_sharing(self):
        inner = List([1])
        frozen = List([inner, inner]).const()
        inner.put(2)
        self.assertEqual(frozen, [[1], [1]])
        self.assertIs(frozen[1], frozen[2])
        for change in (frozen.pop, frozen[1].pop, frozen.zero_based().sort, frozen.node(1).remove):
            self.assertRaises(FrozenError, change)
        self.assertFalse(frozen.copy().is_frozen)


class Order(unittest.TestCase):
    def test_sort(self):
        words = List(["bb", "a", "cc", "d"])
        self.assertEqual(words.sorted(reverse=True), ["d", "cc", "bb", "a"])
        self.assertEqual(words.sorted(key=len, reverse=True), ["bb", "cc", "a", "d"])
        self.assertEqual(words.sorted(compare=by_length), ["a", "d", "bb", "cc"])
        self.assertEqual(words.sorted(key=len, compare=lambda a, b: (b - a) / 9)[1], "bb")
        self.assertRaisesRegex(TypeError, "not a bool", words.sort, compare=operator.lt)
        self.assertEqual(repr(List([math.nan, 2, 1.5]).sorted()), "List([1.5, 2, nan])")

    def test_objects_mix_with_numbers(self):
        items, calls = List([2**64, 1, Fraction(3, 2), 0.5]), []
        items.sort(key=lambda item: calls.append(item) or item)
        self.assertEqual((items, len(calls)), ([0.5, 1, Fraction(3, 2), 2**64], 4))
        self.assertEqual((items.bfind(2), items.max()), ((None, 4), 2**64))

    def test_no_order_is_a_type_error(self):
        items = List([2, None, 1])
        self.assertRaisesRegex(TypeError, "nil", items.sort)
        self.assertEqual(items, [2, None, 1])

    def test_order_and_permute(self):
        items = List("DBAC")
        self.assertEqual(items.order(), [3, 2, 4, 1])
        self.assertRaises(ValueError, items.permute, [1, 1, 2, 3])
        items.permute(items.order())
        items.swap(1, -1)
        items.rotate(2**64 + 1)
        self.assertEqual(items.join(), "ADBC")

    def test_binary_search(self):
        items = List("accek")
        found = [items.bfind(letter) for letter in "abcz"]
        self.assertEqual(found, [(1, 1), (None, 2), (2, 2), (None, 6)])
        self.assertEqual((items.upper_bound("c"), items.insert_sorted("c")), (4, 4))
        self.assertEqual(List(["ccc", "bb", "a"]).bfind(1, key=len, reverse=True), (3, 3))

    def test_permutations(self):
        seen = [tuple(order) for order in List([1, 2, 3]).permutations()]
        self.assertCountEqual(seen, itertools.permutations([1, 2, 3]))
        self.assertEqual(len(list(List().permutations())), 1)

    def test_randomness(self):
        first, second = List(range(1, 51)), List(range(1, 51))
        first.shuffle(Rng(7))
        second.shuffle(Rng(7))
        self.assertTrue(first == second != first.sorted() == list(range(1, 51)))
        first.sort()
        first.cycle()
        self.assertFalse(first.indexed().any(lambda pair: pair[0] == pair[1]))
        self.assertIs(first.random_node(Rng(1)).list, first)
        self.assertEqual(Rng(1).below(1), 0)
        self.assertRaises(ValueError, Rng, -1)
        self.assertRaises(TypeError, first.shuffle, 7)


class References(unittest.TestCase):
    def test_a_node_follows_its_element(self):
        items = List([3, 1, 2])
        node = items.node(1)
        items.sort()
        self.assertEqual((node.index, node.next, node.previous.value), (3, None, 2))
        self.assertEqual({node, items.node(-1)}, {node})
        removed = items.splice(2, 2)
        self.assertIs(node.list, removed)
        node.move(items, 1)
        node.value = "x"
        self.assertEqual((node.insert_before("w").index, node.insert_after("y").index), (1, 3))
        node.move(items)
        self.assertEqual((items, repr(node)), (["w", "y", 1, "x"], "<Node 4: 'x'>"))

    def test_a_node_detaches(self):
        items = List("ab")
        first, second = items.node(1), items.node(2)
        self.assertEqual(first.remove(), "a")
        self.assertRaises(DetachedError, first.remove)
        self.assertEqual((first.is_attached, second.is_attached), (False, True))
        del items
        self.assertRaises(DetachedError, getattr, second, "value")
        self.assertEqual(repr(second), "<Node detached>")

    def test_a_slice_is_live(self):
        items = List("abcde")
        part = items.slice(2, 4)
        items.push("z")
        self.assertEqual((len(part), part[-1], list(part)), (2, "c", ["b", "c"]))
        self.assertEqual(items.slice(2, -1, inclusive=True).get().join(), "abcde")
        part.assign(itertools.count())
        self.assertEqual(repr(part), "<Slice [0, 1]>")
        part.assign("x")
        self.assertEqual(items, ["z", "a", "x", None, "d", "e"])
        del items[3]
        self.assertRaises(DetachedError, len, part)
