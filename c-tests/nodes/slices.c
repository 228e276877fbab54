/* A slice is the node of its first element, and a count. */
#include "../support/list_helpers.h"

static void release_slice(void *slice) { mini_slice_release(slice); }

/* An object owns the slice, so that it is kept like any value. */
static mini_slice *slice_of(mini_list *list, int64_t from, int64_t to) {
    static const mini_class holder = {.size = sizeof holder, .destroy = release_slice};
    mini_slice *slice;
    mini_value owner;
    OK(mini_list_slice(list, from, to, &slice));
    OK(mini_object_new(&holder, slice, &owner));
    keep(owner);
    return slice;
}

static int64_t length_of(const mini_slice *slice) {
    int64_t length;
    OK(mini_slice_length(slice, &length));
    return length;
}

TEST(sublist_and_both_forms_of_slice_agree) {
    mini_list *list = INTS(1, 2, 3, 4), *sublist;
    for (int64_t from = -6; from <= 6; from++) {
        for (int64_t to = -6; to <= 6; to++) {
            int64_t first = from > 0 ? from : from + 5, end = to > 0 ? to : to + 5;
            mini_status status = first >= 1 && first <= end && end <= 5 ? MINI_OK : MINI_ERR_RANGE;
            mini_slice *slice, *inclusive;
            CHECK_STATUS(mini_list_sublist(list, from, to, &sublist), status);
            CHECK_STATUS(mini_list_slice(list, from, to, &slice), status);
            CHECK_STATUS(mini_list_slice_inclusive(list, from, to - 1, &inclusive), status);
            if (status == MINI_OK) {
                const char *expected = show(VALUE(list_from(range(first, end - 1))));
                CHECK_LIST(keep_list(sublist), expected);
                CHECK_LIST(contents_of(slice), expected);
                CHECK_LIST(contents_of(inclusive), expected);
            }
            mini_slice_release(slice);
            mini_slice_release(inclusive);
        }
    }
}

TEST(a_slice_is_indexed_within_itself) {
    mini_slice *slice = slice_of(INTS(10, 20, 30, 40, 50), 2, 5);
    mini_value value;
    CHECK_INT(length_of(slice), 3);
    OK(mini_slice_at(slice, 1, &value));
    CHECK_VALUE(value, "20");
    OK(mini_slice_at(slice, -1, &value));
    CHECK_VALUE(value, "40");
    CHECK_STATUS(mini_slice_at(slice, 0, &value), MINI_ERR_RANGE);
    CHECK_STATUS(mini_slice_at(slice, 4, &value), MINI_ERR_RANGE);
    CHECK_STATUS(mini_slice_at(slice, -4, &value), MINI_ERR_RANGE);
}

TEST(a_slice_follows_its_first_element_and_stops_at_the_end) {
    mini_list *list = INTS(1, 2, 3, 4, 5), *removed;
    mini_slice *slice = slice_of(list, 2, 5);
    OK(mini_list_push(list, mini_int(0)));
    CHECK_LIST(contents_of(slice), "[2, 3, 4]");
    OK(mini_list_insert(list, 4, mini_int(9)));
    CHECK_LIST(contents_of(slice), "[2, 9, 3]");
    OK(mini_list_reverse(list));
    CHECK_LIST(contents_of(slice), "[2, 1, 0]");
    OK(mini_list_splice(list, 4, 2, NULL, &removed));
    CHECK_LIST(contents_of(slice), "[2]");
    CHECK_INT(length_of(slice), 1);
    OK(mini_slice_assign(slice, range(7, 9)));
    CHECK_LIST(keep_list(removed), "[9, 7]");
    OK(mini_list_grow(removed, range(1, 5)));
    CHECK_LIST(contents_of(slice), "[7, 1, 2]");
}

TEST(a_slice_detaches_with_its_first_element_unless_it_is_empty) {
    mini_list *list = INTS(1, 2, 3), *contents;
    mini_slice *slice = slice_of(list, 2, 0), *empty = slice_of(list, 2, 2);
    mini_value value;
    int64_t length;
    OK(mini_list_delete(list, 2, NULL));
    CHECK_STATUS(mini_slice_get(slice, &contents), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_slice_length(slice, &length), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_slice_at(slice, 1, &value), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_slice_assign(slice, range(1, 2)), MINI_ERR_DETACHED);
    OK(mini_slice_assign(empty, range(1, 2)));
    CHECK_LIST(contents_of(empty), "[]");
    CHECK_LIST(list, "[1, 3]");
}

TEST(assigning_to_a_slice_never_resizes) {
    mini_list *list = INTS(1, 2, 3, 4, 5);
    mini_slice *slice = slice_of(list, 2, 5);
    mini_node *node = node_at(list, 3);
    mini_value endless;
    OK(mini_slice_assign(slice, text("é")));
    CHECK_LIST(list, "[1, \"é\", nil, nil, 5]");
    OK(mini_seq_count_from(7, 1, &endless));
    OK(mini_slice_assign(slice, keep(endless)));
    CHECK_LIST(list, "[1, 7, 8, 9, 5]");
    CHECK_VALUE(value_of(node), "8");
}

TEST(assigning_to_a_slice_reads_before_it_writes) {
    mini_list *list = INTS(1, 2, 3, 4), *long_list = list_from(range(1, 2000));
    OK(mini_slice_assign(slice_of(list, 2, 0), VALUE(list)));
    CHECK_LIST(list, "[1, 1, 2, 3]");
    CHECK_STATUS(mini_slice_assign(slice_of(list, 1, 0), text("ab\xff")), MINI_ERR_TYPE);
    CHECK_LIST(list, "[1, 1, 2, 3]");
    OK(mini_slice_assign(slice_of(long_list, 301, 0), VALUE(long_list)));
    CHECK(are_equal(VALUE(contents_of(slice_of(long_list, 301, 0))),
                    VALUE(list_from(range(1, 1700)))));
}

TEST(a_frozen_list_gives_slices_that_only_read) {
    mini_slice *slice = slice_of(frozen(INTS(1, 2, 3)), 2, 0);
    CHECK_STATUS(mini_slice_assign(slice, range(8, 9)), MINI_ERR_FROZEN);
    CHECK_LIST(contents_of(slice), "[2, 3]");
    CHECK(!mini_list_is_frozen(contents_of(slice)));
}
