/* Moving many elements at once: between lists, and to and from C arrays. */
#include "../support/list_helpers.h"

enum { LENGTH = 2000 };

TEST(arrays_of_each_type_go_in_and_come_out) {
    static int64_t ints[LENGTH], ints_read[LENGTH];
    static double reals[LENGTH], reals_read[LENGTH];
    static mini_value values[LENGTH], values_read[LENGTH];
    const size_t counts[] = {0, 1, 8, 9, 255, 256, 257, LENGTH};
    for (int64_t i = 0; i < LENGTH; i++) {
        ints[i] = INT64_MAX - i;
        reals[i] = (double)i / 3;
        values[i] = i % 500 == 3 ? text("string") : mini_int(i);
    }
    for (size_t i = 0; i < COUNT(counts); i++) {
        const size_t count = counts[i], skipped = count / 3, rest = count - skipped;
        const int64_t index = (int64_t)skipped + 1;
        mini_list *list;
        OK(mini_list_from_ints(ints, count, &list));
        OK(mini_list_read_ints(keep_list(list), index, rest, ints_read));
        CHECK(memcmp(ints_read, ints + skipped, rest * sizeof *ints) == 0);
        OK(mini_list_from_reals(reals, count, &list));
        OK(mini_list_read_reals(keep_list(list), index, rest, reals_read));
        CHECK(memcmp(reals_read, reals + skipped, rest * sizeof *reals) == 0);
        OK(mini_list_from_values(values, count, &list));
        OK(mini_list_read_values(keep_list(list), index, rest, values_read));
        CHECK(memcmp(values_read, values + skipped, rest * sizeof *values) == 0);
        mini_release_many(values_read, rest);
    }
}

TEST(reading_an_array_checks_the_kinds_and_the_range) {
    mini_list *list = LIST(text("a"), mini_real(0.5), mini_int(2), mini_int(3));
    int64_t ints[3] = {0, 0, 7};
    double reals[4];
    OK(mini_list_read_ints(list, -2, 2, ints));
    CHECK(ints[0] == 2 && ints[1] == 3 && ints[2] == 7);
    OK(mini_list_read_reals(list, 2, 3, reals));
    CHECK(reals[0] == 0.5 && reals[1] == 2 && reals[2] == 3);
    OK(mini_list_read_ints(list, 0, 0, NULL));
    CHECK_STATUS(mini_list_read_ints(list, 2, 3, ints), MINI_ERR_TYPE);
    CHECK_STATUS(mini_list_read_reals(list, 1, 4, reals), MINI_ERR_TYPE);
    CHECK_STATUS(mini_list_read_ints(list, 3, 3, ints), MINI_ERR_RANGE);
}

TEST(a_range_is_replaced_from_an_array) {
    mini_list *list = INTS(1, 2, 3);
    OK(mini_list_replace_ints(list, 2, 1, ARRAY(int64_t, 7, 8, 9)));
    CHECK_LIST(list, "[1, 7, 8, 9, 3]");
    OK(mini_list_replace_reals(list, -3, 3, ARRAY(double, 0.5)));
    CHECK_LIST(list, "[1, 7, 0.5]");
    OK(mini_list_replace_values(list, 0, 0, ARRAY(mini_value, text("end"), mini_nil())));
    CHECK_LIST(list, "[1, 7, 0.5, \"end\", nil]");
    CHECK_STATUS(mini_list_replace_ints(list, 2, 5, NULL, 0), MINI_ERR_RANGE);
    CHECK_STATUS(mini_list_replace_ints(list, 2, -1, NULL, 0), MINI_ERR_RANGE);
    OK(mini_list_replace_ints(list, 1, 4, NULL, 0));
    CHECK_LIST(list, "[nil]");
}

TEST(replace_and_splice_agree_with_an_array) {
    static int64_t model[20 * LENGTH], actual[COUNT(model)], fresh[LENGTH];
    mini_list *list = EMPTY();
    uint64_t state = 1;
    size_t length = 0;
    for (int64_t step = 0; step < 2000; step++) {
        size_t most = step % 3 ? 5 : LENGTH, first = next_number(&state, length + 1);
        size_t removed = next_number(&state, length - first < most ? length - first + 1 : most);
        size_t added = length + most > COUNT(model) ? 0 : next_number(&state, most);
        const int64_t index = (int64_t)first + 1;
        for (size_t i = 0; i < added; i++) fresh[i] = step * LENGTH + (int64_t)i;
        if (step % 2) {
            OK(mini_list_replace_ints(list, index, (int64_t)removed, fresh, added));
        } else {
            mini_list *out;
            OK(mini_list_splice(list, index, (int64_t)removed, list_of_ints(fresh, added), &out));
            CHECK(are_equal(VALUE(keep_list(out)), VALUE(list_of_ints(model + first, removed))));
        }
        memmove(model + first + added, model + first + removed,
                (length - first - removed) * sizeof *model);
        memcpy(model + first, fresh, added * sizeof *model);
        length = length - removed + added;
        CHECK_INT(mini_list_length(list), length);
        OK(mini_list_read_ints(list, 1, length, actual));
        CHECK(memcmp(actual, model, length * sizeof *model) == 0);
    }
}

TEST(many_values_at_once_equal_one_at_a_time) {
    static mini_value values[LENGTH];
    mini_list *at_once = EMPTY(), *singly = EMPTY();
    for (int64_t i = 0; i < LENGTH; i++) values[i] = i % 700 == 5 ? text("string") : mini_int(i);
    for (size_t count = 1; count <= LENGTH; count *= 3) {
        OK(mini_list_push_many(at_once, values, count));
        OK(mini_list_put_many(at_once, values, count));
        for (size_t i = 0; i < count; i++) {
            OK(mini_list_push(singly, values[i]));
            OK(mini_list_put(singly, values[i]));
        }
        CHECK(are_equal(VALUE(at_once), VALUE(singly)));
    }
}

TEST(one_bad_value_among_many_adds_none) {
    const mini_value values[] = {text("fine"), {9, 0}};
    mini_list *list = INTS(1);
    CHECK_STATUS(mini_list_put_many(list, values, 2), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_list_push_many(list, values, 2), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_list_replace_values(list, 1, 1, values, 2), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_list_grow(list, text("ab\xff")), MINI_ERR_TYPE);
    CHECK_LIST(list, "[1]");
}

TEST(a_list_grows_by_itself) {
    mini_list *list = LIST(mini_int(1), text("two"));
    OK(mini_list_grow(list, VALUE(list)));
    CHECK_STRING(joined(list, " "), "1 two 1 two");
    for (int i = 0; i < 10; i++) OK(mini_list_grow(list, VALUE(list)));
    CHECK_INT(mini_list_length(list), 4096);
    CHECK_VALUE(TUPLE(element_at(list, 2049), element_at(list, -1)), "(1, \"two\")");
}

TEST(a_list_is_not_spliced_into_itself) {
    mini_list *list = INTS(1, 2);
    CHECK_STATUS(mini_list_take(list, list), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_list_splice(list, 1, 1, list, NULL), MINI_ERR_ARGUMENT);
    CHECK_LIST(list, "[1, 2]");
}
