//! The instructions that make, read and write tables.

use super::Current;
use crate::heap::table::InlineSizes;
use crate::heap::{Gc, Proto, Slot, Table, Value};
use crate::version::format::METHOD_KEY_IS_SHORT_CONSTANT;
use crate::vm::faults::Operand;
use crate::vm::index::Resolution;
use crate::vm::threaded::Template;
use crate::vm::{Flow, Result, State};

impl State {
    /// A table for a constructor with `items` in its list and about `fields` others.
    pub(crate) fn construct(&self, items: usize, fields: usize) -> Result<Gc<Table>> {
        let (heap, shape) = (self.heap(), self.heap().empty_shape());
        if let Some(sizes) = InlineSizes::new(fields, items) {
            return Ok(heap.new_record(shape, sizes)?);
        }
        let Some(sizes) = InlineSizes::new(fields, 0) else {
            return self.stored(heap.new_table(items, fields));
        };
        let table = heap.new_record(shape, sizes)?;
        self.stored(heap.pinning(table.into(), || table.reserve_items(heap, items)))?;
        Ok(table)
    }

    /// A table for the `NewTable` instruction at `pc`.
    pub(crate) fn construct_at(&self, proto: Gc<Proto>, pc: usize) -> Result<Gc<Table>> {
        let code = &proto.function.code;
        let (items, fields) = code[pc].table_sizes(code[pc + 1]);
        // No constructor has more entries than its function has instructions.
        self.construct(items.min(code.len()), fields.min(code.len() * 2))
    }

    /// Stores the `count` values above `list` in the table that it holds, after `offset` others.
    #[inline(never)]
    pub(crate) fn set_list(&self, list: Slot, offset: usize, count: usize) -> Result<()> {
        let Some(table) = list.get().as_table() else {
            return Err(self.type_error("index", list.get().into()));
        };
        self.stored(table.reserve_items(self.heap(), offset + count))?;
        for index in 0..count {
            table.set_item(self.heap(), offset + index, list.above(index + 1).get());
        }
        Ok(())
    }
}

impl Current<'_> {
    #[inline(always)]
    pub(super) fn index(self, object: Operand, key: Value) -> Result<Flow> {
        match object.value.as_table().map(|table| table.get(self.state.heap(), key)) {
            Some(value) if !value.is_nil() => self.give(value),
            _ => self.index_further(object, key),
        }
    }

    #[inline(never)]
    fn index_further(self, object: Operand, key: Value) -> Result<Flow> {
        match self.state.resolve_index(object, key)? {
            Resolution::Done(value) => self.give(value),
            Resolution::Call { handler, receiver } => {
                self.state.begin_metamethod(handler, &[receiver, key])
            }
        }
    }

    pub(super) fn method(self) -> Result<Flow> {
        let object = self.operand(self.instruction.b());
        let key = match METHOD_KEY_IS_SHORT_CONSTANT {
            true => self.proto.constant(self.instruction.c()),
            false => self.stored_value(),
        };
        self.target().above(1).set(object.value);
        self.index(object, key)
    }

    pub(super) fn assign(self, object: Operand, key: Value, is_spelt_out: bool) -> Result<Flow> {
        let value = self.stored_value();
        match self.state.resolve_assignment(object, key, value, is_spelt_out)? {
            Resolution::Done(_) => self.next(),
            Resolution::Call { handler, receiver } => {
                self.state.begin_metamethod(handler, &[receiver, key, value])
            }
        }
    }

    #[inline(always)]
    pub(super) fn length(self, operand: Operand) -> Result<Flow> {
        if let Some(table) = operand.value.as_table().filter(|table| table.metatable().is_none()) {
            return self.give(table.length(self.state.heap()) as i64);
        }
        match self.state.resolve_length(operand)? {
            Resolution::Done(length) => self.give(length),
            Resolution::Call { handler, receiver } => {
                self.state.begin_metamethod(handler, &[receiver; 2])
            }
        }
    }

    pub(super) fn new_table(self) -> Result<Flow> {
        let table = match self.proto.steps().is_empty() {
            true => self.state.construct_at(self.proto, self.pc)?,
            false => Template::construct(self.state)?,
        };
        self.give_object(table, 2)
    }

    pub(super) fn set_list(self) -> Result<Flow> {
        let (instruction, list) = (self.instruction, self.target());
        let count = match instruction.list_count() {
            0 => self.count_from(list.above(1), 0),
            count => count,
        };
        self.state.set_list(list, instruction.list_offset(self.following()), count)?;
        self.skip(1 + usize::from(instruction.k()))
    }
}
