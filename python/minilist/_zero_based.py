"""The list as Python has it."""

import operator
import sys
from collections.abc import Callable, Iterable, MutableSequence
from ctypes import c_bool, c_int, c_int64
from math import isnan, nan
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeVar, overload

import minilist

from ._abi import KIND_BOOL, KIND_INT, KIND_REAL, KIND_STRING, MAX_LENGTH
from ._batches import new_list, read, sole_kind
from ._callbacks import call_ordered
from ._calls import call, make_list
from ._handles import OwnedList, list_value
from ._indices import clamped, exact, zero_based_element, zero_based_gap
from ._library import lib
from ._lock import LOCK
from ._node import Node
from ._storage import Storage
from ._values import encode

if TYPE_CHECKING:
    from typing_extensions import Self

T = TypeVar("T")

# Within one of these kinds, the library's equality and order are Python's. Reals join them only
# without NaN.
_ALIKE: dict[int | None, type]
_ALIKE = {KIND_BOOL: bool, KIND_INT: int, KIND_STRING: str, KIND_REAL: float}


def _out_of_range(index: object) -> IndexError:
    # The library's message would count from 1.
    return IndexError(f"list index {index} out of range")


class ZeroBasedList(Storage[T], MutableSequence[T]):
    """A drop-in for `list`, with nodes, that inserts and deletes anywhere in O(log n)."""

    __module__ = "minilist"
    __slots__ = ()
    _origin = 0
    _keeps_nan = True

    def one_based(self) -> "minilist.List[T]":
        """The same elements as a `List`, without copying."""
        return minilist.List._view(self._handle)

    def node(self, index: SupportsIndex) -> Node[T]:
        """A reference that follows the element at `index`. It counts from 0."""
        try:
            return Node._at(self, zero_based_element(index))
        except IndexError:
            raise _out_of_range(index) from None

    def _indices(self, part: slice) -> range:
        """The library's indices for a slice. The caller has the lock."""
        start, stop, step = part.indices(self._length())
        return range(start + 1, stop + 1, step)

    @overload
    def __getitem__(self, index: SupportsIndex) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> "ZeroBasedList[T]": ...
    def __getitem__(self, index: SupportsIndex | slice) -> "T | ZeroBasedList[T]":
        if type(index) is slice:
            return ZeroBasedList._wrap(self._get_slice(index))
        try:
            return self._get(zero_based_element(index))
        except IndexError:
            raise _out_of_range(index) from None

    def _get_slice(self, part: slice) -> OwnedList:
        with LOCK:
            indices = self._indices(part)
            if indices and indices.step == 1:
                return make_list(lib.mini_list_sublist, self._handle, indices.start, indices.stop)
            return make_list(lib.mini_list_gather, self._handle, list_value(new_list(indices)))

    @overload
    def __setitem__(self, index: SupportsIndex, value: T) -> None: ...
    @overload
    def __setitem__(self, index: slice, value: Iterable[T]) -> None: ...
    def __setitem__(self, index: SupportsIndex | slice, value: Any) -> None:
        if type(index) is slice:
            self._set_slice(index, self._collect(value))
            return
        try:
            self._set(zero_based_element(index), value)
        except IndexError:
            raise _out_of_range(index) from None

    def _set_slice(self, part: slice, source: OwnedList) -> None:
        with LOCK:
            indices = self._indices(part)
            if indices.step == 1:
                self._replace(indices.start, len(indices), source)
                return
            items = read(source, 1, lib.mini_list_length(source))
            if len(items) != len(indices):
                raise ValueError(
                    f"attempt to assign sequence of size {len(items)} "
                    f"to extended slice of size {len(indices)}"
                )
            # The old elements live on until the last write, so no finalizer sees half the change.
            old = self._get_slice(part)
            for index, item in zip(indices, items, strict=True):
                self._set(index, item)
        del old

    def __delitem__(self, index: SupportsIndex | slice) -> None:
        if type(index) is slice:
            self._delete_slice(index)
            return
        try:
            self._delete(zero_based_element(index))
        except IndexError:
            raise _out_of_range(index) from None

    def _delete_slice(self, part: slice) -> None:
        with LOCK:
            indices = self._indices(part)
            if indices.step == 1:
                self._replace(indices.start, len(indices), None)
                return
            last_first = reversed(indices) if indices.step > 0 else indices
            old = [self._delete(index) for index in last_first]
        del old

    def append(self, value: T) -> None:
        """Adds a value at the back."""
        self._put(value)

    def extend(self, values: Iterable[T]) -> None:
        """Reads all of the values, then adds them at the back."""
        self._extend(values)

    def insert(self, index: SupportsIndex, value: T) -> None:
        """Inserts a value before `index`, in O(log n)."""
        if type(index) is int and 0 <= index < MAX_LENGTH:
            try:
                return self._insert(index + 1, value)
            except IndexError:
                pass  # Past the end. Finding out this way saves the usual case a call.
        with LOCK:
            self._insert(zero_based_gap(index, self._length()), value)

    def pop(self, index: SupportsIndex = -1) -> T:
        """Removes and returns an element, by default the last, in O(log n)."""
        try:
            return self._delete(zero_based_element(index))
        except IndexError:
            exact(index)  # Where `list.pop` raises OverflowError.
            raise _out_of_range(index) if self else IndexError("pop from empty list") from None

    def remove(self, value: T) -> None:
        """Removes the first element equal to `value`."""
        with LOCK:
            position = self._find(value, 0, sys.maxsize)
            if position is None:
                raise ValueError("list.remove(x): x not in list")
            # The comparison may have shortened the list.
            if position < self._length():
                self._delete(position + 1)

    def copy(self) -> "ZeroBasedList[T]":
        """A shallow copy."""
        return ZeroBasedList._wrap(self._copy())

    def _find(self, value: Any, start: int, stop: int) -> int | None:
        if start == 0 and stop == sys.maxsize:
            with LOCK:
                is_nan = type(value) is float and isnan(value)
                if _ALIKE.get(sole_kind(self._handle)) is type(value) and not is_nan:
                    return self._find_natively(value)
        for position, item in zip(range(start, stop), self._walk(start, 1), strict=False):
            if item is value or item == value:
                return position
        return None

    def _find_natively(self, value: object) -> int | None:
        index = c_int64()
        call(lib.mini_items_contains, self._as_value(), encode(value), index, c_bool())
        return index.value - 1 if index.value else None

    def index(self, value: Any, start: SupportsIndex = 0, stop: SupportsIndex = sys.maxsize) -> int:
        """The position of the first element equal to `value`."""
        bounds = [clamped(start), clamped(stop)]
        first, end = (max(at + self._length(), 0) if at < 0 else at for at in bounds)
        position = self._find(value, first, end)
        if position is None:
            raise ValueError(f"{value!r} is not in list")
        return position

    def __contains__(self, value: object) -> bool:
        return self._find(value, 0, sys.maxsize) is not None

    def count(self, value: Any) -> int:
        """How many elements equal `value`."""
        return operator.countOf(self._walk(0, 1), value)

    def _alike_kind(self) -> int | None:
        """The elements' one kind, if the library orders it as Python does."""
        kind = sole_kind(self._handle)
        if kind == KIND_REAL and self._find_natively(nan) is not None:
            return None
        return kind if kind in _ALIKE else None

    def sort(self, *, key: Callable[[T], Any] | None = None, reverse: bool = False) -> None:
        """Sorts as `list.sort` does. Nodes follow their elements, and a failure changes nothing."""
        with LOCK:
            if key is None and self._alike_kind() is not None:
                call_ordered(lib.mini_list_sort, (self._handle,), (), reverse=reverse)
                return
            counter = self._change_counter()
            seen, items = counter.value, self.to_list()
            keys: list[Any] = [None, *(items if key is None else [key(item) for item in items])]
            order = sorted(range(1, len(keys)), key=keys.__getitem__, reverse=reverse)
            if counter.value != seen or self._length() != len(items):
                raise ValueError("list modified during sort")
            call(lib.mini_list_permute, self._handle, list_value(new_list(order)))

    def _compare(self, other: object, holds: Callable[[Any, Any], Any]) -> Any:
        if not isinstance(other, (ZeroBasedList, list)):
            return NotImplemented
        if holds is operator.eq and self._length() != len(other):
            return False
        if isinstance(other, ZeroBasedList):
            order = self._compare_natively(other)
            if order is not None:
                return holds(order, 0)
        theirs = list.__iter__(other) if isinstance(other, list) else other._walk(0, 1)
        for a, b in zip(self._walk(0, 1), theirs, strict=False):
            if not (a is b or a == b):
                return holds is not operator.eq and holds(a, b)
        return holds(self._length(), len(other))

    def _compare_natively(self, other: "ZeroBasedList[Any]") -> int | None:
        order = c_int()
        with LOCK:
            if not self._shares(other._handle):
                kind = self._alike_kind()
                if kind is None or kind != other._alike_kind():
                    return None
                call(lib.mini_compare, self._as_value(), other._as_value(), order)
        return order.value

    def __eq__(self, other: object) -> Any:
        return self._compare(other, operator.eq)

    # There is no __radd__: with one, `a_list += self` would rebind the name and not extend.
    def __add__(self, other: "ZeroBasedList[T] | list[T]") -> "ZeroBasedList[T]":
        if not isinstance(other, (ZeroBasedList, list)):
            return NotImplemented
        result = ZeroBasedList.copy(self)
        result.extend(other)
        return result

    def __iadd__(self, values: Iterable[T]) -> "Self":
        self._extend(values)
        return self

    def __mul__(self, times: SupportsIndex) -> "ZeroBasedList[T]":
        if not hasattr(type(times), "__index__"):
            return NotImplemented
        return ZeroBasedList._wrap(self._repeated(operator.index(times)))

    __rmul__ = __mul__

    def __imul__(self, times: SupportsIndex) -> "Self":
        count = operator.index(times)
        with LOCK:
            if count > 0:
                call(lib.mini_list_take, self._handle, self._repeated(count - 1))
            else:
                call(lib.mini_list_clear, self._handle)
        return self

    def _repeated(self, times: int) -> OwnedList:
        unit = self._copy()
        length = lib.mini_list_length(unit)
        if times <= 0 or not length:
            return make_list(lib.mini_list_new)
        if length * times > MAX_LENGTH:
            raise MemoryError(f"a list holds at most {MAX_LENGTH} elements")
        copies = make_list(lib.mini_list_repeat, list_value(unit), times)
        return make_list(lib.mini_items_flatten, list_value(copies))
