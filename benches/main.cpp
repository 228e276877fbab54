// bench ONLY LONGEST PATCHES BASELINE, of which the last two may be empty: report.py runs this.
#include "harness.hpp"

#include <malloc.h>

int main(int argc, char **argv) {
    VERIFY(argc == 5);
    options = {argv[1], argv[3], argv[4], std::atoll(argv[2])};
    // Freed memory stays mapped, so that no contender pays for page faults that another avoids.
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);
    container_rows();
    algorithm_rows();
    workload_rows();
    turn_rows();
    history_rows();
}
