"""The exception for each status."""

from . import _abi


class FrozenError(TypeError):
    """A write to a constant list."""

    __module__ = "minilist"


class BusyError(RuntimeError):
    """A callback changed, or took a node of, a list that its caller is part-way through."""

    __module__ = "minilist"


class DetachedError(LookupError):
    """The element of a node, or the first element of a slice, is gone."""

    __module__ = "minilist"


EXCEPTIONS: dict[int, type[Exception]] = {
    _abi.ERR_RANGE: IndexError,
    _abi.ERR_TYPE: TypeError,
    _abi.ERR_ARGUMENT: ValueError,
    _abi.ERR_FROZEN: FrozenError,
    _abi.ERR_BUSY: BusyError,
    _abi.ERR_DETACHED: DetachedError,
    _abi.ERR_MEMORY: MemoryError,
    _abi.ERR_LIMIT: OverflowError,
    _abi.ERR_INTERNAL: SystemError,
}
