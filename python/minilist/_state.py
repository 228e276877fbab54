"""The state in a list's pickle. It is a stored format: every release reads all earlier ones.

Format 1 is a dict:
    format      1
    items       the elements, as a `list`
    frozen      whether the list is constant
    attributes  a subclass's `__dict__`
    slots       those of a subclass's slots that are set, by name

A subclass's own `__setstate__` may never call the base. Its pickle therefore gives such a dict to
the base's method first, and then the subclass's own state to its own.
"""

import copyreg
import operator
from collections.abc import Callable
from contextlib import suppress
from types import MemberDescriptorType
from typing import Any

import minilist

FORMAT = 1
_NEW, _NEW_WITH_KEYWORDS = vars(copyreg)["__newobj__"], vars(copyreg)["__newobj_ex__"]


def _attributes_of(owner: object) -> dict[str, Any]:
    slots = {}
    for base in reversed(type(owner).__mro__):
        for name, member in vars(base).items():
            if isinstance(member, MemberDescriptorType):
                with suppress(AttributeError):
                    slots[name] = member.__get__(owner)
    return {"attributes": dict(getattr(owner, "__dict__", {})), "slots": slots}


def _set_attributes(owner: object, state: dict[str, Any]) -> None:
    if state["attributes"]:
        vars(owner).update(state["attributes"])
    for name, value in state["slots"].items():
        object.__setattr__(owner, name, value)


def copy_attributes(original: object, copy: object) -> object:
    _set_attributes(copy, _attributes_of(original))
    return copy


def _base_of(owner: object) -> Any:
    return minilist.List if isinstance(owner, minilist.List) else minilist.ZeroBasedList


def _is_ours(state: object) -> bool:
    return isinstance(state, dict) and "format" in state and "frozen" in state and "slots" in state


def _ours_within(state: Any) -> Any:
    """The base's state, if a subclass's state is that or holds it."""
    parts = state.values() if type(state) is dict else state if type(state) in (tuple, list) else ()
    return next(filter(_is_ours, (state, *parts)), None)


def _as_attributes(state: Any) -> dict[str, Any]:
    """What Python makes of the state of an object that has no `__setstate__`."""
    attributes, slots = state if isinstance(state, tuple) and len(state) == 2 else (state, None)
    return {"attributes": dict(attributes or {}), "slots": dict(slots or {})}


class _Call:
    """It is unpickled as the result of a call."""

    def __init__(self, function: Callable[..., object], *arguments: object) -> None:
        self.function, self.arguments = function, arguments

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return self.function, self.arguments


class _AfterContents(_Call):
    """It is unpickled as a subclass's own state, once the list has been given its contents."""

    def __init__(self, owner: object, contents: dict[str, Any], own: object) -> None:
        self.contents, self.own = contents, own
        fill = _Call(_base_of(owner).__setstate__, owner, contents)
        super().__init__(operator.getitem, (fill, own), 1)


def _reduce_state(owner: Any) -> tuple[object, ...]:
    """The items of a `__reduce__` from the state on."""
    base, own = _base_of(owner), owner.__getstate__()
    if type(owner).__setstate__ is base.__setstate__:
        return (own if _is_ours(own) else base.__getstate__(owner) | _as_attributes(own),)
    # The subclass may have left out elements that cannot be pickled, or stored them its own way.
    ours = _ours_within(own) or base.__getstate__(owner)
    if type(ours.get("items")) is not list:
        return (own,)
    contents = ours | _as_attributes(None)
    if own is None:
        return contents, None, None, base.__setstate__
    return (_AfterContents(owner, contents, own),)


def reduce(owner: Any) -> tuple[object, ...]:
    """As for any object, a subclass may name the arguments that its `__new__` needs."""
    kind = type(owner)
    arguments, keywords = (), {}
    if hasattr(kind, "__getnewargs_ex__"):
        arguments, keywords = owner.__getnewargs_ex__()
    elif hasattr(kind, "__getnewargs__"):
        arguments = owner.__getnewargs__()
    if keywords:
        return _NEW_WITH_KEYWORDS, (kind, arguments, keywords), *_reduce_state(owner)
    return _NEW, (kind, *arguments), *_reduce_state(owner)


def duplicate(owner: Any, memo: dict[int, Any] | None) -> Any:
    """A copy, which is deep if there is a memo. `copy` cannot follow all that `reduce` gives."""
    name, given = ("__copy__", ()) if memo is None else ("__deepcopy__", (memo,))
    if mixed_in := getattr(super(_base_of(owner), owner), name, None):
        return mixed_in(*given)
    reduce_owner = copyreg.dispatch_table.get(type(owner))
    recipe: Any = reduce_owner(owner) if reduce_owner else owner.__reduce_ex__(4)
    if isinstance(recipe, str):
        return owner
    make, arguments, state, items, pairs, set_state = (*recipe, None, None, None, None)[:6]

    def part(value: Any) -> Any:
        return value if memo is None else __import__("copy").deepcopy(value, memo)

    twin = make(*map(part, arguments))
    if memo is not None:
        memo[id(owner)] = twin
    if isinstance(state, _AfterContents):
        _base_of(owner).__setstate__(twin, part(state.contents))
        state = state.own
    if state is not None:
        (set_state or getattr(type(twin), "__setstate__", _set_default_state))(twin, part(state))
    for item in items or ():
        twin.append(part(item))
    for key, value in pairs or ():
        twin[part(key)] = part(value)
    return twin


def _set_default_state(owner: object, state: object) -> None:
    _set_attributes(owner, _as_attributes(state))


def state_of(owner: object, items: list[Any], frozen: bool) -> dict[str, Any]:
    return {"format": FORMAT, "items": items, "frozen": frozen, **_attributes_of(owner)}


def restore(owner: object, state: Any) -> tuple[list[Any], bool]:
    """Sets the attributes, and returns the items and whether they are constant."""
    found = state.get("format") if isinstance(state, dict) else None
    if found != FORMAT:
        from pickle import UnpicklingError  # Slow to import, and needed only here.

        raise UnpicklingError(
            f"this list was pickled in format {found}, and this minilist reads up to format "
            f"{FORMAT}: upgrade minilist"
        )
    _set_attributes(owner, state)
    return state["items"], state["frozen"]
