/* Loading source and binary chunks from readers, buffers and files, and dumping them. */

#include "../harness.h"

typedef struct Bytes {
  char data[4096];
  size_t size, position;
  int calls;
} Bytes;

static int append(lua_State *L, const void *piece, size_t size, void *target) {
  Bytes *bytes = (Bytes *)target;
  (void)L;
  CHECK(bytes->size + size <= sizeof bytes->data);
  if (size > 0) memcpy(bytes->data + bytes->size, piece, size);
  bytes->size += size;
  return 0;
}

static int refuse(lua_State *L, const void *piece, size_t size, void *target) {
  (void)L, (void)piece, (void)size;
  ((Bytes *)target)->calls++;
  return 17;
}

static int raise_in_writer(lua_State *L, const void *piece, size_t size, void *target) {
  (void)piece, (void)size, (void)target;
  return luaL_error(L, "writer failed");
}

/* Hands out one byte at a time from the same place, and collects in between. */
static const char *trickle(lua_State *L, void *source, size_t *size) {
  static char byte;
  Bytes *bytes = (Bytes *)source;
  lua_pushfstring(L, "garbage %d", bytes->calls++);
  lua_pop(L, 1);
  lua_gc(L, LUA_GCCOLLECT);
  if (bytes->position == bytes->size) return NULL;
  byte = bytes->data[bytes->position++];
  *size = 1;
  return &byte;
}

static const char *raise_in_reader(lua_State *L, void *calls, size_t *size) {
  if (++*(int *)calls == 3) luaL_error(L, "reader failed");
  *size = 12;
  return "local x = 1 ";
}

static const char source[] =
    "local prefix = 'a constant that is much too long to be interned' "
    "local function join(...) return prefix:sub(1, 1) .. table.concat({...}, 1.5) end "
    "return join('x', 1 << 40), debug.getinfo(1, 'Sl').short_src, debug.getinfo(1, 'l').currentline";

static void finish(lua_State *L, const char *label, int status) {
  show_result(L, label, status ? status : lua_pcall(L, 0, LUA_MULTRET, 0));
}

static void readers(lua_State *L) {
  Bytes text = {{0}, 0, 0, 0};
  int calls = 0;
  append(L, source, strlen(source), &text);
  finish(L, "trickled source", lua_load(L, trickle, &text, NULL, NULL));
  finish(L, "empty source", lua_load(L, trickle, &text, "=empty", "t"));
  finish(L, "failing reader", lua_load(L, raise_in_reader, &calls, "=failing", NULL));
}

static int dump_to_failing_writer(lua_State *L) {
  load(L, source);
  return lua_dump(L, raise_in_writer, NULL, 0);
}

static void binary_chunks(lua_State *L, int strip) {
  Bytes chunk = {{0}, 0, 0, 0};
  size_t size;
  load(L, source);
  SHOW_INTEGER(lua_dump(L, append, &chunk, strip));
  SHOW_INTEGER(lua_dump(L, refuse, &chunk, strip));
  SHOW_INTEGER(chunk.calls);
  show_result(L, "after dumping", 0);
  finish(L, "trickled chunk", lua_load(L, trickle, &chunk, "=binary", "b"));
  finish(L, "as text", luaL_loadbufferx(L, chunk.data, chunk.size, "=binary", "t"));
  for (size = 1; size < chunk.size; size++) {
    CHECK(luaL_loadbufferx(L, chunk.data, size, "@cut", NULL) == LUA_ERRSYNTAX);
    if (size < 40) show_stack(L, "truncated");
    lua_settop(L, 0);
  }
#if LUA55
  /* From a fixed buffer, the reference finds lines in a stripped function where there are none. */
  if (!strip) {
    static _Alignas(16) char fixed[4096];
    memcpy(fixed, chunk.data, chunk.size);
    finish(L, "fixed buffer", luaL_loadbufferx(L, fixed, chunk.size, "=fixed", "B"));
  }
#endif
}

static void names(lua_State *L) {
  static const char *const names[] = {
      "=name", "@file.lua", "two\nlines", "", "=",
      "=a name that goes on for so long that only the start of it fits in a message",
      "@/a/path/that/goes/on/for/so/long/that/only/the/end/of/it/fits/in/a/message.lua",
      "source text that goes on for so long that only the start of it fits in a message"};
  int i;
  for (i = 0; i < COUNT(names); i++) finish(L, "named", luaL_loadbuffer(L, "x = = 1", 7, names[i]));
  finish(L, "string", luaL_loadstring(L, "error 'from a string'"));
  finish(L, "as binary", luaL_loadbufferx(L, "return 1", 8, "=text", "b"));
}

static void load_file_of(lua_State *L, const char *contents, const char *mode) {
  FILE *file = fopen("chunk.lua", "wb");
  CHECK(file != NULL && fputs(contents, file) >= 0 && fclose(file) == 0);
  finish(L, "file", luaL_loadfilex(L, "chunk.lua", mode));
}

static void files(lua_State *L) {
  load_file_of(L, "", NULL);
  load_file_of(L, "#!/usr/bin/env lua\nerror 'on line two'", NULL);
  load_file_of(L, "\xEF\xBB\xBFreturn 'after a mark'", "t");
  load_file_of(L, "\xEF\xBB\xBF# only a comment", NULL);
  load_file_of(L, "\xEF\xBBreturn", NULL);
  load_file_of(L, "\r\n\r\rerror '\xE9'", NULL);
  load_file_of(L, "return 1", "b");
  evaluate(L, "local f = io.open('chunk.lua', 'wb') "
              "f:write('#!lua\\n', string.dump(function() return 'binary' end)):close()");
  finish(L, "binary after a comment", luaL_loadfile(L, "chunk.lua"));
  finish(L, "missing", luaL_loadfile(L, "missing.lua"));
  finish(L, "directory", luaL_loadfile(L, "."));
  finish(L, "standard input", luaL_loadfile(L, NULL));
}

int main(void) {
  lua_State *L = open_state();
  readers(L);
  binary_chunks(L, 0);
  binary_chunks(L, 1);
  ATTEMPT(dump_to_failing_writer);
  names(L);
  files(L);
  lua_close(L);
  return 0;
}
