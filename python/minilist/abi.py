"""The C library for ctypes: every export with its types, on the library that the package uses.

`lib.mini_list_put` is `mini_list_put`. Constants lose their prefix, as `KIND_INT` does, and types
are named as classes: `Value`, `ListPointer`, `MapFunction`. `pointer` and `wrap` pass lists between
Python and C. Calls through `lib` keep the GIL, and follow the header's rules and no others.
"""

import ctypes as _ctypes
from typing import Any as _Any

from . import _library, _native
from ._abi import *  # noqa: F403
from ._abi import FUNCTIONS, ListPointer
from ._constants import *  # noqa: F403

LIBRARY_PATH = _library.PATH
lib = _ctypes.PyDLL(LIBRARY_PATH)

for _name, (_result, *_parameters) in FUNCTIONS.items():
    if not hasattr(lib, _name):
        _library.refuse(f"it has no function {_name}")
    getattr(lib, _name).restype, getattr(lib, _name).argtypes = _result, _parameters


class _KeepingPointer(ListPointer):
    keeper: object


def pointer(items: "_native.List[_Any] | _native.ZeroBasedList[_Any]") -> ListPointer:
    """The list as a `mini_list *`, which is valid for as long as the result is referred to.

    C code that keeps the list for longer must retain it. The list's strings are copies from now on.
    """
    result = _KeepingPointer()
    result.value, result.keeper = _native.retain_list(items)
    return result


def wrap(address: _ctypes.c_void_p | int) -> "_native.List[_Any]":
    """The `List` over a `mini_list *`. It takes a reference of its own, so yours stays yours."""
    number = address.value if isinstance(address, _ctypes.c_void_p) else address
    return _native.wrap_list(number or 0)
