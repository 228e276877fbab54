"""Inserting with a node, moving beside one, re-ranking, and iterating over nodes."""

import operator
import unittest
import weakref

from minilist import BusyError, DetachedError, FrozenError, List, ZeroBasedList, _library
from support import run_script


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


class InTheLibrarysMemory(unittest.TestCase):
    def test_each_origin_has_its_own_object(self):
        items = List("abc")
        one, zero = items.node(2), items.zero_based().node(1)
        self.assertIs(items.node(2), one)
        self.assertEqual((one.index, zero.index, one == zero), (2, 1, True))
        del one
        self.assertEqual((items.zero_based().node(1).index, items.node(2).index), (1, 2))

    def test_an_object_outlives_its_element_and_its_list(self):
        items = List("abc")
        first, last = items.node(1), items.node(3)
        first.remove()
        del items
        others = [List("xyz").node(1) for _ in range(100)]
        self.assertFalse(first.is_attached or last.is_attached or first == last or last in others)

    def test_a_node_that_is_taken_while_its_object_dies(self):
        items, taken = List("abc"), []
        node = items.node(2)
        watcher = weakref.ref(node, lambda _: taken.append(items.node(2)))
        del node
        again = items.node(2)
        self.assertEqual((watcher(), weakref.getweakrefcount(again)), (None, 0))
        self.assertEqual((taken[0].value, taken[0]), ("b", again))

    def test_the_rooms_of_another_host_are_left_alone(self):
        script = """
            import ctypes, os
            assert ctypes.CDLL(os.environ["LIBRARY"]).mini_set_node_room(64) == 0
            from minilist import List, abi
            items, handle = List("abc"), abi.NodePointer()
            assert abi.lib.mini_list_node(abi.pointer(items), 1, handle) == 0
            ctypes.memset(abi.lib.mini_node_room(handle), 7, 64)
            items.node(1).move(items)
            print(items.join(), set(ctypes.string_at(abi.lib.mini_node_room(handle), 64)))
        """
        done = run_script(script, LIBRARY=_library.PATH)
        self.assertEqual((done.stdout, done.stderr), ("bca {7}\n", ""))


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
