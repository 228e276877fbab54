// Values, owned and lent. Include <minilist.hpp>, not this.
#ifndef MINILIST_VALUE_HPP
#define MINILIST_VALUE_HPP

#include "error.hpp"

#include <cmath>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <iosfwd>
#include <limits>
#include <memory>
#include <string_view>
#include <type_traits>
#include <utility>

namespace mini {

class list;
class value;

enum class kind : uint64_t {
    nil = MINI_KIND_NIL,
    boolean = MINI_KIND_BOOL,
    integer = MINI_KIND_INT,
    real = MINI_KIND_REAL,
    pointer = MINI_KIND_POINTER,
    string = MINI_KIND_STRING,
    tuple = MINI_KIND_TUPLE,
    list = MINI_KIND_LIST,
    object = MINI_KIND_OBJECT,
    permutation = MINI_KIND_PERMUTATION,
    pair = MINI_KIND_PAIR,
    sequence = MINI_KIND_SEQ,
};

namespace detail {

template <class T, class... Types>
inline constexpr bool is_one_of = (std::is_same_v<T, Types> || ...);

// No character type is here, since 'a' should not turn into 97.
template <class T>
inline constexpr bool is_integer =
    is_one_of<T, signed char, short, int, long, long long, unsigned char, unsigned short, unsigned,
              unsigned long, unsigned long long>;

template <class T>
inline constexpr bool is_text = is_one_of<T, std::string, std::string_view, const char *>;

template <class T> constexpr kind kind_of() {
    if constexpr (std::is_same_v<T, std::nullptr_t>) return kind::nil;
    else if constexpr (std::is_same_v<T, bool>) return kind::boolean;
    else if constexpr (is_integer<T>) return kind::integer;
    else if constexpr (std::is_floating_point_v<T>) return kind::real;
    else if constexpr (is_text<T>) return kind::string;
    else if constexpr (std::is_pointer_v<T>) return kind::pointer;
    else {
        static_assert(std::is_same_v<T, list>, "no kind of value has this C++ type");
        return kind::list;
    }
}

inline const char *name_of(kind named) noexcept {
    switch (named) {
    case kind::nil: return "nil";
    case kind::boolean: return "a boolean";
    case kind::integer: return "an integer";
    case kind::real: return "a real";
    case kind::pointer: return "a pointer";
    case kind::string: return "a string";
    case kind::tuple: return "a tuple";
    case kind::list: return "a list";
    case kind::object: return "an object";
    case kind::permutation: return "a permutation";
    case kind::pair: return "a pair";
    case kind::sequence: return "a lazy sequence";
    }
    return "an unknown kind";
}

[[noreturn]] MINI_COLD_ void fail_kind(kind expected, kind found) {
    throw error(MINI_ERR_TYPE,
                std::string("expected ") + name_of(expected) + ", not " + name_of(found));
}

template <class T> MINI_HOT_ T narrow(int64_t number) {
    if constexpr (std::is_unsigned_v<T> || sizeof(T) < sizeof(int64_t)) {
        const bool fits = number < 0
                              ? number >= static_cast<int64_t>((std::numeric_limits<T>::min)())
                              : static_cast<uint64_t>(number) <=
                                    static_cast<uint64_t>((std::numeric_limits<T>::max)());
        if (!fits) fail(MINI_ERR_RANGE, "the integer does not fit the type that was asked for");
    }
    return static_cast<T>(number);
}

template <class T> MINI_HOT_ T narrow_real(double number) {
    if constexpr (sizeof(T) < sizeof(double)) {
        constexpr double most = static_cast<double>((std::numeric_limits<T>::max)());
        if (MINI_RARE_(std::fabs(number) > most) && !std::isinf(number))
            fail(MINI_ERR_RANGE, "the real does not fit the type that was asked for");
    }
    return static_cast<T>(number);
}

MINI_HOT_ bool are_integers(mini_value a, mini_value b) noexcept {
    return a.kind == MINI_KIND_INT && b.kind == MINI_KIND_INT;
}

MINI_HOT_ bool is_counted(mini_value raw) noexcept { return raw.kind >= MINI_KIND_STRING; }

template <class T> void destroy(void *data) noexcept { delete static_cast<T *>(data); }

// Not const, so that no linker folds the classes of two types into one.
template <class T>
inline mini_class class_of = {sizeof(mini_class), nullptr, destroy<T>, nullptr,
                              nullptr,            nullptr, nullptr,    nullptr};

// The reading that `value` and `value_view` share. Nothing can assign through it.
class readable {
public:
    // The C value, which shares this one's reference.
    mini_value raw() const noexcept { return raw_; }

