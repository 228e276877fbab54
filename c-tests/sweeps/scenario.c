#define _POSIX_C_SOURCE 200809L
#include "scenario.h"

#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static scenario current;
static const char *fault_name;
static int64_t fault_detail;
static bool has_reported;

sweep_size chosen_size(void) {
    const char *name = getenv("SWEEP_SIZE");
    if (!name || !strcmp(name, "quick")) return QUICK;
    if (!strcmp(name, "small")) return SMALL;
    CHECK_STRING(name, "full");
    return FULL;
}

int64_t length_of(shape size) {
    static const int64_t lengths[DEEP] = {0, 7, 8, 40, 256, LONGEST - 256};
    return size >= DEEP ? LONGEST : lengths[size];
}

bool is_among(const export_info *export, const char *names) {
    char word[64];
    snprintf(word, sizeof word, " %s ", export->name + strlen("mini_"));
    return strstr(names, word);
}

size_t next_point(size_t point, size_t total, size_t most) {
    size_t third = (most + 2) / 3, leap;
    if (point >= total) return 0;
    if (total <= most || point < third || point >= total - third) return point + 1;
    leap = point + total / (third + 1);
    return leap <= total - third ? leap : total - third + 1;
}

void name_fault(const char *fault, int64_t detail) {
    fault_name = fault;
    fault_detail = detail;
}

static const char *in_context(const char *what) {
    static char words[400];
    snprintf(words, sizeof words,
             "%s (shape %d, flavour %d, form %d, place %d, past %d%s%s) with %s %" PRId64 ": %s",
             current.export->name, current.shape, current.flavour, current.form, current.place,
             current.past, current.is_foreign ? ", foreign" : "", current.is_bare ? ", bare" : "",
             fault_name, fault_detail, what);
    has_reported = true;
    return words;
}

bool expect_true(const char *file, int line, const char *what, bool holds) {
    return holds || (!has_reported && check_true(file, line, in_context(what), holds));
}

bool expect_status(const char *file, int line, mini_status actual, mini_status expected) {
    return actual == expected ||
           (!has_reported && check_status(file, line, in_context("it"), actual, expected));
}

/* Whether the export's arguments differ from those of the scenario with that choice at 0. */
static bool is_distinct(const scenario *choice) {
    const export_info *export = choice->export;
    bool has_form = find_role(export, AS_ITEMS, AS_TWIN) >= 0 || takes(export, AS_SOURCES) ||
                    takes(export, AS_CURSOR);
    bool has_place = find_role(export, AS_NODE, AS_CURSOR) >= 0 || takes(export, AS_ORDERING) ||
                     find_role(export, AS_INDEX, AS_RELATION) >= 0 || takes(export, AS_TEST_FN);
    bool has_option = export->writes;
    for (int i = 0; i < export->count; i++) has_option |= export->parameters[i].is_optional;
    if (choice->shape == NO_ELEMENTS && (takes(export, AS_NODE) || choice->flavour)) return false;
    return (has_form || !choice->form) && (has_place || !choice->place) &&
           (has_option || !choice->is_bare) &&
           (!choice->is_foreign || takes(export, AS_ELEMENT) || takes(export, AS_VALUES)) &&
           (choice->form < GENERATED || !choice->flavour || export->writes);
}

int twists_in(const scenario *choice) {
    return (choice->form != PLAIN) + (choice->place != MIDDLE) + choice->is_foreign +
           choice->is_bare + (choice->flavour > OF_MIXED);
}

/* Weights and snapshots are tried on a few shapes, and on long ones only where a list is written. */
static bool is_past_affordable(const scenario *choice, sweep_size size) {
    int twists = twists_in(choice);
    if (choice->form != PLAIN) return false;
    if (choice->shape == SHORT) return twists <= (size != SMALL) + (size == FULL);
    if (size == SMALL || !choice->export->writes) return false;
    if (choice->shape == FULL_LEAF) return twists <= 1;
    return choice->shape == EDITED && choice->flavour <= (size == FULL) && twists <= (size == FULL);
}

