/* A host of release 1.0, built with that release's header. It must run against every later
 * library, so neither file is ever edited, and it shares no code with the other tests. */
#include "minilist.h"

#include <stdio.h>
#include <stdlib.h>

static int checks, failures;

static void check(int line, const char *what, bool holds) {
    checks++;
    if (holds) return;
    failures++;
    printf("host.c:%d: failed: %s\n", line, what);
}

static void check_text(int line, mini_value value, const char *expected) {
    mini_value text;
    mini_status status = mini_format(value, MINI_FORMAT_QUOTED, &text);
    const char *actual = status == MINI_OK ? mini_string_data(text, NULL) : mini_last_error();
    check(line, actual, strcmp(actual, expected) == 0);
    mini_release(text);
}

#define CHECK(condition) check(__LINE__, #condition, condition)
#define OK(call) CHECK((call) == MINI_OK)
#define HOLDS(list, expected) check_text(__LINE__, mini_list_value(list), expected)
/* Checks a list that a call has made, and releases it. */
#define MADE(list, expected) (HOLDS(list, expected), mini_list_release(list))

static void *counting_alloc(void *context, void *block, size_t old_size, size_t new_size) {
    void *resized = NULL;
    if (new_size == 0) free(block);
    else if (!(resized = realloc(block, new_size))) return NULL;
    *(size_t *)context += new_size - old_size;
    return resized;
}

static mini_list *one_to(int64_t last) {
    mini_list *list;
    mini_status status = mini_list_new(&list);
    for (int64_t number = 1; number <= last && status == MINI_OK; number++)
        status = mini_list_put(list, mini_int(number));
    OK(status);
    return list;
}

static mini_status is_odd(void *context, mini_value item, int64_t index, bool *out) {
    *(int64_t *)context += index;
    *out = mini_as_int(item) % 2 != 0;
    return MINI_OK;
}

static mini_status remainder_of(void *context, mini_value item, int64_t index, mini_value *out) {
    (void)index;
    *out = mini_int(mini_as_int(item) % *(int64_t *)context);
    return MINI_OK;
}

static mini_status refuse(void *context, mini_value a, mini_value b, int *out) {
    (void)a, (void)b, (void)out;
    CHECK(mini_list_put(context, mini_nil()) == MINI_ERR_BUSY);
    return -1234;
}

static void values(void) {
    mini_value string, tuple, copy, frozen;
    mini_list *list;
    size_t length;
    bool same;
    int order;
    OK(mini_string_new("a\0b", 3, &string));
    CHECK(memcmp(mini_string_data(mini_retain(string), &length), "a\0b", 4) == 0 && length == 3);
    mini_release(string);
    mini_release(string);

    OK(mini_string_new("text", 4, &string));
    mini_value parts[] = {mini_nil(), mini_bool(true), mini_int(-7), mini_real(2.5), string};
    OK(mini_tuple_new(parts, 5, &tuple));
    CHECK(string.kind == MINI_KIND_STRING && tuple.kind == MINI_KIND_TUPLE);
    OK(mini_list_from(tuple, &list));
    mini_release(string);
    mini_release(tuple);
    HOLDS(list, "[nil, true, -7, 2.5, \"text\"]");

    OK(mini_copy(mini_list_value(list), &copy));
    OK(mini_const(copy, &frozen));
    CHECK(mini_list_put(mini_as_list(frozen), mini_nil()) == MINI_ERR_FROZEN);
    CHECK(mini_equal(copy, frozen, &same) == MINI_OK && same);
    CHECK(mini_compare(mini_int(2), mini_real(2.5), &order) == MINI_OK && order < 0);
    CHECK(mini_compare(mini_int(2), copy, &order) == MINI_ERR_TYPE);
    mini_release(copy);
    mini_release(frozen);

    OK(mini_list_put(list, mini_list_value(list)));
    OK(mini_collect(mini_list_value(list)));
}

static void single_elements(void) {
    mini_list *list = one_to(3);
    mini_value value;
    OK(mini_list_push(list, mini_pointer(list)));
    CHECK(mini_list_pop(list, &value) == MINI_OK && mini_as_pointer(value) == list);
    CHECK(mini_list_pull(list, &value) == MINI_OK && mini_as_int(value) == 3);
    OK(mini_list_insert(list, 2, mini_real(1.5)));
    CHECK(mini_list_get(list, -2, &value) == MINI_OK && mini_as_real(value) == 1.5);
    CHECK(mini_list_set(list, 1, mini_bool(true), &value) == MINI_OK && mini_as_int(value) == 1);
    CHECK(mini_list_delete(list, 1, &value) == MINI_OK && mini_as_bool(value));
    CHECK(mini_list_get(list, 8, &value) == MINI_ERR_RANGE && value.kind == MINI_KIND_NIL);
    CHECK(strchr(mini_last_error(), '8') != NULL);
    CHECK(strcmp(mini_status_name(MINI_ERR_RANGE), "MINI_ERR_RANGE") == 0);
    CHECK(mini_list_put(NULL, value) == MINI_ERR_ARGUMENT);
    CHECK(mini_list_length(list) == 2);
    MADE(list, "[1.5, 2]");
}

