/* Many snapshots, their cycles, and what they and weights cost in memory. */
#include "shapes.h"

enum { MILLION = 1000000, VERSIONS = 100000 };

SMALL_STACK_TEST(a_hundred_thousand_versions_are_released_with_no_memory) {
    static mini_list *versions[VERSIONS];
    mini_list *list = list_from(range(1, 2000));
    for (int i = 0; i < VERSIONS; i++) {
        OK(mini_list_set(list, 1 + random_below(2000), mini_int(-i), NULL));
        OK(mini_list_snapshot(list, &versions[i]));
    }
    refuse_allocation(1, true);
    for (int i = 0; i < VERSIONS; i++) mini_list_release(versions[i * 7919LL % VERSIONS]);
    CHECK_INT(allow_allocations(), 0);
}

SMALL_STACK_TEST(versions_that_each_hold_the_last_are_released_with_no_memory) {
    mini_list *list = INTS(0), *version;
    for (int i = 0; i < VERSIONS; i++) {
        OK(mini_list_snapshot(list, &version));
        OK(mini_list_set(list, 1, mini_list_value(version), NULL));
        mini_list_release(version);
    }
    refuse_allocation(1, true);
    OK(mini_list_clear(list));
    CHECK_INT(allow_allocations(), 0);
}

SMALL_STACK_TEST(a_version_takes_memory_only_for_what_changed) {
    mini_list *list = list_from(range(1, MILLION)), *version;
    size_t before = live_bytes();
    for (int i = 0; i <= 1000; i++) {
        OK(mini_list_snapshot(list, &version));
        keep_list(version);
        if (i == 0) CHECK(live_bytes() - before < before / 50), before = live_bytes();
        OK(mini_list_set(list, 1 + random_below(MILLION), mini_int(0), NULL));
    }
    CHECK((live_bytes() - before) / 1000 < 5000);
}

SMALL_STACK_TEST(collect_frees_a_cycle_through_a_snapshot_and_nothing_live) {
    for (int64_t length = 2; length < MILLION; length *= 100) {
        int64_t destroyed = 0;
        mini_value object = counting_object(&destroyed);
        mini_list *list, *inner, *version, *kept;
        OK(mini_list_repeat(mini_nil(), length, &list));
        OK(mini_list_from_values(&object, 1, &inner));
        OK(mini_list_set(list, length / 2, mini_list_value(inner), NULL));
        OK(mini_list_snapshot(list, &version));
        OK(mini_list_snapshot(list, &kept));
        OK(mini_list_put_many(inner, ARRAY(mini_value, mini_list_value(version), mini_list_value(list))));
        mini_release_many(ARRAY(mini_value, object, mini_list_value(inner), mini_list_value(version)));
        OK(mini_collect(mini_list_value(list)));
        CHECK_INT(destroyed, 0);
        CHECK_INT(mini_list_length(inner), 3);
        OK(mini_collect(mini_list_value(kept)));
        CHECK_INT(destroyed, 1);
    }
}

SMALL_STACK_TEST(weights_take_nine_bytes_each_and_only_while_they_are_there) {
    static int64_t weights[MILLION];
    mini_list *list = list_from(range(1, MILLION));
    size_t plain = live_bytes(), counted = mini_list_memory(list);
    OK(mini_list_set_weight(list, MILLION / 2, 7));
    CHECK(live_bytes() - plain < 8 * 1024);
    for (int i = 0; i < MILLION; i++) weights[i] = 2 + random_below(INT64_C(1) << 30);
    OK(mini_list_set_weights(list, 1, weights, MILLION));
    CHECK(live_bytes() - plain <= 9 * MILLION);
    CHECK_INT(mini_list_memory(list) - counted, live_bytes() - plain);
    for (int64_t i = 1; i <= MILLION; i++) OK(mini_list_set_weight(list, i, 1));
    CHECK(live_bytes() - plain < MILLION / 20);
}

