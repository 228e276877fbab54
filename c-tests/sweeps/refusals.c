/* Refuses each allocation of each export in turn: that one alone, then that one and all after. */
#include "call.h"

#include <stdio.h>

static size_t refused_calls, survived_calls, partial_scenarios, scenarios;

static bool never_lacks_memory(const export_info *export) {
    return !export->has_status ||
           is_among(export, " list_pop list_pull list_delete list_clear node_remove list_reverse ");
}

/* How many of a call's allocations are refused in turn. */
static size_t most_points(const scenario *choice) {
    bool is_first_deep = choice->shape == DEEP && choice->flavour == OF_INTS && !twists_in(choice);
    switch (chosen_size()) {
    case SMALL: return 6;
    case QUICK: return choice->shape <= LEAF ? 150 : choice->export->writes ? 48 : 9;
    default: return choice->shape <= FULL_LEAF || is_first_deep ? SIZE_MAX : 150;
    }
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
    if (result.status == MINI_ERR_MEMORY && !never_lacks_memory(choice->export)) {
        expect_failure(result, MINI_ERR_MEMORY, expected);
    } else {
        /* The allocation was one that the library can do without. */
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

TEST(refused_allocations) {
    for_each_scenario(refuse_each);
    printf("refused allocations: %zu calls, of which %zu did without; %zu exports in %zu "
           "scenarios, of which %zu were sampled\n",
           refused_calls, survived_calls, export_count, scenarios, partial_scenarios);
}
