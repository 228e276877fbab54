/* Several weights for each element. */
#include "../support/list_helpers.h"

#define EACH_COLUMN(column) for (uint32_t column = 0; column < MINI_WEIGHT_COLUMNS; column++)

static int64_t weight_in(const mini_list *list, uint32_t column, int64_t index) {
    int64_t weight;
    OK(mini_list_weight_in(list, column, index, &weight));
    return weight;
}

static int64_t total_in(const mini_list *list, uint32_t column) {
    int64_t total;
    OK(mini_list_offset_in(list, column, 0, &total));
    return total;
}

static mini_value sought_in(const mini_list *list, uint32_t column, int64_t offset) {
    int64_t index, within;
    OK(mini_list_seek_in(list, column, offset, &index, &within));
    return TUPLE(mini_int(index), mini_int(within));
}

static mini_status set_in(mini_list *list, uint32_t column, int64_t index, int64_t weight) {
    return mini_list_set_weights_in(list, column, index, &weight, 1);
}

TEST(columns_each_have_their_own_offsets) {
    EACH_COLUMN(column) {
        mini_list *list = INTS(1, 2, 3);
        int64_t index;
        OK(mini_list_set_weights_in(list, column, 1, ARRAY(int64_t, 3, 0, 5)));
        CHECK(mini_list_has_weights(list));
        CHECK_VALUE(sought_in(list, column, 2), "(1, 2)");
        CHECK_VALUE(sought_in(list, column, 3), "(3, 0)");
        CHECK_VALUE(sought_in(list, column, 8), "(4, 0)");
        CHECK_STATUS(mini_list_seek_in(list, column, 9, &index, NULL), MINI_ERR_RANGE);
        EACH_COLUMN(other) CHECK_INT(total_in(list, other), other == column ? 8 : 3);
        CHECK_INT(offset_of(list, 0), column ? 3 : 8);
    }
}

TEST(columns_of_a_new_element_are_1_unless_given) {
    const int64_t weights[] = {10, 0, 30, 40, 50};
    for (size_t count = 0; count <= MINI_WEIGHT_COLUMNS; count++) {
        mini_list *list = INTS(1, 2);
        mini_node *node;
        OK(mini_list_insert_with_weights(list, 2, mini_nil(), count ? weights : NULL, count, &node));
        CHECK_INT(index_of(keep_node(node)), 2);
        EACH_COLUMN(column) CHECK_INT(weight_in(list, column, 2), column < count ? weights[column] : 1);
        OK(mini_node_set_weight(node, 7));
        OK(mini_list_insert_weighted(list, 2, mini_nil(), 9, NULL));
        CHECK_INT(total_in(list, 0), 18);
        CHECK_INT(total_in(list, 3), count == 4 ? 43 : 4);
    }
}

/* A positive integer's low bits say which columns it uses, and the rest what it weighs there. */
static int64_t due_weight(mini_value element, uint32_t column) {
    int64_t number = mini_as_int(element);
    return number > 0 && number >> column & 1 ? number / 16 * (column + 2) % 7 : 1;
}

static mini_list *using_columns(int64_t mask, int64_t length) {
    mini_list *list = EMPTY();
    for (int64_t i = 1; i <= length; i++) {
        mini_value element = mini_int(i * 7919 % 10007 * 16 + mask);
        int64_t weights[MINI_WEIGHT_COLUMNS];
        EACH_COLUMN(column) weights[column] = due_weight(element, column);
        OK(mini_list_insert_with_weights(list, 0, element, weights, COUNT(weights), NULL));
    }
    return list;
}

static void check_columns(const mini_list *list) {
    EACH_COLUMN(column) {
        int64_t index = 0, sum = 0, offset, found, within;
        MINI_FOREACH(element, list) {
            int64_t weight = due_weight(element, column);
            CHECK_INT(weight_in(list, column, ++index), weight);
            if (index % 61 == 1) {
                OK(mini_list_offset_in(list, column, index, &offset));
                OK(mini_list_seek_in(list, column, sum + (weight ? weight - 1 : 0), &found, &within));
                CHECK_INT(offset, sum);
                CHECK(weight ? found == index && within == weight - 1 : found > index);
            }
            sum += weight;
        }
        CHECK_INT(total_in(list, column), sum);
    }
}

static mini_status unchanged(void *context, mini_value item, int64_t index, mini_value *out) {
    (void)context, (void)index;
    return *out = item, MINI_OK;
}

