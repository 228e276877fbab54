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

/* The context of every callback. */
typedef struct manner {
    bool usual, every_fourth; /* a test's answers */
    bool reads_subject;       /* it is stored in a lazy sequence over the fixture's list */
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

/* Its data is a number, not an address. */
extern const mini_class numbered_class;
mini_status numbered_object(int64_t number, mini_value *out);
/* A traced object that owns `*slot`, and leaves nil there when it is destroyed. */
mini_value holder_of(mini_value *slot);

any_function callback_for(role use);

#endif
