# `make demo` builds and runs the examples, and `make test` checks what they print.

DEMO_PROGRAMS := build/examples/hello build/examples/lines

$(DEMO_PROGRAMS): build/examples/%: examples/%.c include/minilist.h | $(LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) $< -o $@ $(LINK)

.PHONY: demo test-examples
## demo: Build and run the examples.
demo: $(DEMO_PROGRAMS) $(LIBRARY)
	build/examples/hello
	@echo
	build/examples/lines LICENSE
	@echo
	MINILIST_LIBRARY=$(LIBRARY) $(PYTHON) examples/bare_ctypes.py

test: test-examples
test-examples: $(DEMO_PROGRAMS) $(LIBRARY)
	MINILIST_LIBRARY=$(LIBRARY) $(PYTHON) -B tests/examples/check_examples.py
