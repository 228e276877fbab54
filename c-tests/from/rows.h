/* What the generated tests stand on, and the functions that the cases name. */
#ifndef ROWS_H
#define ROWS_H

#include "../support/seq_helpers.h"

#include <math.h>

/* What the callbacks of the present case have been shown. */
static mini_list *seen;

#define BEGIN_CASE() \
    mini_status status = MINI_OK; \
    mini_value result = text("(no result)"); \
    (void)result, seen = EMPTY()
#define INPUT(name, ...) \
    __extension__ __auto_type name = (__VA_ARGS__); \
    (void)name
/* The result is each state that the list `l` goes through. */
#define UNTIL_NONE(call) \
    while ((status = call) == MINI_OK) body(mini_list_value(list_from(mini_list_value(l)))); \
    if (status == MINI_NONE) status = MINI_OK; \
    result = mini_list_value(seen)

static inline mini_value same(mini_value value) { return value; }
static inline mini_value node_value(mini_node *node) { return VALUE(mini_node_get, node); }
static inline mini_value slice_value(mini_slice *slice) { return MADE(mini_slice_get, slice); }
#define AS_VALUE(x) \
    (__extension__ _Generic(x, mini_value: same, mini_list *: mini_list_value, int64_t: mini_int, \
                            bool: mini_bool, int: mini_bool, mini_node *: node_value, \
                            mini_slice *: slice_value)(x))

/* A lazy sequence shows as the list of its first ten items, and a constant list says that it is. */
static inline const char *shown(mini_value value) {
    if (mini_list_is_frozen(mini_as_list(value))) return show(TUPLE(text("const"), value));
    return show(value.kind == MINI_KIND_SEQ ? MADE(mini_items_take, value, 10) : value);
}

/* Inputs */

static inline mini_value real_range(double first, double last) {
    return VALUE(mini_seq_range_real, first, last, 1, MINI_RANGE_EXCLUSIVE);
}
static inline mini_value not_a_number(void) { return mini_real(NAN); }
static inline mini_value improper(int64_t head, int64_t tail) {
    return cons(mini_int(head), mini_int(tail));
}
static inline mini_value listed(const char *string) { return MADE(mini_list_from, text(string)); }
static inline mini_value counted_to(int64_t last) { return MADE(mini_list_from, range(1, last)); }
static inline mini_value frozen(mini_value value) { return VALUE(mini_const, value); }
static inline mini_value permutation(mini_value indices) {
    return VALUE(mini_permutation_new, indices);
}
static inline mini_node *node_at(mini_list *list, int64_t index) {
    mini_node *node;
    OK(mini_list_node(list, index, &node));
    return keep_node(node);
}
static inline mini_node *removed_node(mini_list *list, int64_t index) {
    mini_node *node = node_at(list, index);
    OK(mini_node_remove(node, NULL));
    return node;
}
static inline void release_slice(void *slice) { mini_slice_release(slice); }
static inline void release_rng(void *rng) { mini_rng_release(rng); }
static inline mini_slice *slice_of(mini_list *list, int64_t from, int64_t to) {
    static const mini_class holder = {.size = sizeof holder, .destroy = release_slice};
    mini_slice *slice;
    OK(mini_list_slice(list, from, to, &slice));
    VALUE(mini_object_new, &holder, slice);
    return slice;
}
static inline mini_rng *seeded(uint64_t seed) {
    static const mini_class holder = {.size = sizeof holder, .destroy = release_rng};
    mini_rng *rng;
    OK(mini_rng_new(seed, &rng));
    VALUE(mini_object_new, &holder, rng);
    return rng;
}
#define ARRAY_OF(type, ...) ((type[]){__VA_ARGS__})
#define BYTES(...) ARRAY_OF(uint8_t, __VA_ARGS__)
#define ASCENDING ((mini_ordering){.compare = by_greater})
#define BACKWARDS ((mini_ordering){.compare = by_less})
#define DESCENDING ((mini_ordering){.flags = MINI_DESCENDING})

/* Callbacks */

#define NO_MAP ((mini_map_fn)NULL)
#define ITEM mini_as_int(item)
#define TOTAL mini_as_int(total)

static inline void body(mini_value item) { OK(mini_list_put(seen, item)); }
static inline mini_status see(void *context, mini_value item, int64_t index) {
    (void)context, (void)index;
    return mini_list_put(seen, item);
}
static inline mini_status see_indexed(void *context, mini_value item, int64_t index) {
    return see(context, TUPLE(item, mini_int(index - 1)), index);
}
static inline mini_status see_text(void *context, const char *bytes, size_t length) {
    return see(context, VALUE(mini_string_new, bytes, length), 0);
}
static inline mini_status failing_test(void *context, mini_value item, int64_t index, bool *out) {
    (void)context, (void)item;
    *out = false;
    return index < 2 ? MINI_OK : MINI_ERR_CALLBACK;
}
static inline mini_status failing_map(void *context, mini_value item, int64_t index,
                                      mini_value *out) {
    bool ignored;
    *out = mini_int(0);
    return failing_test(context, item, index, &ignored);
}

