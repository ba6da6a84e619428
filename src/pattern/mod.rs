//! Lua's patterns, decoded for the string library's matcher.
//!
//! A pattern becomes a [`Program`]: a list of items, each with a bitmap of the bytes it accepts.
//! Patterns have no alternatives, so one pass from the end also tells each item which bytes the
//! rest of a match can start with. The matcher uses that to pass over hopeless places, and to keep
//! no way back into a repetition when giving a byte back could not help.
//!
//! A fault in the text becomes the last item, since programs expect to hear of it only if matching
//! gets that far. Programs use the same few patterns again and again, so a state keeps the latest
//! in a [`Cache`].

#![forbid(unsafe_code)]

mod cache;
mod program;
mod progress;
mod set;

pub use cache::Cache;
pub use program::{Action, Item, PatternError, Program};
pub use set::ByteSet;

/// Whether a pattern matches nothing but its own text.
#[inline]
pub fn is_plain(pattern: &[u8]) -> bool {
    !pattern.iter().any(|byte| {
        matches!(byte, b'^' | b'$' | b'*' | b'+' | b'?' | b'.' | b'(' | b'[' | b'%' | b'-')
    })
}

/// Tells whether a pattern starts with `^`, and gives the rest.
#[inline]
pub fn split_anchor(pattern: &[u8]) -> (bool, &[u8]) {
    match pattern {
        [b'^', rest @ ..] => (true, rest),
        _ => (false, pattern),
    }
}
