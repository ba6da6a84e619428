//! `string.pack`, `string.packsize` and `string.unpack`.

mod layout;

use super::start_offset;
use crate::heap::Value;
use crate::parts;
use crate::stdlib::Builder;
use crate::stdlib::pace::{Pace, SLICE};
use crate::version::library::MAX_STRING_RESULT;
use crate::vm::{Result, Signal, State};
use layout::{Field, Kind, Layout, LayoutError, MAX_INTEGER_SIZE};

const TOO_SHORT: &str = "data string too short";

/// The format, which is the first argument of all three functions.
struct Format<'a> {
    layout: Layout<'a>,
    pace: Pace<'a>,
}

impl<'a> Format<'a> {
    fn new(state: &'a State) -> Result<Self> {
        Ok(Self { layout: Layout::new(state.check_bytes(1)?), pace: Pace::new(state) })
    }

    #[inline(always)]
    fn next_field(&mut self, offset: usize) -> Result<Option<Field>> {
        self.pace.advance(4)?;
        self.layout.next_field(offset).map_err(|error| refuse(self.pace.state(), error))
    }
}

#[cold]
fn refuse(state: &State, error: LayoutError) -> Signal {
    match error {
        LayoutError::IntegerSize(size) => {
            let size = i64::from(size as i32);
            state.fail(parts![
                "integral size (",
                size,
                ") out of limits [1,",
                MAX_INTEGER_SIZE,
                "]"
            ])
        }
        LayoutError::MissingSize => state.fail(parts!["missing size for format option 'c'"]),
        LayoutError::UnknownOption(option) => {
            state.fail(parts!["invalid format option '", &[option][..], "'"])
        }
        LayoutError::NothingToAlignTo => {
            state.bad_argument(1, "invalid next option for option 'X'")
        }
        LayoutError::AlignmentNotPowerOfTwo => {
            state.bad_argument(1, "format asks for alignment not power of 2")
        }
    }
}

pub fn pack(state: &State) -> Result<usize> {
    let (mut format, mut result) = (Format::new(state)?, state.builder());
    // A missing value is reported as a nil.
    state.push(Value::NIL);
    let mut number = 1;
    while let Some(field) = format.next_field(result.len())? {
        state.check(
            field.padding + field.size <= i64::MAX as usize - result.len(),
            number,
            "result too long",
        )?;
        if field.padding > 0 {
            result.pad(0, field.padding)?;
        }
        number += usize::from(field.kind != Kind::Padding);
        pack_field(state, field, number, &mut result)?;
    }
    state.give_string(&*result)
}

#[inline(always)]
fn pack_field(state: &State, field: Field, number: usize, out: &mut Builder) -> Result<()> {
    let fits = |value: u64| field.size >= 8 || value >> (8 * field.size) == 0;
    let (word, text): (i128, &[u8]) = match field.kind {
        Kind::Signed => {
            let value = state.check_integer(number)?;
            state.check(fits(((value ^ value >> 63) as u64) << 1), number, "integer overflow")?;
            (value.into(), &[])
        }
        Kind::Unsigned => {
            let value = state.check_integer(number)? as u64;
            state.check(fits(value), number, "unsigned overflow")?;
            (value.into(), &[])
        }
        Kind::Single => ((state.check_float(number)? as f32).to_bits().into(), &[]),
        Kind::Double => (state.check_float(number)?.to_bits().into(), &[]),
        Kind::CountedString => {
            let text = state.check_bytes(number)?;
            state.check(
                fits(text.len() as u64),
                number,
                "string length does not fit in given size",
            )?;
            (text.len() as i128, text)
        }
        Kind::FixedString => {
            let text = state.check_bytes(number)?;
            state.check(text.len() <= field.size, number, "string longer than given size")?;
            out.append(text)?;
            let end = out.len() + (field.size - text.len());
            out.reserve(end - out.len())?;
            while out.len() < end {
                out.pad(0, (end - out.len()).min(SLICE))?;
                state.poll()?;
            }
            return Ok(());
        }
        Kind::TerminatedString => {
            let text = state.check_string(number)?;
            state.check(!text.bytes().contains(&0), number, "string contains zeros")?;
            return Ok(out.append(text.bytes_with_nul())?);
        }
        Kind::Padding => return Ok(out.pad(0, field.size)?),
    };
    // Writing the whole word and cutting it back is quicker than a copy of varying length.
    let end = out.len() + field.size;
    out.append(&field.encode(word))?;
    out.truncate(end);
    Ok(out.append(text)?)
}

pub fn size(state: &State) -> Result<usize> {
    let (mut format, mut total) = (Format::new(state)?, 0);
    while let Some(field) = format.next_field(total)? {
        let is_fixed = !matches!(field.kind, Kind::CountedString | Kind::TerminatedString);
        state.check(is_fixed, 1, "variable-length format")?;
        state.check(
            field.padding + field.size <= MAX_STRING_RESULT - total,
            1,
            "format result too large",
        )?;
        total += field.padding + field.size;
    }
    state.give(total as i64)
}

pub fn unpack(state: &State) -> Result<usize> {
    let (mut format, data) = (Format::new(state)?, state.check_bytes(2)?);
    let start = start_offset(state.integer_or(3, 1)?, data.len());
    let mut rest =
        data.get(start..).ok_or_else(|| state.bad_argument(3, "initial position out of string"))?;
    let before = state.count();
    while let Some(field) = format.next_field(data.len() - rest.len())? {
        let bytes = rest.split_off(..field.padding + field.size);
        let bytes = &bytes.ok_or_else(|| state.bad_argument(2, TOO_SHORT))?[field.padding..];
        if state.count() - before > State::NATIVE_SLOTS / 2 {
            state.require_room(2, "too many results")?;
        }
        let word = || {
            let refuse =
                || state.fail(parts![field.size, "-byte integer does not fit into Lua Integer"]);
            field.decode(bytes).ok_or_else(refuse)
        };
        match field.kind {
            Kind::Signed | Kind::Unsigned => state.push(word()?),
            Kind::Single => state.push(f64::from(f32::from_bits(word()? as u32))),
            Kind::Double => state.push(f64::from_bits(word()? as u64)),
            Kind::FixedString => _ = state.push_string(bytes)?,
            Kind::CountedString => {
                let text = rest.split_off(..word()? as usize);
                state.push_string(text.ok_or_else(|| state.bad_argument(2, TOO_SHORT))?)?;
            }
            Kind::TerminatedString => {
                let len = memchr::memchr(0, rest);
                let len =
                    len.ok_or_else(|| state.bad_argument(2, "unfinished string for format 'z'"))?;
                state.push_string(&rest[..len])?;
                rest = &rest[len + 1..];
            }
            Kind::Padding => {}
        }
    }
    state.push((data.len() - rest.len()) as i64 + 1);
    Ok(state.count() - before)
}
