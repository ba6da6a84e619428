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

#[inline(always)]
fn coded_bytes<'a>(arguments: &[Value]) -> Option<&'a [u8]> {
    let (string, first, last) = match *arguments {
        [string, first] => (string, first.as_integer()?, first.as_integer()?),
        [string] => (string, 1, 1),
        [string, first, last] => (string, first.as_integer()?, last.as_integer()?),
        _ => return None,
    };
    Some(between(string.as_string()?.bytes(), first, last))
}

pub fn quick_code(_: &State, arguments: &[Value]) -> Option<Value> {
    let &[byte] = coded_bytes(arguments)? else { return None };
    Some(Value::integer(byte.into()))
}

pub fn first_code(_: &State, arguments: &[Value]) -> Option<Value> {
    match coded_bytes(arguments)? {
        &[byte] => Some(Value::integer(byte.into())),
        [] => Some(Value::NIL),
        _ => None,
    }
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

pub fn quick_from_codes(state: &State, arguments: &[Value]) -> Option<Value> {
    let mut room = [0; 16];
    let text = room.get_mut(..arguments.len())?;
    for (byte, code) in text.iter_mut().zip(arguments) {
        *byte = code.as_integer()?.try_into().ok()?;
    }
    state.heap().string(text).ok().map(Value::from)
}

pub fn from_codes(state: &State) -> Result<usize> {
    let mut text = state.builder();
    for number in 1..=state.count() {
        let byte = state.check_integer(number)?.try_into();
        text.push(byte.map_err(|_| state.bad_argument(number, "value out of range"))?)?;
    }
    state.give_string(&*text)
}

/// A word with this byte in every place.
const fn in_each_byte(byte: u8) -> u64 {
    u64::from_ne_bytes([byte; 8])
}

/// Changes the case of those of eight ASCII bytes that are among the 26 letters from `first` on.
#[inline(always)]
fn flip_case(word: u64, first: u8) -> u64 {
    let at_least = |byte: u8| word.wrapping_add(in_each_byte(0x80 - byte));
    word ^ (at_least(first) & !at_least(first + 26) & in_each_byte(0x80)) >> 2
}

#[inline(never)]
fn copy_changing_case<const UPPER: bool>(result: &mut [u8], text: &[u8]) {
    let by_locale = if UPPER { locale::to_upper } else { locale::to_lower };
    let (first, mut all_bits) = (if UPPER { b'a' } else { b'A' }, 0);
    let mut by_ascii = |word: u64| {
        all_bits |= word;
        flip_case(word, first)
    };
    let ((places, last_places), (words, rest)) = (result.as_chunks_mut(), text.as_chunks());
    for (place, &word) in places.iter_mut().zip(words) {
        *place = by_ascii(u64::from_ne_bytes(word)).to_ne_bytes();
    }
    for (place, &byte) in last_places.iter_mut().zip(rest) {
        *place = by_ascii(byte.into()) as u8;
    }
    // Within ASCII, locales differ only over the letter I.
    let (letter_i, flipped_i) = if UPPER { (b'i', b'I') } else { (b'I', b'i') };
    if all_bits & in_each_byte(0x80) != 0 || by_locale(letter_i) != flipped_i {
        result.iter_mut().zip(text).for_each(|(place, &byte)| *place = by_locale(byte));
    }
}

pub fn quick_change_case<const UPPER: bool>(state: &State, arguments: &[Value]) -> Option<Value> {
    let text = Some(arguments.first()?.as_string()?.bytes()).filter(|text| text.len() <= SLICE)?;
    state
        .heap()
        .string_with(text.len(), |result| copy_changing_case::<UPPER>(result, text))
        .ok()
        .map(Value::from)
}

pub fn change_case<const UPPER: bool>(state: &State) -> Result<usize> {
    let (text, mut pace) = (state.check_bytes(1)?, Pace::new(state));
    state.push_filled(text.len(), |result| {
        result.chunks_mut(SLICE).zip(text.chunks(SLICE)).try_for_each(|(result, text)| {
            copy_changing_case::<UPPER>(result, text);
            pace.advance(text.len())
        })
    })?;
    Ok(1)
}

fn copy_reversed(result: &mut [u8], text: &[u8]) {
    let ((places, last_places), (rest, words)) = (result.as_chunks_mut(), text.as_rchunks());
    for (place, &word) in places.iter_mut().zip(words.iter().rev()) {
        *place = u64::from_le_bytes(word).to_be_bytes();
    }
    last_places.copy_from_slice(rest);
    last_places.reverse();
}

pub fn reverse(state: &State) -> Result<usize> {
    let (text, mut pace) = (state.check_bytes(1)?, Pace::new(state));
    state.push_filled(text.len(), |result| {
        result.chunks_mut(SLICE).zip(text.rchunks(SLICE)).try_for_each(|(result, text)| {
            copy_reversed(result, text);
            pace.advance(text.len())
        })
    })?;
    Ok(1)
}

/// Short runs of a short text, such as padding and indentation.
pub fn quick_repeat(state: &State, arguments: &[Value]) -> Option<Value> {
    let &[text, count] = arguments else { return None };
    let text = text.as_string()?.bytes();
    let len =
        text.len().checked_mul(count.as_integer()?.max(0) as usize).filter(|&len| len <= 1024)?;
    let string = state.heap().string_with(len, |mut result| match text {
        &[byte] => result.fill(byte),
        _ => {
            while !result.is_empty() {
                result = copy_into(result, text);
            }
        }
    });
    string.ok().map(Value::from)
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
