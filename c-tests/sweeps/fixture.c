#include "fixture.h"

void collect(mini_value value) { OK(mini_collect(value)); }

stretch stretch_of(const scenario *choice) {
    int64_t length = length_of(choice->shape), third = length / 3;
    switch (choice->place) {
    case MIDDLE: return (stretch){third + 1, third, 2 * third + 1};
    case FRONT: return (stretch){1, length / 2, length / 2 + 1};
    case LAST: return (stretch){-1, 1, 0};
    default: return (stretch){0, 0, 0};
    }
}

/* Each of these gives up the value that it wraps. */
mini_value in_tuple(mini_value inner) {
    mini_value tuple;
    OK(mini_tuple_new(&inner, 1, &tuple));
    mini_release(inner);
    return tuple;
}

static mini_value in_list(mini_value inner) {
    mini_list *list;
    OK(mini_list_from_values(&inner, 1, &list));
    mini_release(inner);
    return mini_list_value(list);
}

static mini_value in_pair(mini_value inner) {
    mini_value pair;
    OK(mini_pair_new(inner, mini_nil(), &pair));
    mini_release(inner);
    return pair;
}

mini_value new_element(flavour kinds, int64_t position) {
    int64_t number = position * 37 % 251 + 1;
    char letters[] = LONG_PREFIX "?";
    bool is_direct = position % 3 == 2;
    mini_value element;
    switch (kinds) {
    case OF_INTS: return mini_int(number);
    case OF_OBJECTS:
        if (is_direct) return direct_value(MINI_KIND_OBJECT, number % 5 + 1);
        OK(numbered_object(number % 5 + 1, &element));
        return element;
    case OF_STRINGS:
        if (is_direct) return direct_value(MINI_KIND_STRING, number % 26);
        letters[sizeof letters - 2] = (char)('a' + number % 26);
        OK(mini_string_new(letters, sizeof letters - 1, &element));
        return element;
    case OF_NESTED:
        /* Deep enough that a walk must allocate its stack. */
        return in_list(in_tuple(in_pair(in_list(in_tuple(new_element(OF_OBJECTS, position))))));
    default: break;
    }
    switch (position % 8) {
    case 0: return new_element(OF_STRINGS, position);
    case 1: return mini_real((double)number / 4);
    case 2: return new_element(OF_OBJECTS, position);
    case 3: return position == 3 ? in_list(mini_int(number)) : mini_bool(true);
    case 4: return mini_nil();
    case 5: return position == 5 ? in_tuple(mini_int(number)) : mini_pointer(NULL);
    default: return mini_int(number);
    }
}

mini_list *new_list(flavour kinds, int64_t length) {
    /* Most elements of a long list are shared, which makes it quick to build. */
    enum { DISTINCT = 16 };
    int64_t made = kinds == OF_INTS || length < DISTINCT ? length : DISTINCT;
    static mini_value values[LONGEST + 3];
    mini_list *list;
    for (int64_t i = 0; i < length; i++)
        values[i] = i < made ? new_element(kinds, i) : values[DISTINCT / 2 + i % (DISTINCT / 2)];
    OK(mini_list_from_values(values, (size_t)length, &list));
    if (kinds != OF_INTS) mini_release_many(values, (size_t)made);
    return list;
}

/* Leaves split leaves, a sparse one where MIDDLE starts, and the length as it was. */
static void edit(mini_list *list, flavour kinds) {
    int64_t length = mini_list_length(list);
    mini_list *removed;
    OK(mini_list_splice(list, length / 3 + 20, 170, NULL, &removed));
    OK(mini_list_splice(list, 2 * length / 3, 0, removed, NULL));
    mini_list_release(removed);
    for (int64_t i = 1; i <= 4; i++) {
        mini_value element = new_element(kinds, i);
        OK(mini_list_delete(list, length / 5 * i - 300, NULL));
        OK(mini_list_insert(list, length / 5 * i, element));
        mini_release(element);
    }
}

/* Weights at both ends and where MIDDLE starts. A long list keeps plain leaves between. Its leaves
 * differ in the columns that they use, and none uses column 2. */
static void weigh(mini_list *list) {
    static const int64_t weights[] = {0, 9, 1, 0, 4};
    OK(mini_list_set_weights(list, mini_list_length(list) / 3, weights, COUNT(weights)));
    OK(mini_list_set_weight(list, 1, 0));
    OK(mini_list_set_weight(list, -1, 300));
    OK(mini_list_set_weights_in(list, 1, mini_list_length(list) / 3 + 1, weights, COUNT(weights)));
    OK(mini_list_set_weights_in(list, 3, -2, weights, 2));
}

