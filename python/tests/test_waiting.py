"""Who waits for whom. Time limits only turn a hang into a failure."""

import functools
import gc
import itertools
import operator
import random
import sys
import textwrap
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

from minilist import BusyError, List, Seq, ZeroBasedList
from support import run_script

LIMIT = 60


class Gate:
    """A function that stops in its first call until it is opened."""

    def __init__(self):
        self.entered, self.opened = threading.Event(), threading.Event()

    def __call__(self, item=1, *_):
        self.entered.set()
        assert self.opened.wait(LIMIT)
        return item

    __eq__ = __call__


LONG_CALLS = [
    lambda items, gate: items.sort(key=gate),
    lambda items, gate: items.sort(compare=lambda a, b: gate(a - b)),
    lambda items, gate: items.zero_based().sort(key=gate),
    lambda items, gate: items.filter(gate),
    lambda items, gate: items.map_in_place(gate),
    lambda items, gate: items.map(gate),
    lambda items, gate: items.bfind(2, key=gate),
    lambda items, gate: items.node(1).move_sorted(key=gate),
    lambda items, gate: items.gather(map(gate, [1])),
    lambda items, gate: items.slice(1, 2).assign(map(gate, [1])),
    lambda items, gate: Seq([0]).concat(Seq(items).select(gate)).sum(),
]
# Each is given the list, the node of its first element, and a slice of that element.
WRITES = [
    lambda items, node, part: items.put(4),
    lambda items, node, part: items.zero_based().insert(-1, 4),
    lambda items, node, part: items.zero_based().pop(),
    lambda items, node, part: items.zero_based().remove(2),
    lambda items, node, part: operator.delitem(items.zero_based(), slice(None, None, 2)),
    lambda items, node, part: operator.setitem(items, 1, 4),
    lambda items, node, part: items.sort(reverse=True),
    lambda items, node, part: List().take_from(items),
    lambda items, node, part: node.move(List()),
    lambda items, node, part: node.next.move_before(node),
    lambda items, node, part: setattr(node, "value", 4),
    lambda items, node, part: part.assign([4]),
]


def with_references():
    items = List([1, 2, 3])
    return items, items.node(1), items.slice(1, 2)


