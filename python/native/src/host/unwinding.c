/* Python ends a daemon thread that wants the GIL at exit with pthread_exit. glibc then unwinds the
 * stack, which aborts the process on reaching the library. This frame parks the thread instead, as
 * Python itself does from 3.14. It is C, since Rust leaves a forced unwind through a destructor
 * undefined, and it keeps no state, since greenlets leave calls in any order. */

#include <stdbool.h>
#include <unistd.h>

static void park_unless(const bool *has_returned) {
    while (!*has_returned) pause();
}

__attribute__((visibility("hidden"))) void run_or_park(void (*work)(void *), void *context) {
    __attribute__((cleanup(park_unless))) bool has_returned = false;
    work(context);
    has_returned = true;
}
