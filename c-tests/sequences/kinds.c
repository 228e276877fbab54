/* Each operation on each kind of sequence, good and bad. */
#include "../support/seq_helpers.h"

/* Every callback here counts itself, and tries to change `watched` unless that is nil. */
static mini_value watched;
static int64_t calls;

static void meddle(void) {
    calls++;
    if (watched.kind == MINI_KIND_LIST)
        CHECK_STATUS(mini_list_put(mini_as_list(watched), NIL), MINI_ERR_BUSY);
    if (watched.kind == MINI_KIND_PAIR)
        CHECK_STATUS(mini_pair_set_tail(watched, NIL, NULL), MINI_ERR_BUSY);
}

DEFINE_MAP(twice, (meddle(), TUPLE(item, item)))
DEFINE_TEST(is_not_second, (meddle(), index != 2))
DEFINE_TEST(is_second, (meddle(), index == 2))
DEFINE_FOLD(joined, (meddle(), TUPLE(total, item)))

static mini_status visit(void *context, mini_value item, int64_t index) {
    meddle();
    return record(context, item, index);
}

static mini_status backwards(void *context, mini_value a, mini_value b, int *out) {
    (void)context;
    meddle();
    return mini_compare(b, a, out);
}

static const mini_ordering reversing = {backwards, twice, NULL, 0};

static mini_status each_recorded(mini_value items, mini_value *out) {
    mini_list *seen = EMPTY();
    *out = mini_retain(mini_list_value(seen));
    return mini_items_each(items, visit, seen);
}

static mini_status count_matches(mini_value items, mini_value pattern, int64_t *out) {
    mini_list *matches;
    mini_status status = mini_items_search(items, pattern, &matches);
    *out = mini_list_length(keep_list(matches));
    return status;
}

