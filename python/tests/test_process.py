"""Loading the library, forking, and shutting down, each in a new interpreter."""

import os
import shlex
import subprocess
import tempfile
import textwrap
import unittest

from support import ROOT, run_script


class Loading(unittest.TestCase):
    def complaint(self, library):
        done = run_script("import minilist", MINILIST_LIBRARY=library)
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, "ImportError: minilist cannot use .*set MINILIST_LIBRARY")
        return done.stderr

    def complaint_about_version(self, version):
        with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder:
            compiler, library = shlex.split(os.environ.get("CC", "cc")), f"{folder}/other.so"
            source = f'const char *mini_version(void) {{ return "{version}"; }}'
            command = [*compiler, "-shared", "-fPIC", "-xc", "-", "-o", library]
            subprocess.run(command, input=source, text=True, check=True)
            return self.complaint(library)

    def test_missing(self):
        self.assertIn("unset MINILIST_LIBRARY", self.complaint(str(ROOT / "build/absent.so")))

    def test_another_major_version(self):
        self.assertIn(
            "version 2.0.0, and this package needs", self.complaint_about_version("2.0.0")
        )

    def test_missing_functions(self):
        self.assertIn("has no function mini_", self.complaint_about_version("1.99.0"))


PRELUDE = """
import atexit, os, sys, threading, time
from minilist import List, Seq, ZeroBasedList

def start_daemon(work):
    inside = threading.Event()
    threading.Thread(target=work, args=(inside,), daemon=True).start()
    inside.wait()

class Last:
    def __init__(self):
        self.items = List(["bye"])

    def __del__(self, write=os.write):
        write(1, self.items.pop().encode())
"""


class Shutdown(unittest.TestCase):
    def check(self, script, output="", before=""):
        done = run_script(before + PRELUDE + textwrap.dedent(script))
        self.assertEqual((done.returncode, done.stderr, done.stdout), (0, "", output))

    def test_everything_left_alive(self):
        self.check("""
            items = List([object(), "text", List([1])])
            items.put(items)
            kept = [items.node(1), items.slice(1), iter(items), items.permutations()]
            kept += [iter(Seq(items).map(repr)), items.zero_based(), kept]
            next(kept[2]), next(kept[3]), next(kept[4])
            sys.also_kept = kept
        """)

    def test_stored_objects_are_finalized_even_in_a_cycle(self):
        self.check("items = List([Last()]); items.put(items)", "bye")

    def test_a_stored_object_does_not_keep_the_globals_of_its_class_alive(self):
        script = """
            class Item:
                def method(self): pass
            items, last = ZeroBasedList([Item()]), Last()
        """
        self.check(script, "bye")

    def test_a_finalizer_needs_no_import_even_if_imports_are_lazy(self):
        script = """
            import os, minilist
            class Last:
                def __del__(self, it=minilist, Dict=minilist.SortedDict, write=os.write):
                    items = it.ZeroBasedList(number for number in range(100))
                    items.sort(key=lambda number: (-number,))
                    numbers = it.List(bytes(3)).const().to_array()
                    table = Dict({1: 2}).copy()
                    write(1, f"{items[0]} {numbers} {table.peekitem()} {it.Node.__name__}".encode())
            last = Last()
        """
        done = run_script(script, PYTHON_LAZY_IMPORTS="all")
        self.assertEqual((done.stderr, done.stdout), ("", "99 array('q', [0, 0, 0]) (1, 2) Node"))

    def test_daemon_threads_at_work(self):
        self.check("""
            def work(inside):
                items = List(range(50))
                while True:
                    items.sort(compare=lambda a, b: inside.set() or time.sleep(0) or a - b)
                    List([object()]).clear()
            for _ in range(3):
                start_daemon(work)
        """)

    def test_a_daemon_thread_in_an_endless_call(self):
        self.check("start_daemon(lambda inside: Seq.count_from().find_if(lambda n: inside.set()))")

    def test_a_daemon_thread_stuck_in_a_callback(self):
        script = """
            sys.last = Last()
            start_daemon(lambda inside: List([1]).map(lambda n: inside.set() or time.sleep(999)))
        """
        self.check(script, "bye")

    def test_an_earlier_exit_handler_may_wait_for_a_thread(self):
        before = "import atexit; atexit.register(lambda: (go.set(), done.wait()))"
        script = """
            go, done = threading.Event(), threading.Event()
            def work(inside):
                inside.set(), go.wait(), print(List([1]).map(str)), done.set()
            start_daemon(work)
        """
        self.check(script, "List(['1'])\n", before)

    def test_a_fork_while_another_thread_has_the_lock(self):
        script = """
            import warnings
            warnings.simplefilter("ignore", DeprecationWarning)
            items, forked = List([1]), threading.Event()
            start_daemon(lambda inside: List([1]).map(lambda n: inside.set() or forked.wait()))
            if os.fork() == 0:
                print(items.pop(), flush=True)
                os._exit(0)
            forked.set(), os.wait()
        """
        self.check(script, "1\n")
