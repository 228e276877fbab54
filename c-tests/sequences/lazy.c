/* Lazy sequences: what runs and when, contexts, and sharing. */
#include "../support/seq_helpers.h"

DEFINE_TEST(is_odd_counted, (++GIVEN, mini_as_int(item) % 2 != 0))
DEFINE_TEST(is_small_counted, (++GIVEN, mini_as_int(item) < 4))

TEST(lazy_take_of_a_map_calls_it_only_for_what_is_taken) {
    int64_t calls = 0;
    mini_value mapped = lazy_map(count_from(1), counted, &calls), five = lazy_take(mapped, 5);
    CHECK_VALUE(five, "<sequence>");
    CHECK_INT(NUMBER(mini_items_count, five), 5);
    CHECK_ITEMS(lazy_take(mapped, 0), "[]");
    CHECK_INT(calls, 0);
    CHECK_ITEMS(five, "[1, 2, 3, 4, 5]");
    CHECK_INT(calls, 5);
    CHECK_VALUE(MADE(mini_items_take, mapped, 5), "[1, 2, 3, 4, 5]");
    CHECK_INT(calls, 10);
    CHECK_VALUE(VALUE(mini_items_sum, five), "15");
    CHECK_INT(calls, 15);
}

TEST(lazy_map_is_not_called_for_skipped_items) {
    int64_t calls = 0, far = 4000000000000;
    mini_value mapped = lazy_map(count_from(1), counted, &calls), head = lazy_take(mapped, far);
    CHECK_VALUE(VALUE(mini_items_at, mapped, far), "4000000000000");
    CHECK_VALUE(VALUE(mini_items_at, head, -2), "3999999999999");
    CHECK_VALUE(VALUE(mini_items_at, CONCAT(head, CHAIN(0), mapped), far + 3), "2");
    CHECK_VALUE(VALUE(mini_items_at, ZIP(count_from(0), mapped), far),
                "(3999999999999, 4000000000000)");
    CHECK_ITEMS(lazy_drop(head, far - 1), "[4000000000000]");
    CHECK_INT(calls, 5);
}

TEST(lazy_tests_stop_as_soon_as_they_can) {
    int64_t filtered = 0, taken = 0, dropped = 0, iterated = 0;
    mini_value rest = VALUE(mini_seq_drop_while, range(1, 6), is_small_counted, &dropped, NULL);
    CHECK_ITEMS(lazy_take(lazy_filter(count_from(1), is_odd_counted, &filtered), 3), "[1, 3, 5]");
    CHECK_INT(filtered, 5);
    CHECK_ITEMS(VALUE(mini_seq_take_while, count_from(1), is_small_counted, &taken, NULL),
                "[1, 2, 3]");
    CHECK_INT(taken, 4);
    CHECK_ITEMS(rest, "[4, 5, 6]");
    CHECK_INT(dropped, 4);
    CHECK_ITEMS(lazy_take(VALUE(mini_seq_iterate, NIL, counted, &iterated, NULL), 3),
                "[nil, nil, nil]");
    CHECK_INT(iterated, 2);
}

TEST(lazy_callbacks_get_the_index_in_their_own_source) {
    mini_value odd = lazy_filter(range(11, 20), is_odd, NULL);
    CHECK_ITEMS(lazy_take(lazy_map(lazy_drop(odd, 1), with_index, NULL), 2), "[(1, 13), (2, 15)]");
    CHECK_ITEMS(lazy_drop(lazy_map(odd, with_index, NULL), 3), "[(4, 17), (5, 19)]");
    CHECK_ITEMS(lazy_take(VALUE(mini_seq_iterate, NIL, with_index, NULL, NULL), 3),
                "[nil, (2, nil), (3, (2, nil))]");
}

