//! `string.format`.

mod directive;
mod render;

use crate::bytecode::until_zero;
use crate::heap::{Event, Tag, Value};
use crate::number::{Number, NumberText};
use crate::parts;
use crate::stdlib::auxiliary::AddressText;
use crate::stdlib::builder::{Builder, Written, append_all};
use crate::stdlib::pace::{Pace, SLICE};
use crate::system::printf::Options;
use crate::vm::{Result, Signal, State};
use directive::Directive;

/// Short formats of strings and numbers that need no conversion.
pub fn quick_format(state: &State, arguments: &[Value]) -> Option<Value> {
    let (format, mut values) = arguments.split_first()?;
    let mut format = Some(format.as_string()?.bytes()).filter(|format| format.len() <= SLICE)?;
    let mut result = state.builder();
    while let Some(index) = format.iter().position(|&byte| byte == b'%') {
        result.append(&format[..index]).ok()?;
        let directive;
        (directive, format) = Directive::split(&format[index + 1..])?;
        if directive.conversion == b'%' && directive.modifiers.is_empty() {
            result.push(b'%').ok()?;
        } else {
            convert_plainly(state, directive, *values.split_off_first()?, &mut result)?.ok()?;
        }
    }
    result.append(format).ok()?;
    state.heap().string(&result).ok().map(Value::from)
}

/// Appends a value that is what a valid directive asks for, and not long.
#[inline(always)]
fn convert_plainly(
    state: &State,
    directive: Directive<'_>,
    value: Value,
    out: &mut Builder,
) -> Option<Written> {
    let (conversion, is_bare) = (directive.conversion, directive.modifiers.is_empty());
    let has_own_text = || !state.heap().metamethod(value, Event::ToString).is_nil();
    Some(match (conversion, value.as_number()) {
        (b'd', Some(Number::Integer(integer))) if is_bare => {
            out.append(&NumberText::integer(integer))
        }
        (b'd' | b'i' | b'x' | b'X', Some(number)) => {
            render::integer(out, directive.options()?, conversion, number.to_integer()?)
        }
        (b'e' | b'f' | b'g', Some(number)) => {
            render::float(out, directive.options()?, conversion, number.to_float())
        }
        (b's', Some(number)) if is_bare && !has_own_text() => out.append(&NumberText::new(number)),
        (b's', None) if !has_own_text() => {
            let text = Some(value.as_string()?.bytes()).filter(|text| text.len() <= SLICE)?;
            if is_bare {
                out.append(text)
            } else {
                render::text(out, directive.options().filter(|_| !text.contains(&0))?, text)
            }
        }
        (b'q', None) if is_bare => {
            let text = Some(value.as_string()?.bytes()).filter(|text| text.len() <= SLICE)?;
            out.push(b'"')
                .and_then(|()| render::escaped(out, text, None))
                .and_then(|()| out.push(b'"'))
        }
        _ => return None,
    })
}

pub fn format(state: &State) -> Result<usize> {
    let (mut format, count) = (state.check_bytes(1)?, state.count());
    let (mut result, mut pace) = (state.builder(), Pace::new(state));
    let mut number = 1;
    while let Some(index) = format.iter().position(|&byte| byte == b'%') {
        let len = result.len();
        result.append(&format[..index])?;
        format = &format[index + 1..];
        if let Some(rest) = format.strip_prefix(b"%") {
            result.push(b'%')?;
            format = rest;
        } else {
            number += 1;
            state.check(number <= count, number, "no value")?;
            let split = Directive::split(format);
            let (directive, rest) =
                split.ok_or_else(|| state.fail(parts!["invalid format (too long)"]))?;
            convert(state, directive, number, &mut result)?;
            format = rest;
        }
        pace.advance(result.len() - len + 1)?;
    }
    result.append(format)?;
    state.give_string(&*result)
}

#[cold]
fn refuse(state: &State, directive: Directive<'_>, before: &str, after: &str) -> Signal {
    let conversion = [directive.conversion];
    state.fail(parts![before, directive.modifiers, until_zero(&conversion), after])
}

#[inline(always)]
fn options(state: &State, directive: Directive<'_>) -> Result<Options> {
    directive
        .options()
        .ok_or_else(|| refuse(state, directive, "invalid conversion specification: '%", "'"))
}

/// Appends the argument numbered `number`.
#[inline(always)]
fn convert(
    state: &State,
    directive: Directive<'_>,
    number: usize,
    out: &mut Builder,
) -> Result<()> {
    let conversion = directive.conversion;
    match conversion {
        b's' => return string(state, directive, number, out),
        b'd' | b'i' | b'u' | b'o' | b'x' | b'X' => {
            let value = state.check_integer(number)?;
            render::integer(out, options(state, directive)?, conversion, value)
        }
        b'e' | b'E' | b'f' | b'g' | b'G' => {
            let value = state.check_float(number)?;
            render::float(out, options(state, directive)?, conversion, value)
        }
        b'a' | b'A' => {
            render::float(out, options(state, directive)?, conversion, state.check_float(number)?)
        }
        b'c' => {
            render::padded(out, options(state, directive)?, &[state.check_integer(number)? as u8])
        }
        b'p' => {
            let address = state.get(number).address();
            let text = (!address.is_null()).then(|| AddressText::new(address));
            render::padded(out, options(state, directive)?, text.as_deref().unwrap_or(b"(null)"))
        }
        b'q' if directive.modifiers.is_empty() => return literal(state, number, out),
        b'q' => return Err(state.fail(parts!["specifier '%q' cannot have modifiers"])),
        _ => return Err(refuse(state, directive, "invalid conversion '%", "' to 'format'")),
    }?;
    Ok(())
}

#[inline]
fn string(state: &State, directive: Directive<'_>, number: usize, out: &mut Builder) -> Result<()> {
    let value = state.get(number);
    let text = state.push_display(value)?.bytes();
    state.check(
        directive.modifiers.is_empty() || !text.contains(&0),
        number,
        "string contains zeros",
    )?;
    render::text(out, options(state, directive)?, text)?;
    state.discard(1);
    Ok(())
}

/// Appends source text that reads back as the argument.
#[inline(never)]
fn literal(state: &State, number: usize, out: &mut Builder) -> Result<()> {
    let value = state.get(number);
    if let Some(text) = value.as_string() {
        out.push(b'"')?;
        for (index, piece) in text.bytes().chunks(SLICE).enumerate() {
            render::escaped(out, piece, text.bytes().get((index + 1) * SLICE).copied())?;
            state.poll()?;
        }
        return Ok(out.push(b'"')?);
    }
    match (value.as_number(), value.tag()) {
        (Some(Number::Integer(integer)), _) => render::integer_literal(out, integer)?,
        (Some(Number::Float(float)), _) => render::float_literal(out, float)?,
        (_, Tag::Nil | Tag::False | Tag::True) => {
            append_all(out, &[state.push_display(value)?.bytes()])?;
            state.discard(1);
        }
        _ => return Err(state.bad_argument(number, "value has no literal form")),
    }
    Ok(())
}