class Waiting(unittest.TestCase):
    def setUp(self):
        self.pool = ThreadPoolExecutor(3)
        self.addCleanup(self.pool.shutdown)

    def begin(self, call, items):
        gate = Gate()
        self.addCleanup(gate.opened.set)
        future = self.pool.submit(call, items, gate)
        self.assertTrue(gate.entered.wait(LIMIT))
        return gate, future

    def test_each_write_waits_for_each_call(self):
        pairs = itertools.product(enumerate(LONG_CALLS), enumerate(WRITES))
        for (first, call), (second, write) in pairs:
            with self.subTest(call=first, write=second):
                expected, subject = with_references(), with_references()
                write(*expected)
                gate, calling = self.begin(call, subject[0])
                writing = self.pool.submit(write, *subject)
                time.sleep(0.002)
                self.assertEqual((writing.done(), subject[0]), (False, [1, 2, 3]))
                gate.opened.set()
                calling.result(LIMIT), writing.result(LIMIT)
                self.assertEqual(subject[0], expected[0])

    def test_reads_and_other_lists_do_not_wait(self):
        for call in LONG_CALLS:
            items, other = List([1, 2, 3]), List([2, 1])
            gate, calling = self.begin(call, items)
            other.sort(key=abs)
            other.put(items.map(abs).sum(), items[2], *items)
            self.assertEqual((other, calling.done()), ([1, 2, 6, 2, 1, 2, 3], False))
            gate.opened.set()
            calling.result(LIMIT)

    def test_a_write_waits_for_a_reader_that_began_after_it(self):
        for call in LONG_CALLS[:5]:
            items = List([2, 3, 1])
            write_gate, writing = self.begin(call, items)
            read_gate, reading = self.begin(List.map, items)
            write_gate.opened.set()
            time.sleep(0.002)
            read_gate.opened.set()
            writing.result(LIMIT)
            self.assertEqual(reading.result(LIMIT), [2, 3, 1])

    def test_a_key_may_take_a_lock_whose_holder_uses_another_list(self):
        lock, entered, log = threading.Lock(), threading.Event(), ZeroBasedList()

        def key(item):
            entered.set()
            with lock:
                return item

        with lock:
            sorting = self.pool.submit(ZeroBasedList([2, 1]).sort, key=key)
            self.assertTrue(entered.wait(LIMIT))
            log.append("line")
        sorting.result(LIMIT)

    def test_a_cycle_of_waits_is_refused_once(self):
        lists, barrier = [List([1]) for _ in range(3)], threading.Barrier(3)

        def cross(at):
            lists[at].all(lambda _: (barrier.wait(LIMIT), lists[at - 1].reverse()))

        errors = [job.exception(LIMIT) for job in [self.pool.submit(cross, n) for n in range(3)]]
        self.assertCountEqual(map(type, errors), [BusyError, type(None), type(None)])

    def test_a_loop_of_calls_does_not_starve_a_writer(self):
        items, deadline = List([1, 2]), time.monotonic() + LIMIT

        def loop():
            while len(items) == 2 and time.monotonic() < deadline:
                items.map(lambda _: time.sleep(0.001))
            return len(items)

        looping = [self.pool.submit(loop) for _ in range(2)]
        time.sleep(0.01)
        items.put(3)
        self.assertEqual([each.result(LIMIT) for each in looping], [3, 3])

    def test_a_writer_waits_only_for_calls_that_had_begun(self):
        for write in (lambda items: items.put(0), lambda items: items.sort(compare=operator.sub)):
            items = List([3, 2, 1])
            gate, reading = self.begin(List.select, items)
            writing = self.pool.submit(write, items)
            time.sleep(0.1)
            later = self.pool.submit(items.select, bool)
            time.sleep(0.1)
            self.assertFalse(later.done())
            gate.opened.set()
            self.assertEqual((reading.result(LIMIT), writing.result(LIMIT)), ([3, 2, 1], None))
            self.assertEqual(later.result(LIMIT), items.select(bool))

    def test_a_write_to_two_lists_goes_first_on_both(self):
        items, source = List([1]), List([2])
        gate, reading = self.begin(List.select, items)
        writing = self.pool.submit(items.take_from, source)
        time.sleep(0.1)
        later = self.pool.submit(source.select, bool)
        time.sleep(0.1)
        gate.opened.set()
        self.assertEqual(
            [each.result(LIMIT) for each in (reading, writing, later)], [[1], None, []]
        )

    def test_a_call_stands_back_on_the_second_of_its_lists(self):
        items = List([1])
        gate, reading = self.begin(List.select, items)
        writing = self.pool.submit(items.put, 2)
        time.sleep(0.1)
        later = self.pool.submit(Seq(List([0])).concat(items).to_list)
        time.sleep(0.1)
        gate.opened.set()
        results = [each.result(LIMIT) for each in (reading, writing, later)]
        self.assertEqual(results, [[1], None, [0, 1, 2]])

    def test_two_calls_that_writes_wait_for_do_not_stand_back_for_each_other(self):
        lists, pool = [List([1]), List([2])], ThreadPoolExecutor(2)
        self.addCleanup(pool.shutdown)
        seen, barrier = [], threading.Barrier(2)

        def peek(items, gate):
            other = lists[items is lists[0]]
            items.all(lambda _: (gate(), seen.append(other.map(abs)), barrier.wait(LIMIT)))

        begun = [self.begin(peek, items) for items in lists]
        writes = [pool.submit(items.put, 0) for items in lists]
        time.sleep(0.1)
        for gate, _ in begun:
            gate.opened.set()
        for job in [job for _, job in begun] + writes:
            job.result(LIMIT)
        self.assertEqual((sorted(seen), lists), ([[1], [2]], [[1, 0], [2, 0]]))

    def test_a_reader_that_the_earlier_call_waits_for_goes_on(self):
        items = List(range(100))

        def ask_another_thread(_, gate):
            return gate() and self.pool.submit(items.any).result(LIMIT)

        gate, reading = self.begin(
            lambda it, gate: it.all(lambda n: ask_another_thread(n, gate)), items
        )
        writing = self.pool.submit(items.put, 2)
        time.sleep(0.1)
        gate.opened.set()
        self.assertEqual((reading.result(LIMIT), writing.result(LIMIT)), (True, None))

    def test_a_stuck_call_is_seen_beside_a_busy_one_and_is_forgotten_once_it_ends(self):
        items, pool = List([1]), ThreadPoolExecutor(2)
        self.addCleanup(pool.shutdown)
        stuck_gate, stuck = self.begin(List.select, items)
        done = threading.Event()
        self.addCleanup(done.set)

        def keep_stepping(items, gate):
            steps = Seq(items).concat(Seq.count_from()).map(lambda _: gate() and done.wait(0.01))
            return steps.any()

        busy_gate, busy = self.begin(keep_stepping, items)
        busy_gate.opened.set()
        writing = self.pool.submit(items.put, 2)
        time.sleep(0.1)
        self.assertEqual(pool.submit(items.select, bool).result(LIMIT), [1])
        stuck_gate.opened.set()
        stuck.result(LIMIT)
        later = pool.submit(items.select, bool)
        time.sleep(0.1)
        done.set()
        results = [each.result(LIMIT) for each in (busy, writing, later)]
        self.assertEqual(results, [True, None, [1, 2]])

    def test_a_shared_iterator_gives_each_item_once(self):
        iterator = iter(ZeroBasedList(range(300_000)))
        jobs = [self.pool.submit(lambda: [item for item in iterator]) for _ in range(3)]
        self.assertEqual(sorted(sum((job.result(LIMIT) for job in jobs), [])), [*range(300_000)])

    def test_a_list_is_joined_to_itself_in_one_step(self):
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1e-5)
        items = List([0])
        writing = self.pool.submit(lambda: [items.__setitem__(1, n) for n in range(300_000)])
        while not writing.done():
            self.assertTrue(items.concat(items).all_equal())

    def test_random_calls_from_many_threads_lose_nothing(self):
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1e-5)
        lists = [List([(n,) for n in range(first, first + 20)]) for first in (0, 20, 40)]
        nodes = [node for items in lists for node in items.nodes()]

        def yielding(item):
            time.sleep(0)
            return item

        def work(rng):
            for _ in range(150):
                (a, b), node = rng.sample(lists, 2), rng.choice(nodes)
                call, *arguments = rng.choice(
                    [
                        (node.move, a),
                        (node.move_after, rng.choice(nodes)),
                        (functools.partial(node.move_sorted, key=yielding),),
                        (functools.partial(a.sort, key=yielding),),
                        (functools.partial(a.zero_based().sort, key=yielding),),
                        (a.filter, yielding),
                        (a.map_in_place, yielding),
                        (a.take_from, b),
                        (Seq(a).concat(b).map(yielding).to_list,),
                        (gc.collect, 0),
                    ]
                )
                call(*arguments)

        for job in [self.pool.submit(work, random.Random(seed)) for seed in range(3)]:
            job.result(LIMIT)
        self.assertEqual([node.value for node in nodes], [(n,) for n in range(60)])
        self.assertEqual(sum(map(len, lists)), 60)

    def test_an_iterator_refuses_its_own_function(self):
        iterator = iter(Seq([1]).map(lambda _: next(iterator)))
        self.assertRaises(BusyError, next, iterator)


