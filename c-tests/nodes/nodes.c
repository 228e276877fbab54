/* A node names an element, and follows it. */
#include "../support/list_helpers.h"

enum { LENGTH = 3000 };

/* nodes[i] is the node of the integer i + 1, or NULL. */
static void check_places(mini_node *const *nodes, const mini_list *list, const mini_list *other) {
    const mini_list *const owners[] = {list, other};
    CHECK_INT(mini_list_length(list) + mini_list_length(other), LENGTH);
    for (size_t i = 0; i < COUNT(owners); i++) {
        int64_t index = 0;
        MINI_FOREACH(item, owners[i]) {
            const mini_node *node = nodes[mini_as_int(item) - 1];
            index++;
            if (!node) continue;
            CHECK(are_identical(value_of(node), item) && owner_of(node) == owners[i]);
            CHECK_INT(index_of(node), index);
        }
    }
}

static void follow_through_everything(int64_t spacing) {
    mini_list *list = list_from(range(1, LENGTH)), *other = NULL;
    mini_node *nodes[LENGTH] = {NULL};
    mini_rng *rng;
    for (int64_t i = 0; i < LENGTH; i += spacing) nodes[i] = node_at(list, i + 1);
    OK(mini_rng_new(1, &rng));
#define STEP(call) (OK(call), check_places(nodes, list, other))
    STEP(mini_list_reverse(list));
    STEP(mini_list_shuffle(list, rng));
    STEP(mini_list_sort(list, NULL));
    STEP(mini_list_cycle(list, rng));
    STEP(mini_list_sort(list, &(mini_ordering){.key = tens, .flags = MINI_DESCENDING}));
    STEP(mini_list_sort(list, &(mini_ordering){.compare = natural}));
    STEP(mini_list_rotate(list, 1234));
    STEP(mini_list_swap(list, index_of(nodes[0]), -1));
    STEP(mini_list_permute(list, order_of(list, DESCENDING)));
    STEP(mini_list_filter(list, MULTIPLE_OF(3), &other));
    STEP(mini_list_take(list, keep_list(other)));
    STEP(mini_list_remove(list, MULTIPLE_OF(2), &other));
    STEP(mini_list_splice(list, 700, 0, keep_list(other), NULL));
    STEP(mini_list_splice(list, 300, 2000, NULL, &other));
    STEP(mini_list_splice(list, 17, 900, keep_list(other), &other));
    STEP(mini_node_move(nodes[0], keep_list(other), 450));
#undef STEP
    mini_rng_release(rng);
}

TEST(nodes_on_every_element_follow_every_rearrangement) { follow_through_everything(1); }
TEST(nodes_on_some_elements_follow_every_rearrangement) { follow_through_everything(7); }
TEST(a_lone_node_follows_every_rearrangement) { follow_through_everything(LENGTH); }

TEST(a_node_follows_inserts_and_deletes_around_it) {
    mini_list *list = LIST(text("held"));
    mini_node *node = node_at(list, 1);
    uint64_t state = 1;
    int64_t place = 1;
    for (int i = 0; i < 20000; i++) {
        int64_t index = 1 + (int64_t)next_number(&state, (uint64_t)mini_list_length(list) + 1);
        OK(mini_list_insert(list, index, mini_int(i)));
        place += index <= place;
        CHECK_INT(index_of(node), place);
    }
    while (mini_list_length(list) > 1) {
        int64_t index = 1 + (int64_t)next_number(&state, (uint64_t)mini_list_length(list));
        if (index == place) continue;
        OK(mini_list_delete(list, index, NULL));
        place -= index < place;
        CHECK_INT(index_of(node), place);
    }
    CHECK_VALUE(value_of(node), "\"held\"");
}

