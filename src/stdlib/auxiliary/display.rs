//! Any value as text.

use crate::heap::{Event, Str, Tag, Value, Word};
use crate::number::NumberText;
use crate::parts;
use crate::system::printf;
use crate::vm::{Part, Result, State};
use std::ffi::c_void;
use std::ops::Deref;

/// An address as `%p` writes it.
pub struct AddressText {
    bytes: [u8; 24],
    len: usize,
}

impl AddressText {
    pub fn new(address: *const c_void) -> Self {
        let mut bytes = [0; 24];
        let len = printf::pointer(&mut bytes, address.addr());
        Self { bytes, len }
    }
}

impl Deref for AddressText {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

/// The word for nil or a boolean.
#[inline]
pub(in crate::stdlib) fn keyword(value: Value) -> Option<Word> {
    match value.tag() {
        Tag::Nil => Some(Word::Nil),
        Tag::False => Some(Word::False),
        Tag::True => Some(Word::True),
        _ => None,
    }
}

impl State {
    /// Pushes what `tostring` gives for `value`.
    pub fn push_display(&self, value: Value) -> Result<Str> {
        let handler = self.heap().metamethod(value, Event::ToString);
        if !handler.is_nil() {
            self.push(handler);
            self.push(value);
            self.call(1, Some(1))?;
            let text = self.coerce_to_string(self.count())?;
            return text.ok_or_else(|| self.fail(parts!["'__tostring' must return a string"]));
        }
        if let Some(string) = value.as_string() {
            self.push(string);
            return Ok(string);
        } else if let Some(number) = value.as_number() {
            return self.push_string(&*NumberText::new(number));
        } else if let Some(word) = keyword(value) {
            return self.push_bytes(word.text().as_bytes());
        } else if let Some(member) = value.as_enum() {
            return self.push_message(parts!["enum: ", member.name.bytes()]);
        }
        let name = self.heap().metamethod(value, Event::Name).as_string();
        let name = name.map_or(value.kind().name().into(), Part::from);
        self.push_message(parts![name, ": ", &*AddressText::new(value.address())])
    }
}
