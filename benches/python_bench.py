"""ZeroBasedList beside Python's own containers, and its transfers beside a plain copy.

Usage: python_bench.py [LENGTH]. It prints Markdown tables. Each figure is the best of five runs,
whose results are checked, and includes the Python loop around the operation.
"""

import pickle
import platform
import random
import sys
import time
from array import array
from collections import OrderedDict, deque
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

import minilist
from minilist import SortedList, ZeroBasedList, abi

RUNS = 5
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
            sys.exit(f"wrong result from {work} on {type(subject).__name__}")
        del result, subject
    return min(times)


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def report(name: str, ours: float, peer: str, theirs: float, digits: int) -> None:
    row(name, f"{ours:,.{digits}f}", peer, f"{theirs:,.{digits}f}", f"{ours / theirs:.3g}")


def race(
    name: str,
    work: Work,
    start: Sequence[Any],
    operations: int,
    peer: Any = list,
    make: Work = ZeroBasedList,
) -> None:
    expected = list(work(peer(start)))
    ours, theirs = (
        measure(partial(kind, start), work, expected) / operations * 1e9
        for kind in (make, peer)
    )
    report(name, ours, f"`{peer.__name__}`", theirs, 1)


def everyday(label: str, values: list[Any], places: list[int], make: Work = ZeroBasedList) -> None:
    def append(items: Any) -> Any:
        for value in values:
            items.append(value)
        return items

    def get(items: Any) -> Any:
        return [items[place] for place in places]

    def assign(items: Any) -> Any:
        value = values[0]
        for place in places:
            items[place] = value
        return items

    def iterate(items: Any) -> Any:
        last = None
        for item in items:
            last = item
        return [last]

    def build(items: Any) -> Any:
        return list(values) if isinstance(items, list) else make(values)

    def duplicate(items: Any) -> Any:
        return items.copy()

    def sort(items: Any) -> Any:
        items.sort()
        return items

    run = partial(race, make=make)
    run(f"append {label}", append, [], len(values))
    run(f"get {label} at random", get, values, len(places))
    run(f"set {label} at random", assign, values, len(places))
    run(f"iterate over {label}", iterate, values, len(values))
    run(f"build from a `list` of {label}", build, [], len(values))
    run(f"copy {label}", duplicate, values, len(values))
    run(f"sort {label}", sort, values, len(values))


def edits(numbers: list[int], rng: random.Random) -> None:
    def edit(places: list[int], items: Any) -> Any:
        for place in places:
            items.insert(place, place)
            del items[-1 - place]
        return items

    def sort_by_key(items: Any) -> Any:
        items.sort(key=lambda number: -number)
        return items

    def queue(items: Any) -> Any:
        for number in numbers:
            items.append(number)
            del items[0]
        return items

    def short(items: Any) -> Any:
        kind, three = type(items), numbers[:3]
        return [sum(kind(three)) for _ in range(EDITS)]

    for length in sorted({min(size, len(numbers)) for size in (100, 1000, 10_000, len(numbers))}):
        work = partial(edit, [rng.randrange(length) for _ in range(EDITS)])
        race(f"insert and delete at random, in {length:,}", work, numbers[:length], EDITS)
    race("sort integers by a key", sort_by_key, numbers, len(numbers))
    race("make and sum a list of three", short, [], EDITS)
    race("queue: add at the back, take from the front", queue, numbers, len(numbers), deque)


def cache_hits(length: int, keys: list[int]) -> None:
    def with_nodes() -> Any:
        items = ZeroBasedList(range(length))
        return items, dict(enumerate(items.nodes()))

    def move_nodes(cache: Any) -> Any:
        items, nodes = cache
        for key in keys:
            nodes[key].move(items)
        return items

    def move_keys(cache: Any) -> Any:
        for key in keys:
            cache.move_to_end(key)
        return cache

    with_keys = partial(OrderedDict.fromkeys, range(length))
    expected, scale = list(move_keys(with_keys())), 1e9 / len(keys)
    ours = measure(with_nodes, move_nodes, expected) * scale
    theirs = measure(with_keys, move_keys, expected) * scale
    report("LRU cache: move a hit to the back", ours, "`OrderedDict`", theirs, 1)


def references(numbers: list[int], places: list[int], make: Work = ZeroBasedList) -> None:
    everyday("strings", [f"key {number}" for number in numbers], places, make)
    everyday("tuples", [(number, None) for number in numbers], places, make)


def handed_to_c(values: list[Any]) -> ZeroBasedList[Any]:
    items = ZeroBasedList(values)
    abi.pointer(items)
    return items


def shared_with_c(numbers: list[int], places: list[int]) -> None:
    heading("ns each, once handed to C", "ZeroBasedList", "peer", "peer's time", "multiple")
    references(numbers, places, handed_to_c)


