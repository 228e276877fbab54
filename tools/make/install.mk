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
