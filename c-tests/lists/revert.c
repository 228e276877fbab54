/* Going back to a version, with nodes following their elements. */
#include "../support/edits.h"

#include <stdlib.h>

/* Takes every node, reverts, and gives the index of each, or 0 for one that was removed. */
static mini_list *moves(mini_list *list, const mini_list *from) {
    mini_list *nodes = EMPTY(), *indices = EMPTY();
    for (int64_t i = 1; i <= mini_list_length(list); i++)
        OK(mini_list_put(nodes, mini_pointer(node_at(list, i))));
    OK(mini_list_revert(list, from));
    CHECK_LIST(diff_of(list, from), "[]");
    MINI_FOREACH(item, nodes) {
        mini_node *node = mini_as_pointer(item);
        OK(mini_list_put(indices, mini_int(mini_node_is_attached(node) ? index_of(node) : 0)));
    }
    return indices;
}

TEST(revert_keeps_nodes_outside_the_ranges) {
    mini_list *list = INTS(1, 2, 3);
    CHECK_LIST(moves(list, list), "[1, 2, 3]");
    CHECK_LIST(moves(list, snapshot_of(list)), "[1, 2, 3]");
    CHECK_LIST(moves(list, INTS(0, 1, 2, 9, 3)), "[2, 3, 5]");
    CHECK_LIST(moves(list, INTS(1, 3)), "[0, 1, 0, 0, 2]");
    CHECK_LIST(moves(list, EMPTY()), "[0, 0]");
}

TEST(revert_takes_a_node_to_the_same_value_in_any_range) {
    CHECK_LIST(moves(INTS(1, 2, 3, 4, 5), INTS(5, 2, 3, 4, 1)), "[5, 2, 3, 4, 1]");
    CHECK_LIST(moves(INTS(7, 7, 1, 2, 3, 4), INTS(1, 2, 3, 4, 7, 7)), "[5, 6, 1, 2, 3, 4]");
    CHECK_LIST(moves(INTS(7, 7, 1, 2, 3, 4), INTS(1, 2, 3, 4, 7)), "[5, 0, 1, 2, 3, 4]");
    CHECK_LIST(moves(LIST(text("the first of two long strings"), mini_int(1), mini_int(2)),
                     LIST(mini_int(1), mini_int(2), text("the first of two long strings"))),
               "[3, 1, 2]");
}

TEST(revert_counts_an_element_as_set_if_its_place_is_free) {
    CHECK_LIST(moves(INTS(1, 8, 9, 4), INTS(1, 2, 3, 4)), "[1, 2, 3, 4]");
    CHECK_LIST(moves(INTS(1, 8, 9, 4), INTS(1, 2, 4)), "[1, 2, 0, 3]");
    /* The 5 has taken the place of the 9. */
    CHECK_LIST(moves(INTS(9, 2, 3, 4, 5), INTS(5, 2, 3, 4)), "[0, 2, 3, 4, 1]");
}

TEST(revert_brings_back_weights_and_keeps_the_node) {
    mini_list *list = INTS(1, 2, 3), *before = snapshot_of(list);
    OK(mini_list_set_weights_in(list, 3, 1, ARRAY(int64_t, 5, 6, 7)));
    CHECK_LIST(moves(list, before), "[1, 2, 3]");
    CHECK(!mini_list_has_weights(list));
}

TEST(revert_brings_nodes_and_slices_back_through_a_sort_and_a_filter) {
    mini_list *list = numbers_below(9001, 9001), *before = snapshot_of(list), *edited;
    mini_slice *slice;
    int64_t count = 0;
    OK(mini_list_sort(list, DESCENDING));
    OK(mini_list_remove(list, MULTIPLE_OF(3), NULL));
    OK(mini_list_rotate(list, 1234));
    OK(mini_list_slice(list, 10, 11, &slice));
    edited = snapshot_of(list);
    MINI_FOREACH(index, moves(list, before))
        CHECK(are_same_elements(edited, ++count, list, mini_as_int(index)));
    CHECK_VALUE(element_at(contents_of(slice), 1), show(element_at(edited, 10)));
    CHECK_INT(count, 6000);
    mini_slice_release(slice);
}

