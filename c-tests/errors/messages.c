/* Messages at the smallest arguments, and those that name a class. With errors.c, this
 * provokes each message that a small call can. */
#include "../support/list_helpers.h"
#include "../support/messages.h"

#include <math.h>
#include <stdlib.h>

#define RANGE(call, words) SAYS(call, MINI_ERR_RANGE, words)
#define TYPE(call, words) SAYS(call, MINI_ERR_TYPE, words)
#define ARGUMENT(call, words) SAYS(call, MINI_ERR_ARGUMENT, words)
#define LIMIT(call, words) SAYS(call, MINI_ERR_LIMIT, words)

TEST(messages_for_index_0_say_that_indices_start_at_1) {
    const char *words = "there is nothing at index 0: indices start at 1, and -1 is the last";
    for (int64_t length = 0; length <= 3; length++) {
        mini_list *list = list_from(range(1, length)), *made;
        mini_value value;
        mini_node *node;
        mini_slice *slice;
        RANGE(mini_list_get(list, 0, &value), words);
        RANGE(mini_list_set(list, 0, mini_nil(), NULL), words);
        RANGE(mini_list_delete(list, 0, NULL), words);
        RANGE(mini_list_swap(list, 0, 0), words);
        RANGE(mini_list_node(list, 0, &node), words);
        RANGE(mini_items_at(VALUE(list), 0, &value), words);
        RANGE(mini_items_replaced(VALUE(list), 0, mini_nil(), &made), words);
        OK(mini_list_slice(list, 1, 0, &slice));
        RANGE(mini_slice_at(slice, 0, &value), words);
        mini_slice_release(slice);
    }
}

TEST(messages_give_the_index_and_length_that_the_caller_knows) {
    mini_list *one = INTS(1), *two = INTS(1, 2), *made;
    mini_value value;
    mini_slice *slice;
    RANGE(mini_list_get(EMPTY(), 1, &value), "index 1 is outside a list of 0");
    RANGE(mini_list_get(one, -2, &value), "index -2 is outside a list of 1");
    RANGE(mini_list_insert(two, 4, mini_nil()), "index 4 is outside a list of 2");
    RANGE(mini_items_at(mini_nil(), 1, &value), "index 1 is outside a sequence of 0");
    RANGE(mini_items_at(text("é"), -2, &value), "index -2 is outside a sequence of 1");
    RANGE(mini_list_sublist(one, 2, 1, &made), "a slice cannot start at 2 and end before 1");
    RANGE(mini_list_slice_inclusive(one, 1, 2, &slice), "index 2 is outside a list of 1");
    RANGE(mini_list_slice_inclusive(one, 1, -3, &slice), "index -3 is outside a list of 1");
    RANGE(mini_list_slice_inclusive(one, 3, 1, &slice), "index 3 is outside a list of 1");
    RANGE(mini_list_slice_inclusive(one, 1, INT64_MAX, &slice),
          "index 9223372036854775807 is outside a list of 1");
    RANGE(mini_list_slice_inclusive(two, 2, 0, &slice), "a slice cannot start at 2 and end at 0");
    OK(mini_list_slice(two, 1, 2, &slice));
    RANGE(mini_slice_at(slice, 2, &value), "index 2 is outside a slice of 1");
    mini_slice_release(slice);
}

TEST(messages_count_grammatically) {
    mini_list *one = INTS(1), *two = INTS(1, 2);
    mini_value value;
    RANGE(mini_list_splice(one, 2, 1, NULL, NULL),
          "count 1 is more than the 0 elements from there on");
    RANGE(mini_list_splice(one, 1, 2, NULL, NULL),
          "count 2 is more than the 1 element from there on");
    RANGE(mini_pair_nth_tail(mini_nil(), 1, &value), "cannot skip 1 pair in a chain of 0");
    RANGE(mini_pair_nth_tail(cons(mini_nil(), mini_nil()), 2, &value),
          "cannot skip 2 pairs in a chain of 1");
    ARGUMENT(mini_list_permute(one, mini_nil()), "0 indices cannot permute a list of 1");
    ARGUMENT(mini_list_permute(two, range(2, 2)), "1 index cannot permute a list of 2");
    ARGUMENT(mini_list_permute(EMPTY(), range(1, 1)), "there are too many indices for a list of 0");
    ARGUMENT(mini_list_permute(one, range(1, 2)), "there are too many indices for a list of 1");
    ARGUMENT(mini_list_permute(two, range(1, 3)), "there are more than 2 indices");
    ARGUMENT(mini_list_permute(one, range(2, 2)), "2 is outside a permutation of 1");
    ARGUMENT(mini_list_permute(two, VALUE(INTS(1, 1))), "1 comes twice in a permutation");
    ARGUMENT(mini_list_put_many(one, NULL, 1), "an array of 1 is NULL");
}

