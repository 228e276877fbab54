/* What a snapshot is, and what restoring one does. The sweeps hold every write to leaving it whole. */
#include "../support/list_helpers.h"

enum { LONG = 20000 };

TEST(a_snapshot_keeps_what_its_list_had) {
    mini_list *list = LIST(mini_int(1), text("two"), mini_real(3.5)), *before = snapshot_of(list);
    OK(mini_list_set(list, 2, mini_nil(), NULL));
    OK(mini_list_put(list, mini_int(4)));
    CHECK_LIST(before, "[1, \"two\", 3.5]");
    CHECK_LIST(list, "[1, nil, 3.5, 4]");
    CHECK_LIST(snapshot_of(before), "[1, \"two\", 3.5]");
    CHECK_LIST(snapshot_of(EMPTY()), "[]");
}

TEST(a_snapshot_is_frozen_and_has_no_nodes) {
    mini_list *version = snapshot_of(INTS(1, 2, 3)), *copy = list_from(VALUE(version));
    mini_node *node;
    mini_slice *slice;
    CHECK(mini_list_is_frozen(version));
    CHECK_STATUS(mini_list_put(version, mini_nil()), MINI_ERR_FROZEN);
    CHECK_STATUS(mini_list_restore(version, copy), MINI_ERR_FROZEN);
    CHECK_STATUS(mini_list_take(copy, version), MINI_ERR_FROZEN);
    CHECK_STATUS(mini_list_node(version, 1, &node), MINI_ERR_FROZEN);
    CHECK_STATUS(mini_list_slice(version, 1, 2, &slice), MINI_ERR_FROZEN);
    CHECK_STATUS(mini_list_slice(version, 1, 1, &slice), MINI_ERR_FROZEN);
    OK(mini_list_put(copy, mini_int(4)));
    CHECK_LIST(version, "[1, 2, 3]");
}

TEST(a_list_that_is_frozen_in_place_keeps_its_nodes) {
    mini_list *inner = INTS(1), *list = LIST(VALUE(inner));
    mini_node *node = node_at(list, 1);
    OK(mini_list_freeze(list));
    CHECK_STATUS(mini_list_clear(list), MINI_ERR_FROZEN);
    OK(mini_list_put(inner, mini_int(2)));
    CHECK_VALUE(value_of(node), "[1, 2]");
}

TEST(a_snapshot_outlives_its_list) {
    mini_list *list, *version;
    OK(mini_list_repeat(text("a string"), LONG, &list));
    version = snapshot_of(list);
    mini_list_release(list);
    CHECK_INT(mini_list_length(version), LONG);
    CHECK_VALUE(element_at(version, LONG / 2), "\"a string\"");
}

TEST(a_snapshot_is_shallow_and_const_goes_all_the_way_down) {
    mini_list *inner = INTS(1), *version = snapshot_of(LIST(VALUE(inner)));
    mini_list *constant = frozen(version);
    OK(mini_list_put(inner, mini_int(2)));
    CHECK_LIST(version, "[[1, 2]]");
    CHECK_LIST(constant, "[[1]]");
    CHECK(mini_list_is_frozen(mini_as_list(element_at(constant, 1))));
}

TEST(taking_a_snapshot_leaves_nodes_and_lent_values) {
    mini_list *list = list_from(range(1, LONG));
    mini_node *node = node_at(list, 7000);
    mini_span before, after;
    OK(mini_list_span(list, 7000, &before));
    snapshot_of(list);
    OK(mini_list_span(list, 7000, &after));
    CHECK(before.bits == after.bits);
    OK(mini_list_delete(list, 6999, NULL));
    CHECK_INT(index_of(node), 6999);
    CHECK_VALUE(value_of(node), "7000");
}

