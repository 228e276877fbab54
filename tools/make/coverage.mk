# Line coverage of src/, from the C programs and the Rust tests. It needs the llvm-profdata and
# llvm-cov of rustc's LLVM version. build/coverage/missed.txt lists the lines that did not run.

LEAST_COVERAGE := 95
COVERED_PROGRAMS := $(addprefix build/c-tests/,run rooms/run from/run sweeps/run threads/run limits/run)

.PHONY: coverage
check-slow: coverage
coverage: $(COVERED_PROGRAMS)
	SWEEP_SIZE=small CARGO='$(CARGO)' $(PYTHON) -B tools/coverage.py --least $(LEAST_COVERAGE) \
		--soname $(SONAME) --out build/coverage $^
