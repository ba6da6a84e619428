/* Perilune's lua.h, written by `make headers`. */

#ifndef lua_h
#define lua_h

#include <stdarg.h>
#include <stddef.h>

#include "luaconf.h"

/* The release of Lua that this library stands in for, and the authors of that release. */
#define LUA_VERSION_MAJOR "5"
#define LUA_VERSION_MINOR "4"
#define LUA_VERSION_RELEASE "9"
#define LUA_VERSION "Lua " LUA_VERSION_MAJOR "." LUA_VERSION_MINOR
#define LUA_RELEASE LUA_VERSION "." LUA_VERSION_RELEASE
#define LUA_COPYRIGHT LUA_RELEASE "  Copyright (C) 1994-2026 Lua.org, PUC-Rio"
#define LUA_AUTHORS "R. Ierusalimschy, L. H. de Figueiredo, W. Celes"

/* The first bytes of a binary chunk. */
#define LUA_SIGNATURE "\x1bLua"

/* A thread, and through it a whole state. */
typedef struct lua_State lua_State;

struct CallInfo;

/* The count of results that means all of them. */
#define LUA_MULTRET -1

/* The free slots that a C function may count on. */
#define LUA_MINSTACK 20

/* Statuses. */
#define LUA_OK 0
#define LUA_YIELD 1
#define LUA_ERRRUN 2
#define LUA_ERRSYNTAX 3
#define LUA_ERRMEM 4
#define LUA_ERRERR 5

/* Types. */
#define LUA_TNONE -1
#define LUA_TNIL 0
#define LUA_TBOOLEAN 1
#define LUA_TLIGHTUSERDATA 2
#define LUA_TNUMBER 3
#define LUA_TSTRING 4
#define LUA_TTABLE 5
#define LUA_TFUNCTION 6
#define LUA_TUSERDATA 7
#define LUA_TTHREAD 8
#define LUA_TENUM 9
#define LUA_NUMTYPES 10

/* Operators for `lua_arith`. */
#define LUA_OPADD 0
#define LUA_OPSUB 1
#define LUA_OPMUL 2
#define LUA_OPMOD 3
#define LUA_OPPOW 4
#define LUA_OPDIV 5
#define LUA_OPIDIV 6
#define LUA_OPBAND 7
#define LUA_OPBOR 8
#define LUA_OPBXOR 9
#define LUA_OPSHL 10
#define LUA_OPSHR 11
#define LUA_OPUNM 12
#define LUA_OPBNOT 13

/* Operators for `lua_compare`. */
#define LUA_OPEQ 0
#define LUA_OPLT 1
#define LUA_OPLE 2

/* Events for hooks. */
#define LUA_HOOKCALL 0
#define LUA_HOOKRET 1
#define LUA_HOOKLINE 2
#define LUA_HOOKCOUNT 3
#define LUA_HOOKTAILCALL 4

/* Masks for `lua_sethook`. */
#define LUA_MASKCALL 1
#define LUA_MASKRET 2
#define LUA_MASKLINE 4
#define LUA_MASKCOUNT 8

/* Requests for `lua_gc`. */
#define LUA_GCSTOP 0
#define LUA_GCRESTART 1
#define LUA_GCCOLLECT 2
#define LUA_GCCOUNT 3
#define LUA_GCCOUNTB 4
#define LUA_GCSTEP 5
#define LUA_GCSETPAUSE 6
#define LUA_GCSETSTEPMUL 7
#define LUA_GCISRUNNING 9
#define LUA_GCGEN 10
#define LUA_GCINC 11

/* The version, as numbers. */
#define LUA_VERSION_NUM 504
#define LUA_VERSION_RELEASE_NUM 50409

/* The registry's pseudo-index, and its fixed keys. */
#define LUA_REGISTRYINDEX -1001000
#define LUA_RIDX_MAINTHREAD 1
#define LUA_RIDX_GLOBALS 2
#define LUA_RIDX_LAST 2

