//! Lua's patterns.
//!
//! A pattern is decoded one item at a time, when matching first reaches each, and the items are
//! kept for the attempts that follow. So a match that fails at once costs one item, a long search
//! never reads the pattern twice, and a fault in a part that is never reached goes unreported, as
//! programs expect. What has been decoded also tells which bytes cannot start a match, or the rest
//! of one, and those are passed over without trying.

mod decoder;
mod matcher;
mod set;

pub use matcher::{Capture, Matcher};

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
    pattern.strip_prefix(b"^").map_or((false, pattern), |rest| (true, rest))
}