TEST(detaching_nodes_keeps_the_elements) {
    mini_list *plain = list_from(range(1, LENGTH)), *lists[] = {plain, frozen(plain)};
    for (int i = 0; i < 2; i++) {
        mini_node *nodes[] = {node_at(lists[i], 1), node_at(lists[i], 700), node_at(lists[i], -1)};
        int64_t index;
        OK(mini_list_detach_nodes(lists[i]));
        for (int n = 0; n < 3; n++)
            CHECK_STATUS(mini_node_index(nodes[n], &index), MINI_ERR_DETACHED);
        CHECK(are_equal(VALUE(lists[i]), VALUE(list_from(range(1, LENGTH)))));
        CHECK_INT(index_of(node_at(lists[i], 700)), 700);
    }
}

TEST(a_node_follows_permutations) {
    mini_list *list = INTS(1, 2, 3, 4);
    mini_node *node = node_at(list, 2);
    mini_permutations *permutations;
    OK(mini_permutations_new(list, &permutations));
    for (int i = 0; i < 24; i++) {
        OK(mini_permutations_next(permutations));
        CHECK_VALUE(element_at(list, index_of(node)), "2");
    }
    mini_permutations_release(permutations);
}

TEST(an_element_has_one_node) {
    mini_list *list = INTS(5, 5, 5);
    mini_node *node = node_at(list, 1);
    CHECK(node_at(list, -3) == node && node_at(list, 2) != node);
    CHECK(keep_node(mini_node_retain(node)) == node);
    CHECK(mini_node_retain(NULL) == NULL);
    OK(mini_list_reverse(list));
    CHECK(node_at(list, 3) == node);
    CHECK(node_at(list_from(VALUE(list)), 3) != node);
}

TEST(overwriting_an_element_keeps_its_node) {
    mini_list *list = INTS(10, 20, 30);
    mini_node *node = node_at(list, 2);
    mini_value old;
    OK(mini_list_set(list, 2, text("two"), &old));
    CHECK_VALUE(TUPLE(old, value_of(node)), "(20, \"two\")");
    OK(mini_node_set(node, mini_int(70), &old));
    CHECK_VALUE(keep(old), "\"two\"");
    OK(mini_list_map(list, tens, NULL));
    CHECK_VALUE(value_of(node), "7");
    CHECK_LIST(list, "[1, 7, 3]");
}

static void check_detached(mini_node *node) {
    mini_value value;
    mini_list *owner;
    mini_node *other;
    int64_t index;
    CHECK_STATUS(mini_node_get(node, &value), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_set(node, mini_nil(), NULL), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_index(node, &index), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_list(node, &owner), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_next(node, &other), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_previous(node, &other), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_insert_before(node, mini_nil(), NULL), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_insert_after(node, mini_nil(), NULL), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_remove(node, NULL), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_move(node, EMPTY(), 1), MINI_ERR_DETACHED);
}

TEST(every_kind_of_removal_detaches) {
    for (int64_t length = 4; length <= 4000; length *= 10) {
        mini_list *list;
        mini_node *node;
#define DETACHES(index, call) \
    (list = list_from(range(1, length)), node = node_at(list, index), OK(call), \
     check_detached(node))
        DETACHES(1, mini_list_pop(list, NULL));
        DETACHES(-1, mini_list_pull(list, NULL));
        DETACHES(length / 2, mini_list_delete(list, length / 2, NULL));
        DETACHES(2, mini_list_pop_if(list, MULTIPLE_OF(2), NULL));
        DETACHES(-1, mini_list_pull_if(list, MULTIPLE_OF(2), NULL));
        DETACHES(3, mini_list_filter(list, MULTIPLE_OF(2), NULL));
        DETACHES(2, mini_list_remove(list, MULTIPLE_OF(2), NULL));
        DETACHES(length / 2, mini_list_splice(list, 2, length - 2, NULL, NULL));
        DETACHES(2, mini_list_replace_ints(list, 2, 1, ARRAY(int64_t, 2)));
        DETACHES(length / 2, mini_list_clear(list));
        DETACHES(2, mini_node_remove(node, NULL));
#undef DETACHES
    }
}

