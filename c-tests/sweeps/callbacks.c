/* Makes each call to the host hostile in turn. That covers an export's own callbacks, orderings,
 * those stored in lazy sequences, class functions and destructors. */
#include "call.h"
#include "digest.h"

#include <stdio.h>

static size_t failed_callbacks, hostile_callbacks, nested_calls;
static trial test;
static mini_status status_to_give;
static void (*release_by)(mini_value);
static uint64_t digest_before;
static bool has_written;

static mini_status intrude(const manner *context);

static outcome strike(const scenario *choice, host_state attack, callback_kind *struck) {
    trial_open(&test, choice, !choice->is_bare);
    digest_before = attack.strike == intrude ? digest_fixture(&test.lists) : 0;
    host = attack;
    call_run(&test.call);
    *struck = host.struck;
    EXPECT(host.struck != NO_CALLBACK);
    if (status_to_give < 0 && host.struck != DESTRUCTOR) EXPECT(host.later_calls == 0);
    return trial_close(&test);
}

static mini_status give_status(const manner *context) {
    (void)context;
    return status_to_give;
}

static void fail_with(const scenario *choice, const baseline *expected, size_t nth,
                      mini_status status) {
    callback_kind struck;
    outcome result;
    name_fault(status < 0 ? "a failure of callback" : "a status from callback", (int64_t)nth);
    status_to_give = status;
    result = strike(choice, (host_state){.strike_at = nth, .strike = give_status}, &struck);
    status_to_give = MINI_OK;
    failed_callbacks += struck != DESTRUCTOR;
    if (struck == DESTRUCTOR)
        expect_normal(result, expected);
    else if (status != MINI_NONE || struck > GENERATOR)
        expect_failure(result, status < 0 ? status : MINI_ERR_CALLBACK, expected);
    else if (struck == VISITOR)
        EXPECT_STATUS(result.status, MINI_OK);
    else if (result.status != MINI_OK)
        EXPECT(result.status != MINI_ERR_CALLBACK && result.state == expected->untouched);
}

/* A value of no known kind is refused. Any nonzero byte is true, and any int is an order. */
static void garble(const scenario *choice, const baseline *expected, size_t nth) {
    callback_kind struck;
    outcome result;
    name_fault("garbage from callback", (int64_t)nth);
    result = strike(choice, (host_state){.strike_at = nth, .garbles = true}, &struck);
    hostile_callbacks += struck >= GENERATOR && struck <= JUDGE;
    if (struck == GENERATOR || struck == MAKER) expect_failure(result, MINI_ERR_ARGUMENT, expected);
    else expect_normal(result, expected);
}

static mini_status let_go(const manner *context) {
    host_state saved = host;
    (void)context;
    call_drop_inputs(&test.call, release_by);
    fixture_close(&test.lists, release_by);
    host = saved;
    return MINI_OK;
}

/* The host gives up every reference and every input array that it has. */
static void release_all(const scenario *choice, const baseline *expected, size_t nth,
                        void (*release)(mini_value)) {
    callback_kind struck;
    outcome result;
    name_fault(release == collect ? "all collected in callback" : "all released in callback",
               (int64_t)nth);
    release_by = release;
    result = strike(choice, (host_state){.strike_at = nth, .strike = let_go}, &struck);
    hostile_callbacks++;
    EXPECT_STATUS(result.status, expected->normal.status);
    EXPECT(result.outputs == expected->normal.outputs);
}

static mini_status call_nested(const export_info *export, fixture *lists) {
    scenario choice = {export, SHORT, test.call.choice->flavour, PLAIN, MIDDLE, false, false,
                       PLAIN_PAST};
    mini_status status;
    call guest;
    call_prepare(&guest, &choice, lists);
    status = call_run(&guest);
    call_discard(&guest);
    nested_calls++;
    return status;
}

