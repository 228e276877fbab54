"""The methods that need neither speed nor the library. `_sorted_list` has `SortedList`'s own.

The native classes' stubs give their types. A subclass may override any method, so one that needs
another asks the package's own class for it.
"""

from array import array
from collections.abc import Callable
from reprlib import recursive_repr
from types import GenericAlias
from typing import Any, SupportsIndex

from . import _buffers, _loading, _state
from ._constants import KIND_OBJECT
from ._errors import DetachedError
from ._native import List, Node, Rng, Seq, Slice, SortedList, ZeroBasedList, freeze, sole_kind
from ._support import expect_function, identity, methods_of


@methods_of(List, ZeroBasedList, SortedList, Seq, Node, Slice)
class _Generic:
    __class_getitem__: Any = classmethod(GenericAlias)


@methods_of(Node, Slice)
class _Reference:
    def __copy__(self) -> Any:
        """The object itself, since what it refers to never changes."""
        return self


@methods_of(List, ZeroBasedList)
class _Lists:
    __reduce__ = _state.reduce
    __getstate__ = _state.state_of
    __setstate__ = _loading.set_state

    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        return _state.duplicate(self, memo)

    def diff(self: Any, other: Any) -> list[tuple[int, int, int, int]]:
        """`(index, removed, other_index, added)` for each range in which `other` differs.

        Objects are compared by identity. Both indices count as this list does.
        """
        changes, less = _state._base_of(self)._diff(self, other), isinstance(self, ZeroBasedList)
        return [(old - less, removed, new - less, added) for old, removed, new, added in changes]

    def to_array(self, typecode: str | None = None) -> "array[Any]":
        """The numbers as an `array.array`. By default it is of a type that holds each exactly."""
        return _buffers.to_array(self, typecode)

    @property
    def __array__(self) -> Callable[..., Any]:
        """NumPy's way out in bulk. Only a list of integers alone, or floats alone, has it."""
        return _buffers.array_method(self)


@methods_of(List, Seq)
class _Items:
    def search_if(self: Any, test: Callable[[Any], object]) -> Any:
        """`(index, rest)` for each item whose rest, from that item on, passes."""
        expect_function(test)
        items = List(Seq(self))
        rests = map(Seq(items).drop, range(len(items)))
        return List([pair for pair in enumerate(rests, 1) if test(pair[1])])

    def flatten(self: Any) -> Any:
        """The items of each item, one level down."""
        return Seq(self).flat_map(identity)

    def sorted(self: Any, *, key: Any = None, compare: Any = None, reverse: bool = False) -> Any:
        """The items, in the order that `List.sort` gives."""
        items = List(Seq(self))
        items.sort(key=key, compare=compare, reverse=reverse)
        return items


@methods_of(List)
class _List:
    def const(self: Any) -> Any:
        """A constant copy, as are the `List`s in it, at any depth. Sharing and cycles are kept."""
        # The library's own deep copy would not look into a nested `List`.
        pairs = [(self, List.copy(self))]
        copies = {id(self): pairs[0][1]}
        for _, copy in pairs:
            if sole_kind(copy) in (None, KIND_OBJECT):
                for index, inner in enumerate(copy, 1):
                    if issubclass(type(inner), List):
                        if id(inner) not in copies:
                            pairs.append((inner, copies.setdefault(id(inner), List.copy(inner))))
                        copy[index] = copies[id(inner)]
            freeze(copy)
        return pairs[0][1]


@methods_of(Node)
class _Node:
    @recursive_repr("<Node ...>")
    def __repr__(self: Any) -> str:
        try:
            index, value = self.index, self.value
        except DetachedError:
            return "<Node detached>"
        return f"<Node {index}: {value!r}>"


@methods_of(Slice)
class _Slice:
    @recursive_repr("<Slice ...>")
    def __repr__(self: Any) -> str:
        try:
            elements = self.get()
        except DetachedError:
            return "<Slice detached>"
        return f"<Slice {elements.to_list()!r}>"

    def __iter__(self: Any) -> Any:
        """An iterator over a copy of the elements."""
        return iter(self.get())

    def __reversed__(self: Any) -> Any:
        """An iterator over a copy of the elements, from the last back."""
        return reversed(self.get())


@methods_of(Seq)
class _Seq:
    def __repr__(self) -> str:
        return "<Seq>"

    def __copy__(self: Any) -> Any:
        """A `Seq` of the same items."""
        twin = Seq.__new__(type(self))
        Seq.__init__(twin, self)
        return _state.copy_attributes(self, twin)


@methods_of(Rng)
class _Rng:
    def __init__(self: Any, seed: SupportsIndex) -> None:
        vars(Rng)["_start"](self, seed)

    def __copy__(self: Any) -> Any:
        """An `Rng` that draws from the same generator."""
        return _state.copy_attributes(self, vars(Rng)["_share"](self))


_buffers.accept_axis(List, Seq)
