// C++20's ranges.
#include "harness.hpp"

#include <algorithm>
#include <ranges>

static_assert(std::ranges::random_access_range<const mini::list>);
static_assert(std::ranges::sized_range<mini::list> && std::ranges::common_range<mini::list>);
static_assert(std::ranges::random_access_range<mini::list::view_range>);
static_assert(!std::ranges::output_range<mini::list, int>);

TEST(range_algorithms_read_a_list) {
    const mini::list list{4, 9, 2};
    CHECK_INT(std::ranges::find(list, mini::value(9)).index(), 2);
    CHECK_INT(std::ranges::find(list, 2, number).index(), 3);
    CHECK(std::ranges::max(list) == 9 && std::ranges::equal(list, list.clone()));
    CHECK_INT(std::ranges::count_if(list.views(), [](auto item) { return item < 5; }), 2);
}

// Before version 16, clang cannot compile libstdc++'s views over any container.
#if !defined(__clang__) || __clang_major__ >= 16
TEST(range_adaptors_read_a_list) {
    namespace views = std::views;
    const mini::list list{1, 2, 3, 4, 5, 6};
    const auto is_even = [](int64_t each) { return each % 2 == 0; };
    mini::list result;
    std::ranges::copy(list | views::reverse | views::transform(number) | views::filter(is_even) |
                          views::drop(1),
                      std::back_inserter(result));
    for (auto item : mini::list{7, 8} | views::take(1)) result.put(item);
    CHECK_TEXT(result, "[4, 2, 7]");
}
#endif
