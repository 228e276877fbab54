/* Runs each export that works on many elements, under Callgrind, on a list of integers. Each dumps
 * its count under a name that begins with the most instructions that it may take for an element. */
#include "measure.h"

static mini_list *list, *twin, *out;
static mini_value items, made, tuple, indices, order;
static mini_value *values;
static int64_t *numbers, length, found;
static bool flag;

/* The callbacks do next to nothing, so that what is counted is the way to each element. */
static mini_status same(void *context, mini_value item, int64_t index, mini_value *result) {
    (void)context, (void)index;
    *result = item;
    return MINI_OK;
}
static mini_status numbered(void *context, mini_value item, int64_t index, mini_value *result) {
    (void)context, (void)item;
    *result = mini_int(index);
    return MINI_OK;
}
static mini_status all_items(void *context, mini_value item, int64_t index, mini_value *result) {
    (void)context, (void)item, (void)index;
    *result = mini_retain(items);
    return MINI_OK;
}
static mini_status always(void *context, mini_value item, int64_t index, bool *result) {
    (void)context, (void)item, (void)index;
    *result = true;
    return MINI_OK;
}
static mini_status never(void *context, mini_value item, int64_t index, bool *result) {
    (void)context, (void)item, (void)index;
    *result = false;
    return MINI_OK;
}
static mini_status odd(void *context, mini_value item, int64_t index, bool *result) {
    (void)context, (void)item;
    *result = index & 1;
    return MINI_OK;
}
static mini_status ignore(void *context, mini_value item, int64_t index) {
    (void)context, (void)item, (void)index;
    return MINI_OK;
}
static mini_status later(void *context, mini_value total, mini_value item, int64_t index,
                         mini_value *result) {
    (void)context, (void)total, (void)index;
    *result = item;
    return MINI_OK;
}
static mini_status after(void *context, mini_value a, mini_value b, int *result) {
    (void)context, (void)a, (void)b;
    *result = 1;
    return MINI_OK;
}

/* Frees what a call made, and puts back the list that it may have changed. */
static void tidy(void) {
    mini_list_release(out), out = NULL;
    mini_release(made), made = mini_nil();
    must(mini_list_restore(list, twin));
}

static void allow_none(mini_status status) { must(status == MINI_NONE ? MINI_OK : status); }

