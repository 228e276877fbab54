"""One Python object to one `mini_value`, and back."""

from collections.abc import Callable
from ctypes import c_size_t
from math import isnan
from struct import Struct
from typing import Any

import minilist

from ._abi import (
    KIND_BOOL,
    KIND_INT,
    KIND_LIST,
    KIND_NIL,
    KIND_OBJECT,
    KIND_REAL,
    KIND_SEQ,
    KIND_STRING,
    KIND_TUPLE,
    Value,
)
from ._calls import call
from ._handles import OwnedList, OwnedValue
from ._indices import INT64_MAX, INT64_MIN
from ._library import lib
from ._lock import LOCK
from ._objects import CLASS, TABLE, new_object

_INT, _REAL = Struct("Qq"), Struct("Qd")


def encode(item: Any, keep_nan: bool = False) -> Value:
    """A value that lasts as long as the result does.

    `keep_nan` stores a NaN as the object that it is, since `list` finds a NaN by identity.
    """
    kind = type(item)
    if kind is int:
        if INT64_MIN <= item <= INT64_MAX:
            return Value(KIND_INT, item)
    elif kind is float:
        if not (keep_nan and isnan(item)):
            return Value.from_buffer_copy(_REAL.pack(KIND_REAL, item))
    elif kind is str:
        text = utf8(item)
        if text is not None:
            out = OwnedValue()
            call(lib.mini_string_new, text, len(text), out)
            return out
    elif kind is bool:
        return Value(KIND_BOOL, item)
    elif item is None:
        return Value()
    return new_object(item)


def utf8(text: str) -> bytes | None:
    """None for a string with a lone surrogate."""
    try:
        return text.encode()
    except UnicodeEncodeError:
        return None


def string_bytes(string: Value) -> bytes:
    length = c_size_t()
    data: bytes = lib.mini_string_data(string, length)[: length.value]
    return data


def decode(value: Value) -> Any:
    """The Python object for a value, which stays the caller's."""
    kind = value.kind
    if kind == KIND_INT:
        return _INT.unpack(value)[1]
    if kind == KIND_REAL:
        return _REAL.unpack(value)[1]
    if kind == KIND_STRING:
        return string_bytes(value).decode()
    if kind == KIND_OBJECT:
        return TABLE[lib.mini_object_data(value, CLASS)]
    if kind == KIND_NIL:
        return None
    if kind == KIND_BOOL:
        return bool(value.bits)
    return _decode_container(value)


def _decode_container(value: Value) -> Any:
    """Only the library makes these, as the results of zip, split and the like."""
    if value.kind == KIND_TUPLE:
        count = c_size_t()
        return tuple([decode(part) for part in lib.mini_tuple_data(value, count)[: count.value]])
    if value.kind == KIND_LIST:
        return minilist.List._wrap(OwnedList(lib.mini_retain(value).bits))
    if value.kind == KIND_SEQ:
        return minilist.Seq._wrap(OwnedValue(KIND_SEQ, lib.mini_retain(value).bits))
    raise SystemError(f"a value of kind {value.kind} has no Python form")


def consume(value: Value) -> Any:
    """Decodes an output, and releases it."""
    kind, number = _INT.unpack(value)
    if kind == KIND_INT:
        return number
    if kind < KIND_STRING:
        return decode(value)
    with LOCK:
        try:
            return decode(value)
        finally:
            lib.mini_release(value)


def fetch(
    function: Callable[..., int], *arguments: object, missing: Exception | None = None
) -> Any:
    """Calls a function whose last parameter is a value. `MINI_NONE` raises `missing`."""
    out = Value()
    if not call(function, *arguments, out) and missing is not None:
        raise missing
    return consume(out)
