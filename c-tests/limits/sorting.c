/* Sorts of the keys that make a careless sort recurse deeply or take quadratic time. */
#include "shapes.h"

#include <stdlib.h>

enum { LENGTH = 100000, LOG2_LENGTH = 17 };
enum { EQUAL, RISING, FALLING, SAW, ORGAN_PIPE, ONE_BIT, EXTREMES, RANDOM, PATTERN_COUNT };

static int64_t key_at(int pattern, int64_t i) {
    switch (pattern) {
    case EQUAL: return 7;
    case RISING: return i;
    case FALLING: return -i;
    case SAW: return i % 100;
    case ORGAN_PIPE: return i < LENGTH / 2 ? i : LENGTH - i;
    /* Each digit of a radix sort splits off only a few of these. */
    case ONE_BIT: return i < 63 ? (int64_t)1 << i : i % 2;
    case EXTREMES: return i % 2 ? INT64_MIN + i : INT64_MAX - i;
    default: return random_below(INT64_MAX);
    }
}

/* The order must sort the list and be stable, and sorting must give the same list. */
static void check_sorts(mini_list *list, const mini_ordering *ordering) {
    mini_value order, previous = mini_nil();
    mini_list *gathered;
    const int64_t *indices;
    int64_t at = 0, misplaced = 0;
    if (!OK(mini_list_order(list, ordering, &order))) return;
    indices = mini_permutation_data(keep(order), NULL);
    OK(mini_list_gather(list, order, &gathered));
    MINI_FOREACH(item, keep_list(gathered)) {
        int step = at ? order_of(previous, item) : -1;
        misplaced += step > 0 || (step == 0 && indices[at - 1] >= indices[at]);
        previous = item;
        at++;
    }
    CHECK_INT(misplaced, 0);
    OK(mini_list_sort(list, ordering));
    CHECK(are_equal(mini_list_value(list), mini_list_value(gathered)));
}

static mini_list *patterned(int pattern, int64_t one_real_in) {
    mini_list *list = EMPTY();
    for (int64_t i = 0; i < LENGTH; i++) {
        int64_t key = key_at(pattern, i);
        bool is_real = one_real_in && i % one_real_in == 0;
        OK(mini_list_put(list, is_real ? mini_real((double)key) : mini_int(key)));
    }
    return list;
}

SMALL_STACK_TEST(sorting_patterns_of_integers_reals_and_both) {
    for (int pattern = 0; pattern < PATTERN_COUNT; pattern++) {
        for (int one_real_in = 0; one_real_in <= 2; one_real_in++)
            check_sorts(patterned(pattern, one_real_in), NULL);
        release_kept();
    }
}

static mini_status counted_compare(void *calls, mini_value a, mini_value b, int *out) {
    ++*(int64_t *)calls;
    return mini_compare(a, b, out);
}

SMALL_STACK_TEST(sorting_patterns_takes_n_log_n_comparisons) {
    for (int pattern = 0; pattern < PATTERN_COUNT; pattern++) {
        int64_t calls = 0;
        check_sorts(patterned(pattern, 0), &(mini_ordering){counted_compare, NULL, &calls, 0});
        /* It is ordered once and sorted once. */
        CHECK(calls / 2 <= (int64_t)LENGTH * (LOG2_LENGTH + 2));
        release_kept();
    }
}

/* McIlroy's adversary: every key starts out greatest, and is fixed only when a comparison
 * needs it, which gives any quicksort its worst pivots. */
typedef struct {
    int64_t keys[LENGTH + 1], fixed, candidate, calls;
} adversary;

static mini_status decide_late(void *context, mini_value a, mini_value b, int *out) {
    adversary *foe = context;
    int64_t x = mini_as_int(a), y = mini_as_int(b), *keys = foe->keys;
    if (!keys[x] && !keys[y]) keys[x == foe->candidate ? x : y] = ++foe->fixed - LENGTH - 1;
    if (!keys[x] || !keys[y]) foe->candidate = keys[x] ? y : x;
    *out = (keys[x] > keys[y]) - (keys[x] < keys[y]);
    return ++foe->calls > (int64_t)LENGTH * (LOG2_LENGTH + 2) ? MINI_ERR_CALLBACK : MINI_OK;
}

SMALL_STACK_TEST(sorting_against_an_adversary_takes_n_log_n_comparisons) {
    static adversary foe;
    mini_list *list = list_from(range(1, LENGTH));
    int64_t previous = INT64_MIN;
    OK(mini_list_sort(list, &(mini_ordering){decide_late, NULL, &foe, 0}));
    MINI_FOREACH(item, list) {
        CHECK(previous <= foe.keys[mini_as_int(item)]);
        previous = foe.keys[mini_as_int(item)];
    }
}

/* String i has `prefix + i * stair` bytes in common with the next, and then a random one. */
static mini_list *prefixed(size_t count, size_t prefix, size_t stair, char filler) {
    char *bytes = malloc(prefix + count * stair + 1);
    mini_list *list = EMPTY();
    memset(bytes, filler, prefix + count * stair + 1);
    for (size_t i = 0; i < count; i++) {
        size_t common = prefix + i * stair;
        mini_value string;
        bytes[common] = (char)random_below(256);
        OK(mini_string_new(bytes, common + (i % 8 != 0), &string));
        OK(mini_list_insert(list, 1 + random_below((int64_t)i + 1), keep(string)));
        bytes[common] = filler;
    }
    free(bytes);
    return list;
}

SMALL_STACK_TEST(sorting_strings_with_long_common_prefixes) {
    check_sorts(prefixed(300, 200000, 0, 'a'), NULL);
    check_sorts(prefixed(20000, 100, 0, '\0'), NULL);
    release_kept();
    check_sorts(prefixed(4000, 0, 1, '\0'), NULL);
    check_sorts(prefixed(3000, 0, 8, 'a'), NULL);
}
