"""Python's allocator refuses each request in turn, during every method, property and operator.

The methods are found by introspection, and their arguments by the names of their parameters.
"""

import ctypes
import gc
import inspect
import itertools
import operator
import os
import sys
import unittest
from types import CodeType, FunctionType, MethodDescriptorType

import _testcapi

from minilist import (
    List,
    Node,
    Rng,
    Seq,
    Slice,
    SortedDict,
    SortedKeyList,
    SortedList,
    SortedSet,
    ZeroBasedList,
    _library,
    abi,
)
from minilist._sorted_table import SortedTable
from support import outcome, run_script

# Python needs memory for each integer of this size, and before 3.14 for each index past 256.
LARGE, LENGTH, MIDDLE = 1 << 40, 270, 260
NUMBERS = range(LARGE, LARGE + LENGTH)
# Of a call's many requests, so many at each end are refused. Those between come from one loop.
FIRST, LAST = 12, 6
TABLES = (SortedDict, SortedSet)
STATE = List([7000] * LENGTH).__getstate__()
STATE |= {"format": 4, "weights": [2] * LENGTH, "columns": {1: [3] * LENGTH}}


def is_even(item):
    return item % 2 == 0


def first(item, *_):
    return item


def elements_of(items):
    return items.to_list() if isinstance(items, (List, ZeroBasedList)) else [*items]


class World:
    """A receiver of some class, and the lists and nodes that a call on it could change."""

    def __init__(self, kind):
        whole = kind if kind in (ZeroBasedList, SortedList, SortedKeyList) else List
        self.items, self.other = whole(NUMBERS), whole([2000, 3000])
        self.nodes = []
        if whole in (List, ZeroBasedList):
            self.items.set_weight(MIDDLE, 300)
            self.items.set_weight(MIDDLE, 500, column=2)
            self.nodes = [self.items.node(at) for at in (1, MIDDLE, -1)] + [self.other.node(1)]
        self.receiver = self.items
        if kind is Node:
            # It is out of order, so that `move_sorted` has something to do.
            self.receiver, self.receiver.value = self.nodes[1], 2 * LARGE
        elif kind in (Slice, Seq):
            self.receiver = self.items.slice(MIDDLE) if kind is Slice else Seq(self.items)

    def state(self):
        lists = [(elements_of(it), it.total_weight) for it in (self.items, self.other)]
        if self.nodes:
            lists += [self.items.weights(column) for column in (1, 2)]
        return lists, [node.is_attached and (node.index, node.value) for node in self.nodes]

    def has_failed_well(self, before, _expected):
        return self.state() == before

    def choices(self, name):
        """The arguments to try for a parameter. One that is not named here is given a number."""
        return {
            **dict.fromkeys(("source", "other", "to"), [self.other, *self.nodes[-1:]]),
            **dict.fromkeys(("items", "values", "iterable", "others", "prefix"), [[LARGE, 4000]]),
            **dict.fromkeys(("pattern", "separator"), [[LARGE], ", "]),
            **dict.fromkeys(("index", "start", "first"), [MIDDLE]),
            "indices": [range(LENGTH, 0, -1), range(LENGTH)[::-1]],
            "weights": [[300, 400]],
            "weight": [MIDDLE + 1, (300, 400)],
            "column": [1],
            "value": [LARGE + MIDDLE],
            "test": [is_even, bool],
            "rng": [Rng(1)],
            "function": [first, str],
            "key": [operator.neg, LARGE],
            "count": [2],
            "memo": [{}],
            "protocol": [2],
            "state": [STATE],
        }.get(name, [MIDDLE + 1])


