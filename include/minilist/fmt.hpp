// Values and lists in the fmt library. <minilist.hpp> includes this if fmt came before it.
#ifndef MINILIST_FMT_HPP
#define MINILIST_FMT_HPP

#ifndef FMT_VERSION
#include <fmt/format.h>
#endif

#include "../minilist.hpp"

FMT_BEGIN_NAMESPACE

// Otherwise the formatter of <fmt/ranges.h> would match a list as well as ours does.
template <typename T, typename Char> struct is_range;
template <typename Char> struct is_range<mini::list, Char> : std::false_type {};

// It is partial, so that a host's own full specializations are preferred to it.
template <typename T>
struct formatter<T, char, std::enable_if_t<mini::detail::is_printable<T>>> : formatter<string_view> {
    template <typename Context> auto format(const T &shown, Context &context) const {
        return formatter<string_view>::format(mini::to_string(shown), context);
    }
};

FMT_END_NAMESPACE

#endif
