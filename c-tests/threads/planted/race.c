/* Breaks the rule on purpose: a write races reads. Every access that races is inside the library,
 * so the detector reports it only if it can see the Rust code. */
#include "../crew.h"

static void write_or_read(void *list, int member) {
    mini_value out;
    for (int i = 0; i < 100; i++) {
        OK(member == 0 ? mini_list_set(list, 2, mini_int(i), NULL) : mini_list_get(list, 2, &out));
        meet();
    }
}

TEST(a_write_races_a_read) { run_crew(write_or_read, INTS(1, 2, 3)); }
