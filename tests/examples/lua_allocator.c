/* A Lua module that gives the library the tests' allocator, and lets a script watch and refuse it. */
#include "../../c-tests/support/check.h"

#include <lauxlib.h>
#include <stdlib.h>

/* `install_allocator` reports through this, which is the C test runner's elsewhere. */
bool check_status(const char *file, int line, const char *what, mini_status actual,
                  mini_status expected) {
    if (actual == expected) return true;
    fprintf(stderr, "%s:%d: %s gave %s\n", file, line, what, mini_status_name(actual));
    exit(EXIT_FAILURE);
}

static int bytes(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)live_bytes());
    return 1;
}

static int refuse(lua_State *L) {
    refuse_allocation((size_t)luaL_checkinteger(L, 1), true);
    return 0;
}

static int allow(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)allow_allocations());
    return 1;
}

int luaopen_allocator(lua_State *L) {
    static const luaL_Reg module[] = {{"bytes", bytes}, {"refuse", refuse}, {"allow", allow}, {NULL, NULL}};
    install_allocator();
    luaL_newlib(L, module);
    return 1;
}
