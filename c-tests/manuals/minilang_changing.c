/* The entries of Minilang's list manual that change a list, with its example values. */
#include "../support/list_helpers.h"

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

TEST(minilang_delete) {
    mini_list *list = list_from(text("cake"));
    mini_value value;
    OK(mini_list_delete(list, 2, &value));
    CHECK_VALUE(keep(value), "\"a\"");
    OK(mini_list_delete(list, -1, &value));
    CHECK_VALUE(keep(value), "\"e\"");
    CHECK_LIST(list, "[\"c\", \"k\"]");
}

TEST(minilang_empty) {
    mini_list *list = list_from(range(1, 1000));
    OK(mini_list_clear(list));
    CHECK_LIST(list, "[]");
}

TEST(minilang_filter) {
    mini_list *list = INTS(1, 2, 3, 4, 5, 6), *removed;
    OK(mini_list_filter(list, MULTIPLE_OF(2), &removed));
    CHECK_LIST(keep_list(removed), "[1, 3, 5]");
    CHECK_LIST(list, "[2, 4, 6]");
}

TEST(minilang_remove) {
    mini_list *list = INTS(1, 2, 3, 4, 5, 6), *removed;
    OK(mini_list_remove(list, MULTIPLE_OF(2), &removed));
    CHECK_LIST(keep_list(removed), "[2, 4, 6]");
    CHECK_LIST(list, "[1, 3, 5]");
}

TEST(minilang_grow) {
    mini_list *list = INTS(1, 2, 3);
    OK(mini_list_grow(list, range(4, 6)));
    CHECK_LIST(list, "[1, 2, 3, 4, 5, 6]");
}

TEST(minilang_insert) {
    mini_list *list = list_from(text("cake"));
    OK(mini_list_insert(list, 2, text("b")));
    CHECK_STRING(joined(list, " "), "c b a k e");
    OK(mini_list_insert(list, -2, text("f")));
    CHECK_STRING(joined(list, " "), "c b a f k e");
}

TEST(minilang_permutations) {
    mini_list *list = INTS(1, 2, 3), *orders = EMPTY();
    mini_permutations *permutations;
    OK(mini_permutations_new(list, &permutations));
    while (mini_permutations_next(permutations) == MINI_OK)
        OK(mini_list_put(orders, text(joined(list, ""))));
    CHECK_STRING(joined(orders, " "), "123 213 312 132 231 321");
    mini_permutations_release(permutations);
}

TEST(minilang_permute_by_list_or_permutation) {
    mini_list *list = INTS(10, 20, 30);
    OK(mini_list_permute(list, VALUE(INTS(3, 1, 2))));
    CHECK_LIST(list, "[30, 10, 20]");
    OK(mini_list_permute(list, permutation_of(INTS(3, 1, 2))));
    CHECK_LIST(list, "[20, 30, 10]");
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

TEST(minilang_pop_by_predicate) {
    mini_list *list = list_from(range(1, 10));
    mini_value value;
    OK(mini_list_pop_if(list, MULTIPLE_OF(3), &value));
    CHECK_VALUE(value, "3");
    CHECK_STATUS(mini_list_pop_if(list, MULTIPLE_OF(11), &value), MINI_NONE);
    CHECK_LIST(list, "[1, 2, 4, 5, 6, 7, 8, 9, 10]");
}

TEST(minilang_pull_by_predicate) {
    mini_list *list = list_from(range(1, 10));
    mini_value value;
    OK(mini_list_pull_if(list, MULTIPLE_OF(3), &value));
    CHECK_VALUE(value, "9");
    CHECK_STATUS(mini_list_pull_if(list, MULTIPLE_OF(11), &value), MINI_NONE);
    CHECK_LIST(list, "[1, 2, 3, 4, 5, 6, 7, 8, 10]");
}

TEST(minilang_push_and_put) {
    mini_list *list = EMPTY();
    OK(mini_list_push(list, mini_int(3)));
    OK(mini_list_put(list, mini_int(4)));
    OK(mini_list_push_many(list, ARRAY(mini_value, mini_int(2), mini_int(1))));
    OK(mini_list_put_many(list, ARRAY(mini_value, mini_int(5), mini_int(6))));
    CHECK_LIST(list, "[1, 2, 3, 4, 5, 6]");
}

TEST(minilang_reverse) {
    mini_list *list = list_from(text("cake"));
    OK(mini_list_reverse(list));
    CHECK_STRING(joined(list, ""), "ekac");
}

TEST(minilang_sort) {
    mini_list *list = INTS(2, 3, 1);
    OK(mini_list_sort(list, NULL));
    CHECK_LIST(list, "[1, 2, 3]");
    OK(mini_list_sort(list, &(mini_ordering){.compare = backwards}));
    CHECK_LIST(list, "[3, 2, 1]");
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

TEST(minilang_take) {
    mini_list *list = INTS(1, 2), *source = INTS(3, 4);
    OK(mini_list_take(list, source));
    CHECK_LIST(list, "[1, 2, 3, 4]");
    CHECK_LIST(source, "[]");
}
