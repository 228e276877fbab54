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
        if (length <= options.longest) version_rows(length), weight_rows(length);
}
