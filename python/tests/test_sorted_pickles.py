"""Pickles and copies of the sorted lists, `SortedDict` and `SortedSet`."""

import copy
import itertools
import operator
import pickle
import threading
import unittest
from decimal import Decimal
from pathlib import Path

from minilist import SortedDict, SortedKeyList, SortedList, SortedSet

KINDS = (SortedKeyList, SortedSet, SortedDict)


def make(kind, values, key=None):
    return kind(key, dict.fromkeys(values, 0)) if issubclass(kind, dict) else kind(values, key)


def add(items, value):
    return items.setdefault(value, 0) if isinstance(items, dict) else items.add(value)


def deep_copies(value):
    protocols = range(pickle.HIGHEST_PROTOCOL + 1)
    return [copy.deepcopy(value), *(pickle.loads(pickle.dumps(value, it)) for it in protocols)]


class Task:
    # A key that ran before the task was filled in would get this, and no error.
    rank = 0

    def __init__(self, rank):
        self.rank = rank

    def __lt__(self, other):
        return self.rank < other.rank


class Owner:
    def __init__(self, kind):
        self.sign = -1
        self.items = make(kind, [1, 2, 3], self.rank)

    def rank(self, number):
        return self.sign * number


class ByName(SortedKeyList):
    def __init__(self, items=()):
        super().__init__(items, key=operator.neg)


class ByLambda(SortedKeyList):
    def __init__(self, *arguments, **keywords):
        super().__init__(*arguments, key=lambda number: -number, **keywords)


class ByMethod(SortedKeyList):
    def __init__(self, sign):
        self.sign = sign
        super().__init__(key=self.rank)

    def rank(self, number):
        return self.sign * number


class ByAttribute(SortedSet):
    def __init__(self, sign=1):
        self.sign = sign
        super().__init__(key=lambda number: self.sign * number)


class Bids(SortedDict):
    def __init__(self):
        super().__init__(lambda price: -price)


class ByArgument(SortedKeyList):
    def __init__(self, sign=1):
        super().__init__(key=lambda number: sign * number)


class Guarded:
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.lock, self.first_length = threading.Lock(), len(self)

    def __getstate__(self):
        return self.label

    def __setstate__(self, state):
        self.label = state, list(self)


class GuardedList(Guarded, SortedKeyList):
    pass


class GuardedSet(Guarded, SortedSet):
    pass


class GuardedDict(Guarded, SortedDict):
    pass


class Reducing(SortedList):
    def __reduce__(self):
        kind, (items,), _ = super().__reduce__()
        return kind, (items[:1],)


class Cycles(unittest.TestCase):
    def test_elements_that_refer_to_their_container(self):
        keys = (None, operator.attrgetter("rank"))
        for kind, key in itertools.product((SortedList, *KINDS), keys):
            tasks = [Task(rank) for rank in (2, 3, 1)]
            items = make(kind, tasks, key)
            for task in tasks:
                task.queue = items
            for twin in deep_copies(items) + [task.queue for task in deep_copies(tasks[1])]:
                self.assertEqual([it.rank for it in twin if it.queue is twin], [1, 2, 3])
                self.assertEqual(twin.bisect_left(Task(3)), 2)

    def test_a_key_that_is_a_method_of_the_owner(self):
        for owner in map(Owner, KINDS):
            twins = deep_copies(owner) + [it.key.__self__ for it in deep_copies(owner.items)]
            for twin in twins:
                add(twin.items, 4)
                self.assertEqual((list(twin.items), twin.items.key), ([4, 3, 2, 1], twin.rank))

    def test_a_dict_that_holds_itself(self):
        table = SortedDict()
        table[1] = table
        for twin in deep_copies(table):
            self.assertEqual((twin[1] is twin, repr(twin)), (True, "SortedDict({1: ...})"))

    def test_every_first_use_finds_a_loaded_list_in_order(self):
        items = SortedList(([number] for number in range(4)), key=min)
        for row in items:
            row[0] = -row[0]
        fresh, stored = SortedList(items, key=min), pickle.dumps(items)
        calls = "__iter__ __reversed__ islice irange copy snapshot __repr__".split()
        uses = [lambda it, name=name: list(getattr(it, name)()) for name in calls]
        uses += [lambda it: it[0], lambda it: it[:2], lambda it: it.pop(), lambda it: it.index([0])]
        uses += [lambda it: it == fresh, lambda it: fresh == it, lambda it: it.floor([-1])]
        uses += [lambda it: it.__delitem__(0) or it, lambda it: it.clear() or it.add([1]) or it]
        for use in uses:
            self.assertEqual(use(pickle.loads(stored)), use(fresh.copy()))

    def test_a_key_that_raises_at_the_first_use_loses_nothing(self):
        owner = copy.deepcopy(Owner(SortedKeyList))
        owner.sign = None
        self.assertRaises(TypeError, list, owner.items)
        owner.sign = 1
        self.assertEqual(owner.items, [1, 2, 3])


