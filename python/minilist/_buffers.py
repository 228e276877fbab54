"""Arrays of numbers to lists and back, without a Python object for each element."""

import sys
from array import array
from ctypes import addressof, c_char
from typing import Any

from . import _abi
from ._calls import call
from ._handles import OwnedList
from ._library import lib

# By NumPy's letter for the family, and the size.
_NUMBER_TYPES = {
    ("i", 1): _abi.NUMBER_INT8,
    ("u", 1): _abi.NUMBER_UINT8,
    ("i", 2): _abi.NUMBER_INT16,
    ("u", 2): _abi.NUMBER_UINT16,
    ("i", 4): _abi.NUMBER_INT32,
    ("u", 4): _abi.NUMBER_UINT32,
    ("i", 8): _abi.NUMBER_INT64,
    ("u", 8): _abi.NUMBER_UINT64,
    ("f", 4): _abi.NUMBER_FLOAT,
    ("f", 8): _abi.NUMBER_DOUBLE,
}
FAMILIES = dict.fromkeys("bhilqn", "i") | dict.fromkeys("BHILQN", "u") | dict.fromkeys("fd", "f")


def _describe(view: memoryview) -> tuple[int, int, int]:
    """The address, count and number type of a writable, contiguous row that is not empty."""
    number_type = _NUMBER_TYPES[FAMILIES[view.format], view.itemsize]
    return addressof(c_char.from_buffer(view)), len(view), number_type


def from_view(view: memoryview) -> OwnedList | None:
    """None unless it is a row of numbers that all fit, and is not empty."""
    if view.ndim != 1 or not len(view) or view.format not in FAMILIES:
        return None
    if view.readonly or not view.c_contiguous or _describe(view)[0] % view.itemsize:
        code: Any = view.format
        view = memoryview(bytearray(view)).cast(code)
    handle = OwnedList()
    fits = call(lib.mini_list_from_numbers, *_describe(view), handle, tolerate=_abi.ERR_LIMIT)
    return handle if fits else None


def from_buffer(source: Any) -> OwnedList | None:
    """As `from_view`, for the types whose iteration gives just their buffer's numbers."""
    numpy = sys.modules.get("numpy")
    if numpy and type(source) is getattr(numpy, "ndarray", None):
        family, size = source.dtype.kind, source.dtype.itemsize
        if family not in "iuf" or size > 8:
            return None
        native = f"{family}{size}" if (family, size) in _NUMBER_TYPES else "f4"
        source = numpy.require(source, native, ("C_CONTIGUOUS", "ALIGNED"))
    elif type(source) not in (array, memoryview, bytes, bytearray):
        return None
    with memoryview(source) as view:
        return from_view(view)


def read_numbers(handle: OwnedList, out: Any) -> bool:
    """Fills a row of numbers from the start of the list. False if an integer does not fit."""
    with memoryview(out) as view:
        if not len(view):
            return True
        address, count, number_type = _describe(view)
        read = lib.mini_list_read_numbers
        return call(read, handle, 1, count, number_type, address, tolerate=_abi.ERR_RANGE)
