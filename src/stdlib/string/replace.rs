//! `gsub`.

use super::matcher::{Capture, Matcher};
use crate::heap::{Type, Value};
use crate::number::NumberText;
use crate::parts;
use crate::pattern;
use crate::stdlib::builder::{Builder, append_text};
use crate::stdlib::pace::Pace;
use crate::vm::{Result, State};
use std::ops::Range;

#[derive(Clone, Copy)]
enum Replacement<'a> {
    Text(&'a [u8]),
    /// Text with `%` in it.
    Template(&'a [u8]),
    Table(Value),
    Function(Value),
}

impl Replacement<'_> {
    fn from_argument(state: &State, number: usize) -> Result<Self> {
        let value = state.get(number);
        Ok(match (value.kind(), state.coerce_to_string(number)?) {
            (_, Some(text)) if text.bytes().contains(&b'%') => Self::Template(text.bytes()),
            (_, Some(text)) => Self::Text(text.bytes()),
            (Type::Table, _) => Self::Table(value),
            (Type::Function, _) => Self::Function(value),
            _ => return Err(state.wrong_type(number, "string/function/table")),
        })
    }
}

pub fn replace(state: &State) -> Result<usize> {
    let (subject, pattern) = (state.check_bytes(1)?, state.check_bytes(2)?);
    let limit = state.integer_or(4, i64::MAX)?;
    let replacement = Replacement::from_argument(state, 3)?;
    let (anchored, pattern) = pattern::split_anchor(pattern);
    let limit = if anchored { limit.min(1) } else { limit };
    Matcher::with(Pace::new(state), subject, pattern, |matcher| {
        replace_matches(state, matcher, replacement, anchored, limit)
    })
}

#[inline(always)]
fn replace_matches(
    state: &State,
    matcher: &mut Matcher<'_>,
    replacement: Replacement<'_>,
    anchored: bool,
    limit: i64,
) -> Result<usize> {
    let subject = matcher.subject;
    let (mut result, mut pace) = (state.builder(), Pace::new(state));
    // The subject is accounted for up to `copied`, which is `None` until something is replaced.
    let (mut count, mut last_end, mut copied) = (0, None, None);
    while count < limit
        && let Some(whole) = matcher.search(last_end.unwrap_or(0), anchored, last_end)?
    {
        (count, last_end) = (count + 1, Some(whole.end));
        let (before, len) = (&subject[copied.unwrap_or(0)..whole.start], result.len());
        match replacement {
            Replacement::Text(text) => {
                result.append(before)?;
                result.append(text)?;
            }
            Replacement::Template(template) => {
                result.append(before)?;
                expand(state, template, matcher, &whole, &mut result)?;
            }
            Replacement::Table(source) | Replacement::Function(source) => {
                push_substitute(state, source, matcher, &whole)?;
                if !state.peek(0).is_truthy() {
                    state.discard(1);
                    pace.advance(1)?;
                    continue;
                }
                result.append(before)?;
                append_substitute(state, &mut result)?;
            }
        }
        copied = Some(whole.end);
        pace.advance(result.len() - len + 1)?;
    }
    match copied {
        Some(copied) => {
            result.append(&subject[copied..])?;
            state.push_bytes(&result)?;
        }
        None => state.push(state.get(1)),
    }
    state.push(count);
    Ok(2)
}

/// Pushes what a table or a function has for a match.
#[inline]
fn push_substitute(
    state: &State,
    source: Value,
    matcher: &Matcher<'_>,
    whole: &Range<usize>,
) -> Result<()> {
    if source.as_table().is_some() {
        state.push(matcher.capture_value(0, whole)?);
        state.poke(0, state.index(source, state.peek(0))?);
    } else {
        state.push(source);
        state.call(matcher.push_captures(1, whole)?, Some(1))?;
    }
    // A long subject can make much garbage before the call returns.
    state.collect_if_due();
    Ok(())
}

/// Pops a substitute and appends its text.
#[inline]
fn append_substitute(state: &State, result: &mut Builder) -> Result<()> {
    let value = state.peek(0);
    let refuse = || state.fail(parts!["invalid replacement value (a ", value.kind().name(), ")"]);
    append_text(result, value).ok_or_else(refuse)??;
    state.discard(1);
    Ok(())
}

fn expand(
    state: &State,
    mut template: &[u8],
    matcher: &Matcher<'_>,
    whole: &Range<usize>,
    result: &mut Builder,
) -> Result<()> {
    while let Some(index) = template.iter().position(|&byte| byte == b'%') {
        result.append(&template[..index])?;
        let digits;
        result.append(match template.get(index + 1) {
            Some(b'%') => b"%",
            Some(b'0') => &matcher.subject[whole.clone()],
            Some(digit @ b'1'..=b'9') => match matcher.capture(usize::from(digit - b'1'), whole)? {
                Capture::Text(text) => text,
                Capture::Position(position) => {
                    digits = NumberText::integer(position);
                    &digits
                }
            },
            _ => return Err(state.fail(parts!["invalid use of '%' in replacement string"])),
        })?;
        template = &template[index + 2..];
        state.poll()?;
    }
    Ok(result.append(template)?)
}
