"""The operations on any sequence, and lazy sequences."""

import itertools
import operator
import unittest

from minilist import List, Seq


def is_small(number):
    return number < 3


# Each is a method, its arguments, and what it gives for 1, 2, 3, 1.
ANSWERS = [
    ("__contains__", (3.0,), True),
    ("__getitem__", (-2,), 3),
    ("find", (3,), 3),
    ("find", (True,), None),
    ("find_if", (lambda n: n > 1,), 2),
    ("find_if", (callable,), None),
    ("all", (), True),
    ("all", (is_small,), False),
    ("any", (is_small,), True),
    ("all_equal", (), False),
    ("starts_with", ([1, 2],), True),
    ("same_items", (itertools.repeat(1),), False),
    ("fold", (operator.sub,), -5),
    ("fold", (lambda total, n: [total, n][1:], None), [1]),
    ("fold_right", (lambda total, n: f"{total}{n}", ">"), ">1321"),
    ("sum", (), 7),
    ("product", (), 6),
    ("min", (), 1),
    ("max", (), 3),
    ("join", ("é",), "1é2é3é1"),
    ("to_bytes", (), b"\1\2\3\1"),
    ("to_list", (), [1, 2, 3, 1]),
]
LISTS = [
    ("flat_map", (range,), [0, 0, 1, 0, 1, 2, 0]),
    ("reversed", (), [1, 3, 2, 1]),
    ("sorted", (), [1, 1, 2, 3]),
    ("unique", (), [1, 2, 3]),
    ("indexed", (), [(1, 1), (2, 2), (3, 3), (4, 1)]),
    ("intersperse", (None,), [1, None, 2, None, 3, None, 1]),
    ("cartesian", ("ab",), list(itertools.product([1, 2, 3, 1], "ab"))),
    ("split_on", (1,), [[], [2, 3], []]),
    ("split", ([2, 3],), [[1], [1]]),
    ("replaced", (-1, "x"), [1, 2, 3, "x"]),
    ("prepended", (0,), [0, 1, 2, 3, 1]),
    ("appended", (0,), [1, 2, 3, 1, 0]),
]
ADAPTORS = [
    ("map", (str,), ["1", "2", "3", "1"]),
    ("select", (is_small,), [1, 2, 1]),
    ("take", (2,), [1, 2]),
    ("take", (2**64,), [1, 2, 3, 1]),
    ("drop", (3,), [1]),
    ("take_while", (is_small,), [1, 2]),
    ("drop_while", (is_small,), [3, 1]),
    ("concat", ("a", List([0])), [1, 2, 3, 1, "a", 0]),
    ("zip", ("ab", Seq.count_from(5)), [(1, "a", 5), (2, "b", 6)]),
]


class Operations(unittest.TestCase):
    def test_answers(self):
        self.check(ANSWERS, lambda kind, result: result)

    def test_new_lists(self):
        self.check(LISTS, lambda kind, result: self.assertIs(type(result), List) or result)

    def test_adaptors_keep_the_kind(self):
        self.check(ADAPTORS, lambda kind, result: self.assertIs(type(result), kind) or List(result))

    def check(self, table, read):
        for (name, arguments, expected), kind in itertools.product(table, (List, Seq)):
            with self.subTest(kind=kind, name=name):
                source = kind([1, 2, 3, 1])
                self.assertEqual(read(kind, getattr(source, name)(*arguments)), expected)
                self.assertEqual(source.to_list(), [1, 2, 3, 1])

    def test_search(self):
        for found in (List("aaab").search("aa"), List("aaab").search_if(lambda s: s.length() > 2)):
            self.assertEqual([(at, rest.join()) for at, rest in found], [(1, "aaab"), (2, "aab")])

    def test_objects(self):
        self.assertEqual(List([[1], (1,), [1], (1,)]).unique(), [[1], (1,)])
        self.assertEqual(List([List([1]), (2,), "ab", iter([3])]).flatten(), [1, 2, "a", "b", 3])
        self.assertEqual(List(["a", None, b"b"]).join(" ", quoted=True), "\"a\" nil b'b'")
        self.assertEqual(List(["a", "\ud800"]).join(), "a\ud800")
        self.assertFalse(List(["", []]).any())

    def test_errors(self):
        self.assertRaises(ValueError, List().min)
        self.assertRaises(ValueError, List().fold, operator.add)
        self.assertRaises(TypeError, List([1]).flatten)
        self.assertRaises(TypeError, List().map, None)
        self.assertRaises(TypeError, Seq, 1)
        self.assertRaises(OverflowError, List([2**62] * 2).sum)
        self.assertRaises(OverflowError, List, Seq.count_from())
        self.assertRaises(OverflowError, Seq.range, 1, 2**64)
        self.assertRaises(ValueError, Seq.range, 1, 2, 0)


class Laziness(unittest.TestCase):
    def test_only_what_is_wanted_is_made(self):
        calls = []
        squares = Seq.count_from().map(lambda n: calls.append(n) or n * n)
        self.assertEqual((list(squares.take(5)), calls), ([1, 4, 9, 16, 25], [1, 2, 3, 4, 5]))
        self.assertEqual((next(iter(squares)), repr(squares), len(calls)), (1, "<Seq>", 6))

    def test_sources(self):
        self.assertEqual(list(Seq.range(1, 51, 100)), [1])
        self.assertEqual(list(Seq.range(1, 3, exclusive=True)), [1, 2])
        self.assertEqual(list(Seq.range(0, 1, 0.5)), [0.0, 0.5, 1.0])
        self.assertEqual(Seq.range(1, 10**18).length(), 10**18)
        self.assertEqual(Seq.iterate(lambda n: n * 2, 1)[71], 2**70)
        self.assertEqual(Seq(itertools.count()).drop(2)[1], 2)

    def test_each_reading_starts_afresh_and_live(self):
        items = List([1])
        readings = (Seq(items), Seq.generate(lambda: (n for n in items)))
        self.assertEqual([list(lazy) for lazy in readings], [[1], [1]])
        items.put(2)
        self.assertEqual([list(lazy) for lazy in readings], [[1, 2], [1, 2]])

    def test_an_exception_ends_an_iterator(self):
        iterator = iter(Seq([1, 0, 2]).map(lambda n: 2 // n))
        self.assertEqual(next(iterator), 2)
        self.assertRaises(ZeroDivisionError, next, iterator)
        self.assertEqual(list(iterator), [])
