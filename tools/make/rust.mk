# The checks that build the crate in other ways, and the lints.

# --------------------------------------------------------------------------------------------------
# The Rust tests and the fuzz target. Both drive the C calls against the model in src/model, at
# the real leaf and branch sizes and at tiny ones.

FUZZ_SECONDS ?= 60

.PHONY: test-rust check-exhaustive fuzz
test: test-rust
check-slow: check-exhaustive fuzz

test-rust:
	$(CARGO) test --locked --lib
	$(CARGO) test --locked --lib --features tiny

check-exhaustive:
	EXHAUSTIVE=deep $(CARGO) test --locked --lib --features tiny exhaustive -- --nocapture

# AddressSanitizer is an unstable flag, which RUSTC_BOOTSTRAP allows on the stable compiler.
# The release profile's LTO would only slow the build.
fuzz_with = mkdir -p build/fuzz/$(1) && RUSTC_BOOTSTRAP=1 CARGO_PROFILE_RELEASE_LTO=false \
	$(CARGO) fuzz run --fuzz-dir tests/fuzz calls $(2) \
	--sanitizer address --target-dir $(TARGET_DIR)/fuzz build/fuzz/$(1) -- \
	-max_total_time=$(FUZZ_SECONDS) -max_len=1201 -len_control=20 -verbosity=0 -print_final_stats=1 \
	-artifact_prefix=build/fuzz/

# Needs cargo-fuzz. Each of the two runs takes FUZZ_SECONDS.
fuzz:
	$(call fuzz_with,tiny,--features tiny)
	$(call fuzz_with,real,)

.PHONY: check-unguarded
check-slow: check-unguarded
check-unguarded: $(LIBRARY)
	$(PYTHON) -B tools/check_unguarded.py $(LIBRARY)

# --------------------------------------------------------------------------------------------------
# Line coverage of src/, from the C programs and the Rust tests. It needs the llvm-profdata and
# llvm-cov of rustc's LLVM version. build/coverage/missed.txt lists the lines that did not run.

LEAST_COVERAGE := 95
COVERED_PROGRAMS := $(addprefix build/c-tests/,run rooms/run from/run sweeps/run threads/run limits/run)

.PHONY: coverage
check-slow: coverage
coverage: $(COVERED_PROGRAMS)
	SWEEP_SIZE=small CARGO='$(CARGO)' $(PYTHON) -B tools/coverage.py --least $(LEAST_COVERAGE) \
		--soname $(SONAME) --out build/coverage $^

# --------------------------------------------------------------------------------------------------
# The C tests on AArch64 Linux under qemu-user, and on 64-bit Windows under Wine.
# docs/install.md lists the packages that this needs.

# A compiler with std's source beside it, since std is built for each target. These are Debian's.
CROSS_CARGO ?= /usr/bin/cargo
CROSS_RUSTC ?= /usr/bin/rustc
AARCH64_PREFIX ?= aarch64-linux-gnu-
MINGW_PREFIX ?= x86_64-w64-mingw32-
CROSS_DIR := $(TARGET_DIR)/platforms
AARCH64_BUILD := $(CROSS_DIR)/aarch64-unknown-linux-gnu/release
WINDOWS_BUILD := $(CROSS_DIR)/x86_64-pc-windows-gnu/release

# For the target $(1), the tools whose names begin with $(2), and the crate types $(3).
cross_build = RUSTC_BOOTSTRAP=1 RUSTC='$(CROSS_RUSTC)' $(CROSS_CARGO) rustc --locked --release --lib \
	-Zbuild-std=std,panic_unwind --target $(1) --config 'target.$(1).linker="$(2)gcc"' \
	--crate-type $(3) --target-dir $(CROSS_DIR)

