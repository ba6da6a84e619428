//! Matching a pattern against a subject, by backtracking.

use super::decoder::{Action, Decoder, Item, PatternError, Test};
use crate::heap::State;
use crate::memory::SmallBuffer;
use crate::stdlib::pace::{Pace, SLICE};
use crate::vm::{Result, Signal};
use std::ops::Range;

/// The most choices that may be pending at once.
const MAX_DEPTH: u32 = 200;

#[derive(Clone, Copy)]
struct Span {
    start: usize,
    /// [`Span::POSITION`] for a position capture.
    end: usize,
}

impl Span {
    const POSITION: usize = usize::MAX;
}

pub enum Capture<'a> {
    Text(&'a [u8]),
    /// Counted from one.
    Position(i64),
}

pub struct Matcher<'a> {
    pace: Pace<'a>,
    subject: &'a [u8],
    decoder: Decoder<'a>,
    /// The items that matching has reached so far.
    items: SmallBuffer<Item<'a>, 20>,
    /// One for each capture among `items`. A match passes every item, so it sets them all.
    spans: SmallBuffer<Span, 8>,
}

impl<'a> Matcher<'a> {
    #[inline(always)]
    pub fn new(state: &'a State, subject: &'a [u8], pattern: &'a [u8]) -> Self {
        let allocator = state.heap().allocator();
        let (items, spans) = (SmallBuffer::new(allocator), SmallBuffer::new(allocator));
        Self { pace: Pace::new(state), subject, decoder: Decoder::new(pattern), items, spans }
    }

    /// The first match from `start` on (only there, if `anchored`) that does not end at `taken`.
    #[inline]
    pub fn search(
        &mut self,
        mut start: usize,
        anchored: bool,
        taken: Option<usize>,
    ) -> Result<Option<Range<usize>>> {
        loop {
            match self.run(0, start, MAX_DEPTH)? {
                Some(end) if Some(end) != taken => return Ok(Some(start..end)),
                _ if anchored || start == self.subject.len() => return Ok(None),
                _ => start = self.skip_hopeless(0, start + 1)?,
            }
        }
    }

