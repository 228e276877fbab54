/* Tests that run on a small stack, and the values of extreme shapes that they share. */
#ifndef SHAPES_H
#define SHAPES_H

#include "../support/check.h"

enum { TEN_MILLION = 10000000 };

/* As TEST, on a thread with a 128 KiB stack. */
void run_on_small_stack(void (*run)(void));
#define SMALL_STACK_TEST(name) \
    static void name(void); \
    TEST(name) { run_on_small_stack(name); } \
    static void name(void)

/* Checks that a statement never holds more than `bytes` beyond what was live before it. */
#define CHECK_PEAK(bytes, statement) \
    do { \
        cap_memory(live_bytes() + (bytes)); \
        statement; \
        check_int(HERE, "refusals in " #statement, (int64_t)allow_allocations(), 0); \
    } while (0)

/* How one level holds the next. IN_ALL takes turns. */
typedef enum { IN_LISTS, IN_TUPLES, IN_PAIRS, IN_ALL, SHAPE_COUNT } shape;
#define EACH_SHAPE(name) for (shape name = IN_LISTS; name < SHAPE_COUNT; name++)

/* `core` inside `depth` containers, each holding the next `width` times: once or twice. The
 * result is yours to release. */
mini_value nest(shape how, int64_t depth, size_t width, mini_value core);

/* An object that adds 1 to `*count` when it is destroyed. It is yours to release. */
mini_value counting_object(int64_t *count);

mini_value chain_of(mini_value items);
/* Points the tail of a chain's pair `last` back at its pair `first`, counting from 1. */
void close_chain(mini_value chain, int64_t last, int64_t first);

bool are_equal(mini_value a, mini_value b);
int order_of(mini_value a, mini_value b);
mini_status count_visit(void *count, mini_value item, int64_t index);
mini_status count_bytes(void *count, const char *bytes, size_t length);
mini_status same_item(void *context, mini_value item, int64_t index, mini_value *out);

/* From 0 up to `bound`. Each SMALL_STACK_TEST gets the same numbers on every run. */
int64_t random_below(int64_t bound);

#endif