TEST(a_node_does_not_keep_its_list_alive) {
    mini_list *list;
    mini_node *node;
    OK(mini_list_from(range(1, 1000), &list));
    node = node_at(list, 500);
    mini_list_release(list);
    check_detached(node);
}

TEST(next_and_previous_walk_the_list) {
    mini_list *list = list_from(range(1, 1000));
    mini_node *node = node_at(list, 1), *beyond;
    CHECK_STATUS(mini_node_previous(node, &beyond), MINI_NONE);
    for (int64_t index = 2; index <= 1000; index++) {
        mini_node *next, *back;
        OK(mini_node_next(node, &next));
        OK(mini_node_previous(keep_node(next), &back));
        CHECK(keep_node(back) == node);
        CHECK_INT(mini_as_int(value_of(next)), index);
        node = next;
    }
    CHECK_STATUS(mini_node_next(node, &beyond), MINI_NONE);
    CHECK(beyond == NULL);
}

TEST(insert_before_and_after_a_node) {
    mini_list *list = INTS(3);
    mini_node *node = node_at(list, 1), *first, *last;
    OK(mini_node_insert_before(node, mini_int(1), &first));
    OK(mini_node_insert_after(node, mini_int(5), &last));
    OK(mini_node_insert_after(keep_node(first), mini_int(2), NULL));
    OK(mini_node_insert_before(keep_node(last), mini_int(4), NULL));
    CHECK_LIST(list, "[1, 2, 3, 4, 5]");
    CHECK(first == node_at(list, 1) && node == node_at(list, 3) && last == node_at(list, 5));
}

TEST(move_counts_its_index_with_the_element_taken_out) {
    const struct {
        int64_t index;
        const char *after;
    } moves[] = {{1, "2134"}, {2, "1234"}, {3, "1324"}, {4, "1342"},
                 {0, "1342"}, {-1, "1324"}, {-3, "2134"}};
    mini_list *list = INTS(1, 2, 3, 4), *other = EMPTY();
    mini_node *node = node_at(list, 2);
    for (size_t i = 0; i < COUNT(moves); i++) {
        OK(mini_node_move(node, list, moves[i].index));
        CHECK_STRING(joined(list, ""), moves[i].after);
        CHECK_VALUE(element_at(list, index_of(node)), "2");
    }
    CHECK_STATUS(mini_node_move(node, list, 5), MINI_ERR_RANGE);
    CHECK_STATUS(mini_node_move(node, list, -4), MINI_ERR_RANGE);
    CHECK_STATUS(mini_node_move(node, other, 2), MINI_ERR_RANGE);
    CHECK_LIST(list, "[2, 1, 3, 4]");
    OK(mini_node_move(node, other, 0));
    CHECK_VALUE(TUPLE(VALUE(list), VALUE(other)), "([1, 3, 4], [2])");
}

TEST(a_frozen_list_gives_nodes_that_only_read) {
    mini_list *constant = frozen(INTS(1, 2, 3));
    mini_node *node = node_at(constant, 2), *next;
    OK(mini_node_next(node, &next));
    CHECK_VALUE(value_of(keep_node(next)), "3");
    CHECK_STATUS(mini_node_set(node, mini_nil(), NULL), MINI_ERR_FROZEN);
    CHECK_STATUS(mini_node_remove(node, NULL), MINI_ERR_FROZEN);
    CHECK_STATUS(mini_node_insert_after(node, mini_nil(), NULL), MINI_ERR_FROZEN);
    CHECK_STATUS(mini_node_move(node, EMPTY(), 1), MINI_ERR_FROZEN);
    CHECK_STATUS(mini_node_move(node_at(INTS(9), 1), constant, 1), MINI_ERR_FROZEN);
    CHECK_LIST(constant, "[1, 2, 3]");
}

