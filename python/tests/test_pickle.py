"""Pickles and copies. The files in pickles/ stand for users' stored data: never rewrite them."""

import copy
import itertools
import pickle
import pickletools
import unittest
from pathlib import Path

from minilist import List, Rng, Seq, ZeroBasedList
from support import Thing

PROTOCOLS = range(pickle.HIGHEST_PROTOCOL + 1)
ITEMS = [None, True, -(2**63), 2**64, -0.0, "é\0", "\ud800", b"bytes", (1, [2])]


class Named(ZeroBasedList):
    def __init__(self, name, items):
        super().__init__(items)
        self.name = name


class Slotted(List):
    __slots__ = ("__secret", "unset")

    def keep(self, secret):
        self.__secret = secret

    def secret(self):
        return self.__secret


class Tagged(ZeroBasedList):
    def __new__(cls, items, tag):
        self = super().__new__(cls)
        self.tag = tag
        return self

    def __init__(self, items, tag):
        super().__init__(items)

    def __getnewargs__(self):
        return (), self.tag


class TaggedByName(Tagged):
    def __new__(cls, items, *, tag):
        return super().__new__(cls, items, tag)

    def __getnewargs_ex__(self):
        return ((),), {"tag": self.tag}


class OwnState(ZeroBasedList):
    """It knows nothing of the base's state, as a subclass of `list` need not."""

    def __getstate__(self):
        return {"name": self.name.upper()}

    def __setstate__(self, state):
        self.name = state["name"]


class OnlyGets(List):
    __getstate__ = OwnState.__getstate__


class OnlySets(List):
    def __setstate__(self, state):
        self.name = "N"


class Refreshed(List):
    def __setstate__(self, state):
        self.cache = {}


class NoState(List):
    name = "N"

    def __getstate__(self):
        return None

    def __setstate__(self, state):
        raise AssertionError("there is no state to set")


class Cooperative(List):
    """It leaves out the elements that cannot be pickled."""

    def __getstate__(self):
        state = super().__getstate__()
        return {**state, "items": [item for item in state["items"] if not callable(item)]}, "N"

    def __setstate__(self, state):
        List.__setstate__(self, state[0])
        self.name = state[1]


class SelfSufficient(ZeroBasedList):
    def __getstate__(self):
        return [*self]

    def __setstate__(self, state):
        self.name = "N"
        self.extend(state)


class Indexed(SelfSufficient):
    def __setstate__(self, state):
        self.extend(state[:-1])
        self.head, self.tail = self.node(0), self.insert_node(len(self), state[-1])
        self.set_weight(1, 7)


class Reducing(List):
    def __reduce__(self):
        make, arguments, state = super().__reduce__()
        return make, arguments, (state, "N")

    __setstate__ = Cooperative.__setstate__


def own_states():
    kinds = (OwnState, OnlyGets, OnlySets, NoState, SelfSufficient, Reducing, Cooperative)
    lists = [kind([1, "two"]) for kind in kinds]
    for items in lists:
        items.name = "n"
        items += [items]
    lists[-1].put(lambda: None)
    return lists


def twins(original):
    pickled = [pickle.loads(pickle.dumps(original, protocol)) for protocol in PROTOCOLS]
    return [*pickled, copy.deepcopy(original)]


def without(state, unwanted):
    return {key: part for key, part in state.items() if key != unwanted}


def sample():
    cyclic = List([1])
    cyclic.put(cyclic, (cyclic,))
    named, slotted = Named("n", [1, 2]), Slotted("ab")
    named.itself = named
    slotted.keep(named)
    return [List(ITEMS), ZeroBasedList(ITEMS), cyclic, cyclic.const(), named, slotted, List()]


