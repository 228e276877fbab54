"""No call reads, repeats or allocates far more than its answer needs. A mistake here is a hang."""

import itertools
import operator
import sys
import tracemalloc
import unittest

from minilist import List, Seq, ZeroBasedList, abi
from support import run_script


class Endless:
    """An iterable that is no iterator, and that fails if much of it is read."""

    def __iter__(self):
        yield from range(1, 10)
        raise AssertionError("read too far")


def doubled(depth, leaf, kind=List):
    for _ in range(depth):
        leaf = kind([leaf, leaf])
    return leaf


def cyclic(first):
    items = List([first])
    items.put(items)
    return items


class Proportion(unittest.TestCase):
    def test_an_argument_is_read_only_as_far_as_it_matters(self):
        for long in (range(1, 10**12), range(1, 10**30), Endless(), Seq.count_from()):
            for items in (List([1, 2]), Seq([1, 2])):
                self.assertFalse(items.starts_with(long))
                self.assertFalse(items.same_items(long))
                self.assertEqual(items.search(long), [])
                self.assertEqual(items.split(long), [[1, 2]])
                self.assertEqual(items.take(0).cartesian(long), [])
            items = List([0, 0])
            items.slice(1).assign(long)
            self.assertEqual(items, [1, 2])
            self.assertRaises(ValueError, items.permute, long)

    def test_a_part_gives_the_answer_of_the_whole(self):
        for kind, own, other in itertools.product((list, bytes, List, iter), range(5), range(5)):
            items, given = List(range(own)), list(range(other))
            self.assertEqual(items.starts_with(kind(given)), other <= own)
            self.assertEqual(items.same_items(kind(given)), other == own)

    def test_looking_at_each_rest_is_linear(self):
        items = List(range(300_000))
        for first in (lambda rest: next(iter(rest)), lambda rest: rest[1]):
            ((index, rest),) = items.search_if(lambda rest, first=first: first(rest) == 299_998)
            self.assertEqual((index, list(rest)), (299_999, [299_998, 299_999]))

    def test_a_short_stepped_delete_beside_a_snapshot_does_not_look_at_each_leaf(self):
        done = run_script("""
            from minilist import ZeroBasedList
            items = ZeroBasedList(range(10**7))
            version = items.snapshot()
            items.reverse()
            for _ in range(10**6):
                del items[5:9:2]
            print(len(items), len(version))
        """)
        self.assertEqual((done.stderr, done.stdout), ("", "8000000 10000000\n"))

    def test_shared_and_cyclic_lists_compare_at_once(self):
        self.assertTrue(doubled(64, 1) == doubled(64, 1.0))
        self.assertTrue(doubled(64, 1) <= doubled(64, 1))
        self.assertTrue(doubled(64, 1) < doubled(64, 2))
        self.assertTrue(List([doubled(64, 1), 1]) != List([doubled(64, 1), 2]))
        self.assertEqual((cyclic(1) == cyclic(1), cyclic(1) == cyclic(2)), (True, False))
        self.assertRaises(RecursionError, operator.eq, *[self.zero_based_cycle() for _ in "ab"])

    def zero_based_cycle(self):
        items = ZeroBasedList()
        items.append(items)
        return items

    def test_nested_lists_order_as_pythons_do(self):
        shapes = [[], [[]], [[1]], [[1], []], [[1, 2]], [[1], [0]], [[2]], [[1, 2], [0]]]
        for a, b in itertools.product(shapes, repeat=2):
            for relation in (operator.eq, operator.ne, operator.lt, operator.ge):
                ours = relation(List(map(List, a)), List(map(ZeroBasedList, b)))
                self.assertEqual(ours, relation(a, b))

    def test_deep_nesting_does_not_overflow_the_stack(self):
        done = run_script("""
            import operator, sys
            from minilist import List, ZeroBasedList
            sys.setrecursionlimit(10**7)
            for kind in (ZeroBasedList, List):
                a, b = kind(), kind()
                for _ in range(200_000):
                    a, b = kind([a]), kind([b])
                for use in (operator.eq, operator.le, operator.contains, lambda a, b: repr(a)):
                    try:
                        use(a, b)
                    except RecursionError:
                        pass
            print(a == b)
        """)
        self.assertEqual((done.returncode, done.stderr, done.stdout), (0, "", "True\n"))

    def test_a_size_that_cannot_fit_is_refused_before_any_work(self):
        done = run_script("""
            import operator, resource
            from minilist import List, ZeroBasedList as Z
            resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
            for make in (
                lambda: Z([0]) * 10**11,
                lambda: operator.imul(Z([0, 1]), 10**11),
                lambda: List.repeat(0, 10**11),
                lambda: List.generate(abs, 10**11),
                lambda: Z(range(10**11, 0, -1)),
                lambda: List(range(10**5)).cartesian(range(10**5)),
            ):
                try:
                    make()
                except MemoryError:
                    with open("/proc/self/status") as status:
                        print(status.read().split("VmHWM:")[1].split()[0])
        """)
        peaks = [int(kilobytes) for kilobytes in done.stdout.split()]
        self.assertEqual((done.stderr, len(peaks)), ("", 6))
        self.assertLess(max(peaks), 100_000)


class ShortLists(unittest.TestCase):
    def test_three_integers_take_under_280_bytes_and_getsizeof_counts_them(self):
        def measure(use):
            tracemalloc.start()
            lists = [ZeroBasedList([1, 2, 3]) for _ in range(1000)]
            for items in lists:
                use(items)
            pythons = (tracemalloc.get_traced_memory()[0] - sys.getsizeof(lists)) // len(lists)
            tracemalloc.stop()
            size = sys.getsizeof(lists[0])
            self.assertGreaterEqual(size, pythons + abi.lib.mini_list_memory(abi.pointer(lists[0])))
            return size

        self.assertLess(measure(lambda it: (sum(it), it == it[:], it.sort(), 2 in it)), 280)
        self.assertGreater(measure(lambda it: it.one_based()), 280)
