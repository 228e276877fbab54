/* Indices, single elements, and the rearrangements that take no ordering. */
#include "../support/list_helpers.h"

TEST(no_index_clamps_or_wraps) {
    const int64_t outside[] = {5, -4, -5, -8, INT64_MAX, INT64_MIN, INT64_MIN + 1,
                               (INT64_C(1) << 32) + 1};
    mini_list *list = INTS(1, 2, 3), *result;
    mini_value value;
    mini_slice *slice;
    for (size_t i = 0; i < COUNT(outside); i++) {
        CHECK_STATUS(mini_list_get(list, outside[i], &value), MINI_ERR_RANGE);
        CHECK_STATUS(mini_list_set(list, outside[i], value, NULL), MINI_ERR_RANGE);
        CHECK_STATUS(mini_list_insert(list, outside[i], value), MINI_ERR_RANGE);
        CHECK_STATUS(mini_list_delete(list, outside[i], NULL), MINI_ERR_RANGE);
        CHECK_STATUS(mini_list_swap(list, 1, outside[i]), MINI_ERR_RANGE);
        CHECK_STATUS(mini_list_splice(list, outside[i], 0, NULL, NULL), MINI_ERR_RANGE);
        CHECK_STATUS(mini_list_splice(list, 1, outside[i], NULL, NULL), MINI_ERR_RANGE);
        CHECK_STATUS(mini_list_sublist(list, 1, outside[i], &result), MINI_ERR_RANGE);
        CHECK_STATUS(mini_list_slice_inclusive(list, outside[i], -1, &slice), MINI_ERR_RANGE);
    }
    CHECK_STATUS(mini_list_slice_inclusive(list, 1, INT64_MAX, &slice), MINI_ERR_RANGE);
    CHECK_LIST(list, "[1, 2, 3]");
}

TEST(index_zero_is_the_place_after_the_last_element) {
    mini_list *list = INTS(1);
    CHECK_STATUS(mini_list_set(list, 0, mini_nil(), NULL), MINI_ERR_RANGE);
    OK(mini_list_insert(list, 0, mini_int(2)));
    OK(mini_list_splice(list, 0, 0, INTS(3), NULL));
    CHECK_LIST(list, "[1, 2, 3]");
}

TEST(a_queue_keeps_its_order_in_both_directions) {
    mini_list *list = list_from(range(1, 700));
    mini_value value;
    for (int64_t i = 1; i <= 5000; i++) {
        OK(mini_list_put(list, mini_int(i + 700)));
        OK(mini_list_pop(list, &value));
        CHECK_INT(mini_as_int(value), i);
        CHECK_INT(mini_as_int(element_at(list, 350)), i + 350);
    }
    for (int64_t i = 5000; i >= 1; i--) {
        OK(mini_list_push(list, mini_int(i)));
        OK(mini_list_pull(list, &value));
        CHECK_INT(mini_as_int(value), i + 700);
        CHECK_INT(mini_as_int(element_at(list, 350)), i + 349);
    }
}

TEST(a_short_list_is_one_allocation) {
    size_t before = allocation_count();
    mini_list *list;
    OK(mini_list_new(&list));
    for (int64_t i = 0; i < 8; i++) OK(mini_list_put(list, i % 2 ? mini_int(i) : mini_nil()));
    CHECK_INT(allocation_count() - before, 1);
    mini_list_release(list);
}

TEST(a_lists_kind_is_that_of_all_its_present_elements) {
    mini_list *list = list_from(range(1, 1000));
    uint64_t kind;
    OK(mini_list_set(list, 500, mini_real(1), NULL));
    CHECK_STATUS(mini_list_kind(list, &kind), MINI_NONE);
    OK(mini_list_delete(list, 500, NULL));
    OK(mini_list_kind(list, &kind));
    CHECK_INT(kind, MINI_KIND_INT);
    OK(mini_list_kind(list_from(text("ab")), &kind));
    CHECK_INT(kind, MINI_KIND_STRING);
    CHECK_STATUS(mini_list_kind(EMPTY(), &kind), MINI_NONE);
}

TEST(spans_cover_the_list_and_tell_of_a_change) {
    mini_list *list = list_from(range(1, 1000));
    mini_span span;
    uint64_t seen;
    OK(mini_list_set(list, 600, mini_real(600), NULL));
    for (int64_t index = 1; index <= 1000; index += span.count) {
        if (!OK(mini_list_span(list, index, &span)) || !CHECK(span.count > 0)) return;
        for (int64_t i = 0; i < span.count; i++) {
            const mini_value item = {span.kinds ? span.kinds[i] : span.kind, span.bits[i]};
            CHECK(are_identical(item, element_at(list, index + i)));
        }
    }
    seen = *span.changes;
    OK(mini_list_delete(list, -2, NULL));
    CHECK(*span.changes != seen);
    CHECK_STATUS(mini_list_span(list, 1000, &span), MINI_NONE);
}

