# Results recorded from Minilang, and Python's text of reals, against the shared library.

.PHONY: test-cases
test: test-cases
test-cases: $(LIBRARY)
	MINILIST_LIBRARY=$(LIBRARY) $(PYTHON) -B tests/cases/run_minilang.py
	MINILIST_LIBRARY=$(LIBRARY) $(PYTHON) -B tests/cases/run_reals.py
