/* Cursors, over sources that change between their steps. */
#include "../support/seq_helpers.h"

#define CHECK_NEXT(cursor, expected) CHECK_VALUE(VALUE(mini_cursor_next, cursor), expected)

static mini_cursor *cursor_over(mini_value items) {
    mini_cursor *cursor;
    OK(mini_cursor_new(items, &cursor));
    return cursor;
}

TEST(cursor_steps_through_each_kind_and_then_stays_ended) {
    mini_value list = NUMBERS(1, 2);
    mini_value kinds[] = {list, pairs_of(list), range(1, 2), VALUE(mini_items_to_tuple, list, 0),
                          VALUE(mini_permutation_new, list), CONCAT(CHAIN(1), NIL, NUMBERS(2))};
    for (size_t kind = 0; kind < COUNT(kinds); kind++) {
        mini_cursor *cursor = cursor_over(kinds[kind]);
        CHECK_NEXT(cursor, "1");
        CHECK_NEXT(cursor, "2");
        GIVES(MINI_NONE, value, mini_cursor_next, cursor);
        OK(mini_list_put(mini_as_list(list), NIL));
        GIVES(MINI_NONE, value, mini_cursor_next, cursor);
        mini_cursor_release(cursor);
    }
    mini_cursor_release(NULL);
    CHECK_STATUS(mini_cursor_new(mini_int(1), &(mini_cursor *){NULL}), MINI_ERR_TYPE);
}

TEST(cursor_pulls_one_item_at_a_time) {
    int64_t calls = 0;
    mini_value mapped = lazy_map(count_from(7), counted, &calls);
    mini_cursor *ahead = cursor_over(mapped), *behind = cursor_over(mapped);
    CHECK_INT(calls, 0);
    OK(mini_cursor_next(ahead, NULL));
    CHECK_NEXT(ahead, "8");
    CHECK_NEXT(behind, "7");
    CHECK_INT(calls, 3);
    mini_cursor_release(ahead);
    mini_cursor_release(behind);
}

TEST(cursor_reads_a_changed_list_by_index) {
    mini_list *list = list_from(range(1, 1000));
    mini_cursor *cursor = cursor_over(CONCAT(lazy_map(ZIP(mini_list_value(list)), sum_of, NULL)));
    CHECK_NEXT(cursor, "1");
    OK(mini_list_push(list, mini_int(0)));
    CHECK_NEXT(cursor, "1");
    OK(mini_list_splice(list, 1, 900, NULL, NULL));
    CHECK_NEXT(cursor, "902");
    OK(mini_list_clear(list));
    OK(mini_list_grow(list, range(5001, 6000)));
    CHECK_NEXT(cursor, "5004");
    OK(mini_list_clear(list));
    GIVES(MINI_NONE, value, mini_cursor_next, cursor);
    mini_cursor_release(cursor);
}

TEST(cursor_reads_a_changed_chain_from_the_last_pair_given) {
    mini_value chain = CHAIN(1, 2, 3), second = VALUE(mini_pair_tail, chain);
    mini_cursor *cursor = cursor_over(chain);
    OK(mini_pair_set_head(chain, mini_int(10), NULL));
    CHECK_NEXT(cursor, "10");
    CHECK_NEXT(cursor, "2");
    OK(mini_pair_set_tail(chain, NIL, NULL));
    OK(mini_pair_set_tail(second, cons(mini_int(30), mini_int(4)), NULL));
    CHECK_NEXT(cursor, "30");
    GIVES(MINI_ERR_TYPE, value, mini_cursor_next, cursor);
    mini_cursor_release(cursor);
}

TEST(cursor_goes_round_a_circular_chain) {
    mini_value loop = circular_chain(3, 0);
    mini_cursor *cursor = cursor_over(loop);
    for (int step = 0; step < 100; step++)
        CHECK_INT(mini_as_int(VALUE(mini_cursor_next, cursor)), step % 3 + 1);
    mini_cursor_release(cursor);
    OK(mini_collect(loop));
}

TEST(cursor_failure_is_final) {
    mini_cursor *cursor = cursor_over(text("a\xffz"));
    CHECK_NEXT(cursor, "\"a\"");
    GIVES(MINI_ERR_TYPE, value, mini_cursor_next, cursor);
    GIVES(MINI_ERR_RANGE, value, mini_items_at, NIL, 1);
    GIVES(MINI_ERR_TYPE, value, mini_cursor_next, cursor);
    CHECK_ERROR("byte offset 1");
    mini_cursor_release(cursor);
}

typedef struct step {
    mini_cursor *cursor;
    mini_list *source;
} step;

static mini_status reenter(void *context, mini_value item, int64_t index, mini_value *out) {
    step *current = context;
    CHECK_STATUS(mini_cursor_next(current->cursor, NULL), MINI_ERR_BUSY);
    CHECK_STATUS(mini_list_clear(current->source), MINI_ERR_BUSY);
    if (index == 2) mini_cursor_release(current->cursor);
    *out = item;
    return MINI_OK;
}

TEST(cursor_and_its_source_are_busy_during_a_step) {
    step current = {NULL, INTS(1, 2, 3)};
    current.cursor = cursor_over(lazy_map(mini_list_value(current.source), reenter, &current));
    CHECK_NEXT(current.cursor, "1");
    CHECK_NEXT(current.cursor, "2");
    OK(mini_list_clear(current.source));
}
