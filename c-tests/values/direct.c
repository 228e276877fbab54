/* Direct values: strings and objects that the host counts, and the library stores as they are. */
#include "../support/list_helpers.h"

#include <stdlib.h>

typedef struct thing {
    int64_t count;
    const char *name;
    mini_value held;
    struct thing *next_dead;
} thing;

static thing *dead;
static int destroyed;
static void (*on_destroy)(void);

static void retain(void *data) { ((thing *)data)->count++; }

static bool release(void *data) {
    thing *self = data;
    CHECK(self->count > 0);
    if (--self->count) return false;
    self->next_dead = dead;
    dead = self;
    return true;
}

static bool destroy_next(void) {
    thing *self = dead;
    if (!self) return false;
    dead = self->next_dead;
    destroyed++;
    if (on_destroy) on_destroy();
    mini_release(self->held);
    return true;
}

static const char *bytes(void *data, size_t *length) {
    *length = strlen(((thing *)data)->name);
    return ((thing *)data)->name;
}

static mini_status compare(void *a, void *b, int *out) {
    *out = strcmp(((thing *)a)->name, ((thing *)b)->name);
    return MINI_OK;
}

static const mini_class thing_class = {.size = sizeof thing_class, .name = "thing", .compare = compare};
static const mini_direct host = {sizeof host, retain, release, destroy_next, &thing_class, bytes};
static const mini_direct bulk = {sizeof bulk, retain, release, destroy_next, NULL, bytes};
static const mini_direct no_values = {sizeof no_values, retain, release, destroy_next, NULL, NULL};

static mini_value direct(const mini_direct *of, uint64_t kind, thing *data) {
    uint64_t tag;
    OK(mini_direct_register(of, &tag));
    return (mini_value){kind, (uintptr_t)data + tag};
}
static mini_value string_of(thing *data) { return direct(&host, MINI_KIND_STRING, data); }
static mini_value object_of(thing *data) { return direct(&host, MINI_KIND_OBJECT, data); }

static int bulk_calls;

static bool count_many(const uint64_t *bits, size_t count, bool is_release) {
    bool has_put_aside = false;
    bulk_calls++;
    for (size_t i = 0; i < count; i++) {
        void *data = (void *)(uintptr_t)(bits[i] & ~(uint64_t)MINI_DIRECT_MASK);
        if (is_release) has_put_aside |= release(data);
        else retain(data);
    }
    return has_put_aside;
}

TEST(a_run_of_one_hosts_values_is_counted_in_one_call) {
    thing ours = {.count = 1, .name = "ours"}, theirs = {.count = 1, .name = "theirs"};
    mini_list *list, *copy;
    uint64_t tag;
    OK(mini_direct_register_bulk(&bulk, count_many, &tag));
    OK(mini_list_repeat(direct(&bulk, MINI_KIND_STRING, &ours), 1024, &list));
    CHECK_INT(bulk_calls, 4);
    OK(mini_list_set(list, 500, string_of(&theirs), NULL));
    OK(mini_list_from(VALUE(list), &copy));
    CHECK(bulk_calls == 7 && ours.count == 2047 && theirs.count == 3);
    ours.count--, destroyed = 0;
    mini_list_release(list);
    mini_list_release(copy);
    CHECK(ours.count == 0 && theirs.count == 1 && destroyed == 1);
    destroyed = 0;
}

TEST(direct_values_are_counted_by_their_host_and_allocate_nothing) {
    thing one = {.count = 1, .name = "one"};
    mini_list *list = EMPTY();
    size_t allocations = allocation_count();
    OK(mini_list_put(list, string_of(&one)));
    OK(mini_list_push(list, object_of(&one)));
    CHECK_INT(allocation_count(), allocations);
    CHECK_INT(one.count, 3);
    CHECK_INT(element_at(list, 1).bits, object_of(&one).bits);
    list_from(VALUE(list));
    CHECK_INT(one.count, 6);
    CHECK_INT(mini_reference_count(object_of(&one)), 0);
    release_kept();
    CHECK_INT(one.count, 1);
}

TEST(a_direct_string_is_like_any_other) {
    thing pear = {.count = 1, .name = "p\xC3\xA9"}, fig = {.count = 1, .name = "fig"};
    mini_list *list = LIST(string_of(&pear), text("fig"), text("kiwi"), string_of(&fig)), *unique;
    size_t length;
    CHECK(mini_string_data(string_of(&pear), &length) == pear.name && length == 3);
    CHECK_LIST(list_from(string_of(&pear)), "[\"p\", \"\xC3\xA9\"]");
    OK(mini_list_sort(list, NULL));
    CHECK_LIST(list, "[\"fig\", \"fig\", \"kiwi\", \"p\xC3\xA9\"]");
    OK(mini_items_unique(VALUE(list), &unique));
    CHECK_INT(mini_list_length(keep_list(unique)), 3);
    release_kept();
    CHECK(pear.count == 1 && fig.count == 1);
}

TEST(a_direct_object_is_like_any_other_of_its_class) {
    thing a = {.count = 1, .name = "a"}, b = {.count = 1, .name = "b"};
    mini_value boxed;
    int order;
    OK(mini_object_new(&thing_class, &b, &boxed));
    CHECK(mini_object_class(object_of(&a)) == &thing_class);
    CHECK(mini_object_data(object_of(&a), &thing_class) == &a);
    CHECK(mini_object_data(string_of(&a), &thing_class) == NULL);
    CHECK(mini_string_data(object_of(&a), NULL) == NULL);
    CHECK(OK(mini_compare(object_of(&a), keep(boxed), &order)) && order < 0);
    CHECK(OK(mini_compare(object_of(&b), boxed, &order)) && order == 0);
    CHECK_VALUE(object_of(&a), "<thing>");
    release_kept();
}

