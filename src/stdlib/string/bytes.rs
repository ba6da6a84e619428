//! Strings as sequences of bytes.

use super::{end_offset, start_offset};
use crate::heap::{Str, Value};
use crate::memory::OutOfMemory;
use crate::parts;
use crate::stdlib::builder::copy_into;
use crate::stdlib::pace::{Pace, SLICE};
use crate::system::locale;
use crate::version::library::MAX_STRING_RESULT;
use crate::vm::{Result, State};

#[inline(always)]
fn between(text: &[u8], first: i64, last: i64) -> &[u8] {
    text.get(start_offset(first, text.len())..end_offset(last, text.len())).unwrap_or_default()
}

pub fn quick_length(_: &State, arguments: &[Value]) -> Option<Value> {
    Some(Value::integer(arguments.first()?.as_string()?.len() as i64))
}

pub fn length(state: &State) -> Result<usize> {
    state.give(state.check_string(1)?.len() as i64)
}

#[inline(always)]
fn substring(
    state: &State,
    string: Str,
    first: i64,
    last: i64,
) -> std::result::Result<Str, OutOfMemory> {
    let part = between(string.bytes(), first, last);
    if part.len() == string.len() { Ok(string) } else { state.heap().string(part) }
}

pub fn quick_slice(state: &State, arguments: &[Value]) -> Option<Value> {
    let (string, first, last) = match *arguments {
        [string, first, last] => (string, first, last.as_integer()?),
        [string, first] => (string, first, -1),
        _ => return None,
    };
    substring(state, string.as_string()?, first.as_integer()?, last).ok().map(Value::from)
}

pub fn slice(state: &State) -> Result<usize> {
    state.give(substring(
        state,
        state.check_string(1)?,
        state.check_integer(2)?,
        state.integer_or(3, -1)?,
    )?)
}

pub fn quick_code(_: &State, arguments: &[Value]) -> Option<Value> {
    let (string, first, last) = match *arguments {
        [string, first] => (string, first.as_integer()?, first.as_integer()?),
        [string] => (string, 1, 1),
        [string, first, last] => (string, first.as_integer()?, last.as_integer()?),
        _ => return None,
    };
    let &[byte] = between(string.as_string()?.bytes(), first, last) else { return None };
    Some(Value::integer(byte.into()))
}

/// Makes room for a result for each of `count` bytes.
#[inline]
pub fn reserve_for_slice(state: &State, count: usize) -> Result<()> {
    const REASON: &str = "string slice too long";
    if count > i32::MAX as usize {
        Err(state.fail(parts![REASON]))
    } else {
        state.require_room(count, REASON)
    }
}

pub fn codes(state: &State) -> Result<usize> {
    let (text, first) = (state.check_bytes(1)?, state.integer_or(2, 1)?);
    let part = between(text, first, state.integer_or(3, first)?);
    reserve_for_slice(state, part.len())?;
    part.iter().for_each(|&byte| state.push(i64::from(byte)));
    Ok(part.len())
}

pub fn quick_from_code(state: &State, arguments: &[Value]) -> Option<Value> {
    let &[code] = arguments else { return None };
    state.heap().byte_string(code.as_integer()?.try_into().ok()?).ok().map(Value::from)
}

pub fn from_codes(state: &State) -> Result<usize> {
    let mut text = state.builder();
    for number in 1..=state.count() {
        let byte = state.check_integer(number)?.try_into();
        text.push(byte.map_err(|_| state.bad_argument(number, "value out of range"))?)?;
    }
    state.give_string(&*text)
}

pub fn change_case<const UPPER: bool>(state: &State) -> Result<usize> {
    let (text, mut pace) = (state.check_bytes(1)?, Pace::new(state));
    let by_locale = if UPPER { locale::to_upper } else { locale::to_lower };
    let by_ascii =
        |byte: u8| if UPPER { byte.to_ascii_uppercase() } else { byte.to_ascii_lowercase() };
    // Within ASCII, locales differ only over the letter I.
    let letter_i = if UPPER { b'i' } else { b'I' };
    let is_usual = by_locale(letter_i) == by_ascii(letter_i);
    state.push_filled(text.len(), |result| {
        result.chunks_mut(SLICE).zip(text.chunks(SLICE)).try_for_each(|(result, text)| {
            let pairs = result.iter_mut().zip(text);
            if is_usual && text.is_ascii() {
                pairs.for_each(|(place, &byte)| *place = by_ascii(byte));
            } else {
                pairs.for_each(|(place, &byte)| *place = by_locale(byte));
            }
            pace.advance(text.len())
        })
    })?;
    Ok(1)
}

pub fn reverse(state: &State) -> Result<usize> {
    let (text, mut pace) = (state.check_bytes(1)?, Pace::new(state));
    state.push_filled(text.len(), |result| {
        result.chunks_mut(SLICE).zip(text.rchunks(SLICE)).try_for_each(|(result, text)| {
            result.copy_from_slice(text);
            result.reverse();
            pace.advance(text.len())
        })
    })?;
    Ok(1)
}

pub fn repeat(state: &State) -> Result<usize> {
    let (text, count) = (state.check_bytes(1)?, state.check_integer(2)?.max(0) as usize);
    let separator = state.optional_string(3)?.map_or(&[][..], Str::bytes);
    let period = text.len() + separator.len();
    let total = period.checked_mul(count).filter(|&total| total <= MAX_STRING_RESULT);
    let total = total.ok_or_else(|| state.fail(parts!["resulting string too large"]))?;
    let (len, mut pace) = (total.saturating_sub(separator.len()), Pace::new(state));
    state.push_filled(len, |result| {
        if len <= text.len() {
            result.copy_from_slice(&text[..len]);
            return Ok(());
        }
        copy_into(copy_into(result, text), separator);
        // What is written doubles until it is a block that still fits the cache.
        let (mut written, mut block) = (period, period);
        while written < len {
            let count = block.min(len - written);
            result.copy_within(..count, written);
            written += count;
            block = if block < SLICE { written } else { block };
            pace.advance(count)?;
        }
        Ok(())
    })?;
    Ok(1)
}
