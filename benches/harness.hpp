// Timing. Each row's contenders take turns in one process, so only ratios are to be trusted.
// A row prints one line for each: table, row, length, contender and nanoseconds, split by tabs.
#pragma once
#include <minilist.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string>
#include <vector>

// Keeps a peer's single operations behind a real call, as a library's are.
#define OUT_OF_LINE __attribute__((noinline))

// Stops the compiler from keeping the result of the last call of a loop that only reads.
inline void forget_memory() { asm volatile("" ::: "memory"); }

using Int = int64_t;

struct Options {
    std::string only;   // rows whose "table/row" contains this
    std::string trace;  // patches, as report.py writes them
    std::string baseline;  // another build of the library
    Int longest = 10000000;
};
inline Options options;

[[noreturn]] inline void give_up(const char *what, int line) {
    std::fprintf(stderr, "wrong result on line %d: %s\n", line, what);
    std::exit(1);
}
#define VERIFY(condition) ((condition) ? (void)0 : give_up(#condition, __LINE__))
#define MUST(call) VERIFY((call) == MINI_OK)

// SplitMix64.
struct Random {
    uint64_t state = 1;
    uint64_t bits() {
        uint64_t z = state += 0x9e3779b97f4a7c15;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
        z = (z ^ z >> 27) * 0x94d049bb133111eb;
        return z ^ z >> 31;
    }
    Int below(Int bound) { return Int((bits() >> 32) * uint64_t(bound) >> 32); }
};

inline double nanoseconds() {
    auto since = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double, std::nano>(since).count();
}

template <class Work> double time_once(Work work) {
    double start = nanoseconds();
    work();
    return nanoseconds() - start;
}

// Repeats for about 20 ms, and gives the time of one repeat.
template <class Work> double time_each(Work work) {
    double spent = 0;
    Int done = 0;
    for (Int batch = 1; spent < 2e7; done += batch, batch = 1 + batch * 3 / 2)
        spent += time_once([&] { for (Int i = 0; i < batch; i++) work(); });
    return spent / double(done);
}

struct Contender {
    const char *name;
    std::function<double()> run;
};

inline bool is_wanted(const std::string &table, const std::string &name, Int length) {
    return length <= options.longest && (table + "/" + name).find(options.only) != std::string::npos;
}

// Prints the median of up to seven rounds. A slow contender gets fewer.
inline void row(const std::string &table, const std::string &name, Int length,
                const std::vector<Contender> &contenders) {
    if (!is_wanted(table, name, length)) return;
    std::vector<std::vector<double>> figures(contenders.size());
    std::vector<double> spent(contenders.size());
    for (int round = 0; round < 7; round++)
        for (size_t who = 0; who < contenders.size(); who++)
            if (spent[who] < 7e8)
                spent[who] += time_once([&] { figures[who].push_back(contenders[who].run()); });
    for (size_t who = 0; who < contenders.size(); who++) {
        std::sort(figures[who].begin(), figures[who].end());
        std::printf("%s\t%s\t%lld\t%s\t%.4g\n", table.c_str(), name.c_str(), (long long)length,
                    contenders[who].name, figures[who][(figures[who].size() - 1) / 2]);
    }
    std::fflush(stdout);
}

// A list that releases itself.
struct Owned {
    mini_list *list = nullptr;
    Owned() = default;
    explicit Owned(mini_value items) { MUST(mini_list_from(items, &list)); }
    Owned(const Owned &) = delete;
    ~Owned() { mini_list_release(list); }
    operator mini_list *() const { return list; }
    mini_value value() const { return mini_list_value(list); }
};

void container_rows();
void algorithm_rows();
void workload_rows();
void turn_rows();
void history_rows();