static mini_list *watched;
static mini_node *watched_node;
static int64_t length_afterwards;

static void look_at_the_list(void) {
    CHECK_STATUS(mini_node_get(watched_node, &(mini_value){0, 0}), MINI_ERR_DETACHED);
    if (watched) CHECK_INT(mini_list_length(watched), length_afterwards);
    if (watched) CHECK(OK(mini_list_put(watched, mini_nil())) && OK(mini_list_pull(watched, NULL)));
}

TEST(direct_values_are_destroyed_after_the_change_and_without_memory) {
    enum { LENGTH = 2000, CLEAR = 0, SPLICE, RELEASE };
    static thing things[LENGTH];
    for (int way = CLEAR; way <= RELEASE; way++) {
        mini_list *list;
        OK(mini_list_new(&list));
        for (int i = 0; i < LENGTH; i++) OK(mini_list_put(list, object_of(&things[i])));
        watched_node = node_at(list, LENGTH / 2);
        watched = way == RELEASE ? NULL : list;
        length_afterwards = way == SPLICE ? 2 : 0;
        on_destroy = look_at_the_list, destroyed = 0;
        if (way != SPLICE) refuse_allocation(1, true);
        if (way == CLEAR) OK(mini_list_clear(list));
        if (way == SPLICE) OK(mini_list_splice(list, 2, LENGTH - 2, NULL, NULL));
        if (way == RELEASE) mini_list_release(list);
        CHECK_INT(destroyed, LENGTH - length_afterwards);
        on_destroy = NULL;
        allow_allocations();
        if (way != RELEASE) mini_list_release(list);
    }
}

static void release_a_list_under_a_lazy_sequence(void) {
    thing inside = {.count = 1};
    mini_list *list;
    mini_value lazy;
    OK(mini_list_new(&list));
    OK(mini_list_put(list, object_of(&inside)));
    OK(mini_seq_take(VALUE(list), 1, &lazy));
    mini_list_release(list);
    CHECK_INT(inside.count, 2);
    mini_release(lazy);
    CHECK_INT(inside.count, 1);
}

TEST(direct_values_are_released_by_the_call_that_drops_them_even_in_a_destructor) {
    thing outer = {.count = 1};
    on_destroy = release_a_list_under_a_lazy_sequence, destroyed = 0;
    mini_release(object_of(&outer));
    on_destroy = NULL;
    CHECK_INT(destroyed, 1);
}

TEST(a_chain_of_direct_objects_and_tuples_is_released_without_recursion) {
    enum { DEPTH = 300000 };
    thing *things = calloc(DEPTH, sizeof *things);
    for (int i = 1; i < DEPTH; i++) {
        mini_value next = object_of(&things[i]);
        OK(mini_tuple_new(&next, 1, &things[i - 1].held));
    }
    things[0].count = 1, destroyed = 0;
    mini_release(object_of(&things[0]));
    CHECK_INT(destroyed, DEPTH);
    free(things);
}

TEST(collecting_a_cycle_releases_its_direct_values) {
    thing inside = {0}, outside = {.count = 1};
    mini_list *list;
    OK(mini_list_new(&list));
    OK(mini_list_put_many(list, ARRAY(mini_value, VALUE(list), object_of(&inside), object_of(&outside))));
    destroyed = 0;
    OK(mini_collect(VALUE(list)));
    CHECK(destroyed == 1 && inside.count == 0 && outside.count == 1);
}

/* Tags are never given back, so one test covers both an unused tag and running out of them. */
TEST(direct_values_need_a_tag_whose_host_has_their_kind) {
    static mini_direct others[MINI_DIRECT_MASK];
    thing data = {.count = 1, .name = ""};
    mini_list *list = EMPTY();
    mini_value bad[] = {direct(&no_values, MINI_KIND_STRING, &data),
                        direct(&no_values, MINI_KIND_OBJECT, &data),
                        direct(&host, MINI_KIND_LIST, &data),
                        direct(&host, MINI_KIND_OBJECT, NULL),
                        {MINI_KIND_OBJECT, (uintptr_t)&data + MINI_DIRECT_MASK}};
    uint64_t tag;
    for (size_t i = 0; i < COUNT(bad); i++)
        CHECK_STATUS(mini_list_put(list, bad[i]), MINI_ERR_ARGUMENT);
    OK(mini_direct_register(&bulk, &tag));
    for (size_t i = 0; i < COUNT(others); i++) {
        others[i] = host;
        CHECK_STATUS(mini_direct_register(&others[i], &tag), i < 4 ? MINI_OK : MINI_ERR_LIMIT);
        CHECK_INT(tag, i < 4 ? i + 4 : 0);
    }
    OK(mini_direct_register(&host, &tag));
}

TEST(a_host_of_direct_values_must_be_whole) {
    static const mini_class no_size = {0};
    mini_direct broken[] = {host, host, host, host, host};
    uint64_t tag;
    broken[0].size -= sizeof(void *);
    broken[1].retain = NULL;
    broken[2].release = NULL;
    broken[3].destroy_next = NULL;
    broken[4].object_class = &no_size;
    for (size_t i = 0; i < COUNT(broken); i++)
        CHECK_STATUS(mini_direct_register(&broken[i], &tag), MINI_ERR_ARGUMENT);
}
