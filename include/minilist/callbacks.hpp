// Orderings, and C++ functions as the library's callbacks. Include <minilist.hpp>, not this.
#ifndef MINILIST_CALLBACKS_HPP
#define MINILIST_CALLBACKS_HPP

#include "value.hpp"

#include <exception>
#include <functional>

namespace mini {

namespace detail {
// In place of a function that was not given.
struct absent {};
} // namespace detail

// How to order elements. Wherever one is wanted, a plain `less(a, b)` serves too.
template <class Key = detail::absent, class Less = detail::absent> struct ordering {
    Key key;
    Less less;
    bool is_descending;

    // The same, with the greatest first. Equal elements still keep their order.
    ordering descending() const & { return {key, less, true}; }
    ordering descending() && { return {std::move(key), std::move(less), true}; }
};

inline constexpr ordering<> ascending{{}, {}, false};
inline constexpr ordering<> descending{{}, {}, true};

// Orders by the value that `key` makes of each element: in natural order, or else by `less`.
template <class Key, class Less = detail::absent>
ordering<Key, Less> by_key(Key key, Less less = {}) {
    return {std::move(key), std::move(less), false};
}

namespace detail {

// A callback's argument as a `const value &`, with no reference counted.
union lent {
    explicit lent(mini_value raw) noexcept : item(value::adopt(raw)) {}
    ~lent() {}
    const value item;
};

// The context of one C call. It holds the host's functions, and what one of them threw.
template <class Functions> class carrier {
public:
    explicit carrier(Functions functions) : functions_(std::move(functions)) {}

    // As `mini::check`. The first failure stops a call, so there is at most one exception.
    bool finish(mini_status status) const {
        if (thrown_) std::rethrow_exception(thrown_);
        return check(status);
    }

    static mini_status test(void *context, mini_value item, int64_t, bool *out) noexcept {
        return run(context, [&](Functions &passes) {
            *out = static_cast<bool>(std::invoke(passes, lent(item).item));
        });
    }

    static mini_status map(void *context, mini_value item, int64_t, mini_value *out) noexcept {
        return run(context, [&](Functions &make) { *out = made_by(make, item); });
    }

    static mini_status key(void *context, mini_value item, int64_t, mini_value *out) noexcept {
        return run(context, [&](Functions &order) { *out = made_by(order.key, item); });
    }

    static mini_status compare(void *context, mini_value a, mini_value b, int *out) noexcept {
        return run(context, [&](Functions &order) {
            const lent first(a), second(b);
            using result = decltype(std::invoke(order.less, first.item, second.item));
            static_assert(!is_integer<std::decay_t<result>>,
                          "a comparison says whether a is less than b, and is not three-way");
            *out = std::invoke(order.less, first.item, second.item)   ? -1
                   : std::invoke(order.less, second.item, first.item) ? 1
                                                                      : 0;
        });
    }

    // For a carrier of an ordering.
    mini_ordering raw_ordering() noexcept {
        mini_ordering raw = {nullptr, nullptr, this, 0};
        if constexpr (!std::is_same_v<decltype(functions_.less), absent>) raw.compare = compare;
        if constexpr (!std::is_same_v<decltype(functions_.key), absent>) raw.key = key;
        if (functions_.is_descending) raw.flags = MINI_DESCENDING;
        return raw;
    }

private:
    template <class Make> static mini_value made_by(Make &make, mini_value item) {
        value made = std::invoke(make, lent(item).item);
        return made.release();
    }

    template <class Work> static mini_status run(void *context, Work work) noexcept {
        carrier &self = *static_cast<carrier *>(context);
        try {
            work(self.functions_);
            return MINI_OK;
        } catch (...) {
            self.thrown_ = std::current_exception();
            return MINI_ERR_CALLBACK;
        }
    }

    Functions functions_;
    std::exception_ptr thrown_;
};

template <class Key, class Less> ordering<Key, Less> as_ordering(ordering<Key, Less> order) {
    return order;
}
template <class Less> ordering<absent, Less> as_ordering(Less less) {
    return {{}, std::move(less), false};
}

// Runs `call`, which passes a `const mini_ordering *` to the library and returns the status.
template <class Order, class Call> void with_ordering(Order order, Call call) {
    carrier host(as_ordering(std::move(order)));
    const mini_ordering raw = host.raw_ordering();
    host.finish(call(&raw));
}

} // namespace detail
} // namespace mini

#endif
