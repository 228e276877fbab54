/* The names of statuses, and the words of `mini_last_error`. */
#include "../support/list_helpers.h"
#include "../support/messages.h"

TEST(statuses_have_their_numbers_and_names) {
#define NAMED(status, number) \
    (CHECK_INT(status, number), CHECK_STRING(mini_status_name(number), #status))
    NAMED(MINI_OK, 0);
    NAMED(MINI_NONE, 1);
    NAMED(MINI_ERR_RANGE, -1);
    NAMED(MINI_ERR_TYPE, -2);
    NAMED(MINI_ERR_ARGUMENT, -3);
    NAMED(MINI_ERR_FROZEN, -4);
    NAMED(MINI_ERR_BUSY, -5);
    NAMED(MINI_ERR_DETACHED, -6);
    NAMED(MINI_ERR_MEMORY, -7);
    NAMED(MINI_ERR_LIMIT, -8);
    NAMED(MINI_ERR_CALLBACK, -9);
    NAMED(MINI_ERR_INTERNAL, -10);
#undef NAMED
    CHECK(mini_status_name(HOST_ERROR) && mini_status_name(INT32_MIN) && mini_status_name(2));
}

TEST(range_errors_give_the_numbers) {
    mini_list *list = list_from(range(1, 6)), *result;
    mini_value value;
    SAYS(mini_list_get(list, 8, &value), MINI_ERR_RANGE, "index 8 is outside a list of 6");
    SAYS(mini_list_delete(list, INT64_MIN, NULL), MINI_ERR_RANGE,
         "index -9223372036854775808 is outside a list of 6");
    SAYS(mini_list_splice(list, 5, 3, NULL, NULL), MINI_ERR_RANGE,
         "count 3 is more than the 2 elements from there on");
    SAYS(mini_list_splice(list, 1, -1, NULL, NULL), MINI_ERR_RANGE, "count -1 is negative");
    SAYS(mini_list_sublist(list, 4, 2, &result), MINI_ERR_RANGE,
         "a slice cannot start at 4 and end before 2");
}

TEST(type_errors_name_the_kinds) {
    mini_list *list = INTS(1);
    int order;
    SAYS(mini_compare(mini_int(1), text("a"), &order), MINI_ERR_TYPE,
         "an integer and a string have no order");
    SAYS(mini_list_grow(list, mini_real(1)), MINI_ERR_TYPE, "expected a sequence, got a real");
    SAYS(mini_list_permute(list, TUPLE(mini_nil())), MINI_ERR_TYPE, "expected an integer, got nil");
    SAYS(mini_list_grow(list, text("aé\xff")), MINI_ERR_TYPE,
         "the string is not UTF-8 at byte offset 3");
}

TEST(argument_errors_name_the_argument) {
    mini_list *list = INTS(1, 2, 3);
    mini_value value;
    uint64_t number;
    bool holds;
    SAYS(mini_list_put(NULL, mini_nil()), MINI_ERR_ARGUMENT, "the list is NULL");
    SAYS(mini_node_get(NULL, &value), MINI_ERR_ARGUMENT, "the node is NULL");
    SAYS(mini_list_new(NULL), MINI_ERR_ARGUMENT, "an output that is required is NULL");
    SAYS(mini_list_filter(list, NULL, NULL, NULL), MINI_ERR_ARGUMENT, "the callback is NULL");
    SAYS(mini_list_put_many(list, NULL, 2), MINI_ERR_ARGUMENT, "an array of 2 is NULL");
    SAYS(mini_list_put(list, ((mini_value){9, 0})), MINI_ERR_ARGUMENT, "unknown kind 9");
    SAYS(mini_format(mini_nil(), 65, &value), MINI_ERR_ARGUMENT, "unknown flags 64");
    SAYS(mini_holds(value, 7, value, &holds), MINI_ERR_ARGUMENT, "unknown relation 7");
    SAYS(mini_list_take(list, list), MINI_ERR_ARGUMENT, "a list cannot be spliced into itself");
    SAYS(mini_rng_below(NULL, 0, &number), MINI_ERR_ARGUMENT, "no number is below a bound of 0");
}

TEST(permutation_errors_name_the_flaw) {
    mini_list *list = INTS(1, 2, 3);
    SAYS(mini_list_permute(list, VALUE(INTS(2, 2, 1))), MINI_ERR_ARGUMENT,
         "2 comes twice in a permutation");
    SAYS(mini_list_permute(list, range(0, 2)), MINI_ERR_ARGUMENT,
         "0 is outside a permutation of 3");
    SAYS(mini_list_permute(list, range(1, 2)), MINI_ERR_ARGUMENT,
         "2 indices cannot permute a list of 3");
    SAYS(mini_list_permute(list, range(1, 4)), MINI_ERR_ARGUMENT, "there are more than 3 indices");
}

TEST(errors_of_state_say_what_stands_in_the_way) {
    mini_list *list = INTS(1, 2);
    mini_node *node = node_at(list, 1);
    SAYS(mini_list_clear(frozen(list)), MINI_ERR_FROZEN, "a list that is constant cannot change");
    OK(mini_list_pop(list, NULL));
    SAYS(mini_node_remove(node, NULL), MINI_ERR_DETACHED,
         "the node's element is no longer in a list");
    SAYS(mini_set_allocator(NULL, NULL), MINI_ERR_BUSY,
         "the allocator cannot change after the first allocation");
    SAYS(mini_set_node_room(8), MINI_ERR_BUSY, "the room in a node is already fixed");
    CHECK(mini_node_room(node) == NULL);
    SAYS(mini_list_grow(list, range(1, MINI_MAX_LENGTH)), MINI_ERR_LIMIT,
         "the length would pass 1099511627776");
    refuse_allocation(1, true);
    SAYS(mini_list_new(&list), MINI_ERR_MEMORY, "the allocator refused a request for memory");
}

static mini_status writes_to_the_list(void *list, mini_value item, int64_t index) {
    (void)index;
    SAYS(mini_list_put(list, item), MINI_ERR_BUSY,
         "a list cannot change while a call is part-way through it");
    return 5;
}

TEST(errors_of_callbacks_give_their_status) {
    mini_list *list = INTS(1, 2);
    SAYS(mini_list_filter(list, fails_at_second, NULL, NULL), HOST_ERROR,
         "a callback failed with status -1234");
    SAYS(mini_visit(VALUE(list), writes_to_the_list, list), MINI_ERR_CALLBACK,
         "a callback returned 5, which has no meaning here");
}

TEST(the_last_error_outlasts_success_and_allocates_nothing) {
    mini_list *list = INTS(1), *empty = EMPTY();
    size_t allocations = allocation_count();
    CHECK_STATUS(mini_list_delete(list, 2, NULL), MINI_ERR_RANGE);
    OK(mini_list_put(list, mini_nil()));
    SAYS(mini_list_pop(empty, NULL), MINI_NONE, "index 2 is outside a list of 1");
    CHECK_INT(allocation_count(), allocations);
}
