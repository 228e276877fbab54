# Extreme sizes and shapes, and the cost table. `check-costs` needs Valgrind.

LIMITS_TESTS := $(patsubst %.c,build/%.o,$(wildcard c-tests/limits/*.c))

build/c-tests/limits/run: $(LIMITS_TESTS) $(HARNESS) | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK) -lm -pthread

COST_PROGRAMS := $(addprefix build/c-tests/limits/cost/,operations bulk)

$(COST_PROGRAMS): %: %.o | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK)

.PHONY: test-limits check-costs
test: test-limits
test-limits: build/c-tests/limits/run $(LIBRARY)
	$<

check-slow: check-costs
check-costs: $(COST_PROGRAMS) $(LIBRARY)
	$(PYTHON) tools/check_costs.py $(COST_PROGRAMS)
