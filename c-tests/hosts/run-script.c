/* The smallest useful host: run-script [-e CODE]... [SCRIPT [ARGUMENT]...]
 *
 * Tests and benchmarks link it to either library, with default settings. */

#include <stdio.h>
#include <string.h>

#include "lauxlib.h"
#include "lua.h"
#include "lualib.h"

static int add_traceback(lua_State *L) {
  luaL_traceback(L, L, luaL_tolstring(L, 1, NULL), 1);
  return 1;
}

static int run(lua_State *L) {
  int count = (int)lua_tointeger(L, 1);
  char **words = (char **)lua_touserdata(L, 2);
  int script = 1;
  int i;

  while (script + 1 < count && strcmp(words[script], "-e") == 0) script += 2;
  luaL_openlibs(L);
  lua_newtable(L);
  for (i = 0; i < count; i++) {
    lua_pushstring(L, words[i]);
    lua_rawseti(L, -2, script < count ? i - script : i);
  }
  lua_setglobal(L, "arg");

  for (i = 2; i < script; i += 2) {
    if (luaL_loadbuffer(L, words[i], strlen(words[i]), "=(command line)")) return lua_error(L);
    lua_call(L, 0, 0);
  }
  if (script < count) {
    if (luaL_loadfile(L, strcmp(words[script], "-") ? words[script] : NULL)) return lua_error(L);
    luaL_checkstack(L, count, "too many arguments");
    for (i = script + 1; i < count; i++) lua_pushstring(L, words[i]);
    lua_call(L, count - script - 1, 0);
  }
  return 0;
}

int main(int count, char **words) {
  lua_State *L = luaL_newstate();
  int failed;

  if (L == NULL) {
    fputs("lua: not enough memory\n", stderr);
    return 1;
  }
  lua_pushcfunction(L, add_traceback);
  lua_pushcfunction(L, run);
  lua_pushinteger(L, count);
  lua_pushlightuserdata(L, words);
  failed = lua_pcall(L, 2, 0, 1) != LUA_OK;
  if (failed) fprintf(stderr, "lua: %s\n", lua_tostring(L, -1));
  lua_close(L);
  return failed;
}
