//! Making values.

use super::{lua_CFunction, lua_Integer, lua_Number, lua_State};
use crate::capi::api::{Api, MAX_UPVALUES, enter};
use crate::heap::Value;
use crate::heap::table::InlineSizes;
use crate::number;
use crate::parts;
use crate::stdlib;
use crate::vm::{Builtin, Signal};
use std::ffi::{c_char, c_int, c_void};
use std::ops::RangeInclusive;
use std::ptr;
use std::sync::LazyLock;

/// Stands for C's `va_list`, which Rust code cannot make.
#[repr(C)]
pub struct va_list(*mut c_void);

#[allow(improper_ctypes)] // C never looks inside a thread.
unsafe extern "C-unwind" {
    /// Pushes a string made from a format with `%% %s %c %d %I %f %p %U`, and gives its text.
    pub fn lua_pushfstring(L: *mut lua_State, format: *const c_char, ...) -> *const c_char;

    /// `lua_pushfstring` with the arguments in a list.
    pub fn lua_pushvfstring(
        L: *mut lua_State,
        format: *const c_char,
        arguments: va_list,
    ) -> *const c_char;
}

/// Pushes nil.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pushnil(L: *mut lua_State) {
    enter!(L).push(Value::NIL);
}

/// Pushes false for 0, and true otherwise.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pushboolean(L: *mut lua_State, truth: c_int) {
    enter!(L).push(truth != 0);
}

/// Pushes an integer.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pushinteger(L: *mut lua_State, integer: lua_Integer) {
    enter!(L).push(integer);
}

/// Pushes a float.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pushnumber(L: *mut lua_State, number: lua_Number) {
    enter!(L).push(number);
}

/// Pushes the number that `text` spells and gives the text's size with its zero; or gives 0.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_stringtonumber(
    L: *mut lua_State,
    text: *const c_char,
) -> usize {
    let api = enter!(L);
    let text = api.text(text).to_bytes();
    number::parse(text).map_or(0, |number| {
        api.push(number);
        text.len() + 1
    })
}

/// Pushes a copy of `length` bytes as a string, and gives the copy.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pushlstring(
    L: *mut lua_State,
    bytes: *const c_char,
    length: usize,
) -> *const c_char {
    let api = enter!(L);
    api.gives(1);
    api.allocated(api.push_string(api.bytes(bytes, length))).as_ptr()
}

/// Pushes a copy of a C string and gives the copy; for null, pushes nil.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pushstring(
    L: *mut lua_State,
    text: *const c_char,
) -> *const c_char {
    let api = enter!(L);
    let string = (!text.is_null()).then(|| api.string(text));
    api.push(string);
    api.collect_if_due();
    api.expose(string, ptr::null_mut())
}

/// Pushes `length` bytes, which a zero follows, without copying. `free`, if any, releases them.
#[cfg(feature = "lua55")]
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pushexternalstring(
    L: *mut lua_State,
    bytes: *const c_char,
    length: usize,
    free: super::lua_Alloc,
    data: *mut c_void,
) -> *const c_char {
    let api = enter!(L);
    api.check(|| api.bytes(bytes, length + 1)[length] == 0, "the string does not end in a zero");
    // SAFETY: by the API contract, the bytes stay as they are until they are released.
    let string = unsafe { api.heap().external_string(bytes.cast(), length, free, data) };
    api.allocated(string.map(|string| api.push(string)).map_err(Signal::from));
    bytes
}

/// Pushes a C function, with `upvalues` values popped from the stack as its upvalues.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pushcclosure(
    L: *mut lua_State,
    function: lua_CFunction,
    upvalues: c_int,
) {
    let api = enter!(L);
    let function = api.function(function);
    if upvalues == 0 {
        api.push(function);
    } else {
        api.check(|| upvalues <= MAX_UPVALUES, "too many upvalues");
        api.enclose(function, api.pops(upvalues));
    }
}

/// The addresses between which the built-ins' C entry points lie.
static BUILTIN_ENTRIES: LazyLock<RangeInclusive<usize>> = LazyLock::new(|| {
    let (mut lowest, mut highest) = (usize::MAX, 0);
    stdlib::visit_builtins(&mut |builtin| {
        let entry = builtin.c_entry as usize;
        (lowest, highest) = (lowest.min(entry), highest.max(entry));
    });
    lowest..=highest
});

impl Api {
    /// A C function as a value. What `lua_tocfunction` gave for a built-in is that built-in again.
    #[inline(always)]
    pub(in crate::capi) fn function(self, function: lua_CFunction) -> Value {
        #[cold]
        fn find_builtin(entry: usize) -> Option<&'static Builtin> {
            let mut found = None;
            stdlib::visit_builtins(&mut |builtin| {
                if builtin.c_entry as usize == entry {
                    found = Some(builtin);
                }
            });
            found
        }
        let function = self.expect(function, "null function");
        let entry = Some(function as usize).filter(|entry| BUILTIN_ENTRIES.contains(entry));
        entry.and_then(find_builtin).map_or(Value::c_function(function), Value::from)
    }

    /// Replaces the top `count` values by a closure of `function` that holds them.
    #[inline(never)]
    pub(in crate::capi) fn enclose(self, function: Value, count: usize) {
        let closure = self.heap().new_native_closure(function, self.top_values(count));
        let closure = self.or_raise(closure.map_err(Signal::from));
        self.discard(count);
        self.push(closure);
        self.collect_if_due();
    }
}

/// Pushes an address as a light userdata.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pushlightuserdata(L: *mut lua_State, address: *mut c_void) {
    enter!(L).push(Value::light_userdata(address));
}

/// Pushes the thread itself, and tells whether it is the main one.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pushthread(L: *mut lua_State) -> c_int {
    let api = enter!(L);
    api.push(api.handle());
    api.is_main().into()
}

/// Pushes a table with room for `items` in its sequence and for `others` further keys.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_createtable(L: *mut lua_State, items: c_int, others: c_int) {
    let api = enter!(L);
    let (heap, items, others) = (api.heap(), items.max(0) as usize, others.max(0) as usize);
    // A few keys are most often names, about to be set with `lua_setfield`.
    let table = match InlineSizes::new(others, items).filter(|_| others <= 8) {
        Some(sizes) => heap.new_record(heap.empty_shape(), sizes).map_err(Signal::from),
        None => api.stored(heap.new_table(items, others)),
    };
    api.allocated(table.map(|table| api.push(table)));
}

/// Pushes a userdata of `size` bytes with `user_values` nil user values, and gives its block.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_newuserdatauv(
    L: *mut lua_State,
    size: usize,
    user_values: c_int,
) -> *mut c_void {
    let api = enter!(L);
    let user_values = api.expect(user_values.try_into().ok(), "invalid count of user values");
    if size > isize::MAX as usize {
        api.leave(api.runtime_error(parts!["memory allocation error: block too big"]));
    }
    let userdata = api.heap().new_userdata(size, user_values).map_err(Signal::from);
    api.allocated(userdata.inspect(|&userdata| api.push(userdata))).payload()
}
