#include "host.h"

#include "scenario.h"

#include <limits.h>

host_state host;
int64_t owed_destructions;
uintptr_t objects_made;

static mini_status enter(callback_kind kind, const manner *context) {
    if (host.struck && kind != DESTRUCTOR) host.later_calls++;
    if (++host.calls != host.strike_at) return MINI_OK;
    host.struck = kind;
    return host.strike ? host.strike(context) : MINI_OK;
}

enum { NUMBER_SHIFT = 3, SERIAL_SHIFT = 11 };

static uintptr_t new_data(int64_t number) {
    return ++objects_made << SERIAL_SHIFT | (uintptr_t)number << NUMBER_SHIFT;
}

static intptr_t number_of(const void *data) { return (intptr_t)data >> NUMBER_SHIFT & 0xFF; }
intptr_t number_in(mini_value object) {
    return number_of(mini_object_data(object, &numbered_class));
}

/* The data of the objects whose class function is striking, which must not be destroyed yet. */
static void *in_use[2];

static mini_status enter_class(callback_kind kind, void *a, void *b) {
    mini_status status;
    if (host.calls + 1 != host.strike_at) return enter(kind, NULL);
    in_use[0] = a, in_use[1] = b;
    status = enter(kind, NULL);
    in_use[0] = in_use[1] = NULL;
    return status;
}

static bool is_garbling(void) { return host.garbles && host.calls == host.strike_at; }

/* The true answer, or one from -1 to 1 that has nothing to do with it. */
static int judge(int truth) {
    if (!host.contradicts || !host.struck) return truth;
    return (int)(((uint64_t)host.calls * 0x9E3779B97F4A7C15u >> 40) % 3) - 1;
}

static void give_truth(bool truth, bool *out) {
    *out = judge(truth) > 0;
    if (is_garbling() && *out) memset(out, 0xFE, sizeof *out);
}

static void give_order(intptr_t a, intptr_t b, int *out) {
    *out = judge((a > b) - (a < b));
    if (is_garbling() && *out) *out = *out < 0 ? INT_MIN : INT_MAX;
}

/* Reads what a lent value points to, so that one freed too early is noticed. */
static intptr_t rank_of(mini_value value) {
    mini_release(mini_retain(value));
    if (value.kind == MINI_KIND_INT) return (intptr_t)mini_as_int(value);
    return number_in(value) + (intptr_t)value.kind;
}

/* Gives an equal value, even along with a failure. An object is a new one, so that destructors run
 * in the middle of calls. */
static mini_status give_like(mini_status status, mini_value model, mini_value *out) {
    intptr_t number = number_in(model);
    mini_status made = MINI_OK;
    CHECK(out->kind == 0 && out->bits == 0);
    if (is_garbling())
        *out = (mini_value){host.calls % 2 ? 99 : MINI_KIND_LIST, host.calls % 2};
    else if (number)
        made = numbered_object(number, out);
    else
        *out = mini_retain(model);
    return status ? status : made;
}

static mini_status visit(void *context, mini_value item, int64_t index) {
    mini_status status = enter(VISITOR, context);
    (void)index;
    rank_of(item);
    return status;
}

static mini_status test(void *context, mini_value item, int64_t index, bool *out) {
    const manner *answers = context;
    mini_status status = enter(JUDGE, context);
    rank_of(item);
    give_truth(index % 4 ? answers->usual : answers->every_fourth, out);
    return status;
}

static mini_status map(void *context, mini_value item, int64_t index, mini_value *out) {
    (void)index;
    return give_like(enter(MAKER, context), item, out);
}

static mini_status wrap(void *context, mini_value item, int64_t index, mini_value *out) {
    mini_status status = enter(MAKER, context), made;
    mini_value tuple;
    (void)index;
    made = mini_tuple_new((mini_value[]){item, item}, 2, &tuple);
    status = give_like(status ? status : made, tuple, out);
    mini_release(tuple);
    return status;
}

static mini_status start(void *context, mini_value *out) {
    mini_status status = enter(MAKER, context);
    if (is_garbling()) return give_like(status, mini_nil(), out);
    return numbered_object(1, out) ? MINI_ERR_MEMORY : status;
}

static mini_status next(void *context, mini_value state, int64_t index, mini_value *out) {
    mini_status status = enter(GENERATOR, context);
    rank_of(state);
    if (!status && !is_garbling() && index > ((const manner *)context)->last) status = MINI_NONE;
    return give_like(status, mini_int(index % 200 + 1), out);
}

static mini_status compare(void *context, mini_value a, mini_value b, int *out) {
    mini_status status = enter(JUDGE, context);
    give_order(rank_of(a), rank_of(b), out);
    return status;
}

static mini_status fold(void *context, mini_value total, mini_value item, int64_t index,
                        mini_value *out) {
    mini_status status = map(context, item, index, out);
    rank_of(total);
    return status;
}

static mini_status write_text(void *context, const char *bytes, size_t length) {
    mini_status status = enter(REPORTER, context);
    CHECK(!memchr(bytes, 0, length));
    return status;
}

