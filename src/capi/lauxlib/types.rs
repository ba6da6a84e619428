//! The types and constants of `lauxlib.h`.

use crate::capi::lua::{lua_CFunction, lua_State};
use crate::capi::luaconf::LUAL_BUFFERSIZE;
use libc::FILE;
use std::ffi::{c_char, c_int};

/// The status of a file that cannot be opened or read.
pub const LUA_ERRFILE: c_int = 6;

/// A reference to nothing.
pub const LUA_NOREF: c_int = -2;

/// The reference to nil.
pub const LUA_REFNIL: c_int = -1;

/// An entry of a list of functions. A null name ends the list.
#[repr(C)]
pub struct luaL_Reg {
    pub name: *const c_char,
    pub func: lua_CFunction,
}

/// The start of a file handle. `closef` is null once the file is closed.
#[repr(C)]
pub struct luaL_Stream {
    pub f: *mut FILE,
    pub closef: lua_CFunction,
}

/// Stands for C's `long double`, of which only the alignment matters here.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub struct LongDouble([u8; 16]);

/// The room inside a `luaL_Buffer`, aligned as userdata is.
#[repr(C)]
pub union luaL_BufferRoom {
    #[cfg(feature = "lua54")]
    pub alignment: f64,
    #[cfg(feature = "lua55")]
    pub alignment: LongDouble,
    pub b: [c_char; LUAL_BUFFERSIZE],
}

/// A string being built: `n` of the `size` bytes at `b` are in use.
#[repr(C)]
pub struct luaL_Buffer {
    pub b: *mut c_char,
    pub size: usize,
    pub n: usize,
    pub L: *mut lua_State,
    pub init: luaL_BufferRoom,
}
