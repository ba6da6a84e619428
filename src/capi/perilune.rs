//! `perilune.h`: what Perilune offers beyond the reference.

use super::api::enter;
use super::lua::{lua_Integer, lua_State};
use crate::compiler::Dialect;
use crate::profiler::{self, Sink};
use crate::system::process;
use crate::vm::State;
use std::ffi::{c_char, c_int, c_void};
use std::time::{Duration, Instant};

/// The reference's syntax, and its syntax errors.
pub const PERILUNE_DIALECT_LUA: c_int = 0;
/// Lua with the Lus extensions; `catch`, `from` and `enum` remain usable as names.
pub const PERILUNE_DIALECT_MIXED: c_int = 1;
/// Lus: those words are reserved, and there is no `pcall` or `xpcall`.
pub const PERILUNE_DIALECT_LUS: c_int = 2;

/// Interpret everything.
pub const PERILUNE_JIT_OFF: c_int = 0;
/// Compile code once it is hot.
pub const PERILUNE_JIT_ON: c_int = 1;
/// Compile all code the first time that it runs, as a test of the compiler.
pub const PERILUNE_JIT_EAGER: c_int = 2;
/// Like `PERILUNE_JIT_ON`, and name the code for `perf` in `/tmp/perf-PID.map`.
pub const PERILUNE_JIT_PERF: c_int = 3;

/// Takes one sample of a profile: a line of folded stacks, `outer;inner microseconds\n`, which is
/// not terminated. It runs on the thread that runs Lua, and must not use the state.
pub type perilune_Sampler =
    Option<unsafe extern "C" fn(data: *mut c_void, line: *const c_char, length: usize)>;

/// Functions of which some part has been compiled.
pub const PERILUNE_COUNT_FUNCTIONS: c_int = 0;
/// Pieces of machine code.
pub const PERILUNE_COUNT_TRACES: c_int = 1;
/// Bytes of machine code written.
pub const PERILUNE_COUNT_BYTES: c_int = 2;
/// Calls that have been inlined.
pub const PERILUNE_COUNT_INLINED: c_int = 3;
/// Instructions that have been compiled as a jump to the interpreter.
pub const PERILUNE_COUNT_FALLBACKS: c_int = 4;
/// Exits because a value was not of the kind compiled for.
pub const PERILUNE_COUNT_GUARD_EXITS: c_int = 5;
/// Exits at a branch whose other way was not compiled.
pub const PERILUNE_COUNT_BRANCH_EXITS: c_int = 6;
/// Exits where compiling waited to see a value.
pub const PERILUNE_COUNT_DEFERRED_EXITS: c_int = 7;
/// Exits for the collector, a hook, a limit or a larger stack.
pub const PERILUNE_COUNT_SERVICE_EXITS: c_int = 8;
/// Times that all machine code has been dropped.
pub const PERILUNE_COUNT_FLUSHES: c_int = 9;

const DIALECTS: [Dialect; 3] = [Dialect::Lua, Dialect::Mixed, Dialect::Lus];

/// For each `PERILUNE_JIT_*` mode, its name in the environment and the runs that make code hot.
const JIT_MODES: [(&[u8], u16); 4] = [(b"off", 0), (b"on", HOT), (b"eager", 1), (b"perf", HOT)];

/// About the number of runs that save the time which compiling takes.
const HOT: u16 = 200;

/// Sets up a new state as the environment asks, unless the program runs with raised privileges.
pub(super) fn configure(state: &State) {
    #[cfg(jit)]
    crate::jit::attach(state.global());
    let dialect = process::with_trusted_variable(c"PERILUNE_DIALECT", Dialect::from_name);
    state.global().dialect.set(dialect.unwrap_or(Dialect::DEFAULT));
    let mode = process::with_trusted_variable(c"PERILUNE_JIT", |name| {
        JIT_MODES.iter().position(|mode| mode.0 == name)
    });
    let has_jit = set_jit(state, mode.unwrap_or(PERILUNE_JIT_ON as usize));
    let runs = process::with_trusted_variable(c"PERILUNE_JIT", |text| {
        str::from_utf8(text).ok()?.parse().ok()
    });
    if let Some(runs) = runs.filter(|_| has_jit) {
        state.global().hot_threshold.set(runs);
    }
    if let Some(sink) = process::with_trusted_variable(c"PERILUNE_PROFILE", Sink::append_to) {
        // SAFETY: the file is the profiler's own, and `lua_close` stops it.
        unsafe { profiler::start(state, profiler::DEFAULT_INTERVAL, sink) };
    }
}

