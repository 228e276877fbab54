/* Nodes that outlive their elements. */
#include "../support/list_helpers.h"

static mini_node *lasting_at(mini_list *list, int64_t index) {
    mini_node *node = node_at(list, index);
    OK(mini_node_make_lasting(node));
    return node;
}

/* NULL if nothing follows. */
static mini_node *next_of(mini_node *node) {
    mini_node *next;
    mini_status status = mini_node_next(node, &next);
    CHECK_STATUS(status, next ? MINI_OK : MINI_NONE);
    return next ? keep_node(next) : NULL;
}

static int64_t int_of(const mini_node *node) { return mini_as_int(value_of(node)); }

/* Minilang's `for X in L`. It gives what X was at the end of each turn. */
static mini_list *loop(mini_list *list, void (*body)(mini_list *, mini_node *)) {
    mini_list *seen = EMPTY();
    mini_node *node, *next;
    for (OK(mini_list_node(list, 1, &node)); node; node = next) {
        OK(mini_node_make_lasting(node));
        body(list, node);
        OK(mini_list_put(seen, value_of(node)));
        CHECK(mini_node_next(node, &next) >= MINI_OK);
        mini_node_release(node);
    }
    return seen;
}

TEST(lasting_reference_is_read_after_a_pop) {
    mini_list *list = INTS(1, 2, 3);
    mini_node *first = lasting_at(list, 1);
    mini_value popped;
    OK(mini_list_pop(list, &popped));
    CHECK_INT(int_of(first) + mini_as_int(popped), 2);
}

static void pop_once(mini_list *list, mini_node *node) {
    (void)node;
    OK(mini_list_pop(list, NULL));
}

static void delete_if_even(mini_list *list, mini_node *node) {
    if (int_of(node) % 2 == 0) OK(mini_list_delete(list, index_of(node), NULL));
}

static void pop_twice_at_2(mini_list *list, mini_node *node) {
    if (int_of(node) == 2) pop_once(list, node), pop_once(list, node);
}

static void push_and_delete_at_2(mini_list *list, mini_node *node) {
    if (int_of(node) != 2) return;
    OK(mini_list_push(list, mini_int(0)));
    OK(mini_list_delete(list, 3, NULL));
}

TEST(lasting_loops_visit_what_minilang_visits) {
    mini_list *list = list_from(range(1, 4));
    CHECK_LIST(loop(list, pop_once), "[1, 2, 3, 4]");
    CHECK_LIST(list, "[]");
    CHECK_LIST(loop(list = list_from(range(1, 8)), delete_if_even), "[1, 2, 3, 4, 5, 6, 7, 8]");
    CHECK_LIST(list, "[1, 3, 5, 7]");
    CHECK_LIST(loop(list = list_from(range(1, 6)), pop_twice_at_2), "[1, 2, 3, 4, 5, 6]");
    CHECK_LIST(list, "[3, 4, 5, 6]");
    CHECK_LIST(loop(list = list_from(range(1, 4)), push_and_delete_at_2), "[1, 2, 3, 4]");
    CHECK_LIST(list, "[0, 1, 3, 4]");
}

TEST(lasting_loops_cross_leaves) {
    CHECK(are_equal(VALUE(loop(list_from(range(1, 600)), pop_once)), VALUE(list_from(range(1, 600)))));
    release_kept();
    CHECK(are_equal(VALUE(loop(list_from(range(1, 600)), delete_if_even)),
                    VALUE(list_from(range(1, 600)))));
}

TEST(lasting_reference_is_read_after_its_list_is_emptied_or_dropped) {
    for (int is_dropped = 0; is_dropped < 2; is_dropped++) {
        mini_list *list;
        mini_node *three;
        OK(mini_list_from_ints(ARRAY(int64_t, 3, 1, 2), &list));
        three = lasting_at(list, 1);
        if (is_dropped) mini_list_release(list);
        else OK(mini_list_clear(keep_list(list)));
        CHECK_VALUE(value_of(three), "3");
        CHECK(!next_of(three));
    }
}

