# `make` builds the library into build/. Each file in tools/make/ adds one family of targets.
# `make help` prints the comments that begin with two number signs.

CARGO ?= cargo
PYTHON ?= python3
NM ?= nm
OBJCOPY ?= objcopy
CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -pedantic -Werror

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
MAJOR := $(firstword $(subst ., ,$(VERSION)))
TARGET_DIR := $(or $(CARGO_TARGET_DIR),target)

ifeq ($(shell uname -s),Darwin)
SHARED := libminilist.dylib
SONAME := libminilist.$(MAJOR).dylib
else
SHARED := libminilist.so
SONAME := libminilist.so.$(MAJOR)
endif

LIBRARY := build/$(SHARED)
RUST_SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src include/parts -type f)
CARGO_INTO := sh tools/packaging/cargo-into.sh
# For programs built in the checkout.
LINK := -Lbuild -Wl,-rpath,"$(CURDIR)/build" -lminilist
COMPILE_C = $(CC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude
# Makes the target's folder a virtual environment. The packages to install follow.
NEW_VENV = $(PYTHON) -m venv --clear $(@D) && $(@D)/bin/pip install --quiet --disable-pip-version-check

# If this names a file, each line of a recipe adds its target and its seconds to that file.
ifdef MINILIST_TIMES
SHELL = /bin/sh tools/timed.sh $(or $@,make)
endif

.PHONY: all lib help header check-header test check-slow clean
.DELETE_ON_ERROR:

## all: Build the library, and the Python module if there is a Python. This is the default.
all: lib
## lib: Build only the shared and the static library, into build/.
lib: $(LIBRARY)

help:
	@awk -F': ' 'sub(/^## /, "") { printf "make %-15s %s\n", $$1, $$2 }' Makefile $(FRAGMENTS)

$(LIBRARY): $(RUST_SOURCES) tools/packaging/seal-archive.sh
	$(CARGO_INTO) build/cargo/library minilist \
		$(CARGO) rustc --locked --release --lib --crate-type cdylib,staticlib
	cp build/cargo/library/minilist.h build/generated.h
	LD='$(LD)' OBJCOPY='$(OBJCOPY)' AR='$(AR)' NM='$(NM)' \
		sh tools/packaging/seal-archive.sh build/cargo/library/libminilist.a build/libminilist.a
	rm -f build/$(SONAME)
	cp build/cargo/library/$(SHARED) build/$(SONAME)
	ln -sf $(SONAME) $@

## header: Generate the headers and the Python bindings again.
header: $(LIBRARY)
	cp build/generated.h include/minilist.h
	$(FFI_HEADER) > build/generated_ffi.h
	cp build/generated_ffi.h include/minilist_ffi.h

check-header: $(LIBRARY)
	@diff -u include/minilist.h build/generated.h || { echo 'The header has drifted: run `make header`.'; exit 1; }

# The fragments add their checks to these two.
## test: Run the quick tests.
test: check-header
## check-slow: Run the slow checks, which need the tools that .ci/run installs.
check-slow:

## clean: Remove all that was built.
clean:
	rm -rf build $(TARGET_DIR)

FRAGMENTS := $(sort $(wildcard tools/make/*.mk))
include $(FRAGMENTS)
