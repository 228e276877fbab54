// Lists, nodes and slices.
#include "harness.hpp"

#include <unordered_set>
#include <vector>

TEST(the_first_example) {
    mini::list list{30, 10, 20};
    mini::node node = list.node(1);
    list.sort();
    CHECK_INT(node.index(), 3);
    list.sort([](const mini::value &a, const mini::value &b) {
        return a.as<int64_t>() > b.as<int64_t>();
    });
    CHECK_INT(node.index(), 1);
    int64_t sum = 0;
    for (auto item : list) sum += item.as<int64_t>();
    CHECK_INT(sum, 60);
    THROWS(MINI_ERR_RANGE, list.get(9));
    CHECK_STRING(ERROR_OF(list.get(9)).what(), "index 9 is outside a list of 3");
}

TEST(making_sharing_and_moving) {
    const std::vector<bool> flags{true, false};
    const char *words[] = {"one", "two"};
    CHECK_TEXT(mini::list(flags.begin(), flags.end()), "[true, false]");
    CHECK_TEXT(mini::list(words, words + 2), "[\"one\", \"two\"]");
    CHECK_TEXT(mini::list::from("ab"), "[\"a\", \"b\"]");
    CHECK_TEXT(mini::list::of(mini::list{}, mini::list{0}, mini::list::of()), "[[], [0], []]");

    mini::list list = mini::list::repeat(7, 2), same = list, other = list.clone();
    same.put(8);
    CHECK(list.size() == 3 && other.length() == 2 && list.memory() > 0);
    other = std::move(same);
    CHECK(other.raw() == list.raw() && same.empty() && same.begin() == same.end());
    THROWS(MINI_ERR_ARGUMENT, same.put(1));
    THROWS(MINI_ERR_ARGUMENT, list.put(same));
    THROWS(MINI_ERR_ARGUMENT, list.splice(1, 1, same));
    CHECK_TEXT(list, "[7, 7, 8]");
}

TEST(clearing_a_list_that_was_moved_from_makes_a_new_one) {
    std::vector<mini::list> pages;
    mini::list book, page{1};
    pages.push_back(std::move(page));
    page.clear();
    page.put(2);
    book.push_back(std::move(page));
    page.clear();
    page.put(3);
    CHECK_TEXT(mini::list::of(pages[0], book, page), "[[1], [[2]], [3]]");
}

TEST(single_elements) {
    mini::list list;
    CHECK(!list.pop() && !list.pull());
    THROWS(MINI_ERR_RANGE, list.front());
    list.put("back");
    list.push(nullptr);
    list.insert(2, "middle");
    list.insert(0, 4);
    list.set(-1, "last");
    CHECK(list.exchange(3, 3) == "back" && list.erase(2) == "middle");
    CHECK(list.find("last") == 3 && !list.find(9) && list.contains(3) && !list.contains("back"));
    CHECK(list.pop().value().is_nil() && list.pull().value() == "last");
    CHECK_TEXT(list, "[3]");
}

TEST(many_elements) {
    mini::list list{1, 2}, source{8, 9};
    list.grow({3});
    list.grow(mini::tuple({4, 5}));
    CHECK_TEXT(list.splice(2, 2, source), "[2, 3]");
    CHECK(source.empty());
    list.take(list.splice(1, 1));
    CHECK_TEXT(list, "[8, 9, 4, 5, 1]");
    CHECK_TEXT(list.sublist(-2), "[5, 1]");
    CHECK_TEXT(list.gather(mini::tuple({2, 9})), "[9, nil]");
    list.reverse();
    list.rotate(1);
    list.swap_elements(1, 2);
    CHECK_TEXT(list, "[1, 8, 5, 4, 9]");
    list.permute(list.sort_order());
    CHECK_TEXT(list, "[1, 4, 5, 8, 9]");
    list.clear();
    CHECK(list.empty());
}

TEST(shuffles) {
    const mini::list sorted = mini::list::from(mini::value_view(range(1, 40)));
    mini::list first = sorted.clone(), second = sorted.clone();
    mini::rng one(5), other(5);
    first.shuffle(one);
    second.shuffle(other);
    CHECK(first == second && first != sorted);
    second.shuffle();
    CHECK(first != second);
}