class TableWorld(World):
    """A `SortedDict` or `SortedSet`, whose hash table and order a call could put out of step."""

    key = None

    def __init__(self, kind):
        given = (self.key, dict.fromkeys(NUMBERS, 1000))
        self.receiver = kind(*given) if kind is SortedDict else kind(*reversed(given))
        self.other, self.nodes = None, []

    def state(self):
        table = self.receiver
        hashed = sorted(dict.items(table) if isinstance(table, dict) else table._set)
        return hashed, [*table]

    def has_failed_well(self, before, expected):
        """As in `dict` and `set`, a change to several keys may have been made in part."""
        (hashed, order), old, new = self.state(), {*before[0]}, {*expected[0]}
        is_in_step = order == sorted(dict(hashed) if isinstance(self.receiver, dict) else hashed)
        is_between = old & new <= {*hashed} <= old | new
        return is_in_step and (hashed == before[0] or (len(old ^ new) > 2 and is_between))

    def choices(self, name):
        # The larger makes the table grow, and the order be sorted afresh.
        others = [
            dict.fromkeys(keys, 2000) for keys in ([LARGE, 4000], range(LARGE - 99, LARGE + 99))
        ]
        return {
            **dict.fromkeys(("other", "iterable", "iterables", "arguments"), others),
            **dict.fromkeys(("key", "value"), [LARGE + MIDDLE, 4000]),
            "index": [MIDDLE, slice(MIDDLE, MIDDLE + 4, 2)],
        }.get(name) or super().choices(name)


def new_world(kind):
    return (TableWorld if kind in TABLES else World)(kind)


def parameters_of(kind, name):
    """The names to give arguments for: the required ones, and then those with each optional one."""
    listed = inspect.signature(getattr(new_world(kind).receiver, name)).parameters.values()
    required = [it.name for it in listed if it.default is it.empty and it.kind != it.VAR_KEYWORD]
    tried = ("source", "index", "key", "weight", "column")
    optional = [it.name for it in listed if it.name in tried]
    required += [it.name for it in listed if it.name == "rng"]
    yield required, []
    yield from ((required, [name]) for name in optional if name not in required)


def method_calls(kind, name):
    """Each is given a world, and returns a function with its arguments and keywords."""
    for required, named in parameters_of(kind, name):
        names, sample = required + named, new_world(kind)
        for picks in itertools.product(*(range(len(sample.choices(it))) for it in names)):

            def prepare(world, picks=picks, names=names, named=named):
                given = {it: world.choices(it)[at] for it, at in zip(names, picks, strict=True)}
                keywords = {it: given.pop(it) for it in named}
                return getattr(world.receiver, name), tuple(given.values()), keywords

            yield prepare


def operator_call(function, *arguments):
    return lambda world: (function, (world.receiver, *arguments), {})


def view_call(view, function, *arguments):
    return lambda world: (function, (view(world.receiver), *arguments), {})


PLACES = [MIDDLE, slice(MIDDLE, MIDDLE + 2), slice(MIDDLE, MIDDLE + 4, 2), slice(None, None, 2)]
OPERATORS = [(use,) for use in (repr, list, len, iter)]
OPERATORS += [(use, at) for use in (operator.getitem, operator.delitem) for at in PLACES]
OPERATORS += [(operator.setitem, at, (4000, 5000)) for at in PLACES]
OPERATORS += [(use, [*NUMBERS]) for use in (operator.add, operator.iadd, operator.eq, operator.lt)]
OPERATORS += [(operator.mul, 2), (operator.imul, 2), (operator.contains, LARGE)]
OPERATORS += [(lambda it, items: it.__init__(items), source) for source in ([1], range(99))]
# These raise whatever they are given: some by design, and the last three on these elements.
REFUSERS = {
    *((kind, "__reduce__") for kind in (Seq, Slice)),
    *itertools.product((SortedList, SortedKeyList), ("append", "extend", "insert", "reverse")),
    *itertools.product((List, Seq), ("product", "to_bytes", "flatten")),
}
# Only a table with a key has these.
BY_KEY = {
    *itertools.product(TABLES, ("bisect_key", "bisect_key_left", "bisect_key_right", "irange_key"))
}


def calls(kind):
    """For each name, the ways to use it."""
    base = SortedTable if kind in TABLES else SortedList if kind is SortedKeyList else kind
    members = {**vars(base), **vars(kind)}
    for name, member in members.items():
        if (name.startswith("_") and not name.startswith("__")) or name == "__annotate_func__":
            continue
        if inspect.isdatadescriptor(member) and not name.startswith("__"):
            yield name, [operator_call(getattr, name), operator_call(setattr, name, 4000)]
        elif isinstance(member, (staticmethod, FunctionType, MethodDescriptorType)):
            yield name, [*method_calls(kind, name)]
    yield "operators", [operator_call(*each) for each in OPERATORS]
    if kind is SortedDict:
        for view in (kind.keys, kind.items, kind.values):
            yield f"{view.__name__}()", [view_call(view, *each) for each in OPERATORS]


