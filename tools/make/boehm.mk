# Lists under a tracing collector. `check-boehm` needs libgc-dev.

build/c-tests/boehm/wiped: build/c-tests/boehm/wiped.o | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK)

.PHONY: test-wiping
test: test-wiping
test-wiping: build/c-tests/boehm/wiped $(LIBRARY)
	$<

build/c-tests/boehm/run: build/c-tests/boehm/collected.o | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK) -lgc

.PHONY: check-boehm
check-slow: check-boehm
check-boehm: build/c-tests/boehm/run $(LIBRARY)
	$<
