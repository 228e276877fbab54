/* Every example of Sire's list manual. Its lists are chains of pairs, its rows tuples, its bars
 * strings, and its indices one less than ours. */
#include "../support/seq_helpers.h"

#define BARS(characters) pairs_of(text(characters))
#define ROWS(...) pairs_of(TUPLE(__VA_ARGS__))
#define ROW(...) VALUE(mini_items_to_tuple, NUMBERS(__VA_ARGS__), 0)
#define EMPTY_ROW tuple_of(NULL, 0)

static mini_value weld(mini_value left, mini_value right) {
    return VALUE(mini_items_join, TUPLE(left, right), "", 0, 0);
}

/* Sire subtracts natural numbers, and stops at 0. */
static int64_t monus(int64_t a, int64_t b) { return a > b ? a - b : 0; }

DEFINE_MAP(is_nat, mini_bool(item.kind == MINI_KIND_INT))
DEFINE_MAP(constant, *(mini_value *)context)
DEFINE_MAP(copies, MADE(mini_list_repeat, item, GIVEN))
DEFINE_MAP(length_of, mini_int(NUMBER(mini_items_count, item)))
DEFINE_MAP(one_over, mini_int(1 / mini_as_int(item)))
DEFINE_TEST(is_true, mini_as_int(item) != 0)
DEFINE_TEST(is_bar_a, TRUTH(mini_equal, item, text("a")))
DEFINE_TEST(starts_even, mini_as_int(VALUE(mini_items_at, item, 1)) % 2 == 0)
DEFINE_FOLD(weld_after, weld(total, item))
DEFINE_FOLD(weld_before, weld(item, total))
DEFINE_FOLD(item_onto_total, cons(item, total))
DEFINE_FOLD(total_onto_item, cons(total, item))
DEFINE_FOLD(greater, mini_as_int(item) > mini_as_int(total) ? item : total)
DEFINE_FOLD(item_less_total, mini_int(monus(mini_as_int(item), mini_as_int(total))))

/* How each of Sire's fallbacks is written: by the status. */
static mini_value at_or(mini_value fallback, mini_value items, int64_t index) {
    mini_value item;
    mini_status status = mini_items_at(items, index, &item);
    CHECK(status == MINI_OK || status == MINI_ERR_RANGE);
    return status == MINI_OK ? keep(item) : fallback;
}

TEST(sire_NIL_CONS_listSing) {
    CHECK_VALUE(pairs_of(NOTHING), "nil");
    CHECK_VALUE(cons(mini_int(1), NIL), "~[1]");
    /* The manual prints "a" twice. */
    CHECK_VALUE(cons(text("a"), cons(text("b"), NIL)), "~[\"a\", \"b\"]");
    CHECK_VALUE(cons(mini_int(1), cons(mini_int(2), cons(mini_int(3), NIL))), "~[1, 2, 3]");
    CHECK_VALUE(cons(mini_int(5), NIL), "~[5]");
    CHECK_VALUE(cons(text("hello"), NIL), "~[\"hello\"]");
    CHECK_VALUE(cons(EMPTY_ROW, NIL), "~[()]");
}

TEST(sire_listCase) {
    mini_value chain = CHAIN(1, 69, 420, 1337);
    mini_value head = VALUE(mini_pair_head, chain), tail = VALUE(mini_pair_tail, chain);
    CHECK_VALUE(VALUE(mini_items_at, tail, mini_as_int(head) + 1), "420");
}

TEST(sire_listMap_listForEach) {
    mini_value with_row = ROWS(mini_int(3), TUPLE(text("a"), mini_int(0)));
    CHECK_VALUE(pairs_of(MADE(mini_items_map, CHAIN(1, 2, 3), times, WITH(2))), "~[2, 4, 6]");
    CHECK_VALUE(MADE(mini_items_map, ROWS(mini_int(3), text("a")), is_nat, NULL), "[true, false]");
    CHECK_VALUE(MADE(mini_items_map, with_row, is_nat, NULL), "[true, false]");
    CHECK_VALUE(pairs_of(MADE(mini_items_map, NIL, itself, NULL)), "nil");
}

