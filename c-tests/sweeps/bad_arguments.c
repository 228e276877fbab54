/* Spoils each argument of each export in turn, in every way that its role allows. */
#include "call.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Stand for the statuses that may be expected. */
enum { ANY_STATUS = 100, NORMAL_STATUS };

static size_t bad_calls;
static const scenario *choice;
static baseline expected;
static trial test;

static const mini_value invalid_values[] = {
    {5, 0}, {15, 0}, {23, 8}, {255, 0}, {256 + MINI_KIND_INT, 1}, {(1ull << 32) + MINI_KIND_INT, 1},
    {UINT64_MAX, 8}, {MINI_KIND_NIL, 1}, {MINI_KIND_BOOL, 2}, {MINI_KIND_STRING, 0},
    {MINI_KIND_LIST, 0}, {MINI_KIND_SEQ, 0}, {MINI_KIND_LIST, 9}, {MINI_KIND_STRING, 15}};
/* The last three are 1 if they are cut to 32 bits. */
static const int64_t extremes[] = {INT64_MIN, INT64_MIN + 1, INT64_MAX - 1, INT64_MAX,
                                   1 - (1ll << 32), (1ll << 41) + 1, (1ll << 62) + 1};

/* Opens a trial, and returns the argument to spoil. */
static argument *spoil(int position, int64_t detail) {
    name_fault(choice->export->parameters[position].name, detail);
    trial_open(&test, choice, false);
    return &test.call.arguments[position];
}

static outcome run(void) {
    bad_calls++;
    call_run(&test.call);
    return trial_close(&test);
}

static void run_expecting(mini_status status) {
    outcome result = run();
    if (!choice->export->has_status) return;
    if (status == NORMAL_STATUS) status = expected.normal.status;
    if (status != ANY_STATUS) EXPECT_STATUS(result.status, status);
    if (result.status != MINI_OK) EXPECT(result.state == expected.untouched);
}

/* An export without a status answers a bad argument with NULL, 0 or false. */
static void run_refused(void) {
    const export_info *export = choice->export;
    bool answer = false, *last = NULL;
    if (!export->has_status && export->parameters[export->count - 1].use == AS_OUT_PLAIN) {
        last = test.call.arguments[export->count - 1].pointer;
        export->call(test.call.arguments);
        answer = *last;
    }
    EXPECT(!answer);
    run_expecting(MINI_ERR_ARGUMENT);
}

static void spoil_with_null(int position) {
    const parameter *slot = &choice->export->parameters[position];
    int length = find_role(choice->export, AS_LENGTH, AS_LENGTH);
    if (!strcmp(slot->name, "result")) return;
    *spoil(position, 0) = (argument){{0, 0}};
    if (slot->is_optional)
        run_expecting(is_output(slot->use) || slot->use == AS_RNG ? NORMAL_STATUS : ANY_STATUS);
    else if (is_array(slot->use) && !test.call.length)
        run_expecting(NORMAL_STATUS);
    else
        run_refused();
    if (!is_array(slot->use)) return;
    spoil(position, 1)->pointer = NULL;
    test.call.arguments[length].number = 0;
    run_expecting(takes(choice->export, AS_SOURCES) ? ANY_STATUS : MINI_OK);
}

static bool fits(role use, mini_value value) {
    bool is_scalar = value.kind != MINI_KIND_NIL && value.kind < MINI_KIND_STRING;
    if (is_sequence(use)) return !is_scalar && value.kind != MINI_KIND_OBJECT;
    if (use == AS_PAIR) return value.kind == MINI_KIND_PAIR || value.kind == MINI_KIND_NIL;
    return use != AS_PERMUTATION || value.kind == MINI_KIND_PERMUTATION;
}

/* One of each kind, and some that are sequences only in part. */
static mini_value odd_values[12];

static void make_odd_values(void) {
    static const mini_class plain_class = {.size = sizeof(size_t)};
    mini_value *next = odd_values;
    *next++ = mini_nil();
    *next++ = mini_bool(true);
    *next++ = mini_int(INT64_MIN);
    *next++ = mini_real(NAN);
    *next++ = mini_pointer(odd_values);
    *next++ = text("ok, then \xFF");
    *next++ = TUPLE(mini_int(INT64_MAX), mini_int(INT64_MIN), mini_int(0));
    *next++ = mini_list_value(EMPTY());
    OK(mini_object_new(&plain_class, NULL, next));
    keep(*next++);
    OK(mini_permutation_new(range(1, 3), next));
    keep(*next++);
    OK(mini_pair_new(mini_int(1), mini_int(2), next));
    keep(*next++);
    *next++ = range(INT64_MAX - 1, INT64_MAX);
}

