"""The list as Minilang has it."""

import builtins
from collections.abc import Callable, Iterable, Iterator
from ctypes import c_int, c_int64
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeVar, overload

from ._abi import ERR_TYPE, Value
from ._batches import new_list
from ._callbacks import MAP, TEST, Compare, Key, call_ordered, checked
from ._calls import call, make_list
from ._handles import OwnedList, OwnedNode, OwnedPermutations, OwnedSlice, OwnedValue
from ._indices import clamped, element
from ._items import Items, sequence
from ._library import lib
from ._lock import LOCK
from ._node import Node, Slice
from ._rng import Rng, rng_handle
from ._seq import Seq
from ._storage import Storage
from ._values import encode, fetch
from ._zero_based import ZeroBasedList

if TYPE_CHECKING:
    from typing_extensions import Self

T = TypeVar("T")
U = TypeVar("U")


def _source_handle(source: object) -> OwnedList:
    if not isinstance(source, Storage):
        raise TypeError(f"elements move only from a minilist list, not a {type(source).__name__}")
    return source._handle


def _bounds(part: slice) -> tuple[int, int]:
    if part.step is not None:
        raise ValueError("a List slice has no step: use gather, or zero_based()")
    start = 1 if part.start is None else element(part.start)
    return start, 0 if part.stop is None else clamped(part.stop)


