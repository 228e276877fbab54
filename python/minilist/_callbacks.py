"""The C functions through which the library calls Python ones.

Each is made once, so none can be collected while the library has it. Its context is a list of
what it is to call.
"""

from collections.abc import Callable
from ctypes import c_int
from typing import Any

from . import _abi
from ._abi import ERR_TYPE, KIND_OBJECT, Value
from ._calls import call, callback
from ._library import lib
from ._objects import python_order
from ._values import decode, encode

Key = Callable[[Any], Any]
Compare = Callable[[Any, Any], float]


def _give(value: Value, out: Any) -> None:
    out[0] = lib.mini_retain(value)


def _map(context: list[Any], item: Value, _index: int, out: Any) -> None:
    _give(encode(context[0](decode(item))), out)


def _map_to_value(context: list[Any], item: Value, _index: int, out: Any) -> None:
    _give(context[0](decode(item)), out)


def _test(context: list[Any], item: Value, _index: int, out: Any) -> None:
    out[0] = bool(context[0](decode(item)))


def _fold(context: list[Any], total: Value, item: Value, _index: int, out: Any) -> None:
    _give(encode(context[0](decode(total), decode(item))), out)


def _start(context: list[Any], out: Any) -> None:
    _give(encode(iter(context[0]())), out)


def _next(_context: list[Any], iterator: Value, _index: int, out: Any) -> int:
    try:
        item = next(decode(iterator))
    except StopIteration:
        return _abi.NONE
    _give(encode(item), out)
    return _abi.OK


def _compare(context: list[Any], a: Value, b: Value, out: Any) -> None:
    order = context[1](decode(a), decode(b))
    if isinstance(order, bool):
        raise TypeError("compare must return a negative number, zero or a positive one, not a bool")
    out[0] = python_order(order, 0)


def _compare_mixed(_context: list[Any], a: Value, b: Value, out: Any) -> None:
    """The library's order, and Python's where an object takes part: 2**64 with 1, say."""
    if KIND_OBJECT in (a.kind, b.kind):
        out[0] = python_order(decode(a), decode(b))
    else:
        order = c_int()
        call(lib.mini_compare, a, b, order)
        out[0] = order.value


MAP = callback(_abi.MapFunction, _map)
MAP_TO_VALUE = callback(_abi.MapFunction, _map_to_value)
TEST = callback(_abi.TestFunction, _test)
FOLD = callback(_abi.FoldFunction, _fold)
START = callback(_abi.StartFunction, _start)
NEXT = callback(_abi.MapFunction, _next)
_COMPARE = callback(_abi.CompareFunction, _compare)
_COMPARE_MIXED = callback(_abi.CompareFunction, _compare_mixed)


def checked(function: Any) -> Any:
    if not callable(function):
        raise TypeError(f"expected a function, got {type(function).__name__}")
    return function


def call_ordered(
    function: Callable[..., int],
    inputs: tuple[object, ...],
    outputs: tuple[object, ...],
    key: Key | None = None,
    compare: Compare | None = None,
    reverse: bool = False,
    *,
    repeatable: bool = True,
) -> bool:
    """Calls a function that takes a `mini_ordering` between its inputs and its outputs.

    Natural order is tried first without a callback, unless a second try would be noticed.
    """
    flags = _abi.DESCENDING if reverse else 0
    ordering = _abi.Ordering(context=[key, compare], flags=flags)
    natural = repeatable and key is None and compare is None
    if natural and call(function, *inputs, ordering, *outputs, tolerate=ERR_TYPE):
        return True
    ordering.compare = _COMPARE_MIXED if compare is None else _COMPARE
    if key is not None:
        ordering.key = MAP
    return call(function, *inputs, ordering, *outputs)
