# Programs that use the library: the examples, other languages' hosts and the manual's samples.

# --------------------------------------------------------------------------------------------------
# `make demo` builds and runs the examples, and `make test` checks what they print.

DEMO_PROGRAMS := build/examples/hello build/examples/lines build/examples/editor

$(DEMO_PROGRAMS): build/examples/%: examples/%.c include/minilist.h | $(LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) $< -o $@ $(LINK) -pthread

build/examples/check_undo: tests/examples/check_undo.c examples/editor.c include/minilist.h | $(LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) $< -o $@ $(LINK) -pthread

# A trace that types the licence, a line at a time, and corrects a slip at the start of each.
build/examples/licence.trace: LICENSE
	@mkdir -p $(@D)
	LC_ALL=C awk '{ printf "%d 0 %d\n?%s\n\n%d 1 0\n\n", size, length + 2, $$0, size; \
		size += length + 1; text = text $$0 "\n" } END { printf "end %d\n%s\n", size, text }' $< > $@

.PHONY: demo test-examples
## demo: Build and run the examples.
demo: $(DEMO_PROGRAMS) build/examples/licence.trace $(LIBRARY)
	build/examples/hello
	@echo
	build/examples/lines LICENSE
	@echo
	build/examples/editor LICENSE 500 u500 4:10
	build/examples/editor --replay build/examples/licence.trace
	@echo
	MINILIST_LIBRARY=$(LIBRARY) $(PYTHON) examples/bare_ctypes.py

test: test-examples
test-examples: $(DEMO_PROGRAMS) build/examples/check_undo build/examples/licence.trace $(LIBRARY)
	MINILIST_LIBRARY=$(LIBRARY) $(PYTHON) -B tests/examples/check_examples.py

# --------------------------------------------------------------------------------------------------
# The example interpreter. Its test replays a transcript, in which "> " marks each program.

build/examples/interpreter: examples/interpreter.c include/minilist.h | $(LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) $< -o $@ $(LINK)

.PHONY: test-interpreter
test: test-interpreter
test-examples: build/examples/interpreter
test-interpreter: build/examples/interpreter $(LIBRARY)
	sed -n 's/^> //p' tests/examples/interpreter.txt | while read -r program; do \
		printf '> %s\n' "$$program"; $< "$$program" 2>&1 || echo "exit $$?"; \
	done | diff -u tests/examples/interpreter.txt -

# --------------------------------------------------------------------------------------------------
# The example module for Lua. `check-lua` needs lua5.4 and liblua5.4-dev.

LUA ?= lua5.4
LUA_CFLAGS ?= $$(pkg-config --cflags lua5.4)
LUA_MODULES := build/examples/lua/minilist.so build/examples/lua/allocator.so

build/examples/lua/minilist.so: examples/lua_module.c
build/examples/lua/allocator.so: tests/examples/lua_allocator.c c-tests/support/allocator.c
$(LUA_MODULES): include/minilist.h | $(LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) $(LUA_CFLAGS) -shared -fPIC $(filter %.c,$^) -o $@ $(LINK)

.PHONY: check-lua
check-slow: check-lua
check-lua: $(LUA_MODULES) $(LIBRARY)
	LUA_CPATH_5_4='build/examples/lua/?.so' $(LUA) tests/examples/lua_module.lua

# --------------------------------------------------------------------------------------------------
# The C++ header. It needs g++, clang++ with its sanitizers, and Valgrind.

.PHONY: check-cpp
check-slow: check-cpp
check-cpp: $(LIBRARY)
	PYTHONPATH=tools:tests/packaging $(PYTHON) -B -m unittest discover -s tests/cpp

# --------------------------------------------------------------------------------------------------
# The declarations for FFI parsers, and hosts in Python and Lua that use them.

FFI_HEADER = $(PYTHON) -B tools/ffi_header.py
CFFI_VENV := build/cffi-venv

.PHONY: check-ffi-header check-ffi
check-header: check-ffi-header
check-ffi-header:
	@$(FFI_HEADER) | diff -u include/minilist_ffi.h - || { echo 'Run `make header`.'; exit 1; }

$(CFFI_VENV)/ready:
	$(NEW_VENV) cffi
	touch $@

# Needs LuaJIT.
check-slow: check-ffi
check-ffi: $(LIBRARY) $(CFFI_VENV)/ready
	PYTHONPATH=tools:tests/packaging $(CFFI_VENV)/bin/python -B -m unittest discover -s tests/ffi

# --------------------------------------------------------------------------------------------------
# The API reference, and the checks that keep the docs true.

.PHONY: api check-api check-docs test-doc-tools
test: check-api check-docs test-doc-tools

build/api.md: include/minilist.h tools/api_page.py tools/header.py tools/pages.py
	@mkdir -p build
	$(PYTHON) -B tools/api_page.py > $@

## api: Generate docs/api.md again.
api: build/api.md
	cp $< docs/api.md

check-api: build/api.md
	@diff -u docs/api.md $< || { echo 'The API reference is stale: run `make api`.'; exit 1; }

# Samples run in a folder of their own, so each path is absolute.
SAMPLE_FLAGS = -I"$(CURDIR)/include" -L"$(CURDIR)/build" $(LINK) -lm -pthread
check-docs: $(LIBRARY)
	PYTHONPATH="$(CURDIR)/python" MINILIST_LIBRARY="$(CURDIR)/$(LIBRARY)" \
		$(PYTHON) -B tools/check_docs.py $(COMPILE_C) $(SAMPLE_FLAGS) \
		-- $(CXX) -std=c++17 $(WARNINGS) $(SAMPLE_FLAGS)

test-doc-tools:
	PYTHONPATH=tools CC="$(CC)" $(PYTHON) -B -m unittest discover -s tests/tools
