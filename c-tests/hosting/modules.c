/* Loading C modules, and finalizing their objects before they are unloaded.
 * The environment variable SAMPLE_MODULE is the path of c-tests/modules/sample.c, compiled. */

#include <unistd.h>

#include "../harness.h"

static void use_module(void) {
  lua_State *L = open_state();
  evaluate(L, "package.path, package.cpath = './?.lua', './?.so'");
  run(L, "sample, path = require 'sample' return sample.name, sample.path, path");
  run(L, "local c = sample.counter(40) return c:add(2), #c, tostring(c)");
  run(L, "sample.counter(1):add('x')");
  run(L, "sample.counter(1).add({})");
  run(L, "return sample.map({1, 2}, function(n) return n * 1.5 end)");
  run(L, "return require 'sample.inner'");
  run(L, "return require 'sample.absent'");
  run(L, "return require('sample-v2').name");
  run(L, "return pcall(require, 'other')");
  run(L, "return package.loadlib('./sample.so', 'luaopen_sample_inner')()");
  run(L, "return package.loadlib('./sample.so', '*')");
  run(L, "return package.loadlib('./sample.so', 'absent')");
  run(L, "return package.loadlib('./absent.so', 'absent')");
  run(L, "collectgarbage() collectgarbage() kept = sample.counter(7)");
  puts("closing");
  lua_close(L);
  puts("closed");
}

int main(void) {
  const char *module = getenv("SAMPLE_MODULE");
  CHECK(module != NULL);
  CHECK(symlink(module, "sample.so") == 0 && symlink(module, "sample-v2.so") == 0);
  CHECK(symlink(module, "other.so") == 0);
  use_module();
  use_module();
  return 0;
}
