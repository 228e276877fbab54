"""Builds the library into the package, and tags the wheel for every Python 3."""

import re
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools_rust import Binding, RustExtension, Strip, build_rust


class BuildLibrary(build_rust):
    def get_dylib_ext_path(self, ext: RustExtension, target_fname: str) -> str:
        """A plain library, and so without the interpreter's tag in its name."""
        name = "libminilist.dylib" if sys.platform == "darwin" else "libminilist.so"
        return str(Path(super().get_dylib_ext_path(ext, target_fname)).with_name(name))


class BuildWheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


manifest = Path("Cargo.toml").read_text(encoding="utf-8")
setup(
    version=re.findall(r'^version = "(.*)"', manifest, re.MULTILINE)[0],
    rust_extensions=[
        # setuptools-rust asks for the cdylib alone, which lets LTO run.
        RustExtension(
            "minilist.libminilist",
            binding=Binding.NoBinding,
            cargo_manifest_args=["--locked"],
            debug=False,
            strip=Strip.Debug,
        )
    ],
    cmdclass={"build_rust": BuildLibrary, "bdist_wheel": BuildWheel},
    options={"build": {"build_base": "build/python/package"}},
)
