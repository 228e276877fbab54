# Every export under refused allocations, hostile callbacks and bad arguments.
# c-tests/sweeps/scenario.h says how to run more or less of it.

SWEEPS := build/c-tests/sweeps
SWEEP_OBJECTS := $(patsubst %.c,build/%.o,$(wildcard c-tests/sweeps/*.c)) $(SWEEPS)/exports.o
SWEEP_PYTHON := PYTHONPATH=tools $(PYTHON) -B

$(SWEEPS)/exports.c: $(wildcard c-tests/sweeps/*.py) tools/header.py include/minilist.h $(LIBRARY)
	@mkdir -p $(@D)
	$(SWEEP_PYTHON) c-tests/sweeps/shims.py $(LIBRARY) > $@

$(SWEEPS)/exports.o: $(SWEEPS)/exports.c c-tests/sweeps/exports.h
	$(COMPILE_C) -Ic-tests/sweeps -c $< -o $@

$(SWEEPS)/run: $(SWEEP_OBJECTS) $(HARNESS)
# The same tests, with libc's allocator watched.
$(SWEEPS)/bypass: $(SWEEP_OBJECTS) $(HARNESS) $(SWEEPS)/libc/bypass.o $(SWEEPS)/libc/interpose.o
$(SWEEPS)/allocator-choice: $(SWEEPS)/libc/allocator_choice.o $(SWEEPS)/libc/interpose.o
$(SWEEPS)/bypass $(SWEEPS)/allocator-choice: WRAP := -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc
$(SWEEPS)/run $(SWEEPS)/bypass $(SWEEPS)/allocator-choice: | $(LIBRARY)
	$(CC) $^ -o $@ $(WRAP) $(LINK) -lm -pthread

.PHONY: test-sweeps test-allocator-choice check-sweeps
test: test-sweeps test-allocator-choice
check-slow: check-sweeps

ifneq ($(shell getconf GNU_LIBC_VERSION 2>/dev/null),)
SWEEP_PROGRAM := $(SWEEPS)/bypass
test-allocator-choice: $(SWEEPS)/allocator-choice $(LIBRARY)
	$<
else
SWEEP_PROGRAM := $(SWEEPS)/run
test-allocator-choice:
	@echo 'SKIPPED: the checks that watch malloc need glibc.'
endif

# glibc then scribbles on what is freed, so that a use after free changes a result, and keeps it.
SCRIBBLE := GLIBC_TUNABLES=glibc.malloc.tcache_count=0:glibc.malloc.perturb=165
SCRIBBLE := $(SCRIBBLE):glibc.malloc.trim_threshold=67108864:glibc.malloc.mmap_threshold=16777216

test-sweeps: $(SWEEP_PROGRAM) $(LIBRARY)
	$(SWEEP_PYTHON) c-tests/sweeps/test_shims.py
	SWEEP_SIZE=quick $(SCRIBBLE) $<

check-sweeps: $(SWEEP_PROGRAM) $(LIBRARY)
	SWEEP_SIZE=full $(SCRIBBLE) $<
