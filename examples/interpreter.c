/* A postfix language whose stack, programs and data are all minilist values.
 *
 *     $ interpreter '1 from [dup *] map 4 take'
 *     [1, 4, 9, 16]
 *
 * Integers, "strings" and [lists] push themselves, and a word works on the top of the stack. A list
 * is also a function: `map`, `filter` and `fold` run it on a stack of its own. */
#include <minilist.h>

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define TRY(call) \
    do { \
        mini_status tried = (call); \
        if (tried != MINI_OK) return tried; \
    } while (0)

/* A status of the host's own. It passes through the library's calls unchanged. */
enum { SCRIPT_ERROR = -1000, DEEPEST_CALL = 100 };
static char script_error[200];

static mini_status fail(const char *format, ...) {
    va_list details;
    va_start(details, format);
    vsnprintf(script_error, sizeof script_error, format, details);
    va_end(details);
    return SCRIPT_ERROR;
}

/* ---- Running ---- */

typedef struct word {
    const char *name;
    int takes, gives; /* at most two of each */
    mini_status (*run)(const mini_value *in, mini_value *out);
} word;

static mini_status write_word(void *data, uint64_t flags, mini_write_fn write, void *context) {
    const word *self = data;
    (void)flags;
    return write(context, self->name, strlen(self->name));
}

static const mini_class word_class = {.size = sizeof(mini_class), .write = write_word};

static mini_status step(void *stack, mini_value instruction, int64_t index) {
    const word *next = mini_object_data(instruction, &word_class);
    mini_value in[2], out[2] = {{0, 0}, {0, 0}};
    mini_status status;
    (void)index;
    if (!next) return mini_list_put(stack, instruction);
    if (mini_list_length(stack) < next->takes)
        return fail("%s needs %d on the stack", next->name, next->takes);
    TRY(mini_list_read_values(stack, -next->takes, next->takes, in));
    status = next->run(in, out);
    if (status == MINI_OK)
        status = mini_list_replace_values(stack, -next->takes, next->takes, out, next->gives);
    mini_release_many(in, next->takes);
    mini_release_many(out, next->gives);
    /* Keep the library's message now: the calls further out would report only a failed callback. */
    return status < 0 && status != SCRIPT_ERROR ? fail("%s", mini_last_error()) : status;
}

/* Runs a program on a new stack, and gives what it leaves on top. */
static mini_status apply(mini_list *program, const mini_value *arguments, size_t count,
                         mini_value *out) {
    static int depth;
    mini_list *stack;
    mini_status status;
    if (depth == DEEPEST_CALL) return fail("calls are nested more than %d deep", DEEPEST_CALL);
    TRY(mini_list_from_values(arguments, count, &stack));
    depth++;
    status = mini_items_each(mini_list_value(program), step, stack);
    depth--;
    if (status == MINI_OK) status = mini_list_pull(stack, out);
    mini_list_release(stack);
    return status == MINI_NONE ? fail("the program left nothing on the stack") : status;
}

static mini_status call_map(void *program, mini_value item, int64_t index, mini_value *out) {
    (void)index;
    return apply(program, &item, 1, out);
}

static mini_status call_test(void *program, mini_value item, int64_t index, bool *out) {
    mini_value result;
    TRY(call_map(program, item, index, &result));
    *out = mini_as_bool(result);
    mini_release(result);
    return result.kind == MINI_KIND_BOOL ? MINI_OK : fail("a filter must give true or false");
}

static mini_status call_fold(void *program, mini_value total, mini_value item, int64_t index,
                             mini_value *out) {
    (void)index;
    return apply(program, (mini_value[]){total, item}, 2, out);
}

static void release_program(void *program) { mini_list_release(program); }

/* ---- Words ---- */

static mini_status expect_int(mini_value value) {
    return value.kind == MINI_KIND_INT ? MINI_OK : fail("expected an integer");
}

static mini_status expect_program(mini_value value) {
    return value.kind == MINI_KIND_LIST ? MINI_OK : fail("expected a [program]");
}

#define WORD(name) static mini_status name(const mini_value *in, mini_value *out)

