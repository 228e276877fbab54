"""Hosts that find the installed library by pkg-config and by CMake."""

import shlex

from installed import VERSION, Installed, documented

AWKWARD = "R&D's own prefix"


class PkgConfig(Installed):
    def use_prefix(self, prefix):
        super().use_prefix(prefix)
        self.env["PKG_CONFIG_PATH"] = str(prefix / "lib" / "pkgconfig")

    def test_version(self):
        self.assertEqual(self.shell("pkg-config --modversion minilist"), f"{VERSION}\n")

    def test_shared(self):
        self.shell(documented("pkg-config --cflags").code)
        self.check_host(is_shared=True, libraries=self.prefix / "lib")
        self.check_host_follows_library()

    def test_static(self):
        self.assertEqual(self.shell(documented("pkg-config --static").code), "")
        self.make("uninstall")
        self.check_host(is_shared=False)

    def test_a_moved_prefix(self):
        self.move_prefix()
        command = documented("pkg-config --cflags").code
        self.shell(command.replace("pkg-config", "pkg-config --define-prefix"))
        self.check_host(is_shared=True, libraries=self.prefix / "lib")

    def test_awkward_characters_and_headers_outside_the_prefix(self):
        self.use_prefix(self.folder / AWKWARD)
        self.make("install", INCLUDEDIR=self.folder / "the headers")
        flags = shlex.split(self.shell("pkg-config --cflags --libs minilist"))
        self.shell(["cc", "host.c", "-o", "host", *flags])
        self.check_host(is_shared=True, libraries=self.prefix / "lib")


class CMake(Installed):
    def build(self, old="", new="", *, is_shared=True):
        project = documented("find_package").code
        self.assertIn(old, project)
        (self.folder / "CMakeLists.txt").write_text(project.replace(old, new))
        self.shell(documented("cmake --build").code)
        self.assertIn(f"={self.prefix}/lib/", (self.folder / "out/CMakeCache.txt").read_text())
        self.check_host("out/host", is_shared=is_shared)

    def test_shared_and_then_the_library_moves(self):
        self.build()
        self.check_host_follows_library("out/host")

    def test_static(self):
        self.build("minilist::minilist", "minilist::static", is_shared=False)

    def test_cplusplus(self):
        self.build("host C)", "host CXX)\nset_property(SOURCE host.c PROPERTY LANGUAGE CXX)")

    def test_found_twice(self):
        self.build("add_executable", "find_package(minilist REQUIRED)\nadd_executable")

    def test_a_moved_prefix_with_awkward_characters_and_its_own_layout(self):
        self.use_prefix(self.folder / AWKWARD)
        self.make("install", INCLUDEDIR=self.prefix / "share" / "headers")
        self.move_prefix()
        self.build()

    def test_found_through_a_link_to_lib(self):
        (self.folder / "root").mkdir()
        (self.folder / "root" / "lib").symlink_to(self.prefix / "lib")
        self.use_prefix(self.folder / "root")
        self.build()

    def test_versions_and_components(self):
        served = ["", "1", "1.0", f"{VERSION} EXACT", "1...<2", f"1...{VERSION}"]
        served += ["COMPONENTS shared static", "OPTIONAL_COMPONENTS nonsense"]
        refused = ["0.9", "1.999", "2", "1.999 EXACT", "0.1...<1", "COMPONENTS nonsense"]
        for number, request in enumerate(served + refused):
            (self.folder / "CMakeLists.txt").write_text(
                "cmake_minimum_required(VERSION 3.19)\nproject(host NONE)\n"
                f'find_package(minilist {request} REQUIRED PATHS "{self.prefix}" NO_DEFAULT_PATH)\n'
            )
            result = self.attempt(["cmake", "-B", f"out{number}"])
            self.assertEqual(result.returncode == 0, request in served, request + result.stdout)
