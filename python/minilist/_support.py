"""Python's help to the native module, and to the methods that are added to its classes."""

import sys
from collections.abc import Callable, Iterator
from itertools import islice, product
from types import FunctionType
from typing import Any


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


def _as_method(function: FunctionType, kind: type, name: str) -> FunctionType:
    """A copy that goes by its class's name, as a native method does. Pickles hold such names."""
    method = FunctionType(
        function.__code__, function.__globals__, name, function.__defaults__, function.__closure__
    )
    method.__kwdefaults__, method.__doc__ = function.__kwdefaults__, function.__doc__
    method.__module__, method.__qualname__ = kind.__module__, f"{kind.__name__}.{name}"
    return method


def methods_of(*kinds: type) -> Callable[[type], type]:
    """Copies what is defined in the body of a class into some native classes."""

    def add(body: type) -> type:
        for kind, (name, member) in product(kinds, vars(body).items()):
            if isinstance(member, FunctionType) and name != "__annotate_func__":
                setattr(kind, name, _as_method(member, kind, name))
            elif isinstance(member, (classmethod, property)) or not name.startswith("__"):
                setattr(kind, name, member)
        return body

    return add


def expect_function(function: object) -> None:
    if not callable(function):
        raise TypeError(f"expected a function, got {type(function).__name__}")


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


def identity(value: Any) -> Any:
    """The key of a `SortedKeyList` that was given none."""
    return value
