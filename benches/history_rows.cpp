// Snapshots beside copies of a vector, and weights beside a vector of running sums.
#include "harness.hpp"

#include <numeric>

namespace {

constexpr Int STEPS = 200;

using Ints = std::vector<Int>;

struct Counted : Owned {
    explicit Counted(const Ints &items) { MUST(mini_list_from_ints(items.data(), items.size(), &list)); }
};

// The time of one of STEPS calls of `work`, each at a random position from 0.
template <class Work> double time_steps(Int length, Work work) {
    Random random;
    return time_once([&] { for (Int i = 0; i < STEPS; i++) work(random.below(length)); }) / STEPS;
}

void version_rows(Int length) {
    const char *table = "versions";
    const Ints items(size_t(length), 7);
    const auto copying = [&](auto change) {
        return Contender{"std::vector", [=] {
            Ints live = items, kept;
            const double each = time_steps(length, [&](Int at) { change(live, at), kept = live; });
            VERIFY(kept == live);
            return each;
        }};
    };
    const auto keeping = [&](auto change) {
        return Contender{"minilist", [=] {
            Counted live(items);
            std::vector<Owned> kept(STEPS + 1);
            Owned *last = kept.data();
            MUST(mini_list_snapshot(live, &last->list));
            const double each = time_steps(length, [&](Int at) {
                MUST(change(live, at + 1));
                MUST(mini_list_snapshot(live, &(++last)->list));
            });
            VERIFY(mini_list_length(kept[0]) == length && mini_list_length(*last) == mini_list_length(live));
            return each;
        }};
    };
    const Contender copy = copying([](Ints &live, Int at) { live[size_t(at)] = at; });
    row(table, "set, and keep the version", length,
        {keeping([](mini_list *live, Int at) { return mini_list_set(live, at, mini_int(at), nullptr); }), copy});
    row(table, "insert, and keep the version", length,
        {keeping([](mini_list *live, Int at) { return mini_list_insert(live, at, mini_int(at)); }),
         copying([](Ints &live, Int at) { live.insert(live.begin() + at, at); })});
    row(table, "the first snapshot", length, {{"minilist", [&] {
            Counted live(items);
            Owned first;
            return time_once([&] { MUST(mini_list_snapshot(live, &first.list)); });
        }}, copy});
    row(table, "insert, and undo it", length, {{"minilist", [&] {
            Counted live(items);
            Owned before;
            MUST(mini_list_snapshot(live, &before.list));
            const double each = time_steps(length, [&](Int at) {
                MUST(mini_list_insert(live, at + 1, mini_int(at)));
                MUST(mini_list_restore(live, before));
            });
            VERIFY(mini_list_length(live) == length);
            return each;
        }}, copy});
    Counted live(items);
    Owned version;
    MUST(mini_list_snapshot(live, &version.list));
    Random random;
    mini_value found;
    row(table, "get from a snapshot", length,
        {{"minilist", [&] { return time_each([&] { MUST(mini_list_get(version, random.below(length) + 1, &found)); }); }},
         {"std::vector", [&] { return time_each([&] { VERIFY(items[size_t(random.below(length))] == 7); }); }}});
}

// The time of an insert and of `undo`, with a node on every `gap`th element, or on none for 0.
template <class Undo> double time_undo(const Ints &items, Int gap, Undo undo) {
    const Int length = Int(items.size());
    Counted live(items);
    std::vector<mini_node *> selected;
    for (Int at = 1; gap && at <= length; at += gap) MUST(mini_list_node(live, at, &selected.emplace_back()));
    Owned before;
    MUST(mini_list_snapshot(live, &before.list));
    const double each = time_steps(length, [&](Int at) {
        MUST(mini_list_insert(live, at + 1, mini_int(-1)));
        undo(live.list, before.list);
    });
    Int expected = 1, index;
    for (mini_node *node : selected) {
        MUST(mini_node_index(node, &index));
        VERIFY(index == expected);
        expected += gap;
        mini_node_release(node);
    }
    return each;
}

// The peer is a bare restore, which drops nodes and does not say what changed.
void undo_rows(Int length) {
    Ints items(static_cast<size_t>(length));
    std::iota(items.begin(), items.end(), 0);
    const auto restore = [](mini_list *live, mini_list *before) { MUST(mini_list_restore(live, before)); };
    const auto race = [&](const char *name, Int gap, auto undo) {
        row("undo", name, length,
            {{"minilist", [&] { return time_undo(items, gap, undo); }},
             {"restore alone", [&] { return time_undo(items, 0, restore); }}});
    };
    race("insert, and revert with a tenth selected", 10,
         [](mini_list *live, mini_list *before) { MUST(mini_list_revert(live, before)); });
    race("insert, diff and restore", 0, [&](mini_list *live, mini_list *before) {
        Owned changes;
        MUST(mini_list_diff(live, before, &changes.list));
        VERIFY(mini_list_length(changes) == 1);
        restore(live, before);
    });
}

// Three weights for each line: as the columns of one list, or in a list each.
void column_rows(Int length) {
    constexpr uint32_t KINDS = 3;
    const Int line[KINDS] = {40, 38, 2};
    Random random;
    Ints weights(static_cast<size_t>(length));
    for (Int &weight : weights) weight = 2 + random.below(80);
    Counted together(weights), apart[KINDS] = {Counted(weights), Counted(weights), Counted(weights)};
    for (uint32_t kind = 0; kind < KINDS; kind++) {
        MUST(mini_list_set_weights_in(together, kind, 1, weights.data(), weights.size()));
        MUST(mini_list_set_weights(apart[kind], 1, weights.data(), weights.size()));
    }
    Int offset;
    const auto in_columns = [&] {
        const Int at = 1 + random.below(length);
        MUST(mini_list_insert_with_weights(together, at, mini_int(0), line, KINDS, nullptr));
        for (uint32_t kind = 0; kind < KINDS; kind++) MUST(mini_list_offset_in(together, kind, at, &offset));
        MUST(mini_list_delete(together, at, nullptr));
    };
    const auto in_lists = [&] {
        const Int at = 1 + random.below(length);
        for (uint32_t kind = 0; kind < KINDS; kind++) {
            MUST(mini_list_insert_weighted(apart[kind], at, mini_int(0), line[kind], nullptr));
            MUST(mini_list_offset(apart[kind], at, &offset));
            MUST(mini_list_delete(apart[kind], at, nullptr));
        }
    };
    row("columns", "add a line, find its three offsets, and drop it", length,
        {{"minilist", [&] { return time_each(in_columns); }},
         {"three lists", [&] { return time_each(in_lists); }}});
    MUST(mini_list_offset_in(together, KINDS - 1, 0, &offset));
    VERIFY(offset == std::accumulate(weights.begin(), weights.end(), Int{0}));
}

// The peer finds an offset or a line at once, and pays for that in each edit.
void weight_rows(Int length) {
    const char *table = "weights";
    Random random;
    Ints weights(static_cast<size_t>(length)), ends(weights.size());
    for (Int &weight : weights) weight = 1 + random.below(80);
    std::partial_sum(weights.begin(), weights.end(), ends.begin());
    Counted lines(weights);
    MUST(mini_list_set_weights(lines, 1, weights.data(), weights.size()));
    const Int total = ends.back();
    Int found, within;
    const auto race = [&](const char *name, auto ours, auto theirs) {
        row(table, name, length,
            {{"minilist", [&] { return time_each([&] { ours(random.below(length)); }); }},
             {"running sums", [&] { return time_each([&] { theirs(random.below(length)), forget_memory(); }); }}});
        MUST(mini_list_offset(lines, 0, &found));
        VERIFY(found == total && ends.back() == total);
    };
    const auto grow_from = [&](Int at, Int by) {
        for (auto end = ends.begin() + at; end != ends.end(); ++end) *end += by;
        forget_memory();
    };
    race("offset of a line", [&](Int at) { MUST(mini_list_offset(lines, at + 1, &found)); },
         [&](Int at) { VERIFY(ends[size_t(at)] > 0); });
    race("line at an offset", [&](Int) { MUST(mini_list_seek(lines, random.below(total), &found, &within)); },
         [&](Int) { VERIFY(std::upper_bound(ends.begin(), ends.end(), random.below(total)) != ends.end()); });
    race("type on a line, and take it back",
         [&](Int at) {
             MUST(mini_list_set_weight(lines, at + 1, 99));
             MUST(mini_list_set_weight(lines, at + 1, weights[size_t(at)]));
         },
         [&](Int at) { grow_from(at, 1), grow_from(at, -1); });
    race("add a line, and drop it",
         [&](Int at) {
             MUST(mini_list_insert_weighted(lines, at + 1, mini_int(0), 40, nullptr));
             MUST(mini_list_delete(lines, at + 1, nullptr));
         },
         [&](Int at) {
             ends.insert(ends.begin() + at, Int{0}), grow_from(at, 40);
             ends.erase(ends.begin() + at), grow_from(at, -40);
         });
}

} // namespace

void history_rows() {
    for (Int length : {1000, 100000, 1000000})
        if (length <= options.longest)
            version_rows(length), undo_rows(length), weight_rows(length), column_rows(length);
}