typedef LUA_NUMBER lua_Number;

typedef LUA_INTEGER lua_Integer;

typedef LUA_UNSIGNED lua_Unsigned;

/* A function that Lua can call. It returns how many results it left on the stack. */
typedef int (*lua_CFunction)(lua_State *L);

typedef LUA_KCONTEXT lua_KContext;

/* The rest of a C function, run in its place after a yield. */
typedef int (*lua_KFunction)(lua_State *L, int status, lua_KContext context);

/* Gives the next piece of a chunk and its size; null or an empty piece ends the chunk. */
typedef const char *(*lua_Reader)(lua_State *L, void *data, size_t *size);

/* Takes the next piece of a binary chunk; a result other than zero stops the dump. */
typedef int (*lua_Writer)(lua_State *L, const void *bytes, size_t size, void *data);

/* What `lua_getinfo` tells about a function or one of its activations. */
typedef struct lua_Debug {
  int event;
  const char *name;
  const char *namewhat;
  const char *what;
  const char *source;
  size_t srclen;
  int currentline;
  int linedefined;
  int lastlinedefined;
  unsigned char nups;
  unsigned char nparams;
  char isvararg;
  char istailcall;
  unsigned short ftransfer;
  unsigned short ntransfer;
  char short_src[LUA_IDSIZE];
  /* Private: which activation this is. */
  struct CallInfo *i_ci;
} lua_Debug;

/* Runs at the events chosen with `lua_sethook`. */
typedef void (*lua_Hook)(lua_State *L, struct lua_Debug *record);

/* Allocates, resizes or, when `new_size` is zero, frees a block. */
typedef void *(*lua_Alloc)(void *data, void *block, size_t old_size, size_t new_size);

/* Takes a piece of a warning; `continued` says that more of the same warning follows. */
typedef void (*lua_WarnFunction)(void *data, const char *message, int continued);

