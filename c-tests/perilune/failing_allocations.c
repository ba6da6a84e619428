/* Fails each allocation in turn, once and from then on, under workloads that use the compiler,
 * the JIT and every library. Nothing may crash or leak, and the state must work afterwards.
 *
 * Small objects share pages, so most of them never reach the allocator. Each round therefore
 * starts with its pages filled to a different level, which moves the failure to other objects. */

#include "../harness.h"
#include "perilune.h"

static const char *const workloads[] = {
    /* Tables, closures, varargs and metamethods, for long enough to be compiled. */
    "local meta = {__add = function(a, b) return {a, b} end, __concat = function(a, b) return b .. b end} "
    "local function collect(...) return {...}, select('#', ...) end "
    "local kept = {} for i = 1, 300 do "
    "  local object = setmetatable({x = i, ['k' .. i % 7] = i}, meta) "
    "  kept[i], kept[-i - 0.5] = collect(object + object, object .. i), function() return i end "
    "end assert(kept[300][2] == '300300' and kept[-7.5]() == 7) "
    "local function deep(n) return n > 0 and 1 + deep(n - 1) or 0 end assert(deep(2000) == 2000)",

    /* The compiler, the extensions, and binary chunks. */
    "local lines = {'local t = {}'} for i = 1, 60 do lines[i + 1] = ('do local a <const>, b = %d, \"%s\" ' "
    "  .. 't[a] = function() if c = t?.x then goto l end ::l:: return b, catch enum p, q end end end')"
    "  :format(i, ('s'):rep(i)) end "
    "local f = assert(load(table.concat(lines, '\\n') .. ' return t', '@workload')) "
    "assert(#assert(load(string.dump(f)))()[50]() == 50) "
    "local _, message = load('x = = 1') assert(message:find 'unexpected symbol', message)",

    "local s = ('word %d, '):rep(300):format(table.unpack(setmetatable({}, {__index = rawlen}), 1, 300)) "
    "local words = {} for word, at in s:upper():gmatch '(%a+)()' do words[#words + 1] = word .. at end "
    "assert(#s:gsub('%d', '<%0>'):gsub('%a+', string.reverse):gsub('%p', {[','] = ''}):lower() == 2700) "
    "assert(string.unpack('s4', string.pack('s4 z d', s, s, 1.5)) == s and #('%q %99.2f'):format(s, 1) > #s) "
    "assert(select('#', s:byte(1, 500)) == 500 and #words == 300 and tostring(1.5) .. 2 == '1.52') "
    "assert(utf8.len(utf8.char(utf8.codepoint(('\\u{20ac}'):rep(600), 1, -1))) == 600)",

    "local t = {} for i = 1, 400 do table.insert(t, (i + 1) // 2, tostring(math.random(1e6))) end "
    "table.sort(t, function(a, b) return a .. '' < b end) "
    "local copy = table.move(table.pack(table.unpack(t)), 1, 400, 3, {}) table.remove(t, 1) "
    "assert(#table.concat(copy, ' ', 3, 402) > 800 and copy[3] <= copy[402])",

    "local function step(n) local guard <close> = setmetatable({}, {__close = function() return {} end}) "
    "  if n > 0 then assert(pcall(step, n - 1)) end coroutine.yield({}, n .. '') end "
    "local all = {} for i = 1, 8 do all[i] = coroutine.create(step) assert(coroutine.resume(all[i], i * 3)) end "
    "for i = 1, 8 do assert(coroutine.resume(all[i], table.unpack({}, 1, 99))) assert(coroutine.close(all[i])) end "
    "for n in coroutine.wrap(function() for i = 1, 50 do coroutine.yield {i} end end) do end",

    "local f <close> = assert(io.tmpfile()) f:write(('line '):rep(900), 1.5, '\\n', 42, ' rest'):seek 'set' "
    "assert(#f:read 'L' > 4500 and f:read 'n' == 42 and f:read 'a' == ' rest') f:seek 'set' "
    "for piece in f:lines(2000) do end assert(not io.open 'missing/file') "
    "assert(os.time(os.date('*t', 86400)) == 86400 and #os.date(('%c'):rep(99)) > 99 and not os.getenv '=') "
    "local module <close> = assert(io.open('module.lua', 'w')) module:write 'return {...}':flush() "
    "package.path, package.loaded.module = './?.x;./?.lua' assert(require 'module'[1] == 'module') "
    "local _, message = pcall(require, 'absent.module') assert(message:find 'not found', message)",

    "local function f(n, ...) if n == 0 then return debug.traceback 'here', debug.getinfo(1, 'SlnfLu') end "
    "  return (f(n - 1, debug.getlocal(1, 1))) end "
    "local lines = {} debug.sethook(function(_, line) lines[#lines + 1] = {line} end, 'l') f(30) debug.sethook() "
    "local _, message = xpcall(function() return lines.x.y end, debug.traceback) "
    "assert(message:find \"field 'x'\", message)",

    "collectgarbage 'generational' local weak, chain = setmetatable({}, {__mode = 'k'}), {} "
    "for i = 1, 300 do local link = setmetatable({}, {__gc = function(o) weak[o] = {} end}) "
    "  weak[chain], chain = link, link if i % 100 == 0 then collectgarbage 'step' end end "
    "weak[chain] = {'kept'} collectgarbage 'incremental' collectgarbage() assert(weak[chain][1] == 'kept')"};

