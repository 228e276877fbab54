// The C tests' harness, which also fails a test that leaks a block, with checks for C++.
#ifndef HARNESS_HPP
#define HARNESS_HPP

#include <minilist.hpp>

extern "C" {
#include "check.h"
}

#define CHECK_TEXT(shown, expected) \
    CHECK_STRING(mini::to_string(shown, MINI_FORMAT_QUOTED).c_str(), expected)

template <class Work> mini::error error_of(Work work) {
    try {
        work();
    } catch (const mini::error &thrown) {
        return thrown;
    }
    return mini::error(MINI_OK, "nothing was thrown");
}
#define ERROR_OF(...) error_of([&] { static_cast<void>(__VA_ARGS__); })
#define THROWS(expected, ...) \
    check_status(HERE, #__VA_ARGS__, ERROR_OF(__VA_ARGS__).status(), expected)

inline int64_t number(const mini::value &item) { return item.as<int64_t>(); }

#endif