/* Every write to a busy list is refused, and every read goes ahead. */
static void try_each_export(bool with_reads) {
    fixture swapped = {.list = test.lists.other, .other = test.lists.list,
                       .other_node = test.lists.node};
    mini_list_node(swapped.list, 1, &swapped.node); /* NULL if that list is busy too */
    for (const export_info *export = exports; export < exports + export_count; export++) {
        /* An empty slice has no list, and the ends have no neighbour to take a node for. */
        bool may_miss = is_among(export, " slice_assign node_next node_previous ") &&
                        test.call.choice->place != MIDDLE;
        if (export->consumes || is_too_late(export) || may_miss) continue;
        /* It is not refused, and would change what becomes of the node. */
        if (is_among(export, " node_make_lasting ")) continue;
        if (export->writes) EXPECT_STATUS(call_nested(export, &test.lists), MINI_ERR_BUSY);
        else if (with_reads) EXPECT(call_nested(export, &test.lists) != MINI_ERR_BUSY);
        if (takes(export, AS_OTHER_LIST) && (swapped.node || !takes(export, AS_NODE)))
            EXPECT_STATUS(call_nested(export, &swapped), MINI_ERR_BUSY);
        if (takes(export, AS_OTHER_NODE) && swapped.node)
            EXPECT_STATUS(call_nested(export, &swapped), MINI_ERR_BUSY);
    }
    mini_node_release(swapped.node);
}

static void intrude_on_list(const manner *context) {
    const scenario *choice = test.call.choice;
    bool is_receiver = find_role(choice->export, AS_RECEIVER, AS_SLICE) == 0;
    if (mini_list_rotate(test.lists.list, 0) == MINI_ERR_BUSY) {
        EXPECT(digest_fixture(&test.lists) == digest_before);
        if (!choice->is_bare && choice->shape != NO_ELEMENTS)
            try_each_export(choice->shape == SHORT && !choice->form && !choice->place);
        return;
    }
    /* A destructor may run once the work is done, and then it may write. */
    if (host.struck != DESTRUCTOR) EXPECT(!is_receiver && !(context && context->reads == THE_LIST));
    digest_fixture(&test.lists);
    EXPECT_STATUS(mini_list_clear(test.lists.list), MINI_OK);
    EXPECT_STATUS(mini_list_put(test.lists.list, mini_int(0)), MINI_OK);
    has_written = true;
}

static void intrude_on_chain(mini_value chain) {
    mini_status status = mini_pair_set_tail(chain, mini_nil(), NULL);
    bool may_be_done = host.struck == DESTRUCTOR || !takes(test.call.choice->export, AS_PAIR);
    has_written |= status == MINI_OK;
    if (status == MINI_OK && may_be_done) return;
    EXPECT_STATUS(status, MINI_ERR_BUSY);
    EXPECT_STATUS(mini_pair_set_head(chain, mini_nil(), NULL), MINI_ERR_BUSY);
    EXPECT_STATUS(mini_pair_map(chain, (mini_map_fn)callback_for(AS_MAP_FN), NULL), MINI_ERR_BUSY);
}

static mini_status intrude(const manner *context) {
    host_state saved = host;
    if (test.call.cursor && host.struck != DESTRUCTOR)
        EXPECT_STATUS(mini_cursor_next(test.call.cursor, NULL), MINI_ERR_BUSY);
    if (context && context->reads == THE_OTHER_LIST)
        EXPECT_STATUS(mini_list_clear(test.lists.other), MINI_ERR_BUSY);
    if (test.lists.list) intrude_on_list(context);
    if (test.call.values[0].kind == MINI_KIND_PAIR) intrude_on_chain(test.call.values[0]);
    host = saved;
    return MINI_OK;
}

/* Either the list is busy, or the call is done with it: a write never alters the answer. */
static void write_inside(const scenario *choice, const baseline *expected, size_t nth) {
    /* Of two sequences, one may not be open yet. A copy shares a lazy one, and does not read it. */
    bool may_read_later = find_role(choice->export, AS_MORE_ITEMS, AS_PATTERN) >= 0 ||
                          takes(choice->export, AS_SOURCES) ||
                          (takes(choice->export, AS_WHOLE) && choice->form != PLAIN);
    callback_kind struck;
    outcome result;
    name_fault("calls from callback", (int64_t)nth);
    has_written = false;
    result = strike(choice, (host_state){.strike_at = nth, .strike = intrude}, &struck);
    hostile_callbacks++;
    if (!has_written) {
        expect_normal(result, expected);
    } else if (!may_read_later) {
        EXPECT_STATUS(result.status, expected->normal.status);
        EXPECT(result.outputs == expected->normal.outputs);
    }
}