def is_refused(count, function, arguments, keywords):
    """Makes a call while one request fails. Nothing else here may need memory meanwhile."""
    set_nomemory, remove_mem_hooks = _testcapi.set_nomemory, _testcapi.remove_mem_hooks
    sys._getframe()
    set_nomemory(count, count + 1)
    try:
        function(*arguments, **keywords)
    # CPython itself loses the `MemoryError` in some places, and then raises the other.
    except (MemoryError, SystemError):
        return True
    finally:
        remove_mem_hooks()
    return False


def faults_in(kind, prepare, expected):
    """The refusals that leave a failed call's change, or spoil a call that goes on."""
    before, faults = new_world(kind).state(), []

    def fails(count):
        world = new_world(kind)
        has_failed = is_refused(count, *prepare(world))
        if not (
            world.has_failed_well(before, expected) if has_failed else world.state() == expected
        ):
            faults.append(count)
        return has_failed

    if any([fails(count) for count in range(FIRST)][-3:]):
        low, high = FIRST - 1, 8 * LENGTH
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if fails(middle) else (low, middle)
        for count in range(max(FIRST, high - LAST), high + LAST):
            fails(count)
    return faults


def keep_code_alive():
    """CPython 3.12 and 3.13 release a function's code twice if they cannot make the function."""
    functions = [it for it in gc.get_objects() if isinstance(it, FunctionType)]
    codes = [it.__code__ for it in functions if str(it.__module__).startswith("minilist")]
    for code in codes:
        codes += [it for it in code.co_consts if isinstance(it, CodeType)]
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(codes * 1000))


def sweep(kind, has_key=False):
    # This key keeps the order, and needs memory for its result.
    TableWorld.key = LARGE.__add__ if has_key else None
    refusers = REFUSERS if has_key else REFUSERS | BY_KEY
    gc.disable()
    keep_code_alive()
    for name, ways in calls(kind):
        has_worked = False
        for number, prepare in enumerate(ways):
            world = new_world(kind)
            function, arguments, keywords = prepare(world)
            try:
                function(*arguments, **keywords)
            except Exception:
                continue
            has_worked = True
            if faults := faults_in(kind, prepare, world.state()):
                print(f"{kind.__name__}.{name}, in way {number}, goes wrong at requests {faults}")
        if has_worked == ((kind, name) in refusers):
            print(f"{kind.__name__}.{name} needs other arguments from `World.choices`")


class Refusals(unittest.TestCase):
    def check(self, script):
        done = run_script(script, PYTHONPATH=os.pathsep.join(sys.path), LIBRARY=_library.PATH)
        self.assertEqual(done.stdout, "")
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_a_call_that_fails_changes_nothing(self):
        lists = (List, ZeroBasedList, SortedList, SortedKeyList)
        for kind in (*lists, *TABLES, Node, Slice, Seq):
            with self.subTest(kind.__name__):
                self.check(f"from test_refusals import *; sweep({kind.__name__})")

    def test_a_table_with_a_key_stays_in_step_too(self):
        for kind in TABLES:
            with self.subTest(kind.__name__):
                self.check(f"from test_refusals import *; sweep({kind.__name__}, has_key=True)")

    def test_a_node_changes_nothing_where_another_host_has_the_nodes_rooms(self):
        self.check("""
            import ctypes, os
            assert ctypes.PyDLL(os.environ["LIBRARY"]).mini_set_node_room(ctypes.c_size_t(8)) == 0
            from test_refusals import Node, sweep
            sweep(Node)
        """)

    def test_an_iterator_skips_no_element(self):
        iterator = iter(ZeroBasedList(NUMBERS))
        self.assertIn(True, [is_refused(0, next, (iterator,), {}) for _ in range(3)])
        self.assertEqual(next(iterator), LARGE)

    def test_an_element_with_no_python_form_stays_in_its_list(self):
        items = List()
        abi.lib.mini_list_put(abi.pointer(items), abi.Value(abi.KIND_POINTER, 8))
        for take in (items.pop, items.pull, items.zero_based().pop, items.node(1).remove):
            self.assertEqual((outcome(take), len(items)), (TypeError, 1))
