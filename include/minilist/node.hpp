// Nodes and slices. Include <minilist.hpp>, not this.
#ifndef MINILIST_NODE_HPP
#define MINILIST_NODE_HPP

#include "callbacks.hpp"
#include "weight.hpp"

namespace mini {

// A reference to one element, which it follows wherever the element moves. It keeps neither the
// element nor the list alive: once the element is gone, its functions give MINI_ERR_DETACHED,
// unless it is lasting. A node that is default-made or moved from is null, and they give
// MINI_ERR_ARGUMENT.
// As with a pointer, a const node can still change its element.
class node {
public:
    node() noexcept = default;
    node(const node &other) noexcept : raw_(mini_node_retain(other.raw_)) {}
    node(node &&other) noexcept : raw_(other.release()) {}
    node &operator=(node other) & noexcept {
        swap(*this, other);
        return *this;
    }
    ~node() {
        if (raw_) mini_node_release(raw_);
    }
    friend void swap(node &a, node &b) noexcept { std::swap(a.raw_, b.raw_); }

    mini_node *raw() const noexcept { return raw_; }
    static node adopt(mini_node *owned) noexcept {
        node made;
        made.raw_ = owned;
        return made;
    }
    [[nodiscard]] mini_node *release() noexcept { return std::exchange(raw_, nullptr); }

    // Whether it is not null.
    explicit operator bool() const noexcept { return raw_ != nullptr; }
    // Whether its element is still in a list.
    bool is_attached() const noexcept { return mini_node_is_attached(raw_); }
    // Makes it outlive its element. Once that is gone, `get`, `peek`, `set` and `exchange` work on
    // a value of the node's own, and `next` gives the element that followed.
    void make_lasting() const { check(mini_node_make_lasting(raw_)); }

    value get() const { return detail::make_value(mini_node_get, raw_); }
    // Lent until the list changes, or a lasting node that has left it is set or released.
    value_view peek() const { return value_view(detail::output<mini_value>(mini_node_peek, raw_)); }
    void set(const value &item) const { check(mini_node_set(raw_, item.raw(), nullptr)); }
    // Sets, and gives the old value.
    value exchange(const value &item) const {
        return detail::make_value(mini_node_set, raw_, item.raw());
    }

    int64_t index() const { return detail::output<int64_t>(mini_node_index, raw_); }
    inline int64_t weight(uint32_t column = 0) const;
    inline void set_weight(detail::whole_weight new_weight, uint32_t column = 0) const;
    // The sum of the weights before the element.
    inline int64_t offset(uint32_t column = 0) const;
    // The list that the element is now in.
    inline mini::list list() const;

    // Null at the ends.
    node next() const { return make(mini_node_next); }
    node previous() const { return make(mini_node_previous); }

    // Each gives the new element's node.
    node insert_before(const value &item) const {
        return make(mini_node_insert_before, item.raw());
    }
    node insert_after(const value &item) const { return make(mini_node_insert_after, item.raw()); }

    // Takes the element out of its list, and gives its value.
    value erase() const { return detail::make_value(mini_node_remove, raw_); }

    // Takes the element out, and inserts it at `to_index` in `to`, which may be the same list.
    inline void move_to(mini::list &to, int64_t to_index) const;
    void move_to_front(mini::list &to) const { move_to(to, 1); }
    void move_to_back(mini::list &to) const { move_to(to, 0); }
    void move_before(const node &other) const { check(mini_node_move_before(raw_, other.raw_)); }
    void move_after(const node &other) const { check(mini_node_move_after(raw_, other.raw_)); }

    // In a list that is sorted but for this element, moves it to its place and gives its index.
    template <class Order = ordering<>> int64_t move_sorted(Order order = {}) const {
        int64_t place;
        detail::with_ordering(std::move(order), [&](const mini_ordering *by) {
            return mini_node_move_sorted(raw_, by, &place);
        });
        return place;
    }

    // An element has one node, so these say whether the element is the same.
    friend bool operator==(const node &a, const node &b) noexcept { return a.raw_ == b.raw_; }
    friend bool operator!=(const node &a, const node &b) noexcept { return a.raw_ != b.raw_; }

private:
    template <class Function, class... Arguments>
    node make(Function function, Arguments... arguments) const {
        return adopt(detail::output<mini_node *>(function, raw_, arguments...));
    }

    mini_node *raw_ = nullptr;
};

// The node of a first element, and a count. It stops early at the end of the list. It can be moved
// but not copied.
class slice {
public:
    slice() noexcept = default;

    mini_slice *raw() const noexcept { return raw_.get(); }
    static slice adopt(mini_slice *owned) noexcept {
        slice made;
        made.raw_.reset(owned);
        return made;
    }
    [[nodiscard]] mini_slice *release() noexcept { return raw_.release(); }
    explicit operator bool() const noexcept { return raw_ != nullptr; }

    int64_t length() const { return detail::output<int64_t>(mini_slice_length, raw()); }
    size_t size() const { return static_cast<size_t>(length()); }
    [[nodiscard]] bool empty() const { return length() == 0; }

    // The index counts within the slice.
    value get(int64_t index) const { return detail::make_value(mini_slice_at, raw(), index); }
    // A new list of its elements.
    inline list to_list() const;

    // Overwrites the elements from any sequence, and never resizes: missing items become nil.
    void assign(const value &items) const { check(mini_slice_assign(raw(), items.raw())); }
    void assign(std::initializer_list<value> items) const { assign(tuple(items)); }

private:
    struct releaser {
        void operator()(mini_slice *owned) const noexcept { mini_slice_release(owned); }
    };
    std::unique_ptr<mini_slice, releaser> raw_;
};

} // namespace mini

template <> struct std::hash<mini::node> {
    size_t operator()(const mini::node &hashed) const noexcept {
        return std::hash<mini_node *>()(hashed.raw());
    }
};

#endif