/* Empties every list and pair inside a value that will let it, from the inside out. */
static void gut(mini_value value) {
    size_t count;
    const mini_value *items = mini_tuple_data(value, &count);
    mini_value head;
    for (size_t i = 0; i < count; i++) gut(items[i]);
    if (value.kind == MINI_KIND_LIST) {
        MINI_FOREACH(item, mini_as_list(value)) gut(item);
        mini_list_clear(mini_as_list(value));
    } else if (value.kind == MINI_KIND_PAIR && OK(mini_pair_head(value, &head))) {
        gut(head);
        mini_release(head);
        mini_pair_set_head(value, mini_nil(), NULL);
        mini_pair_set_tail(value, mini_nil(), NULL);
    }
}

static mini_status gut_everything(const manner *context) {
    host_state saved = host;
    (void)context;
    for (int i = 0; i < MOST_PARAMETERS; i++) gut(test.call.values[i]);
    if (test.lists.list) gut(mini_list_value(test.lists.list));
    if (test.lists.other) gut(mini_list_value(test.lists.other));
    host = saved;
    return MINI_OK;
}

/* Any answer will do, so long as nothing that the call is using is freed, and nothing leaks. */
static void write_to_inner_lists(const scenario *choice, size_t nth) {
    callback_kind struck;
    /* A trace function may not change what is held. */
    if (takes(choice->export, AS_CYCLE) || choice->shape > LEAF) return;
    name_fault("inner lists emptied by callback", (int64_t)nth);
    strike(choice, (host_state){.strike_at = nth, .strike = gut_everything}, &struck);
    hostile_callbacks++;
}

/* Answers at random from there on. No element is lost or doubled. */
static void contradict(const scenario *choice, const baseline *expected, size_t nth, uint64_t bag) {
    const export_info *export = choice->export;
    bool is_moved = is_among(export, " list_sort list_order list_insert_sorted list_filter"
                                     " list_remove list_pop_if list_pull_if items_sorted ");
    callback_kind struck;
    outcome result;
    name_fault("contradictions from callback", (int64_t)nth);
    result = strike(choice, (host_state){.strike_at = nth, .contradicts = true}, &struck);
    hostile_callbacks += struck == JUDGE;
    if (result.status != MINI_OK)
        EXPECT(result.state == expected->untouched);
    else if (is_moved && !choice->is_bare && choice->form != STACKED && !expected->normal.status)
        EXPECT(result.bag == bag);
}

static uint64_t normal_bag(const scenario *choice) {
    trial_open(&test, choice, !choice->is_bare);
    host.contradicts = true; /* with no strike, this only asks for the bag */
    call_run(&test.call);
    return trial_close(&test).bag;
}

static size_t most_points(const scenario *choice) {
    switch (chosen_size()) {
    case SMALL: return 3;
    case QUICK: return choice->shape <= SHORT && twists_in(choice) <= 1 ? SIZE_MAX : 3;
    default: return choice->shape <= FULL_SHORT ? SIZE_MAX : choice->shape == LEAF ? 24 : 6;
    }
}

static bool strike_each(const scenario *choice) {
    static const mini_status failures[] = {-1234, MINI_ERR_CALLBACK, INT32_MIN, MINI_ERR_RANGE};
    size_t total, most = most_points(choice);
    baseline expected;
    uint64_t bag;
    if (chosen_size() == QUICK && twists_in(choice) > (choice->shape > LEAF ? 0 : 2)) return false;
    expected = baseline_of(choice, !choice->is_bare);
    total = expected.normal.callbacks;
    bag = total ? normal_bag(choice) : 0;
    for (size_t nth = 0; (nth = next_point(nth, total, most));) {
        fail_with(choice, &expected, nth, failures[nth % COUNT(failures)]);
        fail_with(choice, &expected, nth, MINI_NONE);
        fail_with(choice, &expected, nth, nth % 2 ? 2 : INT32_MAX);
        garble(choice, &expected, nth);
        release_all(choice, &expected, nth, mini_release);
        release_all(choice, &expected, nth, collect);
        write_inside(choice, &expected, nth);
        write_to_inner_lists(choice, nth);
        contradict(choice, &expected, nth, bag);
    }
    /* An export that takes a callback, and does not store it, is not swept until it calls it. */
    return expected.normal.status == MINI_OK &&
           (total || find_role(choice->export, AS_VISIT_FN, AS_WRITE_FN) < 0 ||
            takes(choice->export, AS_DESTROY_FN));
}

TEST(hostile_callbacks) {
    for_each_scenario(strike_each);
    printf("callbacks: %zu failed and %zu hostile, which made %zu calls of their own\n",
           failed_callbacks, hostile_callbacks, nested_calls);
}
