/* Refuses each allocation of each export in turn: that one alone, then that one and all after. */
#include "call.h"
#include "digest.h"

#include <stdio.h>

static size_t refused_calls, survived_calls, partial_scenarios, scenarios;

static bool never_lacks_memory(const scenario *choice) {
    const export_info *export = choice->export;
    if (!export->has_status || is_among(export, " list_clear list_detach_nodes node_make_lasting "))
        return true;
    return choice->past != SHARED &&
           is_among(export, " list_pop list_pull list_delete node_remove list_reverse ");
}

/* How many of a call's allocations are refused in turn. */
static size_t most_points(const scenario *choice) {
    sweep_size size = chosen_size();
    bool is_plainest = choice->flavour == OF_INTS && !twists_in(choice);
    if (size == SMALL) return 6;
    if (choice->shape <= LEAF) return size == FULL ? SIZE_MAX : 150;
    if (size == FULL && is_plainest && (choice->shape == FULL_LEAF || choice->shape == DEEP))
        return SIZE_MAX;
    /* A write is where a refusal could lose elements. A sort is too slow to try so often. */
    return choice->export->writes && !takes(choice->export, AS_ORDERING) ? 48 : 9;
}

static void refuse(const scenario *choice, const baseline *expected, size_t nth, bool and_later) {
    outcome result;
    trial test;
    name_fault(and_later ? "refusals from allocation" : "a refusal of allocation", (int64_t)nth);
    trial_open(&test, choice, false);
    refuse_allocation(nth, and_later);
    call_run(&test.call);
    EXPECT(allow_allocations() > 0);
    result = trial_close(&test);
    refused_calls++;
    if (result.status == MINI_ERR_MEMORY && !never_lacks_memory(choice)) {
        expect_failure(result, MINI_ERR_MEMORY, expected);
    } else {
        /* The allocation was one that the library can do without, if only by losing a follower. */
        for (size_t i = 0; i < COUNT(result.followers.of); i++)
            if (result.followers.of[i] == FOLLOWER_LOST)
                result.followers.of[i] = expected->normal.followers.of[i];
        expect_normal(result, expected);
        survived_calls++;
    }
}

static bool refuse_each(const scenario *choice) {
    baseline expected = baseline_of(choice, false);
    size_t total = expected.normal.allocations, most = most_points(choice);
    if (!choice->export->has_status) EXPECT(total == 0);
    scenarios++;
    partial_scenarios += total > most;
    for (size_t nth = 0; (nth = next_point(nth, total, most));) {
        refuse(choice, &expected, nth, false);
        refuse(choice, &expected, nth, true);
    }
    return expected.normal.status == MINI_OK;
}

/* Takes one element from a place that moves about, by each call in turn. */
static void remove_one(fixture *lists, int64_t step) {
    int64_t index = step * 7919 % mini_list_length(lists->list) + 1;
    mini_node *node = lists->nodes[step / 500 % NODES_HELD];
    if (step % 500 == 0 && node && mini_node_remove(node, NULL) == MINI_OK) return;
    if (step % 8 == 0) OK(mini_list_pop(lists->list, NULL));
    else if (step % 8 == 1) OK(mini_list_pull(lists->list, NULL));
    else OK(mini_list_delete(lists->list, index, NULL));
}

/* A long run of removals wants to merge, shrink and rebuild, and must get by without. */
TEST(refused_allocations_never_stop_a_list_from_being_drained) {
    for (int kind = 0; kind < 8; kind++) {
        scenario choice = {exports, kind & 2 ? EDITED : DEEP, kind & 1, PLAIN, MIDDLE, 0, 0,
                           kind & 4 ? WEIGHED : PLAIN_PAST};
        fixture fed, starved;
        fixture_open(&fed, &choice, false);
        fixture_open(&starved, &choice, false);
        for (int64_t step = 0; mini_list_length(fed.list); step++) {
            remove_one(&fed, step);
            refuse_allocation(1, true);
            remove_one(&starved, step);
            allow_allocations();
            if (step % 400 == 0) CHECK(digest_fixture(&starved) == digest_fixture(&fed));
        }
        CHECK_INT(mini_list_length(starved.list), 0);
        fixture_close(&fed, mini_release);
        fixture_close(&starved, mini_release);
    }
}

TEST(refused_allocations) {
    for_each_scenario(refuse_each);
    printf("refused allocations: %zu calls, of which %zu did without; %zu exports in %zu "
           "scenarios, of which %zu were sampled\n",
           refused_calls, survived_calls, export_count, scenarios, partial_scenarios);
}