#ifdef __cplusplus
extern "C" {
#endif

/* The type of a value, or `LUA_TNONE` where there is no value. */
LUA_API int lua_type(lua_State *L, int index);

/* The name of a type. */
LUA_API const char *lua_typename(lua_State *_L, int kind);

/* Whether a value is a number, or a string that spells one. */
LUA_API int lua_isnumber(lua_State *L, int index);

/* Whether a value is a string or a number. */
LUA_API int lua_isstring(lua_State *L, int index);

/* Whether a value is a C function. Those of the standard library are. */
LUA_API int lua_iscfunction(lua_State *L, int index);

/* Whether a value is a number that is represented as an integer. */
LUA_API int lua_isinteger(lua_State *L, int index);

/* Whether a value is a userdata, full or light. */
LUA_API int lua_isuserdata(lua_State *L, int index);

/* A value as a float, or 0. Whether it converts goes in `valid`, unless that is null. */
LUA_API lua_Number lua_tonumberx(lua_State *L, int index, int *valid);

/* A value as an integer, or 0. Whether it converts goes in `valid`, unless that is null. */
LUA_API lua_Integer lua_tointegerx(lua_State *L, int index, int *valid);

/* 0 for nil, false and no value; 1 for the rest. */
LUA_API int lua_toboolean(lua_State *L, int index);

/* The text of a string, or of a number, which becomes that string; null for other values. */
LUA_API const char *lua_tolstring(lua_State *L, int index, size_t *length);

/* The length of a string or a table, without metamethods; the size of a userdata; or 0. */
LUA_API lua_Unsigned lua_rawlen(lua_State *L, int index);

/* A C function's address, or null. */
LUA_API lua_CFunction lua_tocfunction(lua_State *L, int index);

/* A full userdata's block, a light userdata's address, or null. */
LUA_API void *lua_touserdata(lua_State *L, int index);

/* A thread, or null. */
LUA_API lua_State *lua_tothread(lua_State *L, int index);

/* An address that tells objects apart; null for nil, booleans and numbers. */
LUA_API const void *lua_topointer(lua_State *L, int index);

/* Calls the function below the top `arguments` values. After a yield, `continuation` goes on. */
LUA_API void lua_callk(lua_State *L, int arguments, int results, lua_KContext context, lua_KFunction continuation);

/* `lua_callk` that catches errors and gives a status. `handler` is a message handler's index, or 0. */
LUA_API int lua_pcallk(lua_State *L, int arguments, int results, int handler, lua_KContext context, lua_KFunction continuation);

/* Raises the value on top of the stack. It does not return. */
LUA_API int lua_error(lua_State *L);

/* Yields the top `count` values; `continuation`, if any, goes on. It returns only in a hook. */
LUA_API int lua_yieldk(lua_State *L, int count, lua_KContext context, lua_KFunction continuation);

/* Starts or continues a coroutine. `results` gets how many values it has yielded or returned. */
LUA_API int lua_resume(lua_State *L, lua_State *from, int arguments, int *results);

/* `LUA_OK`, `LUA_YIELD` for a suspended coroutine, or the error that ended one. */
LUA_API int lua_status(lua_State *L);

/* Whether the running code may yield. */
LUA_API int lua_isyieldable(lua_State *L);

/* Pushes the function of the chunk that `reader` gives, or an error message; gives a status. */
LUA_API int lua_load(lua_State *L, lua_Reader reader, void *data, const char *name, const char *mode);

/* Gives `writer` the binary chunk of the Lua function on top. Gives the writer's last result. */
LUA_API int lua_dump(lua_State *L, lua_Writer writer, void *data, int strip);

/* Does what a `LUA_GC*` request asks. Gives -1 for an unknown one, and inside a finalizer. */
extern int lua_gc(lua_State *L, int request, ...);

/* Makes `record` stand for the call `level` calls below the running one; 0 if there is none. */
LUA_API int lua_getstack(lua_State *L, int level, struct lua_Debug *record);

/* Fills in what `options` ask about `record`'s call or, after `>`, about a popped function. */
LUA_API int lua_getinfo(lua_State *L, const char *options, struct lua_Debug *record);

/* Pushes a local and gives its name, or null. With no `record`, names a parameter of the top value. */
LUA_API const char *lua_getlocal(lua_State *L, const struct lua_Debug *record, int number);

/* Pops a value into a local and gives its name; or pops nothing and gives null. */
LUA_API const char *lua_setlocal(lua_State *L, const struct lua_Debug *record, int number);

/* Pushes an upvalue of the function at `index` and gives its name; or gives null. */
LUA_API const char *lua_getupvalue(lua_State *L, int index, int number);

/* Pops a value into an upvalue and gives its name; or pops nothing and gives null. */
LUA_API const char *lua_setupvalue(lua_State *L, int index, int number);

/* An address that is the same for functions that share the upvalue; null if there is none. */
LUA_API void *lua_upvalueid(lua_State *L, int index, int number);

/* Makes an upvalue of the Lua function at `target` be one of that at `source`. */
LUA_API void lua_upvaluejoin(lua_State *L, int target, int number, int source, int source_number);

/* Sets the thread's hook, or removes it. A signal handler or another thread may call this. */
LUA_API void lua_sethook(lua_State *L, lua_Hook hook, int mask, int count);

/* The thread's hook, or null. */
LUA_API lua_Hook lua_gethook(lua_State *L);

/* The events that the thread's hook gets. */
LUA_API int lua_gethookmask(lua_State *L);

/* The number of instructions between count events. */
LUA_API int lua_gethookcount(lua_State *L);

/* Pops `pairs` pairs of a name and an integer, and pushes the first member of that new family. */
LUA_API void lua_pushenum(lua_State *L, int pairs);

/* Whether a value is a member of an enum. */
LUA_API int lua_isenum(lua_State *L, int index);

/* The number of an enum's member; 0 for any other value. */
LUA_API lua_Integer lua_toenumidx(lua_State *L, int index);

/* Replaces the top two values, or one for a unary operator, by the result of `operation`. */
LUA_API void lua_arith(lua_State *L, int operation);

/* Whether two values are equal without metamethods; 0 if either is missing. */
LUA_API int lua_rawequal(lua_State *L, int left, int right);

/* Compares two values as `operation` does; 0 if either is missing. */
LUA_API int lua_compare(lua_State *L, int left, int right, int operation);

/* Replaces the top `count` values by their concatenation. */
LUA_API void lua_concat(lua_State *L, int count);

/* Pushes the length of a value, as `#` gives it. */
LUA_API void lua_len(lua_State *L, int index);

/* Pushes a string made from a format with `%% %s %c %d %I %f %p %U`, and gives its text. */
extern const char *lua_pushfstring(lua_State *L, const char *format, ...);

/* `lua_pushfstring` with the arguments in a list. */
extern const char *lua_pushvfstring(lua_State *L, const char *format, va_list arguments);

/* Pushes nil. */
LUA_API void lua_pushnil(lua_State *L);

/* Pushes false for 0, and true otherwise. */
LUA_API void lua_pushboolean(lua_State *L, int truth);

/* Pushes an integer. */
LUA_API void lua_pushinteger(lua_State *L, lua_Integer integer);

/* Pushes a float. */
LUA_API void lua_pushnumber(lua_State *L, lua_Number number);

/* Pushes the number that `text` spells and gives the text's size with its zero; or gives 0. */
LUA_API size_t lua_stringtonumber(lua_State *L, const char *text);

/* Pushes a copy of `length` bytes as a string, and gives the copy. */
LUA_API const char *lua_pushlstring(lua_State *L, const char *bytes, size_t length);

/* Pushes a copy of a C string and gives the copy; for null, pushes nil. */
LUA_API const char *lua_pushstring(lua_State *L, const char *text);

/* Pushes a C function, with `upvalues` values popped from the stack as its upvalues. */
LUA_API void lua_pushcclosure(lua_State *L, lua_CFunction function, int upvalues);

/* Pushes an address as a light userdata. */
LUA_API void lua_pushlightuserdata(lua_State *L, void *address);

/* Pushes the thread itself, and tells whether it is the main one. */
LUA_API int lua_pushthread(lua_State *L);

/* Pushes a table with room for `items` in its sequence and for `others` further keys. */
LUA_API void lua_createtable(lua_State *L, int items, int others);

/* Pushes a userdata of `size` bytes with `user_values` nil user values, and gives its block. */
LUA_API void *lua_newuserdatauv(lua_State *L, size_t size, int user_values);

/* The same index, made independent of the top. */
LUA_API int lua_absindex(lua_State *L, int index);

/* How many values are on the stack. */
LUA_API int lua_gettop(lua_State *L);

/* Pops values, closing those to be closed, or pushes nils, until `index` is the top. */
LUA_API void lua_settop(lua_State *L, int index);

/* Pushes a copy of a value. */
LUA_API void lua_pushvalue(lua_State *L, int index);

/* Rotates the values from `index` up by `places` towards the top, or away if negative. */
LUA_API void lua_rotate(lua_State *L, int index, int places);

/* Overwrites the value at `target` with that at `source`. */
LUA_API void lua_copy(lua_State *L, int source, int target);

/* Makes room for `count` more values, and tells whether it could. */
LUA_API int lua_checkstack(lua_State *L, int count);

/* Pops `count` values from one thread and pushes them on another of the same state. */
LUA_API void lua_xmove(lua_State *from, lua_State *to, int count);

/* Marks a value to be closed when it leaves the stack. */
LUA_API void lua_toclose(lua_State *L, int index);

/* Closes the newest to-be-closed value, which is at `index`, and puts nil there. */
LUA_API void lua_closeslot(lua_State *L, int index);

/* Makes a state that takes its memory from `allocate`; null if that fails. */
LUA_API lua_State *lua_newstate(lua_Alloc allocate, void *data);

/* Closes the main thread's variables, runs every finalizer and frees the state. */
LUA_API void lua_close(lua_State *L);

/* Pushes a new thread of the same state. */
LUA_API lua_State *lua_newthread(lua_State *L);

/* Ends a thread's calls and closes its variables, so that it can be used again. */
LUA_API int lua_closethread(lua_State *L, lua_State *from);

/* `lua_closethread` with no `from`. */
LUA_API int lua_resetthread(lua_State *L);

/* Does nothing but give the fixed limit on nested C calls. */
LUA_API int lua_setcstacklimit(lua_State *_L, unsigned int _limit);

/* Sets the function that gets errors which nothing catches, and gives the one before. */
LUA_API lua_CFunction lua_atpanic(lua_State *L, lua_CFunction panic);

/* The library's `LUA_VERSION_NUM`. */
LUA_API lua_Number lua_version(lua_State *_L);

/* Gives the state's allocator, and stores its data unless `data` is null. */
LUA_API lua_Alloc lua_getallocf(lua_State *L, void **data);

/* Replaces the allocator by one that also accepts the blocks of the old. */
LUA_API void lua_setallocf(lua_State *L, lua_Alloc allocate, void *data);

/* Sets the function that gets warnings; null discards them. */
LUA_API void lua_setwarnf(lua_State *L, lua_WarnFunction warn, void *data);

/* Gives a piece of a warning. */
LUA_API void lua_warning(lua_State *L, const char *message, int continued);

/* Pushes a global, and gives its type. */
LUA_API int lua_getglobal(lua_State *L, const char *name);

/* Replaces the key on top by its value in the object at `index`, and gives the value's type. */
LUA_API int lua_gettable(lua_State *L, int index);

/* Pushes a named field of the object at `index`, and gives its type. */
LUA_API int lua_getfield(lua_State *L, int index, const char *name);

/* Pushes a numbered field of the object at `index`, and gives its type. */
LUA_API int lua_geti(lua_State *L, int index, lua_Integer key);

/* `lua_gettable` without metamethods. */
LUA_API int lua_rawget(lua_State *L, int index);

/* `lua_geti` without metamethods. */
LUA_API int lua_rawgeti(lua_State *L, int index, lua_Integer key);

/* Pushes the field whose key is a light userdata, without metamethods, and gives its type. */
LUA_API int lua_rawgetp(lua_State *L, int index, const void *key);

/* Pops a value into a global. */
LUA_API void lua_setglobal(lua_State *L, const char *name);

/* Pops a value and the key below it into the object at `index`. */
LUA_API void lua_settable(lua_State *L, int index);

/* Pops a value into a named field of the object at `index`. */
LUA_API void lua_setfield(lua_State *L, int index, const char *name);

/* Pops a value into a numbered field of the object at `index`. */
LUA_API void lua_seti(lua_State *L, int index, lua_Integer key);

/* `lua_settable` without metamethods. */
LUA_API void lua_rawset(lua_State *L, int index);

/* `lua_seti` without metamethods. */
LUA_API void lua_rawseti(lua_State *L, int index, lua_Integer key);

/* Pops a value into the field whose key is a light userdata, without metamethods. */
LUA_API void lua_rawsetp(lua_State *L, int index, const void *key);

/* Pops a key and pushes the table's next key and value; at the end, pushes nothing and gives 0. */
LUA_API int lua_next(lua_State *L, int index);

/* Pushes a value's metatable; if it has none, pushes nothing and gives 0. */
LUA_API int lua_getmetatable(lua_State *L, int index);

/* Pops a table or nil, and makes it the metatable of the value at `index`. */
LUA_API int lua_setmetatable(lua_State *L, int index);

/* Pushes a userdata's user value and gives its type; or pushes nil and gives `LUA_TNONE`. */
LUA_API int lua_getiuservalue(lua_State *L, int index, int number);

/* Pops a value into a userdata's user value, and tells whether it has one of that number. */
LUA_API int lua_setiuservalue(lua_State *L, int index, int number);

#ifdef __cplusplus
}
#endif

