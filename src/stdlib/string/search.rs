//! `find`, `match` and `gmatch`.

use super::matcher::Matcher;
use super::start_offset;
use crate::builtin;
use crate::heap::Value;
use crate::pattern;
use crate::stdlib::pace::{Pace, SLICE};
use crate::vm::{Builtin, Result, State};
use std::ops::Range;

/// What `gmatch` returns. Its upvalues are the subject, the pattern, and where to go on: the
/// offset at which the last match ended, or before the first match the complement of the start.
pub static NEXT_MATCH: &Builtin = builtin!(next_match);

/// The subject, the pattern and the offset at which to start, which may lie beyond the end.
#[inline(always)]
fn arguments<'a>(state: &State) -> Result<(&'a [u8], &'a [u8], usize)> {
    let (subject, pattern) = (state.check_bytes(1)?, state.check_bytes(2)?);
    Ok((subject, pattern, start_offset(state.integer_or(3, 1)?, subject.len())))
}

/// Where `needle` first occurs in `text`.
#[inline]
fn find_plain(pace: Pace<'_>, text: &[u8], needle: &[u8]) -> Result<Option<usize>> {
    let Some(&first) = needle.first() else { return Ok(Some(0)) };
    // A real search takes a while to set up, so first try where the first byte occurs.
    let near = &text[..text.len().min(SLICE)];
    let mut start = 0;
    for _ in 0..8 {
        match memchr::memchr(first, &near[start..]) {
            Some(skipped) if needle.len() == 1 || text[start + skipped..].starts_with(needle) => {
                return Ok(Some(start + skipped));
            }
            Some(skipped) => start += skipped + 1,
            None if near.len() == text.len() => return Ok(None),
            None => break,
        }
    }
    find_far(pace, text, needle, start)
}

#[inline(never)]
fn find_far(mut pace: Pace<'_>, text: &[u8], needle: &[u8], start: usize) -> Result<Option<usize>> {
    let finder = memchr::memmem::Finder::new(needle);
    let stride = needle.len().max(16 * SLICE);
    for start in (start..text.len()).step_by(stride) {
        if let Some(skipped) =
            finder.find(&text[start..text.len().min(start + stride + needle.len())])
        {
            return Ok(Some(start + skipped));
        }
        pace.advance(stride)?;
    }
    Ok(None)
}

/// Like [`arguments`] for a fast path, with the start within the subject or just after it.
#[inline(always)]
fn quick_arguments<'a>(arguments: &[Value]) -> Option<(&'a [u8], &'a [u8], usize)> {
    let [subject, pattern, rest @ ..] = arguments else { return None };
    let position =
        rest.first().filter(|value| !value.is_nil()).map_or(Some(1), |value| value.as_integer())?;
    let (subject, pattern) = (subject.as_string()?.bytes(), pattern.as_string()?.bytes());
    Some((subject, pattern, start_offset(position, subject.len())))
        .filter(|found| found.2 <= subject.len())
}

/// Searches once, and lends `report` the matcher and the match if there is one.
#[inline(always)]
fn search<T>(
    pace: Pace<'_>,
    (subject, pattern, start): (&[u8], &[u8], usize),
    report: impl FnOnce(&Matcher<'_>, Range<usize>) -> Result<T>,
) -> Result<Option<T>> {
    let (anchored, pattern) = pattern::split_anchor(pattern);
    Matcher::with(pace, subject, pattern, |matcher| {
        matcher.search(start, anchored, None)?.map(|whole| report(matcher, whole)).transpose()
    })
}

pub fn find_start(state: &State, arguments: &[Value]) -> Option<Value> {
    let ((subject, pattern, start), pace) = (quick_arguments(arguments)?, Pace::quiet(state));
    let found =
        if arguments.get(3).is_some_and(|plain| plain.is_truthy()) || pattern::is_plain(pattern) {
            find_plain(pace, &subject[start..], pattern).ok()?.map(|skipped| start + skipped)
        } else {
            search(pace, (subject, pattern, start), |matcher, whole| {
                matcher.check_captures().map(|()| whole.start)
            })
            .ok()?
        };
    Some(found.map(|start| start as i64 + 1).into())
}

pub fn find(state: &State) -> Result<usize> {
    let ((subject, pattern, start), pace) = (arguments(state)?, Pace::new(state));
    let Some(rest) = subject.get(start..) else { return state.give(Value::NIL) };
    let push_bounds = |whole: &Range<usize>| {
        state.push(whole.start as i64 + 1);
        state.push(whole.end as i64);
        2
    };
    let count = if state.get(4).is_truthy() || pattern::is_plain(pattern) {
        let skipped = find_plain(pace, rest, pattern)?;
        skipped.map(|skipped| push_bounds(&(start + skipped..start + skipped + pattern.len())))
    } else {
        search(pace, (subject, pattern, start), |matcher, whole| {
            Ok(push_bounds(&whole) + matcher.push_captures(0, &whole)?)
        })?
    };
    count.map_or_else(|| state.give(Value::NIL), Ok)
}

pub fn first_capture(state: &State, arguments: &[Value]) -> Option<Value> {
    let capture = search(Pace::quiet(state), quick_arguments(arguments)?, |matcher, whole| {
        matcher.check_captures()?;
        matcher.capture_value(0, &whole)
    });
    capture.ok().map(Value::from)
}

pub fn first_match(state: &State) -> Result<usize> {
    let (subject, pattern, start) = arguments(state)?;
    if start > subject.len() {
        return state.give(Value::NIL);
    }
    let count = search(Pace::new(state), (subject, pattern, start), |matcher, whole| {
        matcher.push_captures(1, &whole)
    })?;
    count.map_or_else(|| state.give(Value::NIL), Ok)
}

pub fn all_matches(state: &State) -> Result<usize> {
    let (_, _, start) = arguments(state)?;
    state.set_count(2);
    state.push(!(start as i64));
    state.push_closure(NEXT_MATCH, 3).map(|()| 1)
}

fn next_match(state: &State) -> Result<usize> {
    let Some(closure) = state.native_closure() else { return Ok(0) };
    let upvalue = |index| closure.upvalue(index).unwrap_or(Value::NIL);
    let (Some(subject), Some(pattern), Some(progress)) =
        (upvalue(0).as_string(), upvalue(1).as_string(), upvalue(2).as_integer())
    else {
        return Ok(0);
    };
    let last_end = usize::try_from(progress).ok();
    let start = last_end.unwrap_or(!progress as usize);
    if start > subject.len() {
        return Ok(0);
    }
    Matcher::with(Pace::new(state), subject.bytes(), pattern.bytes(), |matcher| {
        let Some(whole) = matcher.search(start, false, last_end)? else { return Ok(0) };
        closure.set_upvalue(state.heap(), 2, Value::integer(whole.end as i64));
        matcher.push_captures(1, &whole)
    })
}