static void spoil_value(int position, role use) {
    for (size_t i = 0; i < COUNT(invalid_values); i++) {
        spoil(position, (int64_t)i)->value = invalid_values[i];
        /* What this gives back is as bad as what it got, and cannot be looked at. */
        if (is_among(choice->export, " retain ")) {
            mini_value same = mini_retain(invalid_values[i]);
            EXPECT(!memcmp(&same, &invalid_values[i], sizeof same));
            trial_close(&test);
        } else {
            run_refused();
        }
    }
    for (size_t i = 0; i < COUNT(odd_values); i++) {
        spoil(position, 100 + (int64_t)i)->value = odd_values[i];
        /* A write to one of these would outlast the trial. */
        if (use == AS_PAIR && odd_values[i].kind == MINI_KIND_PAIR) trial_close(&test);
        else run_expecting(fits(use, odd_values[i]) ? ANY_STATUS : MINI_ERR_TYPE);
    }
    /* The same list twice. It must behave as an equal list would. A product of two is quadratic. */
    if (use == AS_CYCLE || (use == AS_PATTERN && choice->shape > LEAF)) return;
    spoil(position, 200);
    test.call.arguments[position].value = mini_list_value(test.lists.list);
    if ((use == AS_MORE_ITEMS || use == AS_TWIN) && !choice->form) expect_normal(run(), &expected);
    else run_expecting(ANY_STATUS);
}

static void spoil_values(int position, role use) {
    for (size_t i = 0; i < COUNT(invalid_values); i++) {
        mini_value *values = spoil(position, (int64_t)i)->pointer;
        values[use == AS_START ? 0 : test.call.length - 1] = invalid_values[i];
        run_refused();
    }
    if (use != AS_SOURCES) return;
    ((mini_value *)spoil(position, 100)->pointer)[1] = mini_int(1);
    run_expecting(MINI_ERR_TYPE);
}

static mini_status status_for_extreme(role use, int64_t number) {
    if (use == AS_NUMBER) return ANY_STATUS;
    if (is_among(choice->export, " list_span list_span_to ")) return MINI_NONE;
    if (number < 0 || (use != AS_SIZE && use != AS_QUOTA)) return MINI_ERR_RANGE;
    return use == AS_SIZE ? MINI_ERR_LIMIT : MINI_OK;
}

static void spoil_number(int position, role use) {
    int64_t length = length_of(choice->shape);
    for (size_t i = 0; i < COUNT(extremes); i++) {
        spoil(position, extremes[i])->number = extremes[i];
        run_expecting(status_for_extreme(use, extremes[i]));
    }
    /* Around both ends, where some are good. */
    for (int64_t number = -length - 3; number <= length + 3; number++) {
        bool is_outside = number < -length - 1 || number > length + 1;
        if (llabs(number) > 2 && llabs(number) < length - 1) continue;
        spoil(position, number)->number = number;
        run_expecting(is_outside && use <= AS_EXTENT && !choice->form &&
                              !takes(choice->export, AS_NODE)
                          ? status_for_extreme(use, number)
                          : ANY_STATUS);
    }
}

static void spoil_weight(int position, role use) {
    for (size_t i = 0; i < COUNT(extremes); i++) {
        bool is_wrong = extremes[i] < 0 || extremes[i] > MINI_MAX_WEIGHT;
        argument *given = spoil(position, extremes[i]);
        if (use != AS_WEIGHTS) given->number = extremes[i];
        else if (test.call.length) ((int64_t *)given->pointer)[test.call.length - 1] = extremes[i];
        else is_wrong = false;
        if (use == AS_OFFSET) run_expecting(MINI_ERR_RANGE);
        else if (!is_wrong) run_expecting(MINI_OK);
        else run_expecting(extremes[i] < 0 ? MINI_ERR_ARGUMENT : MINI_ERR_LIMIT);
    }
}

static void spoil_length(int position) {
    static const int64_t lengths[] = {MINI_MAX_LENGTH + 1, INT64_MAX, INT64_MIN, -1};
    for (size_t i = 0; i < COUNT(lengths); i++) {
        spoil(position, lengths[i])->number = lengths[i];
        run_expecting(MINI_ERR_LIMIT);
    }
}

/* A column's number, or a count of columns. */
static void spoil_column(int position, role use) {
    const int64_t columns[] = {MINI_WEIGHT_COLUMNS + (use == AS_LENGTH), 256 + 1, INT32_MIN, -1};
    for (size_t i = 0; i < COUNT(columns); i++) {
        spoil(position, columns[i])->number = columns[i];
        run_refused();
    }
}

