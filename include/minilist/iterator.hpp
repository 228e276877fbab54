// The iterator of a list. Include <minilist.hpp>, not this.
#ifndef MINILIST_ITERATOR_HPP
#define MINILIST_ITERATOR_HPP

#include "value.hpp"

#include <iterator>

namespace mini {

namespace detail {

// Chooses between forms that give a loop the same results, since each compiler makes tight code
// from only one of them.
#ifdef __clang__
inline constexpr bool is_clang = true;
#else
inline constexpr bool is_clang = false;
#endif

// The element at a position from 0.
MINI_COLD_ mini_value read_afresh(const mini_list *source, int64_t at) {
    if (at < 0) fail(MINI_ERR_RANGE, "the iterator is before the list's start");
    return output<mini_value>(mini_list_peek, source, at + 1);
}

// All of a random-access iterator that follows from its `*`, `+=`, `-` and `==`.
template <class Self, class Item> class random_access {
public:
    using iterator_category = std::random_access_iterator_tag;
    using value_type = Item;
    using difference_type = std::ptrdiff_t;
    using reference = Item;
    struct pointer {
        Item item;
        const Item *operator->() const noexcept { return &item; }
    };

    pointer operator->() const { return {*self()}; }
    Item operator[](difference_type steps) const { return *(self() + steps); }

    Self &operator-=(difference_type steps) noexcept { return self() += -steps; }
    Self &operator--() noexcept { return self() += -1; }
    Self operator--(int) noexcept { return std::exchange(self(), self() - 1); }

    friend Self operator+(Self at, difference_type steps) noexcept { return at += steps; }
    friend Self operator+(difference_type steps, Self at) noexcept { return at += steps; }
    friend Self operator-(Self at, difference_type steps) noexcept { return at += -steps; }
    MINI_HOT_ friend bool operator!=(const Self &a, const Self &b) noexcept { return !(a == b); }
    friend bool operator<(const Self &a, const Self &b) noexcept { return a - b < 0; }
    friend bool operator>(const Self &a, const Self &b) noexcept { return b < a; }
    friend bool operator<=(const Self &a, const Self &b) noexcept { return !(b < a); }
    friend bool operator>=(const Self &a, const Self &b) noexcept { return !(a < b); }

private:
    MINI_HOT_ Self &self() noexcept { return static_cast<Self &>(*this); }
    MINI_HOT_ const Self &self() const noexcept { return static_cast<const Self &>(*this); }
};

} // namespace detail

// A position in a list, for reading. `Item` is `value` or `value_view`. It does not keep the list
// alive, but no change to the list invalidates it: it stays at its index, as MINI_FOREACH does,
// and the end stays the end. Reading outside the list is MINI_ERR_RANGE.
//
// It holds a span that the library lent, and steps through a stretch of one kind in that. Inside
// the list `next_` is negative, and the element is `stop_[next_]` while the list is unchanged.
// `make check-cpp` counts a loop's instructions, which small changes here can double.
template <class Item>
class basic_iterator : public detail::random_access<basic_iterator<Item>, Item> {
public:
    basic_iterator() = default;

    MINI_HOT_ static basic_iterator begin_of(const mini_list *source) noexcept {
        basic_iterator first;
        first.list_ = source;
        first.seek(0, false);
        return first;
    }
    MINI_HOT_ static basic_iterator end_of(const mini_list *source) noexcept {
        basic_iterator end;
        end.list_ = source;
        end.is_end_ = true;
        return end;
    }

    // The index that the list's own functions take: 1 at `begin()`.
    int64_t index() const noexcept { return position() + 1; }

    const mini_list *source() const noexcept { return list_; }

    MINI_HOT_ Item operator*() const {
        if (MINI_RARE_(!is_inside_ || has_changed()))
            return value_view(detail::read_afresh(list_, position()));
        const mini_value raw = {kind_, stop_[next_]};
        if constexpr (std::is_same_v<Item, value_view>) return value_view(raw);
        else {
            // Compilers merge the test for a number with the one in the caller's `as`, so that a
            // loop over numbers pays nothing for counting. They would fold it into a test of
            // `kind_` for a counted kind, so that test reads a flag.
            constexpr uint64_t first = detail::is_clang ? MINI_KIND_REAL : MINI_KIND_INT;
            constexpr uint64_t second = detail::is_clang ? MINI_KIND_INT : MINI_KIND_REAL;
            if (kind_ == first) return value::adopt(raw);
            if (MINI_RARE_(kind_ != second) && is_counted_) mini_retain(raw);
            return value::adopt(raw);
        }
    }

