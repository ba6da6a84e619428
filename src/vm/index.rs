//! Indexing and assignment, with metamethods.

use super::faults::Operand;
use super::{Result, State};
use crate::heap::{Event, Gc, Table, Value};
use crate::parts;

/// How many `__index` or `__newindex` values are followed before a loop is suspected.
const MAX_CHAIN: usize = 2000;

/// What an operation comes to.
#[derive(Clone, Copy)]
pub(crate) enum Resolution {
    Done(Value),
    /// This metamethod is to be called. For indexing, its first argument is given too.
    Call {
        handler: Value,
        receiver: Value,
    },
}

impl State {
    /// Follows `__index` as far as it can without calling.
    #[inline(always)]
    pub(crate) fn resolve_index(&self, mut object: Operand, key: Value) -> Result<Resolution> {
        let heap = self.heap();
        for _ in 0..MAX_CHAIN {
            if let Some(table) = object.value.as_table() {
                let value = table.get(heap, key);
                if !value.is_nil() || table.lacks(Event::Index) {
                    return Ok(Resolution::Done(value));
                }
            } else if let Some(member) = object.value.as_enum() {
                let sibling = member.sibling(heap, key);
                let found = (!sibling.is_nil()).then_some(Resolution::Done(sibling));
                return found.ok_or_else(|| self.enum_error(key.into()));
            }
            let handler = heap.metamethod(object.value, Event::Index);
            if handler.is_function() {
                return Ok(Resolution::Call { handler, receiver: object.value });
            } else if handler.is_nil() {
                let is_table = object.value.as_table().map(|_| Resolution::Done(Value::NIL));
                return is_table.ok_or_else(|| self.type_error("index", object));
            }
            object = handler.into();
        }
        Err(self.runtime_error(parts!["'__index' chain too long; possible loop"]))
    }

    /// Follows `__newindex` as far as it can without calling, and stores if that leads to a table.
    /// `is_spelt_out` tells that the key is a short string written in the program.
    #[inline(always)]
    pub(crate) fn resolve_assignment(
        &self,
        mut object: Operand,
        key: Value,
        value: Value,
        is_spelt_out: bool,
    ) -> Result<Resolution> {
        let heap = self.heap();
        let store = |table: Gc<Table>| {
            self.stored(match key.as_short_string().filter(|_| is_spelt_out) {
                Some(name) => table.set_field(heap, name, value),
                None => table.set(heap, key, value),
            })
        };
        for link in 0..MAX_CHAIN {
            let handler = heap.metamethod(object.value, Event::NewIndex);
            match object.value.as_table() {
                Some(table) if handler.is_nil() || !table.get(heap, key).is_nil() => {
                    // A table reached through a weak metatable may be on no stack.
                    if link == 0 {
                        store(table)
                    } else {
                        heap.pinning(table.into(), || store(table))
                    }?;
                    return Ok(Resolution::Done(Value::NIL));
                }
                None if object.value.as_enum().is_some() => {
                    return Err(self.type_error("assign to a field of", object));
                }
                None if handler.is_nil() => return Err(self.type_error("index", object)),
                _ if handler.is_function() => {
                    return Ok(Resolution::Call { handler, receiver: object.value });
                }
                _ => object = handler.into(),
            }
        }
        Err(self.runtime_error(parts!["'__newindex' chain too long; possible loop"]))
    }

    /// Calls a metamethod for its first result, which is on no stack afterwards.
    pub(super) fn call_for_value(&self, handler: Value, arguments: &[Value]) -> Result<Value> {
        self.push(handler);
        arguments.iter().for_each(|&argument| self.push(argument));
        self.call(arguments.len(), Some(1))?;
        Ok(self.pop())
    }

    /// `object[key]`. The result may be reachable from nowhere else.
    #[inline]
    pub fn index(&self, object: Value, key: Value) -> Result<Value> {
        if let Some(table) = object.as_table() {
            let value = table.get(self.heap(), key);
            if !value.is_nil() || table.metatable().is_none() {
                return Ok(value);
            }
        }
        self.index_slowly(object, key)
    }

    #[inline(never)]
    fn index_slowly(&self, object: Value, key: Value) -> Result<Value> {
        match self.resolve_index(object.into(), key)? {
            Resolution::Done(value) => Ok(value),
            Resolution::Call { handler, receiver } => {
                self.call_for_value(handler, &[receiver, key])
            }
        }
    }

    /// `object[key] = value`. All three must be reachable.
    #[inline]
    pub fn assign(&self, object: Value, key: Value, value: Value) -> Result<()> {
        match object.as_table().filter(|table| table.lacks(Event::NewIndex)) {
            Some(table) => self.stored(table.set(self.heap(), key, value)),
            None => self.assign_slowly(object, key, value),
        }
    }

    #[inline(never)]
    fn assign_slowly(&self, object: Value, key: Value, value: Value) -> Result<()> {
        match self.resolve_assignment(object.into(), key, value, false)? {
            Resolution::Done(_) => Ok(()),
            Resolution::Call { handler, receiver } => {
                self.call_for_value(handler, &[receiver, key, value]).map(drop)
            }
        }
    }
}
