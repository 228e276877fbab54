// The contenders, behind one interface that speaks in the numbers of kinds.hpp and counts from 0.
#pragma once
#include "kinds.hpp"

#include <glib.h>

#include <deque>

template <class Kind> struct Minilist {
    static constexpr const char *name = "minilist";
    Owned list{mini_nil()};

    template <class Store> static void with(Int number, Store store) {
        mini_value value = Kind::value(Kind::native(number));
        MUST(store(value));
        Kind::release(value);
    }
    template <class Fetch> static Int from(Fetch fetch) {
        mini_value value;
        MUST(fetch(&value));
        Int number = Kind::number(value);
        Kind::release(value);
        return number;
    }
    void put(Int number) { with(number, [&](mini_value v) { return mini_list_put(list, v); }); }
    void push(Int number) { with(number, [&](mini_value v) { return mini_list_push(list, v); }); }
    void insert(Int at, Int number) {
        with(number, [&](mini_value v) { return mini_list_insert(list, at + 1, v); });
    }
    Int pop() { return from([&](mini_value *v) { return mini_list_pop(list, v); }); }
    Int get(Int at) { return from([&](mini_value *v) { return mini_list_get(list, at + 1, v); }); }
    Int erase(Int at) { return from([&](mini_value *v) { return mini_list_delete(list, at + 1, v); }); }
    OUT_OF_LINE Int total() {
        Int sum = 0;
        MINI_FOREACH(item, list) sum += Kind::number(item);
        return sum;
    }
    Int lower_bound(Int number) {
        Int index;
        with(number, [&](mini_value v) { return mini_list_bfind(list, v, nullptr, nullptr, &index); });
        return index - 1;
    }
    void move_to_front(Int first, Int count) {
        Owned range;
        MUST(mini_list_splice(list, first + 1, count, nullptr, &range.list));
        MUST(mini_list_splice(list, 1, 0, range, nullptr));
    }
};

template <class Kind, class Container> struct Standard {
    static constexpr bool is_deque = std::is_same_v<Container, std::deque<typename Kind::Native>>;
    static constexpr const char *name = is_deque ? "std::deque" : "std::vector";
    Container items;

    OUT_OF_LINE void put(Int number) { items.push_back(Kind::native(number)); }
    OUT_OF_LINE void push(Int number) {
        if constexpr (is_deque) items.push_front(Kind::native(number));
        else insert(0, number);
    }
    OUT_OF_LINE void insert(Int at, Int number) { items.insert(items.begin() + at, Kind::native(number)); }
    OUT_OF_LINE Int pop() {
        Int number = Kind::number(items.front());
        if constexpr (is_deque) items.pop_front();
        else items.erase(items.begin());
        return number;
    }
    OUT_OF_LINE Int get(Int at) { return Kind::number(items.at(size_t(at))); }
    OUT_OF_LINE Int erase(Int at) {
        Int number = Kind::number(items[size_t(at)]);
        items.erase(items.begin() + at);
        return number;
    }
    OUT_OF_LINE Int total() {
        Int sum = 0;
        forget_memory();
        for (const auto &item : items) sum += Kind::number(item);
        return sum;
    }
    OUT_OF_LINE Int lower_bound(Int number) {
        return std::lower_bound(items.begin(), items.end(), Kind::native(number)) - items.begin();
    }
    OUT_OF_LINE void move_to_front(Int first, Int count) {
        std::rotate(items.begin(), items.begin() + first, items.begin() + first + count);
    }
};
template <class Kind> using Vector = Standard<Kind, std::vector<typename Kind::Native>>;
template <class Kind> using Deque = Standard<Kind, std::deque<typename Kind::Native>>;

// It holds bare numbers whatever the kind, which flatters it.
struct Sequence {
    static constexpr const char *name = "GSequence";
    GSequence *items = g_sequence_new(nullptr);
    ~Sequence() { g_sequence_free(items); }

    static gpointer boxed(Int number) { return reinterpret_cast<gpointer>(number); }
    static Int number(GSequenceIter *place) { return reinterpret_cast<Int>(g_sequence_get(place)); }
    GSequenceIter *place(Int at) { return g_sequence_get_iter_at_pos(items, int(at)); }

    void put(Int added) { g_sequence_append(items, boxed(added)); }
    void push(Int added) { g_sequence_prepend(items, boxed(added)); }
    void insert(Int at, Int added) { g_sequence_insert_before(place(at), boxed(added)); }
    Int pop() { return erase(0); }
    Int get(Int at) { return number(place(at)); }
    Int erase(Int at) {
        GSequenceIter *doomed = place(at);
        Int removed = number(doomed);
        g_sequence_remove(doomed);
        return removed;
    }
    Int total() {
        Int sum = 0;
        for (auto *at = place(0); !g_sequence_iter_is_end(at); at = g_sequence_iter_next(at))
            sum += number(at);
        return sum;
    }
    Int lower_bound(Int sought) {
        auto compare = [](gconstpointer a, gconstpointer b, gpointer) { return (a > b) - (a < b); };
        return g_sequence_iter_get_position(g_sequence_lookup(items, boxed(sought), compare, nullptr));
    }
    void move_to_front(Int first, Int count) {
        g_sequence_move_range(place(0), place(first), place(first + count));
    }
};

template <class List> void fill(List &list, Int length) {
    for (Int i = 0; i < length; i++) list.put(i);
}
