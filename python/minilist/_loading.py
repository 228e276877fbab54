"""Filling a list from its stored state, whose formats `_state` gives."""

from operator import index
from typing import Any, NoReturn

import minilist

from ._constants import MAX_LENGTH, MAX_WEIGHT
from ._state import NEWEST_FORMAT, _base_of, _overrides, _set_attributes

_STATE_METHODS = ("__getstate__", "__setstate__", "__reduce__", "__reduce_ex__")


def _refuse(problem: str) -> NoReturn:
    from pickle import UnpicklingError  # Slow to import, and needed only here.

    raise UnpicklingError(problem) from None


def _parts_of(state: Any) -> tuple[Any, Any, Any, Any]:
    if not isinstance(state, dict):
        _refuse(f"the state of a list must be a dict, not {type(state).__name__}")
    try:
        if not 1 <= index(state["format"]) <= NEWEST_FORMAT:
            _refuse(
                f"this list was pickled in format {state['format']}, and this minilist reads "
                f"formats 1 to {NEWEST_FORMAT}: upgrade minilist"
            )
        return state["items"], bool(state["frozen"]), state["attributes"], state["slots"]
    except KeyError as missing:
        _refuse(f"the state of a list lacks the key {missing}")


def _check_attributes(owner: object, attributes: Any, slots: Any) -> None:
    if not isinstance(attributes, dict) or not isinstance(slots, dict):
        _refuse("the attributes and the slots in the state of a list must each be a dict")
    if not hasattr(owner, "__dict__"):
        for name in (*attributes, *(it for it in slots if not hasattr(type(owner), it))):
            _refuse(f"a {type(owner).__name__} has no room for the attribute {name!r}")


def _weights_for(owner: object, length: int, weights: Any) -> list[int]:
    if len(weights) == length:
        return [*map(index, weights)]
    # A subclass may have changed the items, and left the weights as they were.
    if not any(_overrides(owner, name) for name in _STATE_METHODS):
        _refuse(f"the state of a list has {len(weights)} weights for {length} items")
    return [1] * length


def _capped(weights: list[int], total: int) -> list[int]:
    """The weights, with the later ones cut down so that they come to `total`."""
    capped = []
    for weight in weights:
        capped.append(min(weight, total))
        total -= capped[-1]
    return capped


def load_weights(items: Any, weights: list[int]) -> None:
    """Sets every weight, even if the total is past the limit, as appends can have made it.

    The library refuses only a change that raises the total past the limit. So each round appends
    some elements, moves their weight to the others, and deletes them.
    """
    base, total, length = _base_of(items), sum(weights), len(weights)
    if total <= MAX_WEIGHT:
        base.set_weights(items, weights)
        return
    if total > MAX_WEIGHT + MAX_LENGTH:
        raise OverflowError(f"no list can have weights that come to {total}")
    base.set_weights(items, _capped(weights, MAX_WEIGHT))
    for reached in range(MAX_WEIGHT, total, step := max(length, 1 << 16)):
        padding = min(step, total - reached)
        whole = items if base is minilist.List else base.one_based(items)
        minilist.List.put(whole, *[None] * padding)
        base.set_weights(items, _capped(weights, reached + padding) + [0] * padding)
        minilist.List.splice(whole, length + 1, padding)


def _replace(owner: Any, base: Any, items: Any, weights: Any) -> None:
    """Tries the items and weights on a new list first, so that wrong ones change nothing."""
    loaded = base(items)
    if weights is not None:
        load_weights(loaded, weights := _weights_for(owner, len(loaded), weights))
    if base.__len__(owner) == len(loaded):
        # It has been given stand-ins, whose nodes must stay.
        load_weights(owner, weights or [1] * len(loaded))
        minilist._native.overwrite(owner, loaded)
    else:
        base.restore(owner, loaded)


def set_state(owner: Any, state: Any) -> None:
    """A state that is wrong changes nothing."""
    items, is_frozen, attributes, slots = _parts_of(state)
    if attributes or slots:
        _check_attributes(owner, attributes, slots)
    base, weights = _base_of(owner), state.get("weights")
    if weights is None and not base.__len__(owner):
        base.__init__(owner, items)
    else:
        _replace(owner, base, items, weights)
    if attributes or slots:
        _set_attributes(owner, state)
    if is_frozen:
        minilist._native.freeze(owner)
    if "own" in state:
        length = base.__len__(owner)
        owner.__setstate__(state["own"])
        if length and base.__len__(owner) == 2 * length:
            _merge_halves(owner, length)


def _merge_halves(owner: Any, length: int) -> None:
    """For a subclass that stored its elements itself, and has added them again.

    Each element keeps the later value, and whichever of its two places has a node or a weight.
    """
    from weakref import ref  # Slow to import, and needed only here.

    base = _base_of(owner)
    first = int(base is minilist.List)

    def has_node(index: int) -> bool:
        return ref(base.node(owner, index))() is not None

    for kept in range(first, first + length):
        again = kept + length
        weight = base.weight(owner, again)
        weight = base.weight(owner, kept) if weight == 1 else weight
        if has_node(again) and not has_node(kept):
            base.swap(owner, kept, again)
        else:
            base.__setitem__(owner, kept, base.__getitem__(owner, again))
        base.set_weight(owner, kept, weight)
    base.splice(owner, first + length, length)
