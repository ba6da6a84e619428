//! The `string` library, and the metatable of strings.

mod arithmetic;
mod bytes;
mod format;
mod matcher;
mod pack;
mod replace;
mod search;

use super::{Functions, Library};
use crate::version::library::DUMP_CHECKS_ARGUMENT;
use crate::vm::{Result, State};
use crate::{builtin, parts};

pub(super) use bytes::reserve_for_slice;

pub static LIBRARY: Library = Library {
    name: "string",
    open: builtin!(open),
    functions: &[FUNCTIONS, arithmetic::METAMETHODS, &[("", search::NEXT_MATCH)]],
};

static FUNCTIONS: Functions = &[
    (
        "byte",
        builtin!(bytes::codes, fast: bytes::quick_code, first: bytes::first_code, is: StringByte),
    ),
    ("char", builtin!(bytes::from_codes, fast: bytes::quick_from_codes)),
    ("dump", builtin!(dump)),
    ("find", builtin!(search::find, first: search::find_start)),
    ("format", builtin!(format::format, fast: format::quick_format)),
    ("gmatch", builtin!(search::all_matches)),
    ("gsub", builtin!(replace::replace)),
    ("len", builtin!(bytes::length, fast: bytes::quick_length, is: StringLen)),
    ("lower", builtin!(bytes::change_case::<false>, fast: bytes::quick_change_case::<false>)),
    ("match", builtin!(search::first_match, first: search::first_capture)),
    ("pack", builtin!(pack::pack)),
    ("packsize", builtin!(pack::size)),
    ("rep", builtin!(bytes::repeat, fast: bytes::quick_repeat)),
    ("reverse", builtin!(bytes::reverse)),
    ("sub", builtin!(bytes::slice, fast: bytes::quick_slice, is: StringSub)),
    ("unpack", builtin!(pack::unpack)),
    ("upper", builtin!(bytes::change_case::<true>, fast: bytes::quick_change_case::<true>)),
];

fn open(state: &State) -> Result<usize> {
    let library = state.push_library(FUNCTIONS, 0)?;
    // Grown key by key it is a record, in which `__index` is found without a search.
    let metatable = state.push_table(0, 0)?;
    state.put(metatable, "__index", library)?;
    state.register(metatable, arithmetic::METAMETHODS)?;
    // Any string serves to name the type.
    state.heap().set_metatable(state.heap().memory_message().into(), Some(metatable));
    state.give(library)
}

/// The offset at which a slice starts, from a position that may count from the end.
/// It may lie beyond the end.
#[inline(always)]
fn start_offset(position: i64, len: usize) -> usize {
    if position > 0 {
        position as usize - 1
    } else if position == 0 {
        0
    } else {
        len.saturating_add_signed(position as isize)
    }
}

/// The offset at which a slice ends, from the position of its last byte.
#[inline(always)]
fn end_offset(position: i64, len: usize) -> usize {
    if position >= 0 {
        len.min(position as usize)
    } else {
        (len + 1).saturating_add_signed(position as isize)
    }
}

fn dump(state: &State) -> Result<usize> {
    let closure = state.get(1).as_lua_closure();
    if DUMP_CHECKS_ARGUMENT {
        state.check(closure.is_some(), 1, "Lua function expected")?;
    }
    state.check_function(1)?;
    let closure = closure.ok_or_else(|| state.fail(parts!["unable to dump given function"]))?;
    let (mut chunk, strip) = (state.builder(), state.get(2).is_truthy());
    state.dump(closure, strip, &mut |piece| Ok(chunk.append(piece).map(|()| true)?))?;
    state.give_string(&*chunk)
}