/* Makes a call, and checks the list, and any list that the call made. */
#define STEP(call) \
    do { \
        made = NULL; \
        OK(call); \
        check_columns(list); \
        if (made) check_columns(keep_list(made)); \
    } while (0)

TEST(columns_go_through_every_operation) {
    const int64_t lengths[] = {3, 30, 500};
    for (size_t i = 0; i < COUNT(lengths); i++) {
        int64_t part = lengths[i];
        mini_list *list = using_columns(15, part), *made, *version;
        mini_rng *rng;
        OK(mini_rng_new(1, &rng));
        STEP(mini_list_take(list, using_columns(0, part)));
        STEP(mini_list_take(list, using_columns(4, part)));
        STEP(mini_list_take(list, using_columns(9, part)));
        version = snapshot_of(list);
        STEP(mini_list_push(list, mini_int(-1)));
        STEP(mini_list_put(list, mini_real(0.5)));
        STEP(mini_list_insert(list, part, mini_nil()));
        STEP(mini_list_delete(list, part, NULL));
        STEP(mini_list_pop(list, NULL));
        STEP(mini_list_pull(list, NULL));
        STEP(mini_list_set(list, 2, element_at(list, 2), NULL));
        STEP(mini_list_map(list, unchanged, NULL));
        STEP(mini_list_swap(list, 2, -2));
        STEP(mini_node_move(node_at(list, 1), list, part + 2));
        STEP(mini_node_move_after(node_at(using_columns(2, 1), 1), node_at(list, -part)));
        STEP(mini_list_rotate(list, part + 1));
        STEP(mini_list_reverse(list));
        STEP(mini_list_replace_ints(list, part, 2, ARRAY(int64_t, -1, -2, -3)));
        STEP(mini_list_sublist(list, 2, -2, &made));
        STEP(mini_list_from(VALUE(list), &made));
        STEP(mini_list_splice(list, part - 1, part, using_columns(6, part), &made));
        STEP(mini_list_remove(list, MULTIPLE_OF(5), &made));
        STEP(mini_list_restore(list, version));
        STEP(mini_list_shuffle(list, rng));
        STEP(mini_list_permute(list, order_of(list, DESCENDING)));
        STEP(mini_list_cycle(list, rng));
        STEP(mini_list_sort(list, NULL));
        STEP(mini_list_filter(list, MULTIPLE_OF(3), &made));
        check_columns(mini_as_list(copy_of(VALUE(list))));
        check_columns(frozen(list));
        STEP(mini_list_revert(list, version));
        check_columns(version);
        CHECK(!mini_list_has_weights(gathered(list, range(1, 3))));
        mini_rng_release(rng);
        release_kept();
    }
}

TEST(columns_splice_between_lists_that_use_different_ones) {
    const int64_t masks[] = {0, 1, 6, 8, 15}, lengths[] = {5, 600};
    for (size_t i = 0; i < COUNT(masks) * COUNT(masks) * 4; i++) {
        int64_t length = lengths[i % 2];
        mini_list *list = using_columns(masks[i / 4 % COUNT(masks)], length), *made;
        mini_list *source = using_columns(masks[i / 4 / COUNT(masks)], lengths[i / 2 % 2]);
        STEP(mini_list_splice(list, length / 3, length / 2, source, &made));
        release_kept();
    }
}

TEST(columns_that_are_all_ones_again_are_gone) {
    mini_list *list = list_from(range(1, 1000));
    EACH_COLUMN(column) OK(set_in(list, column, 500 + column % 2, 9));
    EACH_COLUMN(column) {
        CHECK(mini_list_has_weights(list));
        OK(set_in(list, column, 500 + column % 2, 1));
        EACH_COLUMN(other) CHECK_INT(total_in(list, other), other <= column ? 1000 : 1008);
    }
    CHECK(!mini_list_has_weights(list));
    OK(set_in(list, 2, 500, 0));
    OK(mini_list_delete(list, 500, NULL));
    CHECK(!mini_list_has_weights(list));
}

/* One column's total is at the limit. */
static mini_list *at_the_limit(uint32_t column, int64_t length) {
    mini_list *list = list_from(range(1, length));
    OK(set_in(list, column, 1, MINI_MAX_WEIGHT - length + 1));
    return list;
}

