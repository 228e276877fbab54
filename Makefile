# `make` builds the library into build/. Each file in tools/make/ adds one family of targets.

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
# For programs built in the checkout.
LINK := -Lbuild -Wl,-rpath,"$(CURDIR)/build" -lminilist
COMPILE_C = $(CC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude

.PHONY: all lib header check-header test check-slow clean
.DELETE_ON_ERROR:

all: lib
lib: $(LIBRARY)

# Cargo names the folder with the generated header only in its messages.
$(LIBRARY): $(RUST_SOURCES) tools/packaging/seal-archive.sh
	@mkdir -p build
	$(CARGO) rustc --locked --release --lib --crate-type cdylib,staticlib \
		--message-format json-render-diagnostics > build/cargo.json
	cp "$$(grep -E '#minilist@|/minilist#' build/cargo.json | sed -n 's/.*"out_dir":"\([^"]*\)".*/\1/p')/minilist.h" build/generated.h
	LD='$(LD)' OBJCOPY='$(OBJCOPY)' AR='$(AR)' NM='$(NM)' \
		sh tools/packaging/seal-archive.sh $(TARGET_DIR)/release/libminilist.a build/libminilist.a
	rm -f build/$(SONAME)
	cp $(TARGET_DIR)/release/$(SHARED) build/$(SONAME)
	ln -sf $(SONAME) $@

header: $(LIBRARY)
	cp build/generated.h include/minilist.h
	$(FFI_HEADER) > build/generated_ffi.h
	cp build/generated_ffi.h include/minilist_ffi.h

check-header: $(LIBRARY)
	@diff -u include/minilist.h build/generated.h || { echo 'The header has drifted: run `make header`.'; exit 1; }

# The files in tools/make/ add their checks to these: `test` is quick, `check-slow` is the rest of CI.
test: check-header
check-slow:

clean:
	rm -rf build $(TARGET_DIR)

include $(sort $(wildcard tools/make/*.mk))
