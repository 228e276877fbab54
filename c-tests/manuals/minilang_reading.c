/* The entries of Minilang's list manual that make or read a list, with its example values. */
#include "../support/list_helpers.h"

TEST(minilang_list) {
    mini_list *list;
    OK(mini_list_new(&list));
    CHECK_LIST(keep_list(list), "[]");
    CHECK_LIST(list_from(range(1, 10)), "[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]");
    CHECK_LIST(list_from(TUPLE(mini_int(1), mini_int(2), mini_int(3))), "[1, 2, 3]");
    CHECK_LIST(list_from(text("cake")), "[\"c\", \"a\", \"k\", \"e\"]");
}

TEST(minilang_list_of_names) {
    CHECK_LIST(list_from(TUPLE(text("Width"), text("Height"))), "[\"Width\", \"Height\"]");
}

TEST(minilang_six_comparisons) {
    mini_list *const pairs[5][2] = {
        {INTS(1, 2, 3), INTS(1, 2, 3)}, {INTS(1, 2, 3), INTS(1, 2)},
        {INTS(1, 2), INTS(1, 2, 3)},    {INTS(1, 2, 3), INTS(1, 2, 4)},
        {INTS(1, 3, 2), INTS(1, 2, 3)},
    };
    const struct {
        mini_relation relation;
        bool holds[5];
    } rows[] = {
        {MINI_NE, {0, 1, 1, 1, 1}}, {MINI_LT, {0, 0, 1, 1, 0}}, {MINI_LE, {1, 0, 1, 1, 0}},
        {MINI_EQ, {1, 0, 0, 0, 0}}, {MINI_GT, {0, 1, 0, 0, 1}}, {MINI_GE, {1, 1, 0, 0, 1}},
    };
    for (size_t row = 0; row < COUNT(rows); row++) {
        for (size_t i = 0; i < COUNT(pairs); i++) {
            bool holds;
            OK(mini_holds(VALUE(pairs[i][0]), rows[row].relation, VALUE(pairs[i][1]), &holds));
            CHECK_INT(holds, rows[row].holds[i]);
        }
    }
}

TEST(minilang_plus) {
    mini_list *first = INTS(1, 2), *second = INTS(3), *sum;
    OK(mini_items_concat(VALUE(first), VALUE(second), &sum));
    CHECK_LIST(keep_list(sum), "[1, 2, 3]");
    CHECK_LIST(first, "[1, 2]");
    CHECK_LIST(second, "[3]");
}

TEST(minilang_index) {
    mini_list *list = list_from(text("abcdef"));
    mini_value value;
    mini_node *node;
    CHECK_VALUE(element_at(list, 3), "\"c\"");
    CHECK_VALUE(element_at(list, -2), "\"e\"");
    CHECK_STATUS(mini_list_get(list, 8, &value), MINI_ERR_RANGE);
    CHECK_VALUE(value, "nil");
    CHECK_VALUE(value_of(node_at(list, 3)), "\"c\"");
    CHECK_VALUE(value_of(node_at(list, -2)), "\"e\"");
    CHECK_STATUS(mini_list_node(list, 8, &node), MINI_ERR_RANGE);
}

TEST(minilang_index_by_list_or_vector) {
    mini_list *list = INTS(10, 20, 30);
    CHECK_LIST(gathered(list, VALUE(INTS(3, 1, 1))), "[30, 10, 10]");
    CHECK_LIST(gathered(list, TUPLE(mini_int(2), mini_int(-1))), "[20, 30]");
    CHECK_LIST(gathered(list, permutation_of(INTS(2, 3, 1))), "[20, 30, 10]");
}

TEST(minilang_bfind) {
    const mini_ordering *orderings[] = {NULL, &(mini_ordering){.compare = natural}};
    mini_list *list = list_from(text("cake"));
    OK(mini_list_sort(list, NULL));
    CHECK_STRING(unquoted(VALUE(list)), "[a, c, e, k]");
    for (size_t i = 0; i < COUNT(orderings); i++) {
        CHECK_VALUE(bfound(list, text("a"), orderings[i]), "(1, 1)");
        CHECK_VALUE(bfound(list, text("b"), orderings[i]), "(0, 2)");
        CHECK_VALUE(bfound(list, text("c"), orderings[i]), "(2, 2)");
        CHECK_VALUE(bfound(list, text("z"), orderings[i]), "(0, 5)");
    }
}

