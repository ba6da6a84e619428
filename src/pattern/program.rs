//! The decoded form of a pattern.

use super::progress::{BYTES_BETWEEN_PAUSES, Progress};
use super::set::{Bits, ByteSet, Classes};
use crate::memory::{Allocator, Buffer, OutOfMemory};
use crate::system::locale::CharacterSet;
use std::ops::Range;

const MAX_CAPTURES: u8 = 32;

/// The most room that a program keeps for the next pattern, which may be longer.
const SPARE_ITEMS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// One byte that the item accepts.
    One,
    /// The item's own text.
    Text,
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
    /// `%b`: the item accepts the opening byte, and its argument is the closing one.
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
    /// The pattern is malformed from here on.
    Fault,
    /// The end of the pattern.
    Accept,
}

pub struct Item {
    pub refused: ByteSet,
    /// The bytes with which the items after this one may start to match.
    pub followers: ByteSet,
    /// Where in the pattern a `Text` is.
    spelling: Range<usize>,
    pub action: Action,
    pub argument: u8,
    /// Whether a repetition would gain nothing by giving back a byte.
    pub keeps_all: bool,
}

impl Item {
    fn new(action: Action, argument: u8, accepted: Bits) -> Self {
        let (refused, followers) = (ByteSet::new(!accepted), ByteSet::new(Bits::NONE));
        Self { refused, followers, spelling: 0..0, action, argument, keeps_all: false }
    }

    #[inline(always)]
    pub fn accepts(&self, byte: u8) -> bool {
        !self.refused.contains(byte)
    }

    /// An item that tests no byte.
    fn marker(action: Action, argument: u8) -> Self {
        Self::new(action, argument, Bits::NONE)
    }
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

/// Why no more items are decoded.
enum Halt<E> {
    Fault(PatternError),
    /// A pause failed.
    Stopped(E),
}

impl<E> From<PatternError> for Halt<E> {
    fn from(error: PatternError) -> Self {
        Self::Fault(error)
    }
}

/// Its items end with `Accept` or `Fault`. There are none until a pattern has been decoded.
pub struct Program {
    text: Buffer<u8>,
    items: Buffer<Item>,
    /// The bytes with which a match may start.
    pub starts: ByteSet,
    pub fault: Option<PatternError>,
    pub capture_count: u8,
    /// One bit for each capture that has not been closed.
    open: u32,
    is_lone: bool,
    /// The character set that the items were made for, if they depend on it.
    characters: Option<CharacterSet>,
}

impl Program {
    pub(super) fn new(allocator: Allocator) -> Self {
        let (text, items) = (Buffer::new(allocator), Buffer::new(allocator));
        Self {
            text,
            items,
            starts: ByteSet::new(Bits::ALL),
            fault: None,
            capture_count: 0,
            open: 0,
            is_lone: false,
            characters: None,
        }
    }

    #[inline(always)]
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The item of a pattern such as `[,;]` or `%a+`: one byte of a set, or a run of them.
    #[inline(always)]
    pub fn lone_item(&self) -> Option<&Item> {
        self.items.first().filter(|_| self.is_lone)
    }

    #[inline(always)]
    pub(super) fn is_for(&self, pattern: &[u8]) -> bool {
        *self.text == *pattern
            && !self.items.is_empty()
            && self.characters.is_none_or(|characters| characters == CharacterSet::current())
    }

    #[inline(always)]
    pub fn is_unfinished(&self, capture: usize) -> bool {
        self.open >> capture & 1 != 0
    }

    #[inline(always)]
    pub fn text_of(&self, item: &Item) -> &[u8] {
        &self.text[item.spelling.clone()]
    }

    /// Makes this the program for `pattern`. After a failure it is for none.
    pub(super) fn decode<E: From<OutOfMemory>>(
        &mut self,
        pattern: &[u8],
        classes: &Classes,
        pause: &dyn Fn() -> Result<(), E>,
    ) -> Result<(), E> {
        self.text.clear();
        self.items.clear();
        (self.fault, self.capture_count, self.open, self.characters) = (None, 0, 0, None);
        self.text.extend_from_slice(pattern)?;
        let progress = &mut Progress::new(pause);
        self.split_items(pattern, classes, progress).inspect_err(|_| self.items.clear())?;
        if self.items.capacity() > self.items.len() + SPARE_ITEMS {
            self.items.shrink_to_fit();
        }
        self.find_followers();
        self.is_lone = self.items.len() == 2
            && self.fault.is_none()
            && matches!(
                self.items[0].action,
                Action::One | Action::Longest | Action::LongestNonEmpty
            );
        Ok(())
    }

    fn split_items<E: From<OutOfMemory>>(
        &mut self,
        mut text: &[u8],
        classes: &Classes,
        progress: &mut Progress<E>,
    ) -> Result<(), E> {
        loop {
            let (item, rest) = match self.split_item(text, classes, progress) {
                Ok(split) => split,
                Err(Halt::Fault(error)) => {
                    self.fault = Some(error);
                    (Item::marker(Action::Fault, 0), text)
                }
                Err(Halt::Stopped(error)) => return Err(error),
            };
            let is_last = matches!(item.action, Action::Accept | Action::Fault);
            self.items.push(item)?;
            if is_last {
                return Ok(());
            }
            progress.advance(text.len() - rest.len())?;
            text = rest;
        }
    }

