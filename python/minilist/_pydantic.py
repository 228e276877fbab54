"""Lets pydantic validate and dump a field of one of the list classes."""

from importlib import import_module
from typing import Any, get_args


def make_fields(*kinds: Any) -> None:
    for kind in kinds:
        kind.__get_pydantic_core_schema__ = classmethod(_core_schema)


def _core_schema(kind: Any, annotation: Any, handler: Any) -> Any:
    """A list is validated as a `list` of its item type would be, and then converted."""
    schemas = import_module("pydantic_core").core_schema
    item, *_ = *get_args(annotation), Any
    items = schemas.list_schema(handler.generate_schema(item))

    def validate(given: Any, as_list: Any) -> Any:
        if not isinstance(given, kind):
            return kind(as_list(given))
        old = list(given)
        new = as_list(old)
        # The same object keeps its nodes, weights and key.
        if all(a is b or _is_same(a, b) for a, b in zip(new, old, strict=True)):
            return given
        key = getattr(given, "key", None)
        return kind(new) if key is None else kind(new, key=key)

    dump = schemas.wrap_serializer_function_ser_schema(
        lambda value, as_list: as_list(list(value)), schema=items
    )
    return schemas.no_info_wrap_validator_function(validate, items, serialization=dump)


def _is_same(a: object, b: object) -> bool:
    return type(a) is type(b) and a == b
