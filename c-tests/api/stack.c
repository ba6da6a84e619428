/* Indices, and moving values on and between stacks. */

#include "../harness.h"

static void rearranging(lua_State *L) {
  int i;
  for (i = 1; i <= 5; i++) lua_pushinteger(L, i);
  SHOW_INTEGER(lua_absindex(L, -2));
  SHOW_INTEGER(lua_absindex(L, 9));
  SHOW_INTEGER(lua_absindex(L, LUA_REGISTRYINDEX));
  SHOW_INTEGER(lua_absindex(L, lua_upvalueindex(2)));
  STEP(lua_rotate(L, 1, 2));
  STEP(lua_rotate(L, -4, -1));
  STEP(lua_rotate(L, 2, 0));
  STEP(lua_rotate(L, 1, 5));
  STEP(lua_rotate(L, 1, -5));
  STEP(lua_pushvalue(L, -2));
  STEP(lua_pushvalue(L, 15));
  STEP(lua_pushvalue(L, LUA_REGISTRYINDEX));
  STEP(lua_insert(L, 1));
  STEP(lua_remove(L, 2));
  STEP(lua_replace(L, 1));
  STEP(lua_copy(L, -1, 2));
  STEP(lua_settop(L, 9));
  STEP(lua_settop(L, -1));
  STEP(lua_pop(L, 5));
  STEP(lua_settop(L, 6));
  STEP(lua_settop(L, 0));
}

static void moving(lua_State *L) {
  lua_State *other = lua_newthread(L);
  evaluate(L, "return 'a', 2, 3.5");
  STEP(lua_xmove(L, other, 2));
  show_stack(other, "other");
  STEP(lua_xmove(L, L, 1));
  STEP(lua_xmove(other, L, 0));
  STEP(lua_xmove(other, L, 1));
  SHOW_INTEGER(lua_pushthread(L));
  SHOW_INTEGER(lua_pushthread(other));
  CHECK(lua_tothread(other, -1) == other && lua_tothread(L, 2) == NULL);
  lua_settop(L, 0);
}

static int growing(lua_State *L) {
  int i;
  SHOW_INTEGER(lua_checkstack(L, 0));
  SHOW_INTEGER(lua_checkstack(L, 2000000));
  SHOW_INTEGER(lua_checkstack(L, 0x7fffffff));
  SHOW_INTEGER(lua_checkstack(L, 900000));
  /* The room that was promised outlasts collections and calls. */
  lua_gc(L, LUA_GCCOLLECT);
  evaluate(L, "collectgarbage()");
  for (i = 1; i <= 900000; i++) lua_pushinteger(L, i);
  SHOW_INTEGER(lua_tointeger(L, 123456));
  SHOW_INTEGER(lua_tointeger(L, -899999));
  SHOW_INTEGER(lua_checkstack(L, 200000));
  luaL_checkstack(L, 200000, "for this test");
  return 0;
}

static int growing_without_a_reason(lua_State *L) {
  luaL_checkstack(L, 5000000, NULL);
  return 0;
}

static int fill_minimum_stack(lua_State *L) {
  int i;
  for (i = 0; i < LUA_MINSTACK; i++) lua_pushinteger(L, i);
  return 1;
}

static int use_upvalues(lua_State *L) {
  lua_pushinteger(L, lua_tointeger(L, lua_upvalueindex(1)) + 1);
  lua_copy(L, -1, lua_upvalueindex(1));
  lua_pushvalue(L, lua_upvalueindex(2));
  lua_pushfstring(L, "a fresh string, number %d", (int)lua_tointeger(L, -2));
  lua_replace(L, lua_upvalueindex(2));
  lua_pushinteger(L, lua_type(L, lua_upvalueindex(3)));
  lua_pushinteger(L, lua_type(L, lua_upvalueindex(256)));
  return 4;
}

static int last_upvalue(lua_State *L) {
  lua_pushvalue(L, lua_upvalueindex(255));
  return 1;
}

static void closures(lua_State *L) {
  int i;
  lua_pushinteger(L, 10);
  lua_pushliteral(L, "first");
  lua_pushcclosure(L, use_upvalues, 2);
  lua_setglobal(L, "counter");
  run(L, "return counter()");
  run(L, "collectgarbage() counter() collectgarbage() return counter()");
  lua_checkstack(L, 256);
  for (i = 1; i <= 255; i++) lua_pushinteger(L, i);
  STEP(lua_pushcclosure(L, last_upvalue, 255));
  STEP(lua_call(L, 0, 1));
  ATTEMPT(last_upvalue);
}

int main(void) {
  lua_State *L = open_state();
  rearranging(L);
  moving(L);
  closures(L);
  ATTEMPT(growing);
  ATTEMPT(growing_without_a_reason);
  lua_register(L, "fill", fill_minimum_stack);
  run(L, "local function deep(n) if n == 0 then return 0 end return fill() + deep(n - 1) end "
         "return deep(500), coroutine.wrap(deep)(500)");
  lua_close(L);
  return 0;
}
