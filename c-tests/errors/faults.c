/* Inputs that have broken other list libraries. */
#include "../support/list_helpers.h"

TEST(fault_splice_over_the_whole_list_keeps_the_length_right) {
    mini_list *list = INTS(1, 2);
    OK(mini_list_splice(list, 1, 2, INTS(7, 8, 9), NULL));
    CHECK_LIST(list, "[7, 8, 9]");
    CHECK_INT(mini_list_length(list), 3);
}

TEST(fault_gather_counts_negative_indices_alike_however_many_there_are) {
    mini_list *list = INTS(10, 20, 30, 40);
    CHECK_LIST(gathered(list, VALUE(INTS(-1, 0, 9, 1))), "[40, nil, nil, 10]");
    CHECK_LIST(gathered(list, VALUE(INTS(-1, 0))), "[40, nil]");
}

TEST(fault_a_failing_filter_keeps_the_list) {
    mini_list *list = INTS(1, 2, 3), *removed = list;
    CHECK_STATUS(mini_list_filter(list, fails_at_second, NULL, &removed), HOST_ERROR);
    CHECK(removed == NULL);
    CHECK_LIST(list, "[1, 2, 3]");
}

TEST(fault_a_bad_permutation_keeps_the_list) {
    mini_list *list = INTS(1, 2, 3);
    mini_list *bad[] = {INTS(1, 1, 2), INTS(1, 2), INTS(1, 2, 3, 4), INTS(0, 1, 2),
                        INTS(1, 2, 4), INTS(1, 2, -1), INTS(1, 2, INT64_MIN), EMPTY()};
    for (size_t i = 0; i < COUNT(bad); i++) {
        CHECK_STATUS(mini_list_permute(list, VALUE(bad[i])), MINI_ERR_ARGUMENT);
        CHECK_LIST(list, "[1, 2, 3]");
    }
}

TEST(fault_three_million_elements_are_shuffled) {
    mini_list *list = list_from(range(1, 3000000));
    int64_t index = 0, unmoved = 0;
    OK(mini_list_shuffle(list, NULL));
    MINI_FOREACH(item, list) unmoved += mini_as_int(item) == ++index;
    CHECK_INT(index, 3000000);
    /* One is expected, and twenty have a chance of 1 in 10^18. */
    CHECK(unmoved < 20);
    CHECK_INT(permutation_of(list).kind, MINI_KIND_PERMUTATION);
}

static int64_t count_permutations(mini_list *list) {
    mini_permutations *permutations;
    int64_t count = 0;
    OK(mini_permutations_new(list, &permutations));
    while (mini_permutations_next(permutations) == MINI_OK) count++;
    CHECK_STATUS(mini_permutations_next(permutations), MINI_NONE);
    mini_permutations_release(permutations);
    return count;
}

TEST(fault_permutations_of_no_elements_and_of_equal_ones) {
    CHECK_INT(count_permutations(EMPTY()), 1);
    CHECK_INT(count_permutations(INTS(1, 2, 2)), 6);
    CHECK_INT(count_permutations(INTS(0, 0, 0, 0, 0, 0, 0, 0)), 40320);
}

TEST(fault_delete_after_pushes) {
    mini_list *list = EMPTY();
    mini_value value;
    for (int64_t number = 1; number <= 3; number++) OK(mini_list_push(list, mini_int(number)));
    OK(mini_list_delete(list, 2, &value));
    CHECK_VALUE(value, "2");
    CHECK_LIST(list, "[3, 1]");
}

TEST(fault_put_after_sort) {
    mini_list *list = INTS(2, 1);
    OK(mini_list_sort(list, NULL));
    OK(mini_list_put(list, mini_int(3)));
    CHECK_LIST(list, "[1, 2, 3]");
}

TEST(fault_a_node_is_removed_twice) {
    mini_list *list = INTS(1, 2, 3);
    mini_node *node = node_at(list, 2);
    OK(mini_node_remove(node, NULL));
    CHECK_STATUS(mini_node_remove(node, NULL), MINI_ERR_DETACHED);
    CHECK_INT(mini_list_length(list), 2);
    CHECK_LIST(list, "[1, 3]");
}

TEST(fault_a_child_outlives_one_of_its_two_parents) {
    mini_list *child, *first, *second = EMPTY();
    OK(mini_list_from(range(1, 2), &child));
    OK(mini_list_new(&first));
    OK(mini_list_put(first, VALUE(child)));
    OK(mini_list_put(second, VALUE(child)));
    mini_list_release(child);
    mini_list_release(first);
    CHECK_LIST(second, "[[1, 2]]");
}

TEST(fault_growing_from_no_array) {
    mini_list *list;
    OK(mini_list_from_ints(NULL, 0, &list));
    OK(mini_list_put_many(keep_list(list), NULL, 0));
    OK(mini_list_push_many(list, NULL, 0));
    OK(mini_list_replace_values(list, 0, 0, NULL, 0));
    OK(mini_list_grow(list, tuple_of(NULL, 0)));
    OK(mini_list_grow(list, bytes_of(NULL, 0)));
    CHECK_LIST(list, "[]");
}

