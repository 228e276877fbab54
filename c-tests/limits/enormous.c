/* Requests for more than there is are refused, and the process goes on. */
#include "shapes.h"

enum { ALLOWANCE = 2 * 1024 * 1024 };

static void check_all_refused(mini_value items, mini_status status) {
    mini_list *list = INTS(1, 2, 3), *made;
    mini_value out;
    size_t before = live_bytes();
    cap_memory(before + ALLOWANCE);
    CHECK_STATUS(mini_list_from(items, &made), status);
    CHECK_STATUS(mini_list_grow(list, items), status);
    CHECK_STATUS(mini_list_gather(list, items, &made), status);
    CHECK_STATUS(mini_items_map(items, same_item, NULL, &made), status);
    CHECK_STATUS(mini_items_reversed(items, &made), status);
    CHECK_STATUS(mini_items_sorted(items, NULL, &made), status);
    CHECK_STATUS(mini_items_unique(items, &made), status);
    CHECK_STATUS(mini_items_indexed(items, &made), status);
    CHECK_STATUS(mini_items_split_on(items, mini_nil(), &made), status);
    CHECK_STATUS(mini_items_to_tuple(items, 0, &out), status);
    CHECK_STATUS(mini_items_to_pairs(items, &out), status);
    CHECK_STATUS(mini_permutation_new(items, &out), status);
    if (status == MINI_ERR_LIMIT) CHECK_INT(allow_allocations(), 0);
    allow_allocations();
    CHECK_INT(live_bytes(), before);
    OK(mini_list_put(list, mini_int(4)));
    CHECK_LIST(list, "[1, 2, 3, 4]");
}

SMALL_STACK_TEST(enormous_sequences_meet_the_memory_cap) {
    check_all_refused(range(1, MINI_MAX_LENGTH - 3), MINI_ERR_MEMORY);
}

SMALL_STACK_TEST(enormous_sequences_past_the_length_limit_are_refused_before_any_work) {
    mini_value endless;
    OK(mini_seq_count_from(1, 1, &endless));
    check_all_refused(keep(endless), MINI_ERR_LIMIT);
    check_all_refused(range(1, MINI_MAX_LENGTH + 1), MINI_ERR_LIMIT);
    check_all_refused(range(INT64_MIN, INT64_MAX), MINI_ERR_LIMIT);
}

SMALL_STACK_TEST(enormous_counts_are_refused) {
    mini_value word = text("word"), million = range(1, 1000000), more = range(1, 2000000), out;
    mini_list *made;
    cap_memory(live_bytes() + ALLOWANCE);
    for (int64_t excess = 0; excess <= 1; excess++) {
        int64_t count = MINI_MAX_LENGTH + excess;
        mini_status status = excess ? MINI_ERR_LIMIT : MINI_ERR_MEMORY;
        CHECK_STATUS(mini_list_repeat(word, count, &made), status);
        CHECK_STATUS(mini_list_generate(count, same_item, NULL, &made), status);
        CHECK_STATUS(mini_items_to_sized_tuple(word, count, word, 0, &out), status);
        CHECK_STATUS(mini_items_cartesian(million, excess ? more : million, &made), status);
    }
}

SMALL_STACK_TEST(enormous_growth_stops_at_the_cap_with_the_list_whole) {
    mini_list *list = INTS(1);
    mini_status status;
    mini_value sum;
    int64_t length;
    cap_memory(live_bytes() + ALLOWANCE);
    do length = mini_list_length(list);
    while ((status = mini_list_grow(list, mini_list_value(list))) == MINI_OK);
    CHECK_STATUS(status, MINI_ERR_MEMORY);
    CHECK_INT(mini_list_length(list), length);
    while ((status = mini_list_push(list, mini_int(1))) == MINI_OK) length++;
    CHECK_STATUS(status, MINI_ERR_MEMORY);
    CHECK(length > ALLOWANCE / 9);
    OK(mini_items_sum(mini_list_value(list), &sum));
    CHECK_INT(mini_as_int(sum), length);
    while (length > 0) OK(mini_list_delete(list, 1 + random_below(length--), NULL));
    OK(mini_list_grow(list, range(1, 1000)));
}
