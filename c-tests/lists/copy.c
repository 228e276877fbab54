/* Shallow and deep copies, constants, and visits. */
#include "../support/list_helpers.h"

static mini_list *list_at(const mini_list *list, int64_t index) {
    return mini_as_list(element_at(list, index));
}

TEST(a_shallow_copy_shares_its_elements_and_is_not_frozen) {
    mini_list *list = frozen(LIST(VALUE(INTS(1)))), *copy = list_from(VALUE(list));
    CHECK(list_at(copy, 1) == list_at(list, 1));
    OK(mini_list_put(copy, mini_int(2)));
    CHECK_VALUE(TUPLE(VALUE(list), VALUE(copy)), "([[1]], [[1], 2])");
}

TEST(copy_and_const_keep_sharing_through_tuples_and_pairs) {
    mini_list *child = INTS(1);
    const mini_value shared = VALUE(child);
    mini_list *list = LIST(shared, shared, TUPLE(shared), cons(shared, mini_nil()));
    mini_list *copies[] = {mini_as_list(copy_of(VALUE(list))), frozen(list)};
    for (size_t i = 0; i < COUNT(copies); i++) {
        mini_list *copied = list_at(copies[i], 1);
        mini_value head;
        CHECK_LIST(copies[i], "[[1], [1], ([1]), ~[[1]]]");
        CHECK(copied != child && list_at(copies[i], 2) == copied);
        CHECK(mini_as_list(mini_tuple_data(element_at(copies[i], 3), NULL)[0]) == copied);
        OK(mini_pair_head(element_at(copies[i], 4), &head));
        CHECK(mini_as_list(keep(head)) == copied);
        CHECK_INT(mini_list_is_frozen(copied), i == 1);
    }
    CHECK(!mini_list_is_frozen(list) && !mini_list_is_frozen(child));
}

TEST(copy_shares_what_is_not_a_container) {
    const mini_value values[] = {mini_real(0.5), text("ab"), permutation_of(INTS(1)), range(1, 2)};
    mini_list *copy = mini_as_list(copy_of(VALUE(list_from(tuple_of(values, COUNT(values))))));
    for (size_t i = 0; i < COUNT(values); i++) {
        CHECK(are_identical(element_at(copy, (int64_t)i + 1), values[i]));
        CHECK(are_identical(copy_of(values[i]), values[i]));
    }
}

TEST(const_keeps_a_cycle_that_starts_at_a_tuple) {
    mini_list *list = INTS(1), *copied;
    mini_value tuple = TUPLE(VALUE(list)), constant;
    OK(mini_list_put(list, tuple));
    OK(mini_const(tuple, &constant));
    copied = mini_as_list(mini_tuple_data(constant, NULL)[0]);
    CHECK_VALUE(constant, "([1, >1])<1");
    CHECK(copied != list && mini_list_is_frozen(copied));
    OK(mini_collect(constant));
    OK(mini_list_clear(list));
}

TEST(a_copy_of_a_constant_can_change) {
    mini_list *copy = mini_as_list(copy_of(VALUE(frozen(LIST(VALUE(INTS(1)))))));
    OK(mini_list_put(list_at(copy, 1), mini_int(2)));
    OK(mini_list_put(copy, mini_int(3)));
    CHECK_LIST(copy, "[[1, 2], 3]");
}

