//! Making states and modules.

use super::luaL_Reg;
use crate::capi::api::enter;
use crate::capi::lua::{self, LUA_VERSION_NUM, lua_CFunction, lua_Integer, lua_Number, lua_State};
use crate::heap::Value;
use crate::memory::system_alloc;
use crate::number::Number;
use crate::parts;
use crate::system::time;
use std::ffi::{c_char, c_int};
use std::ptr;

/// Makes a state on `realloc` and `free` that reports warnings and panics on `stderr`; or null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_newstate() -> *mut lua_State {
    // SAFETY: this allocator keeps the contract, and a state that is not null is open.
    unsafe {
        let state = lua::open(system_alloc, ptr::null_mut(), time::seed());
        state.as_ref().inspect(|state| state.install_default_reports());
        state
    }
}

/// The allocator of `luaL_newstate`.
#[cfg(feature = "lua55")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn luaL_alloc(
    data: *mut std::ffi::c_void,
    block: *mut std::ffi::c_void,
    old_size: usize,
    new_size: usize,
) -> *mut std::ffi::c_void {
    // SAFETY: the API contract.
    unsafe { system_alloc(data, block, old_size, new_size) }
}

/// A seed that differs from run to run. `L` may be null.
#[cfg(feature = "lua55")]
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_makeseed(_L: *mut lua_State) -> std::ffi::c_uint {
    time::seed()
}

/// Raises unless the caller was compiled for this version and these numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_checkversion_(
    L: *mut lua_State,
    version: lua_Number,
    sizes: usize,
) {
    let api = enter!(L);
    let own = lua_Number::from(LUA_VERSION_NUM);
    if sizes != size_of::<lua_Integer>() * 16 + size_of::<lua_Number>() {
        api.leave(api.fail(parts!["core and library have incompatible numeric types"]));
    } else if version != own {
        let [needed, own] = [version, own].map(Number::Float);
        api.leave(api.fail(parts![
            "version mismatch: app. needs ",
            needed,
            ", Lua core provides ",
            own
        ]));
    }
}

/// Stores a list of functions in the table below the top `upvalues` values, which they all get.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_setfuncs(
    L: *mut lua_State,
    functions: *const luaL_Reg,
    upvalues: c_int,
) {
    let api = enter!(L);
    let count = api.pops(upvalues);
    api.takes(upvalues + 1);
    api.or_raise(api.require_room(count + 1, "too many upvalues"));
    // SAFETY: by the API contract the list goes on up to a null name, where this stops.
    let entries = (0..).map(|at| unsafe { &*functions.add(at) });
    for entry in entries.take_while(|entry| !entry.name.is_null()) {
        match entry.func.map(|function| api.function(Some(function))) {
            Some(function) if count > 0 => {
                (0..count).for_each(|_| api.push(api.peek(count - 1)));
                api.enclose(function, count);
            }
            function => api.push(function.unwrap_or(Value::FALSE)),
        }
        api.set_named(api.peek(count + 1), entry.name);
    }
    api.discard(count);
}

/// Pushes the table in a named field, making one if there is none. Tells whether there was.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_getsubtable(
    L: *mut lua_State,
    index: c_int,
    name: *const c_char,
) -> c_int {
    let api = enter!(L);
    api.gives(1);
    api.allocated(api.push_subtable(api.value(index), api.text(name).to_bytes())).1.into()
}

/// Pushes the module `name`, which `open` makes unless it is loaded; `global` also sets a global.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_requiref(
    L: *mut lua_State,
    name: *const c_char,
    open: lua_CFunction,
    global: c_int,
) {
    let api = enter!(L);
    api.gives(1);
    api.allocated(api.require_with(api.text(name).to_bytes(), api.function(open), global != 0));
}
