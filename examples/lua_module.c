/* A list for Lua 5.4, whose comparisons and tests may raise or yield.
 *
 *     local list = require("minilist").new(3, 1, 2)
 *     list[#list + 1] = 4
 *     list:sort(function(a, b) return a > b end)
 *     for node, value in list:nodes() do
 *         if value % 2 == 0 then node:remove() end
 *     end
 *
 * Lua raises and yields by longjmp, so the module follows two rules. Script code never runs inside
 * a call of the library. And before a call that can raise, each handle is already in a userdata,
 * whose finalizer releases it. */
#include <lauxlib.h>
#include <minilist.h>

#define LIST "minilist.list"
#define NODE "minilist.node"
#define SORTER "minilist.sorter"
#define KEEPER "minilist.keeper"

static void check(lua_State *L, mini_status status) {
    if (status < 0) luaL_error(L, "%s", mini_last_error());
}

/* ==== Handles ==== */

/* The userdata of all three types. Each uses one member, and the others stay NULL. */
typedef struct handle {
    mini_list *list;
    mini_node *node;
    mini_sorter *sorter;
} handle;

static handle *push_handle(lua_State *L, const char *type) {
    handle *made = lua_newuserdatauv(L, sizeof *made, 0);
    *made = (handle){NULL, NULL, NULL};
    luaL_setmetatable(L, type);
    return made;
}

/* It may run twice, and a finalizer may revive the userdata. The library then refuses the NULL. */
static int release_handle(lua_State *L) {
    handle *held = lua_touserdata(L, 1);
    mini_list_release(held->list);
    mini_node_release(held->node);
    mini_sorter_release(held->sorter);
    *held = (handle){NULL, NULL, NULL};
    return 0;
}

/* The method's receiver. Fetch it again after any call that can run a finalizer. */
static mini_list *the_list(lua_State *L) { return ((handle *)luaL_checkudata(L, 1, LIST))->list; }
static mini_node *the_node(lua_State *L) { return ((handle *)luaL_checkudata(L, 1, NODE))->node; }

/* ==== Values ==== */

/* Numbers are stored as they are. Any other value is the user value of a box, which the registry
 * holds until the library destroys the box's object. The registry is a root, so a cycle that passes
 * through a list lasts until it is broken or the state is closed. */
typedef struct box {
    lua_State *keeper; /* a thread that never runs, so its stack always has room */
    int reference;
} box;

static void destroy_box(void *data) {
    luaL_unref(((box *)data)->keeper, LUA_REGISTRYINDEX, ((box *)data)->reference);
}

static const mini_class box_class = {.size = sizeof box_class, .destroy = destroy_box};

/* The caller releases the result before it does anything that can raise. */
static mini_value to_value(lua_State *L, int at) {
    mini_value value;
    mini_status status;
    box *made;
    if (lua_isinteger(L, at)) return mini_int(lua_tointeger(L, at));
    if (lua_type(L, at) == LUA_TNUMBER) return mini_real(lua_tonumber(L, at));
    made = lua_newuserdatauv(L, sizeof *made, 1);
    lua_getfield(L, LUA_REGISTRYINDEX, KEEPER);
    made->keeper = lua_tothread(L, -1);
    lua_copy(L, at, -1);
    lua_setiuservalue(L, -2, 1);
    made->reference = luaL_ref(L, LUA_REGISTRYINDEX);
    status = mini_object_new(&box_class, made, &value);
    if (status != MINI_OK) destroy_box(made);
    check(L, status);
    return value;
}

/* It cannot raise or run a finalizer, so the value need only be lent. */
static int push_value(lua_State *L, mini_value value) {
    const box *held = mini_object_data(value, &box_class);
    if (held) {
        lua_rawgeti(L, LUA_REGISTRYINDEX, held->reference);
        lua_getiuservalue(L, -1, 1);
        lua_remove(L, -2);
    } else if (value.kind == MINI_KIND_INT) {
        lua_pushinteger(L, mini_as_int(value));
    } else {
        lua_pushnumber(L, mini_as_real(value));
    }
    return 1;
}

static void push_element(lua_State *L, int64_t index) {
    mini_value value;
    check(L, mini_list_peek(the_list(L), index, &value));
    push_value(L, value);
}

/* ==== Indexing ==== */

static int list_new(lua_State *L) {
    int count = lua_gettop(L);
    handle *made = push_handle(L, LIST);
    check(L, mini_list_new(&made->list));
    for (int at = 1; at <= count; at++) {
        mini_value value = to_value(L, at);
        mini_status status = mini_list_put(made->list, value);
        mini_release(value);
        check(L, status);
    }
    return 1;
}

