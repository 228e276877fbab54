// Reads and edits in turn. An edit discards the directory and enough reads build it again, so these
// rows would show a pause or a quadratic cost.
#include "containers.hpp"

#include <dlfcn.h>

#include <memory>

namespace {

// One build of the library, called through pointers so that any two builds pay the same.
struct Build {
    const char *name;
    void *library;
#define EXPORT(function) \
    decltype(&mini_list_##function) function = \
        reinterpret_cast<decltype(function)>(dlsym(library, "mini_list_" #function))
    EXPORT(from_ints);
    EXPORT(get);
    EXPORT(insert);
    EXPORT(release);
    decltype(&mini_list_delete) erase = reinterpret_cast<decltype(erase)>(dlsym(library, "mini_list_delete"));
};

struct Subject {
    Build build;
    mini_list *list = nullptr;
    Subject(Build chosen, Int length) : build(chosen) {
        MUST(build.from_ints(std::vector<Int>(size_t(length), 1).data(), size_t(length), &list));
        Random random;
        for (Int i = 0; i < length / 20; i++) edit(random.below(length), random.below(length));
    }
    ~Subject() { build.release(list); }
    void edit(Int add_at, Int erase_at) {
        MUST(build.insert(list, add_at + 1, mini_int(1)));
        MUST(build.erase(list, erase_at + 1, nullptr));
    }
    Int get(Int at) {
        mini_value value;
        MUST(build.get(list, at + 1, &value));
        return mini_as_int(value);
    }
};

struct Array {
    Vector<Ints> list;
    explicit Array(Int length) { list.items.assign(size_t(length), 1); }
    void edit(Int add_at, Int erase_at) { list.insert(add_at, 1), list.erase(erase_at); }
    Int get(Int at) { return list.get(at); }
};

// A row for this build, for the baseline if one was given, and for an array.
template <class Work> void race(const std::string &name, Int length, Work work) {
    const char *table = "reads and edits in turn";
    if (!is_wanted(table, name, length)) return;
    std::vector<Build> builds = {{"minilist", RTLD_DEFAULT}};
    if (!options.baseline.empty()) {
        void *library = dlopen(options.baseline.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND);
        VERIFY(library);
        builds.push_back({"baseline", library});
    }
    std::vector<Contender> contenders;
    for (const Build &build : builds) {
        auto list = std::make_shared<Subject>(build, length);
        contenders.push_back({build.name, [=] { return work(*list); }});
    }
    auto array = std::make_shared<Array>(length);
    contenders.push_back({"std::vector", [=] { return work(*array); }});
    row(table, name, length, contenders);
}

void ratio_row(Int length, Int reads, bool in_order) {
    auto name = std::to_string(reads) + (in_order ? " in order" : " at random") + " for each edit";
    race(name, length, [=](auto &list) {
        Random random;
        Int next = 0;
        auto turn = [&] {
            list.edit(random.below(length), random.below(length));
            for (Int i = 0; i < 2 * reads; i++) {
                next = !in_order ? random.below(length) : next + 1 < length ? next + 1 : 0;
                VERIFY(list.get(next) == 1);
            }
        };
        // An insert and a delete are two edits.
        return time_each(turn) / double(2 * reads + 2);
    });
}

}  // namespace

void turn_rows() {
    const Int length = std::min<Int>(1000000, options.longest);
    for (bool in_order : {false, true})
        for (Int reads : {1, 10, 100, 1000, 3000, 10000, 30000, 100000}) ratio_row(length, reads, in_order);

    // The least of three runs, which leaves out the system's interruptions.
    race("slowest read", length, [=](auto &list) {
        double least = 1e30;
        for (int run = 0; run < 3; run++) {
            Random random;
            std::vector<double> times(size_t(length / 10));
            list.edit(length / 2, length / 3);
            for (double &time : times) time = time_once([&] { VERIFY(list.get(random.below(length)) == 1); });
            least = std::min(least, *std::max_element(times.begin(), times.end()));
        }
        return least;
    });
}
