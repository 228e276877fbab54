"""The package's exceptions."""


class FrozenError(TypeError):
    """A write to a constant list."""

    __module__ = "minilist"


class BusyError(RuntimeError):
    """A write to a list that a call is part-way through, where waiting for it could never end."""

    __module__ = "minilist"


class DetachedError(LookupError):
    """The element of a node, or the first element of a slice, is gone."""

    __module__ = "minilist"
