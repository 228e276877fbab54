"""Builds in the places and with the settings that packagers use. None of them compiles."""

import json
import shutil
import sys
from pathlib import Path

import header
from installed import SHARED, SONAME, Host, documented

# It records its arguments, and names as its work the files in the folder STAND_IN_FILES.
CARGO = """
import json, os, pathlib, sys
folder = pathlib.Path(os.environ["STAND_IN_FILES"])
folder.with_name("arguments").write_text(json.dumps(sys.argv[1:]))
name = "_native" if "minilist-python" in sys.argv else "minilist"
files = [str(file) for file in folder.glob(f"lib{name}.*")]
for message in (
    {"package_id": "registry#other@1.0.0", "out_dir": "/nowhere"},
    {"target": {"name": "other"}, "filenames": ["/nowhere/libother.rlib"], "executable": None},
    {"package_id": "path#minilist@1.0.0", "out_dir": str(folder)} if name == "minilist" else {},
    {"target": {"name": name}, "filenames": files, "executable": None},
):
    print(json.dumps(message, separators=(",", ":")))
"""
NATIVE = SHARED.replace("minilist", "_native")


class StandIn(Host):
    def setUp(self):
        super().setUp()
        self.source, self.cargo = self.folder / "minilist", self.folder / "cargo"
        self.copy_checkout(self.source)
        self.cargo.write_text(f"#!{sys.executable}{CARGO}")
        self.cargo.chmod(0o755)
        self.built = self.folder / 'a "triple", [odd]'
        self.built.mkdir()
        self.env["STAND_IN_FILES"] = str(self.built)
        shutil.copy(header.ROOT / "build/libminilist.a", self.built)
        for name in (SHARED, NATIVE, "minilist.h"):
            (self.built / name).write_text(f"new {name}")

    def leave_older_files(self, folder):
        folder.mkdir(parents=True)
        for name in (SHARED, NATIVE, "libminilist.a"):
            (folder / name).write_text("older")


class Make(StandIn):
    def test_takes_the_files_that_cargo_names(self):
        self.leave_older_files(self.source / "target/release")
        self.leave_older_files(self.source / "target/python")
        self.shell(["make", "-C", self.source, f"CARGO={self.cargo}"])
        for made, name in (
            (f"build/{SHARED}", SHARED),
            ("build/generated.h", "minilist.h"),
            ("python/minilist/_native.abi3.so", NATIVE),
        ):
            self.assertEqual((self.source / made).read_text(), f"new {name}")

    def test_fails_if_cargo_fails_or_names_nothing(self):
        self.leave_older_files(self.source / "target/release")
        for cargo in ("false", "true"):
            result = self.attempt(["make", "-C", self.source, f"CARGO={cargo}", "lib"])
            self.assertNotEqual(result.returncode, 0)
            self.assertFalse((self.source / "build" / SHARED).exists())


class CMake(StandIn):
    def build(self, *options):
        """Returns the arguments for rustc."""
        cargo = f"-DMINILIST_CARGO={self.cargo}"
        self.shell(["cmake", "-S", self.source, "-B", "out", cargo, *options])
        self.shell("cmake --build out --target minilist_cargo")
        self.assertEqual((self.folder / "out/lib" / SONAME).read_text(), f"new {SHARED}")
        arguments = json.loads((self.folder / "arguments").read_text())
        return arguments[arguments.index("--") + 1 :]

    def cross_build(self, compiler):
        settings = {
            "CMAKE_SYSTEM_NAME": "Linux",
            "CMAKE_TRY_COMPILE_TARGET_TYPE": "STATIC_LIBRARY",
            "CMAKE_C_COMPILER": shutil.which(compiler),
            "CMAKE_C_COMPILER_TARGET": "aarch64-linux-gnu",
            "CMAKE_SYSROOT": self.folder / "the root",
            "CMAKE_SHARED_LINKER_FLAGS": "-Wl,-z,now",
            "MINILIST_RUST_TARGET": "aarch64-unknown-linux-gnu",
        }
        linker, *rest = self.build(*(f"-D{name}={value}" for name, value in settings.items()))
        self.assertEqual(linker, f"-Clinker={shutil.which(compiler)}")
        return [argument.removeprefix("-Clink-arg=") for argument in rest]

    def test_takes_the_files_that_cargo_names(self):
        self.leave_older_files(self.folder / "out/cargo/release")
        self.assertEqual(self.build(), [])

    def test_clang_links_with_the_target_and_the_sysroot(self):
        expected = ["-Wl,-z,now", "--target=aarch64-linux-gnu", f"--sysroot={self.folder}/the root"]
        self.assertEqual(self.cross_build("clang"), expected)

    def test_gcc_is_given_no_target(self):
        expected = ["-Wl,-z,now", f"--sysroot={self.folder}/the root"]
        self.assertEqual(self.cross_build("gcc"), expected)


class Workspace(Host):
    def setUp(self):
        super().setUp()
        self.source = self.folder / "minilist"
        self.copy_checkout(self.source)

    def check_each_crate(self, command):
        manifests = [*self.source.glob("Cargo.toml"), *self.source.glob("[!v]*/*/Cargo.toml")]
        self.assertEqual(len(manifests), 3)
        for manifest in manifests:
            printed = self.shell(f"cd '{manifest.parent}'; cargo metadata -q {command}")
            self.assertEqual(Path(json.loads(printed)["workspace_root"]), self.source)

    def test_below_the_workspace_of_a_host(self):
        (self.folder / "Cargo.toml").write_text("[workspace]\n")
        self.check_each_crate("--format-version=1 --no-deps")

    def test_vendored_crates_are_all_that_any_crate_needs(self):
        self.shell("cd minilist\n" + documented("cargo vendor").code)
        self.env["CARGO_HOME"] = str(self.folder / "empty")
        self.check_each_crate("--format-version=1 --frozen")
