/* Weights, offsets and seeking. */
#include "../support/list_helpers.h"

enum { LONG = 20000 };

static mini_list *weighed(mini_list *list, const int64_t *weights, size_t count) {
    OK(mini_list_set_weights(list, 1, weights, count));
    return list;
}
#define WEIGHED(list, ...) weighed(list, ARRAY(int64_t, __VA_ARGS__))

static mini_list *weights_of(const mini_list *list) {
    mini_list *weights = EMPTY();
    for (int64_t index = 1, weight; index <= mini_list_length(list); index++)
        if (OK(mini_list_weight(list, index, &weight))) OK(mini_list_put(weights, mini_int(weight)));
    return weights;
}
#define CHECK_WEIGHTS(list, expected) CHECK_LIST(weights_of(list), expected)

static mini_value sought(const mini_list *list, int64_t offset) {
    int64_t index, within;
    OK(mini_list_seek(list, offset, &index, &within));
    return TUPLE(mini_int(index), mini_int(within));
}

TEST(offsets_and_seeking) {
    mini_list *list = WEIGHED(INTS(10, 20, 30), 3, 0, 5);
    int64_t index;
    CHECK_INT(offset_of(list, 1), 0);
    CHECK_INT(offset_of(list, 2), 3);
    CHECK_INT(offset_of(list, -1), 3);
    CHECK_INT(offset_of(list, 0), 8);
    CHECK_VALUE(sought(list, 2), "(1, 2)");
    CHECK_VALUE(sought(list, 3), "(3, 0)");
    CHECK_VALUE(sought(list, 8), "(4, 0)");
    CHECK_STATUS(mini_list_seek(list, 9, &index, NULL), MINI_ERR_RANGE);
    CHECK_STATUS(mini_list_seek(list, -1, &index, NULL), MINI_ERR_RANGE);
    CHECK_VALUE(sought(EMPTY(), 0), "(1, 0)");
    CHECK_VALUE(sought(list_from(range(1, LONG)), 12345), "(12346, 0)");
}

TEST(seek_passes_weights_of_zero_at_the_edges_of_leaves) {
    static const int64_t zeros[LONG];
    mini_list *list = list_from(range(1, LONG));
    mini_span span;
    OK(mini_list_set_weights(list, 1, zeros, LONG));
    CHECK_VALUE(sought(list, 0), "(20001, 0)");
    for (int64_t first = 1; mini_list_span(list, first, &span) == MINI_OK; first += span.count) {
        const int64_t edges[] = {first, first + span.count - 1};
        for (size_t i = 0; i < COUNT(edges); i++) {
            OK(mini_list_set_weight(list, edges[i], 2));
            CHECK(are_equal(sought(list, 0), TUPLE(mini_int(edges[i]), mini_int(0))));
            CHECK(are_equal(sought(list, 1), TUPLE(mini_int(edges[i]), mini_int(1))));
            CHECK_VALUE(sought(list, 2), "(20001, 0)");
            OK(mini_list_set_weight(list, edges[i], 0));
        }
    }
}

TEST(a_node_knows_its_weight_and_offset) {
    mini_list *list = WEIGHED(INTS(10, 20), 3, 4), *other = INTS(1);
    mini_node *node;
    int64_t found;
    OK(mini_list_insert_weighted(list, 2, mini_int(15), 7, &node));
    keep_node(node);
    OK(mini_node_offset(node, &found));
    CHECK_INT(found, 3);
    OK(mini_node_set_weight(node, 9));
    OK(mini_node_move(node, other, 0));
    OK(mini_node_weight(node, &found));
    CHECK_INT(found, 9);
    CHECK_WEIGHTS(list, "[3, 4]");
    CHECK_WEIGHTS(other, "[1, 9]");
}

TEST(a_weight_follows_its_element) {
    mini_list *list = WEIGHED(INTS(30, 10, 20, 41), 3, 1, 2, 4), *removed;
    OK(mini_list_sort(list, NULL));
    CHECK_WEIGHTS(list, "[1, 2, 3, 4]");
    OK(mini_list_reverse(list));
    OK(mini_list_swap(list, 1, 2));
    CHECK_WEIGHTS(list, "[3, 4, 2, 1]");
    OK(mini_list_set(list, 1, mini_int(50), NULL));
    OK(mini_list_filter(list, MULTIPLE_OF(10), &removed));
    CHECK_WEIGHTS(list, "[3, 2, 1]");
    CHECK_WEIGHTS(keep_list(removed), "[4]");
}

