//! `load`, `loadfile` and `dofile`.

use crate::heap::Str;
use crate::parts;
use crate::version::format::HAS_FIXED_BUFFER_MODE;
use crate::vm::{Result, State, Status};

/// Lua code may not ask for a chunk to be used in place.
fn check_mode<'a>(state: &State, number: usize) -> Result<Option<&'a [u8]>> {
    let mode = state.optional_string(number)?.map(|mode| mode.c_str().to_bytes());
    let is_fixed = HAS_FIXED_BUFFER_MODE && mode.is_some_and(|mode| mode.contains(&b'B'));
    state.check(!is_fixed, number, "invalid mode").map(|()| mode)
}

/// Returns the function on top of the stack, in its environment; or nil and the error there.
fn conclude(state: &State, is_loaded: bool, environment: Option<usize>) -> Result<usize> {
    if !is_loaded {
        return state.give_failure();
    }
    if let Some(number) = environment {
        state.set_upvalue_of(state.peek(0), 1, state.get(number));
    }
    Ok(1)
}

pub fn load(state: &State) -> Result<usize> {
    let (text, mode) = (state.coerce_to_string(1)?, check_mode(state, 3)?);
    let (name, environment) = (state.optional_string(2)?, state.argument(4).map(|_| 4));
    let status = match text {
        Some(text) => state.load_bytes(text.bytes(), name.unwrap_or(text).bytes(), mode),
        None => {
            state.check_function(1)?;
            state.set_count(PIECE);
            state.load_pieces(|| read_piece(state), name.map_or(b"=(load)", Str::bytes), mode)
        }
    };
    conclude(state, status == Status::Ok, environment)
}

/// The number of the value that keeps the reader's latest piece alive.
const PIECE: usize = 5;

fn read_piece<'a>(state: &State) -> Result<&'a [u8]> {
    state.require_room(2, "too many nested functions")?;
    state.push(state.get(1));
    state.call(0, Some(1))?;
    state.set(PIECE, state.pop());
    match state.coerce_to_string(PIECE)? {
        Some(piece) => Ok(piece.bytes()),
        None if state.get(PIECE).is_nil() => Ok(&[]),
        None => Err(state.fail(parts!["reader function must return a string"])),
    }
}

pub fn load_file(state: &State) -> Result<usize> {
    let (path, mode) = (state.optional_string(1)?, check_mode(state, 2)?);
    let environment = state.argument(3).map(|_| 3);
    conclude(state, state.load_file(path.map(Str::c_str), mode)?.is_ok(), environment)
}

pub fn do_file(state: &State) -> Result<usize> {
    let path = state.optional_string(1)?;
    state.set_count(1);
    state.load_file(path.map(Str::c_str), None)?.map_err(|_| state.raise())?;
    state.call_then(0, None, |state, _| Ok(state.count() - 1))
}
