"""A list that is fast at the ends, by index and in the middle, with references that follow.

`List` counts from 1, as Minilang does. `ZeroBasedList` is a drop-in for `list`.
"""

from ._errors import BusyError, DetachedError, FrozenError
from ._library import lib as _lib
from ._list import List
from ._node import Node, Slice
from ._rng import Rng
from ._seq import Seq
from ._zero_based import ZeroBasedList

__all__ = [
    "BusyError",
    "DetachedError",
    "FrozenError",
    "List",
    "Node",
    "Rng",
    "Seq",
    "Slice",
    "ZeroBasedList",
]
__version__: str = _lib.mini_version().decode()
