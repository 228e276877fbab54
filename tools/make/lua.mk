# The example module for Lua. `check-lua` needs lua5.4 and liblua5.4-dev.

LUA ?= lua5.4
LUA_CFLAGS ?= $$(pkg-config --cflags lua5.4)
LUA_MODULES := build/examples/lua/minilist.so build/examples/lua/allocator.so

build/examples/lua/minilist.so: examples/lua_module.c
build/examples/lua/allocator.so: tests/examples/lua_allocator.c c-tests/support/allocator.c
$(LUA_MODULES): include/minilist.h | $(LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) $(LUA_CFLAGS) -shared -fPIC $(filter %.c,$^) -o $@ $(LINK)

.PHONY: check-lua
check-slow: check-lua
check-lua: $(LUA_MODULES) $(LIBRARY)
	LUA_CPATH_5_4='build/examples/lua/?.so' $(LUA) tests/examples/lua_module.lua
