"""Finds the shared library, checks that it fits, and declares its functions."""

import ctypes
import os
import sys

from ._abi import FUNCTIONS, VERSION_MAJOR, VERSION_MINOR

_FILE_NAME = "libminilist.dylib" if sys.platform == "darwin" else "libminilist.so"
_CHOSEN = os.environ.get("MINILIST_LIBRARY")
_PATH = _CHOSEN or os.path.join(os.path.dirname(os.path.abspath(__file__)), _FILE_NAME)


def _unusable(problem: str) -> ImportError:
    reset = "unset MINILIST_LIBRARY to use the bundled library"
    reinstall = "reinstall the package with `pip install --force-reinstall .`"
    return ImportError(
        f"minilist cannot use {_PATH}: {problem}. Either {reset if _CHOSEN else reinstall}, or run "
        f"`make` in the source tree and set MINILIST_LIBRARY to the path of build/{_FILE_NAME}.",
        name="minilist",
        path=_PATH,
    )


def _declare(library: ctypes.PyDLL, name: str) -> None:
    try:
        function = getattr(library, name)
    except AttributeError:
        raise _unusable(f"it has no function {name}") from None
    function.restype, *parameters = FUNCTIONS[name]
    function.argtypes = parameters


def _load() -> ctypes.PyDLL:
    try:
        # PyDLL keeps the GIL: most calls are over sooner than it could be handed on.
        library = ctypes.PyDLL(_PATH)
    except OSError as error:
        raise _unusable(str(error)) from None
    _declare(library, "mini_version")
    version = library.mini_version().decode(errors="replace")
    major, minor = f"{version}.".split(".")[:2]
    if major != str(VERSION_MAJOR) or not minor.isdecimal() or int(minor) < VERSION_MINOR:
        needed = f"{VERSION_MAJOR}.{VERSION_MINOR} or a later {VERSION_MAJOR}.x"
        raise _unusable(f"it is version {version}, and this package needs {needed}")
    for name in FUNCTIONS:
        _declare(library, name)
    return library


lib = _load()