/* A word that is one call which makes a list. */
#define LIST_WORD(name, call, ...) \
    WORD(name) { \
        mini_list *list; \
        TRY(call(__VA_ARGS__, &list)); \
        *out = mini_list_value(list); \
        return MINI_OK; \
    }

LIST_WORD(list_of, mini_list_from, in[0])
LIST_WORD(wrap, mini_list_from_values, in, 1)
LIST_WORD(reverse, mini_items_reversed, in[0])
LIST_WORD(sort, mini_items_sorted, in[0], NULL)
LIST_WORD(unique, mini_items_unique, in[0])
LIST_WORD(flatten, mini_items_flatten, in[0])
LIST_WORD(concat, mini_items_concat, in[0], in[1])
LIST_WORD(split, mini_items_split, in[0], in[1])
LIST_WORD(first_items, mini_items_take, in[0], mini_as_int(in[1]))

WORD(zip) { return mini_seq_zip(in, 2, out); }
WORD(cons) { return mini_pair_new(in[0], in[1], out); }
WORD(pairs) { return mini_items_to_pairs(in[0], out); }
WORD(sum) { return mini_items_sum(in[0], out); }
WORD(join) { return mini_items_join(in[0], NULL, 0, 0, out); }

WORD(swap) {
    out[0] = mini_retain(in[1]);
    out[1] = mini_retain(in[0]);
    return MINI_OK;
}

WORD(duplicate) { return swap((mini_value[]){in[0], in[0]}, out); }

/* The library's sum and product check kinds and overflow, so arithmetic borrows them. */
static mini_status arithmetic(mini_status (*reduce)(mini_value, mini_value *),
                              const mini_value *in, mini_value *out) {
    mini_value operands;
    mini_status status;
    TRY(mini_tuple_new(in, 2, &operands));
    status = reduce(operands, out);
    mini_release(operands);
    return status;
}

WORD(add) { return arithmetic(mini_items_sum, in, out); }
WORD(multiply) { return arithmetic(mini_items_product, in, out); }

WORD(less) {
    bool holds;
    TRY(mini_holds(in[0], MINI_LT, in[1], &holds));
    *out = mini_bool(holds);
    return MINI_OK;
}

WORD(count) {
    int64_t length;
    TRY(mini_items_count(in[0], &length));
    *out = mini_int(length);
    return MINI_OK;
}

WORD(at) {
    TRY(expect_int(in[1]));
    return mini_items_at(in[0], mini_as_int(in[1]), out);
}

WORD(take) {
    TRY(expect_int(in[1]));
    return first_items(in, out);
}

WORD(from) {
    TRY(expect_int(in[0]));
    return mini_seq_count_from(mini_as_int(in[0]), 1, out);
}

WORD(range) {
    TRY(expect_int(in[0]));
    TRY(expect_int(in[1]));
    return mini_seq_range(mini_as_int(in[0]), mini_as_int(in[1]), 1, 0, out);
}

/* A lazy sequence outlives the word that makes it, so it gets its own reference to the program. */
WORD(map) {
    TRY(expect_program(in[1]));
    TRY(mini_seq_map(in[0], call_map, mini_as_list(in[1]), release_program, out));
    mini_retain(in[1]);
    return MINI_OK;
}

WORD(filter) {
    TRY(expect_program(in[1]));
    TRY(mini_seq_filter(in[0], call_test, mini_as_list(in[1]), release_program, out));
    mini_retain(in[1]);
    return MINI_OK;
}

WORD(fold) {
    mini_status status;
    TRY(expect_program(in[1]));
    status = mini_items_fold(in[0], NULL, call_fold, mini_as_list(in[1]), out);
    return status == MINI_NONE ? fail("there is nothing to fold") : status;
}

static word words[] = {
    {"dup", 1, 2, duplicate}, {"swap", 2, 2, swap},       {"+", 2, 1, add},
    {"*", 2, 1, multiply},    {"<", 2, 1, less},          {"from", 1, 1, from},
    {"range", 2, 1, range},   {"map", 2, 1, map},         {"filter", 2, 1, filter},
    {"zip", 2, 1, zip},       {"list", 1, 1, list_of},    {"wrap", 1, 1, wrap},
    {"take", 2, 1, take},     {"reverse", 1, 1, reverse}, {"sort", 1, 1, sort},
    {"unique", 1, 1, unique}, {"flatten", 1, 1, flatten}, {"++", 2, 1, concat},
    {"split", 2, 1, split},   {"cons", 2, 1, cons},       {"pairs", 1, 1, pairs},
    {"count", 1, 1, count},   {"at", 2, 1, at},           {"sum", 1, 1, sum},
    {"fold", 2, 1, fold},     {"join", 1, 1, join},
};