class Subclasses(unittest.TestCase):
    def test_one_that_fixes_the_key(self):
        for items in (ByName(), ByLambda(), ByMethod(-1), ByAttribute(-1), Bids()):
            for number in (1, 3):
                add(items, number)
            twins = [items.copy(), copy.copy(items), *deep_copies(items)]
            if isinstance(items, SortedList):
                twins += [items + [], items * 1]
            else:
                twins.append(items | items)
            for twin in twins:
                add(twin, 2)
                self.assertEqual((type(twin), list(twin)), (type(items), [3, 2, 1]))
            self.assertEqual(list(items), [3, 1])

    def test_a_key_that_the_constructor_would_not_make_again_is_not_replaced(self):
        items = ByArgument(-1)
        items.update([1, 2])
        self.assertEqual((items.copy(), copy.deepcopy(items)), ([2, 1], [2, 1]))
        self.assertRaises((AttributeError, pickle.PicklingError), pickle.dumps, items)

    def test_the_constructor_makes_what_an_own_state_leaves_out(self):
        for kind in (GuardedList, GuardedSet, GuardedDict):
            items = make(kind, [1, 2], operator.neg)
            items.label = "mine"
            for twin in deep_copies(items):
                self.assertEqual((twin.label, twin.first_length), (("mine", [2, 1]), 2))
                self.assertIsNot(twin.lock, items.lock)

    def test_an_own_reduce_is_followed(self):
        self.assertEqual(deep_copies(Reducing([1, 2]))[:2], [[1], [1]])

    def test_attributes_are_kept_and_an_annotation_is_not(self):
        class Local:
            pass

        for items in (SortedList[Local](), SortedSet[Local](), SortedDict[Local, int]()):
            items.name = items._load = items._contents = items._elements = "mine"
            for twin in deep_copies(items):
                self.assertEqual({twin.name, twin._load, twin._contents, twin._elements}, {"mine"})


class Stored(unittest.TestCase):
    def test_a_file_of_each_kind(self):
        def load(name):
            path = Path(__file__).with_name("pickles") / f"sorted-format1-{name}.pickle"
            return pickle.loads(path.read_bytes())

        items, keyed = load("lists")
        self.assertEqual((repr(items), items.name), ("SortedList([1, 2])", "mine"))
        self.assertEqual((keyed, keyed.key), ([Decimal(2), Decimal(1)], operator.neg))
        self.assertEqual([keyed.weight(0), keyed.weight(1)], [20, 0])
        self.assertEqual(repr(load("dict")), f"SortedDict({abs}, {{1: 'a', -2: ...}})")
        self.assertEqual(repr(load("set")), f"SortedSet([1, -2], key={abs})")

    def test_a_later_format_or_a_broken_state_is_refused(self):
        _, _, state, _, _, fill = SortedList().__reduce_ex__(4)
        for wrong, why in [
            (state | {"format": 2}, "format 2.*upgrade"),
            ({"format": 1, "contents": state["contents"]}, "lacks"),
            ([], "not a dict"),
        ]:
            items = SortedList([1])
            self.assertRaisesRegex(pickle.UnpicklingError, why, fill, items, wrong)
            self.assertEqual(items, [1])