TEST(lasting_references_follow_a_sort_that_was_suspended) {
    for (int is_resumed = 0; is_resumed < 2; is_resumed++) {
        mini_list *list = INTS(3, 1, 2);
        mini_node *three;
        mini_sorter *sorter;
        mini_value order;
        int64_t a, b;
        OK(mini_sorter_new(3, &sorter));
        OK(mini_sorter_next(sorter, false, &a, &b));
        /* The script is suspended in its first comparison, and others use the list. */
        three = lasting_at(list, 1);
        OK(mini_list_set(list, 3, mini_int(2), NULL));
        if (is_resumed) {
            while (mini_sorter_next(sorter, comparison(element_at(list, a), element_at(list, b)) < 0,
                                    &a, &b) == MINI_OK) {}
            OK(mini_sorter_order(sorter, &order));
            OK(mini_list_permute(list, keep(order)));
        }
        mini_sorter_release(sorter);
        CHECK_LIST(list, is_resumed ? "[1, 2, 3]" : "[3, 1, 2]");
        CHECK_INT(index_of(three), is_resumed ? 3 : 1);
    }
}

TEST(lasting_node_leads_to_what_followed_it) {
    mini_list *list = INTS(1, 2, 3, 4), *other = EMPTY();
    mini_node *two = lasting_at(list, 2), *three;
    pop_twice_at_2(list, two);
    OK(mini_list_push(list, mini_int(9)));
    CHECK_INT(int_of(two), 2);
    three = next_of(two);
    CHECK(three == node_at(list, 2));
    /* The follower is an element, wherever it goes. */
    OK(mini_list_take(other, list));
    OK(mini_list_reverse(other));
    CHECK(next_of(two) == three);
    /* In 4, 3, 9, it is the 9 that follows the 3. */
    OK(mini_node_remove(three, NULL));
    CHECK_STATUS(mini_node_next(three, &three), MINI_ERR_DETACHED);
    CHECK_INT(int_of(next_of(two)), 9);
    OK(mini_list_pull(other, NULL));
    OK(mini_list_put(other, mini_int(5)));
    CHECK(!next_of(two));
}

TEST(lasting_node_passes_over_followers_of_every_sort) {
    mini_list *list = list_from(range(1, 8));
    mini_node *first = lasting_at(list, 1), *fourth = lasting_at(list, 4), *released;
    node_at(list, 3);
    OK(mini_list_node(list, 5, &released));
    OK(mini_node_make_lasting(released));
    for (int i = 0; i < 6; i++) OK(mini_list_pop(list, NULL));
    mini_node_release(released);
    CHECK_INT(int_of(next_of(first)), 7);
    CHECK_INT(int_of(next_of(fourth)), 7);
    CHECK_INT(int_of(fourth), 4);
}

/* Each way to leave takes out the element at `at`, of the numbers from 1, and perhaps its neighbours. */
typedef enum {
    POP, PULL, DELETE, NODE_REMOVE, CLEAR, RELEASE, /* These never need memory. */
    POP_IF, PULL_IF, SPLICE, SPLICE_IN, REPLACE, FILTER, REMOVE, RESTORE, REVERT, CUT_AND_RELEASE,
    WAYS
} way;

static mini_status is_near(void *at, mini_value item, int64_t index, bool *out) {
    (void)item;
    *out = index >= *(int64_t *)at - 1 && index <= *(int64_t *)at + 1;
    return MINI_OK;
}

static mini_status is_far(void *at, mini_value item, int64_t index, bool *out) {
    is_near(at, item, index, out);
    *out = !*out;
    return MINI_OK;
}

static mini_status is_no_integer(void *context, mini_value item, int64_t index, bool *out) {
    (void)context, (void)index;
    *out = item.kind != MINI_KIND_INT;
    return MINI_OK;
}

static mini_list *without_three(mini_list *list, int64_t at) {
    mini_list *rest = list_from(VALUE(list));
    OK(mini_list_splice(rest, at - 1, 3, NULL, NULL));
    return rest;
}

