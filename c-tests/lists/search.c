/* Find, gather, and the searches of a sorted list. */
#include "../support/list_helpers.h"

#include <math.h>

static int64_t upper_bound(const mini_list *list, mini_value value, const mini_ordering *ordering) {
    int64_t position;
    OK(mini_list_upper_bound(list, value, ordering, &position));
    return position;
}

/* The index, or 0. */
static int64_t found(const mini_list *list, mini_value value) {
    int64_t index;
    mini_status status = mini_list_find(list, value, &index);
    CHECK_STATUS(status, index ? MINI_OK : MINI_NONE);
    return index;
}

TEST(find_uses_equality) {
    mini_list *mixed = LIST(mini_bool(true), text("1"), mini_real(1), mini_nil(), VALUE(INTS(1)));
    mini_list *reals = LIST(mini_real(0.5), mini_real(-0.0), mini_real(NAN), mini_real(3));
    CHECK_INT(found(mixed, mini_int(1)), 3);
    CHECK_INT(found(mixed, mini_nil()), 4);
    CHECK_INT(found(mixed, VALUE(LIST(mini_real(1)))), 5);
    CHECK_INT(found(reals, mini_int(0)), 2);
    CHECK_INT(found(reals, mini_real(-NAN)), 3);
    CHECK_INT(found(reals, text("3")), 0);
    CHECK_INT(found(list_from(range(1, 5000)), mini_real(4321)), 4321);
    CHECK_INT(found(list_from(range(1, 5000)), mini_real(4321.5)), 0);
}

TEST(find_by_each_relation) {
    const int64_t answers[][2] = {{MINI_EQ, 2}, {MINI_NE, 1}, {MINI_LT, 3},
                                  {MINI_LE, 2}, {MINI_GT, 1}, {MINI_GE, 1}};
    mini_list *list = INTS(10, 20, 30);
    int64_t index;
    for (size_t i = 0; i < COUNT(answers); i++) {
        OK(mini_list_find_by(list, mini_int(20), (mini_relation)answers[i][0], NULL, NULL, &index));
        CHECK_INT(index, answers[i][1]);
    }
    OK(mini_list_find_by(list, mini_int(20), MINI_GT, backwards, NULL, &index));
    CHECK_INT(index, 3);
    CHECK_STATUS(mini_list_find_by(list, mini_int(30), MINI_LT, NULL, NULL, &index), MINI_NONE);
    CHECK_STATUS(mini_list_find_by(list, text("a"), MINI_EQ, NULL, NULL, &index), MINI_NONE);
    CHECK_STATUS(mini_list_find_by(list, text("a"), MINI_LT, NULL, NULL, &index), MINI_ERR_TYPE);
}

TEST(gather_gives_nil_outside_the_list) {
    mini_list *list = INTS(3, 1, 2), *elements;
    CHECK_LIST(gathered(list, range(-4, 4)), "[nil, 3, 1, 2, nil, 3, 1, 2, nil]");
    CHECK_LIST(gathered(list, VALUE(INTS(INT64_MIN, INT64_MAX))), "[nil, nil]");
    CHECK_LIST(gathered(list, VALUE(list)), "[2, 3, 1]");
    CHECK_LIST(gathered(list, mini_nil()), "[]");
    CHECK_STATUS(mini_list_gather(list, TUPLE(mini_real(1)), &elements), MINI_ERR_TYPE);
}

TEST(bfind_in_an_empty_list) {
    CHECK_VALUE(bfound(EMPTY(), mini_int(5), NULL), "(0, 1)");
    CHECK_VALUE(bfound(EMPTY(), text("five"), DESCENDING), "(0, 1)");
    CHECK_INT(upper_bound(EMPTY(), mini_int(5), NULL), 1);
}

static mini_value as_real(int64_t number) { return mini_real((double)number); }
static mini_value as_either(int64_t number) { return (number % 4 ? as_real : mini_int)(number); }
static mini_value as_tuple(int64_t number) { return TUPLE(mini_int(number)); }

