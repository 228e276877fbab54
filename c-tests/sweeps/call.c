#include "call.h"

#include <stdlib.h>

/* The length that the call is given, or 0 if no array can be so long. */
static size_t given_length(const call *made) {
    int position = find_role(made->choice->export, AS_LENGTH, AS_LENGTH);
    size_t length = position < 0 ? 0 : (size_t)made->arguments[position].number;
    return length <= made->length ? length : 0;
}

/* Forgets the reference that the export is about to give up, unless a sweep has replaced it. */
static void hand_over(call *made) {
    const argument *given = &made->arguments[0];
    fixture *lists = made->lists;
    role use = made->choice->export->parameters[0].use;
    if (is_value(use)) {
        if (memcmp(&given->value, &made->values[0], sizeof(mini_value)) == 0)
            made->values[0] = mini_nil();
        else
            mini_retain(given->value);
        return;
    }
    if (!given->pointer) return;
    switch (use) {
    case AS_RECEIVER: lists->list = NULL; break;
    case AS_NODE: lists->node = NULL; break;
    case AS_SLICE: lists->slice = NULL; break;
    case AS_PERMUTATIONS: lists->permutations = NULL; break;
    case AS_CURSOR: made->cursor = NULL; break;
    case AS_SORTER: made->sorter = NULL; break;
    case AS_RNG: made->rng = NULL; break;
    default:
        for (size_t i = 0; i < given_length(made); i++)
            mini_retain(((mini_value *)given->pointer)[i]);
        mini_release(made->values[0]);
        made->values[0] = mini_nil();
    }
}

/* The contexts and data that a successful call takes over. */
static int64_t taken_over(const call *made) {
    const export_info *export = made->choice->export;
    int destroy = find_role(export, AS_DESTROY_FN, AS_DESTROY_FN);
    if (destroy >= 0) return made->arguments[destroy].function != NULL;
    if (takes(export, AS_POINTERS)) return (int64_t)given_length(made);
    return takes(export, AS_CLASS) && takes(export, AS_CONTEXT);
}

mini_status call_run(call *made) {
    const export_info *export = made->choice->export;
    mini_value first = made->values[0];
    if (export->consumes) hand_over(made);
    made->status = export->call(made->arguments);
    made->has_run = true;
    if (made->status == MINI_OK) owed_destructions += taken_over(made);
    else if (export->consumes) made->values[0] = first;
    EXPECT(made->status != MINI_ERR_INTERNAL && made->status <= MINI_NONE);
    if (made->status < 0) EXPECT(strcmp(mini_last_error(), "no error") != 0);
    return made->status;
}

static size_t output_size(const call *made, int position) {
    const parameter *slot = &made->choice->export->parameters[position];
    if (!made->has_run || !is_output(slot->use) || !made->arguments[position].pointer) return 0;
    return slot->item_size * (is_array(slot->use) ? given_length(made) : 1);
}

static bool is_zeroed(const char *bytes, size_t size) {
    return bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0;
}

static void digest_output(const call *made, role use, void *out, size_t size, outcome *result) {
    uint64_t digest = 0;
    switch (use) {
    case AS_OUT_VALUE:
    case AS_OUT_LENT:
    case AS_OUT_VALUES:
        for (mini_value *value = out; value < (mini_value *)out + size / sizeof *value; value++) {
            /* mini_retain gives a bad value back. */
            if (!made->choice->export->has_status && !value->bits) continue;
            digest = mix(digest, digest_value(*value));
            if (!host.contradicts) continue;
            /* An element that a write has taken out counts as one, even if it is a list. */
            result->bag += made->choice->export->writes ? digest_value(*value) : digest_bag(*value);
        }
        break;
    case AS_OUT_LIST:
        digest = digest_value(mini_list_value(*(mini_list **)out));
        if (host.contradicts) result->bag += digest_bag(mini_list_value(*(mini_list **)out));
        break;
    case AS_OUT_NODE: digest = digest_node(*(mini_node **)out, made->lists); break;
    case AS_OUT_SLICE: digest = digest_slice(*(mini_slice **)out); break;
    case AS_OUT_SORTER: digest = digest_sorter(*(mini_sorter **)out); break;
    case AS_OUT_RNG: digest = digest_rng(*(mini_rng **)out); break;
    case AS_OUT_CURSOR: digest = digest_cursor(*(mini_cursor **)out); break;
    case AS_OUT_SPAN: digest = (uint64_t)((mini_span *)out)->count; break;
    case AS_OUT_PERMUTATIONS:
        digest = digest_permutations(*(mini_permutations **)out, made->lists);
        break;
    default: digest = digest_bytes(out, size);
    }
    result->outputs = mix(result->outputs, digest);
}

static void release_output(role use, void *out, size_t size) {
    switch (use) {
    case AS_OUT_VALUE:
    case AS_OUT_VALUES: mini_release_many(out, size / sizeof(mini_value)); break;
    case AS_OUT_LIST: mini_list_release(*(mini_list **)out); break;
    case AS_OUT_NODE: mini_node_release(*(mini_node **)out); break;
    case AS_OUT_SLICE: mini_slice_release(*(mini_slice **)out); break;
    case AS_OUT_SORTER: mini_sorter_release(*(mini_sorter **)out); break;
    case AS_OUT_RNG: mini_rng_release(*(mini_rng **)out); break;
    case AS_OUT_CURSOR: mini_cursor_release(*(mini_cursor **)out); break;
    case AS_OUT_PERMUTATIONS: mini_permutations_release(*(mini_permutations **)out); break;
    default: break;
    }
}