/* Gives up the list or keeps it, and returns the number that should follow, or 0. */
static int64_t leave(way how, mini_list *list, mini_node *node, int64_t at) {
    mini_list *cut;
    if (how != RELEASE) keep_list(list);
    switch (how) {
    case POP: return OK(mini_list_pop(list, NULL)), 2;
    case PULL: return OK(mini_list_pull(list, NULL)), 0;
    case DELETE: return OK(mini_list_delete(list, at, NULL)), at + 1;
    case NODE_REMOVE: return OK(mini_node_remove(node, NULL)), at + 1;
    case CLEAR: return OK(mini_list_clear(list)), 0;
    case RELEASE: return mini_list_release(list), 0;
    case POP_IF: return OK(mini_list_pop_if(list, is_no_integer, NULL, NULL)), at + 1;
    case PULL_IF: return OK(mini_list_pull_if(list, is_no_integer, NULL, NULL)), at + 1;
    case SPLICE: return OK(mini_list_splice(list, 2, 2 * at - 3, NULL, NULL)), 2 * at - 1;
    case SPLICE_IN: return OK(mini_list_splice(list, at - 1, 3, INTS(-1, -2), NULL)), at + 2;
    case REPLACE: return OK(mini_list_replace_ints(list, at, 2, ARRAY(int64_t, -1, -2))), at + 2;
    case FILTER: return OK(mini_list_filter(list, is_far, &at, NULL)), at + 2;
    case REMOVE: return OK(mini_list_remove(list, is_near, &at, NULL)), at + 2;
    case RESTORE: return OK(mini_list_restore(list, without_three(list, at))), 0;
    case REVERT: return OK(mini_list_revert(list, without_three(list, at))), at + 2;
    default:
        OK(mini_list_splice(list, at - 1, 3, NULL, &cut));
        CHECK_INT(index_of(node), 2);
        return mini_list_release(cut), 0;
    }
}

static void count_destruction(void *count) { ++*(int *)count; }
static const mini_class counting = {.size = sizeof(mini_class), .destroy = count_destruction};

static void check_leaving(way how, int64_t length, bool has_snapshot, bool is_starved) {
    int64_t at = how == POP ? 1 : how == PULL ? length : length / 2, follower;
    int destroyed = 0;
    mini_list *list, *version = NULL;
    mini_node *node, *next;
    mini_value object, kept;
    mini_status status;
    OK(mini_list_from(range(1, length), &list));
    OK(mini_object_new(&counting, &destroyed, &object));
    OK(mini_list_set(list, at, object, NULL));
    mini_release(object);
    OK(mini_list_node(list, at, &node));
    OK(mini_node_make_lasting(node));
    if (has_snapshot) OK(mini_list_snapshot(list, &version));
    if (is_starved) refuse_allocation(1, true);
    follower = leave(how, list, node, at);
    allow_allocations();
    mini_list_release(version);

    CHECK(!mini_node_is_attached(node));
    status = mini_node_next(node, &next);
    if (!is_starved || status != MINI_ERR_MEMORY) {
        CHECK_STATUS(status, follower ? MINI_OK : MINI_NONE);
        CHECK_INT(next ? int_of(keep_node(next)) : 0, follower);
    }
    release_kept();
    OK(mini_node_peek(node, &kept));
    CHECK(are_identical(kept, object) && destroyed == 0);
    mini_node_release(node);
    CHECK_INT(destroyed, 1);
}

static const int64_t lengths[] = {8, 100, 1024, 9000};

TEST(lasting_node_keeps_its_value_and_follower_however_it_leaves) {
    for (way how = POP; how < WAYS; how++)
        for (size_t i = 0; i < 2 * COUNT(lengths); i++) check_leaving(how, lengths[i / 2], i % 2, false);
}

TEST(lasting_node_keeps_its_value_when_there_is_no_memory) {
    for (way how = POP; how <= RELEASE; how++)
        for (size_t i = 0; i < COUNT(lengths); i++) check_leaving(how, lengths[i], false, true);
}

TEST(lasting_node_says_when_it_could_not_note_its_follower) {
    mini_list *list = list_from(range(1, 1024));
    mini_node *node = lasting_at(list, 512), *next;
    /* The follower is in a leaf that has no nodes. */
    refuse_allocation(1, true);
    OK(mini_list_delete(list, 512, NULL));
    CHECK(allow_allocations() > 0);
    CHECK_STATUS(mini_node_next(node, &next), MINI_ERR_MEMORY);
    CHECK_INT(int_of(node), 512);
}

