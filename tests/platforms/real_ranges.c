/* Reads lines of a real range's first, last and step, and an index. Prints the range's count and
 * that item. Reals travel as their bits, so that no C library rounds them. */
#include <minilist.h>

#include <inttypes.h>
#include <stdio.h>

static double real_of(uint64_t bits) {
    mini_value real = {MINI_KIND_REAL, bits};
    return mini_as_real(real);
}

int main(void) {
    uint64_t first, last, step;
    int64_t index, count;
    while (scanf("%" SCNu64 "%" SCNu64 "%" SCNu64 "%" SCNd64, &first, &last, &step, &index) == 4) {
        mini_value range, item;
        if (mini_seq_range_real(real_of(first), real_of(last), real_of(step), 0, &range) ||
            mini_items_count(range, &count) || mini_items_at(range, index, &item)) {
            puts(mini_last_error());
            return 1;
        }
        printf("%" PRId64 " %" PRIu64 "\n", count, item.bits);
        mini_release(range);
    }
    return 0;
}