static int run_workload(lua_State *L) {
  const char *code = (const char *)lua_touserdata(L, 1);
  if (luaL_loadbuffer(L, code, strlen(code), "=workload")) return lua_error(L);
  lua_call(L, 0, 0);
  return 0;
}

static int protected_run(lua_State *L, const char *code) {
  lua_settop(L, 0);
  lua_pushcfunction(L, run_workload);
  lua_pushlightuserdata(L, (void *)code);
  return lua_pcall(L, 1, 0, 0);
}

static int open_libraries(lua_State *L) {
  luaL_openlibs(L);
  return 0;
}

static lua_State *new_mixed_state(Ledger *ledger) {
  lua_State *L;
  memset(ledger, 0, sizeof *ledger);
  L = new_state(ledger_allocate, ledger);
  CHECK(L != NULL);
  perilune_setdialect(L, PERILUNE_DIALECT_MIXED);
  return L;
}

/* Built-ins that cannot grow the stack say so in their own words. */
static int is_short_of_memory(lua_State *L) {
  return top_contains(L, "not enough memory") || top_contains(L, "stack overflow") ||
         top_contains(L, "too many ");
}

/* Returns whether the run came as far as the failure. */
static int fail_at(const char *code, long request, long span, int filling) {
  Ledger ledger;
  lua_State *L = new_mixed_state(&ledger);
  int i;
  luaL_openlibs(L);
  lua_createtable(L, 3 * filling, 0);
  for (i = 0; i < 3 * filling; i++) {
    lua_newuserdatauv(L, (size_t)(i % 7) * 16, 0);
    lua_rawseti(L, -2, i + 1);
  }
  lua_setglobal(L, "filling");
  ledger.fail_from = ledger.requests + request;
  ledger.fail_until = ledger.fail_from + span;
  if (protected_run(L, code) != LUA_OK && !(ledger.failures > 0 && is_short_of_memory(L)))
    fail(code, (int)request, or_null(lua_tostring(L, -1)));
  lua_sethook(L, NULL, 0, 0);
  /* Every other state is closed while memory is still short. */
  if (request % 2 == 0) {
    ledger.fail_until = 0;
    if (protected_run(L, code) != LUA_OK) fail(code, (int)request, or_null(lua_tostring(L, -1)));
  }
  lua_close(L);
  CHECK(ledger.used == 0);
  return ledger.failures > 0;
}

static void opening(long span) {
  Ledger ledger;
  long request = 0;
  do {
    lua_State *L = new_mixed_state(&ledger);
    ledger.fail_from = ledger.requests + ++request;
    ledger.fail_until = ledger.fail_from + span;
    lua_pushcfunction(L, open_libraries);
    CHECK(lua_pcall(L, 0, 0, 0) == LUA_OK || is_short_of_memory(L));
    lua_close(L);
    CHECK(ledger.used == 0);
  } while (ledger.failures > 0);
}

static void first_workload_is_compiled(void) {
  lua_State *L = open_state();
  evaluate(L, workloads[0]);
  CHECK(perilune_jitcounter(L, PERILUNE_COUNT_TRACES) > 0);
  lua_close(L);
}

/* The argument is the number of rounds, by default one. */
int main(int count, char **arguments) {
  /* A collection follows a single failure, and the request is repeated: so fail that one too. */
  static const long spans[] = {0, 1, 1L << 40};
  int rounds = count > 1 ? atoi(arguments[1]) : 1, round, workload, span;
  long request, total = 0;
  if (HAS_JIT) first_workload_is_compiled();
  for (span = 0; span < COUNT(spans); span++) {
    opening(spans[span]);
    for (round = 0; round < rounds; round++) {
      for (workload = 0; workload < COUNT(workloads); workload++) {
        for (request = 1; fail_at(workloads[workload], request, spans[span], round * 3 + span); request++) {}
        CHECK(request > 3);
        total += request;
      }
    }
  }
  printf("%ld failures\n", total);
  return 0;
}
