// The iterator that goes from the back of a list. Include <minilist.hpp>, not this.
#ifndef MINILIST_REVERSE_ITERATOR_HPP
#define MINILIST_REVERSE_ITERATOR_HPP

#include "iterator.hpp"

namespace mini {

// It steps by the code of MINI_FOREACH_REVERSE. So if the list changes, `++` goes to the next lower
// index, or to the last element if the list is now shorter than that. It converts to and from
// std::reverse_iterator, which would count from wherever the end has moved to.
class reverse_iterator : public detail::random_access<reverse_iterator, value> {
public:
    using iterator_type = basic_iterator<value>;

    reverse_iterator() = default;
    MINI_HOT_ explicit reverse_iterator(const iterator_type &after) noexcept {
        loop_.list = after.source();
        seek(after.index() - 2);
    }
    reverse_iterator(const std::reverse_iterator<iterator_type> &other) noexcept
        : reverse_iterator(other.base()) {}
    operator std::reverse_iterator<iterator_type>() const noexcept {
        return std::reverse_iterator<iterator_type>(base());
    }

    MINI_HOT_ static reverse_iterator end_of(const mini_list *source) noexcept {
        reverse_iterator end;
        end.loop_.list = source;
        end.loop_.reach = -1;
        end.is_end_ = true;
        return end;
    }

    // The forward iterator just after this element.
    iterator_type base() const noexcept { return iterator_type::begin_of(loop_.list) + index(); }
    // The index that the list's own functions take.
    int64_t index() const noexcept { return position() + 1; }

    MINI_HOT_ value operator*() const {
        if (MINI_RARE_(!loop_.is_inside) || MINI_RARE_(has_changed()))
            return value_view(detail::read_afresh(loop_.list, position()));
        // Compilers merge this test with the one in the caller's `as`.
        if (!MINI_RARE_(loop_.kind != MINI_KIND_INT)) return value::adopt(mini_loop_item_(&loop_));
        return value_view(mini_loop_item_(&loop_));
    }

    MINI_HOT_ reverse_iterator &operator++() noexcept {
        loop_.next--;
        if (MINI_RARE_(loop_.next < 0) || MINI_RARE_(has_changed())) step();
        return *this;
    }
    reverse_iterator &operator+=(std::ptrdiff_t steps) noexcept {
        seek(position() - steps);
        return *this;
    }
    reverse_iterator operator++(int) noexcept {
        const reverse_iterator before = *this;
        ++*this;
        return before;
    }

    friend std::ptrdiff_t operator-(const reverse_iterator &a, const reverse_iterator &b) noexcept {
        return b.position() - a.position();
    }
    // Whatever is outside the list is at its end.
    MINI_HOT_ friend bool operator==(const reverse_iterator &a, const reverse_iterator &b) noexcept {
        return b.is_end_ ? !a.loop_.is_inside : a.position() == b.position();
    }

private:
    // From 0, and -1 at the end. Outside the list, `next` is 0.
    MINI_HOT_ int64_t position() const noexcept { return loop_.reach + loop_.next; }
    MINI_HOT_ bool has_changed() const noexcept { return *loop_.changes != loop_.seen; }

    // Goes on to the position that `next` has just been lowered to.
    MINI_HOT_ void step() noexcept {
        const int64_t to = position();
        if (!loop_.is_inside) loop_.left = 0;
        loop_.is_inside = is_end_ = false;
        if (to >= 0 && mini_loop_stretch_reverse_(&loop_)) return;
        loop_.reach = to < 0 ? to : -1;
        loop_.next = 0;
    }

    MINI_HOT_ void seek(int64_t to) noexcept {
        loop_.reach = to;
        loop_.next = 0;
        loop_.is_inside = is_end_ = false;
        if (to < mini_list_length(loop_.list)) step();
    }

    mini_loop_ loop_ = {};
    bool is_end_ = false;
};

} // namespace mini

#endif
