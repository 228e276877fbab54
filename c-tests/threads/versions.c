/* Threads read and release snapshots while another writes their list. */
#include "crew.h"

#include <pthread.h>
#include <sched.h>

enum { LENGTH = 3000, VERSIONS = 240, READERS = CREW - 1 };

/* Every version has the numerals of 1 to LENGTH in some order, and the nth weighs n % 3. */
typedef struct {
    mini_list *list, *first;
    pthread_mutex_t lock;
    mini_list *posted[READERS][VERSIONS];
} history;

static void check_version(const mini_list *version) {
    mini_list *sorted;
    mini_value expected, element;
    int64_t total, index;
    OK(mini_list_offset(version, 0, &total));
    CHECK_INT(total, LENGTH);
    OK(mini_list_seek(version, total / 2, &index, NULL));
    OK(mini_list_get(version, index, &element));
    mini_release(element);
    OK(mini_list_new(&sorted));
    OK(mini_list_restore(sorted, version));
    OK(mini_list_sort(sorted, NULL));
    for (int64_t number = 1; number <= LENGTH; number += 97) {
        expected = numeral(number);
        OK(mini_list_peek(sorted, number, &element));
        CHECK_STRING(mini_string_data(element, NULL), mini_string_data(expected, NULL));
        OK(mini_list_weight(sorted, number, &total));
        CHECK_INT(total, number % 3);
        mini_release(expected);
    }
    mini_list_release(sorted);
}

static void write_once(history *shared, int64_t step) {
    mini_list *list = shared->list, *piece;
    int64_t place = 1 + step * 7919 % (LENGTH - 700);
    mini_node *node;
    switch (step % 8) {
    case 0: OK(mini_list_sort(list, &(mini_ordering){.flags = (uint64_t)step / 8 % 2})); break;
    case 1: OK(mini_list_restore(list, shared->first)); break;
    case 2: OK(mini_list_swap(list, place, -1)); break;
    case 3:
        OK(mini_list_splice(list, place, 700, NULL, &piece));
        OK(mini_list_take(list, piece));
        mini_list_release(piece);
        break;
    default:
        OK(mini_list_node(list, place, &node));
        OK(mini_node_move(node, list, step % 2 ? 1 : LENGTH - place));
        mini_node_release(node);
    }
}

static mini_list *exchange(history *shared, mini_list **slot, mini_list *version) {
    mini_list *was;
    pthread_mutex_lock(&shared->lock);
    was = *slot;
    *slot = version;
    pthread_mutex_unlock(&shared->lock);
    return was;
}

static void write_or_read(void *context, int member) {
    history *shared = context;
    mini_list *version;
    for (int step = 0; step < VERSIONS; step++) {
        if (member == READERS) {
            write_once(shared, step);
            OK(mini_list_snapshot(shared->list, &version));
            exchange(shared, &shared->posted[step % READERS][step], version);
        } else if (step % READERS == member) {
            while (!(version = exchange(shared, &shared->posted[member][step], NULL))) sched_yield();
            check_version(version);
            /* Every reader restores from this one, as the writer does. */
            check_version(shared->first);
            mini_list_release(version);
        }
    }
}

TEST(snapshots_are_read_and_released_while_their_list_is_written) {
    static history shared = {.lock = PTHREAD_MUTEX_INITIALIZER};
    shared.list = EMPTY();
    for (int64_t number = 1; number <= LENGTH; number++)
        OK(mini_list_insert_weighted(shared.list, 0, keep(numeral(number)), number % 3, NULL));
    OK(mini_list_snapshot(shared.list, &shared.first));
    keep_list(shared.first);
    run_crew(write_or_read, &shared);
    check_version(shared.list);
}