TEST(sire_listHead_listSafeHead_listUnsafeHead) {
    CHECK_VALUE(VALUE(mini_items_at, CHAIN(2, 3), 1), "2");
    CHECK_VALUE(VALUE(mini_items_at, BARS("a"), 1), "\"a\"");
    GIVES(MINI_ERR_RANGE, value, mini_items_at, NIL, 1);
    CHECK_VALUE(at_or(mini_int(0), CHAIN(1, 2), 1), "1");
    CHECK_VALUE(at_or(text("x"), BARS("a"), 1), "\"a\"");
    CHECK_VALUE(at_or(text("default"), NIL, 1), "\"default\"");
    CHECK_VALUE(VALUE(mini_pair_head, CHAIN(1, 2)), "1");
    CHECK_VALUE(VALUE(mini_pair_head, BARS("a")), "\"a\"");
    GIVES(MINI_ERR_TYPE, value, mini_pair_head, NIL);
    CHECK_VALUE(scratch()->value, "nil");
}

TEST(sire_listUnsafeTail) {
    CHECK_VALUE(VALUE(mini_pair_tail, CHAIN(1, 2)), "~[2]");
    CHECK_VALUE(VALUE(mini_pair_tail, BARS("a")), "nil");
    GIVES(MINI_ERR_TYPE, value, mini_pair_tail, NIL);
    CHECK_VALUE(scratch()->value, "nil");
}

TEST(sire_listIdxCps_listIdxOr_listIdx) {
    CHECK_VALUE(at_or(text("not found"), BARS("ab"), 2), "\"b\"");
    CHECK_VALUE(at_or(text("not found"), CHAIN(1), 1), "1");
    CHECK_VALUE(at_or(text("not found"), CHAIN(1, 2), 3), "\"not found\"");
    CHECK_VALUE(at_or(mini_int(0), BARS("ab"), 2), "\"b\"");
    CHECK_VALUE(at_or(text("z"), BARS("ab"), 100), "\"z\"");
    CHECK_VALUE(at_or(text("default"), NIL, 1), "\"default\"");
    CHECK_VALUE(at_or(mini_int(0), CHAIN(1), 1), "1");
    CHECK_VALUE(at_or(mini_int(0), CHAIN(1, 2), 3), "0");
}

TEST(sire_listLastOr_listUnsafeLast_listLast) {
    CHECK_VALUE(at_or(mini_int(0), CHAIN(1, 2), -1), "2");
    CHECK_VALUE(at_or(text("z"), ROWS(text("a"), mini_int(0)), -1), "0");
    CHECK_VALUE(at_or(text("z"), NIL, -1), "\"z\"");
    CHECK_VALUE(VALUE(mini_items_at, CHAIN(1, 2), -1), "2");
    CHECK_VALUE(VALUE(mini_items_at, BARS("a"), -1), "\"a\"");
    GIVES(MINI_ERR_RANGE, value, mini_items_at, NIL, -1);
}

TEST(sire_listFoldl_listFoldl1) {
    mini_value chain = CHAIN(1, 2, 3), bars = BARS("abc");
    CHECK_VALUE(VALUE(mini_items_fold, chain, START(mini_int(0)), add, NULL), "6");
    CHECK_VALUE(VALUE(mini_items_fold, bars, START(text("")), weld_after, NULL), "\"abc\"");
    CHECK_VALUE(VALUE(mini_items_fold, chain, START(NIL), item_onto_total, NULL), "~[3, 2, 1]");
    CHECK_VALUE(VALUE(mini_items_fold, CHAIN(2, 3, 4), NULL, add, NULL), "9");
    CHECK_VALUE(VALUE(mini_items_fold, CHAIN(1, 5, 3), NULL, greater, NULL), "5");
    CHECK_VALUE(VALUE(mini_items_fold, bars, NULL, weld_after, NULL), "\"abc\"");
}

TEST(sire_listFoldr) {
    mini_value chain = CHAIN(1, 2, 3);
    CHECK_VALUE(VALUE(mini_items_fold_right, chain, START(mini_int(0)), item_less_total, NULL),
                "1");
    CHECK_VALUE(VALUE(mini_items_fold_right, BARS("abc"), START(text("")), weld_before, NULL),
                "\"abc\"");
    CHECK_VALUE(VALUE(mini_items_fold_right, chain, START(NIL), total_onto_item, NULL),
                "~[~[~[nil | 3] | 2] | 1]");
}