TEST(revert_leaves_its_source_and_that_lists_nodes_alone) {
    mini_list *list = INTS(3, 1), *from = INTS(1, 2, 3);
    mini_node *theirs = node_at(from, 3);
    OK(mini_list_revert(list, from));
    OK(mini_list_pop(list, NULL));
    CHECK_LIST(from, "[1, 2, 3]");
    CHECK(owner_of(theirs) == from && index_of(theirs) == 3);
    CHECK_STATUS(mini_list_revert(snapshot_of(list), from), MINI_ERR_FROZEN);
}

/* Where the rules send each element of `list`, by index, or 0. The caller frees it. */
static int64_t *destinations(const mini_list *list, const mini_list *from) {
    int64_t length = mini_list_length(list), from_length = mini_list_length(from), shift = 0, at = 1;
    int64_t *goes_to = calloc((size_t)length + 1, sizeof *goes_to);
    int64_t *values = calloc((size_t)from_length + 1, sizeof *values);
    bool *is_free = calloc((size_t)from_length + 1, sizeof *is_free);
    mini_list *changes = diff_of(list, from);
    OK(mini_list_read_ints(from, 1, (size_t)from_length, values + 1));
    MINI_FOREACH(tuple, changes) {
        change next = change_in(tuple);
        for (; at < next.from; at++) goes_to[at] = at + shift;
        at += next.removed, shift += next.added - next.removed;
        for (int64_t i = 0; i < next.added; i++) is_free[next.to + i] = true;
    }
    for (; at <= length; at++) goes_to[at] = at + shift;
    for (at = 1; at <= length; at++) {
        int64_t value = mini_as_int(element_at(list, at));
        for (int64_t to = 1; to <= from_length && !goes_to[at]; to++)
            if (is_free[to] && values[to] == value) goes_to[at] = to, is_free[to] = false;
    }
    MINI_FOREACH(tuple, changes) {
        change next = change_in(tuple);
        for (int64_t i = 0; i < next.removed && i < next.added; i++)
            if (!goes_to[next.from + i] && is_free[next.to + i]) goes_to[next.from + i] = next.to + i;
    }
    free(values), free(is_free);
    return goes_to;
}

/* Every `step`th element has a node. They are lasting, so that a removed one tells what followed. */
static void check_revert(mini_list *list, const mini_list *from, int64_t step) {
    int64_t length = mini_list_length(list), *goes_to = destinations(list, from), follower = 0;
    mini_node **nodes = calloc((size_t)length + 1, sizeof *nodes), *next;
    for (int64_t at = 1; at <= length; at += step) {
        OK(mini_list_node(list, at, &nodes[at]));
        OK(mini_node_make_lasting(nodes[at]));
    }
    OK(mini_list_revert(list, from));
    CHECK(are_equal(VALUE(list), VALUE(from)));
    for (int64_t at = length; at > 0; at--) {
        if (goes_to[at]) follower = goes_to[at];
        if (!nodes[at]) continue;
        if (goes_to[at]) {
            CHECK_INT(index_of(nodes[at]), goes_to[at]);
        } else if (CHECK(!mini_node_is_attached(nodes[at]))) {
            CHECK_STATUS(mini_node_next(nodes[at], &next), follower ? MINI_OK : MINI_NONE);
            if (next) CHECK_INT(index_of(next), follower);
            mini_node_release(next);
        }
        mini_node_release(nodes[at]);
    }
    free(nodes), free(goes_to);
}

TEST(revert_follows_its_rules_through_random_histories) {
    const int64_t lengths[] = {6, 40, 1200};
    const uint64_t ranges[] = {2, 30, 1000003};
    uint64_t state = 2;
    for (size_t i = 0; i < COUNT(lengths) * COUNT(ranges); i++) {
        uint64_t values = ranges[i % COUNT(ranges)];
        mini_list *list = numbers_below(values, lengths[i / COUNT(ranges)]), *versions[30];
        for (uint64_t step = 0; step < COUNT(versions); step++) {
            for (uint64_t edits = 0; edits <= step % 3; edits++) edit_at_random(list, &state, values);
            versions[step] = step % 7 == 6 ? list_from(VALUE(list)) : snapshot_of(list);
            edit_at_random(list, &state, values);
            check_revert(list, versions[next_number(&state, step + 1)], step % 2 ? 1 : 7);
        }
        release_kept();
    }
}