    MINI_HOT_ basic_iterator &operator++() noexcept {
        if (MINI_RARE_(++next_ == 0 || !is_inside_ || (!detail::is_clang && has_changed())))
            seek(reach_ + next_, false);
        return *this;
    }
    MINI_HOT_ basic_iterator &operator+=(std::ptrdiff_t steps) noexcept {
        seek(position() + steps, steps < 0);
        is_end_ = false;
        has_jumped_ = true;
        return *this;
    }
    MINI_HOT_ basic_iterator operator++(int) noexcept {
        const basic_iterator before = *this;
        (++*this).has_jumped_ = true;
        return before;
    }

    friend std::ptrdiff_t operator-(const basic_iterator &a, const basic_iterator &b) noexcept {
        return a == b ? 0 : a.position() - b.position();
    }

    // Whatever is past the last element is at the end, so a loop stops even if the list shrinks under it.
    MINI_HOT_ friend bool operator==(const basic_iterator &a, const basic_iterator &b) noexcept {
        if (b.is_end_) return a.has_left();
        return a.is_end_ ? b.has_left() : a.position() == b.position();
    }
    // The test of a range-for, which follows `++` at once. It trusts what that found at the end,
    // since a way back into the list would double the loop's cost.
    MINI_HOT_ friend bool operator!=(basic_iterator &a, basic_iterator &b) noexcept {
        if (!b.is_end_ || a.has_jumped_) return !(a == b);
        return a.is_inside_ && !(MINI_RARE_(a.has_changed()) && is_past(a.list_, a.reach_ + a.next_));
    }

private:
    // From 0.
    MINI_HOT_ int64_t position() const noexcept {
        return is_end_ ? mini_list_length(list_) : reach_ + next_;
    }
    MINI_HOT_ bool has_changed() const noexcept { return *changes_ != seen_; }
    MINI_HOT_ bool has_left() const noexcept {
        return is_end_ || ((!is_inside_ || has_changed()) && is_past(list_, reach_ + next_));
    }
    MINI_PURE_ MINI_COLD_ static bool is_past(const mini_list *source, int64_t at) noexcept {
        return at >= mini_list_length(source);
    }

#ifdef __clang__
    MINI_COLD_
#else
    MINI_HOT_
#endif
    static bool ask_for_span(const mini_list *source, int64_t index, bool is_backwards,
                             mini_span &span) noexcept {
        return (is_backwards ? mini_list_span_to : mini_list_span)(source, index, &span) == MINI_OK;
    }

    // Borrows a span that has the element at `at`, and those that come next in this direction.
    MINI_HOT_ bool borrow(int64_t at, bool is_backwards) noexcept {
        mini_span span;
        count_ = 0;
        if (at < 0 || !list_) return false;
        if (!ask_for_span(list_, at + 1, is_backwards, span)) return false;
        bits_ = span.bits;
        kinds_ = span.kinds;
        kind_ = span.kind;
        count_ = span.count;
        start_ = is_backwards ? at + 1 - span.count : at;
        changes_ = span.changes;
        seen_ = *span.changes;
        return true;
    }

    MINI_HOT_ void seek(int64_t at, bool is_backwards) noexcept {
        const bool is_in_span = static_cast<uint64_t>(at - start_) < static_cast<uint64_t>(count_);
        if ((!is_in_span || has_changed()) && !borrow(at, is_backwards)) {
            reach_ = at;
            next_ = 0;
            is_inside_ = false;
            return;
        }
        const int64_t offset = at - start_, stretch_end = kinds_ ? offset + 1 : count_;
        if (kinds_) kind_ = kinds_[offset];
        is_counted_ = kind_ >= MINI_KIND_STRING;
        is_inside_ = true;
        stop_ = bits_ + stretch_end;
        reach_ = start_ + stretch_end;
        next_ = offset - stretch_end;
    }

    const mini_list *list_ = nullptr;
    // The span, whose first element is at the position `start_`.
    const uint64_t *bits_ = nullptr;
    const uint8_t *kinds_ = nullptr;
    int64_t start_ = 0, count_ = 0;
    const uint64_t *changes_ = nullptr;
    uint64_t seen_ = 0;
    // The stretch, which ends at the position `reach_`.
    const uint64_t *stop_ = nullptr;
    uint64_t kind_ = 0;
    int64_t reach_ = 0, next_ = 0;
    bool is_counted_ = false, is_inside_ = false, is_end_ = false;
    // Whether it has moved by anything but `++at`.
    bool has_jumped_ = false;
};

} // namespace mini

#endif
