# The tables of docs/from-*.md, compiled from their own text and run on c-tests/from/*.cases.

FROM := build/c-tests/from
FROM_PYTHON := PYTHONPATH=tools $(PYTHON) -B
FROM_LANGUAGES := $(patsubst docs/from-%.md,%,$(wildcard docs/from-*.md))
FROM_SOURCES := $(FROM_LANGUAGES:%=$(FROM)/%.c)

$(FROM_SOURCES): $(FROM)/%.c: docs/from-%.md c-tests/from/%.cases docs/sequences.md \
		$(wildcard c-tests/from/*.py) tools/header.py tools/pages.py include/minilist.h
	@mkdir -p $(@D)
	$(FROM_PYTHON) c-tests/from/generate.py $< c-tests/from/$*.cases > $@

# Unoptimized, since each line runs once and there are thousands.
$(FROM_SOURCES:.c=.o): %.o: %.c
	$(COMPILE_C) -O0 -Ic-tests/from -MMD -MP -c $< -o $@

$(FROM)/run: $(FROM_SOURCES:.c=.o) $(FROM)/onto.o $(HARNESS) | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK) -lm -pthread

.PHONY: test-from
test: test-from
test-from: $(FROM)/run $(LIBRARY)
	$(FROM_PYTHON) c-tests/from/test_generate.py
	$<
