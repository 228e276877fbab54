/* Releasing is never a write, so any thread may while the owner goes on changing the list. */
#include "crew.h"

enum { LENGTH = 3000, OWNER = 0 };

/* A reference of each sort to each element. The crew shares them out. */
typedef struct {
    mini_list *list;
    mini_value strings[LENGTH];
    mini_node *nodes[LENGTH];
    mini_slice *slices[LENGTH];
    bool owner_frees_the_list;
} loans;

static void churn(mini_list *list) {
    for (int64_t step = 1; step < LENGTH / 2; step++) {
        int64_t place = 1 + step * 7919 % (mini_list_length(list) - 100);
        mini_node *node;
        OK(mini_list_set(list, place, mini_int(step), NULL));
        OK(mini_list_node(list, place + 1, &node));
        OK(mini_node_move(node, list, -place));
        mini_node_release(node);
        OK(mini_list_delete(list, place, NULL));
        if (step % 100 == 0) OK(mini_list_rotate(list, place));
        if (step % 300 == 0) OK(mini_list_shuffle(list, NULL));
        if (step % 500 == 0) OK(mini_list_splice(list, place, 100, NULL, NULL));
    }
}

static void write_or_release(void *shared, int member) {
    loans *lent = shared;
    if (member == OWNER) {
        if (!lent->owner_frees_the_list) churn(lent->list);
        mini_list_release(lent->list);
        return;
    }
    for (int i = member - 1; i < LENGTH; i += CREW - 1) {
        CHECK_INT(strlen(mini_string_data(lent->strings[i], NULL)), 8);
        mini_release(lent->strings[i]);
        mini_node_release(mini_node_retain(lent->nodes[i]));
        mini_node_release(lent->nodes[i]);
        mini_slice_release(lent->slices[i]);
    }
}

static void check_loans(bool owner_frees_the_list) {
    static loans lent;
    lent.owner_frees_the_list = owner_frees_the_list;
    OK(mini_list_new(&lent.list));
    for (int i = 0; i < LENGTH; i++) {
        OK(mini_list_put(lent.list, lent.strings[i] = numeral(i)));
        OK(mini_list_node(lent.list, -1, &lent.nodes[i]));
        OK(mini_list_slice(lent.list, -1, 0, &lent.slices[i]));
    }
    run_crew(write_or_release, &lent);
}

TEST(strings_nodes_and_slices_are_released_while_the_owner_writes) { check_loans(false); }

TEST(strings_nodes_and_slices_are_released_while_the_owner_frees_the_list) { check_loans(true); }

typedef struct {
    mini_value lists[LENGTH];
    int destroyed[LENGTH];
} shares;

/* Not atomic: the last release must see all that the other threads did. */
static void count_destruction(void *count) { ++*(int *)count; }

static const mini_class counting = {.size = sizeof(mini_class), .destroy = count_destruction};

static void read_and_release(void *shared, int member) {
    shares *all = shared;
    (void)member;
    for (int i = 0; i < LENGTH; i++) {
        MINI_FOREACH(item, mini_as_list(all->lists[i]))
            CHECK_INT(*(int *)mini_object_data(item, &counting), 0);
        mini_release(all->lists[i]);
        if (i % 500 == 0) meet();
    }
}

TEST(the_last_of_many_threads_to_release_destroys_once) {
    static shares all;
    for (int i = 0; i < LENGTH; i++) {
        mini_value object;
        mini_list *list;
        OK(mini_object_new(&counting, &all.destroyed[i], &object));
        OK(mini_list_repeat(object, 1, &list));
        mini_release(object);
        all.lists[i] = mini_list_value(list);
        for (int member = 1; member < CREW; member++) mini_retain(all.lists[i]);
    }
    run_crew(read_and_release, &all);
    for (int i = 0; i < LENGTH; i++) CHECK_INT(all.destroyed[i], 1);
}