/* Short lists get every combination. Longer ones get fewer, and most where the list is changed. */
static bool is_affordable(const scenario *choice, sweep_size size) {
    int twists = twists_in(choice);
    bool writes = choice->export->writes;
    if (choice->past != PLAIN_PAST) return is_past_affordable(choice, size);
    if (size == SMALL) {
        if (choice->shape == LEAF) return twists == 0;
        if (choice->shape == FULL_SHORT) return writes && twists == 0;
        return choice->shape <= SHORT && twists <= 1 + (choice->is_bare && !choice->place);
    }
    if (choice->shape <= SHORT || (size == FULL && choice->shape == FULL_SHORT)) return true;
    if (choice->shape <= FULL_LEAF) return twists <= writes + (size == FULL);
    if (choice->shape > EDITED) {
        bool is_positional = find_role(choice->export, AS_RECEIVER, AS_SLICE) == 0;
        return is_positional && choice->flavour <= OF_MIXED && twists <= choice->is_foreign;
    }
    if (choice->form > MAPPED || choice->flavour > OF_OBJECTS) return false;
    if (size == FULL) return twists <= writes + (choice->flavour == OF_INTS);
    if (!writes) return choice->shape == DEEP + (choice->flavour != OF_INTS) && twists == 0;
    if (choice->flavour != OF_INTS) return twists == 0 && choice->shape != FULL_BRANCH;
    return twists <= 1 + choice->is_foreign;
}

static void sweep_export(const export_info *export, bool (*run)(const scenario *)) {
    sweep_size size = chosen_size();
    bool has_succeeded = false;
    has_reported = false;
    for (int number = 0; number < SHAPES * FLAVOURS * FORMS * PLACES * PASTS * 4; number++) {
        int rest = number / 4 / PASTS;
        current = (scenario){export,
                             (shape)(rest / PLACES / FORMS / FLAVOURS),
                             (flavour)(rest / PLACES / FORMS % FLAVOURS),
                             (form)(rest / PLACES % FORMS),
                             (place)(rest % PLACES),
                             number & 2,
                             number & 1,
                             (past)(number / 4 % PASTS)};
        name_fault("no fault", 0);
        if (is_affordable(&current, size) && is_distinct(&current)) has_succeeded |= run(&current);
    }
    EXPECT(has_succeeded || is_too_late(export));
}

static int real_stderr;

/* Names the scenario. The signal then comes again, and ends the process. */
static void report_crash(int signal_number) {
    dprintf(real_stderr, "%s\n", in_context("it crashed"));
    signal(signal_number, SIG_DFL);
}

/* Sends both standard streams to a pipe while it sweeps an export. */
static void sweep_in_silence(const export_info *export, bool (*run)(const scenario *)) {
    static char printed[4096];
    int ends[2], out = dup(STDOUT_FILENO), err = dup(STDERR_FILENO);
    ssize_t printed_length;
    if (!CHECK(pipe(ends) == 0)) return;
    fcntl(ends[1], F_SETFL, O_NONBLOCK);
    dup2(ends[1], STDOUT_FILENO);
    dup2(ends[1], STDERR_FILENO);
    real_stderr = err;
    signal(SIGSEGV, report_crash), signal(SIGABRT, report_crash);
    sweep_export(export, run);
    signal(SIGSEGV, SIG_DFL), signal(SIGABRT, SIG_DFL);
    fflush(NULL);
    dup2(out, STDOUT_FILENO);
    dup2(err, STDERR_FILENO);
    close(out), close(err), close(ends[1]);
    printed_length = read(ends[0], printed, sizeof printed);
    close(ends[0]);
    if (printed_length > 0) fwrite(printed, 1, (size_t)printed_length, stdout);
    if (!has_reported) CHECK_INT(printed_length, 0);
}

void for_each_scenario(bool (*run)(const scenario *)) {
    const char *only = getenv("SWEEP_EXPORT");
    size_t swept = 0;
    for (size_t i = 0; i < export_count; i++) {
        if (only && strcmp(only, exports[i].name)) continue;
        sweep_in_silence(&exports[i], run);
        swept++;
    }
    CHECK(swept > 0);
}
