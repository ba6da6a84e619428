/* A state's dialect, set by the host or by the environment. */

#include "../harness.h"
#include "perilune.h"

static int compiles(lua_State *L, const char *source, const char *name) {
  int status = luaL_loadbuffer(L, source, strlen(source), name);
  lua_pop(L, 1);
  return status == LUA_OK;
}

/* Checks that a state without libraries has this dialect, and closes it. */
static void expect_dialect(lua_State *L, int dialect) {
  CHECK(perilune_getdialect(L) == dialect && perilune_getdialect(lua_newthread(L)) == dialect);
  luaL_openlibs(L);
  CHECK(compiles(L, "if x = t?.a then end", "=a") == (dialect != PERILUNE_DIALECT_LUA));
  CHECK(compiles(L, "local catch, from, enum", "=a") == (dialect != PERILUNE_DIALECT_LUS));
  CHECK((lua_getglobal(L, "pcall") == LUA_TNIL) == (dialect == PERILUNE_DIALECT_LUS));
  CHECK((lua_getglobal(L, "xpcall") == LUA_TNIL) == (dialect == PERILUNE_DIALECT_LUS));
  CHECK(try_code(L, "require 'absent'") == LUA_ERRRUN);
  CHECK(top_contains(L, "absent.lus") == (dialect == PERILUNE_DIALECT_LUS));
  CHECK(compiles(L, "return catch[f] (g)()", "@file.lus") && !compiles(L, "local from", "@file.lus"));
  lua_close(L);
}

int main(void) {
  static const char *const names[] = {"lua", "mixed", "lus"};
  const int initial = LUA55 ? PERILUNE_DIALECT_MIXED : PERILUNE_DIALECT_LUA;
  int dialect;
  unsetenv("PERILUNE_DIALECT");
  expect_dialect(luaL_newstate(), initial);
  setenv("PERILUNE_DIALECT", "unknown", 1);
  expect_dialect(luaL_newstate(), initial);
  for (dialect = PERILUNE_DIALECT_LUA; dialect <= PERILUNE_DIALECT_LUS; dialect++) {
    lua_State *L = luaL_newstate();
    CHECK(perilune_setdialect(L, dialect));
    CHECK(!perilune_setdialect(L, -1) && !perilune_setdialect(L, 3));
    setenv("PERILUNE_DIALECT", names[dialect], 1);
    expect_dialect(luaL_newstate(), dialect);
    expect_dialect(L, dialect);
  }
  return 0;
}
