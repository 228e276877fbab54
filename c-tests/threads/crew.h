/* Runs one function on several threads at once. Only the main thread may use `keep` and its kin. */
#ifndef CREW_H
#define CREW_H

#include "../support/check.h"

enum { CREW = 4 };

/* Calls `work` with each number below CREW, and returns when all have finished. */
void run_crew(void (*work)(void *shared, int member), void *shared);

/* Waits until the whole crew has come this far. It orders nothing in a race detector's eyes. */
void meet(void);

/* A string that is unlike that of any other number. It is yours to release. */
mini_value numeral(int64_t number);

#endif
