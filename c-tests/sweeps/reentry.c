/* Destructors and class functions that come back into the library in ways that no sweep tries. */
#include "fixture.h"

#include <stdlib.h>

static mini_value object_of(const mini_class *type, void *data) {
    mini_value object;
    OK(mini_object_new(type, data, &object));
    return object;
}

static void put_and_release(mini_list *list, mini_value value) {
    OK(mini_list_put(list, value));
    mini_release(value);
}

static void (*release_next)(mini_value);
static int64_t destroyed, nesting;

static void destroy_link(void *next) {
    CHECK_INT(++nesting, 1);
    destroyed++;
    release_next(*(mini_value *)next);
    nesting--;
}

static void release_a_chain(void (*release)(mini_value), bool through_tuples) {
    static const mini_class link_class = {.size = sizeof(mini_class), .destroy = destroy_link};
    int64_t count = chosen_size() == SMALL ? 2000 : 1000000;
    mini_value *links = calloc((size_t)count + 1, sizeof *links);
    for (int64_t i = 1; i <= count; i++) {
        links[i] = object_of(&link_class, &links[i - 1]);
        if (through_tuples) links[i] = in_tuple(links[i]);
    }
    destroyed = 0;
    release_next = release;
    release(links[count]);
    CHECK_INT(destroyed, count);
    free(links);
}

TEST(reentry_a_million_objects_each_release_the_next) {
    release_a_chain(mini_release, false);
    release_a_chain(mini_release, true);
}

TEST(reentry_a_million_objects_each_collect_the_next) { release_a_chain(collect, true); }

static void put_a_mark(void *list) { OK(mini_list_put(list, mini_int(++destroyed))); }

TEST(reentry_destructors_refill_the_list_that_dropped_them) {
    static const mini_class marking = {.size = sizeof(mini_class), .destroy = put_a_mark};
    mini_list *list = EMPTY();
    destroyed = 0;
    for (int i = 0; i < 6; i++) put_and_release(list, object_of(&marking, list));
    OK(mini_list_pop(list, NULL));
    OK(mini_list_set(list, 1, mini_nil(), NULL));
    OK(mini_list_splice(list, 2, 2, INTS(0), NULL));
    CHECK_LIST(list, "[nil, 0, <object>, <object>, 1, 2, 3, 4]");
    OK(mini_list_clear(list));
    CHECK_LIST(list, "[5, 6]");
}

static void expect_detached(void *node) {
    int64_t index;
    CHECK_STATUS(mini_node_index(node, &index), MINI_ERR_DETACHED);
    destroyed++;
}

TEST(reentry_lists_that_die_together_are_all_detached_before_a_destructor) {
    static const mini_class watching = {.size = sizeof(mini_class), .destroy = expect_detached};
    mini_list *outer, *inner;
    mini_node *node;
    OK(mini_list_new(&outer));
    OK(mini_list_from_ints(ARRAY(int64_t, 1, 2), &inner));
    OK(mini_list_node(inner, 1, &node));
    put_and_release(outer, object_of(&watching, keep_node(node)));
    put_and_release(outer, in_tuple(in_tuple(mini_list_value(inner))));
    destroyed = 0;
    mini_list_release(outer);
    CHECK_INT(destroyed, 1);
}

static void release_then_collect(void *values) {
    mini_release(((mini_value *)values)[0]);
    collect(((mini_value *)values)[1]);
}

/* The tuple's release is queued, and must not count as a reference that keeps the cycle alive. */
TEST(reentry_a_destructor_collects_a_cycle_that_it_has_just_let_go_of) {
    static const mini_class owning = {.size = sizeof(mini_class), .destroy = release_then_collect};
    size_t before = live_blocks();
    mini_value held[2];
    mini_list *ring;
    OK(mini_list_new(&ring));
    held[1] = mini_list_value(ring);
    held[0] = in_tuple(mini_retain(held[1]));
    OK(mini_list_put(ring, held[1]));
    mini_release(object_of(&owning, held));
    CHECK_INT(live_blocks(), before);
}

static mini_status write_null(void *data, uint64_t flags, mini_write_fn write, void *context) {
    (void)data, (void)flags;
    OK(write(context, NULL, 0));
    CHECK_STATUS(write(context, NULL, 1), MINI_ERR_ARGUMENT);
    return MINI_OK;
}

static mini_status report_garbage(void *data, mini_report_fn report, void *context) {
    (void)data;
    CHECK_STATUS(report(context, (mini_value){99, 8}), MINI_ERR_ARGUMENT);
    return MINI_OK;
}

TEST(reentry_bad_arguments_to_a_lent_function_fail_the_call) {
    static const mini_class careless = {
        .size = sizeof(mini_class), .write = write_null, .trace = report_garbage};
    mini_value object = keep(object_of(&careless, NULL)), string;
    CHECK_STATUS(mini_format(object, 0, &string), MINI_ERR_ARGUMENT);
    CHECK_STATUS(mini_collect(object), MINI_ERR_ARGUMENT);
}
