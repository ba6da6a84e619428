//! Writing strings and numbers to files.

use super::OUTPUT;
use super::handle::Handle;
use crate::heap::{Type, Value};
use crate::number::{Number, NumberText};
use crate::system::Errno;
use crate::system::file::File;
use crate::version::library::{WRITE_COUNTS_BYTES, WRITE_MARKS_FLOATS};
use crate::vm::{Result, State};

#[inline]
fn is_text(value: &Value) -> bool {
    matches!(value.kind(), Type::String | Type::Number)
}

/// Writes strings and numbers. A failure gives how many bytes were written before it.
fn write_all(file: &File, values: &[Value]) -> std::result::Result<(), usize> {
    let mut total = 0;
    for value in values {
        let digits;
        let text = match value.as_number() {
            Some(number) => {
                digits = match number {
                    Number::Float(float) if !WRITE_MARKS_FLOATS => NumberText::bare_float(float),
                    _ => NumberText::new(number),
                };
                &digits
            }
            None => value.as_string().map_or(&[][..], |string| string.bytes()),
        };
        let written = file.write(text);
        total += written;
        if written < text.len() {
            return Err(total);
        }
    }
    Ok(())
}

/// Writes the arguments from `first` on, and returns `handle`.
fn write(state: &State, handle: Value, file: &File, first: usize) -> Result<usize> {
    let values = &state.values()[first - 1..];
    let count = values.iter().take_while(|value| is_text(value)).count();
    Errno::clear();
    match write_all(file, &values[..count]) {
        Ok(()) if count < values.len() => Err(state.wrong_type(first + count, "string")),
        Ok(()) => state.give(handle),
        Err(total) => {
            let results = state.push_file_failure(Errno::last(), None)?;
            if WRITE_COUNTS_BYTES {
                state.push(total as i64);
            }
            Ok(results + usize::from(WRITE_COUNTS_BYTES))
        }
    }
}

#[inline]
fn write_quickly(handle: Handle, values: &[Value]) -> Option<Value> {
    let file = handle.file().filter(|_| values.iter().all(is_text))?;
    Some(write_all(&file, values).ok().map(|()| handle).into())
}

pub fn to_output(state: &State) -> Result<usize> {
    let (handle, file) = OUTPUT.open(state)?;
    write(state, handle.into(), &file, 1)
}

pub fn quickly_to_output(state: &State, arguments: &[Value]) -> Option<Value> {
    write_quickly(Handle::from_stored(OUTPUT.get(state))?, arguments)
}

pub fn to_file(state: &State) -> Result<usize> {
    write(state, state.get(1), &Handle::check_open(state)?, 2)
}

pub fn quickly_to_file(state: &State, arguments: &[Value]) -> Option<Value> {
    let (&handle, values) = arguments.split_first()?;
    write_quickly(Handle::from_value(state, handle)?, values)
}