    fn find_followers(&mut self) {
        let (mut followers, mut cannot_fail) = (Bits::ALL, true);
        for item in self.items.iter_mut().rev() {
            item.followers = ByteSet::new(followers);
            item.keeps_all = followers.without(item.refused.bits) == Bits::NONE
                || (cannot_fail && item.action != Action::Optional);
            (followers, cannot_fail) = match item.action {
                Action::Open | Action::Close | Action::Position | Action::Accept => {
                    (followers, cannot_fail)
                }
                Action::Optional | Action::Longest | Action::Shortest => {
                    (followers | !item.refused.bits, cannot_fail)
                }
                Action::Repeat | Action::Fault => (Bits::ALL, false),
                _ => (!item.refused.bits, false),
            };
        }
        self.starts = ByteSet::new(followers);
    }

    /// Decodes the item at the start of `text`, which is the rest of the pattern.
    fn split_item<'p, E>(
        &mut self,
        text: &'p [u8],
        classes: &Classes,
        progress: &mut Progress<E>,
    ) -> Result<(Item, &'p [u8]), Halt<E>> {
        let start = self.text.len() - text.len();
        Ok(match *text {
            [] => (Item::marker(Action::Accept, 0), text),
            [b'$', ref rest @ ..] if rest.is_empty() => (Item::marker(Action::SubjectEnd, 0), rest),
            [b'(', b')', ref rest @ ..] => {
                (Item::marker(Action::Position, self.new_capture()?), rest)
            }
            [b'(', ref rest @ ..] => {
                let index = self.new_capture()?;
                self.open |= 1 << index;
                (Item::marker(Action::Open, index), rest)
            }
            [b')', ref rest @ ..] => {
                let index = self.open.checked_ilog2().ok_or(PatternError::UnopenedCapture)?;
                self.open ^= 1 << index;
                (Item::marker(Action::Close, index as u8), rest)
            }
            [b'%', b'b', open, close, ref rest @ ..] => {
                (Item::new(Action::Balanced, close, Bits::only(open)), rest)
            }
            [b'%', b'b', ..] => return Err(PatternError::MissingBalanceArguments.into()),
            [b'%', b'f', b'[', ref inside @ ..] => {
                let (members, rest) = self.split_set(inside, classes, progress)?;
                (Item::new(Action::Frontier, 0, members), rest)
            }
            [b'%', b'f', ..] => return Err(PatternError::MissingFrontierSet.into()),
            [b'%', digit @ b'0'..=b'9', ref rest @ ..] => {
                let index = digit.wrapping_sub(b'1');
                if index >= self.capture_count || self.is_unfinished(index.into()) {
                    return Err(PatternError::CaptureIndex(digit - b'0').into());
                }
                (Item::marker(Action::Repeat, index), rest)
            }
            [b'%', byte, ref rest @ ..] => {
                repeated(classes.escape(byte, &mut self.characters), rest)
            }
            [b'%'] => return Err(PatternError::EndsWithEscape.into()),
            [b'[', ref inside @ ..] => {
                let (members, rest) = self.split_set(inside, classes, progress)?;
                repeated(members, rest)
            }
            [b'.', ref rest @ ..] => repeated(Bits::ALL, rest),
            [byte, ref rest @ ..] => match literal_len(text) {
                len @ 2.. => (
                    Item {
                        spelling: start..start + len,
                        ..Item::new(Action::Text, 0, Bits::only(byte))
                    },
                    &text[len..],
                ),
                _ => repeated(Bits::only(byte), rest),
            },
        })
    }

    /// Decodes the set at the start of `text`, which follows a `[`.
    fn split_set<'p, E>(
        &mut self,
        text: &'p [u8],
        classes: &Classes,
        progress: &mut Progress<E>,
    ) -> Result<(Bits, &'p [u8]), Halt<E>> {
        // The first member may be a `]`.
        let first = usize::from(text.starts_with(b"^"));
        let mut len = first;
        while len == first || text.get(len) != Some(&b']') {
            len += if *text.get(len).ok_or(PatternError::MissingBracket)? == b'%' { 2 } else { 1 };
            progress.advance(1).map_err(Halt::Stopped)?;
        }
        let members = classes.bracketed(&text[..len], &mut self.characters, progress);
        Ok((members.map_err(Halt::Stopped)?, &text[len + 1..]))
    }

    fn new_capture(&mut self) -> Result<u8, PatternError> {
        if self.capture_count == MAX_CAPTURES {
            return Err(PatternError::TooManyCaptures);
        }
        self.capture_count += 1;
        Ok(self.capture_count - 1)
    }
}

/// Makes an item with the repetition mark, if any, at the start of `text`.
fn repeated(accepted: Bits, text: &[u8]) -> (Item, &[u8]) {
    let (action, rest) = match text {
        [b'?', rest @ ..] => (Action::Optional, rest),
        [b'*', rest @ ..] => (Action::Longest, rest),
        [b'+', rest @ ..] => (Action::LongestNonEmpty, rest),
        [b'-', rest @ ..] => (Action::Shortest, rest),
        _ => (Action::One, text),
    };
    (Item::new(action, 0, accepted), rest)
}

/// How many bytes at the start of `text` stand for themselves, once each. A long run is cut.
fn literal_len(text: &[u8]) -> usize {
    let start = &text[..text.len().min(BYTES_BETWEEN_PAUSES)];
    let len = start.iter().position(|byte| b"$*+?.()[%-".contains(byte)).unwrap_or(start.len());
    len.saturating_sub(matches!(text.get(len), Some(b'*' | b'+' | b'?' | b'-')).into())
}
