//! Matching a decoded pattern against a subject, by backtracking.

use crate::heap::Value;
use crate::memory::SmallBuffer;
use crate::parts;
use crate::pattern::{Action, ByteSet, Item, PatternError, Program};
use crate::stdlib::pace::{Pace, SLICE};
use crate::vm::{Result, Signal, State};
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

/// What an attempt comes to. Unlike a `Result`, this is returned in registers.
#[derive(Clone, Copy)]
enum Attempt {
    /// A match, with its end.
    Matched(usize),
    Failed,
    /// [`Matcher::signal`] has been raised.
    Stopped,
}

pub struct Matcher<'a> {
    pace: Pace<'a>,
    signal: Signal,
    pub subject: &'a [u8],
    program: &'a Program,
    /// A match passes every item, so it sets them all.
    spans: SmallBuffer<Span, 10>,
}

/// Unwraps a `Result` in a function that gives an [`Attempt`].
macro_rules! or_stop {
    ($matcher:ident, $result:expr) => {
        match $result {
            Ok(value) => value,
            Err(signal) => return $matcher.stop(signal),
        }
    };
}

impl<'a> Matcher<'a> {
    /// Lends `work` a matcher of `pattern` against `subject`.
    #[inline(always)]
    pub fn with<T>(
        pace: Pace<'_>,
        subject: &[u8],
        pattern: &[u8],
        work: impl FnOnce(&mut Matcher<'_>) -> Result<T>,
    ) -> Result<T> {
        let (global, allocator) = (pace.state().global(), pace.state().heap().allocator());
        global.patterns.with(
            allocator,
            pattern,
            move || pace.poll(),
            |program| {
                let spans = SmallBuffer::new(allocator);
                let mut matcher = Matcher { pace, signal: Signal::Error, subject, program, spans };
                matcher
                    .spans
                    .pad(Span { start: 0, end: Span::POSITION }, program.capture_count.into())?;
                work(&mut matcher)
            },
        )
    }

    /// The first match from `start` on (only there, if `anchored`) that does not end at `taken`.
    #[inline(always)]
    pub fn search(
        &mut self,
        mut start: usize,
        anchored: bool,
        taken: Option<usize>,
    ) -> Result<Option<Range<usize>>> {
        let program = self.program;
        loop {
            if self.subject.get(start).is_some_and(|&byte| !program.starts.contains(byte)) {
                if anchored {
                    return Ok(None);
                }
                start = self.skip_others(&program.starts, start + 1)?;
            }
            let attempt = match (program.lone_item(), self.subject.get(start)) {
                (Some(item), Some(&byte)) if item.accepts(byte) => match item.action {
                    Action::One => Attempt::Matched(start + 1),
                    _ => Attempt::Matched(self.skip_others(&item.refused, start + 1)?),
                },
                _ => self.run(program.items(), start, MAX_DEPTH),
            };
            match attempt {
                Attempt::Matched(end) if Some(end) != taken => return Ok(Some(start..end)),
                Attempt::Stopped => return Err(self.signal),
                _ if anchored || start == self.subject.len() => return Ok(None),
                _ => start += 1,
            }
        }
    }

    /// A capture of the last match, which covered `whole`. That is the first, if there are none.
    #[inline(always)]
    pub fn capture(&self, index: usize, whole: &Range<usize>) -> Result<Capture<'a>> {
        match self.spans.get(index) {
            None if index == 0 => Ok(Capture::Text(&self.subject[whole.clone()])),
            None => Err(self.fail(PatternError::CaptureIndex(index as u8 + 1))),
            Some(_) if self.program.is_unfinished(index) => {
                Err(self.fail(PatternError::UnfinishedCapture))
            }
            Some(&Span { start, end: Span::POSITION }) => Ok(Capture::Position(start as i64 + 1)),
            Some(&Span { start, end }) => Ok(Capture::Text(&self.subject[start..end])),
        }
    }

    #[inline(always)]
    pub fn capture_value(&self, index: usize, whole: &Range<usize>) -> Result<Value> {
        Ok(match self.capture(index, whole)? {
            Capture::Text(text) => self.pace.state().heap().string(text)?.into(),
            Capture::Position(position) => position.into(),
        })
    }

