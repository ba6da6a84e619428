/* A module with a userdata type, a submodule, and a word on being loaded and unloaded. */

#include <stdio.h>

#include "lauxlib.h"
#include "lua.h"

#define COUNTER "sample.Counter"

static lua_Integer *counter_argument(lua_State *L) {
  return (lua_Integer *)luaL_checkudata(L, 1, COUNTER);
}

static int counter_new(lua_State *L) {
  lua_Integer start = luaL_checkinteger(L, 1);
  *(lua_Integer *)lua_newuserdatauv(L, sizeof start, 0) = start;
  luaL_setmetatable(L, COUNTER);
  return 1;
}

static int counter_add(lua_State *L) {
  lua_Integer *value = counter_argument(L);
  lua_pushinteger(L, *value += luaL_checkinteger(L, 2));
  return 1;
}

static int counter_value(lua_State *L) {
  lua_pushinteger(L, *counter_argument(L));
  return 1;
}

static int counter_text(lua_State *L) {
  lua_pushfstring(L, "counter at %I", *counter_argument(L));
  return 1;
}

static int counter_finalize(lua_State *L) {
  if (*counter_argument(L) == 7) puts("the counter at 7 is finalized");
  return 0;
}

/* Joins what a function makes of each element of a list. */
static int map(lua_State *L) {
  lua_Integer count = luaL_len(L, 1), i;
  luaL_Buffer buffer;
  luaL_buffinit(L, &buffer);
  for (i = 1; i <= count; i++) {
    lua_pushvalue(L, 2);
    lua_geti(L, 1, i);
    lua_call(L, 1, 1);
    luaL_addvalue(&buffer);
    luaL_addchar(&buffer, ';');
  }
  luaL_pushresult(&buffer);
  return 1;
}

int luaopen_sample(lua_State *L) {
  static const luaL_Reg methods[] = {{"add", counter_add}, {"__len", counter_value},
                                     {"__tostring", counter_text}, {"__gc", counter_finalize},
                                     {NULL, NULL}};
  static const luaL_Reg functions[] = {{"counter", counter_new}, {"map", map}, {NULL, NULL}};
  luaL_newmetatable(L, COUNTER);
  luaL_setfuncs(L, methods, 0);
  lua_setfield(L, -1, "__index");
  luaL_newlib(L, functions);
  lua_pushvalue(L, 1);
  lua_setfield(L, -2, "name");
  lua_pushvalue(L, 2);
  lua_setfield(L, -2, "path");
  return 1;
}

int luaopen_sample_inner(lua_State *L) {
  lua_pushliteral(L, "the inner module");
  return 1;
}

__attribute__((constructor)) static void on_load(void) { puts("sample is loaded"); }

__attribute__((destructor)) static void on_unload(void) { puts("sample is unloaded"); }
