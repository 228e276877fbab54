"""Lists that pass between Python and C."""

import ctypes
import gc
import os
import sys
import unittest
import weakref
from unittest import mock

from minilist import DetachedError, List, ZeroBasedList, abi
from support import ROOT, Thing, compiled, run_script

HOST = """
#include <minilist.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
static mini_list *kept, *kept_to_the_end;
static void drop(void) { mini_list_release(kept); }
static void drop_last(void *list) { mini_list_release(list); }
static void *run(void *unused) {
    pthread_key_t key;
    drop();
    pthread_key_create(&key, drop_last);
    pthread_setspecific(key, kept_to_the_end);
    return unused;
}
void keep(mini_list *list) { mini_list_from(mini_list_value(list), &kept); }
void keep_two(mini_list *first, mini_list *second) {
    keep(first);
    mini_list_from(mini_list_value(second), &kept_to_the_end);
}
void drop_at_exit(void) { atexit(drop); }
void drop_on_a_thread(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, run, NULL);
    pthread_join(thread, NULL);
}
static void *print_last(void *unused) {
    mini_value last;
    mini_list_get(kept, -1, &last);
    puts(mini_string_data(last, NULL));
    mini_release(last);
    return unused;
}
static void print_now(void) { print_last(NULL); }
void print_at_exit(void) { atexit(print_now); }
void print_on_a_thread(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, print_last, NULL);
    pthread_join(thread, NULL);
}
void copy_often(void) {
    for (int i = 0; i < 300; i++) {
        mini_list *copy;
        mini_list_from(mini_list_value(kept), &copy);
        mini_list_release(copy);
    }
}
"""
LINK = [f"-I{ROOT / 'include'}", f"-L{ROOT / 'build'}", "-lminilist", "-pthread"]