/* The list has 0, 2, 4, ... `copies` times each, and every integer around them is sought. */
static void check_bounds(mini_value (*make)(int64_t), int64_t distinct, int64_t copies) {
    mini_list *list = EMPTY();
    const int64_t length = distinct * copies;
    /* Inserts in the middle leave the leaves part full. */
    for (int64_t i = 0; i < length; i++)
        OK(mini_list_insert(list, i / 2 + 1, make(i / copies * 2)));
    for (uint64_t flags = 0; flags <= MINI_DESCENDING; flags++) {
        const mini_ordering ordering = {.flags = flags};
        OK(mini_list_sort(list, &ordering));
        for (int64_t sought = -1; sought < 2 * distinct; sought++) {
            int64_t less = (sought + 1) / 2 * copies, equal = sought % 2 ? 0 : copies;
            int64_t before = flags ? length - less - equal : less, index, position;
            OK(mini_list_bfind(list, make(sought), &ordering, &index, &position));
            CHECK_INT(position, before + 1);
            CHECK_INT(index, equal ? position : 0);
            CHECK_INT(upper_bound(list, make(sought), &ordering), before + equal + 1);
        }
    }
}

TEST(bfind_gives_the_first_among_equals_and_upper_bound_the_next_after) {
    mini_value (*const makers[])(int64_t) = {mini_int, as_real, as_either, as_tuple};
    const int64_t shapes[][2] = {{1, 1}, {3, 2}, {256, 1}, {700, 3}, {5, 1000}, {3000, 7}};
    for (size_t maker = 0; maker < COUNT(makers); maker++)
        for (size_t i = 0; i < COUNT(shapes); i++)
            check_bounds(makers[maker], shapes[i][0], shapes[i][1]);
}

TEST(bfind_across_kinds) {
    mini_list *reals = LIST(mini_real(-0.0), mini_real(2), mini_real(INFINITY), mini_real(NAN));
    int64_t position;
    CHECK_VALUE(bfound(INTS(1, 2, 3), mini_real(2), NULL), "(2, 2)");
    CHECK_VALUE(bfound(INTS(1, 2, 3), mini_real(2.5), NULL), "(0, 3)");
    CHECK_VALUE(bfound(reals, mini_int(2), NULL), "(2, 2)");
    CHECK_VALUE(bfound(reals, mini_real(0), NULL), "(1, 1)");
    CHECK_VALUE(bfound(reals, mini_real(NAN), NULL), "(4, 4)");
    CHECK_STATUS(mini_list_bfind(reals, text("2"), NULL, NULL, &position), MINI_ERR_TYPE);
}

static mini_status seeks_three(void *context, mini_value value, mini_value key, int *out) {
    CHECK_VALUE(value, "3");
    return natural(context, value, key, out);
}

TEST(bfind_compares_the_value_with_each_key_in_that_order) {
    mini_ordering ordering = {.compare = seeks_three, .key = tens};
    mini_list *list = INTS(15, 25, 37, 31, 45);
    CHECK_VALUE(bfound(list, mini_int(3), &(mini_ordering){.key = tens}), "(3, 3)");
    CHECK_VALUE(bfound(list, mini_int(3), &ordering), "(3, 3)");
    CHECK_INT(upper_bound(list, mini_int(3), &ordering), 5);
    OK(mini_list_reverse(list));
    ordering.flags = MINI_DESCENDING;
    CHECK_VALUE(bfound(list, mini_int(3), &ordering), "(2, 2)");
}

TEST(bfind_makes_log_n_comparisons) {
    mini_list *list = list_from(range(1, 1 << 18));
    for (int64_t sought = 1; sought <= 1 << 18; sought += 997) {
        int64_t calls = 0, index;
        const mini_ordering counted = {.compare = natural, .context = &calls};
        OK(mini_list_bfind(list, mini_int(sought), &counted, &index, NULL));
        CHECK_INT(index, sought);
        CHECK(calls <= 2 * 18);
    }
}

TEST(insert_sorted_agrees_with_a_stable_sort) {
    for (uint64_t flags = 0; flags <= MINI_DESCENDING; flags++) {
        const mini_ordering by_tens = {.key = tens, .flags = flags};
        mini_list *inserted = EMPTY(), *sorted = EMPTY();
        uint64_t state = 1;
        for (int i = 0; i < 3000; i++) {
            mini_value value = mini_int((int64_t)next_number(&state, 1000));
            int64_t index;
            OK(mini_list_insert_sorted(inserted, value, &by_tens, &index));
            CHECK(are_identical(element_at(inserted, index), value));
            OK(mini_list_put(sorted, value));
        }
        OK(mini_list_sort(sorted, &by_tens));
        CHECK(are_equal(VALUE(inserted), VALUE(sorted)));
        CHECK_STATUS(mini_list_insert_sorted(sorted, text("a"), NULL, NULL), MINI_ERR_TYPE);
        CHECK_INT(mini_list_length(sorted), 3000);
    }
}