TEST(fault_patterned_keys_sort_in_n_log_n) {
    enum { LENGTH = 100000, LOG_LENGTH = 17 };
    /* Key i is i * step % period: equal, sorted, reversed and saw-tooth. */
    const int64_t patterns[][2] = {{0, 1}, {1, LENGTH}, {-1, LENGTH}, {1, 1000}};
    for (size_t pattern = 0; pattern < COUNT(patterns); pattern++) {
        mini_list *by_host = EMPTY(), *by_library;
        int64_t calls = 0, previous = INT64_MIN;
        for (int64_t i = 0; i < LENGTH; i++)
            OK(mini_list_put(by_host, mini_int(i * patterns[pattern][0] % patterns[pattern][1])));
        by_library = list_from(VALUE(by_host));
        OK(mini_list_sort(by_host, &(mini_ordering){.compare = natural, .context = &calls}));
        OK(mini_list_sort(by_library, NULL));
        CHECK(calls <= LENGTH * LOG_LENGTH);
        CHECK(are_equal(VALUE(by_host), VALUE(by_library)));
        CHECK_INT(mini_list_length(by_host), LENGTH);
        MINI_FOREACH(item, by_host) {
            CHECK(previous <= mini_as_int(item));
            previous = mini_as_int(item);
        }
    }
}

TEST(fault_a_list_holds_itself) {
    mini_list *list = INTS(1), *copy;
    OK(mini_list_put(list, VALUE(list)));
    copy = mini_as_list(copy_of(VALUE(list)));
    CHECK(copy != list && mini_as_list(element_at(copy, 2)) == copy);
    CHECK_LIST(list, "[1, >1]<1");
    CHECK_LIST(copy, "[1, >1]<1");
    CHECK(are_equal(VALUE(list), VALUE(copy)));
    CHECK_INT(comparison(VALUE(list), VALUE(copy)), 0);
    OK(mini_list_clear(list));
    OK(mini_list_clear(copy));
}

static void release_own_node(void *data) {
    mini_node **node = data;
    mini_node_release(*node);
    *node = NULL;
}

TEST(fault_an_object_holds_its_own_node) {
    static const mini_class entry = {.size = sizeof entry, .destroy = release_own_node};
    mini_list *list = EMPTY();
    mini_node *own;
    mini_value object;
    OK(mini_object_new(&entry, &own, &object));
    OK(mini_list_put(list, object));
    OK(mini_list_node(list, 1, &own));
    mini_release(object);
    OK(mini_node_remove(own, &object));
    CHECK(own != NULL);
    mini_release(object);
    CHECK(own == NULL);
}

/* Walking to each index would take 10^12 steps. */
TEST(fault_get_in_any_pattern_is_not_quadratic) {
    enum { LENGTH = 1000000 };
    mini_list *list = list_from(range(1, LENGTH));
    for (int pass = 0; pass < 2; pass++) {
        int64_t wrong = 0;
        for (int64_t i = 1; i <= LENGTH; i++) {
            int64_t far = i % 2 ? LENGTH / 4 : LENGTH / 4 * 3;
            wrong += mini_as_int(element_at(list, far)) != far;
            wrong += mini_as_int(element_at(list, i)) != i;
            wrong += mini_as_int(element_at(list, -i)) != LENGTH + 1 - i;
        }
        CHECK_INT(wrong, 0);
        /* The second pass reads a list that has been edited in the middle. */
        OK(mini_list_insert(list, LENGTH / 2, mini_nil()));
        OK(mini_list_delete(list, LENGTH / 2, NULL));
    }
}

TEST(fault_an_integer_range_does_not_overshoot) {
    mini_value items;
    OK(mini_seq_range(1, 51, 100, 0, &items));
    CHECK_LIST(list_from(keep(items)), "[1]");
    OK(mini_seq_range(-1, -51, -100, 0, &items));
    CHECK_LIST(list_from(keep(items)), "[-1]");
    CHECK_LIST(list_from(range(INT64_MAX, INT64_MAX)), "[9223372036854775807]");
}

TEST(fault_an_integer_is_not_rounded_through_a_double) {
    const int64_t power = INT64_C(1) << 53;
    const mini_value odd = mini_int(power + 1), real = mini_real((double)power);
    mini_list *list = INTS(power, power + 1);
    int64_t index;
    CHECK_VALUE(element_at(list, 2), "9007199254740993");
    OK(mini_list_find(list, odd, &index));
    CHECK_INT(index, 2);
    CHECK_VALUE(bfound(list, odd, NULL), "(2, 2)");
    CHECK_STATUS(mini_list_find(LIST(real), odd, &index), MINI_NONE);
    CHECK_STATUS(mini_list_find(LIST(odd), real, &index), MINI_NONE);
    CHECK_INT(comparison(odd, real), 1);
    CHECK_VALUE(order_of(LIST(odd, real), NULL), "<2 1>");
}
