/* A host that says which library it runs on, after an error has crossed its own frames. */

#include <stdio.h>
#include <string.h>

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

static int refuse(lua_State *L) { return luaL_error(L, "refused %d", (int)luaL_checkinteger(L, 1)); }

int main(void) {
  lua_State *L = luaL_newstate();
  luaL_openlibs(L);
  lua_register(L, "refuse", refuse);
  if (luaL_dostring(L, "print(_VERSION, select(2, pcall(refuse, 7)))")) return 1;
  puts(strstr(lua_ident, "Perilune") ? "Perilune" : "another library");
  lua_close(L);
  return 0;
}
