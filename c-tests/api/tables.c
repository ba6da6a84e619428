/* Tables, metatables, user values and the registry. */

#include "../harness.h"

static const char pointer_key = 0;

static void access_in_every_way(lua_State *L) {
  STEP(lua_pushliteral(L, "k"); lua_pushinteger(L, 1); lua_settable(L, -3));
  STEP(lua_pushinteger(L, 2); lua_setfield(L, -2, "field"));
  STEP(lua_pushinteger(L, 3); lua_seti(L, -2, LUA_MAXINTEGER));
  STEP(lua_pushnumber(L, 2.0); lua_pushinteger(L, 4); lua_rawset(L, -3));
  STEP(lua_pushinteger(L, 5); lua_rawseti(L, -2, 1));
  STEP(lua_pushinteger(L, 6); lua_rawsetp(L, -2, &pointer_key));
  lua_pushliteral(L, "k");
  SHOW_INTEGER(lua_gettable(L, -2));
  SHOW_INTEGER(lua_getfield(L, 1, "field"));
  SHOW_INTEGER(lua_getfield(L, 1, "a missing field with a name of more than forty bytes"));
  SHOW_INTEGER(lua_geti(L, 1, LUA_MAXINTEGER));
  SHOW_INTEGER(lua_geti(L, 1, 2));
  lua_pushliteral(L, "field");
  SHOW_INTEGER(lua_rawget(L, 1));
  lua_pushnil(L);
  SHOW_INTEGER(lua_rawget(L, 1));
  SHOW_INTEGER(lua_rawgeti(L, 1, 1));
  SHOW_INTEGER(lua_rawgeti(L, 1, 0));
  SHOW_INTEGER(lua_rawgetp(L, 1, &pointer_key));
  SHOW_INTEGER(lua_rawgetp(L, 1, NULL));
  show_result(L, "read", 0);
}

static int traverse_and_clear(lua_State *L) {
  lua_Integer sum = 0;
  evaluate(L, "local t = {} for i = 1, 100 do t[i], t['k' .. i], t[{}] = i, i, i end return t");
  lua_pushnil(L);
  while (lua_next(L, -2)) {
    sum += lua_tointeger(L, -1);
    lua_copy(L, -2, -1);
    lua_pushnil(L);
    lua_rawset(L, 1);
    lua_gc(L, LUA_GCSTEP, 0);
  }
  lua_pushnil(L);
  lua_pushinteger(L, lua_next(L, 1));
  lua_pushinteger(L, sum);
  return lua_gettop(L);
}

static int next_of_unknown_key(lua_State *L) {
  evaluate(L, "return {a = 1}, 'b'");
  return lua_next(L, 1);
}

static int set_nil_key(lua_State *L) {
  evaluate(L, "return {}, nil, 1");
  lua_rawset(L, 1);
  return 0;
}

static int set_nan_key(lua_State *L) {
  evaluate(L, "return {}, 0/0, 1");
  lua_settable(L, 1);
  return 0;
}

static int index_a_number(lua_State *L) {
  lua_pushinteger(L, 1);
  return lua_getfield(L, 1, "x");
}

static int assign_to_nothing(lua_State *L) {
  lua_pushinteger(L, 1);
  lua_seti(L, 5, 1);
  return 0;
}

static int index_a_loop(lua_State *L) {
  evaluate(L, "local t = {} t.__index = t return setmetatable(t, t)");
  return lua_geti(L, 1, 1);
}

static void metatables(lua_State *L) {
  lua_pushinteger(L, 1);
  SHOW_INTEGER(lua_getmetatable(L, 1));
  evaluate(L, "return {__index = function(n, k) return n .. k end, __metatable = 'locked'}");
  SHOW_INTEGER(lua_setmetatable(L, 1));
  SHOW_INTEGER(lua_getmetatable(L, 1));
  run(L, "return (2.5).x, getmetatable(1)");
  STEP(lua_pushnumber(L, 0); lua_pushnil(L); lua_setmetatable(L, -2));
  run(L, "return (2).x");
  lua_pushlightuserdata(L, NULL);
  evaluate(L, "return {__len = function() return 4 end}");
  lua_setmetatable(L, 1);
  lua_pushlightuserdata(L, L);
  SHOW_INTEGER(luaL_len(L, -1));
  lua_settop(L, 0);
}

static void user_values(lua_State *L) {
  int n;
  lua_newuserdatauv(L, 8, 2);
  for (n = 1; n <= 3; n++) {
    lua_pushfstring(L, "user value %d", n);
    SHOW_INTEGER(lua_setiuservalue(L, -2, n));
  }
  lua_gc(L, LUA_GCCOLLECT);
  for (n = -1; n <= 3; n++) SHOW_INTEGER(lua_getiuservalue(L, 1, n));
  lua_newuserdata(L, 1);
  SHOW_INTEGER(lua_getuservalue(L, -1));
  show_result(L, "user values", 0);
}

static void globals(lua_State *L) {
  SHOW_INTEGER(lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD));
  CHECK(lua_tothread(L, -1) == L);
  SHOW_INTEGER(lua_getfield(L, LUA_REGISTRYINDEX, LUA_LOADED_TABLE));
  SHOW_INTEGER(lua_getfield(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE));
  SHOW_INTEGER(lua_getglobal(L, "missing"));
  /* Sandboxes replace the table of globals through the registry. */
  evaluate(L, "local print = print return setmetatable({}, {__index = function(_, k) return k end, "
              "__newindex = function(_, k, v) print('set', k, v) end})");
  lua_rawseti(L, LUA_REGISTRYINDEX, LUA_RIDX_GLOBALS);
  SHOW_INTEGER(lua_getglobal(L, "missing"));
  STEP(lua_setglobal(L, "name"));
  run(L, "x = y return print");
}

int main(void) {
  lua_State *L = open_state();
  lua_createtable(L, 1000, 1000);
  access_in_every_way(L);
  evaluate(L, "return setmetatable({}, {__index = function(_, k) return 'no ' .. k end, "
              "__newindex = function(_, k, v) print('set', k, v) end})");
  access_in_every_way(L);
  ATTEMPT(traverse_and_clear);
  ATTEMPT(next_of_unknown_key);
  ATTEMPT(set_nil_key);
  ATTEMPT(set_nan_key);
  ATTEMPT(index_a_number);
  ATTEMPT(assign_to_nothing);
  ATTEMPT(index_a_loop);
  metatables(L);
  user_values(L);
  globals(L);
  lua_close(L);
  return 0;
}
