"""Pickles and copies of the sorted lists, `SortedDict` and `SortedSet`.

A pickle calls `blank` with the class, and later `fill` with the state, so that the contents and the
key may refer to their container. Every release keeps those two names, and reads every earlier
state. Format 1 is a dict:
    format    1
    contents  in order: a `ZeroBasedList` with the weights, a `list` of values, or one of pairs
    key       the key or None. It is left out if the class's `__init__` makes it and pickle cannot
    own       the attributes, as Python stores them, or what a subclass's `__getstate__` gave

Release 1.2.0 stored a list as a call of its class, which is still what `__reduce__` gives.
"""

from types import FunctionType
from typing import Any

import minilist

from ._state import _attributes_of, _set_default_state, copy_attributes, duplicate
from ._support import identity

NEWEST_FORMAT = 1


def base_of(kind: type) -> Any:
    """The package's own class. A subclass may use names such as `_load` for something else."""
    return next(each for each in kind.__mro__ if each.__module__ == "minilist")


def _overrides(owner: object, name: str) -> bool:
    kind = type(owner)
    return getattr(kind, name, None) is not getattr(base_of(kind), name, None)


def blank(kind: type) -> Any:
    return base_of(kind).__new__(kind)


def sibling(owner: Any, *arguments: object, **keywords: object) -> Any:
    """Another container of the owner's class, from the arguments that its base takes."""
    kind = type(owner)
    try:
        return kind(*arguments, **keywords)
    except TypeError:
        if not _overrides(owner, "__init__"):
            raise
    # The subclass takes other arguments, as one does that fixes its key.
    twin = copy_attributes(owner, blank(kind))
    base_of(kind).__init__(twin, *arguments, **keywords)
    return twin


def is_plain(key: object) -> bool:
    return key is None or key is identity


def like(owner: Any, result: Any) -> Any:
    """A sorted list in the owner's class, which is called with the elements if it is a subclass."""
    if type(owner) is type(result):
        return result
    elements, keywords = result._sorted_elements, {} if is_plain(owner.key) else {"key": owner.key}
    twin = sibling(owner, elements.to_list(), **keywords)
    if minilist._native.has_weights(elements) and len(twin) == len(elements):
        base_of(type(twin))._load(twin, elements, twin.key)
    return twin


def own_state(owner: Any) -> object:
    if _overrides(owner, "__getstate__"):
        return owner.__getstate__()
    attributes, slots = _attributes_of(owner).values()
    # `SortedList[int]()` sets the first of these, which may not pickle.
    for name in ("__orig_class__", *owner._PARTS):
        attributes.pop(name, None)
    return (attributes or None, slots) if slots else attributes or None


def _start_empty(owner: Any) -> Any:
    try:
        owner.__init__()
    except TypeError:
        owner.__init__([])
    return owner


def _makes_its_key(owner: Any) -> bool:
    """Whether the key is a function with no name to pickle it by, which `__init__` makes again."""
    key = owner.key
    if not (isinstance(key, FunctionType) and "<" in key.__qualname__):
        return False
    if key.__defaults__ or key.__kwdefaults__ or not _overrides(owner, "__init__"):
        return False
    if any(cell.cell_contents is not owner for cell in key.__closure__ or ()):
        return False
    try:
        return _start_empty(blank(type(owner))).key.__code__ is key.__code__
    except (TypeError, AttributeError):
        return False


def reduce_whole(owner: Any, protocol: object) -> Any:
    """For `pickle`. The contents and the key come after the container."""
    if _overrides(owner, "__reduce__"):
        return owner.__reduce__()
    contents = base_of(type(owner))._contents(owner)
    state = {"format": 1, "contents": contents, "own": own_state(owner)}
    if not _makes_its_key(owner):
        state["key"] = owner.key
    return blank, (type(owner),), state, None, None, fill


def deep_copy(owner: Any, memo: dict[int, Any]) -> Any:
    """For `copy.deepcopy`, which cannot follow `reduce_whole` by itself."""
    ours = [it for it in type(owner).__mro__ if it.__module__.split(".")[0] == "minilist"]
    return duplicate(owner, memo, [it for it in ours if "__deepcopy__" in vars(it)][0])


def _problem_with(state: Any) -> str | None:
    if not isinstance(state, dict) or not isinstance(state.get("format"), int):
        return "its state is not a dict with a format"
    if state["format"] > NEWEST_FORMAT:
        return f"it was pickled in format {state['format']}, so upgrade minilist"
    return None if {"contents", "own"} <= state.keys() else "its state lacks `contents` or `own`"


def fill(owner: Any, state: dict[str, Any]) -> None:
    """Calls no key and compares nothing, since the contents may not be filled in yet."""
    if problem := _problem_with(state):
        from pickle import UnpicklingError  # Slow to import, and needed only here.

        raise UnpicklingError(f"cannot load this {type(owner).__name__}: {problem}")
    base = base_of(type(owner))
    key = state["key"] if "key" in state else _start_empty(owner).key
    if "key" in state and _overrides(owner, "__getstate__") and _overrides(owner, "__init__"):
        # The constructor makes the attributes that such a state leaves out.
        try:
            owner.__init__(*base._arguments(state["contents"], key))
        except (TypeError, AttributeError):
            # It takes other arguments, or has met an element that is not filled in.
            _start_empty(owner)
    base._load(owner, state["contents"], key)
    if state["own"] is not None:
        getattr(type(owner), "__setstate__", _set_default_state)(owner, state["own"])
