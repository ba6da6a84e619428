//! The text of a pattern, item by item.

use super::set::{self, Set};
use crate::parts;
use crate::vm::{Signal, State};

pub const MAX_CAPTURES: u8 = 32;

/// What one byte of the subject must be.
#[derive(Clone, Copy)]
pub enum Test<'p> {
    Byte(u8),
    AllBut(u8),
    Any,
    Set(Set<'p>),
}

impl Test<'_> {
    #[inline(always)]
    pub fn accepts(&self, byte: u8) -> bool {
        match self {
            Self::Byte(wanted) => byte == *wanted,
            Self::AllBut(unwanted) => byte != *unwanted,
            Self::Any => true,
            Self::Set(set) => set.contains(byte),
        }
    }

    /// How many bytes at the start of `text` pass.
    #[inline(always)]
    pub fn count_accepted(&self, text: &[u8]) -> usize {
        let end = match self {
            Self::Byte(wanted) => text.iter().position(|byte| byte != wanted),
            Self::AllBut(unwanted) => memchr::memchr(*unwanted, text),
            Self::Any => None,
            Self::Set(set) => text.iter().position(|&byte| !set.contains(byte)),
        };
        end.unwrap_or(text.len())
    }

    /// Where the first byte of `text` that passes is.
    #[inline(always)]
    pub fn find(&self, text: &[u8]) -> Option<usize> {
        match self {
            Self::Byte(wanted) => memchr::memchr(*wanted, text),
            Self::AllBut(unwanted) => text.iter().position(|byte| byte != unwanted),
            Self::Any => (!text.is_empty()).then_some(0),
            Self::Set(set) => text.iter().position(|&byte| set.contains(byte)),
        }
    }
}

/// What an item does with its test and its argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    One,
    /// `?`
    Optional,
    /// `*`
    Longest,
    /// `+`
    LongestNonEmpty,
    /// `-`
    Shortest,
    /// `%f`
    Frontier,
    /// `%b`: the test is for the opening byte, and the argument is the closing one.
    Balanced,
    /// `(`: the argument of this and the next three is the capture's index.
    Open,
    /// `)`
    Close,
    /// `()`
    Position,
    /// `%1`
    Repeat,
    /// `$` at the end.
    SubjectEnd,
    /// The end of the pattern.
    Accept,
}

impl Action {
    /// Whether the item fails before any byte that its test refuses.
    #[inline(always)]
    pub fn needs_byte(self) -> bool {
        matches!(self, Self::One | Self::LongestNonEmpty | Self::Frontier | Self::Balanced)
    }
}

#[derive(Clone, Copy)]
pub struct Item<'p> {
    pub test: Test<'p>,
    pub action: Action,
    pub argument: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternError {
    EndsWithEscape,
    MissingBracket,
    MissingBalanceArguments,
    MissingFrontierSet,
    UnopenedCapture,
    CaptureIndex(u8),
    TooManyCaptures,
    UnfinishedCapture,
    TooComplex,
}

impl PatternError {
    #[cold]
    pub fn raise(self, state: &State) -> Signal {
        let message = match self {
            Self::EndsWithEscape => "malformed pattern (ends with '%')",
            Self::MissingBracket => "malformed pattern (missing ']')",
            Self::MissingBalanceArguments => "malformed pattern (missing arguments to '%b')",
            Self::MissingFrontierSet => "missing '[' after '%f' in pattern",
            Self::UnopenedCapture => "invalid pattern capture",
            Self::CaptureIndex(index) => {
                return state.fail(parts!["invalid capture index %", usize::from(index)]);
            }
            Self::TooManyCaptures => "too many captures",
            Self::UnfinishedCapture => "unfinished capture",
            Self::TooComplex => "pattern too complex",
        };
        state.fail(parts![message])
    }
}

/// Patterns have no alternatives, so which captures are open at an item is known from the text.
pub struct Decoder<'p> {
    rest: &'p [u8],
    captures: u8,
    /// One bit for each capture that is open.
    open: u32,
}

impl<'p> Decoder<'p> {
    pub fn new(pattern: &'p [u8]) -> Self {
        Self { rest: pattern, captures: 0, open: 0 }
    }

