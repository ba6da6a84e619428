/* A host that mirrors a C enum in a script. The members keep their C values, and a function
 * that takes one refuses numbers, strings and the members of other enums. */

#include <stdio.h>

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

enum Level { LEVEL_DEBUG = 10, LEVEL_INFO = 20, LEVEL_ERROR = 40 };

static const struct {
  const char *name;
  enum Level value;
} levels[] = {{"debug", LEVEL_DEBUG}, {"info", LEVEL_INFO}, {"error", LEVEL_ERROR}};

static const char script[] =
    "log(Level.debug, 'too quiet to show')\n"
    "log(Level.info, 'started')\n"
    "log(Level[40], tostring(Level[40]))\n"
    "print(Level.info < Level.error, tonumber(Level.info))\n"
    "print(pcall(log, 20, 'a number is not a level'))\n"
    "print(pcall(function() return Level.fatal end))\n";

/* Pushes the first member, through which a script reaches the others. */
static void push_levels(lua_State *L) {
  int count = (int)(sizeof levels / sizeof levels[0]), i;
  luaL_checkstack(L, 2 * count, "too many levels");
  for (i = 0; i < count; i++) {
    lua_pushstring(L, levels[i].name);
    lua_pushinteger(L, levels[i].value);
  }
  lua_pushenum(L, count);
}

/* The calling function has the family as its first upvalue. */
static enum Level check_level(lua_State *L, int argument) {
  size_t i;
  for (i = 0; i < sizeof levels / sizeof levels[0]; i++) {
    int same;
    lua_geti(L, lua_upvalueindex(1), levels[i].value);
    same = lua_rawequal(L, argument, -1);
    lua_pop(L, 1);
    if (same) return (enum Level)lua_toenumidx(L, argument);
  }
  return (enum Level)luaL_typeerror(L, argument, "Level");
}

static int log_message(lua_State *L) {
  const char *message = luaL_checkstring(L, 2);
  enum Level level = check_level(L, 1);
  if (level >= LEVEL_INFO) printf("[%d] %s\n", (int)level, message);
  return 0;
}

int main(void) {
  lua_State *L = luaL_newstate();
  int failed;
  if (L == NULL) return 1;
  luaL_openlibs(L);
  push_levels(L);
  lua_pushvalue(L, -1);
  lua_setglobal(L, "Level");
  lua_pushcclosure(L, log_message, 1);
  lua_setglobal(L, "log");
  failed = luaL_loadbuffer(L, script, sizeof script - 1, "=script") || lua_pcall(L, 0, 0, 0);
  if (failed) fprintf(stderr, "%s\n", lua_tostring(L, -1));
  lua_close(L);
  return failed;
}
