"""The collector frees exactly what cannot be reached."""

import copy
import gc
import pickle
import random
import unittest
import weakref

from minilist import List, Seq, ZeroBasedList, _native
from support import Thing, run_script


def started(iterator):
    next(iterator)
    return iterator


def spliced_in(items):
    result = List()
    result.splice(1, 0, List(items))
    return result


def assigned(source, part):
    result = ZeroBasedList([None] * len(source))
    result[part] = source
    return result


def assigned_to_slice(source):
    result = List.repeat(None, len(source))
    result.slice(1).assign(source)
    return result


def grown(source):
    result = List([0])
    result.grow(source)
    result.grow(result)
    return result


def each_of(items):
    yield from items


# Each makes something that keeps every element of a `List` alive, and nothing else.
HOLDERS = [
    lambda items: items,
    List.zero_based,
    List.copy,
    List.const,
    List.reversed,
    List.unique,
    List.indexed,
    List,
    ZeroBasedList,
    copy.copy,
    iter,
    reversed,
    Seq,
    spliced_in,
    grown,
    assigned_to_slice,
    lambda items: assigned(items, slice(None)),
    lambda items: assigned(items, slice(None, None, -1)),
    lambda items: items[1:],
    lambda items: items + items,
    lambda items: items.zero_based()[::-1],
    lambda items: items.zero_based() * 3,
    lambda items: items.zero_based().__imul__(2),
    lambda items: items.gather([*range(1, len(items) + 1)] * 2),
    lambda items: items.slice(1).get(),
    lambda items: items.sorted(key=id),
    lambda items: items.select(bool),
    lambda items: items.take(99),
    lambda items: items.intersperse(items[1]),
    lambda items: items.appended(items[1]),
    lambda items: items.replaced(1, items[1]),
    lambda items: items.cartesian(items),
    lambda items: items.zip(items),
    lambda items: items.split_on(0),
    lambda items: items.split([0]),
    lambda items: items.search([]),
    lambda items: items.search_if(bool),
    lambda items: List([items, items]).flatten(),
    lambda items: List.repeat(items, 3),
    lambda items: started(iter(items)),
    lambda items: started(items.nodes()),
    lambda items: started(items.permutations()),
    lambda items: started(iter(Seq(items).zip(items).drop(0))),
    lambda items: started(iter(Seq.count_from().map(lambda _: items))),
    lambda items: started(iter(Seq.generate(lambda: each_of(items)))),
    lambda items: started(iter(Seq(each_of(items)))),
    lambda items: started(started(iter(Seq.iterate(lambda last: [last], items)))),
    lambda items: Seq(items.to_list()).concat(items).select(lambda _: items),
]


class Cycles(unittest.TestCase):
    def setUp(self):
        gc.collect()
        gc.freeze()
        self.addCleanup(gc.unfreeze)

    def test_a_cycle_through_each_holder(self):
        for number, holder in enumerate(HOLDERS):
            with self.subTest(number):
                owner = Thing()
                owner.source = List([owner])
                owner.items, watch = holder(owner.source), weakref.ref(owner)
                kept = owner.items
                del owner
                gc.collect()
                self.assertIs(watch().source[1], watch())
                del kept
                gc.collect()
                self.assertFalse(any(type(each) is Thing for each in gc.get_objects()))

    def test_a_list_that_holds_itself(self):
        for make in (lambda items: items, List.const, lambda x: pickle.loads(pickle.dumps(x))):
            items = List()
            items.put(items, (items,))
            watch = weakref.ref(make(items))
            del items
            gc.collect()
            self.assertIsNone(watch())
            self.assertFalse(any(type(each) is List for each in gc.get_objects()))

    def test_a_seq_that_is_its_own_source(self):
        lazy = Seq()
        lazy.__init__((lazy,))
        del lazy
        gc.collect()
        self.assertFalse(any(type(each) is Seq for each in gc.get_objects()))

    def test_collecting_inside_a_callback(self):
        owner = Thing()
        owner.items = List([owner, owner])
        owner.items.sort(key=lambda _: gc.collect())
        self.assertEqual(list(Seq(owner.items).select(lambda _: gc.collect() >= 0)), [owner] * 2)

    def test_random_graphs_against_reachability(self):
        for seed in range(300):
            with self.subTest(seed):
                self.check_graph(random.Random(seed))

    def test_a_node_does_not_lead_into_garbage(self):
        # An older object's finalizer runs only once the collector has begun to clear the cycle.
        done = run_script("""
            import gc
            from minilist import List, ZeroBasedList

            class Older:
                def __del__(self):
                    print(node.is_attached and node.value())

            def cycle(make, older):
                def function():
                    return len("x")
                function.older, function.itself = older, function
                function.items = make([function])
                return function.items.node(-1)

            gc.disable()
            for make in (ZeroBasedList, List, lambda items: List(items).const()):
                older = Older()
                gc.collect()
                node = cycle(make, older)
                del older
                gc.collect(0)
        """)
        self.assertEqual((done.returncode, done.stdout, done.stderr), (0, "False\n" * 3, ""))

    def test_a_revived_list_keeps_its_nodes(self):
        revived = []

        class Reviver:
            def __del__(self):
                revived.append(self.items)

        reviver = Reviver()
        reviver.items = List([reviver, "kept"])
        node = reviver.items.node(2)
        del reviver
        for _ in range(3):
            gc.collect()
            self.assertEqual((node.value, len(revived)), ("kept", 1))

    def check_graph(self, rng):
        watches, edges, roots = random_graph(rng)
        while True:
            gc.collect()
            reached, pending = set(), [number for _, numbers in roots for number in numbers]
            while pending:
                number = pending.pop()
                if number not in reached:
                    reached.add(number)
                    pending += edges[number]
            self.assertEqual({n for n, watch in enumerate(watches) if watch()}, reached)
            # The collector empties what it takes for garbage.
            self.assertTrue(all(watches[n]().number == n for n in reached))
            if not roots:
                return
            del roots[rng.randrange(len(roots))]


def random_graph(rng):
    """Things that hold each other through lists which share elements, and some holders outside."""
    things = [Thing() for _ in range(rng.randrange(2, 14))]
    edges, roots = [[] for _ in things], []
    for number, thing in enumerate(things):
        thing.number, thing.holders = number, []
    for _ in range(rng.randrange(1, 9)):
        members = rng.choices(range(len(things)), k=rng.randrange(1, 4))
        items = List([things[number] for number in members])
        for _ in range(rng.randrange(1, 4)):
            holder = rng.choice(HOLDERS)(items)
            if rng.random() < 0.2:
                roots.append((rng.choice([holder, _native.retain_list(items)]), members))
            else:
                owner = rng.choice(things)
                owner.holders.append(holder)
                edges[owner.number] += members
    return [weakref.ref(thing) for thing in things], edges, roots