TEST(sire_listLen_listIsEmpty) {
    CHECK_INT(NUMBER(mini_items_count, CHAIN(1, 2, 3)), 3);
    CHECK_INT(NUMBER(mini_items_count, BARS("a")), 1);
    CHECK_INT(NUMBER(mini_items_count, NIL), 0);
    CHECK(TRUTH(mini_items_same, NIL, NIL));
    CHECK(!TRUTH(mini_items_same, CHAIN(1), NIL));
    CHECK(!TRUTH(mini_items_same, CHAIN(1, 2), NIL));
}

TEST(sire_listToRow_listToRowRev_listFromRow) {
    mini_value generated = MADE(mini_list_generate, 4, plus, WITH(-1));
    CHECK_VALUE(VALUE(mini_items_to_tuple, CHAIN(1, 2, 3), 0), "(1, 2, 3)");
    CHECK_VALUE(VALUE(mini_items_to_tuple, BARS("ab"), 0), "(\"a\", \"b\")");
    CHECK_VALUE(VALUE(mini_items_to_tuple, NIL, 0), "()");
    CHECK_VALUE(VALUE(mini_items_to_tuple, CHAIN(1, 2, 3), MINI_TUPLE_REVERSED), "(3, 2, 1)");
    CHECK_VALUE(VALUE(mini_items_to_tuple, BARS("ab"), MINI_TUPLE_REVERSED), "(\"b\", \"a\")");
    CHECK_VALUE(VALUE(mini_items_to_tuple, NIL, MINI_TUPLE_REVERSED), "()");
    CHECK_VALUE(pairs_of(ROW(1, 2, 3)), "~[1, 2, 3]");
    CHECK_VALUE(pairs_of(TUPLE(text("a"), text("b"))), "~[\"a\", \"b\"]");
    CHECK_VALUE(pairs_of(VALUE(mini_items_to_tuple, generated, 0)), "~[0, 1, 2, 3]");
}

static mini_value sized_row(int64_t size, mini_value items, uint64_t flags) {
    return VALUE(mini_items_to_sized_tuple, items, size, mini_int(0), flags);
}

TEST(sire_sizedListToRow_sizedListToRowRev) {
    CHECK_VALUE(sized_row(3, CHAIN(1, 2), 0), "(1, 2, 0)");
    CHECK_VALUE(sized_row(2, CHAIN(1, 2, 3), 0), "(1, 2)");
    CHECK_VALUE(sized_row(4, NIL, 0), "(0, 0, 0, 0)");
    CHECK_VALUE(sized_row(3, CHAIN(1, 2), MINI_TUPLE_REVERSED), "(0, 2, 1)");
    CHECK_VALUE(sized_row(2, CHAIN(1, 2, 3), MINI_TUPLE_REVERSED), "(2, 1)");
    CHECK_VALUE(sized_row(4, NIL, MINI_TUPLE_REVERSED), "(0, 0, 0, 0)");
}

TEST(sire_listAnd_listOr_listSum) {
    mini_value yes = mini_bool(true), no = mini_bool(false);
    CHECK(TRUTH(mini_items_all, ROWS(yes, yes), NULL, NULL));
    CHECK(!TRUTH(mini_items_all, ROWS(yes, no), NULL, NULL));
    CHECK(TRUTH(mini_items_all, NIL, NULL, NULL));
    CHECK(TRUTH(mini_items_any, ROWS(no, yes), NULL, NULL));
    CHECK(!TRUTH(mini_items_any, ROWS(no, mini_int(0)), NULL, NULL));
    CHECK(!TRUTH(mini_items_any, NIL, NULL, NULL));
    CHECK_VALUE(VALUE(mini_items_sum, CHAIN(1, 2, 3)), "6");
    CHECK_VALUE(VALUE(mini_items_sum, NIL), "0");
}