/* Every element has a node, as in a cache. The second list drains the first, and then shrinks it. */
TEST(nodes_move_to_either_end_of_either_list) {
    enum { TOTAL = 1500, MOVES = 12000 };
    mini_list *lists[] = {list_from(range(0, TOTAL - 1)), EMPTY()};
    mini_node *nodes[TOTAL];
    static int order[2][TOTAL];
    int lengths[] = {TOTAL, 0};
    uint32_t random = 1;
    for (int key = 0; key < TOTAL; key++) nodes[key] = node_at(lists[0], key + 1), order[0][key] = key;
    for (int move = 0; move < MOVES; move++) {
        random = random * 1664525 + 1013904223;
        const int pick = (int)(random >> 8) % TOTAL, from = pick >= lengths[0];
        const int position = pick - from * lengths[0], key = order[from][position];
        const int to = move > MOVES / 3, to_front = random >> 31;
        if (!OK(mini_node_move(nodes[key], lists[to], to_front))) return;
        memmove(&order[from][position], &order[from][position + 1], (size_t)(--lengths[from] - position) * sizeof(int));
        if (to_front) memmove(&order[to][1], order[to], (size_t)lengths[to] * sizeof(int));
        order[to][to_front ? 0 : lengths[to]] = key;
        lengths[to]++;
        if (move % 100 != 99) continue;
        for (int which = 0; which < 2; which++) {
            int at = 0;
            if (!CHECK_INT(mini_list_length(lists[which]), lengths[which])) return;
            MINI_FOREACH(item, lists[which]) {
                const int expected = order[which][at++];
                if (!CHECK_INT(mini_as_int(item), expected) || !CHECK_INT(index_of(nodes[expected]), at)) return;
            }
        }
    }
    CHECK(lengths[0] < 32);
}

/* [30] loses its node's element to [99], which has a node too, and is reversed while empty. */
static mini_node *move_away_and_back(mini_list *a, mini_list *b) {
    mini_node *node = node_at(a, 1);
    node_at(b, 1);
    OK(mini_node_move(node, b, 0));
    OK(mini_list_reverse(a));
    OK(mini_node_move(node, a, 0));
    return node;
}

TEST(a_node_that_returns_to_its_emptied_list_follows_a_sort) {
    mini_list *a = INTS(30);
    mini_node *node = move_away_and_back(a, INTS(99));
    OK(mini_list_put(a, mini_int(10)));
    OK(mini_list_put(a, mini_int(20)));
    OK(mini_list_sort(a, NULL));
    CHECK_VALUE(value_of(node), "30");
    CHECK_INT(index_of(node), 3);
}

TEST(a_node_that_returns_to_its_emptied_list_outlives_it) {
    mini_list *a, *b = INTS(99);
    OK(mini_list_from_ints(ARRAY(int64_t, 30), &a));
    mini_node *node = move_away_and_back(a, b);
    OK(mini_list_take(b, a));
    mini_list_release(a);
    CHECK(owner_of(node) == b);
    CHECK_VALUE(value_of(node), "30");
    CHECK_INT(index_of(node), 2);
}

TEST(a_refused_move_speaks_of_the_length_that_the_host_knows) {
    mini_list *list = INTS(1, 2);
    CHECK_STATUS(mini_node_move(node_at(list, 1), list, 3), MINI_ERR_RANGE);
    CHECK_STRING(mini_last_error(), "index 3 is outside a list of 2");
    CHECK_STATUS(mini_node_move(node_at(list, 1), list, -2), MINI_ERR_RANGE);
    CHECK_STRING(mini_last_error(),
                 "index -2 is outside a list of 2 once the node's element is taken out");
}

