/* What each thread has to itself: its lists, its last error and its random numbers. */
#include "crew.h"

#include <stdio.h>

enum { LENGTH = 5000 };

static void work_on_own_list(void *common, int member) {
    mini_list *list, *half;
    int64_t index = 0;
    (void)member;
    OK(mini_list_from(*(mini_value *)common, &list));
    OK(mini_list_shuffle(list, NULL));
    OK(mini_list_splice(list, LENGTH / 4, LENGTH / 2, NULL, &half));
    OK(mini_list_take(list, half));
    OK(mini_list_sort(list, NULL));
    MINI_FOREACH(item, list) {
        CHECK(item.bits == mini_tuple_data(*(mini_value *)common, NULL)[index++].bits);
    }
    CHECK_INT(index, LENGTH);
    /* A cycle of its own, which leads to nothing that is shared. */
    OK(mini_list_put(half, mini_list_value(half)));
    OK(mini_collect(mini_list_value(half)));
    mini_list_release(list);
}

TEST(each_thread_writes_its_own_list_of_shared_strings) {
    static mini_value strings[LENGTH];
    mini_value common;
    for (int i = 0; i < LENGTH; i++) strings[i] = keep(numeral(i));
    common = tuple_of(strings, LENGTH);
    run_crew(work_on_own_list, &common);
}

static void fail_in_own_way(void *list, int member) {
    char expected[64];
    const char *said;
    mini_value out;
    snprintf(expected, sizeof expected, "index %d is outside a list of 3", 10 + member);
    CHECK_STATUS(mini_list_get(list, 10 + member, &out), MINI_ERR_RANGE);
    meet();
    said = mini_last_error();
    meet();
    CHECK_STRING(said, expected);
}

TEST(each_thread_has_its_own_last_error) {
    mini_list *list = INTS(1, 2, 3);
    CHECK_STATUS(mini_list_delete(list, 99, NULL), MINI_ERR_RANGE);
    run_crew(fail_in_own_way, list);
    CHECK_STRING(mini_last_error(), "index 99 is outside a list of 3");
}

typedef struct {
    uint64_t by_default[CREW], seeded[CREW];
} draws;

static void draw(void *shared, int member) {
    draws *last = shared;
    mini_rng *rng;
    OK(mini_rng_new(42, &rng));
    for (int i = 0; i < 1000; i++) {
        OK(mini_rng_below(NULL, UINT64_MAX, &last->by_default[member]));
        OK(mini_rng_below(rng, UINT64_MAX, &last->seeded[member]));
    }
    mini_rng_release(rng);
}

TEST(each_thread_has_its_own_random_numbers) {
    draws last;
    run_crew(draw, &last);
    for (int a = 0; a < CREW; a++) {
        for (int b = 0; b < a; b++) {
            CHECK(last.by_default[a] != last.by_default[b]);
            CHECK(last.seeded[a] == last.seeded[b]);
        }
    }
}
