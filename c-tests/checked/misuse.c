/* Makes the mistake that its argument names, inside a C function whose stack holds 1 and {}. */

#include "../harness.h"

static int nothing(lua_State *L) { return lua_gettop(L) * 0; }

static void push_closable(lua_State *L) {
  evaluate(L, "return setmetatable({}, {__close = print})");
  lua_toclose(L, -1);
}

static int make_mistake(lua_State *L) {
  const char *name = lua_tostring(L, lua_upvalueindex(1));
  luaL_Buffer buffer;
  int i;
#define MISTAKE(label) if (strcmp(name, label) == 0)
  MISTAKE("overflow") for (i = 0; i <= LUA_MINSTACK; i++) lua_pushinteger(L, i);
  MISTAKE("formatted overflow") for (i = 0; i <= LUA_MINSTACK; i++) lua_pushfstring(L, "%d", i);
  MISTAKE("too many results") lua_pushcfunction(L, nothing), lua_call(L, 0, 100);
  MISTAKE("underflow") lua_pop(L, 3);
  MISTAKE("missing argument") lua_pushcfunction(L, nothing), lua_call(L, 3, 0);
  MISTAKE("missing key") lua_remove(L, 1), lua_settable(L, 1);
  MISTAKE("index zero") lua_type(L, 0);
  MISTAKE("index below the stack") lua_pushvalue(L, -3);
  MISTAKE("index above the top") lua_copy(L, 1, 3);
  MISTAKE("index beyond the room") lua_toboolean(L, 100);
  MISTAKE("pseudo-index") lua_insert(L, LUA_REGISTRYINDEX);
  MISTAKE("missing upvalue") lua_replace(L, lua_upvalueindex(2));
  MISTAKE("not a table") lua_rawgeti(L, 1, 1);
  MISTAKE("not a userdata") lua_getiuservalue(L, 2, 1);
  MISTAKE("not a metatable") lua_pushinteger(L, 1), lua_setmetatable(L, 2);
  MISTAKE("not a handler") lua_pushcfunction(L, nothing), lua_pcall(L, 0, 0, 1);
  MISTAKE("two states") lua_xmove(L, luaL_newstate(), 1);
  MISTAKE("to-be-closed value") push_closable(L), lua_setglobal(L, "x");
  MISTAKE("buffer") luaL_buffinit(L, &buffer), lua_pushnil(L), luaL_addstring(&buffer, "x");
  MISTAKE("more results than values") return 3;
  MISTAKE("none") for (i = 0; i < LUA_MINSTACK; i++) lua_pushvalue(L, LUA_MINSTACK + 2);
  return 0;
}

int main(int count, char **arguments) {
  lua_State *L = open_state();
  CHECK(count == 2);
  lua_pushstring(L, arguments[1]);
  lua_pushcclosure(L, make_mistake, 1);
  lua_pushinteger(L, 1);
  lua_newtable(L);
  lua_call(L, 2, 0);
  lua_close(L);
  return 0;
}
