/* Frames, locals, upvalues, tracebacks and the events that hooks see. */

#include "../harness.h"

static void show_information(const lua_Debug *frame) {
  printf("%s %s '%s', source %s (%zu) %s, lines %d-%d at %d, %d upvalues, %d parameters, "
         "vararg %d, tail %d\n",
         frame->what, frame->namewhat, or_null(frame->name), frame->source, frame->srclen,
         frame->short_src, frame->linedefined, frame->lastlinedefined, frame->currentline,
         frame->nups, frame->nparams, frame->isvararg, frame->istailcall != 0);
#if LUA55
  printf("  extra arguments %d\n", frame->extraargs);
#endif
}

static void show_locals(lua_State *L, const lua_Debug *frame, int step) {
  const char *name;
  int n;
  for (n = step; (name = lua_getlocal(L, frame, n)) != NULL; n += step) {
    /* What temporaries hold is the compiler's business. */
    if (strcmp(name, "(temporary)") != 0 && strcmp(name, "(C temporary)") != 0) {
      printf("  %d %s = ", n, name);
      show_value(L, -1);
      putchar('\n');
    }
    lua_pop(L, 1);
  }
}

static void show_frames(lua_State *L) {
  lua_Debug frame;
  int level;
  CHECK(!lua_getstack(L, -1, &frame));
  for (level = 0; lua_getstack(L, level, &frame); level++) {
    CHECK(lua_getinfo(L, "nSlutf", &frame) && lua_isfunction(L, -1));
    lua_pop(L, 1);
    show_information(&frame);
    show_locals(L, &frame, 1);
    show_locals(L, &frame, -1);
  }
}

static int inspect(lua_State *L) {
  show_frames(L);
  return 0;
}

static int set_local(lua_State *L) {
  lua_Debug frame;
  CHECK(lua_getstack(L, 1, &frame));
  SHOW_STRING(lua_setlocal(L, &frame, (int)lua_tointeger(L, 1)));
  SHOW_INTEGER(lua_gettop(L));
  return 0;
}

static void frames(lua_State *L) {
  lua_State *thread;
  int count;
  lua_register(L, "inspect", inspect);
  lua_register(L, "set_local", set_local);
  run(L, "local t = {}\nfunction t:method(a, ...)\n  local b = 2\n  inspect()\nend\n"
         "local function tail() return t:method(1, 'x', 'y') end\n"
         "for i = 1, 1 do for k in pairs{1} do tail() end end");
  run(L, "local t = setmetatable({}, {__index = inspect, __add = inspect, __call = inspect})\n"
         "local _ = t.x, t + 1, t(), pcall(inspect) for _ in inspect do end");
  run(L, "return (function(a, ...) set_local(1, 'a') set_local(-1, 'v') set_local(50, 0) "
         "return a, ... end)(1, 2)");
  thread = lua_newthread(L);
  load(thread, "local function f(x) coroutine.yield() end f(5)");
  lua_resume(thread, L, 0, &count);
  show_frames(thread);
  lua_settop(L, 0);
}

static void functions(lua_State *L) {
  lua_Debug information;
  int line;
  evaluate(L, "local u\nreturn function(a, b)\n  local c = u\n\n  return c\nend");
  SHOW_STRING(lua_getlocal(L, NULL, 2));
  SHOW_STRING(lua_getlocal(L, NULL, 3));
  STEP(CHECK(lua_getinfo(L, ">nSlutLf", &information)));
  show_information(&information);
  for (line = 1; line <= 7; line++) lua_rawgeti(L, 2, line);
  show_result(L, "active lines", 0);
  lua_pushcfunction(L, inspect);
  STEP(CHECK(lua_getinfo(L, ">nSlutL", &information)));
  show_information(&information);
  lua_pushcfunction(L, inspect);
  SHOW_INTEGER(lua_getinfo(L, ">S?", &information));
  show_result(L, "bad option", 0);
}

static void upvalues(lua_State *L) {
  int function, n;
  evaluate(L, "local a, b, c = 1, 2, 3 "
              "return function() return a, b end, function() return b, c end, "
              "load(string.dump(function() return a end, true))");
  lua_pushinteger(L, 4);
  lua_pushcclosure(L, inspect, 1);
  lua_pushcfunction(L, inspect);
  for (function = 1; function <= 5; function++) {
    for (n = 1; n <= 3; n++) {
      printf("%d.%d has an identity: %d\n", function, n, lua_upvalueid(L, function, n) != NULL);
      lua_pushinteger(L, function * 10 + n);
      SHOW_STRING(lua_setupvalue(L, function, n));
      STEP(SHOW_STRING(lua_getupvalue(L, function, n)));
      lua_settop(L, 5);
    }
  }
  CHECK(lua_upvalueid(L, 1, 2) == lua_upvalueid(L, 2, 1));
  CHECK(lua_upvalueid(L, 1, 1) != lua_upvalueid(L, 2, 2));
  lua_upvaluejoin(L, 1, 1, -4, 2);
  CHECK(lua_upvalueid(L, 1, 1) == lua_upvalueid(L, 2, 2));
  STEP(lua_settop(L, 1); lua_call(L, 0, 2));
  lua_settop(L, 0);
}

static void log_event(lua_State *L, lua_Debug *frame) {
  int n;
  printf("event %d, line %d", frame->event, frame->currentline);
  CHECK(lua_getinfo(L, "nSr", frame));
  printf(", %s %s, transfers", frame->what, or_null(frame->name));
  for (n = 0; n < frame->ntransfer; n++) {
    CHECK(lua_getlocal(L, frame, frame->ftransfer + n) != NULL);
    putchar(' ');
    show_value(L, -1);
    lua_pop(L, 1);
  }
  putchar('\n');
  /* Code that a hook runs is not hooked, and what a hook leaves on the stack is dropped. */
  evaluate(L, "return math.abs(1)");
}

static void hooks(lua_State *L) {
  CHECK(lua_gethook(L) == NULL);
  lua_sethook(L, log_event, LUA_MASKCALL | LUA_MASKRET | LUA_MASKLINE, 9);
  CHECK(lua_gethook(L) == log_event);
  SHOW_INTEGER(lua_gethookmask(L));
  SHOW_INTEGER(lua_gethookcount(L));
  run(L, "local function f(a, b)\n  return math.max(a, b)\nend\n"
         "local function g(...)\n  return f(...)\nend\n"
         "for i = 1, 2 do\n  g(i, 5)\nend\nfor _ in ipairs{1} do end\n"
         "pcall(error, 'x')\nreturn (debug.gethook())");
  lua_sethook(L, log_event, 0, 0);
  CHECK(lua_gethook(L) == NULL);
  lua_sethook(L, NULL, LUA_MASKLINE, 0);
  SHOW_INTEGER(lua_gethookmask(L));
}

static int traceback(lua_State *L) {
  luaL_traceback(L, L, lua_tostring(L, 1), (int)lua_tointeger(L, 2));
  puts(lua_tostring(L, -1));
  luaL_where(L, (int)lua_tointeger(L, 2));
  return 1;
}

int main(void) {
  lua_State *L = open_state();
  frames(L);
  functions(L);
  upvalues(L);
  hooks(L);
  lua_register(L, "traceback", traceback);
  run(L, "return traceback(nil, 0), traceback('one', 1), traceback('too deep', 9)");
  run(L, "local function f(n) if n == 0 then return traceback('long', 1) end return (f(n - 1)) end "
         "return (('x'):gsub('.', function() return f(40) end))");
  lua_close(L);
  return 0;
}