static int list_length(lua_State *L) {
    lua_pushinteger(L, mini_list_length(the_list(L)));
    return 1;
}

/* An index outside the list gives nil. The upvalue is the table of methods. */
static int list_get(lua_State *L) {
    mini_value value;
    if (lua_type(L, 2) == LUA_TSTRING) {
        lua_rawget(L, lua_upvalueindex(1));
        return 1;
    }
    if (mini_list_peek(the_list(L), luaL_checkinteger(L, 2), &value) != MINI_OK) return 0;
    return push_value(L, value);
}

/* Assigning to the place after the last element appends. */
static int list_set(lua_State *L) {
    const handle *held = luaL_checkudata(L, 1, LIST);
    int64_t index = luaL_checkinteger(L, 2);
    mini_value value = to_value(L, 3);
    mini_status status = index == mini_list_length(held->list) + 1
                             ? mini_list_put(held->list, value)
                             : mini_list_set(held->list, index, value, NULL);
    mini_release(value);
    check(L, status);
    return 0;
}

/* ==== A loop that may remove its own element ==== */

/* Gets the list and the last turn's node. A lasting node knows what followed it, even once its
 * element has gone. */
static int next_node(lua_State *L) {
    const handle *last = lua_isnoneornil(L, 2) ? NULL : luaL_checkudata(L, 2, NODE);
    handle *next = push_handle(L, NODE);
    mini_value value;
    if (last) check(L, mini_node_next(last->node, &next->node));
    else if (mini_list_length(the_list(L))) check(L, mini_list_node(the_list(L), 1, &next->node));
    if (!next->node) return 0;
    check(L, mini_node_make_lasting(next->node));
    check(L, mini_node_peek(next->node, &value));
    return 1 + push_value(L, value);
}

static int list_nodes(lua_State *L) {
    the_list(L);
    lua_pushcfunction(L, next_node);
    lua_pushvalue(L, 1);
    return 2;
}

static int node_get(lua_State *L) {
    mini_value value;
    check(L, mini_node_peek(the_node(L), &value));
    return push_value(L, value);
}

static int node_remove(lua_State *L) {
    check(L, mini_node_remove(the_node(L), NULL));
    return 0;
}

/* ==== Calls that ask the script ====
 *
 * Each is a loop in a continuation, which Lua enters again after a yield. So all that the loop knows
 * is in its context or in these slots of the stack. If the script changes the list meanwhile, the
 * result is an error or is unspecified, but it is safe. */
enum { FUNCTION = 2, STATE, ANSWER };

static void check_arguments(lua_State *L) {
    the_list(L);
    luaL_checktype(L, FUNCTION, LUA_TFUNCTION);
    lua_settop(L, FUNCTION);
}

/* Calls the function with one element, or two if `other` is not 0, and leaves its ANSWER. */
static void ask(lua_State *L, int64_t index, int64_t other, lua_KFunction resume) {
    lua_settop(L, STATE);
    lua_pushvalue(L, FUNCTION);
    push_element(L, index);
    if (other) push_element(L, other);
    lua_callk(L, other ? 2 : 1, 1, (lua_KContext)index, resume);
}

static int go_on_sorting(lua_State *L, int why, lua_KContext context) {
    mini_sorter *sorter = ((handle *)lua_touserdata(L, STATE))->sorter;
    mini_list *list;
    mini_value order;
    mini_status status;
    int64_t a, b;
    (void)why, (void)context;
    while (mini_sorter_next(sorter, lua_toboolean(L, ANSWER), &a, &b) == MINI_OK)
        ask(L, a, b, go_on_sorting);
    list = the_list(L);
    check(L, mini_sorter_order(sorter, &order));
    status = mini_list_permute(list, order);
    mini_release(order);
    check(L, status);
    return 0;
}

/* list:sort(less) is stable, and changes the list only once it has every answer. */
static int list_sort(lua_State *L) {
    handle *state;
    check_arguments(L);
    state = push_handle(L, SORTER);
    lua_toclose(L, STATE); /* so a return or an error frees the sorter at once */
    check(L, mini_sorter_new(mini_list_length(the_list(L)), &state->sorter));
    return go_on_sorting(L, LUA_OK, 0);
}

/* The only callback, which just looks up an answer that the script has already given. */
static mini_status recall(void *answers, mini_value item, int64_t index, bool *out) {
    (void)item;
    *out = ((bool *)answers)[index - 1];
    return MINI_OK;
}

