/* Hooks that stop runaway scripts, belong to one coroutine, and yield. */

#include <pthread.h>
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "../harness.h"

static lua_State *victim;

static void stop(lua_State *L, lua_Debug *frame) {
  (void)frame;
  lua_sethook(L, NULL, 0, 0);
  lua_pushliteral(L, "stopped");
  lua_error(L);
}

static void on_alarm(int signal_number) {
  (void)signal_number;
  lua_sethook(victim, stop, LUA_MASKCOUNT, 1);
}

static void *watchdog(void *unused) {
  usleep(20000);
  lua_sethook(victim, stop, LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT, 1);
  return unused;
}

static void stopping(lua_State *L) {
  static const char *const loops[] = {
      "while true do end",
      "repeat until false",
      "::again:: goto again",
      "local x = 0.5 for i = 1, math.maxinteger do x = x + i end",
      "for x = 0.0, math.huge do end",
      "for _ in math.abs, 1 do end",
      "local function f() return f() end f()",
      "local function f(n) if n > 0 then f(n - 1) f(n - 1) end end f(90)"};
  const struct itimerval soon = {{0, 0}, {0, 20000}};
  pthread_t thread;
  int i;
  victim = L;
  signal(SIGALRM, on_alarm);
  for (i = 0; i < COUNT(loops); i++) {
    load(L, loops[i]);
    setitimer(ITIMER_REAL, &soon, NULL);
    show_result(L, loops[i], lua_pcall(L, 0, 0, 0));
    load(L, loops[i]);
    CHECK(pthread_create(&thread, NULL, watchdog, NULL) == 0);
    show_result(L, loops[i], lua_pcall(L, 0, 0, 0));
    pthread_join(thread, NULL);
    lua_sethook(L, stop, LUA_MASKCOUNT, 100000);
    run(L, loops[i]);
  }
}

static void print_line(lua_State *L, lua_Debug *frame) {
  printf("line %d on the %s thread\n", frame->currentline, L == victim ? "main" : "other");
}

static void per_coroutine(lua_State *L) {
  lua_State *thread = lua_newthread(L);
  lua_setglobal(L, "co");
  load(thread, "\n\n\ncoroutine.yield()\nreturn");
  lua_sethook(thread, print_line, LUA_MASKLINE, 0);
  CHECK(lua_gethook(L) == NULL);
  run(L, "coroutine.resume(co)\nreturn");
  lua_sethook(thread, NULL, 0, 0);
  lua_sethook(L, print_line, LUA_MASKLINE, 0);
  run(L, "coroutine.resume(co)\nreturn");
  /* A new coroutine starts with the hook of its creator. */
  run(L, "coroutine.wrap(function()\nreturn\nend)()");
  lua_sethook(L, NULL, 0, 0);
}

static void preempt(lua_State *L, lua_Debug *frame) {
  if (frame->event == LUA_HOOKLINE) printf(" %d", frame->currentline);
  if (lua_isyieldable(L)) lua_yield(L, 0);
}

static void time_slices(lua_State *L, int mask, int count) {
  lua_State *thread = lua_newthread(L);
  lua_Debug frame;
  int status, results, slices = 0;
  load(thread, "local function pair(...) return ... end\nlocal t = {}\nfor i = 1, 4 do\n"
               "  t[i] = select('#', pcall(pair, pair(i, i)))\nend\n"
               "table.sort(t, function(a, b)\n return a < b end)\nreturn table.unpack(t)");
  lua_sethook(thread, preempt, mask, count);
  while ((status = lua_resume(thread, L, 0, &results)) == LUA_YIELD) {
    CHECK(results == 0 && lua_getstack(thread, 0, &frame) && lua_getinfo(thread, "l", &frame));
    CHECK(frame.currentline >= 1 && frame.currentline <= 8);
    lua_gc(L, LUA_GCCOLLECT);
    slices++;
  }
  CHECK(slices >= 4);
  show_result(thread, "sliced", status);
  lua_settop(L, 0);
}

int main(void) {
  lua_State *L = open_state();
  stopping(L);
  per_coroutine(L);
  time_slices(L, LUA_MASKLINE, 0);
  time_slices(L, LUA_MASKCOUNT, 1);
  time_slices(L, LUA_MASKCOUNT, 7);
  lua_close(L);
  return 0;
}
