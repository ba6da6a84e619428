//! Reading values.

use super::{lua_CFunction, lua_Integer, lua_Number, lua_State, lua_Unsigned};
use crate::capi::api::{Api, enter};
use crate::heap::{Gc, Str, Type, Value};
use crate::number::{Number, NumberText};
use std::ffi::{c_char, c_int, c_void};
use std::ptr;

/// The type of a value, or `LUA_TNONE` where there is no value.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_type(L: *mut lua_State, index: c_int) -> c_int {
    enter!(L).type_at(index)
}

/// The name of a type.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_typename(_L: *mut lua_State, kind: c_int) -> *const c_char {
    Type::ALL.get(kind as usize).map_or(c"no value", |kind| kind.c_name()).as_ptr()
}

/// Whether a value is a number, or a string that spells one.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_isnumber(L: *mut lua_State, index: c_int) -> c_int {
    enter!(L).value(index).to_number().is_some().into()
}

/// Whether a value is a string or a number.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_isstring(L: *mut lua_State, index: c_int) -> c_int {
    matches!(enter!(L).value(index).kind(), Type::String | Type::Number).into()
}

/// Whether a value is a C function. Those of the standard library are.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_iscfunction(L: *mut lua_State, index: c_int) -> c_int {
    enter!(L).value(index).to_c_function().is_some().into()
}

/// Whether a value is a number that is represented as an integer.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_isinteger(L: *mut lua_State, index: c_int) -> c_int {
    enter!(L).value(index).as_integer().is_some().into()
}

/// Whether a value is a userdata, full or light.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_isuserdata(L: *mut lua_State, index: c_int) -> c_int {
    matches!(enter!(L).value(index).kind(), Type::Userdata | Type::LightUserdata).into()
}

/// A value as a float, or 0. Whether it converts goes in `valid`, unless that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_tonumberx(
    L: *mut lua_State,
    index: c_int,
    valid: *mut c_int,
) -> lua_Number {
    let api = enter!(L);
    let value = api.value(index);
    match value.as_number() {
        Some(number) => report(api, valid, Some(number.to_float())),
        None => convert(api, valid, value, Value::to_float),
    }
}

/// A value as an integer, or 0. Whether it converts goes in `valid`, unless that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_tointegerx(
    L: *mut lua_State,
    index: c_int,
    valid: *mut c_int,
) -> lua_Integer {
    let api = enter!(L);
    let value = api.value(index);
    match value.as_integer() {
        Some(integer) => report(api, valid, Some(integer)),
        None => convert(api, valid, value, Value::to_integer),
    }
}

#[inline(always)]
fn report<T: Default>(api: Api, valid: *mut c_int, result: Option<T>) -> T {
    api.store(valid, result.is_some().into());
    result.unwrap_or_default()
}

/// Out of line, so that the common case needs no frame.
#[inline(never)]
fn convert<T: Default>(
    api: Api,
    valid: *mut c_int,
    value: Value,
    conversion: impl Fn(Value) -> Option<T>,
) -> T {
    report(api, valid, conversion(value))
}

/// 0 for nil, false and no value; 1 for the rest.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_toboolean(L: *mut lua_State, index: c_int) -> c_int {
    enter!(L).value(index).is_truthy().into()
}

/// The text of a string, or of a number, which becomes that string; null for other values.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_tolstring(
    L: *mut lua_State,
    index: c_int,
    length: *mut usize,
) -> *const c_char {
    let api = enter!(L);
    api.expose(api.to_string(index), length)
}

impl Api {
    /// The string at `index`. A number there is first replaced by its text.
    #[inline(always)]
    pub(in crate::capi) fn to_string(self, index: c_int) -> Option<Str> {
        let value = self.value(index);
        value.as_string().or_else(|| Some(self.spell(index, value.as_number()?)))
    }

    #[inline(never)]
    fn spell(self, index: c_int, number: Number) -> Str {
        let string =
            self.or_raise(self.heap().string(&NumberText::new(number)).map_err(Into::into));
        self.replace(index, string.into());
        self.collect_if_due();
        string
    }

    /// The address of a string's text, or null; its length is stored if `length` is not null.
    #[inline(always)]
    pub(in crate::capi) fn expose(self, string: Option<Str>, length: *mut usize) -> *const c_char {
        self.store(length, string.map_or(0, Str::len));
        string.map_or(ptr::null(), Str::as_ptr)
    }
}

/// Writes a number's text and a zero to `buffer`, and gives their size; 0 for other values.
#[cfg(feature = "lua55")]
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_numbertocstring(
    L: *mut lua_State,
    index: c_int,
    buffer: *mut c_char,
) -> std::ffi::c_uint {
    let Some(number) = enter!(L).value(index).as_number() else { return 0 };
    let text = NumberText::new(number);
    // SAFETY: by the API contract the buffer has `LUA_N2SBUFFSZ` bytes, more than any such text.
    unsafe {
        buffer.copy_from_nonoverlapping(text.as_ptr().cast(), text.len());
        buffer.add(text.len()).write(0);
    }
    text.len() as u32 + 1
}

/// The length of a string or a table, without metamethods; the size of a userdata; or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_rawlen(L: *mut lua_State, index: c_int) -> lua_Unsigned {
    let api = enter!(L);
    let value = api.value(index);
    if let Some(table) = value.as_table() {
        table.length(api.heap())
    } else {
        let size = value.as_string().map(Str::len).or(value.as_userdata().map(Gc::size));
        size.unwrap_or(0) as u64
    }
}

/// A C function's address, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_tocfunction(L: *mut lua_State, index: c_int) -> lua_CFunction {
    enter!(L).value(index).to_c_function()
}

/// A full userdata's block, a light userdata's address, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_touserdata(L: *mut lua_State, index: c_int) -> *mut c_void {
    let value = enter!(L).value(index);
    value.as_userdata().map(Gc::payload).or(value.as_light_userdata()).unwrap_or_default()
}

/// A thread, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_tothread(L: *mut lua_State, index: c_int) -> *mut lua_State {
    enter!(L).value(index).as_thread().map_or(ptr::null_mut(), Gc::as_ptr)
}

/// An address that tells objects apart; null for nil, booleans and numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_topointer(L: *mut lua_State, index: c_int) -> *const c_void {
    enter!(L).value(index).address()
}
