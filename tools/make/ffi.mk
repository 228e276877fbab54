# The declarations for FFI parsers, and hosts in Python and Lua that use them.

FFI_HEADER = $(PYTHON) -B tools/ffi_header.py
CFFI_VENV := build/cffi-venv

.PHONY: check-ffi-header check-ffi
check-header: check-ffi-header
check-ffi-header:
	@$(FFI_HEADER) | diff -u include/minilist_ffi.h - || { echo 'Run `make header`.'; exit 1; }

$(CFFI_VENV)/ready:
	$(NEW_VENV) cffi
	touch $@

# Needs LuaJIT.
check-slow: check-ffi
check-ffi: $(LIBRARY) $(CFFI_VENV)/ready
	PYTHONPATH=tools:tests/packaging $(CFFI_VENV)/bin/python -B -m unittest discover -s tests/ffi
