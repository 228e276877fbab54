// Whole-list operations, in nanoseconds an element, beside the same work on an array.
#include "kinds.hpp"

#include <hwy/contrib/sort/vqsort.h>

#include <numeric>
#include <random>

namespace {

const Int LENGTH = 1000000;

Int length() { return std::min(LENGTH, options.longest); }
double each(double time) { return time / double(length()); }

auto at_random(Int bound) {
    return [bound, random = Random()](Int) mutable { return random.below(bound); };
}

template <class Kind> void verify_sorted(const Sample<Kind> &sample, mini_list *list) {
    Int last = 0, total = 0;
    MINI_FOREACH(item, list) {
        VERIFY(last <= Kind::number(item));
        total += last = Kind::number(item);
    }
    VERIFY(total == sample.total);
}

template <class Kind> Contender our_sort(const Sample<Kind> &sample, const mini_ordering *ordering) {
    return {"minilist", [&sample, ordering] {
                Owned list(sample.list.value());
                double time = time_once([&] { MUST(mini_list_sort(list, ordering)); });
                verify_sorted(sample, list);
                return each(time);
            }};
}

template <class Kind, class Sort> Contender their_sort(const char *name, const Sample<Kind> &sample, Sort sort) {
    return {name, [&sample, sort] {
                auto items = sample.natives;
                double time = time_once([&] { sort(items); });
                VERIFY(std::is_sorted(items.begin(), items.end()));
                return each(time);
            }};
}

template <class Kind, class Number> void natural_sort(const char *input, Number number_at) {
    std::string name = std::string(Kind::name) + ", " + input;
    if (!is_wanted("sorting", name, length())) return;
    Sample<Kind> sample(length(), number_at);
    std::vector<Contender> contenders = {
        our_sort(sample, nullptr),
        their_sort("std::sort", sample, [](auto &items) { std::sort(items.begin(), items.end()); }),
        their_sort("std::stable_sort", sample, [](auto &items) { std::stable_sort(items.begin(), items.end()); })};
    if constexpr (std::is_arithmetic_v<typename Kind::Native>)
        contenders.push_back(their_sort("vqsort", sample, [](auto &items) {
            static hwy::Sorter vqsort;
            vqsort(items.data(), items.size(), hwy::SortAscending());
        }));
    row("sorting", name, length(), contenders);
}

template <class Number> void comparator_sort(const char *input, Number number_at) {
    std::string name = std::string("C comparator, ") + input;
    if (!is_wanted("sorting", name, length())) return;
    Sample<Ints> sample(length(), number_at);
    mini_ordering ordering = {[](void *, mini_value a, mini_value b, int *out) {
        *out = (mini_as_int(a) > mini_as_int(b)) - (mini_as_int(a) < mini_as_int(b));
        return mini_status(MINI_OK);
    }, nullptr, nullptr, 0};
    auto compare = [](const void *a, const void *b, void *) {
        Int x = *static_cast<const Int *>(a), y = *static_cast<const Int *>(b);
        return (x > y) - (x < y);
    };
    row("sorting", name, length(), {
        our_sort(sample, &ordering),
        their_sort("qsort_r", sample, [=](auto &items) { qsort_r(items.data(), items.size(), sizeof(Int), compare, nullptr); })});
}

OUT_OF_LINE bool is_less(Int a, Int b) {
    forget_memory();
    return a < b;
}

// Both sides order indices, and call a function for each comparison.
void sorter_row() {
    const Int count = std::min<Int>(100000, length());
    const char *name = "indices, by the sorter";
    if (!is_wanted("sorting", name, count)) return;
    Sample<Ints> sample(count, at_random(1 << 30));
    auto comes_before = [&](Int a, Int b) { return is_less(sample.natives[size_t(a - 1)], sample.natives[size_t(b - 1)]); };
    auto ours = [&] {
        mini_sorter *sorter;
        mini_value order;
        double time = time_once([&] {
            Int a, b;
            MUST(mini_sorter_new(count, &sorter));
            for (bool less = false; mini_sorter_next(sorter, less, &a, &b) == MINI_OK;) less = comes_before(a, b);
            MUST(mini_sorter_order(sorter, &order));
            mini_sorter_release(sorter);
        });
        const Int *indices = mini_permutation_data(order, nullptr);
        VERIFY(std::is_sorted(indices, indices + count, comes_before));
        mini_release(order);
        return time / double(count);
    };
    auto theirs = [&] {
        std::vector<Int> indices(size_t(count), 0);
        std::iota(indices.begin(), indices.end(), 1);
        double time = time_once([&] { std::stable_sort(indices.begin(), indices.end(), comes_before); });
        VERIFY(std::is_sorted(indices.begin(), indices.end(), comes_before));
        return time / double(count);
    };
    row("sorting", name, count, {{"minilist", ours}, {"std::stable_sort", theirs}});
}

void sorting_rows() {
    auto inputs = [](auto sort) {
        sort("random", at_random(1 << 30));
        sort("sorted", [](Int i) { return i; });
        sort("reversed", [](Int i) { return length() - i; });
        sort("four values", at_random(4));
    };
    inputs([](const char *input, auto number_at) { natural_sort<Ints>(input, number_at); });
    natural_sort<Reals>("random", at_random(1 << 30));
    natural_sort<Mixed>("random", at_random(1 << 30));
    inputs([](const char *input, auto number_at) { natural_sort<Strings>(input, number_at); });
    inputs([](const char *input, auto number_at) { comparator_sort(input, number_at); });
    sorter_row();
}

template <class Ours, class Theirs>
void versus(const char *table, const std::string &name, const char *peer, Ours ours, Theirs theirs) {
    row(table, name, length(), {{"minilist", [&] { return each(time_each(ours)); }},
                                {peer, [&] { return each(time_each(theirs)); }}});
}

mini_status is_even(void *, mini_value item, int64_t, bool *out) {
    *out = mini_as_int(item) % 2 == 0;
    return MINI_OK;
}

mini_status doubled(void *, mini_value item, int64_t, mini_value *out) {
    *out = mini_int(2 * mini_as_int(item));
    return MINI_OK;
}

// The peers call through a pointer too.
bool (*volatile is_odd_natively)(Int) = [](Int number) { return number % 2 != 0; };
Int (*volatile doubled_natively)(Int) = [](Int number) { return 2 * number; };

Int sum_of(mini_value items) {
    mini_value sum;
    MUST(mini_items_sum(items, &sum));
    return mini_as_int(sum);
}

void whole_list_rows() {
    Sample<Ints> sample(length(), at_random(1 << 30));
    std::vector<Int> &array = sample.natives;
    const size_t evens = size_t(std::count_if(array.begin(), array.end(), [](Int n) { return n % 2 == 0; }));
    const Int least = std::min_element(array.begin(), array.end()) - array.begin(), last = array.back();
    auto peer = [](const char *name, auto ours, auto theirs) { versus("whole list", name, "std::vector", ours, theirs); };

    peer("order", [&] {
        mini_value order;
        MUST(mini_list_order(sample.list, nullptr, &order));
        VERIFY(mini_permutation_data(order, nullptr)[0] == least + 1);
        mini_release(order);
    }, [&] {
        std::vector<size_t> order(array.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) { return array[a] < array[b]; });
        VERIFY(Int(order[0]) == least);
    });
    auto copy_natively = [&] {
        VERIFY(doubled_natively(std::vector<Int>(array)[size_t(doubled_natively(0))]) == 2 * array[0]);
    };
    peer("copy", [&] { VERIFY(mini_list_length(Owned(sample.list.value())) == length()); }, copy_natively);
    peer("deep copy", [&] {
        mini_value copy;
        MUST(mini_copy(sample.list.value(), &copy));
        VERIFY(mini_list_length(mini_as_list(copy)) == length());
        mini_release(copy);
    }, copy_natively);
    peer("copy and filter", [&] {
        Owned list(sample.list.value());
        MUST(mini_list_filter(list, is_even, nullptr, nullptr));
        VERIFY(size_t(mini_list_length(list)) == evens);
    }, [&] {
        auto copy = array;
        copy.erase(std::remove_if(copy.begin(), copy.end(), is_odd_natively), copy.end());
        VERIFY(copy.size() == evens);
    });
    peer("map", [&] {
        Owned list;
        mini_value end;
        MUST(mini_items_map(sample.list.value(), doubled, nullptr, &list.list));
        VERIFY(mini_list_last(list, nullptr, &end) == MINI_OK && mini_as_int(end) == 2 * last);
    }, [&] {
        std::vector<Int> mapped(array.size());
        std::transform(array.begin(), array.end(), mapped.begin(), doubled_natively);
        VERIFY(mapped.back() == 2 * last);
    });
    peer("find", [&] { Int index; VERIFY(mini_list_find(sample.list, mini_int(-1), &index) == MINI_NONE); },
         [&] { VERIFY(std::find(array.begin(), array.end(), doubled_natively(-1)) == array.end()); });
    peer("reverse", [&] { MUST(mini_list_reverse(sample.list)); }, [&] { std::reverse(array.begin(), array.end()); });
    std::mt19937_64 generator;
    peer("shuffle", [&] { MUST(mini_list_shuffle(sample.list, nullptr)); },
         [&] { std::shuffle(array.begin(), array.end(), generator); });
    VERIFY(sum_of(sample.list.value()) == sample.total);
    VERIFY(std::accumulate(array.begin(), array.end(), Int(0)) == sample.total);
}

