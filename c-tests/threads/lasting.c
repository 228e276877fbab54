/* Threads release lasting nodes while the owner removes their elements. */
#include "crew.h"

enum { LENGTH = 2400, ROUND = 24, OWNER = 0 };

typedef struct {
    mini_list *list;
    mini_node *nodes[LENGTH], *first;
    int destroyed[LENGTH];
} loans;

/* Not atomic: whoever releases last must see all that the others did. */
static void count_destruction(void *count) { ++*(int *)count; }

static mini_status is_past_round(void *context, mini_value item, int64_t index, bool *out) {
    (void)context, (void)item;
    *out = index > ROUND;
    return MINI_OK;
}

/* Takes ROUND elements off the front, in a way that changes from round to round. */
static void remove_round(mini_list *list, int round) {
    mini_list *other;
    switch (round % 6) {
    case 0:
        for (int i = 0; i < ROUND; i++) OK(mini_list_pop(list, NULL));
        break;
    case 1:
        for (int i = ROUND; i > 0; i--) OK(mini_list_delete(list, i, NULL));
        break;
    case 2: OK(mini_list_splice(list, 1, ROUND, NULL, NULL)); break;
    case 3: OK(mini_list_filter(list, is_past_round, NULL, NULL)); break;
    case 4:
        OK(mini_list_sublist(list, ROUND + 1, 0, &other));
        OK(mini_list_revert(list, other));
        mini_list_release(other);
        break;
    default:
        OK(mini_list_splice(list, 2, ROUND - 1, NULL, &other));
        OK(mini_list_pop(list, NULL));
        mini_list_release(other);
    }
}

/* In each round the others release the nodes of half of what leaves, and of half of what left before. */
static void remove_or_release(void *shared, int member) {
    loans *lent = shared;
    for (int round = 0; round <= LENGTH / ROUND; round++) {
        mini_node *next;
        meet();
        if (member != OWNER) {
            int from = round * ROUND - ROUND / 2;
            for (int i = from + member - 1; i < from + ROUND; i += CREW - 1)
                if (i >= 0 && i < LENGTH) mini_node_release(lent->nodes[i]);
        } else if (round < LENGTH / ROUND) {
            remove_round(lent->list, round);
            /* This passes through nodes that the others are releasing. */
            CHECK(mini_node_next(lent->first, &next) >= MINI_OK);
            mini_node_release(next);
        }
    }
}

TEST(lasting_nodes_are_released_while_the_owner_removes_their_elements) {
    static const mini_class counting = {.size = sizeof(mini_class), .destroy = count_destruction};
    static loans lent;
    lent.list = EMPTY();
    for (int i = 0; i < LENGTH; i++) {
        mini_value object;
        OK(mini_object_new(&counting, &lent.destroyed[i], &object));
        OK(mini_list_insert_node(lent.list, 0, object, &lent.nodes[i]));
        if (i % 5 != 4) OK(mini_node_make_lasting(lent.nodes[i]));
        mini_release(object);
    }
    lent.first = mini_node_retain(lent.nodes[0]);
    run_crew(remove_or_release, &lent);
    CHECK_INT(lent.destroyed[0], 0);
    mini_node_release(lent.first);
    for (int i = 0; i < LENGTH; i++) CHECK_INT(lent.destroyed[i], 1);
}
