//! Metatables, typed userdata, references, and values as text.

use super::LUA_REFNIL;
use crate::capi::api::{Api, enter};
use crate::capi::lua::{LUA_TNIL, lua_Integer, lua_State};
use crate::heap::{Gc, Value};
use crate::system::Errno;
use std::ffi::{c_char, c_int, c_void};

impl Api {
    /// Pushes a field of a value's metatable, unless it is nil.
    fn push_metafield(self, object: Value, name: *const c_char) -> Option<c_int> {
        let field = self.heap().metatable(object)?.get(self.heap(), self.string(name).into());
        (!field.is_nil()).then(|| self.push_typed(field))
    }

    #[inline(always)]
    fn typed_block(self, index: c_int, name: *const c_char) -> Option<*mut c_void> {
        let name = self.string(name);
        self.as_named_userdata(self.value(index), name).map(Gc::payload)
    }
}

/// Pushes a field of a value's metatable and gives its type; for nil, pushes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_getmetafield(
    L: *mut lua_State,
    index: c_int,
    name: *const c_char,
) -> c_int {
    let api = enter!(L);
    api.push_metafield(api.value(index), name).unwrap_or(LUA_TNIL)
}

/// Calls a value's metamethod on it and pushes the result; if it has none, gives 0.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_callmeta(
    L: *mut lua_State,
    index: c_int,
    name: *const c_char,
) -> c_int {
    let api = enter!(L);
    let object = api.value(index);
    let found = api.push_metafield(object, name).is_some();
    if found {
        api.thread().push(object);
        api.or_raise(api.call(1, Some(1)));
    }
    found.into()
}

/// Pushes the registry's metatable `name`, and tells whether it had to be made.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_newmetatable(L: *mut lua_State, name: *const c_char) -> c_int {
    let api = enter!(L);
    api.gives(1);
    api.allocated(api.push_named_metatable(api.text(name).to_bytes())).is_some().into()
}

/// Gives the top value the registry's metatable `name`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_setmetatable(L: *mut lua_State, name: *const c_char) {
    let api = enter!(L);
    api.takes(1);
    api.get_named(api.registry().into(), name);
    let metatable = api.pop().as_table();
    api.heap().set_metatable(api.peek(0), metatable);
}

/// The block of a userdata that has the registry's metatable `name`, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_testudata(
    L: *mut lua_State,
    index: c_int,
    name: *const c_char,
) -> *mut c_void {
    enter!(L).typed_block(index, name).unwrap_or_default()
}

/// The block of an argument that must be a userdata with the registry's metatable `name`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_checkudata(
    L: *mut lua_State,
    argument: c_int,
    name: *const c_char,
) -> *mut c_void {
    let api = enter!(L);
    let block = api.typed_block(argument, name);
    block.unwrap_or_else(|| api.mismatch(argument, api.text(name).to_bytes()))
}

/// Pops a value into the table at `index` under an unused integer key, and gives the key.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_ref(L: *mut lua_State, index: c_int) -> c_int {
    let api = enter!(L);
    let count = api.pops(1);
    let key = match api.peek(0) {
        value if value.is_nil() => LUA_REFNIL,
        value => api.or_raise(api.add_reference(api.table(index), value)) as c_int,
    };
    api.discard(count);
    key
}

/// Frees a key that `luaL_ref` gave.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_unref(L: *mut lua_State, index: c_int, reference: c_int) {
    let api = enter!(L);
    if reference >= 0 {
        api.or_raise(api.release_reference(api.table(index), reference.into()));
    }
}

/// The length of a value, as `#` gives it, which must be an integer.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_len(L: *mut lua_State, index: c_int) -> lua_Integer {
    let api = enter!(L);
    api.or_raise(api.integer_length(api.value(index)))
}

/// Pushes what `tostring` makes of a value, and gives that text.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_tolstring(
    L: *mut lua_State,
    index: c_int,
    length: *mut usize,
) -> *const c_char {
    let api = enter!(L);
    api.gives(1);
    api.expose(Some(api.allocated(api.push_display(api.value(index)))), length)
}

/// Pushes the results of a function on files: true, or else nil, a message and `errno`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_fileresult(
    L: *mut lua_State,
    succeeded: c_int,
    path: *const c_char,
) -> c_int {
    let outcome = if succeeded != 0 { Ok(()) } else { Err(Errno::last()) };
    let api = enter!(L);
    api.allocated(api.push_file_outcome(outcome, api.optional_text(path))) as c_int
}

/// Pushes the results of `os.execute` for a wait status.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_execresult(L: *mut lua_State, status: c_int) -> c_int {
    let api = enter!(L);
    api.allocated(api.push_command_outcome(status)) as c_int
}
