"""What `ZeroBasedList` has beyond `list`, and nodes in pickles."""

import bisect
import copy
import pickle
import random
import unittest
from collections import deque
from pathlib import Path

from minilist import List, Rng, ZeroBasedList
from support import Thing, outcome

DUPLICATES = [
    copy.deepcopy,
    *(lambda it, p=p: pickle.loads(pickle.dumps(it, p)) for p in (0, 2, 5)),
]


class FromZero(unittest.TestCase):
    def test_splice_and_take_from_keep_nodes(self):
        items, source = ZeroBasedList("abcd"), ZeroBasedList("xy")
        nodes = [items.node(1), source.node(1)]
        removed = items.splice(0, 2, source)
        self.assertEqual((items, removed, source), (list("xycd"), list("ab"), []))
        items.take_from(removed)
        self.assertEqual([node.index for node in nodes], [5, 1])
        self.assertEqual((items.splice(-1, 1), items.splice(5, 0)), (["b"], []))
        self.assertRaisesRegex(IndexError, "^list index out of range", items.splice, 6, 0)

    def test_swap_shuffle_order_and_permute(self):
        items, twin = ZeroBasedList([(3,), (1,), (2,)]), List([(2,), (1,), (3,)])
        items.swap(0, -1)
        self.assertEqual((items.order(), items.order(reverse=True)), ([1, 0, 2], [2, 0, 1]))
        items.shuffle(Rng(5))
        twin.shuffle(Rng(5))
        self.assertEqual(twin, items)
        items.permute(items.order(key=lambda item: -item[0]))
        self.assertEqual(items, [(3,), (2,), (1,)])
        self.assertRaisesRegex(ValueError, r"range\(3\)", items.permute, [1, 2, 3])
        self.assertRaises(IndexError, items.swap, 0, 3)

    def test_searches_agree_with_bisect(self):
        rng = random.Random(1)
        makers = [int, str, lambda n: (n // 9, str(n)), lambda n: rng.choice([bool, int, float])(n)]
        for make in makers:
            for key in (None, lambda item: [item]):
                items, plain = ZeroBasedList(), []
                for _ in range(600):
                    value = make(rng.randrange(90))
                    sought = key(value) if key else value
                    for name in ("bisect_left", "bisect_right"):
                        expected = getattr(bisect, name)(plain, sought, key=key)
                        self.assertEqual(getattr(items, name)(sought, key=key), expected)
                    self.assertEqual(items.insert_sorted(value, key=key), expected)
                    plain.insert(expected, value)
                self.assertEqual(repr(list(items)), repr(plain))
        self.assertRaises(TypeError, ZeroBasedList([None]).bisect_left, None)

    def test_the_front_is_as_in_deque(self):
        items, peer = ZeroBasedList(), deque()
        calls = [("popleft",), ("appendleft", 1), ("extendleft", range(600)), ("popleft",)]
        for name, *arguments in calls * 2:
            answers = [outcome(getattr(each, name), *arguments) for each in (items, peer)]
            self.assertEqual((answers[0], items), (answers[1], list(peer)))


class StoredNodes(unittest.TestCase):
    def test_a_node_comes_with_its_list(self):
        for kind in (List, ZeroBasedList):
            for duplicate in DUPLICATES:
                board = kind([30, 20, 10])
                names = dict(zip("abc", board.nodes(), strict=True))
                names["c"].remove()
                names, board = duplicate((names, board))
                self.assertIs(names["b"].list, board)
                self.assertEqual(board[names["b"].index], 20)
                self.assertFalse(names["c"].is_attached)

    def test_elements_may_hold_their_own_nodes(self):
        for kind in (List, ZeroBasedList):
            for duplicate in DUPLICATES:
                board = kind(Thing() for _ in range(300))
                for node in board.nodes():
                    node.value.node, node.weight = node, 2
                for twin in (duplicate(board), duplicate((board.node(7), board))[1]):
                    self.assertEqual([it.node for it in twin], list(twin.nodes()))
                    self.assertEqual(twin.total_weight, 600)

    def test_a_node_that_has_moved_to_the_other_class(self):
        home, away = ZeroBasedList("a"), List("b")
        node = home.node(0)
        node.move(away)
        node, away = copy.deepcopy((node, away))
        away.push("c")
        self.assertEqual(node.index, 2)

    def test_a_stored_file(self):
        stored = Path(__file__).with_name("pickles") / "nodes-and-sorted.pickle"
        board, node, plain, keyed = pickle.loads(stored.read_bytes())
        self.assertEqual((node.list, node.index), (board, 1))
        self.assertEqual(repr(plain), "SortedList([1, 2])")
        self.assertEqual(repr(keyed), "SortedKeyList([1, -2], key=<built-in function abs>)")
