"""`make install` and `make uninstall`, and hosts that are built with only a compiler."""

import os
import shutil

import header
from installed import SHARED, SONAME, VERSION, VERSIONED, Installed, documented


def files(folder):
    paths = (path for path in folder.rglob("*") if not path.is_dir())
    return {str(path.relative_to(folder)) for path in paths}


def layout(lib="lib", include="include", libraries=(SHARED, SONAME, VERSIONED)):
    packages = [
        "pkgconfig/minilist.pc",
        "cmake/minilist/minilistConfig.cmake",
        "cmake/minilist/minilistConfigVersion.cmake",
    ]
    names = [*libraries, "libminilist.a", *packages]
    parts = [f"minilist/{name}" for name in files(header.ROOT / "include" / "minilist")]
    headers = ["minilist.h", "minilist.hpp", "minilist_ffi.h", *parts]
    licences = {f"share/doc/minilist/{name}" for name in ("LICENSE", "NOTICES")}
    shared = licences | {"share/minilist/minilist-gdb.py"}
    return shared | {f"{include}/{it}" for it in headers} | {f"{lib}/{it}" for it in names}


class Files(Installed):
    def test_layout_and_relative_links(self):
        self.assertEqual(files(self.prefix), layout())
        self.assertEqual(os.readlink(self.prefix / "lib" / SHARED), SONAME)
        self.assertEqual(os.readlink(self.prefix / "lib" / SONAME), VERSIONED)

    def test_installing_again_leaves_all_readable_whatever_the_umask(self):
        self.addCleanup(os.umask, os.umask(0o077))
        shutil.rmtree(self.prefix / "lib" / "cmake")
        self.make("install")
        self.assertEqual(files(self.prefix), layout())
        for path in self.prefix.rglob("*"):
            mode = 0o755 if path.is_dir() or path.resolve().name == VERSIONED else 0o644
            self.assertEqual(path.stat().st_mode & 0o777, mode, path)

    def test_uninstall_removes_ours_and_nothing_else(self):
        (self.prefix / "lib" / "libother.so").touch()
        for _ in range(2):
            self.make("uninstall")
            self.assertEqual(files(self.prefix), {"lib/libother.so"})
            self.assertEqual(list(self.prefix.rglob("*minilist*")), [])

    def test_destdir_libdir_and_includedir(self):
        stage, final = self.folder / "the stage", self.folder / "final"
        variables = {
            "DESTDIR": stage,
            "PREFIX": final,
            "LIBDIR": final / "lib64",
            "INCLUDEDIR": final / "include" / "lists",
        }
        self.make("install", **variables)
        staged = stage / final.relative_to("/")
        self.assertFalse(final.exists())
        self.assertEqual(files(staged), layout("lib64", "include/lists"))
        for name in files(staged):
            self.assertFalse(b"the stage" in (staged / name).read_bytes(), name)
        self.assertIn(f"prefix={final}\n", (staged / "lib64/pkgconfig/minilist.pc").read_text())
        self.make("uninstall", **variables)
        self.assertEqual(files(stage), set())

    def test_lower_case_names_beat_the_environment(self):
        mine = self.folder / "mine"
        for variables, expected in (
            ({}, layout()),
            ({"libdir": mine / "l", "includedir": mine / "i"}, layout("l", "i")),
            ({"libdir": "$(exec_prefix)/l", "includedir": "$(prefix)/i"}, layout("l", "i")),
            ({"exec_prefix": mine / "arch"}, layout("arch/lib")),
        ):
            self.make("install", prefix=mine, **variables)
            self.assertEqual(files(mine), expected)
            self.make("uninstall", prefix=mine, **variables)
            self.assertEqual(files(mine), set())

    def test_a_relative_prefix_is_refused(self):
        command = ["make", "-C", header.ROOT, "install", "PREFIX=near", f"DESTDIR={self.folder}/"]
        result = self.attempt(command)
        self.assertNotEqual(result.returncode, 0)
        self.assertIn("must be absolute paths, and 'near' is not", result.stdout)
        self.assertFalse((self.folder / "near").exists())

    def test_installing_runs_no_rust_tool(self):
        for tool in ("cargo", "rustc"):
            (self.folder / tool).write_text(f"#!/bin/sh\ntouch '{self.folder}/ran'\nexit 1\n")
            (self.folder / tool).chmod(0o755)
        self.env["PATH"] = f"{self.folder}:{self.env['PATH']}"
        self.make("install")
        self.assertFalse((self.folder / "ran").exists())

    def test_the_names_that_macos_uses(self):
        names = ["libminilist.dylib", "libminilist.1.dylib", f"libminilist.{VERSION}.dylib"]
        for name in ("tools", "include", "LICENSE", "NOTICES"):
            (self.folder / name).symlink_to(header.ROOT / name)
        (self.prefix / "lib").rename(self.folder / "build")
        (self.folder / "build" / VERSIONED).rename(self.folder / "build" / names[1])
        mac = self.folder / "mac"
        env = {"DESTDIR": str(mac), "PREFIX": "", "LIBDIR": "/lib", "INCLUDEDIR": "/include"}
        self.shell(["sh", "tools/packaging/install.sh", "install", VERSION, *names[:2]], **env)
        self.assertEqual(files(mac), layout(libraries=names))
        self.shell(["sh", "tools/packaging/install.sh", "uninstall", VERSION, *names[:2]], **env)
        self.assertEqual(files(mac), set())


class PlainFlags(Installed):
    def test_shared_and_then_moved(self):
        self.shell(documented("-rpath").code)
        self.check_host(is_shared=True)
        self.move_prefix()
        self.check_host(is_shared=True, libraries=self.prefix / "lib")
        self.check_host_follows_library()

    def test_static_outlives_the_installation(self):
        self.shell(documented("libminilist.a").code)
        self.make("uninstall")
        self.check_host(is_shared=False)

    def test_cplusplus(self):
        (self.folder / "host.c").rename(self.folder / "host.cpp")
        compiler = "${CXX:-c++} -std=c++11 -Wall -Wextra -pedantic -Werror"
        self.shell(documented("-rpath").code.replace("cc host.c", f"{compiler} host.cpp"))
        self.check_host(is_shared=True)