class Callbacks(unittest.TestCase):
    def setUp(self):
        self.reported, self.items = [], List([10, 0, 30])
        hook = mock.patch("sys.unraisablehook", lambda event: self.reported.append(event.exc_type))
        self.addCleanup(hook.stop)
        hook.start()

    def map(self, function):
        return abi.lib.mini_list_map(abi.pointer(self.items), function, None)

    def test_one_that_raises_fails_the_call_and_is_reported(self):
        def divide(_context, item, _index, out):
            out[0] = abi.Value(abi.KIND_INT, 60 // item.bits)
            return abi.OK

        for function in (divide, lambda *_: None, lambda *_: sys.exit()):
            self.assertEqual(self.map(abi.MapFunction(function)), abi.ERR_CALLBACK)
        self.assertEqual(self.items, [10, 0, 30])
        self.assertEqual(self.reported, [ZeroDivisionError, TypeError, SystemExit])

    def test_every_type_of_callback_that_gives_a_status(self):
        fields = [kind for it in vars(abi).values() for _, kind in getattr(it, "_fields_", ())]
        kinds = [*vars(abi).values(), *fields]
        kinds = [it for it in kinds if getattr(it, "_restype_", None) is ctypes.c_int32]
        self.assertGreater(len(kinds), 20)
        for kind in kinds:
            status = kind(lambda *_: 1 / 0)(*(parameter() for parameter in kind._argtypes_))
            self.assertEqual(status, abi.ERR_CALLBACK)

    def test_one_from_ctypes_alone_is_accepted(self):
        kind = ctypes.CFUNCTYPE(ctypes.c_int32, *abi.MapFunction._argtypes_)
        self.assertEqual(self.map(kind(lambda *_: abi.OK)), abi.OK)
        self.assertEqual((self.items, self.reported), ([None] * 3, []))
        self.assertTrue(abi.Ordering(key=kind(lambda *_: abi.OK)).key)
        self.assertFalse(abi.Ordering(key=abi.MapFunction()).key)


def lasting(items, index):
    """C's own handle of a node, which it has made lasting."""
    handle = abi.NodePointer()
    assert abi.lib.mini_list_node(abi.pointer(items), index, handle) == abi.OK
    assert abi.lib.mini_node_make_lasting(handle) == abi.OK
    return handle


class LastingNodes(unittest.TestCase):
    def test_python_sees_a_detached_node_while_c_keeps_the_value(self):
        for remove in (List.pop, List.clear, lambda it: it.restore(List()), List.__init__):
            items, other, value = List([Thing(), 2]), List([1]), abi.Value()
            node, part, handle = items.node(1), items.slice(1), lasting(items, 1)
            watch, nodes = weakref.ref(items[1]), items.nodes()
            next(nodes)
            remove(items)
            self.assertEqual((node.is_attached, repr(node)), (False, "<Node detached>"))
            for name in ("value", "next", "previous", "index", "list", "weight"):
                self.assertRaises(DetachedError, getattr, node, name)
            self.assertRaises(DetachedError, setattr, node, "value", "private")
            self.assertRaises(DetachedError, node.remove)
            self.assertRaises(DetachedError, node.move, other)
            self.assertRaises(DetachedError, other.node(1).move_after, node)
            self.assertRaises(DetachedError, part.assign, ["private"])
            self.assertEqual([each.value for each in nodes], items)
            self.assertEqual(abi.lib.mini_node_peek(handle, value), abi.OK)
            self.assertEqual(value.bits & ~abi.DIRECT_MASK, id(watch()))
            abi.lib.mini_node_release(handle)
            del node, part
            self.assertIsNone(watch())

    def test_a_node_is_given_nothing_from_a_list_that_the_collector_frees(self):
        owner = Thing()
        owner.items = List([owner])
        handle, watch = lasting(owner.items, 1), weakref.ref(owner)
        del owner
        gc.collect()
        self.assertIsNone(watch())
        self.assertEqual(abi.lib.mini_node_peek(handle, abi.Value()), abi.ERR_DETACHED)
        abi.lib.mini_node_release(handle)

    def test_a_value_that_a_node_has_kept_is_not_taken_for_garbage(self):
        owner = Thing()
        owner.items = List([owner, owner])
        handle, watch = lasting(owner.items, 1), weakref.ref(owner)
        owner.items.pop()
        del owner
        gc.collect()
        self.assertIs(watch().items[1], watch())
        abi.lib.mini_node_release(handle)
        gc.collect()
        self.assertIsNone(watch())

    def test_a_long_chain_of_them_is_freed_without_recursion(self):
        done = run_script("""
            from minilist import List, abi
            from test_abi import lasting
            items, node = List(), None
            for _ in range(50_000):
                node = items.insert_node(1, node)
                abi.lib.mini_node_release(lasting(items, 1))
                items.clear()
            del node
        """, PYTHONPATH=os.pathsep.join(sys.path))
        self.assertEqual((done.returncode, done.stderr), (0, ""))


class Passing(unittest.TestCase):
    def run_with_host(self, script):
        with compiled(HOST, *LINK) as path:
            done = run_script(script, HOST=path)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def test_c_sees_and_changes_a_python_list(self):
        items, text = ZeroBasedList([1, "two", (3,)]), abi.Value()
        pointer = abi.pointer(items)
        self.assertEqual(abi.lib.mini_list_put(pointer, abi.Value(abi.KIND_INT, 4)), abi.OK)
        abi.lib.mini_format(abi.Value(abi.KIND_LIST, pointer.value), 0, text)
        shown = ctypes.string_at(abi.lib.mini_string_data(text, None))
        self.assertEqual(shown, b"[1, two, (3,), 4]")
        abi.lib.mini_release(text)
        self.assertIs(abi.wrap(pointer).zero_based(), items)

    def test_a_pointer_keeps_its_list(self):
        pointer = abi.pointer(List("ab"))
        self.assertEqual(abi.wrap(pointer.value), ["a", "b"])

    def test_wrapping_what_c_made(self):
        made, row = abi.ListPointer(), abi.Value()
        abi.lib.mini_list_from_ints((ctypes.c_int64 * 2)(1, 2), 2, made)
        items = abi.wrap(made)
        inner = abi.pointer(List("a"))
        abi.lib.mini_tuple_new(abi.Value(abi.KIND_LIST, inner.value), 1, row)
        abi.lib.mini_list_put(made, row)
        abi.lib.mini_release(row)
        abi.lib.mini_list_put(made, abi.Value(abi.KIND_POINTER, 8))
        abi.lib.mini_list_release(made)
        self.assertEqual(items[:-1].to_list(), [1, 2, (List("a"),)])
        self.assertRaisesRegex(TypeError, "no Python form", items.last)

    def test_bad_arguments(self):
        self.assertRaises(TypeError, abi.pointer, [1])
        self.assertRaises(ValueError, abi.wrap, abi.ListPointer())

    def test_a_list_that_c_holds_lives_until_c_lets_go(self):
        owner = Thing()
        owner.items, watch = ZeroBasedList([owner]), weakref.ref(owner)
        pointer = abi.pointer(owner.items)
        del owner
        gc.collect()
        self.assertIs(watch().items[0], watch())
        del pointer
        gc.collect()
        self.assertIsNone(watch())

    def test_an_element_that_c_holds_lives_until_c_lets_go(self):
        owner, value = Thing(), abi.Value()
        owner.items, watch = List([owner]), weakref.ref(owner)
        self.assertEqual(abi.lib.mini_list_get(abi.pointer(owner.items), 1, value), abi.OK)
        del owner
        gc.collect()
        self.assertIs(watch().items[1], watch())
        abi.lib.mini_release(value)
        gc.collect()
        self.assertIsNone(watch())

    def test_c_may_release_objects_on_its_own_thread(self):
        items = List([Thing()])
        watch = weakref.ref(items[1])
        with compiled(HOST, *LINK) as path:
            ctypes.PyDLL(path).keep(abi.pointer(items))
            del items
            self.assertIsNotNone(watch())
            ctypes.CDLL(path).drop_on_a_thread()
        self.assertIsNone(watch())

    def test_c_may_release_objects_after_python_has_exited(self):
        self.run_with_host("""
            import ctypes, os, minilist
            host = ctypes.PyDLL(os.environ["HOST"])
            host.keep(minilist.abi.pointer(minilist.List([object()])))
            host.drop_at_exit()
        """)

    def test_c_reads_a_string_without_the_gil_and_after_python_has_exited(self):
        for finish in ("", ".const()"):
            shown = self.run_with_host(f"""
                import ctypes, os, minilist
                items = minilist.List([1, "word"] * 1000){finish}
                host = ctypes.PyDLL(os.environ["HOST"])
                host.keep(minilist.abi.pointer(items))
                host.print_on_a_thread()
                host.print_at_exit()
            """)
            self.assertEqual(shown, "word\nword\n")

    def test_a_list_that_is_handed_over_during_a_call_keeps_pythons_strings(self):
        shown = self.run_with_host("""
            import ctypes, os, minilist
            host, items = ctypes.CDLL(os.environ["HOST"]), minilist.ZeroBasedList(["word"])
            items.sort(key=lambda _: host.keep(minilist.abi.pointer(items)))
            host.print_on_a_thread()
            host.print_at_exit()
        """)
        self.assertEqual(shown, "word\n\n")

    def test_c_may_use_objects_in_an_exit_function_of_pythons(self):
        self.run_with_host("""
            import ctypes, os, minilist
            host = ctypes.PyDLL(os.environ["HOST"])
            host.keep(minilist.abi.pointer(minilist.List([object()])))
            assert ctypes.pythonapi.Py_AtExit(host.copy_often) == 0
        """)

    def test_c_may_release_objects_as_its_thread_ends(self):
        first, second = List([Thing()]), List([Thing()])
        watches = [weakref.ref(first[1]), weakref.ref(second[1])]
        with compiled(HOST, *LINK) as path:
            ctypes.PyDLL(path).keep_two(abi.pointer(first), abi.pointer(second))
            del first, second
            ctypes.CDLL(path).drop_on_a_thread()
        self.assertEqual([watch() for watch in watches], [None, None])

    def test_a_list_may_be_freed_with_the_state_of_a_thread_that_c_made(self):
        done = run_script("""
            import ctypes, threading
            from minilist import List, abi

            class Thing:
                def __del__(self):
                    # Copying, comparing and releasing each need the GIL.
                    shared = List([object(), object()])
                    abi.pointer(shared)
                    print(shared.copy().all_equal())

            @ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_void_p)
            def keep(_):
                local.items = List([Thing()])

            local, libc, thread = threading.local(), ctypes.CDLL(None), ctypes.c_ulong()
            libc.pthread_create(ctypes.byref(thread), None, keep, None)
            libc.pthread_join(thread, None)
        """)
        self.assertEqual((done.returncode, done.stderr, done.stdout), (0, "", "False\n"))

    def test_c_threads_copy_objects_while_python_uses_them(self):
        shown = self.run_with_host("""
            import ctypes, os, sys, threading
            from minilist import List, abi
            host, thing = ctypes.CDLL(os.environ["HOST"]), object()
            host.keep(abi.pointer(List([thing] * 20)))
            before = sys.getrefcount(thing)
            sys.setswitchinterval(1e-5)
            threads = [threading.Thread(target=host.copy_often) for _ in range(2)]
            for thread in threads:
                thread.start()
            while any(thread.is_alive() for thread in threads):
                [thing] * 1000
            print(sys.getrefcount(thing) - before)
        """)
        self.assertEqual(shown, "0\n")

    def test_the_example(self):
        path = str(ROOT / "examples/share_with_c.py")
        done = run_script(f"import runpy; runpy.run_path({path!r}, run_name='__main__')")
        expected = "ZeroBasedList([1, 2, 3, 4]) gives List([1, 3, 6, 10])\n"
        self.assertEqual((done.stderr, done.stdout), ("", expected))
