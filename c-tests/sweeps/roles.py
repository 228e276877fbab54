"""What each parameter of each export is for. The roles are those of `role` in exports.h.

A role follows from a parameter's type and name, so most new exports need nothing here.
"""

OUTPUT_TYPES = {
    "mini_value *": "OUT_VALUE",
    "mini_list **": "OUT_LIST",
    "mini_node **": "OUT_NODE",
    "mini_slice **": "OUT_SLICE",
    "mini_permutations **": "OUT_PERMUTATIONS",
    "mini_sorter **": "OUT_SORTER",
    "mini_rng **": "OUT_RNG",
    "mini_cursor **": "OUT_CURSOR",
    "mini_span *": "OUT_SPAN",
} | dict.fromkeys(["bool *", "int *", "int64_t *", "uint64_t *", "size_t *"], "OUT_PLAIN")

BY_TYPE = OUTPUT_TYPES | {
    "mini_list *": "RECEIVER",
    "const mini_list *": "RECEIVER",
    "mini_node *": "NODE",
    "const mini_node *": "NODE",
    "mini_slice *": "SLICE",
    "const mini_slice *": "SLICE",
    "mini_permutations *": "PERMUTATIONS",
    "mini_cursor *": "CURSOR",
    "mini_sorter *": "SORTER",
    "mini_rng *": "RNG",
    "const mini_value *": "VALUES",
    "const int64_t *": "PLAINS",
    "const double *": "PLAINS",
    "const uint8_t *": "PLAINS",
    "const char *": "PLAINS",
    "const size_t *": "LENGTHS",
    "void *const *": "POINTERS",
    "const mini_ordering *": "ORDERING",
    "const mini_class *": "CLASS",
    "const mini_direct *": "DIRECT",
    "void *": "CONTEXT",
    "size_t": "LENGTH",
    "double": "REAL",
    "bool": "NUMBER",
    "mini_status": "NUMBER",
    "mini_relation": "RELATION",
    "mini_number_type": "NUMBER_TYPE",
    "const void *": "PLAINS",
    "mini_visit_fn": "VISIT_FN",
    "mini_test_fn": "TEST_FN",
    "mini_map_fn": "MAP_FN",
    "mini_compare_fn": "COMPARE_FN",
    "mini_fold_fn": "FOLD_FN",
    "mini_start_fn": "START_FN",
    "mini_write_fn": "WRITE_FN",
    "mini_destroy_fn": "DESTROY_FN",
    "mini_count_fn": "COUNT_FN",
    "mini_alloc_fn": "ALLOC_FN",
}

# For each type, the names that give each role.
BY_NAME = {
    "mini_list *": {"OTHER_LIST": "source to"},
    "const mini_list *": {"READ_LIST": "from"},
    "const int64_t *": {"WEIGHTS": "weights"},
    "mini_node *": {"OTHER_NODE": "other"},
    "const mini_value *": {"SOURCES": "sources", "START": "start"},
    "mini_value": {
        "ITEMS": "items first",
        "MORE_ITEMS": "second",
        "PATTERN": "prefix pattern separator",
        "INDICES": "indices",
        "WHOLE": "a",
        "TWIN": "b",
        "ELEMENT": "value head tail padding",
        "PAIR": "pair chain",
        "STRING": "string",
        "TUPLE": "tuple",
        "PERMUTATION": "permutation",
        "OBJECT": "object",
    },
    "int64_t": {
        "INDEX": "index from",
        "END": "to second",
        "EXTENT": "count removed",
        "SIZE": "size",
        "NUMBER": "first last step steps",
        "WEIGHT": "weight",
        "OFFSET": "offset",
    },
    "uint32_t": {"COLUMN": "column"},
    "uint64_t": {"FLAGS": "flags", "NUMBER": "seed bound"},
}

# The exceptions, as export.parameter without the prefix.
BY_EXPORT = {
    "WHOLE": """retain.value release.value copy.value const.value copy_with.value const_with.value
        visit.value format.value write.value""",
    "CYCLE": "collect.value",
    "ITEMS": "items_same.a",
    "MORE_ITEMS": "items_same.b list_grow.items slice_assign.items",
    "PATTERN": "items_cartesian.second",
    "ELEMENT": "items_intersperse.separator seq_iterate.first",
    "INDEX": "list_swap.first",
    "SIZE": "list_repeat.count list_generate.count sorter_new.count",
    "QUOTA": "items_take.count items_drop.count seq_take.count seq_drop.count",
    "WRAP_FN": "items_flat_map.map",
    "NEXT_FN": "seq_generate.next",
    "OUT_LENT": "list_peek.out node_peek.out",
    "OUT_VALUES": "string_new_many.out object_new_many.out list_read_values.out",
    "OUT_PLAINS": """string_read_many.lengths object_data_many.out list_read_ints.out
        list_read_reals.out list_read_numbers.out""",
}

# What may be NULL. The sweep of bad arguments holds every other pointer to MINI_ERR_ARGUMENT.
OPTIONAL_NAMES = "old removed found ordering start destroy combine alloc".split()
OPTIONAL = """
    tuple_data.count permutation_data.count string_data.length list_pop.out list_pull.out
    list_first.index list_first.out list_last.index list_last.out list_delete.out
    list_splice.source list_find_by.compare list_pop_if.out list_pull_if.out list_bfind.position
    list_insert_sorted.index rng_below.rng list_shuffle.rng list_cycle.rng list_random.rng
    node_insert_before.out node_insert_after.out node_remove.out items_contains.index
    items_find.index items_find.out items_all.test items_any.test cursor_next.out
    node_move_sorted.index list_seek.within list_insert_weighted.out list_seek_in.within
    list_insert_with_weights.out
""".split()


def role_of(export: str, c_type: str, name: str) -> str | None:
    """`export` has no prefix."""
    for role, parameters in BY_EXPORT.items():
        if f"{export}.{name}" in parameters.split():
            return role
    for role, names in BY_NAME.get(c_type, {}).items():
        if name in names.split():
            return role
    return BY_TYPE.get(c_type)


def is_optional(export: str, name: str) -> bool:
    return name in OPTIONAL_NAMES or f"{export}.{name}" in OPTIONAL
