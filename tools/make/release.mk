# What a release gives its users: an installation, and an ABI that lasts.

# --------------------------------------------------------------------------------------------------
# Installing the C library, and the tests of what is installed.

# GNU's lower-case names count only on the command line, where they beat the environment's others.
given = $(if $(filter command,$(origin $(1))),$(eval $(2) = $$($(1))))
$(call given,prefix,PREFIX)
$(call given,libdir,LIBDIR)
$(call given,includedir,INCLUDEDIR)
PREFIX ?= /usr/local
# Packagers write such values as libdir='$(exec_prefix)/lib64'.
prefix = $(PREFIX)
exec_prefix = $(prefix)
LIBDIR ?= $(exec_prefix)/lib
INCLUDEDIR ?= $(PREFIX)/include

.PHONY: install uninstall test-install check-packages check-subproject

# Through the environment, so that no path needs quoting.
install uninstall: export DESTDIR := $(DESTDIR)
install uninstall: export PREFIX := $(PREFIX)
install uninstall: export LIBDIR := $(LIBDIR)
install uninstall: export INCLUDEDIR := $(INCLUDEDIR)
## install: Install the C library and its headers under PREFIX.
## uninstall: Remove them again.
install: $(LIBRARY)
install uninstall:
	@sh tools/packaging/install.sh $@ $(VERSION) $(SHARED) $(SONAME)

.PHONY: notices check-notices
## notices: Generate NOTICES again, after a change of crates.
notices:
	$(PYTHON) -B tools/notices.py > NOTICES

check-slow: check-notices
check-notices:
	@$(PYTHON) -B tools/notices.py | diff -u NOTICES - || { echo 'Run `make notices`.'; exit 1; }

PACKAGING_TESTS = PYTHONPATH=tools:tests/packaging CC="$(CC)" CXX="$(CXX)" $(PYTHON) -B -m unittest

test: test-install
test-install: $(LIBRARY)
	$(PACKAGING_TESTS) test_library test_install test_rust_version test_building.Make

# Needs pkg-config, CMake, clang and gdb.
check-slow: check-packages
check-packages: $(LIBRARY)
	$(PACKAGING_TESTS) test_packages test_gdb test_building.CMake test_building.Workspace

# Needs CMake, Ninja and git. It builds the library twice more.
check-slow: check-subproject
check-subproject:
	$(PACKAGING_TESTS) test_subproject

# --------------------------------------------------------------------------------------------------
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
