/* The table of exports, which shims.py generates from the header. */
#ifndef EXPORTS_H
#define EXPORTS_H

#include <minilist.h>

/* What a parameter is for, which decides the good and the bad arguments that it gets. */
typedef enum role {
    /* Handles. */
    AS_RECEIVER, AS_OTHER_LIST, AS_OTHER_NODE, AS_NODE, AS_SLICE, AS_PERMUTATIONS, AS_SORTER,
    AS_CURSOR, AS_READ_LIST, AS_RNG,
    /* Sequences: over the fixture's list, over its other list, and two that are made apart. */
    AS_ITEMS, AS_MORE_ITEMS, AS_PATTERN, AS_INDICES,
    /* Values of any kind: all of the list, all of the other list, garbage, and one element. */
    AS_WHOLE, AS_TWIN, AS_CYCLE, AS_ELEMENT,
    /* Values of one kind. */
    AS_PAIR, AS_STRING, AS_TUPLE, AS_PERMUTATION, AS_OBJECT,
    /* Numbers. An extent must fit the list, a size is allocated, and a quota is only a bound. */
    AS_INDEX, AS_END, AS_EXTENT, AS_SIZE, AS_QUOTA, AS_NUMBER, AS_REAL, AS_FLAGS, AS_RELATION,
    AS_NUMBER_TYPE, AS_WEIGHT, AS_OFFSET, AS_COLUMN, AS_LENGTH, AS_CLASS, AS_DIRECT, AS_CONTEXT,
    /* Memory that the library reads: arrays of AS_LENGTH items, then two single structs. */
    AS_VALUES, AS_SOURCES, AS_PLAINS, AS_WEIGHTS, AS_LENGTHS, AS_POINTERS, AS_START, AS_ORDERING,
    /* Functions. */
    AS_VISIT_FN, AS_TEST_FN, AS_MAP_FN, AS_WRAP_FN, AS_NEXT_FN, AS_COMPARE_FN, AS_FOLD_FN,
    AS_START_FN, AS_WRITE_FN, AS_DESTROY_FN, AS_COUNT_FN, AS_ALLOC_FN,
    /* Outputs. The last two are arrays. */
    AS_OUT_VALUE, AS_OUT_LIST, AS_OUT_NODE, AS_OUT_SLICE, AS_OUT_PERMUTATIONS, AS_OUT_RNG,
    AS_OUT_SORTER, AS_OUT_CURSOR, AS_OUT_SPAN, AS_OUT_LENT, AS_OUT_PLAIN, AS_OUT_VALUES,
    AS_OUT_PLAINS
} role;

static inline bool is_handle(role use) { return use <= AS_RNG; }
static inline bool is_sequence(role use) { return use >= AS_ITEMS && use <= AS_INDICES; }
static inline bool is_value(role use) { return use >= AS_ITEMS && use <= AS_OBJECT; }
static inline bool is_input_memory(role use) { return use >= AS_VALUES && use <= AS_ORDERING; }
static inline bool is_function(role use) { return use >= AS_VISIT_FN && use <= AS_ALLOC_FN; }
static inline bool is_output(role use) { return use >= AS_OUT_VALUE; }
static inline bool is_array(role use) {
    return (use >= AS_VALUES && use <= AS_POINTERS) || use >= AS_OUT_VALUES;
}

typedef void (*any_function)(void);

typedef union argument {
    mini_value value;
    void *pointer;
    any_function function;
    int64_t number;
    double real;
} argument;

typedef struct parameter {
    const char *name;
    role use;
    size_t item_size; /* of what it points to */
    bool is_optional;
} parameter;

enum { MOST_PARAMETERS = 8 };

typedef struct export_info {
    const char *name;
    /* Without a status it gives MINI_OK, and any result goes to one more output, "result". */
    mini_status (*call)(const argument *arguments);
    bool has_status;
    bool writes;   /* its first parameter is a handle on a list that it needs alone */
    bool consumes; /* it gives up its first argument */
    int count;
    parameter parameters[MOST_PARAMETERS];
} export_info;

extern const export_info exports[];
extern const size_t export_count;

/* The position of the first parameter with a role from `first` to `last`, or -1. */
static inline int find_role(const export_info *export, role first, role last) {
    for (int i = 0; i < export->count; i++)
        if (export->parameters[i].use >= first && export->parameters[i].use <= last) return i;
    return -1;
}

static inline bool takes(const export_info *export, role use) {
    return find_role(export, use, use) >= 0;
}

/* Whether the export's name, less its prefix, is in `names`, which has spaces around each. */
bool is_among(const export_info *export, const char *names);

/* Its array has an item for each column, not for each element. */
static inline bool counts_columns(const export_info *export) {
    return is_among(export, " list_insert_with_weights ");
}

/* A choice for the whole process, which comes too late in a sweep and is tested elsewhere. */
static inline bool is_too_late(const export_info *export) {
    return is_among(export, " set_allocator set_node_room ");
}

#endif
