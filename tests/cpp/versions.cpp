// Snapshots, diff, revert and weights.
#include "harness.hpp"

#include <array>
#include <atomic>
#include <vector>

TEST(a_snapshot_stays_and_restore_goes_back) {
    mini::list list{1, "two", 3.5};
    const mini::list before = list.snapshot();
    const mini::node added = list.put_node(4);
    CHECK_TEXT(before, "[1, \"two\", 3.5]");
    THROWS(MINI_ERR_FROZEN, list.snapshot().node(1));
    list.restore(before);
    CHECK(list == before && !added.is_attached() && !list.is_frozen());
}

TEST(weights_give_offsets) {
    mini::list rows{"a", "b", "c"};
    rows.set_weights(1, {3, 0, 5});
    CHECK(rows.seek(2) == std::make_pair(int64_t{1}, int64_t{2}));
    CHECK_INT(rows.seek(3).first, 3);
    const mini::node row = rows.insert_weighted(2, "new", 10);
    row.set_weight(row.weight() + 1);
    rows.set_weight(1, 4);
    rows.set_weights(3, std::vector<int64_t>{1, 2});
    CHECK_INT(row.offset(), 4);
    CHECK_INT(rows.offset(-1), 16);
    CHECK_INT(rows.weight(-1), 2);
    CHECK_INT(rows.total_weight(), 18);
    THROWS(MINI_ERR_RANGE, rows.seek(19));
    THROWS(MINI_ERR_ARGUMENT, rows.set_weight(1, -1));
}

TEST(a_diff_gives_ranges_that_count_from_1) {
    const mini::list from{1, 2, 3, 4}, to{1, 9, 3, 4, 5};
    CHECK_TEXT(from.diff(to), "[(2, 1, 2, 1), (5, 0, 5, 1)]");
    CHECK(from.diff(from).empty());
    const mini::list longer{7, 8, 1, 2, 5, 6, 9};
    const mini::change last = from.diff(longer).back();
    CHECK(last.from_index == 3 && last.removed == 2 && last.to_index == 5 && last.added == 3);
    mini::list view = from.clone();
    for (const mini::change range : from.diff(longer))
        view.splice(range.to_index, range.removed,
                    longer.sublist(range.to_index, range.to_index + range.added));
    CHECK(view == longer);
    THROWS(MINI_ERR_ARGUMENT, from.diff(mini::list::adopt(nullptr)));
}

TEST(revert_keeps_nodes_and_columns) {
    mini::list list{30, 10, 20};
    list.set_weight(1, 7, 2);
    const mini::list before = list.snapshot();
    list.sort();
    const mini::node thirty = list.node(3), added = list.put_node(40);
    thirty.set_weight(0, 2);
    added.make_lasting();
    list.revert(before);
    CHECK(list.diff(before).empty() && thirty.index() == 1 && thirty.weight(2) == 7);
    CHECK(!added.is_attached() && added.get() == 40);
    THROWS(MINI_ERR_FROZEN, list.snapshot().revert(before));
}

TEST(each_column_has_weights_of_its_own) {
    enum { HEIGHT, SHOWN, THIRD, FOURTH };
    mini::list rows;
    rows.insert_weighted(0, "a", {20, 1});
    rows.insert_weighted(0, "b", std::array<int64_t, 3>{30, 0, 5});
    const mini::node row = rows.insert_weighted(0, "c", 9, FOURTH);
    CHECK(row.weight() == 1 && row.weight(THIRD) == 1 && row.weight(FOURTH) == 9);
    CHECK(row.offset() == 50 && row.offset(SHOWN) == 1 && rows.offset(3, THIRD) == 6);
    CHECK(rows.seek(1, SHOWN).first == 3 && rows.seek(1).first == 1);
    rows.set_weights(1, {0}, SHOWN);
    rows.set_weights(2, std::vector<int64_t>{2, 3}, SHOWN);
    CHECK(rows.total_weight(SHOWN) == 5 && rows.weight(2, SHOWN) == 2 && rows.total_weight() == 51);

    THROWS(MINI_ERR_ARGUMENT, rows.weight(1, 4));
    THROWS(MINI_ERR_ARGUMENT, row.set_weight(1, 4));
    THROWS(MINI_ERR_ARGUMENT, rows.set_weights(1, {1}, -1));
    THROWS(MINI_ERR_ARGUMENT, rows.insert_weighted(0, "d", 1, 4));
    THROWS(MINI_ERR_ARGUMENT, rows.insert_weighted(0, "d", {1, 1, 1, 1, 1}));
    THROWS(MINI_ERR_RANGE, rows.set_weight(0, 1));
    CHECK_INT(rows.length(), 3);
    row.erase();
    THROWS(MINI_ERR_DETACHED, row.offset(SHOWN));
}

TEST(a_number_after_an_array_of_weights_is_its_count) {
    mini::list rows{"a", "b", "c"};
    int64_t weights[] = {5, 6, 7};
    rows.set_weights(1, weights, 2);
    rows.set_weights(1, nullptr, 0);
    CHECK(rows.total_weight() == 12 && rows.total_weight(2) == 3);
    rows.set_weights(1, weights);
    rows.set_weights(1, weights, 1, 2);
    CHECK(rows.total_weight() == 18 && rows.total_weight(2) == 7);
}

TEST(a_weight_is_never_rounded) {
    mini::list rows{"a"};
    const mini::node row = rows.node(1);
    rows.set_weight(1, 18.0);
    for (const double wrong : {0.75, -0.5, -1e300, std::nan("")}) {
        THROWS(MINI_ERR_ARGUMENT, rows.set_weight(1, wrong));
        THROWS(MINI_ERR_ARGUMENT, row.set_weight(wrong));
        THROWS(MINI_ERR_ARGUMENT, rows.insert_weighted(1, "b", wrong));
    }
    THROWS(MINI_ERR_ARGUMENT, row.set_weight(std::atomic<float>(0.5f)));
    THROWS(MINI_ERR_LIMIT, row.set_weight(0x1p63));
    THROWS(MINI_ERR_LIMIT, row.set_weight(HUGE_VALF));
    CHECK_INT(rows.total_weight(), 18);

    enum { TALL = 40 };
    rows.insert_weighted(0, "b", TALL);
    rows.insert_weighted(0, "c", std::atomic<int>(2));
    rows.insert_weighted(0, "d", size_t{3});
    row.set_weight(false);
    CHECK_INT(rows.total_weight(), 45);
}
