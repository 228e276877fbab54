/* Host objects, and each member of their class. */
#include "../support/list_helpers.h"

typedef struct box {
    int number, destroyed, hashed;
    mini_value held;
} box;

static void destroy_box(void *data) {
    box *self = data;
    self->destroyed++;
    mini_release(self->held);
}

static mini_status compare_boxes(void *a, void *b, int *out) {
    *out = ((box *)a)->number - ((box *)b)->number;
    return ((box *)a)->number < 0 ? HOST_ERROR : MINI_OK;
}

static mini_status boxes_equal(void *a, void *b, bool *out) {
    *out = ((box *)a)->number == ((box *)b)->number;
    return MINI_OK;
}

static mini_status hash_box(void *data, uint64_t *out) {
    box *self = data;
    self->hashed++;
    *out = (uint64_t)self->number;
    return MINI_OK;
}

static mini_status write_box(void *data, uint64_t flags, mini_write_fn write, void *context) {
    mini_status status = write(context, "box ", 4);
    return status ? status : mini_write(((box *)data)->held, flags, write, context);
}

static mini_status trace_box(void *data, mini_report_fn report, void *context) {
    return report(context, ((box *)data)->held);
}

static const mini_class bare = {.size = sizeof bare};
static const mini_class named = {.size = sizeof named, .name = "box", .equal = boxes_equal};
static const mini_class full = {.size = sizeof full,
                                .destroy = destroy_box,
                                .compare = compare_boxes,
                                .hash = hash_box,
                                .write = write_box,
                                .trace = trace_box};

/* Tests call `release_kept` themselves, while the boxes on their stack still exist. */
static mini_value object_of(const mini_class *type, box *data) {
    mini_value object;
    OK(mini_object_new(type, data, &object));
    return keep(object);
}

TEST(an_object_gives_its_data_only_for_its_own_class) {
    box data = {0};
    mini_value object = object_of(&bare, &data);
    CHECK(mini_object_class(object) == &bare && mini_object_data(object, &bare) == &data);
    CHECK(!mini_object_data(object, &named) && !mini_object_data(mini_pointer(&data), &bare));
    CHECK(!mini_object_class(text("string")));
}

TEST(an_object_is_destroyed_once_with_its_last_reference) {
    box data = {0};
    mini_list *list;
    OK(mini_list_repeat(object_of(&full, &data), 1000, &list));
    release_kept();
    OK(mini_list_splice(list, 1, 999, NULL, NULL));
    CHECK_INT(data.destroyed, 0);
    OK(mini_list_set(list, 1, mini_nil(), NULL));
    CHECK_INT(data.destroyed, 1);
    mini_list_release(list);
    CHECK_INT(data.destroyed, 1);
}

TEST(objects_are_made_and_read_many_at_once) {
    box boxes[2] = {{0}};
    void *data[3] = {&boxes[0], &boxes[1], boxes};
    mini_value objects[3];
    OK(mini_object_new_many(&full, data, 2, objects + 1));
    objects[0] = object_of(&bare, boxes);
    OK(mini_object_data_many(objects, 3, &full, data));
    CHECK(data[0] == NULL && data[1] == &boxes[0] && data[2] == &boxes[1]);
    mini_release_many(objects + 1, 2);
    CHECK(boxes[0].destroyed == 1 && boxes[1].destroyed == 1);
}

TEST(objects_compare_by_their_class_or_else_by_identity) {
    box low = {.number = 1}, twin = {.number = 1}, high = {.number = 50}, bad = {.number = -1};
    mini_value plain = object_of(&bare, &low);
    int order;
    CHECK_INT(comparison(object_of(&full, &high), object_of(&full, &low)), 1);
    CHECK(are_equal(object_of(&full, &low), object_of(&full, &twin)));
    CHECK_VALUE(order_of(LIST(object_of(&full, &high), object_of(&full, &low)), NULL), "<2 1>");
    CHECK_STATUS(mini_compare(object_of(&full, &bad), object_of(&full, &low), &order), HOST_ERROR);

    CHECK_INT(comparison(object_of(&named, &low), object_of(&named, &twin)), 0);
    CHECK_STATUS(mini_compare(object_of(&named, &low), object_of(&named, &high), &order),
                 MINI_ERR_TYPE);

    CHECK(are_equal(plain, plain) && !are_equal(plain, object_of(&bare, &low)));
    CHECK(!are_equal(object_of(&full, &low), object_of(&named, &low)));
    release_kept();
}

TEST(unique_hashes_objects_by_their_class) {
    box boxes[] = {{.number = 1}, {.number = 2}, {.number = 1}};
    mini_list *list = EMPTY(), *distinct;
    for (size_t i = 0; i < COUNT(boxes); i++) OK(mini_list_put(list, object_of(&full, &boxes[i])));
    OK(mini_items_unique(VALUE(list), &distinct));
    CHECK_INT(mini_list_length(keep_list(distinct)), 2);
    CHECK(boxes[2].hashed > 0);
    release_kept();
}

TEST(objects_print_by_their_class_or_else_by_name) {
    box data = {.held = mini_retain(text("held"))};
    mini_list *list =
        LIST(object_of(&bare, &data), object_of(&named, &data), object_of(&full, &data));
    CHECK_LIST(list, "[<object>, <box>, box \"held\"]");
    CHECK_STRING(unquoted(VALUE(list)), "[<object>, <box>, box held]");
    release_kept();
}

TEST(members_past_the_size_of_a_class_count_as_null) {
    mini_class older = full;
    box data = {0};
    mini_value object;
    older.size = offsetof(mini_class, write);
    CHECK_VALUE(object_of(&older, &data), "<object>");
    release_kept();
    older.size = 0;
    CHECK_STATUS(mini_object_new(&older, &data, &object), MINI_ERR_ARGUMENT);
    CHECK_INT(data.destroyed, 1);
}

TEST(collect_frees_a_cycle_through_an_object_with_its_last_reference) {
    box data = {0};
    mini_list *list;
    OK(mini_list_new(&list));
    data.held = mini_retain(VALUE(list));
    OK(mini_list_put(list, object_of(&full, &data)));
    release_kept();
    OK(mini_collect(mini_retain(VALUE(list))));
    CHECK(data.destroyed == 0 && mini_list_length(list) == 1);
    OK(mini_collect(VALUE(list)));
    CHECK_INT(data.destroyed, 1);
}
