/* Sum, product, minimum, maximum and contains: packed leaves must agree with plain loops. */
#include "../support/seq_helpers.h"

#include <math.h>

enum { LONGEST = 1100 };

static double as_number(mini_value value) {
    return value.kind == MINI_KIND_INT ? (double)mini_as_int(value) : mini_as_real(value);
}

static bool is_before(mini_value a, mini_value b) {
    return as_number(a) < as_number(b) || (!isnan(as_number(a)) && isnan(as_number(b)));
}

#define CHECK_IDENTICAL(actual, expected) \
    CHECK_STRING(show(TUPLE(mini_int((int64_t)(actual).kind), actual)), \
                 show(TUPLE(mini_int((int64_t)(expected).kind), expected)))

/* The integers among `values` are small, so reals hold them and their sums exactly. */
static void check_against_loops(mini_value items, const mini_value *values, size_t count) {
    const mini_ordering descending = {.flags = MINI_DESCENDING};
    mini_value least = values[0], greatest = values[0], total;
    bool has_real = false;
    double sum = 0;
    for (size_t at = 0; at < count; at++) {
        if (is_before(values[at], least)) least = values[at];
        if (is_before(greatest, values[at])) greatest = values[at];
        has_real |= values[at].kind == MINI_KIND_REAL;
        sum += as_number(values[at]);
    }
    total = has_real ? mini_real(sum) : mini_int((int64_t)sum);
    CHECK_IDENTICAL(VALUE(mini_items_sum, items), total);
    CHECK_IDENTICAL(VALUE(mini_items_min, items, NULL), least);
    CHECK_IDENTICAL(VALUE(mini_items_max, items, NULL), greatest);
    CHECK_IDENTICAL(VALUE(mini_items_min, items, &descending), greatest);

    const mini_value wanted[] = {values[count - 1], mini_real(as_number(values[count / 2])),
                                 mini_int(0), mini_real(-0.0), mini_real(NAN), mini_real(1e9)};
    for (size_t which = 0; which < COUNT(wanted); which++) {
        int64_t index, first = 0;
        for (size_t at = count; at-- > 0;)
            if (!is_before(values[at], wanted[which]) && !is_before(wanted[which], values[at]))
                first = (int64_t)at + 1;
        CHECK_INT(TRUTH(mini_items_contains, items, wanted[which], &index), first != 0);
        CHECK_INT(index, first);
    }
}

enum { INTS_ONLY, REALS_ONLY, ZEROS, RARE_NAN, INTERLEAVED, INTS_THEN_REALS, MIX_COUNT };

static mini_value draw(mini_rng *rng, int mix, size_t at) {
    uint64_t drawn;
    int64_t number;
    OK(mini_rng_below(rng, 1001, &drawn));
    number = (int64_t)drawn - 500;
    if (mix == ZEROS) return mini_real(drawn % 2 ? 0.0 : -0.0);
    if (mix == RARE_NAN && drawn < 8) return mini_real(drawn % 2 ? NAN : -NAN);
    if (mix == INTS_ONLY || (mix == INTERLEAVED && at % 3) || (mix == INTS_THEN_REALS && at < 600))
        return mini_int(number);
    return mini_real((double)number / 10);
}

TEST(numeric_reductions_agree_with_plain_loops) {
    static mini_value values[LONGEST];
    mini_rng *rng;
    OK(mini_rng_new(1, &rng));
    for (int mix = 0; mix < MIX_COUNT; mix++)
        for (size_t count = 1; count <= LONGEST; count += 1 + count / 8) {
            mini_list *pushed = EMPTY();
            for (size_t at = 0; at < count; at++) values[at] = draw(rng, mix, at);
            for (size_t at = count; at-- > 0;) OK(mini_list_push(pushed, values[at]));
            check_against_loops(MADE(mini_list_from_values, values, count), values, count);
            check_against_loops(mini_list_value(pushed), values, count);
            check_against_loops(tuple_of(values, count), values, count);
            release_kept();
        }
    mini_rng_release(rng);
}

