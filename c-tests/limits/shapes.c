#define _POSIX_C_SOURCE 200809L
#include "shapes.h"

#include <pthread.h>

/* The guard is wide, so that no large frame can step over it. */
enum { STACK_BYTES = 128 * 1024, GUARD_BYTES = 1024 * 1024 };

static mini_rng *rng;

static void *call(void *run) {
    (*(void (**)(void))run)();
    release_kept();
    return NULL;
}

void run_on_small_stack(void (*run)(void)) {
    pthread_attr_t attributes;
    pthread_t thread;
    OK(mini_rng_new(1, &rng));
    CHECK_INT(pthread_attr_init(&attributes), 0);
    CHECK_INT(pthread_attr_setstacksize(&attributes, STACK_BYTES), 0);
    CHECK_INT(pthread_attr_setguardsize(&attributes, GUARD_BYTES), 0);
    if (CHECK_INT(pthread_create(&thread, &attributes, call, &run), 0)) pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    mini_rng_release(rng);
}

int64_t random_below(int64_t bound) {
    uint64_t number;
    OK(mini_rng_below(rng, (uint64_t)bound, &number));
    return (int64_t)number;
}

static mini_value wrap(shape how, size_t width, mini_value inner) {
    mini_value parts[] = {inner, inner}, outer;
    mini_list *list;
    if (how == IN_LISTS) {
        OK(mini_list_from_values(parts, width, &list));
        return mini_list_value(list);
    }
    if (how == IN_TUPLES) OK(mini_tuple_new(parts, width, &outer));
    else OK(mini_pair_new(inner, width == 2 ? inner : mini_nil(), &outer));
    return outer;
}

mini_value nest(shape how, int64_t depth, size_t width, mini_value core) {
    mini_value value = mini_retain(core);
    for (int64_t level = 0; level < depth; level++) {
        mini_value outer = wrap(how == IN_ALL ? (shape)(level % IN_ALL) : how, width, value);
        mini_release(value);
        value = outer;
    }
    return value;
}

static void add_one(void *count) { ++*(int64_t *)count; }

mini_value counting_object(int64_t *count) {
    static const mini_class counting = {.size = sizeof(mini_class), .destroy = add_one};
    mini_value object;
    OK(mini_object_new(&counting, count, &object));
    return object;
}

mini_value chain_of(mini_value items) {
    mini_value chain;
    OK(mini_items_to_pairs(items, &chain));
    return chain;
}

void close_chain(mini_value chain, int64_t last, int64_t first) {
    mini_value from, to;
    OK(mini_pair_nth_tail(chain, last - 1, &from));
    OK(mini_pair_nth_tail(chain, first - 1, &to));
    OK(mini_pair_set_tail(from, to, NULL));
    mini_release(from);
    mini_release(to);
}

bool are_equal(mini_value a, mini_value b) {
    bool same;
    return OK(mini_equal(a, b, &same)) && same;
}

int order_of(mini_value a, mini_value b) {
    int order;
    OK(mini_compare(a, b, &order));
    return order;
}

mini_status count_visit(void *count, mini_value item, int64_t index) {
    (void)item, (void)index;
    add_one(count);
    return MINI_OK;
}

mini_status count_bytes(void *count, const char *bytes, size_t length) {
    (void)bytes;
    *(size_t *)count += length;
    return MINI_OK;
}

mini_status same_item(void *context, mini_value item, int64_t index, mini_value *out) {
    (void)context, (void)index;
    *out = mini_retain(item);
    return MINI_OK;
}
