/* A first host: it gives a script a C function, runs it, calls it back and handles an error.
 * `make demo` builds and runs it. Nothing here is particular to Perilune. */

#include <stdio.h>
#include <time.h>

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

static const char script[] =
    "greet(_VERSION)\n"
    "function count_primes(limit)\n"
    "  local composite, count = {}, 0\n"
    "  for n = 1, limit do composite[n] = false end\n"
    "  for n = 2, limit do\n"
    "    if not composite[n] then\n"
    "      count = count + 1\n"
    "      for multiple = n * n, limit, n do composite[multiple] = true end\n"
    "    end\n"
    "  end\n"
    "  return count\n"
    "end\n";

static int greet(lua_State *L) {
  printf("Hello from %s\n", luaL_checkstring(L, 1));
  return 0;
}

/* Calls count_primes with the value on top of the stack. */
static void count_primes(lua_State *L) {
  clock_t start = clock();
  lua_getglobal(L, "count_primes");
  lua_insert(L, -2);
  if (lua_pcall(L, 1, 1, 0) == LUA_OK)
    printf("%s primes, in %.0f ms\n", lua_tostring(L, -1), 1e3 * (clock() - start) / CLOCKS_PER_SEC);
  else
    printf("The host caught an error: %s\n", lua_tostring(L, -1));
  lua_pop(L, 1);
}

int main(void) {
  lua_State *L = luaL_newstate();
  if (L == NULL) return 1;
  luaL_openlibs(L);
  lua_register(L, "greet", greet);
  if (luaL_loadbuffer(L, script, sizeof script - 1, "=demo") || lua_pcall(L, 0, 0, 0)) {
    fprintf(stderr, "%s\n", lua_tostring(L, -1));
    lua_close(L);
    return 1;
  }
  lua_pushinteger(L, 2000000);
  count_primes(L);
  lua_pushliteral(L, "many");
  count_primes(L);
  lua_close(L);
  return 0;
}
