"""Outputs that release themselves."""

import sys
from collections import deque
from collections.abc import Callable
from ctypes import c_void_p, py_object, pythonapi
from typing import Any, ClassVar, NoReturn

from . import _abi
from ._library import lib
from ._lock import LOCK

_PATIENCE_SECONDS = 0.05
_untrack = pythonapi["PyObject_GC_UnTrack"]
_untrack.restype, _untrack.argtypes = None, (py_object,)

# Releases that have yet to get the lock, each as a function and its argument.
overdue: deque[tuple[Callable[[Any], None], Any]] = deque()


def release_overdue() -> None:
    """The caller has the lock."""
    while overdue:
        release, argument = overdue.popleft()
        release(argument)


def _release(release: Callable[[Any], None], argument: Any) -> None:
    # A finalizer may run while its thread has any other lock, so it must not wait for ever.
    patience = 0 if overdue else _PATIENCE_SECONDS
    overdue.append((release, argument))
    taken: list[bool] = []
    try:
        # Through `extend`, so that no interrupt comes between getting the lock and noting it.
        taken.extend(map(LOCK.acquire, (True,), (patience,)))
        if taken[0]:
            release_overdue()
    finally:
        if taken and taken[0]:
            LOCK.release()


class _Heir:
    """Takes over from a handle that is being finalized, and releases when that is really freed.

    The cycle collector runs finalizers in any order, and a later one may still use the handle or
    revive it. The collector does not know of the heir, which goes with the handle's attributes.
    """

    __slots__ = ("argument", "release")

    def __init__(self, release: Callable[[Any], None], argument: Any) -> None:
        self.release, self.argument = release, argument
        _untrack(py_object(self))

    def __del__(self, is_finalizing: Callable[[], bool] = sys.is_finalizing) -> None:
        if not is_finalizing():
            _release(self.release, self.argument)


class _Owned:
    # At exit the memory goes with the process, and the stored objects with their table.
    _is_finalizing = staticmethod(sys.is_finalizing)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a minilist node, slice, Seq or Rng cannot be pickled or deep-copied")


class _OwnedPointer(_Owned, c_void_p):
    release: ClassVar[Callable[[Any], None]]

    def __del__(self) -> None:
        if self.value and not self._is_finalizing():
            self.heir = _Heir(type(self).release, self.value)


class OwnedValue(_Owned, _abi.Value):
    def __del__(self) -> None:
        if self._is_finalizing() or self.kind < _abi.KIND_STRING:
            return
        value = _abi.Value(self.kind, self.bits)
        if self.kind == _abi.KIND_SEQ:
            self.heir = _Heir(lib.mini_release, value)
        else:
            # Other kinds are kept only for the length of a call.
            _release(lib.mini_release, value)


class OwnedList(_OwnedPointer, _abi.ListPointer):
    release = lib.mini_list_release


class OwnedNode(_OwnedPointer, _abi.NodePointer):
    release = lib.mini_node_release


class OwnedSlice(_OwnedPointer, _abi.SlicePointer):
    release = lib.mini_slice_release


class OwnedCursor(_OwnedPointer, _abi.CursorPointer):
    release = lib.mini_cursor_release


class OwnedPermutations(_OwnedPointer, _abi.PermutationsPointer):
    release = lib.mini_permutations_release


class OwnedRng(_OwnedPointer, _abi.RngPointer):
    release = lib.mini_rng_release


def list_value(handle: OwnedList) -> _abi.Value:
    """The list as a value, which keeps the handle alive."""
    value = _abi.Value(_abi.KIND_LIST, handle.value)
    value.owner = handle
    return value
