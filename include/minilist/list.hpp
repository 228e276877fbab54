// The list. Include <minilist.hpp>, not this.
#ifndef MINILIST_LIST_HPP
#define MINILIST_LIST_HPP

#include "node.hpp"
#include "reverse_iterator.hpp"

#include <optional>

namespace mini {

// A seeded generator. A seed gives the same orders on every platform and in every release.
class rng {
public:
    explicit rng(uint64_t seed) : raw_(detail::output<mini_rng *>(mini_rng_new, seed)) {}
    mini_rng *raw() const noexcept { return raw_.get(); }

private:
    struct releaser {
        void operator()(mini_rng *owned) const noexcept { mini_rng_release(owned); }
    };
    std::unique_ptr<mini_rng, releaser> raw_;
};

// One range of a diff: `removed` elements of the first list became `added` elements of the second.
struct change {
    change(const value &range)
        : from_index(range.get(1).as<int64_t>()), removed(range.get(2).as<int64_t>()),
          to_index(range.get(3).as<int64_t>()), added(range.get(4).as<int64_t>()) {}

    int64_t from_index, removed, to_index, added;
};

// A reference to a list: a copy of it is the same list, and `clone()` makes another. After a move
// it is null, which reads as empty. `clear()` makes that a new list, and all else is MINI_ERR_ARGUMENT.
class list {
public:
    using value_type = value;
    using reference = value;
    using const_reference = value;
    using size_type = size_t;
    using difference_type = std::ptrdiff_t;
    using iterator = basic_iterator<value>;
    using const_iterator = iterator;
    using reverse_iterator = mini::reverse_iterator;
    using const_reverse_iterator = reverse_iterator;
    class view_range;

    /* ---- Making ---- */

    list() : list(make(mini_list_new)) {}
    list(std::initializer_list<value> items)
        : list(make(mini_list_from_values, detail::raw_array(items.begin()), items.size())) {}

    template <class Iterator, class = typename std::iterator_traits<Iterator>::iterator_category>
    list(Iterator first, Iterator last) : list() {
        // The cast resolves a proxy, such as that of std::vector<bool>.
        using item = typename std::iterator_traits<Iterator>::value_type;
        for (; first != last; ++first) put(static_cast<const item &>(*first));
    }

    // A list of exactly these elements. Compilers disagree on whether `list{other}` nests.
    template <class... Items> static list of(Items &&...items) {
        return list(std::initializer_list<value>{value(std::forward<Items>(items))...});
    }
    // A list of the items of any sequence.
    static list from(const value &items) { return make(mini_list_from, items.raw()); }
    static list repeat(const value &item, int64_t count) {
        return make(mini_list_repeat, item.raw(), count);
    }
    // Another list with the same elements.
    list clone() const { return make(mini_list_from, mini_list_value(raw_)); }

    list(const list &other) noexcept : raw_(other.raw_) { mini_retain(mini_list_value(raw_)); }
    list(list &&other) noexcept : raw_(other.release()) {}
    list &operator=(list other) & noexcept {
        swap(*this, other);
        return *this;
    }
    ~list() {
        if (raw_) mini_list_release(raw_);
    }
    friend void swap(list &a, list &b) noexcept { std::swap(a.raw_, b.raw_); }

    mini_list *raw() const noexcept { return raw_; }
    static list adopt(mini_list *owned) noexcept { return list(adopting(), owned); }
    [[nodiscard]] mini_list *release() noexcept { return std::exchange(raw_, nullptr); }

    /* ---- Reading ---- */

    int64_t length() const noexcept { return mini_list_length(raw_); }
    size_t size() const noexcept { return static_cast<size_t>(length()); }
    [[nodiscard]] bool empty() const noexcept { return length() == 0; }
    bool is_frozen() const noexcept { return mini_list_is_frozen(raw_); }
    // The bytes that the list itself holds, without what its elements point to.
    size_t memory() const noexcept { return mini_list_memory(raw_); }

