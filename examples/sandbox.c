/* A host for scripts that it does not trust: sandbox SCRIPT...
 *
 * Each script gets a state of its own, with a second of time, 16 MB of memory, and no way to
 * reach files, programs or C code. docs/security.md gives the reasons for each step. */

#include <stdio.h>

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>
#include <perilune.h>

#define SECONDS 1.0
#define BYTES (16 << 20)

/* `load`, for source text only. The original is the first upvalue. */
static int load_text(lua_State *L) {
  if (lua_gettop(L) < 3) lua_settop(L, 3);
  lua_pushliteral(L, "t");
  lua_replace(L, 3);
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_insert(L, 1);
  lua_call(L, lua_gettop(L) - 1, LUA_MULTRET);
  return lua_gettop(L);
}

/* Whatever allocates may raise, so all of it happens in protected mode. */
static int run_script(lua_State *L) {
  static const luaL_Reg libraries[] = {
      {LUA_GNAME, luaopen_base},        {LUA_COLIBNAME, luaopen_coroutine},
      {LUA_MATHLIBNAME, luaopen_math},  {LUA_STRLIBNAME, luaopen_string},
      {LUA_TABLIBNAME, luaopen_table},  {LUA_UTF8LIBNAME, luaopen_utf8}};
  static const char *const removed[] = {"dofile", "loadfile", "warn"};
  const char *path = (const char *)lua_touserdata(L, 1);
  size_t i;

  for (i = 0; i < sizeof libraries / sizeof libraries[0]; i++) {
    luaL_requiref(L, libraries[i].name, libraries[i].func, 1);
    lua_pop(L, 1);
  }
  for (i = 0; i < sizeof removed / sizeof removed[0]; i++) {
    lua_pushnil(L);
    lua_setglobal(L, removed[i]);
  }
  lua_getglobal(L, "load");
  lua_pushcclosure(L, load_text, 1);
  lua_setglobal(L, "load");

  if (luaL_loadfilex(L, path, "t") != LUA_OK) return lua_error(L);
  lua_call(L, 0, 0);
  return 0;
}

static int sandbox(char *path) {
  lua_State *L = luaL_newstate();
  int failed;
  if (L == NULL) return 1;
  lua_setwarnf(L, NULL, NULL);
  perilune_setmemorylimit(L, BYTES);
  perilune_settimelimit(L, SECONDS);
  lua_pushcfunction(L, run_script);
  lua_pushlightuserdata(L, path);
  failed = lua_pcall(L, 1, 0, 0) != LUA_OK;
  /* Converting any other error object could allocate, or run the script's code. */
  if (failed) printf("%s: %s\n", path, lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "failed");
  /* The limits stay on, since closing runs the script's finalizers. */
  lua_close(L);
  return failed;
}

int main(int count, char **paths) {
  int failed = 0, i;
  for (i = 1; i < count; i++) failed |= sandbox(paths[i]);
  return failed;
}
