"""A list that is fast at the ends, by index and in the middle, with references that follow.

`ZeroBasedList` is a drop-in for `list`, and `SortedList` for that of sortedcontainers. `List`
counts from 1, as Minilang does. `minilist.abi` declares the C library for ctypes.
"""

from collections.abc import MutableSequence as _MutableSequence
from typing import TYPE_CHECKING as _TYPE_CHECKING

try:
    from ._native import VERSION as _VERSION
except ModuleNotFoundError as _error:
    raise ImportError(
        "minilist's native module has not been built: run `make` in the source tree, or install "
        "the package with `pip install .`",
        name="minilist",
    ) from _error
from ._native import (
    BusyError,
    DetachedError,
    FrozenError,
    List,
    Node,
    Rng,
    Seq,
    Slice,
    SortedKeyList,
    SortedList,
    ZeroBasedList,
)
from ._pydantic import make_fields as _make_pydantic_fields

__all__ = [
    "BusyError",
    "DetachedError",
    "FrozenError",
    "List",
    "Node",
    "Rng",
    "Seq",
    "Slice",
    "SortedKeyList",
    "SortedList",
    "ZeroBasedList",
]
__version__: str = _VERSION

_MutableSequence.register(ZeroBasedList)
_MutableSequence.register(SortedList)
_make_pydantic_fields(List, ZeroBasedList, SortedList)

if _TYPE_CHECKING:
    from . import abi as abi
else:

    def __getattr__(name: str) -> object:
        """Imports `abi` on first use, so that other programs do not pay for ctypes."""
        if name != "abi":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return __import__("minilist.abi", fromlist=["lib"])

    def __dir__() -> list[str]:
        """The same names, whether or not `abi` has been imported."""
        return [name for name in globals() if name != "abi"]