/* Two lengths whose sum wraps round to a small one. */
static void spoil_lengths(int position) {
    size_t *lengths = spoil(position, -1)->pointer;
    lengths[0] = lengths[1] = SIZE_MAX / 2 + 1;
    run_expecting(MINI_ERR_LIMIT);
}

static void spoil_flags(int position, role use) {
    /* Only the calls that make text know a second flag. */
    int known = is_among(choice->export, " format write items_join items_write ") ? 2 : 1;
    for (int bit = known; bit < 64; bit += bit < 4 ? 1 : 59) {
        argument *given = spoil(position, bit);
        if (use == AS_ORDERING) ((mini_ordering *)given->pointer)->flags = 1ull << bit;
        else given->number = (int64_t)(1ull << bit);
        run_refused();
    }
}

static void spoil_choice(int position, role use) {
    static const int64_t relations[] = {0, MINI_GE + 1, -1, 256 + MINI_EQ, INT32_MIN};
    static const double reals[] = {NAN, INFINITY, -INFINITY};
    static const mini_class classes[] = {{.size = 0}, {.size = 1}, {.size = SIZE_MAX}};
    size_t count = use == AS_RELATION ? COUNT(relations) : COUNT(reals);
    for (size_t i = 0; i < count; i++) {
        argument *given = spoil(position, (int64_t)i);
        if (use == AS_RELATION) given->number = relations[i];
        else if (use == AS_REAL) given->real = reals[i];
        else given->pointer = (void *)&classes[i];
        run_refused();
    }
}

static void spoil_number_type(int position) {
    static const int64_t types[] = {0, MINI_NUMBER_DOUBLE + 1, -1, 256 + MINI_NUMBER_INT8};
    for (size_t i = 0; i < COUNT(types); i++) {
        int array;
        spoil(position, (int64_t)i)->number = types[i];
        /* The library cannot clear an array of unknown size. */
        array = find_role(test.call.choice->export, AS_OUT_PLAINS, AS_OUT_PLAINS);
        if (array >= 0) memset(test.call.blocks[array], 0, test.call.block_sizes[array]);
        run_refused();
    }
}

/* Puts an output in the same memory as an input. */
static void overlap(int input, int output) {
    call *made = &test.call;
    size_t input_size, output_size;
    void *shared;
    spoil(output, 1000 + input);
    input_size = made->block_sizes[input];
    output_size = made->block_sizes[output];
    shared = calloc(1, input_size + output_size);
    memcpy(shared, made->blocks[input], input_size);
    made->arguments[input].pointer = made->arguments[output].pointer = shared;
    expect_normal(run(), &expected);
    free(shared);
}

static mini_status status_once_cleared(bool is_lasting) {
    if (is_lasting && is_among(choice->export, " node_get node_peek node_set ")) return MINI_OK;
    return is_lasting && is_among(choice->export, " node_next ") ? MINI_NONE : MINI_ERR_DETACHED;
}

static void detach(int position, role use) {
    spoil(position, 300);
    OK(mini_list_clear(use == AS_OTHER_NODE ? test.lists.other : test.lists.list));
    if (choice->export->has_status)
        EXPECT_STATUS(run().status, status_once_cleared(has_lasting_nodes(choice)));
    else run();
}

/* Points the handle at a constant copy of the list. */
static void freeze(int position, role use) {
    bool only_takes_node = is_among(choice->export, " list_node list_random node_next node_previous"
                                                    " list_slice list_slice_inclusive"
                                                    " list_detach_nodes list_snapshot"
                                                    " node_make_lasting ");
    argument *given = spoil(position, 400);
    stretch part = stretch_of(choice);
    fixture frozen = {0};
    mini_value copy;
    OK(mini_const(mini_list_value(test.lists.list), &copy));
    given->pointer = frozen.list = mini_as_list(copy);
    if (use == AS_NODE || use == AS_OTHER_NODE) {
        OK(mini_list_node(frozen.list, 2, &frozen.node));
        given->pointer = frozen.node;
    } else if (use == AS_SLICE) {
        OK(mini_list_slice(frozen.list, part.index, part.end, &frozen.slice));
        given->pointer = frozen.slice;
    }
    bad_calls++;
    EXPECT_STATUS(call_run(&test.call), only_takes_node ? MINI_OK : MINI_ERR_FROZEN);
    fixture_close(&frozen, mini_release);
    EXPECT(trial_close(&test).state == expected.untouched || only_takes_node);
}

