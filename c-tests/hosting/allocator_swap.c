/* lua_setallocf on a running state, and modules that call the allocator themselves. */

#include "../harness.h"

static long calls;

static void *counting(void *data, void *block, size_t old_size, size_t size) {
  (void)old_size;
  CHECK(data == &calls);
  calls++;
  if (size > 0) return realloc(block, size);
  free(block);
  return NULL;
}

int main(void) {
  lua_State *L = open_state();
  void *data = &data;
  lua_Alloc original = lua_getallocf(L, &data);
  char *early = (char *)original(data, NULL, 0, 100);
  long before_closing;
  CHECK(data == NULL && lua_getallocf(L, NULL) == original);
  strcpy(early, "kept");
  evaluate(L, "old = {} for i = 1, 1000 do old[i] = {i} end");

  lua_setallocf(L, counting, &calls);
  CHECK(lua_getallocf(lua_newthread(L), &data) == counting && data == &calls);
  run(L, "for i = 1001, 20000 do old[i] = {i} end return #old, #('x'):rep(1e5)");
  CHECK(calls > 0);
  early = (char *)lua_getallocf(L, NULL)(data, early, 100, 100000);
  puts(early);
  CHECK(counting(data, early, 100000, 0) == NULL);

  before_closing = calls;
  lua_close(L);
  CHECK(calls > before_closing);
  return 0;
}
