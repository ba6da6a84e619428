/* Perilune's lualib.h, written by `make headers`. */

#ifndef lualib_h
#define lualib_h

#include "lua.h"

/* The suffix of versioned environment variables, as in LUA_PATH_5_4. */
#define LUA_VERSUFFIX "_" LUA_VERSION_MAJOR "_" LUA_VERSION_MINOR

/* The names of the standard libraries. */
#define LUA_LOADLIBNAME "package"
#define LUA_COLIBNAME "coroutine"
#define LUA_DBLIBNAME "debug"
#define LUA_IOLIBNAME "io"
#define LUA_MATHLIBNAME "math"
#define LUA_OSLIBNAME "os"
#define LUA_STRLIBNAME "string"
#define LUA_TABLIBNAME "table"
#define LUA_UTF8LIBNAME "utf8"

#ifdef __cplusplus
extern "C" {
#endif

/* Opens all the standard libraries. */
LUA_API void luaL_openlibs(lua_State *L);

/* Opens the basic functions. */
LUA_API int luaopen_base(lua_State *L);

/* Opens the library `package`. */
LUA_API int luaopen_package(lua_State *L);

/* Opens the library `coroutine`. */
LUA_API int luaopen_coroutine(lua_State *L);

/* Opens the library `debug`. */
LUA_API int luaopen_debug(lua_State *L);

/* Opens the library `io`. */
LUA_API int luaopen_io(lua_State *L);

/* Opens the library `math`. */
LUA_API int luaopen_math(lua_State *L);

/* Opens the library `os`. */
LUA_API int luaopen_os(lua_State *L);

/* Opens the library `string`. */
LUA_API int luaopen_string(lua_State *L);

/* Opens the library `table`. */
LUA_API int luaopen_table(lua_State *L);

/* Opens the library `utf8`. */
LUA_API int luaopen_utf8(lua_State *L);

#ifdef __cplusplus
}
#endif

#endif