void permutations_row() {
    const Int COUNT = 9, ORDERS = 362880;
    Sample<Ints> sample(COUNT, [](Int i) { return i; });
    auto per_order = [&](auto count_orders) { return time_once([&] { VERIFY(count_orders() == ORDERS); }) / ORDERS; };
    auto ours = [&] {
        mini_permutations *permutations;
        Int orders = 0;
        MUST(mini_permutations_new(sample.list, &permutations));
        while (mini_permutations_next(permutations) == MINI_OK) orders++;
        mini_permutations_release(permutations);
        return orders;
    };
    auto theirs = [&] {
        Int orders = 1;
        while (std::next_permutation(sample.natives.begin(), sample.natives.end())) orders++;
        return orders;
    };
    row("whole list", "next permutation", COUNT,
        {{"minilist", [&] { return per_order(ours); }}, {"std::vector", [&] { return per_order(theirs); }}});
}

template <class T, class Step> OUT_OF_LINE T plain_loop(const std::vector<T> &array, T result, Step step) {
    forget_memory();
    for (T item : array) result = step(result, item);
    return result;
}

template <class T> OUT_OF_LINE bool plain_contains(const std::vector<T> &array, T sought) {
    forget_memory();
    for (T item : array)
        if (item == sought) return true;
    return false;
}

