// What a C++ host sees of errors, yields and its own exceptions. The expected output is what
// the reference prints when it is compiled as C++.

#include <cstdio>
#include <stdexcept>
#include <string>

#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>

namespace {

struct Noisy {
  const char *name;
  ~Noisy() { std::printf("destroyed %s\n", name); }
};

int raises(lua_State *L) {
  Noisy noisy{"by an error"};
  return luaL_error(L, "error %d", 1);
}

int checks(lua_State *L) {
  Noisy noisy{"by a check"};
  return static_cast<int>(luaL_checkinteger(L, 1));
}

int calls(lua_State *L) {
  Noisy noisy{"under a call"};
  lua_call(L, lua_gettop(L) - 1, 0);
  return 0;
}

int calls_directly(lua_State *L) {
  Noisy noisy{"under a built-in"};
  lua_CFunction built_in = lua_tocfunction(L, 1);
  lua_remove(L, 1);
  return built_in(L);
}

int yields(lua_State *L) {
  Noisy noisy{"by a yield"};
  return lua_yield(L, 1);
}

int filters(lua_State *L) {
  try {
    return luaL_error(L, "passes");
  } catch (const std::exception &) {
    std::puts("not reached");
  } catch (...) {
    std::puts("seen and thrown again");
    throw;
  }
  return 0;
}

struct Own {
  int code;
};

int throws(lua_State *L) {
  Noisy noisy{"by an exception"};
  lua_pushliteral(L, "top of the stack");
  throw Own{42};
}

const char *reads(lua_State *L, void *, size_t *) {
  Noisy noisy{"in a reader"};
  luaL_error(L, "unreadable");
  return nullptr;
}

void hook(lua_State *L, lua_Debug *) {
  Noisy noisy{"in a hook"};
  lua_sethook(L, nullptr, 0, 0);
  luaL_error(L, "hooked");
}

void report(lua_State *L, int status) {
  std::printf("status %d: %s\n", status, status == LUA_OK ? "-" : lua_tostring(L, -1));
  lua_settop(L, 0);
}

void run(lua_State *L, const char *code) {
  luaL_loadbuffer(L, code, std::char_traits<char>::length(code), "=script");
  report(L, lua_pcall(L, 0, 0, 0));
}

}  // namespace

int main() {
  lua_State *L = luaL_newstate();
  luaL_openlibs(L);
  const luaL_Reg functions[] = {
      {"raises", raises}, {"checks", checks},   {"calls", calls},   {"directly", calls_directly},
      {"yields", yields}, {"filters", filters}, {"throws", throws}, {nullptr, nullptr}};
  lua_pushglobaltable(L);
  luaL_setfuncs(L, functions, 0);
  lua_pop(L, 1);

  run(L, "raises()");
  run(L, "checks('x')");
  run(L, "calls(calls, function() local _ <close> = setmetatable({}, {}) end)");
  run(L, "print(pcall(calls, raises))");
  run(L, "directly(error, 'direct')");
  run(L, "print(coroutine.wrap(yields)('yielded'))");
  run(L, "filters()");
  report(L, lua_load(L, reads, nullptr, "=reader", nullptr));
  lua_sethook(L, hook, LUA_MASKCOUNT, 100);
  run(L, "while true do end");

  run(L, "throws()");
  run(L, "print(pcall(calls, throws))");
  run(L, "print(xpcall(throws, function() return 'handled' end))");
  run(L, "print(coroutine.resume(coroutine.create(throws)))");
  run(L, "print('still', 'usable')");

  // With no protected call in progress, the host's exception comes back to the host.
  try {
    luaL_loadstring(L, "calls(throws)");
    lua_call(L, 0, 0);
  } catch (const Own &own) {
    std::printf("the host caught %d\n", own.code);
  }
  lua_close(L);
}
