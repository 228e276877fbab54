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
