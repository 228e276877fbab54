/* Hashes of contents, never of addresses, so that two runs of a scenario can be compared. */
#ifndef DIGEST_H
#define DIGEST_H

#include "fixture.h"

static inline uint64_t mix(uint64_t digest, uint64_t more) {
    digest = (digest ^ more) * 0x9E3779B97F4A7C15u + 1;
    return digest ^ digest >> 29;
}

uint64_t digest_value(mini_value value);
/* The same for any order of a list's or permutation's items. Another value is a bag of one. */
uint64_t digest_bag(mini_value value);
/* Its list and index, or the value that it has kept. It also checks that the node and the list agree
 * on the element. */
uint64_t digest_node(const mini_node *node, const fixture *lists);
/* The lists, and where each node and slice is. */
uint64_t digest_fixture(const fixture *lists);
/* Where each removed node leads, or FOLLOWER_LOST if its removal had no memory to note that. */
enum { FOLLOWER_LOST = 1 };
typedef struct followers {
    uint64_t of[NODES_HELD + NODES_GONE];
} followers;
followers digest_followers(const fixture *lists);
/* These use up some of what the handle gives. */
uint64_t digest_cursor(mini_cursor *cursor);
uint64_t digest_versions(const fixture *lists);
uint64_t digest_sorter(mini_sorter *sorter);
uint64_t digest_rng(mini_rng *rng);
uint64_t digest_permutations(mini_permutations *permutations, const fixture *lists);
uint64_t digest_slice(const mini_slice *slice);
uint64_t digest_bytes(const void *bytes, size_t length);

#endif
