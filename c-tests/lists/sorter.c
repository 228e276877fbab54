/* The sort that the host drives. */
#include "../support/list_helpers.h"

enum { LONGEST = 5000 };
static int64_t keys[LONGEST + 1]; /* by index, from 1 */

static bool by_key(int64_t a, int64_t b) { return keys[a] < keys[b]; }

/* Answers every question, with all memory refused, and gives the order. */
static mini_value drive(int64_t count, bool (*comes_before)(int64_t, int64_t), bool first_answer,
                        int64_t *questions) {
    mini_sorter *sorter;
    mini_status status;
    mini_value order;
    int64_t a, b;
    OK(mini_sorter_new(count, &sorter));
    refuse_allocation(1, true);
    *questions = 0;
    for (bool less = first_answer; (status = mini_sorter_next(sorter, less, &a, &b)) == MINI_OK;) {
        if (!CHECK(a >= 1 && a <= count && b >= 1 && b <= count && a != b)) break;
        less = comes_before(a, b);
        ++*questions;
    }
    CHECK_INT(allow_allocations(), 0);
    CHECK_STATUS(status, MINI_NONE);
    OK(mini_sorter_order(sorter, &order));
    mini_sorter_release(sorter);
    return keep(order);
}

static int64_t most_questions(int64_t count) {
    int64_t levels = 0;
    while (INT64_C(1) << levels < count) levels++;
    return count * levels;
}

/* Holds the sorter to the library's own stable sort, and returns how many questions it asked. */
static int64_t sort_keys(int64_t count, bool first_answer) {
    int64_t questions;
    mini_value order = drive(count, by_key, first_answer, &questions);
    CHECK(are_equal(order, order_of(list_of_ints(keys + 1, (size_t)count), NULL)));
    CHECK(questions <= most_questions(count));
    release_kept();
    return questions;
}

TEST(sorter_is_stable_on_every_short_input) {
    for (int64_t count = 0, inputs = 1; count <= 7; count++, inputs *= 4)
        for (int64_t input = 0; input < inputs; input++) {
            for (int64_t i = 0; i < count; i++) keys[i + 1] = input >> 2 * i & 3;
            sort_keys(count, input % 3 == 0);
        }
}

TEST(sorter_is_stable_at_any_length) {
    uint64_t state = 1;
    for (int64_t count = 8; count <= LONGEST; count += 1 + count / 50) {
        uint64_t distinct = count % 2 ? 5 : 1000000;
        for (int64_t i = 1; i <= count; i++) keys[i] = (int64_t)next_number(&state, distinct);
        sort_keys(count, false);
    }
}

TEST(sorter_asks_less_of_items_that_are_nearly_in_order) {
    uint64_t state = 1;
    for (int64_t slope = -1; slope <= 1; slope++) {
        for (int64_t i = 1; i <= LONGEST; i++) keys[i] = slope * i;
        for (int64_t count = 1; count <= 5; count++) CHECK_INT(sort_keys(count, true), count - 1);
        CHECK_INT(sort_keys(LONGEST, false), LONGEST - 1);
    }
    keys[LONGEST] = LONGEST / 2;
    CHECK(sort_keys(LONGEST, false) < 2 * LONGEST);
    /* n log2 n is 61,439. */
    for (int64_t i = 1; i <= LONGEST; i++) keys[i] = (int64_t)next_number(&state, 1000000);
    CHECK(sort_keys(LONGEST, false) < 61439);
}

static uint64_t answers;

static bool by_next_bit(int64_t a, int64_t b) {
    (void)a, (void)b;
    answers = answers >> 1 | answers << 63;
    return answers >> 63;
}

static void answer_with_bits(int64_t count, uint64_t bits) {
    int64_t questions;
    mini_value order;
    answers = bits;
    order = drive(count, by_next_bit, false, &questions);
    OK(mini_list_permute(list_from(range(1, count)), order));
    CHECK(questions <= most_questions(count));
    release_kept();
}

TEST(sorter_gives_a_permutation_for_any_answers) {
    uint64_t state = 1;
    /* Six items get 13 questions at most, so these are all the ways to answer. */
    for (uint64_t bits = 0; bits < 1 << 13; bits++) answer_with_bits(6, bits);
    for (int64_t count = 1; count <= 300; count++) {
        next_number(&state, 1);
        answer_with_bits(count, state);
    }
}

TEST(sorter_may_be_released_at_any_point) {
    mini_status status = MINI_OK;
    for (int steps = 0; status == MINI_OK; steps++) {
        size_t before = live_bytes();
        mini_sorter *sorter;
        mini_value order;
        int64_t a, b;
        OK(mini_sorter_new(20, &sorter));
        for (int i = 0; i < steps; i++) status = mini_sorter_next(sorter, i % 3 == 0, &a, &b);
        CHECK_STATUS(mini_sorter_order(sorter, &order), status ? MINI_OK : MINI_ERR_ARGUMENT);
        mini_release(order);
        mini_sorter_release(sorter);
        CHECK_INT(live_bytes(), before);
    }
}

TEST(sorter_takes_20_bytes_for_each_item) {
    size_t before = live_bytes();
    mini_sorter *sorter;
    OK(mini_sorter_new(LONGEST, &sorter));
    CHECK(live_bytes() - before <= 20 * LONGEST + 256);
    mini_sorter_release(sorter);
}

TEST(sorter_refuses_bad_arguments_and_keeps_its_place) {
    mini_sorter *sorter;
    mini_value order;
    int64_t a, b;
    CHECK_STATUS(mini_sorter_new(-1, &sorter), MINI_ERR_RANGE);
    CHECK_STATUS(mini_sorter_new(MINI_MAX_LENGTH + 1, &sorter), MINI_ERR_LIMIT);
    CHECK_STATUS(mini_sorter_next(NULL, false, &a, &b), MINI_ERR_ARGUMENT);
    CHECK_STRING(mini_last_error(), "the sorter is NULL");
    mini_sorter_release(NULL);

    OK(mini_sorter_new(2, &sorter));
    OK(mini_sorter_next(sorter, false, &a, &b));
    CHECK(a == 2 && b == 1);
    CHECK_STATUS(mini_sorter_order(sorter, &order), MINI_ERR_ARGUMENT);
    CHECK_STRING(mini_last_error(), "the sorter has not finished its questions");
    CHECK_STATUS(mini_sorter_next(sorter, false, NULL, &b), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_sorter_next(sorter, false, &a, NULL), MINI_ERR_ARGUMENT);
    for (int again = 0; again < 2; again++) {
        CHECK_STATUS(mini_sorter_next(sorter, !again, &a, &b), MINI_NONE);
        CHECK(a == 0 && b == 0);
        OK(mini_sorter_order(sorter, &order));
        CHECK_VALUE(keep(order), "<2 1>");
    }
    mini_sorter_release(sorter);
}
