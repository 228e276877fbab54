/* Whatever has been done to a list, a version costs only what changed. Each test counts bytes. */
#include "shapes.h"

enum { LENGTH = 200000, TURNS = 40, KB = 1024 };

static mini_list *kept_snapshot(mini_list *list) {
    mini_list *version;
    OK(mini_list_snapshot(list, &version));
    return keep_list(version);
}

static void set_somewhere(mini_list *list) {
    OK(mini_list_set(list, 1 + random_below(mini_list_length(list)), mini_int(-1), NULL));
}

/* Cuts all but `margin` elements at each end, and undoes that. The part that was cut is kept. */
static mini_list *cut_and_undo(mini_list *list, int64_t margin) {
    mini_list *version = kept_snapshot(list), *cut;
    OK(mini_list_splice(list, 1 + margin, mini_list_length(list) - 2 * margin, NULL, &cut));
    OK(mini_list_restore(list, version));
    return keep_list(cut);
}

static void check_undo_is_cheap(mini_list *list) {
    mini_list *version = kept_snapshot(list);
    size_t before = allocation_count();
    for (int turn = 0; turn < TURNS; turn++) {
        set_somewhere(list);
        CHECK_PEAK(32 * KB, OK(mini_list_restore(list, version)));
    }
    CHECK(allocation_count() - before < TURNS * 40);
    CHECK(are_equal(mini_list_value(list), mini_list_value(version)));
}

static void check_versions_are_small(mini_list *list, mini_list *version, size_t most_each) {
    size_t before = live_bytes();
    for (int turn = 0; turn < TURNS; turn++) {
        set_somewhere(list);
        OK(mini_list_restore(list, version));
        set_somewhere(list);
        kept_snapshot(list);
    }
    CHECK(live_bytes() - before < TURNS * most_each);
}

SMALL_STACK_TEST(undo_stays_cheap_after_a_cut_is_undone_and_pasted) {
    for (int variation = 0; variation < 6; variation++) {
        mini_list *list = list_from(range(1, LENGTH));
        for (int round = 0; round < 2; round++) {
            mini_list *cut = cut_and_undo(list, variation % 2 * 1000);
            const int64_t places[] = {0, 1, LENGTH / 3};
            OK(mini_list_splice(list, places[variation / 2], 0, cut, NULL));
        }
        check_undo_is_cheap(list);
        check_versions_are_small(list, kept_snapshot(list), 5 * KB);
        release_kept();
    }
}

SMALL_STACK_TEST(undo_stays_cheap_in_lists_that_were_restored_from_one_snapshot_and_joined) {
    mini_list *list = list_from(range(1, LENGTH)), *version = kept_snapshot(list);
    for (int round = 0; round < 2; round++) {
        mini_list *twin = EMPTY();
        OK(mini_list_restore(twin, version));
        check_undo_is_cheap(twin);
        OK(mini_list_take(list, twin));
    }
    check_undo_is_cheap(list);
    check_versions_are_small(list, kept_snapshot(list), 5 * KB);
}

SMALL_STACK_TEST(versions_stay_small_while_a_cut_that_was_undone_is_kept) {
    for (int variation = 0; variation < 8; variation++) {
        mini_list *list = list_from(range(1, variation / 4 ? 5 * LENGTH : LENGTH));
        mini_list *version = kept_snapshot(list);
        mini_list *cut = cut_and_undo(list, variation % 2 * 1000);
        if (variation / 2 % 2) OK(mini_list_clear(cut));
        check_versions_are_small(list, version, 5 * KB);
        check_undo_is_cheap(list);
        if (mini_list_length(cut)) check_undo_is_cheap(cut);
        release_kept();
    }
}

/* Copies of elements that could lie on a cycle are not used again, so a version keeps three leaves. */
SMALL_STACK_TEST(versions_of_tuples_stay_small_while_a_cut_that_was_undone_is_kept) {
    mini_list *list, *version;
    OK(mini_items_indexed(range(1, LENGTH), &list));
    version = kept_snapshot(keep_list(list));
    cut_and_undo(list, 0);
    check_versions_are_small(list, version, 12 * KB);
}

