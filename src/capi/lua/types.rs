//! The types of `lua.h`.

use crate::capi::luaconf::{LUA_IDSIZE, LUA_INTEGER, LUA_KCONTEXT, LUA_NUMBER, LUA_UNSIGNED};
use std::ffi::{c_char, c_int, c_uchar, c_void};

/// A thread, and through it a whole state. Only pointers to it exist in C.
pub type lua_State = crate::vm::State;

pub type lua_Number = LUA_NUMBER;
pub type lua_Integer = LUA_INTEGER;
pub type lua_Unsigned = LUA_UNSIGNED;
pub type lua_KContext = LUA_KCONTEXT;

/// A function that Lua can call. It returns how many results it left on the stack.
pub type lua_CFunction = Option<unsafe extern "C-unwind" fn(L: *mut lua_State) -> c_int>;

/// The rest of a C function, run in its place after a yield.
pub type lua_KFunction = Option<
    unsafe extern "C-unwind" fn(L: *mut lua_State, status: c_int, context: lua_KContext) -> c_int,
>;

/// Gives the next piece of a chunk and its size; null or an empty piece ends the chunk.
pub type lua_Reader = Option<
    unsafe extern "C-unwind" fn(
        L: *mut lua_State,
        data: *mut c_void,
        size: *mut usize,
    ) -> *const c_char,
>;

/// Takes the next piece of a binary chunk; a result other than zero stops the dump.
pub type lua_Writer = Option<
    unsafe extern "C-unwind" fn(
        L: *mut lua_State,
        bytes: *const c_void,
        size: usize,
        data: *mut c_void,
    ) -> c_int,
>;

/// Allocates, resizes or, when `new_size` is zero, frees a block.
pub type lua_Alloc = Option<
    unsafe extern "C" fn(
        data: *mut c_void,
        block: *mut c_void,
        old_size: usize,
        new_size: usize,
    ) -> *mut c_void,
>;

/// Takes a piece of a warning; `continued` says that more of the same warning follows.
pub type lua_WarnFunction = Option<
    unsafe extern "C-unwind" fn(data: *mut c_void, message: *const c_char, continued: c_int),
>;

/// Runs at the events chosen with `lua_sethook`.
pub type lua_Hook = Option<unsafe extern "C-unwind" fn(L: *mut lua_State, record: *mut lua_Debug)>;

/// What the private field of a `lua_Debug` points to.
pub struct CallInfo;

/// What `lua_getinfo` tells about a function or one of its activations.
#[repr(C)]
pub struct lua_Debug {
    pub event: c_int,
    pub name: *const c_char,
    pub namewhat: *const c_char,
    pub what: *const c_char,
    pub source: *const c_char,
    pub srclen: usize,
    pub currentline: c_int,
    pub linedefined: c_int,
    pub lastlinedefined: c_int,
    pub nups: c_uchar,
    pub nparams: c_uchar,
    pub isvararg: c_char,
    #[cfg(feature = "lua55")]
    pub extraargs: c_uchar,
    pub istailcall: c_char,
    #[cfg(feature = "lua54")]
    pub ftransfer: std::ffi::c_ushort,
    #[cfg(feature = "lua54")]
    pub ntransfer: std::ffi::c_ushort,
    #[cfg(feature = "lua55")]
    pub ftransfer: c_int,
    #[cfg(feature = "lua55")]
    pub ntransfer: c_int,
    pub short_src: [c_char; LUA_IDSIZE],
    /// Private: which activation this is.
    pub i_ci: *mut CallInfo,
}
