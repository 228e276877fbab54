/* What changed between two lists. */
#include "../support/edits.h"

#include <math.h>

TEST(diff_gives_ranges_in_order) {
    CHECK_LIST(diff_of(INTS(1, 2, 3, 4), INTS(1, 9, 3, 4, 5)), "[(2, 1, 2, 1), (5, 0, 5, 1)]");
    CHECK_LIST(diff_of(INTS(1, 9, 3, 4, 5), INTS(1, 2, 3, 4)), "[(2, 1, 2, 1), (5, 1, 5, 0)]");
    CHECK_LIST(diff_of(INTS(1, 2, 3, 4), INTS(2, 3, 8, 9, 4)), "[(1, 1, 1, 0), (4, 0, 3, 2)]");
    CHECK_LIST(diff_of(EMPTY(), INTS(1, 2)), "[(1, 0, 1, 2)]");
    CHECK_LIST(diff_of(INTS(1, 2), EMPTY()), "[(1, 2, 1, 0)]");
    CHECK_LIST(diff_of(EMPTY(), EMPTY()), "[]");
}

TEST(diff_of_lists_that_are_the_same_is_empty) {
    mini_list *list = list_from(range(1, 9000));
    CHECK_LIST(diff_of(list, list), "[]");
    CHECK_LIST(diff_of(snapshot_of(list), list), "[]");
    CHECK_LIST(diff_of(list, frozen(list)), "[]");
}

static mini_status never_asked(void *a, void *b, bool *out) {
    (void)a, (void)b;
    return *out = CHECK(false), MINI_OK;
}

TEST(diff_goes_by_kind_and_bits_or_by_bytes) {
    static const mini_class equal_to_all = {.size = sizeof(mini_class), .equal = never_asked};
    const char *words = "longer than any string that is stored in a value";
    mini_value objects[2];
    for (int i = 0; i < 2; i++) OK(mini_object_new(&equal_to_all, NULL, &objects[i])), keep(objects[i]);
    CHECK_LIST(diff_of(LIST(text(words), mini_real(NAN), objects[0]),
                       LIST(text(words), mini_real(NAN), objects[0])), "[]");
    CHECK_LIST(diff_of(LIST(objects[0]), LIST(objects[1])), "[(1, 1, 1, 1)]");
    CHECK_LIST(diff_of(LIST(mini_int(1)), LIST(mini_real(1))), "[(1, 1, 1, 1)]");
    CHECK_LIST(diff_of(LIST(mini_int(1)), LIST(mini_bool(true))), "[(1, 1, 1, 1)]");
    CHECK_LIST(diff_of(LIST(mini_real(0.0)), LIST(mini_real(-0.0))), "[(1, 1, 1, 1)]");
    CHECK_LIST(diff_of(LIST(VALUE(EMPTY())), LIST(VALUE(EMPTY()))), "[(1, 1, 1, 1)]");
    CHECK_LIST(diff_of(LIST(bytes_of("a\0b", 3)), LIST(bytes_of("a\0c", 3))), "[(1, 1, 1, 1)]");
}

TEST(diff_sees_a_weight_in_any_column) {
    for (uint32_t column = 0; column < MINI_WEIGHT_COLUMNS; column++) {
        mini_list *list = list_from(range(1, 1000)), *before = snapshot_of(list);
        OK(mini_list_set_weights_in(list, column, 500, ARRAY(int64_t, 0, 1, 2)));
        CHECK_LIST(diff_of(before, list), "[(500, 1, 500, 1), (502, 1, 502, 1)]");
        OK(mini_list_set_weights_in(list, column, 500, ARRAY(int64_t, 1, 1, 1)));
        CHECK_LIST(diff_of(before, list), "[]");
    }
}

TEST(diff_gives_a_few_edits_exactly) {
    const int64_t gaps[] = {3, 50, 255, 256, 257, 2500};
    for (size_t i = 0; i < 2 * COUNT(gaps); i++) {
        int64_t gap = gaps[i / 2], length = 5 * gap + 1, wide = i % 2 ? gap - 2 : 1;
        mini_list *list = list_from(range(1, length)), *before = snapshot_of(list), *added;
        mini_list *expected = EMPTY();
        const change edits[] = {{1, 0, 1, 1},
                                {gap, 1, gap + 1, 1},
                                {2 * gap, wide, 2 * gap + 1, 0},
                                {3 * gap, 0, 3 * gap + 1 - wide, wide},
                                {4 * gap, wide, 4 * gap + 1, 2},
                                {length, 1, length + 3 - wide, 0}};
        for (const change *edit = edits; edit < edits + COUNT(edits); edit++) {
            OK(mini_list_repeat(mini_int(-edit->from), edit->added, &added));
            OK(mini_list_splice(list, edit->to, edit->removed, keep_list(added), NULL));
            OK(mini_list_put(expected, TUPLE(mini_int(edit->from), mini_int(edit->removed),
                                             mini_int(edit->to), mini_int(edit->added))));
        }
        CHECK_LIST(diff_of(before, list), show(VALUE(expected)));
        CHECK_LIST(diff_of(before, snapshot_of(list)), show(VALUE(expected)));
        release_kept();
    }
}

static void check_diff(const mini_list *from, const mini_list *to) {
    mini_list *view = list_from(VALUE(from)), *added;
    int64_t from_end = 0, shift = 0;
    MINI_FOREACH(tuple, diff_of(from, to)) {
        change next = change_in(tuple);
        CHECK(next.from > from_end && next.to == next.from + shift && next.removed + next.added > 0);
        from_end = next.from + next.removed;
        shift += next.added - next.removed;
        if (next.removed && next.added) {
            CHECK(!are_same_elements(from, next.from, to, next.to));
            CHECK(!are_same_elements(from, from_end - 1, to, next.to + next.added - 1));
        }
        OK(mini_list_sublist(to, next.to, next.to + next.added, &added));
        OK(mini_list_splice(view, next.to, next.removed, keep_list(added), NULL));
    }
    if (!CHECK_INT(mini_list_length(view), mini_list_length(to))) return;
    for (int64_t i = mini_list_length(to); i > 0; i--) CHECK(are_same_elements(view, i, to, i));
}

TEST(diff_applied_to_one_version_gives_the_other) {
    const int64_t lengths[] = {6, 40, 700, 9000};
    const uint64_t ranges[] = {1, 5, 1000003};
    uint64_t state = 1;
    for (size_t i = 0; i < COUNT(lengths) * COUNT(ranges); i++) {
        int64_t length = lengths[i / COUNT(ranges)];
        uint64_t values = ranges[i % COUNT(ranges)];
        mini_list *list = numbers_below(values, length), *versions[40];
        for (uint64_t step = 0; step < (length > 1000 ? 6 : COUNT(versions)); step++) {
            versions[step] = snapshot_of(list);
            edit_at_random(list, &state, values);
            check_diff(versions[step], list);
            check_diff(list, versions[next_number(&state, step + 1)]);
        }
        check_diff(list, numbers_below(values, length + 3));
        release_kept();
    }
}
