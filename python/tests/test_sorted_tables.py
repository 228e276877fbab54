"""`SortedDict` and `SortedSet`, in what a comparison with sortedcontainers cannot show."""

import itertools
import json
import operator
import unittest
import weakref
from collections.abc import ItemsView, KeysView, MutableSet, Sequence, ValuesView

from minilist import SortedDict, SortedSet
from support import Thing, run_script

call = operator.methodcaller


class Interrupted(BaseException):
    pass


class Fragile:
    """Its hash, `==` and `<` are steps, and one chosen step raises."""

    steps_left = -1

    def __init__(self, number):
        self.number = number

    def step(self):
        Fragile.steps_left -= 1
        if Fragile.steps_left == -1:
            raise Interrupted
        return self

    def __hash__(self):
        return self.step().number // 2

    def __eq__(self, other):
        return self.step().number == other.number

    def __lt__(self, other):
        return self.step().number < other.number


def fragile(*numbers):
    return [Fragile(number) for number in numbers]


OLD, NEW = Fragile(4), Fragile(5)
FEW, MANY = fragile(4, 5), fragile(1, 2, 3, 4, 5, 6)
DICT_CHANGES = [
    *(call(name, NEW, 1) for name in ("__setitem__", "setdefault")),
    *(call(name, OLD) for name in ("__delitem__", "pop")),
    *(call("update", [(key, 1) for key in keys]) for keys in (FEW, MANY)),
    call("popitem", 2),
    lambda table: table.items().__delitem__(slice(1, 4)),
]
SET_CHANGES = [
    call("add", NEW),
    call("remove", OLD),
    call("pop", 2),
    call("__delitem__", slice(1, 4)),
    *(
        call(f"{name}update", values)
        for name in ("", "difference_", "intersection_", "symmetric_difference_")
        for values in (FEW, MANY)
    ),
]
REFUSALS = """
    import _testcapi, sys
    from minilist import SortedDict, SortedSet

    def refuses(count, function, arguments):
        sys._getframe()
        _testcapi.set_nomemory(count, count + 1)
        try:
            function(*arguments)
        except (MemoryError, SystemError):
            return True
        finally:
            _testcapi.remove_mem_hooks()

    # Such an integer needs memory. One more key makes a dict of 10 grow, or a set of 4.
    N = 1 << 40
    KINDS = {
        "dict": (lambda: SortedDict.fromkeys(range(N, N + 10)), dict.keys),
        "set": (lambda: SortedSet(range(N, N + 4)), lambda it: it._set),
    }
    for kind, name, *arguments in [
        ("dict", "__setitem__", 1, 0), ("dict", "update", {1: 0, 2: 0}), ("dict", "popitem"),
        ("dict", "_delete_at", slice(3)), ("set", "add", 1), ("set", "pop"),
        ("set", "__delitem__", slice(3)), ("set", "update", [1, 2]), ("set", "__ixor__", [N, 1]),
    ]:
        (make, hashed), failures = KINDS[kind], 0
        for count in range(40):
            items = make()
            failures += bool(refuses(count, getattr(items, name), tuple(arguments)))
            assert list(items) == sorted(hashed(items)), (name, count)
        print(failures > 0)
"""


class Tables(unittest.TestCase):
    def test_their_classes(self):
        table = SortedDict(b=1, a=2)
        self.assertEqual(json.dumps(table), '{"a": 2, "b": 1}')
        views = table.keys(), table.items(), table.values(), SortedSet()
        for view, kind in zip(views, (KeysView, ItemsView, ValuesView, MutableSet), strict=True):
            self.assertTrue(isinstance(view, kind) and isinstance(view, Sequence))
        self.assertFalse(hasattr(table, "irange_key") or hasattr(SortedSet(), "bisect_key"))
        with self.assertWarns(DeprecationWarning):
            self.assertEqual(table.iloc[-1], "b")

    def test_they_are_loaded_when_first_used(self):
        done = run_script("""
            import sys, minilist
            def loaded():
                return [f"minilist._sorted_{it}" in sys.modules for it in ("set", "dict")]
            names = dir(minilist)
            print(loaded(), minilist.SortedSet(), loaded(), minilist.SortedDict(), loaded())
            from minilist import *
            print(SortedKeysView.__name__, "SortedDict" in names, hasattr(minilist, "SortedBag"))
        """)
        lines = "[False, False] SortedSet([]) [True, False] SortedDict({}) [True, True]\n"
        self.assertEqual((done.stderr, done.stdout), ("", f"{lines}SortedKeysView True False\n"))

    def check_each_step_failing(self, make, hashed, change):
        for step in itertools.count():
            items = make(fragile(*range(0, 18, 2)))
            Fragile.steps_left = step
            try:
                change(items)
                break
            except Interrupted:
                pass
            finally:
                Fragile.steps_left = -1
            self.assertEqual(list(items), sorted(hashed(items)), (change, step))
            self.assertEqual([items.index(it) for it in items], list(range(len(items))))
        self.assertGreater(step, 0)

    def test_whatever_raises_the_table_and_the_order_agree(self):
        for key in (None, Fragile.step):
            for change in DICT_CHANGES:
                self.check_each_step_failing(
                    lambda keys, key=key: SortedDict(key, dict.fromkeys(keys)), dict.keys, change
                )
            for change in SET_CHANGES:
                self.check_each_step_failing(
                    lambda values, key=key: SortedSet(values, key), lambda it: it._set, change
                )

    def test_they_agree_when_python_s_allocator_refuses(self):
        done = run_script(REFUSALS)
        self.assertEqual((done.stdout, done.stderr, done.returncode), ("True\n" * 9, "", 0))

    def test_a_value_with_no_order_changes_nothing(self):
        table, items = SortedDict({1: 0}), SortedSet([1])
        for change in (call("setdefault", "a"), call("update", {1: 1, 2: 1, "a": 1})):
            self.assertRaises(TypeError, change, table)
        for change in (call("add", "a"), call("update", [2, "a"]), call("__ixor__", [1, 2, "a"])):
            self.assertRaises(TypeError, change, items)
        self.assertEqual((table, list(table), items, list(items)), ({1: 0}, [1], {1}, [1]))

    def test_a_value_s_finalizer_may_change_the_dict(self):
        removals = [call("__delitem__", 1), call("pop", 1), call("popitem", 0), call("clear")]
        removals.append(lambda table: table.values().__delitem__(slice(2)))
        for remove in removals:
            table = SortedDict({1: Thing(), 2: None})
            weakref.finalize(table[1], table.__setitem__, 2, "late")
            remove(table)
            self.assertEqual((table, list(table)), ({2: "late"}, [2]))

    def test_a_subclass_may_supply_missing_keys(self):
        class Counts(SortedDict):
            def __missing__(self, key):
                return self.setdefault(key, 0)

        counts = Counts()
        for letter in "cabc":
            counts[letter] += 1
        self.assertEqual(repr(counts), "Counts({'a': 1, 'b': 1, 'c': 2})")
