/* Arguments that the host only borrows, from the very list that the call changes. */
#include "call.h"

#include <stdio.h>

static size_t borrowing_calls;

/* Makes the call with the argument at `position` stored in the list where the call works. With
 * `is_borrowed`, that is its only reference. The list itself is stored through an object. */
static outcome call_with_stored(const scenario *choice, int position, bool is_borrowed) {
    role use = choice->export->parameters[position].use;
    mini_value stored, slot = mini_nil(), own;
    trial test;
    name_fault("a borrowed argument", position);
    trial_open(&test, choice, false);
    /* A bare scenario would leave it out. */
    if (use == AS_OTHER_LIST) test.call.arguments[position].pointer = test.lists.other;
    own = is_value(use) ? test.call.values[position]
                        : mini_list_value(position ? test.lists.other : test.lists.list);
    if (position == 0) slot = mini_retain(own);
    stored = position == 0 ? holder_of(&slot) : mini_retain(own);
    OK(mini_list_set(test.lists.list, stretch_of(choice).index, stored, NULL));
    mini_release(stored);

    if (is_borrowed) mini_release(own);
    call_run(&test.call);
    if (!is_borrowed) mini_release(own);
    borrowing_calls += is_borrowed;

    test.call.values[position] = mini_nil();
    if (position == 0) test.lists.list = mini_as_list(mini_retain(slot));
    if (use == AS_OTHER_LIST) test.lists.other = NULL;
    return trial_close(&test);
}

static bool borrow_each(const scenario *choice) {
    const export_info *export = choice->export;
    /* Nothing could take the list out of itself again once it was frozen. */
    if (!export->writes || is_among(export, " list_freeze ")) return true;
    if (choice->shape == NO_ELEMENTS || choice->place == PAST_LAST) return false;
    for (int position = 0; position < export->count; position++) {
        role use = export->parameters[position].use;
        baseline owned;
        /* A node moved into a list that its own element holds would make a cycle. */
        if (use == AS_OTHER_LIST && takes(export, AS_NODE)) continue;
        if (position > 0 && use != AS_OTHER_LIST && !is_value(use)) continue;
        owned.normal = call_with_stored(choice, position, false);
        expect_normal(call_with_stored(choice, position, true), &owned);
    }
    return true;
}

TEST(borrowed_arguments) {
    for_each_scenario(borrow_each);
    printf("borrowed arguments: %zu calls\n", borrowing_calls);
}

static const int64_t lengths[] = {1, 3, 8, 9, 100, 256, 300, 1000};

/* Flattening in place: the element that is discarded is the source. */
TEST(borrowed_source_is_discarded_by_its_own_splice) {
    for (size_t i = 0; i < COUNT(lengths) * COUNT(lengths) * 2; i++) {
        int64_t outer_length = lengths[i / 2 % COUNT(lengths)], index = outer_length / 2 + 1, found;
        int64_t inner_length = lengths[i / 2 / COUNT(lengths)];
        mini_list *outer = list_from(range(1, outer_length));
        mini_list *inner = new_list(i % 2 ? OF_STRINGS : OF_INTS, inner_length);
        mini_node *last;
        OK(mini_list_node(inner, -1, &last));
        OK(mini_list_set(outer, index, mini_list_value(inner), NULL));
        mini_list_release(inner);
        OK(mini_list_splice(outer, index, 1, inner, NULL));
        CHECK_INT(mini_list_length(outer), outer_length - 1 + inner_length);
        OK(mini_node_index(keep_node(last), &found));
        CHECK_INT(found, index - 1 + inner_length);
    }
}

/* The array is one of the list's own spans, which growing the list may move. */
TEST(borrowed_span_is_added_to_its_own_list) {
    for (size_t i = 0; i < COUNT(lengths) * 4; i++) {
        int64_t length = lengths[i / 4], index = i % 2 ? 0 : 1;
        bool is_real = i / 2 % 2, same;
        mini_value numbers = range(1, length);
        mini_list *list, *expected, *copy;
        mini_span span;
        const void *bits;
        if (is_real) OK(mini_seq_range_real(1, (double)length, 1, 0, &numbers));
        list = list_from(is_real ? keep(numbers) : numbers);
        expected = list_from(numbers);
        OK(mini_list_span(list, 1, &span));
        OK(mini_list_sublist(list, 1, span.count + 1, &copy));
        OK(mini_list_splice(expected, index, 0, keep_list(copy), NULL));
        bits = span.bits;
        if (is_real) OK(mini_list_replace_reals(list, index, 0, bits, (size_t)span.count));
        else OK(mini_list_replace_ints(list, index, 0, bits, (size_t)span.count));
        OK(mini_equal(mini_list_value(list), mini_list_value(expected), &same));
        CHECK(same);
    }
}
