/* The profiler as a host sees it: samples, their form, and its thread's beginning and end. */

#include <dirent.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../harness.h"
#include "perilune.h"

typedef struct Search {
  const char *wanted;
  int samples, matches;
} Search;

static void inspect(void *data, const char *line, size_t length) {
  Search *search = (Search *)data;
  const char *weight = (const char *)memrchr(line, ' ', length);
  CHECK(memchr(line, '\n', length) == line + length - 1);
  CHECK(weight != NULL && atol(weight) > 0);
  search->samples++;
  search->matches += memmem(line, length, search->wanted, strlen(search->wanted)) != NULL;
}

static int is_wanted(lua_State *L) {
  lua_pushboolean(L, ((Search *)lua_touserdata(L, lua_upvalueindex(1)))->matches < 3);
  return 1;
}

/* Keeps the processor busy for a few intervals, without a word to Lua. */
static int grind(lua_State *L) {
  volatile long i;
  (void)L;
  for (i = 0; i < 5000000; i++) {}
  return 0;
}

/* Runs code that loops while `more()` says that the stack has not been seen often enough. */
static void expect_stack(lua_State *L, const char *code, const char *stack) {
  Search search = {stack, 0, 0};
  int samples;
  lua_pushlightuserdata(L, &search);
  lua_pushcclosure(L, is_wanted, 1);
  lua_setglobal(L, "more");
  perilune_settimelimit(L, 60);
  CHECK(perilune_startprofile(L, 0.0005, inspect, &search));
  evaluate(L, code);
  perilune_stopprofile(L);
  samples = search.samples;
  evaluate(L, "for i = 1, 1e5 do end");
  CHECK(search.samples == samples);
}

static int count_threads(void) {
  DIR *tasks = opendir("/proc/self/task");
  int count = -2;
  CHECK(tasks != NULL);
  while (readdir(tasks)) count++;
  closedir(tasks);
  return count;
}

/* The system lists a thread for a moment after it has been joined. */
static void expect_threads(int count) {
  int tries = 0;
  while (count_threads() != count) CHECK(usleep(1000) == 0 && ++tries < 30000);
}

int main(void) {
  lua_State *L = open_state();
  Search ignored = {"", 0, 0};
  int status;
  lua_register(L, "grind", grind);
  perilune_stopprofile(L);
  CHECK(!perilune_startprofile(L, 0, NULL, NULL));
  expect_threads(1);

  expect_stack(L, "local function inner() for i = 1, 1e4 do end end\n"
                  "local function outer() inner() end\nwhile more() do outer() end",
               "main chunk (test:0);outer (test:2);inner (test:1) ");
  expect_stack(L, "while more() do grind() end", "main chunk (test:0);grind [C] ");
  expect_stack(L, "while more() do (('a'):rep(2000)):find('.-b') end", ";find [C] ");
  expect_stack(L, "coroutine.wrap(function() while more() do end end)()", "coroutine;? (test:1)");
  expect_stack(L, "local function f(n) if n > 0 then f(n - 1) end while more() do end end f(5000)",
               "f (test:1);...;f (test:1)");
  expect_stack(L, "load('local t = {[\"a;b\\\\n\"] = ...} t[\"a;b\\\\n\"]()', '=x;y')"
                  "(function() while more() do end end)",
               "main chunk (x_y:0);a_b_ (test:1)");
  expect_threads(1);

  /* A second start replaces the first. A child has no thread to wait for, and closing stops it. */
  CHECK(perilune_startprofile(L, 0, inspect, &ignored) && perilune_startprofile(L, 100, inspect, &ignored));
  expect_threads(2);
  if (fork() == 0) {
    lua_close(L);
    _exit(0);
  }
  CHECK(wait(&status) > 0 && status == 0);
  lua_close(L);
  expect_threads(1);
  return 0;
}
