/* The lists that a scenario works on, and the values made from them. The caller releases each. */
#ifndef FIXTURE_H
#define FIXTURE_H

#include "host.h"
#include "scenario.h"

enum { NODES_HELD = 10, NODES_GONE = 2 };

typedef struct fixture {
    mini_list *list, *other; /* equal, and with no element in common */
    mini_node *nodes[NODES_HELD], *node;
    mini_node *other_node; /* in the other list, or in a bare scenario in the same one */
    mini_node *gone[NODES_GONE]; /* lasting, and removed before the call */
    mini_slice *slice;
    mini_permutations *permutations;
    /* Snapshots, in a scenario that has them: of each list as it is, and of the first a write ago. */
    mini_list *version, *other_version, *older;
} fixture;

/* The stretch of the list that a scenario's place names. */
typedef struct stretch {
    int64_t index, count, end;
} stretch;
stretch stretch_of(const scenario *choice);

/* Whether most of the fixture's nodes are lasting. */
static inline bool has_lasting_nodes(const scenario *choice) {
    if (choice->is_bare || choice->shape == NO_ELEMENTS) return false;
    return choice->flavour == OF_MIXED || choice->flavour == OF_NESTED || choice->shape == EDITED;
}

/* Makes the handles that the export takes, or with `is_complete` all of them. */
void fixture_open(fixture *lists, const scenario *choice, bool is_complete);
/* May be called again. `release` gives up the lists. */
void fixture_close(fixture *lists, void (*release)(mini_value));

/* Stands in for mini_release. */
void collect(mini_value value);
/* Gives up `inner`. */
mini_value in_tuple(mini_value inner);
mini_value new_element(flavour kinds, int64_t position);
mini_list *new_list(flavour kinds, int64_t length);
/* `which` tells its callbacks what `elements` is. */
mini_value new_sequence(form how, mini_list *elements, source which);
/* A cycle through a list, a tuple, a pair and an object that owns `*slot`. It also holds `live`. */
mini_value new_cycle(mini_list *live, mini_value *slot);

#endif