def single_operations(numbers: list[int], places: list[int], rng: random.Random) -> None:
    heading("ns each", "ZeroBasedList", "peer", "peer's time", "multiple")
    everyday("integers", numbers, places)
    references(numbers, places)
    in_bulk(numbers)
    edits(numbers, rng)
    cache_hits(len(numbers), places)


def in_bulk(numbers: list[int]) -> None:
    tuples = [(number, None) for number in numbers]
    twins = {kind: kind(tuples) for kind in (list, ZeroBasedList)}
    race("compare tuples with `==`", lambda it: [it == twins[type(it)]], tuples, len(tuples))
    race("join tuples with `+`", lambda it: it + it, tuples, 2 * len(tuples))
    race("every other tuple", lambda it: it[::2], tuples, len(tuples) // 2)
    race("pickle integers", lambda it: [bool(pickle.dumps(it))], numbers, len(numbers))


def in_order(label: str, values: list[Any], key: Work | None = None) -> None:
    old, new = values[: -len(values) // 10], values[-len(values) // 10 :]

    def add(items: Any) -> Any:
        for value in new:
            items.add(value)
        return items

    def remove(items: Any) -> Any:
        for value in old[: len(new)]:
            items.remove(value)
        return items

    def rank(items: Any) -> Any:
        return [items.bisect_left(value) for value in new]

    peer = import_module("sortedcontainers").SortedList
    for work in (add, remove, rank):
        expected = list(work(peer(old, key)))
        ours, theirs = (
            measure(partial(kind, old, key), work, expected) / len(new) * 1e9
            for kind in (SortedList, peer)
        )
        report(f"{work.__name__}, {label}", ours, "sortedcontainers", theirs, 0)


def sorted_lists(numbers: list[int]) -> None:
    heading("ns each", "SortedList", "peer", "peer's time", "multiple")
    in_order("integers", numbers)
    in_order("strings", [f"key {number}" for number in numbers])
    in_order("tuples", [(number, "name") for number in numbers])
    in_order("by an integer key", [[number] for number in numbers], lambda it: it[0])


def records(label: str, values: list[Any]) -> None:
    count = len(values) // 10
    old, new, ordered = values[:-count], values[-count:], sorted(values)

    def append(items: Any) -> Any:
        for value in ordered[-count:]:
            items.add(value)
        return items

    def replace_keys(table: Any) -> Any:
        for leaving, coming in zip(old, new, strict=False):
            del table[leaving]
            table[coming] = 1
        return table

    def replace_values(items: Any) -> Any:
        for leaving, coming in zip(old, new, strict=False):
            items.discard(leaving)
            items.add(coming)
        return items

    rows: list[tuple[str, Work, Work, int]] = [
        ("load in order", lambda it: it.SortedList, lambda kind: kind(ordered), len(ordered)),
        ("add in order", lambda it: it.SortedList(ordered[:-count]), append, count),
        ("replace a dict's key", lambda it: it.SortedDict.fromkeys(old), replace_keys, count),
        ("replace a set's value", lambda it: it.SortedSet(old), replace_values, count),
    ]
    peer = import_module("sortedcontainers")
    for name, prepare, work, operations in rows:
        expected = list(work(prepare(peer)))
        ours, theirs = (
            measure(partial(prepare, module), work, expected) / operations * 1e9
            for module in (minilist, peer)
        )
        report(f"{name}, {label}", ours, "sortedcontainers", theirs, 0)


def sorted_records(numbers: list[int]) -> None:
    heading("ns each", "minilist", "peer", "peer's time", "multiple")
    numbers = list(dict.fromkeys(numbers))[:100_000]
    records("integers", numbers)
    records("`Decimal`s", [Decimal(number) / 100 for number in numbers])
    records("`datetime`s", [datetime.min + timedelta(seconds=number) for number in numbers])


def compare(name: str, source: Any, work: Work, peer: str, peer_source: Any, same: Work) -> None:
    expected = list(same(peer_source))
    ours = measure(lambda: source, work, expected) * 1e3
    report(name, ours, peer, measure(lambda: peer_source, same, expected) * 1e3, 3)


def build_sort_convert(numbers: list[int]) -> list[int]:
    items = ZeroBasedList(numbers)
    items.sort()
    return items.to_list()


def whole_lists(numbers: list[int]) -> None:
    heading("ms in all", "ZeroBasedList", "peer", "peer's time", "multiple")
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
    length = int(sys.argv[1]) if len(sys.argv) > 1 else 300_000
    rng = random.Random(1)
    numbers = [rng.randrange(2**31) for _ in range(length)]
    places = [rng.randrange(length) for _ in range(25 * EDITS)]
    print(f"Python {platform.python_version()}, {length:,} elements in random order.")
    print("A multiple of the peer's time below 1 means that minilist is faster.")
    single_operations(numbers, places, rng)
    whole_lists(numbers)
    sorted_lists(numbers)
    sorted_records(numbers)
    shared_with_c(numbers, places)


if __name__ == "__main__":
    main()
