/* The enum functions: families made by a host, their errors, and failing allocations. */

#include "../harness.h"

static void push_pair(lua_State *L, const char *name, lua_Integer number) {
  lua_pushstring(L, name);
  lua_pushinteger(L, number);
}

static int push_levels(lua_State *L) {
  push_pair(L, "info", 20);
  push_pair(L, "debug", -10);
  push_pair(L, "a member whose name is far too long to be an interned string", LUA_MAXINTEGER);
  push_pair(L, "zero", 0);
  lua_pushenum(L, 4);
  return 1;
}

static void expect_error(lua_State *L, const char *code, const char *message) {
  CHECK(try_code(L, code) == LUA_ERRRUN);
  if (!top_contains(L, message)) fail(code, 0, lua_tostring(L, -1));
  lua_settop(L, 0);
}

static void members(lua_State *L) {
  lua_pushliteral(L, "below");
  push_levels(L);
  CHECK(lua_gettop(L) == 2 && LUA_TENUM == 9 && LUA_NUMTYPES == 10);
  CHECK(lua_type(L, 2) == LUA_TENUM && strcmp(lua_typename(L, LUA_TENUM), "enum") == 0);
  CHECK(lua_isenum(L, -1) == 1 && lua_isenum(L, 1) == 0 && lua_isenum(L, 3) == 0);
  CHECK(lua_toenumidx(L, 2) == 20 && lua_toenumidx(L, 1) == 0 && lua_toenumidx(L, 3) == 0);
  CHECK(lua_toboolean(L, 2) && !lua_isuserdata(L, 2) && !lua_isstring(L, 2));
  CHECK(lua_getfield(L, 2, "debug") == LUA_TENUM && lua_toenumidx(L, 3) == -10);
  CHECK(lua_geti(L, 3, 20) == LUA_TENUM && lua_rawequal(L, 2, 4) && !lua_rawequal(L, 2, 3));
  CHECK(lua_compare(L, 3, 2, LUA_OPLT) && !lua_compare(L, 2, 3, LUA_OPLE));
  CHECK(strcmp(luaL_tolstring(L, 3, NULL), "enum: debug") == 0);
  lua_pushinteger(L, 20);
  CHECK(!lua_isenum(L, -1) && lua_toenumidx(L, -1) == 0 && !lua_compare(L, 2, -1, LUA_OPEQ));
  lua_settop(L, 0);

  evaluate(L, "level = levels().zero collectgarbage() "
              "assert(tonumber(level) == 0 and level[20] == level.info and level[-10.0] == level.debug) "
              "assert(level['a member whose name is far too long to be an interned string'] "
              "== level[math.maxinteger]) "
              "assert(({[level.info] = true})[level[20]] and level.info ~= levels())");
  expect_error(L, "return level.trace", "enum has no member 'trace'");
  expect_error(L, "return level[1]", "enum index 1 out of range");
  expect_error(L, "return level < levels()", "attempt to compare");
}

static int push_arguments(lua_State *L) {
  lua_pushenum(L, lua_gettop(L) / 2);
  return 1;
}

static int push_negative_count(lua_State *L) {
  lua_pushenum(L, -1);
  return 1;
}

static void misuse(lua_State *L) {
  lua_register(L, "family", push_arguments);
  lua_register(L, "negative", push_negative_count);
  expect_error(L, "family()", "enum");
  expect_error(L, "negative()", "enum");
  expect_error(L, "family(1, 1)", "name");
  expect_error(L, "family('a', 1, 'b', {})", "integer");
  expect_error(L, "family('a', 1.5)", "integer");
  expect_error(L, "family('a', 1, 'twice', 2, 'twice', 3)", "twice");
  expect_error(L, "family('a', 77, 'b', 77)", "77");
  expect_error(L, "family(('n'):rep(99), 1, ('n'):rep(99), 2)", "nnnn");
  evaluate(L, "local pairs = {} for i = 1, 5000 do pairs[2 * i - 1], pairs[2 * i] = 'm' .. i, i * i end "
              "local e = family(table.unpack(pairs)) "
              "for i = 1, 5000 do assert(e['m' .. i] == e[i * i] and tonumber(e[i * i]) == i * i) end");
}

static void families_are_collected(lua_State *L, Ledger *ledger) {
  int i;
  lua_gc(L, LUA_GCCOLLECT);
  ledger->peak = ledger->used;
  for (i = 0; i < 30000; i++) lua_pop(L, push_levels(L));
  CHECK(ledger->peak < 2 << 20);
}

static int push_many_families(lua_State *L) {
  int family, i;
  luaL_checkstack(L, 500, NULL);
  for (family = 1; family <= 100; family++) {
    for (i = 0; i < family; i++) {
      lua_pushfstring(L, "m%d", i);
      lua_pushinteger(L, family - i);
    }
    lua_pushenum(L, family);
    CHECK(lua_gettop(L) == family && lua_toenumidx(L, -1) == family);
  }
  return 0;
}

static void failing_allocations(void) {
  Ledger ledger;
  long allowed;
  int status = LUA_ERRMEM;
  for (allowed = 0; status != LUA_OK; allowed++) {
    lua_State *L = open_with_ledger(&ledger);
    ledger.fail_from = ledger.requests + allowed + 1;
    ledger.fail_until = 1L << 40;
    lua_pushcfunction(L, push_many_families);
    status = lua_pcall(L, 0, 0, 0);
    CHECK(status == LUA_OK || status == LUA_ERRMEM || top_contains(L, "stack overflow"));
    ledger.fail_until = 0;
    push_levels(L);
    CHECK(lua_toenumidx(L, -1) == 20);
    lua_close(L);
    CHECK(ledger.used == 0);
  }
  CHECK(allowed > 2);
}

int main(void) {
  Ledger ledger;
  lua_State *L = open_with_ledger(&ledger);
  lua_register(L, "levels", push_levels);
  members(L);
  misuse(L);
  families_are_collected(L, &ledger);
  lua_close(L);
  CHECK(ledger.used == 0);
  failing_allocations();
  return 0;
}
