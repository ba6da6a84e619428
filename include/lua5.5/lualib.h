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

/* The bits by which `luaL_openselectedlibs` knows the libraries. */
#define LUA_GLIBK 1
#define LUA_LOADLIBK 2
#define LUA_COLIBK 4
#define LUA_DBLIBK 8
#define LUA_IOLIBK 16
#define LUA_MATHLIBK 32
#define LUA_OSLIBK 64
#define LUA_STRLIBK 128
#define LUA_TABLIBK 256
#define LUA_UTF8LIBK 512

#ifdef __cplusplus
extern "C" {
#endif

/* Opens the libraries in `load`, and leaves the others in `preload` for `require` to open. */
LUA_API void luaL_openselectedlibs(lua_State *L, int load, int preload);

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
#define luaL_openlibs(L) luaL_openselectedlibs(L, ~0, 0)

#endif
