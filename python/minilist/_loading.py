"""Filling a list from its stored state, whose formats `_state` gives."""

from operator import index
from typing import Any, NoReturn

import minilist

from ._constants import MAX_LENGTH, MAX_WEIGHT, WEIGHT_COLUMNS
from ._native import fill_if_empty, freeze
from ._state import FORMATS, _base_of, _overrides, _set_attributes

_STATE_METHODS = ("__getstate__", "__setstate__", "__reduce__", "__reduce_ex__")


def _refuse(problem: str) -> NoReturn:
    from pickle import UnpicklingError  # Slow to import, and needed only here.

    raise UnpicklingError(problem) from None


def _check_attributes(owner: object, attributes: Any, slots: Any) -> None:
    if not isinstance(attributes, dict) or not isinstance(slots, dict):
        _refuse("the attributes and the slots in the state of a list must each be a dict")
    if not hasattr(owner, "__dict__"):
        for name in (*attributes, *(it for it in slots if not hasattr(type(owner), it))):
            _refuse(f"a {type(owner).__name__} has no room for the attribute {name!r}")


def _columns_of(state: dict[str, Any]) -> dict[int, Any]:
    weights, columns = state.get("weights"), state.get("columns", {})
    if not isinstance(columns, dict):
        _refuse("the columns in the state of a list must be a dict")
    return columns if weights is None else {0: weights} | columns


def _weights_for(owner: object, length: int, weights: Any) -> list[int]:
    if len(weights) == length:
        return [*map(index, weights)]
    # A subclass may have changed the items, and left the weights as they were.
    if not any(_overrides(owner, name) for name in _STATE_METHODS):
        _refuse(f"the state of a list has {len(weights)} weights for {length} items")
    return [1] * length


def _one_based(items: Any) -> Any:
    return items if isinstance(items, minilist.List) else minilist.ZeroBasedList.one_based(items)


def _capped(weights: list[int], total: int) -> list[int]:
    """The weights, with the later ones cut down so that they come to `total`."""
    capped = []
    for weight in weights:
        capped.append(min(weight, total))
        total -= capped[-1]
    return capped


def load_weights(items: Any, weights: list[int], column: int = 0) -> None:
    """Sets a whole column, even if the total is past the limit, as appends can have made it.

    The library refuses only a change that raises the total past the limit. So each round appends
    some elements, moves their weight to the others, and deletes them.
    """
    base, total, length = _base_of(items), sum(weights), len(weights)
    if total <= MAX_WEIGHT:
        base.set_weights(items, weights, None, column)
        return
    if total > MAX_WEIGHT + MAX_LENGTH:
        raise OverflowError(f"no list can have weights that come to {total}")
    base.set_weights(items, _capped(weights, MAX_WEIGHT), None, column)
    for reached in range(MAX_WEIGHT, total, step := max(length, 1 << 16)):
        padding = min(step, total - reached)
        whole = _one_based(items)
        minilist.List.put(whole, *[None] * padding)
        base.set_weights(items, _capped(weights, reached + padding) + [0] * padding, None, column)
        minilist.List.splice(whole, length + 1, padding)


def _overwrite(owner: Any, base: Any, loaded: Any, columns: dict[int, list[int]]) -> None:
    """Assigns the elements and every column, so that nodes stay."""
    old = [(base.weights(owner, column), column) for column in range(WEIGHT_COLUMNS)]
    ones = [1] * len(loaded)
    changed = [(weights, column) for weights, column in old if weights != columns.get(column, ones)]
    try:
        for _, column in changed:
            load_weights(owner, columns.get(column, ones), column)
        minilist.List.slice(_one_based(owner), 1).assign(loaded)
    except MemoryError:
        for weights, column in changed:
            load_weights(owner, weights, column)
        raise


def _replace(owner: Any, items: Any, stored: dict[int, Any]) -> None:
    """Tries the items and weights on a new list first, so that wrong ones change nothing."""
    base = _base_of(owner)
    loaded, columns = base(items), {}
    for column, weights in stored.items():
        columns[column] = _weights_for(owner, len(loaded), weights)
        load_weights(loaded, columns[column], column)
    if base.__len__(owner) == len(loaded):
        # It has been given stand-ins, whose nodes must stay.
        _overwrite(owner, base, loaded, columns)
    else:
        base.restore(owner, loaded)


def set_state(owner: Any, /, state: Any) -> None:
    """Takes what `__getstate__` gave, in any release. A state that is wrong changes nothing."""
    if not isinstance(state, dict):
        _refuse(f"the state of a list must be a dict, not {type(state).__name__}")
    try:
        if index(state["format"]) not in FORMATS:
            _refuse(
                f"this list was pickled in format {state['format']}, and this minilist reads "
                f"formats {FORMATS}: upgrade minilist"
            )
        items, is_frozen = state["items"], bool(state["frozen"])
        attributes, slots = state["attributes"], state["slots"]
    except KeyError as missing:
        _refuse(f"the state of a list lacks the key {missing}")
    if attributes or slots:
        _check_attributes(owner, attributes, slots)
    if "weights" in state or "columns" in state or not fill_if_empty(owner, items):
        _replace(owner, items, _columns_of(state))
    if attributes or slots:
        _set_attributes(owner, state)
    if is_frozen:
        freeze(owner)
    if "own" in state:
        base = _base_of(owner)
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

    columns = [base.weights(owner, column) for column in range(WEIGHT_COLUMNS)]
    for kept in range(first, first + length):
        again = kept + length
        if has_node(again) and not has_node(kept):
            base.swap(owner, kept, again)
        else:
            base.__setitem__(owner, kept, base.__getitem__(owner, again))
    base.splice(owner, first + length, length)
    for column, weights in enumerate(columns):
        if weights.count(1) != len(weights):
            pairs = zip(weights[:length], weights[length:], strict=True)
            load_weights(owner, [early if late == 1 else late for early, late in pairs], column)
