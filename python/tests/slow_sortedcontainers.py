"""Seeded random calls, with the answers and the exception types of sortedcontainers."""

import copy
import itertools
import operator
import pickle
import random
import unittest
from collections.abc import Iterator, MappingView
from fractions import Fraction

import sortedcontainers

import minilist
from support import outcome, run_script

MAKERS = {
    "ints": int,
    "strings": lambda number: f"é{number}",
    "tuples": lambda number: (number // 7, str(number % 3)),
    "numbers": lambda number: (int, float, Fraction, lambda it: it + 2**70)[number % 4](
        number // 3
    ),
}
# A hash table takes 1 and 1.0 for one value, which these keys do not.
UNEQUAL = MAKERS | {"numbers": lambda number: (int, float, Fraction)[number % 3](number)}
RELATIONS = (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)
SET_OPERATORS = (operator.or_, operator.and_, operator.xor, operator.sub)
OTHER_PACKAGES = """
    import copy, os, pickle, random, sys
    provider = sys.modules["sortedcontainers"] = __import__(os.environ["PROVIDER"])
    import intervaltree, portion

    rng, tree, table = random.Random(1), intervaltree.IntervalTree(), portion.IntervalDict()
    assert type(tree.boundary_table) is type(table._storage) is provider.SortedDict
    for step in range(300):
        low = rng.randrange(200)
        high = low + rng.randint(1, 20)
        span = rng.choice([portion.closed, portion.open, portion.closedopen])(low, high)
        if step % 4:
            tree.addi(low, high, step)
            table[span] = step % 7
        else:
            rng.choice([tree.chop, tree.remove_overlap, tree.remove_envelop])(low, high)
            del table[span]
        if step % 50 == 49:
            tree.merge_overlaps(min)
            tree, table = pickle.loads(pickle.dumps((tree.copy(), copy.deepcopy(table.copy()))))
            table.popitem()
        tree.verify()
        print(sorted(tree[low - 9 : high]), tree.begin(), tree.end(), tree.boundary_table)
        print(table, table[span], table.domain(), list(table.items())[-1:], table.find(3))
"""
call = operator.methodcaller


def coarse(value):
    return len(repr(value)), repr(value)[-2:]


def plain(answer):
    if isinstance(answer, MappingView):
        return repr((type(answer).__name__, list(answer)))
    return repr(list(answer) if isinstance(answer, Iterator) else answer)


def distinct(value):
    """A key that ties no two values, since a set puts those that tie in any order."""
    return coarse(value), value


class Chooser:
    """Random arguments for a container of some length."""

    def __init__(self, rng, make, length):
        self.rng, self.make, self.length = rng, make, length

    def value(self):
        return self.make(self.rng.randrange(200))

    def some(self):
        return [self.value() for _ in range(self.rng.choice([0, 2, 60, 400]))]

    def index(self):
        return self.rng.randint(-self.length - 2, self.length + 2)

    def maybe(self, choose):
        return choose() if self.rng.random() < 0.8 else None

    def flag(self):
        return self.rng.random() < 0.5

    def part(self):
        step = self.rng.choice([None, 1, -1, 3, -40, 0])
        return slice(self.maybe(self.index), self.maybe(self.index), step)


def shared_calls(pick, key):
    value, index, maybe, flag = pick.value, pick.index, pick.maybe, pick.flag
    names = "__contains__ bisect bisect_left bisect_right".split()
    calls = [call(name, value()) for name in names] + [
        call("index", value(), maybe(index), maybe(index)),
        call("irange", maybe(value), maybe(value), (flag(), flag()), flag()),
        call("islice", maybe(index), stop=maybe(index), reverse=flag()),
        pick.rng.choice([reversed, len, iter, hash, copy.copy, copy.deepcopy, call("copy")]),
        lambda items: pickle.loads(pickle.dumps(items)),
    ]
    # Without a key, each of these is an AttributeError.
    keys = [(key or coarse)(value()) for _ in range(3)]
    calls += [call(f"bisect_key{side}", keys[2]) for side in ("", "_left", "_right")]
    ends = [maybe(lambda end=end: end) for end in keys[:2]]
    return calls + [call("irange_key", *ends, inclusive=(flag(), flag()), reverse=flag())]


def list_calls(pick):
    rng, value, index, some = pick.rng, pick.value, pick.index, pick.some()
    relation, cut, times = rng.choice(RELATIONS), index(), rng.randint(-1, 2)
    return [call(name, value()) for name in "add add add discard remove count append".split()] + [
        call("update", some),
        call("pop"),
        call("pop", index()),
        call("__getitem__", rng.choice([index(), pick.part()])),
        call("__delitem__", rng.choice([index(), index(), pick.part()])),
        call("__setitem__", 0, value()),
        call("insert", 0, value()),
        call("extend", some),
        call("reverse"),
        lambda items: (relation(items, (*items[:cut], *some[:1])), relation(items, items.copy())),
        lambda items: relation(items, 5),
        lambda items: (plain(items + some), plain(some + items), plain(items * times)),
        lambda items: operator.iadd(items, some),
        lambda items: operator.imul(items, times if pick.length < 500 else 0),
    ]


def set_calls(pick):
    rng, index, some, more = pick.rng, pick.index, pick.some(), pick.some()
    other = rng.choice([list, set, frozenset, lambda it: dict.fromkeys(it).keys(), len])(some)
    binary = rng.choice([*SET_OPERATORS, *RELATIONS])
    in_place = rng.choice([operator.ior, operator.iand, operator.ixor, operator.isub])
    several = "update update union difference intersection difference_update intersection_update"
    single = "symmetric_difference symmetric_difference_update isdisjoint issubset issuperset"
    return [call(name, pick.value()) for name in "add add add discard remove count".split()] + [
        call(rng.choice(["add", "discard", "remove", "count"]), []),
        call(rng.choice(several.split()), *[some, more][: rng.randrange(3)]),
        call("update", some),
        call(rng.choice(single.split()), other),
        call("pop", *[index()][: rng.randrange(2)]),
        call("__getitem__", rng.choice([index(), pick.part()])),
        call("__delitem__", rng.choice([index(), index(), pick.part()])),
        lambda items: binary(items, other),
        lambda items: binary(other, items),
        lambda items: binary(items, type(items)(more)),
        lambda items: in_place(items, other if pick.length % 9 else items),
        lambda items: items.clear() if pick.length % 5 == 0 else items.key,
    ]


def dict_calls(pick):
    rng, value, index, some = pick.rng, pick.value, pick.index, pick.some()
    pairs, sought = [(key, rng.randrange(9)) for key in some], value()
    other = rng.choice([list, dict, dict, len])(pairs)
    view = call(rng.choice(["keys", "items", "values"]))
    entry = rng.choice([sought, (sought, 1), 1])
    on_view = rng.choice(
        [
            call("__getitem__", rng.choice([index(), pick.part()])),
            call("__delitem__", rng.choice([index(), index(), pick.part()])),
            call(rng.choice(["__contains__", "index", "count"]), entry),
            rng.choice([reversed, len, iter, repr]),
        ]
    )
    binary, relation = rng.choice([*SET_OPERATORS, *RELATIONS]), rng.choice(RELATIONS)
    names = "__getitem__ __delitem__ get pop setdefault".split()
    return [call(name, value()) for name in names] + [
        *(call(name, value(), 1) for name in "__setitem__ __setitem__ pop setdefault".split()),
        call(rng.choice(["__setitem__", "pop", "setdefault"]), [], 1),
        call("update", other),
        call(rng.choice(["popitem", "peekitem"]), *[index()][: rng.randrange(2)]),
        call("fromkeys", some, 0),
        view,
        *[lambda table: on_view(view(table))] * 4,
        lambda table: binary(table.keys(), set(some)),
        lambda table: binary(set(pairs), table.items()),
        lambda table: (plain(table | other), plain(other | table)),
        lambda table: operator.ior(table, other),
        lambda table: (relation(table, other), relation(table, dict(table))),
        lambda table: (dict(table), {**table}, type(table)(table), type(table)(table.key, other)),
        lambda table: table.clear() if pick.length % 5 == 0 else table.key,
    ]


class LikeSortedcontainers(unittest.TestCase):
    def test_the_whole_public_interface(self):
        def names(module):
            kinds = {name: getattr(module, name) for name in sortedcontainers.__all__}
            kinds |= {"dict": module.SortedDict(abs), "set": module.SortedSet(key=abs)}
            return {(name, it) for name, kind in kinds.items() for it in dir(kind) if it[0] != "_"}

        self.assertEqual(names(sortedcontainers) - names(minilist), set())

    def check(self, make_empty, own_calls, makers, keys, steps):
        for (name, make), key in itertools.product(makers.items(), keys):
            rng = random.Random(name)
            both = make_empty(minilist, key), make_empty(sortedcontainers, key)
            for step in range(steps):
                pick = Chooser(rng, make, len(both[1]))
                chosen = rng.choice(shared_calls(pick, key) if step % 3 == 0 else own_calls(pick))
                ours, theirs = (plain(outcome(chosen, items)) for items in both)
                self.assertEqual(ours, theirs, (name, key, step, chosen))
                self.assertEqual(list(both[0]), list(both[1]), (name, key, step, chosen))
                self.assertEqual(len(both[0]), len(both[1]))

    def test_random_calls_of_a_list(self):
        self.check(lambda it, key: it.SortedList(key=key), list_calls, MAKERS, (None, coarse), 1500)

    def test_random_calls_of_a_dict(self):
        self.check(lambda it, key: it.SortedDict(key), dict_calls, UNEQUAL, (None, coarse), 700)

    def test_random_calls_of_a_set(self):
        self.check(lambda it, key: it.SortedSet(key=key), set_calls, UNEQUAL, (None, distinct), 700)

    def test_update_calls_a_subclass_s_add_as_often(self):
        def added(module, name, length, count):
            class Logged(getattr(module, name)):
                def add(self, value):
                    log.append(value)
                    super().add(value)

            log, items = [], Logged(range(length))
            items.update(range(count, 0, -1))
            items += [7] * count
            return log, list(items)

        for case in itertools.product(("SortedList", "SortedKeyList"), (0, 4, 5, 40), (1, 9, 10)):
            self.assertEqual(added(minilist, *case), added(sortedcontainers, *case), case)

    def test_other_packages_run_with_only_the_import_changed(self):
        providers = ("minilist", "sortedcontainers")
        ours, theirs = (run_script(OTHER_PACKAGES, PROVIDER=name) for name in providers)
        self.assertEqual((ours.stderr, theirs.stderr), ("", ""))
        self.assertEqual(ours.stdout, theirs.stdout)
        self.assertEqual(ours.stdout.count("\n"), 600)

    def test_values_with_no_order(self):
        for start, value in [([1], "a"), ([None], None), (["a"], b"a"), ([(1, 2)], (1, "a"))]:
            for name in ("add", "discard", "count", "bisect_left", "__contains__", "index"):
                kinds = (minilist.SortedList, sortedcontainers.SortedList)
                ours, theirs = (outcome(getattr(kind(start), name), value) for kind in kinds)
                self.assertEqual(ours, theirs, (start, name))
