/* The JIT as a host sees it: its modes, its mappings, its memory, and what happens without them.
 * HAS_JIT is 1 if the library was built with it, and else 0. */

#include "../harness.h"
#include "perilune.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <stddef.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

static const char HOT_LOOP[] = "local s = 0 for i = 1, 1e5 do s = s + i end assert(s == 5000050000)";

static lua_State *open_compiling(void) {
  lua_State *L = open_state();
  CHECK(perilune_setjit(L, PERILUNE_JIT_ON));
  return L;
}

/* The bytes of executable memory that belong to no file. None of the process's may be writable. */
static size_t code_mapped(void) {
  FILE *maps = fopen("/proc/self/maps", "r");
  char line[1024], access[5];
  size_t start, end, total = 0;
  CHECK(maps != NULL);
  while (fgets(line, sizeof line, maps)) {
    CHECK(sscanf(line, "%zx-%zx %4s", &start, &end, access) == 3);
    CHECK(access[1] != 'w' || access[2] != 'x');
    if (access[2] == 'x' && !strpbrk(line, "/[")) total += end - start;
  }
  fclose(maps);
  return total;
}

static void changes_mode(void) {
  lua_State *L = open_state();
  lua_Integer bytes;
  int mode;
  CHECK(!perilune_setjit(L, -1) && !perilune_setjit(L, 99));
  evaluate(L, "function sum(n) local s = 0 for i = 1, n do s = s + i end return s end");
  for (mode = PERILUNE_JIT_EAGER; mode >= PERILUNE_JIT_OFF; mode--) {
    CHECK(perilune_setjit(L, mode));
    evaluate(L, "for i = 1, 100 do assert(sum(1000) == 500500) end");
  }
  bytes = perilune_jitcounter(L, PERILUNE_COUNT_BYTES);
  evaluate(L, HOT_LOOP);
  CHECK(bytes > 0 && perilune_jitcounter(L, PERILUNE_COUNT_BYTES) == bytes);
  CHECK(perilune_jitcounter(L, 99) == -1);
  lua_close(L);
}

/* Whether a loop of so many passes is compiled under this value of PERILUNE_JIT. */
static int is_compiled(const char *mode, int passes) {
  lua_State *L;
  lua_Integer traces;
  CHECK(setenv("PERILUNE_JIT", mode, 1) == 0);
  L = open_state();
  evaluate(L, lua_pushfstring(L, "local s = 0 for i = 1, %d do s = s + i end", passes));
  traces = perilune_jitcounter(L, PERILUNE_COUNT_TRACES);
  lua_close(L);
  return traces > 0;
}

/* The tests that compare the modes with each other choose them in this way. */
static void takes_its_mode_from_the_environment(void) {
  CHECK(!is_compiled("off", 1000));
  CHECK(!is_compiled("on", 100) && is_compiled("on", 1000));
  CHECK(!is_compiled("unknown", 100) && is_compiled("unknown", 1000));
  CHECK(!is_compiled("9", 3) && is_compiled("9", 100));
  CHECK(is_compiled("eager", 3));
}

static void maps_only_when_hot(void) {
  size_t before = code_mapped();
  lua_State *L = open_compiling();
  evaluate(L, "for i = 1, 10 do string.rep('x', i) end");
  CHECK(code_mapped() == before && perilune_jitcounter(L, PERILUNE_COUNT_TRACES) == 0);
  evaluate(L, HOT_LOOP);
  CHECK(code_mapped() > before && perilune_jitcounter(L, PERILUNE_COUNT_FUNCTIONS) == 1);
  lua_close(L);
  CHECK(code_mapped() == before);
}

static void counts_why_code_is_left(void) {
  lua_State *L = open_compiling();
  evaluate(L, "local function twice(x) return x + x end "
              "for i = 1, 2e4 do twice(i < 1e4 and i or 0.5) end");
  CHECK(perilune_jitcounter(L, PERILUNE_COUNT_INLINED) > 0);
  CHECK(perilune_jitcounter(L, PERILUNE_COUNT_BRANCH_EXITS) > 0);
  lua_close(L);
  L = open_compiling();
  evaluate(L, "local t = {1} for i = 1, 2e4 do if i == 1e4 then t[1] = 'x' end local v = t[1] end");
  CHECK(perilune_jitcounter(L, PERILUNE_COUNT_GUARD_EXITS) > 0);
  /* An exit that is often taken gets code of its own. */
  CHECK(perilune_jitcounter(L, PERILUNE_COUNT_GUARD_EXITS) < 1000);
  lua_close(L);
}

static void in_child(void (*work)(lua_State *), lua_State *L) {
  int status;
  pid_t child = fork();
  CHECK(child >= 0);
  if (child == 0) {
    work(L);
    _exit(0);
  }
  CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void compile_other_code(lua_State *L) {
  evaluate(L, "for i = 1, 1e4 do assert(scale(i + 0.5) == 3 * i + 1.5) end");
}

static void survives_fork(void) {
  lua_State *L = open_compiling();
  const char *check = "for i = 1, 1e4 do assert(scale(i) == 3 * i) end";
  evaluate(L, "function scale(x) for _ = 1, 1 do x = x * 3 end return x end");
  evaluate(L, check);
  in_child(compile_other_code, L);
  evaluate(L, HOT_LOOP);
  evaluate(L, check);
  compile_other_code(L);
  lua_close(L);
}

/* Has the kernel refuse this process any more executable memory, and goes on running Lua. */
static void run_without_executable_memory(lua_State *L) {
  struct sock_filter rules[] = {
    BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
    BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[2])),
    BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
    BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  };
  struct sock_fprog filter = {COUNT(rules), rules};
  lua_Integer traces = perilune_jitcounter(L, PERILUNE_COUNT_TRACES);
  CHECK(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0);
  CHECK(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0);
  evaluate(L, HOT_LOOP);
  evaluate(L, "if warm then for i = 1, 1e4 do assert(warm(i) == i + 1) end end");
  CHECK(perilune_jitcounter(L, PERILUNE_COUNT_TRACES) == traces);
}