/* To go back to this version, one element with a node must go, and another must move. */
static mini_list *reordered_version(mini_list *list) {
    int64_t index = mini_list_length(list) / 3 + 2;
    mini_list *version, *cut;
    OK(mini_list_splice(list, index, 1, NULL, &cut));
    OK(mini_list_rotate(list, 1));
    OK(mini_list_snapshot(list, &version));
    OK(mini_list_rotate(list, -1));
    OK(mini_list_splice(list, index, 0, cut, NULL));
    mini_list_release(cut);
    return version;
}

static void take_snapshots(fixture *lists, const export_info *export) {
    mini_value old;
    OK(mini_list_set(lists->list, 2, mini_nil(), &old));
    if (takes(export, AS_READ_LIST)) lists->older = reordered_version(lists->list);
    else OK(mini_list_snapshot(lists->list, &lists->older));
    OK(mini_list_set(lists->list, 2, old, NULL));
    mini_release(old);
    OK(mini_list_snapshot(lists->list, &lists->version));
    if (lists->other) OK(mini_list_snapshot(lists->other, &lists->other_version));
}

/* Removes an element and puts its value back, so that the list is as it was. */
static mini_node *outlive(mini_list *list, int64_t index) {
    mini_node *node;
    mini_value value;
    OK(mini_list_node(list, index, &node));
    OK(mini_node_make_lasting(node));
    OK(mini_list_delete(list, index, &value));
    OK(mini_list_insert(list, index, value));
    mini_release(value);
    return node;
}

/* `gone` may be NULL. The second of its nodes leads to where MIDDLE starts. */
static mini_list *shaped_list(const scenario *choice, mini_node **gone) {
    mini_list *list = new_list(choice->flavour, length_of(choice->shape));
    if (choice->shape >= EDITED) edit(list, choice->flavour);
    if (gone && has_lasting_nodes(choice)) {
        gone[0] = outlive(list, 1);
        gone[1] = outlive(list, length_of(choice->shape) / 3);
    }
    if (choice->past != PLAIN_PAST) weigh(list);
    return list;
}

static void read_middle(const mini_list *list) {
    mini_value out;
    OK(mini_list_peek(list, mini_list_length(list) / 2, &out));
}

/* How many reads it takes until one asks for memory, which is refused. */
static int64_t reads_until_request(const mini_list *list) {
    size_t before = allocation_count();
    int64_t reads = 0;
    refuse_allocation(1, true);
    for (; allocation_count() == before && CHECK(reads < LONGEST); reads++) read_middle(list);
    allow_allocations();
    return reads;
}

/* Stops one read short of the one that builds the directory. */
static void read_until_due(const mini_list *list) {
    reads_until_request(list);
    for (int64_t left = reads_until_request(list) - 1; left > 0; left--) read_middle(list);
}

static void hold_nodes(fixture *lists, int64_t length) {
    int64_t third = length / 3;
    const int64_t indices[NODES_HELD] = {1, 2, third, third + 2, length / 2, 2 * third + 1, -1,
                                         /* In the other list. */ 1, length / 2, -1};
    for (int i = 0; i < NODES_HELD; i++) {
        mini_list *list = i < NODES_HELD - 3 ? lists->list : lists->other;
        if (list) OK(mini_list_node(list, indices[i], &lists->nodes[i]));
    }
}

static void make_nodes_lasting(fixture *lists) {
    for (int i = 0; i < NODES_HELD; i++)
        if (lists->nodes[i] && i % 4 != 1) OK(mini_node_make_lasting(lists->nodes[i]));
    if (lists->node) OK(mini_node_make_lasting(lists->node));
    if (lists->other_node) OK(mini_node_make_lasting(lists->other_node));
}

void fixture_open(fixture *lists, const scenario *choice, bool is_complete) {
    const export_info *export = choice->export;
    stretch part = stretch_of(choice);
    *lists = (fixture){0};
    lists->list = shaped_list(choice, lists->gone);
    if (is_complete || takes(export, AS_OTHER_LIST) || takes(export, AS_MORE_ITEMS) ||
        takes(export, AS_TWIN) || takes(export, AS_SOURCES) || takes(export, AS_OTHER_NODE) ||
        takes(export, AS_READ_LIST))
        lists->other = shaped_list(choice, NULL);
    if (is_complete || takes(export, AS_PERMUTATIONS))
        OK(mini_permutations_new(lists->list, &lists->permutations));
    if (takes(export, AS_PERMUTATIONS))
        for (place step = 0; step < choice->place; step++)
            mini_permutations_next(lists->permutations);
    if (choice->shape == NO_ELEMENTS) part = (stretch){0, 0, 0};
    if (is_complete || takes(export, AS_SLICE))
        OK(mini_list_slice(lists->list, part.index, part.end, &lists->slice));
    if (choice->shape == NO_ELEMENTS) return;
    if (is_complete || takes(export, AS_NODE))
        OK(mini_list_node(lists->list, part.index ? part.index : -2, &lists->node));
    if (is_complete || takes(export, AS_OTHER_NODE))
        OK(mini_list_node(choice->is_bare ? lists->list : lists->other,
                          length_of(choice->shape) / 2 + 1, &lists->other_node));
    if (!choice->is_bare) hold_nodes(lists, length_of(choice->shape));
    if (has_lasting_nodes(choice)) make_nodes_lasting(lists);
    if (choice->past == SHARED) take_snapshots(lists, export);
    if (choice->shape > EDITED) read_until_due(lists->list);
    if (choice->shape == RELISTED) read_middle(lists->list);
}

