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
