"""Only the lists that C code can reach keep copies of their strings."""

import operator
import unittest

from minilist import FrozenError, List, ZeroBasedList, abi
from support import Thing, run_script

TEXT = "".join(["not ", "interned"])


def shared(items=("a", "b")):
    items = List(items)
    abi.pointer(items)
    return items


def values_in(items):
    """The kinds and tags that C code sees, without handing the list over again."""
    value, seen = abi.Value(), set()
    for index in range(1, len(items) + 1):
        assert abi.lib.mini_list_peek(items.address, index, value) == abi.OK
        seen.add((value.kind, value.bits & abi.DIRECT_MASK))
    return seen


class Watched(List):
    def __init__(self, items):
        super().__init__(items)
        self.address = abi.pointer(self).value


# Each puts `x` into `a`, which has two elements.
ROUTES = [
    lambda a, x: a.put(x),
    lambda a, x: a.put(x, x),
    lambda a, x: a.push(x),
    lambda a, x: a.push(x, x),
    lambda a, x: a.insert(2, x),
    lambda a, x: a.insert_node(2, x),
    lambda a, x: a.insert_sorted(x, key=id),
    lambda a, x: operator.setitem(a, 1, x),
    lambda a, x: operator.setitem(a, slice(1, 2), [x]),
    lambda a, x: operator.iadd(a, [x]),
    lambda a, x: a.grow(iter([x])),
    lambda a, x: a.take_from(List([x])),
    lambda a, x: a.splice(1, 1, ZeroBasedList([x])),
    lambda a, x: a.map_in_place(lambda _: x),
    lambda a, x: List.__init__(a, [x]),
    lambda a, x: (a.clear(), List.__init__(a, [x])),
    lambda a, x: a.__setstate__(List([x]).__getstate__()),
    lambda a, x: a.slice(1).assign([x, x]),
    lambda a, x: setattr(a.node(1), "value", x),
    lambda a, x: a.node(1).insert_before(x),
    lambda a, x: a.node(1).insert_after(x),
    lambda a, x: (other := List([x])).node(1).move(a) or other,
    lambda a, x: (other := List([x])).node(1).move_before(a.node(1)) or other,
    lambda a, x: (other := List([x])).node(1).move_after(a.node(1)) or other,
    lambda a, x: a.zero_based().append(x),
    lambda a, x: a.zero_based().extend([x]),
    lambda a, x: a.zero_based().insert(0, x),
    lambda a, x: a.zero_based().insert_node(0, x),
    lambda a, x: operator.setitem(a.zero_based(), 0, x),
    lambda a, x: operator.setitem(a.zero_based(), slice(1), [x]),
    lambda a, x: operator.setitem(a.zero_based(), slice(None, None, -1), [x, x]),
]


class Sharing(unittest.TestCase):
    def test_importing_abi_changes_nothing(self):
        done = run_script("""
            import minilist
            text = "x" * 100_000
            items = minilist.ZeroBasedList([text] * 2000)
            print(hasattr(minilist, "abi"), items[0] is text, minilist.List([text])[1] is text)
        """)
        self.assertEqual((done.stderr, done.stdout), ("", "True True True\n"))

    def test_handing_over_copies_strings_and_keeps_objects_and_nodes(self):
        thing = Thing()
        items = List([TEXT, thing])
        node, other = items.node(1), items.copy()
        abi.pointer(items)
        self.assertEqual((items, node.index), ([TEXT, thing], 1))
        self.assertEqual((items[1] is TEXT, other[1] is TEXT), (False, True))

    def test_every_route_into_a_shared_list(self):
        allowed = values_in(Watched([TEXT, Thing()]))
        self.assertIn((abi.KIND_STRING, 0), allowed)
        for number, route in enumerate(ROUTES):
            for item in (TEXT, Thing()):
                with self.subTest(number):
                    items = Watched("ab")
                    route(items, item)
                    self.assertIn(item, items)
                    self.assertLessEqual(values_in(items), allowed)

    def test_every_route_into_another_list_keeps_the_string(self):
        for number, route in enumerate(ROUTES):
            items = List("ab")
            route(items, TEXT)
            self.assertTrue(any(item is TEXT for item in items), number)

    def test_a_list_from_c_is_shared(self):
        made = abi.ListPointer()
        abi.lib.mini_list_new(made)
        items = abi.wrap(made)
        items.put(TEXT)
        node = items.node(1)
        del items
        node.insert_after(TEXT)
        self.assertEqual([item is TEXT for item in node.list], [False, False])
        abi.lib.mini_list_release(made)

    def test_lists_that_are_made_from_a_shared_one_are_not_shared(self):
        source = List()
        items = shared()
        items.take_from(source)
        for other in (source, items.copy(), items[1:], items.split_on("a")[1], items.map(str)):
            other.put(TEXT)
            self.assertIs(other[-1], TEXT)

    def test_c_may_follow_its_nodes_into_another_list(self):
        for move in (
            lambda items, other: items.splice(1, 1),
            lambda items, other: items.remove(bool),
            lambda items, other: other.take_from(items) or other,
            lambda items, other: items.node(1).move(other) or other,
            lambda items, other: items.node(1).move_after(other.node(1)) or other,
        ):
            other = move(shared(), List([TEXT]))
            other.put(TEXT)
            self.assertFalse(any(item is TEXT for item in other))

    def test_a_list_that_only_a_call_keeps_is_not_taken_for_one_of_cs(self):
        lists = [List([TEXT, "z"])]
        node = lists[0].node(1)
        node.move_sorted(key=lambda item: lists.clear() or lists.append(node.list) or item)
        abi.pointer(lists[0])
        self.assertIsNot(lists[0][1], TEXT)

    def test_a_constant_list_has_a_twin(self):
        items = List([TEXT]).const()
        pointer = abi.pointer(items)
        self.assertEqual(pointer.value, abi.pointer(items).value)
        self.assertIs(abi.wrap(pointer), items)
        del items
        self.assertEqual(abi.wrap(pointer), [TEXT])
        self.assertRaises(FrozenError, abi.wrap(pointer).put, 1)

    def test_a_list_that_was_in_a_call_is_converted_the_next_time(self):
        done = run_script("""
            from minilist import List, abi
            text = "x" * 100
            items = List([text, text])
            items.map_in_place(lambda item: abi.pointer(items) and item)
            abi.pointer(items)
            print([item is text for item in items], items == [text, text])
        """)
        self.assertEqual((done.stderr, done.stdout), ("", "[False, False] True\n"))
