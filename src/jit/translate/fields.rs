//! Reading and writing fields: keys that are short strings, spelt out in the program.
//!
//! A record's field is found by one guard on its shape, and a dictionary's by checking that the key
//! is where it is in the sample. A chain of `__index` tables is followed by guards alone.
//! While one is followed, `rdx` is the table reached, and `rax` its fields.

use super::helper_calls::Argument;
use super::{Result, Stop, Translator};
use crate::heap::{Event, Gc, Shape, Str, Table, Tag, Value};
use crate::jit::assembler::{Address, Alu, Condition, Gpr, RAX, RCX, RDX, Width};
use crate::jit::context::SCRATCH;
use crate::jit::helpers;
use crate::jit::layout::{self, FIELDS, GLOBAL, METATABLE, SHAPE, TAG, VALUE};
use crate::version::format::METHOD_KEY_IS_SHORT_CONSTANT;
use crate::vm::threaded;

/// How many layouts one instruction is specialised for before it looks its key up by a helper,
/// and how many more failures leave it to the interpreter.
const MAX_LAYOUTS: u8 = 4;
const MAX_ATTEMPTS: u8 = 7;
/// How many `__index` tables are followed by guards.
const MAX_CHAIN: usize = 6;

/// The addresses of the tag and the payload of the value at an offset from `rax`.
fn field_at(offset: usize) -> [Address; 2] {
    [RAX.at(offset + TAG), RAX.at(offset)]
}

