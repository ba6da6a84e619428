/* A host caps memory through lua_Alloc, which sees every byte with exact sizes. */

#include <malloc.h>

#include "../harness.h"

static int nothing(lua_State *L) { (void)L; return 0; }

static void hitting_the_limit(void) {
  static const char *const hogs[] = {
      "local t = {} for i = 1, 1e9 do t[i] = i end",
      "local t = {} for i = 1, 1e9 do t['k' .. i] = true end",
      "local list for i = 1, 1e9 do list = {list} end",
      "local s = 'x' while true do s = s .. s end",
      "return ('x'):rep(1e8)",
      "return (('x'):rep(1e4):gsub('.', ('y'):rep(1e4)))",
      "local f for i = 1, 1e9 do local g = f f = function() return g end end",
      "local function f() return 1 + f() end f()",
      "local t = {} while true do t[#t + 1] = coroutine.create(print) end",
      "local n = 0 return load(function() n = n + 1 return 'x = ' .. n .. '.5 ' end)",
      "return xpcall(string.rep, function() return 'no handler runs' end, 'x', 1e8)",
      "return coroutine.resume(coroutine.create(string.rep), 'x', 1e8)",
      /* Garbage alone never reaches the limit, even with the collector stopped. */
      "collectgarbage'stop' for i = 1, 1e3 do local s = ('x'):rep(1e4) end collectgarbage'restart'"};
  Ledger ledger;
  lua_State *L = open_with_ledger(&ledger);
  int i;
  ledger.limit = 1 << 20;
  for (i = 0; i < COUNT(hogs); i++) {
    run(L, hogs[i]);
    lua_gc(L, LUA_GCCOLLECT);
    run(L, "return #('y'):rep(1e5)");
  }
  lua_close(L);
  CHECK(ledger.used == 0);
}

static void failing_to_start(void) {
  Ledger ledger;
  lua_State *L = NULL;
  long first;
  for (first = 1; L == NULL; first++) {
    memset(&ledger, 0, sizeof ledger);
    ledger.fail_from = first;
    ledger.fail_until = 1L << 40;
    L = new_state(ledger_allocate, &ledger);
    if (L != NULL) lua_close(L);
    CHECK(ledger.used == 0);
  }
  CHECK(first > 2);
}

static void calls_that_never_allocate(void) {
  Ledger ledger;
  lua_State *L = open_with_ledger(&ledger);
  long before;
  evaluate(L, "return {1, 2, key = 3}, 'key'");
  before = ledger.requests;
  lua_pushcfunction(L, nothing);
  lua_pushcfunction(L, luaopen_base);
  lua_pushlightuserdata(L, &ledger);
  lua_pushinteger(L, LUA_MAXINTEGER);
  lua_pushnumber(L, 0.5);
  lua_pushthread(L);
  lua_rawgeti(L, 1, 2);
  lua_rawgetp(L, 1, L);
  lua_pushvalue(L, 2);
  lua_rawget(L, 1);
  lua_rotate(L, 3, 2);
  lua_stringtonumber(L, "1.25");
  lua_getmetatable(L, 2);
  lua_setmetatable(L, 1);
  CHECK(lua_tocfunction(L, 5) == nothing && lua_rawlen(L, 1) == 2);
  CHECK(ledger.requests == before);
  /* lua_checkstack reports a failure instead of raising it. */
  ledger.limit = ledger.used;
  SHOW_INTEGER(lua_checkstack(L, 100000));
  lua_close(L);
}

static Ledger *watched;
static size_t worst_gap;

static size_t from_malloc(void) {
  struct mallinfo2 totals = mallinfo2();
  return totals.uordblks + totals.hblkhd;
}

static int measure(lua_State *L) {
  /* malloc's own headers and rounding add to what the ledger sees. */
  size_t allowed = watched->used * 2, found = from_malloc();
  (void)L;
  if (found > allowed && found - allowed > worst_gap) worst_gap = found - allowed;
  return 0;
}

/* What the compiler and the built-ins hold while they work is on the ledger too. */
static void nothing_bypasses_the_allocator(void) {
  Ledger ledger;
  lua_State *L = open_with_ledger(&ledger);
  watched = &ledger;
  lua_register(L, "measure", measure);
  evaluate(L, "local n = 0 assert(load(function() n = n + 1 "
              "if n < 5e4 then return 'x = ' .. n .. ' + 0.5 ' end measure() end))");
  lua_gc(L, LUA_GCCOLLECT);
  evaluate(L, "local piece = ('y'):rep(1e4); ('x'):rep(300):gsub('.', function() measure() return piece end)");
  CHECK(worst_gap < 1 << 18);
  lua_close(L);
}

int main(void) {
  hitting_the_limit();
  failing_to_start();
  calls_that_never_allocate();
  nothing_bypasses_the_allocator();
  return 0;
}
