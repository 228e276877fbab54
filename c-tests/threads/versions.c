/* Threads read, compare and release snapshots while another writes their list. */
#include "crew.h"

#include <pthread.h>
#include <sched.h>

enum { LENGTH = 3000, VERSIONS = 48, READERS = CREW - 1 };

/* Every version has the numerals of 1 to LENGTH in some order, and the nth weighs n % 3. */
typedef struct {
    mini_list *list, *first;
    int started; /* how many versions the readers have taken */
    pthread_mutex_t lock;
    mini_list *posted[READERS][VERSIONS];
} history;

/* None of these may look at what the live list keeps in a leaf that it shares. */
static void read_every_way(const mini_list *version) {
    mini_value whole = mini_list_value(version), made[6];
    mini_list *lists[3];
    uint64_t kind;
    int64_t count = 0, index;
    bool is_same;
    MINI_FOREACH(item, version) count += item.kind == MINI_KIND_STRING;
    MINI_FOREACH_REVERSE(item, version) count += item.kind == MINI_KIND_STRING;
    CHECK_INT(count, 2 * LENGTH);
    CHECK(mini_list_memory(version) > LENGTH && mini_reference_count(whole) > 0);
    OK(mini_list_kind(version, &kind));
    OK(mini_list_order(version, NULL, &made[0]));
    OK(mini_copy(whole, &made[1]));
    OK(mini_const(whole, &made[2]));
    OK(mini_format(whole, 0, &made[3]));
    OK(mini_items_max(whole, NULL, &made[4]));
    OK(mini_items_to_tuple(whole, 0, &made[5]));
    OK(mini_equal(whole, made[1], &is_same));
    OK(mini_list_find(version, made[4], &index));
    OK(mini_list_bfind(version, made[4], NULL, NULL, &index));
    OK(mini_list_gather(version, made[0], &lists[0]));
    OK(mini_list_sublist(version, 300, 900, &lists[1]));
    OK(mini_items_reversed(whole, &lists[2]));
    CHECK(is_same);
    mini_release_many(made, COUNT(made));
    for (size_t i = 0; i < COUNT(lists); i++) mini_list_release(lists[i]);
}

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

/* Applying the ranges to one version must give the other. */
static void check_diff(const mini_list *from, const mini_list *to) {
    mini_list *changes, *view, *added;
    bool is_same;
    OK(mini_list_diff(from, to, &changes));
    OK(mini_list_from(mini_list_value(from), &view));
    MINI_FOREACH(change, changes) {
        const mini_value *parts = mini_tuple_data(change, NULL);
        int64_t index = mini_as_int(parts[2]);
        OK(mini_list_sublist(to, index, index + mini_as_int(parts[3]), &added));
        OK(mini_list_splice(view, index, mini_as_int(parts[1]), added, NULL));
        mini_list_release(added);
    }
    OK(mini_equal(mini_list_value(view), mini_list_value(to), &is_same));
    CHECK(is_same);
    OK(mini_equal(mini_list_value(from), mini_list_value(to), &is_same));
    CHECK(is_same == (mini_list_length(changes) == 0));
    mini_list_release(changes);
    mini_list_release(view);
}

static void write_once(history *shared, int64_t step) {
    mini_list *list = shared->list, *piece;
    int64_t place = 1 + step * 7919 % (LENGTH - 700);
    mini_node *node;
    switch (step % 8) {
    case 0: OK(mini_list_sort(list, &(mini_ordering){.flags = (uint64_t)step / 8 % 2})); break;
    case 1: OK((step / 8 % 2 ? mini_list_revert : mini_list_restore)(list, shared->first)); break;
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
    mini_list *version, *earlier = NULL;
    for (int step = 0; step < VERSIONS; step++) {
        if (member == READERS) {
            /* Keeps pace with the readers, so that the writes overlap their reads. */
            while (step - __atomic_load_n(&shared->started, __ATOMIC_RELAXED) > 1) sched_yield();
            write_once(shared, step);
            OK(mini_list_snapshot(shared->list, &version));
            exchange(shared, &shared->posted[step % READERS][step], version);
        } else if (step % READERS == member) {
            while (!(version = exchange(shared, &shared->posted[member][step], NULL))) sched_yield();
            __atomic_fetch_add(&shared->started, 1, __ATOMIC_RELAXED);
            read_every_way(version);
            check_version(version);
            /* Every reader restores from this one, as the writer does. */
            check_version(shared->first);
            check_diff(shared->first, version);
            if (earlier) check_diff(earlier, version);
            mini_list_release(earlier);
            earlier = version;
        }
    }
    mini_list_release(earlier);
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

/* Each member needs copies of the leaves, and may find those that another's snapshot still has. */
static void undo_in_turns(void *context, int member) {
    const mini_list *first = context;
    mini_list *list, *kept = NULL;
    bool is_same;
    OK(mini_list_new(&list));
    for (int turn = 0; turn < 200; turn++) {
        OK(mini_list_restore(list, first));
        OK(mini_equal(mini_list_value(list), mini_list_value(first), &is_same));
        CHECK(is_same);
        mini_list_release(kept);
        OK(mini_list_snapshot(list, &kept));
        OK(mini_list_set(list, 1 + (turn * 7919 + member) % LENGTH, mini_nil(), NULL));
        if ((turn + member) % 3 == 0) OK(mini_list_clear(list));
    }
    mini_list_release(kept);
    mini_list_release(list);
}

TEST(threads_restore_from_one_snapshot_while_they_release_their_own) {
    mini_list *list = EMPTY(), *first;
    for (int64_t number = 1; number <= LENGTH; number++) OK(mini_list_put(list, keep(numeral(number))));
    OK(mini_list_snapshot(list, &first));
    run_crew(undo_in_turns, keep_list(first));
}

typedef struct {
    mini_list *list, *version;
    size_t allocations;
} weighing;

/* The snapshot goes once the write has begun to copy, and takes the span's leaf with it. */
static void weigh_or_release(void *context, int member) {
    weighing *shared = context;
    mini_span span;
    if (member == 0) {
        OK(mini_list_span(shared->list, 1, &span));
        OK(mini_list_set_weights(shared->list, 1, (const int64_t *)span.bits, (size_t)span.count));
    } else if (member == 1) {
        while (allocation_count() < shared->allocations + 2) sched_yield();
        mini_list_release(shared->version);
    }
}

TEST(weights_may_be_a_span_of_their_list_while_its_snapshot_goes) {
    for (int round = 0; round < 20; round++) {
        weighing shared = {list_from(range(1, 100)), NULL, 0};
        int64_t total;
        OK(mini_list_snapshot(shared.list, &shared.version));
        shared.allocations = allocation_count();
        run_crew(weigh_or_release, &shared);
        OK(mini_list_offset(shared.list, 0, &total));
        CHECK_INT(total, 5050);
    }
}