void fixture_close(fixture *lists, void (*release)(mini_value)) {
    fixture held = *lists;
    *lists = (fixture){0};
    for (int i = 0; i < NODES_HELD; i++) mini_node_release(held.nodes[i]);
    for (int i = 0; i < NODES_GONE; i++) mini_node_release(held.gone[i]);
    mini_node_release(held.node);
    mini_node_release(held.other_node);
    mini_slice_release(held.slice);
    mini_permutations_release(held.permutations);
    if (held.list) release(mini_list_value(held.list));
    if (held.other) release(mini_list_value(held.other));
    if (held.version) release(mini_list_value(held.version));
    if (held.other_version) release(mini_list_value(held.other_version));
    if (held.older) release(mini_list_value(held.older));
}

static mini_destroy_fn owed_destroy(void) {
    owed_destructions++;
    return (mini_destroy_fn)callback_for(AS_DESTROY_FN);
}

/* Every adaptor that takes a test, and some that do not, arranged to let each item through. */
static mini_value stacked(mini_value items) {
    static manner always = {.usual = true, .every_fourth = true}, never;
    mini_test_fn test = (mini_test_fn)callback_for(AS_TEST_FN);
    mini_value stage[5];
    OK(mini_seq_concat((mini_value[]){mini_nil(), items}, 2, &stage[0]));
    OK(mini_seq_filter(stage[0], test, &always, owed_destroy(), &stage[1]));
    OK(mini_seq_drop_while(stage[1], test, &never, owed_destroy(), &stage[2]));
    OK(mini_seq_drop(stage[2], 0, &stage[3]));
    OK(mini_seq_take_while(stage[3], test, &always, owed_destroy(), &stage[4]));
    mini_release_many(stage, 4);
    return stage[4];
}

mini_value new_sequence(form how, mini_list *elements, source which) {
    static manner readers[] = {{0}, {.reads = THE_LIST}, {.reads = THE_OTHER_LIST}};
    static manner generators[SHAPES];
    mini_map_fn map = (mini_map_fn)callback_for(AS_MAP_FN);
    mini_value list = mini_list_value(elements), made = mini_nil(), part = mini_nil();
    int64_t length = mini_list_length(elements);
    shape size = NO_ELEMENTS;
    switch (how) {
    case MAPPED:
        OK(mini_seq_map(list, map, &readers[which], owed_destroy(), &made));
        break;
    case TUPLED: OK(mini_items_to_tuple(list, 0, &made)); break;
    case CHAINED: OK(mini_items_to_pairs(list, &made)); break;
    case STACKED: return stacked(list);
    case ZIPPED:
        OK(mini_seq_count_from(1, 1, &part));
        OK(mini_seq_zip((mini_value[]){list, part}, 2, &made));
        break;
    case GENERATED:
        while (size < DEEP && length_of(size) < length) size++;
        generators[size].last = length_of(size);
        OK(mini_seq_generate((mini_start_fn)callback_for(AS_START_FN),
                             (mini_map_fn)callback_for(AS_NEXT_FN), &generators[size],
                             owed_destroy(), &made));
        break;
    case ITERATED:
        OK(mini_seq_iterate(mini_int(1), map, &readers[NEITHER_LIST], owed_destroy(), &part));
        OK(mini_seq_take(part, length, &made));
        break;
    case CHARACTERS: OK(mini_string_new("a\xC3\xA9\xE2\x82\xAC z", length ? 8 : 0, &made)); break;
    default: return mini_retain(list);
    }
    mini_release(part);
    return made;
}

mini_value new_cycle(mini_list *live, mini_value *slot) {
    mini_value ring = in_list(in_tuple(in_pair(holder_of(slot))));
    *slot = mini_retain(ring);
    OK(mini_list_put(mini_as_list(ring), mini_list_value(live)));
    return ring;
}
