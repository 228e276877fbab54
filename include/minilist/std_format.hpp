// Values and lists in std::format, where there is one. Include <minilist.hpp>, not this.
#ifndef MINILIST_STD_FORMAT_HPP
#define MINILIST_STD_FORMAT_HPP

#include "list.hpp"

#if __has_include(<version>)
#include <version>
#endif

#ifdef __cpp_lib_format
#include <format>

namespace mini::detail {
struct std_formatter : std::formatter<std::string_view> {
    template <class Context> auto format(const value &shown, Context &context) const {
        return std::formatter<std::string_view>::format(to_string(shown), context);
    }
};
} // namespace mini::detail

// These are partial, so that a host's own full specializations are preferred to them.
template <std::same_as<char> Char>
struct std::formatter<mini::value, Char> : mini::detail::std_formatter {};
template <std::same_as<char> Char>
struct std::formatter<mini::value_view, Char> : mini::detail::std_formatter {};
template <std::same_as<char> Char>
struct std::formatter<mini::list, Char> : mini::detail::std_formatter {};
#endif

#endif
