//! The `utf8` library.

use super::pace::Pace;
use super::{Functions, Library};
use crate::heap::Value;
use crate::number::utf8::{self, is_continuation};
use crate::version::library::OFFSET_GIVES_END;
use crate::vm::{Builtin, Result, Signal, State};
use crate::{builtin, parts};

pub static LIBRARY: Library = Library {
    name: "utf8",
    open: builtin!(open),
    functions: &[FUNCTIONS, &[("", STRICT_STEP), ("", LAX_STEP)]],
};

static FUNCTIONS: Functions = &[
    ("char", builtin!(from_codes)),
    ("codepoint", builtin!(code_points, fast: quick_code_point)),
    ("codes", builtin!(codes)),
    ("len", builtin!(length)),
    ("offset", builtin!(offset)),
];

static STRICT_STEP: &Builtin = builtin!(step::<false>);
static LAX_STEP: &Builtin = builtin!(step::<true>);

const INVALID: &str = "invalid UTF-8 code";

fn open(state: &State) -> Result<usize> {
    let library = state.push_library(FUNCTIONS, 1)?;
    state.push_string(b"[\0-\x7F\xC2-\xFD][\x80-\xBF]*")?;
    state.put_top(library, "charpattern").map(|()| 1)
}

/// A position argument, counted from one; a negative one counts from the end, down to zero.
#[inline]
fn position_or(state: &State, number: usize, default: i64, text: &[u8]) -> Result<usize> {
    let position = state.integer_or(number, default)?;
    Ok(if position < 0 { (position + text.len() as i64 + 1).max(0) } else { position } as usize)
}

#[inline]
fn continues_at(text: &[u8], index: usize) -> bool {
    text.get(index).is_some_and(|&byte| is_continuation(byte))
}

/// The first index from `index` on that is not within a character.
#[inline]
fn skip_continuations(text: &[u8], index: usize) -> usize {
    index + text.iter().skip(index).take_while(|&&byte| is_continuation(byte)).count()
}

#[cold]
fn invalid(state: &State) -> Signal {
    state.fail(parts![INVALID])
}

fn from_codes(state: &State) -> Result<usize> {
    let mut text = state.builder();
    for number in 1..=state.count() {
        let code = state.check_integer(number)?;
        state.check((0..=utf8::MAX_CODE.into()).contains(&code), number, "value out of range")?;
        text.append(utf8::encode(code as u32, &mut [0; 6]))?;
    }
    state.give_string(&*text)
}

fn quick_code_point(_: &State, arguments: &[Value]) -> Option<Value> {
    let (text, position) = match *arguments {
        [text] => (text, 1),
        [text, position] => (text, position.as_integer()?),
        _ => return None,
    };
    let rest = text.as_string()?.bytes().get((position as usize).wrapping_sub(1)..)?;
    utf8::decode(rest, false).map(|(code, _)| i64::from(code).into())
}

fn code_points(state: &State) -> Result<usize> {
    let text = state.check_bytes(1)?;
    let first = position_or(state, 2, 1, text)?;
    let (last, lax) = (position_or(state, 3, first as i64, text)?, state.get(4).is_truthy());
    state.check(first >= 1, 2, "out of bounds")?;
    state.check(last <= text.len(), 3, "out of bounds")?;
    let (mut index, before) = (first - 1, state.count());
    super::string::reserve_for_slice(state, last.saturating_sub(index))?;
    while index < last {
        let (code, len) = utf8::decode(&text[index..], lax).ok_or_else(|| invalid(state))?;
        state.push(i64::from(code));
        index += len;
    }
    Ok(state.count() - before)
}

fn length(state: &State) -> Result<usize> {
    let text = state.check_bytes(1)?;
    let (first, last) = (position_or(state, 2, 1, text)?, position_or(state, 3, -1, text)?);
    state.check((1..=text.len() + 1).contains(&first), 2, "initial position out of bounds")?;
    state.check(last <= text.len(), 3, "final position out of bounds")?;
    let (lax, mut pace) = (state.get(4).is_truthy(), Pace::new(state));
    let (mut index, mut count) = (first - 1, 0i64);
    while index < last {
        pace.advance(1)?;
        if text[index..last].first_chunk::<8>().is_some_and(|word| word.is_ascii()) {
            (index, count) = (index + 8, count + 8);
        } else if let Some((_, len)) = utf8::decode(&text[index..], lax) {
            (index, count) = (index + len, count + 1);
        } else {
            state.push(Value::NIL);
            state.push(index as i64 + 1);
            return Ok(2);
        }
    }
    state.give(count)
}

fn offset(state: &State) -> Result<usize> {
    let (text, count) = (state.check_bytes(1)?, state.check_integer(2)?);
    let position = position_or(state, 3, if count >= 0 { 1 } else { text.len() as i64 + 1 }, text)?;
    state.check((1..=text.len() + 1).contains(&position), 3, "position out of bounds")?;
    let refuse = || state.fail(parts!["initial position is a continuation byte"]);
    let start_of = |index| (1..=index).rev().find(|&index| !continues_at(text, index)).unwrap_or(0);
    let (mut index, mut pace) = (position - 1, Pace::new(state));
    if count == 0 {
        index = start_of(index);
    } else if continues_at(text, index) {
        return Err(refuse());
    }
    for _ in 0..count.unsigned_abs() - u64::from(count > 0) {
        pace.advance(1)?;
        index = match count {
            ..=0 if index > 0 => start_of(index - 1),
            1.. if index < text.len() => skip_continuations(text, index + 1),
            _ => return state.give(Value::NIL),
        };
    }
    state.push(index as i64 + 1);
    if !OFFSET_GIVES_END {
        return Ok(1);
    }
    let end = match text.get(index) {
        Some(&byte) if is_continuation(byte) => return Err(refuse()),
        Some(0x80..) => skip_continuations(text, index + 1),
        _ => index + 1,
    };
    state.push(end as i64);
    Ok(2)
}

fn codes(state: &State) -> Result<usize> {
    let text = state.check_string(1)?;
    state.check(!continues_at(text.bytes(), 0), 1, INVALID)?;
    let step = if state.get(2).is_truthy() { LAX_STEP } else { STRICT_STEP };
    state.push(step);
    state.push(text);
    state.push(0i64);
    Ok(3)
}

fn step<const LAX: bool>(state: &State) -> Result<usize> {
    let text = state.check_bytes(1)?;
    let index = skip_continuations(text, state.get(2).to_integer().unwrap_or(0) as usize);
    if index >= text.len() {
        return Ok(0);
    }
    let decoded =
        utf8::decode(&text[index..], LAX).filter(|&(_, len)| !continues_at(text, index + len));
    let (code, _) = decoded.ok_or_else(|| invalid(state))?;
    state.push(index as i64 + 1);
    state.push(i64::from(code));
    Ok(2)
}
