/* Ranges, and indices at the extremes. */
#include "../support/seq_helpers.h"

#include <float.h>
#include <math.h>

static mini_value ints(int64_t first, int64_t last, int64_t step, uint64_t flags) {
    return VALUE(mini_seq_range, first, last, step, flags);
}

static mini_value reals(double first, double last, double step, uint64_t flags) {
    return VALUE(mini_seq_range_real, first, last, step, flags);
}

static int64_t int_at(mini_value items, int64_t index) {
    return mini_as_int(VALUE(mini_items_at, items, index));
}

TEST(integer_ranges_agree_with_a_loop) {
    const int64_t steps[] = {-100, -3, -2, -1, 1, 2, 3, 100};
    for (int64_t last = -8; last <= 8; last++)
        for (size_t which = 0; which < 2 * COUNT(steps); which++) {
            int64_t step = steps[which / 2];
            uint64_t flags = which % 2 ? MINI_RANGE_EXCLUSIVE : 0;
            mini_list *expected = EMPTY();
            for (int64_t next = 1; step > 0 ? next <= last : next >= last; next += step)
                if (!flags || next != last) OK(mini_list_put(expected, mini_int(next)));
            CHECK_ITEMS(ints(1, last, step, flags), show(mini_list_value(expected)));
            CHECK_INT(NUMBER(mini_items_count, ints(1, last, step, flags)),
                      mini_list_length(expected));
        }
}

TEST(integer_ranges_reach_the_extremes) {
    mini_value all = range(INT64_MIN, INT64_MAX);
    CHECK_ITEMS(range(INT64_MAX - 1, INT64_MAX), "[9223372036854775806, 9223372036854775807]");
    CHECK_ITEMS(ints(INT64_MIN, INT64_MAX, INT64_MAX, 0),
                "[-9223372036854775808, -1, 9223372036854775806]");
    CHECK_ITEMS(ints(INT64_MAX, INT64_MIN, INT64_MIN, 0), "[9223372036854775807, -1]");
    CHECK_ITEMS(ints(INT64_MIN, INT64_MIN, 1, MINI_RANGE_EXCLUSIVE), "[]");
    CHECK_ITEMS(range(INT64_MAX, INT64_MIN), "[]");
    CHECK_INT(int_at(all, 1), INT64_MIN);
    CHECK_INT(int_at(all, -1), INT64_MAX);
    CHECK_INT(int_at(all, INT64_MAX), -2);
    CHECK_INT(int_at(all, INT64_MIN), 0);
    CHECK_ITEMS(lazy_drop(lazy_drop(all, INT64_MAX), INT64_MAX),
                "[9223372036854775806, 9223372036854775807]");
    GIVES(MINI_ERR_RANGE, value, mini_items_at, all, 0);
    GIVES(MINI_ERR_LIMIT, number, mini_items_count, all);
    GIVES(MINI_ERR_LIMIT, number, mini_items_count, range(0, INT64_MAX));
    GIVES(MINI_ERR_LIMIT, list, mini_list_from, range(0, MINI_MAX_LENGTH));
}

TEST(ranges_hold_no_elements) {
    mini_value whole = range(1, INT64_MAX), fine = reals(0, 1, 0x1p-50, 0);
    size_t before = allocation_count();
    CHECK_INT(NUMBER(mini_items_count, whole), INT64_MAX);
    CHECK_INT(int_at(whole, INT64_MAX / 2), INT64_MAX / 2);
    CHECK_INT(NUMBER(mini_items_count, fine), (INT64_C(1) << 50) + 1);
    CHECK(mini_as_real(VALUE(mini_items_at, fine, -2)) == 1 - 0x1p-50);
    CHECK_INT(allocation_count(), before);
}

