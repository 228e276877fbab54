"""Columns of weights, alone and with snapshots, nodes and pickles."""

import copy
import itertools
import pickle
import random
import unittest
from pathlib import Path

from minilist import FrozenError, List, ZeroBasedList
from support import Thing
from test_pickle import Cooperative, OwnState, SelfSufficient
from test_revert import nodes_of, places, zero_based
from test_weights import ORIGINS

TABLE = [[3, 0, 5], [1, 1, 1], [0, 2, 1], [7, 8, 9]]
PLAIN = [[1, 1, 1]] * 4
STORED = Path(__file__).with_name("pickles") / "format4-columns.pickle"


def columns(items):
    return [items.weights(column) for column in range(4)]


def weighted(kind, table=TABLE):
    items = kind("abc")
    if kind not in ORIGINS:
        items.name = "n"
    for column, weights in enumerate(table):
        items.set_weights(weights, column=column)
    return items


def loaded(items):
    return [copy.deepcopy(items), *(pickle.loads(pickle.dumps(items, it)) for it in (0, 2, 5))]


class Calls(unittest.TestCase):
    def test_each_call_takes_a_column(self):
        for kind, first in ORIGINS.items():
            items = weighted(kind)
            self.assertEqual((items.weights(), items.total_weight), (TABLE[0], 8))
            self.assertEqual([items.offset(first + at, 3) for at in range(4)], [0, 7, 15, 24])
            self.assertEqual((items.weight(-1, 3), items.seek(1, column=2)), (9, (first + 1, 1)))
            items.set_weight(-1, 4, 1)
            items.set_weights([5, 6], first + 1, 2)
            self.assertEqual(columns(items), [TABLE[0], [1, 1, 4], [0, 5, 6], TABLE[3]])
            self.assertEqual(kind().weights(3), [])

    def test_an_insert_takes_one_weight_or_several(self):
        for kind, first in ORIGINS.items():
            for arguments, row in [
                ([5], [5, 1, 1, 1]),
                ([5, 3], [1, 1, 1, 5]),
                ([()], [1, 1, 1, 1]),
                ([[4, 0]], [4, 0, 1, 1]),
                ([iter([4, 0]), 2], [1, 1, 4, 0]),
                ([range(4)], [0, 1, 2, 3]),
            ]:
                items = weighted(kind)
                node = items.insert_weighted(first + 1, "new", *arguments)
                self.assertEqual([items.weight(node.index, column) for column in range(4)], row)
                self.assertEqual((node.weight, node.offset), (row[0], 3))

    def test_an_array_is_one_weight_if_it_says_so(self):
        class Array(list):
            def __index__(self):
                return self[0] if len(self) == 1 else None

        items = List()
        items.insert_weighted(0, "a", Array([7]))
        items.insert_weighted(0, "b", Array([8, 9]))
        self.assertEqual(columns(items)[:2], [[7, 8], [1, 9]])

    def test_bad_arguments_change_nothing(self):
        for kind, first in ORIGINS.items():
            items = weighted(kind)
            calls = [(kind().weights,), (items.weight, first), (items.offset, first)]
            calls += [(items.seek, 0), (items.set_weight, first, 2), (items.set_weights, [], None)]
            for call in [*calls, (items.insert_weighted, first, "x", 2)]:
                for column in (-1, 4, 2**32, 2**70):
                    self.assertRaisesRegex(ValueError, "columns count from 0 to 3", *call, column)
                self.assertRaises(TypeError, *call, 1.0)
            for error, call, *arguments in [
                (IndexError, items.set_weight, first + 3, 2, 1),
                (IndexError, items.set_weight, -4, 2, 1),
                (IndexError, items.seek, 4, 2),
                (ValueError, items.insert_weighted, first, "x", [1, -1]),
                (ValueError, items.insert_weighted, first, "x", [1, 1], 3),
                (ValueError, items.insert_weighted, first, "x", itertools.count()),
                (TypeError, items.insert_weighted, first, "x", [1, 1.5]),
                (TypeError, items.insert_weighted, first, "x", 1.5),
                (OverflowError, items.insert_weighted, first, "x", [1, 2**62]),
                (OverflowError, items.set_weight, first, 2**62, 3),
                (FrozenError, items.snapshot().set_weight, first, 2, 1),
            ]:
                self.assertRaises(error, call, *arguments)
            self.assertEqual(columns(items), TABLE)


