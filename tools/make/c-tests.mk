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
