/* The text of every kind. */
#include "../support/list_helpers.h"

#include <math.h>

TEST(format_plain_and_quoted) {
    mini_list *list = LIST(mini_int(1), mini_real(2.5), text("a"), mini_nil(), mini_bool(true),
                           TUPLE(mini_int(1), mini_int(2)));
    CHECK_STRING(unquoted(VALUE(list)), "[1, 2.5, a, nil, true, (1, 2)]");
    CHECK_LIST(list, "[1, 2.5, \"a\", nil, true, (1, 2)]");
}

TEST(format_of_each_kind) {
    const mini_value one = mini_int(1), two = mini_int(2);
    CHECK_VALUE(mini_bool(false), "false");
    CHECK_VALUE(mini_int(INT64_MIN), "-9223372036854775808");
    CHECK_VALUE(((mini_value){MINI_KIND_POINTER, 0xbeef}), "<pointer 0xbeef>");
    CHECK_VALUE(tuple_of(NULL, 0), "()");
    CHECK_VALUE(TUPLE(one), "(1)");
    CHECK_VALUE(permutation_of(INTS(3, 2, 4, 1)), "<3 2 4 1>");
    CHECK_VALUE(permutation_of(EMPTY()), "<>");
    CHECK_VALUE(cons(one, cons(two, mini_nil())), "~[1, 2]");
    CHECK_VALUE(cons(one, two), "~[1 | 2]");
    CHECK_LIST(LIST(VALUE(EMPTY()), VALUE(frozen(INTS(1)))), "[[], [1]]");
}

TEST(format_never_runs_a_lazy_sequence) {
    int64_t calls = 0;
    mini_value lazy;
    OK(mini_seq_map(range(1, 3), tens, &calls, NULL, &lazy));
    CHECK_LIST(LIST(keep(lazy)), "[<sequence>]");
    CHECK_INT(calls, 0);
}

TEST(format_of_reals_is_pythons_repr_without_a_trailing_zero) {
    const struct {
        double real;
        const char *text;
    } rows[] = {
        {0.0, "0"}, {-0.0, "-0"}, {2.0, "2"}, {100.0, "100"}, {0.1, "0.1"}, {-2.5, "-2.5"},
        {0.30000000000000004, "0.30000000000000004"}, {1.0 / 3, "0.3333333333333333"},
        {1e-4, "0.0001"}, {9.999e-5, "9.999e-05"}, {1e-5, "1e-05"}, {1e15, "1000000000000000"},
        {9999999999999998.0, "9999999999999998"}, {1e16, "1e+16"}, {1e23, "1e+23"},
        {-1.5e100, "-1.5e+100"}, {5e-324, "5e-324"},
        {-2.2250738585072014e-308, "-2.2250738585072014e-308"},
        {1.7976931348623157e308, "1.7976931348623157e+308"},
        /* Midway between two shortest spellings, the even one wins. */
        {0x1p-25, "2.9802322387695312e-08"}, {1125899906842624.25, "1125899906842624.2"},
        {INFINITY, "inf"}, {-INFINITY, "-inf"}, {NAN, "nan"}, {-NAN, "nan"},
    };
    for (size_t i = 0; i < COUNT(rows); i++) CHECK_VALUE(mini_real(rows[i].real), rows[i].text);
}

TEST(format_escapes_only_when_quoted) {
    mini_value string = bytes_of("a\0\"\n", 4), plain;
    CHECK_VALUE(string, "\"a\\x00\\\"\\n\"");
    CHECK_VALUE(text("\\\t\r\x7f'"), "\"\\\\\\t\\r\\x7f'\"");
    CHECK_VALUE(text("é🙂\xff\xc3"), "\"é🙂\\xff\\xc3\"");
    OK(mini_format(string, 0, &plain));
    CHECK(are_equal(keep(plain), string));
}

TEST(format_labels_cycles_but_not_sharing) {
    mini_list *outer = INTS(1), *inner = INTS(2);
    CHECK_LIST(LIST(VALUE(inner), VALUE(inner)), "[[2], [2]]");
    OK(mini_list_put(outer, VALUE(inner)));
    OK(mini_list_put(inner, TUPLE(VALUE(outer))));
    CHECK_LIST(outer, "[1, [2, (>1)]]<1");
    OK(mini_list_put(inner, VALUE(inner)));
    CHECK_LIST(outer, "[1, [2, (>1), >2]<2]<1");
    OK(mini_list_clear(inner));
}

TEST(join_puts_the_separator_only_between_items) {
    mini_value string;
    CHECK_STRING(joined(EMPTY(), ", "), "");
    CHECK_STRING(joined(INTS(1), ", "), "1");
    CHECK_STRING(joined(LIST(text(""), text(""), VALUE(INTS(1, 2))), "|"), "||[1, 2]");
    OK(mini_items_join(text("ab"), "\0", 1, MINI_FORMAT_QUOTED, &string));
    CHECK(are_equal(keep(string), bytes_of("\"a\"\0\"b\"", 7)));
    OK(mini_items_join(range(1, 3), NULL, 0, 0, &string));
    CHECK_VALUE(keep(string), "\"123\"");
}

static mini_status refuse_piece(void *calls, const char *bytes, size_t length) {
    (void)bytes, (void)length;
    ++*(int *)calls;
    return HOST_ERROR;
}

TEST(write_gives_a_long_text_in_pieces_and_stops_at_a_failure) {
    mini_list *list = list_from(range(1, 50000)), *pieces = EMPTY();
    int calls = 0;
    OK(mini_write(VALUE(list), 0, record_piece, pieces));
    CHECK(mini_list_length(pieces) > 1);
    CHECK_STRING(joined(pieces, ""), unquoted(VALUE(list)));
    CHECK_STATUS(mini_write(VALUE(list), 0, refuse_piece, &calls), HOST_ERROR);
    CHECK_STATUS(mini_items_write(VALUE(list), "", 0, 0, refuse_piece, &calls), HOST_ERROR);
    CHECK_INT(calls, 2);
}