/* ---- Parsing ---- */

#define SPACES " \t\r\n"

/* Reads one string, word or integer, and moves `*source` past it. */
static mini_status parse_atom(const char **source, mini_value *out) {
    const char *start = *source;
    size_t length = strcspn(start, SPACES "[]\"");
    char *end;
    if (*start == '"') {
        const char *closing = strchr(start + 1, '"');
        if (!closing) return fail("a string has no closing quote");
        *source = closing + 1;
        return mini_string_new(start + 1, (size_t)(closing - start - 1), out);
    }
    *source += length;
    for (word *known = words; known < words + sizeof words / sizeof *words; known++)
        if (strlen(known->name) == length && memcmp(known->name, start, length) == 0)
            return mini_object_new(&word_class, known, out);
    errno = 0;
    *out = mini_int(strtoll(start, &end, 10));
    if (end != *source || errno)
        return fail("%.*s is not a word or a 64-bit integer", (int)length, start);
    return MINI_OK;
}

/* Appends to `program`. `outer` holds the lists whose brackets are still open. */
static mini_status parse(const char *source, mini_list *program, mini_list *outer) {
    mini_list *current = program;
    while (*(source += strspn(source, SPACES))) {
        mini_list *inner = NULL;
        mini_value item;
        mini_status status;
        if (*source == ']') {
            if (mini_list_pull(outer, &item) == MINI_NONE) return fail("a ] has no [");
            current = mini_as_list(item);
            mini_release(item); /* `program` keeps it alive */
            source++;
            continue;
        }
        if (*source == '[') {
            TRY(mini_list_put(outer, mini_list_value(current)));
            TRY(mini_list_new(&inner));
            item = mini_list_value(inner);
            source++;
        } else {
            TRY(parse_atom(&source, &item));
        }
        status = mini_list_put(current, item);
        mini_release(item);
        TRY(status);
        if (inner) current = inner;
    }
    return current == program ? MINI_OK : fail("a [ has no ]");
}

static mini_status cannot_write(void) {
    return fail("cannot write the output: %s", strerror(errno));
}

static mini_status print(void *file, const char *bytes, size_t length) {
    return fwrite(bytes, 1, length, file) == length ? MINI_OK : cannot_write();
}

static void print_usage(FILE *file) {
    fputs("usage: interpreter PROGRAM\nwords:", file);
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) fprintf(file, " %s", words[i].name);
    fputc('\n', file);
}

/* Reports a failure, and gives the exit status. A full disk may show only at the flush. */
static int finish(mini_status status) {
    if (status == MINI_OK && (fflush(stdout) != 0 || ferror(stdout))) status = cannot_write();
    if (status == MINI_OK) return EXIT_SUCCESS;
    fprintf(stderr, "error: %s\n", status == SCRIPT_ERROR ? script_error : mini_last_error());
    return EXIT_FAILURE;
}

int main(int argc, char **argv) {
    mini_list *program = NULL, *outer = NULL;
    mini_value result = mini_nil();
    mini_status status;
    if (argc != 2) {
        print_usage(stderr);
        return 2;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0) {
        print_usage(stdout);
        return finish(MINI_OK);
    }
    status = mini_list_new(&program);
    if (status == MINI_OK) status = mini_list_new(&outer);
    if (status == MINI_OK) status = parse(argv[1], program, outer);
    if (status == MINI_OK) status = apply(program, NULL, 0, &result);
    if (status == MINI_OK) status = mini_write(result, MINI_FORMAT_QUOTED, print, stdout);
    if (status == MINI_OK) status = print(stdout, "\n", 1);
    mini_release(result);
    mini_list_release(outer);
    mini_list_release(program);
    return finish(status);
}
