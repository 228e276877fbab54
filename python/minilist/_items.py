"""The operations on any sequence, which `List` and `Seq` share."""

from collections.abc import Callable, Iterable, Iterator
from ctypes import c_bool, c_int64
from typing import Any, ClassVar, Generic, SupportsIndex, TypeVar

import minilist

from ._abi import FORMAT_QUOTED, Value
from ._batches import new_list
from ._callbacks import FOLD, MAP_TO_VALUE, TEST, Compare, Key, call_ordered, checked
from ._calls import call, make_list
from ._handles import OwnedValue, list_value
from ._indices import element
from ._library import lib
from ._storage import Storage
from ._values import consume, encode, fetch, string_bytes

T = TypeVar("T")
U = TypeVar("U")
_NO_START: Any = object()


def sequence(items: Iterable[Any]) -> Value:
    """Any iterable as the library's `items`. An iterator may be endless, so it stays lazy."""
    if isinstance(items, (Storage, Items)):
        return items._as_value()
    if isinstance(items, Iterator):
        return minilist.Seq(items)._as_value()
    return list_value(new_list(items))


class Items(Generic[T]):
    __slots__ = ()
    # Whether reading the items a second time goes unnoticed.
    _is_repeatable: ClassVar[bool]

    def _as_value(self) -> Value:
        raise NotImplementedError

    def _ask(self, function: Any, *arguments: object) -> bool:
        answer = c_bool()
        call(function, self._as_value(), *arguments, answer)
        return answer.value

    def _build(self, function: Any, *arguments: object) -> "minilist.List[Any]":
        return minilist.List._wrap(make_list(function, self._as_value(), *arguments))

    def _build_nested(self, function: Any, *arguments: object) -> "minilist.List[Any]":
        """Swaps the library's tuples and lists for Python's, which they would never equal."""
        return minilist.List(self._build(function, *arguments).to_list())

    def _text(self, function: Any, *arguments: object) -> bytes:
        out = OwnedValue()
        call(function, self._as_value(), *arguments, out)
        return string_bytes(out)

    def __contains__(self, value: object) -> bool:
        return self._ask(lib.mini_items_contains, encode(value), None)

    def find(self, value: object) -> int | None:
        """The index of the first item equal to `value`, or None."""
        index = c_int64()
        self._ask(lib.mini_items_contains, encode(value), index)
        return index.value or None

    def find_if(self, test: Callable[[T], object]) -> int | None:
        """The index of the first item that passes, or None."""
        index = c_int64()
        call(lib.mini_items_find, self._as_value(), TEST, [checked(test)], index, None)
        return index.value or None

    def all(self, test: Callable[[T], object] = bool) -> bool:
        """Whether every item passes."""
        return self._ask(lib.mini_items_all, TEST, [checked(test)])

    def any(self, test: Callable[[T], object] = bool) -> bool:
        """Whether some item passes."""
        return self._ask(lib.mini_items_any, TEST, [checked(test)])

    def all_equal(self) -> bool:
        """Whether every item equals the first."""
        return self._ask(lib.mini_items_all_equal)

    def starts_with(self, prefix: Iterable[Any]) -> bool:
        """Whether the items begin with those of `prefix`."""
        return self._ask(lib.mini_items_starts_with, sequence(prefix))

    def same_items(self, other: Iterable[Any]) -> bool:
        """Whether any other iterable has equal items in the same order."""
        return self._ask(lib.mini_items_same, sequence(other))

    def _fold(self, fold: Any, function: Callable[[Any, T], Any], start: Any) -> Any:
        first = None if start is _NO_START else encode(start)
        missing = ValueError("a fold of no items needs a start")
        return fetch(fold, self._as_value(), first, FOLD, [checked(function)], missing=missing)

    def fold(self, function: Callable[[U, T], U], start: U = _NO_START) -> U:
        """Calls `function(total, item)` from the first item on, which is the default start."""
        total: U = self._fold(lib.mini_items_fold, function, start)
        return total

    def fold_right(self, function: Callable[[U, T], U], start: U = _NO_START) -> U:
        """As `fold`, from the last item back. The total still comes first."""
        total: U = self._fold(lib.mini_items_fold_right, function, start)
        return total

    def sum(self) -> int | float:
        """The sum of 64-bit integers and floats. OverflowError if an integer result is larger."""
        total: int | float = fetch(lib.mini_items_sum, self._as_value())
        return total

    def product(self) -> int | float:
        """As `sum`, multiplying."""
        total: int | float = fetch(lib.mini_items_product, self._as_value())
        return total

    def _extreme(self, function: Any, key: Key | None, compare: Compare | None) -> T:
        out, inputs = Value(), (self._as_value(),)
        if not call_ordered(function, inputs, (out,), key, compare, repeatable=self._is_repeatable):
            raise ValueError("there are no items")
        item: T = consume(out)
        return item

    def min(self, *, key: Key | None = None, compare: Compare | None = None) -> T:
        """The least item, the earliest among equals."""
        return self._extreme(lib.mini_items_min, key, compare)

    def max(self, *, key: Key | None = None, compare: Compare | None = None) -> T:
        """The greatest item, the earliest among equals."""
        return self._extreme(lib.mini_items_max, key, compare)

    def search(self, pattern: Iterable[Any]) -> "minilist.List[tuple[int, minilist.Seq[T]]]":
        """`(index, rest)` for each place where `pattern` starts, overlaps included."""
        return self._build_nested(lib.mini_items_search, sequence(pattern))

    def search_if(
        self, test: "Callable[[minilist.Seq[T]], object]"
    ) -> "minilist.List[tuple[int, minilist.Seq[T]]]":
        """`(index, rest)` for each item whose rest, from that item on, passes."""
        return self._build_nested(lib.mini_items_search_by, TEST, [checked(test)])

    def join(self, separator: str = "", *, quoted: bool = False) -> str:
        """The items as the library prints them. Objects use `str`, or `repr` if quoted."""
        between = str.encode(separator, errors="surrogatepass")
        flags = FORMAT_QUOTED if quoted else 0
        text = self._text(lib.mini_items_join, between, len(between), flags)
        return text.decode(errors="surrogatepass")

    def to_bytes(self) -> bytes:
        """One byte for each item."""
        return self._text(lib.mini_items_to_bytes)

    def flat_map(self, function: Callable[[T], Iterable[U]]) -> "minilist.List[U]":
        """The items of each iterable that `function` returns."""
        checked(function)

        def expand(item: T) -> Value:
            return sequence(function(item))

        return self._build(lib.mini_items_flat_map, MAP_TO_VALUE, [expand])

    def flatten(self) -> "minilist.List[Any]":
        """The items of each item, one level down."""
        return self._build(lib.mini_items_flat_map, MAP_TO_VALUE, [sequence])

    def reversed(self) -> "minilist.List[T]":
        """The items, last first."""
        return self._build(lib.mini_items_reversed)

    def sorted(
        self, *, key: Key | None = None, compare: Compare | None = None, reverse: bool = False
    ) -> "minilist.List[T]":
        """The items, in the order that `List.sort` gives."""
        result = self._build(lib.mini_list_from)
        result.sort(key=key, compare=compare, reverse=reverse)
        return result

    def unique(self) -> "minilist.List[T]":
        """The first of each set of equal items, in order."""
        return self._build(lib.mini_items_unique)

    def indexed(self) -> "minilist.List[tuple[int, T]]":
        """`(index, item)` for each item."""
        return self._build_nested(lib.mini_items_indexed)

    def intersperse(self, separator: T) -> "minilist.List[T]":
        """The items, with `separator` between each two."""
        return self._build(lib.mini_items_intersperse, encode(separator))

    def cartesian(self, other: Iterable[U]) -> "minilist.List[tuple[T, U]]":
        """Each item with each of `other`, which changes fastest."""
        return self._build_nested(lib.mini_items_cartesian, minilist.List(other)._as_value())

    def split_on(self, value: object) -> "minilist.List[minilist.List[T]]":
        """The lists between the items that equal `value`."""
        return self._build_nested(lib.mini_items_split_on, encode(value))

    def split(self, separator: Iterable[Any]) -> "minilist.List[minilist.List[T]]":
        """The lists between the places where the sequence `separator` comes."""
        return self._build_nested(lib.mini_items_split, sequence(separator))

    def replaced(self, index: SupportsIndex, value: T) -> "minilist.List[T]":
        """The items, with `value` in place of the one at `index`."""
        return self._build(lib.mini_items_replaced, element(index), encode(value))

    def prepended(self, value: T) -> "minilist.List[T]":
        """`value`, then the items."""
        return self._build(lib.mini_items_prepended, encode(value))

    def appended(self, value: T) -> "minilist.List[T]":
        """The items, then `value`."""
        return self._build(lib.mini_items_appended, encode(value))
