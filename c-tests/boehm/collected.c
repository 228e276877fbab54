/* Lists under Boehm's collector, set up as docs/interpreters.md says. The collector is conservative, so
 * a stale word on the stack may keep a few objects alive. */
#include <gc.h>
#include <minilist.h>
#include <stdio.h>
#include <stdlib.h>

enum { MANY = 20000, STRAGGLERS = MANY / 100 };

static void expect(bool holds, const char *what) {
    if (!holds) fprintf(stderr, "FAILED: %s\n", what), exit(EXIT_FAILURE);
}

static void must(mini_status status) { expect(status == MINI_OK, mini_last_error()); }

static void *from_collector(void *context, void *block, size_t old_size, size_t new_size) {
    (void)context, (void)old_size;
    return GC_REALLOC(block, new_size);
}

typedef struct {
    int64_t number;
    mini_list *held;
} object;

static int freed;

static void count_freed(void *block, void *context) { (void)block, (void)context, freed++; }

static object *new_object(int64_t number) {
    object *made = GC_MALLOC(sizeof *made);
    made->number = number;
    GC_REGISTER_FINALIZER_NO_ORDER(made, count_freed, NULL, NULL, NULL);
    return made;
}

static int collect(void) {
    for (int round = 0; round < 3; round++) GC_gcollect(), GC_invoke_finalizers();
    return freed;
}

static mini_status key_that_collects(void *context, mini_value item, int64_t index, mini_value *out) {
    (void)context;
    if (index % 5000 == 0) collect();
    *out = mini_int(((object *)mini_as_pointer(item))->number);
    return MINI_OK;
}

static mini_status compare_that_collects(void *calls, mini_value a, mini_value b, int *out) {
    if (++*(int64_t *)calls % 30000 == 0) collect();
    *out = (int)(((object *)mini_as_pointer(b))->number - ((object *)mini_as_pointer(a))->number);
    return MINI_OK;
}

static __attribute__((noinline)) mini_list *full_list(void) {
    mini_list *list;
    must(mini_list_new(&list));
    for (int64_t i = 0; i < MANY; i++)
        must(mini_list_insert(list, i / 2 + 1, mini_pointer(new_object(i * 7919 % MANY))));
    return list;
}

static __attribute__((noinline)) void make_cycles(void) {
    for (int i = 0; i < MANY; i++) {
        object *owner = new_object(i);
        must(mini_list_new(&owner->held));
        must(mini_list_put(owner->held, mini_pointer(owner)));
    }
}

/* Each list is dropped, so only the node leads to its object. */
static __attribute__((noinline)) void fill_with_removed_nodes(mini_node **nodes) {
    for (int i = 0; i < MANY; i++) {
        mini_list *list;
        must(mini_list_new(&list));
        must(mini_list_insert_node(list, 1, mini_pointer(new_object(i)), &nodes[i]));
        must(mini_list_put(list, mini_int(i)));
        must(mini_node_make_lasting(nodes[i]));
        must(i % 2 ? mini_list_pop(list, NULL) : mini_list_clear(list));
    }
}

static __attribute__((noinline)) void check_removed_nodes(mini_node **nodes) {
    for (int i = 0; i < MANY; i++) {
        mini_node *next;
        mini_value value;
        must(mini_node_peek(nodes[i], &value));
        expect(((object *)mini_as_pointer(value))->number == i, "the kept objects are whole");
        if (i % 2 == 0) continue;
        must(mini_node_next(nodes[i], &next));
        must(mini_node_peek(next, &value));
        expect(mini_as_int(value) == i, "a removed node keeps its follower's list alive");
    }
}

static void check_lasting_nodes(void) {
    int before = collect();
    mini_node **nodes = GC_MALLOC(MANY * sizeof *nodes);
    fill_with_removed_nodes(nodes);
    expect(collect() <= 2 * MANY, "a removed lasting node keeps its value");
    check_removed_nodes(nodes);
    /* Half are released, and half are only forgotten. */
    for (int i = 0; i < MANY; i++) {
        if (i % 4 < 2) mini_node_release(nodes[i]);
        nodes[i] = NULL;
    }
    expect(collect() - before > MANY - STRAGGLERS, "dropping the node frees the value");
    GC_reachable_here(nodes);
}

int main(void) {
    mini_list *list;
    int64_t calls = 0, next = MANY;
    GC_set_all_interior_pointers(1);
    GC_INIT();
    must(mini_set_allocator(from_collector, NULL));

    list = full_list();
    must(mini_list_sort(list, &(mini_ordering){.key = key_that_collects}));
    must(mini_list_shuffle(list, NULL));
    must(mini_list_sort(list, &(mini_ordering){.compare = compare_that_collects, .context = &calls}));
    expect(collect() == 0, "objects that only a list holds stay alive");
    MINI_FOREACH(item, list)
        expect(((object *)mini_as_pointer(item))->number == --next, "the objects are whole");

    for (int64_t i = 0; i < MANY / 4; i++) {
        must(mini_list_delete(list, 1 + i * 7919 % mini_list_length(list), NULL));
        must((i % 2 ? mini_list_pop : mini_list_pull)(list, NULL));
    }
    expect(collect() > MANY / 2 - STRAGGLERS && freed <= MANY / 2, "just those removed are freed");
    must(mini_list_clear(list));
    expect(collect() > MANY - STRAGGLERS, "clearing frees the rest");
    make_cycles();
    expect(collect() > 2 * (MANY - STRAGGLERS), "cycles through lists are collected");
    check_lasting_nodes();
    puts("Boehm's collector: passed");
    return EXIT_SUCCESS;
}
