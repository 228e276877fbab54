"""Compares the text of reals with Python's `repr`, less a trailing `.0`."""

import math
import random
import struct
import sys

from library import Value, ask, lib, report, to_value


def reals():
    rng = random.Random(1)
    powers = [2.0**power for power in range(-1074, 1024)]
    powers += [float(f"1e{power}") for power in range(-323, 309)]
    for real in powers:
        yield from (real, -real, math.nextafter(real, 0), math.nextafter(real, math.inf))
    for _ in range(10_000):
        yield struct.unpack("d", rng.randbytes(8))[0]
        yield round(rng.uniform(-1000, 1000), rng.randrange(8))
        # Few binary places: these can lie midway between their two shortest spellings.
        yield rng.getrandbits(rng.randrange(1, 54)) / 2 ** rng.randrange(30)


def formatted(real):
    string = ask(Value, "format", to_value(real), 0)
    text = lib.mini_string_data(string, None).decode()
    lib.mini_release(string)
    return text


def main():
    texts = [(repr(real).removesuffix(".0"), formatted(real)) for real in reals()]
    return report([f"{right} printed as {got}" for right, got in texts if got != right], len(texts))


if __name__ == "__main__":
    sys.exit(main())
