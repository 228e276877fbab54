"""Python's integers as the library's indices and counts."""

import operator
from typing import Any, SupportsIndex

from ._abi import MAX_LENGTH

INT64_MIN, INT64_MAX = -(2**63), 2**63 - 1


def clamped(number: SupportsIndex) -> int:
    """An index or count. ctypes would drop the high bits, and so make a wrong one valid."""
    whole = operator.index(number)
    return whole if INT64_MIN <= whole <= INT64_MAX else INT64_MAX if whole > 0 else INT64_MIN


def exact(number: SupportsIndex) -> int:
    whole = operator.index(number)
    if not INT64_MIN <= whole <= INT64_MAX:
        raise OverflowError("the integer does not fit in 64 bits")
    return whole


def element(index: SupportsIndex) -> int:
    """The index of an element, counting from 1."""
    if whole := clamped(index):
        return whole
    raise IndexError(
        "there is no element 0: minilist counts from 1, and from -1 at the back. "
        "To count from 0, use minilist.ZeroBasedList or List.zero_based()"
    )


def zero_based_element(index: Any) -> int:
    """The index of the element that `list` means."""
    try:
        whole = operator.index(index)
    except TypeError:
        name = type(index).__name__
        raise TypeError(f"list indices must be integers or slices, not {name}") from None
    return whole + 1 if 0 <= whole < MAX_LENGTH else clamped(whole)


def zero_based_gap(index: SupportsIndex, length: int) -> int:
    """The index at which `list.insert` would insert."""
    whole = operator.index(index)
    if 0 <= whole <= length:
        return whole + 1
    return length + 1 if exact(whole) > 0 else max(whole + length, 0) + 1
