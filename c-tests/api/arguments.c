/* The auxiliary library's argument checks, with each kind of argument and of call. */

#include "../harness.h"

static int check(lua_State *L) {
  static const char *const options[] = {"on", "off", NULL};
  size_t length = 99;
  switch (lua_tointeger(L, lua_upvalueindex(1))) {
    case 0: lua_pushinteger(L, luaL_checkinteger(L, 1)); break;
    case 1: lua_pushinteger(L, luaL_optinteger(L, 1, -1)); break;
    case 2: lua_pushnumber(L, luaL_checknumber(L, 1)); break;
    case 3: lua_pushnumber(L, luaL_optnumber(L, 1, -1.5)); break;
    case 4: lua_pushstring(L, luaL_checklstring(L, 1, &length)); break;
    case 5: lua_pushstring(L, luaL_optlstring(L, 1, "default", &length)); break;
    case 6: lua_pushstring(L, luaL_optlstring(L, 1, NULL, &length)); break;
    case 7: lua_pushinteger(L, luaL_checkoption(L, 1, NULL, options)); break;
    case 8: lua_pushinteger(L, luaL_checkoption(L, 1, "off", options)); break;
    case 9: luaL_checktype(L, 1, LUA_TTABLE); break;
    case 10: luaL_checkany(L, 1); break;
    case 11: lua_pushboolean(L, luaL_testudata(L, 1, "Point") != NULL); break;
    case 12: CHECK(luaL_checkudata(L, 1, "Point") == lua_touserdata(L, 1)); break;
    case 13: luaL_argexpected(L, lua_isboolean(L, 1), 1, "flag"); break;
    default: luaL_argcheck(L, lua_isnone(L, 1), 1, "unwanted");
  }
  lua_pushinteger(L, (lua_Integer)length);
  return lua_gettop(L);
}

static int reject(lua_State *L) {
  return luaL_argerror(L, (int)lua_tointeger(L, -1), "rejected");
}

static int check_version(lua_State *L) {
  luaL_checkversion(L);
  luaL_checkversion_(L, lua_tonumber(L, 1), (size_t)lua_tointeger(L, 2) + LUAL_NUMSIZES);
  return 0;
}

static void make_userdata(lua_State *L) {
  SHOW_INTEGER(luaL_newmetatable(L, "Point"));
  SHOW_INTEGER(luaL_newmetatable(L, "Point"));
  CHECK(lua_rawequal(L, 1, 2));
  STEP(lua_getfield(L, 1, "__name"));
  lua_newuserdatauv(L, 16, 0);
  luaL_setmetatable(L, "Point");
  lua_setglobal(L, "point");
  lua_pushlightuserdata(L, L);
  lua_setglobal(L, "light");
}

int main(void) {
  static const char *const arguments[] = {"", "nil", "false", "3", "3.0", "3.5", "2^63", "'0x10'",
                                          "'1.5'", "'on'", "{}", "point", "light", "io.stdout"};
  lua_State *L = open_state();
  char code[64];
  int kind, i;
  make_userdata(L);
  for (kind = 0; kind <= 14; kind++) {
    printf("-- check %d\n", kind);
    lua_pushinteger(L, kind);
    lua_pushcclosure(L, check, 1);
    lua_setglobal(L, "check");
    for (i = 0; i < COUNT(arguments); i++) {
      snprintf(code, sizeof code, "return check(%s)", arguments[i]);
      run(L, code);
    }
  }
  lua_register(L, "reject", reject);
  run(L, "local t = {method = reject} t:method(1)");
  run(L, "local t = {method = reject} t:method(2)");
  run(L, "local alias = reject alias(1)");
  run(L, "return pcall(reject, 1)");
  run(L, "setmetatable({}, {__call = reject})(1)");
  run(L, "setmetatable({}, {__call = reject})(2)");
  run(L, "return setmetatable({}, {__index = reject})[2]");
  run(L, "package.loaded.module, reject = {f = reject} return pcall(package.loaded.module.f, 1)");
  run(L, "local f = package.loaded.module.f package.loaded.module = nil return pcall(f, 1)");
  lua_register(L, "check_version", check_version);
  run(L, "check_version(501, 0)");
  run(L, "check_version(501, 1)");
  lua_close(L);
  return 0;
}
