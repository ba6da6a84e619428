//! Keeping values in machine registers, and storing them when someone may look.
//!
//! Several slots may share a register. `rax`, `rcx`, `rdx`, `xmm0` and `xmm1` hold no slot, and
//! nothing here touches them unless it says so, or changes the flags.

use super::{Result, Stop, Translator};
use crate::heap::{Tag, Value};
use crate::jit::assembler::{Address, Condition, Gpr, RAX, RCX, Scalar, Width, Xmm};
use crate::jit::context::{Fact, Place, SCRATCH, Stored};
use crate::jit::layout::{payload_of, tag_of};

/// The integer registers for slots. Those that a helper preserves come first.
pub(super) const GPRS: [Gpr; 9] =
    [Gpr(12), Gpr(13), Gpr(14), Gpr(6), Gpr(7), Gpr(8), Gpr(9), Gpr(10), Gpr(11)];

/// How many guards on tags may fail for one instruction before it is left to the interpreter.
const MAX_TYPE_ATTEMPTS: u8 = 6;
/// Likewise, before a value that is only loaded is no longer specialised.
const MAX_LOAD_ATTEMPTS: u8 = 2;

/// Registers are numbered together: the integer ones, then those for floats.
fn number(place: Place) -> Option<usize> {
    match place {
        Place::Gpr(register) => Some(register.0.into()),
        Place::Xmm(register) => Some(16 + usize::from(register.0)),
        _ => None,
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Allocation {
    /// The registers that the current instruction is using.
    pub locked: u32,
    clock: u32,
    last_use: [u32; 32],
}

/// A value in a form that can be stored without any scratch register.
#[derive(Clone, Copy)]
pub(super) struct Loaded {
    /// The tag, or the register that has it.
    pub tag: std::result::Result<Tag, Gpr>,
    pub payload: Payload,
}

#[derive(Clone, Copy)]
pub(super) enum Payload {
    None,
    Small(i32),
    Gpr(Gpr),
    Xmm(Xmm),
}

impl Translator<'_> {
    /// The slots that may have facts.
    pub(super) fn slots(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.extent).chain(SCRATCH)
    }

    /// Whether a slot's value can matter from `pc` on: to anyone, or if `for_use` to the code.
    pub(super) fn is_live(&self, slot: usize, pc: usize, for_use: bool) -> bool {
        if slot >= self.limit() || self.top.is_some_and(|top| slot >= top) {
            return self.top.is_some_and(|top| slot < top);
        }
        let point = self.point(pc);
        slot < self.base
            || (if for_use { point.used } else { point.observed }).contains(slot - self.base)
    }

    /// Forgets the slots that are dead at the current instruction, and unlocks every register.
    pub(super) fn prune(&mut self) {
        if !self.instruction().uses_top() {
            self.top = None;
        }
        for slot in (self.base..self.extent).chain(SCRATCH) {
            if self.facts[slot].is_known() && !self.is_live(slot, self.pc, false) {
                self.facts[slot] = Fact::default();
            }
        }
        self.extent = self.limit().max(self.top.unwrap_or(0));
        self.allocation.locked = 0;
    }

    /// The set of registers that hold slots or are locked.
    pub(super) fn occupied(&self) -> u32 {
        self.slots()
            .filter_map(|slot| number(self.facts[slot].place))
            .fold(self.allocation.locked, |set, number| set | 1 << number)
    }

    fn lock(&mut self, place: Place) {
        if let Some(number) = number(place) {
            self.allocation.clock += 1;
            self.allocation.last_use[number] = self.allocation.clock;
            self.allocation.locked |= 1 << number;
        }
    }

    pub(super) fn unlock(&mut self, place: Place) {
        self.allocation.locked &= !number(place).map_or(0, |number| 1 << number);
    }

    /// The registers of the kind that suits a tag.
    pub(super) fn places_for(tag: Tag) -> impl Iterator<Item = Place> + Clone {
        let floats = (2..16).map(|number| Place::Xmm(Xmm(number)));
        let is_float = tag == Tag::Float;
        floats
            .filter(move |_| is_float)
            .chain(GPRS.into_iter().map(Place::Gpr).filter(move |_| !is_float))
    }

    pub(super) fn free_place(&self, tag: Tag) -> Option<Place> {
        let occupied = self.occupied();
        Self::places_for(tag)
            .find(|&place| number(place).is_some_and(|number| occupied >> number & 1 == 0))
    }

    /// A locked register that holds no slot. If need be, the one least likely to be missed is freed.
    fn take(&mut self, tag: Tag) -> Place {
        let place = self.free_place(tag).unwrap_or_else(|| {
            let cost = |place: Place| {
                let is_wanted = self.slots().any(|slot| {
                    self.facts[slot].place == place
                        && (slot >= SCRATCH[0] || self.is_live(slot, self.pc, true))
                });
                number(place).map(|number| {
                    (
                        self.allocation.locked >> number & 1,
                        is_wanted,
                        self.allocation.last_use[number],
                    )
                })
            };
            Self::places_for(tag).min_by_key(|&place| cost(place)).unwrap_or_default()
        });
        let is_locked =
            number(place).is_some_and(|number| self.allocation.locked >> number & 1 != 0);
        // No instruction needs so many registers; if one did, its trace would be dropped.
        self.asm().failed |= is_locked;
        for slot in 0..self.extent {
            if self.facts[slot].place == place {
                self.evict(slot);
            }
        }
        self.lock(place);
        place
    }

    pub(super) fn take_gpr(&mut self) -> Gpr {
        let Place::Gpr(register) = self.take(Tag::Integer) else {
            unreachable!("it is for an integer")
        };
        register
    }

    pub(super) fn take_xmm(&mut self) -> Xmm {
        let Place::Xmm(register) = self.take(Tag::Float) else { unreachable!("it is for a float") };
        register
    }

    /// Whether the instruction may overwrite a register, given that it overwrites `target`.
    pub(super) fn is_dying(&self, place: Place, target: usize) -> bool {
        let code = &self.proto.function.code;
        let is_needed = |slot| {
            crate::jit::analysis::successors(code, self.pc)
                .any(|next| self.is_live(slot, next, false))
        };
        (0..self.extent)
            .all(|slot| self.facts[slot].place != place || slot == target || !is_needed(slot))
    }

    /// A register for the instruction's result in `target`: `operand`, if that is no longer needed.
    /// No guard may follow its being written.
    pub(super) fn result_gpr(&mut self, target: usize, operand: Gpr) -> Gpr {
        if GPRS.contains(&operand) && self.is_dying(Place::Gpr(operand), target) {
            operand
        } else {
            self.take_gpr()
        }
    }

    pub(super) fn result_xmm(&mut self, target: usize, operand: Xmm) -> Xmm {
        if operand.0 >= 2 && self.is_dying(Place::Xmm(operand), target) {
            operand
        } else {
            self.take_xmm()
        }
    }

    /// Loads a payload into a register of either kind. A constant float goes through `rax`.
    pub(super) fn load_into(&mut self, place: Place, slot: usize, fact: Fact) {
        let asm = self.asm();
        match (place, fact.place) {
            (Place::Gpr(target), Place::Gpr(source)) => asm.copy(target, source),
            (Place::Gpr(target), Place::Xmm(source)) => asm.float_to_bits(target, source),
            (Place::Gpr(target), Place::Constant) => asm.constant(target, fact.detail),
            (Place::Gpr(target), Place::Stack) => asm.copy(target, payload_of(slot)),
            (Place::Xmm(target), Place::Xmm(source)) => asm.copy_float(target, source),
            (Place::Xmm(target), Place::Constant) if fact.detail == 0 => {
                asm.xor_floats(target, target)
            }
            (Place::Xmm(target), Place::Constant) => {
                asm.constant(RAX, fact.detail);
                asm.bits_to_float(target, RAX);
            }
            (Place::Xmm(target), _) => asm.scalar(Scalar::Load, target, payload_of(slot)),
            _ => {}
        }
    }

    /// The locked register with the payload of a slot whose tag is known.
    fn place_of(&mut self, slot: usize) -> Place {
        let fact = self.facts[slot];
        if fact.is_in_register() {
            self.lock(fact.place);
            return fact.place;
        }
        let place = self.take(fact.tag.unwrap_or(Tag::Integer));
        self.load_into(place, slot, fact);
        if fact.place == Place::Stack && fact.is_known() {
            self.facts[slot].place = place;
        }
        place
    }

    /// The register with the payload of a slot that is not a float. It must not be changed.
    pub(super) fn gpr(&mut self, slot: usize) -> Gpr {
        let Place::Gpr(register) = self.place_of(slot) else {
            unreachable!("the slot is not a float")
        };
        register
    }

    /// The register with a number as a float. It must not be changed. This may use `rax`.
    pub(super) fn xmm(&mut self, slot: usize) -> Xmm {
        if self.facts[slot].tag == Some(Tag::Float)
            && let Place::Xmm(register) = self.place_of(slot)
        {
            return register;
        }
        let register = self.take_xmm();
        match self.facts[slot].as_constant().and_then(Value::to_float) {
            Some(float) => self.load_into(Place::Xmm(register), slot, Fact::constant(float.into())),
            None => {
                let integer = self.gpr(slot);
                self.asm().integer_to_float(register, integer);
            }
        }
        register
    }

    /// The constant in a slot, if it is an integer that an instruction can hold.
    pub(super) fn small_integer(&self, slot: usize) -> Option<i32> {
        self.facts[slot].as_constant()?.as_integer()?.try_into().ok()
    }

    /// Makes the stack have at least `level` of a slot's value.
    pub(super) fn store_to(&mut self, slot: usize, level: Stored) {
        let fact = self.facts[slot];
        let Some(tag) = fact.tag.filter(|_| fact.stored < level) else { return };
        // A tag is never stored without its payload, lest the collector follow a number.
        if fact.stored == Stored::Nothing {
            self.asm().store_immediate(Width::Byte, tag_of(slot), tag as i32);
        }
        let (asm, payload) = (self.asm(), payload_of(slot));
        match (fact.place, i32::try_from(fact.detail as i64)) {
            (Place::Gpr(register), _) => asm.store(Width::Full, payload, register),
            (Place::Xmm(register), _) => asm.store_float(payload, register),
            _ if !tag.has_payload() => {}
            (_, Ok(small)) => asm.store_immediate(Width::Full, payload, small),
            _ => {
                asm.constant(RAX, fact.detail);
                asm.store(Width::Full, payload, RAX);
            }
        }
        self.facts[slot].stored = Stored::All;
    }

    /// Stores a slot, which may use `rax` if it is a constant.
    pub(super) fn flush(&mut self, slot: usize) {
        self.store_to(slot, Stored::All);
    }

    pub(super) fn flush_range(&mut self, slots: std::ops::Range<usize>) {
        slots.for_each(|slot| self.flush(slot));
    }

    /// Stores a slot, and lets go of its register.
    pub(super) fn evict(&mut self, slot: usize) {
        self.flush(slot);
        let fact = &mut self.facts[slot];
        if fact.place == Place::Constant {
            fact.detail = 0;
        }
        fact.place = Place::Stack;
    }

    /// Gives a slot a new value, of which the stack has nothing yet.
    pub(super) fn define(&mut self, slot: usize, fact: Fact, sample: Option<Value>) {
        let old = self.facts[slot];
        let has_tag = old.tag == fact.tag && old.stored >= Stored::Tag;
        let stored = match fact.tag {
            Some(tag) if has_tag && !tag.has_payload() => Stored::All,
            _ if has_tag => Stored::Tag,
            _ => Stored::Nothing,
        };
        self.set(slot, Fact { stored, ..fact }, sample);
    }

    /// Records what is known of a slot's new value.
    pub(super) fn set(&mut self, slot: usize, fact: Fact, sample: Option<Value>) {
        self.facts[slot] = fact;
        self.samples.slots[slot] = sample;
        if slot < SCRATCH[0] {
            self.extent = self.extent.max(slot + 1);
        }
    }

    pub(super) fn define_constant(&mut self, slot: usize, value: Value) {
        self.define(slot, Fact::constant(value), Some(value));
    }

    /// Gives a slot the value in a register, which no other slot keeps.
    pub(super) fn define_in(&mut self, slot: usize, tag: Tag, place: Place, sample: Option<Value>) {
        for other in self.slots().filter(|&other| other != slot) {
            if self.facts[other].place == place {
                self.facts[other] = Fact::default();
            }
        }
        self.define(slot, Fact::new(tag, place), sample);
    }

    /// Copies a slot's value to another. If its tag is unknown, this uses `rax` and `rcx`.
    pub(super) fn copy(&mut self, target: usize, source: usize) {
        let sample = self.samples.slots[source];
        match self.facts[source].tag {
            _ if target == source => {}
            Some(tag) if !tag.has_payload() => self.define_constant(target, Value { bits: 0, tag }),
            Some(_) => {
                if self.facts[source].place == Place::Stack {
                    let place = self.place_of(source);
                    self.unlock(place);
                }
                self.define(target, self.facts[source], sample);
            }
            None => {
                self.asm().copy(RAX, payload_of(source));
                self.asm().load(Width::Byte, RCX, tag_of(source));
                self.define_unknown(target, RAX, RCX, sample);
            }
        }
    }

    /// Stores in a slot, not a scratch one, a value of unknown type.
    pub(super) fn define_unknown(
        &mut self,
        slot: usize,
        payload: Gpr,
        tag: Gpr,
        sample: Option<Value>,
    ) {
        self.asm().store(Width::Full, payload_of(slot), payload);
        self.asm().store(Width::Byte, tag_of(slot), tag);
        self.set(slot, Fact::default(), sample);
    }

    /// Changes what is known of a slot's value, for every slot known to have the same.
    pub(super) fn learn(&mut self, slot: usize, change: impl Fn(&mut Fact)) {
        let fact = self.facts[slot];
        for other in self.slots() {
            if other == slot || (fact.is_in_register() && self.facts[other].place == fact.place) {
                change(&mut self.facts[other]);
            }
        }
    }

    /// Guards that a slot of unknown type has a tag.
    pub(super) fn expect(&mut self, slot: usize, tag: Tag) {
        self.asm().compare(Width::Byte, tag_of(slot), tag as i32);
        self.guard_type(Condition::EQUAL);
        self.facts[slot] =
            Fact::new(tag, if tag.has_payload() { Place::Stack } else { Place::Constant });
    }

    /// A slot's tag. If that is unknown, a guard makes it that of the sample.
    pub(super) fn specialize(&mut self, slot: usize) -> Result<Tag> {
        if let Some(tag) = self.facts[slot].tag {
            return Ok(tag);
        } else if self.attempts.types > MAX_TYPE_ATTEMPTS {
            return Err(Stop::Interpret);
        }
        let tag = self.sample(slot)?.tag();
        self.expect(slot, tag);
        Ok(tag)
    }

    /// Specialises a value that is only passed on, if it has shown no other type here.
    pub(super) fn try_to_specialize(&mut self, slot: usize) {
        if let Some(sample) =
            self.guess(slot).filter(|_| self.attempts.types == 0 && !self.facts[slot].is_known())
        {
            self.expect(slot, sample.tag());
        }
    }

    /// The tag to guard for when loading a value with this sample into `target`, if any.
    pub(super) fn speculation(&self, target: usize, sample: Option<Value>) -> Option<Tag> {
        sample
            .filter(|_| self.attempts.types < MAX_LOAD_ATTEMPTS || target >= SCRATCH[0])
            .map(Value::tag)
    }

    /// Loads into a slot a value whose tag has been checked. It may take the register `dying`.
    pub(super) fn load_known(
        &mut self,
        target: usize,
        tag: Tag,
        payload: Address,
        sample: Option<Value>,
        dying: Gpr,
    ) {
        let place = match tag {
            _ if !tag.has_payload() => return self.define_constant(target, Value { bits: 0, tag }),
            Tag::Float => {
                let register = self.take_xmm();
                self.asm().scalar(Scalar::Load, register, payload);
                Place::Xmm(register)
            }
            _ => {
                let register = if target >= SCRATCH[0] {
                    self.take_gpr()
                } else {
                    self.result_gpr(target, dying)
                };
                self.asm().copy(register, payload);
                Place::Gpr(register)
            }
        };
        self.define_in(target, tag, place, sample);
    }

    /// Loads a value into a slot, specialised for its sample while that has paid.
    /// It must not be nil unless `may_be_nil`. The payload's address must not use `rcx`.
    pub(super) fn load_value(
        &mut self,
        target: usize,
        [tag, payload]: [Address; 2],
        sample: Option<Value>,
        may_be_nil: bool,
        dying: Gpr,
    ) {
        if let Some(expected) =
            self.speculation(target, sample).filter(|&tag| may_be_nil || tag != Tag::Nil)
        {
            self.asm().compare(Width::Byte, tag, expected as i32);
            self.guard_type(Condition::EQUAL);
            return self.load_known(target, expected, payload, sample, dying);
        }
        self.asm().load(Width::Byte, RCX, tag);
        if !may_be_nil {
            self.asm().test(RCX);
            self.guard_shape(Condition::NOT_EQUAL);
        }
        self.asm().copy(RAX, payload);
        self.define_unknown(target, RAX, RCX, sample);
    }

    /// Gets a slot's value ready to be stored elsewhere.
    pub(super) fn prepare(&mut self, slot: usize) -> Loaded {
        let fact = self.facts[slot];
        let Some(tag) = fact.tag else {
            let (payload, tag) = (self.gpr(slot), self.take_gpr());
            self.asm().load(Width::Byte, tag, tag_of(slot));
            return Loaded { tag: Err(tag), payload: Payload::Gpr(payload) };
        };
        let payload = match (fact.place, i32::try_from(fact.detail as i64)) {
            _ if !tag.has_payload() => Payload::None,
            (Place::Constant, Ok(small)) => Payload::Small(small),
            (Place::Constant, _) => {
                let register = self.take_gpr();
                self.asm().constant(register, fact.detail);
                Payload::Gpr(register)
            }
            _ if tag == Tag::Float => Payload::Xmm(self.xmm(slot)),
            _ => Payload::Gpr(self.gpr(slot)),
        };
        Loaded { tag: Ok(tag), payload }
    }

    pub(super) fn store_value(&mut self, [tag, payload]: [Address; 2], value: Loaded) {
        let asm = self.asm();
        match value.payload {
            Payload::None => {}
            Payload::Small(small) => asm.store_immediate(Width::Full, payload, small),
            Payload::Gpr(register) => asm.store(Width::Full, payload, register),
            Payload::Xmm(register) => asm.store_float(payload, register),
        }
        match value.tag {
            Ok(known) => asm.store_immediate(Width::Byte, tag, known as i32),
            Err(register) => asm.store(Width::Byte, tag, register),
        }
    }
}
