"""Inserting with a node, moving beside one, re-ranking, and iterating over nodes."""

import operator
import unittest

from minilist import BusyError, DetachedError, FrozenError, List, ZeroBasedList


class Moves(unittest.TestCase):
    def test_insert_node_counts_as_its_list_does(self):
        one, zero = List("ac"), ZeroBasedList("ac")
        self.assertEqual([one.insert_node(2, "b").index, one.insert_node(0, "d").index], [2, 4])
        self.assertEqual([zero.insert_node(-1, "b").index, zero.insert_node(9, "d").index], [1, 3])
        self.assertTrue(one == zero == list("abcd"))
        self.assertRaises(IndexError, one.insert_node, 9, "x")
        self.assertRaises(FrozenError, one.const().insert_node, 1, "x")

    def test_moving_beside_a_node(self):
        items, other = List("abc"), ZeroBasedList("z")
        a, b, c = items.nodes()
        c.move_before(a)
        a.move_after(b)
        b.move_after(b)
        self.assertEqual(items.join(), "cba")
        b.move_before(other.node(0))
        self.assertEqual((items, other), (["c", "a"], ["b", "z"]))
        a.remove()
        self.assertRaises(DetachedError, c.move_after, a)
        self.assertRaises(TypeError, c.move_after, items)

    def test_re_ranking(self):
        for kind, origin in ((List, 1), (ZeroBasedList, 0)):
            items = kind([10, 20, 30, 2**64])
            node = items.node(origin)
            node.value = 30.0
            self.assertEqual((node.move_sorted(), node.index), (origin + 2, origin + 2))
            node.value = 5
            self.assertEqual(node.move_sorted(key=operator.neg, reverse=True), origin)
            self.assertEqual(items, [5, 20, 30, 2**64])
            self.assertRaises(BusyError, node.move_sorted, key=lambda _, it=items: it.clear())

    def test_a_zero_based_node_ranks_as_python_does(self):
        items = ZeroBasedList([True, 0, 2])
        self.assertEqual(items.node(0).move_sorted(), 1)


class Iteration(unittest.TestCase):
    def walk(self, change):
        items, seen = ZeroBasedList(range(6)), []
        for node in items.nodes():
            seen.append(node.value)
            change(node, items)
        return seen, items

    def test_each_node_in_order(self):
        self.assertEqual([node.index for node in List("abc").nodes()], [1, 2, 3])
        self.assertEqual(list(ZeroBasedList().nodes()), [])

    def test_the_loop_may_remove_or_move_its_node(self):
        numbers, elsewhere = [*range(6)], List()
        self.assertEqual(self.walk(lambda node, _: node.remove()), (numbers, []))
        self.assertEqual(self.walk(lambda node, _: node.move(elsewhere)), (numbers, []))
        self.assertEqual(self.walk(lambda node, items: node.move(items)), (numbers, numbers))
        self.assertEqual(self.walk(lambda node, it: node.move(it, 0)), (numbers, numbers[::-1]))

    def test_the_loop_may_remove_the_next(self):
        self.assertEqual(self.walk(lambda node, _: node.next.remove()), ([0, 2, 4], [0, 2, 4]))
        self.assertEqual(self.walk(lambda _, items: items.clear()), ([0], []))