#ifdef __cplusplus
extern "C" const char lua_ident[];
#else
extern const char lua_ident[];
#endif

#if defined(LUA_USER_H)
#include LUA_USER_H
#endif

/* Indices and the stack */
#define lua_upvalueindex(n) (LUA_REGISTRYINDEX - (n))
#define lua_pop(L, count) lua_settop(L, -(count) - 1)
#define lua_insert(L, index) lua_rotate(L, (index), 1)
#define lua_remove(L, index) (lua_rotate(L, (index), -1), lua_pop(L, 1))
#define lua_replace(L, index) (lua_copy(L, -1, (index)), lua_pop(L, 1))

/* Tests of type */
#define lua_isnone(L, index) (lua_type(L, (index)) == LUA_TNONE)
#define lua_isnil(L, index) (lua_type(L, (index)) == LUA_TNIL)
#define lua_isnoneornil(L, index) (lua_type(L, (index)) <= LUA_TNIL)
#define lua_isboolean(L, index) (lua_type(L, (index)) == LUA_TBOOLEAN)
#define lua_islightuserdata(L, index) (lua_type(L, (index)) == LUA_TLIGHTUSERDATA)
#define lua_istable(L, index) (lua_type(L, (index)) == LUA_TTABLE)
#define lua_isfunction(L, index) (lua_type(L, (index)) == LUA_TFUNCTION)
#define lua_isthread(L, index) (lua_type(L, (index)) == LUA_TTHREAD)

