"""Real ranges, with the counts and items that every platform must give, by exact arithmetic."""

import math
import random
import struct
import sys
from fractions import Fraction

LARGEST = sys.float_info.max


def bits(real):
    return struct.unpack("<Q", struct.pack("<d", real))[0]


def count(first, last, step):
    steps = (last - first) / step if math.isfinite(last - first) else last / step - first / step
    return math.floor(Fraction(steps) + Fraction(1, 2)) + 1


def item(first, step, index):
    """The product and the sum are each rounded, unless the product alone overflows."""
    steps = float(index - 1)
    if math.isfinite(steps * step):
        return first + steps * step
    try:
        return float(Fraction(steps) * Fraction(step) + Fraction(first))
    except OverflowError:
        return math.copysign(math.inf, step)


def ranges():
    yield -LARGEST, LARGEST, LARGEST
    yield 0.0, 0.49999999999999994, 1.0
    yield 0.0, 2.5, 1.0
    # Three of these steps are half-way between the largest real and infinity.
    for first in (0.0, 5e-324, -5e-324):
        yield first, LARGEST, float(2**54 // 3 * 2**970)
    rng = random.Random(1)
    for _ in range(2000):
        scale, sign = rng.choice([LARGEST, LARGEST, 1.0, 1e-310]), rng.choice([1, -1])
        first, last = -sign * scale * rng.random(), sign * scale * rng.uniform(0.5, 1)
        steps = 2 ** rng.uniform(1, 62 if scale >= 1 else 20)
        yield first, last, last / steps - first / steps


def cases():
    """Each is a line of real_ranges.c's input, and the line that it must print."""
    for first, last, step in ranges():
        length = count(first, last, step)
        for index in sorted({1, length // 2 + 1, length * 7 // 8 + 1, length}):
            question = f"{bits(first)} {bits(last)} {bits(step)} {index}"
            yield question, f"{length} {bits(item(first, step, index))}"
