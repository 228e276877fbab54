"""Hosts whose CMake project builds the library, by FetchContent and by add_subdirectory."""

import re
import shutil
import tempfile
from pathlib import Path

import header
from installed import SONAME, Host, documented
from test_library import builders_paths, symbols

BOTH_LIBRARIES = """
add_executable(static_host host.c)
target_link_libraries(static_host PRIVATE minilist::static)
"""
CPLUSPLUS = """
enable_language(CXX)
add_executable(cpp_host host.cpp)
target_compile_features(cpp_host PRIVATE cxx_std_17)
target_link_libraries(cpp_host PRIVATE minilist::minilist)
"""


def files(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


class Subproject(Host):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        # The first test leaves its compiled crates here, which spares the second a minute.
        cls.crates = Path(scratch.name, "cargo")

    def configure(self, project, *options):
        (self.folder / "CMakeLists.txt").write_text(project)
        self.shell(["cmake", "-B", "out", *options])

    def build_and_check(self, source, binary):
        if self.crates.exists():
            self.crates.rename(binary / "cargo")
        before = files(source)
        stray = self.folder / "stray"
        # Optimizing takes most of the time, and CMake has no part in it.
        quickly = {"CARGO_PROFILE_RELEASE_OPT_LEVEL": "0"}
        self.shell("cmake --build out --parallel 2", CARGO_TARGET_DIR=str(stray), **quickly)
        self.assertEqual(files(source), before)
        self.assertFalse(stray.exists())
        self.check_host("out/host", is_shared=True)
        self.check_host("out/static_host", is_shared=False)
        self.assertEqual(builders_paths((binary / "lib" / SONAME).read_bytes()), [])
        exported = symbols("-g", "--defined-only", binary / "lib" / "libminilist.a")
        self.assertEqual(exported, set(header.read().functions))
        self.assertNotRegex(self.shell("cmake --build out"), "with cargo|Sealing|Linking")
        (binary / "cargo").rename(self.crates)

    def test_fetched_from_a_git_url_with_make(self):
        origin = self.folder / "origin"
        self.copy_checkout(origin)
        git = "git -C origin -c user.name=test -c user.email=test@invalid -c commit.gpgsign=false"
        self.shell(f"{git} init -q -b main; {git} add -A; {git} commit -qm Test")
        project = documented("FetchContent_Declare").code
        project = re.sub(r"GIT_REPOSITORY \S+", f"GIT_REPOSITORY {origin.as_uri()}", project)
        self.configure(project + BOTH_LIBRARIES, "-G", "Unix Makefiles")
        fetched = self.folder / "out" / "_deps"
        self.build_and_check(fetched / "minilist-src", fetched / "minilist-build")

    def test_subdirectory_with_ninja_and_a_space_in_the_path(self):
        self.folder = self.folder / "the host"
        self.copy_checkout(self.folder / "minilist")
        shutil.copy(self.folder.parent / "host.c", self.folder)
        (self.folder / "host.cpp").write_text(
            "#include <minilist.hpp>\nint main() { return mini::list{1, 2}.get(-1) != 2; }\n"
        )
        self.configure(documented("add_subdirectory").code + BOTH_LIBRARIES + CPLUSPLUS, "-GNinja")
        self.build_and_check(self.folder / "minilist", self.folder / "out" / "minilist")
        self.shell("out/cpp_host")

    def test_what_cannot_work_is_refused_in_words(self):
        self.copy_checkout(self.folder / "minilist")
        makefile = (self.folder / "minilist" / "Makefile").read_text()
        for options, advice in (
            ("-B cross -DCMAKE_SYSTEM_NAME=Linux", "set MINILIST_RUST_TARGET"),
            ("-B minilist", "a build tree of its own"),
        ):
            result = self.attempt(f"cmake -S minilist {options}")
            self.assertNotEqual(result.returncode, 0)
            self.assertIn(advice, result.stdout)
        self.assertEqual((self.folder / "minilist" / "Makefile").read_text(), makefile)
