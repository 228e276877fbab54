// Snapshots and weights.
#include "harness.hpp"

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
