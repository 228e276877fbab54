"""What the native module needs the interpreter itself for."""

import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import minilist

from ._constants import KIND_OBJECT


def finish_imports() -> None:
    """Makes the package's imports happen, where Python 3.15 has been told to put them off.

    Nothing can be imported while the interpreter shuts down, and a `__del__` may use a list then.
    """
    done: set[str] = set()
    while names := {name for name in [*sys.modules] if name.split(".")[0] == "minilist"} - done:
        done |= names
        for module in map(sys.modules.__getitem__, names):
            for name in [*vars(module)]:
                getattr(module, name)


def pause() -> None:
    """On entering any Python function, the interpreter handles signals and switches threads."""


def sorted_indices(keys: list[Any], reverse: bool) -> list[int]:
    """The indices of the keys, counting from 1, in the order that `list.sort` puts them."""
    keys.insert(0, None)
    return sorted(range(1, len(keys)), key=keys.__getitem__, reverse=reverse)


def ended_iterator(begin: Callable[[list[Any]], Iterator[Any]]) -> object:
    """How this interpreter pickles an iterator of `list` that has ended."""
    iterator = begin([])
    next(iterator, None)
    return iterator.__reduce__()


def next_batch(iterator: Iterator[Any], count: int) -> list[Any]:
    """Python reads an iterator faster than the native module can."""
    return list(islice(iterator, count))


def constant_copy(items: Any) -> Any:
    """For `List.const`. The library's own deep copy would not look into a nested `List`."""
    kind = minilist.List
    pairs = [(items, kind.copy(items))]
    copies = {id(items): pairs[0][1]}
    for _, copy in pairs:
        if minilist._native.sole_kind(copy) in (None, KIND_OBJECT):
            for index, inner in enumerate(copy, 1):
                if issubclass(type(inner), kind):
                    if id(inner) not in copies:
                        pairs.append((inner, copies.setdefault(id(inner), kind.copy(inner))))
                    copy[index] = copies[id(inner)]
        minilist._native.freeze(copy)
    return pairs[0][1]


def identity(value: Any) -> Any:
    """The key of a `SortedKeyList` that was given none."""
    return value


def sequence_head(items: object, count: int) -> list[Any] | None:
    """The first items of a sequence, or None for any other object."""
    return list(islice(items, count)) if isinstance(items, Sequence) else None
