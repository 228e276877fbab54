"""A list that is fast at the ends, by index and in the middle, with references that follow.

`ZeroBasedList` is a drop-in for `list`, and `SortedList`, `SortedDict` and `SortedSet` for those of
sortedcontainers. `List` counts from 1, as Minilang does. `minilist.abi` declares the C library for
ctypes.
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
from . import _methods as _methods
from . import _sorted_list as _sorted_list
from ._errors import BusyError, DetachedError, FrozenError
from ._native import List, Node, Rng, Seq, Slice, SortedKeyList, SortedList, ZeroBasedList
from ._pydantic import make_fields as _make_pydantic_fields
from ._support import finish_imports as _finish_imports

__all__ = [
    "BusyError",
    "DetachedError",
    "FrozenError",
    "List",
    "Node",
    "Rng",
    "Seq",
    "Slice",
    "SortedDict",
    "SortedItemsView",
    "SortedKeyList",
    "SortedKeysView",
    "SortedList",
    "SortedListWithKey",
    "SortedSet",
    "SortedValuesView",
    "ZeroBasedList",
]
__version__: str = _VERSION
SortedListWithKey = SortedKeyList

_MutableSequence.register(ZeroBasedList)
_MutableSequence.register(SortedList)
_make_pydantic_fields(List, ZeroBasedList, SortedList)
_finish_imports()

if _TYPE_CHECKING:
    from . import abi as abi
    from ._sorted_dict import SortedDict, SortedItemsView, SortedKeysView, SortedValuesView
    from ._sorted_set import SortedSet
else:

    def __getattr__(name: str) -> object:
        """Imports `abi`, the dict and the set on first use, so that others do not pay for them."""
        if name == "abi":
            return __import__("minilist.abi", fromlist=["lib"])
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = "minilist._sorted_set" if name == "SortedSet" else "minilist._sorted_dict"
        found = getattr(__import__(module, fromlist=[name]), name)
        _finish_imports()
        return globals().setdefault(name, found)

    def __dir__() -> list[str]:
        """The same names, whatever has been imported."""
        return [name for name in {*globals(), *__all__} if name != "abi"]