    mini::kind kind() const noexcept { return static_cast<mini::kind>(raw_.kind); }
    bool is_nil() const noexcept { return kind() == mini::kind::nil; }

    // Whether it has the kind that T stands for.
    template <class T> bool is() const noexcept { return kind() == kind_of<T>(); }

    // T is bool, an integer or floating type, std::string, a pointer or mini::list. A
    // std::string_view or `const char *` lasts as long as the string. An integer also reads as
    // the nearest real. Another kind is MINI_ERR_TYPE, and a number that does not fit is
    // MINI_ERR_RANGE.
    template <class T> MINI_HOT_ T as() const {
        if (MINI_RARE_(!is<T>())) {
            if constexpr (std::is_floating_point_v<T>) {
                if (is<int64_t>()) return static_cast<T>(mini_as_int(raw_));
            }
            fail_kind(kind_of<T>(), kind());
        }
        if constexpr (std::is_same_v<T, std::nullptr_t>) return nullptr;
        else if constexpr (std::is_same_v<T, bool>) return mini_as_bool(raw_);
        else if constexpr (is_integer<T>) return narrow<T>(static_cast<int64_t>(raw_.bits));
        else if constexpr (std::is_floating_point_v<T>) return narrow_real<T>(mini_as_real(raw_));
        else if constexpr (std::is_same_v<T, const char *>) return mini_string_data(raw_, nullptr);
        else if constexpr (is_text<T>) {
            size_t length;
            const char *bytes = mini_string_data(raw_, &length);
            return T(bytes, length);
        } else if constexpr (std::is_pointer_v<T>) return static_cast<T>(mini_as_pointer(raw_));
        else return T::adopt(mini_as_list(mini_retain(raw_)));
    }

    // What `make_object<T>` made, or null for any other value.
    template <class T> T *object() const noexcept {
        return static_cast<T *>(mini_object_data(raw_, &class_of<std::remove_cv_t<T>>));
    }

    // The number of items in a tuple or any other sequence, and the one at an index.
    int64_t length() const {
        int64_t count;
        check(mini_items_count(raw_, &count));
        return count;
    }
    inline value get(int64_t index) const;

protected:
    explicit readable(mini_value held) noexcept : raw_(held) {}
    readable(const readable &) = default;
    readable &operator=(const readable &) = default;
    ~readable() = default;

    mini_value raw_;
};

} // namespace detail

// A value that is only lent, as the text of a std::string_view is. It counts no reference.
class value_view : public detail::readable {
public:
    value_view() noexcept : readable(mini_nil()) {}
    explicit value_view(mini_value lent) noexcept : readable(lent) {}
    value_view(const readable &owner) noexcept : readable(owner) {}
    value_view(const value_view &) = default;
    value_view &operator=(const value_view &) & = default;
};

// A value of any kind, which owns its reference. It starts as nil, and is nil after a move.
class value : public detail::readable {
public:
    value() noexcept : readable(mini_nil()) {}
    value(std::nullptr_t) noexcept : value() {}

    // A template, so that no pointer turns into a boolean.
    template <class T, std::enable_if_t<std::is_same_v<T, bool>, int> = 0>
    value(T flag) noexcept : readable(mini_bool(flag)) {}

    // An unsigned number above INT64_MAX is MINI_ERR_LIMIT.
    template <class T, std::enable_if_t<detail::is_integer<T>, int> = 0>
    value(T number) : readable(mini_int(static_cast<int64_t>(number))) {
        if constexpr (std::is_unsigned_v<T>) {
            if (mini_as_int(raw_) < 0) detail::fail(MINI_ERR_LIMIT, "the integer is too large");
        }
    }

    template <class T, std::enable_if_t<std::is_floating_point_v<T>, int> = 0>
    value(T number) noexcept : readable(mini_real(static_cast<double>(number))) {}

    value(std::string_view text) : value() {
        check(mini_string_new(text.data(), text.size(), &raw_));
    }
    value(const std::string &text) : value(std::string_view(text)) {}
    value(const char *text) : value() {
        if (!text) detail::fail(MINI_ERR_ARGUMENT, "the string is NULL");
        *this = std::string_view(text);
    }

    inline value(const list &shared) noexcept;
    inline value(list &&moved) noexcept;
    MINI_HOT_ value(value_view lent) noexcept : readable(lent) {
        if (detail::is_counted(raw_)) mini_retain(raw_);
    }