/* `asked` is the index that ANSWER is about, or 0 at the start. */
static int go_on_filtering(lua_State *L, int why, lua_KContext asked) {
    bool *answers = lua_touserdata(L, STATE);
    int64_t count = (int64_t)(lua_rawlen(L, STATE) / sizeof *answers);
    (void)why;
    for (;; ask(L, ++asked, 0, go_on_filtering)) {
        if (asked) answers[asked - 1] = lua_toboolean(L, ANSWER);
        if (asked == count) break;
    }
    if (mini_list_length(the_list(L)) != count) luaL_error(L, "the list's length has changed");
    check(L, mini_list_filter(the_list(L), recall, answers, NULL));
    return 0;
}

/* list:filter(keep) removes the elements that fail. */
static int list_filter(lua_State *L) {
    check_arguments(L);
    lua_newuserdatauv(L, (size_t)mini_list_length(the_list(L)) * sizeof(bool), 0);
    return go_on_filtering(L, LUA_OK, 0);
}

static int go_on_finding(lua_State *L, int why, lua_KContext asked) {
    (void)why;
    while (!lua_toboolean(L, ANSWER) && asked < mini_list_length(the_list(L)))
        ask(L, ++asked, 0, go_on_finding);
    if (lua_toboolean(L, ANSWER)) lua_pushinteger(L, asked);
    else lua_pushnil(L);
    return 1;
}

/* list:find(test) gives the index of the first element that passes, or nil. */
static int list_find(lua_State *L) {
    check_arguments(L);
    return go_on_finding(L, LUA_OK, 0);
}

/* The result is known to lie from `low` to `high`. */
typedef struct bounds { int64_t low, high; } bounds;

static int go_on_searching(lua_State *L, int why, lua_KContext asked) {
    bounds *left = lua_touserdata(L, STATE);
    (void)why;
    for (;; ask(L, asked, 0, go_on_searching)) {
        if (asked && lua_toboolean(L, ANSWER)) left->low = asked + 1;
        else if (asked) left->high = asked;
        if (left->low == left->high) break;
        asked = (left->low + left->high) / 2;
    }
    lua_pushinteger(L, left->low);
    return 1;
}

/* list:search(is_before) gives the first index of a sorted list that fails, or else #list + 1. */
static int list_search(lua_State *L) {
    bounds *left;
    check_arguments(L);
    left = lua_newuserdatauv(L, sizeof *left, 0);
    *left = (bounds){1, mini_list_length(the_list(L)) + 1};
    return go_on_searching(L, LUA_OK, 0);
}

/* ==== The module ==== */

/* Leaves the metatable on the stack. Scripts cannot get at it to call its finalizer. */
static void new_type(lua_State *L, const char *type, const luaL_Reg *metamethods) {
    luaL_newmetatable(L, type);
    luaL_setfuncs(L, metamethods, 0);
    lua_pushcfunction(L, release_handle);
    lua_setfield(L, -2, "__gc");
    lua_pushstring(L, type);
    lua_setfield(L, -2, "__metatable");
}

int luaopen_minilist(lua_State *L) {
    static const luaL_Reg module[] = {{"new", list_new}, {NULL, NULL}};
    static const luaL_Reg list_methods[] = {{"nodes", list_nodes},   {"sort", list_sort},
                                            {"filter", list_filter}, {"find", list_find},
                                            {"search", list_search}, {NULL, NULL}};
    static const luaL_Reg node_methods[] = {{"get", node_get}, {"remove", node_remove}, {NULL, NULL}};

    /* Boxes point at the first keeper, so a second loading must not replace it. */
    if (lua_getfield(L, LUA_REGISTRYINDEX, KEEPER) == LUA_TNIL) lua_newthread(L);
    lua_setfield(L, LUA_REGISTRYINDEX, KEEPER);

    new_type(L, LIST, (luaL_Reg[]){{"__len", list_length}, {"__newindex", list_set}, {NULL, NULL}});
    luaL_newlib(L, list_methods);
    lua_pushcclosure(L, list_get, 1);
    lua_setfield(L, -2, "__index");

    new_type(L, NODE, (luaL_Reg[]){{NULL, NULL}});
    luaL_newlib(L, node_methods);
    lua_setfield(L, -2, "__index");

    new_type(L, SORTER, (luaL_Reg[]){{"__close", release_handle}, {NULL, NULL}});
    luaL_newlib(L, module);
    return 1;
}
