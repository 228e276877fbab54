/* Unique, search and split: their results, and how many comparisons they make. */
#include "../support/seq_helpers.h"

#include <math.h>

/* Objects whose data is a number, and which count their comparisons. */
static int64_t comparisons;

static mini_status same_number(void *a, void *b, bool *out) {
    comparisons++;
    *out = a == b;
    return MINI_OK;
}

/* Distinct hashes that would all collide in a table indexed by their low bits. */
static mini_status high_bits(void *data, uint64_t *out) {
    *out = (uint64_t)(uintptr_t)data << 40;
    return MINI_OK;
}

static const mini_class hashed = {.size = sizeof hashed, .equal = same_number, .hash = high_bits};
static const mini_class unhashed = {.size = sizeof unhashed, .equal = same_number};

static mini_status box(void *context, mini_value item, int64_t index, mini_value *out) {
    (void)index;
    return mini_object_new(context, (void *)(uintptr_t)item.bits, out);
}

static mini_value boxed(mini_value numbers, const mini_class *type) {
    return MADE(mini_items_map, numbers, box, (void *)type);
}

static int64_t unique_count(mini_value items) {
    return NUMBER(mini_items_count, MADE(mini_items_unique, items));
}

TEST(unique_follows_equality) {
    int64_t odd = (INT64_C(1) << 53) + 1;
    mini_value numbers = VALUES(mini_real(1), mini_int(1), mini_real(-0.0), mini_int(0),
                                mini_real(NAN), mini_real(-NAN), mini_bool(true), NIL, NIL,
                                mini_bool(false), text("1"), mini_real(1.5), mini_real(1.5));
    CHECK_VALUE(MADE(mini_items_unique, numbers), "[1, -0, nan, true, nil, false, \"1\", 1.5]");
    CHECK_INT(unique_count(VALUES(mini_int(odd), mini_real((double)odd), mini_int(odd - 1))), 2);
    CHECK_INT(unique_count(VALUES(mini_int(INT64_MAX), mini_real(0x1p63))), 2);
    CHECK_INT(unique_count(VALUES(mini_int(INT64_MIN), mini_real(-0x1p63))), 1);
    CHECK_INT(unique_count(VALUES(range(1, 2), range(1, 2))), 2);
    CHECK_INT(unique_count(boxed(NUMBERS(1, 2, 1, 3, 2), &unhashed)), 3);
}

TEST(unique_looks_inside_containers) {
    mini_value shared = NUMBERS(1), one = mini_int(1), real = VALUES(mini_real(1));
    mini_value nested = VALUES(VALUES(shared, shared), VALUES(real, NUMBERS(1)), TUPLE(one, one),
                               NUMBERS(1, 1), CHAIN(1, 1), CHAIN(1, 1), cons(one, one));
    CHECK_VALUE(MADE(mini_items_unique, nested),
                "[[[1], [1]], (1, 1), [1, 1], ~[1, 1], ~[1 | 1]]");
}

/* `[first, next]`, where following `next` comes back after `laps` such lists. */
static mini_value knot(mini_value first, int laps) {
    mini_list *start = LIST(first), *last = start;
    for (int lap = 1; lap <= laps; lap++) {
        mini_list *next = lap == laps ? start : LIST(first);
        OK(mini_list_put(last, mini_list_value(next)));
        last = next;
    }
    return mini_list_value(start);
}

TEST(unique_ends_on_cyclic_values_and_stays_linear) {
    mini_list *knots = EMPTY();
    mini_value all = mini_retain(mini_list_value(knots));
    for (int laps = 1; laps <= 3; laps++) {
        MINI_FOREACH(label, mini_as_list(boxed(range(1, 500), &hashed)))
            OK(mini_list_put(knots, knot(label, laps)));
    }
    comparisons = 0;
    CHECK_INT(unique_count(all), 500);
    CHECK(comparisons < 50 * 1000);
    release_kept();
    OK(mini_collect(all));
}

TEST(unique_compares_only_equal_objects) {
    mini_value objects = boxed(CONCAT(range(1, 20000), range(1, 20000)), &hashed);
    comparisons = 0;
    CHECK_INT(unique_count(objects), 20000);
    CHECK_INT(comparisons, 20000);
}

DEFINE_MAP(behind_prefix, TUPLE(*(mini_value *)context, item))
DEFINE_MAP(as_text, VALUE(mini_format, item, 0))

