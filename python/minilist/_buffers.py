"""Arrays of numbers to lists and back, without a Python object for each element."""

import sys
from array import array
from collections.abc import Callable
from functools import partial, wraps
from math import isnan
from operator import index
from typing import Any

import minilist

from . import _constants

# By NumPy's letter for the family, and the size.
_NUMBER_TYPES = {
    ("i", 1): _constants.NUMBER_INT8,
    ("u", 1): _constants.NUMBER_UINT8,
    ("i", 2): _constants.NUMBER_INT16,
    ("u", 2): _constants.NUMBER_UINT16,
    ("i", 4): _constants.NUMBER_INT32,
    ("u", 4): _constants.NUMBER_UINT32,
    ("i", 8): _constants.NUMBER_INT64,
    ("u", 8): _constants.NUMBER_UINT64,
    ("f", 4): _constants.NUMBER_FLOAT,
    ("f", 8): _constants.NUMBER_DOUBLE,
}
_FAMILIES = dict.fromkeys("bhilqn", "i") | dict.fromkeys("BHILQN", "u") | dict.fromkeys("fd", "f")
_DTYPES: dict[int | None, str] = {_constants.KIND_INT: "i8", _constants.KIND_REAL: "f8"}


def _describe(source: Any) -> tuple[memoryview, int] | None:
    """A contiguous view and its number type. None unless it is a row of numbers, not empty."""
    view = memoryview(source)
    if view.ndim != 1 or not len(view) or view.format not in _FAMILIES:
        return None
    if not view.c_contiguous:
        code: Any = view.format
        view = memoryview(view.tobytes()).cast(code)
    return view, _NUMBER_TYPES[_FAMILIES[view.format], view.itemsize]


def numbers_in(source: Any) -> tuple[memoryview, int] | None:
    """As `_describe`, for the types whose iteration gives just their buffer's numbers."""
    numpy = sys.modules.get("numpy")
    if numpy and type(source) is getattr(numpy, "ndarray", None):
        family, size = source.dtype.kind, source.dtype.itemsize
        if family not in "iuf" or size > 8:
            return None
        native = f"{family}{size}" if (family, size) in _NUMBER_TYPES else "f4"
        source = numpy.require(source, native, ("C_CONTIGUOUS", "ALIGNED"))
    elif type(source) not in (array, memoryview, bytes, bytearray):
        return None
    return _describe(source)


def head(source: Any, count: int) -> Any:
    """The first items, if the source is of a type whose slices are just that. Otherwise None."""
    ndarray = getattr(sys.modules.get("numpy"), "ndarray", None)
    can_slice = type(source) in (
        list,
        tuple,
        range,
        str,
        bytes,
        bytearray,
        array,
        memoryview,
        ndarray,
    )
    return source[:count] if can_slice and getattr(source, "ndim", 1) == 1 else None


def _fill(out: Any, items: Any) -> bool:
    """False if the list does not fit the row, perhaps because another thread has changed it."""
    description = _describe(out)
    return description is not None and minilist._native.read_numbers(items, description)


def _exact_array(numbers: list[Any]) -> "array[Any]":
    """Floats if they round none of the numbers, and otherwise 64-bit integers."""
    # A NumPy integer would be rounded in being compared with a float.
    are_whole = [hasattr(type(number), "__index__") for number in numbers]
    exact = [
        index(number) if whole else number for number, whole in zip(numbers, are_whole, strict=True)
    ]
    floats = array("d", numbers)
    if all(near == number or isnan(near) for near, number in zip(floats, exact, strict=True)):
        return floats
    if not all(are_whole):
        raise OverflowError('no array holds all these numbers exactly: ask for "d" to round them')
    return array("q" if max(exact) < 2**63 else "Q", exact)


def to_array(items: Any, typecode: str | None) -> "array[Any]":
    kind, length = minilist._native.sole_kind(items), len(items)
    if typecode is None:
        if length and kind not in _DTYPES:
            return _exact_array(items.to_list())
        typecode = "d" if kind == _constants.KIND_REAL else "q"
    if typecode in _FAMILIES and kind in _DTYPES:
        numbers = array(typecode, (0,)) * length
        if _fill(numbers, items):
            return numbers
    # This also raises `array`'s own errors.
    return array(typecode, items.to_list())


def _with_axis(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def call(self: Any, /, *arguments: Any, **keywords: Any) -> Any:
        if arguments or "axis" not in keywords or "numpy" not in sys.modules:
            return method(self, *arguments, **keywords)
        plain = self.zero_based() if isinstance(self, minilist.List) else self.to_list()
        return getattr(sys.modules["numpy"], method.__name__)(plain, **keywords)

    return call


def accept_axis(*kinds: type) -> None:
    """`numpy.sum(items)` calls `items.sum(axis=None)` if it can, and so do its relatives.

    A call with an `axis` is therefore handed back to NumPy, with items that have no such method.
    """
    for kind in kinds:
        for name in ("all", "any", "max", "min", "sum"):
            setattr(kind, name, _with_axis(getattr(kind, name)))


def array_method(items: Any) -> Callable[..., Any]:
    """`items.__array__`. Without it, NumPy and pandas read the items as they would a `list`."""
    if minilist._native.sole_kind(items) not in _DTYPES:
        raise AttributeError("only a list of integers alone, or floats alone, has __array__")
    return partial(_to_numpy, items)


def _to_numpy(items: Any, dtype: Any = None, copy: bool | None = None) -> Any:
    if copy is False:
        raise ValueError("a minilist list cannot become an array without a copy")
    numpy = __import__("numpy")
    own = _DTYPES.get(minilist._native.sole_kind(items))
    wanted = numpy.dtype(own if dtype is None else dtype)
    if own and wanted.isnative and (wanted.kind, wanted.itemsize) in _NUMBER_TYPES:
        # NumPy narrows a Python number to a float by way of a double, and warns of overflow.
        numbers = numpy.empty(len(items), "f8" if wanted.kind == "f" else wanted)
        if _fill(numbers, items):
            return numpy.asarray(numbers, wanted)
    # This also raises NumPy's own errors.
    return numpy.array(items.to_list(), dtype)