    /// Pushes all the captures, or `at_least` one, and gives their number.
    #[inline(always)]
    pub fn push_captures(&self, at_least: usize, whole: &Range<usize>) -> Result<usize> {
        if !self.spans.is_empty() {
            return self.push_spans(whole);
        } else if at_least > 0 {
            self.pace.state().push_string(&self.subject[whole.clone()])?;
        }
        Ok(at_least)
    }

    fn push_spans(&self, whole: &Range<usize>) -> Result<usize> {
        let (state, count) = (self.pace.state(), self.spans.len());
        if count > State::NATIVE_SLOTS / 2 {
            state.require_room(count, "too many captures")?;
        }
        for index in 0..count {
            state.push(self.capture_value(index, whole)?);
        }
        Ok(count)
    }

    /// Fails if the captures of a match could not all be given.
    #[inline]
    pub fn check_captures(&self) -> Result<()> {
        let is_unfinished = (0..self.spans.len()).any(|index| self.program.is_unfinished(index));
        if is_unfinished { Err(self.fail(PatternError::UnfinishedCapture)) } else { Ok(()) }
    }

    #[cold]
    fn fail(&self, error: PatternError) -> Signal {
        self.pace.fail(parts![match error {
            PatternError::EndsWithEscape => "malformed pattern (ends with '%')",
            PatternError::MissingBracket => "malformed pattern (missing ']')",
            PatternError::MissingBalanceArguments =>
                "malformed pattern (missing arguments to '%b')",
            PatternError::MissingFrontierSet => "missing '[' after '%f' in pattern",
            PatternError::UnopenedCapture => "invalid pattern capture",
            PatternError::CaptureIndex(index) => {
                return self.pace.fail(parts!["invalid capture index %", usize::from(index)]);
            }
            PatternError::TooManyCaptures => "too many captures",
            PatternError::UnfinishedCapture => "unfinished capture",
            PatternError::TooComplex => "pattern too complex",
        }])
    }

    #[cold]
    fn stop(&mut self, signal: Signal) -> Attempt {
        self.signal = signal;
        Attempt::Stopped
    }

    /// Matches `items`, the rest of the program, at `at`.
    fn run(&mut self, items: &[Item], mut at: usize, depth: u32) -> Attempt {
        let Some(depth) = depth.checked_sub(1) else {
            return self.stop(self.fail(PatternError::TooComplex));
        };
        or_stop!(self, self.pace.advance(items.len()));
        let (subject, program, mut items) = (self.subject, self.program, items.iter());
        while let Some(item) = items.next() {
            let passes = |at: usize| subject.get(at).is_some_and(|&byte| item.accepts(byte));
            match item.action {
                Action::Accept => break,
                Action::One if passes(at) => at += 1,
                Action::Text => {
                    let text = program.text_of(item);
                    let common = text
                        .iter()
                        .zip(&subject[at..])
                        .take_while(|(left, right)| left == right)
                        .count();
                    or_stop!(self, self.pace.advance(common));
                    if common < text.len() {
                        return Attempt::Failed;
                    }
                    at += common;
                }
                Action::Optional if passes(at) => {
                    if item.keeps_all {
                        at += 1;
                        continue;
                    }
                    match self.run(items.as_slice(), at + 1, depth) {
                        Attempt::Failed => {}
                        outcome => return outcome,
                    }
                }
                Action::Longest | Action::LongestNonEmpty if passes(at) => {
                    let least = at + usize::from(item.action == Action::LongestNonEmpty);
                    at = or_stop!(self, self.skip_others(&item.refused, at));
                    if !item.keeps_all {
                        return self.give_back(item, items.as_slice(), least, at, depth);
                    }
                }
                Action::Shortest if passes(at) => {
                    return self.take_more(item, items.as_slice(), at, depth);
                }
                Action::Optional | Action::Longest | Action::Shortest => {}
                Action::Open | Action::Position => {
                    self.spans[usize::from(item.argument)].start = at
                }
                Action::Close => self.spans[usize::from(item.argument)].end = at,
                Action::SubjectEnd if at == subject.len() => {}
                Action::One | Action::LongestNonEmpty | Action::SubjectEnd => {
                    return Attempt::Failed;
                }
                Action::Frontier | Action::Balanced | Action::Repeat | Action::Fault => {
                    match self.run_rare(item, at) {
                        Attempt::Matched(end) => at = end,
                        outcome => return outcome,
                    }
                }
            }
        }
        Attempt::Matched(at)
    }

