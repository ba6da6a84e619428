/* The options of lua_gc, finalizers of userdata, and barriers behind the API's stores. */

#include "../harness.h"

static size_t counted(lua_State *L) {
  return (size_t)lua_gc(L, LUA_GCCOUNT) * 1024 + (size_t)lua_gc(L, LUA_GCCOUNTB);
}

static void options(lua_State *L) {
  size_t before;
  int steps = 0;
  SHOW_INTEGER(lua_gc(L, LUA_GCISRUNNING));
  SHOW_INTEGER(lua_gc(L, LUA_GCSTOP));
  SHOW_INTEGER(lua_gc(L, LUA_GCISRUNNING));
  SHOW_INTEGER(lua_gc(L, LUA_GCCOLLECT));
  before = counted(L);
  lua_newuserdatauv(L, 1 << 20, 0);
  CHECK(counted(L) - before >= 1 << 20 && counted(L) - before < (1 << 20) + 8192);
  lua_pop(L, 1);
  while (!lua_gc(L, LUA_GCSTEP, (size_t)0)) CHECK(++steps < 100000);
  CHECK(counted(L) < before + 8192);
  SHOW_INTEGER(lua_gc(L, LUA_GCISRUNNING));
  SHOW_INTEGER(lua_gc(L, LUA_GCRESTART));
  SHOW_INTEGER(lua_gc(L, LUA_GCGEN, 0, 0));
  SHOW_INTEGER(lua_gc(L, LUA_GCGEN, 0, 0));
  SHOW_INTEGER(lua_gc(L, LUA_GCINC, 0, 0, 0));
  SHOW_INTEGER(lua_gc(L, LUA_GCINC, 0, 0, 0));
  SHOW_INTEGER(lua_gc(L, 99));
#if LUA55
  for (steps = 0; steps < LUA_GCPN; steps++) {
    int initial = lua_gc(L, LUA_GCPARAM, steps, 150);
    printf("parameter %d: %d, then %d\n", steps, initial, lua_gc(L, LUA_GCPARAM, steps, -1));
    lua_gc(L, LUA_GCPARAM, steps, initial);
  }
#else
  SHOW_INTEGER(lua_gc(L, LUA_GCSETPAUSE, 150));
  SHOW_INTEGER(lua_gc(L, LUA_GCSETSTEPMUL, 300));
  SHOW_INTEGER(lua_gc(L, LUA_GCINC, 180, 400, 12));
  SHOW_INTEGER(lua_gc(L, LUA_GCSETPAUSE, 200));
  SHOW_INTEGER(lua_gc(L, LUA_GCSETSTEPMUL, 100));
#endif
}

static int finalize(lua_State *L) {
  lua_getiuservalue(L, 1, 1);
  printf("finalizing %d with %s; lua_gc gives %d\n", *(int *)lua_touserdata(L, 1),
         lua_tostring(L, -1), lua_gc(L, LUA_GCCOLLECT));
  return 0;
}

static void push_finalized(lua_State *L, int number) {
  *(int *)lua_newuserdatauv(L, sizeof(int), 1) = number;
  lua_pushfstring(L, "value %d", number);
  lua_setiuservalue(L, -2, 1);
  if (luaL_newmetatable(L, "Finalized")) {
    lua_pushcfunction(L, finalize);
    lua_setfield(L, -2, "__gc");
  }
  lua_setmetatable(L, -2);
}

static int store_in_upvalue(lua_State *L) {
  lua_replace(L, lua_upvalueindex(1));
  return 0;
}

static void push_fresh(lua_State *L, int round) {
  lua_createtable(L, 1, 0);
  lua_pushinteger(L, round);
  lua_rawseti(L, -2, 1);
}

static void expect_fresh(lua_State *L, int round) {
  CHECK(lua_istable(L, -1) && lua_rawgeti(L, -1, 1) == LUA_TNUMBER);
  CHECK(lua_tointeger(L, -1) == round);
  lua_pop(L, 2);
}

