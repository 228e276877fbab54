"""Arrays of numbers to lists and back, without a Python object for each element."""

import sys
from array import array
from ctypes import addressof, c_double, c_int64
from struct import pack
from typing import Any

from ._calls import make_list
from ._handles import OwnedList
from ._library import lib

_SIGNED, _UNSIGNED, _REAL = frozenset("bhilqn"), frozenset("BHILQN"), frozenset("fd")
_SIGN_FILL = bytes(128) + b"\xff" * 128
_IS_LITTLE = sys.byteorder == "little"


def from_packed(numbers: Any, is_real: bool) -> OwnedList:
    """A list from a writable, contiguous buffer of 8-byte numbers, which is not empty."""
    count = memoryview(numbers).nbytes // 8
    if is_real:
        return make_list(lib.mini_list_from_reals, c_double.from_buffer(numbers), count)
    return make_list(lib.mini_list_from_ints, c_int64.from_buffer(numbers), count)


def from_buffer(source: Any) -> OwnedList | None:
    """None unless the source is a row of numbers that all fit."""
    kind = type(source)
    if kind is getattr(sys.modules.get("numpy"), "ndarray", None):
        return _from_numpy(source)
    if kind not in (array, memoryview, bytes, bytearray):
        return None
    with memoryview(source) as view:
        return _from_view(view) if view.ndim == 1 and len(view) else None


def _from_numpy(source: Any) -> OwnedList | None:
    family, size = source.dtype.kind, source.dtype.itemsize
    if source.ndim != 1 or not source.size or family not in "iuf" or size > 8:
        return None
    if family == "u" and size == 8 and source.max() >= 2**63:
        return None
    needs = ("C_CONTIGUOUS", "ALIGNED", "WRITEABLE")
    packed = sys.modules["numpy"].require(source, "f8" if family == "f" else "i8", needs)
    return from_packed(packed, family == "f")


def _from_view(view: memoryview) -> OwnedList | None:
    code = view.format
    if code == "f":
        return from_packed(bytearray(pack(f"{len(view)}d", *view.tolist())), is_real=True)
    if code not in _SIGNED | _UNSIGNED | _REAL:
        return None
    if view.itemsize < 8:
        return from_packed(_widened(view), is_real=False)
    if code in _UNSIGNED and not _top_bytes(view.tobytes(), 8).isascii():
        return None
    in_place = view.c_contiguous and not view.readonly and _is_aligned(view)
    return from_packed(view if in_place else bytearray(view), code in _REAL)


def _is_aligned(view: memoryview) -> bool:
    return addressof(c_int64.from_buffer(view)) % 8 == 0


def narrowed(wide: "array[int]", typecode: str, least: int, most: int) -> "array[int]":
    """8-byte integers, whose extremes are given, in an array of any integer type."""
    result = array(typecode, (least, most))  # OverflowError if they do not fit.
    del result[:]
    result.frombytes(memoryview(wide).cast("B"))
    step = 8 // result.itemsize
    return result if step == 1 else result[0 if _IS_LITTLE else step - 1 :: step]


def _top_bytes(data: bytes, size: int) -> bytes:
    return data[size - 1 if _IS_LITTLE else 0 :: size]


def _widened(view: memoryview) -> bytearray:
    """Narrow integers as 8-byte ones, by one strided copy for each byte of the result."""
    data, size = view.tobytes(), view.itemsize
    wide = bytearray(8 * len(view))
    low, high = (0, range(size, 8)) if _IS_LITTLE else (8 - size, range(8 - size))
    for byte in range(size):
        wide[low + byte :: 8] = data[byte::size]
    top = _top_bytes(data, size)
    if view.format in _SIGNED and not top.isascii():
        fill = top.translate(_SIGN_FILL)
        for byte in high:
            wide[byte::8] = fill
    return wide
