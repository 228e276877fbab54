# The tests of the C interface: each program in c-tests/, and the recorded cases.

# --------------------------------------------------------------------------------------------------
# The C tests: one program, against the shared library, with only the public header.

HARNESS := $(patsubst %.c,build/%.o,$(wildcard c-tests/support/*.c))
C_TEST_SUBJECTS := errors lists nodes sequences values
C_TESTS := $(patsubst %.c,build/%.o,$(wildcard $(C_TEST_SUBJECTS:%=c-tests/%/*.c)))

build/c-tests/%.o: c-tests/%.c include/minilist.h
	@mkdir -p $(@D)
	$(COMPILE_C) -MMD -MP -c $< -o $@

build/c-tests/run: $(C_TESTS) $(HARNESS) | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK) -lm -pthread

.PHONY: test-c
test: test-c
## test-c: Run the C tests. ONLY=text picks those whose names contain the text.
test-c: build/c-tests/run $(LIBRARY)
	build/c-tests/run $(ONLY)

-include $(shell find build/c-tests -name '*.d' 2>/dev/null)

# --------------------------------------------------------------------------------------------------
# The tests of nodes again, in a process whose nodes have room for the host.

ROOM_TESTS := $(patsubst %.c,build/%.o,$(wildcard c-tests/rooms/*.c c-tests/nodes/*.c))

build/c-tests/rooms/run: $(ROOM_TESTS) $(HARNESS) | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK) -lm -pthread

.PHONY: test-rooms
test: test-rooms
test-rooms: build/c-tests/rooms/run $(LIBRARY)
	$<

# --------------------------------------------------------------------------------------------------
# The tables of docs/from-*.md, compiled from their own text and run on c-tests/from/*.cases.

FROM := build/c-tests/from
FROM_PYTHON := PYTHONPATH=tools $(PYTHON) -B
FROM_LANGUAGES := $(patsubst docs/from-%.md,%,$(wildcard docs/from-*.md))
FROM_SOURCES := $(FROM_LANGUAGES:%=$(FROM)/%.c)

$(FROM_SOURCES): $(FROM)/%.c: docs/from-%.md c-tests/from/%.cases docs/sequences.md \
		$(wildcard c-tests/from/*.py) tools/header.py tools/pages.py include/minilist.h
	@mkdir -p $(@D)
	$(FROM_PYTHON) c-tests/from/generate.py $< c-tests/from/$*.cases > $@

# Unoptimized, since each line runs once and there are thousands.
$(FROM_SOURCES:.c=.o): %.o: %.c
	$(COMPILE_C) -O0 -Ic-tests/from -MMD -MP -c $< -o $@

$(FROM)/run: $(FROM_SOURCES:.c=.o) $(FROM)/onto.o $(HARNESS) | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK) -lm -pthread

.PHONY: test-from
test: test-from
test-from: $(FROM)/run $(LIBRARY)
	$(FROM_PYTHON) c-tests/from/test_generate.py
	$<

# --------------------------------------------------------------------------------------------------
# What the library does to its host's process, with the shared library and in a -static program.

GUEST_TESTS = build/c-tests/guest/process.o $(HARNESS)

build/c-tests/guest/shared: $(GUEST_TESTS) | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK) -pthread

build/c-tests/guest/static: $(GUEST_TESTS) $(LIBRARY)
	$(CC) -static $(GUEST_TESTS) build/libminilist.a -o $@ -pthread

.PHONY: test-guest
ifeq ($(shell uname -s),Linux)
test: test-guest
endif
test-guest: build/c-tests/guest/shared build/c-tests/guest/static $(LIBRARY)
	build/c-tests/guest/shared
	build/c-tests/guest/static

# --------------------------------------------------------------------------------------------------
# Lists under a tracing collector. `check-boehm` needs libgc-dev.

build/c-tests/boehm/wiped: build/c-tests/boehm/wiped.o | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK)

.PHONY: test-wiping
test: test-wiping
test-wiping: build/c-tests/boehm/wiped $(LIBRARY)
	$<

build/c-tests/boehm/run: build/c-tests/boehm/collected.o | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK) -lgc

.PHONY: check-boehm
check-slow: check-boehm
check-boehm: build/c-tests/boehm/run $(LIBRARY)
	$<

# --------------------------------------------------------------------------------------------------
# The header gives no warning as C99 or C++11. Some warnings come only with optimisation, and some
# only without, so each language is built both ways.

STRICT_HOSTS := $(addprefix build/strict-header/,c99-O0 c99-O2 c++11-O0 c++11-O2)

build/strict-header/c99-%: c-tests/header/strict.c include/minilist.h | $(LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) -$* $< -o $@ $(LINK)

build/strict-header/c++11-%: c-tests/header/strict.c include/minilist.h | $(LIBRARY)
	@mkdir -p $(@D)
	$(CXX) -std=c++11 $(WARNINGS) $(CXXFLAGS) -$* -Iinclude -x c++ $< -o $@ $(LINK)

.PHONY: test-strict-header
test: test-strict-header
test-strict-header: $(STRICT_HOSTS) $(LIBRARY)
	for host in $(STRICT_HOSTS); do $$host || exit 1; done

# --------------------------------------------------------------------------------------------------
# Extreme sizes and shapes, and the cost table. `check-costs` needs Valgrind.

LIMITS_TESTS := $(patsubst %.c,build/%.o,$(wildcard c-tests/limits/*.c))

build/c-tests/limits/run: $(LIMITS_TESTS) $(HARNESS) | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK) -lm -pthread

COST_PROGRAMS := $(addprefix build/c-tests/limits/cost/,operations bulk)

$(COST_PROGRAMS): %: %.o | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK)

.PHONY: test-limits check-costs
test: test-limits
test-limits: build/c-tests/limits/run $(LIBRARY)
	$<

check-slow: check-costs
check-costs: $(COST_PROGRAMS) $(LIBRARY)
	$(PYTHON) tools/check_costs.py $(COST_PROGRAMS)

# --------------------------------------------------------------------------------------------------
# The thread tests. `check-races` runs them under ThreadSanitizer, with the Rust code instrumented.

THREADS_SOURCES := $(wildcard c-tests/threads/*.c)

build/c-tests/threads/run: $(THREADS_SOURCES:%.c=build/%.o) $(HARNESS) | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK) -pthread

.PHONY: test-threads check-races
test: test-threads
test-threads: build/c-tests/threads/run $(LIBRARY)
	$<

RUSTC ?= rustc
RUST_HOST = $(shell $(RUSTC) --print host-tuple)
TSAN_RUNTIME = $(wildcard $(shell $(RUSTC) --print target-libdir)/librustc*_rt.tsan.a)
TSAN_HARNESS := $(HARNESS:build/c-tests/%=build/races/%)
# The sanitizer's fixed address ranges can clash with a randomized layout.
RUN_TSAN := TSAN_OPTIONS=halt_on_error=1 setarch -R

# Stable rustc ships the sanitizer, and RUSTC_BOOTSTRAP unlocks its flag. Naming the target keeps
# the flag away from the build script, which is then shared with the other checks.
build/races/libminilist.a: $(RUST_SOURCES)
	@mkdir -p $(@D)
	RUSTC_BOOTSTRAP=1 RUSTFLAGS='-Zsanitizer=thread -Cunsafe-allow-abi-mismatch=sanitizer' \
		$(CARGO_INTO) build/cargo/races minilist \
		$(CARGO) rustc --locked --lib --crate-type staticlib --target $(RUST_HOST)
	mv build/cargo/races/libminilist.a $@

build/races/%.o: c-tests/%.c include/minilist.h c-tests/support/check.h c-tests/threads/crew.h
	@mkdir -p $(@D)
	$(COMPILE_C) -fsanitize=thread -c $< -o $@

build/races/run: $(THREADS_SOURCES:c-tests/%.c=build/races/%.o)
build/races/planted: build/races/threads/planted/race.o build/races/threads/crew.o
build/races/run build/races/planted: $(TSAN_HARNESS) build/races/libminilist.a
	$(CC) $(filter %.o,$^) $(filter %.a,$^) -o $@ \
		-Wl,--whole-archive $(TSAN_RUNTIME) -Wl,--no-whole-archive -lm -ldl -pthread

check-slow: check-races
check-races: build/races/run build/races/planted
	! $(RUN_TSAN) build/races/planted > build/races/planted.log 2>&1
	grep 'WARNING: ThreadSanitizer: data race' build/races/planted.log
	$(RUN_TSAN) build/races/run

# --------------------------------------------------------------------------------------------------
# Every export under refused allocations, hostile callbacks and bad arguments.
# c-tests/sweeps/scenario.h says how to run more or less of it.

SWEEPS := build/c-tests/sweeps
SWEEP_OBJECTS := $(patsubst %.c,build/%.o,$(wildcard c-tests/sweeps/*.c)) $(SWEEPS)/exports.o
SWEEP_PYTHON := PYTHONPATH=tools $(PYTHON) -B

$(SWEEPS)/exports.c: $(wildcard c-tests/sweeps/*.py) tools/header.py include/minilist.h $(LIBRARY)
	@mkdir -p $(@D)
	$(SWEEP_PYTHON) c-tests/sweeps/shims.py $(LIBRARY) > $@

$(SWEEPS)/exports.o: $(SWEEPS)/exports.c c-tests/sweeps/exports.h
	$(COMPILE_C) -Ic-tests/sweeps -c $< -o $@

$(SWEEPS)/run: $(SWEEP_OBJECTS) $(HARNESS)
# The same tests, with libc's allocator watched.
$(SWEEPS)/bypass: $(SWEEP_OBJECTS) $(HARNESS) $(SWEEPS)/libc/bypass.o $(SWEEPS)/libc/interpose.o
$(SWEEPS)/allocator-choice: $(SWEEPS)/libc/allocator_choice.o $(SWEEPS)/libc/interpose.o
$(SWEEPS)/bypass $(SWEEPS)/allocator-choice: WRAP := -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc
$(SWEEPS)/run $(SWEEPS)/bypass $(SWEEPS)/allocator-choice: | $(LIBRARY)
	$(CC) $^ -o $@ $(WRAP) $(LINK) -lm -pthread

.PHONY: test-sweeps test-allocator-choice check-sweeps
test: test-sweeps test-allocator-choice
check-slow: check-sweeps

ifneq ($(shell getconf GNU_LIBC_VERSION 2>/dev/null),)
SWEEP_PROGRAM := $(SWEEPS)/bypass
test-allocator-choice: $(SWEEPS)/allocator-choice $(LIBRARY)
	$<
else
SWEEP_PROGRAM := $(SWEEPS)/run
test-allocator-choice:
	@echo 'SKIPPED: the checks that watch malloc need glibc.'
endif

# glibc then scribbles on what is freed, so that a use after free changes a result, and keeps it.
SCRIBBLE := GLIBC_TUNABLES=glibc.malloc.tcache_count=0:glibc.malloc.perturb=165
SCRIBBLE := $(SCRIBBLE):glibc.malloc.trim_threshold=67108864:glibc.malloc.mmap_threshold=16777216

test-sweeps: $(SWEEP_PROGRAM) $(LIBRARY)
	$(SWEEP_PYTHON) c-tests/sweeps/test_shims.py
	SWEEP_SIZE=quick $(SCRIBBLE) $<

check-sweeps: $(SWEEP_PROGRAM) $(LIBRARY)
	SWEEP_SIZE=full $(SCRIBBLE) $<

# --------------------------------------------------------------------------------------------------
# The C programs under Valgrind's Memcheck. Any error fails, and so does any block left at exit.

MEMCHECK := valgrind -q --error-exitcode=1 --leak-check=full --show-leak-kinds=all \
	--errors-for-leak-kinds=all --fair-sched=try
# All but the tests with millions of elements.
MEMCHECK_LIMITS := nesting_to_the_limit_is_copied lazy_stacks chains_ collect_ sharing_ enormous_ reals_at \
	sorting_against memory_is_all memory_of_

.PHONY: check-valgrind
check-slow: check-valgrind
check-valgrind: $(addprefix build/c-tests/,run rooms/run from/run sweeps/run threads/run limits/run) $(LIBRARY)
	$(MEMCHECK) build/c-tests/run
	$(MEMCHECK) build/c-tests/rooms/run
	$(MEMCHECK) build/c-tests/from/run
	SWEEP_SIZE=small $(MEMCHECK) build/c-tests/sweeps/run
	$(MEMCHECK) build/c-tests/threads/run
	$(MEMCHECK) build/c-tests/limits/run $(MEMCHECK_LIMITS)

# --------------------------------------------------------------------------------------------------
# Results recorded from Minilang, and Python's text of reals, against the shared library.

.PHONY: test-cases
test: test-cases
test-cases: $(LIBRARY)
	MINILIST_LIBRARY=$(LIBRARY) $(PYTHON) -B tests/cases/run_minilang.py
	MINILIST_LIBRARY=$(LIBRARY) $(PYTHON) -B tests/cases/run_reals.py
