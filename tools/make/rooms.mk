# The tests of nodes again, in a process whose nodes have room for the host.

ROOM_TESTS := $(patsubst %.c,build/%.o,$(wildcard c-tests/rooms/*.c c-tests/nodes/*.c))

build/c-tests/rooms/run: $(ROOM_TESTS) $(HARNESS) | $(LIBRARY)
	$(CC) $^ -o $@ $(LINK) -lm -pthread

.PHONY: test-rooms
test: test-rooms
test-rooms: build/c-tests/rooms/run $(LIBRARY)
	$<
