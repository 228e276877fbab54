# The example interpreter. Its test replays a transcript, in which "> " marks each program.

build/examples/interpreter: examples/interpreter.c include/minilist.h | $(LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) $< -o $@ $(LINK)

.PHONY: test-interpreter
test: test-interpreter
test-examples: build/examples/interpreter
test-interpreter: build/examples/interpreter $(LIBRARY)
	sed -n 's/^> //p' tests/examples/interpreter.txt | while read -r program; do \
		printf '> %s\n' "$$program"; $< "$$program" 2>&1 || echo "exit $$?"; \
	done | diff -u tests/examples/interpreter.txt -