/* Reading values */
#define lua_tonumber(L, index) lua_tonumberx(L, (index), NULL)
#define lua_tointeger(L, index) lua_tointegerx(L, (index), NULL)
#define lua_tostring(L, index) lua_tolstring(L, (index), NULL)

/* Making values */
#define lua_newtable(L) lua_createtable(L, 0, 0)
#define lua_pushliteral(L, text) lua_pushstring(L, "" text)
#define lua_pushcfunction(L, function) lua_pushcclosure(L, (function), 0)
#define lua_pushglobaltable(L) ((void)lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_GLOBALS))
#define lua_register(L, name, function) (lua_pushcfunction(L, (function)), lua_setglobal(L, (name)))

/* Userdata with one user value, and the host's own word before each thread */
#define lua_newuserdata(L, size) lua_newuserdatauv(L, size, 1)
#define lua_getuservalue(L, index) lua_getiuservalue(L, index, 1)
#define lua_setuservalue(L, index) lua_setiuservalue(L, index, 1)
#define lua_getextraspace(L) ((void *)((char *)(L) - LUA_EXTRASPACE))

/* Calls without a continuation */
#define lua_call(L, arguments, results) lua_callk(L, (arguments), (results), 0, NULL)
#define lua_pcall(L, arguments, results, handler) lua_pcallk(L, (arguments), (results), (handler), 0, NULL)
#define lua_yield(L, results) lua_yieldk(L, (results), 0, NULL)

/* Names from older versions */
#define LUA_NUMTAGS LUA_NUMTYPES
#if defined(LUA_COMPAT_APIINTCASTS)
#define lua_pushunsigned(L, n) lua_pushinteger(L, (lua_Integer)(n))
#define lua_tounsignedx(L, index, valid) ((lua_Unsigned)lua_tointegerx(L, index, valid))
#define lua_tounsigned(L, index) lua_tounsignedx(L, (index), NULL)
#endif
#if defined(LUA_COMPAT_5_3)
#define lua_strlen(L, index) lua_rawlen(L, (index))
#define lua_objlen(L, index) lua_rawlen(L, (index))
#define lua_equal(L, left, right) lua_compare(L, (left), (right), LUA_OPEQ)
#define lua_lessthan(L, left, right) lua_compare(L, (left), (right), LUA_OPLT)
#endif

#endif