TEST(insert_node_gives_the_new_elements_node_or_does_nothing) {
    mini_list *list = INTS(1, 2);
    mini_node *node;
    size_t nth = 0;
    mini_status status;
    do {
        CHECK_LIST(list, "[1, 2]");
        refuse_allocation(++nth, true);
        status = mini_list_insert_node(list, -1, mini_real(1.5), &node);
        allow_allocations();
    } while (status == MINI_ERR_MEMORY && CHECK(node == NULL));
    CHECK(nth > 1);
    CHECK_LIST(list, "[1, 1.5, 2]");
    CHECK(keep_node(node) == node_at(list, 2));
    CHECK_STATUS(mini_list_insert_node(list, 5, mini_nil(), &node), MINI_ERR_RANGE);
}

TEST(a_node_moves_beside_another) {
    mini_list *list = INTS(1, 2, 3, 4), *other = INTS(9);
    mini_node *one = node_at(list, 1), *three = node_at(list, 3), *nine = node_at(other, 1);
    OK(mini_node_move_before(one, three));
    CHECK_LIST(list, "[2, 1, 3, 4]");
    OK(mini_node_move_after(one, three));
    CHECK_LIST(list, "[2, 3, 1, 4]");
    OK(mini_node_move_after(one, one));
    OK(mini_node_move_before(one, one));
    CHECK_LIST(list, "[2, 3, 1, 4]");
    OK(mini_node_move_after(three, nine));
    CHECK_LIST(list, "[2, 1, 4]");
    CHECK_LIST(other, "[9, 3]");
    CHECK(owner_of(three) == other);
    OK(mini_node_remove(nine, NULL));
    CHECK_STATUS(mini_node_move_before(one, nine), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_move_after(nine, one), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_move_after(nine, nine), MINI_ERR_DETACHED);
}

TEST(a_node_moves_to_its_sorted_place_after_its_equals) {
    const mini_ordering by_tens = {.key = tens};
    mini_list *list = INTS(10, 20, 21, 30);
    mini_node *node = node_at(list, 1);
    int64_t index;
    OK(mini_node_set(node, mini_int(25), NULL));
    OK(mini_node_move_sorted(node, &by_tens, &index));
    CHECK_LIST(list, "[20, 21, 25, 30]");
    CHECK_INT(index, 3);
    OK(mini_node_move_sorted(node_at(list, 1), &by_tens, NULL));
    CHECK_LIST(list, "[21, 25, 20, 30]");
    OK(mini_node_set(node, text("no number"), NULL));
    CHECK_STATUS(mini_node_move_sorted(node, NULL, &index), MINI_ERR_TYPE);
    CHECK_INT(index_of(node), 2);
}

TEST(reranking_keeps_a_long_list_sorted_in_few_comparisons) {
    mini_list *list = list_from(range(1, LENGTH));
    uint64_t state = 1;
    OK(mini_list_reverse(list));
    for (int turn = 0; turn < 2000; turn++) {
        int64_t calls = 0, index;
        mini_node *node = node_at(list, 1 + (int64_t)next_number(&state, LENGTH));
        OK(mini_node_set(node, mini_int((int64_t)next_number(&state, LENGTH)), NULL));
        OK(mini_node_move_sorted(node, &(mini_ordering){natural, NULL, &calls, MINI_DESCENDING},
                                 &index));
        CHECK(calls <= 18 && index == index_of(node));
    }
    for (int64_t i = 1; i < LENGTH; i++)
        CHECK(comparison(element_at(list, i), element_at(list, i + 1)) >= 0);
}

TEST(a_node_that_is_taken_very_many_times_lasts_until_its_last_release) {
    enum { TIMES = 200000 };
    mini_list *list = INTS(1, 2);
    mini_node *node = NULL;
    mini_value value;
    for (int i = 0; i < TIMES; i++) {
        OK(mini_list_node(list, 2, &node));
        if (i % 2) mini_node_release(node);
    }
    OK(mini_list_pull(list, NULL));
    for (int i = 1; i < TIMES / 2; i++) mini_node_release(node);
    CHECK_STATUS(mini_node_get(node, &value), MINI_ERR_DETACHED);
    mini_node_release(node);
}