    pub fn is_open(&self, capture: usize) -> bool {
        self.open >> capture & 1 != 0
    }

    /// After an error, the decoder stays at the faulty item.
    #[inline(always)]
    pub fn next_item(&mut self) -> Result<Item<'p>, PatternError> {
        let plain = |action, argument| Item { test: Test::Any, action, argument };
        let item;
        (item, self.rest) = match *self.rest {
            [] => (plain(Action::Accept, 0), self.rest),
            [b'$'] => (plain(Action::SubjectEnd, 0), &[][..]),
            [b'(', b')', ref rest @ ..] => (plain(Action::Position, self.new_capture()?), rest),
            [b'(', ref rest @ ..] => {
                let index = self.new_capture()?;
                self.open |= 1 << index;
                (plain(Action::Open, index), rest)
            }
            [b')', ref rest @ ..] => {
                let index = self.open.checked_ilog2().ok_or(PatternError::UnopenedCapture)?;
                self.open ^= 1 << index;
                (plain(Action::Close, index as u8), rest)
            }
            [b'%', b'b', open, close, ref rest @ ..] => {
                (Item { test: Test::Byte(open), action: Action::Balanced, argument: close }, rest)
            }
            [b'%', b'b', ..] => return Err(PatternError::MissingBalanceArguments),
            [b'%', b'f', b'[', ref rest @ ..] => {
                let (test, rest) = bracketed(rest)?;
                (Item { test, action: Action::Frontier, argument: 0 }, rest)
            }
            [b'%', b'f', ..] => return Err(PatternError::MissingFrontierSet),
            [b'%', digit @ b'0'..=b'9', ref rest @ ..] => {
                let index = digit.wrapping_sub(b'1');
                if index >= self.captures || self.is_open(index.into()) {
                    return Err(PatternError::CaptureIndex(digit - b'0'));
                }
                (plain(Action::Repeat, index), rest)
            }
            [b'%', letter, ref rest @ ..] if set::names_class(letter) => {
                repeated(Test::Set(Set::class(&self.rest[..2])), rest)
            }
            [b'%', byte, ref rest @ ..] => repeated(Test::Byte(byte), rest),
            [b'%'] => return Err(PatternError::EndsWithEscape),
            [b'[', ref rest @ ..] => {
                let (test, rest) = bracketed(rest)?;
                repeated(test, rest)
            }
            [b'.', ref rest @ ..] => repeated(Test::Any, rest),
            [byte, ref rest @ ..] => repeated(Test::Byte(byte), rest),
        };
        Ok(item)
    }

    fn new_capture(&mut self) -> Result<u8, PatternError> {
        if self.captures == MAX_CAPTURES {
            return Err(PatternError::TooManyCaptures);
        }
        self.captures += 1;
        Ok(self.captures - 1)
    }
}

/// Completes an item with the repetition mark, if any, at the start of `text`.
#[inline(always)]
fn repeated<'p>(test: Test<'p>, text: &'p [u8]) -> (Item<'p>, &'p [u8]) {
    let (action, rest) = match text {
        [b'?', rest @ ..] => (Action::Optional, rest),
        [b'*', rest @ ..] => (Action::Longest, rest),
        [b'+', rest @ ..] => (Action::LongestNonEmpty, rest),
        [b'-', rest @ ..] => (Action::Shortest, rest),
        _ => (Action::One, text),
    };
    (Item { test, action, argument: 0 }, rest)
}

/// Reads the set whose text follows a `[`.
#[inline]
fn bracketed(text: &[u8]) -> Result<(Test<'_>, &[u8]), PatternError> {
    let (negated, text) = text.strip_prefix(b"^").map_or((false, text), |text| (true, text));
    let mut len = 0;
    // The first member may be a `]`.
    while len == 0 || text.get(len) != Some(&b']') {
        len += if *text.get(len).ok_or(PatternError::MissingBracket)? == b'%' { 2 } else { 1 };
    }
    let test = match text[..len] {
        [byte] if negated => Test::AllBut(byte),
        [byte] => Test::Byte(byte),
        ref members => Test::Set(Set::bracketed(members, negated)),
    };
    Ok((test, &text[len + 1..]))
}
