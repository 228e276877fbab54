"""The state in a list's pickle. It is a stored format: every release reads all earlier ones.

Format 1 is a dict:
    format      1
    items       the elements, as a `list`
    frozen      whether the list is constant
    attributes  a subclass's `__dict__`
    slots       those of a subclass's slots that are set, by name
"""

import copyreg
from contextlib import suppress
from types import MemberDescriptorType
from typing import Any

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


def reduce(owner: Any) -> tuple[object, tuple[Any, ...], object]:
    """As for any object, a subclass may name the arguments that its `__new__` needs."""
    kind = type(owner)
    arguments, keywords = (), {}
    if hasattr(kind, "__getnewargs_ex__"):
        arguments, keywords = owner.__getnewargs_ex__()
    elif hasattr(kind, "__getnewargs__"):
        arguments = owner.__getnewargs__()
    if keywords:
        return _NEW_WITH_KEYWORDS, (kind, arguments, keywords), owner.__getstate__()
    return _NEW, (kind, *arguments), owner.__getstate__()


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
