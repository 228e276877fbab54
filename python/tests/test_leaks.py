"""No use of the package keeps a reference or memory, whether it succeeds or fails."""

import copy
import functools
import gc
import itertools
import operator
import os
import pickle
import sys
import unittest
import weakref
from array import array

from minilist import List, Node, Rng, Seq, Slice, ZeroBasedList, _library
from support import Thing, compiled, outcome, run_script

COUNTER = """
#include <stdlib.h>
static int blocks, allowed = -1;
void allow(int count) { allowed = count; }
static void *count(void *context, void *block, size_t old_size, size_t new_size) {
    if (new_size && allowed == 0) return NULL;
    allowed -= new_size && allowed > 0;
    blocks += !block - !new_size;
    return new_size ? realloc(block, new_size) : (free(block), NULL);
}
int install(int (*set_allocator)(void *, void *)) { return set_allocator(count, NULL); }
int live_blocks(void) { return blocks; }
"""
THING = Thing()
OPERATORS = [operator.add, operator.eq, operator.lt, operator.mul, operator.iadd, operator.imul]
OPERATORS += [operator.getitem, operator.setitem, operator.delitem, operator.contains]
OPERATORS += [repr, len, list, reversed, copy.copy, copy.deepcopy, pickle.dumps, sys.getsizeof]


def keep(*_):
    return THING


def refuse(*_):
    raise KeyError


def subjects():
    items = List([THING, 1000, "text", THING])
    yield from (items, items.copy().zero_based(), List([3000, 1000]), ZeroBasedList([2.5, 1.5]))
    yield from (Seq(items.copy()).map(keep), items.copy().const(), iter(items), Rng(1))
    other = items.copy()
    yield from (other.node(1), other.slice(1), other.nodes(), other)


ARGUMENTS = [(), (1,), (THING,), (keep,), (refuse,), ([THING],), (1, THING), (keep, 2), (1, 2)]
ARGUMENTS += [(slice(1, 3),), (slice(None, None, 2), [THING] * 2), ("text",), (2**70,)]
KEYWORDS = [{"key": keep}, {"key": id}, {"key": refuse}, {"compare": refuse}, {"unknown": THING}]
CALLS = [(arguments, {}) for arguments in ARGUMENTS] + [((), keywords) for keywords in KEYWORDS]


def use_everything(at):
    """Calls every method and operator of one subject, in ways that are mostly wrong."""
    kind = type(list(subjects())[at])
    members = [getattr(kind, name) for name in dir(kind) if name[0] != "_"]
    for use in [member if callable(member) else member.__get__ for member in members] + OPERATORS:
        for arguments, keywords in CALLS:
            everything = list(subjects())
            outcome(functools.partial(use, everything[at], *arguments, **keywords))


def count():
    """References and blocks, which stay the same unless something leaks or is over-released."""
    gc.collect()
    getattr(sys, "_clear_internal_caches", sys._clear_type_cache)()
    watched = (THING, keep, refuse, List, ZeroBasedList, Seq, Node, Slice, Rng, NotImplemented)
    return sum(map(sys.getrefcount, watched)) + sys.getallocatedblocks()


class Leaks(unittest.TestCase):
    def test_every_method(self):
        for at in range(len(list(subjects()))):
            with self.subTest(at):
                # One leak in any call shows in every round, while caches settle.
                rounds = array("q", [0] * 5)
                for number in range(len(rounds)):
                    use_everything(at)
                    rounds[number] = count()
                self.assertIn(0, [b - a for a, b in itertools.pairwise(rounds)])

    def check_with_counter(self, script, output):
        install = """
            import ctypes, gc, os
            counter = ctypes.PyDLL(os.environ["COUNTER"])
            library = ctypes.PyDLL(os.environ["LIBRARY"])
            assert counter.install(library.mini_set_allocator) == 0
        """
        paths = {"LIBRARY": _library.PATH, "PYTHONPATH": os.pathsep.join(sys.path)}
        with compiled(COUNTER) as counter:
            done = run_script(install + script, COUNTER=counter, **paths)
        self.assertEqual((done.stderr, done.stdout), ("", output))

    def test_a_stepped_delete_beside_a_snapshot_is_whole_or_changes_nothing(self):
        script = """
            from minilist import SortedList, ZeroBasedList
            for kind in (ZeroBasedList, SortedList):
                lengths = set()
                for allowed in range(30):
                    items = kind(range(3000))
                    version = items.snapshot()
                    counter.allow(allowed)
                    try:
                        del items[::100]
                    except MemoryError:
                        pass
                    counter.allow(-1)
                    lengths.add(len(items))
                print(sorted(lengths))
        """
        self.check_with_counter(script, "[2970, 3000]\n" * 2)

    def test_the_library_gets_all_its_memory_back(self):
        script = """
            import test_leaks
            for at, subject in enumerate(test_leaks.subjects()):
                test_leaks.use_everything(at)
            print(counter.live_blocks() > 0)
            del subject
            many = test_leaks.List([test_leaks.Thing() for _ in range(100_000)])
            del many
            gc.collect()
            print(counter.live_blocks())
        """
        self.check_with_counter(script, "True\n0\n")

    def test_a_paused_iterator_holds_no_element(self):
        for begin in (iter, reversed, lambda items: iter(Seq(items)), ZeroBasedList.nodes):
            items = ZeroBasedList(Thing() for _ in range(5000))
            watches, iterator = [weakref.ref(item) for item in items], begin(items)
            for _ in range(100):
                next(iterator)
            items.clear()
            self.assertFalse(any(watch() for watch in watches))

    def test_dropped_lists_leave_no_table_behind(self):
        gc.collect()
        before = sys.getallocatedblocks()
        items = ZeroBasedList(List([Thing()]) for _ in range(50_000))
        del items
        self.assertLess(sys.getallocatedblocks() - before, 100)

    def test_the_system_gets_the_memory_of_a_million_objects_back(self):
        done = run_script("""
            import os, subprocess
            from minilist import ZeroBasedList
            def resident():
                if os.path.exists("/proc/self/statm"):
                    with open("/proc/self/statm") as sizes:
                        return int(sizes.read().split()[1])
                return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(os.getpid())]))
            before = resident()
            items = ZeroBasedList(object() for _ in range(10**6))
            full = resident()
            del items
            print((resident() - before) / (full - before))
        """)
        self.assertLess(float(done.stdout), 0.2)

    def test_every_object_is_freed_when_memory_has_run_out(self):
        for empty in ("items.clear()", "del items", "del items[:]"):
            done = run_script(f"""
                import ctypes, resource, sys
                from minilist import ZeroBasedList
                class Thing:
                    __slots__ = ()
                before = sys.getrefcount(Thing)
                items = ZeroBasedList(Thing() for _ in range(400_000))
                malloc = ctypes.PyDLL(None).malloc
                malloc.restype, limits = ctypes.c_void_p, resource.getrlimit(resource.RLIMIT_AS)
                resource.setrlimit(resource.RLIMIT_AS, (0, limits[1]))
                for size in (1 << 16, 1024, 16):
                    while malloc(size):
                        pass
                {empty}
                resource.setrlimit(resource.RLIMIT_AS, limits)
                print(sys.getrefcount(Thing) - before)
            """)
            self.assertEqual((empty, done.stderr, done.stdout), (empty, "", "0\n"))

    def test_the_size_counts_the_elements(self):
        self.assertAlmostEqual(sys.getsizeof(ZeroBasedList(range(100_000))), 800_000, delta=50_000)
