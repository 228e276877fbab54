"""Interpreters that the module cannot serve are refused, and leave the main one whole."""

import unittest

from support import compiled, run_script

IMPORT = """
try:
    import minilist
except ImportError as error:
    print("refused" if "subinterpreter" in str(error) else error, flush=True)
"""
USE = """
import minilist
items = minilist.List([object()])
print(type(items.copy()) is minilist.List, flush=True)
items.clear()
"""
SUBINTERPRETER = """
void *PyThreadState_Get(void), *Py_NewInterpreter(void), *PyThreadState_Swap(void *);
void Py_EndInterpreter(void *);
int PyRun_SimpleString(const char *);
void run(const char *source) {
    void *first = PyThreadState_Get(), *other = Py_NewInterpreter();
    PyRun_SimpleString(source);
    Py_EndInterpreter(other);
    PyThreadState_Swap(first);
}
"""
SMALL_STACK = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <string.h>
int pthread_attr_getstack(const pthread_attr_t *attributes, void **lowest, size_t *size) {
    __typeof__(pthread_attr_getstack) *real = dlsym(RTLD_NEXT, "pthread_attr_getstack");
    Dl_info caller;
    dladdr(__builtin_return_address(0), &caller);
    if (!strstr(caller.dli_fname, "_native")) return real(attributes, lowest, size);
    *size = 132 << 10;
    *lowest = (char *)__builtin_frame_address(0) - (100 << 10);
    return 0;
}
"""


class Interpreters(unittest.TestCase):
    def test_a_subinterpreter_before_and_after_the_main_one(self):
        with compiled(SUBINTERPRETER) as path:
            other = f"import ctypes; ctypes.PyDLL({path!r}).run({IMPORT.encode()!r})\n"
            done = run_script(other + USE + other + USE)
        self.assertEqual(
            (done.returncode, done.stderr, done.stdout), (0, "", "refused\nTrue\n" * 2)
        )

    def test_a_second_import_has_the_same_classes(self):
        done = run_script("""
            import sys, minilist as first
            for name in [name for name in sys.modules if name.startswith("minilist")]:
                del sys.modules[name]
            import minilist
            print(minilist is first, minilist.List is first.List, minilist.List([1]).to_array())
        """)
        self.assertEqual((done.stderr, done.stdout), ("", "False True array('q', [1])\n"))

    def test_a_libc_that_reports_only_the_stack_in_use(self):
        script = """
            import sys
            from minilist import List
            def nest(depth):
                return List([depth - 1]).map(nest)[1] if depth else "deep"
            print(nest(200))
            sys.setrecursionlimit(10**7)
            try:
                nest(10**6)
            except RecursionError:
                print("stopped")
        """
        with compiled(SMALL_STACK) as path:
            done = run_script(script, LD_PRELOAD=path)
        self.assertEqual((done.returncode, done.stderr, done.stdout), (0, "", "deep\nstopped\n"))