TEST(lazy_searches_end_on_an_endless_sequence) {
    int64_t index;
    CHECK(TRUTH(mini_items_contains, count_from(5), mini_int(2000), &index) && index == 1996);
    CHECK_VALUE(VALUE(mini_items_find, count_from(5), is_even, NULL, NULL), "6");
    CHECK(!TRUTH(mini_items_all, count_from(5), is_odd, NULL));
    CHECK(TRUTH(mini_items_starts_with, count_from(1), range(1, 5000)));
    CHECK(!TRUTH(mini_items_same, count_from(1), range(1, 5000)));
    CHECK(!TRUTH(mini_items_same, count_from(1), count_from(2)));
    GIVES(MINI_ERR_LIMIT, truth, mini_items_same, count_from(1), count_from(1));
    GIVES(MINI_ERR_LIMIT, truth, mini_items_starts_with, count_from(1), range(1, INT64_MAX));
}

TEST(lazy_sequences_read_their_sources_live) {
    mini_list *list = INTS(1, 2);
    mini_value doubled = lazy_map(mini_list_value(list), times, WITH(2));
    CHECK_ITEMS(doubled, "[2, 4]");
    OK(mini_list_put(list, mini_int(3)));
    CHECK_INT(NUMBER(mini_items_count, doubled), 3);
    OK(mini_list_grow(list, doubled));
    CHECK_LIST(list, "[1, 2, 3, 2, 4, 6]");
}

static mini_status fill_stack(void *context, mini_value *out) {
    ++GIVEN;
    *out = mini_retain(NUMBERS(1, 2, 3));
    return MINI_OK;
}

/* Fails if it is asked again after its end. */
static mini_status pull_state(void *context, mini_value state, int64_t index, mini_value *out) {
    (void)context;
    CHECK_INT(mini_list_length(mini_as_list(state)), 4 - index);
    if (mini_list_pull(mini_as_list(state), out) == MINI_OK) return MINI_OK;
    OK(mini_list_put(mini_as_list(state), NIL));
    return MINI_NONE;
}

TEST(generator_has_fresh_state_for_each_reading) {
    int64_t starts = 0;
    mini_value generated = VALUE(mini_seq_generate, fill_stack, pull_state, &starts, NULL);
    CHECK_INT(starts, 0);
    CHECK_ITEMS(ZIP(generated, lazy_drop(generated, 1)), "[(3, 2), (2, 1)]");
    CHECK_INT(starts, 2);
    CHECK_ITEMS(lazy_drop(generated, 10), "[]");
    CHECK_ITEMS(lazy_drop(ZIP(generated, count_from(1)), 10), "[]");
    CHECK_VALUE(VALUE(mini_items_at, generated, -1), "1");
    CHECK_INT(starts, 5);
    CHECK_ITEMS(lazy_take(CONCAT(range(1, 2), generated), 2), "[1, 2]");
    CHECK_INT(starts, 5);
}

TEST(zip_of_an_endless_and_a_short_sequence_is_short) {
    int64_t most = INT64_MAX;
    mini_value endless = VALUE(mini_seq_iterate, NIL, itself, NULL, NULL);
    mini_value unknown = VALUE(mini_seq_generate, NULL, count_up, &most, NULL);
    CHECK_INT(NUMBER(mini_items_count, ZIP(endless, CHAIN(1, 2))), 2);
    CHECK_INT(NUMBER(mini_items_count, ZIP(unknown, range(1, 2))), 2);
    CHECK_ITEMS(lazy_drop(ZIP(endless, range(1, 2)), INT64_MAX), "[]");
    GIVES(MINI_ERR_LIMIT, value, mini_items_at, endless, INT64_MAX);
}

static void count_destruction(void *context) { ++GIVEN; }

enum { MAKER_COUNT = 6 };

static mini_status make(int maker, mini_value items, void *context, mini_value *out) {
    switch (maker) {
    case 0: return mini_seq_map(items, itself, context, count_destruction, out);
    case 1: return mini_seq_filter(items, always, context, count_destruction, out);
    case 2: return mini_seq_take_while(items, always, context, count_destruction, out);
    case 3: return mini_seq_drop_while(items, never, context, count_destruction, out);
    case 4: return mini_seq_iterate(items, itself, context, count_destruction, out);
    default: return mini_seq_generate(NULL, itself, context, count_destruction, out);
    }
}