impl Translator<'_> {
    /// The shape of the table in a slot, if that is known.
    pub(super) fn known_shape(&self, slot: usize) -> Option<Gc<Shape>> {
        let fact = self.facts[slot];
        // SAFETY: the detail of a table is the address of a shape that the code keeps alive.
        (fact.tag == Some(Tag::Table) && fact.detail != 0)
            .then(|| unsafe { Gc::from_raw(fact.detail as *mut _) })
    }

    /// Forgets what a change to some table may have made untrue of any.
    pub(super) fn forget_tables(&mut self, shapes: bool, metatables: bool) {
        for slot in self.slots() {
            let fact = &mut self.facts[slot];
            fact.is_bare &= !metatables;
            if shapes && fact.tag == Some(Tag::Table) {
                fact.detail = 0;
            }
        }
    }

    /// Guards that the table in a register has a shape. This uses `rcx`.
    fn guard_layout(&mut self, table: Gpr, shape: Gc<Shape>) {
        let address = self.anchor(shape);
        match address
            .checked_sub(std::ptr::from_ref(self.heap) as u64)
            .filter(|_| shape.keys().is_empty())
        {
            Some(offset) => self.asm().address_of(RCX, GLOBAL.at(offset as usize)),
            None => self.asm().constant(RCX, address),
        }
        self.asm().alu(Alu::Compare, RCX, table.at(SHAPE));
        self.guard_shape(Condition::EQUAL);
    }

    /// The shape of the table in a slot. If that is unknown, a guard makes it that of the sample.
    pub(super) fn specialize_shape(&mut self, slot: usize) -> Result<Gc<Shape>> {
        let table = self.gpr(slot);
        if let Some(shape) = self.known_shape(slot) {
            return Ok(shape);
        }
        let shape = self.sample_table(slot)?.shape();
        self.guard_layout(table, shape);
        self.learn(slot, |fact| fact.detail = shape.as_ptr() as u64);
        Ok(shape)
    }

    pub(super) fn sample_table(&self, slot: usize) -> Result<Gc<Table>> {
        self.sample(slot)?.as_table().ok_or(Stop::Interpret)
    }

    /// Finds a key in a table of known shape, leaving `rax` at its fields. Gives the addresses of
    /// the value; `None` if a record lacks the key. A dictionary must have it as the sample does.
    fn locate(
        &mut self,
        table: Gpr,
        shape: Gc<Shape>,
        sample: Option<Gc<Table>>,
        key: Str,
    ) -> Option<[Address; 2]> {
        if !shape.is_dictionary() {
            let index = shape.slot_of(key)?;
            self.asm().copy(RAX, table.at(FIELDS));
            return Some(field_at(index * VALUE));
        }
        let position = Self::position_in(sample?, key)?;
        let (offset, asm) = (position * layout::ENTRY, self.asm());
        asm.copy(RAX, table.at(FIELDS));
        asm.compare(Width::Half, RAX.at(0).plus(layout::USED_ENTRIES), position as i32);
        self.guard_shape(Condition::ABOVE);
        self.asm().constant(RCX, key.short_value().bits);
        self.asm().alu(Alu::Compare, RCX, RAX.at(offset + layout::KEY_BITS));
        self.guard_shape(Condition::EQUAL);
        self.asm().compare(Width::Byte, RAX.at(offset + layout::KEY_TAG), Tag::ShortString as i32);
        self.guard_shape(Condition::EQUAL);
        Some(field_at(offset))
    }

    /// The position of a key in a dictionary, if it is there and within reach of an offset.
    fn position_in(table: Gc<Table>, key: Str) -> Option<usize> {
        Some(table.dictionary()?.position(table.find_short(key)?))
            .filter(|&position| position < 1 << 24)
    }

    /// Guards that the metatable of a table or a userdata, if it has one, lacks an event.
    /// This uses `rcx`.
    pub(super) fn guard_lacks(&mut self, object: Gpr, event: Event) {
        let done = self.asm().label();
        self.asm().copy(RCX, object.at(METATABLE));
        self.asm().test(RCX);
        self.asm().jump_if(Condition::EQUAL, done);
        self.guard_events(RCX, Some(object), event);
        self.asm().bind(done);
    }

    /// Guards that the table in a register lacks an event's name as a key. This uses `rcx`.
    pub(super) fn guard_without(&mut self, table: Gpr, event: Event) {
        self.guard_events(table, None, event);
    }

    /// Likewise, where `table` may be `rcx` if it is the metatable of `owner`.
    fn guard_events(&mut self, table: Gpr, owner: Option<Gpr>, event: Event) {
        self.asm().copy(RCX, table.at(SHAPE));
        self.asm().test_bits(Width::Half, RCX.at(layout::SHAPE_EVENTS), event.bit() as i32);
        self.rarely(Condition::NOT_EQUAL, |this| {
            this.asm().compare(Width::Half, RCX.at(layout::SHAPE_EVENTS), -1);
            this.guard_shape(Condition::EQUAL);
            if let Some(owner) = owner {
                this.asm().copy(table, owner.at(METATABLE));
            }
            this.asm().copy(RCX, table.at(FIELDS));
            this.asm().test_bits(
                Width::Half,
                RCX.at(0).plus(layout::DICTIONARY_EVENTS),
                event.bit() as i32,
            );
            this.guard_shape(Condition::EQUAL);
        });
    }

    /// Guards that the table in a slot has nothing for an event: for good, if like its sample it
    /// has no metatable at all. This uses `rcx`.
    pub(super) fn guard_plain(&mut self, slot: usize, event: Event) -> Result<()> {
        let (table, sample) = (self.gpr(slot), self.guess(slot).and_then(Value::as_table));
        if self.facts[slot].is_bare {
        } else if sample.is_some_and(|sample| !sample.lacks(event))
            || self.attempts.shapes > MAX_ATTEMPTS
        {
            return Err(Stop::Interpret);
        } else if self.attempts.shapes == 0
            && sample.is_some_and(|sample| sample.metatable().is_none())
        {
            self.asm().compare(Width::Full, table.at(METATABLE), 0);
            self.guard_shape(Condition::EQUAL);
            self.learn(slot, |fact| fact.is_bare = true);
        } else {
            self.guard_lacks(table, event);
        }
        Ok(())
    }

    /// Finds the metamethod that `sample`, the metatable whose address is at `holder`, has for an
    /// event. Gives the addresses of the value, whose tag is guarded to be the sample's.
    fn locate_metamethod(
        &mut self,
        holder: Address,
        sample: Gc<Table>,
        event: Event,
    ) -> Result<[Address; 2]> {
        self.asm().copy(RDX, holder);
        self.asm().test(RDX);
        self.guard_shape(Condition::NOT_EQUAL);
        self.guard_layout(RDX, sample.shape());
        let key = self.heap.event_name(event);
        let value = self.locate(RDX, sample.shape(), Some(sample), key).ok_or(Stop::Interpret)?;
        self.asm().compare(Width::Byte, value[0], sample.get_short(key).tag() as i32);
        self.guard_shape(Condition::EQUAL);
        Ok(value)
    }

    /// Where the metatable of the value in a slot is kept.
    fn metatable_holder(&mut self, slot: usize, tag: Tag) -> Address {
        match tag {
            Tag::Table | Tag::Userdata => self.gpr(slot).at(METATABLE),
            _ => GLOBAL.at(layout::TYPE_METATABLES + tag.kind() as usize * size_of::<usize>()),
        }
    }

    /// Loads into the first scratch slot the Lua function that a slot's value has for an event.
    pub(super) fn load_metamethod(&mut self, slot: usize, event: Event) -> Result<()> {
        let (tag, sample) = (self.specialize(slot)?, self.sample(slot)?);
        let handler = self.heap.metamethod(sample, event);
        let metatable = self
            .heap
            .metatable(sample)
            .filter(|_| handler.tag() == Tag::LuaClosure && self.attempts.shapes < MAX_LAYOUTS);
        let holder = self.metatable_holder(slot, tag);
        let [_, payload] =
            self.locate_metamethod(holder, metatable.ok_or(Stop::Interpret)?, event)?;
        self.load_known(SCRATCH[0], Tag::LuaClosure, payload, Some(handler), RAX);
        Ok(())
    }

    pub(super) fn method(&mut self, target: usize, object: usize) -> Result<usize> {
        let instruction = self.instruction();
        if !METHOD_KEY_IS_SHORT_CONSTANT && !instruction.k() {
            return Err(Stop::Interpret);
        }
        let key = self.proto.constant(instruction.c()).as_short_string().ok_or(Stop::Interpret)?;
        self.specialize(object)?;
        // Copying first is harmless to an exit: the instruction would only do it again.
        self.copy(target + 1, object);
        self.get_name(target, target + 1, key, false)
    }

    pub(super) fn get_field(&mut self, target: usize, object: usize, key: Value) -> Result<usize> {
        self.get_name(
            target,
            object,
            key.as_short_string().ok_or(Stop::Interpret)?,
            object < SCRATCH[0],
        )
    }

    /// Reads a short string from the value in `object`, inlining an `__index` function if `may_call`.
    pub(super) fn get_name(
        &mut self,
        target: usize,
        object: usize,
        key: Str,
        may_call: bool,
    ) -> Result<usize> {
        let tag = self.specialize(object)?;
        let sample = self.sample(object)?;
        if self.attempts.shapes > MAX_ATTEMPTS && self.attempts.shapes != u8::MAX {
            return Err(Stop::Interpret);
        }
        let Some(table) = sample.as_table() else {
            if let Some(member) = sample.as_enum() {
                return self.get_sibling(target, object, member, key);
            }
            let metatable =
                self.heap.metatable(sample).filter(|_| self.attempts.shapes < MAX_LAYOUTS);
            let metatable = metatable.ok_or(Stop::Interpret)?;
            if may_call && metatable.metamethod(self.heap, Event::Index).is_function() {
                return self.call_index_metamethod(object, key.short_value());
            }
            let holder = self.metatable_holder(object, tag);
            return self.get_inherited(target, holder, metatable, key);
        };
        let register = self.gpr(object);
        let own = self.samples.after_stores(table.erase(), key.short_value(), table.get_short(key));
        let shape = self.known_shape(object).unwrap_or(table.shape());
        let is_unplaced = shape.is_dictionary() && Self::position_in(table, key).is_none();
        if is_unplaced
            || (self.attempts.shapes >= MAX_LAYOUTS
                && (self.known_shape(object).is_none()
                    || own.is_none_or(Value::is_nil)
                    || shape.is_dictionary()))
        {
            return self.get_by_helper(target, register, table, key);
        }
        let shape = self.specialize_shape(object)?;
        let value = self.locate(register, shape, Some(table), key);
        if let Some(value) = value {
            // A field that is sometimes nil is loaded as it is, where nothing could stand in for it.
            let is_optional = self.speculation(target, own).is_none() && table.lacks(Event::Index);
            if is_optional {
                self.guard_plain(object, Event::Index)?;
            }
            if is_optional || own.is_none_or(|own| !own.is_nil()) {
                self.load_value(target, value, own, is_optional, register);
                return Ok(self.pc + 1);
            }
            self.asm().compare(Width::Byte, value[0], Tag::Nil as i32);
            self.guard_type(Condition::EQUAL);
        }
        match table.metatable().filter(|_| !table.lacks(Event::Index)) {
            Some(metatable)
                if may_call && metatable.metamethod(self.heap, Event::Index).is_function() =>
            {
                self.call_index_metamethod(object, key.short_value())
            }
            Some(metatable) => self.get_inherited(target, register.at(METATABLE), metatable, key),
            None => {
                self.guard_plain(object, Event::Index)?;
                self.define_constant(target, Value::NIL);
                Ok(self.pc + 1)
            }
        }
    }

    fn get_sibling(
        &mut self,
        target: usize,
        object: usize,
        member: Gc<crate::heap::Member>,
        key: Str,
    ) -> Result<usize> {
        let (family, sibling) = (member.family, member.family.get_short(key));
        if sibling.is_nil() || self.attempts.shapes >= MAX_LAYOUTS {
            return Err(Stop::Interpret);
        }
        let register = self.gpr(object);
        self.asm().copy(RDX, register.at(std::mem::offset_of!(crate::heap::Member, family)));
        self.guard_layout(RDX, family.shape());
        let [_, payload] =
            self.locate(RDX, family.shape(), Some(family), key).ok_or(Stop::Interpret)?;
        self.load_known(target, Tag::Enum, payload, Some(sibling), register);
        Ok(self.pc + 1)
    }

    /// Reads a key by a helper, from a table whose sample is `sample`.
    pub(super) fn get_by_helper(
        &mut self,
        target: usize,
        table: Gpr,
        sample: Gc<Table>,
        key: Str,
    ) -> Result<usize> {
        let own =
            self.samples.after_stores(sample.erase(), key.short_value(), sample.get_short(key));
        let value = match own {
            Some(own) if own.is_nil() => {
                Some(threaded::inherit(self.heap, sample.metatable(), key).ok_or(Stop::Interpret)?)
            }
            _ => own,
        };
        let arguments =
            [Argument::Heap, Argument::Register(table), Argument::Constant(key.short_value().bits)];
        self.call_helper(helpers::get_name as *const (), &arguments);
        self.accept(target, value);
        Ok(self.pc + 1)
    }

    /// Follows `__index` tables from `metatable`, whose address is at `holder`.
    fn get_inherited(
        &mut self,
        target: usize,
        mut holder: Address,
        mut metatable: Gc<Table>,
        key: Str,
    ) -> Result<usize> {
        for link in 0.. {
            let parent =
                metatable.metamethod(self.heap, Event::Index).as_table().ok_or(Stop::Interpret)?;
            let [_, payload] = self.locate_metamethod(holder, metatable, Event::Index)?;
            self.asm().copy(RDX, payload);
            let value = parent.get_short(key);
            if (value.is_nil() && parent.shape().is_dictionary()) || link == MAX_CHAIN {
                self.asm().copy(RAX, RDX);
                return self.get_by_helper(target, RAX, parent, key);
            }
            self.guard_layout(RDX, parent.shape());
            match self.locate(RDX, parent.shape(), Some(parent), key) {
                Some(addresses) if !value.is_nil() => {
                    self.load_value(target, addresses, Some(value), false, RAX);
                    break;
                }
                Some([tag, _]) => {
                    self.asm().compare(Width::Byte, tag, Tag::Nil as i32);
                    self.guard_shape(Condition::EQUAL);
                }
                None if value.is_nil() => {}
                None => return Err(Stop::Interpret),
            }
            let Some(next) = parent.metatable().filter(|_| !parent.lacks(Event::Index)) else {
                self.guard_lacks(RDX, Event::Index);
                self.define_constant(target, Value::NIL);
                break;
            };
            (holder, metatable) = (RDX.at(METATABLE), next);
        }
        Ok(self.pc + 1)
    }

    pub(super) fn set_field(&mut self, object: usize) -> Result<usize> {
        let key =
            self.proto.constant(self.instruction().b()).as_short_string().ok_or(Stop::Interpret)?;
        if self.specialize(object)? != Tag::Table
            || (self.attempts.shapes > MAX_ATTEMPTS && self.attempts.shapes != u8::MAX)
        {
            return Err(Stop::Interpret);
        }
        let (source, register) = (self.stored_value(), self.gpr(object));
        let sample = self.guess(object).and_then(Value::as_table);
        let shape = match self.known_shape(object) {
            Some(shape) => shape,
            None => self.sample_table(object)?.shape(),
        };
        let old = sample.and_then(|table| {
            self.samples.after_stores(table.erase(), key.short_value(), table.get_short(key))
        });
        if sample.is_some_and(|table| !table.lacks(Event::NewIndex))
            && old.is_some_and(Value::is_nil)
        {
            let key = self.scratch_constant(1, key.short_value());
            return self.assign_by_metamethod([object, key, source]);
        }
        let is_placed = match shape.is_dictionary() {
            true => sample.is_some_and(|table| Self::position_in(table, key).is_some()),
            false => shape.slot_of(key).is_some(),
        };
        self.note_store(object, Some(key.short_value()), source);
        if !is_placed || self.attempts.shapes >= MAX_LAYOUTS {
            let key = Argument::Constant(key.short_value().bits);
            self.call_helper(
                helpers::set_field as *const (),
                &[
                    Argument::Heap,
                    Argument::Register(register),
                    key,
                    Argument::Payload(source),
                    Argument::Tag(source),
                ],
            );
            let succeeded = self.test_result();
            self.guard_shape(succeeded);
            self.forget_tables(true, false);
            return Ok(self.pc + 1);
        }
        self.specialize_shape(object)?;
        let value = self.prepare(source);
        let addresses = self.locate(register, shape, sample, key).ok_or(Stop::Interpret)?;
        if self.facts[object].is_bare {
        } else if old.is_some_and(|old| !old.is_nil()) {
            self.asm().compare(Width::Byte, addresses[0], Tag::Nil as i32);
            self.rarely(Condition::EQUAL, |this| this.guard_lacks(register, Event::NewIndex));
        } else {
            self.guard_plain(object, Event::NewIndex)?;
        }
        self.store_value(addresses, value);
        self.barrier(object, register, value);
        Ok(self.pc + 1)
    }
}
