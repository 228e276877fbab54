/* An odd element costs only its own leaf, and only while it is there. */
#include "../support/list_helpers.h"

#include <math.h>

enum { LENGTH = 20000 };

static int64_t mixed_spans(const mini_list *list) {
    int64_t count = 0;
    mini_span span;
    for (int64_t index = 1; mini_list_span(list, index, &span) == MINI_OK; index += span.count)
        count += span.kinds != NULL;
    return count;
}

static void check_counts_up_from(const mini_list *list, int64_t first) {
    for (int64_t i = 0; i < mini_list_length(list); i++)
        CHECK_INT(mini_as_int(element_at(list, i + 1)), first + i);
}

static mini_list *edited(void) {
    mini_list *list = list_from(range(1, LENGTH));
    for (int64_t at = 300; at < LENGTH; at += 700) {
        OK(mini_list_insert(list, at, mini_nil()));
        OK(mini_list_delete(list, at, NULL));
    }
    return list;
}

TEST(peek_lends_what_get_gives) {
    mini_value word = text("lent"), out;
    mini_list *list = LIST(mini_int(1), word);
    OK(mini_list_peek(list, -1, &out));
    CHECK(are_identical(out, word));
    OK(mini_node_peek(node_at(list, 2), &out));
    CHECK(are_identical(out, word));
    CHECK_STATUS(mini_list_peek(list, 3, &out), MINI_ERR_RANGE);
    CHECK(are_identical(out, mini_nil()));
}

TEST(memory_is_what_the_allocator_was_asked_for) {
    mini_value numbers = range(1, LENGTH);
    mini_list *list;
    mini_node *node;
    size_t before = live_bytes();
    CHECK_INT(mini_list_memory(NULL), 0);
    OK(mini_list_new(&list));
#define STEP(call) (OK(call), CHECK_INT(mini_list_memory(list), live_bytes() - before))
    STEP(mini_list_put(list, mini_nil()));
    STEP(mini_list_insert_node(list, 1, mini_real(2), &node));
    STEP(mini_list_grow(list, numbers));
    STEP(mini_list_insert(list, LENGTH / 2, mini_nil()));
    for (int i = 1; i < LENGTH / 4; i++) STEP(mini_list_set(list, LENGTH / 3, mini_int(i), NULL));
    STEP(mini_node_move(node, list, LENGTH / 4));
    for (int i = 0; i < 600; i++) STEP(mini_list_pop(list, NULL));
    mini_node_release(node);
    STEP(mini_list_clear(list));
    mini_list_release(list);
}

TEST(a_leaf_is_plain_again_once_its_odd_element_has_gone) {
    mini_list *list = list_from(range(1, LENGTH)), *other = EMPTY();
    size_t plain = mini_list_memory(list);
    mini_node *node;
    OK(mini_list_set(list, 5000, mini_nil(), NULL));
    CHECK_INT(mixed_spans(list), 1);
    OK(mini_list_set(list, 5000, mini_int(5000), NULL));
    CHECK_INT(mini_list_memory(list), plain);

    /* The leaf splits and shares, and only the part that has the real is mixed. */
    OK(mini_list_insert_node(list, 5000, mini_real(0.5), &node));
    for (int i = 0; i < 2000; i++) OK(mini_list_insert(list, 4900 + i % 300, mini_int(0)));
    CHECK_INT(mixed_spans(list), 1);
    OK(mini_list_sort(list, NULL));
    CHECK_INT(mixed_spans(list), 1);
    CHECK_INT(mixed_spans(list_from(VALUE(list))), 1);
    OK(mini_node_move(keep_node(node), other, 1));
    CHECK_INT(mixed_spans(list), 0);

    plain = mini_list_memory(list);
    OK(mini_list_node(list, 9000, &node));
    CHECK(mini_list_memory(list) > plain);
    mini_node_release(node);
    for (int i = 0; i < 16; i++) OK(mini_list_set(list, 9000, mini_int(i), NULL));
    CHECK_INT(mini_list_memory(list), plain);
}

TEST(reads_bring_the_directory_back_and_a_queue_keeps_it) {
    mini_list *list = edited();
    size_t without = mini_list_memory(list), requests;
    check_counts_up_from(list, 1);
    CHECK(mini_list_memory(list) > without && mini_list_memory(list) <= without + LENGTH / 3);
    for (int64_t i = 1; i <= 3 * LENGTH; i++) {
        OK(mini_list_put(list, mini_int(LENGTH + i)));
        OK(mini_list_pop(list, NULL));
        CHECK_INT(mini_as_int(element_at(list, 1 + i * 7919 % LENGTH)), i + 1 + i * 7919 % LENGTH);
    }
    requests = allocation_count();
    check_counts_up_from(list, 3 * LENGTH + 1);
    CHECK_INT(allocation_count(), requests);
}

TEST(a_long_queue_gets_its_directory_back_while_it_turns) {
    mini_list *list = list_from(range(1, 400000));
    size_t without;
    OK(mini_list_delete(list, 200000, NULL));
    without = mini_list_memory(list);
    for (int i = 0; i < 4000; i++) {
        OK(mini_list_put(list, element_at(list, 100000)));
        OK(mini_list_pop(list, NULL));
    }
    CHECK(mini_list_memory(list) > without + 400000 / 8);
}

