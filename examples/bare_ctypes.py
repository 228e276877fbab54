"""Calls the shared library with nothing but ctypes: a list, a node and a callback.

Run `make` first, or set MINILIST_LIBRARY to the library's path.
"""

import ctypes
import os
from ctypes import POINTER, byref, c_bool, c_char_p, c_int32, c_int64, c_size_t, c_uint64, c_void_p
from pathlib import Path

MINI_OK, MINI_ERR_CALLBACK = 0, -9
MINI_KIND_LIST = 18


class Value(ctypes.Structure):
    # Signed, so that an integer reads back as itself.
    _fields_ = (("kind", c_uint64), ("bits", c_int64))


TestFn = ctypes.CFUNCTYPE(c_int32, c_void_p, Value, c_int64, POINTER(c_bool))

built = Path(__file__).resolve().parent.parent / "build" / "libminilist.so"
lib = ctypes.CDLL(os.environ.get("MINILIST_LIBRARY", str(built)))
lib.mini_list_from_ints.argtypes = (POINTER(c_int64), c_size_t, POINTER(c_void_p))
lib.mini_list_node.argtypes = (c_void_p, c_int64, POINTER(c_void_p))
lib.mini_list_filter.argtypes = (c_void_p, TestFn, c_void_p, POINTER(c_void_p))
lib.mini_format.argtypes = (Value, c_uint64, POINTER(Value))
lib.mini_string_data.restype = c_char_p
lib.mini_last_error.restype = c_char_p

callback_errors: list[BaseException] = []


def check(status: int) -> None:
    if callback_errors:
        raise callback_errors.pop()
    if status < 0:
        raise RuntimeError(lib.mini_last_error().decode())


def show(handle: c_void_p) -> str:
    string = Value()
    check(lib.mini_format(Value(MINI_KIND_LIST, handle.value), 0, byref(string)))
    text: str = lib.mini_string_data(string, None).decode()
    lib.mini_release(string)
    return text


def is_even(_context: int | None, item: Value, _index: int, out: "ctypes._Pointer[c_bool]") -> int:
    # If an exception left a callback, ctypes would hand the library an undefined status.
    try:
        out[0] = item.bits % 2 == 0
    except BaseException as error:
        callback_errors.append(error)
        return MINI_ERR_CALLBACK
    return MINI_OK


def main() -> None:
    numbers, odd, node, index = c_void_p(), c_void_p(), c_void_p(), c_int64()
    try:
        check(lib.mini_list_from_ints((c_int64 * 6)(1, 2, 3, 4, 5, 6), 6, byref(numbers)))
        check(lib.mini_list_node(numbers, 5, byref(node)))
        print("numbers:", show(numbers))

        check(lib.mini_list_filter(numbers, TestFn(is_even), None, byref(odd)))
        check(lib.mini_node_index(node, byref(index)))
        print("kept:", show(numbers))
        print("removed:", show(odd))
        print("the node of 5 went with it, to index", index.value)
    finally:
        lib.mini_node_release(node)
        lib.mini_list_release(odd)
        lib.mini_list_release(numbers)


if __name__ == "__main__":
    main()
