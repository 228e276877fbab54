"""Seeded randomness."""

import operator
from ctypes import c_uint64
from typing import SupportsIndex

from ._calls import call
from ._handles import OwnedRng
from ._library import lib


def _unsigned(number: SupportsIndex, name: str) -> int:
    whole = operator.index(number)
    if not 0 <= whole < 2**64:
        raise ValueError(f"the {name} must be from 0 to 2**64 - 1")
    return whole


class Rng:
    """A generator whose seed gives the same results everywhere, in C too. Not for secrets."""

    __module__ = "minilist"
    __slots__ = ("__weakref__", "_handle")

    def __init__(self, seed: SupportsIndex) -> None:
        handle = OwnedRng()
        call(lib.mini_rng_new, _unsigned(seed, "seed"), handle)
        self._handle = handle

    def below(self, bound: SupportsIndex) -> int:
        """A uniform integer from 0 up to, but without, `bound`."""
        number = c_uint64()
        call(lib.mini_rng_below, self._handle, _unsigned(bound, "bound"), number)
        return number.value


def rng_handle(rng: Rng | None) -> OwnedRng | None:
    if rng is not None and not isinstance(rng, Rng):
        raise TypeError(f"expected a minilist.Rng or None, got {type(rng).__name__}")
    return None if rng is None else rng._handle
