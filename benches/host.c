/*
** The one host that every benchmark runs in, linked in turn against each
** library: `host SCRIPT [ARGUMENT...]`. It gives scripts a table `host` of
** functions that cross the C API in the ways that embedding programs do.
*/

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "lauxlib.h"
#include "lua.h"
#include "lualib.h"

#define COUNTER "host.counter"
#define MAX_THREADS 64

static int add(lua_State *L) {
  lua_pushinteger(L, luaL_checkinteger(L, 1) + luaL_checkinteger(L, 2));
  return 1;
}

static int area(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  lua_getfield(L, 1, "width");
  lua_getfield(L, 1, "height");
  lua_pushnumber(L, lua_tonumber(L, -2) * lua_tonumber(L, -1));
  return 1;
}

static int make_point(lua_State *L) {
  lua_createtable(L, 0, 2);
  lua_pushvalue(L, 1);
  lua_setfield(L, -2, "x");
  lua_pushvalue(L, 2);
  lua_setfield(L, -2, "y");
  return 1;
}

static int new_counter(lua_State *L) {
  *(lua_Integer *)lua_newuserdata(L, sizeof(lua_Integer)) = 0;
  luaL_setmetatable(L, COUNTER);
  return 1;
}

static int increase(lua_State *L) {
  lua_Integer *counter = luaL_checkudata(L, 1, COUNTER);
  *counter += luaL_checkinteger(L, 2);
  lua_pushinteger(L, *counter);
  return 1;
}

/* fold(count, f): total = f(total, index) for each index. */
static int fold(lua_State *L) {
  lua_Integer count = luaL_checkinteger(L, 1), total = 0;
  for (lua_Integer index = 1; index <= count; index++) {
    lua_pushvalue(L, 2);
    lua_pushinteger(L, total);
    lua_pushinteger(L, index);
    lua_call(L, 2, 1);
    total = lua_tointeger(L, -1);
    lua_pop(L, 1);
  }
  lua_pushinteger(L, total);
  return 1;
}

/* dispatch(name, count): sends events to a global; counts those it accepts. */
static int dispatch(lua_State *L) {
  const char *name = luaL_checkstring(L, 1);
  lua_Integer count = luaL_checkinteger(L, 2), handled = 0;
  for (lua_Integer index = 1; index <= count; index++) {
    lua_getglobal(L, name);
    lua_pushstring(L, index % 4 ? "tick" : "key");
    lua_pushinteger(L, index);
    if (lua_pcall(L, 2, 1, 0) != 0) return lua_error(L);
    handled += lua_toboolean(L, -1);
    lua_pop(L, 1);
  }
  lua_pushinteger(L, handled);
  return 1;
}

/* A new state that has run `source`, whose result is added to `total`. */
static lua_State *run_in_new_state(const char *source, lua_Integer *total) {
  lua_State *L = luaL_newstate();
  if (L == NULL) {
    fputs("host: cannot create a state\n", stderr);
    exit(EXIT_FAILURE);
  }
  luaL_openlibs(L);
  if (luaL_dostring(L, source)) {
    fprintf(stderr, "host: %s\n", lua_tostring(L, -1));
    exit(EXIT_FAILURE);
  }
  *total += lua_tointeger(L, -1);
  return L;
}

/* fresh_states(count, source): one state after another; sums their results. */
static int fresh_states(lua_State *L) {
  lua_Integer count = luaL_checkinteger(L, 1), total = 0;
  const char *source = luaL_checkstring(L, 2);
  while (count-- > 0) lua_close(run_in_new_state(source, &total));
  lua_pushinteger(L, total);
  return 1;
}

struct worker {
  pthread_t thread;
  pthread_barrier_t *all_alive;
  const char *source;
  lua_Integer count, total;
};

static void *keep_states(void *argument) {
  struct worker *worker = argument;
  lua_State **states = calloc((size_t)worker->count, sizeof *states);
  if (states == NULL) abort();
  for (lua_Integer index = 0; index < worker->count; index++)
    states[index] = run_in_new_state(worker->source, &worker->total);
  pthread_barrier_wait(worker->all_alive);
  for (lua_Integer index = 0; index < worker->count; index++) lua_close(states[index]);
  free(states);
  return NULL;
}

/* live_states(threads, each, source): all states alive at once; sums their results. */
static int live_states(lua_State *L) {
  struct worker workers[MAX_THREADS];
  pthread_barrier_t all_alive;
  lua_Integer threads = luaL_checkinteger(L, 1), each = luaL_checkinteger(L, 2), total = 0;
  const char *source = luaL_checkstring(L, 3);
  luaL_argcheck(L, threads > 0 && threads <= MAX_THREADS, 1, "out of range");
  pthread_barrier_init(&all_alive, NULL, (unsigned)threads);
  for (int index = 0; index < threads; index++) {
    workers[index] = (struct worker){.all_alive = &all_alive, .source = source, .count = each};
    if (pthread_create(&workers[index].thread, NULL, keep_states, &workers[index]) != 0) abort();
  }
  for (int index = 0; index < threads; index++) {
    pthread_join(workers[index].thread, NULL);
    total += workers[index].total;
  }
  pthread_barrier_destroy(&all_alive);
  lua_pushinteger(L, total);
  return 1;
}

static void open_host(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"add", add},   {"area", area},         {"make_point", make_point},     {"new_counter", new_counter},
      {"fold", fold}, {"dispatch", dispatch}, {"fresh_states", fresh_states}, {"live_states", live_states},
      {NULL, NULL}};
  luaL_newmetatable(L, COUNTER);
  lua_newtable(L);
  lua_pushcfunction(L, increase);
  lua_setfield(L, -2, "increase");
  lua_setfield(L, -2, "__index");
  lua_pop(L, 1);
  lua_newtable(L);
  luaL_setfuncs(L, functions, 0);
  lua_setglobal(L, "host");
}

/* The figure in `getrusage` would count the memory of the process that started this one. */
static void report_peak_memory(void) {
  FILE *status = fopen("/proc/self/status", "r");
  char line[256];
  long kilobytes;
  if (status == NULL) return;
  while (fgets(line, sizeof line, status) != NULL)
    if (sscanf(line, "VmHWM: %ld", &kilobytes) == 1) fprintf(stderr, "peak kilobytes: %ld\n", kilobytes);
  fclose(status);
}

int main(int argc, char **argv) {
  lua_State *L = argc > 1 ? luaL_newstate() : NULL;
  int failed;
  if (L == NULL) {
    fputs("usage: host SCRIPT [ARGUMENT...]\n", stderr);
    return EXIT_FAILURE;
  }
  luaL_openlibs(L);
  open_host(L);
  lua_newtable(L);
  for (int index = 1; index < argc; index++) {
    lua_pushstring(L, argv[index]);
    lua_rawseti(L, -2, index - 1);
  }
  lua_setglobal(L, "arg");
  failed = luaL_dofile(L, argv[1]);
  if (failed) fprintf(stderr, "host: %s\n", lua_tostring(L, -1));
  lua_close(L);
  report_peak_memory();
  return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
