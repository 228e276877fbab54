# The released ABI: a baseline that may only grow, and a host that must go on running.

ABI_PYTHON = PYTHONPATH=tools:tests/abi CC="$(CC)" $(PYTHON) -B
ABI_FILES = tests/abi/baseline.txt include/minilist.h $(LIBRARY)

.PHONY: check-abi abi-baseline
test: check-abi

check-abi: check-header build/abi/host
	$(ABI_PYTHON) tools/abi_baseline.py check $(ABI_FILES)
	build/abi/host
	$(ABI_PYTHON) -m unittest test_baseline

## abi-baseline: Record new exports, so that later releases must keep them.
abi-baseline: check-header
	$(ABI_PYTHON) tools/abi_baseline.py record $(ABI_FILES)

# Without -Iinclude: it must see only its own header.
build/abi/host: tests/abi/frozen/host.c tests/abi/frozen/minilist.h | $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) $< -o $@ $(LINK)
