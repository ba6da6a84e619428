//! Giving slots values, and finding out their types.

use super::{Result, Stop, Translator};
use crate::heap::{Tag, Value};
use crate::jit::assembler::{Address, Condition, Gpr, RAX, RCX, Scalar, Width, Xmm};
use crate::jit::context::{Fact, Place, SCRATCH, Stored};
use crate::jit::layout::{payload_of, tag_of};

/// How many guards on tags may fail for one instruction before it is left to the interpreter.
const MAX_TYPE_ATTEMPTS: u8 = 6;
/// Likewise, before a value that is only loaded is no longer specialised.
const MAX_LOAD_ATTEMPTS: u8 = 2;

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
    #[inline(never)]
    pub(super) fn set(&mut self, slot: usize, fact: Fact, sample: Option<Value>) {
        self.facts[slot] = fact;
        self.samples.slots[slot] = sample;
        if slot < SCRATCH[0] {
            self.extent = self.extent.max(slot + 1);
        }
    }

    #[inline(never)]
    pub(super) fn define_constant(&mut self, slot: usize, value: Value) {
        self.define(slot, Fact::constant(value), Some(value));
    }

    /// Gives a slot the value in a register, which no other slot keeps.
    #[inline(never)]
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
    #[inline(never)]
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
    #[inline(never)]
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

    #[inline(never)]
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
