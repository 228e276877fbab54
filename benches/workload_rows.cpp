// Programs that people write, and the worst cases.
#include "containers.hpp"

#include <fstream>
#include <list>
#include <utility>

namespace {

// Each cache keeps keys in order of use, newest first, and finds a key's place by its number.
struct NodeCache {
    static constexpr const char *name = "minilist";
    Owned order{mini_nil()};
    std::vector<mini_node *> places;
    ~NodeCache() { for (mini_node *node : places) mini_node_release(node); }
    void touch(Int key) { MUST(mini_node_move(places[size_t(key)], order, 1)); }
    void add(Int key) {
        MUST(mini_list_push(order, mini_int(key)));
        MUST(mini_list_node(order, 1, &places[size_t(key)]));
    }
    Int evict() {
        mini_value key;
        MUST(mini_list_pull(order, &key));
        mini_node_release(std::exchange(places[key.bits], nullptr));
        return mini_as_int(key);
    }
};

struct LinkedCache {
    static constexpr const char *name = "std::list";
    std::list<Int> order;
    std::vector<std::list<Int>::iterator> places;
    OUT_OF_LINE void touch(Int key) { order.splice(order.begin(), order, places[size_t(key)]); }
    OUT_OF_LINE void add(Int key) { places[size_t(key)] = order.insert(order.begin(), key); }
    OUT_OF_LINE Int evict() {
        Int key = order.back();
        order.pop_back();
        return key;
    }
};

struct SequenceCache {
    static constexpr const char *name = "GSequence";
    Sequence order;
    std::vector<GSequenceIter *> places;
    void touch(Int key) { g_sequence_move(places[size_t(key)], order.place(0)); }
    void add(Int key) { places[size_t(key)] = g_sequence_prepend(order.items, Sequence::boxed(key)); }
    Int evict() { return order.erase(g_sequence_get_length(order.items) - 1); }
};

struct VectorCache {
    static constexpr const char *name = "std::vector";
    std::vector<Int> order;
    std::vector<char> places;  // an array's places move, so it searches
    OUT_OF_LINE void touch(Int key) {
        auto place = std::find(order.begin(), order.end(), key);
        std::rotate(order.begin(), place, place + 1);
    }
    OUT_OF_LINE void add(Int key) { order.insert(order.begin(), key); }
    OUT_OF_LINE Int evict() {
        Int key = order.back();
        order.pop_back();
        return key;
    }
};

// Four requests in five hit. Every cache must evict the same keys.
template <class Cache> Contender lru(Int capacity, Int requests, uint64_t &evictions) {
    return {Cache::name, [=, &evictions] {
                const Int keys = capacity * 5 / 4;
                Cache cache;
                std::vector<bool> is_cached(size_t(keys), false);
                cache.places.resize(size_t(keys));
                for (Int key = 0; key < capacity; key++) cache.add(key), is_cached[size_t(key)] = true;
                uint64_t digest = 1;
                Random random;
                double time = time_once([&] {
                    for (Int i = 0; i < requests; i++) {
                        Int key = random.below(keys);
                        if (is_cached[size_t(key)]) {
                            cache.touch(key);
                            continue;
                        }
                        Int evicted = cache.evict();
                        digest = digest * 31 + uint64_t(evicted);
                        cache.add(key);
                        is_cached[size_t(evicted)] = false, is_cached[size_t(key)] = true;
                    }
                });
                VERIFY(!evictions || evictions == digest);
                evictions = digest;
                return time / double(requests);
            }};
}

// The index of a random element, from the handle that a cache holds for it.
template <class Cache, class Index> Contender index_of(Int length, Index index) {
    return {Cache::name, [=] {
                Cache cache;
                cache.places.resize(size_t(length));
                for (Int key = length; key--;) cache.add(key);
                Random random;
                return time_each([&] { Int key = random.below(length); VERIFY(index(cache.places[size_t(key)]) == key); });
            }};
}

Int node_position(mini_node *node) {
    Int index;
    MUST(mini_node_index(node, &index));
    return index - 1;
}

// An interpreter's list, in which each `L[i]` goes through a reference to the element.
struct ScriptList {
    static constexpr const char *name = "minilist";
    Owned items;
    ScriptList() { MUST(mini_list_new(&items.list)); }
    void put(Int number) { MUST(mini_list_put(items, mini_int(number))); }
    void pull() { MUST(mini_list_pull(items, nullptr)); }
    Int read(Int index) {
        mini_node *node;
        mini_value value;
        MUST(mini_list_node(items, index, &node));
        MUST(mini_node_peek(node, &value));
        mini_node_release(node);
        return mini_as_int(value);
    }
};

struct LinkedScriptList {
    static constexpr const char *name = "std::list";
    std::list<Int> items;
    OUT_OF_LINE void put(Int number) { items.push_back(number); }
    OUT_OF_LINE void pull() { items.pop_back(); }
    OUT_OF_LINE Int read(Int index) { return *std::next(index < 0 ? items.end() : items.begin(), index - (index > 0)); }
};

template <class List> Contender short_lived_pair() {
    return {List::name, [] {
                return time_each([] {
                    List pair;
                    pair.put(3), pair.put(4);
                    VERIFY(pair.read(1) == 3 && pair.read(2) == 4);
                });
            }};
}

template <class List> Contender top_of_stack(Int depth) {
    return {List::name, [=] {
                List stack;
                for (Int i = 0; i < depth; i++) stack.put(i);
                return time_each([&] {
                    stack.put(depth);
                    VERIFY(stack.read(-1) == depth);
                    stack.pull();
                });
            }};
}

struct Patch {
    Int position, deleted;
    std::vector<Int> inserted;
};

std::vector<Int> read_numbers(std::istream &in) {
    size_t count = 0;
    in >> count;
    std::vector<Int> numbers(count);
    for (Int &number : numbers) in >> number;
    return numbers;
}

void apply(Minilist<Ints> &text, const Patch &patch) {
    MUST(mini_list_replace_ints(text.list, patch.position + 1, patch.deleted, patch.inserted.data(), patch.inserted.size()));
}

OUT_OF_LINE void apply(Vector<Ints> &text, const Patch &patch) {
    auto place = text.items.begin() + patch.position;
    text.items.insert(text.items.erase(place, place + patch.deleted), patch.inserted.begin(), patch.inserted.end());
}

void apply(Sequence &text, const Patch &patch) {
    GSequenceIter *end = text.place(patch.position + patch.deleted);
    if (patch.deleted) g_sequence_remove_range(text.place(patch.position), end);
    for (Int character : patch.inserted) g_sequence_insert_before(end, Sequence::boxed(character));
}

template <class Text> Contender replay(const std::vector<Patch> &patches, const std::vector<Int> &result) {
    return {Text::name, [&] {
                Text text;
                double time = time_once([&] { for (const Patch &patch : patches) apply(text, patch); });
                for (Int character : result) VERIFY(text.pop() == character);
                VERIFY(text.total() == 0);
                return time / double(patches.size());
            }};
}

void trace_row() {
    if (options.trace.empty()) return;
    std::ifstream in(options.trace);
    std::vector<Int> result = read_numbers(in);
    std::vector<Patch> patches;
    for (Int position, deleted; in >> position >> deleted;) patches.push_back({position, deleted, read_numbers(in)});
    VERIFY(in.eof() && !patches.empty());
    row("workloads", "editing trace", Int(result.size()), {
        replay<Minilist<Ints>>(patches, result), replay<Vector<Ints>>(patches, result), replay<Sequence>(patches, result)});
}

// The slowest of `count` steps. Each step's time is the least of three runs, which leaves out the
// system's interruptions and keeps the container's own pauses.
template <class List, class Step> Contender slowest(Int length, Int count, Step step) {
    return {List::name, [=] {
                std::vector<float> times(size_t(count), 1e30f);
                for (int run = 0; run < 3; run++) {
                    List list;
                    Random random;
                    fill(list, length);
                    Int total = length * (length - 1) / 2;
                    for (float &least : times)
                        least = std::min(least, float(time_once([&] { total += step(list, random); })));
                    VERIFY(list.total() == total);
                }
                return double(*std::max_element(times.begin(), times.end()));
            }};
}

// Pushes `swing` and pops them again, at every fill of an end block, and gives the worst.
template <class List> Contender straddle(Int length, Int swing) {
    return {List::name, [=] {
                List list;
                double worst = 0;
                for (Int i = 0; i < length; i++) list.push(i);
                for (int offset = 0; offset < 256; offset++, list.push(0)) {
                    double least = 1e30;
                    for (int run = 0; run < 3; run++)
                        least = std::min(least, time_once([&] {
                            for (int turn = 0; turn < 1000; turn++) {
                                for (Int i = 0; i < swing; i++) list.push(i);
                                for (Int i = swing; i--;) VERIFY(list.pop() == i);
                            }
                        }));
                    worst = std::max(worst, least / double(1000 * swing));
                }
                return worst;
            }};
}

}  // namespace

