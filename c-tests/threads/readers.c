/* Many threads read the same values at once. */
#include "crew.h"

enum { LENGTH = 1500, ROUNDS = 4 };

typedef struct {
    mini_list *list; /* the numerals of 1 to LENGTH */
    mini_node *middle;
    mini_slice *slice;
    mini_value chain, lazy, nested, nested_text;
} library;

static void check_same_items(mini_value made, const library *shelf) {
    bool same;
    OK(mini_items_same(made, mini_list_value(shelf->list), &same));
    CHECK(same);
    mini_release(made);
}

static void check_numeral(mini_value given, int64_t number) {
    mini_value expected = numeral(number);
    CHECK_STRING(mini_string_data(given, NULL), mini_string_data(expected, NULL));
    mini_release(expected);
    mini_release(given);
}

/* The callbacks read the list too. */
static mini_status look_up(void *list, mini_value item, int64_t index, mini_value *out) {
    mini_status status = mini_list_get(list, index, out);
    CHECK(out->bits == item.bits);
    return status;
}

static mini_status compare(void *list, mini_value a, mini_value b, int *out) {
    CHECK_INT(mini_list_length(list), LENGTH);
    return mini_compare(a, b, out);
}

static void read_elements(const library *shelf, int64_t place) {
    mini_value out;
    int64_t index = 0;
    uint64_t kind;
    MINI_FOREACH(item, shelf->list) check_numeral(mini_retain(item), ++index);
    OK(mini_list_get(shelf->list, place, &out));
    OK(mini_list_find(shelf->list, out, &index));
    CHECK_INT(index, place);
    OK(mini_list_bfind(shelf->list, out, &(mini_ordering){compare, NULL, shelf->list, 0}, &index,
                       NULL));
    CHECK_INT(index, place);
    check_numeral(out, place);
    OK(mini_list_kind(shelf->list, &kind));
    CHECK_INT(kind, MINI_KIND_STRING);
    OK(mini_node_get(shelf->middle, &out));
    OK(mini_node_index(shelf->middle, &index));
    check_numeral(out, index);
    OK(mini_slice_at(shelf->slice, place, &out));
    check_numeral(out, place);
}

static void read_whole(const library *shelf, mini_value items) {
    mini_list *made;
    mini_value out;
    mini_cursor *cursor;
    int64_t index = 0;
    OK(mini_items_map(items, look_up, shelf->list, &made));
    check_same_items(mini_list_value(made), shelf);
    OK(mini_items_unique(items, &made));
    check_same_items(mini_list_value(made), shelf);
    OK(mini_copy(items, &out));
    check_same_items(out, shelf);
    OK(mini_cursor_new(items, &cursor));
    while (mini_cursor_next(cursor, &out) == MINI_OK) check_numeral(out, ++index);
    CHECK_INT(index, LENGTH);
    mini_cursor_release(cursor);
}

static void read_derived(const library *shelf) {
    mini_list *made;
    mini_value order, copy, string;
    bool same;
    OK(mini_list_order(shelf->list, &(mini_ordering){compare, look_up, shelf->list, 0}, &order));
    OK(mini_list_gather(shelf->list, order, &made));
    check_same_items(mini_list_value(made), shelf);
    OK(mini_slice_get(shelf->slice, &made));
    check_same_items(mini_list_value(made), shelf);
    OK(mini_const(shelf->nested, &copy));
    OK(mini_equal(shelf->nested, copy, &same));
    CHECK(same);
    OK(mini_format(shelf->nested, MINI_FORMAT_QUOTED, &string));
    CHECK_STRING(mini_string_data(string, NULL), mini_string_data(shelf->nested_text, NULL));
    mini_release_many(ARRAY(mini_value, order, copy, string));
}

static void read_everything(void *shared, int member) {
    const library *shelf = shared;
    for (int round = 0; round < ROUNDS; round++) {
        read_elements(shelf, 1 + (member * ROUNDS + round) * 97 % LENGTH);
        read_whole(shelf, mini_list_value(shelf->list));
        read_whole(shelf, shelf->chain);
        read_whole(shelf, shelf->lazy);
        read_derived(shelf);
    }
}

static void check_readers(bool is_edited) {
    library shelf = {.list = EMPTY()};
    mini_value whole = mini_list_value(shelf.list);
    for (int64_t i = 1; i <= LENGTH; i++) OK(mini_list_put(shelf.list, keep(numeral(i))));
    if (is_edited) {
        OK(mini_list_insert(shelf.list, LENGTH / 3, mini_nil()));
        OK(mini_list_delete(shelf.list, LENGTH / 3, NULL));
    }
    OK(mini_list_node(shelf.list, LENGTH / 2, &shelf.middle));
    OK(mini_list_slice(shelf.list, 1, 0, &shelf.slice));
    OK(mini_items_to_pairs(whole, &shelf.chain));
    OK(mini_seq_map(whole, look_up, shelf.list, NULL, &shelf.lazy));
    shelf.nested = TUPLE(whole, keep(shelf.chain), keep(shelf.lazy), whole, text("x"));
    shelf.nested_text = text(show(shelf.nested));

    run_crew(read_everything, &shelf);

    /* No reader's mark was lost or left behind. */
    OK(mini_node_remove(keep_node(shelf.middle), NULL));
    OK(mini_pair_set_tail(shelf.chain, mini_nil(), NULL));
    mini_slice_release(shelf.slice);
}

TEST(many_threads_read_a_packed_list) { check_readers(false); }

TEST(many_threads_read_an_edited_list) { check_readers(true); }

enum { LONG_LENGTH = 20000 };

static void read_each_index(void *list, int member) {
    for (int64_t step = 0; step < LONG_LENGTH / 4; step++) {
        int64_t index = 1 + (step * 7919 + member) % LONG_LENGTH;
        mini_value out;
        OK(mini_list_peek(list, index, &out));
        CHECK_INT(mini_as_int(out), index);
        if (step % 1000 == 0) CHECK(mini_list_memory(list) > 8 * LONG_LENGTH);
    }
}

/* The harness fails a test that leaks, as this would if a reader that lost kept its directory. */
TEST(many_threads_race_to_build_the_directory) {
    mini_list *list = list_from(range(1, LONG_LENGTH));
    for (int round = 0; round < 8; round++) {
        size_t without;
        OK(mini_list_insert(list, 1000 + round * 2000, mini_nil()));
        OK(mini_list_delete(list, 1000 + round * 2000, NULL));
        without = mini_list_memory(list);
        run_crew(read_each_index, list);
        CHECK(mini_list_memory(list) > without);
    }
}