static void many_elements(void) {
    const int64_t places[] = {-1, 0, 2};
    mini_list *list = one_to(3), *other = one_to(2), *made;
    int64_t index_sum = 0;
    OK(mini_list_grow(list, mini_list_value(list)));
    OK(mini_list_splice(list, 2, 3, other, &made));
    MADE(made, "[2, 3, 1]");
    OK(mini_list_take(other, list));
    CHECK(mini_list_pop(list, NULL) == MINI_NONE);
    MADE(list, "[]");
    OK(mini_list_sublist(other, 2, -1, &made));
    MADE(made, "[1, 2, 2]");
    OK(mini_list_from_ints(places, 3, &list));
    OK(mini_list_gather(other, mini_list_value(list), &made));
    MADE(made, "[3, nil, 1]");
    OK(mini_list_filter(other, is_odd, &index_sum, &made));
    MADE(made, "[2, 2]");
    MADE(other, "[1, 1, 3]");
    OK(mini_list_remove(list, is_odd, &index_sum, NULL));
    MADE(list, "[0, 2]");
    CHECK(index_sum == 15 + 6);
}

static void ordering(void) {
    mini_list *list = one_to(6);
    int64_t divisor = 3, found, position;
    mini_ordering by_remainder = {NULL, remainder_of, &divisor, MINI_DESCENDING};
    mini_ordering failing = {refuse, NULL, list, 0};
    mini_value order;
    OK(mini_list_sort(list, &by_remainder));
    CHECK(mini_list_sort(list, &failing) == -1234);
    HOLDS(list, "[2, 5, 1, 4, 3, 6]");
    CHECK(mini_list_find(list, mini_int(4), &found) == MINI_OK && found == 4);
    OK(mini_list_order(list, NULL, &order));
    check_text(__LINE__, order, "<3 1 5 4 2 6>");
    OK(mini_list_permute(list, order));
    mini_release(order);
    OK(mini_list_bfind(list, mini_real(2.5), NULL, &found, &position));
    CHECK(found == 0 && position == 3);
    OK(mini_list_reverse(list));
    MADE(list, "[6, 5, 4, 3, 2, 1]");
}

static void permutations(void) {
    mini_list *list = one_to(3);
    mini_permutations *stepper;
    int64_t digits = 0;
    OK(mini_permutations_new(list, &stepper));
    for (int step = 0; step < 6; step++) {
        OK(mini_permutations_next(stepper));
        MINI_FOREACH(item, list) digits = digits * 10 + mini_as_int(item);
    }
    CHECK(mini_permutations_next(stepper) == MINI_NONE);
    CHECK(digits == 123213312132231321);
    mini_permutations_release(stepper);
    mini_list_release(list);
}

static void nodes_and_slices(void) {
    mini_list *list = one_to(5), *other = one_to(1), *made;
    mini_node *node;
    mini_slice *slice;
    mini_value value;
    int64_t index;
    OK(mini_list_node(list, 2, &node));
    OK(mini_list_reverse(list));
    CHECK(mini_node_index(node, &index) == MINI_OK && index == 4);
    OK(mini_node_set(node, mini_int(20), NULL));
    OK(mini_node_move(node, other, 1));
    HOLDS(other, "[20, 1]");
    CHECK(mini_node_get(node, &value) == MINI_OK && mini_as_int(value) == 20);
    OK(mini_node_remove(node, NULL));
    CHECK(mini_node_get(node, &value) == MINI_ERR_DETACHED);
    mini_node_release(node);

    OK(mini_list_slice(list, 2, 4, &slice));
    OK(mini_slice_get(slice, &made));
    MADE(made, "[4, 3]");
    OK(mini_slice_assign(slice, mini_list_value(other)));
    mini_slice_release(slice);
    MADE(list, "[5, 1, nil, 1]");
    MADE(other, "[1]");
}

