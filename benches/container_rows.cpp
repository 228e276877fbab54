// Single operations, at each length and for each kind.
#include "containers.hpp"

#include <memory>
#include <tuple>
#include <utility>

namespace {

// A list of 0 to length - 1, filled when first used, with the total that it should have.
template <class List> struct Subject {
    std::unique_ptr<List> list;
    Int total = 0;

    template <class Work> Contender contender(Int length, Work work) {
        return {List::name, [this, length, work] {
                    if (!list) {
                        fill(*(list = std::make_unique<List>()), length);
                        total = length * (length - 1) / 2;
                    }
                    return work(*list, total);
                }};
    }
    ~Subject() { VERIFY(!list || list->total() == total); }
};

template <class List> double build(Int length, bool at_front) {
    return time_each([&] {
        List list;
        if (at_front) for (Int i = length; i--;) list.push(i);
        else fill(list, length);
        VERIFY(list.get(length - 1) == length - 1);
    }) / double(length);
}

// Inserts at one place in twenty, which splits leaves, and then deletes the same elements.
template <class List> void edit_and_undo(List &list, Int length) {
    Random random;
    std::vector<Int> places(size_t(length / 20 + 1));
    for (Int &at : places) list.insert(at = random.below(length), -1);
    for (auto at = places.rbegin(); at != places.rend(); ++at) VERIFY(list.erase(*at) == -1);
}

template <class Kind> void rows(const std::string &table, Int length, const std::string &suffix) {
    using Mini = Minilist<Kind>;
    for (bool at_front : {false, true}) {
        std::vector<Contender> contenders = {
            {Mini::name, [=] { return build<Mini>(length, at_front); }},
            {Deque<Kind>::name, [=] { return build<Deque<Kind>>(length, at_front); }}};
        if (!at_front || length <= 1000)
            contenders.push_back({Vector<Kind>::name, [=] { return build<Vector<Kind>>(length, at_front); }});
        row(table, (at_front ? "build by push" : "build by put") + suffix, length, contenders);
    }

    std::tuple<Subject<Mini>, Subject<Vector<Kind>>, Subject<Deque<Kind>>, Subject<Sequence>> subjects;
    Random random;
    auto race = [&](const char *name, auto work) {
        auto run = [&](auto &...subject) { row(table, name + suffix, length, {subject.contender(length, work)...}); };
        std::apply(run, subjects);
    };
    // The first four rows need the elements still in order.
    auto get = [&](auto &list, Int &) {
        return time_each([&] { Int at = random.below(length); VERIFY(list.get(at) == at); });
    };
    race("get", get);
    race("bfind", [&](auto &list, Int &) {
        return time_each([&] { Int at = random.below(length); VERIFY(list.lower_bound(at) == at); });
    });
    race("iterate", [&](auto &list, Int &total) {
        return time_each([&] { VERIFY(list.total() == total); }) / double(length);
    });
    if (suffix.empty()) {
        // Edits leave no mark on a peer's layout, so only minilist is given them.
        Subject<Mini> edited;
        bool is_edited = false;
        auto edit_and_get = [&](Mini &list, Int &total) {
            if (!std::exchange(is_edited, true)) edit_and_undo(list, length);
            return get(list, total);
        };
        auto &[unused, vector, deque, sequence] = subjects;
        row(table, "get after edits", length, {edited.contender(length, edit_and_get),
            vector.contender(length, get), deque.contender(length, get), sequence.contender(length, get)});
    }
    race("put and pop", [&](auto &list, Int &total) {
        return time_each([&] { list.put(7); total += 7 - list.pop(); });
    });
    race("insert and delete", [&](auto &list, Int &total) {
        return time_each([&] {
            list.insert(random.below(length), 9);
            total += 9 - list.erase(random.below(length));
        });
    });
    race("move a range", [&](auto &list, Int &) {
        return time_each([&] { list.move_to_front(1 + random.below(length / 2 - 1), 1 + random.below(length / 2)); });
    });
}

template <class Kind> void kind_rows() { rows<Kind>("kinds", 100000, std::string(", ") + Kind::name); }

}  // namespace

void container_rows() {
    for (Int length : {10, 1000, 100000, 10000000}) rows<Ints>("lengths", length, "");
    kind_rows<Reals>();
    kind_rows<Mixed>();
    kind_rows<Strings>();
}
