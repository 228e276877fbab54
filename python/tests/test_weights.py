"""Weights in both classes, and in their pickles and copies."""

import copy
import itertools
import pickle
import unittest
from pathlib import Path

from minilist import List, ZeroBasedList
from support import Thing

ORIGINS = {List: 1, ZeroBasedList: 0}


def weighted(kind):
    items = kind("abc")
    items.set_weights([3, 0, 5])
    return items


def weights(items):
    first = int(isinstance(items, List))
    return [items.weight(first + at) for at in range(len(items))]


class Weights(unittest.TestCase):
    def test_offsets_and_seeking(self):
        for kind, first in ORIGINS.items():
            items = weighted(kind)
            self.assertEqual([items.offset(first + at) for at in range(4)], [0, 3, 3, 8])
            self.assertEqual((items.total_weight, items.offset(-1), items.weight(-1)), (8, 3, 5))
            found = [items.seek(offset) for offset in (2, 3, 8)]
            self.assertEqual(found, [(first, 2), (first + 2, 0), (first + 3, 0)])
            items.set_weights(iter([7, 2]), index=first + 1)
            items.set_weight(first, 4)
            self.assertEqual(weights(items), [4, 7, 2])

    def test_nodes(self):
        for kind, first in ORIGINS.items():
            items = weighted(kind)
            node = items.insert_weighted(first + 1, "new", 10)
            node.weight += 1
            self.assertEqual((node.index, node.weight, node.offset), (first + 1, 11, 3))
            node.move(items)
            self.assertEqual(weights(items), [3, 0, 5, 11])

    def test_bad_arguments_change_nothing(self):
        for kind, first in ORIGINS.items():
            items = weighted(kind)
            for error, call, *arguments in [
                (IndexError, items.seek, 9),
                (IndexError, items.seek, -1),
                (IndexError, items.seek, 2**70),
                (IndexError, items.weight, first + 3),
                (IndexError, items.offset, first + 4),
                (IndexError, items.set_weights, itertools.count()),
                (ValueError, items.set_weights, [1, -1]),
                (ValueError, items.insert_weighted, first, "x", -1),
                (TypeError, items.set_weights, [1, 1.5]),
                (OverflowError, items.set_weight, first, 2**62),
                (OverflowError, items.set_weight, first, 2**70),
            ]:
                self.assertRaises(error, call, *arguments)
            self.assertEqual(weights(items), [3, 0, 5])

    def test_copies_keep_weights(self):
        for kind, first in ORIGINS.items():
            items, restored = weighted(kind), kind()
            restored.restore(items)
            twins = [items.copy(), copy.copy(items), copy.deepcopy(items), items.snapshot()]
            twins += [restored, items[first:], pickle.loads(pickle.dumps(items.snapshot()))]
            twins += [pickle.loads(pickle.dumps(items, protocol)) for protocol in range(6)]
            self.assertEqual([weights(twin) for twin in twins], [[3, 0, 5]] * len(twins))
        self.assertEqual(weights(List([weighted(List)]).const()[1]), [3, 0, 5])

    def test_new_elements_weigh_one(self):
        items, other = weighted(ZeroBasedList), ZeroBasedList()
        other[:] = items
        one_based = items.one_based()
        for made in (other, ZeroBasedList(items), items + items, items * 2, one_based.sorted()):
            self.assertEqual(set(weights(made)), {1})
        items += items
        self.assertEqual(weights(items), [3, 0, 5, 1, 1, 1])

    def test_only_a_list_with_weights_needs_format_2(self):
        items = weighted(List)
        self.assertEqual(items.__getstate__()["format"], 2)
        items.set_weights([1, 1, 1])
        self.assertEqual(items.__getstate__()["format"], 1)

    def test_a_total_that_appends_have_taken_past_the_limit_is_copied(self):
        for kind, appended in itertools.product(ORIGINS, (1, 70_000)):
            items = kind([Thing()])
            whole = items if kind is List else items.one_based()
            whole.set_weight(1, 2**62)
            whole.put(*[None] * appended)
            whole.set_weights([2**62 + appended] + [0] * appended)
            del whole[3:]
            whole[1].node, restored = items.node(-1), kind()
            restored.restore(items)
            twins = [copy.copy(items), whole.const(), items.snapshot(), restored]
            loaded = [copy.deepcopy(items), pickle.loads(pickle.dumps(items))]
            for twin in twins + loaded:
                self.assertEqual(weights(twin), [2**62 + appended, 0])
            self.assertEqual({[*twin][0].node.offset for twin in loaded}, {2**62 + appended})

    def test_plain_elements_are_added_at_the_limit(self):
        items = ZeroBasedList("a")
        items.set_weight(0, 2**62)
        items += "bc"
        items.extend(range(2))
        self.assertEqual(weights(items), [2**62, 1, 1, 1, 1])

    def test_a_stored_file_whose_total_is_past_the_limit(self):
        stored = Path(__file__).with_name("pickles") / "format2-heavy.pickle"
        found = [(type(it), it, weights(it)) for it in pickle.loads(stored.read_bytes())]
        self.assertEqual(found, [(kind, ["a", "b"], [2**62, 1]) for kind in ORIGINS])

    def test_a_stored_file(self):
        stored = Path(__file__).with_name("pickles") / "format2-weights.pickle"
        found = [(type(it), it, weights(it)) for it in pickle.loads(stored.read_bytes())]
        self.assertEqual(found, [(kind, list("abc"), [3, 0, 5]) for kind in ORIGINS])
