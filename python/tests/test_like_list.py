"""Subclasses, iterators and early answers, as `list` has them."""

import copy
import inspect
import math
import operator
import pickle
import pydoc
import typing
import unittest
from array import array

import minilist
from minilist import List, Rng, Seq, ZeroBasedList
from support import run_script


class Counting:
    comparisons = 0

    def __eq__(self, other):
        Counting.comparisons += 1
        return self is other

    def __lt__(self, other):
        return True


class Subclasses(unittest.TestCase):
    def test_no_attribute_is_the_packages(self):
        for base, argument in ((List, "ab"), (ZeroBasedList, "ab"), (Seq, "ab"), (Rng, 1)):
            instance = type("Mine", (base,), {})(argument)
            instance._handle = instance._value = instance._origin = 3
            duplicate = copy.copy(instance)
            self.assertEqual(duplicate._handle, 3)
            self.assertTrue(duplicate.below(1) == 0 if base is Rng else duplicate[-1] == "b")

    def test_new_may_take_a_keyword(self):
        for base in (List, ZeroBasedList, Seq):

            class Named(base):
                def __new__(cls, items, name=None):
                    self = super().__new__(cls, items)
                    self.name = name
                    return self

            named = Named([1], name="n")
            self.assertEqual((list(named), named.name), ([1], "n"))
            self.assertRaises(TypeError, base, items=[1])

    def test_a_subclass_may_choose_its_items(self):
        class Doubled(ZeroBasedList):
            def __iter__(self):
                return (2 * item for item in super().__iter__())

        self.assertEqual(List(Doubled([1, 2])), [2, 4])

    def test_only_a_list_that_counts_from_0_matches_a_sequence_pattern(self):
        def sole(items):
            match items:
                case [item]:
                    return item
            return None

        kinds = (ZeroBasedList, type("Mine", (ZeroBasedList,), {}), List)
        self.assertEqual([sole(kind([7])) for kind in kinds], [7, 7, None])

    def test_iter_is_passed_over_where_list_passes_it_over(self):
        def odd(base):
            return type("Odd", (base,), {"__iter__": lambda _: iter("x")})([1, 2])

        for kind in (list, ZeroBasedList):
            self.assertEqual([kind([0]) + odd(base) for base in (list, kind)], [[0, 1, 2]] * 2)
            items = odd(kind)
            items[2:] = items
            items[::-1] = items
            self.assertEqual(items[:], [2, 1, 2, 1])

    def test_a_metaclass_is_not_asked_for_the_name(self):
        class Meta(type):
            @property
            def __name__(cls):
                raise KeyboardInterrupt

        odd = Meta("Odd", (ZeroBasedList,), {})()
        self.assertEqual(repr(odd), "Odd([])")
        self.assertRaisesRegex(TypeError, "not Odd", operator.getitem, odd, odd)

    def test_generic(self):
        T = typing.TypeVar("T")

        class Stack(List[T], typing.Generic[T]):
            pass

        self.assertEqual(Stack[int]([1]), [1])
        self.assertIs(typing.get_origin(minilist.Node[int]), minilist.Node)


class Iterators(unittest.TestCase):
    def test_length_hint_and_pickle(self):
        for kind in (List, ZeroBasedList):
            for begin, rest in ((iter, [2, 3]), (reversed, [2, 1])):
                iterator = begin(kind([1, 2, 3]))
                self.assertEqual(operator.length_hint(iterator), 3)
                next(iterator)
                self.assertEqual(list(pickle.loads(pickle.dumps(iterator))), rest)
                self.assertEqual((list(iterator), list(copy.copy(iterator))), (rest, []))

    def test_stop_iteration_under_a_seq_is_an_error(self):
        def stop(_):
            raise StopIteration

        numbers = Seq([1, 2])
        for lazy in (numbers.map(stop), numbers.select(stop), Seq.iterate(stop, 1)):
            with self.assertRaises(RuntimeError) as caught:
                list(lazy)
            self.assertIsInstance(caught.exception.__cause__, StopIteration)

    def test_a_range_of_floats_rounds(self):
        self.assertAlmostEqual(Seq.range(0, 1, 0.4)[-1], 1.2)


class Answers(unittest.TestCase):
    def test_comparisons_stop_at_their_answer(self):
        items, others = [[Counting() for _ in range(100)] for _ in range(2)]
        for kind in (List, ZeroBasedList):
            for ask in (operator.eq, operator.lt, lambda ours, _: items[1] in ours):
                for theirs in (others, kind(others)):
                    Counting.comparisons = 0
                    ask(kind(items), theirs)
                    self.assertEqual(Counting.comparisons, 1)

    def test_a_list_orders_past_equal_objects_that_have_no_order(self):
        self.assertLess(List([{}, 1]), List([{}, 2]))

    def test_a_nan_that_comes_in_bulk_is_kept_as_any_other(self):
        numbers = [0.5] * 600 + [math.nan, 1.0, math.nan]
        for source in (array("d", numbers), List(numbers), Seq(numbers), ZeroBasedList(numbers)):
            extended = ZeroBasedList()
            extended.extend(source)
            for items in (ZeroBasedList(source), extended):
                self.assertEqual(items.index(items[600]), 600)
                self.assertIn(items[-1], items)
                self.assertEqual(items, items.copy())
            self.assertEqual(List(source).find(math.nan), 601)
            self.assertEqual(List(source), List(numbers))

    def test_arguments_by_name(self):
        items = ZeroBasedList()
        items.append(value=1)
        items.insert(value=0, index=0)
        self.assertEqual((items.pop(index=1), items, Rng(seed=1).below(bound=1)), (1, [0], 0))
        self.assertRaisesRegex(TypeError, "missing.*'value'", items.insert, 0)
        self.assertRaisesRegex(TypeError, "multiple values", items.insert, 0, index=0)
        self.assertRaisesRegex(TypeError, "unexpected keyword", items.sort, compare=None)
        self.assertRaisesRegex(TypeError, "at most 0", items.sort, None)

    def test_an_iterator_is_asked_for_itself_only_once(self):
        class Restarting:
            asked = 0

            def __iter__(self):
                self.asked, self.rest = self.asked + 1, iter(range(500 if self.asked < 3 else 0))
                return self

            def __next__(self):
                return next(self.rest)

        for kind in (List, ZeroBasedList, minilist.SortedList):
            source = Restarting()
            self.assertEqual(([*kind(source)], source.asked), ([*range(500)], 1))

    def test_help_shows_every_method(self):
        for kind in (List, ZeroBasedList, Seq, Rng, minilist.Node, minilist.Slice):
            text = pydoc.render_doc(kind, renderer=pydoc.plaintext)
            for name in vars(kind):
                if name[0] != "_":
                    member = getattr(kind, name)
                    self.assertIn(member.__doc__.splitlines()[0], text)
                    if callable(member):
                        self.assertIn(f"{name}{inspect.signature(member)}", text)

    def test_a_file_in_a_list_is_flushed_at_exit(self):
        done = run_script("""
            import os, sys, warnings
            warnings.simplefilter("ignore", ResourceWarning)
            import minilist
            # What keeps the package alive to the very end must not keep the file open.
            sys.kept = os.kept = minilist
            files = minilist.ZeroBasedList([open(1, "w", closefd=False)])
            files[0].write("text")
        """)
        self.assertEqual((done.stderr, done.stdout), ("", "text"))
