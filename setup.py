"""Builds the library and the native module into the package, as one wheel for CPython 3.10 on."""

import os
import re
import sys
from pathlib import Path

from setuptools import setup
from setuptools_rust import Binding, RustExtension, Strip, build_rust

LIBRARY = "minilist.libminilist"


class BuildRust(build_rust):
    def get_dylib_ext_path(self, ext: RustExtension, target_fname: str) -> str:
        """Neither file depends on the interpreter, so neither has its tag in its name."""
        suffix = "dylib" if sys.platform == "darwin" else "so"
        name = f"libminilist.{suffix}" if target_fname == LIBRARY else "_native.abi3.so"
        return str(Path(super().get_dylib_ext_path(ext, target_fname)).with_name(name))


def extension(name: str, manifest: str, profile: str) -> RustExtension:
    # setuptools-rust asks for the cdylib alone, which lets LTO run.
    return RustExtension(
        name,
        path=manifest,
        args=[f"--profile={profile}"],
        binding=Binding.NoBinding,
        cargo_manifest_args=["--locked"],
        debug=False,
        strip=Strip.Debug,
    )


if os.name == "posix":
    os.environ["MINILIST_NEXT_WRAPPER"] = os.environ.get("RUSTC_WRAPPER", "")
    os.environ["RUSTC_WRAPPER"] = str(Path("tools/packaging/rustc-wrapper.sh").resolve())

manifest = Path("Cargo.toml").read_text(encoding="utf-8")
setup(
    version=re.findall(r'^version = "(.*)"', manifest, re.MULTILINE)[0],
    rust_extensions=[
        extension(LIBRARY, "Cargo.toml", "release"),
        extension("minilist._native", "python/native/Cargo.toml", "python"),
    ],
    cmdclass={"build_rust": BuildRust},
    options={
        "build": {"build_base": "build/python/package"},
        "bdist_wheel": {"py_limited_api": "cp310"},
    },
)
