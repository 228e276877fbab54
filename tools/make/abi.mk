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

# Each release's own Python package and C tests, on this library. A release with a native module
# builds its own, in its own folder. The C tests get this header, since one of them compares its
# version with the library's. One needs Ctrl-C, which a background job ignores.
RELEASES := 5d48e08 cbf417d 5ae9b94
IN_RELEASE = env --default-signal=INT -u CARGO_TARGET_DIR -u CARGO_BUILD_TARGET \
	$(MAKE) -C build/releases/$* --old-file=$(LIBRARY)

.PHONY: check-releases
check-slow: check-releases
check-releases: $(RELEASES:%=check-release-%)

check-release-%: $(LIBRARY)
	@git cat-file -e '$*^{commit}' || { echo 'The tests of release $* need the whole history.'; exit 1; }
	rm -rf build/releases/$* && mkdir -p build/releases/$*/build
	git archive $* | tar -x -C build/releases/$*
	cp -P build/libminilist.* build/releases/$*/build
	$(IN_RELEASE) test-python
	cp include/minilist.h build/releases/$*/include
	$(IN_RELEASE) test-c test-limits test-threads
