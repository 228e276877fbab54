// Values: conversions, ownership and comparison.
#include "harness.hpp"

#include <sstream>

static_assert(!std::is_constructible_v<mini::value, char>);
static_assert(!std::is_constructible_v<mini::value, int *>, "a pointer is no boolean");
static_assert(!std::is_assignable_v<mini::value, int>, "a temporary cannot be assigned");
static_assert(std::is_nothrow_move_constructible_v<mini::value>);
static_assert(std::is_trivially_copyable_v<mini::value_view>);
static_assert(std::is_base_of_v<std::runtime_error, mini::error>);

TEST(each_type_goes_in_and_comes_out) {
    int place = 0;
    const std::string with_nul("a\0b", 3);
    const mini::list all{nullptr, true, 0, INT64_MIN, 2.5f, "text", with_nul, mini::list{1, 2}};
    CHECK(all.get(1).is_nil() && all.get(2).as<bool>() && all.get(3).is<int>());
    CHECK_INT(all.get(4).as<int64_t>(), INT64_MIN);
    CHECK(all.get(5).as<double>() == 2.5 && all.get(5).kind() == mini::kind::real);
    CHECK_STRING(all.peek(6).as<const char *>(), "text");
    CHECK(all.get(7).as<std::string>() == with_nul);
    CHECK(all.peek(7).as<std::string_view>() == with_nul);
    CHECK(mini::value::pointer(&place).as<int *>() == &place);
    CHECK(mini::value(7).as<double>() == 7);
    CHECK_TEXT(std::string_view(), "\"\"");
    all.get(8).as<mini::list>().put(3);
    CHECK_TEXT(all.back(), "[1, 2, 3]");
}

TEST(conversions_lose_nothing_in_silence) {
    THROWS(MINI_ERR_TYPE, mini::value(2.5).as<int>());
    THROWS(MINI_ERR_TYPE, mini::value(1).as<bool>());
    THROWS(MINI_ERR_TYPE, mini::value().as<mini::list>());
    THROWS(MINI_ERR_TYPE, mini::value(1).as<std::string>());
    CHECK_STRING(ERROR_OF(mini::value("1").as<int>()).what(), "expected an integer, not a string");
    THROWS(MINI_ERR_RANGE, mini::value(128).as<int8_t>());
    THROWS(MINI_ERR_RANGE, mini::value(-129).as<int8_t>());
    THROWS(MINI_ERR_RANGE, mini::value(-1).as<uint64_t>());
    CHECK(mini::value(-128).as<int8_t>() == -128 && mini::value(255).as<uint8_t>() == 255);
    CHECK_INT(mini::value(uint64_t{INT64_MAX}).as<uint64_t>(), INT64_MAX);
    THROWS(MINI_ERR_LIMIT, mini::value(uint64_t{INT64_MAX} + 1));
    THROWS(MINI_ERR_ARGUMENT, mini::value(static_cast<const char *>(nullptr)));
}

TEST(an_object_lives_as_long_as_its_last_reference) {
    const auto token = std::make_shared<int>(5);
    using held = std::shared_ptr<int>;
    mini::value first = mini::make_object<held>(token), second = first, &alias = second;
    CHECK(**first.object<held>() == 5 && !first.object<int>() && !mini::value(1).object<held>());
    mini::list list{first};
    second = alias;
    first = std::move(second);
    CHECK(second.is_nil());
    first = 1;
    CHECK_INT(token.use_count(), 2);
    first = mini::value::adopt(list.erase(1).release());
    CHECK_INT(token.use_count(), 2);
    first = nullptr;
    CHECK_INT(token.use_count(), 1);

    refuse_allocation(1, true);
    THROWS(MINI_ERR_MEMORY, mini::make_object<held>(token));
    CHECK_INT(token.use_count(), 1);
}

TEST(values_compare_and_print) {
    const mini::value pair = mini::tuple({1, "b"});
    CHECK(pair.length() == 2 && pair.get(-1) == "b" && pair != nullptr);
    CHECK(pair < mini::tuple({1, "c"}) && pair >= pair && pair <= pair && mini::value(2) > 1.5);
    CHECK(mini::value(2) == 2.0 && (mini::list{1, 2}) == (mini::list{1, 2}));
    CHECK((mini::list{1, 2}) < (mini::list{1, 3}));
    THROWS(MINI_ERR_TYPE, pair < 1);
    std::ostringstream stream;
    stream << pair << mini::list{1, "a"} << mini::list{7}.peek(1);
    CHECK_STRING(stream.str().c_str(), "(1, b)[1, a]7");
}

TEST(deep_and_frozen_copies) {
    mini::list inner{1};
    const mini::list outer = mini::list::of(inner);
    const mini::value deep = mini::deep_copy(outer);
    auto frozen = mini::frozen_copy(outer).as<mini::list>();
    inner.put(2);
    CHECK_TEXT(mini::tuple({outer.clone(), deep, frozen}), "([[1, 2]], [[1]], [[1]])");
    CHECK(frozen.is_frozen() && !outer.is_frozen());
    THROWS(MINI_ERR_FROZEN, frozen.put(1));
}

TEST(a_real_that_does_not_fit_a_float_is_refused) {
    THROWS(MINI_ERR_RANGE, mini::value(4e200).as<float>());
    THROWS(MINI_ERR_RANGE, mini::value(-4e38).as<float>());
    CHECK(std::isinf(mini::value(HUGE_VAL).as<float>()) && mini::value(0.1).as<float>() == 0.1f);
}