/* Name, output, whether it must read to the end, its result for 3, 1, 2, and the call. */
#define OPERATIONS(X) \
    X(count, number, true, "3", mini_items_count, items) \
    X(second, value, false, "1", mini_items_at, items, 2) \
    X(last, value, true, "2", mini_items_at, items, -1) \
    X(each, value, false, "[(1, 3), (2, 1), (3, 2)]", each_recorded, items) \
    X(contains, truth, false, "true", mini_items_contains, items, mini_real(2), NULL) \
    X(find, value, false, "1", mini_items_find, items, is_second, NULL, NULL) \
    X(all, truth, false, "false", mini_items_all, items, is_not_second, NULL) \
    X(any, truth, false, "true", mini_items_any, items, is_second, NULL) \
    X(all_equal, truth, false, "false", mini_items_all_equal, items) \
    X(fold, value, true, "((3, 1), 2)", mini_items_fold, items, NULL, joined, NULL) \
    X(fold_right, value, true, "((2, 1), 3)", mini_items_fold_right, items, NULL, joined, NULL) \
    X(sum, value, true, "6", mini_items_sum, items) \
    X(product, value, true, "6", mini_items_product, items) \
    X(min, value, true, "1", mini_items_min, items, NULL) \
    X(max, value, true, "3", mini_items_max, items, NULL) \
    X(min_by, value, true, "3", mini_items_min, items, &reversing) \
    X(starts_with, truth, false, "true", mini_items_starts_with, items, NUMBERS(3, 1)) \
    X(is_prefix, truth, false, "true", mini_items_starts_with, NUMBERS(3, 1, 2, 9), items) \
    X(same, truth, false, "false", mini_items_same, items, NUMBERS(3, 1)) \
    X(search, number, true, "1", count_matches, items, NUMBERS(1, 2)) \
    X(search_for, number, true, "2", count_matches, NUMBERS(3, 1, 2, 3, 1, 2), items) \
    X(search_by, list, true, "[(2, <sequence>)]", mini_items_search_by, items, is_second, NULL) \
    X(to_tuple, value, true, "(2, 1, 3)", mini_items_to_tuple, items, MINI_TUPLE_REVERSED) \
    X(to_sized, value, false, "(3, 1, 2, nil)", mini_items_to_sized_tuple, items, 4, NIL, 0) \
    X(to_pairs, value, true, "~[3, 1, 2]", mini_items_to_pairs, items) \
    X(to_bytes, value, true, NULL, mini_items_to_bytes, items) \
    X(join, value, true, "\"3-1-2\"", mini_items_join, items, "-", 1, 0) \
    X(to_list, list, true, "[3, 1, 2]", mini_list_from, items) \
    X(map, list, true, "[(3, 3), (1, 1), (2, 2)]", mini_items_map, items, twice, NULL) \
    X(select, list, true, "[3, 2]", mini_items_select, items, is_not_second, NULL) \
    X(flat_map, list, true, "[3, 3, 1, 1, 2, 2]", mini_items_flat_map, items, twice, NULL) \
    X(flatten, list, true, "[3, 1, 2, 3, 1, 2]", mini_items_flatten, TUPLE(items, NIL, items)) \
    X(concat, list, true, "[3, 1, 2, 3, 1, 2]", mini_items_concat, items, items) \
    X(take, list, false, "[3, 1]", mini_items_take, items, 2) \
    X(take_all, list, true, "[3, 1, 2]", mini_items_take, items, INT64_MAX) \
    X(drop, list, true, "[1, 2]", mini_items_drop, items, 1) \
    X(take_while, list, false, "[3]", mini_items_take_while, items, is_not_second, NULL) \
    X(drop_while, list, true, "[1, 2]", mini_items_drop_while, items, is_not_second, NULL) \
    X(reversed, list, true, "[2, 1, 3]", mini_items_reversed, items) \
    X(sorted, list, true, "[3, 2, 1]", mini_items_sorted, items, &reversing) \
    X(unique, list, true, "[3, 1, 2]", mini_items_unique, items) \
    X(zip, list, true, "[(3, 3), (1, 1), (2, 2)]", mini_items_zip, SOURCES(items, items), NULL, \
      NULL) \
    X(zip_with, list, false, "[((3, 7), (3, 7))]", mini_items_zip, SOURCES(items, NUMBERS(7)), \
      twice, NULL) \
    X(indexed, list, true, "[(1, 3), (2, 1), (3, 2)]", mini_items_indexed, items) \
    X(intersperse, list, true, "[3, nil, 1, nil, 2]", mini_items_intersperse, items, NIL) \
    X(rows, list, true, "[(3, 7), (1, 7), (2, 7)]", mini_items_cartesian, items, NUMBERS(7)) \
    X(columns, list, true, "[(7, 3), (7, 1), (7, 2)]", mini_items_cartesian, NUMBERS(7), items) \
    X(split_on, list, true, "[[3], [2]]", mini_items_split_on, items, mini_int(1)) \
    X(split, list, true, "[[], [2]]", mini_items_split, items, NUMBERS(3, 1)) \
    X(split_by, list, true, "[[0], [4]]", mini_items_split, NUMBERS(0, 3, 1, 2, 4), items) \
    X(replaced, list, true, "[3, 1, nil]", mini_items_replaced, items, -1, NIL) \
    X(prepended, list, true, "[nil, 3, 1, 2]", mini_items_prepended, items, NIL) \
    X(appended, list, true, "[3, 1, 2, nil]", mini_items_appended, items, NIL)

#define FROM_value(output) keep(output)
#define FROM_list(output) (output ? keep(mini_list_value(output)) : NIL)
#define FROM_number(output) mini_int(output)
#define FROM_truth(output) mini_bool(output)
#define AS_FUNCTION(name, member, is_whole, expected, call, ...) \
    static mini_status run_##name(mini_value items, mini_value *result) { \
        outputs out; \
        mini_status status = call(__VA_ARGS__, &out.member); \
        *result = FROM_##member(out.member); \
        return status; \
    }
#define AS_ROW(name, member, is_whole, expected, ...) {#name, run_##name, is_whole, expected},

OPERATIONS(AS_FUNCTION)

static const struct operation {
    const char *name;
    mini_status (*run)(mini_value items, mini_value *result);
    bool is_whole;
    const char *expected;
} operations[] = {OPERATIONS(AS_ROW)};

