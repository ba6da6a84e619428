//! Making and ending states and threads, and what a state has one of.

use super::{lua_Alloc, lua_CFunction, lua_Number, lua_State, lua_WarnFunction};
use crate::capi::api::enter;
use crate::memory::AllocFunction;
use crate::version::VERSION;
use crate::vm::State;
use std::ffi::{c_char, c_int, c_void};
use std::ptr;

// A program may hold a copy of this, so its size is part of the ABI.
/// cbindgen:ignore
#[unsafe(no_mangle)]
pub static lua_ident: [u8; 129] = *if cfg!(feature = "lua54") {
    b"$LuaVersion: Lua 5.4.9  Copyright (C) 1994-2026 Lua.org, PUC-Rio $\
      $LuaAuthors: R. Ierusalimschy, L. H. de Figueiredo, W. Celes $\0"
} else {
    b"$LuaVersion: Lua 5.5.1  Copyright (C) 1994-2026 Lua.org, PUC-Rio $\
      $LuaAuthors: R. Ierusalimschy, L. H. de Figueiredo, W. Celes $\0"
};

/// A new state that is set up as the environment asks, or null.
///
/// # Safety
/// `allocate` and `data` keep the contract of `lua_Alloc`.
pub(in crate::capi) unsafe fn open(
    allocate: AllocFunction,
    data: *mut c_void,
    seed: u32,
) -> *mut lua_State {
    // SAFETY: the caller vouches for the allocator.
    let Some(state) = (unsafe { State::open(allocate, data, seed) }) else {
        return ptr::null_mut();
    };
    crate::capi::perilune::configure(&state);
    state.as_ptr()
}

/// Makes a state that takes its memory from `allocate`; null if that fails.
#[cfg(feature = "lua55")]
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_newstate(
    allocate: lua_Alloc,
    data: *mut c_void,
    seed: std::ffi::c_uint,
) -> *mut lua_State {
    // SAFETY: the API contract.
    allocate.map_or(ptr::null_mut(), |allocate| unsafe { open(allocate, data, seed) })
}

/// Makes a state that takes its memory from `allocate`; null if that fails.
#[cfg(feature = "lua54")]
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_newstate(
    allocate: lua_Alloc,
    data: *mut c_void,
) -> *mut lua_State {
    let seed = crate::system::time::seed();
    // SAFETY: the API contract.
    allocate.map_or(ptr::null_mut(), |allocate| unsafe { open(allocate, data, seed) })
}

/// Closes the main thread's variables, runs every finalizer and frees the state.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_close(L: *mut lua_State) {
    crate::profiler::stop(enter!(L).thread());
    // SAFETY: by the API contract, the state is not used again.
    unsafe { (*L).close() }
}

/// Pushes a new thread of the same state.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_newthread(L: *mut lua_State) -> *mut lua_State {
    let api = enter!(L);
    api.gives(1);
    api.allocated(api.push_thread()).as_ptr()
}

/// Ends a thread's calls and closes its variables, so that it can be used again.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_closethread(L: *mut lua_State, from: *mut lua_State) -> c_int {
    let api = enter!(L);
    if crate::version::runtime::COROUTINE_CAN_CLOSE_ITSELF && L == from && api.has_calls() {
        api.leave(api.close_running());
    }
    // SAFETY: by the API contract, this is null or a thread.
    api.close_thread(unsafe { from.as_ref() }).code()
}

/// `lua_closethread` with no `from`.
#[cfg(feature = "lua54")]
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_resetthread(L: *mut lua_State) -> c_int {
    enter!(L).close_thread(None).code()
}

/// Does nothing but give the fixed limit on nested C calls.
#[cfg(feature = "lua54")]
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_setcstacklimit(
    _L: *mut lua_State,
    _limit: std::ffi::c_uint,
) -> c_int {
    crate::vm::MAX_DEPTH.into()
}

/// Sets the function that gets errors which nothing catches, and gives the one before.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_atpanic(
    L: *mut lua_State,
    panic: lua_CFunction,
) -> lua_CFunction {
    enter!(L).global().panic.replace(panic)
}

/// The library's `LUA_VERSION_NUM`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_version(_L: *mut lua_State) -> lua_Number {
    (VERSION as u32).into()
}

/// Gives the state's allocator, and stores its data unless `data` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_getallocf(
    L: *mut lua_State,
    data: *mut *mut c_void,
) -> lua_Alloc {
    let api = enter!(L);
    let (allocate, own_data) = api.heap().memory.function();
    api.store(data, own_data);
    Some(allocate)
}

/// Replaces the allocator by one that also accepts the blocks of the old.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_setallocf(
    L: *mut lua_State,
    allocate: lua_Alloc,
    data: *mut c_void,
) {
    let api = enter!(L);
    let allocate = api.expect(allocate, "null allocator");
    // SAFETY: the API contract.
    unsafe { api.heap().memory.set_function(allocate, data) }
}

/// Sets the function that gets warnings; null discards them.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_setwarnf(
    L: *mut lua_State,
    warn: lua_WarnFunction,
    data: *mut c_void,
) {
    enter!(L).set_warn_function(warn, data);
}

/// Gives a piece of a warning.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_warning(
    L: *mut lua_State,
    message: *const c_char,
    continued: c_int,
) {
    let api = enter!(L);
    api.or_raise(api.warn(api.text(message), continued != 0));
}
