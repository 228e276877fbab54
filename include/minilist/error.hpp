// Statuses as exceptions. Include <minilist.hpp>, not this.
#ifndef MINILIST_ERROR_HPP
#define MINILIST_ERROR_HPP

#include "../minilist.h"

#include <stdexcept>
#include <string>

// What loops run must be inlined, and what they seldom run must not get in its way.
#if defined(__GNUC__)
#define MINI_HOT_ [[gnu::always_inline]] inline
#define MINI_COLD_ [[gnu::cold, gnu::noinline]] inline
#define MINI_PURE_ [[gnu::pure]]
#define MINI_RARE_(condition) __builtin_expect(condition, 0)
#else
#define MINI_RARE_(condition) (condition)
#define MINI_HOT_ inline
#define MINI_COLD_ inline
#define MINI_PURE_
#endif

namespace mini {

// A failed call. `what()` is its message, such as "index 8 is outside a list of 6".
class error : public std::runtime_error {
public:
    error(mini_status code, const std::string &message)
        : std::runtime_error(message), status_(code) {}

    // One of the negative `MINI_ERR_*` numbers.
    mini_status status() const noexcept { return status_; }

private:
    mini_status status_;
};

namespace detail {

[[noreturn]] MINI_COLD_ void fail(mini_status status, const char *message) {
    throw error(status, message);
}

[[noreturn]] MINI_COLD_ void fail(mini_status status) { fail(status, mini_last_error()); }

} // namespace detail

// Takes the status of a C call: throws for an error, and gives false for `MINI_NONE`.
MINI_HOT_ bool check(mini_status status) {
    if (status < 0) detail::fail(status);
    return status == MINI_OK;
}

} // namespace mini

#endif