/* Turns of a loop by node. */
static inline void reads(mini_node *node) { body(node_value(node)); }
static inline void doubles(mini_node *node) {
    OK(mini_node_set(node, mini_int(2 * mini_as_int(node_value(node))), NULL));
}
static inline void pops_then_reads(mini_node *node) {
    OK(mini_list_pop(mini_as_list(MADE(mini_node_list, node)), NULL));
    reads(node);
}
static inline void removes_if_even(mini_node *node) {
    if (mini_as_int(node_value(node)) % 2 == 0) OK(mini_node_remove(node, NULL));
    reads(node);
}

static inline bool holds(mini_value a, mini_relation relation, mini_value b) {
    return TRUTH(mini_holds, a, relation, b);
}
#define DEFINE_COMPARE(name, relation) \
    static inline mini_status name(void *context, mini_value a, mini_value b, int *out) { \
        (void)context; \
        *out = holds(a, relation, b) - holds(b, relation, a); \
        return MINI_OK; \
    }
DEFINE_COMPARE(by_greater, MINI_GT)
DEFINE_COMPARE(by_less, MINI_LT)

static inline mini_value weld(mini_value left, mini_value right) {
    return VALUE(mini_items_join, TUPLE(left, right), "", 0, 0);
}
static inline mini_value some(int64_t index) { return TUPLE(mini_int(0), mini_int(index)); }
static inline mini_value index_into(mini_value index, mini_value items) {
    return VALUE(mini_items_at, items, mini_as_int(index) + 1);
}

DEFINE_MAP(increment, mini_int(ITEM + 1))
DEFINE_MAP(twice, (body(item), mini_int(ITEM * 2)))
DEFINE_MAP(plus_offset, mini_int(ITEM + index - 1))
DEFINE_MAP(one_over, mini_int(1 / ITEM))
DEFINE_MAP(is_nat, mini_bool(item.kind == MINI_KIND_INT))
DEFINE_MAP(letter_a, text("a"))
DEFINE_MAP(length_of, mini_int(NUMBER(mini_items_count, item)))
DEFINE_MAP(no_copies, NIL)
DEFINE_MAP(one_copy, cons(item, NIL))
DEFINE_MAP(two_copies, cons(item, cons(item, NIL)))
DEFINE_MAP(associated, TUPLE(part_of(item, 0), TUPLE(part_of(item, 1), part_of(item, 2))))
DEFINE_TEST(odd, (body(item), ITEM % 2 != 0))
DEFINE_TEST(is_3, ITEM == 3)
DEFINE_TEST(is_10, ITEM == 10)
DEFINE_TEST(is_a, holds(item, MINI_EQ, text("a")))
DEFINE_TEST(at_most_0, ITEM <= 0)
DEFINE_TEST(at_most_1, ITEM <= 1)
DEFINE_TEST(at_most_2, ITEM <= 2)
DEFINE_TEST(at_least_3, ITEM >= 3)
DEFINE_TEST(multiple_of_3, ITEM % 3 == 0)
DEFINE_TEST(is_own_offset, ITEM == index - 1)
DEFINE_TEST(starts_even, mini_as_int(VALUE(mini_items_at, item, 1)) % 2 == 0)
DEFINE_TEST(value_is_less, holds(*(mini_value *)context, MINI_LT, item))
DEFINE_TEST(value_is_greater, holds(*(mini_value *)context, MINI_GT, item))
DEFINE_FOLD(multiply, mini_int(TOTAL * ITEM))
DEFINE_FOLD(greater, ITEM > TOTAL ? item : total)
DEFINE_FOLD(weld_after, weld(total, item))
DEFINE_FOLD(weld_before, weld(item, total))
DEFINE_FOLD(item_onto_total, cons(item, total))
DEFINE_FOLD(total_onto_item, cons(total, item))
DEFINE_FOLD(item_less_total, mini_int(ITEM - TOTAL))
/* Sire's subtraction stops at 0. */
DEFINE_FOLD(monus, mini_int(ITEM > TOTAL ? ITEM - TOTAL : 0))
DEFINE_FOLD(nest_with_offset, TUPLE(total, item, mini_int(index - 1)))

#endif
