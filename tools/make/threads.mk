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