static void destroy(void *data) {
    EXPECT(!data || (data != in_use[0] && data != in_use[1]));
    owed_destructions--;
    enter(DESTRUCTOR, NULL);
}

static bool count_direct(const uint64_t *bits, size_t count, bool is_release) {
    bool has_put_aside = false;
    for (size_t i = 0; i < count; i++) {
        void *data = (void *)(uintptr_t)(bits[i] & ~(uint64_t)MINI_DIRECT_MASK);
        if (is_release) has_put_aside |= direct_host.release(data);
        else direct_host.retain(data);
    }
    return has_put_aside;
}

any_function callback_for(role use) {
    switch (use) {
    case AS_COUNT_FN: return (any_function)count_direct;
    case AS_VISIT_FN: return (any_function)visit;
    case AS_TEST_FN: return (any_function)test;
    case AS_MAP_FN: return (any_function)map;
    case AS_WRAP_FN: return (any_function)wrap;
    case AS_NEXT_FN: return (any_function)next;
    case AS_COMPARE_FN: return (any_function)compare;
    case AS_FOLD_FN: return (any_function)fold;
    case AS_START_FN: return (any_function)start;
    case AS_WRITE_FN: return (any_function)write_text;
    case AS_DESTROY_FN: return (any_function)destroy;
    default: return NULL;
    }
}

static mini_status compare_numbered(void *a, void *b, int *out) {
    mini_status status = enter_class(JUDGE, a, b);
    give_order(number_of(a), number_of(b), out);
    return status;
}

static mini_status equal_numbered(void *a, void *b, bool *out) {
    mini_status status = enter_class(JUDGE, a, b);
    give_truth(number_of(a) == number_of(b), out);
    return status;
}

static mini_status hash_numbered(void *data, uint64_t *out) {
    mini_status status = enter_class(JUDGE, data, NULL);
    *out = (uint64_t)(number_of(data) + judge(0));
    return status;
}

/* It ignores what `write` returns: the library must remember a failure by itself. */
static mini_status write_numbered(void *data, uint64_t flags, mini_write_fn write, void *context) {
    mini_status status = enter_class(REPORTER, data, NULL);
    (void)flags;
    if (!status) write(context, "<numbered>", 10);
    return status;
}

static mini_status trace_numbered(void *data, mini_report_fn report, void *context) {
    (void)report, (void)context;
    return enter_class(REPORTER, data, NULL);
}

const mini_class numbered_class = {sizeof(mini_class), "numbered",     destroy,
                                   compare_numbered,   equal_numbered, hash_numbered,
                                   write_numbered,     trace_numbered};

mini_status numbered_object(int64_t number, mini_value *out) {
    mini_status status = mini_object_new(&numbered_class, (void *)new_data(number), out);
    owed_destructions += status == MINI_OK;
    return status;
}

/* By serial number, which wraps round long after a direct value is gone. */
enum { MOST_DIRECT = 1 << 20 };
static int direct_counts[MOST_DIRECT];
static void *put_aside[MOST_DIRECT];
static size_t put_aside_count;

static int *count_of(void *data) {
    return &direct_counts[((uintptr_t)data >> SERIAL_SHIFT) % MOST_DIRECT];
}

static void retain_direct(void *data) { EXPECT(++*count_of(data) > 1); }

static bool release_direct(void *data) {
    EXPECT(--*count_of(data) >= 0);
    if (*count_of(data) == 0) put_aside[put_aside_count++] = data;
    return *count_of(data) == 0;
}

static bool destroy_next_direct(void) {
    if (!put_aside_count) return false;
    destroy(put_aside[--put_aside_count]);
    return true;
}

static const char *direct_bytes(void *data, size_t *length) {
    static char texts[26][sizeof LONG_PREFIX + 1];
    char *text = texts[number_of(data)];
    EXPECT(*count_of(data) > 0);
    strcpy(text, LONG_PREFIX);
    text[sizeof LONG_PREFIX - 1] = (char)('a' + number_of(data));
    *length = sizeof LONG_PREFIX;
    return text;
}

const mini_direct direct_host = {sizeof(mini_direct), retain_direct,   release_direct,
                                 destroy_next_direct, &numbered_class, direct_bytes};

mini_value direct_value(uint64_t kind, int64_t number) {
    uintptr_t data = new_data(number);
    uint64_t tag;
    OK(mini_direct_register(&direct_host, &tag));
    *count_of((void *)data) = 1;
    owed_destructions++;
    return (mini_value){kind, data + tag};
}

static void destroy_holder(void *slot) {
    mini_value held = *(mini_value *)slot;
    *(mini_value *)slot = mini_nil();
    mini_release(held);
    destroy(slot);
}

static mini_status trace_holder(void *slot, mini_report_fn report, void *context) {
    mini_status status = enter(REPORTER, NULL);
    report(context, *(mini_value *)slot);
    return status;
}

mini_value holder_of(mini_value *slot) {
    static const mini_class holder_class = {
        .size = sizeof(mini_class), .destroy = destroy_holder, .trace = trace_holder};
    mini_value holder;
    owed_destructions += OK(mini_object_new(&holder_class, slot, &holder));
    return holder;
}
