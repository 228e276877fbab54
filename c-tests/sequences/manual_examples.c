/* Examples from the other manuals that a row of c-tests/from cannot state: those that use another
 * call than the row's, or look at identity, a message or the outputs of a call that fails. */
#include "../support/seq_helpers.h"

DEFINE_MAP(associated, cons(part_of(item, 0), cons(part_of(item, 1), part_of(item, 2))))
DEFINE_MAP(constant, *(mini_value *)context)
DEFINE_TEST(starts_even, mini_as_int(VALUE(mini_items_at, item, 1)) % 2 == 0)
/* A match prints its rest as `<sequence>`, so this reads it. */
DEFINE_MAP(with_rest_read, TUPLE(part_of(item, 0), pairs_of(part_of(item, 1))))

static mini_value sample(void) { return CHAIN(5, 1, 8, 3); }

TEST(atomo_at_names_the_index_and_the_length) {
    GIVES(MINI_ERR_RANGE, value, mini_items_at, NUMBERS(1, 2, 3), 4);
    CHECK_STRING(mini_last_error(), "index 4 is outside a sequence of 3");
}

TEST(atomo_zip_into_associations) {
    mini_value list = NUMBERS(1, 2, 3), strings = VALUES(text("a"), text("b"), text("c"));
    CHECK_VALUE(MADE(mini_items_zip, SOURCES(list, strings, text("abc")), associated, NULL),
                "[~[1, \"a\" | \"a\"], ~[2, \"b\" | \"b\"], ~[3, \"c\" | \"c\"]]");
}

TEST(atomo_push_and_the_updating_macros) {
    mini_value before = NUMBERS(1, 2, 3);
    mini_value pushed = MADE(mini_items_appended, before, mini_int(4));
    mini_value consed = MADE(mini_items_prepended, before, mini_int(0));
    CHECK_VALUE(pushed, "[1, 2, 3, 4]");
    CHECK_VALUE(consed, "[0, 1, 2, 3]");
    CHECK_VALUE(before, "[1, 2, 3]");
    OK(mini_list_put(mini_as_list(pushed), mini_int(5)));
    OK(mini_list_push(mini_as_list(consed), mini_int(-1)));
    CHECK_VALUE(pushed, "[1, 2, 3, 4, 5]");
    CHECK_VALUE(consed, "[-1, 0, 1, 2, 3]");
}

TEST(curv_contains_in_a_falling_range) {
    mini_value falling = VALUE(mini_seq_range_real, 1, 0, -0.25, 0);
    CHECK(TRUTH(mini_items_contains, falling, mini_real(0.5), NULL));
    CHECK(!TRUTH(mini_items_contains, falling, mini_real(0.6), NULL));
}

TEST(zeptoscript_cons) {
    mini_value rest = sample(), longer = cons(mini_int(0), rest);
    CHECK_VALUE(longer, "~[0, 5, 1, 8, 3]");
    CHECK(VALUE(mini_pair_tail, longer).bits == rest.bits);
}

TEST(zeptoscript_last) {
    CHECK_VALUE(VALUE(mini_items_at, sample(), -1), "3");
    GIVES(MINI_ERR_RANGE, value, mini_items_at, NIL, -1);
    CHECK_VALUE(scratch()->value, "nil");
}

TEST(zeptoscript_nth) {
    CHECK_VALUE(VALUE(mini_items_at, sample(), 3), "8");
    GIVES(MINI_ERR_RANGE, value, mini_items_at, sample(), 5);
    CHECK_VALUE(scratch()->value, "nil");
}

TEST(zeptoscript_nth_tail) {
    CHECK_VALUE(VALUE(mini_pair_nth_tail, sample(), 0), "~[5, 1, 8, 3]");
    CHECK_VALUE(VALUE(mini_pair_nth_tail, sample(), 2), "~[8, 3]");
    CHECK_VALUE(VALUE(mini_pair_nth_tail, sample(), 4), "nil");
    GIVES(MINI_ERR_RANGE, value, mini_pair_nth_tail, sample(), 5);
    CHECK_VALUE(scratch()->value, "nil");
}

TEST(zeptoscript_list_to_bytes) {
    size_t length;
    const char *bytes = mini_string_data(VALUE(mini_items_to_bytes, CHAIN(104, 0, 255)), &length);
    CHECK(length == 3 && memcmp(bytes, "h\0\xff", 3) == 0);
}

TEST(zeptoscript_duplicate_list) {
    mini_value inner = NUMBERS(1), chain = cons(inner, CHAIN(2)), copy = pairs_of(chain);
    OK(mini_pair_set_head(VALUE(mini_pair_tail, copy), mini_int(9), NULL));
    CHECK_VALUE(chain, "~[[1], 2]");
    CHECK_VALUE(copy, "~[[1], 9]");
    CHECK(VALUE(mini_pair_head, copy).bits == inner.bits);
}

TEST(zeptoscript_find_index_gives_0_for_none) {
    int64_t index = 1;
    CHECK_STATUS(mini_items_find(sample(), never, NULL, &index, NULL), MINI_NONE);
    CHECK_INT(index, 0);
}

TEST(sire_listUnsafeHead_listUnsafeTail) {
    mini_value bar = pairs_of(text("a"));
    CHECK_VALUE(VALUE(mini_pair_head, bar), "\"a\"");
    CHECK_VALUE(VALUE(mini_pair_tail, bar), "nil");
    GIVES(MINI_ERR_TYPE, value, mini_pair_head, NIL);
    CHECK_VALUE(scratch()->value, "nil");
    GIVES(MINI_ERR_TYPE, value, mini_pair_tail, NIL);
    CHECK_VALUE(scratch()->value, "nil");
}

TEST(sire_listGen) {
    CHECK_VALUE(MADE(mini_list_generate, 3, plus, WITH(-1)), "[0, 1, 2]");
    CHECK_VALUE(MADE(mini_list_generate, 4, constant, START(text("a"))),
                "[\"a\", \"a\", \"a\", \"a\"]");
    CHECK_VALUE(MADE(mini_list_generate, 0, constant, START(mini_int(1))), "[]");
}

TEST(sire_listIterate_with_nothing_taken) {
    mini_value ones = VALUE(mini_seq_iterate, mini_int(1), itself, NULL, NULL);
    CHECK_VALUE(MADE(mini_items_take, ones, 0), "[]");
}

TEST(sire_listElemIndex_gives_0_for_none) {
    int64_t index = 1;
    CHECK(!TRUTH(mini_items_contains, CHAIN(1, 2, 3), mini_int(4), &index) && index == 0);
}

TEST(sire_listIndexed) {
    CHECK_VALUE(MADE(mini_items_indexed, CHAIN(1, 2, 3)), "[(1, 1), (2, 2), (3, 3)]");
    CHECK_VALUE(MADE(mini_items_indexed, pairs_of(text("ab"))), "[(1, \"a\"), (2, \"b\")]");
    CHECK_VALUE(MADE(mini_items_indexed, NIL), "[]");
}

TEST(sire_listSearch_listSubstringSearch) {
    mini_value evens = MADE(mini_items_search_by, CHAIN(1, 2, 3, 4), starts_even, NULL);
    mini_value overlapping = MADE(mini_items_search, CHAIN(7, 7, 7, 8), CHAIN(7, 7));
    CHECK_VALUE(MADE(mini_items_map, evens, with_rest_read, NULL), "[(2, ~[2, 3, 4]), (4, ~[4])]");
    CHECK_VALUE(MADE(mini_items_map, overlapping, with_rest_read, NULL),
                "[(1, ~[7, 7, 7, 8]), (2, ~[7, 7, 8])]");
}
