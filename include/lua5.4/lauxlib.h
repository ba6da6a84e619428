/* Perilune's lauxlib.h, written by `make headers`. */

#ifndef lauxlib_h
#define lauxlib_h

#include <stddef.h>
#include <stdio.h>

#include "lua.h"

/* Well-known names: the globals' module, two fields of the registry, the metatable of files. */
#define LUA_GNAME "_G"
#define LUA_LOADED_TABLE "_LOADED"
#define LUA_PRELOAD_TABLE "_PRELOAD"
#define LUA_FILEHANDLE "FILE*"

/* The status of a file that cannot be opened or read. */
#define LUA_ERRFILE 6

/* A reference to nothing. */
#define LUA_NOREF -2

/* The reference to nil. */
#define LUA_REFNIL -1

/* The room inside a `luaL_Buffer`, aligned as userdata is. */
typedef union luaL_BufferRoom {
  double alignment;
  char b[LUAL_BUFFERSIZE];
} luaL_BufferRoom;

/* A string being built: `n` of the `size` bytes at `b` are in use. */
typedef struct luaL_Buffer {
  char *b;
  size_t size;
  size_t n;
  lua_State *L;
  union luaL_BufferRoom init;
} luaL_Buffer;

/* An entry of a list of functions. A null name ends the list. */
typedef struct luaL_Reg {
  const char *name;
  lua_CFunction func;
} luaL_Reg;

/* The start of a file handle. `closef` is null once the file is closed. */
typedef struct luaL_Stream {
  FILE *f;
  lua_CFunction closef;
} luaL_Stream;

