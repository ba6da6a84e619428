/* Limits on time and memory, and interrupts, against scripts that try to outlast them.
 *
 * Each script would run for hours. With an argument, this prints the processor time that each
 * took beyond its limit. */

#include <pthread.h>
#include <signal.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "../harness.h"
#include "perilune.h"

static const char prelude[] =
    "function spin() while true do end end "
    "function with(event, f) return setmetatable({}, {[event] = f}) end "
    "endless = setmetatable({}, {__len = function() return math.maxinteger - 1 end}) ";

static const char *const scripts[] = {
    /* Loops of every kind. */
    "spin()",
    "::again:: goto again",
    "repeat local t = {} until not t",
    "for i = 1, math.maxinteger do end",
    "for x = 0.0, math.huge do end",
    "for _ in math.abs, 1 do end",
    "for _ in ipairs(with('__index', type)) do end",
    "local function f() return f() end f()",
    "local function f(n) if n > 0 then f(n - 1) f(n - 1) end end f(90)",
    "local t = with('__index', function(t, n) return n > 0 and t[n - 1] + t[n - 1] or 0 end) return t[90]",
    /* Ways to catch the error. */
    "while true do pcall(spin) end",
    "pcall(spin) survived = true",
    "return pcall(spin)",
    "local function f() pcall(f) pcall(f) end f()",
    "while true do local ok = catch spin() end",
    "local ok = catch spin() survived = true",
    "xpcall(spin, spin) survived = true",
    "xpcall(error, spin) survived = true",
    "xpcall(spin, function() survived = true end)",
    "coroutine.resume(coroutine.create(spin)) survived = true",
    "pcall(coroutine.wrap(spin)) survived = true",
    "local f = coroutine.wrap(function() while true do coroutine.yield() end end) while true do f() end",
    "load(spin) survived = true",
    "load(math.random) survived = true",
    "swallow(spin) survived = true",
    "local x <close> = with('__close', spin) spin()",
    "local x <close> = with('__close', error) spin()",
    "local x <close> = with('__close', function() survived = true end) spin()",
    "local x <close> = with('__close', coroutine.wrap(spin))",
    "local co = coroutine.create(function() local x <close> = with('__close', spin) coroutine.yield() end) "
    "coroutine.resume(co) coroutine.close(co) survived = true",
    "with('__gc', spin) collectgarbage() survived = true",
    "local function f() with('__gc', f) spin() end with('__gc', f) while true do local t = {} end",
    "debug.sethook(spin, 'l')\nlocal x",
    "debug.sethook(function() end, 'crl', 1) spin()",
    /* Built-ins that need little memory to take long. */
    "('a'):rep(40):find(('a*'):rep(40) .. 'b')",
    "('a'):rep(1e6):find('.-.-b')",
    "('('):rep(1e7):gsub('%b()', '')",
    "for _ in ('a'):rep(1e6):gmatch('(.*)%1b') do end",
    "while true do ('b'):rep(1e6):find('[' .. ('a'):rep(1e6) .. ']') end",
    "local a = ('a'):rep(2e6) while true do (a .. a):find(a .. 'b', 1, true) end",
    "table.move({}, 1, math.maxinteger - 1, 2)",
    "table.insert(endless, 1, 0)",
    "table.remove(endless, 1)",
    "table.concat(with('__index', type), '', 1, 1e12)",
    "table.sort(setmetatable({}, {__len = function() return 2^31 - 2 end, __index = rawlen, __newindex = rawequal}))",
    "local t = {} for i = 1, 1e6 do t[i] = i * 7919 % 1000003 end while true do table.sort(t) end",
    "local s = ('x'):rep(1e6) local t = {} for i = 1, 1e5 do t[i] = s end table.sort(t) spin()",
    "while true do local s = ('x'):rep(1e9) end",
    "while true do local s = (''):rep(1e15) end",
    "while true do load(('x = 1 '):rep(5e6)) end",
    "local s = ('1'):rep(3e7) while true do tonumber(s, 36) end",
    "local s = ('1'):rep(3e7) while true do local n = s + 0 end",
    "local a, b = ('x'):rep(3e7), ('x'):rep(3e7) while a == b do end",
    /* Chunks that take long to compile without being read further. */
    "local s = 'x = ' .. ('not '):rep(190) .. '(' .. ('a or '):rep(1e5) .. 'a)' while true do load(s) end",
    "local s = ('do '):rep(190) .. ('goto a '):rep(1e5) .. ('end '):rep(190) .. '::a::' while true do load(s) end",
    "local s = ('goto a '):rep(1e5) .. '::a:: goto b ::b:: goto a' while true do load(s) end",
    "local f = load('local x = 0 ' .. ('for i = 1, 300 do x = x + i end '):rep(7000)) while true do f() end",
    "while true do collectgarbage() end"};

