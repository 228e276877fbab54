"""The types of the library's callbacks, for ctypes.

A plain ctypes callback that raises gives C whatever was on the stack, which may read as `OK`.
"""

import ctypes
from collections.abc import Callable
from operator import index
from typing import Any

from ._constants import ERR_CALLBACK


def _raise(error: BaseException) -> None:
    raise error


# ctypes passes what a callback raises to `sys.unraisablehook`.
_report = ctypes.CFUNCTYPE(None, ctypes.py_object)(_raise)


def _guarded(function: Callable[..., Any], result: object) -> Callable[..., Any]:
    is_status = result is ctypes.c_int32

    def call(*arguments: object) -> Any:
        try:
            return index(function(*arguments)) if is_status else function(*arguments)
        except BaseException as error:
            _report(ctypes.py_object(error))
            return ERR_CALLBACK if is_status else None

    return call


_PlainType: Any = type(ctypes.CFUNCTYPE(None))


class _GuardedType(_PlainType):  # type: ignore[misc]
    def __call__(cls, *arguments: Any) -> Any:
        if len(arguments) == 1 and callable(arguments[0]):
            arguments = (_guarded(arguments[0], cls._restype_),)
        return super().__call__(*arguments)

    def __instancecheck__(cls, instance: object) -> bool:
        """A callback that a program has made with ctypes alone is still accepted."""
        return isinstance(instance, cls.__base__)


def callback_type(result: Any, *parameters: Any) -> Any:
    """As `ctypes.CFUNCTYPE`. If the function raises, C gets `ERR_CALLBACK`, false or NULL."""
    plain: Any = ctypes.CFUNCTYPE(result, *parameters)
    members = {name: getattr(plain, name) for name in ("_argtypes_", "_restype_", "_flags_")}
    return _GuardedType(plain.__name__, (plain,), members)