    /// Matches one item of a kind that few patterns have.
    #[inline(never)]
    fn run_rare(&mut self, item: &Item, at: usize) -> Attempt {
        let (subject, program) = (self.subject, self.program);
        let accepts_at = |at: usize| item.accepts(subject.get(at).copied().unwrap_or(0));
        match (item.action, program.fault) {
            (Action::Frontier, _) if !accepts_at(at.wrapping_sub(1)) && accepts_at(at) => {
                Attempt::Matched(at)
            }
            (Action::Balanced, _) if at < subject.len() && accepts_at(at) => {
                self.balance(at, item.argument)
            }
            (Action::Repeat, _) => {
                let Span { start, end } = self.spans[usize::from(item.argument)];
                let Some(text) = subject.get(start..end) else { return Attempt::Failed };
                or_stop!(self, self.pace.advance(text.len()));
                if subject[at..].starts_with(text) {
                    Attempt::Matched(at + text.len())
                } else {
                    Attempt::Failed
                }
            }
            (Action::Fault, Some(error)) => self.stop(self.fail(error)),
            _ => Attempt::Failed,
        }
    }

    /// Tries `rest`, which follows the repetition `item`, from `at` back to `least`.
    #[inline(never)]
    fn give_back(
        &mut self,
        item: &Item,
        rest: &[Item],
        least: usize,
        at: usize,
        depth: u32,
    ) -> Attempt {
        let subject = self.subject;
        for at in (least..at + 1).rev() {
            or_stop!(self, self.pace.advance(1));
            if subject.get(at).is_none_or(|&byte| item.followers.contains(byte)) {
                match self.run(rest, at, depth) {
                    Attempt::Failed => {}
                    outcome => return outcome,
                }
            }
        }
        Attempt::Failed
    }

    /// Tries `rest` at `at` and onwards, as far as `item` can be repeated.
    #[inline(never)]
    fn take_more(&mut self, item: &Item, rest: &[Item], mut at: usize, depth: u32) -> Attempt {
        loop {
            if item.refused.is_empty() {
                at = or_stop!(self, self.skip_others(&item.followers, at));
            }
            let next = self.subject.get(at).copied();
            if next.is_none_or(|byte| item.followers.contains(byte)) {
                match self.run(rest, at, depth) {
                    Attempt::Failed => {}
                    outcome => return outcome,
                }
            }
            if !next.is_some_and(|byte| item.accepts(byte)) {
                return Attempt::Failed;
            }
            at += 1;
            or_stop!(self, self.pace.advance(1));
        }
    }

    /// The first place from `at` on that has a member of `set`, or the end of the subject.
    #[inline(always)]
    fn skip_others(&mut self, set: &ByteSet, mut at: usize) -> Result<usize> {
        loop {
            let count = set.skip_others(&self.subject[at..self.subject.len().min(at + SLICE)]);
            at += count;
            self.pace.advance(count + 1)?;
            if count < SLICE {
                return Ok(at);
            } else if set.is_empty() {
                return Ok(self.subject.len());
            }
        }
    }

    /// Matches up to the `close` that balances the byte at `start`.
    fn balance(&mut self, start: usize, close: u8) -> Attempt {
        let (open, mut nesting) = (self.subject[start], 1usize);
        for (at, &byte) in self.subject.iter().enumerate().skip(start + 1) {
            or_stop!(self, self.pace.advance(1));
            if byte == close {
                nesting -= 1;
                if nesting == 0 {
                    return Attempt::Matched(at + 1);
                }
            } else if byte == open {
                nesting += 1;
            }
        }
        Attempt::Failed
    }
}
