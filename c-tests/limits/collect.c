/* mini_collect frees the cycles that nothing else holds, and nothing else. */
#include "shapes.h"

#include <stdlib.h>

/* A traced object that holds one list, and notes how long that was when it was destroyed. */
typedef struct {
    mini_list *held;
    int64_t *last_length;
} holder;

static void destroy_holder(void *data) {
    holder *object = data;
    if (object->last_length) *object->last_length = mini_list_length(object->held);
    mini_list_release(object->held);
    free(object);
}

static mini_status trace_holder(void *data, mini_report_fn report, void *context) {
    return report(context, mini_list_value(((holder *)data)->held));
}

static mini_status trace_twice(void *data, mini_report_fn report, void *context) {
    mini_status status = trace_holder(data, report, context);
    return status == MINI_OK ? trace_holder(data, report, context) : status;
}

#define HOLDER_CLASS(tracer) \
    {.size = sizeof(mini_class), .destroy = destroy_holder, .trace = tracer}
static const mini_class traced = HOLDER_CLASS(trace_holder), untraced = HOLDER_CLASS(NULL),
                        overtraced = HOLDER_CLASS(trace_twice);

static mini_value hold(const mini_class *type, mini_list *list, int64_t *last_length) {
    holder *data = malloc(sizeof *data);
    mini_value object;
    *data = (holder){mini_as_list(mini_retain(mini_list_value(list))), last_length};
    OK(mini_object_new(type, data, &object));
    return object;
}

static void give(mini_list *list, mini_value value) {
    OK(mini_list_put(list, value));
    mini_release(value);
}

enum { DIRECT, TUPLE_OF, HEAD, TAIL, OBJECT, TAKE, ZIP, CONCAT, ITERATE, LINK_COUNT };

/* A new value that leads to `list`. */
static mini_value link_to(int link, mini_list *list) {
    mini_value to = mini_list_value(list), from;
    switch (link) {
    case DIRECT: return mini_retain(to);
    case TUPLE_OF: return nest(IN_TUPLES, 1, 2, to);
    case HEAD: return nest(IN_PAIRS, 1, 1, to);
    case OBJECT: return hold(&traced, list, NULL);
    case TAIL: OK(mini_pair_new(mini_nil(), to, &from)); break;
    case TAKE: OK(mini_seq_take(to, 1, &from)); break;
    case ZIP: OK(mini_seq_zip(ARRAY(mini_value, to, to), &from)); break;
    case CONCAT: OK(mini_seq_concat(&to, 1, &from)); break;
    default: OK(mini_seq_iterate(to, same_item, NULL, NULL, &from));
    }
    return from;
}

SMALL_STACK_TEST(collect_frees_a_cycle_through_each_kind_with_its_last_reference) {
    for (int link = 0; link < LINK_COUNT; link++) {
        int64_t destroyed = 0;
        mini_list *list;
        mini_node *node;
        mini_value back;
        OK(mini_list_new(&list));
        give(list, counting_object(&destroyed));
        OK(mini_list_put(list, back = link_to(link, list)));
        OK(mini_list_node(list, 1, &node));
        OK(mini_collect(mini_list_value(list)));
        CHECK_INT(destroyed, 0);
        CHECK_INT(mini_list_length(list), 2);
        OK(mini_collect(back));
        CHECK_INT(destroyed, 1);
        CHECK_STATUS(mini_node_get(keep_node(node), &back), MINI_ERR_DETACHED);
    }
    OK(mini_collect(mini_int(1)));
    OK(mini_collect(mini_retain(text("no parts"))));
}

SMALL_STACK_TEST(collect_frees_a_cycle_longer_than_the_nesting_limit) {
    EACH_SHAPE(how) {
        int64_t destroyed = 0;
        mini_list *list;
        OK(mini_list_new(&list));
        give(list, counting_object(&destroyed));
        give(list, nest(how, MINI_MAX_DEPTH + 1, 1, mini_list_value(list)));
        OK(mini_collect(mini_list_value(list)));
        CHECK_INT(destroyed, 1);
    }
}

SMALL_STACK_TEST(collect_leaves_what_is_on_no_cycle_whole_for_destructors) {
    mini_list *cycle, *buffer;
    int64_t buffer_length = -1, cycle_length = -1;
    OK(mini_list_new(&cycle));
    OK(mini_list_from(range(1, 3), &buffer));
    give(cycle, hold(&traced, buffer, &buffer_length));
    give(cycle, hold(&traced, cycle, &cycle_length));
    mini_list_release(buffer);
    OK(mini_collect(mini_list_value(cycle)));
    CHECK_INT(buffer_length, 3);
    CHECK_INT(cycle_length, 0);
}

SMALL_STACK_TEST(collect_keeps_what_it_cannot_account_for) {
    const mini_class *types[] = {&untraced, &overtraced};
    for (size_t i = 0; i < COUNT(types); i++) {
        mini_list *list;
        OK(mini_list_new(&list));
        give(list, hold(types[i], list, NULL));
        OK(mini_collect(mini_list_value(list)));
        /* The cycle still holds it. */
        keep(mini_retain(mini_list_value(list)));
        CHECK_INT(mini_list_length(list), 1);
        OK(mini_list_clear(list));
    }
}

/* A random graph of lists. The model knows the edges, and which lists the test still holds. */
enum { VERTICES = 12 };
typedef struct {
    mini_list *lists[VERTICES];
    int64_t destroyed[VERTICES], lengths[VERTICES];
    bool edges[VERTICES][VERTICES], is_held[VERTICES];
} graph;

static void mark_reachable(const graph *model, int from, bool *reached) {
    if (reached[from]) return;
    reached[from] = true;
    for (int to = 0; to < VERTICES; to++)
        if (model->edges[from][to]) mark_reachable(model, to, reached);
}

static void make_graph(graph *model) {
    for (int i = 0; i < VERTICES; i++) {
        OK(mini_list_new(&model->lists[i]));
        give(model->lists[i], counting_object(&model->destroyed[i]));
        model->is_held[i] = true;
        model->lengths[i] = 1;
    }
    for (int64_t left = random_below(3 * VERTICES); left > 0; left--) {
        int64_t from = random_below(VERTICES), to = random_below(VERTICES);
        give(model->lists[from], link_to((int)random_below(LINK_COUNT), model->lists[to]));
        model->edges[from][to] = true;
        model->lengths[from]++;
    }
}

SMALL_STACK_TEST(collect_frees_exactly_the_unreachable_part_of_random_graphs) {
    for (int round = 0; round < 2000; round++) {
        graph model = {0};
        make_graph(&model);
        for (int dropped = 0; dropped < VERTICES; dropped++) {
            bool is_live[VERTICES] = {false};
            model.is_held[dropped] = false;
            OK(mini_collect(mini_list_value(model.lists[dropped])));
            for (int i = 0; i < VERTICES; i++)
                if (model.is_held[i]) mark_reachable(&model, i, is_live);
            for (int i = 0; i < VERTICES; i++) {
                if (!CHECK_INT(model.destroyed[i], !is_live[i])) abort();
                if (is_live[i]) CHECK_INT(mini_list_length(model.lists[i]), model.lengths[i]);
            }
        }
    }
}
