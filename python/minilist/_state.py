"""The state in a list's pickle. It is a stored format: every release reads all earlier ones.

Format 1 is a dict:
    format      1
    items       the elements, as a `list`
    frozen      whether the list is constant
    attributes  a subclass's `__dict__`
    slots       those of a subclass's slots that are set, by name

Format 2 may have more keys, and is written only for a list that needs one:
    own         the state for a subclass's own `__setstate__`, which may never call the base's
    weights     the weight of each element, as a `list`, if any is not 1

Format 4 is written only for a list that needs its one more key, which an older release would drop:
    columns     a dict that has the same for each column after column 0, by number

There is no format 3, which the tests of release 1.2.0 need to be refused.

A node is stored as a call of `node_in`, so that function keeps its name and its parameters.
"""

import copyreg
from contextlib import suppress
from types import MemberDescriptorType
from typing import Any

import minilist

from ._constants import WEIGHT_COLUMNS

FORMATS = (1, 2, 4)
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
    # `isinstance` is slow to say no, since it then asks for `__class__`.
    return minilist.List if issubclass(type(owner), minilist.List) else minilist.ZeroBasedList


def _is_ours(state: object) -> bool:
    return isinstance(state, dict) and "format" in state and "frozen" in state and "slots" in state


def _holds_ours(state: Any) -> bool:
    parts = state.values() if type(state) is dict else state if type(state) in (tuple, list) else ()
    return any(map(_is_ours, (state, *parts)))


def _overrides(owner: object, name: str) -> bool:
    return getattr(type(owner), name) is not getattr(_base_of(owner), name)


def _as_attributes(state: Any) -> dict[str, Any]:
    """What Python makes of the state of an object that has no `__setstate__`."""
    attributes, slots = state if isinstance(state, tuple) and len(state) == 2 else (state, None)
    return {"attributes": dict(attributes or {}), "slots": dict(slots or {})}


def reduce(owner: Any, /) -> tuple[object, tuple[Any, ...], object]:
    """As for any object, a subclass may name the arguments that its `__new__` needs."""
    kind = type(owner)
    arguments, keywords = (), {}
    if hasattr(kind, "__getnewargs_ex__"):
        arguments, keywords = owner.__getnewargs_ex__()
    elif hasattr(kind, "__getnewargs__"):
        arguments = owner.__getnewargs__()
    state = owner.__getstate__()
    if not _is_ours(state) and not _overrides(owner, "__setstate__"):
        state = _base_of(owner).__getstate__(owner) | _as_attributes(state)
    if keywords:
        return _NEW_WITH_KEYWORDS, (kind, arguments, keywords), state
    return _NEW, (kind, *arguments), state


def reduce_whole(owner: Any, _protocol: int) -> Any:
    """`__reduce__`, changed where needed so that the base's `__setstate__` runs first."""
    recipe = owner.__reduce__()
    if _overrides(owner, "__reduce__") or not _overrides(owner, "__setstate__"):
        return recipe
    make, arguments, own = recipe
    if _overrides(owner, "__getstate__") and _holds_ours(own):
        return recipe
    base = _base_of(owner)
    state = own if _is_ours(own) else base.__getstate__(owner) | _as_attributes(None)
    if own is not None:
        state = state | {"format": max(state["format"], 2), "own": own}
    return make, arguments, state, None, None, base.__setstate__


def node_in(items: Any, position: int, length: int, origin: int) -> object:
    """The node at a position, from 0, of a list that is being loaded. None gives a detached one."""
    zero_based = minilist.ZeroBasedList
    whole = minilist.List.zero_based(items) if isinstance(items, minilist.List) else items
    if whole is not None and not zero_based.__len__(whole) and not _reduces_itself(items):
        # One of the list's own elements holds this node, so they are still to come.
        zero_based.extend(whole, [None] * length)
    if whole is None or zero_based.__len__(whole) != length:
        # If a subclass has stored other elements, the position may name the wrong one.
        whole, position = zero_based([None]), 0
    if origin:
        return zero_based.one_based(whole).node(position + 1)
    return zero_based.node(whole, position)


def _reduces_itself(owner: object) -> bool:
    return _overrides(owner, "__reduce__") or _overrides(owner, "__reduce_ex__")


def duplicate(owner: Any, memo: dict[int, Any] | None, base: Any = None) -> Any:
    """A copy, which is deep if there is a memo. `copy` cannot follow all that `reduce` gives."""
    name, given = ("__copy__", ()) if memo is None else ("__deepcopy__", (memo,))
    if mixed_in := getattr(super(base or _base_of(owner), owner), name, None):
        return mixed_in(*given)
    reduce_owner = copyreg.dispatch_table.get(type(owner))
    recipe: Any = reduce_owner(owner) if reduce_owner else owner.__reduce_ex__(4)
    if isinstance(recipe, str):
        return owner
    make, arguments, state, items, pairs, set_state = recipe + (None,) * (6 - len(recipe))

    def part(value: Any) -> Any:
        return value if memo is None else __import__("copy").deepcopy(value, memo)

    twin = make(*map(part, arguments))
    if memo is not None:
        memo[id(owner)] = twin
    if state is not None:
        (set_state or getattr(type(twin), "__setstate__", _set_default_state))(twin, part(state))
    for item in items or ():
        twin.append(part(item))
    for key, value in pairs or ():
        twin[part(key)] = part(value)
    return twin


def _set_default_state(owner: object, state: object) -> None:
    _set_attributes(owner, _as_attributes(state))


def _columns_in(items: Any) -> dict[int, list[int]]:
    """The columns that are in use, of a list that no one else has. It is left with none."""
    used = {}
    for column in range(WEIGHT_COLUMNS):
        if minilist._native.has_weights(items):
            weights, ones = items.weights(column), [1] * len(items)
            if weights != ones:
                used[column] = weights
                # Wiping a column is far quicker than reading the later ones in vain.
                items.set_weights(ones, None, column)
    return used


def state_of(owner: Any, /) -> dict[str, Any]:
    """The elements and the attributes, in the stored format."""
    base = _base_of(owner)
    # Another thread must not come between the elements and their weights.
    whole = base.copy(owner)
    state = {"format": 1, "items": whole.to_list(), "frozen": base.is_frozen.__get__(owner)}
    state |= _attributes_of(owner)
    used = _columns_in(whole)
    if 0 in used:
        state |= {"format": 2, "weights": used.pop(0)}
    return state | {"format": 4, "columns": used} if used else state


def reduce_simply(kind: type, items: list[Any]) -> tuple[object, ...]:
    """For a list of the very class that has nothing but its elements."""
    state = {"format": 1, "items": items, "frozen": False, "attributes": {}, "slots": {}}
    return _NEW, (kind,), state
