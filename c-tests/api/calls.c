/* Calls, errors, message handlers, to-be-closed slots and warnings. */

#include "../harness.h"

static int return_last_two(lua_State *L) {
  lua_pushliteral(L, "extra");
  return 2;
}

static void result_counts(lua_State *L) {
  static const char *const callees[] = {
      "return function(...) return ... end", "return function() end", "return last_two", "return select",
      "return setmetatable({}, {__call = function(self, a) return type(self), a end})"};
  int callee, wanted;
  lua_register(L, "last_two", return_last_two);
  for (callee = 0; callee < COUNT(callees); callee++) {
    for (wanted = LUA_MULTRET; wanted <= 4; wanted++) {
      lua_pushliteral(L, "below");
      evaluate(L, callees[callee]);
      evaluate(L, "return 1, 'b', 'c'");
      lua_call(L, 3, wanted);
      show_result(L, callees[callee], 0);
    }
  }
  evaluate(L, "return table.unpack({}, 1, 5000)");
  SHOW_INTEGER(lua_gettop(L));
  lua_settop(L, 0);
}

static int raise_argument(lua_State *L) { return lua_error(L); }

static int raise_formatted(lua_State *L) { return luaL_error(L, "%s %d %f", "failed", 3, 0.5); }

static int trace(lua_State *L) {
  luaL_traceback(L, L, lua_tostring(L, 1), 0);
  return 1;
}

static void with_handler(lua_State *L, const char *handler, const char *code) {
  evaluate(L, handler);
  load(L, code);
  show_result(L, code, lua_pcall(L, 0, 2, -2));
}

static int call_argument(lua_State *L) {
  lua_call(L, lua_gettop(L) - 1, LUA_MULTRET);
  return lua_gettop(L);
}

static int recurse(lua_State *L) {
  lua_pushcfunction(L, recurse);
  lua_call(L, 0, 0);
  return 0;
}

static void errors(lua_State *L) {
  lua_register(L, "raise", raise_argument);
  lua_register(L, "fail", raise_formatted);
  lua_register(L, "trace", trace);
  lua_register(L, "call", call_argument);
  run(L, "raise(nil)");
  run(L, "raise({})");
  run(L, "raise(1.5)");
  run(L, "raise('not enough memory')");
  run(L, "\nfail()");
  run(L, "return pcall(fail)");
  run(L, "call(nil)");
  run(L, "return call(pcall, call, call, error, 'deep', 0)");
  with_handler(L, "return trace", "local function f() call(fail) end f()");
  with_handler(L, "return trace", "return 'fine'");
  with_handler(L, "return function() end", "error 'lost'");
  with_handler(L, "return function(m) return #m, 'ignored' end", "error 'x'");
  with_handler(L, "return raise", "error 'again and again'");
  with_handler(L, "return function(m) if m < 3 then error(m + 1) end return m end", "error(0)");
  with_handler(L, "return function(m) return 'outer' end", "return pcall(fail)");
  with_handler(L, "return function(m) return m end", "local function f() return 1 + f() end f()");
  ATTEMPT(recurse);
  run(L, "return 'still usable'");
}

static void push_closable(lua_State *L, const char *name) {
  lua_getglobal(L, "closable");
  lua_pushstring(L, name);
  lua_call(L, 1, 1);
  lua_toclose(L, -1);
}

static int close_in_every_way(lua_State *L) {
  push_closable(L, "on return");
  lua_pushnil(L);
  lua_toclose(L, -1);
  push_closable(L, "by slot");
  lua_pushinteger(L, 1);
  STEP(lua_closeslot(L, -2));
  push_closable(L, "second by settop");
  push_closable(L, "first by settop");
  STEP(lua_pop(L, 2));
  push_closable(L, "on return, first");
  lua_pushliteral(L, "result");
  return 2;
}

static int close_on_error(lua_State *L) {
  push_closable(L, "outer");
  push_closable(L, "failing");
  return luaL_error(L, "original");
}

static int fail_while_popping(lua_State *L) {
  push_closable(L, "outer");
  push_closable(L, "failing");
  lua_settop(L, 0);
  return 0;
}

static int close_a_table(lua_State *L) {
  lua_newtable(L);
  lua_toclose(L, 1);
  return 0;
}

static void closing(lua_State *L) {
  evaluate(L, "function closable(name) return setmetatable({}, {__close = function(_, e) "
              "print('close', name, e) if name == 'failing' then error('replaced', 0) end end}) end");
  ATTEMPT(close_in_every_way);
  ATTEMPT(close_on_error);
  ATTEMPT(fail_while_popping);
  ATTEMPT(close_a_table);
}

static void print_warning(void *prefix, const char *text, int continues) {
  printf("%s '%s' %d\n", (const char *)prefix, text, continues);
}

static void warnings(lua_State *L) {
  lua_warning(L, "by default", 0);
  lua_warning(L, "@on", 0);
  lua_warning(L, "in two ", 1);
  lua_warning(L, "@pieces", 0);
  lua_warning(L, "@unknown", 0);
  lua_warning(L, "@off", 0);
  lua_warning(L, "off again", 0);
  lua_setwarnf(L, NULL, NULL);
  lua_warning(L, "nobody listens", 0);
  lua_setwarnf(L, print_warning, "warning");
  run(L, "warn('a', 'b') warn('@on')");
  run(L, "setmetatable({}, {__gc = function() error 'in a finalizer' end}) collectgarbage()");
  run(L, "setmetatable({}, {__gc = function() error {} end}) collectgarbage()");
}

int main(void) {
  lua_State *L = open_state();
  result_counts(L);
  errors(L);
  closing(L);
  warnings(L);
#if !LUA55
  SHOW_INTEGER(lua_setcstacklimit(L, 1000));
#endif
  push_closable(L, "with the state");
  lua_close(L);
  return 0;
}
