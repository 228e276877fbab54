"""What `SortedList` has beyond sortedcontainers, and how it bears hostile code."""

import bisect
import copy
import gc
import itertools
import pickle
import threading
import unittest
import weakref
from collections.abc import MutableSequence
from decimal import Decimal

from minilist import BusyError, FrozenError, SortedKeyList, SortedList, SortedListWithKey
from support import Thing


class Labelled(SortedKeyList):
    pass


class Locked(SortedList):
    def __getstate__(self):
        return {"label": self.label}


class Meddler:
    """Calls `action` whenever it is compared."""

    action = None

    def __init__(self, number):
        self.number = number

    def __lt__(self, other):
        Meddler.action()
        return self.number < other.number

    def __eq__(self, other):
        Meddler.action()
        return self.number == other.number


class Sorted(unittest.TestCase):
    def test_classes(self):
        self.assertIs(type(SortedList(key=abs)), SortedKeyList)
        self.assertIsInstance(SortedKeyList(), SortedList)
        self.assertIsInstance(SortedKeyList(), MutableSequence)
        self.assertEqual((SortedList().key, SortedKeyList().key(5)), (None, 5))
        self.assertRaises(TypeError, type("Plain", (SortedList,), {}), key=abs)
        self.assertRaises(TypeError, hash, SortedList())

    def test_a_class_with_both_bases_has_keys(self):
        kind = type("ByKey", (type("Mixin", (SortedList,), {}), SortedKeyList), {})
        items = kind([1, 2, 3], key=lambda number: -number)
        items.add(5)
        self.assertEqual((items, 2 in items), ([5, 3, 2, 1], True))

    def test_a_list_that_changes_its_class_gains_no_keys(self):
        items = SortedList([1, 2])
        items.__class__ = SortedKeyList
        self.assertRaises(TypeError, items.__init__, [1, 2], abs)

    def test_a_subclass_may_use_the_names_of_private_methods(self):
        names = [name for name in vars(SortedList) if name[0] == "_" != name[1]]
        names = {*names} - {"_sorted_elements", "_PARTS"}
        items = type("Odd", (SortedKeyList,), dict.fromkeys(names, "mine"))([-2, 1], key=abs)
        items.update([3])
        items.revert(items.snapshot())
        self.assertEqual((items.copy(), items + [0], items.key), ([1, -2, 3], [0, 1, -2, 3], abs))

    def test_a_comparison_can_be_pickled(self):
        less, is_less = pickle.loads(pickle.dumps((SortedList.__lt__, SortedList([1]).__lt__)))
        self.assertEqual((less(SortedList([2]), [1]), is_less([2])), (False, True))

    def test_a_product_keeps_the_key_on_either_side(self):
        items = SortedList([-2, 1], key=abs)
        self.assertEqual((2 * items, items * 2), ([1, 1, -2, -2],) * 2)

    def test_neighbours(self):
        for items in (SortedList([10, 20, 30]), SortedList([10, 20, 30], key=abs)):
            calls = (items.floor, items.ceiling, items.lower, items.higher)
            self.assertEqual([call(20) for call in calls], [20, 20, 10, 30])
            self.assertEqual([call(25) for call in calls], [20, 30, 20, 30])
            self.assertEqual([call(10, "none") for call in calls], [10, 10, "none", 20])
            self.assertEqual([call(35) for call in calls], [30, None, 30, None])

    def test_a_snapshot_is_searched_as_its_list_was(self):
        for key in (None, lambda number: (number,)):
            items = SortedList(range(3000), key=key)
            version = items.snapshot()
            del items[:1500]
            self.assertEqual((version.index(2000), items.index(2000)), (2000, 500))
            self.assertRaises(FrozenError, version.add, 1)
            self.assertRaises(FrozenError, version.clear)
            self.assertEqual((version, version.key), (range(3000), key))

    def test_each_key_is_computed_once(self):
        seen = []
        items = SortedList(range(100), key=lambda number: seen.append(number) or -number)
        items.update(range(100, 200))
        items.add(200)
        items *= 2
        self.assertEqual(len(items.copy() + [201]), 403)
        self.assertEqual(seen, list(range(202)))

    def test_a_subclass_keeps_its_attributes(self):
        items = Labelled([-2, 1], key=abs)
        items.label = "mine"
        for twin in (copy.deepcopy(items), pickle.loads(pickle.dumps(items))):
            self.assertEqual((type(twin), twin, twin.label), (Labelled, [1, -2], "mine"))

    def test_a_subclass_may_leave_attributes_out_of_its_state(self):
        items = Locked([2, 1])
        items.label, items.lock = "mine", threading.Lock()
        for twin in (copy.deepcopy(items), pickle.loads(pickle.dumps(items))):
            self.assertEqual((twin, vars(twin)), ([1, 2], {"label": "mine"}))

    def test_a_subclass_is_called_with_the_elements_of_a_copy(self):
        class Counted(SortedList):
            def __init__(self, items):
                super().__init__(items)
                self.first_length = len(self)

        items = Counted([2, 1])
        made = (items.copy(), items + [3], items * 2)
        self.assertEqual([each.first_length for each in made], [2, 3, 4])

    def test_an_update_or_a_new_start_that_fails_changes_nothing(self):
        pairs = [(number, 0) for number in range(100)]
        items = SortedList(pairs)
        self.assertRaises(TypeError, items.update, [(1, 1), (2, "no order")])
        self.assertRaises(TypeError, items.__init__, [1, "no order"])
        self.assertEqual(items, pairs)
        keyed = SortedKeyList([-2, 1], key=abs)
        self.assertRaises(TypeError, keyed.__init__, [1], key=len)
        self.assertEqual((keyed, keyed.key), ([1, -2], abs))

    def test_an_empty_list_computes_no_key_to_count(self):
        self.assertEqual(SortedKeyList(key=len).count(5), 0)

    def test_a_comparison_that_raises_or_writes_loses_nothing(self):
        for key, fails_at in itertools.product((None, lambda it: it), range(7)):
            Meddler.action = lambda: None
            elements = [Meddler(number) for number in range(0, 600, 2)]
            items = SortedList(elements, key=key)
            calls = [items.add, items.remove, lambda it, items=items: items.update([it] * 100)]
            for call, (mischief, error) in itertools.product(
                calls, [(items.pop, BusyError), (items.clear, BusyError), ({}.popitem, KeyError)]
            ):
                steps = itertools.count()
                Meddler.action = lambda s=steps, m=mischief, at=fails_at: next(s) == at and m()
                self.assertRaises(error, call, Meddler(300))
                self.assertEqual(list(map(id, items)), list(map(id, elements)))

    def test_a_key_or_a_finalizer_may_change_the_list(self):
        def key(number):
            if number == 5:
                items.add(6)
            return number

        items = SortedList(key=key)
        items.update([7, 5])
        self.assertEqual(items, [5, 6, 7])
        for take in (SortedList.clear, SortedList.pop, lambda it: it.__delitem__(slice(0, 1, 2))):
            things = SortedList([Thing()], key=id)
            weakref.finalize(things[0], things.add, "late")
            take(things)
            self.assertEqual(things, ["late"])

    def test_no_key_outlasts_its_function(self):
        class Signed(SortedKeyList):
            def __init__(self, items=None, key=None, sign=1):
                super().__init__(items, key=lambda number: sign * number)

        self.assertEqual(Signed([1, 2, 3], sign=-1).copy(), [1, 2, 3])
        items = SortedKeyList([Thing()], key=hash)
        weakref.finalize(items[0], items.update, [1, 2])
        items.__init__([5], key=lambda number: -number)
        self.assertEqual(items, [5, 2, 1])

    def test_a_cycle_through_the_key_is_collected(self):
        owner = Thing()
        owner.items = SortedList([owner], key=owner.__eq__)
        watch = weakref.ref(owner)
        del owner
        gc.collect()
        self.assertIsNone(watch())

    def test_a_key_is_kept_until_the_list_is_made_again(self):
        first, second = [1], [2]
        items = SortedList([first, second], key=min)
        first[0] = 3
        items.update([[5]])
        self.assertEqual((items, items.copy(), items + []), ([[3], [2], [5]],) * 3)
        for fresh in (SortedList(items, key=items.key), copy.deepcopy(items)):
            self.assertEqual(fresh, [[2], [3], [5]])

    def test_any_list_takes_attributes_and_releases_them(self):
        self.assertIs(SortedListWithKey, SortedKeyList)
        for kind, is_cycle in itertools.product((SortedList, SortedKeyList, Labelled), (0, 1)):
            items = kind()
            items.name = Thing()
            items.name.owner = items if is_cycle else None
            self.assertEqual(vars(items), {"name": items.name})
            watch = weakref.ref(items.name)
            del items
            if is_cycle:
                gc.collect()
            self.assertIsNone(watch())

    def test_a_few_values_go_through_a_subclass_s_add(self):
        class Doubling(SortedList):
            def add(self, value):
                super().add(2 * value)

        items = Doubling([0] * 5)
        items.update(iter([1]))
        items += [2]
        self.assertEqual(items[5:], [2, 4])

    def test_values_that_come_in_order_cost_one_comparison_each(self):
        steps = itertools.count()
        Meddler.action = steps.__next__
        for key in (None, lambda it: it):
            before = next(steps)
            items = SortedList(map(Meddler, range(1000)), key=key)
            for number in range(1000, 2000):
                items.add(Meddler(number))
            self.assertLess(next(steps) - before, 2020)
            for number in (2000, 2000, 5, 2001, 2002, 1999):
                items.add(latest := Meddler(number))
                self.assertIs(items.floor(latest), latest)

    def test_a_built_in_class_is_asked_as_python_would_ask(self):
        class Backward(Decimal):
            def __gt__(self, other):
                return Decimal.__lt__(self, other)

        # Python asks a subclass first, even if it is on the right.
        self.assertEqual(SortedList([Backward(2)]).bisect_right(Decimal(1)), 1)
        self.assertEqual(SortedList([Decimal(3), 1, 2.5]).bisect_left(Decimal(2)), 1)
        self.assertRaises(TypeError, SortedList, [1j, 2j])
        self.assertRaises(TypeError, SortedList([1j]).add, 2j)
        self.assertRaises(ArithmeticError, SortedList([Decimal(1)]).bisect, Decimal("NaN"))

    def test_an_answer_that_is_not_a_bool_is_asked_for_once(self):
        answers = [[], "yes"]
        Vague = type("Vague", (), {"__lt__": lambda *_: answers.pop()})
        items = SortedList([(Vague(),)])
        self.assertEqual([items.bisect_left((Vague(),)) for _ in range(2)], [1, 0])

    def test_tuples_are_searched_as_bisect_searches_them(self):
        leads = (-(2**70), -1, 0, 0.5, True, 1, 2**63 - 1, 2**63)
        rows = sorted([(), *zip(leads), *itertools.product(leads, "ab")])
        items = SortedList(rows)
        for row in rows:
            expected = bisect.bisect_left(rows, row), bisect.bisect_right(rows, row)
            self.assertEqual((items.bisect_left(row), items.bisect_right(row)), expected)

    def test_a_comparison_that_searches_for_ever_is_stopped(self):
        items = SortedList([Meddler(1)])
        Meddler.action = lambda: items.bisect(Meddler(2))
        self.assertRaises(RecursionError, Meddler.action)

    def test_threads_take_turns(self):
        Meddler.action = lambda: None
        items = SortedList(key=Meddler)

        def work(first):
            for number in range(first, 6000, 3):
                items.add(number)
                if number % 2:
                    items.remove(number)

        threads = [threading.Thread(target=work, args=(first,)) for first in range(3)]
        for step in (threading.Thread.start, threading.Thread.join):
            for thread in threads:
                step(thread)
        self.assertEqual(items, range(0, 6000, 2))
