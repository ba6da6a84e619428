/* The variadic exports, which stable Rust cannot define. Each hands its argument list to
   src/capi/variadic.rs, which takes the arguments through the shim_next_* functions. */

#include <stdarg.h>

typedef struct lua_State lua_State;

const char *shim_lua_pushvfstring(lua_State *L, const char *format, va_list *list);
int shim_lua_gc(lua_State *L, int request, va_list *list);
void luaL_where(lua_State *L, int level);
void lua_concat(lua_State *L, int count);
int lua_error(lua_State *L);

const char *lua_pushvfstring(lua_State *L, const char *format, va_list arguments) {
  va_list list;
  va_copy(list, arguments);
  const char *text = shim_lua_pushvfstring(L, format, &list);
  va_end(list);
  return text;
}

const char *lua_pushfstring(lua_State *L, const char *format, ...) {
  va_list list;
  va_start(list, format);
  const char *text = shim_lua_pushvfstring(L, format, &list);
  va_end(list);
  return text;
}

int luaL_error(lua_State *L, const char *format, ...) {
  va_list list;
  luaL_where(L, 1);
  va_start(list, format);
  shim_lua_pushvfstring(L, format, &list);
  va_end(list);
  lua_concat(L, 2);
  return lua_error(L);
}

int lua_gc(lua_State *L, int request, ...) {
  va_list list;
  va_start(list, request);
  int result = shim_lua_gc(L, request, &list);
  va_end(list);
  return result;
}

#pragma GCC visibility push(hidden)

int shim_next_int(va_list *list) { return va_arg(*list, int); }
long long shim_next_integer(va_list *list) { return va_arg(*list, long long); }
double shim_next_number(va_list *list) { return va_arg(*list, double); }
void *shim_next_pointer(va_list *list) { return va_arg(*list, void *); }
