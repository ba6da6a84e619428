/* String buffers, whose fields and stack slot are part of the binary interface. */

#include "../harness.h"

static int small(lua_State *L) {
  luaL_Buffer buffer;
  luaL_buffinit(L, &buffer);
  CHECK(buffer.L == L && luaL_buffaddr(&buffer) == buffer.init.b);
  SHOW_INTEGER(buffer.size);
  SHOW_INTEGER(lua_gettop(L));
  luaL_addstring(&buffer, "one");
  luaL_addchar(&buffer, ' ');
  luaL_addlstring(&buffer, "t\0o!!", 5);
  luaL_addlstring(&buffer, NULL, 0);
  luaL_buffsub(&buffer, 2);
  lua_pushnumber(L, 3.0);
  luaL_addvalue(&buffer);
  luaL_addgsub(&buffer, " a-b-", "-", "++");
  memcpy(luaL_prepbuffer(&buffer), "end", 3);
  luaL_addsize(&buffer, 3);
  SHOW_INTEGER(luaL_bufflen(&buffer));
  luaL_pushresult(&buffer);
  luaL_buffinit(L, &buffer);
  luaL_pushresult(&buffer);
  return lua_gettop(L);
}

/* Two buffers grow in turns of their own, with collections in between. */
static int large(lua_State *L) {
  luaL_Buffer outer, inner;
  size_t length, i;
  const char *text;
  int round;
  luaL_buffinit(L, &outer);
  for (round = 0; round < 40; round++) {
    luaL_buffinit(L, &inner);
    for (i = 0; i < 2600; i++) luaL_addchar(&inner, (char)('a' + i % 26));
    lua_gc(L, LUA_GCCOLLECT);
    luaL_pushresult(&inner);
    luaL_addvalue(&outer);
    CHECK(lua_gettop(L) == 1);
  }
  luaL_pushresult(&outer);
  lua_gc(L, LUA_GCCOLLECT);
  text = lua_tolstring(L, 1, &length);
  for (i = 0; i < length; i++) CHECK(text[i] == (char)('a' + i % 26));
  CHECK(text[length] == '\0');
  lua_pushinteger(L, (lua_Integer)length);
  lua_pushinteger(L, lua_gettop(L));
  return 2;
}

static int presized(lua_State *L) {
  luaL_Buffer buffer;
  memset(luaL_buffinitsize(L, &buffer, 100000), 'z', 100000);
  luaL_pushresultsize(&buffer, 3);
  lua_pushliteral(L, "zzz");
  lua_pushboolean(L, lua_rawequal(L, 1, 2));
  return lua_gettop(L);
}

static int abandoned(lua_State *L) {
  luaL_Buffer buffer;
  luaL_buffinitsize(L, &buffer, 1 << 20);
  return luaL_error(L, "abandoned");
}

static int overflowing(lua_State *L) {
  luaL_Buffer buffer;
  luaL_buffinit(L, &buffer);
  luaL_addstring(&buffer, "some");
  luaL_prepbuffsize(&buffer, (size_t)-2);
  return 0;
}

static int unaffordable(lua_State *L) {
  luaL_Buffer buffer;
  luaL_buffinitsize(L, &buffer, (size_t)1 << 50);
  return 0;
}

int main(void) {
  Ledger ledger;
  lua_State *L = open_with_ledger(&ledger);
  ATTEMPT(small);
  ATTEMPT(large);
  ATTEMPT(presized);
  ATTEMPT(overflowing);
  ATTEMPT(unaffordable);
  /* An error frees a buffer at once, without the collector. */
  lua_gc(L, LUA_GCSTOP);
  ATTEMPT(abandoned);
  CHECK(ledger.used < 1 << 20);
  lua_close(L);
  CHECK(ledger.used == 0);
  return 0;
}
