/* The kinds of value, their equality and their order. */
#include "../support/list_helpers.h"

#include <math.h>
#include <stdio.h>

TEST(every_kind_comes_back_as_it_went_in) {
    const mini_value values[] = {
        mini_nil(), mini_bool(true), mini_int(INT64_MIN), mini_real(-NAN), mini_real(-0.0),
        mini_pointer("anywhere"), text("x"), text("longer"), tuple_of(NULL, 0), VALUE(EMPTY()),
        permutation_of(INTS(1)), cons(mini_nil(), mini_nil()), range(1, 2),
    };
    mini_list *list = EMPTY();
    for (size_t i = 0; i < 100 * COUNT(values); i++)
        OK(mini_list_put(list, values[i % COUNT(values)]));
    for (size_t i = 0; i < 100 * COUNT(values); i++)
        CHECK(are_identical(element_at(list, (int64_t)i + 1), values[i % COUNT(values)]));
}

TEST(accessors_give_nothing_for_another_kind) {
    const mini_value one = mini_int(1);
    size_t count = 1;
    CHECK(!mini_as_bool(one) && !mini_as_pointer(one) && !mini_as_list(one));
    CHECK(mini_as_real(one) == 0 && mini_as_int(mini_bool(true)) == 0);
    CHECK(!mini_string_data(one, &count) && count == 0);
    count = 1;
    CHECK(!mini_tuple_data(text("ab"), &count) && count == 0);
    count = 1;
    CHECK(!mini_permutation_data(TUPLE(one), &count) && count == 0);
}

TEST(a_string_keeps_its_nuls_and_ends_in_one_more) {
    size_t length;
    const char *bytes = mini_string_data(bytes_of("a\0bc", 3), &length);
    CHECK(length == 3 && memcmp(bytes, "a\0b", 4) == 0);
    CHECK_STRING(mini_string_data(bytes_of(NULL, 0), &length), "");
    CHECK_INT(length, 0);
}

TEST(an_ascii_character_allocates_nothing) {
    size_t before = allocation_count(), length;
    for (int code = 0; code < 128; code++) {
        const char byte = (char)code, *bytes = mini_string_data(bytes_of(&byte, 1), &length);
        CHECK(length == 1 && bytes[0] == byte && bytes[1] == '\0');
    }
    CHECK_INT(allocation_count(), before);
}

TEST(a_string_is_a_sequence_of_code_points) {
    CHECK_STRING(joined(list_from(text("aé€🙂")), " "), "a é € 🙂");
}

TEST(strings_are_made_and_read_many_at_once) {
    mini_value values[4], all;
    size_t lengths[4] = {3, 0, 1};
    OK(mini_string_new_many("onex", lengths, 3, values));
    CHECK_VALUE(tuple_of(values, 3), "(\"one\", \"\", \"x\")");
    values[3] = mini_int(5);
    memset(lengths, 0xff, sizeof lengths);
    OK(mini_string_read_many(values, 4, lengths, &all));
    CHECK_VALUE(keep(all), "\"onex\"");
    CHECK(lengths[0] == 3 && lengths[1] == 0 && lengths[2] == 1 && lengths[3] == 0);
    mini_release_many(values, 4);
}

TEST(a_tuple_retains_and_lends_its_values) {
    mini_value string, tuple;
    size_t count;
    OK(mini_string_new("kept", 4, &string));
    tuple = TUPLE(mini_int(1), string);
    mini_release(string);
    CHECK_VALUE(mini_tuple_data(tuple, &count)[1], "\"kept\"");
    CHECK_INT(count, 2);
}

TEST(permutations_are_made_read_and_inverted) {
    mini_value permutation = permutation_of(INTS(3, 2, 4, 1)), result;
    size_t count;
    CHECK_INT(mini_permutation_data(permutation, &count)[2], 4);
    CHECK_INT(count, 4);
    CHECK_LIST(list_from(permutation), "[3, 2, 4, 1]");
    OK(mini_permutation_invert(permutation, &result));
    CHECK_VALUE(keep(result), "<4 2 1 3>");
    CHECK_STATUS(mini_permutation_new(VALUE(INTS(1, 1)), &result), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_permutation_new(range(0, 1), &result), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_permutation_invert(VALUE(INTS(1)), &result), MINI_ERR_TYPE);
}

static void check_order(mini_value a, mini_value b, int order) {
    const struct {
        mini_relation relation;
        bool holds;
    } rows[] = {{MINI_EQ, order == 0}, {MINI_NE, order != 0}, {MINI_LT, order < 0},
                {MINI_LE, order <= 0}, {MINI_GT, order > 0},  {MINI_GE, order >= 0}};
    CHECK_INT(comparison(a, b), order);
    CHECK_INT(comparison(b, a), -order);
    CHECK_INT(are_equal(a, b), order == 0);
    for (size_t i = 0; i < COUNT(rows); i++) {
        bool holds;
        OK(mini_holds(a, rows[i].relation, b, &holds));
        CHECK_INT(holds, rows[i].holds);
    }
}

