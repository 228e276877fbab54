/* Every example of Atomo's list manual. Its indices are one less than ours. */
#include "../support/seq_helpers.h"

DEFINE_MAP(associated, cons(part_of(item, 0), cons(part_of(item, 1), part_of(item, 2))))
DEFINE_FOLD(multiply, mini_int(mini_as_int(total) * mini_as_int(item)))

TEST(atomo_literals_length_empty) {
    CHECK_VALUE(VALUES(mini_int(1), text("b"), text("three"), mini_real(4.0)),
                "[1, \"b\", \"three\", 4]");
    CHECK_VALUE(NOTHING, "[]");
    CHECK_INT(NUMBER(mini_items_count, NUMBERS(1, 2, 3)), 3);
    CHECK(TRUTH(mini_items_same, NOTHING, NIL));
    CHECK(!TRUTH(mini_items_same, NUMBERS(1, 2, 3), NIL));
}

TEST(atomo_at_and_at_put) {
    mini_value list = NUMBERS(1, 2, 3);
    CHECK_VALUE(VALUE(mini_items_at, list, 2), "2");
    GIVES(MINI_ERR_RANGE, value, mini_items_at, list, 4);
    CHECK_STRING(mini_last_error(), "index 4 is outside a sequence of 3");
    CHECK_VALUE(MADE(mini_items_replaced, list, 2, mini_int(5)), "[1, 5, 3]");
    GIVES(MINI_ERR_RANGE, list, mini_items_replaced, list, 4, mini_int(5));
    CHECK_VALUE(list, "[1, 2, 3]");
}

TEST(atomo_head_last_init_tail) {
    mini_list *list = INTS(1, 2, 3), *empty = EMPTY();
    CHECK_VALUE(VALUE(mini_list_first, list, NULL), "1");
    CHECK_VALUE(VALUE(mini_list_last, list, NULL), "3");
    CHECK_VALUE(MADE(mini_list_sublist, list, 1, -1), "[1, 2]");
    CHECK_VALUE(MADE(mini_list_sublist, list, 2, 0), "[2, 3]");
    GIVES(MINI_NONE, value, mini_list_first, empty, NULL);
    GIVES(MINI_NONE, value, mini_list_last, empty, NULL);
    GIVES(MINI_ERR_RANGE, list, mini_list_sublist, empty, 1, -1);
    GIVES(MINI_ERR_RANGE, list, mini_list_sublist, empty, 2, 0);
}

TEST(atomo_from_to_take_drop) {
    CHECK_VALUE(MADE(mini_list_sublist, INTS(1, 2, 3, 4, 5), 2, 4), "[2, 3]");
    GIVES(MINI_ERR_RANGE, list, mini_list_sublist, INTS(1, 2, 3, 4, 5), 2, 7);
    CHECK_VALUE(MADE(mini_items_take, NUMBERS(1, 2, 3, 4, 5), 2), "[1, 2]");
    CHECK_VALUE(MADE(mini_items_take, NUMBERS(1, 2), 4), "[1, 2]");
    CHECK_VALUE(MADE(mini_items_drop, NUMBERS(1, 2, 3, 4, 5), 2), "[3, 4, 5]");
    CHECK_VALUE(MADE(mini_items_drop, NUMBERS(5, 6, 7), 5), "[]");
}

TEST(atomo_replicate_cons_append_reverse) {
    mini_value joined = MADE(mini_items_concat, NOTHING, NUMBERS(1, 2));
    CHECK_VALUE(MADE(mini_list_repeat, text("Odelay!"), 5),
                "[\"Odelay!\", \"Odelay!\", \"Odelay!\", \"Odelay!\", \"Odelay!\"]");
    /* The manual lost this result, as it did each list of one element. */
    CHECK_VALUE(MADE(mini_items_prepended, NOTHING, mini_int(1)), "[1]");
    CHECK_VALUE(MADE(mini_items_prepended, NUMBERS(2, 3), mini_int(1)), "[1, 2, 3]");
    CHECK_VALUE(MADE(mini_items_concat, NUMBERS(1, 2, 3), NUMBERS(4, 5, 6)), "[1, 2, 3, 4, 5, 6]");
    CHECK_VALUE(MADE(mini_items_concat, joined, NOTHING), "[1, 2]");
    CHECK_VALUE(MADE(mini_items_reversed, NUMBERS(1, 2, 3)), "[3, 2, 1]");
}

