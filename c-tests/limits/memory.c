/* Bytes for each element, as a list grows, shrinks and is cut about. */
#include "shapes.h"

#include <stdio.h>

enum { MILLION = 1000000 };

/* What a list may keep however short it is: its end leaves and a spare one. */
enum { FIXED_BYTES = 8 * 1024 };

/* All the live memory is the list's. */
#define CHECK_BYTES_EACH(list, most) check_bytes_each(HERE, list, most)
static void check_bytes_each(const char *file, int line, const mini_list *list, double most) {
    double length = (double)mini_list_length(list), bytes = (double)live_bytes();
    char claim[96];
    snprintf(claim, sizeof claim, "%.0f bytes <= %.0f elements * %.2f", bytes, length, most);
    check_true(file, line, claim, bytes <= length * most + FIXED_BYTES);
}

static mini_value alternating(int64_t i) { return i % 2 ? mini_int(i) : mini_real((double)i); }

SMALL_STACK_TEST(ten_million_of_one_kind_take_about_8_bytes_each) {
    mini_list *list = list_from(range(1, TEN_MILLION));
    CHECK_BYTES_EACH(list, 8.4);
    OK(mini_list_shuffle(list, NULL));
    OK(mini_list_sort(list, NULL));
    CHECK_BYTES_EACH(list, 8.4);
    OK(mini_list_clear(list));
    for (int64_t i = 0; i < TEN_MILLION; i++)
        OK((i % 3 ? mini_list_put : mini_list_push)(list, mini_real((double)i)));
    CHECK_BYTES_EACH(list, 8.4);
    /* Another kind, or a node, costs only where it is. */
    OK(mini_list_set(list, TEN_MILLION / 2, mini_nil(), NULL));
    for (int64_t i = 1; i <= TEN_MILLION; i += TEN_MILLION / 100) {
        mini_node *node;
        OK(mini_list_node(list, i, &node));
        keep_node(node);
    }
    CHECK_BYTES_EACH(list, 8.4);
}

SMALL_STACK_TEST(ten_million_of_mixed_kinds_take_about_9_bytes_each) {
    mini_list *list = EMPTY();
    for (int64_t i = 0; i < TEN_MILLION; i++) OK(mini_list_put(list, alternating(i)));
    CHECK_BYTES_EACH(list, 9.4);
}

SMALL_STACK_TEST(memory_of_a_list_built_by_inserts_is_at_least_two_thirds_full) {
    mini_list *list = EMPTY();
    for (int64_t i = 1; i <= MILLION; i++)
        OK(mini_list_insert(list, 1 + random_below(i), mini_int(i)));
    CHECK_BYTES_EACH(list, 12);
}

static mini_status is_tenth(void *context, mini_value item, int64_t index, bool *out) {
    (void)context, (void)item;
    *out = index % 10 == 0;
    return MINI_OK;
}

enum { POP, PULL, FILTER, SPLICE, DELETE, SHORT_SPLICES, WAY_COUNT };

static mini_status shrink(int way, mini_list *list, int64_t goal) {
    int64_t length = mini_list_length(list);
    switch (way) {
    case POP: return mini_list_pop(list, NULL);
    case PULL: return mini_list_pull(list, NULL);
    case FILTER: return mini_list_filter(list, is_tenth, NULL, NULL);
    case SPLICE: return mini_list_splice(list, 1 + goal / 2, length - goal, NULL, NULL);
    case DELETE: return mini_list_delete(list, 1 + random_below(length), NULL);
    default: return mini_list_splice(list, 1 + random_below(length - 8), 9, NULL, NULL);
    }
}

SMALL_STACK_TEST(memory_shrinks_with_the_list) {
    for (int way = 0; way < WAY_COUNT; way++) {
        mini_list *list = list_from(range(1, MILLION));
        for (int64_t goal = MILLION / 10; goal >= 10; goal /= 10) {
            while (mini_list_length(list) > goal && OK(shrink(way, list, goal))) continue;
            /* Removing from all over thins the leaves, until they merge. */
            CHECK_BYTES_EACH(list, way < DELETE ? 8.6 : 20);
        }
        release_kept();
    }
}

