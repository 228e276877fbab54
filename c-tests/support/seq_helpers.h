/* What the sequence tests share: calls as expressions, literals, and small callbacks. */
#ifndef SEQ_HELPERS_H
#define SEQ_HELPERS_H

#include "check.h"

typedef struct outputs {
    mini_value value;
    mini_list *list;
    int64_t number;
    bool truth;
} outputs;

static inline outputs *scratch(void) {
    static outputs all;
    return &all;
}

/* Each makes a call that must succeed, and gives its last output, which is released for you. */
#define OUTPUT(member, call, ...) \
    __extension__({ \
        check_status(HERE, #call, call(__VA_ARGS__, &scratch()->member), MINI_OK); \
        scratch()->member; \
    })
#define VALUE(...) keep(OUTPUT(value, __VA_ARGS__))
#define MADE(...) keep(mini_list_value(OUTPUT(list, __VA_ARGS__)))
#define NUMBER(...) OUTPUT(number, __VA_ARGS__)
#define TRUTH(...) OUTPUT(truth, __VA_ARGS__)
/* Checks the status of a call whose last output has the type of `member`. */
#define GIVES(status, member, call, ...) \
    check_status(HERE, #call, call(__VA_ARGS__, &scratch()->member), status)
#define CHECK_ITEMS(items, expected) CHECK_VALUE(MADE(mini_list_from, items), expected)
#define CHECK_ERROR(words) CHECK(strstr(mini_last_error(), words) != NULL)

#define NIL mini_nil()
#define NUMBERS(...) mini_list_value(INTS(__VA_ARGS__))
#define VALUES(...) mini_list_value(LIST(__VA_ARGS__))
#define NOTHING mini_list_value(EMPTY())
#define CHAIN(...) pairs_of(NUMBERS(__VA_ARGS__))
#define SOURCES(...) ARRAY(mini_value, __VA_ARGS__)
#define ZIP(...) VALUE(mini_seq_zip, SOURCES(__VA_ARGS__))
#define CONCAT(...) VALUE(mini_seq_concat, SOURCES(__VA_ARGS__))
/* A start for a fold, and a number as a context. Inside `VALUE` they last only for that call. */
#define START(value) ((mini_value[]){value})
#define WITH(number) (&(int64_t){number})

static inline mini_value pairs_of(mini_value items) { return VALUE(mini_items_to_pairs, items); }
static inline mini_value cons(mini_value head, mini_value tail) {
    return VALUE(mini_pair_new, head, tail);
}
static inline mini_value count_from(int64_t first) { return VALUE(mini_seq_count_from, first, 1); }
static inline mini_value lazy_take(mini_value items, int64_t count) {
    return VALUE(mini_seq_take, items, count);
}
static inline mini_value lazy_drop(mini_value items, int64_t count) {
    return VALUE(mini_seq_drop, items, count);
}
static inline mini_value lazy_map(mini_value items, mini_map_fn map, void *context) {
    return VALUE(mini_seq_map, items, map, context, NULL);
}
static inline mini_value lazy_filter(mini_value items, mini_test_fn test, void *context) {
    return VALUE(mini_seq_filter, items, test, context, NULL);
}

/* 1 to `length`, in a chain whose last tail is its `entry`th. `mini_collect` frees it. */
static inline mini_value circular_chain(int64_t length, int64_t entry) {
    mini_value first, last, loop;
    OK(mini_items_to_pairs(range(1, length), &first));
    OK(mini_pair_nth_tail(first, length - 1, &last));
    OK(mini_pair_nth_tail(first, entry, &loop));
    OK(mini_pair_set_tail(last, loop, NULL));
    mini_release(last);
    mini_release(loop);
    return first;
}

static inline mini_value part_of(mini_value tuple, size_t position) {
    return mini_tuple_data(tuple, NULL)[position];
}

/* A callback that cannot fail, as an expression of `item`, `index`, `total` and `GIVEN`. */
#define GIVEN (*(int64_t *)context)
#define DEFINE_CALLBACK(name, type, result) \
    static inline mini_status name(void *context, mini_value item, int64_t index, type *out) { \
        (void)context, (void)item, (void)index; \
        *out = result; \
        return MINI_OK; \
    }
#define DEFINE_MAP(name, result) DEFINE_CALLBACK(name, mini_value, mini_retain(result))
#define DEFINE_TEST(name, result) DEFINE_CALLBACK(name, bool, result)
#define DEFINE_FOLD(name, result) \
    static inline mini_status name(void *context, mini_value total, mini_value item, \
                                   int64_t index, mini_value *out) { \
        (void)context, (void)index; \
        *out = mini_retain(result); \
        return MINI_OK; \
    }

DEFINE_MAP(itself, item)
DEFINE_MAP(counted, (++GIVEN, item))
DEFINE_MAP(plus, mini_int(mini_as_int(item) + GIVEN))
DEFINE_MAP(times, mini_int(mini_as_int(item) * GIVEN))
DEFINE_MAP(with_index, TUPLE(mini_int(index), item))
DEFINE_MAP(sum_of, VALUE(mini_items_sum, item))
DEFINE_MAP(product_of, VALUE(mini_items_product, item))
DEFINE_TEST(is_odd, mini_as_int(item) % 2 != 0)
DEFINE_TEST(is_even, mini_as_int(item) % 2 == 0)
DEFINE_TEST(is_given, mini_as_int(item) == GIVEN)
DEFINE_TEST(is_at_most, mini_as_int(item) <= GIVEN)
DEFINE_TEST(is_at_least, mini_as_int(item) >= GIVEN)
DEFINE_TEST(always, true)
DEFINE_TEST(never, false)
DEFINE_FOLD(add, mini_int(mini_as_int(total) + mini_as_int(item)))
DEFINE_FOLD(nest, TUPLE(total, item))

/* A generator of 1 to the given number, whose length the library cannot know. */
static inline mini_status count_up(void *context, mini_value state, int64_t index,
                                   mini_value *out) {
    (void)state;
    *out = mini_int(index);
    return index <= GIVEN ? MINI_OK : MINI_NONE;
}

/* Appends `(index, item)` to the list that is the context. */
static inline mini_status record(void *context, mini_value item, int64_t index) {
    return mini_list_put(context, TUPLE(mini_int(index), item));
}

#endif