    value(const value &other) noexcept : value(value_view(other)) {}
    value(value &&other) noexcept : readable(other.release()) {}
    // Only a variable can be assigned, so that `*iterator = 1` does not compile and do nothing.
    value &operator=(value other) & noexcept {
        swap(*this, other);
        return *this;
    }
    MINI_HOT_ ~value() {
        if (detail::is_counted(raw_)) mini_release(raw_);
    }
    friend void swap(value &a, value &b) noexcept { std::swap(a.raw_, b.raw_); }

    // An address, which the library never follows.
    static value pointer(const void *address) noexcept { return adopt(mini_pointer(address)); }

    // Takes over a reference from C, and gives one up to C.
    MINI_HOT_ static value adopt(mini_value owned) noexcept { return value(owned); }
    [[nodiscard]] mini_value release() noexcept { return std::exchange(raw_, mini_nil()); }

private:
    explicit value(mini_value owned) noexcept : readable(owned) {}
};

namespace detail {

// Calls a C function whose last parameter is an output, and returns that. MINI_NONE gives zero.
template <class Out, class Function, class... Arguments>
MINI_HOT_ Out output(Function function, Arguments... arguments) {
    Out out;
    check(function(arguments..., &out));
    return out;
}

template <class Function, class... Arguments>
MINI_HOT_ value make_value(Function function, Arguments... arguments) {
    return value::adopt(output<mini_value>(function, arguments...));
}

// Only the library reads through the result.
inline const mini_value *raw_array(const value *values) noexcept {
    static_assert(std::is_standard_layout_v<value> && sizeof(value) == sizeof(mini_value));
    return reinterpret_cast<const mini_value *>(values);
}

inline value readable::get(int64_t index) const { return make_value(mini_items_at, raw_, index); }

} // namespace detail

// An immutable tuple. Tuples compare item by item, so they make good sort keys.
inline value tuple(std::initializer_list<value> items) {
    return detail::make_value(mini_tuple_new, detail::raw_array(items.begin()), items.size());
}

// A value that owns a T, and deletes it with the last reference. It equals only itself.
template <class T, class... Arguments> value make_object(Arguments &&...arguments) {
    auto data = std::make_unique<T>(std::forward<Arguments>(arguments)...);
    value made = detail::make_value(mini_object_new, &detail::class_of<T>, data.get());
    static_cast<void>(data.release());
    return made;
}

// Copies every list, tuple and pair inside. Those of a frozen copy refuse all changes.
inline value deep_copy(const value &original) {
    return detail::make_value(mini_copy, original.raw());
}
inline value frozen_copy(const value &original) {
    return detail::make_value(mini_const, original.raw());
}

// Natural order: -1, 0 or 1. Unequal values with no order are MINI_ERR_TYPE.
inline int compare(const value &a, const value &b) {
    return detail::output<int>(mini_compare, a.raw(), b.raw());
}

namespace detail {
// Compares two integers in place, and asks the library about any other pair.
template <class Relation> MINI_HOT_ bool holds(const value &a, Relation relation, const value &b) {
    if (MINI_RARE_(!are_integers(a.raw(), b.raw())))
        return relation(output<int>(mini_compare, a.raw(), b.raw()), 0);
    return relation(static_cast<int64_t>(a.raw().bits), static_cast<int64_t>(b.raw().bits));
}
} // namespace detail

MINI_HOT_ bool operator==(const value &a, const value &b) {
    if (MINI_RARE_(!detail::are_integers(a.raw(), b.raw())))
        return detail::output<bool>(mini_equal, a.raw(), b.raw());
    return a.raw().bits == b.raw().bits;
}
MINI_HOT_ bool operator!=(const value &a, const value &b) { return !(a == b); }
MINI_HOT_ bool operator<(const value &a, const value &b) { return detail::holds(a, std::less(), b); }
MINI_HOT_ bool operator>(const value &a, const value &b) {
    return detail::holds(a, std::greater(), b);
}
MINI_HOT_ bool operator<=(const value &a, const value &b) { return !(a > b); }
MINI_HOT_ bool operator>=(const value &a, const value &b) { return !(a < b); }

// The text of `mini_format`, with its flags.
inline std::string to_string(const value &shown, uint64_t flags = 0) {
    return detail::make_value(mini_format, shown.raw(), flags).as<std::string>();
}

namespace detail {
// Printing takes only this library's types, so that it never competes for a number or a string.
template <class T> inline constexpr bool is_printable = is_one_of<T, value, value_view, list>;
} // namespace detail

template <class Traits, class T, std::enable_if_t<detail::is_printable<T>, int> = 0>
std::basic_ostream<char, Traits> &operator<<(std::basic_ostream<char, Traits> &stream,
                                             const T &shown) {
    return stream << to_string(shown);
}

} // namespace mini

#endif