/* New objects stored into old ones must survive the steps that follow. */
static void barriers(lua_State *L, int mode) {
  enum { TABLE = 1, USERDATA, C_CLOSURE, OTHER_C_CLOSURE, LUA_CLOSURE, THREAD };
  lua_State *thread;
  int round, i;
  lua_gc(L, mode, 0, 0, 0);
  lua_newtable(L);
  lua_newuserdatauv(L, 1, 1);
  for (i = 0; i < 2; i++) lua_pushnil(L), lua_pushcclosure(L, store_in_upvalue, 1);
  evaluate(L, "local u return function() return u end");
  thread = lua_newthread(L);
  for (round = 0; round < 300; round++) {
    push_fresh(L, round), lua_rawseti(L, TABLE, 1);
    push_fresh(L, round), lua_setfield(L, TABLE, "field");
    push_fresh(L, round), lua_rawsetp(L, TABLE, L);
    push_fresh(L, round), lua_setmetatable(L, TABLE);
    push_fresh(L, round), lua_setmetatable(L, USERDATA);
    push_fresh(L, round), lua_setiuservalue(L, USERDATA, 1);
    push_fresh(L, round), lua_setupvalue(L, C_CLOSURE, 1);
    lua_pushvalue(L, OTHER_C_CLOSURE), push_fresh(L, round), lua_call(L, 1, 0);
    push_fresh(L, round), lua_setupvalue(L, LUA_CLOSURE, 1);
    push_fresh(L, round), lua_xmove(L, thread, 1);
    for (i = 0; i < 60; i++) {
      if (i % 20 == 0) lua_gc(L, LUA_GCSTEP, (size_t)0);
      push_fresh(L, -1), lua_pop(L, 1);
    }
    lua_rawgeti(L, TABLE, 1), expect_fresh(L, round);
    lua_getfield(L, TABLE, "field"), expect_fresh(L, round);
    lua_rawgetp(L, TABLE, L), expect_fresh(L, round);
    for (i = TABLE; i <= USERDATA; i++) lua_getmetatable(L, i), expect_fresh(L, round);
    lua_getiuservalue(L, USERDATA, 1), expect_fresh(L, round);
    for (i = C_CLOSURE; i <= LUA_CLOSURE; i++) lua_getupvalue(L, i, 1), expect_fresh(L, round);
    expect_fresh(thread, round);
  }
  CHECK(lua_gettop(L) == THREAD);
  lua_settop(L, 0);
}

/* A host that only ever calls the API still gets its garbage collected. */
static void pacing(lua_State *L, Ledger *ledger) {
  char text[200] = "";
  int kind, i;
  for (kind = 0; kind < 7; kind++) {
    ledger->peak = ledger->used;
    for (i = 0; i < 100000; i++) {
      if (kind == 0) lua_createtable(L, 4, 0);
      if (kind == 1) lua_pushlstring(L, text, sizeof text);
      if (kind == 2) lua_pushfstring(L, "a string with the number %d in it", i);
      if (kind == 3) lua_newuserdatauv(L, 100, 1);
      if (kind == 4) lua_newthread(L);
      if (kind == 5) lua_pushnil(L), lua_pushcclosure(L, finalize, 1);
      if (kind == 6) lua_pushnumber(L, i / 7.0), lua_tostring(L, -1);
      lua_pop(L, 1);
    }
    CHECK(ledger->peak < 2 << 20);
  }
}

int main(void) {
  Ledger ledger;
  lua_State *L = open_with_ledger(&ledger);
  int i;
  options(L);
  barriers(L, LUA_GCGEN);
  barriers(L, LUA_GCINC);
  pacing(L, &ledger);
  for (i = 1; i <= 6; i++) push_finalized(L, i);
  lua_gc(L, LUA_GCCOLLECT);
  lua_pop(L, 3);
  STEP(lua_gc(L, LUA_GCCOLLECT));
  lua_close(lua_newthread(L));
  CHECK(ledger.used == 0);
  return 0;
}
