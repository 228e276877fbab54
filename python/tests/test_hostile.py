"""Special methods that change the list give an exception or `list`'s result, never a crash."""

import gc
import itertools
import operator
import unittest

from minilist import BusyError, List, Node, Rng, Seq, Slice, ZeroBasedList
from support import outcome, run_script

ATTACKS = [
    lambda items: items.clear(),
    lambda items: items.reverse(),
    lambda items: items.__init__(range(700)),
    lambda items: items.__iadd__(["more"] * 700) if len(items) < 700 else None,
    lambda items: gc.collect(0),
]


class Hostile:
    """Makes its attack from each special method, a limited number of times."""

    def __init__(self, attack, answer=False):
        self.attack, self.answer = attack, answer

    def __eq__(self, other):
        self.attack()
        return self.answer

    __lt__ = __gt__ = __eq__

    def __index__(self):
        self.attack()
        return 2

    __hash__ = __index__

    def __repr__(self):
        self.attack()
        return "hostile"


class Dying(Hostile):
    def __del__(self):
        outcome(self.attack)


def armed(kind, attack, element, answer):
    """A list of hostile elements and one more such object, and a way to disarm them."""
    items, fuse = kind(), [0]

    def strike():
        if fuse[0] > 0:
            fuse[0] -= 1
            attack(items)

    items += [element(strike, answer), 1, "text", element(strike, answer), 2.5, None]
    fuse[0] = 3
    return items, Hostile(strike, answer), fuse


AS_LIST = [
    lambda items, x: x in items,
    lambda items, x: items.index(x),
    lambda items, x: items.index(1, x),
    lambda items, x: items.count(x),
    lambda items, x: items.remove(x),
    lambda items, x: items == [x] * 6,
    lambda items, x: items[x] is None,
    lambda items, x: items.pop(x) is None,
    lambda items, x: items.insert(x, 0),
    lambda items, x: len(items[x::x]),
    lambda items, x: len(items * x),
    lambda items, x: operator.setitem(items, x, 0),
    lambda items, x: operator.delitem(items, x),
    lambda items, x: operator.delitem(items, slice(x, None, x)),
    lambda items, x: operator.setitem(items, slice(x), [0]),
]
ANY_WAY = [
    *(lambda items, x, name=name: getattr(items, name)(x) for name in dir(List) if name[0] != "_"),
    *(lambda items, x, name=name: getattr(items, name)() for name in dir(List) if name[0] != "_"),
    lambda items, x: items.zero_based().sort(),
    lambda items, x: items.zero_based().sort(key=lambda _: Dying(x.attack)),
    lambda items, x: items.sort(key=lambda _: Dying(x.attack)),
    lambda items, x: items.sort(key=lambda _: Dying(x.attack), compare=lambda a, b: 1),
    lambda items, x: items.map_in_place(lambda _: 0),
    lambda items, x: items.splice(x, x, items.copy()),
    lambda items, x: items.swap(x, x),
    lambda items, x: items.slice(x).assign([x]),
    lambda items, x: items.node(1).move(items, x),
    lambda items, x: items.node(1).move_sorted(),
    lambda items, x: [node.remove() for node in items.nodes()],
    lambda items, x: items < items.copy(),
    lambda items, x: items.zero_based() <= [x] * 6,
    lambda items, x: (repr(items), repr(items.node(1)), repr(items.slice(1))),
    lambda items, x: operator.setitem(items.zero_based(), slice(None, None, 3), [0, 0]),
    lambda items, x: operator.delitem(items.zero_based(), slice(None, None, 3)),
    lambda items, x: [item == x for item in Seq(items).zip(reversed(items))],
]