    /// A capture of the last match, which covered `whole`. That is the first, if there are none.
    #[inline]
    pub fn capture(&self, index: usize, whole: &Range<usize>) -> Result<Capture<'a>> {
        match self.spans.get(index) {
            None if index == 0 => Ok(Capture::Text(&self.subject[whole.clone()])),
            None => Err(self.fail(PatternError::CaptureIndex(index as u8 + 1))),
            Some(_) if self.decoder.is_open(index) => {
                Err(self.fail(PatternError::UnfinishedCapture))
            }
            Some(&Span { start, end: Span::POSITION }) => Ok(Capture::Position(start as i64 + 1)),
            Some(&Span { start, end }) => Ok(Capture::Text(&self.subject[start..end])),
        }
    }

    /// Pushes one capture, as [`Matcher::capture`] finds it.
    #[inline]
    pub fn push_capture(&self, index: usize, whole: &Range<usize>) -> Result<()> {
        let state = self.pace.state();
        match self.capture(index, whole)? {
            Capture::Text(text) => _ = state.push_string(text)?,
            Capture::Position(position) => state.push(position),
        }
        Ok(())
    }

    /// Pushes all the captures, or `at_least` one, and gives their number.
    pub fn push_captures(&self, at_least: usize, whole: &Range<usize>) -> Result<usize> {
        let count = self.spans.len().max(at_least);
        if count > State::NATIVE_SLOTS / 2 {
            self.pace.state().require_room(count, "too many captures")?;
        }
        (0..count).try_for_each(|index| self.push_capture(index, whole))?;
        Ok(count)
    }

    #[cold]
    fn fail(&self, error: PatternError) -> Signal {
        error.raise(self.pace.state())
    }

    #[inline(always)]
    fn decode(&mut self) -> Result<()> {
        let item = self.decoder.next_item().map_err(|error| self.fail(error))?;
        if matches!(item.action, Action::Open | Action::Position) {
            self.spans.push(Span { start: 0, end: Span::POSITION })?;
        }
        Ok(self.items.push(item)?)
    }

    /// Matches the items from `index` on, at `at`, and gives the end.
    fn run(&mut self, mut index: usize, mut at: usize, depth: u32) -> Result<Option<usize>> {
        let Some(depth) = depth.checked_sub(1) else {
            return Err(self.fail(PatternError::TooComplex));
        };
        self.pace.advance(self.items.len())?;
        let subject = self.subject;
        loop {
            let Some(item) = self.items.get(index) else {
                self.decode()?;
                continue;
            };
            index += 1;
            let argument = item.argument;
            let passes = || subject.get(at).is_some_and(|&byte| item.test.accepts(byte));
            match item.action {
                Action::Accept => return Ok(Some(at)),
                Action::One if passes() => at += 1,
                Action::One => return Ok(None),
                Action::Optional => {
                    if passes()
                        && let end @ Some(_) = self.run(index, at + 1, depth)?
                    {
                        return Ok(end);
                    }
                }
                action @ (Action::Longest | Action::LongestNonEmpty) => {
                    let least = at + usize::from(action == Action::LongestNonEmpty);
                    at = end_of_run(&mut self.pace, &item.test, subject, at)?;
                    if at < least {
                        return Ok(None);
                    } else if at > least {
                        return match self.run(index, at, depth)? {
                            None => self.give_back(index, least..at, depth),
                            end => Ok(end),
                        };
                    }
                }
                Action::Shortest if passes() => return self.take_more(index, at, depth),
                Action::Shortest => {}
                Action::Frontier => {
                    let byte = |at: usize| subject.get(at).copied().unwrap_or(0);
                    if item.test.accepts(byte(at.wrapping_sub(1))) || !item.test.accepts(byte(at)) {
                        return Ok(None);
                    }
                }
                Action::Balanced if passes() => match self.end_of_balanced(at, argument)? {
                    Some(end) => at = end,
                    None => return Ok(None),
                },
                Action::Balanced => return Ok(None),
                Action::Open | Action::Position => self.spans[usize::from(argument)].start = at,
                Action::Close => self.spans[usize::from(argument)].end = at,
                Action::Repeat => {
                    let Span { start, end } = self.spans[usize::from(argument)];
                    let Some(text) = subject.get(start..end) else { return Ok(None) };
                    self.pace.advance(text.len())?;
                    if !subject[at..].starts_with(text) {
                        return Ok(None);
                    }
                    at += text.len();
                }
                Action::SubjectEnd if at == subject.len() => {}
                Action::SubjectEnd => return Ok(None),
            }
        }
    }

    /// Tries the items from `index` on at each of `places`, from the last to the first.
    #[inline(never)]
    fn give_back(
        &mut self,
        index: usize,
        places: Range<usize>,
        depth: u32,
    ) -> Result<Option<usize>> {
        let required = match self.next_consumer(index) {
            Some((_, Item { action: Action::SubjectEnd, .. })) => return Ok(None),
            Some((_, item)) if item.action.needs_byte() => item.test,
            _ => Test::Any,
        };
        for at in places.rev() {
            self.pace.advance(1)?;
            if required.accepts(self.subject[at])
                && let end @ Some(_) = self.run(index, at, depth)?
            {
                return Ok(end);
            }
        }
        Ok(None)
    }

    /// Tries the items from `index` on at `at` and onwards, as far as the item before them allows.
    #[inline(never)]
    fn take_more(&mut self, index: usize, mut at: usize, depth: u32) -> Result<Option<usize>> {
        let test = self.items[index - 1].test;
        loop {
            match self.run(index, at, depth)? {
                None if self.subject.get(at).is_some_and(|&byte| test.accepts(byte)) => at += 1,
                end => return Ok(end),
            }
            if matches!(test, Test::Any) {
                at = self.skip_hopeless(index, at)?;
            }
        }
    }

    /// The first decoded item from `index` on that is not the edge of a capture, and its index.
    #[inline(always)]
    fn next_consumer(&self, mut index: usize) -> Option<(usize, &Item<'a>)> {
        loop {
            let item = self.items.get(index)?;
            if !matches!(item.action, Action::Open | Action::Close | Action::Position) {
                return Some((index, item));
            }
            index += 1;
        }
    }

    /// Moves `at` past bytes with which the items from `index` on cannot start.
    fn skip_hopeless(&mut self, index: usize, at: usize) -> Result<usize> {
        let Some((index, first)) = self.next_consumer(index) else { return Ok(at) };
        let text = &self.subject[at..self.subject.len().min(at + SLICE)];
        let found = match first.action {
            action if action.needs_byte() => first.test.find(text),
            Action::SubjectEnd => None,
            Action::Optional | Action::Longest | Action::Shortest => {
                match self.next_consumer(index + 1) {
                    Some((_, Item { action: Action::SubjectEnd, .. })) => first.test.find(text),
                    Some((_, second)) if second.action.needs_byte() => text
                        .iter()
                        .position(|&byte| first.test.accepts(byte) || second.test.accepts(byte)),
                    _ => Some(0),
                }
            }
            _ => Some(0),
        };
        let skipped = found.unwrap_or(text.len());
        self.pace.advance(skipped)?;
        Ok(at + skipped)
    }

    /// The place after the `close` that balances the byte at `start`.
    fn end_of_balanced(&mut self, start: usize, close: u8) -> Result<Option<usize>> {
        let open = self.subject[start];
        let mut nesting = 1usize;
        for (at, &byte) in self.subject.iter().enumerate().skip(start + 1) {
            self.pace.advance(1)?;
            if byte == close {
                nesting -= 1;
                if nesting == 0 {
                    return Ok(Some(at + 1));
                }
            } else if byte == open {
                nesting += 1;
            }
        }
        Ok(None)
    }
}

/// The first place from `at` on whose byte fails `test`.
#[inline(always)]
fn end_of_run(pace: &mut Pace, test: &Test, subject: &[u8], mut at: usize) -> Result<usize> {
    if matches!(test, Test::Any) {
        return Ok(subject.len());
    }
    loop {
        let count = test.count_accepted(&subject[at..subject.len().min(at + SLICE)]);
        at += count;
        pace.advance(count)?;
        if count < SLICE {
            return Ok(at);
        }
    }
}
