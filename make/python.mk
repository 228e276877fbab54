# The Python package. `test-python` needs only the standard library; the slow checks use pip.

WITH_PACKAGE = MINILIST_LIBRARY="$(CURDIR)/$(LIBRARY)" PYTHONPATH="$(CURDIR)/python" \
	PYTHONDONTWRITEBYTECODE=1
PYTHON_TOOLS := build/python/tools

$(PYTHON_TOOLS)/ready:
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check build numpy
	touch $@

.PHONY: test-python test-python-numpy test-python-packaging bench-python
test: test-python
check-slow: test-python-numpy test-python-packaging

test-python: $(LIBRARY)
	$(WITH_PACKAGE) $(PYTHON) python/tests/run.py

test-python-numpy: $(LIBRARY) $(PYTHON_TOOLS)/ready
	$(WITH_PACKAGE) $(PYTHON_TOOLS)/bin/python python/tests/run.py slow_numpy.py

test-python-packaging: $(LIBRARY) $(PYTHON_TOOLS)/ready
	$(WITH_PACKAGE) $(PYTHON_TOOLS)/bin/python python/tests/run.py slow_packaging.py

# BENCH_LENGTH=10000 gives a quick run.
bench-python: $(LIBRARY) $(PYTHON_TOOLS)/ready
	$(WITH_PACKAGE) $(PYTHON_TOOLS)/bin/python benches/python_bench.py $(BENCH_LENGTH)
