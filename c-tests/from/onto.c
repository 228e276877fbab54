/* The calls that make a chain in reverse order, beyond what zeptoscript's rows need. */
#include "../support/seq_helpers.h"

TEST(onto_shares_its_tail) {
    mini_value tail = CHAIN(9);
    mini_value mapped = VALUE(mini_items_map_onto, CHAIN(1, 2, 3), times, WITH(2), tail);
    mini_value selected = VALUE(mini_items_select_onto, CHAIN(1, 2, 3), is_odd, NULL, tail);
    CHECK_VALUE(mapped, "~[6, 4, 2, 9]");
    OK(mini_pair_set_head(tail, mini_int(0), NULL));
    CHECK_VALUE(mapped, "~[6, 4, 2, 0]");
    CHECK_VALUE(selected, "~[3, 1, 0]");
    CHECK(VALUE(mini_items_select_onto, CHAIN(2), is_odd, NULL, tail).bits == tail.bits);
    CHECK_VALUE(VALUE(mini_items_map_onto, tail, itself, NULL, tail), "~[0, 0]");
}

TEST(onto_takes_any_sequence_and_any_tail) {
    CHECK_VALUE(VALUE(mini_items_map_onto, text("ab"), with_index, NULL, NIL),
                "~[(2, \"b\"), (1, \"a\")]");
    CHECK_VALUE(VALUE(mini_items_select_onto, range(1, 4), is_odd, NULL, mini_int(7)),
                "~[3, 1 | 7]");
}

TEST(onto_refuses_what_does_not_end_in_nil) {
    mini_value circle = circular_chain(3, 1), improper = cons(mini_int(1), mini_int(2));
    int64_t calls = 0;
    GIVES(MINI_ERR_LIMIT, value, mini_items_map_onto, count_from(1), counted, &calls, NIL);
    CHECK_INT(calls, 0);
    GIVES(MINI_ERR_LIMIT, value, mini_items_map_onto, circle, itself, NULL, NIL);
    GIVES(MINI_ERR_LIMIT, value, mini_items_select_onto, circle, never, NULL, NIL);
    GIVES(MINI_ERR_TYPE, value, mini_items_select_onto, improper, always, NULL, CHAIN(9));
    CHECK_VALUE(scratch()->value, "nil");
    OK(mini_collect(circle));
}

TEST(onto_allocates_a_pair_for_each_item_and_no_list) {
    mini_value items = range(1, 10000);
    size_t before = allocation_count();
    mini_value chain = VALUE(mini_items_map_onto, items, itself, NULL, NIL);
    CHECK(allocation_count() - before <= 10000 + 2);
    CHECK_INT(NUMBER(mini_items_count, chain), 10000);
}