TEST(nodes_follow_their_elements) {
    mini::list list, other;
    const mini::node b = list.put_node("b"), a = list.push_node("a"), d = b.insert_after("d");
    const mini::node c = d.insert_before("c");
    CHECK(a.next() == b && c.previous() == b && !d.next() && !a.previous() && list.node(3) == c);
    CHECK_INT((std::unordered_set<mini::node>{a, b, list.node(1)}.size()), 2);
    d.move_to_front(list);
    a.move_after(c);
    b.move_before(d);
    CHECK_TEXT(list, "[\"b\", \"d\", \"c\", \"a\"]");
    c.move_to_back(other);
    CHECK(c.list().raw() == other.raw() && c.peek() == "c");
    c.set(1);
    CHECK(c.exchange(2) == 1 && c.get() == 2 && c.is_attached() && c.erase() == 2);
    CHECK(c && !c.is_attached());
    THROWS(MINI_ERR_DETACHED, c.index());
    list = other;
    THROWS(MINI_ERR_DETACHED, a.get());
}

TEST(a_lasting_node_outlives_its_element) {
    mini::list list{1, "two", 3, 4};
    const mini::node two = list.node(2), plain = list.node(1);
    two.make_lasting();
    list.pop(), list.pop(), list.push(9);
    CHECK(!two.is_attached() && two.get() == "two" && two.next() == list.node(2));
    two.set("deux");
    CHECK(two.peek() == "deux" && two.exchange(2) == "deux");
    THROWS(MINI_ERR_DETACHED, two.index());
    THROWS(MINI_ERR_DETACHED, two.weight(1));
    THROWS(MINI_ERR_DETACHED, plain.make_lasting());
    THROWS(MINI_ERR_ARGUMENT, mini::node().make_lasting());
    list.clear();
    CHECK(!two.next() && two.get() == 2);
}

TEST(a_loop_by_lasting_nodes_removes_its_own_element) {
    mini::list list{1, 2, 4, 5, 6}, visited;
    for (mini::node at = list.node(1); at; at = at.next()) {
        at.make_lasting();
        if (number(at.get()) % 2 == 0) at.erase();
        visited.put(at.get());
    }
    CHECK_TEXT(mini::list::of(list, visited), "[[1, 5], [1, 2, 4, 5, 6]]");
}

TEST(a_null_node_refuses) {
    mini::list list{1};
    mini::node node = list.node(1), taken = std::move(node), copy = node;
    CHECK(!node && !node.is_attached() && copy == mini::node() && taken != node);
    THROWS(MINI_ERR_ARGUMENT, node.get());
    THROWS(MINI_ERR_ARGUMENT, taken.move_before(node));
}

TEST(slices) {
    mini::list list{1, 2, 3, 4};
    mini::slice middle = list.slice(2, 4);
    list.push(0);
    CHECK(middle.size() == 2 && !middle.empty() && middle.get(-1) == 3);
    middle.assign({"x"});
    CHECK_TEXT(list, "[0, 1, \"x\", nil, 4]");
    middle.assign(list);
    CHECK_TEXT(middle.to_list(), "[0, 1]");
    list.erase(3);
    THROWS(MINI_ERR_DETACHED, middle.length());
    middle = list.slice(-1);
    CHECK_TEXT(middle.to_list(), "[4]");
}

TEST(a_refused_allocation_throws_and_leaks_nothing) {
    for (size_t nth = 1;; nth++) {
        refuse_allocation(nth, true);
        const mini::error outcome = error_of([] {
            mini::list list{"one", "three", mini::list{1, 2}};
            const mini::node node = list.put_node(mini::tuple({"four"}));
            list.sort(mini::by_key([](const mini::value &item) { return mini::to_string(item); }));
            CHECK_INT(node.index(), 1);
        });
        if (!CHECK_STATUS(outcome.status(), allow_allocations() ? MINI_ERR_MEMORY : MINI_OK)) break;
        if (outcome.status() == MINI_OK) return (void)CHECK(nth > 8);
    }
}