#define ASCENDING(...) check_ascending(ARRAY(mini_value, __VA_ARGS__))
static void check_ascending(const mini_value *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        for (size_t j = i; j < count; j++) check_order(values[i], values[j], i == j ? 0 : -1);
}

TEST(numbers_compare_by_exact_value_with_nan_last) {
    ASCENDING(mini_real(-INFINITY), mini_real(-0x1.0000000000001p63), mini_int(INT64_MIN),
              mini_int(INT64_MIN + 1), mini_real(-1.5), mini_int(-1), mini_real(-5e-324),
              mini_int(0), mini_real(0.5), mini_int(1), mini_real(0x1p53),
              mini_int((INT64_C(1) << 53) + 1), mini_real(0x1p53 + 2), mini_int(INT64_MAX),
              mini_real(0x1p63), mini_real(INFINITY), mini_real(NAN));
    check_order(mini_int(INT64_MIN), mini_real(-0x1p63), 0);
    check_order(mini_int(0), mini_real(-0.0), 0);
    check_order(mini_real(0), mini_real(-0.0), 0);
    check_order(mini_real(NAN), mini_real(-NAN), 0);
    check_order(mini_real(INFINITY), mini_real(-NAN), -1);
}

TEST(strings_compare_bytewise_and_false_comes_before_true) {
    ASCENDING(text(""), bytes_of("\0", 1), text("Z"), text("a"), bytes_of("a\0", 2),
              bytes_of("a\0b", 3), text("ab"), text("é"), text("\xff"));
    check_order(text("same"), text("same"), 0);
    ASCENDING(mini_bool(false), mini_bool(true));
}

TEST(containers_compare_element_by_element) {
    const mini_value one = mini_int(1), two = mini_int(2), nil = mini_nil();
    ASCENDING(VALUE(EMPTY()), VALUE(INTS(1)), VALUE(INTS(1, 2)), VALUE(LIST(one, mini_real(2.5))),
              VALUE(INTS(2)));
    ASCENDING(tuple_of(NULL, 0), TUPLE(nil, one), TUPLE(nil, one, nil), TUPLE(nil, two));
    ASCENDING(permutation_of(INTS(1)), permutation_of(INTS(1, 2)), permutation_of(INTS(2, 1)));
    ASCENDING(cons(one, nil), cons(one, cons(one, nil)), cons(two, nil));
    ASCENDING(VALUE(list_from(range(1, 2000))), VALUE(list_from(range(1, 2001))));
    check_order(VALUE(LIST(TUPLE(one), nil)), VALUE(LIST(TUPLE(mini_real(1)), nil)), 0);
    check_order(VALUE(INTS(1)), VALUE(frozen(INTS(1))), 0);
    /* The first difference decides, before the parts that have no order. */
    check_order(TUPLE(one, one), TUPLE(two, text("a")), -1);
}

TEST(other_mixes_are_unequal_and_have_no_order) {
    const mini_value zero = mini_int(0), one = mini_int(1);
    const mini_value values[] = {
        mini_nil(), mini_bool(false), zero, mini_pointer(NULL), mini_pointer(&one), text(""),
        VALUE(LIST(one)), VALUE(LIST(text("1"))), TUPLE(one), permutation_of(INTS(1)),
        cons(one, mini_nil()), range(1, 1), range(1, 1),
    };
    for (size_t i = 0; i < COUNT(values); i++) {
        check_order(values[i], values[i], 0);
        for (size_t j = 0; j < COUNT(values); j++) {
            int order;
            bool holds;
            if (i == j) continue;
            CHECK(!are_equal(values[i], values[j]));
            CHECK_STATUS(mini_compare(values[i], values[j], &order), MINI_ERR_TYPE);
            CHECK_STATUS(mini_holds(values[i], MINI_LE, values[j], &holds), MINI_ERR_TYPE);
            OK(mini_holds(values[i], MINI_NE, values[j], &holds));
            CHECK(holds);
        }
    }
}

TEST(cycles_of_different_lengths_compare) {
    mini_list *single = INTS(1), *outer = INTS(1), *inner = INTS(1);
    OK(mini_list_put(single, VALUE(single)));
    OK(mini_list_put(outer, VALUE(inner)));
    OK(mini_list_put(inner, VALUE(outer)));
    check_order(VALUE(single), VALUE(outer), 0);
    OK(mini_list_set(inner, 1, mini_int(2), NULL));
    check_order(VALUE(single), VALUE(outer), -1);
    OK(mini_list_clear(single));
    OK(mini_list_clear(inner));
}

TEST(the_version_is_the_headers) {
    char version[40];
    snprintf(version, sizeof version, "%d.%d.%d", MINI_VERSION_MAJOR, MINI_VERSION_MINOR,
             MINI_VERSION_PATCH);
    CHECK_STRING(mini_version(), version);
    CHECK_STRING(MINI_VERSION, version);
}
