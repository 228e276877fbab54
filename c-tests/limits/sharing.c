/* Values that are small in memory, and vast or endless if their sharing is ignored. */
#include "shapes.h"

#include <stdlib.h>

static mini_value doubled(shape how, int64_t levels, int64_t core) {
    return keep(nest(how, levels, 2, mini_int(core)));
}

SMALL_STACK_TEST(sharing_64_levels_deep_is_followed_once) {
    EACH_SHAPE(how) {
        mini_value a = doubled(how, 64, 1), same = doubled(how, 64, 1), b = doubled(how, 64, 2);
        mini_value copy, constant;
        size_t blocks = live_blocks();
        mini_list *distinct;
        int64_t visits = 0;
        OK(mini_copy(a, &copy));
        OK(mini_const(keep(copy), &constant));
        CHECK_INT(live_blocks() - blocks, 2 * 64);
        CHECK(are_equal(same, keep(constant)));
        CHECK_INT(order_of(TUPLE(a, b), TUPLE(same, same)), 1);
        OK(mini_visit(a, count_visit, &visits));
        CHECK_INT(visits, 2);
        OK(mini_items_unique(TUPLE(a, b, same, copy), &distinct));
        CHECK_INT(mini_list_length(keep_list(distinct)), 2);
        OK(mini_collect(nest(how, 64, 2, mini_nil())));
    }
}

SMALL_STACK_TEST(sharing_64_levels_deep_is_refused_promptly_by_format) {
    EACH_SHAPE(how) {
        mini_value value = doubled(how, 64, 1), alone = TUPLE(value), out;
        size_t written = 0;
        cap_memory(live_bytes() + 1024 * 1024);
        CHECK_STATUS(mini_format(value, 0, &out), MINI_ERR_LIMIT);
        CHECK_STRING(mini_last_error(), "the text would pass 268435456 bytes");
        CHECK_STATUS(mini_items_join(alone, "", 0, MINI_FORMAT_CHARACTER_RUNS, &out),
                     MINI_ERR_LIMIT);
        CHECK_STATUS(mini_write(value, 0, count_bytes, &written), MINI_ERR_LIMIT);
        CHECK(written < 1024 * 1024);
        allow_allocations();
    }
}

SMALL_STACK_TEST(sharing_that_fits_is_formatted_in_full) {
    mini_list *cyclic;
    mini_value chain = keep(chain_of(range(1, 3)));
    CHECK_VALUE(doubled(IN_LISTS, 2, 1), "[[1, 1], [1, 1]]");
    CHECK_INT(strlen(show(doubled(IN_LISTS, 16, 1))), 5 * 65536 - 4);
    OK(mini_list_repeat(chain, 10000, &cyclic));
    OK(mini_list_put(cyclic, mini_list_value(cyclic)));
    CHECK_INT(strlen(show(mini_list_value(cyclic))),
              10000 * strlen("~[1, 2, 3], ") + strlen("[>1]<1"));
    OK(mini_collect(mini_list_value(cyclic)));
}

SMALL_STACK_TEST(text_of_exactly_the_limit_is_written_and_one_byte_more_is_not) {
    enum { PIECE = 65536 };
    char *bytes = calloc(PIECE, 1);
    mini_value piece;
    mini_list *list;
    size_t written = 0;
    OK(mini_string_new(bytes, PIECE, &piece));
    free(bytes);
    OK(mini_list_repeat(keep(piece), MINI_MAX_FORMAT / PIECE, &list));
    OK(mini_items_write(mini_list_value(keep_list(list)), "", 0, 0, count_bytes, &written));
    CHECK_INT(written, MINI_MAX_FORMAT);
    OK(mini_list_put(list, mini_int(1)));
    CHECK_STATUS(mini_items_write(mini_list_value(list), "", 0, 0, count_bytes, &written),
                 MINI_ERR_LIMIT);
}

SMALL_STACK_TEST(sharing_in_a_list_that_holds_itself_is_kept) {
    mini_list *list;
    mini_value copy, inner;
    int64_t visits = 0;
    OK(mini_list_from(range(1, 1), &list));
    OK(mini_list_put(list, mini_list_value(list)));
    OK(mini_const(mini_list_value(list), &copy));
    CHECK_VALUE(copy, "[1, >1]<1");
    OK(mini_list_get(mini_as_list(copy), 2, &inner));
    CHECK(inner.bits == copy.bits && mini_as_list(copy) != list);
    mini_release(inner);
    CHECK_INT(order_of(copy, mini_list_value(list)), 0);
    OK(mini_visit(copy, count_visit, &visits));
    CHECK_INT(visits, 1);
    OK(mini_collect(copy));
    OK(mini_collect(mini_list_value(list)));
}
