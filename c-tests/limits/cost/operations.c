/* Runs each operation of the cost table on a list of the given length, under Callgrind. Each one
 * dumps its instruction count, named by its promised cost, for tools/check_costs.py. */
#include "measure.h"

/* Enough to cross many leaves, so that amortized work is counted. */
enum { REPEATS = 4096 };

static int64_t length, places[REPEATS];
static mini_node *nodes[REPEATS];
static mini_list *list, *copy;

#define CONSTANT(name, call) MEASURE("constant " name, REPEATS, must(call))
#define LOGARITHMIC(name, call) MEASURE("logarithmic " name, REPEATS, must(call))
#define LINEAR(name, call) MEASURE("linear " name, 1, must(call))

/* Moves up to half of the list, with its nodes, to the back. */
static mini_status splice_and_take(int64_t place) {
    mini_list *piece;
    mini_status status;
    must(mini_list_splice(list, 1 + place / 2, place / 2, NULL, &piece));
    status = mini_list_take(list, piece);
    mini_list_release(piece);
    return status;
}

static mini_status turn_and_get(int64_t place) {
    mini_value out;
    must(mini_list_pop(list, &out));
    must(mini_list_put(list, out));
    return mini_list_get(list, place, &out);
}

/* An edit that is not counted, often enough that even a short list builds no directory. */
static mini_list *while_editing(int call) {
    if (call % 64 == 0) {
        CALLGRIND_TOGGLE_COLLECT;
        must(mini_list_insert(list, length / 2, mini_int(0)));
        must(mini_list_delete(list, length / 2, NULL));
        CALLGRIND_TOGGLE_COLLECT;
    }
    return list;
}

static void measure_packed_list(void) {
    mini_value out;
    int64_t index;
    LINEAR("sum", mini_items_sum(mini_list_value(list), &out));
    LINEAR("find", mini_list_find(list, mini_int(length), &index));
    LINEAR("copy", mini_list_from(mini_list_value(list), &copy));
    LINEAR("reverse", mini_list_reverse(copy));
    LOGARITHMIC("bfind", mini_list_bfind(list, mini_int(places[i]), NULL, &index, NULL));
    CONSTANT("length", mini_list_length(list) == length ? MINI_OK : MINI_NONE);
    CONSTANT("get, built in bulk", mini_list_get(list, places[i], &out));
    CONSTANT("push", mini_list_push(list, mini_int(i)));
    CONSTANT("pull", mini_list_pull(list, &out));
    CONSTANT("put", mini_list_put(list, mini_int(i)));
    CONSTANT("pop", mini_list_pop(list, &out));
    CONSTANT("get, used at the ends", mini_list_get(list, -places[i], &out));
    CONSTANT("set, used at the ends", mini_list_set(list, places[i], mini_int(i), NULL));
}

static void measure_edited_list(void) {
    mini_value out;
    int64_t index;
    /* In bursts, so that at either length the same share of them meets a full leaf. */
    LOGARITHMIC("insert", mini_list_insert(list, places[i / 64], mini_int(i)));
    LOGARITHMIC("delete", mini_list_delete(list, places[i], &out));
    LOGARITHMIC("get", mini_list_get(while_editing(i), places[i], &out));
    LOGARITHMIC("set", mini_list_set(while_editing(i), places[i], mini_int(i), NULL));
    /* A tenth of the list, which is enough to bring the directory back. */
    for (int64_t i = 1; i <= length / 10; i++) must(mini_list_peek(list, length / 2, &out));
    CONSTANT("get, between edits", mini_list_get(list, places[i], &out));
    CONSTANT("set, between edits", mini_list_set(list, places[i], mini_int(i), NULL));
    CONSTANT("get, in a queue that was edited", turn_and_get(places[i]));
    LOGARITHMIC("first, after edits", mini_list_first(list, NULL, &out));
    CONSTANT("push, after edits", mini_list_push(list, mini_int(i)));
    CONSTANT("pull, after edits", mini_list_pull(list, &out));
    LOGARITHMIC("node", mini_list_node(list, 1 + i * (length / REPEATS), &nodes[i]));
    CONSTANT("node get", mini_node_get(nodes[i], &out));
    LOGARITHMIC("node set", mini_node_set(nodes[i], mini_int(i), NULL));
    LOGARITHMIC("node index", mini_node_index(nodes[i], &index));
    LOGARITHMIC("node move", mini_node_move(nodes[i], list, places[i]));
    LOGARITHMIC("node move after", mini_node_move_after(nodes[i], nodes[REPEATS - 1 - i]));
    LOGARITHMIC("splice and take", splice_and_take(places[i]));
    LOGARITHMIC("rotate", mini_list_rotate(list, places[i]));
    LOGARITHMIC("node remove", mini_node_remove(nodes[i], &out));
}

/* One step of an editor's history: a change, a version of it, and back to the one before. */
static mini_status keep_and_undo(mini_list *before, int64_t place) {
    mini_list *after;
    mini_status status;
    must(mini_list_insert(list, place, mini_int(0)));
    must(mini_list_snapshot(list, &after));
    status = mini_list_restore(list, before);
    mini_list_release(after);
    return status;
}

