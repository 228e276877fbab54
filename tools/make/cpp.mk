# The C++ header. It needs g++, clang++ with its sanitizers, and Valgrind.

.PHONY: check-cpp
check-slow: check-cpp
check-cpp: $(LIBRARY)
	PYTHONPATH=tools:tests/packaging $(PYTHON) -B -m unittest discover -s tests/cpp