TEST(messages_name_the_bad_argument) {
    mini_list *list = INTS(-1), *made;
    mini_value value;
    uint8_t byte;
    ARGUMENT(mini_slice_at(NULL, 1, &value), "the slice is NULL");
    ARGUMENT(mini_cursor_next(NULL, &value), "the cursor is NULL");
    ARGUMENT(mini_permutations_next(NULL), "the stepper of permutations is NULL");
    ARGUMENT(mini_object_new(NULL, NULL, &value), "the class is NULL");
    ARGUMENT(mini_object_new(&(mini_class){.size = 0}, NULL, &value),
             "0 is not the size of a mini_class");
    ARGUMENT(mini_list_put(list, ((mini_value){MINI_KIND_NIL, 1})), "nil cannot have the bits 1");
    ARGUMENT(mini_list_put(list, ((mini_value){MINI_KIND_LIST, 0})),
             "a list cannot have the bits 0");
    ARGUMENT(mini_list_put(list, ((mini_value){UINT64_MAX, 0})),
             "unknown kind 18446744073709551615");
    ARGUMENT(mini_format(mini_nil(), UINT64_C(1) << 63, &value),
             "unknown flags 9223372036854775808");
    ARGUMENT(mini_list_from_numbers(&byte, 0, 0, &made), "unknown number type 0");
    ARGUMENT(mini_items_split(text("a"), text(""), &made), "the separator is empty");
    ARGUMENT(mini_seq_range(1, 2, 0, 0, &value), "a step must be finite and not 0");
    ARGUMENT(mini_seq_range_real(0, INFINITY, 1, 0, &value), "a range's bounds must be finite");
    RANGE(mini_list_read_numbers(list, 1, 1, MINI_NUMBER_UINT8, &byte),
          "-1 does not fit the array's type");
    RANGE(mini_items_to_bytes(VALUE(list), &value), "item 1 is -1, which is not a byte");
    TYPE(mini_items_sum(TUPLE(mini_nil()), &value), "expected a number, got nil");
    TYPE(mini_list_grow(list, text("\xff")), "the string is not UTF-8 at byte offset 0");
}

static mini_status steps_the_cursor(void *cursor, mini_value item, int64_t index, mini_value *out) {
    (void)item, (void)index;
    SAYS(mini_cursor_next(*(mini_cursor **)cursor, out), MINI_ERR_BUSY,
         "the cursor is part-way through a step");
    return 2;
}

TEST(messages_say_which_limit_or_state_stands_in_the_way) {
    mini_value value, pair = cons(mini_nil(), mini_nil());
    mini_list *made;
    mini_cursor *cursor;
    mini_permutations *stepper;
    int64_t count;
    LIMIT(mini_list_from_numbers(&(uint64_t){UINT64_MAX}, 1, MINI_NUMBER_UINT64, &made),
          "a number in the array does not fit a signed 64-bit integer");
    LIMIT(mini_items_sum(VALUE(INTS(INT64_MAX, 1)), &value),
          "the result does not fit a 64-bit integer");
    LIMIT(mini_seq_range_real(0, 1e300, 1, 0, &value),
          "the range has too many items to count in a 64-bit integer");
    OK(mini_seq_count_from(1, 1, &value));
    LIMIT(mini_items_count(keep(value), &count), "the sequence is endless");
    OK(mini_pair_set_tail(pair, pair, NULL));
    LIMIT(mini_items_count(pair, &count), "the chain of pairs is circular");
    OK(mini_pair_set_tail(pair, mini_nil(), NULL));
    OK(mini_const(pair, &value));
    SAYS(mini_pair_set_head(keep(value), mini_nil(), NULL), MINI_ERR_FROZEN,
         "a pair that is constant cannot change");

    made = INTS(1);
    OK(mini_permutations_new(made, &stepper));
    OK(mini_list_clear(made));
    RANGE(mini_permutations_next(stepper), "the list's length has changed from 1 to 0");
    mini_permutations_release(stepper);

    OK(mini_seq_map(range(1, 1), steps_the_cursor, &cursor, NULL, &value));
    OK(mini_cursor_new(keep(value), &cursor));
    SAYS(mini_cursor_next(cursor, &value), MINI_ERR_CALLBACK,
         "a callback returned 2, which has no meaning here");
    mini_cursor_release(cursor);
}

