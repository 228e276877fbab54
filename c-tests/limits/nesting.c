/* Nesting to MINI_MAX_DEPTH, and past it. */
#include "shapes.h"

static mini_value deep(shape how, int64_t depth, int64_t core) {
    return keep(nest(how, depth, 1, mini_int(core)));
}

SMALL_STACK_TEST(nesting_to_the_limit_is_compared_and_hashed) {
    EACH_SHAPE(how) {
        mini_value a = deep(how, MINI_MAX_DEPTH, 1), same = deep(how, MINI_MAX_DEPTH, 1);
        mini_value greater = deep(how, MINI_MAX_DEPTH, 2);
        mini_list *distinct;
        CHECK(are_equal(a, same));
        CHECK(!are_equal(a, greater));
        CHECK_INT(order_of(a, same), 0);
        CHECK_INT(order_of(a, greater), -1);
        OK(mini_items_unique(TUPLE(a, greater, same), &distinct));
        CHECK_INT(mini_list_length(keep_list(distinct)), 2);
        release_kept();
    }
}

SMALL_STACK_TEST(nesting_to_the_limit_is_formatted) {
    EACH_SHAPE(how) {
        mini_value value = deep(how, MINI_MAX_DEPTH, 7);
        size_t tildes = how == IN_PAIRS ? MINI_MAX_DEPTH : how == IN_ALL ? MINI_MAX_DEPTH / 3 : 0;
        size_t written = 0;
        const char *shown = show(value);
        CHECK_INT(strspn(shown, "~[("), MINI_MAX_DEPTH + tildes);
        CHECK_INT(strlen(shown + strcspn(shown, "7")), 1 + MINI_MAX_DEPTH);
        OK(mini_write(value, 0, count_bytes, &written));
        CHECK_INT(written, strlen(shown));
        release_kept();
    }
}

SMALL_STACK_TEST(nesting_to_the_limit_is_copied_and_visited) {
    EACH_SHAPE(how) {
        mini_value value = deep(how, MINI_MAX_DEPTH, 7), copy, constant;
        int64_t visits = 0;
        OK(mini_copy(value, &copy));
        OK(mini_const_with(keep(copy), same_item, NULL, &constant));
        CHECK(copy.bits != value.bits && constant.bits != copy.bits);
        CHECK(are_equal(value, keep(constant)));
        OK(mini_visit(constant, count_visit, &visits));
        CHECK_INT(visits, 1);
        release_kept();
    }
}

SMALL_STACK_TEST(nesting_past_the_limit_is_refused) {
    EACH_SHAPE(how) {
        mini_value a = deep(how, MINI_MAX_DEPTH + 1, 1), b = deep(how, MINI_MAX_DEPTH + 1, 1), out;
        size_t blocks = live_blocks();
        mini_list *list;
        int64_t visits = 0;
        int order;
        bool same;
        CHECK_STATUS(mini_equal(a, b, &same), MINI_ERR_LIMIT);
        CHECK_STATUS(mini_compare(a, b, &order), MINI_ERR_LIMIT);
        CHECK_STATUS(mini_format(a, 0, &out), MINI_ERR_LIMIT);
        CHECK_STATUS(mini_copy(a, &out), MINI_ERR_LIMIT);
        CHECK_STATUS(mini_const(a, &out), MINI_ERR_LIMIT);
        CHECK_STATUS(mini_visit(a, count_visit, &visits), MINI_ERR_LIMIT);
        CHECK_INT(live_blocks(), blocks);
        CHECK_STATUS(mini_items_unique(TUPLE(a, b), &list), MINI_ERR_LIMIT);
        CHECK_STATUS(mini_list_sort(LIST(a, b), NULL), MINI_ERR_LIMIT);
        /* Nothing is left busy. */
        if (how == IN_LISTS) OK(mini_list_clear(mini_as_list(a)));
        if (how == IN_PAIRS) OK(mini_pair_set_head(a, mini_nil(), NULL));
        release_kept();
    }
}

SMALL_STACK_TEST(nesting_far_past_the_limit_is_released_without_allocating) {
    EACH_SHAPE(how) {
        int64_t destroyed = 0;
        mini_value core = counting_object(&destroyed);
        mini_value value = nest(how, 4 * MINI_MAX_DEPTH, 1, core);
        size_t requests = allocation_count();
        mini_release(core);
        CHECK_INT(destroyed, 0);
        mini_release(value);
        CHECK_INT(destroyed, 1);
        CHECK_INT(allocation_count(), requests);
    }
}
