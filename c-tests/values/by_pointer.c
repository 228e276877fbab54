/* Callbacks that take their values by pointer. */
#include "../support/check.h"

static int64_t *tally(void *context) { return ((mini_callbacks *)context)->data; }

static mini_status add_up_two(void *context, const mini_value *item, int64_t index) {
    *tally(context) += mini_as_int(*item);
    return index == 2 ? MINI_NONE : MINI_OK;
}

static mini_status is_odd(void *context, const mini_value *item, int64_t index, bool *out) {
    *tally(context) = index;
    *out = mini_as_int(*item) % 2;
    return MINI_OK;
}

static mini_status last_digit(void *context, const mini_value *item, int64_t index,
                              mini_value *out) {
    *tally(context) = index;
    *out = mini_int(mini_as_int(*item) % 10);
    return item->kind == MINI_KIND_INT ? MINI_OK : -1234;
}

static mini_status descend(void *context, const mini_value *a, const mini_value *b, int *out) {
    (void)context;
    *out = (int)(mini_as_int(*b) - mini_as_int(*a));
    return MINI_OK;
}

static mini_status subtract(void *context, const mini_value *total, const mini_value *item,
                            int64_t index, mini_value *out) {
    *tally(context) = index;
    *out = mini_int(mini_as_int(*total) - mini_as_int(*item));
    return MINI_OK;
}

static void mark_destroyed(void *context) { *tally(context) = -1; }

static mini_callbacks callbacks(int64_t *data) {
    mini_callbacks all = {sizeof all, data, add_up_two, is_odd, last_digit, descend, subtract};
    return all;
}

TEST(by_pointer_adaptors_pass_on_every_argument) {
    const mini_adaptors *adapt = mini_by_pointer();
    int64_t noted = 0;
    mini_callbacks host = callbacks(&noted);
    mini_ordering ordering = {adapt->compare, adapt->map, &host, 0};
    mini_list *list = INTS(31, 14, 23);
    mini_value result;

    OK(mini_items_each(mini_list_value(list), adapt->visit, &host));
    CHECK_INT(noted, 45);
    OK(mini_items_fold(mini_list_value(list), NULL, adapt->fold, &host, &result));
    CHECK_VALUE(result, "-6");
    CHECK_INT(noted, 3);
    OK(mini_list_sort(list, &ordering));
    CHECK_LIST(list, "[14, 23, 31]");
    OK(mini_list_filter(list, adapt->test, &host, NULL));
    CHECK_LIST(list, "[23, 31]");

    OK(mini_seq_map(mini_list_value(list), adapt->map, &host, mark_destroyed, &result));
    CHECK_LIST(list_from(result), "[3, 1]");
    CHECK_INT(noted, 2);
    mini_release(result);
    CHECK_INT(noted, -1);
}

TEST(by_pointer_failure_comes_back_and_changes_nothing) {
    int64_t noted = 0;
    mini_callbacks host = callbacks(&noted);
    mini_list *list = LIST(mini_int(12), text("word"));
    CHECK_STATUS(mini_list_map(list, mini_by_pointer()->map, &host), -1234);
    CHECK_LIST(list, "[12, \"word\"]");
}

static void check_all_but_visit_are_refused(mini_callbacks *host) {
    const mini_adaptors *adapt = mini_by_pointer();
    mini_ordering ordering = {adapt->compare, NULL, host, 0};
    mini_list *list = INTS(2, 1);
    mini_value result;
    CHECK_STATUS(mini_list_filter(list, adapt->test, host, NULL), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_list_map(list, adapt->map, host), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_list_sort(list, &ordering), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_items_fold(mini_list_value(list), NULL, adapt->fold, host, &result),
                 MINI_ERR_ARGUMENT);
    CHECK_LIST(list, "[2, 1]");
}

TEST(by_pointer_refuses_a_callback_that_is_not_there) {
    int64_t noted = 0;
    mini_callbacks empty = {sizeof empty, NULL, NULL, NULL, NULL, NULL, NULL};
    mini_callbacks cut_short = callbacks(&noted);
    cut_short.size = offsetof(mini_callbacks, test);
    check_all_but_visit_are_refused(NULL);
    check_all_but_visit_are_refused(&empty);
    check_all_but_visit_are_refused(&cut_short);
    CHECK_STATUS(mini_items_each(range(1, 3), mini_by_pointer()->visit, &empty), MINI_ERR_ARGUMENT);
    OK(mini_items_each(range(1, 3), mini_by_pointer()->visit, &cut_short));
    CHECK_INT(noted, 3);
}
