"""Lets pydantic validate and dump a field of one of the package's containers."""

from importlib import import_module
from typing import Any, get_args

from ._sorted_state import sibling


def make_fields(*kinds: Any) -> None:
    for kind in kinds:
        kind.__get_pydantic_core_schema__ = classmethod(_core_schema)


def make_set_field(kind: Any) -> None:
    kind.__get_pydantic_core_schema__ = classmethod(_set_schema)


def make_dict_field(kind: Any) -> None:
    kind.__get_pydantic_core_schema__ = classmethod(_dict_schema)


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
        if all(_is_same(a, b) for a, b in zip(new, old, strict=True)):
            return given
        key = getattr(given, "key", None)
        return kind(new) if key is None else sibling(given, new, key=key)

    dump = schemas.wrap_serializer_function_ser_schema(
        lambda value, as_list: as_list(list(value)), schema=items
    )
    return schemas.no_info_wrap_validator_function(validate, items, serialization=dump)


def _set_schema(kind: Any, annotation: Any, handler: Any) -> Any:
    """A set is validated as a `set` would be. It is dumped as a `list`, which keeps its order."""
    schemas = import_module("pydantic_core").core_schema
    item = handler.generate_schema((*get_args(annotation), Any)[0])

    def validate(given: Any, as_set: Any) -> Any:
        if not isinstance(given, kind):
            return kind(as_set(given))
        new = as_set(set(given))
        return given if _typed(new) == _typed(given) else given._with(new)

    dump = schemas.wrap_serializer_function_ser_schema(
        lambda value, as_list: as_list(list(value)), schema=schemas.list_schema(item)
    )
    values = schemas.set_schema(item)
    return schemas.no_info_wrap_validator_function(validate, values, serialization=dump)


def _dict_schema(kind: Any, annotation: Any, handler: Any) -> Any:
    """A dict is validated and dumped as a `dict` with its keys in order would be."""
    schemas = import_module("pydantic_core").core_schema
    pairs = schemas.dict_schema(*map(handler.generate_schema, get_args(annotation)))

    def validate(given: Any, as_dict: Any) -> Any:
        if not isinstance(given, kind):
            return kind(as_dict(given))
        old = dict(given.items())
        new = as_dict(old)
        both = zip([*new, *new.values()], [*old, *old.values()], strict=True)
        is_same = len(new) == len(old) and all(_is_same(a, b) for a, b in both)
        return given if is_same else given._with(new)

    dump = schemas.wrap_serializer_function_ser_schema(
        lambda value, as_dict: as_dict(dict(value.items())), schema=pairs
    )
    return schemas.no_info_wrap_validator_function(validate, pairs, serialization=dump)


def _typed(values: Any) -> set[tuple[type, object]]:
    return {(type(value), value) for value in values}


def _is_same(a: object, b: object) -> bool:
    return a is b or (type(a) is type(b) and a == b)