TEST(atomo_map_and_zip) {
    mini_value list = NUMBERS(1, 2, 3), strings = VALUES(text("a"), text("b"), text("c"));
    CHECK_VALUE(MADE(mini_items_map, list, plus, WITH(1)), "[2, 3, 4]");
    CHECK_VALUE(MADE(mini_items_map, list, times, WITH(2)), "[2, 4, 6]");
    CHECK_VALUE(MADE(mini_items_zip, SOURCES(list, NUMBERS(4, 5, 6)), product_of, NULL),
                "[4, 10, 18]");
    CHECK_VALUE(MADE(mini_items_zip, SOURCES(list, strings, text("abc")), NULL, NULL),
                "[(1, \"a\", \"a\"), (2, \"b\", \"b\"), (3, \"c\", \"c\")]");
    CHECK_VALUE(MADE(mini_items_zip, SOURCES(list, strings, text("abc")), associated, NULL),
                "[~[1, \"a\" | \"a\"], ~[2, \"b\" | \"b\"], ~[3, \"c\" | \"c\"]]");
}

TEST(atomo_take_while_drop_while_filter) {
    CHECK_VALUE(MADE(mini_items_take_while, NUMBERS(1, 3, 4, 5, 6), is_odd, NULL), "[1, 3]");
    CHECK_VALUE(MADE(mini_items_drop_while, NUMBERS(1, 3, 4, 5, 6), is_odd, NULL), "[4, 5, 6]");
    CHECK_VALUE(MADE(mini_items_select, NUMBERS(1, 2, 3, 4, 5), is_odd, NULL), "[1, 3, 5]");
    CHECK_VALUE(MADE(mini_items_select, NUMBERS(1, 2, 3, 2, 1), is_given, WITH(3)), "[3]");
}

TEST(atomo_reduce_and_reduce_right) {
    mini_value list = NUMBERS(1, 2, 3), one = mini_int(1);
    CHECK_VALUE(VALUE(mini_items_fold, NUMBERS(1, 2, 3, 4, 5), NULL, multiply, NULL), "120");
    CHECK_VALUE(VALUE(mini_items_fold, NOTHING, &one, multiply, NULL), "1");
    GIVES(MINI_NONE, value, mini_items_fold, NOTHING, NULL, multiply, NULL);
    CHECK_VALUE(VALUE(mini_items_fold_right, list, NULL, nest, NULL), "((3, 2), 1)");
    CHECK_VALUE(VALUE(mini_items_fold_right, list, START(NIL), nest, NULL), "(((nil, 3), 2), 1)");
    GIVES(MINI_NONE, value, mini_items_fold_right, NOTHING, NULL, nest, NULL);
}

TEST(atomo_concat_sum_product_maximum_minimum) {
    mini_value list = NUMBERS(1, 2, 3);
    CHECK_VALUE(MADE(mini_items_flatten, VALUES(NUMBERS(1, 2), NUMBERS(3, 4, 5), NUMBERS(6))),
                "[1, 2, 3, 4, 5, 6]");
    CHECK_VALUE(MADE(mini_items_flatten, NOTHING), "[]");
    CHECK_VALUE(VALUE(mini_items_sum, list), "6");
    CHECK_VALUE(VALUE(mini_items_sum, NOTHING), "0");
    CHECK_VALUE(VALUE(mini_items_product, list), "6");
    CHECK_VALUE(VALUE(mini_items_product, NOTHING), "1");
    CHECK_VALUE(VALUE(mini_items_max, list, NULL), "3");
    CHECK_VALUE(VALUE(mini_items_min, list, NULL), "1");
    GIVES(MINI_NONE, value, mini_items_max, NOTHING, NULL);
    GIVES(MINI_NONE, value, mini_items_min, NOTHING, NULL);
}

