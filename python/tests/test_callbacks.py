"""Callbacks that raise, come back in, or are interrupted."""

import gc
import unittest

from minilist import BusyError, List, Seq, ZeroBasedList
from support import run_script


class Proxy:
    """An object whose special methods call a function."""

    def __init__(self, function):
        self.function = function

    def __eq__(self, other):
        return self.function(other)

    __lt__ = __eq__

    def __hash__(self):
        return self.function(self)

    def __str__(self):
        return str(self.function(self))


def proxies(items, function):
    return items.map(lambda _: Proxy(function))


METHODS = ["filter", "remove", "map_in_place", "map", "select", "take_while", "drop_while"]
METHODS += ["all", "search_if"]
USES = [lambda items, f, name=name: getattr(items, name)(f) for name in METHODS] + [
    lambda items, f: items.pop_if(lambda item: not f(item)),
    lambda items, f: items.pull_if(lambda item: not f(item)),
    lambda items, f: items.find_if(lambda item: not f(item)),
    lambda items, f: items.any(lambda item: not f(item)),
    lambda items, f: items.flat_map(lambda item: [f(item)]),
    lambda items, f: items.fold(f),
    lambda items, f: items.fold_right(f),
    lambda items, f: items.sort(key=f),
    lambda items, f: items.sort(compare=f),
    lambda items, f: items.max(key=f),
    lambda items, f: items.insert_sorted(0, compare=f),
    lambda items, f: items.grow(Seq(items).map(f)),
    lambda items, f: items.slice(1).assign(Seq.iterate(f, 0)),
    lambda items, f: items.slice(1).assign(f(n) for n in range(4)),
    lambda items, f: list(Seq(items).map(f)),
    lambda items, f: List.generate(f, 4),
    lambda items, f: items.zero_based().sort(key=f),
    lambda items, f: proxies(items, f).sort(),
    lambda items, f: proxies(items, f).unique(),
    lambda items, f: proxies(items, f).all_equal(),
    lambda items, f: proxies(items, f).join(),
]


def failing_at_second_call(error):
    calls = []

    def function(*arguments):
        calls.append(arguments)
        if len(calls) == 2:
            raise error
        return 1

    return function


class Callbacks(unittest.TestCase):
    def test_an_exception_arrives_as_itself_and_changes_nothing(self):
        for number, use in enumerate(USES):
            for error in (ValueError("mine"), KeyboardInterrupt(), SystemExit(3), GeneratorExit()):
                items = List([3, 1, 4, 2])
                with self.subTest(number), self.assertRaises(type(error)) as caught:
                    use(items, failing_at_second_call(error))
                self.assertIs(caught.exception, error)
                self.assertEqual(items, [3, 1, 4, 2])

    def test_a_type_error_is_not_taken_for_the_librarys(self):
        error = TypeError("mine")
        with self.assertRaises(TypeError) as caught:
            proxies(List("abc"), failing_at_second_call(error)).sort()
        self.assertIs(caught.exception, error)

    def test_stop_iteration_is_not_swallowed(self):
        for use in (List([1, 2]).map, lambda f: ZeroBasedList([1, 2]).sort(key=f)):
            self.assertRaises(StopIteration, use, failing_at_second_call(StopIteration()))

    def test_a_stored_callback_survives_collection(self):
        lazy = Seq.range(1, 3).map(lambda n: n * 2).select(lambda n: gc.collect() >= 0)
        gc.collect()
        self.assertEqual(list(lazy), [2, 4, 6])

    def test_nested_failures_keep_apart(self):
        def outer(_):
            self.assertRaises(ZeroDivisionError, List([0]).map, lambda n: 1 / n)
            raise KeyError

        self.assertRaises(KeyError, List([1]).map, outer)

    def test_a_callback_may_read_but_not_change(self):
        items = List([1, 2])
        items.map_in_place(lambda n: n + items.sum())
        self.assertRaises(BusyError, items.filter, items.put)
        self.assertRaises(BusyError, items.sort, key=items.put)
        self.assertEqual(items, [4, 5])

    def test_endless_recursion_is_a_recursion_error(self):
        def descend(_):
            return List([1]).any(descend)

        def from_depth(depth):
            return from_depth(depth - 1) if depth else descend(0)

        for depth in range(12):
            self.assertRaises(RecursionError, from_depth, depth)

    def test_a_signal_that_comes_while_the_library_runs(self):
        # Python looks for signals first on entering a callback, before any `try` of its own.
        # Here one is pending by then, since a destructor that the library ran has raised it.
        done = run_script("""
            import _thread
            from minilist import List, Seq

            class Interrupter:
                __del__ = _thread.interrupt_main

            items = List([1])
            dropped = Seq.generate(lambda: (Interrupter() for _ in range(1))).drop(1)
            try:
                items.grow(dropped.concat([2, 3]))
            except KeyboardInterrupt:
                print(items)
        """)
        self.assertEqual((done.stdout, done.stderr), ("List([1])\n", ""))
