"""`SortedSet`: a `set`, with its values in a `SortedList` beside it."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, MutableSet, Sequence, Set
from itertools import chain
from reprlib import recursive_repr
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeVar, overload

from ._native import SortedList
from ._pydantic import make_set_field
from ._sorted_state import sibling
from ._sorted_table import SortedTable

if TYPE_CHECKING:
    from typing_extensions import Self

T = TypeVar("T")

# To remove more than one value in this many, it is quicker to list those that stay.
_DENSE = 8


def _comparison(relation: Callable[[Any, Any], bool]) -> Callable[[SortedSet[Any], object], bool]:
    def compare(self: SortedSet[Any], other: object) -> Any:
        if isinstance(other, SortedSet):
            return relation(self._set, other._set)
        return relation(self._set, other) if isinstance(other, Set) else NotImplemented

    return compare


class SortedSet(SortedTable[T], MutableSet[T], Sequence[T]):
    """A set that keeps its values in order, or in the order of their keys, and can be indexed."""

    __module__ = "minilist"
    _PARTS = ("_list", "_set")

    def __init__(
        self, iterable: Iterable[T] | None = None, key: Callable[[T], Any] | None = None
    ) -> None:
        values = set(() if iterable is None else iterable)
        self._list = SortedList(values, key)
        self._set = values

    def _hashed(self) -> set[T]:
        return self._set

    def __len__(self) -> int:
        return len(self._set)

    def __contains__(self, value: object) -> bool:
        return value in self._set

    def count(self, value: object) -> int:
        """1 if the set has the value, and otherwise 0."""
        return int(value in self._set)

    @overload
    def __getitem__(self, index: SupportsIndex) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> T | list[T]:
        return self._list[index]

    def __delitem__(self, index: SupportsIndex | slice) -> None:
        leaving = self._list[index] if isinstance(index, slice) else [self._list[index]]
        try:
            del self._list[index]
            self._set.difference_update(leaving)
        except BaseException:
            self._mend()
            raise

    def add(self, value: T) -> None:
        """Adds a value unless the set has it, in O(log n)."""
        if value not in self._set:
            try:
                self._list.add(value)
                self._set.add(value)
            except BaseException:
                self._mend()
                raise

    def discard(self, value: T) -> None:
        """Removes a value if the set has it, in O(log n)."""
        if value in self._set:
            try:
                self._list.remove(value)
                self._set.remove(value)
            except BaseException:
                self._mend()
                raise

    def remove(self, value: T) -> None:
        """Removes a value. KeyError if the set lacks it."""
        if value not in self._set:
            raise KeyError(value)
        SortedSet.discard(self, value)

    def pop(self, index: SupportsIndex = -1) -> T:
        """Removes and returns the value at a position, by default the greatest."""
        try:
            value = self._list.pop(index)
            self._set.remove(value)
        except BaseException:
            self._mend()
            raise
        return value

    def clear(self) -> None:
        """Removes every value."""
        try:
            self._list.clear()
            self._set.clear()
        except BaseException:
            self._mend()
            raise

    def _change(self, coming: Set[T], leaving: Set[T]) -> Self:
        """The set has none of the first values, and all of the second."""
        order = self._list
        try:
            if len(leaving) * _DENSE > len(order):
                staying = [value for value in order if value not in leaving]
                type(order).__init__(order, [*staying, *coming], order.key)
            else:
                order.update(coming)
                for value in leaving:
                    order.remove(value)
            self._set -= leaving
            self._set |= coming
        except BaseException:
            self._mend(is_certain=bool(coming and leaving))
            raise
        return self

    def update(self, *iterables: Iterable[T]) -> Self:
        """Adds the values of each iterable, and returns this set."""
        return self._change(set(chain(*iterables)) - self._set, set())

    def difference_update(self, *iterables: Iterable[Any]) -> Self:
        """Removes the values of each iterable, and returns this set."""
        return self._change(set(), self._set.intersection(chain(*iterables)))

    def intersection_update(self, *iterables: Iterable[Any]) -> Self:
        """Keeps only the values that are in every iterable, and returns this set."""
        return self._change(set(), self._set - self._set.intersection(*iterables))

    def symmetric_difference_update(self, other: Iterable[T]) -> Self:
        """Removes those of the values that the set has, adds the others, and returns this set."""
        values = set(other)
        return self._change(values - self._set, values & self._set)

    def _with(self, values: Iterable[T]) -> Self:
        twin: Self = sibling(self, values, key=self.key)
        return twin

    def copy(self) -> Self:
        """A shallow copy."""
        return self._with(self._set)

    def union(self, *iterables: Iterable[T]) -> Self:
        """A new set, with the values of each iterable too."""
        return self._with(self._set.union(*iterables))

    def difference(self, *iterables: Iterable[Any]) -> Self:
        """A new set, without the values of each iterable."""
        return self._with(self._set.difference(*iterables))

    def intersection(self, *iterables: Iterable[Any]) -> Self:
        """A new set of the values that are also in every iterable."""
        return self._with(self._set.intersection(*iterables))

    def symmetric_difference(self, other: Iterable[T]) -> Self:
        """A new set of the values that are in one of the two, and not in both."""
        return self._with(self._set.symmetric_difference(other))

    def isdisjoint(self, other: Iterable[Any]) -> bool:
        """Whether the two have no value in common."""
        return self._set.isdisjoint(other)

    def issubset(self, other: Iterable[Any]) -> bool:
        """Whether `other` has each of these values."""
        return self._set.issubset(other)

    def issuperset(self, other: Iterable[Any]) -> bool:
        """Whether this set has each value of `other`."""
        return self._set.issuperset(other)

    __copy__ = copy

    # Unlike those of `Set`, the operators take any iterable.
    # As in `set`, they do not call a subclass's methods.

    def __or__(self, other: Iterable[T]) -> Self:  # type: ignore[override]
        return SortedSet.union(self, other)

    def __and__(self, other: Iterable[Any]) -> Self:
        return SortedSet.intersection(self, other)

    def __xor__(self, other: Iterable[T]) -> Self:  # type: ignore[override]
        return SortedSet.symmetric_difference(self, other)

    def __sub__(self, other: Iterable[Any]) -> Self:
        return SortedSet.difference(self, other)

    def __ior__(self, other: Iterable[T]) -> Self:  # type: ignore[override]
        return SortedSet.update(self, other)

    def __iand__(self, other: Iterable[Any]) -> Self:
        return SortedSet.intersection_update(self, other)

    def __ixor__(self, other: Iterable[T]) -> Self:  # type: ignore[override]
        return SortedSet.symmetric_difference_update(self, other)

    def __isub__(self, other: Iterable[Any]) -> Self:
        return SortedSet.difference_update(self, other)

    __ror__, __rand__, __rxor__ = __or__, __and__, __xor__  # type: ignore[assignment]
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    @recursive_repr()
    def __repr__(self) -> str:
        key = "" if self.key is None else f", key={self.key!r}"
        return f"{type(self).__name__}({list(self)!r}{key})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (set(self._set), self.key)

    def _contents(self) -> list[T]:
        return list(self._list)

    @staticmethod
    def _arguments(contents: list[T], key: object) -> tuple[object, ...]:
        return set(contents), key

    def _load(self, contents: list[T], key: Callable[[T], Any] | None) -> None:
        self._set, self._list = set(contents), SortedList(None, key)
        self._order_later(contents)
        self._mend()


make_set_field(SortedSet)
