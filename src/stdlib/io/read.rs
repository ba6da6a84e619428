//! Reading files by formats, at once or in a loop.

use super::handle::Handle;
use super::numeral;
use crate::heap::{Str, Value};
use crate::stdlib::pace::Pace;
use crate::system::Errno;
use crate::system::file::File;
use crate::version::library::NEGATIVE_READ_IS_TOO_LARGE;
use crate::vm::{Builtin, Result, Signal, State};
use crate::{builtin, parts};

/// What `lines` returns. Its upvalues are the handle, the number of formats, whether to close the
/// file at its end, and the formats.
pub static NEXT_LINE: &Builtin = builtin!(next_line);

const FIRST_FORMAT: usize = 3;
const MAX_FORMATS: usize = 250;

/// How much is asked for at a time when reading much, at first and at most.
const PIECE_SIZES: (usize, usize) = (256, 1 << 20);

/// Up to this many bytes are asked for at once, on the word of a count.
const TRUSTED_COUNT: usize = 1 << 16;

/// Reads by the formats numbered from `first` on, up to one that finds nothing.
pub fn read(state: &State, file: &File, first: usize) -> Result<usize> {
    let last = state.count();
    file.clear_error();
    Errno::clear();
    if last < first {
        state.push(read_line(state, file, false)?);
    } else {
        state.require_room(last + State::NATIVE_SLOTS, "too many arguments")?;
    }
    for number in first..=last {
        state.push(by_format(state, file, number)?);
        if state.peek(0).is_nil() {
            break;
        }
    }
    if file.has_error() {
        state.push_file_failure(Errno::last(), None)
    } else {
        Ok(state.count() - last)
    }
}

fn by_format(state: &State, file: &File, number: usize) -> Result<Value> {
    if state.get(number).as_number().is_some() {
        return match state.check_integer(number)?.try_into() {
            Ok(count) => counted(state, file, count),
            Err(_) if NEGATIVE_READ_IS_TOO_LARGE => {
                Err(state.fail(parts!["resulting string too large"]))
            }
            Err(_) => Err(Signal::Memory),
        };
    }
    let format = state.check_bytes(number)?;
    match format.strip_prefix(b"*").unwrap_or(format).first() {
        Some(b'n') => Ok(numeral::read(&mut file.reader()).into()),
        Some(b'l') => read_line(state, file, false),
        Some(b'L') => read_line(state, file, true),
        Some(b'a') => read_up_to(state, file, usize::MAX).map(Value::from),
        _ => Err(state.bad_argument(number, "invalid format")),
    }
}

/// The next line, or nil at the end.
pub fn read_line(state: &State, file: &File, keeps_break: bool) -> Result<Value> {
    let (mut text, mut pace) = (state.builder(), Pace::new(state));
    loop {
        // The stream is unlocked before a poll, whose error handler might close it.
        let mut reader = file.reader();
        let buffered = reader.take_buffered_before(b'\n');
        let count = buffered.len();
        text.append(buffered)?;
        let next = reader.next_byte();
        drop(reader);
        match next {
            None if text.is_empty() => return Ok(Value::NIL),
            None => break,
            Some(b'\n') => {
                text.pad(b'\n', keeps_break.into())?;
                break;
            }
            Some(byte) => text.push(byte)?,
        }
        pace.advance(count + 1)?;
    }
    Ok(state.heap().string(&text)?.into())
}

/// Up to `count` bytes. Asking for none tests for the end of the file.
fn counted(state: &State, file: &File, count: usize) -> Result<Value> {
    let text = read_up_to(state, file, count)?;
    let has_more = || {
        let mut reader = file.reader();
        reader.next_byte().map(|byte| reader.unread(byte)).is_some()
    };
    Ok((!text.is_empty() || (count == 0 && has_more())).then_some(text).into())
}

/// Memory is taken as the bytes arrive, so a generous `limit` costs nothing.
fn read_up_to(state: &State, file: &File, limit: usize) -> Result<Str> {
    let mut text = state.builder();
    // A piece that comes short is the last.
    let mut size = if limit <= TRUSTED_COUNT { limit + 1 } else { PIECE_SIZES.0 };
    while text.append_with(size.min(limit - text.len()), |room| file.read(room))? == size {
        size = (size * 4).min(PIECE_SIZES.1);
        state.poll()?;
    }
    Ok(state.heap().string(&text)?)
}

/// Returns an iterator for the handle and the formats that are the arguments.
pub fn push_lines(state: &State, closes_at_end: bool) -> Result<usize> {
    let formats = state.count() - 1;
    state.check(formats <= MAX_FORMATS, MAX_FORMATS + 2, "too many arguments")?;
    state.push(state.get(1));
    state.push(formats as i64);
    state.push(closes_at_end);
    state.rotate(2, FIRST_FORMAT as isize);
    state.push_closure(NEXT_LINE, FIRST_FORMAT + formats).map(|()| 1)
}

fn next_line(state: &State) -> Result<usize> {
    let open =
        Handle::from_stored(state.upvalue(0)).and_then(|handle| Some((handle, handle.file()?)));
    let (handle, file) = open.ok_or_else(|| state.fail(parts!["file is already closed"]))?;
    let formats = state.upvalue(1).as_integer().unwrap_or(0) as usize;
    state.set_count(1);
    state.require_room(formats, "too many arguments")?;
    (0..formats).for_each(|index| state.push(state.upvalue(FIRST_FORMAT + index)));
    let count = read(state, &file, 2)?;
    if state.peek(count - 1).is_truthy() {
        return Ok(count);
    } else if let Some(message) = state.top_values(count).get(1).and_then(|value| value.as_string())
    {
        return Err(state.fail(parts![message]));
    }
    if state.upvalue(2).is_truthy() {
        handle.close(state)?;
    }
    Ok(0)
}
