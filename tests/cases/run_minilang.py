"""Runs Minilang's recorded calls through the shared library."""

import json
import sys
from ctypes import Structure, byref, c_bool, c_int32, c_int64, c_uint64, c_void_p
from functools import partial
from pathlib import Path

from library import (
    ERR_RANGE,
    NONE,
    OK,
    StatusError,
    Value,
    ask,
    call,
    from_list,
    from_value,
    list_value,
    report,
    to_array,
    to_list,
    to_value,
)

CASE_COUNT = 1676
RELATIONS = {"=": 1, "!=": 2, "<": 3, "<=": 4, ">": 5, ">=": 6}
# Where these give nil, nothing is there. Any other nil is an index or count out of range.
NIL_IS_NONE = {"pop", "pull", "first2", "last2", "find"}
# Minilang adds length + 1 to these indices twice, and inserts. Here no index wraps.
DELIBERATE_DIFFERENCES = [
    ("insert", [10], [-3, 7]),
    ("insert", [10, 20], [-4, 7]),
    ("insert", [10, 20, 30, 40], [-6, 7]),
]


class Ordering(Structure):
    _fields_ = (
        ("compare", c_void_p),
        ("key", c_void_p),
        ("context", c_void_p),
        ("flags", c_uint64),
    )


def element(name, handle, *index):
    return from_value(ask(Value, name, handle, *index))


def end(name, handle):
    index = c_int64()
    value = element(name, handle, byref(index))
    return [index.value, value]


def change(name, handle, *arguments):
    call(name, handle, *arguments)
    return from_list(handle)


def read_slice(name, handle, first, last):
    return from_list(ask(c_void_p, "slice_get", ask(c_void_p, name, handle, first, last)))


def assign_slice(handle, first, last, items):
    call("slice_assign", ask(c_void_p, "list_slice", handle, first, last), to_value(items))
    return items


def splice(handle, index, count, items=None):
    source, left_in_source = None if items is None else to_list(items), items
    try:
        removed = ask(c_void_p, "list_splice", handle, index, count, source)
        left_in_source = []
        return from_list(removed)
    finally:
        assert source is None or from_list(source) == left_in_source


def gather(handle, indices):
    return from_list(ask(c_void_p, "list_gather", handle, to_value(indices)))


def bfind(handle, item):
    found = c_int64()
    position = ask(c_int64, "list_bfind", handle, to_value(item), None, byref(found))
    return [found.value or None, position.value]


def order(flags, handle):
    permutation = ask(Value, "list_order", handle, byref(Ordering(flags=flags)))
    return from_list(ask(c_void_p, "list_from", permutation))


def permutations(handle):
    stepper, orders = ask(c_void_p, "permutations_new", handle), []
    try:
        while True:
            call("permutations_next", stepper)
            orders.append(from_list(handle))
    except StatusError as error:
        if error.status != NONE:
            raise
    return orders


def holds(relation, handle, other):
    return ask(c_bool, "holds", list_value(handle), c_int32(relation), to_value(other)).value


OPERATIONS = {
    **{name: partial(element, f"list_{name}") for name in ("get", "delete", "pop", "pull")},
    **{name: partial(holds, relation) for name, relation in RELATIONS.items()},
    "first2": partial(end, "list_first"),
    "last2": partial(end, "list_last"),
    "insert": lambda handle, index, item: change("list_insert", handle, index, to_value(item)),
    "push": lambda handle, *items: change("list_push_many", handle, *to_array(items)),
    "put": lambda handle, *items: change("list_put_many", handle, *to_array(items)),
    "reverse": partial(change, "list_reverse"),
    "permute": lambda handle, indices: change("list_permute", handle, to_value(indices)),
    "slice": partial(read_slice, "list_slice"),
    "slice_inclusive": partial(read_slice, "list_slice_inclusive"),
    "slice_assign": assign_slice,
    "splice": splice,
    "gather": gather,
    "find": lambda handle, item: ask(c_int64, "list_find", handle, to_value(item)).value,
    "bfind": bfind,
    "order": partial(order, 0),
    "order_descending": partial(order, 1),
    "permutations": permutations,
}


def is_deliberate(case):
    return (case["op"], case["list"], case["args"]) in DELIBERATE_DIFFERENCES


def expected(case):
    """The status, the result, and the list afterwards."""
    if is_deliberate(case):
        return ERR_RANGE, None, case["list"]
    nil_status = NONE if case["op"] in NIL_IS_NONE else ERR_RANGE
    return nil_status if case["result"] is None else OK, case["result"], case["after"]


def actual(case):
    handle = to_list(case["list"])
    try:
        status, result = OK, OPERATIONS[case["op"]](handle, *case["args"])
    except StatusError as error:
        status, result = error.status, None
    return status, result, from_list(handle)


def main():
    lines = Path(__file__).with_name("minilang.jsonl").read_text().splitlines()
    cases = [json.loads(line) for line in lines]
    assert len(cases) == CASE_COUNT
    differences = [case for case in cases if is_deliberate(case) and case["result"] is not None]
    assert len(differences) == len(DELIBERATE_DIFFERENCES)
    print(f"{len(differences)} of Minilang's inserts wrap their index, and must be MINI_ERR_RANGE")
    failures = [f"{case} gave {got}" for case in cases if (got := actual(case)) != expected(case)]
    return report(failures, len(cases))


if __name__ == "__main__":
    sys.exit(main())
