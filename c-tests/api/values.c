/* Pushing values of every type, asking about them and converting them. */

#include <math.h>
#include <stdarg.h>

#include "../harness.h"

static int nothing(lua_State *L) { (void)L; return 0; }

static void describe(lua_State *L, int index) {
  int is_float = -1, is_integer = -1;
  lua_Number number = lua_tonumberx(L, index, &is_float);
  lua_Integer integer = lua_tointegerx(L, index, &is_integer);
  show_value(L, index);
  printf(": type %d, is %d%d%d%d%d, float %d %.17g, integer %d %lld, truth %d, length %llu",
         lua_type(L, index), lua_isnumber(L, index), lua_isstring(L, index),
         lua_iscfunction(L, index), lua_isinteger(L, index), lua_isuserdata(L, index), is_float,
         number, is_integer, (long long)integer, lua_toboolean(L, index),
         (unsigned long long)lua_rawlen(L, index));
  printf(", pointers %d%d%d%d", lua_tocfunction(L, index) != NULL,
         lua_touserdata(L, index) != NULL, lua_tothread(L, index) != NULL,
         lua_topointer(L, index) != NULL);
#if LUA55
  {
    char text[LUA_N2SBUFFSZ] = "";
    unsigned size = lua_numbertocstring(L, index, text);
    printf(", text %u %s", size, text);
  }
#endif
  {
    size_t length = 99;
    const char *text = lua_tolstring(L, index, &length);
    printf(", string %s %zu, then a %s\n", or_null(text), length, luaL_typename(L, index));
  }
}

static void conversions(lua_State *L) {
  static int anchor;
  int i;
  lua_checkstack(L, 80);
  lua_pushnil(L);
  lua_pushboolean(L, 0);
  lua_pushboolean(L, -7);
  lua_pushinteger(L, LUA_MININTEGER);
  lua_pushinteger(L, LUA_MAXINTEGER);
  lua_pushnumber(L, HUGE_VAL);
  lua_pushlightuserdata(L, &anchor);
  lua_pushlightuserdata(L, NULL);
  lua_pushcfunction(L, nothing);
  lua_pushnil(L);
  lua_pushcclosure(L, nothing, 1);
  lua_newuserdatauv(L, 24, 0);
  lua_newuserdatauv(L, 0, 2);
  lua_newthread(L);
  evaluate(L, "return 0, 3.0, -0.0, 0.1, 1/3, 2^53, 2^63, -2^63, 1e100, '', '12', ' 0x10 ', '1e2', "
              "'1.5', '12a', '1\\0', '9223372036854775808', 'inf', {1, 2, 3}, print, load''");
  for (i = 1; i <= lua_gettop(L) + 1; i++) describe(L, i);
  for (i = LUA_TNONE; i <= LUA_TTHREAD; i++) puts(lua_typename(L, i));
  lua_settop(L, 0);
}

static void strings(lua_State *L) {
  static const char *const numerals[] = {"10", " 0x1p4\t", "1e", "", "-.5", "0x", "1 2",
                                         "0xffffffffffffffffff", "99999999999999999999", "nan"};
  char text[] = "borrowed";
  const char *copy = lua_pushstring(L, text);
  int i;
  CHECK(copy != text && copy == lua_tostring(L, -1));
  text[0] = 'B';
  STEP(lua_pushstring(L, text));
  STEP(CHECK(lua_pushstring(L, NULL) == NULL));
  STEP(lua_pushlstring(L, "a\0b", 3));
  STEP(lua_pushlstring(L, NULL, 0));
  lua_settop(L, 0);
  for (i = 0; i < COUNT(numerals); i++)
    printf("'%s' takes %zu\n", numerals[i], lua_stringtonumber(L, numerals[i]));
  show_result(L, "numerals", 0);
}

static const char *push_formatted(lua_State *L, const char *format, ...) {
  const char *result;
  va_list arguments;
  va_start(arguments, format);
  result = lua_pushvfstring(L, format, arguments);
  va_end(arguments);
  return result;
}

static int formatting(lua_State *L) {
  char expected[32], long_text[3000];
  memset(long_text, 'x', sizeof long_text - 1);
  long_text[sizeof long_text - 1] = '\0';
  snprintf(expected, sizeof expected, "%p", (void *)L);
  CHECK(strcmp(lua_pushfstring(L, "%p", (void *)L), expected) == 0);
  SHOW_INTEGER(strlen(lua_pushfstring(L, "<%s|%d|%s>", long_text, 1, long_text)));
  lua_settop(L, 0);
  lua_pushfstring(L, "");
  lua_pushfstring(L, "%s %s %d %I %% %c%c", "s", (char *)NULL, -5, LUA_MININTEGER, 'c', 0);
  lua_pushfstring(L, "%f %f %f %f", 1.0, 0.1, -1e300, HUGE_VAL);
  lua_pushfstring(L, "%U%U%U%U", 0x41L, 0xe9L, 0x20acL, 0x7fffffffL);
  /* More arguments of each class than fit in registers. */
  lua_pushfstring(L, "%d%f%d%f%d%f%d%f%d%f%d%f%d%f%d%f%d%f%d%f", 1, .5, 2, 1.5, 3, 2.5, 4, 3.5, 5,
                  4.5, 6, 5.5, 7, 6.5, 8, 7.5, 9, 8.5, 10, 9.5);
  push_formatted(L, "%s=%f;%I", "x", 2.5, (lua_Integer)1 << 40);
  return lua_gettop(L);
}

static int unknown_conversion(lua_State *L) {
  lua_pushfstring(L, "a%yb");
  return 1;
}

#if LUA55
static int released;

static void *release(void *data, void *block, size_t old_size, size_t size) {
  CHECK(data == &released && size == 0 && old_size == strlen((char *)block) + 1);
  released++;
  free(block);
  return NULL;
}

static void push_external(lua_State *L, const char *text) {
  char *copy = strdup(text);
  CHECK(lua_pushexternalstring(L, copy, strlen(copy), release, &released) == copy);
}

static void external_strings(void) {
  lua_State *L = open_state();
  push_external(L, "key");
  lua_setglobal(L, "short");
  push_external(L, "a string that is far too long to be one of the interned ones");
  lua_setglobal(L, "long");
  lua_pushexternalstring(L, "12", 2, NULL, NULL);
  lua_setglobal(L, "fixed");
  run(L, "return short == 'key', rawequal(short, 'key'), ({key = 1})[short], short < 'kez', #long");
  run(L, "local t = {[short] = 1, [long] = 2} return t.key, t[long:sub(1)], fixed + 1, short..fixed");
  run(L, "long = nil collectgarbage() collectgarbage()");
  SHOW_INTEGER(released);
  lua_close(L);
  SHOW_INTEGER(released);
}
#endif

int main(void) {
  lua_State *L = open_state();
  SHOW_FLOAT(lua_version(L));
  conversions(L);
  strings(L);
  ATTEMPT(formatting);
  ATTEMPT(unknown_conversion);
  lua_close(L);
#if LUA55
  external_strings();
#endif
  return 0;
}
