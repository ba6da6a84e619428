//! Raising errors, and composing their messages.

use super::{Result, Signal, State, Status};
use crate::heap::{Str, Value};
use crate::memory::{OutOfMemory, SmallBuffer};
use crate::number::{Number, NumberText};
use crate::version::runtime::NAMES_NIL_ERRORS;

/// A piece of a message.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    Bytes(&'a [u8]),
    Number(Number),
}

/// An array of [`Part`]s, by reference, from strings, bytes and numbers.
#[macro_export]
macro_rules! parts {
    ($($part:expr),* $(,)?) => { &[$($crate::vm::Part::from($part)),*] };
}

macro_rules! part_conversions {
    ($($source:ty, |$value:ident| $part:expr;)*) => {$(
        impl<'a> From<$source> for Part<'a> {
            #[inline]
            fn from($value: $source) -> Self {
                $part
            }
        }
    )*};
}

part_conversions! {
    &'a [u8], |bytes| Part::Bytes(bytes);
    &'a str, |text| Part::Bytes(text.as_bytes());
    &'a std::ffi::CStr, |text| Part::Bytes(text.to_bytes());
    Str, |string| Part::Bytes(string.c_str().to_bytes());
    Number, |number| Part::Number(number);
    i64, |integer| Part::Number(Number::Integer(integer));
    usize, |count| Part::Number(Number::Integer(count as i64));
}

/// Text being put together, on the C stack while it is short.
pub type Text = SmallBuffer<u8, 160>;

impl Part<'_> {
    #[inline(never)]
    pub fn append_all(parts: &[Self], text: &mut Text) -> std::result::Result<(), OutOfMemory> {
        parts.iter().try_for_each(|part| match *part {
            Part::Bytes(bytes) => text.append(bytes),
            Part::Number(number) => text.append(&NumberText::new(number)),
        })
    }
}

impl State {
    /// Pushes the string made of `parts`. A [`Str`] among them ends at its first zero byte.
    #[inline(never)]
    pub fn push_message(&self, parts: &[Part<'_>]) -> Result<Str> {
        let mut text = Text::new(self.heap().allocator());
        Part::append_all(parts, &mut text)?;
        self.push_string(&*text)
    }

    /// Raises an error of the VM's: it has a position only if a Lua function is running.
    #[cold]
    #[inline(never)]
    pub fn runtime_error(&self, parts: &[Part<'_>]) -> Signal {
        self.cover_registers();
        match self.push_positioned(parts) {
            Ok(()) => {
                self.collect_if_due();
                self.raise()
            }
            Err(signal) => signal,
        }
    }

    fn push_positioned(&self, parts: &[Part<'_>]) -> Result<()> {
        let mut text = Text::new(self.heap().allocator());
        if let Some(activation) = self.activation(0).filter(|frame| frame.is_lua()) {
            match (activation.short_source(), activation.current_line()) {
                (Some(source), line) => {
                    let line = line.map_or(Part::from(-1i64), |line| Part::from(line as usize));
                    Part::append_all(parts![&*source, ":", line, ": "], &mut text)?;
                }
                (None, _) => text.append(crate::version::runtime::UNKNOWN_POSITION)?,
            }
        }
        Part::append_all(parts, &mut text)?;
        self.push_string(&*text).map(drop)
    }

    /// Raises the value on top of the stack. The message handler, if any, runs now.
    #[inline(never)]
    pub fn raise(&self) -> Signal {
        if let Err(signal) = self.blame_limit() {
            return signal;
        }
        let memory_message = Value::from(self.heap().memory_message());
        if self.peek(0).raw_equals(memory_message) {
            self.error.set(Status::MemoryError);
            return Signal::Error;
        }
        if let Some(handler) = self.alert_catcher() {
            self.push(self.peek(0));
            self.poke(1, handler);
            if let Err(signal) = self.call(1, Some(1)) {
                return signal;
            }
        }
        if NAMES_NIL_ERRORS && self.peek(0).is_nil() {
            match self.heap().string(b"<no error object>") {
                Ok(message) => self.poke(0, message),
                Err(OutOfMemory) => return Signal::Memory,
            }
        }
        self.error.set(Status::RuntimeError);
        Signal::Error
    }

    /// Raises the value on top of the stack with this status, and no message handler.
    pub fn raise_as(&self, status: Status) -> Signal {
        self.error.set(status);
        Signal::Error
    }

    /// Gives up on an error whose handling has overflowed a stack.
    #[cold]
    #[inline(never)]
    pub(super) fn handler_error(&self) -> Signal {
        self.cover_registers();
        self.push(self.heap().handler_message());
        self.raise_as(Status::HandlerError)
    }
}
