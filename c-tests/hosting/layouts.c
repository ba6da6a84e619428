/* What macros compile into modules, and where strings and userdata live. */

#include <stddef.h>

#include "../harness.h"

#define SHOW_FIELD(type, field) \
  printf(#type "." #field " at %zu, %zu bytes\n", offsetof(type, field), sizeof(((type *)0)->field))

static void structures(void) {
  SHOW_INTEGER(sizeof(luaL_Buffer));
  SHOW_FIELD(luaL_Buffer, n);
  SHOW_FIELD(luaL_Buffer, init);
  SHOW_INTEGER(sizeof(lua_Debug));
  SHOW_FIELD(lua_Debug, currentline);
  SHOW_FIELD(lua_Debug, istailcall);
  SHOW_FIELD(lua_Debug, ntransfer);
  SHOW_FIELD(lua_Debug, short_src);
  SHOW_INTEGER(sizeof(luaL_Stream));
  SHOW_FIELD(luaL_Stream, closef);
  SHOW_INTEGER(sizeof(luaL_Reg));
  SHOW_FIELD(luaL_Reg, func);
  SHOW_INTEGER(LUA_REGISTRYINDEX);
  SHOW_INTEGER(lua_upvalueindex(3));
  SHOW_INTEGER(LUA_EXTRASPACE);
  printf("%.22s\n", lua_ident);
}

static void **extra_space(lua_State *L) { return (void **)lua_getextraspace(L); }

static void extra_spaces(lua_State *L) {
  static int first, second;
  lua_State *child, *grandchild;
  *extra_space(L) = &first;
  child = lua_newthread(L);
  CHECK(*extra_space(child) == &first);
  *extra_space(child) = &second;
  /* A new thread copies the space of the main thread, not of its creator. */
  grandchild = lua_newthread(child);
  evaluate(L, "return coroutine.create(print)");
  lua_gc(L, LUA_GCCOLLECT);
  CHECK(*extra_space(grandchild) == &first && *extra_space(lua_tothread(L, -1)) == &first);
  CHECK(*extra_space(child) == &second && *extra_space(L) == &first);
  lua_settop(L, 0);
}

static void nothing_moves(lua_State *L, int mode) {
  enum { OBJECTS = 600, ALIGNMENT = LUA55 ? 16 : 8 };
  static unsigned char *blocks[OBJECTS];
  static const char *strings[OBJECTS];
  int i;
  lua_gc(L, mode, 0, 0, 0);
  lua_checkstack(L, 2 * OBJECTS + 10);
  for (i = 0; i < OBJECTS; i++) {
    blocks[i] = (unsigned char *)lua_newuserdatauv(L, (size_t)i, i % 4);
    CHECK((uintptr_t)blocks[i] % ALIGNMENT == 0);
    memset(blocks[i], i, (size_t)i);
    strings[i] = lua_pushlstring(L, (const char *)blocks[i], (size_t)i);
  }
  evaluate(L, "for round = 1, 5 do local t = {} for i = 1, 5000 do t[i] = {i .. ''} end "
              "collectgarbage() end");
  for (i = 0; i < OBJECTS; i++) {
    CHECK(lua_touserdata(L, 2 * i + 1) == blocks[i] && lua_topointer(L, 2 * i + 1) == blocks[i]);
    CHECK(lua_tostring(L, 2 * i + 2) == strings[i] && memcmp(strings[i], blocks[i], (size_t)i) == 0);
    CHECK(i == 0 || blocks[i][i - 1] == (unsigned char)i);
  }
  lua_settop(L, 0);
}

static int impossible_userdata(lua_State *L) {
  lua_newuserdatauv(L, (size_t)-8, 1);
  return 1;
}

int main(void) {
  lua_State *L = open_state();
  structures();
  extra_spaces(L);
  nothing_moves(L, LUA_GCGEN);
  nothing_moves(L, LUA_GCINC);
  ATTEMPT(impossible_userdata);
  lua_close(L);
  return 0;
}