TEST(rotate_by_any_number_of_steps) {
    const int64_t lengths[] = {1, 2, 7, 1000};
    const int64_t steps[] = {0, 1, -1, 3, 7, -9, 500, 999, 1001, INT64_MAX, INT64_MIN};
    OK(mini_list_rotate(EMPTY(), 3));
    for (size_t i = 0; i < COUNT(lengths); i++) {
        for (size_t j = 0; j < COUNT(steps); j++) {
            const int64_t length = lengths[i], moved = (steps[j] % length + length) % length;
            mini_list *list = list_from(range(1, length));
            mini_list *expected = list_from(range(length - moved + 1, length));
            OK(mini_list_grow(expected, range(1, length - moved)));
            OK(mini_list_rotate(list, steps[j]));
            CHECK(are_equal(VALUE(list), VALUE(expected)));
        }
    }
}

TEST(swap_elements_of_different_kinds) {
    mini_list *list = list_from(range(1, 1000));
    OK(mini_list_push(list, text("first")));
    OK(mini_list_swap(list, 1, -1));
    OK(mini_list_swap(list, 2, -1000));
    CHECK_LIST(gathered(list, VALUE(INTS(1, 2, -2, -1))), "[1000, 1, 999, \"first\"]");
}

TEST(reverse_mixed_kinds_without_allocating) {
    for (int64_t length = 1; length < 5000; length = length * 2 + 1) {
        mini_list *list = list_from(range(1, length)), *before;
        size_t allocations;
        OK(mini_list_insert(list, length / 3 + 1, text("string")));
        before = list_from(VALUE(list));
        allocations = allocation_count();
        OK(mini_list_reverse(list));
        CHECK_INT(allocation_count(), allocations);
        for (int64_t index = 1; index <= length + 1; index++)
            CHECK(are_identical(element_at(list, index), element_at(before, -index)));
    }
}

static mini_status record_index(void *list, mini_value item, int64_t index, bool *out) {
    *out = item.kind == MINI_KIND_NIL;
    return mini_list_put(list, mini_int(index));
}

TEST(predicates_see_the_indices_from_before_the_call) {
    mini_list *list = LIST(mini_int(1), mini_nil(), mini_int(3), mini_nil()), *seen = EMPTY();
    OK(mini_list_remove(list_from(VALUE(list)), record_index, seen, NULL));
    OK(mini_list_pop_if(list_from(VALUE(list)), record_index, seen, NULL));
    OK(mini_list_pull_if(list, record_index, seen, NULL));
    OK(mini_list_pull_if(list, record_index, seen, NULL));
    CHECK_STRING(joined(seen, ""), "1234" "12" "4" "32");
}

TEST(permutations_retain_their_list_and_notice_a_change_of_length) {
    mini_list *list;
    mini_permutations *permutations;
    OK(mini_list_from(range(1, 3), &list));
    OK(mini_permutations_new(list, &permutations));
    mini_list_release(list);
    OK(mini_permutations_next(permutations));
    CHECK_LIST(list, "[1, 2, 3]");
    OK(mini_list_set(list, 1, mini_int(9), NULL));
    OK(mini_permutations_next(permutations));
    OK(mini_list_put(list, mini_int(4)));
    CHECK_STATUS(mini_permutations_next(permutations), MINI_ERR_RANGE);
    CHECK_LIST(list, "[2, 9, 3, 4]");
    mini_permutations_release(permutations);
}

/* Get has a route for each shape of list. Pushes leave the front leaf part full. */
TEST(get_finds_every_element_and_no_other_at_each_shape) {
    const int64_t lengths[] = {0, 1, 8, 9, 256, 257, 600, 1000, 4500, 4700, 9000};
    const int64_t far[] = {INT64_MIN, INT64_MIN + 1, INT64_MAX - 1, INT64_MAX};
    for (size_t shape = 0; shape < 2 * COUNT(lengths); shape++) {
        const int64_t length = lengths[shape / 2];
        mini_list *list = EMPTY();
        mini_value item;
        for (int64_t number = length / 3 + 1; number <= length; number++) OK(mini_list_put(list, mini_int(number)));
        for (int64_t number = length / 3; number > 0; number--) OK(mini_list_push(list, mini_int(number)));
        if (shape % 2) {
            OK(mini_list_insert(list, length / 2 + 1, mini_int(0)));
            OK(mini_list_delete(list, length / 2 + 1, NULL));
        }
        for (int64_t index = -length - 600; index <= length + 600; index++) {
            const int64_t expected = index > 0 ? index : index + length + 1;
            const bool is_inside = 1 <= expected && expected <= length;
            if (!CHECK_STATUS(mini_list_get(list, index, &item), is_inside ? MINI_OK : MINI_ERR_RANGE)) return;
            if (!CHECK_INT(mini_as_int(item), is_inside ? expected : 0)) return;
        }
        for (size_t i = 0; i < COUNT(far); i++) CHECK_STATUS(mini_list_get(list, far[i], &item), MINI_ERR_RANGE);
    }
}
