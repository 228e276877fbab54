/* The rules of mini_set_allocator. The choice is final, so each case has a process of its own. */
#define _POSIX_C_SOURCE 200809L
#include "interpose.h"

#include <minilist.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* Each counts its calls in its context. */
static void *granting(void *calls, void *block, size_t old_size, size_t new_size) {
    (void)old_size;
    ++*(int *)calls;
    if (new_size) return realloc(block, new_size);
    free(block);
    return NULL;
}

static void *refusing(void *calls, void *block, size_t old_size, size_t new_size) {
    (void)block, (void)old_size, (void)new_size;
    ++*(int *)calls;
    return NULL;
}

static int first_calls, second_calls;

static mini_status make_and_free_a_list(void) {
    mini_list *list;
    mini_status status = mini_list_new(&list);
    mini_list_release(list);
    return status;
}

/* This is also the proof that the count of foreign allocations sees the library's. */
static bool the_default_is_libc(void) {
    size_t before = foreign_allocations();
    return make_and_free_a_list() == MINI_OK && foreign_allocations() == before + 1;
}

static bool null_chooses_libc_again(void) {
    return mini_set_allocator(refusing, &first_calls) == MINI_OK &&
           mini_set_allocator(NULL, &first_calls) == MINI_OK && the_default_is_libc() &&
           first_calls == 0;
}

static bool the_last_choice_holds(void) {
    size_t before = foreign_allocations();
    return mini_set_allocator(refusing, &first_calls) == MINI_OK &&
           mini_set_allocator(granting, &second_calls) == MINI_OK &&
           make_and_free_a_list() == MINI_OK && first_calls == 0 && second_calls == 2 &&
           foreign_allocations() == before;
}

static bool calls_that_allocate_nothing_leave_it_open(void) {
    mini_value character;
    uint64_t number;
    return mini_string_new("a", 1, &character) == MINI_OK &&
           mini_rng_below(NULL, 6, &number) == MINI_OK &&
           mini_list_pop(NULL, NULL) == MINI_ERR_ARGUMENT && *mini_last_error() &&
           the_last_choice_holds();
}

static bool it_is_too_late_once_libc_is_used(void) {
    return the_default_is_libc() && mini_set_allocator(refusing, &first_calls) == MINI_ERR_BUSY &&
           the_default_is_libc() && first_calls == 0;
}

static bool it_is_too_late_even_after_a_refusal(void) {
    return mini_set_allocator(refusing, &first_calls) == MINI_OK &&
           make_and_free_a_list() == MINI_ERR_MEMORY &&
           mini_set_allocator(NULL, NULL) == MINI_ERR_BUSY &&
           make_and_free_a_list() == MINI_ERR_MEMORY && first_calls == 2;
}

static bool passes(const char *name, bool (*holds)(void)) {
    int status = -1;
    pid_t child = fork();
    if (child == 0) _exit(!holds());
    if (child > 0) waitpid(child, &status, 0);
    printf("%s %s\n", status ? "FAILED" : "passed", name);
    return status == 0;
}
#define PASSES(rule) passes(#rule, rule)

int main(void) {
    bool all = PASSES(the_default_is_libc);
    all &= PASSES(null_chooses_libc_again);
    all &= PASSES(the_last_choice_holds);
    all &= PASSES(calls_that_allocate_nothing_leave_it_open);
    all &= PASSES(it_is_too_late_once_libc_is_used);
    all &= PASSES(it_is_too_late_even_after_a_refusal);
    return all ? EXIT_SUCCESS : EXIT_FAILURE;
}
