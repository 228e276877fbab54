// Iterators, against a vector and under a list that changes.
#include "harness.hpp"

#include <algorithm>
#include <numeric>
#include <queue>
#include <random>
#include <stack>
#include <vector>

static_assert(!std::is_assignable_v<mini::list::iterator::reference, int>);

// Many leaves, of which some hold integers, some strings and some both.
static std::vector<mini::value> assorted(int count) {
    std::vector<mini::value> items;
    for (int at = 0; at < count; at++) {
        const bool is_text = at > count * 3 / 4 || (at > count / 2 && at % 3 == 0);
        items.push_back(is_text ? mini::value("item " + std::to_string(at)) : mini::value(at));
    }
    return items;
}

TEST(iterators_agree_with_a_vector) {
    std::mt19937 random(1);
    for (int count : {0, 1, 2, 9, 9000}) {
        const std::vector<mini::value> items = assorted(count);
        const mini::list list(items.begin(), items.end());
        const auto views = list.views();
        CHECK(std::equal(list.begin(), list.end(), items.begin(), items.end()));
        CHECK(std::equal(list.rbegin(), list.rend(), items.rbegin(), items.rend()));
        CHECK(std::equal(views.begin(), views.end(), items.begin(), items.end()));
        auto at = list.end();
        for (int left = count; left > 0; left--) CHECK(*--at == items[left - 1]);
        CHECK(at == list.begin() && at + count == list.end() && list.end() - at == count);
        for (int jump = 0; jump < count; jump++) {
            const int to = static_cast<int>(random() % count);
            at += to - (at - list.begin());
            CHECK(*at == items[to] && at.index() == to + 1 && list.end()[to - count] == items[to]);
            CHECK(at < list.end() && at >= list.begin() && at != list.end() && 1 + at > at);
        }
    }
}

TEST(the_standard_algorithms_read_a_list) {
    const mini::list list{1, 3, 3, 8};
    const auto add = [](int64_t sum, const mini::value &item) { return sum + number(item); };
    CHECK_INT(std::accumulate(list.cbegin(), list.cend(), int64_t{0}, add), 15);
    CHECK_INT(std::find(list.begin(), list.end(), 8).index(), 4);
    CHECK_INT(std::count(list.begin(), list.end(), 3), 2);
    CHECK_INT(std::upper_bound(list.begin(), list.end(), 3) - list.begin(), 3);
    CHECK_INT(std::max_element(list.begin(), list.end())->as<int>(), 8);
    CHECK_INT(list.rbegin()->as<int>(), 8);
    CHECK(std::is_sorted(list.begin(), list.end()) && *std::prev(list.end(), 2) == 3);
    auto at = list.begin();
    CHECK(*at++ == 1 && *at-- == 3 && *at == 1 && mini::list::iterator() == mini::list::iterator());
    mini::list copy;
    std::unique_copy(list.begin(), list.end(), std::back_inserter(copy));
    std::copy(list.begin(), list.begin() + 2, std::front_inserter(copy));
    CHECK_TEXT(copy, "[3, 1, 1, 3, 8]");
}

TEST(a_loop_goes_on_by_index_when_its_list_changes) {
    mini::list list{1}, seen;
    for (auto item : list)
        if (item < 5000) list.put(number(item) + 1);
    CHECK_INT(list.size(), 5000);

    list = {"one", "two", "three", "four", "five"};
    for (auto item : list) {
        list.pop();
        seen.put(item);
    }
    CHECK_TEXT(seen, "[\"one\", \"three\", \"five\"]");
    for (auto item : list) {
        list.clear();
        CHECK(item == "four");
    }
}

TEST(an_iterator_at_the_end_sees_what_is_then_added) {
    mini::list work{40}, seen;
    for (auto at = work.begin(); at != work.end();) {
        const int next = (*at++).as<int>();
        seen.put(next);
        if (next % 2 == 0) work.put(next / 2);
    }
    CHECK_TEXT(seen, "[40, 20, 10, 5]");
    auto stepped = work.begin() + 3, end = work.end();
    stepped++;
    work.put(0);
    CHECK(stepped != end);
    work.pull();
    const auto last = work.begin() + 4;
    work.put(0);
    CHECK(last != work.end() && last == work.begin() + 4);
}

