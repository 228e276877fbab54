/* Reading a diff, and random edits to try it on. */
#ifndef EDITS_H
#define EDITS_H

#include "list_helpers.h"

typedef struct change {
    int64_t from, removed, to, added;
} change;

static inline mini_list *diff_of(const mini_list *from, const mini_list *to) {
    mini_list *changes;
    OK(mini_list_diff(from, to, &changes));
    return keep_list(changes);
}

static inline change change_in(mini_value tuple) {
    size_t count;
    const mini_value *parts = mini_tuple_data(tuple, &count);
    if (!CHECK_INT(count, 4)) return (change){0};
    return (change){mini_as_int(parts[0]), mini_as_int(parts[1]), mini_as_int(parts[2]),
                    mini_as_int(parts[3])};
}

/* For elements that are not strings. */
static inline bool are_same_elements(const mini_list *a, int64_t i, const mini_list *b, int64_t j) {
    bool is_same = are_identical(element_at(a, i), element_at(b, j));
    for (uint32_t column = 0; column < MINI_WEIGHT_COLUMNS; column++) {
        int64_t mine, theirs;
        OK(mini_list_weight_in(a, column, i, &mine));
        OK(mini_list_weight_in(b, column, j, &theirs));
        is_same &= mine == theirs;
    }
    return is_same;
}

/* Changes a list of integers, and leaves it at least 2 long. New values are below `values`. */
static inline void edit_at_random(mini_list *list, uint64_t *state, uint64_t values) {
    int64_t length = mini_list_length(list), at = 1 + (int64_t)next_number(state, (uint64_t)length);
    int64_t count = (int64_t)next_number(state, (uint64_t)(length - at + 1)), weight = at % 4;
    mini_value value = mini_int((int64_t)next_number(state, values));
    mini_list *part;
    switch (next_number(state, 14)) {
    case 0: OK(mini_list_push(list, value)); break;
    case 1: OK(mini_list_put(list, value)); break;
    case 2: OK(mini_list_insert(list, at, value)); break;
    case 3: OK(mini_list_splice(list, at, length > 2, NULL, NULL)); break;
    case 4: OK(mini_list_splice(list, at, count / 3, NULL, NULL)); break;
    case 5: OK(mini_list_swap(list, at, at + count)); break;
    case 6: OK(mini_list_set_weights_in(list, (uint32_t)(count % 4), at, &weight, 1)); break;
    case 7:
        OK(mini_list_splice(list, at, count, NULL, &part));
        OK(mini_list_splice(list, 1 + (at - 1) / 2, 0, keep_list(part), NULL));
        break;
    case 8:
        OK(mini_list_sublist(list, at, at + count / 4, &part));
        OK(mini_list_splice(list, 1 + count, 0, keep_list(part), NULL));
        break;
    case 9: OK(at % 2 ? mini_list_sort(list, NULL) : mini_list_reverse(list)); break;
    case 10:
        OK(mini_list_remove(list, MULTIPLE_OF(7), NULL));
        OK(mini_list_put_many(list, ARRAY(mini_value, value, value)));
        break;
    default: OK(mini_list_set(list, at, value, NULL));
    }
}

/* Numbers below `values`, which are distinct if there are enough. */
static inline mini_list *numbers_below(uint64_t values, int64_t length) {
    mini_list *list = EMPTY();
    for (int64_t i = 0; i < length; i++) OK(mini_list_put(list, mini_int(i * 7919 % (int64_t)values)));
    return list;
}

#endif
