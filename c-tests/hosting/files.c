/* Lua's files are C streams, which hosts make, read and share. */

#include "../harness.h"

static int close_stream(lua_State *L) {
  luaL_Stream *stream = (luaL_Stream *)luaL_checkudata(L, 1, LUA_FILEHANDLE);
  printf("closing; marked as closed: %d\n", stream->closef == NULL);
  fclose(stream->f);
  lua_pushliteral(L, "closed by the host");
  return 1;
}

static int open_text(lua_State *L) {
  static char text[] = "first line\n42 0x10 rest";
  luaL_Stream *stream = (luaL_Stream *)lua_newuserdatauv(L, sizeof *stream, 0);
  stream->closef = NULL;
  luaL_setmetatable(L, LUA_FILEHANDLE);
  stream->f = fmemopen(text, strlen(text), "r");
  stream->closef = close_stream;
  return 1;
}

static luaL_Stream *stream_argument(lua_State *L) {
  return (luaL_Stream *)luaL_checkudata(L, 1, LUA_FILEHANDLE);
}

static int read_byte(lua_State *L) {
  lua_pushinteger(L, fgetc(stream_argument(L)->f));
  return 1;
}

static int write_from_c(lua_State *L) {
  fputs("[from C]", stream_argument(L)->f);
  return 0;
}

/* Closes a file that Lua opened, as modules do: through the function in its stream. */
static int close_from_c(lua_State *L) {
  luaL_Stream *stream = stream_argument(L);
  lua_CFunction close = stream->closef;
  stream->closef = NULL;
  return close(L);
}

int main(void) {
  lua_State *L = open_state();
  lua_register(L, "open_text", open_text);
  lua_register(L, "read_byte", read_byte);
  lua_register(L, "write_from_c", write_from_c);
  lua_register(L, "close_from_c", close_from_c);

  printf("printf, ");
  evaluate(L, "io.write('io.write, ') write_from_c(io.stdout) print(', print')");
  evaluate(L, "return io.stderr");
  CHECK(stream_argument(L)->f == stderr);
  run(L, "local f = open_text() "
         "return io.type(f), f:read('l', 'n'), read_byte(f), f:read('n', 'a'), f:close(), io.type(f)");
  run(L, "do local f <close> = open_text() end io.input(open_text()) return io.read()");
  run(L, "io.input(io.stdin) collectgarbage() collectgarbage()");
  run(L, "local f = io.tmpfile() f:write('a') write_from_c(f) f:write('b'):seek('set') "
         "return read_byte(f), f:read('a'), close_from_c(f), io.type(f)");
  run(L, "return close_from_c(io.popen('exit 3'))");
  run(L, "return close_from_c(io.stdout)");
  run(L, "left_open = open_text()");
  lua_close(L);
  return 0;
}
