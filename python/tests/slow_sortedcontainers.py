"""Seeded random calls, with the answers and the exception types of sortedcontainers."""

import copy
import operator
import pickle
import random
import unittest
from collections.abc import Iterator
from fractions import Fraction

import sortedcontainers

import minilist
from support import outcome

MAKERS = {
    "ints": int,
    "strings": lambda number: f"é{number}",
    "tuples": lambda number: (number // 7, str(number % 3)),
    "numbers": lambda number: (int, float, Fraction, lambda it: it + 2**70)[number % 4](
        number // 3
    ),
}
RELATIONS = (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)


def coarse(value):
    return len(repr(value)), repr(value)[-2:]


def plain(answer):
    if isinstance(answer, (sortedcontainers.SortedList, minilist.SortedList)):
        return repr(answer)
    return repr(list(answer) if isinstance(answer, Iterator) else answer)


def random_call(rng, make, length, has_key):
    def value():
        return make(rng.randrange(200))

    def index():
        return rng.randint(-length - 2, length + 2)

    def maybe(choose):
        return choose() if rng.random() < 0.8 else None

    def flag():
        return rng.random() < 0.5

    call = operator.methodcaller
    some = [value() for _ in range(rng.choice([0, 2, 60, 400]))]
    part = slice(maybe(index), maybe(index), rng.choice([None, 1, -1, 3, -40, 0]))
    relation, cut, times = rng.choice(RELATIONS), index(), rng.randint(-1, 2)
    names = "add add add discard remove count __contains__ bisect bisect_left bisect_right append"
    calls = [call(name, value()) for name in names.split()] + [
        call("update", some),
        call("pop"),
        call("pop", index()),
        call("index", value(), maybe(index), maybe(index)),
        call("irange", maybe(value), maybe(value), (flag(), flag()), flag()),
        call("islice", maybe(index), stop=maybe(index), reverse=flag()),
        call("__getitem__", rng.choice([index(), part])),
        call("__delitem__", rng.choice([index(), index(), part])),
        call("__setitem__", 0, value()),
        call("insert", 0, value()),
        call("extend", some),
        call("reverse"),
        rng.choice([reversed, len, copy.copy, copy.deepcopy, call("copy")]),
        lambda items: pickle.loads(pickle.dumps(items)),
        lambda items: (relation(items, (*items[:cut], *some[:1])), relation(items, items.copy())),
        lambda items: relation(items, 5),
        lambda items: (plain(items + some), plain(some + items), plain(items * times)),
        lambda items: operator.iadd(items, some),
        lambda items: operator.imul(items, times if length < 500 else 0),
    ]
    if has_key:
        keys = [maybe(lambda: coarse(value())) for _ in range(2)]
        calls += [call(f"bisect_key{side}", coarse(value())) for side in ("", "_left", "_right")]
        calls.append(call("irange_key", *keys, inclusive=(flag(), flag()), reverse=flag()))
    return rng.choice(calls)


class LikeSortedcontainers(unittest.TestCase):
    def test_the_whole_public_interface(self):
        for name in ("SortedList", "SortedKeyList"):
            public = {it for it in dir(getattr(sortedcontainers, name)) if it.islower()}
            missing = {it for it in public - set(dir(getattr(minilist, name))) if it[0] != "_"}
            self.assertEqual(missing, set())

    def test_random_calls(self):
        for name, make in MAKERS.items():
            for key in (None, coarse):
                rng = random.Random(name)
                both = minilist.SortedList(key=key), sortedcontainers.SortedList(key=key)
                for step in range(3000):
                    call = random_call(rng, make, len(both[1]), key is not None)
                    ours, theirs = (plain(outcome(call, items)) for items in both)
                    self.assertEqual(ours, theirs, (name, key, step, call))
                    self.assertEqual(list(both[0]), list(both[1]), (name, key, step, call))

    def test_values_with_no_order(self):
        for start, value in [([1], "a"), ([None], None), (["a"], b"a"), ([(1, 2)], (1, "a"))]:
            for name in ("add", "discard", "count", "bisect_left", "__contains__", "index"):
                kinds = (minilist.SortedList, sortedcontainers.SortedList)
                ours, theirs = (outcome(getattr(kind(start), name), value) for kind in kinds)
                self.assertEqual(ours, theirs, (start, name))
