//! The Rust half of the variadic exports, whose C half is `shim/variadic.c`.

use super::api::enter;
use super::lua::lua_State;
use crate::heap::Str;
use crate::number::Number;
use crate::number::utf8;
use crate::parts;
use crate::stdlib::auxiliary::AddressText;
use crate::vm::{Part, Result, State, Text};
use std::ffi::{CStr, c_char, c_int, c_void};

/// Whether a format's unknown conversion is an error, rather than text to keep.
const REFUSES_UNKNOWN_CONVERSIONS: bool = cfg!(feature = "lua54");

/// The address of a `va_list`. The API contract says which types it holds.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Arguments(*mut c_void);

unsafe extern "C" {
    fn shim_next_int(list: Arguments) -> c_int;
    fn shim_next_integer(list: Arguments) -> i64;
    fn shim_next_number(list: Arguments) -> f64;
    fn shim_next_pointer(list: Arguments) -> *const c_char;
}

/// Only the shim makes a list, and only for an export that reads the types its caller passed.
impl Arguments {
    pub fn int(self) -> c_int {
        // SAFETY: the API contract.
        unsafe { shim_next_int(self) }
    }

    /// Any 64-bit integer.
    pub fn integer(self) -> i64 {
        // SAFETY: the API contract.
        unsafe { shim_next_integer(self) }
    }

    fn number(self) -> f64 {
        // SAFETY: the API contract.
        unsafe { shim_next_number(self) }
    }

    fn address(self) -> *const c_void {
        // SAFETY: the API contract.
        unsafe { shim_next_pointer(self) }.cast()
    }

    fn text<'a>(self) -> Option<&'a CStr> {
        // SAFETY: the API contract.
        unsafe { shim_next_pointer(self).as_ref().map(|start| CStr::from_ptr(start)) }
    }
}

fn push_formatted(state: &State, mut format: &[u8], arguments: Arguments) -> Result<Str> {
    let mut text = Text::new(state.heap().allocator());
    while let Some(at) = memchr::memchr(b'%', format) {
        let (before, rest) = format.split_at(at);
        let conversion;
        (conversion, format) = rest.split_at(2.min(rest.len()));
        let (mut space, address) = ([0; 6], &mut None);
        let part = match conversion {
            b"%%" => "%".into(),
            b"%s" => arguments.text().unwrap_or(c"(null)").into(),
            b"%c" => {
                space[0] = arguments.int() as u8;
                space[..1].into()
            }
            b"%d" => i64::from(arguments.int()).into(),
            b"%I" => arguments.integer().into(),
            b"%f" => Number::Float(arguments.number()).into(),
            b"%U" => utf8::encode(arguments.int() as u32 & utf8::MAX_CODE, &mut space).into(),
            b"%p" => Part::Bytes(address.insert(AddressText::new(arguments.address()))),
            _ if REFUSES_UNKNOWN_CONVERSIONS => {
                let message = parts!["invalid option '", conversion, "' to 'lua_pushfstring'"];
                return Err(state.runtime_error(message));
            }
            _ => conversion.into(),
        };
        Part::append_all(&[before.into(), part], &mut text)?;
    }
    text.append(format)?;
    state.push_string(&*text)
}

#[unsafe(no_mangle)]
unsafe extern "C-unwind" fn shim_lua_pushvfstring(
    L: *mut lua_State,
    format: *const c_char,
    arguments: Arguments,
) -> *const c_char {
    let api = enter!(L);
    api.gives(1);
    api.allocated(push_formatted(&api, api.text(format).to_bytes(), arguments)).as_ptr()
}

#[unsafe(no_mangle)]
unsafe extern "C-unwind" fn shim_lua_gc(
    L: *mut lua_State,
    request: c_int,
    arguments: Arguments,
) -> c_int {
    super::lua::control_collector(enter!(L).thread(), request, arguments)
}
