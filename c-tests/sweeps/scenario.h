/* A scenario is one export with one choice of good arguments. A sweep runs each with each fault.
 *
 * The environment chooses how much is run:
 *   SWEEP_SIZE=small   no deep lists, and few points in each call: for Valgrind
 *   SWEEP_SIZE=quick   the default
 *   SWEEP_SIZE=full    more scenarios, and more points in each
 *   SWEEP_EXPORT=name  that export alone
 */
#ifndef SCENARIO_H
#define SCENARIO_H

#include "../support/check.h"
#include "exports.h"

typedef enum sweep_size { SMALL, QUICK, FULL } sweep_size;
sweep_size chosen_size(void);

/* One more element changes the structure of a full one, and two more that of SHORT. The last
 * three are edited: then read until the next read will build the directory, and then once more. */
typedef enum shape {
    NO_ELEMENTS, SHORT, FULL_SHORT, LEAF, FULL_LEAF, FULL_BRANCH, DEEP, EDITED, DUE, RELISTED,
    SHAPES
} shape;
typedef enum flavour { OF_INTS, OF_MIXED, OF_OBJECTS, OF_STRINGS, OF_NESTED, FLAVOURS } flavour;
/* How a sequence is passed. Those from GENERATED on do not read the fixture's list. */
typedef enum form {
    PLAIN, MAPPED, TUPLED, CHAINED, STACKED, ZIPPED, GENERATED, ITERATED, CHARACTERS, FORMS
} form;
/* Where the call works. It also picks among orderings, flags and tests. */
typedef enum place { MIDDLE, FRONT, LAST, PAST_LAST, PLACES } place;

/* What else has been done to the lists: they have weights, and then snapshots too. */
typedef enum past { PLAIN_PAST, WEIGHED, SHARED, PASTS } past;

typedef struct scenario {
    const export_info *export;
    shape shape;
    flavour flavour;
    form form;
    place place;
    bool is_foreign; /* the element passed is of a kind that the list does not hold */
    bool is_bare;    /* no spare nodes are held, and what is optional is NULL */
    past past;
} scenario;

/* A leaf holds 256 and a branch 32 leaves. The two end leaves are outside the branches. */
enum { LONGEST = 35 * 256 };
int64_t length_of(shape size);

/* How far a scenario is from the plainest: integers or mixed kinds, as a list, in the middle. */
int twists_in(const scenario *choice);

/* Calls `run` for each scenario. It checks that nothing is printed, and that each export has a
 * scenario in which it succeeds, which `run` reports. */
void for_each_scenario(bool (*run)(const scenario *));

/* Steps through 1 to `total`: all if there are at most `most`, else about a third of `most` each
 * from the start, from the end and spread between. Starts from 0, and gives 0 at the end. */
size_t next_point(size_t point, size_t total, size_t most);

/* Names the fault that is being injected, for reports. */
void name_fault(const char *fault, int64_t detail);
/* Checks that also name the scenario and the fault. Only an export's first failure is reported. */
bool expect_true(const char *file, int line, const char *what, bool holds);
bool expect_status(const char *file, int line, mini_status actual, mini_status expected);
#define EXPECT(condition) expect_true(HERE, #condition, condition)
#define EXPECT_STATUS(actual, expected) expect_status(HERE, actual, expected)

#endif
