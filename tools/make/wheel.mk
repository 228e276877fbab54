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
