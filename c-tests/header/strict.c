/* Uses everything inline in the header, in the language that C99 and C++11 share. */
#include <minilist.h>
/* A second time, for its guard. */
#include <minilist.h>

#include <stdio.h>

static int64_t sum_of_products(const mini_list *list) {
    int64_t sum = 0;
    MINI_FOREACH(item, list) {
        if (mini_as_int(item) == 2) continue;
        MINI_FOREACH(value, list) {
            if (mini_as_int(value) > 3) break;
            sum += mini_as_int(item) * mini_as_int(value);
        }
    }
    MINI_FOREACH(item, list) sum += 2 * mini_as_int(item);
    MINI_FOREACH_REVERSE(item, list) sum -= mini_as_int(item);
    return sum;
}

static int64_t count_without_using_the_item(const mini_list *list) {
    int64_t count = 0;
    MINI_FOREACH(item, list) count++;
    return count;
}

static int64_t first_or_zero(const mini_list *list) {
    MINI_FOREACH(item, list) return mini_as_int(item);
    return 0;
}

static bool values_round_trip(mini_list *list) {
    return mini_nil().kind == MINI_KIND_NIL && mini_as_bool(mini_bool(true)) &&
           mini_as_int(mini_int(MINI_MAX_LENGTH)) == INT64_C(1) << 40 &&
           mini_as_real(mini_real(0.5)) == 0.5 && mini_as_pointer(mini_pointer(list)) == list &&
           mini_as_list(mini_list_value(list)) == list;
}

int main(void) {
    const int64_t numbers[] = {4, 3, 2, 1};
    const mini_ordering natural = {NULL, NULL, NULL, 0};
    mini_list *list;
    bool is_right = mini_list_from_ints(numbers, 4, &list) == MINI_OK &&
                    mini_list_sort(list, &natural) == MINI_OK && sum_of_products(list) == 58 &&
                    count_without_using_the_item(list) == 4 && first_or_zero(list) == 1 &&
                    values_round_trip(list);
    mini_list_release(list);
    if (!is_right) fputs("the header's inline part gave a wrong result\n", stderr);
    return !is_right;
}