template <class Kind> void number_rows() {
    using T = typename Kind::Native;
    Sample<Kind> sample(length(), at_random(1 << 30));
    const mini_value items = sample.list.value();
    auto name = [](const char *operation) { return std::string(operation) + ", " + Kind::name; };
    auto reduce = [&](const char *operation, auto ours, T start, auto step) {
        const T expected = plain_loop(sample.natives, start, step);
        versus("numbers", name(operation), "C loop", [&] {
            mini_value result;
            VERIFY(ours(&result) == MINI_OK && result.bits == Kind::value(expected).bits);
        }, [&] { VERIFY(plain_loop(sample.natives, start, step) == expected); });
    };
    reduce("sum", [&](mini_value *out) { return mini_items_sum(items, out); }, 0, [](T a, T b) { return a + b; });
    reduce("minimum", [&](mini_value *out) { return mini_items_min(items, nullptr, out); }, sample.natives[0], [](T a, T b) { return b < a ? b : a; });
    reduce("maximum", [&](mini_value *out) { return mini_items_max(items, nullptr, out); }, sample.natives[0], [](T a, T b) { return b > a ? b : a; });
    versus("numbers", name("contains"), "C loop", [&] {
        bool found;
        VERIFY(mini_items_contains(items, Kind::value(Kind::native(-5)), nullptr, &found) == MINI_OK && !found);
    }, [&] { VERIFY(!plain_contains(sample.natives, Kind::native(-5))); });
}

}  // namespace

void algorithm_rows() {
    sorting_rows();
    whole_list_rows();
    permutations_row();
    number_rows<Ints>();
    number_rows<Reals>();
}