static const double allowed = 0.02;
static lua_State *victim;
static int verbose;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* A careless C function, which ignores errors. */
static int swallow(lua_State *L) {
  lua_pcall(L, 0, 0, 0);
  return 0;
}

static void on_alarm(int signal_number) {
  (void)signal_number;
  perilune_interrupt(victim);
}

static void *watchdog(void *unused) {
  usleep((useconds_t)(allowed * 1e6));
  perilune_interrupt(victim);
  return unused;
}

enum Means { TIME_LIMIT, SIGNAL, THREAD };

static void stop(const char *script, enum Means means) {
  const struct itimerval soon = {{0, 0}, {0, (suseconds_t)(allowed * 1e6)}};
  lua_State *L = victim = luaL_newstate();
  pthread_t thread = pthread_self();
  double start;
  perilune_setdialect(L, PERILUNE_DIALECT_MIXED);
  luaL_openlibs(L);
  lua_setwarnf(L, NULL, NULL);
  lua_register(L, "swallow", swallow);
  evaluate(L, prelude);
  load(L, script);

  start = now();
  if (means == TIME_LIMIT) perilune_settimelimit(L, allowed);
  if (means == SIGNAL) setitimer(ITIMER_REAL, &soon, NULL);
  if (means == THREAD) CHECK(pthread_create(&thread, NULL, watchdog, NULL) == 0);
  if (lua_pcall(L, 0, 0, 0) != LUA_ERRRUN) fail(script, means, "not stopped");
  if (verbose) printf("%6.1f ms late: %.100s\n", (now() - start - allowed) * 1e3, script);
  if (!top_contains(L, means == TIME_LIMIT ? "time limit exceeded" : "interrupted"))
    fail(script, means, or_null(lua_tostring(L, -1)));
  if (lua_getglobal(L, "survived") != LUA_TNIL) fail(script, means, "it went on");
  if (means == THREAD) pthread_join(thread, NULL);

  /* The limit holds until it is lifted, and then the state is as good as before. */
  CHECK(try_code(L, "spin()") == LUA_ERRRUN);
  lua_sethook(L, NULL, 0, 0);
  lua_gc(L, LUA_GCSTOP);
  perilune_settimelimit(L, 0);
  evaluate(L, "local n = 0 for i = 1, 1000 do n = n + select('#', pcall(error)) end assert(n == 2000)");
  perilune_settimelimit(L, allowed);
  lua_close(L);
}

static void closing_is_limited(void) {
  lua_State *L = open_state();
  lua_setwarnf(L, NULL, NULL);
  evaluate(L, prelude);
  evaluate(L, "kept = {} for i = 1, 100 do kept[i] = with('__gc', spin) end");
  perilune_settimelimit(L, allowed);
  lua_close(L);
}

static void memory_limit(void) {
  static const char *const hogs[] = {
      "local t = {} for i = 1, 1e9 do t[i] = {} end", "local s = 'x' while true do s = s .. s end",
      "return ('x'):rep(1e9)", "local function f() return 1 + f() end f()",
      "local n = 0 error(select(2, load(function() n = n + 1 return 'x = ' .. n .. '.5 ' end)), 0)",
      "local t = {} for i = 1, 1e9 do t[i] = coroutine.wrap(print) end",
      "local t = {} for i = 1, 100 do pcall(function() while true do t = {t} end end) end "
      "return ('x'):rep(1e5)"};
  const size_t limit = 2 << 20;
  Ledger ledger;
  lua_State *L = open_with_ledger(&ledger);
  int i;
  CHECK(perilune_getmemory(L) == ledger.used && ledger.used <= 48 << 10);
  perilune_setmemorylimit(L, limit);
  for (i = 0; i < COUNT(hogs); i++) {
    CHECK(try_code(L, hogs[i]) == LUA_ERRMEM && top_contains(L, "not enough memory"));
    CHECK(ledger.peak <= limit && perilune_getmemory(L) == ledger.used);
    evaluate(L, "for i = 1, 100 do local garbage = ('x'):rep(5e5) end");
  }
  perilune_setmemorylimit(L, 1);
  CHECK(try_code(L, "return ('x'):rep(1e5)") == LUA_ERRMEM);
  perilune_setmemorylimit(L, 0);
  evaluate(L, "return ('x'):rep(1e7)");
  lua_close(L);
}

int main(int count, char **arguments) {
  int i;
  (void)arguments;
  verbose = count > 1;
  setvbuf(stdout, NULL, _IOLBF, 0);
  signal(SIGALRM, on_alarm);
  for (i = 0; i < COUNT(scripts); i++) {
    stop(scripts[i], TIME_LIMIT);
    stop(scripts[i], i % 2 ? SIGNAL : THREAD);
  }
  closing_is_limited();
  memory_limit();
  return 0;
}
