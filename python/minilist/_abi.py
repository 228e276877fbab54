"""The parts of minilist.h that the package uses. A test holds each one against the header."""

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_bool,
    c_char,
    c_char_p,
    c_double,
    c_int,
    c_int32,
    c_int64,
    c_size_t,
    c_uint8,
    c_uint32,
    c_uint64,
    c_void_p,
    py_object,
)
from typing import Any

VERSION_MAJOR = 1
VERSION_MINOR = 0

KIND_NIL = 0
KIND_BOOL = 1
KIND_INT = 2
KIND_REAL = 3
KIND_STRING = 16
KIND_TUPLE = 17
KIND_LIST = 18
KIND_OBJECT = 19
KIND_SEQ = 22

OK = 0
NONE = 1
ERR_RANGE = -1
ERR_TYPE = -2
ERR_ARGUMENT = -3
ERR_FROZEN = -4
ERR_BUSY = -5
ERR_DETACHED = -6
ERR_MEMORY = -7
ERR_LIMIT = -8
ERR_CALLBACK = -9
ERR_INTERNAL = -10

MAX_LENGTH = 1099511627776
DESCENDING = 1
FORMAT_QUOTED = 1
RANGE_EXCLUSIVE = 1

NUMBER_INT8 = 1
NUMBER_UINT8 = 2
NUMBER_INT16 = 3
NUMBER_UINT16 = 4
NUMBER_INT32 = 5
NUMBER_UINT32 = 6
NUMBER_INT64 = 7
NUMBER_UINT64 = 8
NUMBER_FLOAT = 9
NUMBER_DOUBLE = 10


class ListPointer(c_void_p):
    c_name = "mini_list *"


class NodePointer(c_void_p):
    c_name = "mini_node *"


class SlicePointer(c_void_p):
    c_name = "mini_slice *"


class CursorPointer(c_void_p):
    c_name = "mini_cursor *"


class PermutationsPointer(c_void_p):
    c_name = "mini_permutations *"


class RngPointer(c_void_p):
    c_name = "mini_rng *"


class Value(Structure):
    c_name = "mini_value"
    _fields_ = (("kind", c_uint64), ("bits", c_uint64))


class Span(Structure):
    c_name = "mini_span"
    _fields_ = (
        ("bits", POINTER(c_uint64)),
        ("kinds", POINTER(c_uint8)),
        ("kind", c_uint64),
        ("count", c_int64),
        ("changes", POINTER(c_uint64)),
        ("appends", POINTER(c_uint32)),
    )


_status = c_int32
_values, _ints = POINTER(Value), POINTER(c_int64)
_sizes, _bytes, _truth = POINTER(c_size_t), POINTER(c_char), POINTER(c_bool)
_list, _node, _slice = ListPointer, NodePointer, SlicePointer
_new_list, _new_node, _new_slice = POINTER(_list), POINTER(_node), POINTER(_slice)

# The context of one of the package's callbacks is the address of a Python object.
MapFunction = CFUNCTYPE(_status, py_object, Value, c_int64, _values)
TestFunction = CFUNCTYPE(_status, py_object, Value, c_int64, _truth)
FoldFunction = CFUNCTYPE(_status, py_object, Value, Value, c_int64, _values)
CompareFunction = CFUNCTYPE(_status, py_object, Value, Value, POINTER(c_int))
StartFunction = CFUNCTYPE(_status, py_object, _values)
DestroyFunction = CFUNCTYPE(None, c_void_p)
WriteFunction = CFUNCTYPE(_status, c_void_p, _bytes, c_size_t)
ReportFunction = CFUNCTYPE(_status, c_void_p, Value)

CompareMethod = CFUNCTYPE(_status, c_void_p, c_void_p, POINTER(c_int))
EqualMethod = CFUNCTYPE(_status, c_void_p, c_void_p, _truth)
HashMethod = CFUNCTYPE(_status, c_void_p, POINTER(c_uint64))
WriteMethod = CFUNCTYPE(_status, c_void_p, c_uint64, WriteFunction, c_void_p)
TraceMethod = CFUNCTYPE(_status, c_void_p, ReportFunction, c_void_p)


class Class(Structure):
    c_name = "mini_class"
    _fields_ = (
        ("size", c_size_t),
        ("name", c_char_p),
        ("destroy", DestroyFunction),
        ("compare", CompareMethod),
        ("equal", EqualMethod),
        ("hash", HashMethod),
        ("write", WriteMethod),
        ("trace", TraceMethod),
    )