class Together(unittest.TestCase):
    def test_copies_keep_every_column(self):
        for kind, table in itertools.product(ORIGINS, (TABLE, PLAIN[:2] + TABLE[2:3] + PLAIN[:1])):
            items, restored, reverted = weighted(kind, table), kind(), kind("cba")
            restored.restore(items)
            reverted.revert(items)
            twins = [items.copy(), copy.copy(items), items.snapshot(), items[ORIGINS[kind] :]]
            twins += [restored, reverted, *loaded(items), *loaded(items.snapshot())]
            twins += [List([weighted(List, table)]).const()[1]]
            self.assertEqual([*map(columns, twins)], [table] * len(twins))

    def test_new_elements_weigh_one_in_every_column(self):
        items = weighted(ZeroBasedList, PLAIN[:3] + TABLE[3:])
        for made in (ZeroBasedList(items), List(items), items + [], items * 1, items[::-1]):
            self.assertEqual(columns(made), PLAIN)

    def test_a_diff_sees_each_column_and_revert_keeps_the_nodes(self):
        for column in range(4):
            items = List(range(1000))
            before, node = items.snapshot(), items.node(700)
            items.set_weight(700, 0, column)
            self.assertEqual(before.diff(items), [(700, 1, 700, 1)])
            items.revert(before)
            self.assertEqual((node.index, items.weight(700, column)), (700, 1))

    def test_columns_follow_their_elements_through_random_histories(self):
        for seed in range(12):
            rng, items = random.Random(seed), [*ORIGINS][seed % 2](range(600))
            whole = zero_based(items)
            for column in rng.sample(range(4), rng.randint(1, 4)):
                items.set_weights((number % (column + 2) for number in items), column=column)
            table, before, nodes = columns(items), items.snapshot(), nodes_of(items)
            for _ in range(6):
                whole.sort(key=lambda _, rng=rng: rng.random())
                del whole[rng.randrange(300) :: rng.randint(5, 300)]
                whole.node(rng.randrange(len(items))).move(items)
                whole.take_from(whole.splice(rng.randrange(100), 100))
                expected = [[weights[number] for number in items] for weights in table]
                self.assertEqual(columns(rng.choice(loaded(items))), expected)
            kept = {*items}
            items.revert(before)
            self.assertEqual(columns(items), table)
            self.assertEqual(places(nodes), [at if at in kept else None for at in range(600)])


class Pickles(unittest.TestCase):
    def test_only_a_list_with_other_columns_needs_format_4(self):
        for kind in (*ORIGINS, OwnState):
            items, formats = weighted(kind), []
            for column in (3, 2, 0):
                formats.append(items.__reduce_ex__(2)[2]["format"])
                items.set_weights([1, 1, 1], column=column)
            self.assertEqual(formats, [4, 4, 2])
        self.assertEqual(
            weighted(List, TABLE[:1]).__getstate__().keys() - List().__getstate__().keys(),
            {"weights"},
        )

    def test_subclasses_with_states_of_their_own(self):
        for kind in (OwnState, Cooperative, SelfSufficient):
            for twin in loaded(weighted(kind)):
                self.assertEqual((twin, columns(twin)), (list("abc"), TABLE))
        items = weighted(Cooperative)
        items[1] = len
        self.assertEqual(columns(copy.deepcopy(items)), [[1, 1]] * 4)

    def test_totals_past_the_limit_with_an_element_that_holds_a_node(self):
        table = [[2**62 + 1, 0], [1, 1], [0, 2**62 + 1], [2**62, 1]]
        for kind in (*ORIGINS, SelfSufficient):
            for has_node in (False, True):
                items = kind([Thing()])
                for column in (0, 2, 3):
                    items.set_weights([2**62], column=column)
                whole = items if kind is List else items.one_based()
                whole.put("b")
                for column, weights in enumerate(table):
                    items.set_weights(weights, column=column)
                whole[1].node = has_node and zero_based(items).node(1)
                for twin in (copy.copy(items), *loaded(items)):
                    self.assertEqual(columns(twin), table)
                if has_node and kind is not SelfSufficient:
                    self.assertEqual([*twin][0].node.offset, 2**62 + 1)

    def test_a_state_replaces_every_column(self):
        for length in (2, 3):
            items = List(range(length))
            items.set_weight(1, 9, 1)
            items.__setstate__(weighted(List).__getstate__())
            self.assertEqual(columns(items), TABLE)
        items.__setstate__(List("xyz").__getstate__())
        self.assertEqual(columns(items), PLAIN)

    def test_a_wrong_state_is_named_and_changes_nothing(self):
        items, good = weighted(List), List("xyz").__getstate__() | {"format": 4}
        for cause, change in {
            "must be a dict": {"columns": [[1, 2, 3]]},
            "columns count from 0 to 3": {"columns": {4: [1, 2, 3]}},
            "1 weights for 3 items": {"columns": {1: [2, 2, 2], 2: [2]}},
            "format 5.*upgrade": {"format": 5},
        }.items():
            self.assertRaisesRegex(Exception, cause, items.__setstate__, good | change)
            self.assertEqual((items, columns(items)), (list("abc"), TABLE))

    def test_a_stored_file(self):
        one_based, zero, node = pickle.loads(STORED.read_bytes())
        self.assertEqual((type(one_based), one_based), (List, list("abc")))
        self.assertEqual((type(zero), zero, node.index), (ZeroBasedList, list("abc"), 2))
        self.assertEqual(columns(one_based), TABLE)
        self.assertEqual(columns(zero), [*PLAIN[:3], [2**62, 1, 1]])
