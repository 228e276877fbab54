// Each kind of element as minilist holds it and as a C++ program would. Both forms are made from
// a number, and give it back, which is how results are checked.
#pragma once
#include "harness.hpp"

struct Ints {
    static constexpr const char *name = "integers";
    using Native = Int;
    static Native native(Int number) { return number; }
    static mini_value value(Native native) { return mini_int(native); }
    static Int number(Native native) { return native; }
    static Int number(mini_value value) { return mini_as_int(value); }
    static void release(mini_value) {}
};

struct Reals {
    static constexpr const char *name = "reals";
    using Native = double;
    static Native native(Int number) { return double(number) + 0.25; }
    static mini_value value(Native native) { return mini_real(native); }
    static Int number(Native native) { return Int(native); }
    static Int number(mini_value value) { return Int(mini_as_real(value)); }
    static void release(mini_value) {}
};

// Integers and reals in no pattern.
struct Mixed {
    static constexpr const char *name = "mixed";
    struct Native {
        mini_value tagged;
        double real() const { return mini_as_real(tagged) + double(mini_as_int(tagged)); }
        bool operator<(const Native &other) const { return real() < other.real(); }
    };
    static Native native(Int number) {
        bool is_real = uint64_t(number) * 0x9e3779b97f4a7c15 >> 63;
        return {is_real ? mini_real(Reals::native(number)) : mini_int(number)};
    }
    static mini_value value(Native native) { return native.tagged; }
    static Int number(Native native) { return Int(native.real()); }
    static Int number(mini_value value) { return number(Native{value}); }
    static void release(mini_value) {}
};

// Twenty bytes: a shared prefix, the number big-endian, and a tail.
struct Strings {
    static constexpr const char *name = "strings";
    using Native = std::string;
    static Native native(Int number) {
        std::string text = "user:........@domain";
        for (int i = 0; i < 4; i++) text[size_t(5 + i)] = char(number >> (24 - 8 * i));
        return text;
    }
    static mini_value value(const Native &native) {
        mini_value string;
        MUST(mini_string_new(native.data(), native.size(), &string));
        return string;
    }
    static Int number(const char *text) {
        Int found = 0;
        for (int i = 0; i < 4; i++) found = found << 8 | uint8_t(text[5 + i]);
        return found;
    }
    static Int number(const Native &native) { return number(native.data()); }
    static Int number(mini_value value) { return number(mini_string_data(value, nullptr)); }
    static void release(mini_value value) { mini_release(value); }
};

// The same elements in both forms.
template <class Kind> struct Sample {
    std::vector<typename Kind::Native> natives;
    Owned list{mini_nil()};
    Int total = 0;

    template <class Number> Sample(Int length, Number number_at) {
        for (Int i = 0; i < length; i++) {
            natives.push_back(Kind::native(number_at(i)));
            mini_value value = Kind::value(natives.back());
            MUST(mini_list_put(list, value));
            Kind::release(value);
            total += Kind::number(natives.back());
        }
    }
};
