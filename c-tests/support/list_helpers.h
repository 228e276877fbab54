/* Calls as expressions, and callbacks, for the tests of the list itself. Results are kept. */
#ifndef LIST_HELPERS_H
#define LIST_HELPERS_H

#include "check.h"

enum { HOST_ERROR = -1234 };

#define VALUE(list) mini_list_value(list)
#define DESCENDING (&(mini_ordering){.flags = MINI_DESCENDING})

static inline mini_value element_at(const mini_list *list, int64_t index) {
    mini_value element;
    OK(mini_list_get(list, index, &element));
    return element.kind < MINI_KIND_STRING ? element : keep(element);
}

static inline mini_node *node_at(mini_list *list, int64_t index) {
    mini_node *node;
    OK(mini_list_node(list, index, &node));
    return keep_node(node);
}

static inline int64_t index_of(const mini_node *node) {
    int64_t index;
    OK(mini_node_index(node, &index));
    return index;
}

static inline mini_value value_of(const mini_node *node) {
    mini_value value;
    OK(mini_node_get(node, &value));
    return keep(value);
}

static inline mini_list *owner_of(const mini_node *node) {
    mini_list *owner;
    OK(mini_node_list(node, &owner));
    return keep_list(owner);
}

static inline mini_list *contents_of(const mini_slice *slice) {
    mini_list *contents;
    OK(mini_slice_get(slice, &contents));
    return keep_list(contents);
}

static inline mini_list *gathered(const mini_list *list, mini_value indices) {
    mini_list *elements;
    OK(mini_list_gather(list, indices, &elements));
    return keep_list(elements);
}

static inline mini_value order_of(const mini_list *list, const mini_ordering *ordering) {
    mini_value order;
    OK(mini_list_order(list, ordering, &order));
    return keep(order);
}

static inline mini_value permutation_of(const mini_list *indices) {
    mini_value permutation;
    OK(mini_permutation_new(VALUE(indices), &permutation));
    return keep(permutation);
}

static inline mini_value bytes_of(const char *bytes, size_t length) {
    mini_value string;
    OK(mini_string_new(bytes, length, &string));
    return keep(string);
}

static inline mini_value cons(mini_value head, mini_value tail) {
    mini_value pair;
    OK(mini_pair_new(head, tail, &pair));
    return keep(pair);
}

static inline mini_value copy_of(mini_value value) {
    OK(mini_copy(value, &value));
    return keep(value);
}

static inline mini_list *frozen(const mini_list *list) {
    mini_value constant;
    OK(mini_const(VALUE(list), &constant));
    return mini_as_list(keep(constant));
}

static inline mini_list *snapshot_of(mini_list *list) {
    mini_list *snapshot;
    OK(mini_list_snapshot(list, &snapshot));
    return keep_list(snapshot);
}

static inline int64_t offset_of(const mini_list *list, int64_t index) {
    int64_t offset;
    OK(mini_list_offset(list, index, &offset));
    return offset;
}

static inline const char *unquoted(mini_value value) {
    OK(mini_format(value, 0, &value));
    return mini_string_data(keep(value), NULL);
}

static inline bool are_equal(mini_value a, mini_value b) {
    bool equal;
    OK(mini_equal(a, b, &equal));
    return equal;
}

static inline bool are_identical(mini_value a, mini_value b) {
    return a.kind == b.kind && a.bits == b.bits;
}

static inline int comparison(mini_value a, mini_value b) {
    int order;
    OK(mini_compare(a, b, &order));
    return order;
}

/* `(found, position)`. */
static inline mini_value bfound(const mini_list *list, mini_value value,
                                const mini_ordering *ordering) {
    int64_t found, position;
    OK(mini_list_bfind(list, value, ordering, &found, &position));
    return TUPLE(mini_int(found), mini_int(position));
}

/* Pseudo-random test data, the same on every run. */
static inline uint64_t next_number(uint64_t *state, uint64_t bound) {
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (*state >> 33) % bound;
}

/* The context is the divisor. */
#define MULTIPLE_OF(divisor) is_multiple, &(int64_t){divisor}
static inline mini_status is_multiple(void *divisor, mini_value item, int64_t index, bool *out) {
    (void)index;
    *out = mini_as_int(item) % *(int64_t *)divisor == 0;
    return MINI_OK;
}

static inline mini_status fails_at_second(void *context, mini_value item, int64_t index,
                                          bool *out) {
    (void)context, (void)item;
    *out = false;
    return index == 2 ? HOST_ERROR : MINI_OK;
}

/* The context, unless it is NULL, is a count of calls. */
static inline mini_status natural(void *calls, mini_value a, mini_value b, int *out) {
    if (calls) ++*(int64_t *)calls;
    return mini_compare(a, b, out);
}

static inline mini_status backwards(void *calls, mini_value a, mini_value b, int *out) {
    return natural(calls, b, a, out);
}

static inline mini_status tens(void *calls, mini_value item, int64_t index, mini_value *out) {
    (void)index;
    if (calls) ++*(int64_t *)calls;
    *out = mini_int(mini_as_int(item) / 10);
    return MINI_OK;
}

/* Puts each value that it is shown on the list that is its context. */
static inline mini_status record_item(void *list, mini_value item, int64_t index) {
    (void)index;
    return mini_list_put(list, item);
}

/* Puts each piece of text on the list that is its context. */
static inline mini_status record_piece(void *list, const char *bytes, size_t length) {
    return mini_list_put(list, bytes_of(bytes, length));
}

static inline const char *joined(const mini_list *list, const char *separator) {
    mini_value string;
    OK(mini_items_join(VALUE(list), separator, strlen(separator), 0, &string));
    return mini_string_data(keep(string), NULL);
}

#endif
