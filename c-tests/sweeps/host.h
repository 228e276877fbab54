/* The host's side of a sweep: callbacks and a class that behave until they are told to strike. */
#ifndef HOST_H
#define HOST_H

#include "exports.h"

typedef enum callback_kind {
    NO_CALLBACK,
    VISITOR,   /* MINI_NONE ends it */
    GENERATOR, /* MINI_NONE ends it, and it gives a value */
    MAKER,     /* it gives a value */
    JUDGE,     /* it gives a truth, an order or a hash */
    REPORTER,  /* write and trace */
    DESTRUCTOR
} callback_kind;

/* Which of the fixture's lists a lazy sequence reads. */
typedef enum source { NEITHER_LIST, THE_LIST, THE_OTHER_LIST } source;

/* The context of every callback. */
typedef struct manner {
    bool usual, every_fourth; /* a test's answers */
    source reads;             /* for one that is stored in a lazy sequence */
    int64_t last;             /* a generator's */
} manner;

typedef struct host_state {
    size_t calls;
    size_t strike_at; /* counting from 1; 0 is never */
    /* Runs inside that call, before it looks at its arguments, and gives its status. */
    mini_status (*strike)(const manner *context);
    bool garbles;     /* that call leaves garbage in `out` */
    bool contradicts; /* from that call on, judges answer at random */
    callback_kind struck;
    size_t later_calls; /* after the strike, destructors apart */
} host_state;

extern host_state host;
/* Objects and contexts that the library has taken over, less those that it has destroyed. */
extern int64_t owed_destructions;

/* Its data is not an address, but a number below 256 and above that a serial number. */
extern const mini_class numbered_class;
extern uintptr_t objects_made;
mini_status numbered_object(int64_t number, mini_value *out);
/* Direct values, whose last release is a destructor too. An object is of `numbered_class`. A string
 * is LONG_PREFIX and then the letter with that number, from 0. */
#define LONG_PREFIX "a long prefix "
extern const mini_direct direct_host;
mini_value direct_value(uint64_t kind, int64_t number);
/* 0 for another value. */
intptr_t number_in(mini_value object);
/* A traced object that owns `*slot`, and leaves nil there when it is destroyed. */
mini_value holder_of(mini_value *slot);

any_function callback_for(role use);

#endif