fn positive_duration(seconds: f64) -> Option<Duration> {
    Duration::try_from_secs_f64(seconds).ok().filter(|_| seconds > 0.0)
}

fn set_jit(state: &State, mode: usize) -> bool {
    let global = state.global();
    let Some(&(_, threshold)) = JIT_MODES.get(mode).filter(|_| global.accelerator.get().is_some())
    else {
        return false;
    };
    global.hot_threshold.set(threshold);
    global.names_code.set(mode == PERILUNE_JIT_PERF as usize);
    global.accelerator.get().inspect(|accelerator| (accelerator.reset)(state)).is_some()
}

/// Sets the dialect, before the libraries are opened. Gives 0, and does nothing, if it is unknown.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn perilune_setdialect(L: *mut lua_State, dialect: c_int) -> c_int {
    let api = enter!(L);
    DIALECTS
        .get(dialect as usize)
        .inspect(|&&dialect| api.global().dialect.set(dialect))
        .is_some()
        .into()
}

/// The state's dialect.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn perilune_getdialect(L: *mut lua_State) -> c_int {
    enter!(L).global().dialect.get() as c_int
}

/// Sets how code is compiled, and drops what has been. Gives 0 for an unknown mode, or with no JIT.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn perilune_setjit(L: *mut lua_State, mode: c_int) -> c_int {
    set_jit(enter!(L).thread(), mode as usize).into()
}

/// One of the JIT's `PERILUNE_COUNT_*` counters; -1 for an unknown one, or with no JIT.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn perilune_jitcounter(
    L: *mut lua_State,
    counter: c_int,
) -> lua_Integer {
    let api = enter!(L);
    let read = api.global().accelerator.get().map(|accelerator| accelerator.counter);
    read.and_then(|read| read(api.global(), counter as usize))
        .map_or(-1, |count| count as lua_Integer)
}

/// Allows `seconds` of real time from now; 0 lifts the limit. Either also clears an interrupt.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn perilune_settimelimit(L: *mut lua_State, seconds: f64) {
    let allowed = positive_duration(seconds);
    let deadline = allowed.and_then(|allowed| Instant::now().checked_add(allowed));
    enter!(L).global().attention.set_deadline(deadline);
}

/// Stops running code as the time limit does. Any thread or signal handler may call this.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn perilune_interrupt(L: *mut lua_State) {
    enter!(L).global().attention.interrupt();
}

/// Fails allocations that would hold more than `bytes` from the allocator; 0 lifts the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn perilune_setmemorylimit(L: *mut lua_State, bytes: usize) {
    enter!(L).heap().memory.set_limit(if bytes == 0 { usize::MAX } else { bytes });
}

/// The bytes that the state holds from its allocator, which is what the memory limit counts.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn perilune_getmemory(L: *mut lua_State) -> usize {
    enter!(L).heap().memory.held()
}

/// Starts a thread that has a sample taken every `seconds`; 0 means 200 times a second.
/// Gives 0 if the thread cannot be started.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn perilune_startprofile(
    L: *mut lua_State,
    seconds: f64,
    sampler: perilune_Sampler,
    data: *mut c_void,
) -> c_int {
    let api = enter!(L);
    let interval = positive_duration(seconds).unwrap_or(profiler::DEFAULT_INTERVAL);
    // SAFETY: the API contract, and `lua_close` stops the profiler.
    let start = |sampler| unsafe { profiler::start(&api, interval, Sink::Host(sampler, data)) };
    sampler.is_some_and(start).into()
}

/// Ends the profile and its thread, as `lua_close` also does.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn perilune_stopprofile(L: *mut lua_State) {
    profiler::stop(enter!(L).thread());
}