#define FOR_EACH_OPERATION(each) \
    for (const struct operation *each = operations; each < operations + COUNT(operations); each++)

static void check_gives(const struct operation *operation, mini_value items, mini_status status) {
    mini_value result;
    check_status(HERE, operation->name, operation->run(items, &result), status);
}

static void check_right(const struct operation *operation, mini_value items) {
    mini_value result;
    const char *expected = operation->expected ? operation->expected : show(text("\3\1\2"));
    check_status(HERE, operation->name, operation->run(items, &result), MINI_OK);
    check_string(HERE, operation->name, show(result), expected);
}

static void check_like_a_list(mini_value items, mini_value list) {
    FOR_EACH_OPERATION(operation) {
        mini_value result, expected;
        mini_status status = operation->run(list, &expected);
        check_status(HERE, operation->name, operation->run(items, &result), status);
        check_string(HERE, operation->name, show(result), show(expected));
    }
}

DEFINE_MAP(rotated, mini_int(mini_as_int(item) % 3 + 1))

TEST(each_operation_on_each_kind_of_sequence) {
    int64_t three = 3;
    mini_value list = NUMBERS(3, 1, 2), chain = pairs_of(list);
    mini_value cycling = VALUE(mini_seq_iterate, mini_int(3), rotated, NULL, NULL);
    mini_value generated = VALUE(mini_seq_generate, NULL, count_up, &three, NULL);
    mini_value kinds[] = {
        list,
        chain,
        VALUE(mini_const, list),
        VALUE(mini_items_to_tuple, list, 0),
        VALUE(mini_permutation_new, list),
        lazy_take(cycling, 3),
        lazy_map(lazy_map(generated, rotated, NULL), rotated, NULL),
        lazy_filter(NUMBERS(3, 8, 1, 2, 9), is_at_most, &three),
        lazy_drop(CHAIN(0, 3, 1, 2), 1),
        VALUE(mini_seq_take_while, CHAIN(3, 1, 2, 4, 1), is_at_most, &three, NULL),
        VALUE(mini_seq_drop_while, NUMBERS(4, 3, 1, 2), is_even, NULL, NULL),
        CONCAT(NIL, CHAIN(3), text(""), range(1, 2), NOTHING),
        lazy_map(ZIP(range(2, 4), NUMBERS(1, -2, -2, 9)), sum_of, NULL),
        lazy_map(ZIP(chain), sum_of, NULL),
    };
    FOR_EACH_OPERATION(operation)
        for (size_t kind = 0; kind < COUNT(kinds); kind++) check_right(operation, kinds[kind]);
    CHECK_VALUE(list, "[3, 1, 2]");
    CHECK_VALUE(chain, "~[3, 1, 2]");
}

TEST(each_operation_on_strings_ranges_and_empty_sequences) {
    mini_value empty[] = {NIL, text(""), tuple_of(NULL, 0), range(1, 0),
                          lazy_take(count_from(1), 0), VALUE(mini_seq_zip, NULL, 0),
                          VALUE(mini_seq_concat, NULL, 0)};
    check_like_a_list(text("z\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80z"),
                      VALUES(text("z"), text("\xc3\xa9"), text("\xe2\x82\xac"),
                             text("\xf0\x9f\x98\x80"), text("z")));
    check_like_a_list(VALUE(mini_seq_range, 3, 0, -1, 0), NUMBERS(3, 2, 1, 0));
    for (size_t kind = 0; kind < COUNT(empty); kind++) check_like_a_list(empty[kind], NOTHING);
}

TEST(each_operation_refuses_what_is_not_a_sequence) {
    static const mini_class plain = {.size = sizeof plain};
    mini_value others[] = {mini_bool(false), mini_int(1), mini_real(1), mini_pointer(NULL),
                           VALUE(mini_object_new, &plain, NULL), text("\xff")};
    FOR_EACH_OPERATION(operation)
        for (size_t kind = 0; kind < COUNT(others); kind++)
            check_gives(operation, others[kind], MINI_ERR_TYPE);
}

