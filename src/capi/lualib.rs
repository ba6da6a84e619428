//! `lualib.h`: opening the standard libraries.

use super::api::enter;
use super::lua::lua_State;
use crate::stdlib;
use std::ffi::c_int;

/// The bits by which `luaL_openselectedlibs` knows the libraries.
#[cfg(feature = "lua55")]
pub const LUA_GLIBK: c_int = 1;
#[cfg(feature = "lua55")]
pub const LUA_LOADLIBK: c_int = 2;
#[cfg(feature = "lua55")]
pub const LUA_COLIBK: c_int = 4;
#[cfg(feature = "lua55")]
pub const LUA_DBLIBK: c_int = 8;
#[cfg(feature = "lua55")]
pub const LUA_IOLIBK: c_int = 16;
#[cfg(feature = "lua55")]
pub const LUA_MATHLIBK: c_int = 32;
#[cfg(feature = "lua55")]
pub const LUA_OSLIBK: c_int = 64;
#[cfg(feature = "lua55")]
pub const LUA_STRLIBK: c_int = 128;
#[cfg(feature = "lua55")]
pub const LUA_TABLIBK: c_int = 256;
#[cfg(feature = "lua55")]
pub const LUA_UTF8LIBK: c_int = 512;

/// Opens the libraries in `load`, and leaves the others in `preload` for `require` to open.
#[cfg(feature = "lua55")]
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_openselectedlibs(
    L: *mut lua_State,
    load: c_int,
    preload: c_int,
) {
    let api = enter!(L);
    api.allocated(api.open_libraries(load as u32, preload as u32));
}

/// Opens all the standard libraries.
#[cfg(feature = "lua54")]
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_openlibs(L: *mut lua_State) {
    let api = enter!(L);
    api.allocated(api.open_libraries(u32::MAX, 0));
}

/// Opens the basic functions.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaopen_base(L: *mut lua_State) -> c_int {
    // SAFETY: the API contract.
    unsafe { (stdlib::BASE.open.c_entry)(L) }
}

/// Opens the library `package`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaopen_package(L: *mut lua_State) -> c_int {
    // SAFETY: the API contract.
    unsafe { (stdlib::PACKAGE.open.c_entry)(L) }
}

/// Opens the library `coroutine`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaopen_coroutine(L: *mut lua_State) -> c_int {
    // SAFETY: the API contract.
    unsafe { (stdlib::COROUTINE.open.c_entry)(L) }
}

/// Opens the library `debug`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaopen_debug(L: *mut lua_State) -> c_int {
    // SAFETY: the API contract.
    unsafe { (stdlib::DEBUG.open.c_entry)(L) }
}

/// Opens the library `io`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaopen_io(L: *mut lua_State) -> c_int {
    // SAFETY: the API contract.
    unsafe { (stdlib::IO.open.c_entry)(L) }
}

/// Opens the library `math`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaopen_math(L: *mut lua_State) -> c_int {
    // SAFETY: the API contract.
    unsafe { (stdlib::MATH.open.c_entry)(L) }
}

/// Opens the library `os`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaopen_os(L: *mut lua_State) -> c_int {
    // SAFETY: the API contract.
    unsafe { (stdlib::OS.open.c_entry)(L) }
}

/// Opens the library `string`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaopen_string(L: *mut lua_State) -> c_int {
    // SAFETY: the API contract.
    unsafe { (stdlib::STRING.open.c_entry)(L) }
}

/// Opens the library `table`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaopen_table(L: *mut lua_State) -> c_int {
    // SAFETY: the API contract.
    unsafe { (stdlib::TABLE.open.c_entry)(L) }
}

/// Opens the library `utf8`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaopen_utf8(L: *mut lua_State) -> c_int {
    // SAFETY: the API contract.
    unsafe { (stdlib::UTF8.open.c_entry)(L) }
}
