/* Runs every registered test, or those whose names contain one of the arguments. */
#include "check.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_TESTS = 4096, MOST_REPORTS = 10 };

static struct {
    const char *name;
    void (*run)(void);
} tests[MOST_TESTS];
static size_t test_count;
static unsigned failed_checks;

void register_test(const char *name, void (*run)(void)) {
    if (test_count == MOST_TESTS) abort();
    tests[test_count].name = name;
    tests[test_count++].run = run;
}

static bool fail(const char *file, int line, const char *format, ...) {
    va_list details;
    if (__atomic_add_fetch(&failed_checks, 1, __ATOMIC_RELAXED) > MOST_REPORTS) return false;
    printf("%s:%d: ", file, line);
    va_start(details, format);
    vprintf(format, details);
    va_end(details);
    putchar('\n');
    return false;
}

bool check_true(const char *file, int line, const char *what, bool holds) {
    return holds || fail(file, line, "%s is false", what);
}

bool check_int(const char *file, int line, const char *what, int64_t actual, int64_t expected) {
    return actual == expected ||
           fail(file, line, "%s is %" PRId64 ", not %" PRId64, what, actual, expected);
}

bool check_status(const char *file, int line, const char *what, mini_status actual,
                  mini_status expected) {
    return actual == expected ||
           fail(file, line, "%s gave %s, not %s (last error: %s)", what, mini_status_name(actual),
                mini_status_name(expected), mini_last_error());
}

bool check_string(const char *file, int line, const char *what, const char *actual,
                  const char *expected) {
    return (actual && strcmp(actual, expected) == 0) ||
           fail(file, line, "%s is %.300s, not %.300s", what, actual ? actual : "NULL", expected);
}

static bool is_chosen(const char *name, int argc, char **argv) {
    for (int i = 1; i < argc; i++)
        if (strstr(name, argv[i])) return true;
    return argc == 1;
}

int main(int argc, char **argv) {
    unsigned passed = 0, failed = 0;
    setvbuf(stdout, NULL, _IOLBF, 0);
    install_allocator();
    if (failed_checks) return EXIT_FAILURE;
    for (size_t i = 0; i < test_count; i++) {
        size_t blocks_before = live_blocks();
        if (!is_chosen(tests[i].name, argc, argv)) continue;
        failed_checks = 0;
        tests[i].run();
        allow_allocations();
        release_kept();
        check_int(HERE, "the count of leaked blocks", (int64_t)(live_blocks() - blocks_before), 0);
        if (failed_checks) printf("FAILED %s\n", tests[i].name);
        ++*(failed_checks ? &failed : &passed);
    }
    printf("%u passed, %u failed\n", passed, failed);
    return failed || !passed ? EXIT_FAILURE : EXIT_SUCCESS;
}
