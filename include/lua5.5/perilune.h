/* Perilune's perilune.h, written by `make headers`. */

#ifndef perilune_h
#define perilune_h

#include <stddef.h>

#include "lua.h"

/* The reference's syntax, and its syntax errors. */
#define PERILUNE_DIALECT_LUA 0

/* Lua with the Lus extensions; `catch`, `from` and `enum` remain usable as names. */
#define PERILUNE_DIALECT_MIXED 1

/* Lus: those words are reserved, and there is no `pcall` or `xpcall`. */
#define PERILUNE_DIALECT_LUS 2

/* Interpret everything. */
#define PERILUNE_JIT_OFF 0

/* Compile code once it is hot. */
#define PERILUNE_JIT_ON 1

/* Compile all code the first time that it runs, as a test of the compiler. */
#define PERILUNE_JIT_EAGER 2

/* Like `PERILUNE_JIT_ON`, and name the code for `perf` in `/tmp/perf-PID.map`. */
#define PERILUNE_JIT_PERF 3

/* Functions of which some part has been compiled. */
#define PERILUNE_COUNT_FUNCTIONS 0

/* Pieces of machine code. */
#define PERILUNE_COUNT_TRACES 1

/* Bytes of machine code written. */
#define PERILUNE_COUNT_BYTES 2

/* Calls that have been inlined. */
#define PERILUNE_COUNT_INLINED 3

/* Instructions that have been compiled as a jump to the interpreter. */
#define PERILUNE_COUNT_FALLBACKS 4

/* Exits because a value was not of the kind compiled for. */
#define PERILUNE_COUNT_GUARD_EXITS 5

/* Exits at a branch whose other way was not compiled. */
#define PERILUNE_COUNT_BRANCH_EXITS 6

/* Exits where compiling waited to see a value. */
#define PERILUNE_COUNT_DEFERRED_EXITS 7

/* Exits for the collector, a hook, a limit or a larger stack. */
#define PERILUNE_COUNT_SERVICE_EXITS 8

/* Times that all machine code has been dropped. */
#define PERILUNE_COUNT_FLUSHES 9

/* Takes one sample of a profile: a line of folded stacks, `outer;inner microseconds\n`, which is
 not terminated. It runs on the thread that runs Lua, and must not use the state. */
typedef void (*perilune_Sampler)(void *data, const char *line, size_t length);

#ifdef __cplusplus
extern "C" {
#endif

/* Sets the dialect, before the libraries are opened. Gives 0, and does nothing, if it is unknown. */
LUA_API int perilune_setdialect(lua_State *L, int dialect);

/* The state's dialect. */
LUA_API int perilune_getdialect(lua_State *L);

/* Sets how code is compiled, and drops what has been. Gives 0 for an unknown mode, or with no JIT. */
LUA_API int perilune_setjit(lua_State *L, int mode);

/* One of the JIT's `PERILUNE_COUNT_*` counters; -1 for an unknown one, or with no JIT. */
LUA_API lua_Integer perilune_jitcounter(lua_State *L, int counter);

/* Allows `seconds` of real time from now; 0 lifts the limit. Either also clears an interrupt. */
LUA_API void perilune_settimelimit(lua_State *L, double seconds);

/* Stops running code as the time limit does. Any thread or signal handler may call this. */
LUA_API void perilune_interrupt(lua_State *L);

/* Fails allocations that would hold more than `bytes` from the allocator; 0 lifts the limit. */
LUA_API void perilune_setmemorylimit(lua_State *L, size_t bytes);

/* The bytes that the state holds from its allocator, which is what the memory limit counts. */
LUA_API size_t perilune_getmemory(lua_State *L);

/* Starts a thread that has a sample taken every `seconds`; 0 means 200 times a second.
 Gives 0 if the thread cannot be started. */
LUA_API int perilune_startprofile(lua_State *L, double seconds, perilune_Sampler sampler, void *data);

/* Ends the profile and its thread, as `lua_close` also does. */
LUA_API void perilune_stopprofile(lua_State *L);

#ifdef __cplusplus
}
#endif

#endif