#ifdef __cplusplus
extern "C" {
#endif

/* Raises a message formatted as by `lua_pushfstring`, after the caller's position. */
extern int luaL_error(lua_State *L, const char *format, ...);

/* Raises `bad argument #1 to 'f' (message)`. */
LUA_API int luaL_argerror(lua_State *L, int argument, const char *message);

/* Raises the error for an argument that is not of the `expected` type. */
LUA_API int luaL_typeerror(lua_State *L, int argument, const char *expected);

/* Raises unless there is such an argument, if only nil. */
LUA_API void luaL_checkany(lua_State *L, int argument);

/* Raises unless the argument is of type `kind`. */
LUA_API void luaL_checktype(lua_State *L, int argument, int kind);

/* The argument as a float. */
LUA_API lua_Number luaL_checknumber(lua_State *L, int argument);

/* The argument as a float, or `fallback` if it is nil or missing. */
LUA_API lua_Number luaL_optnumber(lua_State *L, int argument, lua_Number fallback);

/* The argument as an integer. */
LUA_API lua_Integer luaL_checkinteger(lua_State *L, int argument);

/* The argument as an integer, or `fallback` if it is nil or missing. */
LUA_API lua_Integer luaL_optinteger(lua_State *L, int argument, lua_Integer fallback);

/* The argument as `lua_tolstring` gives it. */
LUA_API const char *luaL_checklstring(lua_State *L, int argument, size_t *length);

/* The argument as `lua_tolstring` gives it, or `fallback` if it is nil or missing. */
LUA_API const char *luaL_optlstring(lua_State *L, int argument, const char *fallback, size_t *length);

/* The position in `options`, which null ends, of the argument or else of `fallback`. */
LUA_API int luaL_checkoption(lua_State *L, int argument, const char *fallback, const char *const *options);

/* Makes room for `count` more values, or raises `stack overflow (purpose)`. */
LUA_API void luaL_checkstack(lua_State *L, int count, const char *purpose);

/* Pushes `chunk:line: ` for the call at `level`, or an empty string. */
LUA_API void luaL_where(lua_State *L, int level);

/* Pushes a traceback of `thread` from `level` outwards, after `message` unless that is null. */
LUA_API void luaL_traceback(lua_State *L, lua_State *thread, const char *message, int level);

/* Starts an empty buffer, which pushes one value. */
LUA_API void luaL_buffinit(lua_State *L, struct luaL_Buffer *buffer);

/* `luaL_buffinit`, then `luaL_prepbuffsize`. */
LUA_API char *luaL_buffinitsize(lua_State *L, struct luaL_Buffer *buffer, size_t size);

/* Room for `size` more bytes, which count once `luaL_addsize` is called. */
LUA_API char *luaL_prepbuffsize(struct luaL_Buffer *buffer, size_t size);

/* Appends `length` bytes. */
LUA_API void luaL_addlstring(struct luaL_Buffer *buffer, const char *bytes, size_t length);

/* Appends a C string. */
LUA_API void luaL_addstring(struct luaL_Buffer *buffer, const char *text);

/* Pops a string or a number, and appends it. */
LUA_API void luaL_addvalue(struct luaL_Buffer *buffer);

/* Appends `text` with each occurrence of `pattern` replaced. */
LUA_API void luaL_addgsub(struct luaL_Buffer *buffer, const char *text, const char *pattern, const char *replacement);

/* Ends the buffer, leaving its text on the stack. */
LUA_API void luaL_pushresult(struct luaL_Buffer *buffer);

/* `luaL_addsize`, then `luaL_pushresult`. */
LUA_API void luaL_pushresultsize(struct luaL_Buffer *buffer, size_t size);

/* Pushes `text` with each occurrence of `pattern` replaced, and gives the result. */
LUA_API const char *luaL_gsub(lua_State *L, const char *text, const char *pattern, const char *replacement);

/* `lua_load` for a chunk of `size` bytes. */
LUA_API int luaL_loadbufferx(lua_State *L, const char *bytes, size_t size, const char *name, const char *mode);

/* `lua_load` for a C string, which is also the chunk's name. */
LUA_API int luaL_loadstring(lua_State *L, const char *text);

/* `lua_load` for a file, or for standard input if `path` is null. */
LUA_API int luaL_loadfilex(lua_State *L, const char *path, const char *mode);

/* Makes a state on `realloc` and `free` that reports warnings and panics on `stderr`; or null. */
LUA_API lua_State *luaL_newstate(void);

/* Raises unless the caller was compiled for this version and these numbers. */
LUA_API void luaL_checkversion_(lua_State *L, lua_Number version, size_t sizes);

/* Stores a list of functions in the table below the top `upvalues` values, which they all get. */
LUA_API void luaL_setfuncs(lua_State *L, const struct luaL_Reg *functions, int upvalues);

/* Pushes the table in a named field, making one if there is none. Tells whether there was. */
LUA_API int luaL_getsubtable(lua_State *L, int index, const char *name);

/* Pushes the module `name`, which `open` makes unless it is loaded; `global` also sets a global. */
LUA_API void luaL_requiref(lua_State *L, const char *name, lua_CFunction open, int global);

/* Pushes a field of a value's metatable and gives its type; for nil, pushes nothing. */
LUA_API int luaL_getmetafield(lua_State *L, int index, const char *name);

/* Calls a value's metamethod on it and pushes the result; if it has none, gives 0. */
LUA_API int luaL_callmeta(lua_State *L, int index, const char *name);

/* Pushes the registry's metatable `name`, and tells whether it had to be made. */
LUA_API int luaL_newmetatable(lua_State *L, const char *name);

/* Gives the top value the registry's metatable `name`. */
LUA_API void luaL_setmetatable(lua_State *L, const char *name);

/* The block of a userdata that has the registry's metatable `name`, or null. */
LUA_API void *luaL_testudata(lua_State *L, int index, const char *name);

/* The block of an argument that must be a userdata with the registry's metatable `name`. */
LUA_API void *luaL_checkudata(lua_State *L, int argument, const char *name);

/* Pops a value into the table at `index` under an unused integer key, and gives the key. */
LUA_API int luaL_ref(lua_State *L, int index);

/* Frees a key that `luaL_ref` gave. */
LUA_API void luaL_unref(lua_State *L, int index, int reference);

/* The length of a value, as `#` gives it, which must be an integer. */
LUA_API lua_Integer luaL_len(lua_State *L, int index);

/* Pushes what `tostring` makes of a value, and gives that text. */
LUA_API const char *luaL_tolstring(lua_State *L, int index, size_t *length);

/* Pushes the results of a function on files: true, or else nil, a message and `errno`. */
LUA_API int luaL_fileresult(lua_State *L, int succeeded, const char *path);

/* Pushes the results of `os.execute` for a wait status. */
LUA_API int luaL_execresult(lua_State *L, int status);

#ifdef __cplusplus
}
#endif

