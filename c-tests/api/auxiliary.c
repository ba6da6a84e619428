/* The rest of the auxiliary library: metafields, text, results, references and registration. */

#include <errno.h>

#include "../harness.h"

static int to_text(lua_State *L) {
  size_t length;
  const char *text = luaL_tolstring(L, -1, &length);
  char address[32];
  CHECK(text == lua_tostring(L, -1) && length == lua_rawlen(L, -1));
  snprintf(address, sizeof address, "%p", lua_topointer(L, 1));
  luaL_gsub(L, text, address, "ADDRESS");
  lua_remove(L, -2);
  return lua_gettop(L);
}

static void metafields(lua_State *L) {
  evaluate(L, "return setmetatable({1}, setmetatable({size = rawlen, tag = 5}, {__index = _G}))");
  STEP(SHOW_INTEGER(luaL_callmeta(L, -1, "size")));
  STEP(SHOW_INTEGER(luaL_callmeta(L, 1, "print")));
  STEP(SHOW_INTEGER(luaL_getmetafield(L, 1, "tag")));
  STEP(SHOW_INTEGER(luaL_getmetafield(L, 1, "print")));
  STEP(SHOW_INTEGER(luaL_getmetafield(L, 2, "tag")));
  lua_register(L, "text", to_text);
  evaluate(L, "for _, v in ipairs{1, 1.0, 's', true, {}, print, text, load'', (coroutine.running()), "
              "setmetatable({}, {__name = 'Named'}), setmetatable({}, {__name = 1})} do "
              "print((select(2, text(v)))) end");
  run(L, "return text(nil)");
  run(L, "return text(setmetatable({}, {__tostring = function() return 12 end}))");
  run(L, "return text(setmetatable({}, {__tostring = function() return {} end}))");
  STEP(luaL_gsub(L, "a.b..c.", ".", "::"); luaL_gsub(L, "aaa", "aa", ""); luaL_gsub(L, "", "x", "y"));
  lua_settop(L, 0);
}

static void results(lua_State *L) {
  static const int statuses[] = {0, 3 << 8, 9, -1};
  int i;
  show_result(L, "success", luaL_fileresult(L, 1, "name"));
  errno = ENOENT;
  show_result(L, "named failure", luaL_fileresult(L, 0, "name"));
  errno = EACCES;
  show_result(L, "failure", luaL_fileresult(L, 0, NULL));
  errno = 0;
  show_result(L, "failure without a cause", luaL_fileresult(L, 0, NULL));
  for (i = 0; i < COUNT(statuses); i++) {
    errno = statuses[i] == -1 ? ECHILD : 0;
    show_result(L, "process", luaL_execresult(L, statuses[i]));
  }
}

static int make_reference(lua_State *L, int table) {
  int reference;
  lua_pushboolean(L, 1);
  reference = luaL_ref(L, table < 0 && table > LUA_REGISTRYINDEX ? table - 1 : table);
  printf(" %d", reference);
  return reference;
}

static void references(lua_State *L, int table) {
  int made[6], i;
  for (i = 0; i < COUNT(made); i++) made[i] = make_reference(L, table);
  luaL_unref(L, table, made[1]);
  luaL_unref(L, table, made[5]);
  luaL_unref(L, table, made[3]);
  luaL_unref(L, table, LUA_NOREF);
  luaL_unref(L, table, LUA_REFNIL);
  for (i = 0; i < 40; i++) make_reference(L, table);
  putchar('\n');
  lua_pushnil(L);
  STEP(SHOW_INTEGER(luaL_ref(L, LUA_REGISTRYINDEX)));
}

static int shared_upvalues(lua_State *L) {
  lua_pushvalue(L, lua_upvalueindex(1));
  lua_pushvalue(L, lua_upvalueindex(2));
  return 2;
}

static int open_module(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"one", shared_upvalues}, {"placeholder", NULL}, {"two", shared_upvalues}, {NULL, NULL}};
  show_stack(L, "opening");
  luaL_newlibtable(L, functions);
  lua_pushinteger(L, 1);
  lua_pushliteral(L, "up");
  luaL_setfuncs(L, functions, 2);
  return 1;
}

static void registration(lua_State *L) {
  STEP(luaL_requiref(L, "local_module", open_module, 0));
  STEP(luaL_requiref(L, "module", open_module, 0));
  STEP(luaL_requiref(L, "module", open_module, 1));
  STEP(SHOW_INTEGER(luaL_getsubtable(L, -1, "placeholder")));
  STEP(SHOW_INTEGER(luaL_getsubtable(L, -2, "placeholder")));
  run(L, "return local_module, require'local_module'.placeholder, module.one == module.two, module.two()");
}

#if LUA55
static void selected_libraries(void) {
  lua_State *L = lua_newstate(luaL_alloc, NULL, luaL_makeseed(NULL));
  char *block = (char *)luaL_alloc(NULL, NULL, 0, 10);
  CHECK(block != NULL && luaL_alloc(NULL, block, 10, 0) == NULL);
  STEP(luaL_openselectedlibs(L, LUA_GLIBK | LUA_LOADLIBK | LUA_MATHLIBK, LUA_MATHLIBK | LUA_STRLIBK));
  run(L, "return math, string, io, package.preload.math, package.preload.string, package.preload.io");
  run(L, "return require'string'.rep('a', 2), string");
  lua_close(L);
}
#endif

int main(void) {
  lua_State *L = open_state();
  metafields(L);
  results(L);
  references(L, LUA_REGISTRYINDEX);
  lua_newtable(L);
  references(L, -1);
  lua_settop(L, 0);
  registration(L);
  lua_close(L);
#if LUA55
  selected_libraries();
#endif
  return 0;
}