TEST(atomo_all_any_and_or_contains) {
    mini_value yes = mini_bool(true), no = mini_bool(false);
    CHECK(TRUTH(mini_items_all, NUMBERS(1, 3, 5), is_odd, NULL));
    CHECK(!TRUTH(mini_items_all, NUMBERS(1, 3, 6), is_odd, NULL));
    CHECK(TRUTH(mini_items_all, NOTHING, is_odd, NULL));
    CHECK(TRUTH(mini_items_any, NUMBERS(2, 3, 6), is_odd, NULL));
    CHECK(!TRUTH(mini_items_any, NUMBERS(2, 4, 6), is_odd, NULL));
    CHECK(!TRUTH(mini_items_any, NOTHING, is_odd, NULL));
    CHECK(TRUTH(mini_items_all, VALUES(yes, yes), NULL, NULL));
    CHECK(!TRUTH(mini_items_all, VALUES(yes, no), NULL, NULL));
    CHECK(TRUTH(mini_items_all, NOTHING, NULL, NULL));
    CHECK(TRUTH(mini_items_any, VALUES(yes, yes), NULL, NULL));
    CHECK(TRUTH(mini_items_any, VALUES(yes, no), NULL, NULL));
    CHECK(!TRUTH(mini_items_any, VALUES(no, no), NULL, NULL));
    CHECK(!TRUTH(mini_items_any, NOTHING, NULL, NULL));
    CHECK(TRUTH(mini_items_contains, text("abc"), text("a"), NULL));
    CHECK(!TRUTH(mini_items_contains, text("abc"), text("d"), NULL));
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

TEST(atomo_split_and_split_on) {
    mini_value ones = NUMBERS(1, 1);
    CHECK_VALUE(MADE(mini_items_split, NUMBERS(0, 1, 1, 2, 1, 1, 3), ones), "[[0], [2], [3]]");
    CHECK_VALUE(MADE(mini_items_split, NUMBERS(0, 1, 1), ones), "[[0], []]");
    CHECK_VALUE(MADE(mini_items_split, NOTHING, ones), "[[]]");
    CHECK_VALUE(MADE(mini_items_split_on, NUMBERS(0, 1, 2, 1, 3), mini_int(1)), "[[0], [2], [3]]");
    CHECK_VALUE(MADE(mini_items_split_on, NUMBERS(0, 1), mini_int(1)), "[[0], []]");
    CHECK_VALUE(MADE(mini_items_split_on, NOTHING, mini_int(1)), "[[]]");
}

/* Makes a three-way comparison of Atomo's, which says whether `a` goes after `b`. */
static mini_status by_relation(void *context, mini_value a, mini_value b, int *out) {
    mini_relation relation = (mini_relation)GIVEN;
    int is_after = TRUTH(mini_holds, a, relation, b), is_before = TRUTH(mini_holds, b, relation, a);
    *out = is_after - is_before;
    return MINI_OK;
}

TEST(atomo_sort_and_sort_by) {
    mini_value list = NUMBERS(1, 6, 3, 0, 10);
    mini_ordering greater = {by_relation, NULL, WITH(MINI_GT), 0};
    mini_ordering less = {by_relation, NULL, WITH(MINI_LT), 0};
    CHECK_VALUE(MADE(mini_items_sorted, list, NULL), "[0, 1, 3, 6, 10]");
    CHECK_VALUE(MADE(mini_items_sorted, text("zfx"), NULL), "[\"f\", \"x\", \"z\"]");
    /* The manual shows an error for both. */
    CHECK_VALUE(MADE(mini_items_sorted, list, &greater), "[0, 1, 3, 6, 10]");
    CHECK_VALUE(MADE(mini_items_sorted, list, &less), "[10, 6, 3, 1, 0]");
    CHECK_VALUE(list, "[1, 6, 3, 0, 10]");
}
