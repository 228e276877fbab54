"""Signal handlers run during long calls, and what they raise is never lost."""

import itertools
import signal
import threading
import time
import unittest

from minilist import List, Seq, ZeroBasedList
from support import Thing, run_script


class Alarm(BaseException):
    pass


def ring(*_):
    raise Alarm


class Signals(unittest.TestCase):
    def setUp(self):
        self.addCleanup(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, ring))
        self.addCleanup(signal.setitimer, signal.ITIMER_REAL, 0)

    def test_every_exception_reaches_a_loop_of_edits(self):
        items = ZeroBasedList([Thing() for _ in range(50)])

        def edit_until_the_alarm(delay):
            signal.setitimer(signal.ITIMER_REAL, delay)
            while signal.getitimer(signal.ITIMER_REAL)[0]:
                items[20:22] = ["text", Thing()]
                items.node(3).move(items)
                items.one_based().sort(key=id)
                list(items[:5])
            # Only a lost exception lets this end.
            time.sleep(1)

        for number in range(300):
            self.assertRaises(Alarm, edit_until_the_alarm, 1e-5 * (1 + number))
            self.assertEqual(len(items), 50)

    def test_endless_calls_stop(self):
        script = """
            import itertools, signal
            from minilist import List, Seq, ZeroBasedList
            signal.signal(signal.SIGALRM, signal.default_int_handler)
            numbers, many = Seq.count_from(1), Seq.range(1, 10**12)
            for call in (
                lambda: -1 in numbers,
                lambda: numbers.all(),
                lambda: numbers.select(callable)[1],
                lambda: next(iter(numbers.drop_while(bool))),
                lambda: numbers.zip(numbers).concat([1]).find(0),
                lambda: Seq(itertools.count()).drop(10**12)[1],
                lambda: Seq.iterate(abs, 1).all_equal(),
                lambda: many.same_items(many),
                lambda: many.max(),
                lambda: many.map(float).sum(),
                lambda: many.to_list(),
                lambda: List.generate(abs, 10**9),
                lambda: ZeroBasedList(itertools.count()),
            ):
                try:
                    signal.setitimer(signal.ITIMER_REAL, 0.01)
                    call()
                except KeyboardInterrupt:
                    print(end=".")
        """
        done = run_script(script)
        self.assertEqual((done.stderr, done.stdout), ("", "." * 13))

    def test_an_endless_call_lets_other_threads_run(self):
        timer = threading.Timer(0.01, signal.raise_signal, [signal.SIGALRM])
        with self.assertRaises(Alarm):
            timer.start()
            Seq.range(1, 10**10).find(0)
        timer.join()

    def test_an_interrupted_call_changes_nothing(self):
        items = List([1, 2])
        with self.assertRaises(Alarm):
            signal.setitimer(signal.ITIMER_REAL, 0.002)
            items.grow(itertools.repeat(0, 10**8))
        self.assertEqual(items, [1, 2])
