"""Many Python objects to a list and back, in a fixed number of calls."""

from array import array
from collections.abc import Iterable
from ctypes import c_size_t, c_uint64, c_void_p
from itertools import accumulate, pairwise
from math import isnan
from operator import countOf
from struct import Struct
from struct import error as StructError
from typing import Any

from ._abi import (
    ERR_TYPE,
    KIND_BOOL,
    KIND_INT,
    KIND_NIL,
    KIND_OBJECT,
    KIND_REAL,
    KIND_STRING,
    NUMBER_INT64,
    Value,
)
from ._buffers import from_buffer, from_view
from ._calls import call, make_list
from ._handles import OwnedList, OwnedValue
from ._indices import INT64_MAX, INT64_MIN
from ._library import lib
from ._lock import LOCK
from ._objects import CLASS, TABLE, new_objects
from ._values import decode, string_bytes, utf8


def zeros(typecode: str, count: int) -> "array[Any]":
    return array(typecode, (0,)) * count


def new_list(source: Iterable[Any], keep_nan: bool = False) -> OwnedList:
    """A list of what any iterable gives. `keep_nan` is as for `encode`."""
    if type(source) is list or type(source) is tuple:
        items = tuple(source)
    elif type(source) is range and _fits(source):
        numbers = OwnedValue()
        call(lib.mini_seq_range, source[0], source[-1], source.step, 0, numbers)
        return make_list(lib.mini_list_from, numbers)
    elif (handle := from_buffer(source)) is not None:
        return handle
    else:
        # Not `tuple(source)`, which trusts a length hint.
        items = tuple([item for item in source])
    if not items:
        return make_list(lib.mini_list_new)
    return _from_numbers(items, keep_nan) or _from_mixed(items, keep_nan)


def _fits(numbers: range) -> bool:
    parts = (numbers.start, numbers.stop, numbers.step)
    return bool(numbers) and min(parts) >= INT64_MIN and max(parts) <= INT64_MAX


def _from_numbers(items: tuple[Any, ...], keep_nan: bool) -> OwnedList | None:
    kind = type(items[0])
    if (kind is not int and kind is not float) or countOf(map(type, items), kind) < len(items):
        return None
    is_real = kind is float
    if is_real and keep_nan and isnan(sum(items)):
        return None
    code: Any = "d" if is_real else "q"
    try:
        packed = Struct(f"{len(items)}{code}").pack(*items)
    except StructError:
        return None
    return from_view(memoryview(packed).cast(code))


def _from_mixed(items: tuple[Any, ...], keep_nan: bool) -> OwnedList:
    # Each value is two words: its kind, then its bits.
    words = zeros("q", 2 * len(items))
    reals = memoryview(words).cast("B").cast("d")
    texts: list[bytes] = []
    objects: list[Any] = []
    text_places: list[int] = []
    object_places: list[int] = []
    for at, item in zip(range(0, len(words), 2), items, strict=True):
        kind = type(item)
        if kind is str and (text := utf8(item)) is not None:
            texts.append(text)
            text_places.append(at)
        elif kind is int and INT64_MIN <= item <= INT64_MAX:
            words[at], words[at + 1] = KIND_INT, item
        elif kind is float and not (keep_nan and isnan(item)):
            words[at], reals[at + 1] = KIND_REAL, item
        elif kind is bool:
            words[at], words[at + 1] = KIND_BOOL, item
        elif item is not None:
            objects.append(item)
            object_places.append(at)

    places = text_places + object_places
    counted = zeros("q", 2 * len(places) + 2)  # Never empty, so that it has an address.
    first = Value.from_buffer(counted)
    try:
        if texts:
            lengths = c_size_t.from_buffer(array("L", map(len, texts)))
            call(lib.mini_string_new_many, b"".join(texts), lengths, len(texts), first)
        if objects:
            new_objects(objects, Value.from_buffer(counted, 16 * len(texts)))
        for at, value_kind, bits in zip(places, counted[::2], counted[1::2], strict=False):
            words[at], words[at + 1] = value_kind, bits
        return make_list(lib.mini_list_from_values, Value.from_buffer(words), len(items))
    finally:
        with LOCK:
            lib.mini_release_many(first, len(places))


def sole_kind(handle: OwnedList) -> int | None:
    """The kind that every element has."""
    kind = c_uint64()
    return kind.value if call(lib.mini_list_kind, handle, kind) else None


def read(handle: OwnedList, index: int, count: int) -> list[Any]:
    """`count` elements from `index`, which counts from 1. The caller has the lock."""
    if count <= 0:
        return []
    ints = zeros("q", count)
    read_ints, address = lib.mini_list_read_numbers, ints.buffer_info()[0]
    if call(read_ints, handle, index, count, NUMBER_INT64, address, tolerate=ERR_TYPE):
        return ints.tolist()
    words = zeros("q", 2 * count)
    first = Value.from_buffer(words)
    try:
        call(lib.mini_list_read_values, handle, index, count, first)
        return _decode_all(words)
    finally:
        lib.mini_release_many(first, count)


def _decode_all(words: "array[int]") -> list[Any]:
    kinds = words[::2]
    columns = {kind: _decode_as(kind, words) for kind in set(kinds)}
    if len(columns) == 1:
        return columns[kinds[0]]
    return [columns[kind][at] for at, kind in enumerate(kinds)]


def _decode_as(kind: int, words: "array[int]") -> list[Any]:
    """One entry for each value, which is right wherever the value has this kind."""
    count, first = len(words) // 2, Value.from_buffer(words)
    if kind == KIND_NIL:
        return [None] * count
    if kind == KIND_BOOL:
        return list(map(bool, words[1::2]))
    if kind == KIND_INT:
        return words[1::2].tolist()
    if kind == KIND_REAL:
        return memoryview(words).cast("B").cast("d")[1::2].tolist()
    if kind == KIND_STRING:
        return _decode_strings(first, count)
    if kind == KIND_OBJECT:
        keys = zeros("L", count)
        call(lib.mini_object_data_many, first, count, CLASS, c_void_p.from_buffer(keys))
        return list(map(TABLE.get, keys))
    return [decode(value) for value in (Value * count).from_buffer(words)]


def _decode_strings(first: Value, count: int) -> list[str]:
    lengths, joined = zeros("L", count), OwnedValue()
    call(lib.mini_string_read_many, first, count, c_size_t.from_buffer(lengths), joined)
    data, bounds = string_bytes(joined), pairwise(accumulate(lengths, initial=0))
    if data.isascii():
        text = data.decode()
        return [text[start:end] for start, end in bounds]
    return [data[start:end].decode() for start, end in bounds]
