"""What the system's tools say about a built library or program."""

import re
import subprocess
import sys
from pathlib import Path

IS_MACOS = sys.platform == "darwin"


def _output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def _dynamic(path: Path, tag: str) -> list[str]:
    return re.findall(rf"\({tag}\).*\[(.*)\]", _output("readelf", "--dynamic", path))


def exports(library: Path) -> set[str]:
    flags = ["-gU"] if IS_MACOS else ["--dynamic", "--defined-only"]
    names = (line.split()[-1] for line in _output("nm", *flags, library).splitlines())
    return {name.removeprefix("_") if IS_MACOS else name for name in names}


def soname(library: Path) -> str:
    if IS_MACOS:
        return Path(_output("otool", "-D", library).splitlines()[-1]).name
    return "".join(_dynamic(library, "SONAME"))


def needed(path: Path) -> set[str]:
    """The file names of the shared libraries that it loads."""
    if IS_MACOS:
        paths = re.findall(r"\t(.*) \(", _output("otool", "-L", path))
        return {Path(each).name for each in paths} - {soname(path)}
    return set(_dynamic(path, "NEEDED"))
