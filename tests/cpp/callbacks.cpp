// Functions that the library calls, and what they throw.
#include "harness.hpp"

static int64_t last_digit(const mini::value &item) { return number(item) % 10; }

TEST(orderings_are_stable) {
    const mini::list start{21, 12, 31, 42};
    const auto sorted = [&](auto order) {
        mini::list list = start.clone();
        list.sort(order);
        return list;
    };
    CHECK_TEXT(sorted(mini::ascending), "[12, 21, 31, 42]");
    CHECK_TEXT(sorted(mini::descending), "[42, 31, 21, 12]");
    CHECK_TEXT(sorted(std::greater<>()), "[42, 31, 21, 12]");
    CHECK_TEXT(sorted(mini::by_key(last_digit)), "[21, 31, 12, 42]");
    CHECK_TEXT(sorted(mini::by_key(last_digit).descending()), "[12, 42, 21, 31]");
    CHECK_TEXT(sorted(mini::by_key(last_digit, std::greater<>())), "[12, 42, 21, 31]");
    CHECK_TEXT(sorted([](auto a, auto b) { return last_digit(a) < last_digit(b); }),
               "[21, 31, 12, 42]");
}

TEST(sorted_lists) {
    const auto by_digit = mini::by_key(last_digit);
    mini::list list{21, 12, 42, 5};
    CHECK(list.lower_bound(2, by_digit) == 2 && list.upper_bound(2, by_digit) == 4);
    CHECK(list.find_sorted(2, by_digit) == 2 && !list.find_sorted(3, by_digit));
    CHECK_INT(list.insert_sorted(2, by_digit), 4);
    list.sort(std::greater<>());
    CHECK(list.find_sorted(12, std::greater<>()) == 3);
    const mini::node node = list.node(-1);
    node.set(30);
    CHECK_INT(node.move_sorted(mini::descending), 2);
    CHECK_TEXT(list, "[42, 30, 21, 12, 5]");
}

TEST(tests_and_maps) {
    mini::list list{1, 2, 3, 4};
    CHECK_TEXT(list.filter([](const mini::value &item) { return item != 2; }), "[2]");
    auto limit = std::make_unique<int>(3);
    CHECK_TEXT(list.remove_if([most = std::move(limit)](auto item) { return item > *most; }),
               "[4]");
    list.transform([calls = 0](const mini::value &item) mutable {
        return std::string(item.as<size_t>(), static_cast<char>('a' + calls++));
    });
    list.transform([](const mini::value &item) -> const mini::value & { return item; });
    CHECK_TEXT(list, "[\"a\", \"bbb\"]");
}

namespace {
struct planted {
    int call;
};
} // namespace

// Throws from each call of the host's function in turn, until the work gets through.
template <class Work> static void throw_from_each_call(Work work) {
    for (int fatal = 1;; fatal++) {
        mini::list list{"pear", "fig", "plum", "apple"};
        const mini::node node = list.node(2);
        int calls = 0;
        const auto count = [&](auto result) {
            return ++calls == fatal ? throw planted{calls} : result;
        };
        try {
            work(list, count);
            CHECK(calls < fatal && fatal > 1);
            return;
        } catch (const planted &thrown) {
            CHECK(thrown.call == fatal && calls == fatal && node.index() == 2);
            CHECK_TEXT(list, "[\"pear\", \"fig\", \"plum\", \"apple\"]");
            list.put(1);
        }
    }
}

#define LESS [&](const mini::value &a, const mini::value &b) { return count(a < b); }
#define KEY [&](const mini::value &item) { return count(mini::to_string(item)); }
#define IS_FIG [&](const mini::value &item) { return count(item == "fig"); }
#define SWEEP(call) throw_from_each_call([](mini::list &list, auto count) { list.call; })

TEST(an_exception_is_carried_round_the_library) {
    SWEEP(sort(LESS));
    SWEEP(sort(mini::by_key(KEY, LESS)));
    SWEEP(sort_order(LESS));
    SWEEP(lower_bound("kiwi", LESS));
    SWEEP(upper_bound("kiwi", mini::by_key(KEY)));
    SWEEP(insert_sorted("kiwi", LESS));
    SWEEP(node(3).move_sorted(LESS));
    SWEEP(filter(IS_FIG));
    SWEEP(remove_if(IS_FIG));
    SWEEP(transform(KEY));
}

TEST(an_error_inside_a_callback_keeps_its_status_and_message) {
    mini::list list{2, 1}, inner{"b", 1};
    THROWS(MINI_ERR_BUSY, list.sort([&](auto, auto) { return list.put(3), true; }));
    const mini::error nested = ERROR_OF(list.transform([&](auto item) {
        inner.sort(mini::by_key(number));
        return item;
    }));
    CHECK_STRING(nested.what(), "expected an integer, not a string");
    THROWS(MINI_ERR_TYPE, inner.sort());
    CHECK_TEXT(list, "[2, 1]");
}

TEST(an_ordering_that_can_only_be_moved_can_descend) {
    mini::list list{1, 3, 2};
    auto scaled = [by = std::make_unique<int>(2)](const mini::value &item) {
        return number(item) * *by;
    };
    list.sort(mini::by_key(std::move(scaled)).descending());
    CHECK_TEXT(list, "[3, 2, 1]");
}