TEST(lasting_node_that_is_removed_can_be_read_and_set_and_no_more) {
    mini_list *list = LIST(text("kept by the node"), mini_int(2)), *owner;
    mini_node *node = lasting_at(list, 1), *other = node_at(list, 2), *made;
    mini_value old;
    int64_t number;
    CHECK(mini_node_is_attached(node) && !mini_node_is_attached(NULL));
    OK(mini_list_pop(list, NULL));
    OK(mini_node_set(node, TUPLE(mini_int(7), mini_int(8)), &old));
    CHECK_VALUE(keep(old), "\"kept by the node\"");
    CHECK_STATUS(mini_node_set(node, (mini_value){99, 0}, NULL), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_node_make_lasting(node), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_index(node, &number), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_list(node, &owner), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_previous(node, &made), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_remove(node, NULL), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_move(node, list, 1), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_move_after(other, node), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_insert_after(node, mini_nil(), NULL), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_weight(node, &number), MINI_ERR_DETACHED);
    CHECK_VALUE(value_of(node), "(7, 8)");
    CHECK_LIST(list, "[2]");
}

TEST(lasting_needs_no_memory_and_an_element) {
    mini_list *list = INTS(1, 2);
    mini_node *late = node_at(list, 1), *early = node_at(list, 2);
    mini_value value;
    OK(mini_list_pop(list, NULL));
    refuse_allocation(1, true);
    OK(mini_node_make_lasting(early));
    OK(mini_node_make_lasting(early));
    CHECK_STATUS(mini_node_make_lasting(late), MINI_ERR_DETACHED);
    CHECK_STATUS(mini_node_make_lasting(NULL), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_node_get(late, &value), MINI_ERR_DETACHED);
    CHECK_INT(allow_allocations(), 0);
}

TEST(lasting_node_keeps_the_last_value_that_its_element_had) {
    mini_list *list = INTS(1, 2, 3), *out;
    mini_node *node = lasting_at(list, 2);
    OK(mini_list_set(list, 2, mini_int(20), NULL));
    OK(mini_list_remove(list, MULTIPLE_OF(2), &out));
    CHECK(owner_of(node) == keep_list(out));
    OK(mini_list_map(out, tens, NULL));
    OK(mini_list_put(out, mini_int(5)));
    OK(mini_list_pop(out, NULL));
    CHECK_INT(int_of(node), 2);
    CHECK_INT(int_of(next_of(node)), 5);
}

static mini_status drop_first_and_make_it_lasting(void *node, mini_value item, int64_t index, bool *out) {
    (void)item;
    *out = index == 1;
    return index == 3 ? mini_node_make_lasting(node) : MINI_OK;
}

TEST(lasting_may_begin_in_a_callback_of_the_call_that_removes) {
    mini_list *list = INTS(1, 2, 3);
    mini_node *node = node_at(list, 1);
    OK(mini_list_remove(list, drop_first_and_make_it_lasting, node, NULL));
    CHECK_INT(int_of(node), 1);
    CHECK_INT(int_of(next_of(node)), 2);
}

TEST(lasting_node_gets_nothing_from_a_collector) {
    for (int is_collected = 0; is_collected < 2; is_collected++) {
        mini_list *ring;
        mini_node *node;
        mini_value value;
        OK(mini_list_new(&ring));
        OK(mini_list_put(ring, VALUE(ring)));
        node = lasting_at(ring, 1);
        if (!is_collected) OK(mini_list_detach_nodes(ring));
        OK(mini_collect(VALUE(ring)));
        CHECK_STATUS(mini_node_get(node, &value), MINI_ERR_DETACHED);
        CHECK_STATUS(mini_node_set(node, mini_nil(), NULL), MINI_ERR_DETACHED);
    }
}

static void release_own_node(void *slot) {
    mini_node_release(*(mini_node **)slot);
    *(mini_node **)slot = NULL;
}

TEST(lasting_node_held_by_its_own_value_is_a_cycle_until_it_is_set) {
    static const mini_class owning = {.size = sizeof(mini_class), .destroy = release_own_node};
    mini_list *list = EMPTY();
    mini_node *node;
    mini_value object;
    OK(mini_object_new(&owning, &node, &object));
    OK(mini_list_insert_node(list, 1, object, &node));
    mini_release(object);
    OK(mini_node_make_lasting(node));
    OK(mini_list_clear(list));
    if (!CHECK(node != NULL)) return;
    OK(mini_node_set(node, mini_nil(), NULL));
    CHECK(node == NULL);
}
