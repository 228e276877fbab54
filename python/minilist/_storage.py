"""What `List` and `ZeroBasedList` share: one library list, and all that is blind to the origin."""

import copyreg
import operator
from array import array
from collections.abc import Callable, Iterable, Iterator
from ctypes import c_uint64
from reprlib import recursive_repr
from typing import TYPE_CHECKING, Any, ClassVar, Generic, SupportsIndex, TypeVar
from weakref import WeakValueDictionary

import minilist

from ._abi import KIND_INT, KIND_REAL, Span, Value
from ._batches import new_list, read, sole_kind, zeros
from ._buffers import FAMILIES, read_numbers
from ._calls import call, failure, make_list
from ._handles import OwnedList, list_value
from ._library import lib
from ._lock import LOCK
from ._objects import CLASS
from ._state import restore, state_of
from ._values import consume, encode

if TYPE_CHECKING:
    from typing_extensions import Self

T = TypeVar("T")
_FIRST_BATCH, _LARGEST_BATCH = 16, 4096

# By address and origin, so that a node's list is the object that its user already has.
_WRAPPERS: "WeakValueDictionary[tuple[int | None, int], Any]" = WeakValueDictionary()


class Storage(Generic[T]):
    __slots__ = ("__weakref__", "_handle")
    _handle: OwnedList
    _origin: ClassVar[int]
    _keeps_nan: ClassVar[bool]
    # The class must outlive every list, even while the interpreter clears its modules.
    _object_class = CLASS

    def __new__(cls, *_arguments: Any, **_keywords: Any) -> "Self":
        return cls._wrap(make_list(lib.mini_list_new))

    def __init__(self, items: Iterable[T] = (), /) -> None:
        self._replace_all(self._collect(items))

    @classmethod
    def _wrap(cls, handle: OwnedList) -> "Self":
        self = object.__new__(cls)
        self._adopt(handle)
        return self

    @classmethod
    def _view(cls, handle: OwnedList) -> "Self":
        with LOCK:
            known: Self | None = _WRAPPERS.get((handle.value, cls._origin))
            return known if known is not None and known._shares(handle) else cls._wrap(handle)

    def _adopt(self, handle: OwnedList) -> None:
        object.__setattr__(self, "_handle", handle)
        _WRAPPERS[handle.value, self._origin] = self

    def _shares(self, handle: OwnedList) -> bool:
        return self._handle.value == handle.value

    @classmethod
    def _collect(cls, items: Iterable[Any]) -> OwnedList:
        """A new library list of the items."""
        # A subclass may have its own idea of what its items are.
        if getattr(type(items), "__iter__", None) in (Storage.__iter__, minilist.Seq.__iter__):
            return make_list(lib.mini_list_from, items._as_value())  # type: ignore[attr-defined]
        return new_list(items, cls._keeps_nan)

    def _as_value(self) -> Value:
        return list_value(self._handle)

    def _length(self) -> int:
        with LOCK:
            length: int = lib.mini_list_length(self._handle)
        return length

    __len__ = _length

    # The next five are the hot paths, so they do without `call`. Indices are the library's.

    def _get(self, index: int) -> T:
        out = Value()
        with LOCK:
            if status := lib.mini_list_get(self._handle, index, out):
                raise failure(status)
        item: T = consume(out)
        return item

    def _set(self, index: int, item: T) -> None:
        value, old = encode(item, self._keeps_nan), Value()
        with LOCK:
            if status := lib.mini_list_set(self._handle, index, value, old):
                raise failure(status)
        consume(old)

    def _put(self, item: T) -> None:
        value = encode(item, self._keeps_nan)
        with LOCK:
            if status := lib.mini_list_put(self._handle, value):
                raise failure(status)

    def _insert(self, index: int, item: T) -> None:
        value = encode(item, self._keeps_nan)
        with LOCK:
            if status := lib.mini_list_insert(self._handle, index, value):
                raise failure(status)

    def _delete(self, index: int) -> T:
        out = Value()
        with LOCK:
            if status := lib.mini_list_delete(self._handle, index, out):
                raise failure(status)
        item: T = consume(out)
        return item

    def _copy(self) -> OwnedList:
        return make_list(lib.mini_list_from, self._as_value())

    def _is_frozen(self) -> bool:
        with LOCK:
            return bool(lib.mini_list_is_frozen(self._handle))

    def _become_frozen(self, source: OwnedList) -> None:
        """For a new object, which its own elements may already refer to."""
        frozen = Value()
        call(lib.mini_const, list_value(source), frozen)
        self._adopt(OwnedList(frozen.bits))

    def _extend(self, items: Iterable[T]) -> None:
        call(lib.mini_list_grow, self._handle, list_value(self._collect(items)))

    def _replace(self, index: int, count: int, source: OwnedList | None) -> None:
        call(lib.mini_list_splice, self._handle, index, count, source, None)

    def _replace_all(self, source: OwnedList) -> None:
        with LOCK:
            self._replace(1, self._length(), source)

    def _change_counter(self) -> c_uint64:
        """Moves at any change but an append. An empty list has none, and gives a still one."""
        span = Span()
        if not call(lib.mini_list_span, self._handle, 1, span):
            return c_uint64()
        counter: c_uint64 = span.changes.contents
        counter.owner = self._handle  # type: ignore[attr-defined]
        return counter

    def _walk(self, position: int, step: int) -> Iterator[T]:
        """Reads in batches, and yet sees changes as a `list` iterator does: by position."""
        size, counter = _FIRST_BATCH, None
        while True:
            with LOCK:
                length = self._length()
                if not 0 <= position < length:
                    return
                if counter is None:
                    counter = self._change_counter()
                seen = counter.value
                count = min(size, length - position if step > 0 else position + 1)
                first = position if step > 0 else position - count + 1
                batch = read(self._handle, first + 1, count)
            size = min(4 * size, _LARGEST_BATCH)
            for item in batch if step > 0 else reversed(batch):
                yield item
                position += step
                if counter.value != seen:
                    size = 1
                    break

    def __iter__(self) -> Iterator[T]:
        return self._walk(0, 1)

    def __reversed__(self) -> Iterator[T]:
        return self._walk(self._length() - 1, -1)

    def _compare(self, other: object, holds: Callable[[Any, Any], Any]) -> Any:
        raise NotImplementedError

    def __lt__(self, other: "Storage[T] | list[T]") -> Any:
        return self._compare(other, operator.lt)

    def __le__(self, other: "Storage[T] | list[T]") -> Any:
        return self._compare(other, operator.le)

    def __gt__(self, other: "Storage[T] | list[T]") -> Any:
        return self._compare(other, operator.gt)

    def __ge__(self, other: "Storage[T] | list[T]") -> Any:
        return self._compare(other, operator.ge)

    @recursive_repr("[...]")
    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.to_list()!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        # The elements come after the object, so that they may refer to it.
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]

    def __getstate__(self) -> dict[str, Any]:
        return state_of(self, self.to_list(), self._is_frozen())

    def __setstate__(self, state: dict[str, Any]) -> None:
        items, frozen = restore(self, state)
        if frozen:
            self._become_frozen(self._collect(items))
        else:
            self._replace_all(self._collect(items))

    def clear(self) -> None:
        """Removes every element."""
        call(lib.mini_list_clear, self._handle)

    def reverse(self) -> None:
        """Reverses the list in place. Nodes follow their elements."""
        call(lib.mini_list_reverse, self._handle)

    def rotate(self, steps: SupportsIndex = 1) -> None:
        """Moves every element towards the back, and round, as `deque.rotate` does."""
        with LOCK:
            call(lib.mini_list_rotate, self._handle, operator.index(steps) % (self._length() or 1))

    def to_list(self) -> list[T]:
        """The elements as a `list`. Faster than `list(self)`, and one snapshot among threads."""
        with LOCK:
            return read(self._handle, 1, self._length())

    def to_array(self, typecode: str | None = None) -> "array[Any]":
        """The numbers as an `array.array`: by default "q" if all are integers, else "d"."""
        with LOCK:
            kind, length = sole_kind(self._handle), self._length()
            if typecode is None:
                typecode = "q" if kind == KIND_INT or not length else "d"
            family = FAMILIES.get(typecode)
            if family and (kind == KIND_INT or (kind == KIND_REAL and family == "f")):
                numbers = zeros(typecode, length)
                if read_numbers(self._handle, numbers):
                    return numbers
            # This also raises `array`'s own errors.
            return array(typecode, self.to_list())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        if copy is False:
            raise ValueError("a minilist list cannot become an array without a copy")
        numpy = __import__("numpy")
        with LOCK:
            kind = sole_kind(self._handle)
            if kind in (KIND_INT, KIND_REAL):
                numbers = numpy.empty(self._length(), "f8" if kind == KIND_REAL else "i8")
                read_numbers(self._handle, numbers)
                return numpy.asarray(numbers, dtype)
        return numpy.array(self.to_list(), dtype)
