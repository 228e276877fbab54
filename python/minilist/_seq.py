"""Lazy sequences."""

from collections.abc import Callable, Iterable, Iterator
from ctypes import c_double, c_int64
from typing import Any, SupportsIndex, TypeVar, overload

from ._abi import RANGE_EXCLUSIVE, Value
from ._callbacks import MAP, NEXT, START, TEST, checked
from ._calls import call
from ._handles import OwnedCursor, OwnedValue
from ._indices import clamped, element, exact
from ._items import Items
from ._library import lib
from ._lock import LOCK
from ._objects import CLASS, new_seq
from ._storage import Storage
from ._values import consume, encode, fetch

T = TypeVar("T")
U = TypeVar("U")


def _make(function: Any, *arguments: object) -> OwnedValue:
    out = OwnedValue()
    call(function, *arguments, out)
    return out


def _combine(function: Any, sources: Iterable[Value]) -> OwnedValue:
    values = list(sources)
    return _make(function, (Value * len(values))(*values), len(values))


def _lazily(items: Iterable[Any]) -> Value:
    if isinstance(items, (Storage, Seq)):
        return items._as_value()
    if not isinstance(items, Iterable) and not hasattr(items, "__getitem__"):
        raise TypeError(f"{type(items).__name__!r} object is not iterable")
    return new_seq(lib.mini_seq_generate, START, NEXT, action=lambda: items)


class Seq(Items[T]):
    """A lazy sequence, perhaps endless. Each reading starts afresh, and reads its sources live."""

    __module__ = "minilist"
    __slots__ = ("__weakref__", "_value")
    _value: OwnedValue
    _is_repeatable = False
    _object_class = CLASS  # As in `Storage`.

    def __init__(self, items: Iterable[T] = (), /) -> None:
        """The items of any iterable. An iterator is used up by the first reading."""
        source = _lazily(items)
        if not isinstance(source, OwnedValue):
            source = _combine(lib.mini_seq_concat, [source])
        self._value = source

    @staticmethod
    def _wrap(value: OwnedValue) -> "Seq[Any]":
        self: Seq[Any] = object.__new__(Seq)
        self._value = value
        return self

    def _as_value(self) -> Value:
        return self._value

    @overload
    @staticmethod
    def range(first: int, last: int, step: int = 1, *, exclusive: bool = False) -> "Seq[int]": ...
    @overload
    @staticmethod
    def range(
        first: float, last: float, step: float = 1, *, exclusive: bool = False
    ) -> "Seq[float]": ...
    @staticmethod
    def range(first: Any, last: Any, step: Any = 1, *, exclusive: bool = False) -> "Seq[Any]":
        """The numbers from `first` to `last`, both included. Any float makes them all floats."""
        numbers, flags = (first, last, step), RANGE_EXCLUSIVE if exclusive else 0
        if all(hasattr(number, "__index__") for number in numbers):
            return Seq._wrap(_make(lib.mini_seq_range, *map(exact, numbers), flags))
        return Seq._wrap(_make(lib.mini_seq_range_real, *map(c_double, numbers), flags))

    @staticmethod
    def count_from(first: int = 1, step: int = 1) -> "Seq[int]":
        """The integers from `first`, without end."""
        return Seq._wrap(_make(lib.mini_seq_count_from, exact(first), exact(step)))

    @staticmethod
    def iterate(function: Callable[[U], U], first: U) -> "Seq[U]":
        """`first`, `function(first)` and so on, without end."""
        return Seq._wrap(
            new_seq(lib.mini_seq_iterate, encode(first), MAP, action=checked(function))
        )

    @staticmethod
    def generate(function: Callable[[], Iterable[U]]) -> "Seq[U]":
        """The items of `function()`, such as a generator function, called for each reading."""
        return Seq._wrap(new_seq(lib.mini_seq_generate, START, NEXT, action=checked(function)))

    def _adapt(self, adaptor: Any, entry: Any, function: object) -> "Seq[Any]":
        return Seq._wrap(new_seq(adaptor, self._value, entry, action=checked(function)))

    def map(self, function: Callable[[T], U]) -> "Seq[U]":
        """What `function` makes of each item, when that item is wanted."""
        return self._adapt(lib.mini_seq_map, MAP, function)

    def select(self, test: Callable[[T], object]) -> "Seq[T]":
        """The items that pass."""
        return self._adapt(lib.mini_seq_filter, TEST, test)

    def take_while(self, test: Callable[[T], object]) -> "Seq[T]":
        """The items before the first that fails."""
        return self._adapt(lib.mini_seq_take_while, TEST, test)

    def drop_while(self, test: Callable[[T], object]) -> "Seq[T]":
        """The items from the first that fails on."""
        return self._adapt(lib.mini_seq_drop_while, TEST, test)

    def take(self, count: SupportsIndex) -> "Seq[T]":
        """The first `count` items, or all if there are fewer."""
        return Seq._wrap(_make(lib.mini_seq_take, self._value, clamped(count)))

    def drop(self, count: SupportsIndex) -> "Seq[T]":
        """The items after the first `count`."""
        return Seq._wrap(_make(lib.mini_seq_drop, self._value, clamped(count)))

    def concat(self, *others: Iterable[T]) -> "Seq[T]":
        """These items, then those of each of the others."""
        return Seq._wrap(_combine(lib.mini_seq_concat, map(_lazily, (self, *others))))

    def zip(self, *others: Iterable[Any]) -> "Seq[tuple[Any, ...]]":
        """Tuples of one item from here and from each of the others, until one ends."""
        # The map swaps the library's tuples for Python's, which they would never equal.
        return Seq._wrap(_combine(lib.mini_seq_zip, map(_lazily, (self, *others)))).map(tuple)

    def length(self) -> int:
        """How many items there are. Not `len`, which `list(self)` would ask first."""
        count = c_int64()
        call(lib.mini_items_count, self._value, count)
        return count.value

    def to_list(self) -> list[T]:
        """All of the items as a `list`. OverflowError if they are known to be endless."""
        return self._build(lib.mini_list_from).to_list()

    def __getitem__(self, index: SupportsIndex) -> T:
        item: T = fetch(lib.mini_items_at, self._value, element(index))
        return item

    def __iter__(self) -> Iterator[T]:
        return _Cursor(self._value)

    def __repr__(self) -> str:
        return "<Seq>"


class _Cursor(Iterator[T]):
    """One call for each item, since reading ahead would run callbacks that nobody asked for."""

    __slots__ = ("_handle",)

    def __init__(self, items: Value) -> None:
        handle = OwnedCursor()
        call(lib.mini_cursor_new, items, handle)
        self._handle: OwnedCursor | None = handle

    def __next__(self) -> T:
        out = Value()
        with LOCK:
            if self._handle is None:
                raise StopIteration
            has_item = False
            try:
                has_item = call(lib.mini_cursor_next, self._handle, out)
            finally:
                # As with a generator, an exception ends the iteration.
                if not has_item:
                    self._handle = None
        if not has_item:
            raise StopIteration
        item: T = consume(out)
        return item
