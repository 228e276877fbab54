"""Just enough ctypes to call the shared library with nil, numbers and flat lists."""

import ctypes
import os
import struct
from ctypes import byref, c_char_p, c_int64, c_size_t, c_uint64, c_void_p

NIL, INT, REAL, LIST = 0, 2, 3, 18
OK, NONE, ERR_RANGE = 0, 1, -1


class Value(ctypes.Structure):
    _fields_ = (("kind", c_uint64), ("bits", c_uint64))


lib = ctypes.CDLL(os.environ["MINILIST_LIBRARY"])
lib.mini_last_error.restype = c_char_p
lib.mini_list_length.restype = c_int64
lib.mini_string_data.restype = c_char_p


class StatusError(Exception):
    def __init__(self, status):
        super().__init__(f"status {status}: {lib.mini_last_error().decode()}")
        self.status = status


def call(name, *arguments):
    """Calls `mini_NAME`, passing Python integers as `int64_t`."""
    widened = [c_int64(item) if isinstance(item, int) else item for item in arguments]
    if status := getattr(lib, f"mini_{name}")(*widened):
        raise StatusError(status)


def ask(output_type, name, *arguments):
    """As `call`, for a function whose last parameter is its output."""
    output = output_type()
    call(name, *arguments, byref(output))
    return output


def to_value(item):
    if isinstance(item, list):
        return list_value(to_list(item))
    if isinstance(item, float):
        return Value(REAL, *struct.unpack("Q", struct.pack("d", item)))
    return Value(NIL, 0) if item is None else Value(INT, item)


def to_array(items):
    return (Value * len(items))(*map(to_value, items)), c_size_t(len(items))


def to_list(items):
    return ask(c_void_p, "list_from_values", *to_array(items))


def list_value(handle):
    return Value(LIST, handle.value)


def from_value(value):
    if value.kind == NIL:
        return None
    return struct.unpack({INT: "q", REAL: "d"}[value.kind], struct.pack("Q", value.bits))[0]


def from_list(handle):
    indices = range(1, lib.mini_list_length(handle) + 1)
    return [from_value(ask(Value, "list_get", handle, index)) for index in indices]


def report(failures, total):
    """Prints the first failures and the totals, and returns the exit status."""
    for failure in failures[:20]:
        print(failure)
    print(f"{total - len(failures)} passed, {len(failures)} failed")
    return 1 if failures else 0
