//! Reading and writing tables, metatables and user values.

use super::{LUA_TNONE, lua_Integer, lua_State};
use crate::capi::api::{Api, enter};
use crate::heap::{Event, Value};
use crate::parts;
use std::ffi::{c_char, c_int, c_void};

impl Api {
    /// Replaces the key on top by `object[key]`, and gives its type.
    #[inline(always)]
    fn index_top(self, object: Value) -> c_int {
        let value = self.or_raise(self.index(object, self.peek(0)));
        self.poke(0, value);
        value.kind() as c_int
    }

    /// Pushes a field, and gives its type.
    #[inline(always)]
    pub(in crate::capi) fn get_named(self, object: Value, name: *const c_char) -> c_int {
        let key = self.string(name);
        if let Some(table) = object.as_table().filter(|_| key.is_short())
            && let value = table.get_short(key)
            && !value.is_nil()
        {
            return self.push_typed(value);
        }
        self.push(key);
        self.index_top(object)
    }

    /// Pops a value into a field. A name in a C program is like one spelt out in a script.
    #[inline(always)]
    pub(in crate::capi) fn set_named(self, object: Value, name: *const c_char) {
        self.pops(1);
        let value = self.peek(0);
        let key = self.string(name);
        self.thread().push(key);
        self.or_raise(match object.as_table().filter(|table| table.lacks(Event::NewIndex)) {
            Some(table) if key.is_short() => self.stored(table.set_field(self.heap(), key, value)),
            _ => self.assign(object, key.into(), value),
        });
        self.discard(2);
    }

    /// Stores the top value without metamethods, and pops `count` values.
    #[inline(always)]
    fn set_raw(self, index: c_int, key: Value, count: usize) {
        self.or_raise(self.stored(self.table(index).set(self.heap(), key, self.peek(0))));
        self.discard(count);
    }
}

/// Pushes a global, and gives its type.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_getglobal(L: *mut lua_State, name: *const c_char) -> c_int {
    let api = enter!(L);
    api.get_named(api.globals(), name)
}

/// Replaces the key on top by its value in the object at `index`, and gives the value's type.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_gettable(L: *mut lua_State, index: c_int) -> c_int {
    let api = enter!(L);
    api.pops(1);
    api.index_top(api.value(index))
}

/// Pushes a named field of the object at `index`, and gives its type.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_getfield(
    L: *mut lua_State,
    index: c_int,
    name: *const c_char,
) -> c_int {
    let api = enter!(L);
    api.get_named(api.value(index), name)
}

/// Pushes a numbered field of the object at `index`, and gives its type.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_geti(
    L: *mut lua_State,
    index: c_int,
    key: lua_Integer,
) -> c_int {
    let api = enter!(L);
    api.push_typed(api.or_raise(api.index(api.value(index), key.into())))
}

/// `lua_gettable` without metamethods.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_rawget(L: *mut lua_State, index: c_int) -> c_int {
    let api = enter!(L);
    api.pops(1);
    let table = api.table(index);
    api.push_typed(table.get(api.heap(), api.pop()))
}

/// `lua_geti` without metamethods.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_rawgeti(
    L: *mut lua_State,
    index: c_int,
    key: lua_Integer,
) -> c_int {
    let api = enter!(L);
    api.push_typed(api.table(index).get_integer(api.heap(), key))
}

/// Pushes the field whose key is a light userdata, without metamethods, and gives its type.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_rawgetp(
    L: *mut lua_State,
    index: c_int,
    key: *const c_void,
) -> c_int {
    let api = enter!(L);
    api.push_typed(api.table(index).get(api.heap(), Value::light_userdata(key.cast_mut())))
}

/// Pops a value into a global.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_setglobal(L: *mut lua_State, name: *const c_char) {
    let api = enter!(L);
    api.set_named(api.globals(), name);
}

/// Pops a value and the key below it into the object at `index`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_settable(L: *mut lua_State, index: c_int) {
    let api = enter!(L);
    let count = api.pops(2);
    api.or_raise(api.assign(api.value(index), api.peek(1), api.peek(0)));
    api.discard(count);
}

/// Pops a value into a named field of the object at `index`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_setfield(L: *mut lua_State, index: c_int, name: *const c_char) {
    let api = enter!(L);
    api.set_named(api.value(index), name);
}

/// Pops a value into a numbered field of the object at `index`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_seti(L: *mut lua_State, index: c_int, key: lua_Integer) {
    let api = enter!(L);
    let count = api.pops(1);
    api.or_raise(api.assign(api.value(index), key.into(), api.peek(0)));
    api.discard(count);
}

/// `lua_settable` without metamethods.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_rawset(L: *mut lua_State, index: c_int) {
    let api = enter!(L);
    let count = api.pops(2);
    api.set_raw(index, api.peek(1), count);
}

/// `lua_seti` without metamethods.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_rawseti(L: *mut lua_State, index: c_int, key: lua_Integer) {
    let api = enter!(L);
    api.set_raw(index, key.into(), api.pops(1));
}

/// Pops a value into the field whose key is a light userdata, without metamethods.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_rawsetp(L: *mut lua_State, index: c_int, key: *const c_void) {
    let api = enter!(L);
    api.set_raw(index, Value::light_userdata(key.cast_mut()), api.pops(1));
}

/// Pops a key and pushes the table's next key and value; at the end, pushes nothing and gives 0.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_next(L: *mut lua_State, index: c_int) -> c_int {
    let api = enter!(L);
    api.pops(1);
    let table = api.table(index);
    let Some(position) = table.position_after(api.heap(), api.pop()) else {
        api.leave(api.runtime_error(parts!["invalid key to 'next'"]))
    };
    let Some((key, value, _)) = table.entry_from(position) else { return 0 };
    api.push(key);
    api.push(value);
    1
}

/// Pushes a value's metatable; if it has none, pushes nothing and gives 0.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_getmetatable(L: *mut lua_State, index: c_int) -> c_int {
    let api = enter!(L);
    api.heap().metatable(api.value(index)).map(|metatable| api.push(metatable)).is_some().into()
}

/// Pops a table or nil, and makes it the metatable of the value at `index`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_setmetatable(L: *mut lua_State, index: c_int) -> c_int {
    let api = enter!(L);
    api.pops(1);
    let (object, metatable) = (api.value(index), api.pop());
    api.check(|| metatable.is_nil() || metatable.as_table().is_some(), "table or nil expected");
    api.heap().set_metatable(object, metatable.as_table());
    1
}

/// Pushes a userdata's user value and gives its type; or pushes nil and gives `LUA_TNONE`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_getiuservalue(
    L: *mut lua_State,
    index: c_int,
    number: c_int,
) -> c_int {
    let api = enter!(L);
    let value = api.userdata(index).user_value((number as usize).wrapping_sub(1));
    api.push(value);
    value.map_or(LUA_TNONE, |value| value.kind() as c_int)
}

/// Pops a value into a userdata's user value, and tells whether it has one of that number.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_setiuservalue(
    L: *mut lua_State,
    index: c_int,
    number: c_int,
) -> c_int {
    let api = enter!(L);
    api.pops(1);
    let userdata = api.userdata(index);
    userdata.set_user_value(api.heap(), (number as usize).wrapping_sub(1), api.pop()).into()
}
