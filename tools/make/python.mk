# The Python package. `test-python` needs only the standard library; the slow checks use pip.

WITH_PACKAGE = MINILIST_LIBRARY="$(CURDIR)/$(LIBRARY)" PYTHONPATH="$(CURDIR)/python" \
	PYTHONDONTWRITEBYTECODE=1
PYTHON_TOOLS := build/python/tools
PYTHON_MODULE := python/minilist/_native.abi3.so
# The stable ABI is the same for every interpreter, so the build asks none.
NO_PYTHON := PYO3_NO_PYTHON=1
PYTHON_BINDINGS := python/minilist/_constants.py python/minilist/_abi.py python/native/src/host/sys.rs

.PHONY: python python-bindings check-python-bindings
python: $(LIBRARY) $(PYTHON_MODULE)
check-docs: python

# Without Python there is no use for the module, and `make` builds the library alone.
ifneq ($(shell command -v $(firstword $(PYTHON))),)
all: python
endif

$(PYTHON_MODULE): Cargo.toml Cargo.lock python/native/Cargo.toml python/native/build.rs \
		src/cpu.rs src/list/span.rs $(shell find python/native/src -type f)
	$(NO_PYTHON) $(CARGO_INTO) build/cargo/python _native \
		$(CARGO) build --locked --profile python --package minilist-python
	rm -f $@
	cp build/cargo/python/$(subst minilist,_native,$(SHARED)) $@

GENERATE_BINDING = $(PYTHON) -B tools/python_bindings.py $$(basename $$file) build/generated.h

header: python-bindings
python-bindings: $(LIBRARY)
	@for file in $(PYTHON_BINDINGS); do \
		$(GENERATE_BINDING) > build/binding.txt || exit 1; \
		cmp -s build/binding.txt $$file || cp build/binding.txt $$file; \
	done

check-python-bindings: $(LIBRARY)
	@for file in $(PYTHON_BINDINGS); do \
		$(GENERATE_BINDING) | diff -u $$file - \
			|| { echo "$$file has drifted: run \`make header\`."; exit 1; }; \
	done

$(PYTHON_TOOLS)/ready: python/tests/requirements.txt
	$(NEW_VENV) --requirement $<
	touch $@

.PHONY: test-python test-python-numpy test-python-packaging test-python-versions bench-python
test: check-python-bindings test-python
check-slow: test-python-numpy test-python-packaging test-python-versions

## test-python: Run the Python tests.
test-python: python
	$(WITH_PACKAGE) $(PYTHON) -X dev python/tests/run.py

# The tests that need NumPy, pandas, greenlet, sortedcontainers or pydantic.
test-python-numpy: python $(PYTHON_TOOLS)/ready
	$(WITH_PACKAGE) $(PYTHON_TOOLS)/bin/python -X dev python/tests/run.py slow_numpy.py slow_greenlets.py \
		slow_sortedcontainers.py slow_pydantic.py

test-python-packaging: $(LIBRARY) $(PYTHON_TOOLS)/ready
	$(WITH_PACKAGE) $(PYTHON_TOOLS)/bin/python python/tests/run.py slow_packaging.py

## pythons: Install, with micromamba, the interpreters that test-python-versions needs.
.PHONY: pythons
pythons: $(addprefix build/pythons/,3.10 3.11 3.14 3.14t 3.15)

build/pythons/%:
	micromamba create --yes --quiet --prefix "$(CURDIR)/$@" --override-channels --channel conda-forge \
		$(if $(filter %t,$*),python-freethreading=$(*:t=),python=$*)

# Every CPython from 3.10 that can be found, or else those in PYTHONS.
test-python-versions: python
	$(WITH_PACKAGE) $(PYTHON) python/tests/every_version.py $(PYTHONS)

## bench-python: Race the package against list and deque. BENCH_LENGTH=10000 is quick.
bench-python: python $(PYTHON_TOOLS)/ready
	$(WITH_PACKAGE) $(PYTHON_TOOLS)/bin/python benches/python_bench.py $(BENCH_LENGTH)

.PHONY: clean-python
clean: clean-python
clean-python:
	rm -f $(PYTHON_MODULE)

# --------------------------------------------------------------------------------------------------
# A Linux wheel that a package index takes, for this machine's processor, in WHEEL_DIR.

WHEEL_DIR ?= dist
WHEEL_TOOLS := build/wheel/tools
# The oldest that Rust's standard library runs on.
OLDEST_GLIBC := 2.17
PROCESSOR = $(shell uname -m)
MANYLINUX = manylinux_$(subst .,_,$(OLDEST_GLIBC))_$(PROCESSOR)
MANYLINUX_CC := $(CURDIR)/tools/packaging/manylinux-cc.sh

$(WHEEL_TOOLS)/ready: tools/packaging/wheel-requirements.txt
	$(NEW_VENV) --requirement $<
	touch $@

# auditwheel gives the tag, and refuses it to a wheel that needs anything newer.
.PHONY: wheel
## wheel: Build a manylinux wheel into dist/.
wheel: $(WHEEL_TOOLS)/ready
	rm -rf build/wheel/untagged
	PATH="$(CURDIR)/$(WHEEL_TOOLS)/bin:$$PATH" CARGO_TARGET_DIR="$(abspath $(TARGET_DIR))/wheel" \
		ZIG_TARGET=$(PROCESSOR)-linux-gnu.$(OLDEST_GLIBC) CC="$(MANYLINUX_CC)" \
		CARGO_ZIGBUILD_PYTHON_PATH="$(CURDIR)/$(WHEEL_TOOLS)/bin/python" \
		ZIG_GLOBAL_CACHE_DIR="$(CURDIR)/build/wheel/zig" \
		CARGO_TARGET_$(shell uname -m | tr a-z A-Z)_UNKNOWN_LINUX_GNU_LINKER="$(MANYLINUX_CC)" \
		python -m build --wheel --outdir build/wheel/untagged
	$(WHEEL_TOOLS)/bin/abi3audit --strict --summary build/wheel/untagged/*.whl
	$(WHEEL_TOOLS)/bin/auditwheel repair --plat $(MANYLINUX) --patcher none \
		--wheel-dir '$(WHEEL_DIR)' build/wheel/untagged/*.whl
