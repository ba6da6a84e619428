/* Behaviour that the manual leaves open and programs depend on. */

#include "../harness.h"

static const char *const scripts[] = {
    "local t = {} t.a.b = 1",
    "local up (function() return up + 1 end)()",
    "missing()",
    "local t = {} t:method()",
    "return 'a' .. {}",
    "return 1 < 'x'",
    "local x = 1.5 return x | 1",
    "for i = 1, 'x' do end",
    "string.rep()",
    "('x'):bad()",
    "math.randomseed(42) return math.random(100), math.random(), math.random(0), math.random(-5, 5)",
    "math.randomseed(1, 2) return math.random(1 << 40), math.random(3)",
    "return tostring(0.1), tostring(1e15), tostring(2^53), tostring(1/3), tostring(-0.0), 1e100 .. ''",
    "return ('%5.2f %g %a %q %i'):format(math.pi, 1e20, 0.5, 0.1, 3.0)",
    "local t = {x = 0} for i = 1, 20 do t[i] = i end local keys = {} "
    "for k in pairs(t) do keys[#keys + 1] = k end return table.concat(keys, ' ')",
    "local keys = {} for k in pairs{10, 20, x = 1, 30} do keys[#keys + 1] = k end "
    "return table.concat(keys, ' ')",
    "return #{1, nil, 3}, #{nil, nil, 3}, #{1, nil}, #table.pack(1, nil, 3)"};

int main(void) {
  lua_State *L = open_state();
  int i;
  for (i = 0; i < COUNT(scripts); i++) run(L, scripts[i]);
  lua_close(L);
  return 0;
}
