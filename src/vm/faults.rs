//! The errors that operations raise, with the names of the variables at fault.

use super::{HeapResolver, Part, Signal, State};
use crate::bytecode::{Name, Namer};
use crate::heap::{Event, StoreError, Str, Value};
use crate::parts;

/// Where the current instruction found an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Unknown,
    Register(u8),
    Upvalue(u8),
}

/// A value, and where it came from in case it causes an error.
#[derive(Clone, Copy)]
pub(crate) struct Operand {
    pub value: Value,
    pub origin: Origin,
}

impl From<Value> for Operand {
    #[inline(always)]
    fn from(value: Value) -> Self {
        Self { value, origin: Origin::Unknown }
    }
}

/// The parts of ` (local 'x')`, which are empty if there is no name.
fn describe(name: &Option<Name<Str>>) -> [Part<'_>; 5] {
    match name {
        Some(name) => *parts![" (", name.kind.as_c_str(), " '", name.bytes(&HeapResolver), "')"],
        None => [Part::Bytes(b""); 5],
    }
}

impl State {
    /// The name of a value's type in messages: its metatable's `__name`, if it has one of its own.
    pub fn type_name(&self, value: Value) -> Part<'static> {
        let name = value.as_finalizable().map(|_| self.heap().metamethod(value, Event::Name));
        name.and_then(Value::as_string).map_or(value.kind().name().into(), Part::from)
    }

    fn name_of(&self, origin: Origin) -> Option<Name<Str>> {
        let proto = self.frame().proto()?;
        let namer = Namer::new(&HeapResolver, &proto.function);
        match origin {
            Origin::Unknown => None,
            Origin::Register(register) => namer.register(register.into(), self.frame().pc(proto)),
            Origin::Upvalue(index) => Some(namer.upvalue(index.into())),
        }
    }

    fn attempt_error(&self, action: &str, value: Value, name: Option<Name<Str>>) -> Signal {
        let [a, b, c, d, e] = describe(&name);
        let kind = self.type_name(value);
        self.runtime_error(parts!["attempt to ", action, " a ", kind, " value", a, b, c, d, e])
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn type_error(&self, action: &str, operand: Operand) -> Signal {
        self.attempt_error(action, operand.value, self.name_of(operand.origin))
    }

    #[cold]
    #[inline(never)]
    pub(super) fn call_error(&self, function: Value) -> Signal {
        self.attempt_error("call", function, self.frame().callee_name())
    }

    /// The error of an operation for which neither operand has a metamethod.
    #[cold]
    #[inline(never)]
    pub(super) fn operator_error(&self, event: Event, left: Operand, right: Operand) -> Signal {
        let is_number = |operand: Operand| operand.value.as_number().is_some();
        let not_number = if is_number(left) { right } else { left };
        match event {
            Event::Concatenate => {
                let is_text = is_number(left) || left.value.as_string().is_some();
                self.type_error("concatenate", if is_text { right } else { left })
            }
            Event::BitAnd
            | Event::BitOr
            | Event::BitXor
            | Event::ShiftLeft
            | Event::ShiftRight
            | Event::BitNot => {
                if !is_number(not_number) {
                    return self.type_error("perform bitwise operation on", not_number);
                }
                let inexact = if left.value.to_integer().is_none() { left } else { right };
                let name = self.name_of(inexact.origin);
                let [a, b, c, d, e] = describe(&name);
                self.runtime_error(parts![
                    "number",
                    a,
                    b,
                    c,
                    d,
                    e,
                    " has no integer representation"
                ])
            }
            _ => self.type_error("perform arithmetic on", not_number),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn order_error(&self, left: Value, right: Value) -> Signal {
        match (self.type_name(left), self.type_name(right)) {
            (Part::Bytes(left), Part::Bytes(right)) if left == right => {
                self.runtime_error(parts!["attempt to compare two ", left, " values"])
            }
            (left, right) => {
                self.runtime_error(parts!["attempt to compare ", left, " with ", right])
            }
        }
    }

    #[cold]
    #[inline(never)]
    pub fn store_error(&self, error: StoreError) -> Signal {
        self.runtime_error(parts![match error {
            StoreError::NilKey => "table index is nil",
            StoreError::NanKey => "table index is NaN",
            StoreError::Overflow => "table overflow",
            StoreError::OutOfMemory => return Signal::Memory,
        }])
    }

    /// The error of indexing an enum by a key that its family lacks.
    #[cold]
    #[inline(never)]
    pub(super) fn enum_error(&self, key: Operand) -> Signal {
        match (key.value.as_string(), key.value.as_number()) {
            (Some(name), _) => self.runtime_error(parts!["enum has no member '", name, "'"]),
            (_, Some(number)) => {
                let number = number.to_integer().map_or(Part::from(number), Part::from);
                self.runtime_error(parts!["enum index ", number, " out of range"])
            }
            _ => self.type_error("index an enum with", key),
        }
    }
}
