"""Every way to install the package, each into a new virtual environment."""

import os
import shutil
import subprocess
import sys
import unittest
import zipfile

from support import ROOT

WORK = ROOT / "build/python/packaging"
ENVIRONMENT = {
    **{k: v for k, v in os.environ.items() if k not in ("MINILIST_LIBRARY", "PYTHONPATH")},
    # One folder for all, so that the dependencies are compiled once.
    "CARGO_TARGET_DIR": str(ROOT / "build/python/target"),
    "PIP_DISABLE_PIP_VERSION_CHECK": "1",
}
# How a package is installed does not depend on the optimiser, which takes most of a build's time.
# The portable wheel is built with it.
UNOPTIMISED = {"CARGO_PROFILE_RELEASE_OPT_LEVEL": "0", "CARGO_PROFILE_RELEASE_LTO": "off"}
PROBE = """
import importlib.metadata as metadata, pathlib, sys, minilist
folder = pathlib.Path(minilist.__file__).parent
assert folder.is_relative_to(sys.prefix) and (folder / "py.typed").exists()
assert (folder / "_native.pyi").exists()
assert "hashbrown" in metadata.distribution("minilist").read_text("licenses/NOTICES")
assert minilist.abi.lib.mini_list_length(minilist.abi.pointer(minilist.List("ab"))) == 2
assert metadata.version("minilist") == minilist.__version__ and not metadata.requires("minilist")
print(minilist.List("cake").sorted(key=ord).join())
"""
APP = """
import copy, minilist
items = copy.deepcopy(minilist.List([1, 2]))
length = minilist.abi.lib.mini_list_length(minilist.abi.pointer(items))
print(items.to_array(), [*minilist.SortedDict({1: 2})], length)
"""


def run(*command, env=ENVIRONMENT | UNOPTIMISED):
    done = subprocess.run(command, cwd=WORK, env=env, capture_output=True, text=True, check=False)
    if done.returncode:
        raise AssertionError(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def built_libraries():
    return {path: path.stat().st_mtime_ns for path in (ROOT / "build").glob("libminilist.*")}


class Packaging(unittest.TestCase):
    def setUp(self):
        self.folder = WORK / self._testMethodName
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir(parents=True)
        self.python = self.folder / "venv/bin/python"

    def check_install(self, requirement):
        run(sys.executable, "-m", "venv", self.folder / "venv")
        run(self.python, "-m", "pip", "install", "--no-cache-dir", requirement)
        self.assertEqual(run(self.python, "-c", PROBE), "acek\n")

    def check_pyinstaller(self):
        (self.folder / "app.py").write_text(APP, encoding="utf-8")
        run(self.python, "-m", "pip", "install", "pyinstaller")
        places = [f"--{name}path={self.folder / name}" for name in ("dist", "work", "spec")]
        run(self.python, "-m", "PyInstaller", *places, self.folder / "app.py")
        self.assertEqual(run(self.folder / "dist/app/app"), "array('q', [1, 2]) [1] 2\n")

    def build(self, option):
        run(sys.executable, "-m", "build", option, "--outdir", self.folder / "dist", ROOT)
        (product,) = (self.folder / "dist").iterdir()
        return product

    def test_checkout(self):
        status = ("git", "-C", ROOT, "status", "--porcelain")
        before = (built_libraries(), run(*status))
        self.check_install(ROOT)
        self.assertEqual((built_libraries(), run(*status)), before)

    def test_checkout_as_a_wheel(self):
        wheel = self.build("--wheel")
        self.assertRegex(wheel.name, r"^minilist-[\d.]+-cp310-abi3-(?!any)\w+\.whl$")
        with zipfile.ZipFile(wheel) as archive:
            libraries = [name for name in archive.namelist() if name.endswith((".so", ".dylib"))]
        libraries.sort(reverse=True)
        self.assertRegex(libraries[0], r"^minilist/libminilist\.\w+$")
        self.assertEqual(libraries[1:], ["minilist/_native.abi3.so"])
        self.check_install(wheel)
        self.check_pyinstaller()
        (library,) = (self.folder / "venv/lib").glob(f"*/site-packages/{libraries[0]}")
        library.unlink()
        self.assertRaisesRegex(AssertionError, "reinstall", run, self.python, "-c", PROBE)

    @unittest.skipUnless(sys.platform == "linux", "manylinux wheels are made on Linux")
    def test_portable_wheel(self):
        run("make", "-C", ROOT, "wheel", f"WHEEL_DIR={self.folder / 'dist'}", env=ENVIRONMENT)
        (wheel,) = (self.folder / "dist").iterdir()
        self.assertRegex(wheel.name, r"^minilist-[\d.]+-cp310-abi3-.*manylinux_2_17_[.\w]+\.whl$")
        self.check_install(wheel)
        # Another linker made it, so it must pass the tests for itself, those of exiting above all.
        run(self.python, "-B", "-X", "dev", ROOT / "python/tests/run.py")

    def test_git(self):
        self.check_install(f"git+{ROOT.as_uri()}")

    def test_sdist(self):
        self.check_install(self.build("--sdist"))