void call_discard(call *made) {
    const export_info *export = made->choice->export;
    for (int i = 0; i < export->count; i++) {
        role use = export->parameters[i].use;
        size_t size = output_size(made, i);
        if (size && made->status == MINI_OK) release_output(use, made->arguments[i].pointer, size);
        if (is_output(use)) free(made->blocks[i]);
    }
    call_drop_inputs(made, mini_release);
}

static uint64_t digest_state(const call *made) {
    const export_info *export = made->choice->export;
    uint64_t digest = mix(digest_fixture(made->lists), digest_rng(made->rng));
    if (made->sorter) digest = mix(digest, digest_sorter(made->sorter));
    for (int i = 0; i < export->count; i++)
        if (made->values[i].kind == MINI_KIND_PAIR || export->parameters[i].use == AS_CYCLE)
            digest = mix(digest, digest_value(made->values[i]));
    if (made->lists->permutations && takes(export, AS_PERMUTATIONS))
        digest = mix(digest, digest_permutations(made->lists->permutations, made->lists));
    return digest;
}

outcome call_finish(call *made) {
    const export_info *export = made->choice->export;
    outcome result = {.status = made->status, .state = digest_state(made)};
    result.followers = digest_followers(made->lists);
    if (host.contradicts && made->lists->list)
        result.bag = digest_bag(mini_list_value(made->lists->list));
    for (int i = 0; i < export->count; i++) {
        size_t size = output_size(made, i);
        void *out = made->arguments[i].pointer;
        if (size && made->status != MINI_OK) EXPECT(is_zeroed(out, size));
        else if (size) digest_output(made, export->parameters[i].use, out, size, &result);
    }
    /* A cursor that has failed or ended stays so. */
    if (made->cursor && made->arguments[0].pointer && made->status != MINI_OK)
        EXPECT_STATUS(mini_cursor_next(made->cursor, NULL), made->status);
    call_discard(made);
    return result;
}

static mini_span span_of(const trial *test, size_t which) {
    mini_span span;
    int64_t steps = length_of(test->call.choice->shape) - 1;
    mini_list_span(test->lists.list, 1 + steps * (int64_t)which / 2, &span);
    return span;
}

/* While the list's counter stands still, so must what its spans point to. */
static void check_spans(const trial *test) {
    const uint64_t *changes = test->spans[0].changes;
    if (!test->lists.list || !changes || *changes != test->changes) return;
    for (size_t i = 0; i < COUNT(test->spans); i++) {
        mini_span then = test->spans[i], now = span_of(test, i);
        EXPECT(now.bits == then.bits && now.kinds == then.kinds && now.count >= then.count);
    }
}

void trial_open(trial *test, const scenario *choice, bool is_complete) {
    host = (host_state){0};
    owed_destructions = 0;
    objects_made = 0;
    test->blocks_before = live_blocks();
    fixture_open(&test->lists, choice, is_complete);
    call_prepare(&test->call, choice, &test->lists);
    for (size_t i = 0; i < COUNT(test->spans); i++) test->spans[i] = span_of(test, i);
    test->changes = test->spans[0].changes ? *test->spans[0].changes : 0;
    test->versions = digest_versions(&test->lists);
    host.calls = 0;
}

/* Also shows that no call has left the list busy, and undoes any cycle that one made. */
static void empty_and_release(mini_value list) {
    if (!mini_list_is_frozen(mini_as_list(list)))
        EXPECT_STATUS(mini_list_clear(mini_as_list(list)), MINI_OK);
    mini_release(list);
}

outcome trial_close(trial *test) {
    size_t callbacks = host.calls;
    mini_value first = test->call.values[0], head;
    outcome result;
    host = (host_state){.contradicts = host.contradicts};
    check_spans(test);
    if (test->lists.version) EXPECT(digest_versions(&test->lists) == test->versions);
    if (first.kind == MINI_KIND_PAIR && OK(mini_pair_head(first, &head))) {
        EXPECT_STATUS(mini_pair_set_head(first, head, NULL), MINI_OK);
        mini_release(head);
    }
    result = call_finish(&test->call);
    result.callbacks = callbacks;
    fixture_close(&test->lists, empty_and_release);
    EXPECT(live_blocks() == test->blocks_before);
    EXPECT(owed_destructions == 0);
    return result;
}

baseline baseline_of(const scenario *choice, bool is_complete) {
    baseline expected;
    outcome unmade;
    size_t allocations;
    trial test;
    trial_open(&test, choice, is_complete);
    unmade = trial_close(&test);
    expected.untouched = unmade.state;
    expected.untouched_followers = unmade.followers;
    trial_open(&test, choice, is_complete);
    allocations = allocation_count();
    call_run(&test.call);
    allocations = allocation_count() - allocations;
    expected.normal = trial_close(&test);
    expected.normal.allocations = allocations;
    /* A sorter's MINI_NONE is no failure: that call has taken in the last answer. */
    if (expected.normal.status == MINI_NONE && takes(choice->export, AS_SORTER)) return expected;
    if (expected.normal.status != MINI_OK) EXPECT(expected.normal.state == expected.untouched);
    return expected;
}

void expect_normal(outcome result, const baseline *expected) {
    EXPECT_STATUS(result.status, expected->normal.status);
    EXPECT(result.outputs == expected->normal.outputs);
    EXPECT(result.state == expected->normal.state);
    EXPECT(!memcmp(&result.followers, &expected->normal.followers, sizeof(followers)));
}

void expect_failure(outcome result, mini_status status, const baseline *expected) {
    EXPECT_STATUS(result.status, status);
    EXPECT(result.state == expected->untouched);
    EXPECT(!memcmp(&result.followers, &expected->untouched_followers, sizeof(followers)));
}
