# The API reference, and the checks that keep the docs true.

.PHONY: api check-api check-docs test-doc-tools
test: check-api check-docs test-doc-tools

build/api.md: include/minilist.h tools/api_page.py tools/header.py tools/pages.py
	@mkdir -p build
	$(PYTHON) -B tools/api_page.py > $@

## api: Generate docs/api.md again.
api: build/api.md
	cp $< docs/api.md

check-api: build/api.md
	@diff -u docs/api.md $< || { echo 'The API reference is stale: run `make api`.'; exit 1; }

# Samples run in a folder of their own, so each path is absolute.
SAMPLE_FLAGS = -I"$(CURDIR)/include" -L"$(CURDIR)/build" $(LINK) -lm -pthread
check-docs: $(LIBRARY)
	PYTHONPATH="$(CURDIR)/python" MINILIST_LIBRARY="$(CURDIR)/$(LIBRARY)" \
		$(PYTHON) -B tools/check_docs.py $(COMPILE_C) $(SAMPLE_FLAGS) \
		-- $(CXX) -std=c++17 $(WARNINGS) $(SAMPLE_FLAGS)

test-doc-tools:
	PYTHONPATH=tools CC="$(CC)" $(PYTHON) -B -m unittest discover -s tests/tools