TEST(a_constant_refuses_every_write) {
    mini_list *list = frozen(INTS(2, 1, 3)), *other = INTS(9);
    const mini_value one = mini_int(1);
    mini_permutations *permutations;
#define REFUSED(call) CHECK_STATUS(call, MINI_ERR_FROZEN)
    REFUSED(mini_list_push(list, one));
    REFUSED(mini_list_put(list, one));
    REFUSED(mini_list_pop(list, NULL));
    REFUSED(mini_list_pull(list, NULL));
    REFUSED(mini_list_set(list, 1, one, NULL));
    REFUSED(mini_list_insert(list, 2, one));
    REFUSED(mini_list_delete(list, 2, NULL));
    REFUSED(mini_list_clear(list));
    REFUSED(mini_list_push_many(list, &one, 1));
    REFUSED(mini_list_put_many(list, &one, 1));
    REFUSED(mini_list_replace_values(list, 1, 1, &one, 1));
    REFUSED(mini_list_replace_ints(list, 1, 1, NULL, 0));
    REFUSED(mini_list_replace_reals(list, 1, 1, NULL, 0));
    REFUSED(mini_list_grow(list, range(1, 2)));
    REFUSED(mini_list_take(list, other));
    REFUSED(mini_list_take(other, list));
    REFUSED(mini_list_splice(list, 1, 1, NULL, NULL));
    REFUSED(mini_list_splice(other, 1, 1, list, NULL));
    REFUSED(mini_list_filter(list, MULTIPLE_OF(2), NULL));
    REFUSED(mini_list_remove(list, MULTIPLE_OF(2), NULL));
    REFUSED(mini_list_map(list, tens, NULL));
    REFUSED(mini_list_pop_if(list, MULTIPLE_OF(2), NULL));
    REFUSED(mini_list_pull_if(list, MULTIPLE_OF(2), NULL));
    REFUSED(mini_list_insert_sorted(list, one, NULL, NULL));
    REFUSED(mini_list_reverse(list));
    REFUSED(mini_list_rotate(list, 1));
    REFUSED(mini_list_swap(list, 1, 2));
    REFUSED(mini_list_sort(list, NULL));
    REFUSED(mini_list_permute(list, VALUE(list)));
    REFUSED(mini_list_shuffle(list, NULL));
    REFUSED(mini_list_cycle(list, NULL));
    REFUSED(mini_permutations_new(list, &permutations));
#undef REFUSED
    CHECK_VALUE(TUPLE(VALUE(list), VALUE(other)), "([2, 1, 3], [9])");
    CHECK_VALUE(order_of(list, NULL), "<2 1 3>");
}

static mini_status wrap_in_list(void *context, mini_value item, int64_t index, mini_value *out) {
    (void)context;
    *out = mini_retain(VALUE(LIST(mini_int(index), item)));
    return item.kind == MINI_KIND_NIL ? HOST_ERROR : MINI_OK;
}

TEST(copy_and_const_with_the_hosts_function) {
    const mini_value child = VALUE(INTS(20, 30));
    mini_list *list = LIST(child, TUPLE(mini_int(40)), child, mini_int(50));
    mini_value copy;
    int64_t calls = 0;
    OK(mini_copy_with(VALUE(list), tens, &calls, &copy));
    CHECK_VALUE(keep(copy), "[[2, 3], (4), [2, 3], 5]");
    CHECK_INT(calls, 4);

    OK(mini_const_with(child, wrap_in_list, NULL, &copy));
    CHECK_VALUE(keep(copy), "[[1, 20], [2, 30]]");
    CHECK(mini_list_is_frozen(mini_as_list(copy)));
    CHECK(!mini_list_is_frozen(list_at(mini_as_list(copy), 1)));

    CHECK_STATUS(mini_copy_with(TUPLE(child, mini_nil()), wrap_in_list, NULL, &copy), HOST_ERROR);
    CHECK_VALUE(copy, "nil");
}

static mini_status record_until_nil(void *list, mini_value item, int64_t index) {
    if (item.kind == MINI_KIND_NIL) return MINI_NONE;
    return mini_list_put(list, TUPLE(mini_int(index), item));
}

static const char *visited(mini_value value) {
    mini_list *seen = EMPTY();
    OK(mini_visit(value, record_until_nil, seen));
    return joined(seen, " ");
}

TEST(visit_goes_depth_first_and_enters_a_container_once) {
    mini_list *child = list_from(text("bc"));
    mini_list *list = LIST(text("a"), VALUE(child), TUPLE(VALUE(child), text("d")), text("e"));
    OK(mini_list_put(child, VALUE(list)));
    CHECK_STRING(visited(VALUE(list)), "(1, a) (1, b) (2, c) (2, d) (4, e)");
    OK(mini_list_set(child, 2, mini_nil(), NULL));
    CHECK_STRING(visited(VALUE(list)), "(1, a) (1, b)");
    CHECK_STRING(visited(text("alone")), "(0, alone)");
    OK(mini_list_clear(child));
}
