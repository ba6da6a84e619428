/* Standard functions are C functions, and each library opens alone. */

#include "../harness.h"

static const luaL_Reg libraries[] = {
    {LUA_GNAME, luaopen_base},       {LUA_LOADLIBNAME, luaopen_package},
    {LUA_COLIBNAME, luaopen_coroutine}, {LUA_TABLIBNAME, luaopen_table},
    {LUA_IOLIBNAME, luaopen_io},     {LUA_OSLIBNAME, luaopen_os},
    {LUA_STRLIBNAME, luaopen_string}, {LUA_MATHLIBNAME, luaopen_math},
    {LUA_UTF8LIBNAME, luaopen_utf8}, {LUA_DBLIBNAME, luaopen_debug}};

static const char *const uses[] = {
    "return select('#', pcall(type, 1)), _G._VERSION, string",
    "package.preload.m = function() return 5 end return require 'm'",
    "return coroutine.wrap(function() coroutine.yield(1) end)()",
    "return table.concat({1, 2}, '+'), print",
    "return io.type(io.stdout), io.write('written\\n')",
    "return os.date('!%Y', 0)",
    "return ('x'):rep(3), '1' + 1",
    "return math.floor(2.5), math.random(1)",
    "return utf8.char(233)",
    "return debug.getinfo(1, 'l').currentline"};

static int by_text(const void *a, const void *b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void list_members(lua_State *L) {
  const char *names[64];
  int count = 0, i;
  for (lua_pushnil(L); lua_next(L, 1); lua_pop(L, 1)) {
    CHECK(count < COUNT(names));
    names[count++] = lua_tostring(L, -2);
    CHECK(lua_isfunction(L, -1) == (lua_tocfunction(L, -1) != NULL));
  }
  qsort(names, (size_t)count, sizeof names[0], by_text);
  for (i = 0; i < count; i++) printf("%s%c", names[i], i + 1 < count ? ' ' : '\n');
}

static int push_again(lua_State *L) {
  lua_pushcfunction(L, lua_tocfunction(L, 1));
  return 1;
}

static int push_with_upvalue(lua_State *L) {
  lua_pushnil(L);
  lua_pushcclosure(L, lua_tocfunction(L, 1), 1);
  return 1;
}

/* Calls the function as a plain C function, in this frame. */
static int call_directly(lua_State *L) {
  lua_CFunction function = lua_tocfunction(L, 1);
  lua_remove(L, 1);
  return function(L);
}

int main(void) {
  lua_State *L;
  int i;
  for (i = 0; i < COUNT(libraries); i++) {
    L = luaL_newstate();
    luaL_requiref(L, libraries[i].name, libraries[i].func, 1);
    list_members(L);
    run(L, uses[i]);
    lua_close(L);
  }

  L = open_state();
  lua_register(L, "again", push_again);
  lua_register(L, "closure", push_with_upvalue);
  lua_register(L, "directly", call_directly);
  run(L, "return again(print) == print, ({[next] = 1})[again(next)], again(string.rep)('ab', 2)");
  run(L, "return closure(math.max)(1, 3), closure(select)(-1, 'a', 'b'), closure(type) == type");
  run(L, "for k, v in again(next), {'x'} do return k, v end");
  run(L, "again(string.rep)()");
  run(L, "return directly(string.find, 'abc', '(c)')");
  run(L, "return directly(math.floor, {})");
  run(L, "return directly(pcall, error, 'caught')");
  run(L, "return directly(xpcall, error, string.upper, 'caught')");
  run(L, "local t = {3, 1, 2} directly(table.sort, t, function(a, b) return a > b end) return t[1]");
  run(L, "return directly(coroutine.resume, coroutine.create(function(a) return a + 1 end), 1)");
  run(L, "local co = coroutine.wrap(function() return directly(coroutine.yield, 1) end) "
         "return co(), co(2)");
  run(L, "local co = coroutine.wrap(function() return closure(pcall)(coroutine.yield, 1) end) "
         "return co(), co(2)");
  run(L, "local co = coroutine.wrap(function() "
         "return directly(pcall, function() coroutine.yield(1) error('late', 0) end) end) "
         "return co(), co(2)");
  lua_close(L);
  return 0;
}