TEST(minilang_count_length_and_precount) {
    int64_t count;
    CHECK_INT(mini_list_length(INTS(1, 2, 3)), 3);
    OK(mini_items_count(VALUE(INTS(1, 2, 3)), &count));
    CHECK_INT(count, 3);
}

TEST(minilang_find) {
    mini_list *list = list_from(text("cake"));
    int64_t index;
    OK(mini_list_find(list, text("a"), &index));
    CHECK_INT(index, 2);
    CHECK_STATUS(mini_list_find(list, text("b"), &index), MINI_NONE);
    CHECK_INT(index, 0);
    OK(mini_list_find_by(list, text("b"), MINI_LT, NULL, NULL, &index));
    CHECK_INT(index, 1);
    OK(mini_list_find_by(list, text("b"), MINI_GT, natural, NULL, &index));
    CHECK_INT(index, 2);
}

TEST(minilang_first_and_last) {
    mini_list *list = INTS(10, 20, 30);
    mini_value value;
    OK(mini_list_first(list, NULL, &value));
    CHECK_VALUE(value, "10");
    OK(mini_list_last(list, NULL, &value));
    CHECK_VALUE(value, "30");
    CHECK_STATUS(mini_list_first(EMPTY(), NULL, &value), MINI_NONE);
    CHECK_STATUS(mini_list_last(EMPTY(), NULL, &value), MINI_NONE);
    CHECK_VALUE(value, "nil");
}

TEST(minilang_first2_and_last2) {
    mini_list *list = INTS(10, 20, 30);
    mini_value value;
    int64_t index;
    OK(mini_list_first(list, &index, &value));
    CHECK_VALUE(TUPLE(mini_int(index), value), "(1, 10)");
    OK(mini_list_last(list, &index, &value));
    CHECK_VALUE(TUPLE(mini_int(index), value), "(3, 30)");
    CHECK_STATUS(mini_list_last(EMPTY(), &index, &value), MINI_NONE);
    CHECK_VALUE(TUPLE(mini_int(index), value), "(0, nil)");
}

TEST(minilang_random_gives_an_assignable_node) {
    mini_list *list = list_from(text("cake"));
    mini_node *node;
    OK(mini_list_random(list, NULL, &node));
    CHECK(strstr("cake", unquoted(value_of(keep_node(node)))) != NULL);
    OK(mini_node_set(node, mini_int(7), NULL));
    CHECK_VALUE(element_at(list, index_of(node)), "7");
    CHECK_STATUS(mini_list_random(EMPTY(), NULL, &node), MINI_NONE);
}

TEST(minilang_buffer_append) {
    mini_list *list = INTS(1, 2, 3, 4), *buffer = EMPTY();
    OK(mini_write(VALUE(list), 0, record_piece, buffer));
    CHECK_STRING(joined(buffer, ""), "[1, 2, 3, 4]");
    OK(mini_list_clear(buffer));
    OK(mini_items_write(VALUE(list), " - ", 3, 0, record_piece, buffer));
    CHECK_STRING(joined(buffer, ""), "1 - 2 - 3 - 4");
}

TEST(minilang_order) {
    mini_list *list = list_from(text("DBAC"));
    CHECK_VALUE(order_of(list, NULL), "<3 2 4 1>");
    CHECK_VALUE(order_of(list, DESCENDING), "<1 4 2 3>");
    CHECK_VALUE(order_of(list, &(mini_ordering){.compare = backwards}), "<1 4 2 3>");
    CHECK_STRING(joined(list, ""), "DBAC");
}

TEST(minilang_visitor_copy_const_and_visit) {
    mini_list *list = LIST(mini_int(1), VALUE(INTS(2, 3))), *seen = EMPTY();
    mini_list *copy = mini_as_list(copy_of(VALUE(list))), *constant = frozen(list);
    OK(mini_list_put(mini_as_list(element_at(list, 2)), mini_int(4)));
    CHECK_LIST(copy, "[1, [2, 3]]");
    CHECK_LIST(constant, "[1, [2, 3]]");
    OK(mini_list_put(copy, mini_nil()));
    CHECK_STATUS(mini_list_put(constant, mini_nil()), MINI_ERR_FROZEN);
    OK(mini_visit(VALUE(list), record_item, seen));
    CHECK_LIST(seen, "[1, 2, 3, 4]");
}