class List(Storage[T], Items[T]):
    """A list that counts from 1, and from -1 at the back. No index clamps.

    It is not a `collections.abc.Sequence`, since code that takes one indexes it from 0.
    """

    __module__ = "minilist"
    __slots__ = ()
    _origin = 1
    _keeps_nan = False
    _is_repeatable = True

    @staticmethod
    def repeat(value: U, count: SupportsIndex) -> "List[U]":
        """A list that holds `value` `count` times."""
        return List._wrap(make_list(lib.mini_list_repeat, encode(value), clamped(count)))

    @staticmethod
    def generate(function: Callable[[int], U], count: SupportsIndex) -> "List[U]":
        """A list of `function(1)` to `function(count)`."""
        context = [checked(function)]
        return List._wrap(make_list(lib.mini_list_generate, clamped(count), MAP, context))

    def zero_based(self) -> ZeroBasedList[T]:
        """The same elements as a `ZeroBasedList`, without copying."""
        return ZeroBasedList._view(self._handle)

    def copy(self) -> "List[T]":
        """A shallow copy."""
        return List._wrap(self._copy())

    def const(self) -> "List[T]":
        """A constant copy, as are the `List`s in it, at any depth. Sharing and cycles are kept."""
        with LOCK:
            originals: list[List[Any]] = [self]
            copies: dict[int, List[Any]] = {id(self): List()}
            for original in originals:
                items = original.to_list()
                for at, item in enumerate(items):
                    if isinstance(item, List):
                        if id(item) not in copies:
                            copies[id(item)] = List()
                            originals.append(item)
                        items[at] = copies[id(item)]
                copies[id(original)]._become_frozen(new_list(items))
        return copies[id(self)]

    @property
    def is_frozen(self) -> bool:
        """Whether the list was made by `const`."""
        return self._is_frozen()

    # Elements

    @overload
    def __getitem__(self, index: SupportsIndex) -> T: ...
    @overload
    def __getitem__(self, index: builtins.slice) -> "List[T]": ...
    def __getitem__(self, index: Any) -> "T | List[T]":
        if type(index) is slice:
            return List._wrap(make_list(lib.mini_list_sublist, self._handle, *_bounds(index)))
        return self._get(element(index))

    @overload
    def __setitem__(self, index: SupportsIndex, value: T) -> None: ...
    @overload
    def __setitem__(self, index: builtins.slice, value: Iterable[T]) -> None: ...
    def __setitem__(self, index: Any, value: Any) -> None:
        if type(index) is slice:
            self._replace_slice(index, self._collect(value))
        else:
            self._set(element(index), value)

    def __delitem__(self, index: SupportsIndex | builtins.slice) -> None:
        if isinstance(index, slice):
            self._replace_slice(index, None)
        else:
            self._delete(element(index))

    def _replace_slice(self, part: builtins.slice, source: OwnedList | None) -> None:
        start, stop = _bounds(part)
        with LOCK:
            self._replace(start, len(List.slice(self, start, stop)), source)

    def first(self) -> T:
        """The first element. IndexError if there is none."""
        return self._get(1)

    def last(self) -> T:
        """The last element. IndexError if there is none."""
        return self._get(-1)

    def push(self, *values: T) -> None:
        """Adds each value at the front in turn, so the last one ends up first."""
        if len(values) == 1:
            call(lib.mini_list_push, self._handle, encode(values[0]))
        else:
            self._replace(1, 0, new_list(values[::-1]))

    def put(self, *values: T) -> None:
        """Adds each value at the back."""
        if len(values) == 1:
            self._put(values[0])
        else:
            self._extend(values)

    def pop(self) -> T:
        """Removes and returns the first element. IndexError if there is none."""
        return self._delete(1)

    def pull(self) -> T:
        """Removes and returns the last element. IndexError if there is none."""
        return self._delete(-1)

    def _delete_if(self, function: Any, test: Callable[[T], object]) -> T:
        missing = ValueError("no element passes the test")
        item: T = fetch(function, self._handle, TEST, [checked(test)], missing=missing)
        return item

    def pop_if(self, test: Callable[[T], object]) -> T:
        """Removes and returns the first element that passes. ValueError if none does."""
        return self._delete_if(lib.mini_list_pop_if, test)

    def pull_if(self, test: Callable[[T], object]) -> T:
        """Removes and returns the last element that passes. ValueError if none does."""
        return self._delete_if(lib.mini_list_pull_if, test)

    def insert(self, index: SupportsIndex, value: T) -> None:
        """Inserts before the element at `index`. Index 0 is the place after the last."""
        self._insert(clamped(index), value)

    def delete(self, index: SupportsIndex) -> T:
        """Removes and returns the element at `index`."""
        return self._delete(element(index))

    def node(self, index: SupportsIndex) -> Node[T]:
        """A reference that follows the element at `index`."""
        return Node._at(self, element(index))

    def slice(
        self, start: SupportsIndex, stop: SupportsIndex = 0, *, inclusive: bool = False
    ) -> Slice[T]:
        """A run from `start` up to `stop`, where 0 is the end. It follows its first element."""
        handle, end = OwnedSlice(), clamped(stop)
        function = lib.mini_list_slice_inclusive if inclusive and end else lib.mini_list_slice
        call(function, self._handle, element(start), end, handle)
        return Slice._wrap(handle)

    # Many elements

    def grow(self, items: Iterable[T]) -> None:
        """Reads all of the items, then adds them at the back."""
        self._extend(items)

    def take_from(self, source: "List[T] | ZeroBasedList[T]") -> None:
        """Moves all of `source`, with its nodes, to the back, in O(log n)."""
        call(lib.mini_list_take, self._handle, _source_handle(source))

    def splice(
        self,
        index: SupportsIndex,
        count: SupportsIndex,
        source: "List[T] | ZeroBasedList[T] | None" = None,
    ) -> "List[T]":
        """Returns `count` elements from `index`, and moves `source` into their place: O(log n)."""
        handle = None if source is None else _source_handle(source)
        place = (clamped(index), clamped(count))
        return List._wrap(make_list(lib.mini_list_splice, self._handle, *place, handle))

    def gather(self, indices: Iterable[int]) -> "List[T | None]":
        """The elements at `indices`, with None for an index outside the list."""
        return List._wrap(make_list(lib.mini_list_gather, self._handle, sequence(indices)))

    def filter(self, test: Callable[[T], object]) -> "List[T]":
        """Keeps the elements that pass, and returns the others with their nodes."""
        return List._wrap(make_list(lib.mini_list_filter, self._handle, TEST, [checked(test)]))

    def remove(self, test: Callable[[T], object]) -> "List[T]":
        """Removes the elements that pass, and returns them with their nodes."""
        return List._wrap(make_list(lib.mini_list_remove, self._handle, TEST, [checked(test)]))

    def map_in_place(self, function: Callable[[T], T]) -> None:
        """Replaces each element with what `function` makes of it. Nodes stay."""
        call(lib.mini_list_map, self._handle, MAP, [checked(function)])

    # Order

    def sort(
        self, *, key: Key | None = None, compare: Compare | None = None, reverse: bool = False
    ) -> None:
        """Sorts stably. `compare` is three-way, and sees keys if there is a `key`."""
        with LOCK:
            if key is None:
                call_ordered(lib.mini_list_sort, (self._handle,), (), None, compare, reverse)
            else:
                call(lib.mini_list_permute, self._handle, self._order(key, compare, reverse))

    def order(
        self, *, key: Key | None = None, compare: Compare | None = None, reverse: bool = False
    ) -> "List[int]":
        """The indices of the elements in sorted order, which `permute` takes."""
        return List._wrap(make_list(lib.mini_list_from, self._order(key, compare, reverse)))

    def _order(self, key: Key | None, compare: Compare | None, reverse: bool) -> Value:
        # Keys in a list of their own are made once, even if natural order has to be tried twice.
        keys, order = self, OwnedValue()
        if key is not None and compare is None:
            keys, key = List.map(self, key), None
        call_ordered(lib.mini_list_order, (keys._handle,), (order,), key, compare, reverse)
        return order

    def _locate(self, function: Any, value: object, outputs: int, *ordering: Any) -> list[int]:
        indices = tuple(c_int64() for _ in range(outputs))
        call_ordered(function, (self._handle, encode(value)), indices, *ordering)
        return [index.value for index in indices]

    def bfind(
        self,
        value: object,
        *,
        key: Key | None = None,
        compare: Compare | None = None,
        reverse: bool = False,
    ) -> tuple[int | None, int]:
        """In a sorted list: the first equal element or None, and the first not before `value`."""
        found, position = self._locate(lib.mini_list_bfind, value, 2, key, compare, reverse)
        return found or None, position

    def upper_bound(
        self,
        value: object,
        *,
        key: Key | None = None,
        compare: Compare | None = None,
        reverse: bool = False,
    ) -> int:
        """In a sorted list: the index of the first element after `value`, or length + 1."""
        return self._locate(lib.mini_list_upper_bound, value, 1, key, compare, reverse)[0]

    def insert_sorted(
        self,
        value: T,
        *,
        key: Key | None = None,
        compare: Compare | None = None,
        reverse: bool = False,
    ) -> int:
        """Inserts into a sorted list, after any equal elements, and returns the index."""
        return self._locate(lib.mini_list_insert_sorted, value, 1, key, compare, reverse)[0]

    def permute(self, indices: Iterable[int]) -> None:
        """Makes the new element i the old element `indices[i]`."""
        call(lib.mini_list_permute, self._handle, sequence(indices))

    def permutations(self) -> "Iterator[Self]":
        """Steps the list through all its orders, in place, and yields it in each."""
        stepper = OwnedPermutations()
        call(lib.mini_permutations_new, self._handle, stepper)
        while call(lib.mini_permutations_next, stepper):
            yield self

    def swap(self, first: SupportsIndex, second: SupportsIndex) -> None:
        """Swaps two elements, with their nodes."""
        call(lib.mini_list_swap, self._handle, element(first), element(second))

    def shuffle(self, rng: Rng | None = None) -> None:
        """Puts the list in a random order."""
        call(lib.mini_list_shuffle, self._handle, rng_handle(rng))

    def cycle(self, rng: Rng | None = None) -> None:
        """Permutes the list by one random cycle through every element."""
        call(lib.mini_list_cycle, self._handle, rng_handle(rng))

    def random_node(self, rng: Rng | None = None) -> Node[T]:
        """The node of a random element. IndexError if there is none."""
        handle = OwnedNode()
        if not call(lib.mini_list_random, self._handle, rng_handle(rng), handle):
            raise IndexError("the list is empty")
        return Node._wrap(handle, self._origin)

    # The adaptors of `Seq`, collected

    def map(self, function: Callable[[T], U]) -> "List[U]":
        """A new list of what `function` makes of each element."""
        return List(Seq(self).map(function))

    def select(self, test: Callable[[T], object]) -> "List[T]":
        """A new list of the elements that pass."""
        return List(Seq(self).select(test))

    def take_while(self, test: Callable[[T], object]) -> "List[T]":
        """A new list of the elements before the first that fails."""
        return List(Seq(self).take_while(test))

    def drop_while(self, test: Callable[[T], object]) -> "List[T]":
        """A new list of the elements from the first that fails on."""
        return List(Seq(self).drop_while(test))

    def take(self, count: SupportsIndex) -> "List[T]":
        """A new list of the first `count` elements, or all if there are fewer."""
        return List(Seq(self).take(count))

    def drop(self, count: SupportsIndex) -> "List[T]":
        """A new list of the elements after the first `count`."""
        return List(Seq(self).drop(count))

    def concat(self, *others: Iterable[T]) -> "List[T]":
        """A new list of these elements, then the items of each of the others."""
        result = List.copy(self)
        for other in others:
            result.grow(other)
        return result

    def zip(self, *others: Iterable[Any]) -> "List[tuple[Any, ...]]":
        """A new list of tuples of an element and an item of each of the others, until one ends."""
        return List(Seq(self).zip(*others))

    # Operators

    def __add__(self, other: "List[T] | ZeroBasedList[T] | list[T]") -> "List[T]":
        return List.concat(self, other) if isinstance(other, (Storage, list)) else NotImplemented

    def __iadd__(self, items: Iterable[T]) -> "Self":
        self._extend(items)
        return self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Storage, list)):
            return NotImplemented
        return self._ask(lib.mini_equal, sequence(other))

    def _compare(self, other: object, holds: Callable[[Any, Any], Any]) -> Any:
        if not isinstance(other, (Storage, list)):
            return NotImplemented
        order = c_int()
        if call(lib.mini_compare, self._as_value(), sequence(other), order, tolerate=ERR_TYPE):
            return holds(order.value, 0)
        return holds(self.to_list(), list(other))
