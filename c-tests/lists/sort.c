/* Sort and order, against qsort with the position as the last tie-breaker. */
#include "../support/list_helpers.h"

#include <math.h>
#include <stdlib.h>

typedef mini_value (*make_fn)(uint64_t *state);

static mini_value few_ints(uint64_t *state) { return mini_int((int64_t)next_number(state, 9) - 4); }

/* Just over 32 bits from least to greatest. */
static mini_value spread_ints(uint64_t *state) {
    return mini_int((int64_t)next_number(state, 65537) * 65536 - 1000000);
}

static mini_value any_ints(uint64_t *state) {
    uint64_t choice = next_number(state, 50);
    return mini_int(choice == 0 ? INT64_MIN : choice == 1 ? INT64_MAX : (int64_t)*state);
}

/* Most lie near the least, so their top bits tie. */
static mini_value skewed_ints(uint64_t *state) {
    uint64_t shift = 1 + next_number(state, 63);
    return mini_int((int64_t)(*state >> shift));
}

/* The zeros are equal, as are the NaNs, so their bits show whether the sort is stable. */
static mini_value reals(uint64_t *state) {
    const double special[] = {0.0, -0.0, NAN, -NAN, INFINITY, -INFINITY, 5e-324, -1.7e308};
    uint64_t choice = next_number(state, 4 * COUNT(special));
    if (choice < COUNT(special)) return mini_real(special[choice]);
    return mini_real(((double)next_number(state, 2000000) - 1000000) / 7);
}

static mini_value numbers(uint64_t *state) {
    int64_t whole = (int64_t)next_number(state, 200) - 100;
    switch (next_number(state, 3)) {
    case 0: return mini_int(whole);
    case 1: return mini_real((double)whole);
    default: return reals(state);
    }
}

/* Long shared prefixes, NULs, high bytes, and strings that are prefixes of others. */
static mini_value strings(uint64_t *state) {
    char bytes[32];
    size_t shared = next_number(state, 4) * 7, length = shared + next_number(state, 10);
    memset(bytes, 'a', shared);
    for (size_t i = shared; i < length; i++) bytes[i] = "\0a\xff"[next_number(state, 3)];
    return bytes_of(bytes, length);
}

static double as_number(mini_value value) {
    return value.kind == MINI_KIND_INT ? (double)mini_as_int(value) : mini_as_real(value);
}

#define THREE_WAY(a, b) (((a) > (b)) - ((a) < (b)))

static int reference_compare(mini_value a, mini_value b) {
    if (a.kind == MINI_KIND_STRING) {
        size_t a_length, b_length;
        const char *a_bytes = mini_string_data(a, &a_length);
        const char *b_bytes = mini_string_data(b, &b_length);
        int order = memcmp(a_bytes, b_bytes, a_length < b_length ? a_length : b_length);
        return order ? THREE_WAY(order, 0) : THREE_WAY(a_length, b_length);
    }
    if (a.kind == MINI_KIND_INT && b.kind == MINI_KIND_INT)
        return THREE_WAY(mini_as_int(a), mini_as_int(b));
    if (isnan(as_number(a)) || isnan(as_number(b)))
        return !!isnan(as_number(a)) - !!isnan(as_number(b));
    return THREE_WAY(as_number(a), as_number(b));
}

typedef struct entry {
    mini_value value;
    int64_t index;
    int direction;
} entry;

static int compare_entries(const void *first, const void *second) {
    const entry *a = first, *b = second;
    int order = a->direction * reference_compare(a->value, b->value);
    return order ? order : THREE_WAY(a->index, b->index);
}

static void check_ordering(const mini_list *source, const mini_ordering *ordering,
                           const entry *expected) {
    mini_list *list = list_from(VALUE(source));
    size_t count, place = 0;
    const int64_t *order = mini_permutation_data(order_of(list, ordering), &count);
    OK(mini_list_sort(list, ordering));
    if (!CHECK_INT(count, mini_list_length(source))) return;
    if (!CHECK_INT(mini_list_length(list), count)) return;
    MINI_FOREACH(item, list) {
        if (!CHECK(are_identical(item, expected[place].value))) return;
        if (!CHECK_INT(order[place], expected[place].index)) return;
        place++;
    }
}

static mini_status itself(void *context, mini_value item, int64_t index, mini_value *out) {
    (void)context, (void)index;
    *out = mini_retain(item);
    return MINI_OK;
}

static void check_length(make_fn make, size_t length) {
    entry *entries = malloc((length + 1) * sizeof *entries);
    mini_list *list = EMPTY();
    uint64_t state = length;
    if (!entries) abort();
    for (size_t i = 0; i < length; i++) {
        entries[i] = (entry){make(&state), (int64_t)i + 1, 0};
        OK(mini_list_put(list, entries[i].value));
    }
    for (uint64_t flags = 0; flags <= MINI_DESCENDING; flags++) {
        for (size_t i = 0; i < length; i++) entries[i].direction = flags ? -1 : 1;
        qsort(entries, length, sizeof *entries, compare_entries);
        check_ordering(list, &(mini_ordering){.flags = flags}, entries);
        /* Callbacks have no further thresholds, and are slow under Valgrind. */
        if (length > 20000) continue;
        check_ordering(list, &(mini_ordering){.compare = natural, .flags = flags}, entries);
        check_ordering(list, &(mini_ordering){.key = itself, .flags = flags}, entries);
    }
    free(entries);
    release_kept();
}

