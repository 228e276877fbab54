# The header gives no warning as C99 or C++11. Some warnings come only with optimisation, and some
# only without, so each language is built both ways.

STRICT_HOSTS := $(addprefix build/strict-header/,c99-O0 c99-O2 c++11-O0 c++11-O2)

build/strict-header/c99-%: c-tests/header/strict.c include/minilist.h | $(LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) -$* $< -o $@ $(LINK)

build/strict-header/c++11-%: c-tests/header/strict.c include/minilist.h | $(LIBRARY)
	@mkdir -p $(@D)
	$(CXX) -std=c++11 $(WARNINGS) $(CXXFLAGS) -$* -Iinclude -x c++ $< -o $@ $(LINK)

.PHONY: test-strict-header
test: test-strict-header
test-strict-header: $(STRICT_HOSTS) $(LIBRARY)
	for host in $(STRICT_HOSTS); do $$host || exit 1; done
