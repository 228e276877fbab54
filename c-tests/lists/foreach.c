#include "../support/check.h"

static int64_t first_above(const mini_list *list, int64_t bound) {
    MINI_FOREACH(item, list) {
        if (mini_as_int(item) > bound) return mini_as_int(item);
    }
    return -1;
}

TEST(foreach_break_continue_return_and_nesting) {
    mini_list *list = list_from(range(1, 1000));
    int64_t sum = 0, pairs = 0;
    MINI_FOREACH(item, list) {
        if (mini_as_int(item) % 2) continue;
        if (mini_as_int(item) > 600) break;
        sum += mini_as_int(item);
    }
    CHECK_INT(sum, 90300);
    MINI_FOREACH(outer, list) MINI_FOREACH(inner, list) {
        if (mini_as_int(inner) > mini_as_int(outer)) break;
        pairs++;
    }
    CHECK_INT(pairs, 500500);
    CHECK_INT(first_above(list, 256), 257);
    CHECK_INT(first_above(EMPTY(), 0), -1);
    CHECK_INT(first_above(NULL, 0), -1);
}

TEST(foreach_gives_each_kind_of_a_mixed_list) {
    mini_list *list = list_from(range(1, 700)), *seen = EMPTY();
    bool same;
    OK(mini_list_set(list, 300, text("three hundred"), NULL));
    OK(mini_list_set(list, -1, mini_real(0.5), NULL));
    MINI_FOREACH(item, list) OK(mini_list_put(seen, item));
    OK(mini_equal(mini_list_value(list), mini_list_value(seen), &same));
    CHECK(same);
}

TEST(foreach_goes_on_by_index_when_the_body_changes_the_list) {
    mini_list *list = INTS(1, 2, 3, 4, 5, 6), *seen = EMPTY();
    int64_t steps = 0;
    MINI_FOREACH(item, list) {
        OK(mini_list_put(seen, item));
        OK(mini_list_pop(list, NULL));
    }
    CHECK_LIST(seen, "[1, 3, 5]");

    MINI_FOREACH(item, list) {
        steps++;
        if (mini_list_length(list) < 2000) OK(mini_list_put(list, item));
    }
    CHECK_INT(steps, 2000);

    steps = 0;
    MINI_FOREACH(item, list) {
        CHECK_INT(item.kind, MINI_KIND_INT);
        if (++steps == 300) OK(mini_list_clear(list));
    }
    CHECK_INT(steps, 300);
}

/* Each length leaves the last leaf differently filled, so some puts fit it and some do not. */
TEST(foreach_sees_what_its_last_turn_appends) {
    for (int64_t length = 1; length <= 800; length++) {
        mini_list *list = list_from(range(1, length));
        int64_t steps = 0, last = 0;
        MINI_FOREACH(item, list) {
            last = mini_as_int(item);
            if (++steps == length) OK(mini_list_put(list, mini_int(-1)));
        }
        CHECK_INT(steps, length + 1);
        CHECK_INT(last, -1);
    }
}

TEST(foreach_reverse_break_continue_and_nesting) {
    mini_list *list = list_from(range(1, 1000));
    int64_t sum = 0, pairs = 0;
    MINI_FOREACH_REVERSE(item, list) {
        if (mini_as_int(item) % 2) continue;
        if (mini_as_int(item) <= 400) break;
        sum += mini_as_int(item);
    }
    CHECK_INT(sum, 210300);
    MINI_FOREACH(outer, list) MINI_FOREACH_REVERSE(inner, list) {
        if (mini_as_int(inner) < mini_as_int(outer)) break;
        pairs++;
    }
    CHECK_INT(pairs, 500500);
    MINI_FOREACH_REVERSE(item, EMPTY()) pairs += item.kind + 1;
    MINI_FOREACH_REVERSE(item, NULL) pairs += item.kind + 1;
    CHECK_INT(pairs, 500500);
}

TEST(foreach_reverse_gives_each_kind_at_every_length) {
    mini_list *list = EMPTY();
    for (int64_t length = 1; length <= 1100; length++) {
        int64_t index = length;
        OK(mini_list_insert(list, length / 2 + 1, length % 400 ? mini_int(length) : text("odd")));
        MINI_FOREACH_REVERSE(item, list) {
            mini_value expected;
            OK(mini_list_peek(list, index--, &expected));
            CHECK(item.kind == expected.kind && item.bits == expected.bits);
        }
        CHECK_INT(index, 0);
    }
}

TEST(foreach_reverse_goes_on_by_index_when_the_body_changes_the_list) {
    mini_list *list = list_from(range(1, 1000)), *seen = EMPTY();
    int64_t index = 1000;
    MINI_FOREACH_REVERSE(item, list) {
        CHECK_INT(mini_as_int(item), index);
        if (index > 6) OK(mini_list_delete(list, index, NULL));
        index--;
    }
    CHECK_LIST(list, "[1, 2, 3, 4, 5, 6]");

    MINI_FOREACH_REVERSE(item, list) {
        OK(mini_list_put(seen, item));
        OK(mini_list_pull(list, NULL));
        OK(mini_list_pull(list, NULL));
    }
    CHECK_LIST(seen, "[6, 4, 2]");
}
