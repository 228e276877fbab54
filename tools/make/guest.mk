# What the library does to its host's process, with the shared library and in a -static program.

GUEST_TESTS = build/c-tests/guest/process.o $(HARNESS)

build/c-tests/guest/shared: $(GUEST_TESTS) | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK) -pthread

build/c-tests/guest/static: $(GUEST_TESTS) $(LIBRARY)
	$(CC) -static $(GUEST_TESTS) build/libminilist.a -o $@ -pthread

.PHONY: test-guest
ifeq ($(shell uname -s),Linux)
test: test-guest
endif
test-guest: build/c-tests/guest/shared build/c-tests/guest/static $(LIBRARY)
	build/c-tests/guest/shared
	build/c-tests/guest/static
