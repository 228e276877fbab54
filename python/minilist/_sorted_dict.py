"""`SortedDict`: a `dict`, with its keys in a `SortedList` beside it. Its views can be indexed."""

from __future__ import annotations

import warnings
from collections.abc import (
    Callable,
    Collection,
    ItemsView,
    Iterable,
    Iterator,
    KeysView,
    Mapping,
    Sequence,
    ValuesView,
)
from itertools import filterfalse
from reprlib import recursive_repr
from types import GenericAlias
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, TypeVar, overload

from ._native import SortedList
from ._pydantic import make_dict_field
from ._sorted_set import SortedSet
from ._sorted_state import sibling
from ._sorted_table import SortedTable

K = TypeVar("K")
V = TypeVar("V")
T = TypeVar("T")

if TYPE_CHECKING:
    from _typeshed import SupportsKeysAndGetItem
    from typing_extensions import Self

    _Pairs: TypeAlias = SupportsKeysAndGetItem[K, V] | Iterable[tuple[K, V]]

_NO_DEFAULT: Any = object()
# The table's own methods, whatever a subclass overrides.
_has, _set, _take = dict.__contains__, dict.__setitem__, dict.pop


class SortedDict(SortedTable[K], dict[K, V]):
    """A `dict` that keeps its keys in order. A first argument that is a function orders them."""

    __module__ = "minilist"
    if not TYPE_CHECKING:
        # As for `dict`, an annotation may have any number of arguments.
        __class_getitem__ = classmethod(GenericAlias)

    @overload
    def __init__(self, key: Callable[[K], Any] | None = None, /) -> None: ...
    @overload
    def __init__(self, pairs: _Pairs[K, V], /, **more: V) -> None: ...
    @overload
    def __init__(
        self, key: Callable[[K], Any] | None, pairs: _Pairs[K, V] = ..., /, **more: V
    ) -> None: ...
    @overload
    def __init__(self: SortedDict[str, T], /, **pairs: T) -> None: ...
    def __init__(self, /, *arguments: Any, **more: Any) -> None:
        key = None
        if arguments and (arguments[0] is None or callable(arguments[0])):
            key, arguments = arguments[0], arguments[1:]
        self._list = SortedList(dict.keys(self), key)
        SortedDict.update(self, *arguments, **more)

    @classmethod
    def fromkeys(cls, iterable: Iterable[T], value: Any = None) -> SortedDict[T, Any]:
        """A new dict, in which each of the keys has the one value."""
        kind: type[SortedDict[Any, Any]] = cls
        return kind(dict.fromkeys(iterable, value))

    def _hashed(self) -> Collection[K]:
        return dict.keys(self)

    def __setitem__(self, key: K, value: V) -> None:
        try:
            if not _has(self, key):
                self._list.add(key)
            _set(self, key, value)
        except BaseException:
            self._mend()
            raise

    def __delitem__(self, key: K) -> None:
        if not _has(self, key):
            raise KeyError(key)
        try:
            self._list.remove(key)
            _take(self, key)
        except BaseException:
            self._mend()
            raise

    @overload
    def pop(self, key: K) -> V: ...
    @overload
    def pop(self, key: K, default: V) -> V: ...
    @overload
    def pop(self, key: K, default: T) -> V | T: ...
    def pop(self, key: K, default: Any = _NO_DEFAULT) -> Any:
        """Removes a key and returns its value. Without the key, `default` or else KeyError."""
        if _has(self, key):
            value = dict.__getitem__(self, key)
            SortedDict.__delitem__(self, key)
            return value
        if default is _NO_DEFAULT:
            raise KeyError(key)
        return default

    def popitem(self, index: SupportsIndex = -1) -> tuple[K, V]:
        """Removes and returns the key and value at a position, by default the last."""
        if not self._list:
            raise KeyError("popitem(): the dict is empty")
        try:
            key = self._list.pop(index)
            return key, _take(self, key)
        except BaseException:
            self._mend()
            raise

    def peekitem(self, index: SupportsIndex = -1) -> tuple[K, V]:
        """The key and value at a position, by default the last."""
        key = self._list[index]
        return key, self[key]

    def setdefault(self, key: K, default: Any = None) -> V:
        """The value of a key, which is first given `default` if it is missing."""
        if _has(self, key):
            return self[key]
        SortedDict.__setitem__(self, key, default)
        return default  # type: ignore[no-any-return]

    def update(self, /, *arguments: _Pairs[K, V], **more: V) -> None:
        """As `dict.update`, but it reads all of the pairs before it changes anything."""
        pairs: dict[Any, V] = dict(*arguments, **more)
        try:
            self._list.update(list(filterfalse(dict.keys(self).__contains__, pairs)))
            dict.update(self, pairs)
        except BaseException:
            self._mend()
            raise

    def clear(self) -> None:
        """Removes every key."""
        try:
            self._list.clear()
            dict.clear(self)
        except BaseException:
            self._mend()
            raise

    def _delete_at(self, index: SupportsIndex | slice) -> None:
        keys = self._list[index] if isinstance(index, slice) else [self._list[index]]
        # The values are kept until the end, so that their finalizers find the dict whole.
        values = [dict.__getitem__(self, key) for key in keys]
        try:
            del self._list[index]
            for key in keys:
                _take(self, key)
        except BaseException:
            self._mend()
            raise
        del values

    def keys(self) -> SortedKeysView[K]:  # type: ignore[override]
        """A live view of the keys, in order."""
        return SortedKeysView(self)

    def items(self) -> SortedItemsView[K, V]:  # type: ignore[override]
        """A live view of the keys with their values, in order."""
        return SortedItemsView(self)

    def values(self) -> SortedValuesView[V]:  # type: ignore[override]
        """A live view of the values, in the order of their keys."""
        return SortedValuesView(self)

    @property
    def iloc(self) -> SortedKeysView[K]:
        """sortedcontainers' old name for `keys()`."""
        warnings.warn("use `keys()` in place of `iloc`", DeprecationWarning, stacklevel=2)
        return SortedKeysView(self)

    def _with(self, pairs: _Pairs[K, V]) -> Self:
        twin: Self = sibling(self, self.key, pairs)
        return twin

    def copy(self) -> Self:
        """A shallow copy."""
        return self._with(self.items())

    __copy__ = copy

    def __or__(self, other: Mapping[K, V]) -> Self:  # type: ignore[override]
        if not isinstance(other, Mapping):
            return NotImplemented
        return self._with([*self.items(), *other.items()])

    def __ror__(self, other: Mapping[K, V]) -> Self:  # type: ignore[override]
        if not isinstance(other, Mapping):
            return NotImplemented
        return self._with([*other.items(), *self.items()])

    def __ior__(self, other: _Pairs[K, V]) -> Self:  # type: ignore[override]
        SortedDict.update(self, other)
        return self

    @recursive_repr()
    def __repr__(self) -> str:
        key = "" if self.key is None else f"{self.key!r}, "
        pairs = ", ".join([f"{each!r}: {self[each]!r}" for each in self._list])
        return f"{type(self).__name__}({key}{{{pairs}}})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.key, dict(SortedDict._contents(self)))

    def _contents(self) -> list[tuple[K, V]]:
        return [(key, dict.__getitem__(self, key)) for key in self._list]

    @staticmethod
    def _arguments(contents: list[tuple[K, V]], key: object) -> tuple[object, ...]:
        return key, dict(contents)

    def _load(self, contents: list[tuple[K, V]], key: Callable[[K], Any] | None) -> None:
        dict.clear(self)
        dict.update(self, contents)
        self._list = SortedList(None, key)
        self._order_later(dict.keys(self))