TEST(restore_goes_back_and_forward_and_detaches_nodes) {
    mini_list *list = list_from(range(1, LONG)), *first = snapshot_of(list), *second;
    mini_node *untouched = node_at(list, 15000);
    int64_t index;
    OK(mini_list_splice(list, 100, 3000, NULL, NULL));
    second = snapshot_of(list);
    OK(mini_list_restore(list, first));
    CHECK(are_equal(VALUE(list), VALUE(list_from(range(1, LONG)))));
    CHECK_STATUS(mini_node_index(untouched, &index), MINI_ERR_DETACHED);
    OK(mini_list_restore(list, second));
    CHECK_VALUE(element_at(list, 100), "3100");
    OK(mini_list_clear(list));
    CHECK_INT(mini_list_length(second), LONG - 3000);
}

TEST(restore_takes_any_list_and_leaves_it_as_it_was) {
    mini_list *list = INTS(1, 2), *from = INTS(7, 8, 9);
    mini_node *own = node_at(list, 2), *theirs = node_at(from, 3);
    OK(mini_list_restore(list, list));
    CHECK_INT(index_of(own), 2);
    OK(mini_list_restore(list, from));
    OK(mini_list_pop(list, NULL));
    CHECK_LIST(list, "[8, 9]");
    CHECK_LIST(from, "[7, 8, 9]");
    CHECK(owner_of(theirs) == from);
}

TEST(only_shared_storage_needs_memory_for_a_removal) {
    mini_list *list = list_from(range(1, LONG)), *other = EMPTY(), *version;
    OK(mini_list_snapshot(list, &version));
    OK(mini_list_take(other, list));
    refuse_allocation(1, true);
    CHECK_STATUS(mini_list_delete(other, LONG / 2, NULL), MINI_ERR_MEMORY);
    CHECK_INT(mini_list_length(other), LONG);
    mini_list_release(version);
    for (int64_t left = LONG; left > 0; left--) OK(mini_list_delete(other, left / 2 + 1, NULL));
    allow_allocations();
}

TEST(a_shared_element_is_counted_once) {
    mini_value string = text("a string");
    mini_list *list, *version, *piece, *other = EMPTY();
    OK(mini_list_repeat(string, LONG, &list));
    keep_list(list);
    OK(mini_list_snapshot(list, &version));
    CHECK_INT(mini_reference_count(string), LONG + 1);
    CHECK_INT(mini_reference_count(VALUE(list)), 2);
    CHECK_INT(mini_reference_count(VALUE(version)), 2);
    CHECK_INT(mini_list_owner_count(list), 1);
    CHECK_INT(mini_list_shared_kinds(list), 1 << MINI_KIND_STRING);
    OK(mini_list_splice(list, 1000, 9000, NULL, &piece));
    OK(mini_list_take(other, keep_list(piece)));
    CHECK_INT(mini_reference_count(VALUE(other)), 2);
    mini_list_release(version);
    CHECK_INT(mini_reference_count(VALUE(list)), 1);
    CHECK_INT(mini_list_shared_kinds(list), 0);
}

/* The inner list has one reference, from a leaf that is reached by two ways. */
TEST(a_cycle_through_shared_storage_is_seen) {
    mini_list *list = list_from(range(1, LONG)), *inner, *version;
    mini_value copy, inner_copy;
    OK(mini_list_new(&inner));
    OK(mini_list_set(list, LONG / 2, VALUE(inner), NULL));
    mini_list_release(inner);
    version = snapshot_of(list);
    OK(mini_list_put(inner, VALUE(version)));
    CHECK(strstr(unquoted(VALUE(list)), ">1") != NULL);
    OK(mini_copy(VALUE(list), &copy));
    inner_copy = element_at(mini_as_list(keep(copy)), LONG / 2);
    version = mini_as_list(element_at(mini_as_list(inner_copy), 1));
    CHECK(are_identical(element_at(version, LONG / 2), inner_copy));
    OK(mini_list_clear(mini_as_list(inner_copy)));
    OK(mini_list_clear(inner));
}