TEST(a_reverse_loop_goes_on_as_the_macro_does) {
    const std::vector<mini::value> items = assorted(900);
    for (int change = 0; change < 5; change++) {
        mini::list lists[] = {{items.begin(), items.end()}, {items.begin(), items.end()}}, seen[2];
        const auto visit = [&](int which, const mini::value &item) {
            seen[which].put(item);
            for (int pulls = 0; pulls < change % 4; pulls++) lists[which].pull();
            if (change == 4) lists[which].put(0);
        };
        MINI_FOREACH_REVERSE(item, lists[0].raw()) visit(0, mini::value_view(item));
        for (auto at = lists[1].rbegin(); at != lists[1].rend(); ++at) visit(1, *at);
        CHECK(seen[0] == seen[1] && seen[0].length() >= 300);
    }
}

TEST(a_reverse_iterator_has_random_access_and_converts) {
    const mini::list list{1, 2, 3};
    const std::reverse_iterator<mini::list::iterator> standard = list.rbegin() + 1;
    CHECK(*standard == 2 && standard != list.rend() && list.rend() - standard == 2);
    CHECK(list.rbegin().base() == list.end() && list.rend().base() == list.begin());
    CHECK(list.rend()[-1] == 1 && *--list.rend() == 1 && list.rbegin() < list.rend());
    CHECK(++(list.rbegin() - 1) == list.rbegin() && list.rbegin()->kind() == mini::kind::integer);
    const mini::list empty;
    CHECK(empty.rbegin() == empty.rend());
    THROWS(MINI_ERR_RANGE, *list.rend());
    THROWS(MINI_ERR_RANGE, list.rbegin()[-1]);
}

TEST(the_standard_names_edit_a_list) {
    mini::list list{1, 2, 3, 4, 5, 6}, other{1};
    for (auto at = list.begin(); at != list.end();) at = number(*at) % 2 ? list.erase(at) : at + 1;
    CHECK(*list.insert(list.begin() + 1, "a") == "a" && *list.insert(list.end(), "z") == "z");
    CHECK(*list.erase(list.begin() + 2, list.end() - 1) == "z");
    list.resize(5, 0);
    CHECK_TEXT(list, "[2, \"a\", \"z\", 0, 0]");
    list.resize(1);
    THROWS(MINI_ERR_RANGE, list.erase(list.end()));
    THROWS(MINI_ERR_RANGE, list.erase(list.begin() - 1));
    THROWS(MINI_ERR_ARGUMENT, list.erase(other.begin()));
    THROWS(MINI_ERR_LIMIT, list.resize(SIZE_MAX));
    list.pop_back();
    THROWS(MINI_ERR_RANGE, list.pop_front());

    std::queue<mini::value, mini::list> queue;
    std::stack<mini::value, mini::list> stack;
    for (int each : {1, 2, 3}) queue.push(each), stack.emplace(each);
    queue.pop(), stack.pop();
    CHECK(queue.front() == 2 && queue.back() == 3 && stack.top() == 2 && stack.size() == 2);
}

TEST(a_stale_iterator_reads_no_freed_memory) {
    const std::vector<mini::value> items = assorted(9000);
    mini::list list(items.begin(), items.end());
    auto at = list.begin() + 2, far = list.begin() + 8000;
    const auto end = list.end();
    list.clear();
    list.grow({"a", "b", "c", "d"});
    CHECK(*at == "c" && *--at == "b" && end - at == 3 && end[-1] == "d");
    CHECK(far == end && at != end);
    THROWS(MINI_ERR_RANGE, *far);
    THROWS(MINI_ERR_RANGE, *end);
    THROWS(MINI_ERR_RANGE, list.begin()[-1]);
    THROWS(MINI_ERR_RANGE, list.begin()[-2]);
    THROWS(MINI_ERR_ARGUMENT, *mini::list::iterator());
}

TEST(views_keep_a_temporary_list_alive) {
    std::string joined;
    for (auto item : mini::list{"one ", "two"}.views()) joined += item.as<std::string_view>();
    CHECK_STRING(joined.c_str(), "one two");
}