static mini_list *weighed_in(uint32_t columns, int64_t length) {
    static int64_t weights[MILLION];
    mini_list *list = list_from(range(1, length));
    for (int i = 0; i < length; i++) weights[i] = 2 + i;
    /* From the last, so that a list is seen not to pay for the columns before its own. */
    for (uint32_t column = MINI_WEIGHT_COLUMNS - columns; column < MINI_WEIGHT_COLUMNS; column++)
        OK(mini_list_set_weights_in(list, column, 1, weights, (size_t)length));
    return list;
}

SMALL_STACK_TEST(each_column_takes_nine_bytes_an_element_and_only_while_it_is_used) {
    enum { LENGTH = MILLION / 5 };
    size_t plain = mini_list_memory(weighed_in(0, LENGTH));
    for (uint32_t columns = 1; columns <= MINI_WEIGHT_COLUMNS; columns++) {
        size_t before = live_bytes();
        mini_list *list = weighed_in(columns, LENGTH);
        CHECK(mini_list_memory(list) - plain <= 9 * LENGTH * columns);
        CHECK(live_bytes() - before - mini_list_memory(list) < 1024);
        for (int64_t i = 1; i <= LENGTH; i++)
            OK(mini_list_set_weights_in(list, MINI_WEIGHT_COLUMNS - 1, i, ARRAY(int64_t, 1)));
        CHECK(mini_list_memory(list) - plain <= 9 * LENGTH * (columns - 1) + LENGTH / 20);
    }
}

SMALL_STACK_TEST(a_version_keeps_only_the_columns_of_a_changed_leaf) {
    const struct {
        uint32_t columns;
        size_t most_bytes;
    } limits[] = {{0, 4200}, {1, 7500}, {4, 17500}};
    for (size_t i = 0; i < COUNT(limits); i++) {
        mini_list *list = weighed_in(limits[i].columns, MILLION), *version;
        size_t before = 0;
        for (int turn = 0; turn <= 1000; turn++) {
            OK(mini_list_snapshot(list, &version));
            keep_list(version);
            if (turn == 0) before = live_bytes();
            OK(mini_list_set(list, 1 + random_below(MILLION), mini_int(0), NULL));
        }
        CHECK((live_bytes() - before) / 1000 < limits[i].most_bytes);
        release_kept();
    }
}

static int64_t int_at(const mini_list *list, int64_t index) {
    mini_value element;
    OK(mini_list_peek(list, index, &element));
    return mini_as_int(element);
}

/* The leaves that were cut out have a live holder, so the first restore has to copy them. */
SMALL_STACK_TEST(undo_stays_cheap_while_a_part_that_was_cut_out_lives) {
    mini_list *list = list_from(range(1, MILLION)), *versions[2], *cut;
    for (int i = 0; i < 2; i++) {
        OK(mini_list_set(list, MILLION / 2, mini_int(-i), NULL));
        OK(mini_list_snapshot(list, &versions[i]));
        keep_list(versions[i]);
    }
    OK(mini_list_splice(list, 1000, MILLION - 2000, NULL, &cut));
    keep_list(cut);
    OK(mini_list_restore(list, versions[1]));
    for (int i = 0; i < 4; i++) {
        size_t before = allocation_count();
        OK(mini_list_restore(list, versions[i % 2]));
        CHECK(allocation_count() - before < 200); /* A few branches of leaves, of 3,900. */
        CHECK_INT(int_at(list, MILLION / 2), -(i % 2));
        OK(mini_list_set(list, 5000, mini_nil(), NULL));
    }
    OK(mini_list_restore(list, versions[0]));
    CHECK_INT(int_at(list, 5000), 5000);
}

SMALL_STACK_TEST(a_snapshot_costs_other_values_nothing) {
    mini_list *a, *b, *version;
    bool is_equal;
    OK(mini_items_indexed(range(1, 1000), &a));
    OK(mini_items_indexed(range(1, 1000), &b));
    OK(mini_list_snapshot(list_from(range(1, 100)), &version));
    keep_list(a), keep_list(b), keep_list(version);
    refuse_allocation(1, true);
    OK(mini_equal(mini_list_value(a), mini_list_value(b), &is_equal));
    CHECK(is_equal && allow_allocations() == 0);
}
