"""Calls into the library and back: statuses become exceptions, and exceptions statuses."""

import sys
from collections.abc import Callable
from threading import get_ident
from types import CodeType
from typing import Any

from ._abi import ERR_CALLBACK, OK
from ._errors import EXCEPTIONS
from ._handles import OwnedList, overdue, release_overdue
from ._library import lib
from ._lock import HOLDER, LOCK


class _Raised:
    """What callbacks raised, on its way to their callers, as `(newest, the rest)`."""

    stack: tuple[BaseException, Any] | None = None


_RAISED = _Raised()


def failure(status: int) -> BaseException:
    """The exception for a failed call. The lock has been held since that call."""
    if status == ERR_CALLBACK and _RAISED.stack:
        error, _RAISED.stack = _RAISED.stack
        return error
    return EXCEPTIONS.get(status, SystemError)(lib.mini_last_error().decode(errors="replace"))


def _nest(depth: int) -> list[Any]:
    return [_nest(depth - 1)] if depth else []


_NEST, _SAME_NEST = _nest(8), _nest(8)


def _descend(frames: int) -> bool:
    """Goes a little deeper in Python and in C, which have separate limits from 3.12."""
    return _descend(frames - 1) if frames else _NEST == _SAME_NEST


def call(function: Callable[..., int], *arguments: object, tolerate: int = OK) -> bool:
    """Calls under the lock. False for `MINI_NONE` or the tolerated error; the rest are raised."""
    # A RecursionError must come here, and not where a callback has no room to start.
    _descend(2)
    with LOCK:
        HOLDER.thread = get_ident()
        status = function(*arguments)
        if status < OK and status != tolerate:
            raise failure(status)
        if overdue:
            release_overdue()
    return status == OK


def make_list(function: Callable[..., int], *arguments: object) -> OwnedList:
    """Calls a function whose last parameter is a new list."""
    handle = OwnedList()
    call(function, *arguments, handle)
    return handle


def _guard_from_start(code: CodeType) -> CodeType:
    """Stretches a function's opening `try` back over its first instruction.

    That is where Python 3.11 and later raise a Ctrl-C that came while the library was running.
    An entry of the exception table is a start, length, target and depth, each one byte while
    below 64, with the top bit set on the first. A table that reads otherwise is left alone.
    """
    if sys.version_info >= (3, 11):
        first, length, *rest = code.co_exceptiontable
        start = first - 0x80
        if start >= 0 and start + length < 64:
            return code.replace(co_exceptiontable=bytes([0x80, start + length, *rest]))
    return code


def callback(prototype: Any, body: Callable[..., int | None]) -> Any:
    """A C function for `body`. ctypes would print an exception and return garbage."""

    def enter(*arguments: object) -> int:
        try:
            return body(*arguments) or OK
        except BaseException as error:  # noqa: BLE001
            # No call here, since an interrupt can be raised at any call.
            _RAISED.stack = (error, _RAISED.stack)
            return ERR_CALLBACK

    enter.__code__ = _guard_from_start(enter.__code__)
    return prototype(enter)