TEST(copies_keep_weights_and_new_elements_weigh_one) {
    mini_list *list = WEIGHED(INTS(1, 2, 3), 5, 0, 7), *made;
    CHECK_WEIGHTS(list_from(VALUE(list)), "[5, 0, 7]");
    CHECK_WEIGHTS(mini_as_list(copy_of(VALUE(list))), "[5, 0, 7]");
    CHECK_WEIGHTS(frozen(list), "[5, 0, 7]");
    CHECK_WEIGHTS(snapshot_of(list), "[5, 0, 7]");
    OK(mini_list_sublist(list, 2, 0, &made));
    CHECK_WEIGHTS(keep_list(made), "[0, 7]");
    CHECK_WEIGHTS(gathered(list, range(1, 3)), "[1, 1, 1]");
    CHECK(are_equal(VALUE(list), VALUE(INTS(1, 2, 3))));
    OK(mini_list_grow(list, VALUE(list)));
    CHECK_WEIGHTS(list, "[5, 0, 7, 1, 1, 1]");
}

TEST(restore_brings_weights_back) {
    mini_list *list = list_from(range(1, LONG)), *plain = snapshot_of(list), *heavy;
    OK(mini_list_set_weight(list, 9000, 101));
    heavy = snapshot_of(list);
    OK(mini_list_restore(list, plain));
    CHECK_INT(offset_of(list, 0), LONG);
    OK(mini_list_restore(list, heavy));
    CHECK_VALUE(sought(list, 9050), "(9000, 51)");
}

TEST(weighted_and_plain_lists_splice_into_each_other) {
    mini_list *plain = list_from(range(1, LONG)), *heavy = list_from(range(1, LONG)), *piece;
    for (int64_t i = 1; i <= LONG; i++) OK(mini_list_set_weight(heavy, i, 10));
    OK(mini_list_splice(heavy, 1001, 9000, NULL, &piece));
    OK(mini_list_splice(plain, 5001, 7000, keep_list(piece), &piece));
    OK(mini_list_splice(heavy, 2001, 0, keep_list(piece), NULL));
    CHECK_INT(offset_of(plain, 14001), 5000 + 90000);
    CHECK_INT(offset_of(plain, 0), 13000 + 90000);
    CHECK_VALUE(sought(heavy, 20000 + 7000 + 15), "(9002, 5)");
}

TEST(a_total_stops_at_the_limit) {
    mini_list *list = WEIGHED(INTS(1, 2), MINI_MAX_WEIGHT - 1, 1), *other = INTS(3);
    CHECK_INT(offset_of(list, 0), INT64_C(1) << 62);
    CHECK_STATUS(mini_list_set_weight(list, 2, 2), MINI_ERR_LIMIT);
    CHECK_STATUS(mini_list_set_weight(list, 2, -1), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_list_set_weights(list, 1, ARRAY(int64_t, INT64_MAX, INT64_MAX)), MINI_ERR_LIMIT);
    CHECK_STATUS(mini_list_insert_weighted(list, 1, mini_nil(), 1, NULL), MINI_ERR_LIMIT);
    CHECK_STATUS(mini_list_take(list, other), MINI_ERR_LIMIT);
    CHECK_STATUS(mini_list_take(other, list), MINI_ERR_LIMIT);
    CHECK_STATUS(mini_node_move(node_at(other, 1), list, 1), MINI_ERR_LIMIT);
    CHECK_WEIGHTS(list, "[4611686018427387903, 1]");
    CHECK_LIST(other, "[3]");
    /* What leaves makes room for what comes. */
    OK(mini_list_set_weights(list, 1, ARRAY(int64_t, 1, MINI_MAX_WEIGHT - 1)));
    OK(mini_list_splice(list, 1, 1, other, NULL));
    OK(mini_list_insert_weighted(list, 1, mini_nil(), 0, NULL));
    CHECK_VALUE(sought(list, MINI_MAX_WEIGHT - 1), "(3, 4611686018427387902)");
}

TEST(a_list_that_puts_took_past_the_limit_can_be_restored) {
    mini_list *list = INTS(1, 2), *version, *copy;
    int64_t total;
    OK(mini_list_set_weight(list, 1, MINI_MAX_WEIGHT - 1));
    OK(mini_list_put(list, mini_int(3)));
    version = snapshot_of(list), copy = list_from(VALUE(list));
    for (int i = 0; i < 2; i++) {
        OK(mini_list_pop(list, NULL));
        OK(mini_list_restore(list, i ? copy : version));
        OK(mini_list_offset(list, 0, &total));
        CHECK_INT(total, MINI_MAX_WEIGHT + 1);
    }
}
