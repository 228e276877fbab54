/* Conversions, strings as sequences, and map in place. */
#include "../support/seq_helpers.h"

TEST(invalid_utf8_names_its_byte_offset) {
    /* A stray byte, a lone continuation, cut short, overlong, a surrogate, and past U+10FFFF. */
    const char *invalid[] = {"\xff", "\x80z", "\xe2\x82", "\xe2\x82z", "\xc0\x80", "\xed\xa0\x80",
                             "\xf4\x90\x80\x80"};
    for (size_t which = 0; which < COUNT(invalid); which++) {
        mini_value parts = TUPLE(text("a\xc3\xa9"), text(invalid[which]));
        mini_value string = VALUE(mini_items_join, parts, NULL, 0, 0);
        GIVES(MINI_ERR_TYPE, list, mini_list_from, string);
        CHECK_STRING(mini_last_error(), "the string is not UTF-8 at byte offset 3");
        GIVES(MINI_ERR_TYPE, number, mini_items_count, string);
        CHECK_ERROR("byte offset 3");
        CHECK_VALUE(VALUE(mini_items_at, string, 2), "\"\xc3\xa9\"");
    }
}

TEST(string_goes_to_characters_and_back) {
    mini_value string = VALUE(mini_string_new, "a\0\xf0\x9f\x98\x80\xc3\xa9", 8);
    mini_value characters = MADE(mini_list_from, string);
    size_t before = allocation_count();
    CHECK_INT(NUMBER(mini_items_count, string), 4);
    CHECK(TRUTH(mini_items_contains, string, text("a"), NULL));
    CHECK_INT(allocation_count(), before);
    CHECK(TRUTH(mini_equal, VALUE(mini_items_join, characters, NULL, 0, 0), string));
}

TEST(bytes_go_to_a_list_and_back) {
    size_t length;
    const char *bytes = mini_string_data(VALUE(mini_items_to_bytes, range(0, 255)), &length);
    CHECK(TRUTH(mini_items_same, MADE(mini_list_from_bytes, (const uint8_t *)bytes, length),
                range(0, 255)));
    CHECK_VALUE(MADE(mini_list_from_bytes, NULL, 0), "[]");
    GIVES(MINI_ERR_RANGE, value, mini_items_to_bytes, NUMBERS(1, 256));
    CHECK_STRING(mini_last_error(), "item 2 is 256, which is not a byte");
    GIVES(MINI_ERR_RANGE, value, mini_items_to_bytes, NUMBERS(-1));
    GIVES(MINI_ERR_TYPE, value, mini_items_to_bytes, TUPLE(mini_real(1)));
}

TEST(sized_tuple_reads_no_more_than_it_needs) {
    int64_t calls = 0;
    mini_value mapped = lazy_map(count_from(1), counted, &calls);
    CHECK_VALUE(VALUE(mini_items_to_sized_tuple, mapped, 0, NIL, 0), "()");
    CHECK_VALUE(VALUE(mini_items_to_sized_tuple, mapped, 2, NIL, MINI_TUPLE_REVERSED), "(2, 1)");
    CHECK_INT(calls, 2);
    GIVES(MINI_ERR_ARGUMENT, value, mini_items_to_tuple, NIL, 2);
}

TEST(flatten_goes_one_level_down) {
    CHECK_VALUE(MADE(mini_items_flatten, VALUES(VALUES(NUMBERS(1)), text("ab"), NIL, range(2, 3))),
                "[[1], \"a\", \"b\", 2, 3]");
    GIVES(MINI_ERR_TYPE, list, mini_items_flatten, VALUES(NUMBERS(1), mini_int(2)));
    CHECK_STRING(mini_last_error(), "expected a sequence, got an integer");
    GIVES(MINI_ERR_TYPE, list, mini_items_flat_map, range(1, 2), itself, NULL);
}

TEST(list_map_replaces_in_place_and_keeps_nodes) {
    mini_list *list = INTS(5, 6);
    mini_node *node;
    OK(mini_list_node(list, 2, &node));
    OK(mini_list_map(list, with_index, NULL));
    CHECK_LIST(list, "[(1, 5), (2, 6)]");
    CHECK_VALUE(VALUE(mini_node_get, keep_node(node)), "(2, 6)");
}

static mini_status record_two(void *context, mini_value item, int64_t index) {
    OK(record(context, item, index));
    return index == 2 ? MINI_NONE : MINI_OK;
}

TEST(each_ends_early_when_told) {
    mini_list *seen = EMPTY();
    OK(mini_items_each(count_from(8), record_two, seen));
    CHECK_LIST(seen, "[(1, 8), (2, 9)]");
}

TEST(only_nil_false_and_zero_are_false) {
    mini_value falsy = TUPLE(NIL, mini_bool(false), mini_int(0), mini_real(0), mini_real(-0.0));
    mini_value truthy = TUPLE(mini_int(-1), mini_real(0.5), text(""), NOTHING, mini_pointer(NULL));
    CHECK(!TRUTH(mini_items_any, falsy, NULL, NULL));
    CHECK(TRUTH(mini_items_all, truthy, NULL, NULL));
}
