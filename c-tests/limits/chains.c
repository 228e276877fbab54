/* Chains of pairs that are very long, or circular. */
#include "shapes.h"

static mini_status add_if_in_order(void *next, mini_value total, mini_value item, int64_t index,
                                   mini_value *out) {
    *out = mini_int(mini_as_int(total) + mini_as_int(item));
    return index == (*(int64_t *)next)-- ? MINI_OK : MINI_ERR_CALLBACK;
}

SMALL_STACK_TEST(ten_million_pairs_are_folded_from_the_right_and_released) {
    mini_value chain = chain_of(range(1, TEN_MILLION)), sum;
    int64_t next = TEN_MILLION;
    size_t requests;
    OK(mini_items_fold_right(chain, &(mini_value){MINI_KIND_INT, 0}, add_if_in_order, &next, &sum));
    CHECK_INT(mini_as_int(sum), (int64_t)TEN_MILLION * (TEN_MILLION + 1) / 2);
    requests = allocation_count();
    mini_release(chain);
    CHECK_INT(allocation_count(), requests);
}

SMALL_STACK_TEST(chains_are_one_level_and_are_walked_in_constant_memory) {
    enum { LENGTH = 3 * MINI_MAX_DEPTH };
    mini_value chain = keep(chain_of(range(1, LENGTH))), copy, last;
    mini_list *distinct;
    int64_t visits = 0;
    size_t written = 0;
    OK(mini_const(chain, &copy));
    OK(mini_pair_nth_tail(keep(copy), LENGTH - 1, &last));
    CHECK_STATUS(mini_pair_set_head(keep(last), mini_nil(), NULL), MINI_ERR_FROZEN);
    OK(mini_items_unique(TUPLE(chain, copy), &distinct));
    CHECK_INT(mini_list_length(keep_list(distinct)), 1);

    cap_memory(live_bytes() + 32 * 1024);
    CHECK(are_equal(chain, copy));
    OK(mini_visit(chain, count_visit, &visits));
    CHECK_INT(visits, LENGTH);
    OK(mini_write(chain, 0, count_bytes, &written));
    allow_allocations();
    CHECK_INT(written, strlen(show(mini_list_value(list_from(chain)))) + strlen("~"));
}

static mini_status cut_chain(void *chain, const char *bytes, size_t length) {
    (void)bytes, (void)length;
    CHECK_STATUS(mini_pair_set_tail(*(mini_value *)chain, mini_nil(), NULL), MINI_ERR_BUSY);
    return MINI_OK;
}

SMALL_STACK_TEST(chains_stay_busy_behind_the_pair_that_is_being_read) {
    mini_value chain = keep(chain_of(range(1, 5000)));
    OK(mini_write(chain, 0, cut_chain, &chain));
    OK(mini_pair_set_tail(chain, mini_nil(), NULL));
}

static mini_value ring_of_ones(int64_t length) {
    mini_list *ones;
    mini_value ring;
    OK(mini_list_repeat(mini_int(1), length, &ones));
    ring = chain_of(mini_list_value(keep_list(ones)));
    close_chain(ring, length, 1);
    return ring;
}

/* They come back into step only after 10^10 pairs. */
SMALL_STACK_TEST(chains_that_circle_with_coprime_lengths_compare_in_linear_time) {
    mini_value a = ring_of_ones(100000), b = ring_of_ones(100001), last;
    CHECK(are_equal(a, b));
    OK(mini_pair_nth_tail(b, 100000, &last));
    OK(mini_pair_set_head(last, mini_int(2), NULL));
    mini_release(last);
    CHECK_INT(order_of(a, b), -1);
    OK(mini_collect(a));
    OK(mini_collect(b));
}

SMALL_STACK_TEST(chains_that_circle_print_each_pair_once) {
    const char *texts[] = {"~[1, 2, 3, 4 | >1]<1", "~[1 | ~[2, 3, 4 | >1]<1]",
                           "~[1, 2 | ~[3, 4 | >1]<1]", "~[1, 2, 3 | ~[4 | >1]<1]"};
    for (int64_t first = 1; first <= 4; first++) {
        mini_value chain = chain_of(range(1, 4)), second, copy;
        close_chain(chain, 4, first);
        OK(mini_copy(chain, &copy));
        /* A reference from outside changes nothing. */
        OK(mini_pair_tail(chain, &second));
        CHECK_VALUE(chain, texts[first - 1]);
        CHECK_VALUE(copy, texts[first - 1]);
        mini_release(second);
        OK(mini_collect(chain));
        OK(mini_collect(copy));
    }
}