#define AT_MOST(most, call) \
    do { \
        MEASURE(#most " " #call, 1, allow_none(call)); \
        tidy(); \
    } while (0)

static void measure_arrays(void) {
    const size_t count = (size_t)length;
    AT_MOST(25, mini_list_from_values(values, count, &out));
    AT_MOST(10, mini_list_from_ints(numbers, count, &out));
    AT_MOST(20, mini_list_read_values(list, 1, count, values));
    AT_MOST(5, mini_list_read_ints(list, 1, count, numbers));
    AT_MOST(40, mini_list_push_many(list, values, count));
    AT_MOST(25, mini_list_put_many(list, values, count));
    AT_MOST(25, mini_list_replace_values(list, 2, length - 2, values, count));
    AT_MOST(10, mini_list_replace_ints(list, 2, length - 2, numbers, count));
    AT_MOST(25, mini_list_set_weights(list, 1, numbers, count));
    AT_MOST(25, mini_tuple_new(values, count, &made));
}

static void measure_changes(void) {
    mini_slice *slice;
    AT_MOST(10, mini_list_grow(list, mini_list_value(twin)));
    AT_MOST(25, mini_list_grow(list, tuple));
    AT_MOST(50, mini_list_filter(list, odd, NULL, NULL));
    AT_MOST(65, mini_list_remove(list, odd, NULL, &out));
    AT_MOST(60, mini_list_map(list, same, NULL));
    AT_MOST(25, mini_list_pop_if(list, never, NULL, NULL));
    AT_MOST(25, mini_list_pull_if(list, never, NULL, NULL));
    AT_MOST(5, mini_list_reverse(list));
    AT_MOST(75, mini_list_permute(list, order));
    AT_MOST(75, mini_list_permute(list, indices));
    AT_MOST(50, mini_list_shuffle(list, NULL));
    AT_MOST(50, mini_list_cycle(list, NULL));
    AT_MOST(10, mini_list_restore(list, twin));
    AT_MOST(5, mini_list_clear(list));
    must(mini_list_slice(list, 1, 0, &slice));
    AT_MOST(15, mini_slice_assign(slice, indices));
    mini_slice_release(slice);
}

static void measure_answers(void) {
    const mini_ordering by_key = {NULL, same, NULL, 0}, by_compare = {after, NULL, NULL, 0};
    const mini_value other = mini_list_value(twin);
    int sign;
    AT_MOST(5, mini_list_find(list, mini_int(-1), &found));
    AT_MOST(30, mini_list_find_by(list, mini_int(-1), MINI_GT, NULL, NULL, &found));
    AT_MOST(40, mini_list_find_by(list, mini_int(-1), MINI_EQ, after, NULL, &found));
    AT_MOST(30, mini_items_each(items, ignore, NULL));
    AT_MOST(30, mini_items_each(tuple, ignore, NULL));
    AT_MOST(5, mini_items_contains(items, mini_int(-1), NULL, &flag));
    AT_MOST(35, mini_items_find(items, never, NULL, NULL, NULL));
    AT_MOST(35, mini_items_all(items, always, NULL, &flag));
    AT_MOST(25, mini_items_all(items, NULL, NULL, &flag));
    AT_MOST(35, mini_items_any(items, never, NULL, &flag));
    AT_MOST(15, mini_items_all_equal(items, &flag));
    AT_MOST(45, mini_items_fold(items, NULL, later, NULL, &made));
    AT_MOST(50, mini_items_fold_right(items, NULL, later, NULL, &made));
    AT_MOST(5, mini_items_sum(items, &made));
    AT_MOST(80, mini_items_product(items, &made));
    AT_MOST(5, mini_items_min(items, NULL, &made));
    AT_MOST(70, mini_items_min(items, &by_key, &made));
    AT_MOST(50, mini_items_max(items, &by_compare, &made));
    AT_MOST(10, mini_items_starts_with(items, other, &flag));
    AT_MOST(10, mini_items_same(items, other, &flag));
    AT_MOST(10, mini_equal(items, other, &flag));
    AT_MOST(10, mini_compare(items, other, &sign));
    AT_MOST(30, mini_visit(items, ignore, NULL));
    AT_MOST(5, mini_collect(mini_retain(items)));
}

/* Lists that share nothing, with one value repeated or with all of them different. */
static void measure_diffs(void) {
    mini_list *counted = mini_as_list(indices), *shuffled;
    mini_node *node;
    mini_rng *rng;
    must(mini_rng_new(1, &rng));
    must(mini_list_from(indices, &shuffled));
    must(mini_list_shuffle(shuffled, rng));
    AT_MOST(10, mini_list_diff(list, twin, &out));
    AT_MOST(500, mini_list_diff(list, counted, &out));
    AT_MOST(2400, mini_list_diff(shuffled, counted, &out));
    must(mini_list_node(list, length / 2, &node));
    AT_MOST(1050, mini_list_revert(list, counted));
    mini_node_release(node);
    must(mini_list_node(shuffled, length / 2, &node));
    AT_MOST(3200, mini_list_revert(shuffled, counted));
    mini_node_release(node);
    mini_list_release(shuffled);
    mini_rng_release(rng);
}

static void measure_new_values(void) {
    AT_MOST(10, mini_copy(items, &made));
    AT_MOST(10, mini_const(items, &made));
    AT_MOST(50, mini_copy_with(items, same, NULL, &made));
    AT_MOST(60, mini_permutation_new(indices, &made));
    AT_MOST(30, mini_permutation_invert(order, &made));
    AT_MOST(40, mini_items_to_tuple(items, 0, &made));
    AT_MOST(45, mini_items_to_sized_tuple(items, length, mini_nil(), 0, &made));
    AT_MOST(40, mini_items_to_bytes(items, &made));
    AT_MOST(300, mini_items_to_pairs(items, &made));
    AT_MOST(300, mini_items_map_onto(items, same, NULL, mini_nil(), &made));
    AT_MOST(35, mini_items_select_onto(items, never, NULL, mini_nil(), &made));
    AT_MOST(350, mini_format(items, 0, &made));
    AT_MOST(200, mini_items_join(items, ",", 1, 0, &made));
}

static void measure_new_lists(void) {
    const mini_value both[] = {items, indices}, absent = mini_int(-1);
    mini_value pattern;
    must(mini_tuple_new(&absent, 1, &pattern));
    AT_MOST(10, mini_list_from(items, &out));
    AT_MOST(15, mini_list_from(tuple, &out));
    AT_MOST(10, mini_list_from(order, &out));
    AT_MOST(10, mini_list_repeat(absent, length, &out));
    AT_MOST(50, mini_list_generate(length, same, NULL, &out));
    AT_MOST(10, mini_list_sublist(list, 2, 0, &out));
    AT_MOST(60, mini_list_gather(list, indices, &out));
    AT_MOST(60, mini_list_gather(list, order, &out));
    AT_MOST(55, mini_items_map(items, same, NULL, &out));
    AT_MOST(45, mini_items_select(items, odd, NULL, &out));
    AT_MOST(10, mini_items_flat_map(pattern, all_items, NULL, &out));
    AT_MOST(10, mini_items_concat(items, mini_nil(), &out));
    AT_MOST(10, mini_items_take(items, length, &out));
    AT_MOST(10, mini_items_drop(items, 1, &out));
    AT_MOST(55, mini_items_take_while(items, always, NULL, &out));
    AT_MOST(35, mini_items_drop_while(items, always, NULL, &out));
    AT_MOST(10, mini_items_drop_while(items, never, NULL, &out));
    AT_MOST(10, mini_items_reversed(items, &out));
    AT_MOST(350, mini_items_unique(items, &out));
    AT_MOST(550, mini_items_zip(both, 2, NULL, NULL, &out));
    AT_MOST(750, mini_items_zip(both, 2, numbered, NULL, &out));
    AT_MOST(350, mini_items_indexed(items, &out));
    AT_MOST(65, mini_items_intersperse(items, absent, &out));
    AT_MOST(350, mini_items_cartesian(pattern, items, &out));
    AT_MOST(60, mini_items_split_on(items, absent, &out));
    AT_MOST(60, mini_items_split(items, pattern, &out));
    AT_MOST(85, mini_items_search(items, pattern, &out));
    AT_MOST(600, mini_items_search_by(items, never, NULL, &out));
    AT_MOST(10, mini_items_replaced(items, 1, absent, &out));
    AT_MOST(15, mini_items_prepended(items, absent, &out));
    AT_MOST(10, mini_items_appended(items, absent, &out));
    mini_release(pattern);
}

int main(int argc, char **argv) {
    mini_list *counted;
    if (argc != 2 || (length = atoll(argv[1])) < 2) return EXIT_FAILURE;
    values = calloc((size_t)length, sizeof *values);
    numbers = calloc((size_t)length, sizeof *numbers);
    if (!values || !numbers) return EXIT_FAILURE;
    /* Ones, which no search stops at, and which are bytes and have a product. */
    for (int64_t at = 0; at < length; at++) values[at] = mini_int(1), numbers[at] = 2;
    must(mini_list_from_values(values, (size_t)length, &list));
    must(mini_list_from(items = mini_list_value(list), &twin));
    must(mini_tuple_new(values, (size_t)length, &tuple));
    must(mini_list_generate(length, numbered, NULL, &counted));
    must(mini_permutation_new(indices = mini_list_value(counted), &order));
    measure_arrays();
    measure_changes();
    measure_answers();
    measure_new_values();
    measure_new_lists();
    measure_diffs();
    return EXIT_SUCCESS;
}
