//! Checking arguments, and raising errors.

use crate::capi::api::{Api, enter};
use crate::capi::lua::{lua_Integer, lua_Number, lua_State, lua_typename};
use crate::heap::Value;
use crate::parts;
use std::ffi::{c_char, c_int};

#[allow(improper_ctypes)] // C never looks inside a thread.
unsafe extern "C-unwind" {
    /// Raises a message formatted as by `lua_pushfstring`, after the caller's position.
    pub fn luaL_error(L: *mut lua_State, format: *const c_char, ...) -> c_int;
}

/// What is out of line here keeps the common case free of a frame.
impl Api {
    #[cold]
    #[inline(never)]
    pub(super) fn mismatch(self, argument: c_int, expected: &[u8]) -> ! {
        self.leave(self.report_mismatch(argument.into(), self.find(argument), expected))
    }

    #[inline(never)]
    fn convert_to_float(self, argument: c_int) -> f64 {
        self.value(argument).to_float().unwrap_or_else(|| self.mismatch(argument, b"number"))
    }

    #[inline(never)]
    fn convert_to_integer(self, argument: c_int) -> i64 {
        let found = self.find(argument);
        let refuse = || self.leave(self.report_non_integer(argument.into(), found));
        found.and_then(Value::to_integer).unwrap_or_else(refuse)
    }
}

/// Raises `bad argument #1 to 'f' (message)`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_argerror(
    L: *mut lua_State,
    argument: c_int,
    message: *const c_char,
) -> c_int {
    let api = enter!(L);
    let message = api.optional_text(message).unwrap_or(c"(null)");
    api.leave(api.report_argument(argument.into(), parts![message]))
}

/// Raises the error for an argument that is not of the `expected` type.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_typeerror(
    L: *mut lua_State,
    argument: c_int,
    expected: *const c_char,
) -> c_int {
    let api = enter!(L);
    api.mismatch(argument, api.text(expected).to_bytes())
}

/// Raises unless there is such an argument, if only nil.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_checkany(L: *mut lua_State, argument: c_int) {
    let api = enter!(L);
    if api.find(argument).is_none() {
        api.leave(api.report_argument(argument.into(), parts!["value expected"]));
    }
}

/// Raises unless the argument is of type `kind`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_checktype(L: *mut lua_State, argument: c_int, kind: c_int) {
    let api = enter!(L);
    if api.type_at(argument) != kind {
        // SAFETY: the API contract.
        unsafe { luaL_typeerror(L, argument, lua_typename(L, kind)) };
    }
}

/// The argument as a float.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_checknumber(L: *mut lua_State, argument: c_int) -> lua_Number {
    let api = enter!(L);
    let number = api.value(argument).as_number();
    number.map_or_else(|| api.convert_to_float(argument), |number| number.to_float())
}

/// The argument as a float, or `fallback` if it is nil or missing.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_optnumber(
    L: *mut lua_State,
    argument: c_int,
    fallback: lua_Number,
) -> lua_Number {
    let is_missing = enter!(L).value(argument).is_nil();
    // SAFETY: the API contract.
    if is_missing { fallback } else { unsafe { luaL_checknumber(L, argument) } }
}

/// The argument as an integer.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_checkinteger(
    L: *mut lua_State,
    argument: c_int,
) -> lua_Integer {
    let api = enter!(L);
    api.value(argument).as_integer().unwrap_or_else(|| api.convert_to_integer(argument))
}

/// The argument as an integer, or `fallback` if it is nil or missing.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_optinteger(
    L: *mut lua_State,
    argument: c_int,
    fallback: lua_Integer,
) -> lua_Integer {
    let is_missing = enter!(L).value(argument).is_nil();
    // SAFETY: the API contract.
    if is_missing { fallback } else { unsafe { luaL_checkinteger(L, argument) } }
}

/// The argument as `lua_tolstring` gives it.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_checklstring(
    L: *mut lua_State,
    argument: c_int,
    length: *mut usize,
) -> *const c_char {
    let api = enter!(L);
    let string = api.to_string(argument).unwrap_or_else(|| api.mismatch(argument, b"string"));
    api.expose(Some(string), length)
}

/// The argument as `lua_tolstring` gives it, or `fallback` if it is nil or missing.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_optlstring(
    L: *mut lua_State,
    argument: c_int,
    fallback: *const c_char,
    length: *mut usize,
) -> *const c_char {
    let api = enter!(L);
    if !api.value(argument).is_nil() {
        // SAFETY: the API contract.
        return unsafe { luaL_checklstring(L, argument, length) };
    } else if !length.is_null() {
        api.store(length, api.optional_text(fallback).map_or(0, |text| text.count_bytes()));
    }
    fallback
}

/// The position in `options`, which null ends, of the argument or else of `fallback`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_checkoption(
    L: *mut lua_State,
    argument: c_int,
    fallback: *const c_char,
    options: *const *const c_char,
) -> c_int {
    let api = enter!(L);
    let name = api.optional_text(fallback).filter(|_| api.value(argument).is_nil());
    let name = name.or_else(|| Some(api.to_string(argument)?.c_str()));
    let name = name.unwrap_or_else(|| api.mismatch(argument, b"string"));
    // SAFETY: by the API contract the list goes on up to a null, where this stops.
    let mut options = (0..).map_while(|at| api.optional_text(unsafe { options.add(at).read() }));
    options
        .position(|option| option == name)
        .unwrap_or_else(|| api.leave(api.report_option(argument.into(), name.to_bytes())))
        as c_int
}

/// Makes room for `count` more values, or raises `stack overflow (purpose)`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_checkstack(
    L: *mut lua_State,
    count: c_int,
    purpose: *const c_char,
) {
    let api = enter!(L);
    if !api.reserve(count.max(0) as usize) {
        api.leave(match api.optional_text(purpose) {
            Some(purpose) => api.fail(parts!["stack overflow (", purpose, ")"]),
            None => api.fail(parts!["stack overflow"]),
        });
    }
}

/// Pushes `chunk:line: ` for the call at `level`, or an empty string.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_where(L: *mut lua_State, level: c_int) {
    let api = enter!(L);
    api.gives(1);
    api.allocated(api.push_location(level as usize));
}

/// Pushes a traceback of `thread` from `level` outwards, after `message` unless that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_traceback(
    L: *mut lua_State,
    thread: *mut lua_State,
    message: *const c_char,
    level: c_int,
) {
    let api = enter!(L);
    api.gives(1);
    let message = api.optional_text(message).map(|message| message.to_bytes());
    api.allocated(api.push_traceback(enter!(thread).thread(), message, level.into()));
}
