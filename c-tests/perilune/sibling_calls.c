/* No handler of the interpreter may grow the C stack: each must end in a jump, not in a call.
 * The compiler does not promise that, so every kind of step runs here on a small stack, and the
 * depth of the stack is compared from one pass of its loop to the next. */

#include "../harness.h"
#include "perilune.h"

#include <pthread.h>

static const char PRELUDE[] =
  "local depth = ... "
  "local i, f, s, long, no = 7, 2.5, 'text', ('long'):rep(20), nil "
  "local r, list, map = {x = 1, y = 2}, {1, 2, 3}, {[0.5] = 1, [s] = 2, [1000] = 3} "
  "local function none() end "
  "local function same(...) return ... end "
  "local function first(a, b) return a end "
  "local function two() return 1, 2 end "
  "local function tail(g, ...) return g(...) end "
  "local function keep(a) local g = function() a = a end return tail(g) end "
  "local function close(a) local g = function() return a end return g, g() end "
  "local events = {} "
  "for name in ('index newindex add unm len eq lt le concat call close band'):gmatch('%a+') do "
  "  events['__' .. name] = first "
  "end "
  "local o, p = setmetatable({}, events), setmetatable({}, events) "
  "local heir = setmetatable({}, {__index = setmetatable({}, {__index = {m = first}})}) "
  "local wrapped = coroutine.wrap(function() while true do coroutine.yield() end end) "
  "local a, b, c ";

static const char *const BODIES[] = {
  "a = i b, c = nil a = 1.5 a = true a = i < 3 a = not b",
  "a = i + i - 1 a = i * f / 2 a = i % 3 // 2 a = f % 2 // 1 a = i ^ f a = -i a = -f a = i % -3",
  "a = i & 3 | i ~ 1 a = i << 2 >> i a = 1 << i a = ~i a = i & 2.0 a = '1' + 1",
  "a = i < f a = i <= i a = f > 1 a = i >= 1 a = s < long a = i == f a = r == list a = s == long",
  "a = i == 7 a = i == 1000 a = s == 'text' a = f == 2.5 a = no == nil a = no or i a = s and i",
  "a = r.x a = r.z a = map.text a = heir.m a = s.len a = list[1] a = list[i] a = map[s] a = map[f]",
  "r.x = i r.y = 1 r.y = 's' r.z = nil list[1] = i list[2] = 1.5 map[s] = r map[1000] = i map.k = 1",
  "global_value = i a = global_value a = absent_global a = #list a = #s a = #map",
  "a = {} a.x = 1 a[s] = 2 a = {x = 1} a = {1, 2} a = {two()} a = {[s] = 1} a = same({}) a.late = 1",
  "a = s .. s a = s .. i a = long .. s a = o .. s",
  "none() a = first(1) a, b, c = two() a, b = same(two()) heir:m() a = s:len()",
  "a = tail(first, 1) a = tail(type, 1) a = tail(depth) a = tail(o) keep(1) a = close(1)",
  "a = type(i) a = select('#', two()) a, b = s:find('x') a = table.unpack(list) wrapped()",
  "a = pcall(none) a = pcall(depth) a = xpcall(first, none)",
  "a = o.x a = o[i] o.x = 1 o[i] = 1 a = o + 1 a = 1 + o a = o + p a = o & 1 a = -o a = #o",
  "a = o == p a = o < p a = o <= p a = o < 1 a = o() do local x <close> = o end",
  "for j = 1, 2 do end for j = 2, 1 do end for j = 1, 2, 0.5 do end a = 0 repeat a = a + 1 until a > 1",
  "for _ in pairs(r) do end for _ in ipairs(list) do end for _, _, _ in next, map do end",
  "for _ in none do end for _ in s:gmatch('.') do end do local x = i a = function() x = r end a() end",
};

static int depth(lua_State *L) {
  char here;
  lua_pushinteger(L, (lua_Integer)(uintptr_t)&here);
  return 1;
}

static void ignore(lua_State *L, lua_Debug *record) {
  (void)L;
  (void)record;
}

/* The JIT's two modes, and the steps that run under a count hook. */
enum { METERED = PERILUNE_JIT_ON + 1 };

static void *run_all(void *mode) {
  int index;
  for (index = 0; index < COUNT(BODIES); index++) {
    lua_State *L = open_state();
    if (*(int *)mode == METERED) lua_sethook(L, ignore, LUA_MASKCOUNT, 1 << 30);
    else perilune_setjit(L, *(int *)mode);
    /* An unoptimised build reaches a C function by paths of different depths, all of them bounded. */
    load(L, lua_pushfstring(L, "%s local top = depth() for _ = 1, 20000 do %s "
                               "assert(top - depth() < 16384) end", PRELUDE, BODIES[index]));
    lua_pushcfunction(L, depth);
    if (lua_pcall(L, 1, 0, 0)) fail(BODIES[index], 0, lua_tostring(L, -1));
    lua_close(L);
  }
  return NULL;
}

int main(void) {
  int mode;
  for (mode = PERILUNE_JIT_OFF; mode <= METERED; mode++) {
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, 256 << 10) == 0);
    CHECK(pthread_create(&thread, &attributes, run_all, &mode) == 0 && pthread_join(thread, NULL) == 0);
  }
  return 0;
}
