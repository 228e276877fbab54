"""What `SortedDict` and `SortedSet` share: a hash table, with its keys in a `SortedList` beside it.

A change goes to the list first, where a key or a comparison that raises changes nothing. If the
table then fails, as it may by a hash or by Ctrl-C, `_mend` makes the list agree with it again.
"""

from collections.abc import Callable, Collection, Iterator
from typing import Any, Generic, SupportsIndex, TypeVar, cast

from . import _sorted_state
from ._native import SortedKeyList, SortedList, ZeroBasedList

K = TypeVar("K")


class SortedTable(Generic[K]):
    _list: SortedList[K]
    # The attributes that hold the contents, which a pickle stores apart.
    _PARTS: tuple[str, ...] = ("_list",)

    def _hashed(self) -> Collection[K]:
        """The keys that are in the hash table."""
        raise NotImplementedError

    def _mend(self, is_certain: bool = False) -> None:
        """Unless a change both adds and removes, the lengths show whether it was cut short."""
        if is_certain or len(self._list) != len(self._hashed()):
            self._order_later(self._hashed())

    def _order_later(self, keys: Collection[K]) -> None:
        """The list sorts them at its next use, so no code of the program's can fail here."""
        cast(Any, self._list)._load(ZeroBasedList(keys), self.key)

    @property
    def key(self) -> Callable[[K], Any] | None:
        """The function whose results are put in order, or None."""
        return self._list.key

    def __iter__(self) -> Iterator[K]:
        return iter(self._list)

    def __reversed__(self) -> Iterator[K]:
        return reversed(self._list)

    def index(
        self, value: Any, start: SupportsIndex | None = None, stop: SupportsIndex | None = None
    ) -> int:
        """The position of `value`, from `start` and before `stop`. ValueError if it has none."""
        return self._list.index(value, start, stop)

    def bisect_left(self, value: Any) -> int:
        """The first position that is not before `value`."""
        return self._list.bisect_left(value)

    def bisect_right(self, value: Any) -> int:
        """The first position that is after `value`."""
        return self._list.bisect_right(value)

    bisect = bisect_right

    def irange(
        self,
        minimum: Any = None,
        maximum: Any = None,
        inclusive: tuple[bool, bool] = (True, True),
        reverse: bool = False,
    ) -> Iterator[K]:
        """An iterator from `minimum` to `maximum`. None leaves an end open."""
        return self._list.irange(minimum, maximum, inclusive, reverse)

    def islice(
        self,
        start: SupportsIndex | None = None,
        stop: SupportsIndex | None = None,
        reverse: bool = False,
    ) -> Iterator[K]:
        """An iterator from position `start` and before `stop`."""
        return self._list.islice(start, stop, reverse)

    # These are properties so that a container with no key does not have them.

    @property
    def bisect_key_left(self) -> Callable[[Any], int]:
        """As in `SortedKeyList`."""
        return cast("SortedKeyList[K]", self._list).bisect_key_left

    @property
    def bisect_key_right(self) -> Callable[[Any], int]:
        """As in `SortedKeyList`."""
        return cast("SortedKeyList[K]", self._list).bisect_key_right

    bisect_key = bisect_key_right

    @property
    def irange_key(self) -> Callable[..., Iterator[K]]:
        """As in `SortedKeyList`."""
        return cast("SortedKeyList[K]", self._list).irange_key

    __reduce_ex__ = _sorted_state.reduce_whole
    __deepcopy__ = _sorted_state.deep_copy