static void check_total_cannot_rise(mini_list *list, uint32_t column) {
    int64_t weights[MINI_WEIGHT_COLUMNS] = {0}, total = total_in(list, column);
    mini_list *other = INTS(0);
    weights[column] = 1;
    CHECK_STATUS(set_in(list, column, 2, 2), MINI_ERR_LIMIT);
    CHECK_STATUS(mini_list_set_weights_in(list, column, 1, ARRAY(int64_t, INT64_MAX, INT64_MAX)),
                 MINI_ERR_LIMIT);
    CHECK_STATUS(mini_list_insert_with_weights(list, 2, mini_nil(), weights, COUNT(weights), NULL),
                 MINI_ERR_LIMIT);
    CHECK_STATUS(mini_list_take(list, other), MINI_ERR_LIMIT);
    CHECK_STATUS(mini_list_take(other, list), MINI_ERR_LIMIT);
    CHECK_STATUS(mini_list_splice(list, 2, 1, INTS(0, 0), NULL), MINI_ERR_LIMIT);
    CHECK_STATUS(mini_node_move(node_at(other, 1), list, 1), MINI_ERR_LIMIT);
    CHECK_LIST(other, "[0]");
    /* What weighs nothing in this column may come, whatever it weighs in the others. */
    EACH_COLUMN(each) weights[each] = each == column ? 0 : 1000;
    OK(mini_list_insert_with_weights(list, 0, mini_nil(), weights, COUNT(weights), NULL));
    CHECK_INT(total_in(list, column), total);
}

TEST(columns_each_stop_at_the_limit) {
    EACH_COLUMN(column) {
        check_total_cannot_rise(at_the_limit(column, 4), column);
        check_total_cannot_rise(at_the_limit(column, 2000), column);
    }
}

TEST(columns_may_all_be_at_the_limit) {
    const int64_t most[] = {MINI_MAX_WEIGHT, MINI_MAX_WEIGHT, MINI_MAX_WEIGHT, MINI_MAX_WEIGHT};
    mini_list *list = EMPTY();
    OK(mini_list_insert_with_weights(list, 1, mini_nil(), most, COUNT(most), NULL));
    EACH_COLUMN(column) CHECK_INT(total_in(list, column), MINI_MAX_WEIGHT);
}

static void check_past_the_limit(uint32_t column, int64_t length) {
    static const int64_t zeros[600];
    const int64_t total = MINI_MAX_WEIGHT + 3 + 2 * (int64_t)COUNT(zeros);
    mini_list *list = at_the_limit(column, length), *version, *copies[5];
    OK(mini_list_put(list, mini_int(0)));
    OK(mini_list_insert(list, 3, mini_int(0)));
    OK(mini_list_grow(list, VALUE(INTS(0))));
    OK(mini_list_replace_ints(list, length / 2, 0, zeros, COUNT(zeros)));
    OK(mini_list_put_many(list, ARRAY(mini_value, mini_int(0))));
    OK(mini_list_replace_ints(list, length / 2, 1, zeros, COUNT(zeros)));
    CHECK_INT(total_in(list, column), total);
    version = snapshot_of(list);
    OK(mini_list_sublist(list, 1, 0, &copies[0]));
    keep_list(copies[0]);
    copies[1] = mini_as_list(copy_of(VALUE(list)));
    copies[2] = list_from(VALUE(frozen(list)));
    OK(mini_list_restore(copies[3] = EMPTY(), version));
    OK(mini_list_revert(copies[4] = INTS(1, 2), list));
    for (size_t i = 0; i < COUNT(copies); i++) CHECK_INT(total_in(copies[i], column), total);

    OK(mini_list_sort(list, NULL));
    OK(mini_list_rotate(list, 7));
    OK(mini_node_move(node_at(list, 1), list, -1));
    OK(mini_list_remove(list, MULTIPLE_OF(1000), NULL));
    OK(mini_list_revert(list, version));
    CHECK_INT(total_in(list, column), total);
    CHECK_INT(mini_as_int(mini_tuple_data(sought_in(list, column, total - 1), NULL)[0]),
              mini_list_length(list));
    check_total_cannot_rise(list, column);
    /* A change that does not raise the total is accepted. */
    OK(mini_list_set_weights_in(list, column, 2, ARRAY(int64_t, 0, 2)));
    OK(mini_list_splice(list, 3, 1, INTS(0), NULL));
    CHECK_INT(total_in(list, column), total - 1);
}

TEST(columns_that_plain_adds_took_past_the_limit_are_accepted_by_later_calls) {
    EACH_COLUMN(column) {
        check_past_the_limit(column, 4);
        check_past_the_limit(column, 2000);
        release_kept();
    }
}
