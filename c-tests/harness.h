/* What the C tests share.
 *
 * A test prints what it observes, and the runner compares the output on the two libraries.
 * CHECK is for facts that can be stated outright. Nothing printed may depend on addresses. */

#ifndef HARNESS_H
#define HARNESS_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lauxlib.h"
#include "lua.h"
#include "lualib.h"

#define LUA55 (LUA_VERSION_NUM >= 505)
#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define SHOW_INTEGER(expression) printf("%s = %lld\n", #expression, (long long)(expression))
#define SHOW_FLOAT(expression) printf("%s = %.17g\n", #expression, (double)(expression))
#define SHOW_STRING(expression) printf("%s = %s\n", #expression, or_null(expression))
/* Runs a statement, then prints the stack of `L`. */
#define STEP(statement) do { statement; show_stack(L, #statement); } while (0)
/* Calls a C function in protected mode on an empty stack, and prints how it ended. */
#define ATTEMPT(function) attempt(L, #function, function)

static inline void fail(const char *file, int line, const char *condition) {
  fflush(stdout);
  fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
  exit(1);
}

static inline const char *or_null(const char *text) { return text ? text : "(null)"; }

static inline void show_value(lua_State *L, int index) {
  size_t length, i;
  const char *bytes;
  switch (lua_type(L, index)) {
    case LUA_TNUMBER:
      if (lua_isinteger(L, index)) printf("%lld", (long long)lua_tointeger(L, index));
      else printf("%.17gf", lua_tonumber(L, index));
      break;
    case LUA_TSTRING:
      bytes = lua_tolstring(L, index, &length);
      CHECK(bytes[length] == '\0');
      putchar('"');
      for (i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        if (byte >= ' ' && byte < 127) putchar(byte);
        else printf("\\%d", byte);
      }
      putchar('"');
      break;
    case LUA_TBOOLEAN:
      fputs(lua_toboolean(L, index) ? "true" : "false", stdout);
      break;
    default:
      fputs(luaL_typename(L, index), stdout);
  }
}

static inline void show_stack(lua_State *L, const char *label) {
  int i;
  printf("%s: [", label);
  for (i = 1; i <= lua_gettop(L); i++) {
    if (i > 1) putchar(' ');
    show_value(L, i);
  }
  puts("]");
}

/* Prints a status and the stack, and empties the stack. */
static inline void show_result(lua_State *L, const char *label, int status) {
  printf("status %d, ", status);
  show_stack(L, label);
  lua_settop(L, 0);
}

static inline void attempt(lua_State *L, const char *label, lua_CFunction function) {
  lua_settop(L, 0);
  lua_pushcfunction(L, function);
  show_result(L, label, lua_pcall(L, 0, LUA_MULTRET, 0));
}

static inline void load(lua_State *L, const char *code) {
  if (luaL_loadbuffer(L, code, strlen(code), "=test")) fail(code, 0, lua_tostring(L, -1));
}

/* Runs code that must succeed, and leaves its results on the stack. */
static inline void evaluate(lua_State *L, const char *code) {
  load(L, code);
  if (lua_pcall(L, 0, LUA_MULTRET, 0)) fail(code, 0, or_null(lua_tostring(L, -1)));
}

/* Loads and runs code, which may fail, and returns the status. */
static inline int try_code(lua_State *L, const char *code) {
  int status = luaL_loadbuffer(L, code, strlen(code), "=test");
  return status ? status : lua_pcall(L, 0, LUA_MULTRET, 0);
}

/* Runs code on an empty stack, and prints how it ended. */
static inline void run(lua_State *L, const char *code) {
  lua_settop(L, 0);
  show_result(L, code, try_code(L, code));
}

static inline int top_contains(lua_State *L, const char *text) {
  return lua_type(L, -1) == LUA_TSTRING && strstr(lua_tostring(L, -1), text) != NULL;
}

static inline lua_State *open_state(void) {
  lua_State *L = luaL_newstate();
  CHECK(L != NULL);
  luaL_openlibs(L);
  return L;
}

static inline lua_State *new_state(lua_Alloc allocate, void *data) {
#if LUA55
  return lua_newstate(allocate, data, 42);
#else
  return lua_newstate(allocate, data);
#endif
}

/* An allocator that checks old sizes, keeps accounts and fails on demand. */
typedef struct Ledger {
  size_t used, peak;
  size_t limit;    /* on `used`, or 0 */
  long requests;   /* calls that asked for memory */
  long fail_from;  /* requests numbered `fail_from` to `fail_until`, counting from 1, fail */
  long fail_until;
  long failures;
} Ledger;

static inline void *ledger_allocate(void *data, void *block, size_t old_size, size_t size) {
  enum { HEADER = 16 };
  Ledger *ledger = (Ledger *)data;
  char *start = block ? (char *)block - HEADER : NULL;
  if (block) CHECK(*(size_t *)start == old_size);
  else old_size = 0;
  if (size == 0) {
    ledger->used -= old_size;
    free(start);
    return NULL;
  }
  ledger->requests++;
  if ((ledger->requests >= ledger->fail_from && ledger->requests <= ledger->fail_until) ||
      (ledger->limit && size > old_size && ledger->used + (size - old_size) > ledger->limit) ||
      size > (size_t)1 << 40) {
    ledger->failures++;
    return NULL;
  }
  start = (char *)realloc(start, size + HEADER);
  CHECK(start != NULL);
  *(size_t *)start = size;
  ledger->used += size - old_size;
  if (ledger->used > ledger->peak) ledger->peak = ledger->used;
  return start + HEADER;
}

static inline lua_State *open_with_ledger(Ledger *ledger) {
  lua_State *L;
  memset(ledger, 0, sizeof *ledger);
  L = new_state(ledger_allocate, ledger);
  CHECK(L != NULL);
  luaL_openlibs(L);
  return L;
}

#endif
