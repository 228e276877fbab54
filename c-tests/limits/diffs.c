/* The memory that diff and revert take. */
#include "shapes.h"

enum { LENGTH = 100000, KB = 1024 };

/* For each element, with the answer's tuples, and with tables that grow by doubling. */
enum { BYTES_EACH = 128 };

static int64_t ranges_between(const mini_list *from, const mini_list *to) {
    mini_list *changes;
    int64_t count;
    OK(mini_list_diff(from, to, &changes));
    count = mini_list_length(changes);
    mini_list_release(changes);
    return count;
}

static mini_list *repeated(int64_t value, int64_t length) {
    mini_list *list;
    OK(mini_list_repeat(mini_int(value), length, &list));
    return keep_list(list);
}

static mini_list *random_list(int64_t values) {
    mini_list *list = EMPTY();
    for (int i = 0; i < LENGTH; i++) OK(mini_list_put(list, mini_int(random_below(values))));
    return list;
}

static void check_in_proportion(mini_list *list, mini_list *other) {
    for (int64_t i = 1; i <= LENGTH; i += 100) {
        mini_node *node;
        OK(mini_list_node(list, i, &node));
        keep_node(node);
    }
    CHECK_PEAK(BYTES_EACH * LENGTH, CHECK(ranges_between(list, other) > 0));
    CHECK_PEAK(BYTES_EACH * LENGTH, OK(mini_list_revert(list, other)));
    CHECK(are_equal(mini_list_value(list), mini_list_value(other)));
    release_kept();
}

SMALL_STACK_TEST(unrelated_lists_are_diffed_and_reverted_in_proportion_to_their_length) {
    check_in_proportion(list_from(range(1, LENGTH)), list_from(range(-LENGTH, -1)));
    check_in_proportion(random_list(INT64_MAX), random_list(INT64_MAX));
    check_in_proportion(random_list(LENGTH), random_list(LENGTH));
    check_in_proportion(random_list(2), random_list(2));
}

SMALL_STACK_TEST(lists_of_one_value_are_diffed_and_reverted_in_proportion_to_their_length) {
    mini_list *list, *version;
    check_in_proportion(repeated(7, LENGTH), repeated(7, LENGTH / 2));
    check_in_proportion(repeated(7, LENGTH), repeated(8, LENGTH));
    OK(mini_list_snapshot(list = repeated(7, LENGTH), &version));
    for (int64_t i = 1; i <= LENGTH; i += 3) OK(mini_list_set_weight(list, i, 2));
    check_in_proportion(list, keep_list(version));
}

SMALL_STACK_TEST(versions_are_diffed_and_reverted_with_memory_only_for_what_changed) {
    for (int is_repeated = 0; is_repeated < 2; is_repeated++) {
        mini_list *list = is_repeated ? repeated(7, LENGTH) : list_from(range(1, LENGTH)), *version;
        size_t before;
        for (int64_t i = 1; i <= LENGTH; i += 10) {
            mini_node *node;
            OK(mini_list_node(list, i, &node));
            keep_node(node);
        }
        OK(mini_list_snapshot(list, &version));
        keep_list(version);
        before = live_bytes();
        for (int turn = 0; turn < 100; turn++) {
            OK(mini_list_insert(list, 1 + random_below(LENGTH), mini_int(-1)));
            CHECK_PEAK(64 * KB, CHECK_INT(ranges_between(version, list), 1));
            CHECK_PEAK(64 * KB, OK(mini_list_revert(list, version)));
        }
        /* The list shares all its leaves with the version again. */
        CHECK(live_bytes() < before + 32 * KB);
        release_kept();
    }
}
