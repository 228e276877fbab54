/* Counting instructions under Callgrind, for tools/check_costs.py. */
#ifndef MEASURE_H
#define MEASURE_H

#include <minilist.h>
#include <stdio.h>
#include <stdlib.h>
#include <valgrind/callgrind.h>

static void must(mini_status status) {
    if (status == MINI_OK) return;
    fprintf(stderr, "%s: %s\n", mini_status_name(status), mini_last_error());
    exit(EXIT_FAILURE);
}

#define MEASURE(name, repeats, statement) \
    do { \
        CALLGRIND_ZERO_STATS; \
        for (int i = 0; i < (repeats); i++) statement; \
        CALLGRIND_DUMP_STATS_AT(name); \
    } while (0)

#endif
