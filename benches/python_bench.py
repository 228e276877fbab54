"""ZeroBasedList beside `list` and `deque`, and its transfers beside a plain copy.

Usage: python_bench.py [LENGTH]. Each figure is the best of three runs, whose results are checked.
"""

import platform
import random
import sys
import time
from array import array
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from minilist import ZeroBasedList

RUNS = 3
EDITS = 2_000
Work = Callable[[Any], Any]


def measure(prepare: Callable[[], Any], work: Work, expected: Sequence[Any]) -> float:
    times = []
    for _ in range(RUNS):
        subject = prepare()
        start = time.perf_counter()
        result = work(subject)
        times.append(time.perf_counter() - start)
        if list(result) != expected:
            sys.exit(f"wrong result from {work.__name__} on {type(subject).__name__}")
        del result, subject
    return min(times)


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def race(name: str, work: Work, start: Sequence[Any], operations: int) -> None:
    expected = list(work(list(start)))

    def time_of(kind: Any) -> float:
        return measure(lambda: kind(start), work, expected) / operations * 1e9

    ours, *peers = map(time_of, (ZeroBasedList, list, deque))
    row(name, *(f"{t:,.0f}" for t in (ours, *peers)), *(f"{t / ours:.3g}x" for t in peers))


def single_operations(numbers: list[int], rng: random.Random) -> None:
    length = len(numbers)
    edits = min(EDITS, length // 2)
    places = [rng.randrange(length - edits) for _ in range(edits)]
    reads = [rng.randrange(length) for _ in range(10 * edits)]

    def insert(items: Any) -> Any:
        for place in places:
            items.insert(place, place)
        return items

    def delete(items: Any) -> Any:
        for place in places:
            del items[place]
        return items

    def append(items: Any) -> Any:
        for number in numbers:
            items.append(number)
        return items

    def get(items: Any) -> Any:
        return [items[place] for place in reads]

    def iterate(items: Any) -> Any:
        total = 0
        for item in items:
            total += item
        return [total]

    heading("ns each", "ZeroBasedList", "list", "deque", "speed-up on list", "speed-up on deque")
    race("random insert", insert, numbers, edits)
    race("random delete", delete, numbers, edits)
    race("append", append, [], length)
    race("random get", get, numbers, len(reads))
    race("iterate", iterate, numbers, length)


def compare(name: str, source: Any, work: Work, peer: str, peer_source: Any, same: Work) -> None:
    expected = list(same(peer_source))
    ours = measure(lambda: source, work, expected) * 1e3
    theirs = measure(lambda: peer_source, same, expected) * 1e3
    row(name, f"{ours:.3g}", peer, f"{theirs:.3g}", f"{theirs / ours:.3g}x")


def build_sort_convert(numbers: list[int]) -> list[int]:
    items = ZeroBasedList(numbers)
    items.sort()
    return items.to_list()


def whole_lists(numbers: list[int]) -> None:
    heading("ms in all", "ZeroBasedList", "peer", "peer's time", "speed-up")
    compare("build, sort, to_list", numbers, build_sort_convert, "sorted()", numbers, sorted)
    for code in "qdif":
        packed = array(code, numbers)
        grid, items = np.array(packed), ZeroBasedList(packed)
        compare(f"array '{code}' in", packed, ZeroBasedList, "copy", packed, lambda a: a[:])
        compare(f"NumPy {grid.dtype} in", grid, ZeroBasedList, "copy", grid, np.copy)
        out = partial(ZeroBasedList.to_array, typecode=code)
        compare(f"array '{code}' out", items, out, "copy", packed, lambda a: a[:])
        if packed.itemsize == 8:
            compare(f"NumPy {grid.dtype} out", items, np.asarray, "copy", grid, np.copy)


def main() -> None:
    length = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
    rng = random.Random(1)
    numbers = [rng.randrange(2**31) for _ in range(length)]
    print(f"Python {platform.python_version()}, {length:,} random integers.")
    print("A speed-up above 1x means that minilist is faster.")
    single_operations(numbers, rng)
    whole_lists(numbers)


if __name__ == "__main__":
    main()