class Pickles(unittest.TestCase):
    def check_sample(self, loaded):
        one, zero, cyclic, frozen, named, slotted, empty = loaded
        kinds = [List, ZeroBasedList, List, List, Named, Slotted, List]
        self.assertEqual([type(each) for each in loaded], kinds)
        self.assertEqual([repr(one.to_list()), repr(zero.to_list())], [repr(ITEMS)] * 2)
        self.assertIs(cyclic[2], cyclic)
        self.assertIs(cyclic[3][0], cyclic)
        self.assertIs(frozen[2], frozen)
        self.assertEqual((cyclic.is_frozen, frozen.is_frozen), (False, True))
        self.assertEqual((named, named.name), ([1, 2], "n"))
        self.assertIs(named.itself, named)
        self.assertIs(slotted.secret(), named)
        self.assertFalse(hasattr(slotted, "unset"))
        self.assertEqual((slotted, empty), (["a", "b"], []))

    def test_every_protocol_round_trips(self):
        for protocol in PROTOCOLS:
            self.check_sample(pickle.loads(pickle.dumps(sample(), protocol)))

    def test_stored_pickles_of_format_1_open(self):
        for protocol in range(6):
            path = Path(__file__).with_name("pickles") / f"format1-protocol{protocol}.pickle"
            self.check_sample(pickle.loads(path.read_bytes()))

    def test_a_pickle_names_only_public_classes(self):
        for protocol in PROTOCOLS:
            words = [
                str(word) for _, word, _ in pickletools.genops(pickle.dumps(sample(), protocol))
            ]
            names = {word for word in words if "minilist" in word}
            self.assertLessEqual(names, {"minilist", "minilist List", "minilist ZeroBasedList"})
            self.assertTrue(names)

    def test_a_pickle_names_the_base_s_setstate_by_its_public_class(self):
        own = OwnState([1])
        own.name = "n"
        for items, protocol in itertools.product((own, Refreshed([1])), PROTOCOLS):
            words = {str(word) for _, word, _ in pickletools.genops(pickle.dumps(items, protocol))}
            self.assertTrue(any("__setstate__" in word for word in words))
            self.assertFalse([word for word in words if "minilist." in word])

    def test_a_later_format_is_refused(self):
        items = List([1])
        with self.assertRaisesRegex(pickle.UnpicklingError, "format 3.*upgrade"):
            items.__setstate__({**items.__getstate__(), "format": 3})

    def test_a_wrong_state_is_named_and_changes_nothing(self):
        good = List("xy").const().__getstate__() | {"format": 2, "weights": [4, 5]}
        wrong = {
            "negative|below 0": good | {"weights": [1, -1]},
            "1 weights for 2 items": good | {"weights": [1]},
            "3 weights for 2 items": good | {"weights": [1, 1, 1]},
            "float": good | {"weights": [1, 1.5]},
            "come to": good | {"weights": [2**63, 1]},
            "not iterable": good | {"items": 5},
            "each be a dict": good | {"slots": [1]},
            "must be a dict, not list": [1, 2],
            **{f"lacks the key '{key}'": without(good, key) for key in List().__getstate__()},
        }
        for kind, length in itertools.product((List, ZeroBasedList, Slotted), (0, 2, 3)):
            items = kind(range(length))
            items.set_weights([7] * length)
            before = items.__getstate__()
            for cause, state in (wrong | {"no room.*'a'": good | {"attributes": {"a": 1}}}).items():
                self.assertRaisesRegex(Exception, cause, items.__setstate__, state)
                self.assertEqual(items.__getstate__(), before)

    def test_a_subclass_may_name_the_arguments_of_new(self):
        for kind in (Tagged, TaggedByName):
            original = kind([1, 2], tag="t")
            copies = [pickle.loads(pickle.dumps(original, protocol)) for protocol in PROTOCOLS]
            for each in (*copies, copy.copy(original), copy.deepcopy(original)):
                self.assertEqual((type(each), each, each.tag), (kind, [1, 2], "t"))

    def check_own_states(self, loaded, inner=None):
        self.assertEqual([*map(type, loaded)], [*map(type, own_states())])
        for items, expected in zip(loaded, inner or loaded, strict=True):
            *plain, last = items
            self.assertEqual((plain, items.name), ([1, "two"], "N"))
            self.assertIs(last, expected)

    def test_a_subclass_with_its_own_state_keeps_its_elements(self):
        originals = own_states()
        for loaded in twins(originals):
            self.check_own_states(loaded)
        self.check_own_states([*map(copy.copy, originals)], originals)

    def test_stored_pickles_of_subclasses_with_their_own_state_open(self):
        path = Path(__file__).with_name("pickles") / "format2-own-state.pickle"
        self.check_own_states(pickle.loads(path.read_bytes()))

    def test_a_subclass_with_only_setstate_keeps_its_attributes(self):
        original = Refreshed([1])
        original.name = "n"
        for twin in twins(original):
            self.assertEqual((twin, vars(twin)), ([1], {"name": "n", "cache": {}}))

    def test_elements_that_a_subclass_adds_again_keep_their_weights_and_nodes(self):
        original = SelfSufficient("abc")
        original.set_weights([3, 0, 5])
        original[0] = original.node(2)
        for twin, node in twins([original, original[0]]):
            self.assertEqual((twin, node.index, node.offset), ([node, "b", "c"], 2, 3))
            self.assertIs(node.list, twin)

    def test_nodes_that_a_subclass_takes_as_it_adds_its_elements_again_are_kept(self):
        original = Indexed("abc")
        original.set_weights([3, 0, 5])
        for twin in twins(original):
            self.assertEqual((twin, twin.head.index, twin.tail.index), ([*"abc"], 0, 2))
            self.assertEqual([node.weight for node in twin.nodes()], [3, 7, 5])

    def test_no_weight_or_node_goes_to_the_wrong_element_when_some_are_left_out(self):
        original = Cooperative([len, "a", "b"])
        original.set_weights([7, 8, 9])
        for twin, node in twins([original, original.node(2)]):
            self.assertEqual((twin, twin.total_weight, node.is_attached), (["a", "b"], 2, False))

    def test_a_state_replaces_the_weights_that_were_there(self):
        items = List("ab")
        items.set_weights([3, 5])
        items.__setstate__(List("cd").__getstate__())
        self.assertEqual((items, items.total_weight), (["c", "d"], 2))

    def test_a_copy_follows_a_subclass_that_reduces_in_its_own_way(self):
        class Reduced(ZeroBasedList):
            def __reduce__(self):
                return Thing, (), {"items": self.to_list()}

        for make in (copy.copy, copy.deepcopy):
            self.assertEqual(vars(make(Reduced([1]))), {"items": [1]})

    def test_deep_copy(self):
        self.check_sample(copy.deepcopy(sample()))

    def test_shallow_copy_shares_elements_but_not_storage(self):
        original = Named("n", [[1]])
        duplicate = copy.copy(original)
        duplicate.append(2)
        self.assertEqual((type(duplicate), duplicate.name, original), (Named, "n", [[1]]))
        self.assertIs(duplicate[0], original[0])

    def test_handles_refuse(self):
        items = List([1])
        for handle in (items.slice(1), Seq(items), Rng(1), iter(Seq(items))):
            for protocol in PROTOCOLS:
                self.assertRaises(TypeError, pickle.dumps, handle, protocol)
            self.assertRaises(TypeError, copy.deepcopy, handle)
