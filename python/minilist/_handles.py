"""Outputs that release themselves.

Nothing here may lead to the stored objects: a handle hides from the cycle collector, and so does
all that its class refers to.
"""

import sys
from collections import deque
from collections.abc import Callable
from ctypes import c_void_p, py_object, pythonapi
from typing import Any, ClassVar, NoReturn, TypeVar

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


class _Owned:
    # At exit the memory goes with the process, and the stored objects with their table.
    _is_finalizing = staticmethod(sys.is_finalizing)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a minilist node, slice, Seq, iterator or Rng cannot be pickled or copied")


class _OwnedPointer(_Owned, c_void_p):
    release: ClassVar[Callable[[Any], None]]

    def __del__(self) -> None:
        if self.value and not self._is_finalizing():
            _release(type(self).release, self.value)


class OwnedValue(_Owned, _abi.Value):
    def __del__(self) -> None:
        if not self._is_finalizing() and self.kind >= _abi.KIND_STRING:
            _release(lib.mini_release, _abi.Value(self.kind, self.bits))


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


_Handle = TypeVar("_Handle", bound=_Owned)


def lasting(handle: _Handle) -> _Handle:
    """Readies a handle to be kept in an attribute.

    The cycle collector runs finalizers in any order, and another one may still use this handle.
    Hidden from the collector, it is released only when its last reference goes.
    """
    _untrack(py_object(handle))
    return handle


def list_value(handle: OwnedList) -> _abi.Value:
    """The list as a value, which keeps the handle alive."""
    value = _abi.Value(_abi.KIND_LIST, handle.value)
    value.owner = handle
    return value
