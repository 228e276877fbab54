/* One test for each of zeptoscript's list words. Its indices are one less than ours. */
#include "../support/seq_helpers.h"

DEFINE_MAP(plus_offset, mini_int(mini_as_int(item) + index - 1))
DEFINE_TEST(is_own_offset, mini_as_int(item) == index - 1)
DEFINE_FOLD(nest_with_offset, TUPLE(total, item, mini_int(index - 1)))

static mini_value sample(void) { return CHAIN(5, 1, 8, 3); }

static mini_value reversed_chain(mini_value items) {
    return pairs_of(MADE(mini_items_reversed, items));
}

static mini_status append_item(void *context, mini_value item, int64_t index) {
    (void)index;
    return mini_list_put(context, item);
}

static int64_t offset_of(mini_test_fn test, void *context) {
    int64_t index;
    mini_status status = mini_items_find(sample(), test, context, &index, NULL);
    CHECK_STATUS(status, index ? MINI_OK : MINI_NONE);
    return index - 1;
}

TEST(zeptoscript_cons) {
    mini_value rest = sample(), longer = cons(mini_int(0), rest);
    CHECK_VALUE(longer, "~[0, 5, 1, 8, 3]");
    CHECK(VALUE(mini_pair_tail, longer).bits == rest.bits);
}

TEST(zeptoscript_empty) {
    CHECK_ITEMS(NIL, "[]");
    CHECK(!TRUTH(mini_items_any, TUPLE(NIL), NULL, NULL));
}

TEST(zeptoscript_head_fetch) { CHECK_VALUE(VALUE(mini_pair_head, sample()), "5"); }

TEST(zeptoscript_tail_fetch) { CHECK_VALUE(VALUE(mini_pair_tail, sample()), "~[1, 8, 3]"); }

TEST(zeptoscript_head_store) {
    mini_value chain = sample();
    OK(mini_pair_set_head(chain, mini_int(9), NULL));
    CHECK_VALUE(chain, "~[9, 1, 8, 3]");
}

TEST(zeptoscript_tail_store) {
    mini_value chain = sample();
    OK(mini_pair_set_tail(chain, CHAIN(7), NULL));
    CHECK_VALUE(chain, "~[5, 7]");
}

TEST(zeptoscript_is_empty) {
    CHECK_INT(pairs_of(NOTHING).kind, MINI_KIND_NIL);
    CHECK_INT(sample().kind, MINI_KIND_PAIR);
}

TEST(zeptoscript_last) {
    CHECK_VALUE(VALUE(mini_items_at, sample(), -1), "3");
    GIVES(MINI_ERR_RANGE, value, mini_items_at, NIL, -1);
    CHECK_VALUE(scratch()->value, "nil");
}

TEST(zeptoscript_nth) {
    CHECK_VALUE(VALUE(mini_items_at, sample(), 3), "8");
    GIVES(MINI_ERR_RANGE, value, mini_items_at, sample(), 5);
    CHECK_VALUE(scratch()->value, "nil");
}

TEST(zeptoscript_nth_tail) {
    CHECK_VALUE(VALUE(mini_pair_nth_tail, sample(), 0), "~[5, 1, 8, 3]");
    CHECK_VALUE(VALUE(mini_pair_nth_tail, sample(), 2), "~[8, 3]");
    CHECK_VALUE(VALUE(mini_pair_nth_tail, sample(), 4), "nil");
    GIVES(MINI_ERR_RANGE, value, mini_pair_nth_tail, sample(), 5);
    CHECK_VALUE(scratch()->value, "nil");
}

TEST(zeptoscript_list_to_len) { CHECK_INT(NUMBER(mini_items_count, sample()), 4); }

TEST(zeptoscript_list_to_cells) { CHECK_ITEMS(sample(), "[5, 1, 8, 3]"); }

TEST(zeptoscript_list_to_bytes) {
    size_t length;
    const char *bytes = mini_string_data(VALUE(mini_items_to_bytes, CHAIN(104, 0, 255)), &length);
    CHECK(length == 3 && memcmp(bytes, "h\0\xff", 3) == 0);
}

TEST(zeptoscript_seq_to_list) {
    CHECK_VALUE(pairs_of(NUMBERS(1, 2)), "~[1, 2]");
    CHECK_VALUE(pairs_of(MADE(mini_list_from_bytes, ARRAY(uint8_t, 0, 255))), "~[0, 255]");
    CHECK_VALUE(pairs_of(MADE(mini_list_sublist, INTS(1, 2, 3, 4), 2, 4)), "~[2, 3]");
}

TEST(zeptoscript_iter_list) {
    mini_list *seen = EMPTY();
    OK(mini_items_each(sample(), append_item, seen));
    CHECK_LIST(seen, "[5, 1, 8, 3]");
}

TEST(zeptoscript_iteri_list) {
    mini_list *seen = EMPTY();
    OK(mini_items_each(sample(), record, seen));
    CHECK_LIST(seen, "[(1, 5), (2, 1), (3, 8), (4, 3)]");
}

TEST(zeptoscript_find_index_list) {
    CHECK_INT(offset_of(is_even, NULL), 2);
    CHECK_INT(offset_of(never, NULL), -1);
}

TEST(zeptoscript_find_indexi_list) { CHECK_INT(offset_of(is_own_offset, NULL), 1); }