TEST(sire_listAll_listAny_listAllEql_listHas) {
    CHECK(TRUTH(mini_items_all, CHAIN(2, 4, 6), is_even, NULL));
    CHECK(!TRUTH(mini_items_all, CHAIN(1, 2, 3), is_at_most, WITH(1)));
    CHECK(TRUTH(mini_items_all, NIL, is_true, NULL));
    CHECK(TRUTH(mini_items_any, CHAIN(2, 3, 4), is_odd, NULL));
    CHECK(!TRUTH(mini_items_any, CHAIN(1, 2, 3), is_at_most, WITH(0)));
    CHECK(!TRUTH(mini_items_any, NIL, is_true, NULL));
    CHECK(TRUTH(mini_items_all_equal, CHAIN(1, 1, 1)));
    CHECK(TRUTH(mini_items_all_equal, BARS("aa")));
    CHECK(!TRUTH(mini_items_all_equal, CHAIN(1, 2)));
    CHECK(TRUTH(mini_items_contains, CHAIN(1, 2, 3), mini_int(2), NULL));
    CHECK(!TRUTH(mini_items_contains, BARS("bc"), text("a"), NULL));
    CHECK(!TRUTH(mini_items_contains, NIL, mini_int(1), NULL));
}

static mini_value iterate(mini_map_fn next, void *context, int64_t first) {
    return VALUE(mini_seq_iterate, mini_int(first), next, context, NULL);
}

TEST(sire_listEnumFrom_listIterate) {
    int64_t one = 1, two = 2;
    CHECK_VALUE(MADE(mini_items_take, count_from(1), 5), "[1, 2, 3, 4, 5]");
    CHECK_VALUE(VALUE(mini_items_at, count_from(10), 1), "10");
    CHECK_VALUE(VALUE(mini_items_at, count_from(7), 2), "8");
    CHECK_VALUE(MADE(mini_items_take, iterate(plus, &one, 0), 5), "[0, 1, 2, 3, 4]");
    CHECK_VALUE(MADE(mini_items_take, iterate(times, &two, 1), 3), "[1, 2, 4]");
    CHECK_VALUE(MADE(mini_items_take, iterate(itself, NULL, 1), 0), "[]");
}

TEST(sire_listWeld_listCat_listCatMap) {
    CHECK_VALUE(MADE(mini_items_concat, CHAIN(1, 2), CHAIN(3, 4)), "[1, 2, 3, 4]");
    CHECK_VALUE(MADE(mini_items_concat, BARS("a"), BARS("b")), "[\"a\", \"b\"]");
    CHECK_VALUE(MADE(mini_items_concat, NIL, CHAIN(1)), "[1]");
    CHECK_VALUE(MADE(mini_items_flatten, ROWS(CHAIN(1, 2), CHAIN(3))), "[1, 2, 3]");
    CHECK_VALUE(MADE(mini_items_flatten, ROWS(NIL, NIL)), "[]");
    CHECK_VALUE(MADE(mini_items_flat_map, CHAIN(1, 2), copies, WITH(2)), "[1, 1, 2, 2]");
    CHECK_VALUE(MADE(mini_items_flat_map, BARS("ab"), copies, WITH(1)), "[\"a\", \"b\"]");
    CHECK_VALUE(MADE(mini_items_flat_map, CHAIN(1, 2, 3), copies, WITH(0)), "[]");
}

TEST(sire_listTake_listDrop) {
    CHECK_VALUE(MADE(mini_items_take, CHAIN(1, 2, 3), 2), "[1, 2]");
    CHECK_VALUE(MADE(mini_items_take, CHAIN(1, 2), 3), "[1, 2]");
    CHECK_VALUE(MADE(mini_items_take, CHAIN(1), 0), "[]");
    CHECK_VALUE(MADE(mini_items_drop, CHAIN(1, 2, 3), 2), "[3]");
    CHECK_VALUE(MADE(mini_items_drop, CHAIN(1, 2), 3), "[]");
    CHECK_VALUE(MADE(mini_items_drop, CHAIN(1), 0), "[1]");
}