TEST(context_is_destroyed_once_after_its_last_user) {
    for (int maker = 0; maker < MAKER_COUNT; maker++) {
        int64_t destroyed = 0;
        mini_value inner, outer;
        mini_cursor *cursor;
        OK(make(maker, range(1, 9), &destroyed, &inner));
        OK(mini_seq_take(inner, 5, &outer));
        OK(mini_cursor_new(outer, &cursor));
        mini_release(inner);
        mini_release(outer);
        OK(mini_cursor_next(cursor, NULL));
        CHECK_INT(destroyed, 0);
        mini_cursor_release(cursor);
        CHECK_INT(destroyed, 1);
    }
}

TEST(context_stays_the_hosts_if_making_fails) {
    int64_t destroyed = 0;
    for (int maker = 0; maker < MAKER_COUNT; maker++) {
        refuse_allocation(1, true);
        GIVES(MINI_ERR_MEMORY, value, make, maker, NIL, &destroyed);
        allow_allocations();
    }
    GIVES(MINI_ERR_TYPE, value, make, 0, mini_int(1), &destroyed);
    GIVES(MINI_ERR_ARGUMENT, value, mini_seq_map, NIL, NULL, &destroyed, count_destruction);
    CHECK_INT(destroyed, 0);
}

static mini_status fail_third(void *context, mini_value item, int64_t index, mini_value *out) {
    *out = mini_retain(TUPLE(item));
    return index == 3 ? (mini_status)GIVEN : MINI_OK;
}

TEST(lazy_callback_status_reaches_the_reader) {
    int64_t meaningless = 7;
    mini_value failing = lazy_map(range(1, 5), fail_third, WITH(-1234));
    GIVES(-1234, list, mini_list_from, CONCAT(ZIP(range(1, 9), lazy_drop(failing, 1))));
    CHECK_INT(NUMBER(mini_items_count, MADE(mini_items_take, failing, 2)), 2);
    GIVES(MINI_ERR_CALLBACK, list, mini_items_map, range(1, 5), fail_third, WITH(MINI_NONE));
    GIVES(MINI_ERR_CALLBACK, list, mini_list_from,
          VALUE(mini_seq_generate, NULL, fail_third, &meaningless, NULL));
}

TEST(lazy_counts_may_not_be_negative) {
    GIVES(MINI_ERR_RANGE, value, mini_seq_take, NIL, -1);
    GIVES(MINI_ERR_RANGE, value, mini_seq_drop, NIL, INT64_MIN);
    GIVES(MINI_ERR_RANGE, list, mini_items_take, NIL, -1);
    GIVES(MINI_ERR_RANGE, list, mini_items_drop, NIL, -1);
    GIVES(MINI_ERR_RANGE, list, mini_list_repeat, NIL, -1);
    GIVES(MINI_ERR_RANGE, list, mini_list_generate, -1, itself, NULL);
    GIVES(MINI_ERR_RANGE, value, mini_items_to_sized_tuple, NIL, -1, NIL, 0);
}

TEST(sharing_lazy_sources_cannot_grow_exponentially) {
    mini_status (*const joins[])(const mini_value *, size_t, mini_value *) = {mini_seq_zip,
                                                                              mini_seq_concat};
    for (size_t join = 0; join < COUNT(joins); join++) {
        mini_value items = range(1, 2), doubled;
        int levels = 0;
        for (; joins[join](SOURCES(items, items), &doubled) == MINI_OK; levels++)
            items = keep(doubled);
        CHECK_INT(levels, 19);
        CHECK_ERROR("more than 1048576 sources");
        CHECK_INT(NUMBER(mini_items_count, items), join == 0 ? 2 : 1 << 20);
    }
}

DEFINE_MAP(counting_from, count_from(mini_as_int(item)))

