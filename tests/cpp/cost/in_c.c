#include "work.h"

#include <stdlib.h>

int64_t sum_by_loop(mini_list *list) {
    int64_t sum = 0;
    MINI_FOREACH(item, list) sum += mini_as_int(item);
    return sum;
}

int64_t sum_reals_by_loop(mini_list *list) {
    double sum = 0;
    MINI_FOREACH(item, list) {
        if (item.kind == MINI_KIND_REAL) sum += mini_as_real(item);
        else if (item.kind == MINI_KIND_INT) sum += (double)mini_as_int(item);
        else abort();
    }
    return (int64_t)sum;
}

int64_t sum_lengths_by_loop(mini_list *list) {
    size_t sum = 0, length;
    MINI_FOREACH(item, list) {
        if (!mini_string_data(item, &length)) abort();
        sum += length;
    }
    return (int64_t)sum;
}

int64_t sum_by_get(mini_list *list) {
    int64_t sum = 0;
    for (int64_t index = mini_list_length(list); index > 0; index--) {
        mini_value item;
        if (mini_list_get(list, index, &item) != MINI_OK) abort();
        sum += mini_as_int(item);
    }
    return sum;
}

int64_t put_integers(mini_list *list, int64_t count) {
    for (int64_t number = 0; number < count; number++)
        if (mini_list_put(list, mini_int(number)) != MINI_OK) abort();
    return mini_list_length(list);
}
