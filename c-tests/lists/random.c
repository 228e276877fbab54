/* What a seed gives, which no release may change, and that it is uniform. */
#include "../support/list_helpers.h"

/* A model of the generator: xoshiro256++, filled by SplitMix64, bounded by Lemire's method. */
typedef struct model {
    uint64_t state[4];
} model;

static model model_new(uint64_t seed) {
    model rng;
    for (size_t i = 0; i < COUNT(rng.state); i++) {
        uint64_t mixed = seed += UINT64_C(0x9e3779b97f4a7c15);
        mixed = (mixed ^ mixed >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
        mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94d049bb133111eb);
        rng.state[i] = mixed ^ mixed >> 31;
    }
    return rng;
}

static uint64_t rotated(uint64_t bits, int by) { return bits << by | bits >> (64 - by); }

static uint64_t model_next(model *rng) {
    uint64_t *state = rng->state, shifted = state[1] << 17;
    uint64_t result = rotated(state[0] + state[3], 23) + state[0];
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotated(state[3], 45);
    return result;
}

static uint64_t model_below(model *rng, uint64_t bound) {
    __extension__ unsigned __int128 product;
    do {
        product = model_next(rng);
        product *= bound;
    } while ((uint64_t)product < (0 - bound) % bound);
    return (uint64_t)(product >> 64);
}

static mini_rng *seeded(uint64_t seed) {
    mini_rng *rng;
    OK(mini_rng_new(seed, &rng));
    return rng;
}

static uint64_t below(mini_rng *rng, uint64_t bound) {
    uint64_t number;
    OK(mini_rng_below(rng, bound, &number));
    return number;
}

TEST(rng_below_matches_the_model) {
    /* Just over 2^63, half of all draws are rejected. */
    const uint64_t bounds[] = {1, 6, 1000, UINT64_C(1) << 32, (UINT64_C(1) << 63) + 1, UINT64_MAX};
    const uint64_t seeds[] = {0, 1, 42, UINT64_MAX};
    for (size_t seed = 0; seed < COUNT(seeds); seed++) {
        mini_rng *rng = seeded(seeds[seed]);
        model expected = model_new(seeds[seed]);
        for (size_t i = 0; i < 1000; i++) {
            uint64_t bound = bounds[i % COUNT(bounds)];
            CHECK_INT(below(rng, bound), model_below(&expected, bound));
        }
        mini_rng_release(rng);
    }
}

TEST(seeded_numbers_are_pinned) {
    const uint64_t expected[] = {324, 382, 359, 11, 495};
    mini_rng *rng = seeded(0);
    for (size_t i = 0; i < COUNT(expected); i++) CHECK_INT(below(rng, 1000), expected[i]);
    mini_rng_release(rng);
}

typedef mini_status (*mix_fn)(mini_list *list, mini_rng *rng);

static mini_list *mixed(mix_fn mix, mini_list *list) {
    mini_rng *rng = seeded(42);
    OK(mix(list, rng));
    mini_rng_release(rng);
    return list;
}

TEST(seeded_shuffle_and_cycle_are_pinned) {
    CHECK_LIST(mixed(mini_list_shuffle, list_from(range(1, 10))),
               "[6, 4, 2, 1, 10, 7, 5, 8, 3, 9]");
    CHECK_LIST(mixed(mini_list_cycle, list_from(range(1, 10))),
               "[10, 6, 2, 1, 9, 4, 5, 7, 3, 8]");
}

TEST(seeded_random_nodes_are_pinned) {
    mini_list *list = list_from(range(1, 10)), *chosen = EMPTY();
    mini_rng *rng = seeded(42);
    for (int i = 0; i < 8; i++) {
        mini_node *node;
        OK(mini_list_random(list, rng, &node));
        OK(mini_list_put(chosen, value_of(keep_node(node))));
    }
    CHECK_LIST(chosen, "[9, 4, 10, 8, 8, 6, 2, 7]");
    mini_rng_release(rng);
}

TEST(a_seed_gives_the_same_order_whatever_the_list_holds) {
    enum { LENGTH = 5000 };
    for (uint64_t is_cycle = 0; is_cycle <= 1; is_cycle++) {
        mix_fn mix = is_cycle ? mini_list_cycle : mini_list_shuffle;
        mini_list *expected = list_from(range(1, LENGTH)), *with_node = list_from(VALUE(expected));
        mini_list *with_real = list_from(VALUE(expected));
        model rng = model_new(42);
        for (uint64_t last = LENGTH; last > 1; last--)
            OK(mini_list_swap(expected, (int64_t)last,
                              (int64_t)model_below(&rng, last - is_cycle) + 1));
        node_at(with_node, 7);
        OK(mini_list_set(with_real, 7, mini_real(7), NULL));
        CHECK(are_equal(VALUE(mixed(mix, list_from(range(1, LENGTH)))), VALUE(expected)));
        CHECK(are_equal(VALUE(mixed(mix, with_node)), VALUE(expected)));
        CHECK(are_equal(VALUE(mixed(mix, with_real)), VALUE(expected)));
    }
}

/* How many steps the list of 1 to n, read as a map, takes from 1 back to 1. */
static int64_t orbit_length(const mini_list *list) {
    int64_t steps = 1;
    for (int64_t at = 1; (at = mini_as_int(element_at(list, at))) > 1;) steps++;
    return steps;
}

/* A shuffle of 4 and a cycle of 5 each have 24 outcomes. */
static void check_uniform(mix_fn mix, size_t length) {
    enum { OUTCOMES = 24, EACH = 2000 };
    int counts[5 * 5 * 5 * 5 * 5] = {0}, seen = 0;
    double chi_square = 0;
    mini_rng *rng = seeded(7);
    mini_list *list = EMPTY();
    for (int trial = 0; trial < OUTCOMES * EACH; trial++) {
        int64_t outcome = 0;
        OK(mini_list_replace_ints(list, 1, mini_list_length(list), (int64_t[]){1, 2, 3, 4, 5},
                                  length));
        OK(mix(list, rng));
        MINI_FOREACH(item, list) outcome = outcome * 5 + mini_as_int(item) - 1;
        if (counts[outcome]++ == 0 && mix == mini_list_cycle) CHECK_INT(orbit_length(list), length);
    }
    for (size_t i = 0; i < COUNT(counts); i++) {
        if (counts[i] == 0) continue;
        seen++;
        chi_square += (double)(counts[i] - EACH) * (counts[i] - EACH) / EACH;
    }
    CHECK_INT(seen, OUTCOMES);
    /* The 99.9th percentile at 23 degrees of freedom. */
    CHECK(chi_square < 49.73);
    mini_rng_release(rng);
}

TEST(shuffle_is_uniform_over_all_orders) { check_uniform(mini_list_shuffle, 4); }
TEST(cycle_is_uniform_over_all_single_cycles) { check_uniform(mini_list_cycle, 5); }

TEST(cycle_and_shuffle_at_the_extremes_of_length) {
    CHECK_LIST(mixed(mini_list_shuffle, EMPTY()), "[]");
    CHECK_LIST(mixed(mini_list_cycle, EMPTY()), "[]");
    CHECK_LIST(mixed(mini_list_cycle, INTS(1)), "[1]");
    CHECK_LIST(mixed(mini_list_cycle, INTS(1, 2)), "[2, 1]");
    CHECK_INT(orbit_length(mixed(mini_list_cycle, list_from(range(1, 100000)))), 100000);
}

TEST(the_threads_own_generator_moves_on) {
    uint64_t first = below(NULL, UINT64_MAX);
    CHECK(below(NULL, UINT64_MAX) != first);
}
