#include "check.h"

#include <stdio.h>
#include <stdlib.h>

/* Each block starts with its size, padded to keep malloc's alignment. */
enum { PREFIX = 16 };

static size_t bytes, blocks, requests, refusals;
static size_t first_refused = SIZE_MAX, last_refused = SIZE_MAX, cap = SIZE_MAX;

/* Relaxed, so that the counters hide no race from a race detector. */
#define ADD(counter, amount) __atomic_add_fetch(&(counter), amount, __ATOMIC_RELAXED)

static bool refuses(size_t growth) {
    size_t request = ADD(requests, 1);
    bool refused = (request >= first_refused && request <= last_refused) || growth > cap ||
                   live_bytes() > cap - growth;
    if (refused) ADD(refusals, 1);
    return refused;
}

static void *allocate(void *context, void *block, size_t old_size, size_t new_size) {
    size_t *base = block ? (size_t *)((char *)block - PREFIX) : NULL;
    (void)context;
    if ((base ? *base : 0) != old_size || (!block && !new_size)) {
        fprintf(stderr, "the allocator was called with the wrong size, %zu\n", old_size);
        abort();
    }
    if (new_size == 0) {
        free(base);
        ADD(bytes, 0 - old_size);
        ADD(blocks, SIZE_MAX);
        return NULL;
    }
    if (refuses(new_size > old_size ? new_size - old_size : 0)) return NULL;
    base = realloc(base, new_size + PREFIX);
    if (!base) return NULL;
    *base = new_size;
    ADD(bytes, new_size - old_size);
    if (!block) ADD(blocks, 1);
    return (char *)base + PREFIX;
}

size_t live_bytes(void) { return __atomic_load_n(&bytes, __ATOMIC_RELAXED); }
size_t live_blocks(void) { return __atomic_load_n(&blocks, __ATOMIC_RELAXED); }
size_t allocation_count(void) { return __atomic_load_n(&requests, __ATOMIC_RELAXED); }

void refuse_allocation(size_t nth, bool and_later) {
    first_refused = allocation_count() + nth;
    last_refused = and_later ? SIZE_MAX : first_refused;
}

void cap_memory(size_t most) { cap = most; }

size_t allow_allocations(void) {
    first_refused = last_refused = cap = SIZE_MAX;
    return __atomic_exchange_n(&refusals, 0, __ATOMIC_RELAXED);
}

void install_allocator(void) { OK(mini_set_allocator(allocate, NULL)); }
