#include "../support/check.h"

#include <math.h>

/* The extremes go in and come out whole, and one past either does not come out. */
#define CHECK_INTEGER_TYPE(type, code, least, most) \
    do { \
        type in[3] = {least, 1, most}, out[3]; \
        mini_list *list; \
        bool same; \
        OK(mini_list_from_numbers(in, 3, code, &list)); \
        OK(mini_items_same(mini_list_value(keep_list(list)), \
                           mini_list_value(INTS(least, 1, most)), &same)); \
        CHECK(same); \
        OK(mini_list_read_numbers(list, 1, 3, code, out)); \
        CHECK(memcmp(in, out, sizeof in) == 0); \
        CHECK_STATUS(mini_list_read_numbers(INTS(1, (int64_t)least - 1), 1, 2, code, out), \
                     MINI_ERR_RANGE); \
        CHECK(out[0] == 0 && out[1] == 0 && out[2] == most); \
        CHECK_STATUS(mini_list_read_numbers(INTS((int64_t)most + 1), 1, 1, code, out), \
                     MINI_ERR_RANGE); \
    } while (0)

TEST(numbers_of_narrow_integer_types_keep_their_values) {
    CHECK_INTEGER_TYPE(int8_t, MINI_NUMBER_INT8, INT8_MIN, INT8_MAX);
    CHECK_INTEGER_TYPE(uint8_t, MINI_NUMBER_UINT8, 0, UINT8_MAX);
    CHECK_INTEGER_TYPE(int16_t, MINI_NUMBER_INT16, INT16_MIN, INT16_MAX);
    CHECK_INTEGER_TYPE(uint16_t, MINI_NUMBER_UINT16, 0, UINT16_MAX);
    CHECK_INTEGER_TYPE(int32_t, MINI_NUMBER_INT32, INT32_MIN, INT32_MAX);
    CHECK_INTEGER_TYPE(uint32_t, MINI_NUMBER_UINT32, 0, UINT32_MAX);
    CHECK_STRING(mini_last_error(), "4294967296 does not fit the array's type");
}

TEST(numbers_of_64_unsigned_bits_must_fit_an_integer) {
    uint64_t numbers[] = {INT64_MAX, (uint64_t)INT64_MAX + 1};
    mini_list *list;
    CHECK_STATUS(mini_list_from_numbers(numbers, 2, MINI_NUMBER_UINT64, &list), MINI_ERR_LIMIT);
    OK(mini_list_from_numbers(numbers, 1, MINI_NUMBER_UINT64, &list));
    CHECK_LIST(keep_list(list), "[9223372036854775807]");
    CHECK_STATUS(mini_list_read_numbers(INTS(-1), 1, 1, MINI_NUMBER_UINT64, numbers),
                 MINI_ERR_RANGE);
}

TEST(numbers_as_floats_widen_exactly_and_narrow_to_the_nearest) {
    float numbers[] = {0.1f, -2, 0};
    mini_list *list;
    OK(mini_list_from_numbers(numbers, 2, MINI_NUMBER_FLOAT, &list));
    CHECK_LIST(keep_list(list), "[0.10000000149011612, -2]");
    list = LIST(mini_real(0.1), mini_int(7), mini_real(1e300));
    OK(mini_list_read_numbers(list, 1, 3, MINI_NUMBER_FLOAT, numbers));
    CHECK(numbers[0] == 0.1f && numbers[1] == 7 && isinf(numbers[2]));
    CHECK_STATUS(mini_list_read_numbers(list, 1, 3, MINI_NUMBER_INT32, numbers), MINI_ERR_TYPE);
}

TEST(numbers_cross_leaves_and_a_late_misfit_is_found) {
    int16_t numbers[1000], again[1000];
    mini_list *list;
    for (int i = 0; i < 1000; i++) numbers[i] = (int16_t)(i * 31 - 9000);
    OK(mini_list_from_numbers(numbers, 1000, MINI_NUMBER_INT16, &list));
    OK(mini_list_read_numbers(keep_list(list), 1, 1000, MINI_NUMBER_INT16, again));
    CHECK(memcmp(numbers, again, sizeof numbers) == 0);
    OK(mini_list_set(list, 900, mini_int(40000), NULL));
    CHECK_STATUS(mini_list_read_numbers(list, 1, 1000, MINI_NUMBER_INT16, again), MINI_ERR_RANGE);
}