class Methods(unittest.TestCase):
    def test_the_result_is_lists(self):
        def result(kind, use, attack, answer):
            items, hostile, fuse = armed(kind, attack, Hostile, answer)
            answer = outcome(use, items, hostile)
            fuse[0] = 0
            return answer, repr(list(items))

        for number, use in enumerate(AS_LIST):
            for how in itertools.product(ATTACKS, (False, True)):
                with self.subTest(number, attack=ATTACKS.index(how[0]), answer=how[1]):
                    self.assertEqual(result(ZeroBasedList, use, *how), result(list, use, *how))

    def test_an_element_that_eq_replaces_is_not_ordered(self):
        def result(kind, other):
            items = kind()
            items += [Hostile(lambda: items.__init__([0]))]
            return items < other([1])

        for kind, other in itertools.product((list, List, ZeroBasedList), (list, ZeroBasedList)):
            if kind is not list or other is list:
                self.assertIs(result(kind, other), True)

    def test_the_list_stays_whole(self):
        for use, attack, element in itertools.product(ANY_WAY, ATTACKS, (Hostile, Dying)):
            items, hostile, fuse = armed(List, attack, element, True)
            self.assertIsNot(outcome(use, items, hostile), SystemError)
            fuse[0] = 0
            items.put(0)
            self.assertEqual(len(items), len(items.to_list()))

    def test_any_change_during_a_sort_is_refused(self):
        for change in (*ATTACKS[:-1], lambda items: operator.setitem(items, -1, 0)):
            items = ZeroBasedList(range(600))
            with self.assertRaisesRegex(ValueError, "modified during sort"):
                items.sort(key=lambda item: (item or change(items), item)[1])  # noqa: B023

    def test_a_list_is_made_constant_only_between_calls(self):
        items = List([3, 1, 2])
        state, iterator = List("ab").const().__getstate__(), iter(items)
        next(iterator)
        self.assertRaises(BusyError, items.sort, key=lambda item: items.__setstate__(state))
        items.__setstate__(state)
        self.assertEqual((items, list(iterator), items.is_frozen), (["a", "b"], ["b"], True))

    def test_deep_nesting_is_a_recursion_error_except_in_comparing_a_list(self):
        done = run_script("""
            from minilist import List, ZeroBasedList
            for kind in (List, ZeroBasedList):
                a, b = kind(), kind()
                for _ in range(100_000):
                    a, b = kind([a]), kind([b])
                for use in (lambda: a == b, lambda: a < b, lambda: repr(a), lambda: a in b):
                    try:
                        print(use(), end=" ")
                    except RecursionError:
                        print(end=".")
        """)
        self.assertEqual((done.stderr, done.stdout), ("", "True False .False ...."))

    def test_the_end_of_the_stack_is_a_recursion_error(self):
        done = run_script("""
            import sys, threading
            from minilist import List, Seq

            def descend():
                lazy, a, b = Seq([1]), List(), List()
                for _ in range(50_000):
                    lazy, a, b = Seq(iter(lazy)), List([(a,)]), List([(b,)])
                for use in (lambda: next(iter(lazy)), lambda: a == b):
                    try:
                        use()
                    except RecursionError:
                        print(end=".")

            sys.setrecursionlimit(1_000_000)
            threading.stack_size(1 << 20)
            threading.Thread(target=descend).start()
        """)
        self.assertEqual((done.stderr, done.stdout), ("", ".."))

    def test_a_method_that_calls_its_caller_for_ever_is_a_recursion_error(self):
        done = run_script("""
            import sys, threading
            from minilist import List, ZeroBasedList as Z

            class Endless:
                __iter__ = __lt__ = __call__ = lambda self, *_: use(self)

            def descend():
                try:
                    use(Endless())
                except RecursionError:
                    print(end=".")

            sys.setrecursionlimit(1_000_000)
            threading.stack_size(512 << 10)
            for use in (
                lambda it: Z().extend(it),
                lambda it: Z(it),
                lambda it: List().grow(it),
                lambda it: Z([1]).set_weights(it),
                lambda it: Z([1]).sort(key=it),
                lambda it: Z([it, it]).sort(),
            ):
                (thread := threading.Thread(target=descend)).start()
                thread.join()
        """)
        self.assertEqual((done.stderr, done.stdout), ("", "." * 6))

    def test_long_chains_are_freed_without_recursion(self):
        done = run_script("""
            from minilist import List, Seq
            for link in (
                lambda last: Seq(iter(last)),
                lambda last: Seq.iterate(abs, last),
                lambda last: List([iter(last)]),
            ):
                chain = Seq()
                for _ in range(100_000):
                    chain = link(chain)
                del chain
        """)
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_a_long_chain_of_seq_iterators_is_freed_without_recursion(self):
        done = run_script("""
            from minilist import Seq
            last = [None]
            lazy = Seq.iterate(lambda _: last.pop(), 0)
            for _ in range(200_000):
                iterator = iter(lazy)
                next(iterator), next(iterator)
                last.append(iterator)
            del iterator, last[0]
        """)
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_a_replaced_new_makes_no_empty_instance(self):
        done = run_script("""
            from minilist import *
            def refuses(call, *arguments):
                try:
                    call(*arguments)
                except TypeError:
                    return True
            for kind in (List, ZeroBasedList, SortedList, SortedKeyList, Seq, Rng, Node, Slice):
                subclass = type("Subclass", (kind,), {})
                kind.__new__ = lambda kind: object.__new__(kind)
                assert refuses(kind) and refuses(subclass), kind
                assert refuses(setattr, kind, "__bases__", (object,)), kind
                assert refuses(setattr, kind.__mro__[-2], "__new__", kind.__new__), kind
        """)
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_an_instance_without_init_is_safe(self):
        self.assertEqual([list(kind.__new__(kind)) for kind in (List, Seq)], [[], []])
        self.assertRaises(ValueError, Rng.__new__(Rng).below, 2)
        for kind in (Node, Slice, type(iter(List()))):
            self.assertRaises(TypeError, kind)
            self.assertRaises(TypeError, object.__new__, kind)