TEST(sire_listTakeWhile_listDropWhile_listFilter) {
    CHECK_VALUE(MADE(mini_items_take_while, CHAIN(1, 2, 3, 4), is_at_most, WITH(2)), "[1, 2]");
    CHECK_VALUE(MADE(mini_items_take_while, CHAIN(2, 4, 5, 6), is_even, NULL), "[2, 4]");
    CHECK_VALUE(MADE(mini_items_take_while, NIL, always, NULL), "[]");
    CHECK_VALUE(MADE(mini_items_drop_while, CHAIN(1, 2, 3, 4), is_at_most, WITH(2)), "[3, 4]");
    CHECK_VALUE(MADE(mini_items_drop_while, CHAIN(2, 4, 5, 6), is_even, NULL), "[5, 6]");
    CHECK_VALUE(MADE(mini_items_drop_while, NIL, always, NULL), "[]");
    CHECK_VALUE(MADE(mini_items_select, CHAIN(1, 2, 3, 4), is_even, NULL), "[2, 4]");
    CHECK_VALUE(MADE(mini_items_select, CHAIN(1, 2, 3, 4, 5), is_at_least, WITH(3)), "[3, 4, 5]");
    CHECK_VALUE(MADE(mini_items_select, NIL, always, NULL), "[]");
}

static mini_value zip_with(mini_map_fn combine, mini_value first, mini_value second) {
    return MADE(mini_items_zip, SOURCES(first, second), combine, NULL);
}

TEST(sire_listZipWith_listZip) {
    CHECK_VALUE(zip_with(sum_of, CHAIN(1, 2), CHAIN(3, 4)), "[4, 6]");
    CHECK_VALUE(zip_with(itself, CHAIN(1, 2, 3), CHAIN(4, 5)), "[(1, 4), (2, 5)]");
    CHECK_VALUE(zip_with(product_of, NIL, CHAIN(1)), "[]");
    CHECK_VALUE(zip_with(NULL, CHAIN(1, 2), CHAIN(3, 4)), "[(1, 3), (2, 4)]");
    CHECK_VALUE(zip_with(NULL, CHAIN(1, 2, 3), CHAIN(4, 5)), "[(1, 4), (2, 5)]");
    CHECK_VALUE(zip_with(NULL, NIL, CHAIN(1)), "[]");
}

static mini_value shortest_with(mini_value middle) {
    mini_value rows = cons(ROW(456), ROWS(ROW(5, 2, 9), middle, ROW(1, 9)));
    return VALUE(mini_items_min, rows, &(mini_ordering){.key = length_of});
}

TEST(sire_listMinimumOn) {
    CHECK_VALUE(shortest_with(ROW(2, 9)), show(ROW(456)));
    CHECK_VALUE(shortest_with(EMPTY_ROW), "()");
    CHECK_VALUE(shortest_with(ROW(2)), show(ROW(456)));
}

static mini_value sort_on(mini_map_fn key, mini_value items) {
    return MADE(mini_items_sorted, items, &(mini_ordering){.key = key});
}

TEST(sire_listSortOn) {
    CHECK_VALUE(sort_on(itself, CHAIN(3, 1, 2)), "[1, 2, 3]");
    /* The keys are 1, 0 and 0. The manual has 3 before 2, which a stable sort does not give. */
    CHECK_VALUE(sort_on(one_over, CHAIN(1, 2, 3)), "[2, 3, 1]");
    CHECK_VALUE(sort_on(length_of, ROWS(ROW(1, 2), ROW(3), ROW(4, 5, 6))),
                show(VALUES(ROW(3), ROW(1, 2), ROW(4, 5, 6))));
}

TEST(sire_listNub) {
    CHECK_VALUE(MADE(mini_items_unique, CHAIN(1, 2, 1, 3)), "[1, 2, 3]");
    CHECK_VALUE(MADE(mini_items_unique, CHAIN(3, 2, 1, 2, 1)), "[3, 2, 1]");
    CHECK_VALUE(MADE(mini_items_unique, NIL), "[]");
}

TEST(sire_listGen_listRep) {
    CHECK_VALUE(MADE(mini_list_generate, 3, plus, WITH(-1)), "[0, 1, 2]");
    CHECK_VALUE(MADE(mini_list_generate, 4, constant, START(text("a"))),
                "[\"a\", \"a\", \"a\", \"a\"]");
    CHECK_VALUE(MADE(mini_list_generate, 0, constant, START(mini_int(1))), "[]");
    CHECK_VALUE(MADE(mini_list_repeat, mini_int(1), 3), "[1, 1, 1]");
    CHECK_VALUE(MADE(mini_list_repeat, text("a"), 2), "[\"a\", \"a\"]");
    CHECK_VALUE(MADE(mini_list_repeat, mini_int(0), 0), "[]");
}

