/* Long chains of lasting nodes, and the memory that nodes take. */
#include "shapes.h"

enum { MILLION = 1000000 };

static mini_node *nodes[MILLION];

static mini_node *new_lasting(mini_list *list, int64_t index) {
    mini_node *node;
    OK(mini_list_node(list, index, &node));
    OK(mini_node_make_lasting(node));
    return node;
}

static int64_t follower_of(mini_node *node) {
    mini_node *next;
    mini_value value;
    OK(mini_node_next(node, &next));
    OK(mini_node_peek(next, &value));
    mini_node_release(next);
    return mini_as_int(value);
}

SMALL_STACK_TEST(a_million_linked_lasting_nodes_are_followed_and_freed_with_no_memory) {
    for (int is_followed = 0; is_followed < 2; is_followed++) {
        mini_list *list = list_from(range(1, MILLION + 1));
        for (int i = 0; i < MILLION; i++) nodes[i] = new_lasting(list, i + 1);
        for (int i = 0; i < MILLION; i++) OK(mini_list_pop(list, NULL));
        if (is_followed) CHECK_INT(follower_of(nodes[0]), MILLION + 1);
        refuse_allocation(1, true);
        /* The first goes last, and takes the whole chain with it. */
        for (int i = MILLION - 1; i >= 0; i--) mini_node_release(nodes[i]);
        CHECK_INT(allow_allocations(), 0);
        CHECK(live_bytes() < 32 * 1024);
        release_kept();
    }
}

static void release_node(void *node) { mini_node_release(node); }

SMALL_STACK_TEST(lasting_nodes_whose_values_each_hold_the_last_are_freed_with_no_memory) {
    static const mini_class holding = {.size = sizeof(mini_class), .destroy = release_node};
    mini_list *list = EMPTY();
    mini_node *last = NULL;
    for (int i = 0; i < MILLION / 5; i++) {
        mini_value holder;
        OK(mini_object_new(&holding, last, &holder));
        OK(mini_list_put(list, holder));
        mini_release(holder);
        last = new_lasting(list, 1);
        OK(mini_list_pop(list, NULL));
    }
    refuse_allocation(1, true);
    mini_node_release(last);
    CHECK_INT(allow_allocations(), 0);
}

static mini_status is_not_first(void *context, mini_value item, int64_t index, bool *out) {
    (void)context, (void)item;
    *out = index > 1;
    return MINI_OK;
}

/* Removes the first element, which is the follower, in one of several ways. */
static void remove_follower(mini_list *list, mini_node *held, int how) {
    mini_node *node = NULL;
    if (how == 1) follower_of(held);
    if (how == 2) OK(mini_list_node(list, 1, &node));
    if (how == 3) mini_node_release(new_lasting(list, 1));
    if (node) OK(mini_node_remove(node, NULL));
    else if (how == 4) OK(mini_list_splice(list, 1, 1, NULL, NULL));
    else if (how == 5) OK(mini_list_filter(list, is_not_first, NULL, NULL));
    else OK(mini_list_pop(list, NULL));
    mini_node_release(node);
}

SMALL_STACK_TEST(a_held_lasting_node_keeps_no_trail_of_its_followers) {
    enum { LENGTH = 20, TURNS = 20000 };
    /* In way 2 each follower leaves with a node, and the bound is only for those without. */
    for (int how = 0; how < 6; how++) {
        mini_list *queue = list_from(range(1, LENGTH));
        mini_node *held = keep_node(new_lasting(queue, 1));
        size_t before = live_bytes();
        OK(mini_list_pop(queue, NULL));
        for (int64_t turn = 1; turn <= TURNS; turn++) {
            OK(mini_list_put(queue, mini_int(LENGTH + turn)));
            remove_follower(queue, held, how);
        }
        if (how != 2) CHECK(live_bytes() < before + 16 * 1024);
        CHECK_INT(follower_of(held), TURNS + 2);
    }
}

SMALL_STACK_TEST(memory_of_an_empty_list_and_of_a_pair_with_its_nodes) {
    size_t before = live_bytes();
    mini_list *list;
    OK(mini_list_new(&list));
    CHECK(mini_list_memory(list) <= 200);
    CHECK_INT(live_bytes() - before, mini_list_memory(list));
    for (int i = 0; i < 2; i++) OK(mini_list_put(list, mini_int(i)));
    for (int i = 0; i < 2; i++) nodes[i] = new_lasting(list, i + 1);
    CHECK(mini_list_memory(list) <= 288);
    CHECK(live_bytes() - before <= 288);
    for (int i = 0; i < 2; i++) mini_node_release(nodes[i]);
    mini_list_release(list);
}