TEST(results_known_to_be_too_long_are_refused_before_any_work) {
    mini_value half = range(1, MINI_MAX_LENGTH / 2 + 1), side = range(1, (1 << 20) + 1);
    mini_value longest = range(1, MINI_MAX_LENGTH), parts = VALUES(half, CHAIN(1), half);
    cap_memory(live_bytes() + 100000);
    GIVES(MINI_ERR_LIMIT, list, mini_items_concat, half, half);
    GIVES(MINI_ERR_LIMIT, list, mini_items_flatten, parts);
    GIVES(MINI_ERR_LIMIT, list, mini_items_flatten, TUPLE(half, count_from(1)));
    GIVES(MINI_ERR_LIMIT, list, mini_items_flat_map, range(1, 2), counting_from, NULL);
    GIVES(MINI_ERR_LIMIT, list, mini_items_intersperse, half, NIL);
    GIVES(MINI_ERR_LIMIT, list, mini_items_cartesian, side, side);
    GIVES(MINI_ERR_LIMIT, list, mini_items_appended, longest, NIL);
    GIVES(MINI_ERR_LIMIT, list, mini_items_prepended, longest, NIL);
    GIVES(MINI_ERR_LIMIT, list, mini_items_search, half, count_from(1));
    GIVES(MINI_ERR_LIMIT, list, mini_list_repeat, NIL, MINI_MAX_LENGTH + 1);
    GIVES(MINI_ERR_LIMIT, list, mini_list_generate, MINI_MAX_LENGTH + 1, itself, NULL);
    GIVES(MINI_ERR_LIMIT, value, mini_items_to_sized_tuple, NIL, MINI_MAX_LENGTH + 1, NIL, 0);
    CHECK_VALUE(MADE(mini_items_cartesian, longest, NIL), "[]");
    CHECK_INT(allow_allocations(), 0);
}

/* Random stacks of adaptors, each beside the list that eager calls make of the same steps. */
TEST(lazy_stacks_agree_with_eager_steps) {
    mini_rng *rng;
    OK(mini_rng_new(3, &rng));
    for (int round = 0; round < 2000; round++) {
        mini_value numbers = range(1, round % 10), list = MADE(mini_list_from, numbers);
        mini_value lazy = round % 3 == 0 ? list : round % 3 == 1 ? pairs_of(list) : numbers;
        for (int step = 0; step < 5; step++) {
            uint64_t draw;
            int64_t count, length;
            OK(mini_rng_below(rng, 6 * 8, &draw));
            count = (int64_t)draw / 6;
            switch (draw % 6) {
            case 0: lazy = lazy_take(lazy, count), list = MADE(mini_items_take, list, count); break;
            case 1: lazy = lazy_drop(lazy, count), list = MADE(mini_items_drop, list, count); break;
            case 2: lazy = CONCAT(lazy, lazy), list = MADE(mini_items_concat, list, list); break;
            case 3:
                lazy = lazy_filter(lazy, is_odd, NULL);
                list = MADE(mini_items_select, list, is_odd, NULL);
                break;
            case 4:
                lazy = CONCAT(range(1, count), lazy);
                list = MADE(mini_items_concat, range(1, count), list);
                break;
            default:
                lazy = lazy_map(ZIP(count_from(count), lazy), sum_of, NULL);
                list = MADE(mini_items_zip, SOURCES(count_from(count), list), sum_of, NULL);
            }
            length = mini_list_length(mini_as_list(list));
            CHECK_ITEMS(lazy, show(list));
            CHECK(TRUTH(mini_items_same, lazy, list));
            CHECK_INT(NUMBER(mini_items_count, lazy), length);
            GIVES(MINI_ERR_RANGE, value, mini_items_at, lazy, length + 1);
            for (int64_t index = -length; index <= length; index += 1 + (index == -1))
                if (length > 0)
                    CHECK(VALUE(mini_items_at, lazy, index).bits ==
                          VALUE(mini_list_get, mini_as_list(list), index).bits);
        }
        release_kept();
    }
    mini_rng_release(rng);
}
