# Formatting, lints and types. The Python tools are pinned, and live in a venv of their own.

LINT_VENV := build/lint-venv
SAMPLES := build/python/samples
CLIPPY = $(CARGO) clippy --locked --all-targets
TYPED_PYTHON = $(shell git ls-files --cached --others --exclude-standard '*.py' '*.pyi' \
	| grep -Ev '(^|/)(tests/|test_[^/]*$$)')

.PHONY: lint lint-rust lint-native lint-python lint-stubs
## lint: Check formatting, lints and types.
lint: lint-rust lint-native lint-python lint-stubs

lint-rust:
	$(CARGO) fmt --all --check
	$(CLIPPY) -- -D warnings
	$(CLIPPY) --features tiny -- -D warnings
	RUSTFLAGS='--cfg fuzzing' $(CLIPPY) --package minilist-fuzz --target $(RUST_HOST) -- -D warnings

lint-native:
	$(NO_PYTHON) $(CARGO) clippy --locked --package minilist-python -- -D warnings
	$(CC) -std=c99 $(WARNINGS) -fsyntax-only python/native/src/host/unwinding.c

# Holds the stubs against the module itself, and against a user's program and the manual's samples.
lint-stubs: python $(LINT_VENV)/ready
	$(WITH_PACKAGE) $(LINT_VENV)/bin/python -m mypy.stubtest --mypy-config-file pyproject.toml \
		minilist._native
	rm -rf $(SAMPLES)
	$(PYTHON) -B tools/write_samples.py $(SAMPLES)
	MYPYPATH=python $(LINT_VENV)/bin/mypy --strict python/tests/typed_program.py $(SAMPLES)/*.py
	$(LINT_VENV)/bin/pyright --pythonpath $(LINT_VENV)/bin/python --project python/tests/pyrightconfig.json \
		python/tests/typed_program.py $(SAMPLES)/*.py

lint-python: $(LINT_VENV)/ready
	$(LINT_VENV)/bin/ruff check
	$(LINT_VENV)/bin/mypy --strict $(TYPED_PYTHON)

$(LINT_VENV)/ready: tools/lint-requirements.txt
	$(NEW_VENV) --requirement $<
	touch $@