    MINI_HOT_ value get(int64_t index) const {
        return detail::make_value(mini_list_get, raw_, index);
    }
    // Lent until the list changes.
    MINI_HOT_ value_view peek(int64_t index) const {
        return value_view(detail::output<mini_value>(mini_list_peek, raw_, index));
    }
    value front() const { return get(1); }
    value back() const { return get(-1); }

    MINI_HOT_ iterator begin() const noexcept { return iterator::begin_of(raw_); }
    MINI_HOT_ iterator end() const noexcept { return iterator::end_of(raw_); }
    iterator cbegin() const noexcept { return begin(); }
    iterator cend() const noexcept { return end(); }
    MINI_HOT_ reverse_iterator rbegin() const noexcept { return reverse_iterator(end()); }
    MINI_HOT_ reverse_iterator rend() const noexcept { return reverse_iterator::end_of(raw_); }
    reverse_iterator crbegin() const noexcept { return rbegin(); }
    reverse_iterator crend() const noexcept { return rend(); }
    // The elements as views, each lent until the list changes. A loop then counts no references.
    inline view_range views() const noexcept;

    // A new list of the elements from `from_index` up to, but without, `to_index`. 0 is the end.
    list sublist(int64_t from_index, int64_t to_index = 0) const {
        return make(mini_list_sublist, raw_, from_index, to_index);
    }
    // A new list of the elements at `indices`, with nil for an index outside the list.
    list gather(const value &indices) const { return make(mini_list_gather, raw_, indices.raw()); }

    // The index of the first equal element.
    std::optional<int64_t> find(const value &item) const {
        return unless_zero(detail::output<int64_t>(mini_list_find, raw_, item.raw()));
    }
    bool contains(const value &item) const { return find(item).has_value(); }

    /* ---- Single elements ---- */

    // `push` and `pop` work at the front, and `put` and `pull` at the back.
    MINI_HOT_ void push(const value &item) { check(mini_list_push(raw_, item.raw())); }
    MINI_HOT_ void put(const value &item) { check(mini_list_put(raw_, item.raw())); }
    MINI_HOT_ std::optional<value> pop() { return take_end(mini_list_pop); }
    MINI_HOT_ std::optional<value> pull() { return take_end(mini_list_pull); }
    // The standard's names, so that its inserters, std::queue and std::stack work over a list.
    void push_front(const value &item) { push(item); }
    void push_back(const value &item) { put(item); }
    template <class... Arguments> value emplace_back(Arguments &&...arguments) {
        value item(std::forward<Arguments>(arguments)...);
        put(item);
        return item;
    }
    // An empty list is MINI_ERR_RANGE.
    void pop_front() { expect_element(mini_list_pop(raw_, nullptr)); }
    void pop_back() { expect_element(mini_list_pull(raw_, nullptr)); }

    MINI_HOT_ void set(int64_t index, const value &item) {
        check(mini_list_set(raw_, index, item.raw(), nullptr));
    }
    // Sets, and gives the old value.
    value exchange(int64_t index, const value &item) {
        return detail::make_value(mini_list_set, raw_, index, item.raw());
    }
    // Index 0 appends.
    void insert(int64_t index, const value &item) {
        check(mini_list_insert(raw_, index, item.raw()));
    }
    // Removes an element, and gives it.
    value erase(int64_t index) { return detail::make_value(mini_list_delete, raw_, index); }

    // As in the standard: these give the new element, or the one after those that have gone.
    iterator insert(const iterator &at, const value &item) {
        const int64_t index = index_of(at);
        insert(index, item);
        return begin() + (index - 1);
    }
    iterator erase(const iterator &at) { return erase_from(index_of(at), 1); }
    iterator erase(const iterator &first, const iterator &last) {
        return erase_from(index_of(first), index_of(last) - index_of(first));
    }

    /* ---- Nodes and slices ---- */

    mini::node node(int64_t index) {
        return mini::node::adopt(detail::output<mini_node *>(mini_list_node, raw_, index));
    }
    // Each adds an element and gives its node: both happen, or neither.
    mini::node insert_node(int64_t index, const value &item) {
        return mini::node::adopt(
            detail::output<mini_node *>(mini_list_insert_node, raw_, index, item.raw()));
    }
    mini::node push_node(const value &item) { return insert_node(1, item); }
    mini::node put_node(const value &item) { return insert_node(0, item); }

