# Installing the C library, and the tests of what is installed.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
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
	$(PACKAGING_TESTS) test_library test_install test_rust_version

# Needs pkg-config and CMake.
check-slow: check-packages
check-packages: $(LIBRARY)
	$(PACKAGING_TESTS) test_packages

# Needs CMake, Ninja and git. It builds the library twice more.
check-slow: check-subproject
check-subproject:
	$(PACKAGING_TESTS) test_subproject