TEST(sum_overflows_only_if_its_result_does) {
    mini_value highs = MADE(mini_list_repeat, mini_int(INT64_MAX), 1000);
    mini_value lows = MADE(mini_list_repeat, mini_int(INT64_MIN), 1000);
    GIVES(MINI_ERR_LIMIT, value, mini_items_sum, NUMBERS(INT64_MAX, 1));
    GIVES(MINI_ERR_LIMIT, value, mini_items_sum, CHAIN(INT64_MIN, -1));
    GIVES(MINI_ERR_LIMIT, value, mini_items_sum, highs);
    GIVES(MINI_ERR_LIMIT, value, mini_items_sum, lows);
    CHECK_ERROR("64-bit");
    CHECK_VALUE(VALUE(mini_items_sum, MADE(mini_items_concat, highs, lows)), "-1000");
    CHECK_VALUE(VALUE(mini_items_sum, CONCAT(highs, lows)), "-1000");
    CHECK_VALUE(VALUE(mini_items_sum, NUMBERS(INT64_MIN, 0)), "-9223372036854775808");
}

TEST(product_overflows_only_if_its_result_does) {
    CHECK_VALUE(VALUE(mini_items_product, range(1, 20)), "2432902008176640000");
    GIVES(MINI_ERR_LIMIT, value, mini_items_product, range(1, 21));
    GIVES(MINI_ERR_LIMIT, value, mini_items_product, range(1, 500));
    GIVES(MINI_ERR_LIMIT, value, mini_items_product, NUMBERS(INT64_MIN, -1));
    CHECK_VALUE(VALUE(mini_items_product, NUMBERS(INT64_MIN, -1, -1)), "-9223372036854775808");
    CHECK_VALUE(VALUE(mini_items_product, range(-500, 500)), "0");
    CHECK_VALUE(VALUE(mini_items_product, VALUES(mini_int(3), mini_real(0.5))), "1.5");
}

TEST(numeric_reductions_refuse_other_kinds) {
    mini_value mixed = MADE(mini_items_appended, range(1, 600), text("x"));
    GIVES(MINI_ERR_TYPE, value, mini_items_sum, mixed);
    CHECK_STRING(mini_last_error(), "expected a number, got a string");
    GIVES(MINI_ERR_TYPE, value, mini_items_product, VALUES(mini_int(0), NIL));
    GIVES(MINI_ERR_TYPE, value, mini_items_min, mixed, NULL);
    GIVES(MINI_ERR_TYPE, value, mini_items_max, mixed, NULL);
    CHECK(TRUTH(mini_items_contains, mixed, text("x"), NULL));
}

TEST(large_integers_are_not_rounded) {
    int64_t odd = (INT64_C(1) << 53) + 1;
    CHECK(!TRUTH(mini_items_contains, NUMBERS(odd), mini_real(0x1p53), NULL));
    CHECK(!TRUTH(mini_items_contains, VALUES(mini_real(0x1p53)), mini_int(odd), NULL));
    CHECK_INT(VALUE(mini_items_max, VALUES(mini_real(0x1p53), mini_int(odd)), NULL).bits, odd);
    CHECK_INT(VALUE(mini_items_min, NUMBERS(INT64_MAX, INT64_MIN), NULL).bits, INT64_MIN);
}

DEFINE_MAP(last_digit, (++GIVEN, mini_int(mini_as_int(item) % 10)))

TEST(min_and_max_take_each_key_once_and_the_earliest_of_equals) {
    int64_t calls = 0;
    mini_ordering by_digit = {.key = last_digit, .context = &calls};
    CHECK_VALUE(VALUE(mini_items_min, NUMBERS(19, 21, 11, 29), &by_digit), "21");
    CHECK_VALUE(VALUE(mini_items_max, NUMBERS(19, 21, 11, 29), &by_digit), "19");
    CHECK_INT(calls, 8);
}
