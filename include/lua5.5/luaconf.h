/* Perilune's luaconf.h, written by `make headers`. */

#ifndef luaconf_h
#define luaconf_h

#include <limits.h>
#include <stddef.h>

/* These describe the library as it was built. Changing them does not change the library. */

/* Linkage */
#define LUA_API extern
#define LUALIB_API LUA_API
#if defined(__cplusplus)
#define LUAMOD_API extern "C"
#else
#define LUAMOD_API LUA_API
#endif

/* Numbers: 64-bit integers and doubles */
#define LUA_INT_INT 1
#define LUA_INT_LONG 2
#define LUA_INT_LONGLONG 3
#define LUA_FLOAT_FLOAT 1
#define LUA_FLOAT_DOUBLE 2
#define LUA_FLOAT_LONGDOUBLE 3
#define LUA_INT_DEFAULT LUA_INT_LONGLONG
#define LUA_FLOAT_DEFAULT LUA_FLOAT_DOUBLE
#define LUA_FLOAT_TYPE LUA_FLOAT_DOUBLE
#define LUAI_IS32INT 1

#if defined(LLONG_MAX)
#define LUA_C89_NUMBERS 0
#define LUA_INT_TYPE LUA_INT_LONGLONG
#define LUA_INTEGER long long
#define LUA_INTEGER_FRMLEN "ll"
#define LUA_MAXINTEGER LLONG_MAX
#define LUA_MININTEGER LLONG_MIN
#define LUA_MAXUNSIGNED ULLONG_MAX
#elif (LONG_MAX >> 31 >> 31) == 1
/* C89 lacks long long, but long is as wide. */
#define LUA_C89_NUMBERS 1
#define LUA_INT_TYPE LUA_INT_LONG
#define LUA_INTEGER long
#define LUA_INTEGER_FRMLEN "l"
#define LUA_MAXINTEGER LONG_MAX
#define LUA_MININTEGER LONG_MIN
#define LUA_MAXUNSIGNED ULONG_MAX
#else
#error "Perilune needs a 64-bit integer type"
#endif
#define LUA_UNSIGNED unsigned LUA_INTEGER
#define LUAI_UACINT LUA_INTEGER
#define LUA_INTEGER_FMT "%" LUA_INTEGER_FRMLEN "d"
#define LUA_NUMBER double
#define LUAI_UACNUMBER double
#define LUA_NUMBER_FRMLEN ""
#define LUA_NUMBER_FMT "%.15g"
#define LUA_NUMBER_FMT_N "%.17g"

#if defined(__STDC_VERSION__) && __STDC_VERSION__ >= 199901L
#include <stdint.h>
#define LUA_KCONTEXT intptr_t
#else
#define LUA_KCONTEXT ptrdiff_t
#endif

/* Conversions */
#define l_mathop(name) name
#define l_floor(x) (floor(x))
#define l_floatatt(name) (DBL_##name)
#if defined(LUA_USE_C89)
#define l_sprintf(buffer, size, format, x) ((void)(size), sprintf(buffer, format, x))
#else
#define l_sprintf(buffer, size, format, x) snprintf(buffer, size, format, x)
#endif
#define lua_integer2str(buffer, size, n) l_sprintf((buffer), size, LUA_INTEGER_FMT, (LUA_INTEGER)(n))
#define lua_number2str(buffer, size, n) l_sprintf((buffer), size, LUA_NUMBER_FMT, (double)(n))
#define lua_number2strx(L, buffer, size, format, n) ((void)L, l_sprintf(buffer, size, format, (double)(n)))
#define lua_pointer2str(buffer, size, p) l_sprintf(buffer, size, "%p", p)
#define lua_str2number(text, end) strtod((text), (end))
#define lua_strx2number(text, end) strtod((text), (end))
#define lua_numbertointeger(n, out) \
  ((n) >= -9223372036854775808.0 && (n) < 9223372036854775808.0 && (*(out) = (LUA_INTEGER)(n), 1))
#if !defined(lua_getlocaledecpoint)
#define lua_getlocaledecpoint() (localeconv()->decimal_point[0])
#endif

/* Branch hints */
#if !defined(luai_likely)
#if defined(__GNUC__) && !defined(LUA_NOBUILTIN)
#define luai_likely(x) (__builtin_expect((x) != 0, 1))
#define luai_unlikely(x) (__builtin_expect((x) != 0, 0))
#else
#define luai_likely(x) (x)
#define luai_unlikely(x) (x)
#endif
#endif

/* Module paths. The library also searches its install prefix and the system's directories. */
#define LUA_DIRSEP "/"
#define LUA_PATH_SEP ";"
#define LUA_PATH_MARK "?"
#define LUA_EXEC_DIR "!"
#define LUA_IGMARK "-"
#define LUA_VDIR LUA_VERSION_MAJOR "." LUA_VERSION_MINOR
#define LUA_ROOT "/usr/local/"
#define LUA_LDIR LUA_ROOT "share/lua/" LUA_VDIR "/"
#define LUA_CDIR LUA_ROOT "lib/lua/" LUA_VDIR "/"
#if !defined(LUA_PATH_DEFAULT)
#define LUA_PATH_DEFAULT \
  LUA_LDIR "?.lua;" LUA_LDIR "?/init.lua;" LUA_CDIR "?.lua;" LUA_CDIR "?/init.lua;./?.lua;./?/init.lua"
#endif
#if !defined(LUA_CPATH_DEFAULT)
#define LUA_CPATH_DEFAULT LUA_CDIR "?.so;" LUA_CDIR "loadall.so;./?.so"
#endif

/* Names from older versions */
#if !defined(LUA_COMPAT_GLOBAL)
#define LUA_COMPAT_GLOBAL 1
#endif

/* Sizes */
#define LUA_EXTRASPACE (sizeof(void *))
#define LUAI_MAXALIGN long double number; void *pointer

/* The room for a chunk's name in `lua_Debug`. */
#define LUA_IDSIZE 60

/* The room inside a `luaL_Buffer`. */
#define LUAL_BUFFERSIZE 1024

#endif
