/* Every example of Curv's list manual. Its indices are one less than ours. */
#include "../support/seq_helpers.h"

#define CHECK_PRINTS(list, expected) \
    CHECK_STRING(mini_string_data(VALUE(mini_format, list, MINI_FORMAT_CHARACTER_RUNS), NULL), \
                 expected)

static mini_value by(double first, double last, double step, uint64_t flags) {
    return VALUE(mini_seq_range_real, first, last, step, flags);
}

TEST(curv_every_representation_is_a_list) {
    mini_value characters = VALUES(text("a"), text("b"), text("c"));
    CHECK_VALUE(VALUES(mini_int(17), mini_bool(true), text("some text")),
                "[17, true, \"some text\"]");
    CHECK(TRUTH(mini_items_same, text("abc"), characters));
    CHECK(TRUTH(mini_items_same, VALUE(mini_items_to_bytes, NUMBERS(97, 98, 99)), characters));
    CHECK(TRUTH(mini_items_same, by(2, 7, 1, 0), NUMBERS(2, 3, 4, 5, 6, 7)));
    CHECK_PRINTS(MADE(mini_items_concat, text("ab"), range(1, 3)), "\"ab\"++[1,2,3]");
}

TEST(curv_list_constructors_and_spread) {
    const mini_value values[] = {mini_int(1), mini_int(2), mini_int(3)};
    const char *expected[] = {"[]", "[1]", "[1,2]", "[1,2,3]"};
    mini_list *spread = EMPTY();
    for (size_t count = 0; count < COUNT(expected); count++)
        CHECK_PRINTS(MADE(mini_list_from_values, values, count), expected[count]);
    OK(mini_list_grow(spread, NUMBERS(1, 2)));
    OK(mini_list_grow(spread, range(3, 4)));
    CHECK_LIST(spread, "[1, 2, 3, 4]");
}

TEST(curv_inclusive_ranges) {
    CHECK_ITEMS(by(1, 10, 1, 0), "[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]");
    CHECK_ITEMS(by(1, 0, -0.25, 0), "[1, 0.75, 0.5, 0.25, 0]");
    CHECK_ITEMS(by(0.1, 0.7, 0.2, 0), "[0.1, 0.30000000000000004, 0.5, 0.7000000000000001]");
}

TEST(curv_half_open_ranges_and_irange) {
    CHECK_ITEMS(by(0, 3, 1, MINI_RANGE_EXCLUSIVE), "[0, 1, 2]");
    CHECK_ITEMS(by(0.1, 0.7, 0.2, MINI_RANGE_EXCLUSIVE), "[0.1, 0.30000000000000004, 0.5]");
    CHECK_ITEMS(by(0, 9, 4, MINI_RANGE_EXCLUSIVE), "[0, 4]");
    CHECK_ITEMS(VALUE(mini_seq_range, 0, 9, 4, MINI_RANGE_EXCLUSIVE), "[0, 4, 8]");
}

TEST(curv_indexing_slicing_count) {
    mini_list *list = INTS(10, 20, 30, 40);
    CHECK_VALUE(VALUE(mini_items_at, mini_list_value(list), 1), "10");
    CHECK_VALUE(MADE(mini_list_gather, list, VALUE(mini_seq_range, 1, 4, 1, MINI_RANGE_EXCLUSIVE)),
                "[10, 20, 30]");
    CHECK_PRINTS(MADE(mini_list_gather, list_from(text("curv")), NUMBERS(4, 2, 2)), "\"vuu\"");
    CHECK_INT(NUMBER(mini_items_count, mini_list_value(list)), 4);
}

TEST(curv_is_list) {
    CHECK_INT(NUMBERS(1).kind, MINI_KIND_LIST);
    CHECK_INT(text("abc").kind, MINI_KIND_STRING);
    CHECK_INT(by(2, 7, 1, 0).kind, MINI_KIND_SEQ);
    GIVES(MINI_ERR_TYPE, number, mini_items_count, mini_real(2));
}

TEST(curv_concatenation) {
    CHECK_PRINTS(MADE(mini_items_concat, NUMBERS(1, 2), NUMBERS(3, 4)), "[1,2,3,4]");
    CHECK_PRINTS(MADE(mini_items_concat, text("ab"), text("cd")), "\"abcd\"");
    CHECK_PRINTS(MADE(mini_items_concat, text("ab"), NUMBERS(3, 4)), "\"ab\"++[3,4]");
    CHECK_PRINTS(MADE(mini_items_flatten, VALUES(NUMBERS(1), text("\xc3\xa9z"), NUMBERS(2))),
                 "[1]++\"\xc3\xa9z\"++[2]");
    CHECK_PRINTS(MADE(mini_items_flatten, VALUES(NUMBERS(1, 2), NUMBERS(3, 4))), "[1,2,3,4]");
    CHECK_PRINTS(MADE(mini_items_flatten, NOTHING), "[]");
}

TEST(curv_reverse_map_filter_reduce_contains) {
    CHECK_PRINTS(MADE(mini_items_reversed, text("abc")), "\"cba\"");
    CHECK_PRINTS(MADE(mini_items_map, range(1, 3), times, WITH(10)), "[10,20,30]");
    CHECK_PRINTS(MADE(mini_items_select, range(1, 5), is_odd, NULL), "[1,3,5]");
    CHECK_VALUE(VALUE(mini_items_fold, text("abcd"), NULL, nest, NULL),
                "(((\"a\", \"b\"), \"c\"), \"d\")");
    GIVES(MINI_NONE, value, mini_items_fold, NOTHING, NULL, nest, NULL);
    CHECK(TRUTH(mini_items_contains, by(1, 0, -0.25, 0), mini_real(0.5), NULL));
    CHECK(!TRUTH(mini_items_contains, by(1, 0, -0.25, 0), mini_real(0.6), NULL));
}