build/aarch64/libminilist.so: $(RUST_SOURCES) tools/packaging/seal-archive.sh
	@mkdir -p $(@D)
	$(call cross_build,aarch64-unknown-linux-gnu,$(AARCH64_PREFIX),cdylib --crate-type staticlib)
	LD=$(AARCH64_PREFIX)ld OBJCOPY=$(AARCH64_PREFIX)objcopy AR=$(AARCH64_PREFIX)ar \
		NM=$(AARCH64_PREFIX)nm OBJECT_FORMAT=elf \
		sh tools/packaging/seal-archive.sh $(AARCH64_BUILD)/libminilist.a $(@D)/libminilist.a
	cp $(AARCH64_BUILD)/libminilist.so $@.$(MAJOR)
	ln -sf $(@F).$(MAJOR) $@

# No static library: seal-archive.sh cannot yet hide Rust's runtime in a COFF archive.
build/windows/minilist.dll: $(RUST_SOURCES)
	@mkdir -p $(@D)
	$(call cross_build,x86_64-pc-windows-gnu,$(MINGW_PREFIX),cdylib)
	cp $(WINDOWS_BUILD)/libminilist.dll.a $(WINDOWS_BUILD)/minilist.dll $(@D)

PLATFORM_TESTS = PYTHONPATH=tools:tests/platforms AARCH64_PREFIX=$(AARCH64_PREFIX) \
	MINGW_PREFIX=$(MINGW_PREFIX) SUBJECTS='$(C_TEST_SUBJECTS) from threads' GENERATED='$(FROM_SOURCES)' \
	$(PYTHON) -B -m unittest

.PHONY: test-platforms test-aarch64 test-windows
check-slow: test-platforms
## test-platforms: Run the C tests on AArch64 and Windows, under emulation.
test-platforms: test-aarch64 test-windows $(LIBRARY)
	$(PLATFORM_TESTS) test_platforms.Native

test-aarch64: build/aarch64/libminilist.so $(FROM_SOURCES)
	$(PLATFORM_TESTS) test_platforms.AArch64

test-windows: build/windows/minilist.dll $(FROM_SOURCES)
	$(PLATFORM_TESTS) test_platforms.Windows

# --------------------------------------------------------------------------------------------------
# Formatting, lints and types. The Python tools are pinned, and live in a venv of their own.

LINT_VENV := build/lint-venv
SAMPLES := build/python/samples
CLIPPY = $(CARGO) clippy --locked --all-targets
TYPED_PYTHON = $(shell git ls-files --cached --others --exclude-standard '*.py' '*.pyi' \
	| grep -Ev '(^|/)(tests/|test_[^/]*$$)')

.PHONY: lint lint-rust lint-native lint-python lint-stubs
## lint: Check formatting, lints and types.
lint: lint-rust lint-native lint-python lint-stubs

lint-rust:
	$(CARGO) fmt --all --check
	$(CLIPPY) -- -D warnings
	$(CLIPPY) --features tiny -- -D warnings
	RUSTFLAGS='--cfg fuzzing' $(CLIPPY) --package minilist-fuzz --target $(RUST_HOST) -- -D warnings

lint-native:
	$(NO_PYTHON) $(CARGO) clippy --locked --package minilist-python -- -D warnings
	$(CC) -std=c99 $(WARNINGS) -fsyntax-only python/native/src/host/unwinding.c

# Holds the stubs against the module itself, and against a user's program and the manual's samples.
lint-stubs: python $(LINT_VENV)/ready
	$(WITH_PACKAGE) $(LINT_VENV)/bin/python -m mypy.stubtest --mypy-config-file pyproject.toml \
		minilist._native
	rm -rf $(SAMPLES)
	$(PYTHON) -B tools/write_samples.py $(SAMPLES)
	MYPYPATH=python $(LINT_VENV)/bin/mypy --strict python/tests/typed_program.py $(SAMPLES)/*.py
	$(LINT_VENV)/bin/pyright --pythonpath $(LINT_VENV)/bin/python --project python/tests/pyrightconfig.json \
		python/tests/typed_program.py $(SAMPLES)/*.py

lint-python: $(LINT_VENV)/ready
	$(LINT_VENV)/bin/ruff check
	$(LINT_VENV)/bin/mypy --strict $(TYPED_PYTHON)

$(LINT_VENV)/ready: tools/lint-requirements.txt
	$(NEW_VENV) --requirement $<
	touch $@
