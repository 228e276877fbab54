"""Greenlets share a thread, so none can wait for another."""

import unittest

from greenlet import getcurrent, greenlet

from minilist import BusyError, List


class Greenlets(unittest.TestCase):
    def paused_in_a_sort(self, items):
        home = getcurrent()
        sorter = greenlet(lambda: items.sort(key=lambda item: home.switch() or item))
        sorter.switch()
        return sorter

    def test_a_write_is_refused_and_calls_may_end_in_any_order(self):
        lists = [List([2, 1]), List([4, 3])]
        sorters = [self.paused_in_a_sort(items) for items in lists]
        for items, sorter in zip(lists, sorters, strict=True):
            self.assertRaises(BusyError, items.put, 0)
            while not sorter.dead:
                sorter.switch(None)
            items.put(9)
        self.assertEqual(lists, [[1, 2, 9], [3, 4, 9]])
