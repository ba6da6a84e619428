//! Reading and writing tables by computed keys, and their lengths.

use super::helper_calls::Argument;
use super::{Result, Stop, Translator};
use crate::heap::{Event, Gc, Table, Tag, Value};
use crate::jit::assembler::{Address, Alu, Condition, Gpr, RAX, RCX, RDX, Width, XMM0};
use crate::jit::cache::Reason;
use crate::jit::context::{Fact, Place, SCRATCH};
use crate::jit::helpers;
use crate::jit::layout::{ARRAY, CAPACITY, LENGTH_HINT, STRING_LENGTH};
use crate::number;
use crate::vm::threaded;

/// How many guards on layouts may fail for one instruction before it is left to the interpreter.
const MAX_ATTEMPTS: u8 = 4;

/// An index into an array.
#[derive(Clone, Copy)]
pub(super) enum Index {
    /// Counted from zero.
    Fixed(u32),
    /// Counted from one.
    Key(Gpr),
    /// Counted from zero.
    Offset(Gpr),
}

impl Translator<'_> {
    pub(super) fn index_in(&mut self, key: usize) -> Index {
        match self.small_integer(key) {
            Some(small @ 1..0x100_0000) => Index::Fixed(small as u32 - 1),
            _ => Index::Key(self.gpr(key)),
        }
    }

    /// Compares an index with the capacity, which is left in `rcx`. Gives the condition for within.
    pub(super) fn check_bounds(&mut self, table: Gpr, index: Index) -> Condition {
        let asm = self.asm();
        asm.load(Width::Half, RCX, table.at(CAPACITY));
        match index {
            Index::Fixed(index) => asm.compare(Width::Half, RCX, index as i32),
            Index::Key(key) => {
                asm.address_of(RAX, key.at(0).plus(-1));
                asm.alu(Alu::Compare, RCX, RAX);
            }
            Index::Offset(offset) => asm.alu(Alu::Compare, RCX, offset),
        }
        Condition::ABOVE
    }

    /// After [`Self::check_bounds`], the addresses of an item's tag and payload. This uses `rdx`.
    pub(super) fn item_at(&mut self, table: Gpr, index: Index) -> [Address; 2] {
        self.asm().copy(RDX, table.at(ARRAY));
        let offset = match index {
            Index::Fixed(index) => {
                return [RDX.indexed(RCX, 3).plus(index as isize), RDX.at(8 * index as usize)];
            }
            Index::Key(_) => RAX,
            Index::Offset(offset) => offset,
        };
        self.asm().address_of(RCX, RDX.indexed(RCX, 3));
        [RCX.indexed(offset, 0), RDX.indexed(offset, 3)]
    }

    /// The sample of `table[key]`, without metamethods.
    fn guess_item(&self, table: Gc<Table>, key: Value) -> Option<Value> {
        self.samples.after_stores(table.erase(), key, table.get(self.heap, key))
    }

    fn is_in_array(table: Gc<Table>, key: Value) -> bool {
        key.as_integer()
            .is_some_and(|key| (key as usize).wrapping_sub(1) < table.array().capacity())
    }

    /// The slot of a key, or of its integer if it is a float whose sample leads into the array of
    /// a table without a metatable. The integer suits only an access to the array.
    fn integer_for_float(&mut self, object: usize, key: usize) -> usize {
        let table = self.guess(object).and_then(Value::as_table);
        let float = self.guess(key).and_then(Value::as_float);
        let sample = float.and_then(number::float_to_integer).map(Value::integer);
        let is_item = table.zip(sample).is_some_and(|(table, index)| {
            table.metatable().is_none() && Self::is_in_array(table, index)
        });
        if !is_item || self.facts[key].tag != Some(Tag::Float) || self.attempts.shapes > 0 {
            return key;
        }
        let float = self.xmm(key);
        self.asm().float_to_integer(RAX, float);
        self.asm().integer_to_float(XMM0, RAX);
        // NaN passes too, as the least integer, which no array covers.
        self.asm().compare_floats(XMM0, float);
        self.guard_shape(Condition::EQUAL);
        self.define_from_rax(SCRATCH[1], Tag::Integer, sample);
        SCRATCH[1]
    }

    pub(super) fn get_item(&mut self, target: usize, object: usize, key: usize) -> Result<usize> {
        if self.specialize(object)? != Tag::Table {
            return Err(Stop::Interpret);
        } else if let Some(name) = self.facts[key].as_constant().and_then(Value::as_short_string) {
            return self.get_name(target, object, name, true);
        }
        let table = self.sample_table(object)?;
        if self.attempts.types < 4 {
            self.specialize(key)?;
        }
        let key = self.integer_for_float(object, key);
        let sample_key = self.sample(key)?;
        let (register, sample) = (self.gpr(object), self.guess_item(table, sample_key));
        let is_missing = sample.is_some_and(Value::is_nil);
        let is_inherited = is_missing && !table.lacks(Event::Index);
        if self.facts[key].tag == Some(Tag::Integer)
            && self.attempts.shapes == 0
            && Self::is_in_array(table, sample_key)
            && !is_inherited
        {
            let may_be_nil = is_missing
                || (self.speculation(target, sample).is_none() && table.lacks(Event::Index));
            if may_be_nil {
                self.guard_plain(object, Event::Index)?;
            }
            let index = self.index_in(key);
            let within = self.check_bounds(register, index);
            self.guard_shape(within);
            let addresses = self.item_at(register, index);
            self.load_value(target, addresses, sample, may_be_nil, register);
            return Ok(self.pc + 1);
        } else if self.attempts.shapes > MAX_ATTEMPTS && self.attempts.shapes != u8::MAX {
            return Err(Stop::Interpret);
        }
        let handler = self.heap.metamethod(table.into(), Event::Index);
        if is_inherited && handler.is_function() {
            self.guard_absent(object, key)?;
            return self.inline_metamethod(object, Event::Index, &[object, key], self.pc);
        }
        let inherited = || threaded::inherit_any(self.heap, table.metatable(), sample_key);
        let sample = if is_inherited { Some(inherited()) } else { sample };
        if sample.is_some_and(|sample| sample.tag() == Tag::Absent) {
            return Err(Stop::Interpret);
        }
        self.look_up(register, table, key);
        self.accept(target, sample);
        Ok(self.pc + 1)
    }

    /// Guards that the table in a slot has no value for a key.
    pub(super) fn guard_absent(&mut self, object: usize, key: usize) -> Result<()> {
        let shape = self.known_shape(object).unwrap_or(self.sample_table(object)?.shape());
        let name = self.facts[key].as_constant().and_then(Value::as_short_string);
        let is_lacking = match name {
            Some(name) => shape.slot_of(name).is_none(),
            None => self.facts[key].tag == Some(Tag::ShortString) && shape.keys().is_empty(),
        };
        if self.attempts.shapes > MAX_ATTEMPTS {
            return Err(Stop::Interpret);
        } else if is_lacking && !shape.is_dictionary() {
            return self.specialize_shape(object).map(drop);
        }
        let arguments =
            [Argument::Heap, Argument::Payload(object), Argument::Payload(key), Argument::Tag(key)];
        self.call_helper(helpers::raw_get as *const (), &arguments);
        self.asm().compare(Width::Byte, RDX, Tag::Nil as i32);
        self.guard_shape(Condition::EQUAL);
        Ok(())
    }

    /// Inlines the `__newindex` of the table in a slot, which has no value for the key.
    pub(super) fn assign_by_metamethod(
        &mut self,
        [object, key, source]: [usize; 3],
    ) -> Result<usize> {
        if object >= SCRATCH[0] {
            return Err(Stop::Interpret);
        }
        self.guard_absent(object, key)?;
        self.inline_metamethod(object, Event::NewIndex, &[object, key, source], self.pc)
    }

    /// Reads any key as a helper would, into `rax` and `rdx`.
    fn look_up(&mut self, table: Gpr, sample: Gc<Table>, key: usize) {
        let arguments =
            [Argument::Heap, Argument::Register(table), Argument::Payload(key), Argument::Tag(key)];
        match self.facts[key].tag {
            Some(Tag::ShortString) => {
                let by_helper = |this: &mut Self| {
                    this.call_helper(helpers::get_name as *const (), &arguments[..3])
                };
                match sample.shape().is_dictionary() {
                    true => self.read_entry(table, key, by_helper),
                    false => by_helper(self),
                }
            }
            Some(Tag::Integer) => {
                let (index, elsewhere, done) =
                    (self.index_in(key), self.asm().label(), self.asm().label());
                let within = self.check_bounds(table, index);
                self.asm().jump_if(within.when(false), elsewhere);
                let [tag, payload] = self.item_at(table, index);
                self.asm().load(Width::Byte, RCX, tag);
                self.asm().copy(RAX, payload);
                self.asm().copy(RDX, RCX);
                self.asm().test(RCX);
                self.asm().jump_if(Condition::EQUAL, elsewhere);
                self.asm().bind(done);
                self.in_cold(elsewhere, |this| {
                    this.call_helper(helpers::get_integer as *const (), &arguments[..3]);
                    this.asm().jump(done);
                });
            }
            _ => self.call_helper(helpers::get as *const (), &arguments),
        }
    }

    pub(super) fn set_item(&mut self, object: usize, key: usize) -> Result<usize> {
        let source = self.stored_value();
        if self.specialize(object)? != Tag::Table
            || (self.attempts.shapes > MAX_ATTEMPTS && self.attempts.shapes != u8::MAX)
        {
            return Err(Stop::Interpret);
        } else if self.attempts.types < 3 {
            self.specialize(key)?;
        }
        let key = self.integer_for_float(object, key);
        let (table, sample_key) = (self.guess(object).and_then(Value::as_table), self.guess(key));
        let sample = table.zip(sample_key);
        if sample.is_some_and(|(table, key)| {
            !table.lacks(Event::NewIndex) && table.get(self.heap, key).is_nil()
        }) {
            return self.assign_by_metamethod([object, key, source]);
        }
        let is_plain = table.is_none_or(|table| table.lacks(Event::NewIndex));
        // A key a little beyond the array is likely to be appended, once the stores before it are made.
        let is_near = |(table, key): (Gc<Table>, Value)| {
            let index = (key.bits as usize).wrapping_sub(1);
            Self::is_in_array(table, key)
                || (!table.shape().is_dictionary() && index < table.array().capacity() + 8)
        };
        if self.facts[key].tag == Some(Tag::Integer)
            && self.attempts.shapes < 2
            && is_plain
            && sample.is_none_or(is_near)
        {
            self.guard_plain(object, Event::NewIndex)?;
            self.store_item(object, key, source);
        } else {
            let by_helper = |this: &mut Self| this.store_by_helper([object, key, source]);
            let is_dictionary = table.is_some_and(|table| table.shape().is_dictionary());
            match is_dictionary && self.facts[key].tag == Some(Tag::ShortString) {
                true => self.write_entry([object, key, source], by_helper),
                false => by_helper(self),
            }
            self.forget_tables(true, false);
        }
        self.note_store(object, sample_key, source);
        Ok(self.pc + 1)
    }

    fn store_by_helper(&mut self, [object, key, source]: [usize; 3]) {
        let arguments = [
            Argument::Heap,
            Argument::Payload(object),
            Argument::Payload(key),
            Argument::Tag(key),
            Argument::Payload(source),
            Argument::Tag(source),
        ];
        self.call_helper(helpers::set as *const (), &arguments);
        let succeeded = self.test_result();
        self.guard_shape(succeeded);
    }

    /// Stores at an integer key that is in the array, or is the next after it.
    pub(super) fn store_item(&mut self, object: usize, key: usize, source: usize) {
        let (table, index, value) = (self.gpr(object), self.index_in(key), self.prepare(source));
        let (again, beyond) = (self.asm().label(), self.asm().label());
        self.asm().bind(again);
        let within = self.check_bounds(table, index);
        self.asm().jump_if(within.when(false), beyond);
        self.in_cold(beyond, |this| {
            // Storing nil beyond the array must not make it grow.
            if !matches!(value.tag, Ok(tag) if tag != Tag::Nil) {
                this.pass_tag(RAX, value.tag);
                this.asm().test(RAX);
                this.guard_shape(Condition::NOT_EQUAL);
            }
            this.call_helper(
                helpers::make_room as *const (),
                &[Argument::Heap, Argument::Register(table), Argument::Payload(key)],
            );
            let succeeded = this.test_result();
            this.guard_shape(succeeded);
            this.asm().jump(again);
        });
        let addresses = self.item_at(table, index);
        self.store_value(addresses, value);
        self.barrier(object, table, value);
    }

    fn pass_tag(&mut self, target: Gpr, tag: std::result::Result<Tag, Gpr>) {
        match tag {
            Ok(tag) => self.asm().constant(target, tag as u64),
            Err(register) => self.asm().copy(target, register),
        }
    }

    /// Steps a loop over `ipairs`, or exits after it.
    pub(super) fn step_ipairs(
        &mut self,
        object: usize,
        control: usize,
        variable: usize,
    ) -> Result<()> {
        let table = self.sample_table(object)?;
        if self.attempts.shapes > 2 {
            return Err(Stop::Interpret);
        }
        let index = self.sample(control)?.bits as i64;
        let next = |index: i64| {
            self.guess_item(table, index.into())
                .filter(|item| !item.is_nil())
                .map(|item| (index, item))
        };
        let sample = next(index.wrapping_add(1)).or_else(|| next(1));
        self.guard_plain(object, Event::Index)?;
        let (register, offset) = (self.gpr(object), self.gpr(control));
        let within = self.check_bounds(register, Index::Offset(offset));
        let (beyond, ended) = (self.asm().label(), self.asm().label());
        self.asm().jump_if(within.when(false), beyond);
        self.in_cold(beyond, |this| {
            this.asm().address_of(RAX, offset.at(1));
            let key = [Argument::Register(RAX), Argument::Constant(Tag::Integer as u64)];
            this.call_helper(
                helpers::raw_get as *const (),
                &[Argument::Heap, Argument::Register(register), key[0], key[1]],
            );
            this.asm().compare(Width::Byte, RDX, Tag::Nil as i32);
            this.guard_shape(Condition::EQUAL);
            this.asm().jump(ended);
        });
        let addresses = self.item_at(register, Index::Offset(offset));
        self.asm().compare(Width::Byte, addresses[0], Tag::Nil as i32);
        self.asm().bind(ended);
        self.branch_to(Condition::EQUAL, self.pc + 2);
        self.load_value(variable + 1, addresses, sample.map(|(_, item)| item), true, RAX);
        let result =
            if self.is_dying(Place::Gpr(offset), control) { offset } else { self.take_gpr() };
        self.asm().address_of(result, offset.at(1));
        self.define_in(
            control,
            Tag::Integer,
            Place::Gpr(result),
            sample.map(|(index, _)| index.into()),
        );
        self.copy(variable, control);
        Ok(())
    }

    pub(super) fn length(&mut self, target: usize, operand: usize) -> Result<usize> {
        match self.specialize(operand)? {
            Tag::ShortString | Tag::LongString => self.string_length(target, operand),
            Tag::Table
                if self
                    .guess(operand)
                    .and_then(Value::as_table)
                    .is_none_or(|table| table.lacks(Event::Length)) =>
            {
                self.guard_plain(operand, Event::Length)?;
                self.raw_length(target, operand);
            }
            _ => return self.call_binary_metamethod(Event::Length, [operand; 2], self.pc),
        }
        Ok(self.pc + 1)
    }

    pub(super) fn string_length(&mut self, target: usize, operand: usize) {
        let sample = self
            .guess(operand)
            .and_then(Value::as_string)
            .map(|text| Value::integer(text.len() as i64));
        let string = self.gpr(operand);
        self.load_known(target, Tag::Integer, string.at(STRING_LENGTH), sample, string);
    }

    /// The length of a table, as `Table::length_near_hint` finds it, or else a helper.
    pub(super) fn raw_length(&mut self, target: usize, operand: usize) {
        // Finding the sample's length must not move its hint, on which the program's result depends.
        let sample = self.guess(operand).and_then(Value::as_table).map(|table| {
            let hint = table.length_hint.get();
            let length = table.length(self.heap);
            table.length_hint.set(hint);
            Value::integer(length as i64)
        });
        let (table, result) = (self.gpr(operand), self.take_gpr());
        let asm = self.asm();
        let [search, beyond, grown, full, done] = [(); 5].map(|()| asm.label());
        asm.load(Width::Half, result, table.at(LENGTH_HINT));
        asm.load(Width::Half, RCX, table.at(CAPACITY));
        asm.copy(RDX, table.at(ARRAY));
        asm.address_of(RDX, RDX.indexed(RCX, 3));
        asm.test(result);
        asm.jump_if(Condition::EQUAL, beyond);
        asm.compare(Width::Byte, RDX.indexed(result, 0).plus(-1), Tag::Nil as i32);
        asm.jump_if(Condition::EQUAL, search);
        asm.bind(beyond);
        asm.alu(Alu::Compare, result, RCX);
        asm.jump_if(Condition::NOT_BELOW, full);
        asm.compare(Width::Byte, RDX.indexed(result, 0), Tag::Nil as i32);
        asm.jump_if(Condition::NOT_EQUAL, grown);
        asm.bind(done);
        self.in_cold(grown, |this| {
            let asm = this.asm();
            asm.alu_immediate(Alu::Add, Width::Full, result, 1);
            asm.alu(Alu::Compare, result, RCX);
            asm.jump_if(Condition::NOT_BELOW, search);
            asm.compare(Width::Byte, RDX.indexed(result, 0), Tag::Nil as i32);
            asm.jump_if(Condition::NOT_EQUAL, search);
            asm.store(Width::Half, table.at(LENGTH_HINT), result);
            asm.jump(done);
            // After a full array, only a dictionary can have more.
            asm.bind(full);
            asm.copy(RAX, table.at(crate::jit::layout::SHAPE));
            asm.compare(Width::Half, RAX.at(crate::jit::layout::SHAPE_EVENTS), -1);
            asm.jump_if(Condition::NOT_EQUAL, done);
            asm.bind(search);
            this.call_helper(
                helpers::length as *const (),
                &[Argument::Heap, Argument::Register(table)],
            );
            this.asm().copy(result, RAX);
            this.asm().jump(done);
        });
        self.define(target, Fact::new(Tag::Integer, Place::Gpr(result)), sample);
    }

    pub(super) fn set_list(&mut self, list: usize) -> Result<usize> {
        let instruction = self.instruction();
        let count = self.count_from(
            list + 1,
            if instruction.uses_top() { 0 } else { instruction.list_count() + 1 },
        );
        let offset = instruction.list_offset(self.following());
        if self.specialize(list)? != Tag::Table || instruction.k() || self.attempts.shapes > 0 {
            return Err(Stop::Interpret);
        }
        let table = self.gpr(list);
        self.asm().compare(Width::Half, table.at(CAPACITY), (offset + count) as i32);
        self.rarely(Condition::BELOW, |this| {
            let arguments = [
                Argument::Heap,
                Argument::Register(table),
                Argument::Constant((offset + count) as u64),
            ];
            this.call_helper(helpers::reserve as *const (), &arguments);
            let succeeded = this.test_result();
            this.guard_shape(succeeded);
        });
        if !self.facts[list].is_fresh {
            self.asm().compare(
                Width::Byte,
                table.at(crate::jit::layout::COLOR),
                crate::heap::color::BLACK.into(),
            );
            self.exit_if(Condition::EQUAL, Reason::Service);
        }
        self.asm().load(Width::Half, RCX, table.at(CAPACITY));
        self.asm().copy(RDX, table.at(ARRAY));
        let locked = self.allocation.locked;
        for index in 0..count {
            let (value, at) = (self.prepare(list + 1 + index), offset + index);
            self.store_value([RDX.indexed(RCX, 3).plus(at as isize), RDX.at(8 * at)], value);
            self.allocation.locked = locked;
        }
        Ok(self.pc + 1)
    }
}