TEST(each_whole_reading_refuses_an_improper_chain) {
    mini_value improper = cons(mini_int(3), cons(mini_int(1), NUMBERS(2)));
    FOR_EACH_OPERATION(operation) {
        if (!operation->is_whole) continue;
        check_gives(operation, improper, MINI_ERR_TYPE);
        CHECK_ERROR("ends in a list");
    }
}

TEST(each_whole_reading_refuses_an_endless_sequence_before_any_work) {
    mini_value loop = circular_chain(5000, 1200), huge = range(1, INT64_MAX);
    mini_value counting = lazy_map(count_from(1), twice, NULL);
    mini_value endless[] = {
        counting,
        VALUE(mini_seq_iterate, NIL, twice, NULL, NULL),
        lazy_filter(counting, never, NULL),
        lazy_filter(huge, is_second, NULL),
        lazy_drop(lazy_filter(huge, is_second, NULL), 5),
        lazy_drop(counting, INT64_MAX),
        VALUE(mini_seq_drop_while, counting, always, NULL, NULL),
        CONCAT(CHAIN(1), counting, NIL),
        CONCAT(CHAIN(1), range(1, MINI_MAX_LENGTH), range(1, 2)),
        ZIP(counting, counting),
        ZIP(loop, loop),
        ZIP(loop, huge),
        ZIP(lazy_filter(loop, never, NULL), counting),
        lazy_take(loop, INT64_MAX),
        lazy_map(CONCAT(text("abc"), ZIP(counting, lazy_drop(loop, 3))), twice, NULL),
    };
    calls = 0;
    cap_memory(live_bytes() + 1000000);
    FOR_EACH_OPERATION(operation)
        for (size_t kind = 0; operation->is_whole && kind < COUNT(endless); kind++)
            check_gives(operation, endless[kind], MINI_ERR_LIMIT);
    CHECK_INT(calls, 0);
    release_kept();
    OK(mini_collect(loop));
}

TEST(each_whole_reading_refuses_a_circular_chain) {
    mini_value loop = circular_chain(5, 2);
    mini_value looping[] = {
        loop,
        lazy_map(loop, itself, NULL),
        lazy_filter(loop, never, NULL),
        lazy_drop(loop, 1000),
        CONCAT(range(1, 3), loop),
        VALUE(mini_seq_drop_while, loop, always, NULL, NULL),
    };
    cap_memory(live_bytes() + 1000000);
    FOR_EACH_OPERATION(operation)
        for (size_t kind = 0; operation->is_whole && kind < COUNT(looping); kind++)
            check_gives(operation, looping[kind], MINI_ERR_LIMIT);
    release_kept();
    OK(mini_collect(loop));
}

TEST(each_operation_keeps_its_source_busy_in_every_callback) {
    mini_value sources[] = {NUMBERS(3, 1, 2), CHAIN(3, 1, 2)};
    calls = 0;
    for (size_t kind = 0; kind < COUNT(sources); kind++) {
        mini_value items = watched = sources[kind];
        FOR_EACH_OPERATION(operation) {
            check_right(operation, items);
            check_right(operation, lazy_map(lazy_filter(items, always, NULL), itself, NULL));
            check_right(operation, VALUE(mini_seq_drop_while, items, is_second, NULL, NULL));
        }
    }
    watched = NIL;
    CHECK(calls > 200);
    OK(mini_list_put(mini_as_list(sources[0]), NIL));
    OK(mini_pair_set_tail(sources[1], NIL, NULL));
}

TEST(each_operation_reads_the_deepest_stack) {
    mini_value items = NUMBERS(3, 1, 2);
    for (int depth = 0; depth < MINI_MAX_SEQ_DEPTH; depth++)
        items = depth % 2 ? CONCAT(items) : lazy_drop(items, 0);
    FOR_EACH_OPERATION(operation) check_right(operation, items);
    GIVES(MINI_ERR_LIMIT, value, mini_seq_take, items, 1);
    CHECK_STRING(mini_last_error(), "lazy sequences are stacked more than 128 deep");
    GIVES(MINI_ERR_LIMIT, value, mini_seq_zip, SOURCES(NIL, items));
    GIVES(MINI_ERR_LIMIT, value, mini_seq_concat, SOURCES(NIL, items));
}
