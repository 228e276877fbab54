/* Lazy sequences stacked to MINI_MAX_SEQ_DEPTH, and past it. */
#include "shapes.h"

enum { MAP, FILTER, TAKE, DROP, TAKE_WHILE, DROP_WHILE, ZIP, CONCAT, IN_TURN, ADAPTOR_COUNT };
enum { LENGTH = 5 };

static mini_status passes(void *verdict, mini_value item, int64_t index, bool *out) {
    (void)item, (void)index;
    *out = *(bool *)verdict;
    return MINI_OK;
}

/* Each of these keeps every item. */
static mini_status adapt(int adaptor, mini_value items, mini_value *out) {
    static bool yes = true, no = false;
    switch (adaptor) {
    case MAP: return mini_seq_map(items, same_item, NULL, NULL, out);
    case FILTER: return mini_seq_filter(items, passes, &yes, NULL, out);
    case TAKE: return mini_seq_take(items, LENGTH, out);
    case DROP: return mini_seq_drop(items, 0, out);
    case TAKE_WHILE: return mini_seq_take_while(items, passes, &yes, NULL, out);
    case DROP_WHILE: return mini_seq_drop_while(items, passes, &no, NULL, out);
    case ZIP: return mini_seq_zip(&items, 1, out);
    default: return mini_seq_concat(ARRAY(mini_value, mini_nil(), items), out);
    }
}

static mini_value stack(int adaptor, mini_value items) {
    for (int level = 0; level < MINI_MAX_SEQ_DEPTH; level++) {
        OK(adapt(adaptor == IN_TURN ? level % IN_TURN : adaptor, items, &items));
        keep(items);
    }
    return items;
}

static int64_t cursor_steps(mini_value items) {
    mini_cursor *cursor;
    mini_status status;
    int64_t steps = 0;
    OK(mini_cursor_new(items, &cursor));
    while ((status = mini_cursor_next(cursor, NULL)) == MINI_OK) steps++;
    CHECK_STATUS(status, MINI_NONE);
    mini_cursor_release(cursor);
    return steps;
}

SMALL_STACK_TEST(lazy_stacks_at_the_limit_are_read_in_every_way) {
    for (int adaptor = 0; adaptor < ADAPTOR_COUNT; adaptor++) {
        mini_value items = stack(adaptor, mini_list_value(list_from(range(1, LENGTH)))), item;
        int zips = adaptor == ZIP ? MINI_MAX_SEQ_DEPTH : 0;
        int64_t count, visits = 0;
        mini_list *list;
        bool same;
        if (adaptor == IN_TURN) zips = MINI_MAX_SEQ_DEPTH / IN_TURN;
        OK(mini_items_count(items, &count));
        CHECK_INT(count, LENGTH);
        OK(mini_items_each(items, count_visit, &visits));
        CHECK_INT(visits, LENGTH);
        CHECK_INT(cursor_steps(items), LENGTH);
        OK(mini_items_at(items, -2, &item));
        CHECK(are_equal(keep(item), keep(nest(IN_TUPLES, zips, 1, mini_int(LENGTH - 1)))));
        OK(mini_items_same(items, mini_list_value(list_from(items)), &same));
        CHECK(same);
        OK(mini_items_map(items, same_item, NULL, &list));
        CHECK_INT(mini_list_length(keep_list(list)), LENGTH);
        OK(mini_items_concat(items, items, &list));
        CHECK_INT(mini_list_length(keep_list(list)), 2 * LENGTH);
        OK(mini_items_zip(&items, 1, same_item, NULL, &list));
        CHECK_INT(mini_list_length(keep_list(list)), LENGTH);
        OK(mini_items_sorted(items, NULL, &list));
        CHECK_INT(mini_list_length(keep_list(list)), LENGTH);
    }
}

SMALL_STACK_TEST(lazy_stacks_past_the_limit_are_refused) {
    for (int below = 0; below < ADAPTOR_COUNT; below++) {
        mini_value items = stack(below, TUPLE(mini_int(1))), out;
        for (int above = 0; above < IN_TURN; above++)
            CHECK_STATUS(adapt(above, items, &out), MINI_ERR_LIMIT);
    }
}

/* A list hides what it holds, so this goes deeper than any limit on making one sequence. */
SMALL_STACK_TEST(lazy_stacks_that_pass_through_lists_are_released_at_any_depth) {
    mini_value items = mini_nil();
    size_t requests;
    for (int level = 0; level < MINI_MAX_DEPTH; level++) {
        mini_value list = nest(IN_LISTS, 1, 1, items);
        mini_release(items);
        OK(adapt(level % IN_TURN, list, &items));
        mini_release(list);
    }
    requests = allocation_count();
    mini_release(items);
    CHECK_INT(allocation_count(), requests);
}
