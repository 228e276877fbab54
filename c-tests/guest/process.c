/* The library leaves its host's process alone. Each test runs in a child, which finds the library
 * unused. Linux only. */
#define _GNU_SOURCE
#include "../support/messages.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SECONDS_BEFORE_A_HANG = 60, FORKS = 200, DESCRIPTORS = 256 };

#define NEED(check) ((check) ? (void)0 : _exit(EXIT_FAILURE))

/* Returns the child's wait status, which is 0 if all went well. */
static int in_a_child(void (*run)(void)) {
    int status = -1;
    pid_t child = fork();
    if (child == 0) {
        alarm(SECONDS_BEFORE_A_HANG);
        run();
        _exit(EXIT_SUCCESS);
    }
    if (child > 0) waitpid(child, &status, 0);
    return status;
}

#define CHILD_TEST(name) \
    static void child_##name(void); \
    TEST(name) { CHECK_INT(in_a_child(child_##name), 0); } \
    static void child_##name(void)

static void *on_a_thread(void *(*run)(void *), void *argument) {
    pthread_t thread;
    void *result;
    NEED(CHECK_INT(pthread_create(&thread, NULL, run, argument), 0));
    pthread_join(thread, &result);
    return result;
}

/* Makes a system call fail from now on, in this process. */
static void refuse_system_call(unsigned number, unsigned error) {
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, number, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | error),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {COUNT(steps), steps};
    NEED(CHECK_INT(prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L), 0));
    NEED(CHECK_INT(prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, &filter), 0));
}

/* Each use of entropy and of a hash table. It keeps nothing, so any thread may run it. */
static void *use_entropy(void *unused) {
    mini_list *list, *distinct;
    mini_value copy;
    NEED(OK(mini_list_from_ints(ARRAY(int64_t, 1, 2, 1), &list)));
    NEED(OK(mini_list_shuffle(list, NULL)));
    NEED(OK(mini_items_unique(mini_list_value(list), &distinct)));
    NEED(OK(mini_copy(mini_list_value(list), &copy)));
    mini_release(copy);
    mini_list_release(distinct);
    mini_list_release(list);
    return unused;
}

static int open_descriptors(void) {
    int count = 0;
    for (int descriptor = 0; descriptor < DESCRIPTORS; descriptor++)
        count += fcntl(descriptor, F_GETFD) != -1;
    return count;
}

static void leaves_descriptors_alone(void) {
    static const char content[64] = "the host's own";
    int before = open_descriptors(), file;
    use_entropy(NULL);
    NEED(CHECK_INT(open_descriptors(), before));
    for (int descriptor = 3; descriptor < DESCRIPTORS; descriptor++) close(descriptor);
    file = memfd_create("host", 0);
    NEED(CHECK_INT(pwrite(file, content, sizeof content, 0), sizeof content));
    on_a_thread(use_entropy, NULL);
    NEED(CHECK_INT(lseek(file, 0, SEEK_CUR), 0));
}

static void *seeds_with_a_cancel_pending(void *has_returned) {
    pthread_cancel(pthread_self());
    use_entropy(NULL);
    *(bool *)has_returned = true;
    pthread_testcancel();
    return NULL;
}

static void is_cancelled_only_later(void) {
    bool has_returned = false;
    NEED(CHECK(on_a_thread(seeds_with_a_cancel_pending, &has_returned) == PTHREAD_CANCELED));
    NEED(CHECK(has_returned));
}

static void keeps_errno(void) {
    uint64_t number;
    errno = EDOM;
    NEED(OK(mini_rng_below(NULL, 2, &number)));
    NEED(CHECK_INT(errno, EDOM));
}

static void check_seeding(void) {
    NEED(CHECK_INT(in_a_child(leaves_descriptors_alone), 0));
    NEED(CHECK_INT(in_a_child(is_cancelled_only_later), 0));
    NEED(CHECK_INT(in_a_child(keeps_errno), 0));
}

