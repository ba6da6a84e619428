//! Loading chunks from memory and from files.

use super::LUA_ERRFILE;
use crate::capi::api::enter;
use crate::capi::lua::{LUA_OK, lua_State};
use crate::stdlib::auxiliary::FileError;
use std::ffi::{c_char, c_int};
use std::ptr;

/// `lua_load` for a chunk of `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_loadbufferx(
    L: *mut lua_State,
    bytes: *const c_char,
    size: usize,
    name: *const c_char,
    mode: *const c_char,
) -> c_int {
    let api = enter!(L);
    api.load_with(name, mode, |name, mode| api.load_bytes(api.bytes(bytes, size), name, mode))
}

/// `lua_load` for a C string, which is also the chunk's name.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_loadstring(L: *mut lua_State, text: *const c_char) -> c_int {
    let size = enter!(L).text(text).count_bytes();
    // SAFETY: the API contract.
    unsafe { luaL_loadbufferx(L, text, size, text, ptr::null()) }
}

/// `lua_load` for a file, or for standard input if `path` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_loadfilex(
    L: *mut lua_State,
    path: *const c_char,
    mode: *const c_char,
) -> c_int {
    let api = enter!(L);
    api.gives(1);
    let mode = api.optional_text(mode).map(|mode| mode.to_bytes());
    match api.or_raise(api.load_file(api.optional_text(path), mode)) {
        Ok(()) => LUA_OK,
        Err(FileError::Access) => LUA_ERRFILE,
        Err(FileError::Chunk(status)) => status.code(),
    }
}
