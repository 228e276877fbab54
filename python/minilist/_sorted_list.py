"""The part of `SortedList` that need not be native."""

import operator
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from reprlib import recursive_repr
from types import MethodDescriptorType
from typing import Any, NoReturn, SupportsIndex

from . import _native, _sorted_state
from ._support import expect_function, identity, methods_of

# Their private methods are not in their stubs.
_SortedList: Any = _native.SortedList
_SortedKeyList: Any = _native.SortedKeyList


def _expect(other: object) -> Any:
    if not isinstance(other, _SortedList):
        raise TypeError(f"expected a SortedList, got {type(other).__name__}")
    return other


def _checked(key: object) -> object:
    """The function that a list is to call, given the `key` argument."""
    if key is not None:
        expect_function(key)
    return None if key is identity else key


def _refuse(advice: str) -> NoReturn:
    raise NotImplementedError(f"a sorted list chooses each element's place: use `{advice}`")


def _comparison(holds: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """As sortedcontainers does, it compares with any `Sequence`."""

    def compare(self: Any, other: Any, /) -> Any:
        if isinstance(other, _SortedList):
            other = other._sorted_elements
        elif not isinstance(other, Sequence):
            return NotImplemented
        elif not isinstance(other, list):
            other = list(islice(other, len(self._sorted_elements) + 1))
        return holds(self._sorted_elements, other)

    return compare


@methods_of(_SortedList)
class _Methods:
    """The native class's stub gives their types."""

    # sortedcontainers' programs may read or set it. It has no effect.
    DEFAULT_LOAD_FACTOR = 1000
    _PARTS = ()

    def __init__(self: Any, iterable: Any = None, key: Any = None) -> None:
        _SortedList._start(self, () if iterable is None else iterable, _checked(key))

    def _load(self: Any, elements: Any, key: Any) -> None:
        _SortedList._take_unsorted(self, elements, _checked(key))

    @property
    def key(self: Any) -> Any:
        """The function that gives an element's key, or None."""
        key = _SortedList._key(self)
        return identity if key is None and isinstance(self, _SortedKeyList) else key

    def update(self: Any, iterable: Iterable[Any]) -> None:
        """Adds each of the values."""
        _SortedList._merge(self, _offer_to_add(self, iterable))

    def __iadd__(self: Any, other: Iterable[Any], /) -> Any:
        _Methods.update(self, other)
        return self

    def __add__(self: Any, other: Iterable[Any], /) -> Any:
        total = _SortedList._unweighted(self)
        total._merge(other)
        return _sorted_state.like(self, total)

    __radd__ = __add__
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def copy(self: Any) -> Any:
        """A shallow copy, with the same weights."""
        return _sorted_state.like(self, _SortedList._duplicate(self))

    @property
    def is_frozen(self: Any) -> Any:
        """Whether the list is a snapshot."""
        return self._sorted_elements.is_frozen

    @property
    def total_weight(self: Any) -> Any:
        """The sum of all the weights."""
        return self._sorted_elements.total_weight

    def weight(self: Any, index: SupportsIndex) -> Any:
        """The weight of the element at `index`, which is 1 until it is set."""
        return self._sorted_elements.weight(index)

    def offset(self: Any, index: SupportsIndex) -> Any:
        """The sum of the weights before `index`, which may be the length, in O(log n)."""
        return self._sorted_elements.offset(index)

    def seek(self: Any, offset: SupportsIndex) -> Any:
        """`(index, within)` for the element that covers `offset`, in O(log n)."""
        return self._sorted_elements.seek(offset)

    def diff(self: Any, other: Any) -> Any:
        """The ranges in which another sorted list differs. See `ZeroBasedList.diff`."""
        return self._sorted_elements.diff(_expect(other)._sorted_elements)

    def revert(self: Any, other: Any) -> None:
        """Takes the elements and weights of a sorted list with the same key, such as a snapshot."""
        ours, theirs = _SortedList._key(self), _SortedList._key(_expect(other))
        if not (ours is theirs or ours == theirs):
            raise ValueError("the other list is sorted by another key")
        _SortedList._revert(self, other)

    def append(self, value: object) -> NoReturn:
        """Raises NotImplementedError."""
        _refuse("add")

    def extend(self, values: object) -> NoReturn:
        """Raises NotImplementedError."""
        _refuse("update")

    def insert(self, index: object, value: object) -> NoReturn:
        """Raises NotImplementedError."""
        _refuse("add")

    def reverse(self) -> NoReturn:
        """Raises NotImplementedError."""
        _refuse("reversed(items)")

    @recursive_repr()
    def __repr__(self: Any) -> str:
        key = "" if self.key is None else f", key={self.key!r}"
        return f"{type(self).__name__}({self._sorted_elements.to_list()!r}{key})"

    def __copy__(self: Any) -> Any:
        return self.copy()

    def __reduce__(self: Any) -> tuple[Any, ...]:
        arguments = _Methods._arguments(self._sorted_elements, self.key)
        return type(self), arguments, _sorted_state.own_state(self)

    __reduce_ex__ = _sorted_state.reduce_whole
    __deepcopy__ = _sorted_state.deep_copy

    def _contents(self: Any) -> Any:
        return self._sorted_elements.copy()

    @staticmethod
    def _arguments(contents: Any, key: object) -> tuple[object, ...]:
        return (list(contents),) if _sorted_state.is_plain(key) else (list(contents), key)


_SortedList.__hash__ = None
_SortedList.bisect = _SortedList.bisect_right
_SortedKeyList.bisect_key = _SortedKeyList.bisect_key_right


def _offer_to_add(owner: Any, values: Iterable[Any]) -> Iterable[Any]:
    """Gives a few values to a subclass's own `add`, as sortedcontainers does. Returns the rest."""
    if isinstance(type(owner).add, MethodDescriptorType):
        return values
    values = list(values)
    if 4 * len(values) >= len(owner._sorted_elements):
        return values
    for value in sorted(values, key=owner.key):
        owner.add(value)
    return ()
