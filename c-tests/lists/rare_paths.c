/* Branches that ordinary use seldom takes. */
#include "../support/check.h"

#include <float.h>
#include <pthread.h>

static void *check_no_error_yet(void *unused) {
    CHECK_STRING(mini_last_error(), "no error");
    return unused;
}

TEST(a_new_thread_has_no_last_error) {
    pthread_t thread;
    CHECK_STATUS(mini_list_delete(EMPTY(), 1, NULL), MINI_ERR_RANGE);
    if (CHECK_INT(pthread_create(&thread, NULL, check_no_error_yet, NULL), 0))
        pthread_join(thread, NULL);
}

TEST(objects_with_no_equality_are_unique_by_identity) {
    static const mini_class plain = {.size = sizeof(mini_class)};
    mini_value a, b;
    mini_list *distinct;
    OK(mini_object_new(&plain, NULL, &a));
    OK(mini_object_new(&plain, NULL, &b));
    OK(mini_items_unique(TUPLE(keep(a), keep(b), a, b), &distinct));
    CHECK_INT(mini_list_length(keep_list(distinct)), 2);
}

TEST(a_real_range_may_be_wider_than_the_largest_real) {
    mini_value items, last;
    OK(mini_seq_range_real(-DBL_MAX, DBL_MAX, DBL_MAX, 0, &items));
    OK(mini_items_at(keep(items), 3, &last));
    CHECK(mini_as_real(last) == DBL_MAX);
}

TEST(rotating_by_whole_turns_changes_nothing) {
    mini_list *list = INTS(1, 2, 3);
    for (int64_t steps = -3; steps <= 3; steps += 3) OK(mini_list_rotate(list, steps));
    CHECK_LIST(list, "[1, 2, 3]");
}

/* With no memory for tags, a thin leaf cannot merge with neighbours of another kind. */
TEST(an_inner_leaf_that_cannot_merge_is_deleted_to_nothing) {
    enum { LEAF = 256, LEAVES = 8 };
    mini_list *list = EMPTY();
    mini_value sum;
    for (int i = 0; i < LEAVES * LEAF; i++)
        OK(mini_list_put(list, i / LEAF == 3 ? mini_real(0.5) : mini_int(1)));
    refuse_allocation(1, true);
    for (int i = 0; i < LEAF; i++) OK(mini_list_delete(list, 3 * LEAF + 1, NULL));
    CHECK(allow_allocations() > 0);
    OK(mini_items_sum(mini_list_value(list), &sum));
    CHECK_INT(mini_as_int(sum), (LEAVES - 1) * LEAF);
}