    // From `from_index` up to, but without, `to_index`. 0 is the end.
    mini::slice slice(int64_t from_index, int64_t to_index = 0) {
        return mini::slice::adopt(
            detail::output<mini_slice *>(mini_list_slice, raw_, from_index, to_index));
    }

    /* ---- Snapshots ---- */

    // A frozen list that shares this one's storage. Any thread may read it while this one changes.
    list snapshot() { return make(mini_list_snapshot, raw_); }
    // Takes the elements and weights of `from`, which stays as it is. Nodes follow their elements.
    void revert(const list &from) { check(mini_list_revert(raw_, from.raw_)); }
    // As `revert`, but every node is detached.
    void restore(const list &from) { check(mini_list_restore(raw_, from.raw_)); }
    // The ranges that differ from `to`, in order. Each is a tuple that converts to a mini::change.
    list diff(const list &to) const { return make(mini_list_diff, raw_, to.raw_); }

    /* ---- Weights. Each is 1 until it is set. Columns count from 0. ---- */

    int64_t weight(int64_t index, uint32_t column = 0) const {
        return detail::output<int64_t>(mini_list_weight_in, raw_, column, index);
    }
    void set_weight(int64_t index, detail::whole_weight new_weight, uint32_t column = 0) {
        // Only column 0 has a call for a single weight, which takes half the instructions.
        if (column == 0) check(mini_list_set_weight(raw_, index, new_weight.raw));
        else set_weights(index, &new_weight.raw, 1, column);
    }
    void set_weights(int64_t index, const int64_t *weights, size_t count, uint32_t column = 0) {
        check(mini_list_set_weights_in(raw_, column, index, weights, count));
    }
    // From braces, an array, a std::vector or any other contiguous container of int64_t.
    template <class Weights = std::initializer_list<int64_t>>
    void set_weights(int64_t index, const Weights &weights) {
        set_weights(index, std::data(weights), std::size(weights));
    }
    // Not for a built-in array, after which a number is the count.
    template <class Weights = std::initializer_list<int64_t>, class Column,
              class = detail::if_weights<Weights>, std::enable_if_t<std::is_class_v<Weights>, int> = 0>
    void set_weights(int64_t index, const Weights &weights, Column column) {
        set_weights(index, std::data(weights), std::size(weights), static_cast<uint32_t>(column));
    }
    // The new element weighs 1 in the other columns.
    mini::node insert_weighted(int64_t index, const value &item, detail::whole_weight item_weight,
                               uint32_t column = 0) {
        if (column >= MINI_WEIGHT_COLUMNS) detail::fail(MINI_ERR_ARGUMENT, "there is no such column");
        int64_t weights[MINI_WEIGHT_COLUMNS];
        for (uint32_t at = 0; at <= column; at++) weights[at] = at == column ? item_weight.raw : 1;
        return insert_with_weights(index, item, weights, column + 1);
    }
    // With a weight for each of the first columns, in braces or a contiguous container.
    template <class Weights = std::initializer_list<int64_t>, class = detail::if_weights<Weights>>
    mini::node insert_weighted(int64_t index, const value &item, const Weights &weights) {
        return insert_with_weights(index, item, std::data(weights), std::size(weights));
    }
    // The sum of the weights before `index`.
    int64_t offset(int64_t index, uint32_t column = 0) const {
        return detail::output<int64_t>(mini_list_offset_in, raw_, column, index);
    }
    int64_t total_weight(uint32_t column = 0) const { return offset(0, column); }
    // The index of the element that covers an offset, and how far into it that is.
    std::pair<int64_t, int64_t> seek(int64_t sought, uint32_t column = 0) const {
        std::pair<int64_t, int64_t> found;
        check(mini_list_seek_in(raw_, column, sought, &found.first, &found.second));
        return found;
    }

    /* ---- Many elements ---- */

