#define _POSIX_C_SOURCE 200809L
#include "crew.h"

#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    void (*work)(void *shared, int member);
    void *shared;
    int member;
    pthread_t thread;
} job;

void meet(void) {
    static unsigned arrivals;
    unsigned round = __atomic_fetch_add(&arrivals, 1, __ATOMIC_RELAXED) / CREW;
    while (__atomic_load_n(&arrivals, __ATOMIC_RELAXED) / CREW == round) sched_yield();
}

static void *start(void *argument) {
    job *own = argument;
    meet();
    own->work(own->shared, own->member);
    return NULL;
}

void run_crew(void (*work)(void *shared, int member), void *shared) {
    job jobs[CREW];
    for (int member = 0; member < CREW; member++) {
        jobs[member] = (job){.work = work, .shared = shared, .member = member};
        if (pthread_create(&jobs[member].thread, NULL, start, &jobs[member])) abort();
    }
    for (int member = 0; member < CREW; member++) pthread_join(jobs[member].thread, NULL);
}

mini_value numeral(int64_t number) {
    char digits[32];
    int length = snprintf(digits, sizeof digits, "%08lld", (long long)number);
    mini_value string;
    OK(mini_string_new(digits, (size_t)length, &string));
    return string;
}
