/* Linked after the sweeps, so that it runs after them, and answers for all that they did. */
#include "../../support/check.h"
#include "interpose.h"

TEST(nothing_so_far_has_bypassed_the_allocator) {
    CHECK(allocation_count() > 0);
    CHECK_INT(foreign_allocations(), 0);
}