/* At these sizes, quadratic time would be some 10^10 steps. */
TEST(unique_is_linear_on_crafted_keys) {
    enum { KEYS = 150000 };
    mini_value strided = lazy_map(range(1, KEYS), times, WITH(INT64_C(1) << 44));
    mini_value prefix = MADE(mini_list_from, range(1, KEYS));
    CHECK(TRUTH(mini_items_same, MADE(mini_items_unique, CONCAT(strided, strided)), strided));
    CHECK_INT(unique_count(lazy_map(strided, as_text, NULL)), KEYS);
    CHECK_INT(unique_count(lazy_map(strided, behind_prefix, &prefix)), KEYS);
    CHECK_INT(unique_count(MADE(mini_list_repeat, prefix, KEYS)), 1);
    CHECK_INT(unique_count(MADE(mini_list_repeat, mini_real(NAN), KEYS)), 1);
}

TEST(unique_hashes_a_shared_part_once) {
    mini_value towers[2] = {NIL, NIL};
    for (int level = 0; level < 2 * 64; level++)
        towers[level % 2] = TUPLE(towers[level % 2], towers[level % 2]);
    CHECK_INT(unique_count(tuple_of(towers, 2)), 1);
}

DEFINE_MAP(first_part, part_of(item, 0))

static mini_value places(mini_value items, mini_value pattern) {
    return MADE(mini_items_map, MADE(mini_items_search, items, pattern), first_part, NULL);
}

/* The binary digits of `number` after its leading 1, as letters. */
static mini_value word(unsigned number) {
    char letters[16] = "";
    for (size_t length = 0; number > 1; number /= 2) letters[length++] = "ab"[number % 2];
    return text(letters);
}

static void check_against_strstr(mini_value items, mini_value pattern) {
    const char *whole = mini_string_data(items, NULL), *wanted = mini_string_data(pattern, NULL);
    const char *piece = whole, *found;
    mini_list *starts = EMPTY(), *pieces = EMPTY();
    for (found = strstr(whole, wanted); found; found = strstr(found + 1, wanted))
        OK(mini_list_put(starts, mini_int(found - whole + 1)));
    for (; (found = strstr(piece, wanted)); piece = found + strlen(wanted))
        OK(mini_list_put(pieces, MADE(mini_items_take, text(piece), found - piece)));
    OK(mini_list_put(pieces, MADE(mini_list_from, text(piece))));
    CHECK_VALUE(places(items, pattern), show(mini_list_value(starts)));
    CHECK_VALUE(MADE(mini_items_split, items, pattern), show(mini_list_value(pieces)));
}

TEST(search_and_split_agree_with_strstr_on_all_short_words) {
    for (unsigned items = 1; items < 256; items++) {
        for (unsigned pattern = 2; pattern < 32; pattern++)
            check_against_strstr(word(items), word(pattern));
        release_kept();
    }
}

TEST(search_and_split_with_an_empty_pattern) {
    CHECK_VALUE(places(text("abc"), NIL), "[1, 2, 3]");
    CHECK_VALUE(places(NIL, NIL), "[]");
    GIVES(MINI_ERR_ARGUMENT, list, mini_items_split, text("abc"), NIL);
    CHECK_STRING(mini_last_error(), "the separator is empty");
}

TEST(search_and_split_are_linear_on_their_worst_patterns) {
    enum { ITEMS = 20000, PATTERN = 1000 };
    mini_value zeros = MADE(mini_list_repeat, mini_int(0), ITEMS), run = lazy_take(zeros, PATTERN);
    mini_value items = boxed(zeros, &unhashed), one = NUMBERS(1);
    mini_value patterns[] = {CONCAT(run, one), CONCAT(one, run), CONCAT(run, one, run), run};
    for (size_t which = 0; which < COUNT(patterns); which++) {
        mini_value pattern = boxed(patterns[which], &unhashed);
        bool matches = which == 3;
        int64_t most = 2 * (ITEMS + NUMBER(mini_items_count, pattern));
        comparisons = 0;
        CHECK_INT(NUMBER(mini_items_count, places(items, pattern)),
                  matches ? ITEMS - PATTERN + 1 : 0);
        CHECK(comparisons >= ITEMS && comparisons <= most);
        comparisons = 0;
        CHECK_INT(NUMBER(mini_items_count, MADE(mini_items_split, items, pattern)),
                  matches ? ITEMS / PATTERN + 1 : 1);
        CHECK(comparisons >= ITEMS && comparisons <= most);
    }
}

TEST(search_rests_share_one_snapshot) {
    mini_value list = MADE(mini_list_repeat, mini_int(0), 5000), matches;
    size_t before = live_bytes();
    matches = MADE(mini_items_search, list, NUMBERS(0));
    CHECK(live_bytes() - before < 5000 * 400);
    OK(mini_list_clear(mini_as_list(list)));
    CHECK_ITEMS(part_of(VALUE(mini_items_at, matches, -2), 1), "[0, 0]");
}
