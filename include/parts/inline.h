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
    // A mask, which compilers lift out of a loop where they would keep a branch.
    return (int64_t)(value.bits & (0 - (uint64_t)(value.kind == MINI_KIND_INT)));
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

// The state of one `MINI_FOREACH`, which hosts have no use for. Its outer loop takes a stretch of
// one kind from a span, and its inner loop each element of that stretch.
typedef struct mini_loop_ {
    const mini_list *list;
    const uint64_t *stop; // the end of the stretch
    const uint8_t *kinds;
    const uint64_t *changes;
    const uint32_t *appends;
    uint64_t seen, kind;
    uint32_t seen_appends;
    int64_t next;  // from `stop`: counting up to 0 makes the inner loop as short as it can be
    int64_t reach; // how many elements there are up to `stop`
    int64_t left;  // how many the span has after it
    bool is_inside; // still set after the inner loop only if the body left it by `break`
} mini_loop_;

static inline mini_loop_ mini_loop_begin_(const mini_list *list) {
    mini_loop_ loop = {list, NULL, NULL, NULL, NULL, 0, 0, 0, 0, 0, 0, list == NULL};
    return loop;
}

static inline bool mini_loop_stretch_(mini_loop_ *loop) {
    int64_t count;
    if (loop->is_inside) return false;
    if (loop->left == 0 || *loop->changes != loop->seen) {
        mini_span span;
        if (loop->appends && *loop->changes == loop->seen && *loop->appends == loop->seen_appends)
            return false;
        loop->reach += loop->next;
        if (mini_list_span(loop->list, loop->reach + 1, &span) != MINI_OK) return false;
        loop->stop = span.bits;
        loop->left = span.count;
        loop->kinds = span.kinds;
        loop->kind = span.kind;
        loop->changes = span.changes;
        loop->seen = *span.changes;
        loop->appends = span.appends;
        loop->seen_appends = span.appends ? *span.appends : 0;
    }
    count = loop->kinds ? 1 : loop->left;
    if (loop->kinds) loop->kind = *loop->kinds++;
    loop->stop += count;
    loop->reach += count;
    loop->left -= count;
    loop->next = -count;
    return loop->is_inside = true;
}

static inline mini_value mini_loop_item_(const mini_loop_ *loop) {
    mini_value item = {loop->kind, loop->stop[loop->next]};
    return item;
}

static inline void mini_loop_step_(mini_loop_ *loop, mini_value *item) {
    loop->next++;
    loop->is_inside = *loop->changes == loop->seen && loop->next != 0;
    if (loop->is_inside) *item = mini_loop_item_(loop);
}

// Runs the next statement with `item`, a `mini_value`, set to each element in turn. It makes no call
// for each element, and `break`, `continue`, `return` and nesting work. Keep the list alive
// meanwhile. `item` is lent until the list changes; if the body changes it, the loop goes on by index.
#define MINI_FOREACH(item, list_) \
    for (mini_loop_ mini_loop_##item = mini_loop_begin_(list_); \
         mini_loop_stretch_(&mini_loop_##item);) \
        for (mini_value item = mini_loop_item_(&mini_loop_##item); mini_loop_##item.is_inside; \
             mini_loop_step_(&mini_loop_##item, &item))

// `MINI_FOREACH_REVERSE` has the same state. There `stop` is the start of the stretch, `reach` counts
// the elements before it, `left` those that the span has before it, and `next` counts down to -1.
static inline mini_loop_ mini_loop_begin_reverse_(const mini_list *list) {
    mini_loop_ loop = mini_loop_begin_(list);
    loop.reach = MINI_MAX_LENGTH;
    return loop;
}

static inline bool mini_loop_stretch_reverse_(mini_loop_ *loop) {
    int64_t count;
    if (loop->is_inside) return false;
    if (loop->left == 0 || *loop->changes != loop->seen) {
        mini_span span;
        loop->reach += loop->next + 1;
        if (loop->reach == 0) return false;
        count = mini_list_length(loop->list);
        if (loop->reach > count) loop->reach = count;
        if (mini_list_span_to(loop->list, loop->reach, &span) != MINI_OK) return false;
        loop->stop = span.bits + span.count;
        loop->left = span.count;
        loop->kinds = span.kinds;
        loop->kind = span.kind;
        loop->changes = span.changes;
        loop->seen = *span.changes;
    }
    count = loop->kinds ? 1 : loop->left;
    loop->stop -= count;
    loop->reach -= count;
    loop->left -= count;
    if (loop->kinds) loop->kind = loop->kinds[loop->left];
    loop->next = count - 1;
    return loop->is_inside = true;
}

static inline void mini_loop_step_reverse_(mini_loop_ *loop, mini_value *item) {
    loop->next--;
    loop->is_inside = *loop->changes == loop->seen && loop->next >= 0;
    if (loop->is_inside) *item = mini_loop_item_(loop);
}

// As `MINI_FOREACH`, from the last element to the first. If the body changes the list, the loop goes
// on at the next lower index, or at the last element if the list is now shorter than that.
#define MINI_FOREACH_REVERSE(item, list_) \
    for (mini_loop_ mini_loop_##item = mini_loop_begin_reverse_(list_); \
         mini_loop_stretch_reverse_(&mini_loop_##item);) \
        for (mini_value item = mini_loop_item_(&mini_loop_##item); mini_loop_##item.is_inside; \
             mini_loop_step_reverse_(&mini_loop_##item, &item))

#endif