/* Arguments */
#define luaL_argcheck(L, condition, argument, message) \
  ((void)(luai_likely(condition) || luaL_argerror(L, (argument), (message))))
#define luaL_argexpected(L, condition, argument, type) \
  ((void)(luai_likely(condition) || luaL_typeerror(L, (argument), (type))))
#define luaL_checkstring(L, argument) (luaL_checklstring(L, (argument), NULL))
#define luaL_optstring(L, argument, fallback) (luaL_optlstring(L, (argument), (fallback), NULL))
#define luaL_opt(L, check, argument, fallback) \
  (lua_isnoneornil(L, (argument)) ? (fallback) : check(L, (argument)))
#define luaL_typename(L, index) lua_typename(L, lua_type(L, (index)))
#define luaL_getmetatable(L, name) (lua_getfield(L, LUA_REGISTRYINDEX, (name)))

/* Modules */
#define LUAL_NUMSIZES (sizeof(lua_Integer) * 16 + sizeof(lua_Number))
#define luaL_checkversion(L) luaL_checkversion_(L, LUA_VERSION_NUM, LUAL_NUMSIZES)
#define luaL_newlibtable(L, list) lua_createtable(L, 0, sizeof(list) / sizeof((list)[0]) - 1)
#define luaL_newlib(L, list) \
  (luaL_checkversion(L), luaL_newlibtable(L, list), luaL_setfuncs(L, list, 0))

/* Chunks */
#define luaL_loadfile(L, path) luaL_loadfilex(L, path, NULL)
#define luaL_loadbuffer(L, bytes, size, name) luaL_loadbufferx(L, bytes, size, name, NULL)
#define luaL_dofile(L, path) (luaL_loadfile(L, path) || lua_pcall(L, 0, LUA_MULTRET, 0))
#define luaL_dostring(L, text) (luaL_loadstring(L, text) || lua_pcall(L, 0, LUA_MULTRET, 0))

/* Buffers */
#define luaL_bufflen(buffer) ((buffer)->n)
#define luaL_buffaddr(buffer) ((buffer)->b)
#define luaL_addsize(buffer, count) ((buffer)->n += (count))
#define luaL_buffsub(buffer, count) ((buffer)->n -= (count))
#define luaL_prepbuffer(buffer) luaL_prepbuffsize(buffer, LUAL_BUFFERSIZE)
#define luaL_addchar(buffer, byte) \
  ((void)((buffer)->n < (buffer)->size || luaL_prepbuffsize((buffer), 1)), \
   ((buffer)->b[(buffer)->n++] = (byte)))

/* Integer arithmetic that wraps, and the value that means failure */
#define luaL_intop(op, left, right) ((lua_Integer)((lua_Unsigned)(left) op (lua_Unsigned)(right)))
#define luaL_pushfail(L) lua_pushnil(L)

/* Assertions and output */
#if !defined(lua_assert)
#if defined(LUAI_ASSERT)
#include <assert.h>
#define lua_assert(condition) assert(condition)
#else
#define lua_assert(condition) ((void)0)
#endif
#endif
#if !defined(lua_writestring)
#define lua_writestring(bytes, size) fwrite((bytes), 1, (size), stdout)
#endif
#if !defined(lua_writeline)
#define lua_writeline() (lua_writestring("\n", 1), fflush(stdout))
#endif
#if !defined(lua_writestringerror)
#define lua_writestringerror(format, x) (fprintf(stderr, (format), (x)), fflush(stderr))
#endif

/* Names from older versions */
#if defined(LUA_COMPAT_APIINTCASTS)
#define luaL_checkint(L, argument) ((int)luaL_checkinteger(L, (argument)))
#define luaL_checklong(L, argument) ((long)luaL_checkinteger(L, (argument)))
#define luaL_checkunsigned(L, argument) ((lua_Unsigned)luaL_checkinteger(L, argument))
#define luaL_optint(L, argument, fallback) ((int)luaL_optinteger(L, (argument), (fallback)))
#define luaL_optlong(L, argument, fallback) ((long)luaL_optinteger(L, (argument), (fallback)))
#define luaL_optunsigned(L, argument, fallback) \
  ((lua_Unsigned)luaL_optinteger(L, argument, (lua_Integer)(fallback)))
#endif

#endif