static const mini_class point = {.size = sizeof(mini_class), .name = "Point"},
                        colour = {.size = sizeof(mini_class), .name = "Colour"},
                        nameless = {.size = sizeof(mini_class)};

static mini_value object_of(const mini_class *type) {
    mini_value object;
    OK(mini_object_new(type, NULL, &object));
    return keep(object);
}

TEST(messages_name_an_objects_class) {
    mini_value object = object_of(&point), value;
    mini_list *points = LIST(object, object_of(&point));
    int64_t count;
    int order;
    TYPE(mini_list_sort(points, NULL),
         "objects of class Point have no order: the class has no compare function");
    TYPE(mini_compare(object_of(&nameless), object_of(&nameless), &order),
         "objects of this class have no order: the class has no compare function");
    TYPE(mini_compare(TUPLE(object), TUPLE(object_of(&colour)), &order),
         "an object of class Point and an object of class Colour have no order: "
         "their classes differ");
    TYPE(mini_compare(mini_int(1), object, &order),
         "an integer and an object of class Point have no order");
    TYPE(mini_items_count(object, &count), "expected a sequence, got an object of class Point");
    TYPE(mini_items_count(object_of(&nameless), &count), "expected a sequence, got an object");
    TYPE(mini_items_sum(VALUE(points), &value), "expected a number, got an object of class Point");
    TYPE(mini_pair_head(object, &value), "expected a pair, got an object of class Point");
    TYPE(mini_list_read_ints(points, 1, 1, &count),
         "expected an integer, got an object of class Point");
    TYPE(mini_items_count(cons(mini_nil(), object), &count),
         "a chain of pairs ends in an object of class Point, not in nil");
}

TEST(messages_outlive_the_class_and_allocate_nothing) {
    char name[] = "Point";
    mini_class *type = calloc(1, sizeof *type);
    mini_value object;
    size_t allocations;
    int64_t count;
    type->size = sizeof *type, type->name = name;
    OK(mini_object_new(type, NULL, &object));
    allocations = allocation_count();
    CHECK_STATUS(mini_items_count(object, &count), MINI_ERR_TYPE);
    mini_release(object);
    memset(name, 'x', strlen(name));
    free(type);
    CHECK_STRING(mini_last_error(), "expected a sequence, got an object of class Point");
    CHECK_INT(allocation_count(), allocations);
}

static void fails_with_another_class(void *other) {
    int64_t count;
    CHECK_STATUS(mini_items_count(*(mini_value *)other, &count), MINI_ERR_TYPE);
}

static mini_status makes_a_noisy_object(void *other, mini_value item, int64_t index,
                                        mini_value *out) {
    static const mini_class noisy = {
        .size = sizeof(mini_class), .name = "Noisy", .destroy = fails_with_another_class};
    (void)item, (void)index;
    return mini_object_new(&noisy, other, out);
}

TEST(messages_never_take_the_class_of_a_destructors_error) {
    mini_value other = object_of(&colour);
    mini_ordering by_key = {.key = makes_a_noisy_object, .context = &other};
    TYPE(mini_list_sort(INTS(1, 2), &by_key),
         "objects of class Noisy have no order: the class has no compare function");
    TYPE(mini_list_sort(list_from(range(1, 20)), &by_key),
         "objects of this class have no order: the class has no compare function");
}

TEST(messages_cut_a_long_name_between_characters) {
#define E13 "ééééééééééééé"
    static const mini_class first = {.size = sizeof(mini_class), .name = "a" E13 E13 E13},
                            second = {.size = sizeof(mini_class), .name = "bb" E13 E13 E13};
    int order;
    TYPE(mini_compare(object_of(&first), object_of(&second), &order),
         "an object of class a" E13 E13 "... and an object of class bb" E13 E13
         "... have no order: their classes differ");
}
