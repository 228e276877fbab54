"""References to one element, and to a run of them."""

from collections.abc import Iterable, Iterator
from ctypes import c_int64
from reprlib import recursive_repr
from typing import Any, Generic, SupportsIndex, TypeVar

import minilist

from ._abi import ERR_DETACHED, Value
from ._calls import call, make_list
from ._handles import OwnedNode, OwnedSlice
from ._indices import clamped, element, zero_based_gap
from ._items import sequence
from ._library import lib
from ._lock import LOCK
from ._storage import Storage
from ._values import encode, fetch

T = TypeVar("T")


class Node(Generic[T]):
    """Names an element, and follows it through every insert, sort, splice and move.

    It keeps neither the element nor its list alive. Its index counts as the list that it was
    taken from does. Two nodes are equal if they name the same element.
    """

    __module__ = "minilist"
    __slots__ = ("__weakref__", "_handle", "_origin")
    _handle: OwnedNode
    _origin: int

    def __init__(self) -> None:
        raise TypeError("a Node comes from a list's node method")

    @staticmethod
    def _wrap(handle: OwnedNode, origin: int) -> "Node[Any]":
        self: Node[Any] = object.__new__(Node)
        self._handle, self._origin = handle, origin
        return self

    @staticmethod
    def _at(owner: Storage[T], index: int) -> "Node[T]":
        handle = OwnedNode()
        call(lib.mini_list_node, owner._handle, index, handle)
        return Node._wrap(handle, owner._origin)

    def _encode(self, value: T) -> Value:
        return encode(value, keep_nan=self._origin == 0)

    @property
    def value(self) -> T:
        """The element, which may be assigned to."""
        value: T = fetch(lib.mini_node_get, self._handle)
        return value

    @value.setter
    def value(self, value: T) -> None:
        fetch(lib.mini_node_set, self._handle, self._encode(value))

    @property
    def index(self) -> int:
        """Where the element now is, in O(log n)."""
        index = c_int64()
        call(lib.mini_node_index, self._handle, index)
        return index.value - 1 + self._origin

    @property
    def list(self) -> "minilist.List[T] | minilist.ZeroBasedList[T]":
        """The list that the element is now in."""
        handle = make_list(lib.mini_node_list, self._handle)
        return minilist.List._view(handle) if self._origin else minilist.ZeroBasedList._view(handle)

    @property
    def is_attached(self) -> bool:
        """False once the element is removed or its list freed. All else then raises."""
        return call(lib.mini_node_index, self._handle, c_int64(), tolerate=ERR_DETACHED)

    def _neighbour(self, function: Any) -> "Node[T] | None":
        handle = OwnedNode()
        return Node._wrap(handle, self._origin) if call(function, self._handle, handle) else None

    @property
    def next(self) -> "Node[T] | None":
        """The node after this one, or None at the back."""
        return self._neighbour(lib.mini_node_next)

    @property
    def previous(self) -> "Node[T] | None":
        """The node before this one, or None at the front."""
        return self._neighbour(lib.mini_node_previous)

    def _insert(self, function: Any, value: T) -> "Node[T]":
        handle = OwnedNode()
        call(function, self._handle, self._encode(value), handle)
        return Node._wrap(handle, self._origin)

    def insert_before(self, value: T) -> "Node[T]":
        """Inserts a value before the element, and returns its node."""
        return self._insert(lib.mini_node_insert_before, value)

    def insert_after(self, value: T) -> "Node[T]":
        """Inserts a value after the element, and returns its node."""
        return self._insert(lib.mini_node_insert_after, value)

    def remove(self) -> T:
        """Removes and returns the element."""
        value: T = fetch(lib.mini_node_remove, self._handle)
        return value

    def move(
        self, to: "minilist.List[T] | minilist.ZeroBasedList[T]", index: SupportsIndex | None = None
    ) -> None:
        """Takes the element out, then puts it where `to.insert(index, ...)` would, or last."""
        if not isinstance(to, Storage):
            raise TypeError(f"expected a List or ZeroBasedList, got {type(to).__name__}")
        with LOCK:
            place = 0 if index is None else clamped(index)
            if index is not None and to._origin == 0:
                is_within = to._shares(make_list(lib.mini_node_list, self._handle))
                place = zero_based_gap(place, to._length() - is_within)
            call(lib.mini_node_move, self._handle, to._handle, place)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Node):
            return NotImplemented
        return self._handle.value == other._handle.value

    def __hash__(self) -> int:
        return hash(self._handle.value)

    @recursive_repr("<Node ...>")
    def __repr__(self) -> str:
        with LOCK:
            return f"<Node {self.index}: {self.value!r}>" if self.is_attached else "<Node detached>"


class Slice(Generic[T]):
    """A live run of a `List`: the node of its first element, and a count. It counts from 1."""

    __module__ = "minilist"
    __slots__ = ("__weakref__", "_handle")
    _handle: OwnedSlice

    def __init__(self) -> None:
        raise TypeError("a Slice comes from List.slice")

    @staticmethod
    def _wrap(handle: OwnedSlice) -> "Slice[Any]":
        self: Slice[Any] = object.__new__(Slice)
        self._handle = handle
        return self

    def __len__(self) -> int:
        length = c_int64()
        call(lib.mini_slice_length, self._handle, length)
        return length.value

    def __getitem__(self, index: SupportsIndex) -> T:
        value: T = fetch(lib.mini_slice_at, self._handle, element(index))
        return value

    def __iter__(self) -> Iterator[T]:
        return iter(self.get())

    def __reversed__(self) -> Iterator[T]:
        return reversed(self.get())

    def get(self) -> "minilist.List[T]":
        """A new list of the elements."""
        return minilist.List._wrap(make_list(lib.mini_slice_get, self._handle))

    def assign(self, items: Iterable[T]) -> None:
        """Overwrites without resizing: missing items become None, and extra ones are ignored."""
        call(lib.mini_slice_assign, self._handle, sequence(items))

    @recursive_repr("<Slice ...>")
    def __repr__(self) -> str:
        with LOCK:
            if call(lib.mini_slice_length, self._handle, c_int64(), tolerate=ERR_DETACHED):
                return f"<Slice {self.get().to_list()!r}>"
        return "<Slice detached>"
