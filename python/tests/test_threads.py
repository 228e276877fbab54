"""Threads that share lists."""

import random
import sys
import threading
import time
import unittest
import weakref
from concurrent.futures import ThreadPoolExecutor

from minilist import List, Seq, ZeroBasedList
from support import Thing

ROUNDS = 150


def yielding(item):
    time.sleep(0)
    return item


class Threads(unittest.TestCase):
    def setUp(self):
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1e-5)

    def together(self, *jobs):
        with ThreadPoolExecutor(len(jobs)) as pool:
            for future in [
                pool.submit(lambda job=job: [job(n) for n in range(ROUNDS)]) for job in jobs
            ]:
                future.result()

    def test_writers_and_callbacks_lose_nothing_and_are_never_busy(self):
        zero = ZeroBasedList(["start"])
        one, rng = zero.one_based(), random.Random(1)
        node = one.node(1)

        def churn(_):
            zero.insert(rng.randrange(-400, 400), "extra")
            zero.remove("extra")

        self.together(
            lambda n: zero.append(f"a{n}"),
            lambda n: zero.__setitem__(slice(n, n), [f"b{n}"]),
            churn,
            lambda n: n % 30 or one.sort(key=yielding),
            lambda n: n % 30 or zero.sort(key=yielding),
            lambda n: n % 30 or one.filter(yielding),
            lambda n: node.move(one, 1),
            lambda n: self.assertTrue(all(type(item) is str for item in zero)),
        )
        expected = ["start", *(f"{letter}{n}" for letter in "ab" for n in range(ROUNDS))]
        self.assertCountEqual(zero.to_list(), expected)
        self.assertEqual(node.value, "start")

    def test_each_thread_gets_its_own_exception(self):
        def job(_):
            mine = ValueError()

            def fail(_):
                raise yielding(mine)

            with self.assertRaises(ValueError) as caught:
                List([1]).map(fail)
            self.assertIs(caught.exception, mine)

        self.together(job, job, job)

    def test_a_shared_cursor_gives_each_item_once(self):
        cursor, seen = iter(Seq.count_from(0).map(yielding)), []
        self.together(*[lambda _: seen.append(next(cursor))] * 3)
        self.assertCountEqual(seen, range(3 * ROUNDS))

    def test_dropping_a_list_does_not_wait_for_a_callback(self):
        doomed = [List([Thing()])]
        watch = weakref.ref(doomed[0][1])

        def drop_elsewhere(_):
            thread = threading.Thread(target=doomed.clear)
            thread.start()
            thread.join(60)
            return not thread.is_alive()

        self.assertTrue(List([1]).all(drop_elsewhere))
        self.assertIsNone(watch())