static void measure_weights_and_versions(void) {
    mini_list *version;
    mini_value out;
    int64_t found;
    /* One in each leaf, so that at either length no leaf is still to get its column. */
    for (int64_t i = 1; i <= length - REPEATS; i += 64) must(mini_list_set_weight(list, i, 2));
    LOGARITHMIC("set weight", mini_list_set_weight(list, 1 + places[i] / 2, 3));
    LOGARITHMIC("offset", mini_list_offset(list, 1 + places[i] / 2, &found));
    LOGARITHMIC("seek", mini_list_seek(list, places[i] / 2, &found, NULL));
    LOGARITHMIC("splice, with weights", splice_and_take(places[i] / 2));
    LINEAR("first snapshot", mini_list_snapshot(list, &version));
    LOGARITHMIC("get from a snapshot", mini_list_get(version, 1 + places[i] / 2, &out));
    LOGARITHMIC("snapshot and restore", keep_and_undo(version, 1 + places[i] / 2));
    mini_list_release(version);
}

/* An insert that is not counted. */
static void edit_unseen(int64_t place) {
    CALLGRIND_TOGGLE_COLLECT;
    must(mini_list_insert(list, place, mini_int(0)));
    CALLGRIND_TOGGLE_COLLECT;
}

static mini_status diff_once(const mini_list *from, const mini_list *to) {
    mini_list *changes;
    mini_status status = mini_list_diff(from, to, &changes);
    mini_list_release(changes);
    return status;
}

static mini_status remove_lasting(int64_t place, mini_node **node) {
    must(mini_list_node(list, place, node));
    must(mini_node_make_lasting(*node));
    return mini_node_remove(*node, NULL);
}

static mini_status step_on(mini_node *node) {
    mini_node *next;
    mini_status status = mini_node_next(node, &next);
    mini_node_release(next);
    return status;
}

/* These come last, on a new list with a node on every tenth element. */
static void measure_diff_and_revert(mini_value items) {
    enum { EDITS = 256 };
    static mini_list *edited[EDITS];
    static mini_node *removed[REPEATS];
    mini_node **selection = calloc((size_t)length / 10, sizeof *selection);
    mini_list *version;
    int64_t found;
    bool is_equal;
    int order;
    must(selection ? mini_list_from(items, &list) : MINI_ERR_MEMORY);
    for (int64_t i = 0; i < length / 10; i++) must(mini_list_node(list, 1 + 10 * i, &selection[i]));
    must(mini_list_snapshot(list, &version));
    MEASURE("logarithmic revert, with nodes", EDITS,
            (edit_unseen(places[i]), must(mini_list_revert(list, version))));
    for (int i = 0; i < EDITS; i++) {
        must(mini_list_set(list, places[i], mini_int(0), NULL));
        must(mini_list_snapshot(list, &edited[i]));
        must(mini_list_revert(list, version));
    }
    MEASURE("logarithmic diff", EDITS, must(diff_once(version, edited[i])));
    MEASURE("logarithmic equal, of versions", EDITS,
            must(mini_equal(mini_list_value(version), mini_list_value(edited[i]), &is_equal)));
    MEASURE("logarithmic compare, of versions", EDITS,
            must(mini_compare(mini_list_value(edited[i]), mini_list_value(list), &order)));
    for (int i = 0; i < EDITS; i++) mini_list_release(edited[i]);
    mini_list_release(version);
    LOGARITHMIC("lasting node remove", remove_lasting(1 + places[i] / 2, &removed[i]));
    LOGARITHMIC("next of a removed node", step_on(removed[i]));
    for (int64_t i = 1; i <= length - REPEATS; i += 64)
        must(mini_list_set_weights_in(list, 3, i, (int64_t[]){2}, 1));
    LOGARITHMIC("seek in a column", mini_list_seek_in(list, 3, places[i] / 2, &found, NULL));
    for (int i = 0; i < REPEATS; i++) mini_node_release(removed[i]);
    for (int64_t i = 0; i < length / 10; i++) mini_node_release(selection[i]);
    free(selection);
    mini_list_release(list);
}

int main(int argc, char **argv) {
    mini_list *used;
    mini_rng *rng;
    mini_value items;
    if (argc != 2 || (length = atoll(argv[1])) < REPEATS) return EXIT_FAILURE;
    must(mini_rng_new(1, &rng));
    for (int i = 0; i < REPEATS; i++) {
        uint64_t place;
        must(mini_rng_below(rng, (uint64_t)length, &place));
        places[i] = 1 + (int64_t)place;
    }
    must(mini_seq_range(1, length, 1, 0, &items));
    must(mini_list_from(items, &list));
    measure_packed_list();
    measure_edited_list();
    measure_weights_and_versions();
    used = list;
    measure_diff_and_revert(items);
    for (int i = 0; i < REPEATS; i++) mini_node_release(nodes[i]);
    /* Not sooner, since malloc would sort its free blocks during a measurement. */
    mini_list_release(copy);
    mini_list_release(used);
    mini_release(items);
    mini_rng_release(rng);
    return EXIT_SUCCESS;
}
