/* Arithmetic, comparison, concatenation and length over all pairs of some operands. */

#include "../harness.h"

static const char operands[] =
    "local meta = {__name = 'Thing'} "
    "for name in ('add sub mul mod pow div idiv band bor bxor shl shr unm bnot eq lt le concat len')"
    ":gmatch'%w+' do "
    "  meta['__' .. name] = function(a, b) return name .. ' ' .. type(a) .. ' ' .. type(b) end "
    "end "
    "return {7, -2, 0, 2.5, 3.0, math.mininteger, '10', 'x', true, {}, setmetatable({}, meta), "
    "setmetatable({}, meta)}";

static int operation(lua_State *L) { return (int)lua_tointeger(L, lua_upvalueindex(1)); }

static int arithmetic(lua_State *L) {
  lua_arith(L, operation(L));
  /* The sign of a NaN is the processor's business. */
  if (!lua_rawequal(L, -1, -1)) lua_pushliteral(L, "nan");
  return 1;
}

static int comparison(lua_State *L) {
  lua_pushinteger(L, lua_compare(L, 1, -1, operation(L)));
  lua_pushinteger(L, lua_rawequal(L, 1, 2));
  return 2;
}

static int concatenation(lua_State *L) {
  lua_concat(L, 2);
  return lua_gettop(L);
}

static int length(lua_State *L) {
  lua_len(L, -1);
  return lua_gettop(L);
}

static int integer_length(lua_State *L) {
  lua_pushinteger(L, luaL_len(L, -1));
  return lua_gettop(L);
}

static void over_pairs(lua_State *L, const char *name, lua_CFunction function, int code) {
  int a, b, count;
  lua_getglobal(L, "operands");
  count = (int)lua_rawlen(L, 1);
  lua_settop(L, 0);
  for (a = 1; a <= count; a++) {
    for (b = 1; b <= count; b++) {
      lua_pushinteger(L, code);
      lua_pushcclosure(L, function, 1);
      lua_getglobal(L, "operands");
      lua_rawgeti(L, 2, a);
      lua_rawgeti(L, 2, b);
      lua_remove(L, 2);
      printf("%d on %d and %d: ", code, a, b);
      show_result(L, name, lua_pcall(L, 2, LUA_MULTRET, 0));
    }
  }
}

int main(void) {
  lua_State *L = open_state();
  int code;
  evaluate(L, operands);
  lua_setglobal(L, "operands");
  for (code = LUA_OPADD; code <= LUA_OPBNOT; code++) over_pairs(L, "arith", arithmetic, code);
  for (code = LUA_OPEQ; code <= LUA_OPLE; code++) over_pairs(L, "compare", comparison, code);
  over_pairs(L, "concat", concatenation, 0);
  over_pairs(L, "len", length, 0);
  over_pairs(L, "luaL_len", integer_length, 0);

  lua_pushnil(L);
  SHOW_INTEGER(lua_compare(L, 1, 2, LUA_OPEQ));
  SHOW_INTEGER(lua_compare(L, 2, 1, LUA_OPLE));
  SHOW_INTEGER(lua_rawequal(L, 1, 2));
  STEP(lua_concat(L, 1));
  STEP(lua_concat(L, 0));
  evaluate(L, "return 1, 'b', operands[11], 2.0, 'e'");
  STEP(lua_concat(L, 6));
  lua_close(L);
  return 0;
}