    void clear() {
        if (raw_) check(mini_list_clear(raw_));
        else *this = list();
    }
    // Drops elements from the back, or adds copies of `item` there.
    void resize(size_t new_size, const value &item = {}) {
        if (new_size > static_cast<size_t>(MINI_MAX_LENGTH))
            detail::fail(MINI_ERR_LIMIT, "a list cannot be so long");
        const int64_t wanted = static_cast<int64_t>(new_size);
        if (wanted > length()) take(repeat(item, wanted - length()));
        else check(mini_list_splice(raw_, wanted + 1, length() - wanted, nullptr, nullptr));
    }
    // Appends the items of any sequence.
    void grow(const value &items) { check(mini_list_grow(raw_, items.raw())); }
    void grow(std::initializer_list<value> items) {
        check(mini_list_put_many(raw_, detail::raw_array(items.begin()), items.size()));
    }
    // Moves all of `source`, with its nodes, to the back.
    void take(list source) { check(mini_list_take(raw_, source.raw_)); }
    // Takes out `count` elements and gives them. All of `source` moves into their place.
    list splice(int64_t index, int64_t count) {
        return make(mini_list_splice, raw_, index, count, nullptr);
    }
    list splice(int64_t index, int64_t count, list source) {
        // C would take NULL to mean that there is no source.
        if (!source.raw_) detail::fail(MINI_ERR_ARGUMENT, "the source list is NULL");
        return make(mini_list_splice, raw_, index, count, source.raw_);
    }

    // Each gives the elements that it took out, with their nodes.
    template <class Test> list filter(Test keep) {
        return divide(mini_list_filter, std::move(keep));
    }
    template <class Test> list remove_if(Test drop) {
        return divide(mini_list_remove, std::move(drop));
    }
    // Replaces each element with what `replace` makes of it, once all calls have succeeded.
    template <class Map> void transform(Map replace) {
        detail::carrier<Map> host(std::move(replace));
        host.finish(mini_list_map(raw_, host.map, &host));
    }

    /* ---- Order. An `Order` is a `less(a, b)` or a mini::ordering. ---- */

    // Stable.
    template <class Order = ordering<>> void sort(Order order = {}) {
        detail::with_ordering(std::move(order),
                              [&](const mini_ordering *by) { return mini_list_sort(raw_, by); });
    }
    // The permutation that would sort the list.
    template <class Order = ordering<>> value sort_order(Order order = {}) const {
        mini_value indices;
        detail::with_ordering(std::move(order), [&](const mini_ordering *by) {
            return mini_list_order(raw_, by, &indices);
        });
        return value::adopt(indices);
    }
    // Makes the new element i the old element `indices[i]`.
    void permute(const value &indices) { check(mini_list_permute(raw_, indices.raw())); }
    void reverse() { check(mini_list_reverse(raw_)); }
    // Towards the back, and round: 1 makes the last element first.
    void rotate(int64_t steps) { check(mini_list_rotate(raw_, steps)); }
    void swap_elements(int64_t first, int64_t second) {
        check(mini_list_swap(raw_, first, second));
    }
    void shuffle() { check(mini_list_shuffle(raw_, nullptr)); }
    void shuffle(rng &source) { check(mini_list_shuffle(raw_, source.raw())); }

    // These three search a sorted list, and give an index. With `by_key`, `sought` is a key.
    template <class Order = ordering<>>
    std::optional<int64_t> find_sorted(const value &sought, Order order = {}) const {
        return unless_zero(search(sought, std::move(order)).first);
    }
    template <class Order = ordering<>>
    int64_t lower_bound(const value &sought, Order order = {}) const {
        return search(sought, std::move(order)).second;
    }
    template <class Order = ordering<>>
    int64_t upper_bound(const value &sought, Order order = {}) const {
        return place(mini_list_upper_bound, sought, std::move(order));
    }
    // Inserts into a sorted list, after any equal elements, and gives the index.
    template <class Order = ordering<>> int64_t insert_sorted(const value &item, Order order = {}) {
        return place(mini_list_insert_sorted, item, std::move(order));
    }

private:
    struct adopting {};
    list(adopting, mini_list *owned) noexcept : raw_(owned) {}

