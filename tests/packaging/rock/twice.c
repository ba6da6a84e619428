/* A module that is one function. */

#include <lauxlib.h>
#include <lua.h>

static int twice(lua_State *L) {
  lua_pushfstring(L, "%I", 2 * luaL_checkinteger(L, 1));
  return 1;
}

int luaopen_twice(lua_State *L) {
  luaL_checkversion(L);
  lua_pushcfunction(L, twice);
  return 1;
}
