/* Has Callgrind count each piece of work at the length given, and fails if one gives the wrong sum. */
#include "work.h"

#include <stdlib.h>
#include <valgrind/callgrind.h>

#define COUNTED(name, work, expected) \
    do { \
        int64_t result; \
        CALLGRIND_ZERO_STATS; \
        result = work; \
        CALLGRIND_DUMP_STATS_AT(name); \
        if (result != (expected)) return 1; \
    } while (0)

int main(int argc, char **argv) {
    const int64_t length = argc == 2 ? atoll(argv[1]) : 0;
    const int64_t total = length * (length - 1) / 2;
    mini_list *integers, *reals, *strings;
    mini_value word;
    if (mini_list_new(&integers) || mini_list_repeat(mini_real(2), length, &reals) ||
        mini_string_new("word", 4, &word) || mini_list_repeat(word, length, &strings))
        return 1;
    COUNTED("put", put_integers(integers, length), length);
    COUNTED("get", sum_by_get(integers), total);
    COUNTED("loop over integers", sum_by_loop(integers), total);
    COUNTED("loop over reals", sum_reals_by_loop(reals), 2 * length);
    COUNTED("loop over strings", sum_lengths_by_loop(strings), 4 * length);
    return 0;
}
