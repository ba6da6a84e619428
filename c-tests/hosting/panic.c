/* A panic function that jumps back into the host, which goes on using the state. */

#include <setjmp.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../harness.h"

static jmp_buf recovery;
static int quiet;

static int recover(lua_State *L) {
  if (!quiet) printf("panic: %s\n", or_null(lua_tostring(L, -1)));
  longjmp(recovery, 1);
}

static void raise_directly(lua_State *L) {
  lua_pushliteral(L, "raised by the host");
  lua_error(L);
}

static void index_nil(lua_State *L) {
  lua_pushnil(L);
  lua_getfield(L, -1, "x");
}

static void call_failing_script(lua_State *L) {
  load(L, "local x <close> = setmetatable({}, {__close = function() closed = true end}) "
          "string.gsub('a', 'a', function() error 'deep down' end)");
  lua_call(L, 0, 0);
}

static void exhaust_memory(lua_State *L) { lua_newuserdatauv(L, (size_t)1 << 50, 0); }

static void fail_in_another_thread(lua_State *L) { index_nil(lua_newthread(L)); }

static void survive(lua_State *L, void (*misstep)(lua_State *)) {
  if (setjmp(recovery) == 0) {
    misstep(L);
    CHECK(!"the panic function ran");
  }
  lua_settop(L, 0);
}

static void default_panic_aborts(void) {
  const struct rlimit no_core = {0, 0};
  int status;
  fflush(stdout);
  if (fork() == 0) {
    setrlimit(RLIMIT_CORE, &no_core);
    raise_directly(luaL_newstate());
    _exit(0);
  }
  CHECK(wait(&status) > 0 && WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
}

int main(void) {
  static void (*const missteps[])(lua_State *) = {raise_directly, index_nil, call_failing_script,
                                                  exhaust_memory, fail_in_another_thread};
  Ledger ledger;
  lua_State *L;
  int i;
  default_panic_aborts();
  L = open_with_ledger(&ledger);
  CHECK(lua_atpanic(L, recover) == NULL && lua_atpanic(L, recover) == recover);
  for (i = 0; i < COUNT(missteps); i++) {
    survive(L, missteps[i]);
    run(L, "collectgarbage() return closed, debug.traceback(), pcall(error, 'caught')");
  }
  /* Nothing adds up from one panic to the next. */
  quiet = 1;
  for (i = 0; i < 1000; i++) survive(L, i % 2 ? index_nil : raise_directly);
  run(L, "return coroutine.wrap(function() coroutine.yield 'fine' end)()");
  lua_close(L);
  CHECK(ledger.used == 0);
  return 0;
}