CHILD_TEST(seeding_leaves_descriptors_cancellation_and_errno_alone) { check_seeding(); }

CHILD_TEST(seeding_does_so_without_getrandom_too) {
    refuse_system_call(SYS_getrandom, ENOSYS);
    check_seeding();
}

CHILD_TEST(without_entropy_only_the_default_generator_fails) {
    mini_list *list = INTS(1, 2, 1, 3), *distinct;
    mini_rng *rng;
    refuse_system_call(SYS_getrandom, EPERM);
    refuse_system_call(SYS_openat, EPERM);
    errno = EDOM;
    NEED(CHECK_STATUS(mini_list_shuffle(list, NULL), MINI_ERR_LIMIT));
    NEED(CHECK_INT(errno, EDOM));
    NEED(CHECK_STRING(mini_last_error(), "the system gives no entropy for a random seed: "
                                         "pass a generator with a seed of your own"));
    NEED(CHECK_LIST(list, "[1, 2, 1, 3]"));
    NEED(OK(mini_items_unique(mini_list_value(list), &distinct)));
    NEED(CHECK_LIST(distinct, "[1, 2, 3]"));
    NEED(OK(mini_rng_new(1, &rng)) && OK(mini_list_shuffle(list, rng)));
}

CHILD_TEST(a_long_sort_does_without_huge_pages_and_keeps_errno) {
    enum { LENGTH = 600000, STEP = 7 };
    mini_list *list;
    int64_t expected = 0;
    NEED(OK(mini_set_allocator(NULL, NULL)) && OK(mini_list_new(&list)));
    for (int64_t i = 0; i < LENGTH; i++) NEED(OK(mini_list_put(list, mini_int(i * STEP % LENGTH))));
    refuse_system_call(SYS_madvise, EPERM);
    errno = EDOM;
    NEED(OK(mini_list_sort(list, NULL)));
    NEED(CHECK_INT(errno, EDOM));
    MINI_FOREACH(item, list) NEED(mini_as_int(item) == expected++);
}

static uint64_t *drawn;

static void draw(void) { NEED(OK(mini_rng_below(NULL, UINT64_MAX, drawn))); }

CHILD_TEST(children_repeat_neither_their_parent_nor_each_other) {
    uint64_t first, second;
    drawn = mmap(NULL, sizeof *drawn, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    draw();
    NEED(CHECK_INT(in_a_child(draw), 0));
    first = *drawn;
    NEED(CHECK_INT(in_a_child(draw), 0));
    second = *drawn;
    draw();
    NEED(CHECK(first != second && first != *drawn && second != *drawn));
}

static void fork_beside(void *(*busy)(void *), void (*child)(void), int forks) {
    pthread_t thread;
    NEED(CHECK_INT(pthread_create(&thread, NULL, busy, NULL), 0));
    while (forks--) NEED(CHECK_INT(in_a_child(child), 0));
}

static void *seeds_for_ever(void *unused) {
    while (!on_a_thread(use_entropy, NULL)) continue;
    return unused;
}

static void seeds(void) { use_entropy(NULL); }

static void forks_at_the_first_calls(void) { fork_beside(seeds_for_ever, seeds, 2); }

CHILD_TEST(a_fork_while_another_thread_seeds_is_safe) {
    NEED(OK(mini_set_allocator(NULL, NULL)));
    for (int round = 0; round < FORKS / 2; round++)
        NEED(CHECK_INT(in_a_child(forks_at_the_first_calls), 0));
}

static void *chooses_for_ever(void *unused) {
    while (mini_set_allocator(NULL, NULL) == MINI_OK) continue;
    return unused;
}

static void chooses_and_seeds(void) {
    NEED(OK(mini_set_allocator(NULL, NULL)));
    seeds();
}

CHILD_TEST(a_fork_while_another_thread_sets_the_allocator_is_safe) {
    fork_beside(chooses_for_ever, chooses_and_seeds, FORKS);
}
