"""The part of `SortedList` that need not be native."""

from collections.abc import Iterable
from reprlib import recursive_repr
from types import MethodDescriptorType
from typing import Any, NoReturn, SupportsIndex

from . import _sorted_state
from ._support import identity


def _is_plain(key: object) -> bool:
    return key is None or key is identity


def _refuse(advice: str) -> NoReturn:
    raise NotImplementedError(f"a sorted list chooses each element's place: use `{advice}`")


class _Methods:
    """`add_methods` copies these into the native class, whose stub gives their types."""

    # sortedcontainers' programs may read or set it. It has no effect.
    DEFAULT_LOAD_FACTOR = 1000
    _PARTS = ()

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
        if not hasattr(type(other), "_sorted_elements"):
            raise TypeError(f"expected a SortedList, got {type(other).__name__}")
        return self._sorted_elements.diff(other._sorted_elements)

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
        return (list(contents),) if _is_plain(key) else (list(contents), key)


def add_methods(kind: type) -> None:
    for name, member in vars(_Methods).items():
        if callable(member) or not name.startswith("__"):
            setattr(kind, name, member)


def new_like(owner: Any, elements: Any, has_weights: bool) -> Any:
    """A list of a subclass, which is called with the elements as it is by sortedcontainers."""
    keywords = {} if _is_plain(owner.key) else {"key": owner.key}
    twin = _sorted_state.sibling(owner, elements.to_list(), **keywords)
    if has_weights and len(twin) == len(elements):
        _sorted_state.base_of(type(twin))._load(twin, elements, twin.key)
    return twin


def offer_to_add(owner: Any, values: Iterable[Any]) -> Iterable[Any]:
    """Gives a few values to a subclass's own `add`, as sortedcontainers does. Returns the rest."""
    if isinstance(type(owner).add, MethodDescriptorType):
        return values
    values = list(values)
    if 4 * len(values) >= len(owner._sorted_elements):
        return values
    for value in sorted(values, key=owner.key):
        owner.add(value)
    return ()
