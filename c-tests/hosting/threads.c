/* States and the system's threads and processes. */

#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../harness.h"

#ifndef STACK_MIB
#define STACK_MIB 1
#endif

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void run_threads(int count, void *(*body)(void *), void *argument) {
  pthread_t threads[8];
  pthread_attr_t attributes;
  int i;
  pthread_attr_init(&attributes);
  CHECK(pthread_attr_setstacksize(&attributes, STACK_MIB << 20) == 0);
  for (i = 0; i < count; i++) CHECK(pthread_create(&threads[i], &attributes, body, argument) == 0);
  for (i = 0; i < count; i++) pthread_join(threads[i], NULL);
  pthread_attr_destroy(&attributes);
}

static void *take_turns(void *state) {
  lua_State *L = (lua_State *)state;
  int i;
  for (i = 0; i < 500; i++) {
    pthread_mutex_lock(&lock);
    lua_getglobal(L, "step");
    CHECK(lua_pcall(L, 0, 0, 0) == LUA_OK);
    pthread_mutex_unlock(&lock);
    if (i % 50 == 0) usleep(100);
  }
  return NULL;
}

static void *use_own_states(void *unused) {
  int i;
  for (i = 0; i < 10; i++) {
    lua_State *L = open_state();
    evaluate(L, "local t = {} for i = 1, 2000 do t[i] = ('%d'):format(i); pcall(error, t) end "
                "table.sort(t) return #table.concat(t)");
    CHECK(lua_tointeger(L, -1) == 6893);
    lua_close(L);
  }
  return unused;
}

static void *run_away(void *unused) {
  static const char *const recursions[] = {
      "local function f() return 1 + f() end f()",
      "local function f() assert(pcall(f)) end f()",
      "local function f() ('a'):gsub('.', f) end f()",
      "local function f() table.sort({1, 2, 3}, f) end f()",
      "local function f() coroutine.wrap(f)() end f()",
      "local function f() assert(load(f)) end f()",
      "local t = setmetatable({}, {__index = function(t, k) return t[k] end}) return t.x",
      "local t = setmetatable({}, {__tostring = function(t) return ('%s'):format(t) end}) print(t)",
      "local t t = setmetatable({}, {__len = function() return table.concat(t) end}) return #t",
      "local t = setmetatable({}, {__concat = function(a, b) return a .. b end}) return t .. t",
      "assert(load('return ' .. ('('):rep(1e4) .. '1'))",
      "assert(load(('function f() '):rep(1e4)))",
      "assert(load('return ' .. ('{'):rep(1e4)))",
      "return ('a'):rep(3e4):match(('a?'):rep(3e4))"};
  lua_State *L = open_state();
  int i;
  for (i = 0; i < COUNT(recursions); i++) {
    int status = try_code(L, recursions[i]);
    CHECK(top_contains(L, "overflow") || top_contains(L, "too complex"));
    printf("status %d: %s\n", status, recursions[i]);
    lua_settop(L, 0);
  }
  lua_close(L);
  return unused;
}

static int fork_process(lua_State *L) {
  fflush(stdout);
  lua_pushinteger(L, fork());
  return 1;
}

static int wait_for_child(lua_State *L) {
  int status;
  CHECK(wait(&status) > 0 && WIFEXITED(status));
  lua_pushinteger(L, WEXITSTATUS(status));
  return 1;
}

int main(void) {
  lua_State *L = open_state();
  evaluate(L, "total = 0 step = coroutine.wrap(function() while true do "
              "pcall(function() total = total + #{total} coroutine.yield() error 'again' end) end end)");
  run_threads(4, take_turns, L);
  run(L, "return total");
  run_threads(8, use_own_states, NULL);
  run_threads(1, run_away, NULL);

  /* Parent and child each go on with code that was hot before, and heat up code of their own. */
  lua_register(L, "fork", fork_process);
  lua_register(L, "wait", wait_for_child);
  run(L, "local function sum(step) local s = 0 for i = 1, 1e5 do s = s + step end return s end "
         "sum(1) if fork() == 0 then print('child', sum(0.5), sum(2)) os.exit(7, true) end "
         "return wait(), sum('3'), sum(0.25)");
  lua_close(L);
  return 0;
}
