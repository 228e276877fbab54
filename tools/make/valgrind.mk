# The C programs under Valgrind's Memcheck. Any error fails, and so does any block left at exit.

MEMCHECK := valgrind -q --error-exitcode=1 --leak-check=full --show-leak-kinds=all \
	--errors-for-leak-kinds=all --fair-sched=try
# All but the tests with millions of elements.
MEMCHECK_LIMITS := nesting_to_the_limit_is_copied lazy_stacks chains_ collect_ sharing_ enormous_ reals_at \
	sorting_against memory_is_all memory_of_

.PHONY: check-valgrind
check-slow: check-valgrind
check-valgrind: $(addprefix build/c-tests/,run rooms/run from/run sweeps/run threads/run limits/run) $(LIBRARY)
	$(MEMCHECK) build/c-tests/run
	$(MEMCHECK) build/c-tests/rooms/run
	$(MEMCHECK) build/c-tests/from/run
	SWEEP_SIZE=small $(MEMCHECK) build/c-tests/sweeps/run
	$(MEMCHECK) build/c-tests/threads/run
	$(MEMCHECK) build/c-tests/limits/run $(MEMCHECK_LIMITS)