static void interprets_when_refused(void) {
  lua_State *L = open_compiling();
  in_child(run_without_executable_memory, L);
  evaluate(L, "function warm(x) return x + 1 end for i = 1, 1e4 do warm(i) end");
  in_child(run_without_executable_memory, L);
  lua_close(L);
}

static lua_State *run_fresh_chunks(int mode) {
  lua_State *L = open_compiling();
  CHECK(perilune_setjit(L, mode));
  evaluate(L, "local body = ('s = s + t[i % 3 + 1] '):rep(30) "
              "for n = 1, 1500 do "
              "  local chunk = load('local s, t = 0, {1, 1, 1} for i = 1, 600 do ' .. body .. 'end return s') "
              "  assert(chunk() == 18000) "
              "end");
  CHECK(perilune_jitcounter(L, PERILUNE_COUNT_FLUSHES) > 0);
  return L;
}

static void reclaims_code(void) {
  size_t before = code_mapped();
  lua_State *L = run_fresh_chunks(PERILUNE_JIT_EAGER);
  CHECK(perilune_jitcounter(L, PERILUNE_COUNT_BYTES) > 4 << 20);
  CHECK(code_mapped() - before < 3 << 20);
  lua_close(L);
}

static void stops_compiling_what_dies_young(void) {
  lua_State *L = run_fresh_chunks(PERILUNE_JIT_ON);
  long long functions = perilune_jitcounter(L, PERILUNE_COUNT_FUNCTIONS);
  CHECK(functions < 300);
  evaluate(L, "local s = 0 for i = 1, 20000 do s = s + i end");
  CHECK(perilune_jitcounter(L, PERILUNE_COUNT_FUNCTIONS) > functions);
  lua_close(L);
}

static int switch_off(lua_State *L) {
  CHECK(perilune_setjit(L, PERILUNE_JIT_OFF));
  return 0;
}

/* Frames of suspended coroutines and of callers still lead into the code that is dropped. */
static void drops_code_under_its_callers(void) {
  lua_State *L = open_compiling();
  lua_register(L, "switch_off", switch_off);
  evaluate(L, "local count = coroutine.wrap(function() for i = 1, 1e9 do coroutine.yield(i) end end) "
              "local function down(n, last) "
              "  if n > 0 then return 1 + down(n - 1, last) end "
              "  if last then switch_off() end "
              "  return 0 "
              "end "
              "for i = 1, 6000 do assert(count() == i and down(5, i == 5000) == 5) end");
  CHECK(perilune_jitcounter(L, PERILUNE_COUNT_FLUSHES) == 1);
  lua_close(L);
}

static lua_State *looping;

static void stop(lua_State *L, lua_Debug *record) {
  CHECK(lua_getinfo(L, "l", record) && record->currentline == 2);
  CHECK(strcmp(lua_getlocal(L, record, 1), "passes") == 0 && lua_tonumber(L, -1) > 1000);
  lua_sethook(L, NULL, 0, 0);
  luaL_error(L, "stopped");
}

static void on_alarm(int signal_number) {
  (void)signal_number;
  if (perilune_jitcounter(looping, PERILUNE_COUNT_TRACES) > 0) lua_sethook(looping, stop, LUA_MASKCOUNT, 1);
}

static void hooks_a_compiled_loop(void) {
  struct itimerval timer = {{0, 50000}, {0, 50000}}, off = {{0, 0}, {0, 0}};
  struct sigaction action;
  memset(&action, 0, sizeof action);
  action.sa_handler = on_alarm;
  looping = open_compiling();
  sigaction(SIGVTALRM, &action, NULL);
  setitimer(ITIMER_VIRTUAL, &timer, NULL);
  CHECK(try_code(looping, "local passes = 0.5\nwhile true do passes = passes + 1 end") == LUA_ERRRUN);
  setitimer(ITIMER_VIRTUAL, &off, NULL);
  CHECK(top_contains(looping, "stopped"));
  lua_close(looping);
}

static void names_code_for_perf(void) {
  lua_State *L = open_state();
  char path[64], name[64];
  size_t address, size;
  FILE *map;
  CHECK(perilune_setjit(L, PERILUNE_JIT_PERF));
  sprintf(path, "/tmp/perf-%ld.map", (long)getpid());
  remove(path);
  evaluate(L, HOT_LOOP);
  CHECK((map = fopen(path, "r")) != NULL);
  CHECK(fscanf(map, "%zx %zx %63s", &address, &size, name) == 3);
  CHECK(address != 0 && size > 0 && strcmp(name, "lua:test:0") == 0);
  fclose(map);
  remove(path);
  lua_close(L);
}

static void is_absent(void) {
  size_t before = code_mapped();
  lua_State *L = open_state();
  CHECK(!perilune_setjit(L, PERILUNE_JIT_ON) && perilune_jitcounter(L, PERILUNE_COUNT_BYTES) == -1);
  evaluate(L, HOT_LOOP);
  CHECK(code_mapped() == before);
  lua_close(L);
}

int main(void) {
  if (!HAS_JIT) {
    is_absent();
    return 0;
  }
  changes_mode();
  maps_only_when_hot();
  counts_why_code_is_left();
  survives_fork();
  interprets_when_refused();
  reclaims_code();
  stops_compiling_what_dies_young();
  drops_code_under_its_callers();
  hooks_a_compiled_loop();
  names_code_for_perf();
  takes_its_mode_from_the_environment();
  return 0;
}
