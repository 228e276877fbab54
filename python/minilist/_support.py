"""What the native module needs the interpreter itself for."""

from collections.abc import Callable, Iterator
from typing import Any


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
