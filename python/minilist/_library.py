"""Where the shared library is. The native module loads it, and checks that it fits."""

import os
import sys
from typing import NoReturn

_FILE_NAME = "libminilist.dylib" if sys.platform == "darwin" else "libminilist.so"
_CHOSEN = os.environ.get("MINILIST_LIBRARY")
PATH = _CHOSEN or os.path.join(os.path.dirname(os.path.abspath(__file__)), _FILE_NAME)
ENCODED_PATH = os.fsencode(PATH)


def refuse(problem: str) -> NoReturn:
    reset = "unset MINILIST_LIBRARY to use the bundled library"
    reinstall = "reinstall the package with `pip install --force-reinstall .`"
    raise ImportError(
        f"minilist cannot use {PATH}: {problem}. Either {reset if _CHOSEN else reinstall}, or run "
        f"`make` in the source tree and set MINILIST_LIBRARY to the path of build/{_FILE_NAME}.",
        name="minilist",
        path=PATH,
    )
