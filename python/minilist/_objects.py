"""Python objects inside the library, which knows each one by a key into a table."""

from array import array
from collections.abc import Callable
from ctypes import c_void_p, sizeof
from typing import Any

from . import _abi
from ._calls import callback, failure
from ._handles import OwnedValue
from ._library import lib
from ._lock import LOCK

# The key of an element is odd, and that of a stored callback's context is its address.
TABLE: dict[int, Any] = {}
# A built-in method runs no bytecode, so no signal can interrupt it.
DESTROY = _abi.DestroyFunction(TABLE.__delitem__)


class _Keys:
    unused = 1


_KEYS = _Keys()


def python_order(a: Any, b: Any) -> int:
    return -1 if a < b else 1 if b < a else 0


def _compare(a: int, b: int, out: Any) -> None:
    out[0] = python_order(TABLE[a], TABLE[b])


def _equal(a: int, b: int, out: Any) -> None:
    out[0] = TABLE[a] is TABLE[b] or bool(TABLE[a] == TABLE[b])


def _hash(key: int, out: Any) -> None:
    try:
        out[0] = hash(TABLE[key])
    except TypeError:
        out[0] = 0


def _write(key: int, flags: int, write: Callable[..., int], context: int) -> int:
    show = repr if flags & _abi.FORMAT_QUOTED else str
    text = show(TABLE[key]).encode(errors="surrogatepass")
    return write(context, text, len(text))


CLASS = _abi.Class(
    size=sizeof(_abi.Class),
    name=b"python",
    destroy=DESTROY,
    compare=callback(_abi.CompareMethod, _compare),
    equal=callback(_abi.EqualMethod, _equal),
    hash=callback(_abi.HashMethod, _hash),
    write=callback(_abi.WriteMethod, _write),
)


def _new_keys(count: int) -> range:
    with LOCK:
        first = _KEYS.unused
        _KEYS.unused = end = first + 2 * count
    return range(first, end, 2)


def _hand_over(keys: Any, objects: Any, function: Callable[..., int], *arguments: object) -> None:
    """Enters objects in the table for a call that takes all of them, or none."""
    TABLE.update(zip(keys, objects, strict=True))
    with LOCK:
        if status := function(*arguments):
            error = failure(status)
            for key in keys:
                del TABLE[key]
            raise error


def new_object(item: object) -> OwnedValue:
    keys, out = _new_keys(1), OwnedValue()
    _hand_over(keys, (item,), lib.mini_object_new, CLASS, keys[0], out)
    return out


def new_objects(items: list[Any], out: _abi.Value) -> None:
    """Fills the array that starts at `out`."""
    keys = array("L", _new_keys(len(items)))
    first = c_void_p.from_buffer(keys)
    _hand_over(keys, items, lib.mini_object_new_many, CLASS, first, len(items), out)


def new_seq(function: Callable[..., int], *arguments: object, action: object) -> OwnedValue:
    """Makes a lazy sequence that keeps `action` for its callback until it is freed."""
    context, out = [action], OwnedValue()
    _hand_over((id(context),), (context,), function, *arguments, context, DESTROY, out)
    return out
