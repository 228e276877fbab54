/* One call of an export: its arguments, and what came of it. */
#ifndef CALL_H
#define CALL_H

#include "digest.h"

typedef struct call {
    const scenario *choice;
    fixture *lists;
    /* A sweep may change these between `call_prepare` and `call_run`. */
    argument arguments[MOST_PARAMETERS];
    /* What the arguments were made from, by position. The call owns it all. */
    mini_value values[MOST_PARAMETERS];
    void *blocks[MOST_PARAMETERS];
    size_t block_sizes[MOST_PARAMETERS];
    mini_cursor *cursor;
    mini_rng *rng;
    mini_sorter *sorter;
    mini_value cycle_slot;
    size_t length; /* of its arrays */
    bool has_run;
    mini_status status;
} call;

/* arguments.c */
void call_prepare(call *made, const scenario *choice, fixture *lists);
/* Gives up the inputs, and frees their memory. May be called again. */
void call_drop_inputs(call *made, void (*release)(mini_value));

/* call.c */
mini_status call_run(call *made);

typedef struct outcome {
    mini_status status;
    uint64_t outputs; /* a digest of them */
    uint64_t state;   /* one of the fixture and of the inputs that can change */
    uint64_t bag;     /* one of the list and the outputs together, in any order */
    followers followers;
    size_t allocations, callbacks;
} outcome;

/* Checks the rules that hold for every call, and releases its inputs and outputs. */
outcome call_finish(call *made);
/* Only releases them. */
void call_discard(call *made);

/* A call on a fixture of its own, after which nothing may be left allocated or undestroyed. */
typedef struct trial {
    fixture lists;
    call call;
    size_t blocks_before;
    mini_span spans[3]; /* taken before the call */
    uint64_t changes;
    uint64_t versions; /* a digest of the snapshots, which no call may change */
} trial;

void trial_open(trial *test, const scenario *choice, bool is_complete);
outcome trial_close(trial *test);

/* What a scenario gives without a fault, and its state if the call is not made at all. */
typedef struct baseline {
    outcome normal;
    uint64_t untouched;
    followers untouched_followers;
} baseline;
baseline baseline_of(const scenario *choice, bool is_complete);

void expect_normal(outcome result, const baseline *expected);
void expect_failure(outcome result, mini_status status, const baseline *expected);

#endif