static void check_every_length(make_fn make) {
    for (size_t length = 0; length < 40; length++) check_length(make, length);
    for (size_t power = 64; power <= 1024; power *= 2)
        for (size_t length = power - 1; length <= power + 1; length++) check_length(make, length);
    check_length(make, 10000);
    check_length(make, 100000);
}

TEST(sort_few_distinct_integers) { check_every_length(few_ints); }
TEST(sort_spread_integers) { check_every_length(spread_ints); }
TEST(sort_integers_of_any_size) { check_every_length(any_ints); }
TEST(sort_skewed_integers) { check_every_length(skewed_ints); }
TEST(sort_reals) { check_every_length(reals); }
TEST(sort_integers_among_reals) { check_every_length(numbers); }
TEST(sort_strings) { check_every_length(strings); }

TEST(sort_keeps_equal_keys_in_order_through_descending_runs) {
    mini_list *list = INTS(31, 32, 21, 22, 11, 12);
    OK(mini_list_sort(list, &(mini_ordering){.compare = natural, .key = tens}));
    CHECK_LIST(list, "[11, 12, 21, 22, 31, 32]");
    OK(mini_list_sort(list, &(mini_ordering){natural, tens, NULL, MINI_DESCENDING}));
    CHECK_LIST(list, "[31, 32, 21, 22, 11, 12]");
}

TEST(sort_keeps_the_nodes_of_equal_integers_in_order) {
    mini_list *list = INTS(7, 1, 7, 1);
    mini_node *first = node_at(list, 1), *second = node_at(list, 3);
    OK(mini_list_sort(list, NULL));
    CHECK(index_of(first) == 3 && index_of(second) == 4);
    OK(mini_list_sort(list, DESCENDING));
    CHECK(index_of(first) == 1 && index_of(second) == 2);
}

TEST(sort_and_order_compute_each_key_once) {
    mini_list *list = list_from(range(1, 5000));
    int64_t calls = 0;
    const mini_ordering by_tens = {.key = tens, .context = &calls, .flags = MINI_DESCENDING};
    order_of(list, &by_tens);
    CHECK_INT(calls, 5000);
    OK(mini_list_sort(list, &by_tens));
    CHECK_INT(calls, 10000);
}

static mini_status at_random(void *state, mini_value a, mini_value b, int *out) {
    (void)a, (void)b;
    *out = (int)next_number(state, 3) - 1;
    return MINI_OK;
}

TEST(sort_loses_nothing_to_a_comparator_that_contradicts_itself) {
    uint64_t state = 1;
    for (int64_t length = 1; length < 10000; length = length * 3 / 2 + 1) {
        mini_list *list = list_from(range(1, length));
        OK(mini_list_sort(list, &(mini_ordering){.compare = at_random, .context = &state}));
        CHECK_INT(mini_list_length(list), length);
        CHECK_INT(permutation_of(list).kind, MINI_KIND_PERMUTATION);
    }
}

TEST(sort_containers_and_booleans) {
    mini_list *lists = LIST(VALUE(INTS(2)), VALUE(INTS(1, 5)), VALUE(EMPTY()), VALUE(INTS(1)));
    mini_list *flags = LIST(mini_bool(true), mini_bool(false), mini_bool(true));
    OK(mini_list_sort(lists, NULL));
    CHECK_LIST(lists, "[[], [1], [1, 5], [2]]");
    OK(mini_list_sort(flags, NULL));
    CHECK_LIST(flags, "[false, true, true]");
    CHECK_VALUE(order_of(LIST(mini_nil(), mini_nil()), NULL), "<1 2>");
}

TEST(sort_leaves_a_list_with_no_order_alone) {
    mini_list *list = LIST(mini_int(3), mini_int(1), text("two"), mini_int(0));
    mini_value order;
    CHECK_STATUS(mini_list_sort(list, NULL), MINI_ERR_TYPE);
    CHECK_STATUS(mini_list_order(list, NULL, &order), MINI_ERR_TYPE);
    CHECK_LIST(list, "[3, 1, \"two\", 0]");
}

TEST(permuting_by_order_sorts_and_by_its_inverse_unsorts) {
    mini_list *list = list_from(text("minilist"));
    mini_value order = order_of(list, NULL), inverse;
    OK(mini_list_permute(list, order));
    CHECK_STRING(joined(list, ""), "iiilmnst");
    OK(mini_permutation_invert(order, &inverse));
    OK(mini_list_permute(list, keep(inverse)));
    CHECK_STRING(joined(list, ""), "minilist");
}
