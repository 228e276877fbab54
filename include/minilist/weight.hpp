// Weights as arguments. Include <minilist.hpp>, not this.
#ifndef MINILIST_WEIGHT_HPP
#define MINILIST_WEIGHT_HPP

#include "value.hpp"

#include <iterator>

namespace mini::detail {

template <class T, class Real = decltype(+std::declval<T>()),
          std::enable_if_t<std::is_floating_point_v<Real>, int> = 0>
Real number_of(T &&number, int) {
    return std::forward<T>(number);
}
template <class T> int64_t number_of(T &&number, long) {
    return static_cast<int64_t>(std::forward<T>(number));
}

// An int64_t that refuses a real which it would have to round.
struct whole_weight {
    whole_weight(int64_t number = 0) noexcept : raw(number) {}

    template <class T, std::enable_if_t<std::is_floating_point_v<T>, int> = 0>
    whole_weight(T number) {
        if (number < 0 || std::floor(number) < number || std::isnan(number))
            fail(MINI_ERR_ARGUMENT, "a weight must be a whole number, and not negative");
        if (number >= static_cast<T>(0x1p63)) fail(MINI_ERR_LIMIT, "the weight is too large");
        raw = static_cast<int64_t>(number);
    }

    // A class that stands for a number, such as a std::atomic. One that can be a real is checked.
    template <class T, std::enable_if_t<std::is_class_v<std::remove_reference_t<T>> &&
                                            std::is_convertible_v<T, int64_t>,
                                        int> = 0>
    whole_weight(T &&number) : whole_weight(number_of(std::forward<T>(number), 0)) {}

    int64_t raw;
};

// Keeps an overload for a contiguous container of weights from taking a number or a pointer.
template <class Weights>
using if_weights = decltype(static_cast<const int64_t *>(std::data(std::declval<const Weights &>())));

} // namespace mini::detail

#endif