static void inline_loop(void) {
    mini_list *list = one_to(100000);
    int64_t sum = 0, reals = 0, steps = 0;
    OK(mini_list_insert(list, 50000, mini_real(0.5)));
    MINI_FOREACH(item, list) {
        sum += mini_as_int(item);
        reals += item.kind == MINI_KIND_REAL;
    }
    CHECK(sum == 5000050000 && reals == 1);

    /* The loop goes on by index, so taking from the front makes it skip. */
    sum = 0;
    MINI_FOREACH(item, list) {
        sum += mini_as_int(item);
        if (++steps == 1000 || mini_list_pop(list, NULL) != MINI_OK) break;
    }
    CHECK(sum == 1000 * 1000);
    mini_list_release(list);
}

typedef struct box {
    int number;
    mini_value held;
    bool is_destroyed;
} box;

static void box_destroy(void *data) {
    ((box *)data)->is_destroyed = true;
    mini_release(((box *)data)->held);
}

static mini_status box_compare(void *a, void *b, int *out) {
    *out = ((box *)a)->number - ((box *)b)->number;
    return MINI_OK;
}

static mini_status box_equal(void *a, void *b, bool *out) {
    *out = ((box *)a)->number % 2 == ((box *)b)->number % 2;
    return MINI_OK;
}

static mini_status box_hash(void *data, uint64_t *out) {
    *out = (uint64_t)(((box *)data)->number % 2);
    return MINI_OK;
}

static mini_status box_write(void *data, uint64_t flags, mini_write_fn write, void *context) {
    return mini_write(mini_int(((box *)data)->number), flags, write, context);
}

static mini_status box_trace(void *data, mini_report_fn report, void *context) {
    return report(context, ((box *)data)->held);
}

static void objects(void) {
    /* A library whose class has grown must not read past this one's size, into the junk. */
    struct {
        mini_class type;
        unsigned char junk[256];
    } old = {{sizeof(mini_class), "box", box_destroy, box_compare, box_equal, box_hash, box_write,
              box_trace}, {0}};
    memset(old.junk, 0xff, sizeof old.junk);

    box boxes[] = {{3, {0, 0}, false}, {1, {0, 0}, false}, {2, {0, 0}, false}};
    mini_list *list = one_to(0), *made;
    for (int at = 0; at < 3; at++) {
        mini_value object;
        OK(mini_object_new(&old.type, &boxes[at], &object));
        CHECK(mini_object_data(object, &old.type) == &boxes[at]);
        OK(mini_list_put(list, object));
        mini_release(object);
    }
    OK(mini_list_sort(list, NULL));
    HOLDS(list, "[1, 2, 3]");
    OK(mini_items_unique(mini_list_value(list), &made));
    MADE(made, "[1, 2]");
    boxes[0].held = mini_retain(mini_list_value(list));
    OK(mini_collect(mini_list_value(list)));
    CHECK(boxes[0].is_destroyed && boxes[1].is_destroyed && boxes[2].is_destroyed);
}

static uint64_t digest(const mini_list *list) {
    uint64_t total = 0;
    MINI_FOREACH(item, list) total = total * 1000003 + item.bits;
    return total;
}

static void seeded_results(void) {
    mini_list *list = one_to(10), *longer = one_to(10000);
    mini_rng *rng;
    mini_node *node;
    int64_t index;
    uint64_t number;
    OK(mini_rng_new(42, &rng));
    OK(mini_list_shuffle(list, rng));
    HOLDS(list, "[6, 4, 2, 1, 10, 7, 5, 8, 3, 9]");
    OK(mini_list_cycle(list, rng));
    MADE(list, "[1, 2, 8, 5, 4, 6, 9, 7, 10, 3]");
    OK(mini_list_shuffle(longer, rng));
    CHECK(digest(longer) == 3408218587108439254u);
    OK(mini_list_cycle(longer, rng));
    CHECK(digest(longer) == 14037028941981783808u);
    OK(mini_list_random(longer, rng, &node));
    CHECK(mini_node_index(node, &index) == MINI_OK && index == 109);
    CHECK(mini_rng_below(rng, UINT64_MAX, &number) == MINI_OK && number == 7597179769740299605u);
    mini_node_release(node);
    mini_rng_release(rng);
    mini_list_release(longer);
}

int main(void) {
    static size_t live_bytes;
    CHECK(atoi(mini_version()) == MINI_VERSION_MAJOR);
    OK(mini_set_allocator(counting_alloc, &live_bytes));
    values();
    single_elements();
    many_elements();
    ordering();
    permutations();
    nodes_and_slices();
    inline_loop();
    objects();
    seeded_results();
    CHECK(mini_set_allocator(counting_alloc, &live_bytes) == MINI_ERR_BUSY);
    CHECK(live_bytes == 0);
    printf("The frozen host: %d passed, %d failed\n", checks - failures, failures);
    return failures != 0;
}