TEST(reads_succeed_when_the_directory_is_refused_and_seldom_ask_again) {
    mini_list *list = edited();
    size_t refusals;
    refuse_allocation(1, true);
    check_counts_up_from(list, 1);
    refusals = allow_allocations();
    CHECK(refusals > 0 && refusals < 20);
}

TEST(reads_between_edits_seldom_build_the_directory) {
    for (int64_t reads = 1; reads <= 10000; reads *= 3) {
        mini_list *list = edited();
        size_t requests = allocation_count();
        int64_t done = 0;
        for (; done < 10 * LENGTH; done += reads + 16) {
            OK(mini_list_insert(list, 300, mini_int(0)));
            OK(mini_list_delete(list, 300, NULL));
            for (int64_t i = 0; i < reads; i++) element_at(list, 1000 + i);
        }
        CHECK((int64_t)(allocation_count() - requests) <= 2 + done / (LENGTH / 20));
    }
}

/* Many equal elements, so that only a stable sort puts each node where it belongs. */
TEST(few_nodes_and_many_follow_a_stable_sort) {
    enum { SHORTER = 3000 };
    static const int64_t spacings[] = {SHORTER, 100, 94, 93, 1};
    for (size_t turn = 0; turn < COUNT(spacings) * 8; turn++) {
        const mini_ordering ordering = {.flags = turn % 2};
        mini_list *list = EMPTY();
        mini_node *nodes[SHORTER] = {NULL};
        uint64_t state = turn;
        const int64_t *order;
        for (int64_t i = 0; i < SHORTER; i++) {
            int64_t number = (int64_t)next_number(&state, 50) - 25, form = turn / 2 % 4;
            bool is_real = form == 2 || (form == 3 && i % 2);
            OK(mini_list_put(list, is_real ? mini_real((double)number)
                                           : mini_int(form == 1 ? number * (INT64_MAX / 25) : number)));
        }
        for (int64_t i = 7; i < SHORTER; i += spacings[turn / 8]) nodes[i] = node_at(list, i + 1);
        order = mini_permutation_data(
            order_of(list, &(mini_ordering){.compare = natural, .flags = ordering.flags}), NULL);
        OK(mini_list_sort(list, &ordering));
        for (int64_t i = 0; i < SHORTER; i++)
            if (nodes[order[i] - 1]) CHECK_INT(index_of(nodes[order[i] - 1]), i + 1);
        release_kept();
    }
}

TEST(integers_and_reals_sort_by_exact_value_past_2_to_the_53) {
    static const int64_t centres[] = {0, INT64_C(1) << 53, -(INT64_C(1) << 53), INT64_C(1) << 62,
                                      INT64_MAX - 2000, INT64_MIN + 2000};
    const double specials[] = {NAN, INFINITY, -INFINITY, -0.0, 0x1p63, -0x1p63, 1e-300};
    mini_list *list = EMPTY();
    uint64_t state = 1;
    for (int i = 0; i < 6000; i++) {
        int64_t number = centres[i % 6] + (int64_t)next_number(&state, i % 5 ? 4001 : 5) -
                         (i % 5 ? 2000 : 2);
        OK(mini_list_put(list, next_number(&state, 2) ? mini_int(number) : mini_real((double)number)));
        if (i % 100 == 0) OK(mini_list_put(list, mini_real(specials[i / 100 % COUNT(specials)])));
    }
    for (uint64_t flags = 0; flags <= MINI_DESCENDING; flags++)
        CHECK(are_equal(order_of(list, &(mini_ordering){.flags = flags}),
                        order_of(list, &(mini_ordering){.compare = natural, .flags = flags})));
    list = LIST(mini_int((INT64_C(1) << 53) + 1), mini_real(0x1p53), mini_int(1));
    CHECK_VALUE(order_of(list, NULL), "<3 2 1>");
}

TEST(a_cursor_sees_each_change_to_the_leaf_that_it_is_in) {
    mini_list *list = list_from(range(1, 1000)), *seen = EMPTY();
    mini_cursor *cursor;
    mini_value out;
    OK(mini_cursor_new(VALUE(list), &cursor));
    for (int i = 0; i < 300; i++) OK(mini_cursor_next(cursor, &out));
#define THEN(call) (OK(call), OK(mini_cursor_next(cursor, &out)), OK(mini_list_put(seen, keep(out))))
    THEN(mini_list_set(list, 301, mini_int(0), NULL));
    THEN(mini_list_set(list, 302, text("odd"), NULL));
    THEN(mini_list_pop(list, NULL));
    THEN(mini_list_reverse(list));
    CHECK_LIST(seen, "[0, \"odd\", 304, 697]");
    OK(mini_list_clear(list));
    CHECK_STATUS(mini_cursor_next(cursor, &out), MINI_NONE);
    mini_cursor_release(cursor);
}
