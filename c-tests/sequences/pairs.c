/* Pairs: shared, improper, circular and constant chains. */
#include "../support/seq_helpers.h"

TEST(pair_change_shows_in_every_chain_that_shares_it) {
    mini_value shared = CHAIN(2, 3), first = cons(mini_int(1), shared), second = cons(NIL, shared);
    CHECK_VALUE(VALUE(mini_pair_set_head, VALUE(mini_pair_nth_tail, first, 2), text("x")), "3");
    CHECK_VALUE(second, "~[nil, 2, \"x\"]");
    CHECK_VALUE(VALUE(mini_pair_set_tail, shared, CHAIN(8, 9)), "~[\"x\"]");
    OK(mini_pair_map(first, times, WITH(10)));
    CHECK_VALUE(first, "~[10, 20, 80, 90]");
    CHECK_VALUE(second, "~[nil, 20, 80, 90]");
}

TEST(pair_prepending_is_one_allocation) {
    mini_value chain = pairs_of(range(1, 1000));
    size_t before = allocation_count();
    chain = cons(NIL, chain);
    CHECK_INT(allocation_count() - before, 1);
    CHECK_INT(NUMBER(mini_items_count, chain), 1001);
}

TEST(pair_tail_may_be_any_value) {
    mini_value improper = cons(mini_int(1), cons(mini_int(2), mini_int(3)));
    CHECK_VALUE(improper, "~[1, 2 | 3]");
    CHECK_VALUE(VALUE(mini_pair_nth_tail, improper, 2), "3");
    CHECK_VALUE(MADE(mini_items_take, improper, 2), "[1, 2]");
    GIVES(MINI_ERR_TYPE, value, mini_pair_nth_tail, improper, 3);
    GIVES(MINI_ERR_TYPE, value, mini_items_at, improper, 3);
    GIVES(MINI_ERR_TYPE, truth, mini_items_contains, improper, mini_int(3), NULL);
    CHECK_STATUS(mini_pair_map(improper, times, WITH(2)), MINI_ERR_TYPE);
    CHECK_STRING(mini_last_error(), "a chain of pairs ends in an integer, not in nil");
    CHECK_VALUE(improper, "~[1, 2 | 3]");
}

TEST(pair_calls_refuse_other_kinds) {
    mini_value list = NUMBERS(1, 2);
    GIVES(MINI_ERR_TYPE, value, mini_pair_head, list);
    GIVES(MINI_ERR_TYPE, value, mini_pair_tail, list);
    GIVES(MINI_ERR_TYPE, value, mini_pair_set_head, NIL, list);
    GIVES(MINI_ERR_TYPE, value, mini_pair_set_tail, list, NIL);
    GIVES(MINI_ERR_TYPE, value, mini_pair_nth_tail, list, 0);
    GIVES(MINI_ERR_RANGE, value, mini_pair_nth_tail, CHAIN(1), -1);
    CHECK_STATUS(mini_pair_map(list, itself, NULL), MINI_ERR_TYPE);
    OK(mini_pair_map(NIL, itself, NULL));
}

static void check_circular(int64_t length, int64_t entry) {
    mini_value loop = circular_chain(length, entry);
    const int64_t offsets[] = {0, length - 1, length, 1000, INT64_MAX - 1};
    for (size_t which = 0; which < COUNT(offsets); which++) {
        int64_t offset = offsets[which];
        int64_t head = 1 + (offset < entry ? offset : entry + (offset - entry) % (length - entry));
        CHECK_INT(VALUE(mini_pair_head, VALUE(mini_pair_nth_tail, loop, offset)).bits, head);
        CHECK_INT(VALUE(mini_items_at, loop, offset + 1).bits, head);
    }
    CHECK_INT(mini_list_length(mini_as_list(MADE(mini_items_take, loop, 100))), 100);
    CHECK_INT(NUMBER(mini_items_count, ZIP(loop, pairs_of(range(1, 2000)))), 2000);
    CHECK(TRUTH(mini_items_contains, loop, mini_int(length), NULL));
    GIVES(MINI_ERR_LIMIT, truth, mini_items_contains, loop, NIL, NULL);
    GIVES(MINI_ERR_LIMIT, truth, mini_items_same, loop, loop);
    GIVES(MINI_ERR_LIMIT, list, mini_items_take_while, loop, always, NULL);
    GIVES(MINI_ERR_LIMIT, value, mini_items_at, lazy_filter(loop, always, NULL), INT64_MAX);
    GIVES(MINI_ERR_LIMIT, number, mini_items_count, loop);
    CHECK_ERROR("circular");
    CHECK_STATUS(mini_pair_map(loop, itself, NULL), MINI_ERR_LIMIT);
    for (int64_t offset = 0; offset < length; offset++)
        OK(mini_pair_set_head(VALUE(mini_pair_nth_tail, loop, offset), NIL, NULL));
    release_kept();
    OK(mini_collect(loop));
}

TEST(circular_chains_of_every_small_shape) {
    for (int64_t length = 1; length <= 18; length++)
        for (int64_t entry = 0; entry < length; entry++) check_circular(length, entry);
}

TEST(taking_from_a_long_chain_reads_only_its_start) {
    mini_value chain = pairs_of(range(1, 200000));
    /* A walk to the end in each call would take 10^10 steps. */
    for (int round = 0; round < 25000; round++) {
        MADE(mini_items_take, chain, 1);
        CHECK_INT(NUMBER(mini_items_count, ZIP(chain, CHAIN(1, 2))), 2);
    }
}

/* Finds every pair of the chain busy and unchanged, and fails at the third. */
static mini_status inspect(void *context, mini_value item, int64_t index, mini_value *out) {
    mini_value chain = *(mini_value *)context;
    for (int64_t offset = 0; offset < 3; offset++) {
        mini_value pair = VALUE(mini_pair_nth_tail, chain, offset);
        CHECK_STATUS(mini_pair_set_head(pair, NIL, NULL), MINI_ERR_BUSY);
    }
    CHECK_VALUE(chain, "~[1, 2, 3]");
    *out = mini_retain(TUPLE(item));
    return index == 3 ? MINI_ERR_CALLBACK : MINI_OK;
}

TEST(pair_map_that_fails_changes_nothing) {
    mini_value chain = CHAIN(1, 2, 3), ends_frozen = cons(mini_int(1), VALUE(mini_const, CHAIN(2)));
    CHECK_STATUS(mini_pair_map(chain, inspect, &chain), MINI_ERR_CALLBACK);
    CHECK_VALUE(chain, "~[1, 2, 3]");
    CHECK_STATUS(mini_pair_map(ends_frozen, times, WITH(2)), MINI_ERR_FROZEN);
    CHECK_VALUE(ends_frozen, "~[1, 2]");
}