TEST(counting_past_an_integer_is_refused) {
    CHECK_ITEMS(lazy_take(count_from(INT64_MAX), 1), "[9223372036854775807]");
    GIVES(MINI_ERR_LIMIT, list, mini_items_take, count_from(INT64_MAX), 2);
    CHECK_INT(int_at(count_from(1), INT64_MAX), INT64_MAX);
    GIVES(MINI_ERR_LIMIT, value, mini_items_at, count_from(2), INT64_MAX);
    GIVES(MINI_ERR_LIMIT, value, mini_items_at, VALUE(mini_seq_count_from, -1, INT64_MIN), 2);
    CHECK_ITEMS(lazy_take(VALUE(mini_seq_count_from, 1, -3), 3), "[1, -2, -5]");
}

TEST(real_ranges_round_their_count) {
    CHECK_ITEMS(reals(0, 2.4, 1, 0), "[0, 1, 2]");
    CHECK_ITEMS(reals(0, 2.5, 1, 0), "[0, 1, 2, 3]");
    CHECK_ITEMS(reals(0, -0.4, 1, 0), "[0]");
    CHECK_ITEMS(reals(0, -0.5, 1, 0), "[]");
    CHECK_ITEMS(reals(1, 1, 1, MINI_RANGE_EXCLUSIVE), "[]");
    CHECK_ITEMS(reals(1, 5, -1, MINI_RANGE_EXCLUSIVE), "[]");
    CHECK_ITEMS(reals(DBL_MAX, -DBL_MAX, DBL_MIN, 0), "[]");
    CHECK_ITEMS(reals(-DBL_MAX, DBL_MAX, DBL_MAX, 0),
                "[-1.7976931348623157e+308, 0, 1.7976931348623157e+308]");
    GIVES(MINI_ERR_LIMIT, value, mini_seq_range_real, 0, 1, DBL_MIN, 0);
}

TEST(ranges_refuse_bad_steps_bounds_and_flags) {
    const double unusable[] = {NAN, INFINITY, -INFINITY};
    for (size_t which = 0; which < COUNT(unusable); which++) {
        GIVES(MINI_ERR_ARGUMENT, value, mini_seq_range_real, 0, 1, unusable[which], 0);
        GIVES(MINI_ERR_ARGUMENT, value, mini_seq_range_real, 0, unusable[which], 1, 0);
        GIVES(MINI_ERR_ARGUMENT, value, mini_seq_range_real, unusable[which], 1, 1, 0);
    }
    GIVES(MINI_ERR_ARGUMENT, value, mini_seq_range_real, 0, 1, 0.0, 0);
    GIVES(MINI_ERR_ARGUMENT, value, mini_seq_range_real, 0, 1, -0.0, 0);
    GIVES(MINI_ERR_ARGUMENT, value, mini_seq_range, 0, 1, 0, 0);
    GIVES(MINI_ERR_ARGUMENT, value, mini_seq_count_from, 0, 0);
    CHECK_ERROR("step");
    GIVES(MINI_ERR_ARGUMENT, value, mini_seq_range, 0, 1, 1, 2);
}

TEST(indices_outside_any_sequence_neither_clamp_nor_wrap) {
    const int64_t outside[] = {0, 4, -4, INT64_MAX, INT64_MIN};
    mini_value kinds[] = {NUMBERS(1, 2, 3), CHAIN(1, 2, 3), text("abc"), range(1, 3),
                          TUPLE(NIL, NIL, NIL), lazy_filter(range(1, 5), is_odd, NULL),
                          ZIP(CHAIN(1, 2, 3), count_from(1)), CONCAT(text("a"), range(1, 2))};
    for (size_t kind = 0; kind < COUNT(kinds); kind++) {
        for (size_t which = 0; which < COUNT(outside); which++) {
            GIVES(MINI_ERR_RANGE, value, mini_items_at, kinds[kind], outside[which]);
            GIVES(MINI_ERR_RANGE, list, mini_items_replaced, kinds[kind], outside[which], NIL);
        }
        CHECK_VALUE(MADE(mini_items_drop, kinds[kind], INT64_MAX), "[]");
    }
}
