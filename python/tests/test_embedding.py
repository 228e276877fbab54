"""A program that embeds Python. It needs an interpreter that has a shared library."""

import os
import shlex
import subprocess
import sys
import sysconfig
import tempfile
import unittest

from support import ROOT
from test_interpreters import IMPORT, USE

RESTART = """
#include <dlfcn.h>
int main(int count, char **arguments) {
    void *python = dlopen(arguments[1], RTLD_NOW | RTLD_GLOBAL);
    if (!python) return 2;
    for (int at = 2; at < count; at++) {
        ((void (*)(void))dlsym(python, "Py_Initialize"))();
        ((int (*)(const char *))dlsym(python, "PyRun_SimpleString"))(arguments[at]);
        ((void (*)(void))dlsym(python, "Py_Finalize"))();
    }
}
"""


class Embedding(unittest.TestCase):
    def test_a_restarted_python(self):
        folder, version = sysconfig.get_config_var("LIBDIR"), sysconfig.get_config_var("LDVERSION")
        library = (
            f"{folder}/libpython{version}{'.dylib' if sys.platform == 'darwin' else '.so.1.0'}"
        )
        self.assertTrue(os.path.exists(library), f"This test embeds Python, and needs {library}.")
        with tempfile.TemporaryDirectory(dir=ROOT / "build") as work:
            build = [
                *shlex.split(os.environ.get("CC", "cc")),
                "-xc",
                "-",
                "-ldl",
                "-o",
                f"{work}/host",
            ]
            subprocess.run(build, input=RESTART, text=True, check=True)
            paths = {"PYTHONHOME": sys.base_prefix, "PYTHONPATH": os.pathsep.join(sys.path)}
            command, environment = [f"{work}/host", library, USE, IMPORT], os.environ | paths
            done = subprocess.run(
                command, env=environment, capture_output=True, text=True, check=False
            )
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertRegex(done.stdout, "^True\nminilist cannot be imported again after Python")