static void spoil_handle(int position, role use) {
    bool has_elements = choice->shape != NO_ELEMENTS && choice->place != PAST_LAST;
    if (use == AS_OTHER_LIST) {
        spoil(position, 200);
        test.call.arguments[position].pointer = test.lists.list;
        run_expecting(takes(choice->export, AS_NODE) ? MINI_OK : MINI_ERR_ARGUMENT);
    }
    if (use == AS_READ_LIST) {
        spoil(position, 200)->pointer = test.lists.list;
        EXPECT(run().state == expected.untouched);
    }
    if (use == AS_OTHER_NODE) {
        spoil(position, 200)->pointer = test.lists.node;
        run_expecting(MINI_OK);
    }
    if (use == AS_NODE || use == AS_OTHER_NODE || (use == AS_SLICE && has_elements))
        detach(position, use);
    if (choice->export->writes && use <= AS_SLICE && has_elements) freeze(position, use);
}

static void spoil_each_way(int position) {
    const export_info *export = choice->export;
    role use = export->parameters[position].use;
    if (is_handle(use) || use == AS_CLASS || use == AS_DIRECT || use >= AS_VALUES)
        spoil_with_null(position);
    if (is_handle(use)) spoil_handle(position, use);
    if (is_value(use)) spoil_value(position, use);
    if (use == AS_VALUES || use == AS_SOURCES || use == AS_START) spoil_values(position, use);
    if (use >= AS_INDEX && use <= AS_NUMBER) spoil_number(position, use);
    if (use == AS_WEIGHT || use == AS_WEIGHTS || use == AS_OFFSET) spoil_weight(position, use);
    if (use == AS_COLUMN || (use == AS_LENGTH && counts_columns(export))) spoil_column(position, use);
    else if (use == AS_LENGTH) spoil_length(position);
    if (use == AS_LENGTHS) spoil_lengths(position);
    if (use == AS_FLAGS || use == AS_ORDERING) spoil_flags(position, use);
    if (use == AS_NUMBER_TYPE) spoil_number_type(position);
    if (use == AS_RELATION || use == AS_REAL || use == AS_CLASS) spoil_choice(position, use);
    for (int output = 0; is_input_memory(use) && output < export->count; output++)
        if (is_output(export->parameters[output].use)) overlap(position, output);
}

static bool spoil_each(const scenario *given) {
    int most_twists = (given->shape <= SHORT) + (chosen_size() == FULL);
    if (given->is_bare || twists_in(given) > most_twists) return false;
    if (given->shape > LEAF && (given->flavour || given->shape != DEEP)) return false;
    choice = given;
    expected = baseline_of(choice, false);
    /* With two things wrong, either may be reported. */
    if (expected.normal.status < 0) return false;
    for (int position = 0; position < choice->export->count; position++) spoil_each_way(position);
    return expected.normal.status == MINI_OK;
}

/* Push, put and set have a short path for a value of the list's own kind, which checks it by itself. */
TEST(bad_values_are_refused_by_a_list_of_any_one_kind) {
    make_odd_values();
    for (size_t kind = 0; kind < COUNT(odd_values); kind++) {
        mini_list *list = LIST(odd_values[kind], odd_values[kind], odd_values[kind]);
        OK(mini_list_pop(list, NULL));
        for (uint64_t bad = MINI_KIND_POINTER + 1; bad < 1024; bad++) {
            if (bad >= MINI_KIND_STRING && bad <= MINI_KIND_SEQ) continue;
            CHECK_STATUS(mini_list_push(list, (mini_value){bad, 0}), MINI_ERR_ARGUMENT);
            CHECK_STATUS(mini_list_put(list, (mini_value){bad, 0}), MINI_ERR_ARGUMENT);
        }
        for (size_t i = 0; i < COUNT(invalid_values); i++) {
            CHECK_STATUS(mini_list_push(list, invalid_values[i]), MINI_ERR_ARGUMENT);
            CHECK_STATUS(mini_list_put(list, invalid_values[i]), MINI_ERR_ARGUMENT);
        }
        CHECK_INT(mini_list_length(list), 2);
        OK(mini_list_repeat(odd_values[kind], 1000, &list));
        keep_list(list);
        /* The second has a leaf of mixed kinds. */
        for (int round = 0; round < 2; round++) {
            for (uint64_t bad = MINI_KIND_SEQ + 1; bad < 1024; bad++)
                CHECK_STATUS(mini_list_set(list, 500, (mini_value){bad, 0}, NULL), MINI_ERR_ARGUMENT);
            for (size_t i = 0; i < COUNT(invalid_values); i++)
                CHECK_STATUS(mini_list_set(list, 500, invalid_values[i], NULL), MINI_ERR_ARGUMENT);
            OK(mini_list_set(list, 499, odd_values[(kind + 1) % COUNT(odd_values)], NULL));
        }
    }
}

TEST(bad_arguments) {
    make_odd_values();
    for_each_scenario(spoil_each);
    printf("bad arguments: %zu calls\n", bad_calls);
}