TEST(zeptoscript_rev_map_list) {
    CHECK_VALUE(reversed_chain(MADE(mini_items_map, sample(), times, WITH(2))), "~[6, 16, 2, 10]");
}

TEST(zeptoscript_rev_mapi_list) {
    CHECK_VALUE(reversed_chain(MADE(mini_items_map, sample(), plus_offset, NULL)),
                "~[6, 10, 2, 5]");
}

TEST(zeptoscript_rev_filter_list) {
    CHECK_VALUE(reversed_chain(MADE(mini_items_select, sample(), is_odd, NULL)), "~[3, 1, 5]");
}

TEST(zeptoscript_rev_filteri_list) {
    CHECK_VALUE(reversed_chain(MADE(mini_items_select, sample(), is_own_offset, NULL)), "~[3, 1]");
}

TEST(zeptoscript_rev_list_to_cells) {
    CHECK_VALUE(MADE(mini_items_reversed, sample()), "[3, 8, 1, 5]");
}

TEST(zeptoscript_rev_list_to_bytes) {
    CHECK_VALUE(VALUE(mini_items_to_bytes, MADE(mini_items_reversed, CHAIN(97, 98))), "\"ba\"");
}

TEST(zeptoscript_rev_list) { CHECK_VALUE(reversed_chain(sample()), "~[3, 8, 1, 5]"); }

TEST(zeptoscript_map_list) {
    CHECK_VALUE(pairs_of(MADE(mini_items_map, sample(), times, WITH(2))), "~[10, 2, 16, 6]");
}

TEST(zeptoscript_mapi_list) {
    CHECK_VALUE(pairs_of(MADE(mini_items_map, sample(), plus_offset, NULL)), "~[5, 2, 10, 6]");
}

TEST(zeptoscript_map_store_list) {
    mini_value chain = sample();
    OK(mini_pair_map(chain, times, WITH(2)));
    CHECK_VALUE(chain, "~[10, 2, 16, 6]");
}

TEST(zeptoscript_mapi_store_list) {
    mini_value chain = sample();
    OK(mini_pair_map(chain, plus_offset, NULL));
    CHECK_VALUE(chain, "~[5, 2, 10, 6]");
}

TEST(zeptoscript_filter_list) {
    CHECK_VALUE(pairs_of(MADE(mini_items_select, sample(), is_odd, NULL)), "~[5, 1, 3]");
}

TEST(zeptoscript_filteri_list) {
    CHECK_VALUE(pairs_of(MADE(mini_items_select, sample(), is_own_offset, NULL)), "~[1, 3]");
}

TEST(zeptoscript_all_list) {
    CHECK(TRUTH(mini_items_all, sample(), is_at_most, WITH(8)));
    CHECK(!TRUTH(mini_items_all, sample(), is_odd, NULL));
    CHECK(TRUTH(mini_items_all, NIL, never, NULL));
}

TEST(zeptoscript_any_list) {
    CHECK(TRUTH(mini_items_any, sample(), is_even, NULL));
    CHECK(!TRUTH(mini_items_any, sample(), is_at_least, WITH(9)));
    CHECK(!TRUTH(mini_items_any, NIL, always, NULL));
}

TEST(zeptoscript_foldl_list) {
    CHECK_VALUE(VALUE(mini_items_fold, CHAIN(5, 8), START(NIL), nest, NULL), "((nil, 5), 8)");
}

TEST(zeptoscript_foldli_list) {
    CHECK_VALUE(VALUE(mini_items_fold, CHAIN(5, 8), START(NIL), nest_with_offset, NULL),
                "((nil, 5, 0), 8, 1)");
}

TEST(zeptoscript_foldr_list) {
    CHECK_VALUE(VALUE(mini_items_fold_right, CHAIN(5, 8), START(NIL), nest, NULL), "((nil, 8), 5)");
}

TEST(zeptoscript_foldri_list) {
    CHECK_VALUE(VALUE(mini_items_fold_right, CHAIN(5, 8), START(NIL), nest_with_offset, NULL),
                "((nil, 8, 1), 5, 0)");
}

TEST(zeptoscript_duplicate_list) {
    mini_value inner = NUMBERS(1), chain = cons(inner, CHAIN(2)), copy = pairs_of(chain);
    OK(mini_pair_set_head(VALUE(mini_pair_tail, copy), mini_int(9), NULL));
    CHECK_VALUE(chain, "~[[1], 2]");
    CHECK_VALUE(copy, "~[[1], 9]");
    CHECK(VALUE(mini_pair_head, copy).bits == inner.bits);
}

TEST(zeptoscript_to_rev_list) {
    mini_value stack[] = {mini_int(1), mini_int(2), mini_int(3)};
    mini_list *list = EMPTY();
    OK(mini_list_push_many(list, stack, COUNT(stack)));
    CHECK_VALUE(pairs_of(mini_list_value(list)), "~[3, 2, 1]");
}

TEST(zeptoscript_to_list) {
    mini_value stack[] = {mini_int(1), mini_int(2), mini_int(3)};
    CHECK_VALUE(pairs_of(tuple_of(stack, COUNT(stack))), "~[1, 2, 3]");
}

TEST(zeptoscript_list_explode) {
    size_t count;
    const mini_value *stack = mini_tuple_data(VALUE(mini_items_to_tuple, sample(), 0), &count);
    CHECK(count == 4 && mini_as_int(stack[0]) == 5 && mini_as_int(stack[3]) == 3);
}
