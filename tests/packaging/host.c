/* A host that raises an error, and then calls a function which only Perilune has. */

#include <stdio.h>

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

static int refuse(lua_State *L) { return luaL_error(L, "refused %d", (int)luaL_checkinteger(L, 1)); }

int main(void) {
  lua_State *L = luaL_newstate();
  luaL_openlibs(L);
  lua_register(L, "refuse", refuse);
  if (luaL_dostring(L, "print(_VERSION, select(2, pcall(refuse, 7)))")) return 1;
  printf("enum: %d\n", lua_isenum(L, LUA_REGISTRYINDEX));
  lua_close(L);
  return 0;
}