class _View(Sequence[T]):
    """Reads and deletes by position."""

    __slots__ = ()
    _mapping: SortedDict[Any, Any]

    def _entry(self, key: Any) -> T:
        raise NotImplementedError

    def __reversed__(self) -> Iterator[T]:
        return map(self._entry, reversed(self._mapping._list))

    @overload
    def __getitem__(self, index: SupportsIndex) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> T | list[T]:
        order = self._mapping._list
        if isinstance(index, slice):
            return list(map(self._entry, order[index]))
        return self._entry(order[index])

    def __delitem__(self, index: SupportsIndex | slice) -> None:
        self._mapping._delete_at(index)


class SortedKeysView(KeysView[K], _View[K]):
    """The keys of a `SortedDict`, as a set and as a sequence."""

    __module__ = "minilist"
    __slots__ = ()
    _from_iterable: Any = SortedSet

    def _entry(self, key: K) -> K:
        return key

    def __iter__(self) -> Iterator[K]:
        return iter(self._mapping)


class SortedItemsView(ItemsView[K, V], _View[tuple[K, V]]):  # type: ignore[misc]
    """The keys and values of a `SortedDict`, as a set and as a sequence of pairs."""

    __module__ = "minilist"
    __slots__ = ()
    _from_iterable: Any = SortedSet

    def _entry(self, key: K) -> tuple[K, V]:
        return key, self._mapping[key]

    def __iter__(self) -> Iterator[tuple[K, V]]:
        mapping = self._mapping
        return zip(mapping, map(mapping.__getitem__, mapping), strict=False)


class SortedValuesView(ValuesView[V], _View[V]):
    """The values of a `SortedDict`, as a sequence."""

    __module__ = "minilist"
    __slots__ = ()

    def _entry(self, key: Any) -> V:
        value: V = self._mapping[key]
        return value

    def __iter__(self) -> Iterator[V]:
        return map(self._mapping.__getitem__, self._mapping)


make_dict_field(SortedDict)
