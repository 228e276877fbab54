"""What finalizers, and nodes that outlast their lists, may see. A mistake here is a crash."""

import gc
import itertools
import os
import pickle
import sys
import unittest
import weakref

from minilist import DetachedError, List, ZeroBasedList
from support import Thing, outcome, run_script


class Revived(ZeroBasedList):
    pass


class Reviver:
    """Garbage that puts what it holds in a list, when the collector finds it."""

    def __init__(self, saved, held):
        self.saved, self.held, self.itself = saved, held, self

    def __del__(self):
        self.saved.append(self.held)


class Lifetimes(unittest.TestCase):
    def check(self, script, output):
        done = run_script(script, PYTHONMALLOC="debug", PYTHONPATH=os.pathsep.join(sys.path))
        self.assertEqual((done.returncode, done.stderr, done.stdout), (0, "", output))

    def test_random_garbage(self):
        self.check("import gc, random_garbage as it; gc.freeze(); [*map(it.check, range(150))]", "")

    def test_a_list_that_is_revived_several_times_and_then_dies(self):
        script = """
            import gc
            from minilist import List

            class Reviver:
                def __del__(self):
                    saved.append(self.function)

            class Older:
                def __del__(self):
                    print(node.value() if node.is_attached else "detached")

            gc.disable()
            for lives in (1, 2, 3):
                saved, older = [], Older()
                gc.collect()
                gc.freeze()
                function = lambda: len("x")
                function.older, function.itself, function.items = older, function, List([function])
                node = function.items.node(1)
                for _ in range(lives):
                    function.reviver = Reviver()
                    function.reviver.function, older, function = function, None, None
                    gc.collect()
                    function = saved.pop()
                    assert node.value is function
                del function
                gc.collect()
        """
        self.check(script, "detached\n" * 3)

    def test_looking_at_referents_has_no_effect(self):
        script = """
            import gc
            from minilist import List

            class Curious:
                def __del__(self):
                    for _ in range(looks):
                        gc.get_referents(*gc.get_referents(self.items))

            class Older:
                def __del__(self):
                    print(node.is_attached and node.value())

            gc.disable()
            for looks in range(4):
                older = Older()
                gc.collect()
                function = lambda: len("x")
                function.older, function.items = older, List([function])
                function.curious = Curious()
                function.curious.items, node = function.items, function.items.node(1)
                del older, function
                gc.collect(0)
        """
        self.check(script, "False\n" * 4)

    def test_a_list_whose_freeing_is_put_off(self):
        script = """
            from minilist import List
            kept, chain = [], None

            class Watcher:
                def __del__(self):
                    if self.node.is_attached:
                        kept.append((self.number, self.node.list))

            for number in range(300_000):
                watcher, items = Watcher(), List([number])
                watcher.number, watcher.node = number, items.node(1)
                chain = (watcher, items, chain)
            del watcher, items, chain
            others = [List(["other"]) for _ in range(1000)]
            print(all(items == [number] for number, items in kept))
        """
        self.check(script, "True\n")

    def test_a_finalizer_that_follows_a_node_during_a_splice_finds_one_owner(self):
        script = """
            import gc
            from minilist import List

            class Follower:
                def __del__(self):
                    seen.append(node.list)

            gc.disable()
            source, seen, follower = List([(1,)]), [], Follower()
            node, splice, follower.itself = source.node(1), source.splice, follower
            del follower
            gc.set_threshold(1)
            gc.enable()
            removed = splice(1, 1)
            gc.collect()
            print(seen[0] is source or seen[0] is removed)
        """
        self.check(script, "True\n")

    def test_a_finalizer_that_gives_its_list_new_storage_leaves_no_way_into_garbage(self):
        script = """
            import gc
            from minilist import List

            class Older:
                def __del__(self):
                    print(node.is_attached and hasattr(node.list, "function"))

            class Freezing(List):
                def __del__(self):
                    global node
                    self.__setstate__(List([1]).const().__getstate__())
                    node = self.node(1)

            gc.disable()
            older = Older()
            gc.collect()
            gc.freeze()
            function = lambda: len("x")
            function.older, function.items = older, Freezing()
            function.items.function = function
            del function, older
            gc.collect()
        """
        self.check(script, "False\n")

    def test_a_list_may_be_cleared_by_the_collector_while_another_thread_is_in_a_call(self):
        script = """
            import gc, threading, weakref
            from minilist import ZeroBasedList

            def pause(*_):
                inside.set()
                collected.wait()
                return 0

            class Slow:
                __eq__ = pause

            class Watcher:
                def __del__(self):
                    global watch
                    watch = weakref.ref(self.items)

            def work():
                try:
                    # From 3.14 the collector clears a reference that a finalizer has made.
                    call(watch() or ZeroBasedList([1]))
                except ValueError:
                    pass
                finally:
                    inside.set()

            class Older:
                def __del__(self):
                    thread.start()
                    inside.wait()

            gc.disable()
            for call in (
                lambda items: items.sort(key=pause),
                lambda items: items.order(key=pause),
                lambda items: items.one_based().sort(key=pause),
                lambda items: items.count(Slow()),
                lambda items: items.extend(map(pause, "ab")),
            ):
                inside, collected = threading.Event(), threading.Event()
                older, thread = Older(), threading.Thread(target=work)
                gc.collect()
                gc.freeze()
                first = [older]
                first.append(first)
                items = ZeroBasedList([*range(1000), Watcher()])
                items[-1].items = items
                del older, first, items
                gc.collect()
                collected.set()
                thread.join()
                print("whole")
        """
        self.check(script, "whole\n" * 5)

    def test_an_iterator_ends_once_the_collector_has_cleared_its_list(self):
        script = """
            import ctypes, gc
            from minilist import ZeroBasedList

            TP_CLEAR, get_slot = 51, ctypes.pythonapi.PyType_GetSlot
            get_slot.restype = ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.py_object)
            for has_storage in (False, True):
                owner = items = ZeroBasedList(range(1000))
                if has_storage:
                    items.one_based()
                    owner = gc.get_referents(items)[-1]
                iterator = iter(items)
                print(next(iterator), end=" ")
                get_slot(ctypes.py_object(type(owner)), TP_CLEAR)(owner)
                print(next(iterator, None), next(iterator, None))
        """
        self.check(script, "0 None None\n" * 2)

    def finalizer_sees(self, look, elements):
        """What a finalizer that runs after the list's own finds."""
        seen = []

        class Owner:
            def __del__(self):
                seen.append(outcome(look, self))

        items = List(elements)
        owner = Owner()
        owner.itself, owner.items, owner.node = owner, items, items.node(1)
        del items, owner
        gc.collect()
        return seen.pop()

    def test_a_finalizer_finds_the_nodes_of_plain_values_whole(self):
        self.assertEqual(self.finalizer_sees(lambda it: it.node.value, ["a"]), "a")
        self.assertIs(self.finalizer_sees(lambda it: it.node.list is it.items, ["a"]), True)

    def test_a_finalizer_finds_a_list_of_objects_whole_and_can_take_its_nodes(self):
        self.assertEqual(self.finalizer_sees(lambda it: it.items[1], [[1]]), [1])
        self.assertEqual(self.finalizer_sees(lambda it: it.items.node(1).value, [[1]]), [1])
        self.assertIn(self.finalizer_sees(lambda it: it.node.value, [[1]]), [[1], DetachedError])

    def test_a_revived_instance_of_a_subclass_is_still_its_nodes_list(self):
        for element, has_other_view in itertools.product((1, [1]), (False, True)):
            saved = [Revived([element])]
            node, other = saved[0].node(0), has_other_view and saved[0].one_based()
            for _ in range(3):
                Reviver(saved, saved.pop())
                gc.collect()
                self.assertIs(node.list, saved[0])
                items, twin = pickle.loads(pickle.dumps((saved[0], node)))
                self.assertIs(twin.list, items)
            saved[0].itself = saved[0]
            saved.clear()
            gc.collect()
            self.assertIs(type(node.list) if other else node.is_attached, other and ZeroBasedList)

    def test_nodes_work_again_whatever_another_callback_does(self):
        def leave(phase, _):
            if phase == "stop":
                gc.callbacks.remove(leave)

        def clear(phase, _):
            if phase == "stop":
                gc.callbacks.clear()

        self.addCleanup(gc.callbacks.clear)
        for callback in (leave, clear):
            saved = [ZeroBasedList([[1]])]
            node = saved[0].node(0)
            for _ in range(2):
                gc.collect()
                gc.callbacks.append(callback)
                Reviver(saved, saved.pop())
                gc.collect()
                self.assertEqual(node.value, [1])

    def test_other_callbacks_are_each_called_once_and_are_all_that_remains(self):
        phases, saved = [], [Revived([[1]])]
        gc.collect()
        self.addCleanup(gc.callbacks.clear)
        gc.callbacks += [lambda phase, _: phases.append(phase)] * 2
        Reviver(saved, saved.pop())
        gc.collect()
        self.assertEqual((phases, len(gc.callbacks)), (["start"] * 2 + ["stop"] * 2, 2))

    def test_one_collection_frees_a_list_with_nodes_and_leaves_no_callback(self):
        before = list(gc.callbacks)
        for element in (1, Thing()):
            owner = Thing()
            owner.itself, owner.items = owner, ZeroBasedList([element])
            node, watch = owner.items.node(0), weakref.ref(owner.items)
            del owner
            gc.collect()
            self.assertEqual((node.is_attached, watch(), gc.callbacks), (False, None, before))
