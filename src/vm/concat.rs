//! Concatenation. It works from the right, joining each run of strings and numbers in one go.

use super::faults::{Operand, Origin};
use super::{Result, State, Text};
use crate::heap::{Event, Heap, Slot, Str, Tag, Tiny, Value};
use crate::memory::OutOfMemory;
use crate::number::NumberText;

/// Up to this length, a result is put together on the C stack and then copied.
const SHORT_RESULT: usize = 128;

#[inline(always)]
fn is_text(value: Value) -> bool {
    matches!(value.tag(), Tag::ShortString | Tag::LongString | Tag::Integer | Tag::Float)
}

impl Heap {
    /// Joins reachable values, if all are strings or numbers.
    #[inline]
    pub(crate) fn join(&self, values: &[Value]) -> std::result::Result<Option<Str>, OutOfMemory> {
        match values.iter().try_fold(Tiny::default(), |text, &value| text.joined(value)) {
            Some(text) => self.tiny_string(text).map(Some),
            None => self.join_in_memory(values),
        }
    }

    #[inline(never)]
    fn join_in_memory(&self, values: &[Value]) -> std::result::Result<Option<Str>, OutOfMemory> {
        let mut length = 0usize;
        for &value in values {
            match value.as_string() {
                Some(string) => length = length.saturating_add(string.len()),
                None if is_text(value) => {}
                None => return Ok(None),
            }
        }
        if length > SHORT_RESULT {
            return self.join_long(values, length).map(Some);
        }
        let mut text = Text::new(self.allocator());
        for value in values {
            if let Some(string) = value.as_string() {
                text.append(string.bytes())?;
            } else if let Some(number) = value.as_number() {
                text.append(&NumberText::new(number))?;
            }
        }
        self.string(&text).map(Some)
    }

    /// Joins values whose strings have `length` bytes in all.
    #[inline(never)]
    fn join_long(&self, values: &[Value], length: usize) -> std::result::Result<Str, OutOfMemory> {
        let numbers = values.iter().filter_map(|value| value.as_number());
        let digits: usize = numbers.map(|number| NumberText::new(number).len()).sum();
        let whole = values.iter().find_map(|value| value.as_string().filter(|s| s.len() == length));
        if let Some(whole) = whole.filter(|_| digits == 0) {
            return Ok(whole);
        }
        self.string_with(length.saturating_add(digits), |mut rest| {
            let mut append = |bytes: &[u8]| {
                let (head, tail) = std::mem::take(&mut rest).split_at_mut(bytes.len());
                head.copy_from_slice(bytes);
                rest = tail;
            };
            for value in values {
                if let Some(string) = value.as_string() {
                    append(string.bytes());
                } else if let Some(number) = value.as_number() {
                    append(&NumberText::new(number));
                }
            }
        })
    }
}

impl State {
    /// Joins as many as it can of the `count` values from `first` on, and gives how many remain.
    /// If that is more than one, the last two need the metamethod, which is given too.
    pub(crate) fn resolve_concat(&self, first: Slot, mut count: usize) -> Result<(usize, Value)> {
        let values = first.values(count);
        let run = values.iter().rev().take_while(|&&value| is_text(value)).count();
        if run >= 2 {
            let joined = self.heap().join(&values[count - run..])?;
            count -= run - 1;
            first.above(count - 1).set(joined.into());
        }
        if count < 2 {
            return Ok((count, Value::NIL));
        }
        let operand = |slot: Slot| {
            let register = u8::try_from(slot.since(self.base()));
            Operand {
                value: slot.get(),
                origin: register.map_or(Origin::Unknown, Origin::Register),
            }
        };
        let (left, right) = (operand(first.above(count - 2)), operand(first.above(count - 1)));
        Ok((count, self.operator_handler(Event::Concatenate, left, right)?))
    }

    /// Replaces the top `count` values by their concatenation.
    pub fn concatenate(&self, mut count: usize) -> Result<()> {
        if count == 0 {
            self.push_string("")?;
        }
        while count > 1 {
            let (left, handler) = self.resolve_concat(self.top.get().below(count), count)?;
            self.discard(count - left);
            count = left;
            if count > 1 {
                let result = self.call_for_value(handler, &[self.peek(1), self.peek(0)])?;
                self.discard(2);
                self.push(result);
                count -= 1;
            }
        }
        Ok(())
    }
}