    template <class Function, class... Arguments>
    static list make(Function function, Arguments... arguments) {
        return adopt(detail::output<mini_list *>(function, arguments...));
    }

    mini::node insert_with_weights(int64_t index, const value &item, const int64_t *weights,
                                   size_t columns) {
        return mini::node::adopt(detail::output<mini_node *>(mini_list_insert_with_weights, raw_,
                                                             index, item.raw(), weights, columns));
    }

    static void expect_element(mini_status status) {
        if (!check(status)) detail::fail(MINI_ERR_RANGE, "the list is empty");
    }

    int64_t index_of(const iterator &at) const {
        if (at.source() != raw_) detail::fail(MINI_ERR_ARGUMENT, "the iterator is another list's");
        if (at.index() < 1) detail::fail(MINI_ERR_RANGE, "the iterator is before the list's start");
        return at.index();
    }

    iterator erase_from(int64_t index, int64_t count) {
        check(mini_list_splice(raw_, index, count, nullptr, nullptr));
        return begin() + (index - 1);
    }

    static std::optional<int64_t> unless_zero(int64_t index) noexcept {
        return index ? std::optional<int64_t>(index) : std::nullopt;
    }

    template <class Function> MINI_HOT_ std::optional<value> take_end(Function function) {
        mini_value taken;
        if (!check(function(raw_, &taken))) return std::nullopt;
        return value::adopt(taken);
    }

    template <class Function, class Test> list divide(Function function, Test test) {
        detail::carrier<Test> host(std::move(test));
        mini_list *removed;
        host.finish(function(raw_, host.test, &host, &removed));
        return adopt(removed);
    }

    // The `found` and `position` of `mini_list_bfind`.
    template <class Order>
    std::pair<int64_t, int64_t> search(const value &sought, Order order) const {
        std::pair<int64_t, int64_t> result;
        detail::with_ordering(std::move(order), [&](const mini_ordering *by) {
            return mini_list_bfind(raw_, sought.raw(), by, &result.first, &result.second);
        });
        return result;
    }

    template <class Function, class Order>
    int64_t place(Function function, const value &item, Order order) const {
        int64_t index;
        detail::with_ordering(std::move(order), [&](const mini_ordering *by) {
            return function(raw_, item.raw(), by, &index);
        });
        return index;
    }

    mini_list *raw_;
};

// It shares the list, so a loop over the views of a temporary is safe.
class list::view_range {
public:
    using iterator = basic_iterator<value_view>;

    explicit view_range(list source) noexcept : list_(std::move(source)) {}
    MINI_HOT_ iterator begin() const noexcept { return iterator::begin_of(list_.raw()); }
    MINI_HOT_ iterator end() const noexcept { return iterator::end_of(list_.raw()); }
    size_t size() const noexcept { return list_.size(); }

private:
    list list_;
};

inline list::view_range list::views() const noexcept { return view_range(*this); }

inline value::value(const list &shared) noexcept
    : value(value_view(mini_list_value(shared.raw()))) {}
inline value::value(list &&moved) noexcept : readable(mini_list_value(moved.release())) {}

// C's calls on a node know only column 0, so the others go by its list and index.
inline int64_t node::weight(uint32_t column) const {
    if (column == 0) return detail::output<int64_t>(mini_node_weight, raw_);
    return list().weight(index(), column);
}

inline void node::set_weight(detail::whole_weight new_weight, uint32_t column) const {
    if (column == 0) check(mini_node_set_weight(raw_, new_weight.raw));
    else list().set_weight(index(), new_weight, column);
}

inline int64_t node::offset(uint32_t column) const {
    if (column == 0) return detail::output<int64_t>(mini_node_offset, raw_);
    return list().offset(index(), column);
}

inline list node::list() const {
    return mini::list::adopt(detail::output<mini_list *>(mini_node_list, raw_));
}

inline void node::move_to(mini::list &to, int64_t to_index) const {
    check(mini_node_move(raw_, to.raw(), to_index));
}

inline list slice::to_list() const {
    return list::adopt(detail::output<mini_list *>(mini_slice_get, raw()));
}

} // namespace mini

#endif
