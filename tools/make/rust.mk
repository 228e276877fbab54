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
