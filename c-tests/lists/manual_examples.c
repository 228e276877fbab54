/* Examples from Minilang's list manual that a row of c-tests/from cannot state: those that take
 * several steps, use the default generator, or look at the outputs of a call that fails. */
#include "../support/list_helpers.h"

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

TEST(minilang_random_gives_an_assignable_node) {
    mini_list *list = list_from(text("cake"));
    mini_node *node;
    OK(mini_list_random(list, NULL, &node));
    CHECK(strstr("cake", unquoted(value_of(keep_node(node)))) != NULL);
    OK(mini_node_set(node, mini_int(7), NULL));
    CHECK_VALUE(element_at(list, index_of(node)), "7");
    CHECK_STATUS(mini_list_random(EMPTY(), NULL, &node), MINI_NONE);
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

TEST(minilang_slices) {
    mini_list *list = list_from(range(1, 6));
    mini_slice *exclusive, *inclusive;
    OK(mini_list_slice(list, 2, -1, &exclusive));
    OK(mini_list_slice_inclusive(list, 2, -1, &inclusive));
    CHECK_LIST(contents_of(exclusive), "[2, 3, 4, 5]");
    CHECK_LIST(contents_of(inclusive), "[2, 3, 4, 5, 6]");
    OK(mini_slice_assign(exclusive, range(12, 15)));
    CHECK_LIST(list, "[1, 12, 13, 14, 15, 6]");
    mini_slice_release(exclusive);
    mini_slice_release(inclusive);
}

TEST(minilang_node_reads_and_assigns) {
    mini_list *list = INTS(1, 2, 3);
    OK(mini_node_set(node_at(list, 2), mini_int(20), NULL));
    CHECK_LIST(list, "[1, 20, 3]");
    CHECK_VALUE(value_of(node_at(frozen(list), 2)), "20");
}

TEST(minilang_cycle) {
    mini_list *list = INTS(1, 2, 3);
    OK(mini_list_cycle(list, NULL));
    CHECK(strstr("231 312", joined(list, "")) != NULL);
    CHECK_INT(mini_list_length(list), 3);
}

TEST(minilang_shuffle) {
    mini_list *list = list_from(range(1, 100)), *before = list_from(VALUE(list));
    OK(mini_list_shuffle(list, NULL));
    CHECK(!are_equal(VALUE(list), VALUE(before)));
    OK(mini_list_sort(list, NULL));
    CHECK(are_equal(VALUE(list), VALUE(before)));
}

TEST(minilang_pop_and_pull) {
    mini_list *list = INTS(1, 2);
    mini_value value;
    OK(mini_list_pull(list, &value));
    CHECK_VALUE(value, "2");
    OK(mini_list_pop(list, &value));
    CHECK_VALUE(value, "1");
    CHECK_STATUS(mini_list_pop(list, &value), MINI_NONE);
    CHECK_VALUE(value, "nil");
    CHECK_STATUS(mini_list_pull(list, &value), MINI_NONE);
}

TEST(minilang_push_and_put) {
    mini_list *list = EMPTY();
    OK(mini_list_push(list, mini_int(3)));
    OK(mini_list_put(list, mini_int(4)));
    OK(mini_list_push_many(list, ARRAY(mini_value, mini_int(2), mini_int(1))));
    OK(mini_list_put_many(list, ARRAY(mini_value, mini_int(5), mini_int(6))));
    CHECK_LIST(list, "[1, 2, 3, 4, 5, 6]");
}

TEST(minilang_splice_in_its_four_forms) {
    mini_list *list = list_from(range(1, 6)), *source = INTS(7, 8, 9), *removed;
    OK(mini_list_splice(list, 2, 2, NULL, &removed));
    CHECK_LIST(keep_list(removed), "[2, 3]");
    CHECK_LIST(list, "[1, 4, 5, 6]");

    OK(mini_list_splice(list, -2, 1, source, &removed));
    CHECK_LIST(keep_list(removed), "[5]");
    CHECK_LIST(list, "[1, 4, 7, 8, 9, 6]");
    CHECK_LIST(source, "[]");

    OK(mini_list_splice(list, 2, 0, removed, NULL));
    CHECK_LIST(list, "[1, 5, 4, 7, 8, 9, 6]");
    CHECK_LIST(removed, "[]");

    OK(mini_list_splice(list, 1, mini_list_length(list), NULL, &removed));
    CHECK_LIST(keep_list(removed), "[1, 5, 4, 7, 8, 9, 6]");
    CHECK_LIST(list, "[]");
}