STUCK = """
import os, signal, sys, threading, time, warnings
from minilist import BusyError, List, Seq
warnings.simplefilter("ignore", DeprecationWarning)
items, inside = List([1]), threading.Event()
stuck = lambda _: inside.set() or time.sleep(999)
threading.Thread(target=items.map, args=(stuck,), daemon=True).start()
inside.wait()
"""


class WaitsThatCouldNeverEnd(unittest.TestCase):
    def check(self, script, output, before=""):
        done = run_script(textwrap.dedent(before) + STUCK + textwrap.dedent(script))
        self.assertEqual((done.returncode, done.stderr, done.stdout), (0, "", output))

    def test_in_a_child(self):
        script = """
            if os.fork() == 0:
                try:
                    items.put(2)
                except BusyError:
                    print(items, flush=True)
                os._exit(0)
            os.wait()
        """
        self.check(script, "List([1])\n")

    def test_in_a_fork_handler_that_was_registered_before_the_import(self):
        before = """
            import os
            def write():
                try:
                    items.put(2)
                except BusyError:
                    print(items, flush=True)
                os._exit(0)
            os.register_at_fork(after_in_child=write)
        """
        self.check("os.fork(), os.wait()", "List([1])\n", before)

    def test_at_exit(self):
        script = """
            class Last:
                def __del__(self, items=items, write=os.write, BusyError=BusyError):
                    try:
                        items.put(2)
                    except BusyError:
                        write(1, b"busy")
            sys.last = Last()
        """
        self.check(script, "busy")

    def test_a_signal_ends_a_wait(self):
        script = """
            signal.signal(signal.SIGALRM, signal.default_int_handler)
            try:
                signal.setitimer(signal.ITIMER_REAL, 0.05)
                items.put(2)
            except KeyboardInterrupt:
                print(items)
        """
        self.check(script, "List([1])\n")

    def test_daemon_threads_that_wake_during_the_exit(self):
        script = """
            class Sleepy:
                def __del__(self, sleep=time.sleep):
                    sleep(0.15)
                __eq__ = lambda self, other: time.sleep(0.1)
            for work in (
                lambda: items.put(2),
                lambda: List([1]).map(lambda _: time.sleep(0.1)),
                lambda: List([Sleepy()]).clear(),
                lambda: List([Sleepy(), Sleepy()]).all_equal(),
                lambda: [n for n in Seq.count_from().map(time.sleep)],
                lambda: -1 in Seq.count_from(),
            ):
                threading.Thread(target=work, daemon=True).start()
            sys.slow = [Sleepy() for _ in range(8)]
        """
        self.check(script, "")
