//! Enums.

use super::{lua_Integer, lua_State};
use crate::capi::api::enter;
use crate::heap::{EnumError, Value};
use crate::parts;
use crate::vm::{Result, Signal, State};
use std::ffi::c_int;

/// Pops `pairs` pairs of a name and an integer, and pushes the first member of that new family.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pushenum(L: *mut lua_State, pairs: c_int) {
    let api = enter!(L);
    let pairs = usize::try_from(pairs).unwrap_or(0);
    api.allocated(make_family(&api, pairs));
}

fn make_family(state: &State, pairs: usize) -> Result<()> {
    if pairs == 0 {
        return Err(state.runtime_error(parts!["an enum needs at least one member"]));
    }
    let Some(below) = state.count().checked_sub(2 * pairs) else {
        return Err(state.runtime_error(parts!["not enough values for ", pairs, " enum members"]));
    };
    let family = state.push_table(0, 2 * pairs)?;
    for pair in 0..pairs {
        let (name, number) = (state.get(below + 2 * pair + 1), state.get(below + 2 * pair + 2));
        let refuse = |part: &str, expected: &str, value: Value| {
            let (position, found) = (pair + 1, state.type_name(value));
            state.runtime_error(parts![
                "bad ",
                part,
                " for enum member #",
                position,
                " (",
                expected,
                " expected, got ",
                found,
                ")"
            ])
        };
        let name = name.as_string().ok_or_else(|| refuse("name", "string", name))?;
        let number = number.as_integer().ok_or_else(|| refuse("number", "integer", number))?;
        state.heap().add_member(family, name, number).map_err(|error| match error {
            EnumError::RepeatedName => {
                state.runtime_error(parts!["repeated enum name '", name, "'"])
            }
            EnumError::RepeatedNumber => {
                state.runtime_error(parts!["repeated enum number ", number])
            }
            EnumError::OutOfMemory => Signal::Memory,
        })?;
    }
    let first = family.get(state.heap(), state.get(below + 1));
    state.set_count(below);
    state.push(first);
    Ok(())
}

/// Whether a value is a member of an enum.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_isenum(L: *mut lua_State, index: c_int) -> c_int {
    enter!(L).value(index).as_enum().is_some().into()
}

/// The number of an enum's member; 0 for any other value.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_toenumidx(L: *mut lua_State, index: c_int) -> lua_Integer {
    enter!(L).value(index).as_enum().map_or(0, |member| member.number)
}
