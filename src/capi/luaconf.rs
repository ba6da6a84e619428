//! `luaconf.h`: the number types and the sizes that modules compile in.

#[cfg(feature = "lua54")]
use std::ffi::c_int;

pub type LUA_NUMBER = f64;
pub type LUA_INTEGER = i64;
pub type LUA_UNSIGNED = u64;
pub type LUA_KCONTEXT = isize;

/// The room for a chunk's name in `lua_Debug`.
pub const LUA_IDSIZE: usize = 60;

/// The room inside a `luaL_Buffer`.
pub const LUAL_BUFFERSIZE: usize = 1024;

/// The most values that one thread's stack holds.
#[cfg(feature = "lua54")]
pub const LUAI_MAXSTACK: c_int = 1000000;