void workload_rows() {
    using Mini = Minilist<Ints>;
    for (Int capacity : {1000, 100000}) {
        uint64_t evictions = 0;
        const Int requests = 100000;
        std::vector<Contender> caches = {lru<NodeCache>(capacity, requests, evictions),
            lru<LinkedCache>(capacity, requests, evictions), lru<SequenceCache>(capacity, requests, evictions),
            lru<VectorCache>(capacity, requests, evictions)};
        row("workloads", "LRU cache", capacity, caches);
    }
    for (Int length : {1000, 1000000})
        row("workloads", "node to index", length, {index_of<NodeCache>(length, node_position),
            index_of<SequenceCache>(length, g_sequence_iter_get_position)});
    row("workloads", "make a pair, read both by node, free it", 2,
        {short_lived_pair<ScriptList>(), short_lived_pair<LinkedScriptList>()});
    row("workloads", "stack: add, read the top by node, take", 20,
        {top_of_stack<ScriptList>(20), top_of_stack<LinkedScriptList>(20)});
    trace_row();

    const Int length = std::min<Int>(1000000, options.longest);
    auto put = [](auto &list, Random &) { list.put(1); return Int(1); };
    auto edit = [=](auto &list, Random &random) {
        list.insert(random.below(length), 1);
        return 1 - list.erase(random.below(length));
    };
    row("worst cases", "slowest put", length, {slowest<Mini>(0, length, put), slowest<Vector<Ints>>(0, length, put),
        slowest<Deque<Ints>>(0, length, put), slowest<Sequence>(0, length, put)});
    row("worst cases", "slowest insert and delete", length, {slowest<Mini>(length, 50000, edit),
        slowest<Vector<Ints>>(length, 500, edit), slowest<Sequence>(length, 50000, edit)});
    row("worst cases", "push and pop at an edge", length, {straddle<Mini>(length, 1), straddle<Deque<Ints>>(length, 1)});
    row("worst cases", "two of each across an edge", length, {straddle<Mini>(length, 2), straddle<Deque<Ints>>(length, 2)});
}
