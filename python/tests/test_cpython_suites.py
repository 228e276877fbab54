"""CPython's own suites from the running interpreter, with `list` standing for ZeroBasedList.

Each is compiled afresh, with its list displays and comprehensions made into calls of the class.
"""

import ast
import contextlib
import importlib.util
import io
import os
import sys
import tempfile
import types
import unittest
from pathlib import Path

import test_cpython  # noqa: F401 (It says what to install if the suites are missing.)
from minilist import ZeroBasedList

# The cases that fail, each for a difference that the manual states.
NAMES_ITS_CLASS = {"test_repr", "test_repr_large"}
GIVES_EQUAL_VALUES = {"testStressfully", "test_safe_object_compare", "test_unsafe_float_compare"}



class Displays(ast.NodeTransformer):
    def wrap(self, node):
        self.generic_visit(node)
        if not isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
            return node
        return ast.copy_location(ast.Call(ast.Name("list", ast.Load()), [node], []), node)

    visit_List = visit_ListComp = wrap


class ByValue(Displays):
    """Also asks for an equal value where the suite asks for the same object."""

    def visit_IsNot(self, _):
        return ast.NotEq()

    def visit_Call(self, node):
        if getattr(node.func, "attr", None) == "assertIs":
            node.func.attr = "assertEqual"
            node.args = [ast.Call(ast.Name("repr", ast.Load()), [each], []) for each in node.args]
        return self.generic_visit(node)


def our_sorted(items, **options):
    result = ZeroBasedList(items)
    result.sort(**options)
    return result


def load(name, rewriter):
    path = Path(importlib.util.find_spec(f"test.{name}").origin)
    tree = ast.fix_missing_locations(rewriter.visit(ast.parse(path.read_bytes())))
    # Registered, so that its classes can be pickled.
    module = sys.modules[f"our_{name}"] = types.ModuleType(f"our_{name}")
    vars(module).update(list=ZeroBasedList, sorted=our_sorted)
    exec(compile(tree, path, "exec"), vars(module))
    module.verbose = False
    return module


class Suites(unittest.TestCase):
    def setUp(self):
        # Some cases write a file where they stand.
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def check(self, name, differences=frozenset(), rewriter=Displays):
        module, result = load(name, rewriter()), unittest.TestResult()
        with contextlib.redirect_stdout(io.StringIO()):
            unittest.defaultTestLoader.loadTestsFromModule(module).run(result)
        failed = {case.id().split(".")[-1]: why for case, why in result.failures + result.errors}
        if getattr(module, "nerrors", 0):
            failed["testStressfully"] = "It counts its failures, and does not raise."
        self.assertEqual(set(failed), differences, "\n".join(failed.values()))
        self.assertGreater(result.testsRun - len(result.skipped), 15)

    def test_list(self):
        self.check("test_list", NAMES_ITS_CLASS)

    def test_sort(self):
        self.check("test_sort", GIVES_EQUAL_VALUES)

    def test_sort_by_value(self):
        self.check("test_sort", rewriter=ByValue)

    def test_iter(self):
        self.check("test_iter")

    def test_iterlen(self):
        self.check("test_iterlen")