SMALL_STACK_TEST(the_copies_that_an_undo_made_go_with_the_last_list_that_has_them) {
    mini_list *list = list_from(range(1, LENGTH)), *version = kept_snapshot(list), *other = EMPTY();
    const size_t before = live_bytes();
    for (int round = 0; round < 3; round++) {
        OK(mini_list_restore(other, version));
        CHECK(live_bytes() - before > LENGTH * 8);
        OK(mini_list_clear(other));
        CHECK(live_bytes() - before < LENGTH / 10);
    }
}

SMALL_STACK_TEST(a_snapshot_that_has_gone_costs_a_comparison_nothing) {
    for (int variation = 0; variation < 4; variation++) {
        mini_list *list, *twin, *version, *refill;
        mini_value a, b;
        OK(mini_items_indexed(range(1, LENGTH / 10), &list));
        OK(mini_items_indexed(range(1, LENGTH / 10), &twin));
        a = keep(mini_list_value(list)), b = keep(mini_list_value(twin));
        OK(mini_list_snapshot(list, &version));
        if (variation == 1) set_somewhere(list), OK(mini_list_restore(list, version));
        mini_list_release(version);
        if (variation == 2) {
            OK(mini_list_clear(list));
            OK(mini_items_indexed(range(1, LENGTH / 10), &refill));
            OK(mini_list_take(list, keep_list(refill)));
        } else if (variation == 3) {
            a = mini_list_value(EMPTY());
            OK(mini_list_take(mini_as_list(a), list));
        }
        CHECK_PEAK(0, CHECK(are_equal(a, b)));
        CHECK_PEAK(0, CHECK_INT(order_of(b, a), 0));
        release_kept();
    }
}

/* Restores weights to a list that has lost them, with memory refused from the nth request on. Then
 * returns the bytes that setting a weight adds, which are more if the sums had been left unbuilt. */
static int64_t bytes_owed_by_restore(int variation, size_t nth, size_t *refusals) {
    enum { WEIGHED = 40000 };
    mini_list *list = list_from(range(1, WEIGHED)), *version;
    mini_status status;
    size_t before;
    for (int64_t i = 1; i <= WEIGHED; i += 4000) OK(mini_list_set_weight(list, i, 5));
    version = variation == 2 ? list_from(mini_list_value(list)) : kept_snapshot(list);
    if (variation) OK(mini_list_clear(list));
    else OK(mini_list_splice(list, 300, WEIGHED - 600, NULL, NULL));
    refuse_allocation(nth, true);
    status = mini_list_restore(list, version);
    *refusals = allow_allocations();
    if (status != MINI_OK) return CHECK_STATUS(status, MINI_ERR_MEMORY), INT64_MIN;
    before = mini_list_memory(list);
    OK(mini_list_set_weight(list, 4001, 6));
    return (int64_t)mini_list_memory(list) - (int64_t)before;
}

SMALL_STACK_TEST(a_restore_that_succeeds_has_built_its_sums) {
    for (int variation = 0; variation < 3; variation++) {
        size_t refusals;
        int64_t usual = bytes_owed_by_restore(variation, SIZE_MAX / 2, &refusals);
        for (size_t nth = 1; nth == 1 || refusals; nth++) {
            CHECK(bytes_owed_by_restore(variation, nth, &refusals) <= usual);
            release_kept();
        }
    }
}

SMALL_STACK_TEST(a_version_of_plain_values_is_collected_with_little_memory) {
    for (int variation = 0; variation < 3; variation++) {
        const mini_value values[] = {mini_int(1), mini_pointer(NULL), text("no way back to a list")};
        mini_list *list, *versions[2];
        OK(mini_list_repeat(values[variation], LENGTH, &list));
        for (int i = 0; i < 2; i++) set_somewhere(list), OK(mini_list_snapshot(list, &versions[i]));
        for (int i = 0; i < 2; i++) CHECK_PEAK(4 * KB, OK(mini_collect(mini_list_value(versions[i]))));
        CHECK_PEAK(4 * KB, OK(mini_collect(mini_retain(mini_list_value(list)))));
        CHECK_PEAK(4 * KB, OK(mini_collect(mini_list_value(list))));
    }
}