SMALL_STACK_TEST(memory_is_all_given_back_by_clear) {
    mini_list *list = EMPTY();
    mini_value items = range(1, MILLION);
    size_t when_new = live_bytes();
    OK(mini_list_grow(list, items));
    OK(mini_list_insert(list, MILLION / 2, mini_nil()));
    OK(mini_list_clear(list));
    CHECK_INT(live_bytes(), when_new);
}

SMALL_STACK_TEST(memory_of_a_queue_does_not_creep) {
    mini_list *list = list_from(range(1, 10000));
    size_t requests = allocation_count();
    for (int64_t i = 0; i < MILLION; i++) {
        OK(mini_list_put(list, mini_int(i)));
        OK(mini_list_pop(list, NULL));
    }
    CHECK_BYTES_EACH(list, 8.6);
    CHECK(allocation_count() - requests < MILLION / 1000);
}

static int64_t span_count(const mini_list *list) {
    int64_t count = 0;
    mini_span span;
    for (int64_t index = 1; mini_list_span(list, index, &span) == MINI_OK; index += span.count)
        count++;
    return count;
}

SMALL_STACK_TEST(memory_is_not_fragmented_by_a_long_run_of_splices) {
    enum { LENGTH = 100000 };
    const int64_t longest[] = {3, 300, LENGTH / 2};
    for (size_t i = 0; i < COUNT(longest); i++) {
        mini_list *list = list_from(range(1, LENGTH)), *piece;
        mini_value sum;
        for (int step = 0; step < 100000; step++) {
            int64_t count = 1 + random_below(longest[i]), places = LENGTH - count + 1;
            OK(mini_list_splice(list, 1 + random_below(places), count, NULL, &piece));
            OK(mini_list_splice(list, 1 + random_below(places), 0, piece, NULL));
            mini_list_release(piece);
        }
        CHECK_BYTES_EACH(list, 16);
        CHECK(span_count(list) <= LENGTH / 128);
        OK(mini_items_sum(mini_list_value(list), &sum));
        CHECK_INT(mini_as_int(sum), (int64_t)LENGTH * (LENGTH + 1) / 2);
        release_kept();
    }
}

SMALL_STACK_TEST(memory_is_not_fragmented_by_taking_many_short_lists) {
    mini_list *list = EMPTY(), *piece;
    for (int step = 0; step < 100000; step++) {
        OK(mini_list_repeat(mini_int(step), 1 + random_below(20), &piece));
        OK(mini_list_take(list, piece));
        mini_list_release(piece);
    }
    CHECK_BYTES_EACH(list, 12);
}

static void take_and_release_every_node(mini_list *list) {
    for (int64_t i = 1; i <= mini_list_length(list); i++) {
        mini_node *node;
        OK(mini_list_node(list, i, &node));
        mini_node_release(node);
    }
}

SMALL_STACK_TEST(memory_of_nodes_released_one_by_one_does_not_pile_up) {
    mini_list *list = list_from(range(1, 100000));
    take_and_release_every_node(list);
    CHECK_BYTES_EACH(list, 10);
}

SMALL_STACK_TEST(memory_of_released_nodes_is_reclaimed_by_later_writes) {
    enum { LENGTH = 100000, SET = 0, INSERT, SORT, REVERSE, WRITE_COUNT };
    static mini_node *nodes[LENGTH];
    for (int write = SET; write < WRITE_COUNT; write++) {
        mini_list *list = list_from(range(1, LENGTH));
        for (int i = 0; i < LENGTH; i++) OK(mini_list_node(list, i + 1, &nodes[i]));
        for (int i = 0; i < LENGTH; i++) mini_node_release(nodes[i]);
        for (int i = 1; i <= LENGTH && write <= INSERT; i += 10) {
            if (write == SET) OK(mini_list_set(list, i, mini_int(0), NULL));
            if (write == INSERT) OK(mini_list_delete(list, i, NULL));
            if (write == INSERT) OK(mini_list_insert(list, i, mini_int(0)));
        }
        if (write == SORT) OK(mini_list_sort(list, &(mini_ordering){.flags = MINI_DESCENDING}));
        if (write == REVERSE) OK(mini_list_reverse(list));
        CHECK_BYTES_EACH(list, 8.6);
        release_kept();
    }
}
