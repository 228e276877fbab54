# `make bench [TRACE=path] [ONLY=text] [BASELINE=library] [RUNS=count]` needs a C++17 compiler, glibc
# and the headers of GLib and Highway.

BENCH_OBJECTS := $(patsubst %.cpp,build/%.o,$(wildcard benches/*.cpp))
REPORT = $(PYTHON) -B benches/report.py build/benches/bench --out build/benches

build/benches/%.o: benches/%.cpp $(wildcard benches/*.hpp) include/minilist.h
	@mkdir -p $(@D)
	$(CXX) -std=c++17 $(WARNINGS) -O2 -Iinclude $$(pkg-config --cflags glib-2.0 | sed 's/-I/-isystem /g') -c $< -o $@

build/benches/bench: $(BENCH_OBJECTS) | $(LIBRARY)
	$(CXX) $^ -o $@ $(LINK) -ldl -lhwy_contrib -lhwy $$(pkg-config --libs glib-2.0)

.PHONY: bench check-bench
## bench: Race the library against C and C++ containers. ONLY=text picks rows.
bench: build/benches/bench $(LIBRARY)
	$(REPORT) --only '$(ONLY)' --baseline '$(BASELINE)' --runs $(or $(RUNS),1) $(if $(TRACE),--trace '$(TRACE)')

# Short lists only, to keep the benchmark's own checks passing. No time is judged.
check-slow: check-bench
check-bench: build/benches/bench $(LIBRARY)
	$(REPORT) --longest 1000 > /dev/null