TEST(sire_listFindIndex_listElemIndex) {
    int64_t index;
    CHECK_STATUS(mini_items_find(CHAIN(1, 2, 3), is_given, WITH(10), &index, NULL), MINI_NONE);
    OK(mini_items_find(BARS("bac"), is_bar_a, NULL, &index, NULL));
    CHECK_INT(index, 2);
    CHECK_STATUS(mini_items_find(CHAIN(1, 2, 3), never, NULL, &index, NULL), MINI_NONE);
    CHECK(TRUTH(mini_items_contains, CHAIN(1, 2, 3), mini_int(2), &index) && index == 2);
    CHECK(TRUTH(mini_items_contains, BARS("bcca"), text("a"), &index) && index == 4);
    CHECK(!TRUTH(mini_items_contains, CHAIN(1, 2, 3), mini_int(4), &index) && index == 0);
}

TEST(sire_listIsPrefixOf) {
    CHECK(TRUTH(mini_items_starts_with, CHAIN(1, 2, 3), CHAIN(1, 2)));
    CHECK(!TRUTH(mini_items_starts_with, CHAIN(2, 1), CHAIN(1, 2)));
}

/* A match prints its rest as `<sequence>`, so this reads it. */
DEFINE_MAP(with_rest_read, TUPLE(part_of(item, 0), pairs_of(part_of(item, 1))))

TEST(sire_listSearch_listSubstringSearch) {
    mini_value evens = MADE(mini_items_search_by, CHAIN(1, 2, 3, 4), starts_even, NULL);
    mini_value overlapping = MADE(mini_items_search, CHAIN(7, 7, 7, 8), CHAIN(7, 7));
    CHECK_VALUE(MADE(mini_items_map, evens, with_rest_read, NULL), "[(2, ~[2, 3, 4]), (4, ~[4])]");
    CHECK_VALUE(MADE(mini_items_map, overlapping, with_rest_read, NULL),
                "[(1, ~[7, 7, 7, 8]), (2, ~[7, 7, 8])]");
}

TEST(sire_listIndexed_listIntersperse) {
    CHECK_VALUE(MADE(mini_items_indexed, CHAIN(1, 2, 3)), "[(1, 1), (2, 2), (3, 3)]");
    CHECK_VALUE(zip_with(NULL, count_from(0), CHAIN(1, 2, 3)), "[(0, 1), (1, 2), (2, 3)]");
    CHECK_VALUE(MADE(mini_items_indexed, BARS("ab")), "[(1, \"a\"), (2, \"b\")]");
    CHECK_VALUE(MADE(mini_items_indexed, NIL), "[]");
    CHECK_VALUE(MADE(mini_items_intersperse, CHAIN(1, 2, 3), mini_int(0)), "[1, 0, 2, 0, 3]");
    CHECK_VALUE(MADE(mini_items_intersperse, BARS("b"), text("a")), "[\"b\"]");
    CHECK_VALUE(MADE(mini_items_intersperse, NIL, mini_int(0)), "[]");
}

TEST(sire_listRev_listSnoc_listProd) {
    CHECK_VALUE(MADE(mini_items_reversed, CHAIN(1, 2, 3)), "[3, 2, 1]");
    CHECK_VALUE(MADE(mini_items_reversed, BARS("ab")), "[\"b\", \"a\"]");
    CHECK_VALUE(MADE(mini_items_reversed, NIL), "[]");
    CHECK_VALUE(MADE(mini_items_appended, CHAIN(1, 2), mini_int(3)), "[1, 2, 3]");
    CHECK_VALUE(MADE(mini_items_appended, BARS("a"), text("b")), "[\"a\", \"b\"]");
    CHECK_VALUE(MADE(mini_items_appended, NIL, mini_int(1)), "[1]");
    CHECK_VALUE(MADE(mini_items_cartesian, CHAIN(1, 2), CHAIN(3, 4)),
                "[(1, 3), (1, 4), (2, 3), (2, 4)]");
    CHECK_VALUE(MADE(mini_items_cartesian, CHAIN(1, 2), BARS("ab")),
                "[(1, \"a\"), (1, \"b\"), (2, \"a\"), (2, \"b\")]");
    CHECK_VALUE(MADE(mini_items_cartesian, NIL, CHAIN(1)), "[]");
}
