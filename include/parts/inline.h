/* ==== Inline ==== */

// Nil. No inline function retains or releases.
static inline mini_value mini_nil(void) {
    mini_value value = {MINI_KIND_NIL, 0};
    return value;
}

// A boolean.
static inline mini_value mini_bool(bool flag) {
    mini_value value = {MINI_KIND_BOOL, flag ? 1u : 0u};
    return value;
}

// An integer.
static inline mini_value mini_int(int64_t number) {
    mini_value value = {MINI_KIND_INT, (uint64_t)number};
    return value;
}

// A real.
static inline mini_value mini_real(double number) {
    mini_value value = {MINI_KIND_REAL, 0};
    memcpy(&value.bits, &number, sizeof number);
    return value;
}

// A pointer, which the library never follows.
static inline mini_value mini_pointer(const void *pointer) {
    mini_value value = {MINI_KIND_POINTER, (uint64_t)(uintptr_t)pointer};
    return value;
}

// A list as a value. It shares your reference.
static inline mini_value mini_list_value(const mini_list *list) {
    mini_value value = {MINI_KIND_LIST, (uint64_t)(uintptr_t)list};
    return value;
}

// A boolean's truth. False for another kind.
static inline bool mini_as_bool(mini_value value) {
    return value.kind == MINI_KIND_BOOL && value.bits != 0;
}

// An integer's number. 0 for another kind.
static inline int64_t mini_as_int(mini_value value) {
    return value.kind == MINI_KIND_INT ? (int64_t)value.bits : 0;
}

// A real's number. 0 for another kind, integers included.
static inline double mini_as_real(mini_value value) {
    double number = 0;
    if (value.kind == MINI_KIND_REAL) memcpy(&number, &value.bits, sizeof number);
    return number;
}

// A pointer value's pointer. NULL for another kind.
static inline void *mini_as_pointer(mini_value value) {
    return value.kind == MINI_KIND_POINTER ? (void *)(uintptr_t)value.bits : NULL;
}

// A list value's list, which shares the value's reference. NULL for another kind.
static inline mini_list *mini_as_list(mini_value value) {
    return value.kind == MINI_KIND_LIST ? (mini_list *)(uintptr_t)value.bits : NULL;
}

// The state of one `MINI_FOREACH`. Hosts have no use for it.
typedef struct mini_loop_ {
    const mini_list *list;
    const uint64_t *bits; // `bits` and `kinds` point past the span, and `at` counts up to 0
    const uint8_t *kinds;
    const uint64_t *changes;
    uint64_t seen;
    int64_t at, end;
} mini_loop_;

static inline mini_loop_ mini_loop_begin_(const mini_list *list) {
    mini_loop_ loop = {list, NULL, NULL, NULL, 0, 0, 0};
    return loop;
}

static inline bool mini_loop_next_(mini_loop_ *loop, mini_value *item) {
    if (loop->at == 0 || *loop->changes != loop->seen) {
        mini_span span;
        int64_t done = loop->end + loop->at;
        if (done >= mini_list_length(loop->list)) return false;
        if (mini_list_span(loop->list, done + 1, &span) != MINI_OK) return false;
        loop->bits = span.bits + span.count;
        loop->kinds = span.kinds + span.count;
        loop->changes = span.changes;
        loop->seen = *span.changes;
        loop->at = -span.count;
        loop->end = done + span.count;
    }
    item->kind = loop->kinds[loop->at];
    item->bits = loop->bits[loop->at];
    loop->at++;
    return true;
}

// Runs the next statement with `item`, a `mini_value`, set to each element in turn. It makes no call
// for each element, and `break`, `continue`, `return` and nesting work. Keep the list alive
// meanwhile. `item` is lent until the list changes; if the body changes it, the loop goes on by index.
#define MINI_FOREACH(item, list_) \
    for (mini_loop_ mini_loop_##item = mini_loop_begin_(list_); mini_loop_##item.list; \
         mini_loop_##item.list = NULL) \
        for (mini_value item; mini_loop_next_(&mini_loop_##item, &item);)

#endif
