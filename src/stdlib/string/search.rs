//! `find`, `match` and `gmatch`.

use super::pattern::{self, Matcher};
use super::start_offset;
use crate::builtin;
use crate::heap::Value;
use crate::stdlib::pace::{Pace, SLICE};
use crate::vm::{Builtin, Result, State};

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
fn find_plain(state: &State, text: &[u8], needle: &[u8]) -> Result<Option<usize>> {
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
    find_far(state, text, needle, start)
}

#[inline(never)]
fn find_far(state: &State, text: &[u8], needle: &[u8], start: usize) -> Result<Option<usize>> {
    let (finder, mut pace) = (memchr::memmem::Finder::new(needle), Pace::new(state));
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

pub fn find(state: &State) -> Result<usize> {
    let (subject, pattern, start) = arguments(state)?;
    let Some(rest) = subject.get(start..) else { return state.give(Value::NIL) };
    if state.get(4).is_truthy() || pattern::is_plain(pattern) {
        let Some(skipped) = find_plain(state, rest, pattern)? else {
            return state.give(Value::NIL);
        };
        state.push((start + skipped + 1) as i64);
        state.push((start + skipped + pattern.len()) as i64);
        return Ok(2);
    }
    let (anchored, pattern) = pattern::split_anchor(pattern);
    let mut matcher = Matcher::new(state, subject, pattern);
    let Some(whole) = matcher.search(start, anchored, None)? else { return state.give(Value::NIL) };
    state.push(whole.start as i64 + 1);
    state.push(whole.end as i64);
    Ok(2 + matcher.push_captures(0, &whole)?)
}

pub fn first_match(state: &State) -> Result<usize> {
    let (subject, pattern, start) = arguments(state)?;
    if start > subject.len() {
        return state.give(Value::NIL);
    }
    let (anchored, pattern) = pattern::split_anchor(pattern);
    let mut matcher = Matcher::new(state, subject, pattern);
    match matcher.search(start, anchored, None)? {
        Some(whole) => matcher.push_captures(1, &whole),
        None => state.give(Value::NIL),
    }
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
    let mut matcher = Matcher::new(state, subject.bytes(), pattern.bytes());
    let Some(whole) = matcher.search(start, false, last_end)? else { return Ok(0) };
    closure.set_upvalue(state.heap(), 2, Value::integer(whole.end as i64));
    matcher.push_captures(1, &whole)
}
