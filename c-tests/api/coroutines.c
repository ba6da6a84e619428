/* Resuming, yielding, continuations and resetting threads. */

#include "../harness.h"

static int report(lua_State *L, int status, lua_KContext context) {
  printf("continued with status %d, context %ld, ", status, (long)context);
  show_stack(L, "stack");
  return lua_gettop(L);
}

static int yield_all(lua_State *L) { return lua_yield(L, lua_gettop(L)); }

static int yield_one_and_continue(lua_State *L) { return lua_yieldk(L, 1, 7, report); }

static int count_down(lua_State *L, int status, lua_KContext left) {
  (void)status;
  if (left == 0) return luaL_error(L, "raised in a continuation");
  lua_pushinteger(L, left);
  return lua_yieldk(L, 1, left - 1, count_down);
}

static int start_count_down(lua_State *L) { return count_down(L, LUA_OK, 2); }

static int call_and_continue(lua_State *L) {
  lua_callk(L, lua_gettop(L) - 1, 2, -1, report);
  return report(L, LUA_OK, 1);
}

/* Its arguments: a message handler, a function, and the arguments of that. */
static int protect_and_continue(lua_State *L) {
  int handler = lua_isnil(L, 1) ? 0 : 1;
  return report(L, lua_pcallk(L, lua_gettop(L) - 2, LUA_MULTRET, handler, 3, report), 3);
}

static int call_plainly(lua_State *L) {
  lua_call(L, lua_gettop(L) - 1, LUA_MULTRET);
  return lua_gettop(L);
}

static int protect_plainly(lua_State *L) {
  return report(L, lua_pcall(L, lua_gettop(L) - 1, LUA_MULTRET, 0), 0);
}

static int yieldable(lua_State *L) {
  lua_pushboolean(L, lua_isyieldable(L));
  return 1;
}

static int close_on_return(lua_State *L) {
  lua_toclose(L, 1);
  return lua_gettop(L) - 1;
}

static int resume_self(lua_State *L) {
  int count;
  return report(L, lua_resume(L, L, 0, &count), 0);
}

/* Resumes until the thread ends, passing two values each time. */
static void drive(lua_State *L, const char *code) {
  lua_State *thread = lua_newthread(L);
  int status, count, round = 0;
  printf("-- %s\n", code);
  load(thread, code);
  do {
    lua_pushliteral(thread, "round");
    lua_pushinteger(thread, ++round);
    status = lua_resume(thread, L, 2, &count);
    CHECK(status == lua_status(thread));
    if (status > LUA_YIELD) {
      luaL_traceback(L, thread, lua_tostring(thread, -1), 0);
      printf("status %d: %s\n", status, lua_tostring(L, -1));
    } else {
      printf("status %d, %d values, ", status, count);
      show_stack(thread, "thread");
      lua_pop(thread, count);
    }
    lua_gc(L, LUA_GCCOLLECT);
  } while (status == LUA_YIELD);
  lua_checkstack(thread, 1);
  status = lua_resume(thread, L, 0, &count);
  printf("once more, status %d: %s\n", status, lua_tostring(thread, -1));
  lua_settop(L, 0);
}

static void resetting(lua_State *L) {
  static const char *const bodies[] = {
      "local x <close> = closer(print) coroutine.yield()",
      "local x <close> = closer(function() error('in close', 0) end) yield(1, 2)",
      "local x <close> = closer(function(_, e) print(e) end) error('in body', 0)",
      "local x <close> = closer(coroutine.yield) pcallk(nil, yield)", "return 1"};
  lua_State *thread = lua_newthread(L);
  int i, count;
  evaluate(L, "function closer(f) return setmetatable({}, {__close = f, "
              "__tostring = function() return 'closer' end}) end");
  for (i = 0; i < COUNT(bodies); i++) {
    load(thread, bodies[i]);
    SHOW_INTEGER(lua_resume(thread, NULL, 0, &count));
    show_result(thread, bodies[i], i % 2 ? lua_resetthread(thread) : lua_closethread(thread, L));
    SHOW_INTEGER(lua_status(thread));
  }
  lua_pushcfunction(thread, yield_one_and_continue);
  lua_pushinteger(thread, 1);
  SHOW_INTEGER(lua_resume(thread, L, 1, &count));
  lua_pop(thread, count);
  SHOW_INTEGER(lua_resume(thread, L, 0, &count));
  /* An idle thread is also a place for plain calls. */
  run(thread, "return coroutine.isyieldable(), coroutine.status((coroutine.running()))");
  run(thread, "yield()");
  run(thread, "return pcall(error, 'caught')");
  lua_settop(L, 0);
}

/* Servers resume the main thread itself. */
static void resume_main_thread(lua_State *L) {
  int count;
  SHOW_INTEGER(lua_isyieldable(L));
  load(L, "return 'done'");
  show_result(L, "main thread", lua_resume(L, NULL, 0, &count));
  run(L, "yield()");
}

int main(void) {
  static const luaL_Reg functions[] = {
      {"yield", yield_all},          {"yieldk", yield_one_and_continue},
      {"countdown", start_count_down}, {"callk", call_and_continue},
      {"pcallk", protect_and_continue}, {"call", call_plainly},
      {"protect", protect_plainly},  {"yieldable", yieldable},
      {"closing", close_on_return},  {"resume_self", resume_self},
      {NULL, NULL}};
  lua_State *L = open_state();
  lua_pushglobaltable(L);
  luaL_setfuncs(L, functions, 0);
  lua_pop(L, 1);
  drive(L, "return yield(...)");
  drive(L, "local a = coroutine.yield() return a, yieldk('kept', 'yielded')");
  drive(L, "countdown()");
  drive(L, "return pcall(countdown)");
  drive(L, "return callk(yield, 1), callk(math.abs, -1)");
  drive(L, "return callk(callk, function() return yieldk(1), 2, 3 end)");
  drive(L, "callk(function() yield() error 'late' end)");
  drive(L, "return pcallk(nil, yield, 'a')");
  drive(L, "return pcallk(nil, error, 'early')");
  drive(L, "return pcallk(string.upper, function() yield() error 'late' end)");
  drive(L, "return pcallk(nil, pcallk, string.upper, countdown)");
  drive(L, "return pcallk(yield, error, 'no yield in a handler')");
  drive(L, "call(yield)");
  drive(L, "local a, b = protect(coroutine.yield) yield(a, b)");
  drive(L, "return yieldable(), call(yieldable), pcall(yieldable)");
  drive(L, "return call(coroutine.wrap(function() yield 'inner' end))");
  drive(L, "for a, b in yield, 's' do if b > 2 then break end end");
  drive(L, "local t = setmetatable({}, {__index = yield, __lt = yield, __concat = yield}) "
           "return t.x, t < t, 'a' .. t .. 'b'");
  drive(L, "return closing(setmetatable({}, {__close = function() yield 'closing' end}), 1, 2)");
  drive(L, "return resume_self()");
  resetting(L);
  resume_main_thread(L);
  lua_close(L);
  return 0;
}