class Ordering(Structure):
    c_name = "mini_ordering"
    _fields_ = (
        ("compare", CompareFunction),
        ("key", MapFunction),
        ("context", py_object),
        ("flags", c_uint64),
    )


_class, _ordering = POINTER(Class), POINTER(Ordering)
_map, _test = (MapFunction, py_object), (TestFunction, py_object)

# Each function's result, then its parameters.
FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "mini_version": (c_char_p,),
    "mini_last_error": (c_char_p,),
    "mini_retain": (Value, Value),
    "mini_release": (None, Value),
    "mini_release_many": (None, _values, c_size_t),
    "mini_tuple_data": (_values, Value, _sizes),
    "mini_equal": (_status, Value, Value, _truth),
    "mini_compare": (_status, Value, Value, POINTER(c_int)),
    "mini_const": (_status, Value, _values),
    "mini_string_new": (_status, _bytes, c_size_t, _values),
    "mini_string_data": (_bytes, Value, _sizes),
    "mini_string_new_many": (_status, _bytes, _sizes, c_size_t, _values),
    "mini_string_read_many": (_status, _values, c_size_t, _sizes, _values),
    "mini_object_new": (_status, _class, c_void_p, _values),
    "mini_object_new_many": (_status, _class, POINTER(c_void_p), c_size_t, _values),
    "mini_object_data": (c_void_p, Value, _class),
    "mini_object_data_many": (_status, _values, c_size_t, _class, POINTER(c_void_p)),
    "mini_list_new": (_status, _new_list),
    "mini_list_release": (None, _list),
    "mini_list_length": (c_int64, _list),
    "mini_list_is_frozen": (c_bool, _list),
    "mini_list_kind": (_status, _list, POINTER(c_uint64)),
    "mini_list_push": (_status, _list, Value),
    "mini_list_put": (_status, _list, Value),
    "mini_list_get": (_status, _list, c_int64, _values),
    "mini_list_set": (_status, _list, c_int64, Value, _values),
    "mini_list_insert": (_status, _list, c_int64, Value),
    "mini_list_delete": (_status, _list, c_int64, _values),
    "mini_list_clear": (_status, _list),
    "mini_list_span": (_status, _list, c_int64, POINTER(Span)),
    "mini_list_from": (_status, Value, _new_list),
    "mini_list_from_values": (_status, _values, c_size_t, _new_list),
    "mini_list_from_numbers": (_status, c_void_p, c_size_t, c_int32, _new_list),
    "mini_list_repeat": (_status, Value, c_int64, _new_list),
    "mini_list_generate": (_status, c_int64, *_map, _new_list),
    "mini_list_read_values": (_status, _list, c_int64, c_size_t, _values),
    "mini_list_read_numbers": (_status, _list, c_int64, c_size_t, c_int32, c_void_p),
    "mini_list_grow": (_status, _list, Value),
    "mini_list_take": (_status, _list, _list),
    "mini_list_splice": (_status, _list, c_int64, c_int64, _list, _new_list),
    "mini_list_sublist": (_status, _list, c_int64, c_int64, _new_list),
    "mini_list_gather": (_status, _list, Value, _new_list),
    "mini_list_filter": (_status, _list, *_test, _new_list),
    "mini_list_remove": (_status, _list, *_test, _new_list),
    "mini_list_map": (_status, _list, *_map),
    "mini_list_pop_if": (_status, _list, *_test, _values),
    "mini_list_pull_if": (_status, _list, *_test, _values),
    "mini_list_bfind": (_status, _list, Value, _ordering, _ints, _ints),
    "mini_list_upper_bound": (_status, _list, Value, _ordering, _ints),
    "mini_list_insert_sorted": (_status, _list, Value, _ordering, _ints),
    "mini_list_reverse": (_status, _list),
    "mini_list_rotate": (_status, _list, c_int64),
    "mini_list_swap": (_status, _list, c_int64, c_int64),
    "mini_list_sort": (_status, _list, _ordering),
    "mini_list_order": (_status, _list, _ordering, _values),
    "mini_list_permute": (_status, _list, Value),
    "mini_permutations_new": (_status, _list, POINTER(PermutationsPointer)),
    "mini_permutations_next": (_status, PermutationsPointer),
    "mini_permutations_release": (None, PermutationsPointer),
    "mini_rng_new": (_status, c_uint64, POINTER(RngPointer)),
    "mini_rng_release": (None, RngPointer),
    "mini_rng_below": (_status, RngPointer, c_uint64, POINTER(c_uint64)),
    "mini_list_shuffle": (_status, _list, RngPointer),
    "mini_list_cycle": (_status, _list, RngPointer),
    "mini_list_random": (_status, _list, RngPointer, _new_node),
    "mini_list_node": (_status, _list, c_int64, _new_node),
    "mini_node_release": (None, _node),
    "mini_node_get": (_status, _node, _values),
    "mini_node_set": (_status, _node, Value, _values),
    "mini_node_index": (_status, _node, _ints),
    "mini_node_list": (_status, _node, _new_list),
    "mini_node_next": (_status, _node, _new_node),
    "mini_node_previous": (_status, _node, _new_node),
    "mini_node_insert_before": (_status, _node, Value, _new_node),
    "mini_node_insert_after": (_status, _node, Value, _new_node),
    "mini_node_remove": (_status, _node, _values),
    "mini_node_move": (_status, _node, _list, c_int64),
    "mini_list_slice": (_status, _list, c_int64, c_int64, _new_slice),
    "mini_list_slice_inclusive": (_status, _list, c_int64, c_int64, _new_slice),
    "mini_slice_length": (_status, _slice, _ints),
    "mini_slice_at": (_status, _slice, c_int64, _values),
    "mini_slice_get": (_status, _slice, _new_list),
    "mini_slice_assign": (_status, _slice, Value),
    "mini_slice_release": (None, _slice),
    "mini_items_join": (_status, Value, _bytes, c_size_t, c_uint64, _values),
    "mini_items_count": (_status, Value, _ints),
    "mini_items_at": (_status, Value, c_int64, _values),
    "mini_items_contains": (_status, Value, Value, _ints, _truth),
    "mini_items_find": (_status, Value, *_test, _ints, _values),
    "mini_items_all": (_status, Value, *_test, _truth),
    "mini_items_any": (_status, Value, *_test, _truth),
    "mini_items_all_equal": (_status, Value, _truth),
    "mini_items_fold": (_status, Value, _values, FoldFunction, py_object, _values),
    "mini_items_fold_right": (_status, Value, _values, FoldFunction, py_object, _values),
    "mini_items_sum": (_status, Value, _values),
    "mini_items_product": (_status, Value, _values),
    "mini_items_min": (_status, Value, _ordering, _values),
    "mini_items_max": (_status, Value, _ordering, _values),
    "mini_items_starts_with": (_status, Value, Value, _truth),
    "mini_items_same": (_status, Value, Value, _truth),
    "mini_items_search": (_status, Value, Value, _new_list),
    "mini_items_search_by": (_status, Value, *_test, _new_list),
    "mini_items_to_bytes": (_status, Value, _values),
    "mini_items_flat_map": (_status, Value, *_map, _new_list),
    "mini_items_flatten": (_status, Value, _new_list),
    "mini_items_reversed": (_status, Value, _new_list),
    "mini_items_unique": (_status, Value, _new_list),
    "mini_items_indexed": (_status, Value, _new_list),
    "mini_items_intersperse": (_status, Value, Value, _new_list),
    "mini_items_cartesian": (_status, Value, Value, _new_list),
    "mini_items_split_on": (_status, Value, Value, _new_list),
    "mini_items_split": (_status, Value, Value, _new_list),
    "mini_items_replaced": (_status, Value, c_int64, Value, _new_list),
    "mini_items_prepended": (_status, Value, Value, _new_list),
    "mini_items_appended": (_status, Value, Value, _new_list),
    "mini_seq_range": (_status, c_int64, c_int64, c_int64, c_uint64, _values),
    "mini_seq_range_real": (_status, c_double, c_double, c_double, c_uint64, _values),
    "mini_seq_count_from": (_status, c_int64, c_int64, _values),
    "mini_seq_iterate": (_status, Value, *_map, DestroyFunction, _values),
    "mini_seq_generate": (_status, StartFunction, *_map, DestroyFunction, _values),
    "mini_seq_map": (_status, Value, *_map, DestroyFunction, _values),
    "mini_seq_filter": (_status, Value, *_test, DestroyFunction, _values),
    "mini_seq_take": (_status, Value, c_int64, _values),
    "mini_seq_drop": (_status, Value, c_int64, _values),
    "mini_seq_take_while": (_status, Value, *_test, DestroyFunction, _values),
    "mini_seq_drop_while": (_status, Value, *_test, DestroyFunction, _values),
    "mini_seq_zip": (_status, _values, c_size_t, _values),
    "mini_seq_concat": (_status, _values, c_size_t, _values),
    "mini_cursor_new": (_status, Value, POINTER(CursorPointer)),
    "mini_cursor_next": (_status, CursorPointer, _values),
    "mini_cursor_release": (None, CursorPointer),
}
