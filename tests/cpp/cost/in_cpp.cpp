#include "work.h"

#include <minilist.hpp>

static mini::list share(mini_list *raw) {
    return mini::value_view(mini_list_value(raw)).as<mini::list>();
}

int64_t sum_by_loop(mini_list *raw) {
    int64_t sum = 0;
    for (auto item : share(raw)) sum += item.as<int64_t>();
    return sum;
}

int64_t sum_reals_by_loop(mini_list *raw) {
    double sum = 0;
    for (auto item : share(raw)) sum += item.as<double>();
    return static_cast<int64_t>(sum);
}

int64_t sum_lengths_by_loop(mini_list *raw) {
    size_t sum = 0;
    for (auto item : share(raw).views()) sum += item.as<std::string_view>().size();
    return static_cast<int64_t>(sum);
}

int64_t sum_by_get(mini_list *raw) {
    const mini::list list = share(raw);
    int64_t sum = 0;
    for (int64_t index = list.length(); index > 0; index--) sum += list.get(index).as<int64_t>();
    return sum;
}

int64_t put_integers(mini_list *raw, int64_t count) {
    mini::list list = share(raw);
    for (int64_t number = 0; number < count; number++) list.put(number);
    return list.length();
}
