//! `type`, `tostring` and `tonumber`.

use crate::heap::{Event, Value};
use crate::number::{self, NumberText};
use crate::stdlib::auxiliary::keyword;
use crate::stdlib::pace::Pace;
use crate::vm::{Result, State};

const BASES: std::ops::RangeInclusive<i64> = 2..=36;

pub fn quick_type_of(state: &State, arguments: &[Value]) -> Option<Value> {
    Some(state.heap().type_name(arguments.first()?.kind()).into())
}

pub fn type_of(state: &State) -> Result<usize> {
    state.give(state.heap().type_name(state.check_any(1)?.kind()))
}

pub fn quick_to_string(state: &State, arguments: &[Value]) -> Option<Value> {
    let value = *arguments.first()?;
    if !state.heap().metamethod(value, Event::ToString).is_nil() {
        return None;
    }
    match value.as_number() {
        Some(number) => state.heap().string(&NumberText::new(number)).ok().map(Value::from),
        None if value.as_string().is_some() => Some(value),
        None => Some(state.heap().word(keyword(value)?).into()),
    }
}

pub fn to_string(state: &State) -> Result<usize> {
    state.push_display(state.check_any(1)?).map(|_| 1)
}

#[inline]
fn numeric_value(value: Value) -> Value {
    match value.as_enum() {
        Some(member) => member.number.into(),
        None => value.to_number().into(),
    }
}

pub fn quick_to_number(state: &State, arguments: &[Value]) -> Option<Value> {
    match *arguments {
        [value] => Some(numeric_value(value)),
        [text, base] => {
            let base = base.as_integer().filter(|base| BASES.contains(base))?;
            parse_in_base(text.as_string()?.bytes(), base as u32, Pace::quiet(state)).ok()
        }
        _ => None,
    }
}

pub fn to_number(state: &State) -> Result<usize> {
    if state.get(2).is_nil() {
        return state.give(numeric_value(state.check_any(1)?));
    }
    let base = state.check_integer(2)?;
    let text = state.get(1).as_string().ok_or_else(|| state.wrong_type(1, "string"))?;
    state.check(BASES.contains(&base), 2, "base out of range")?;
    state.give(parse_in_base(text.bytes(), base as u32, Pace::new(state))?)
}

/// Reads an integer, which wraps around if it is too large; or gives nil.
fn parse_in_base(text: &[u8], base: u32, mut pace: Pace) -> Result<Value> {
    let start = text.iter().position(|&byte| !number::is_space(byte)).unwrap_or(0);
    let end = text.iter().rposition(|&byte| !number::is_space(byte)).map_or(0, |last| last + 1);
    let (sign, digits) = match &text[start..end] {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let mut magnitude = 0i64;
    for &byte in digits {
        let Some(digit) = char::from(byte).to_digit(base) else { return Ok(Value::NIL) };
        magnitude = magnitude.wrapping_mul(base.into()).wrapping_add(digit.into());
        pace.advance(1)?;
    }
    Ok((!digits.is_empty()).then_some(magnitude.wrapping_mul(sign)).into())
}
