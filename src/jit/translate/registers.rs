//! Keeping values in machine registers, and storing them when someone may look.
//!
//! Several slots may share a register. `rax`, `rcx`, `rdx`, `xmm0` and `xmm1` hold no slot, and
//! nothing here touches them unless it says so, or changes the flags.

use super::Translator;
use crate::heap::{Tag, Value};
use crate::jit::assembler::{Gpr, RAX, Scalar, Width, Xmm};
use crate::jit::context::{Fact, Place, REGISTERS, SCRATCH, Stored};
use crate::jit::layout::{payload_of, tag_of};

/// The integer registers for slots. Those that a helper preserves come first.
pub(super) const GPRS: [Gpr; 9] =
    [Gpr(12), Gpr(13), Gpr(14), Gpr(6), Gpr(7), Gpr(8), Gpr(9), Gpr(10), Gpr(11)];

#[derive(Clone, Copy, Default)]
pub(super) struct Allocation {
    /// The registers that the current instruction is using.
    pub locked: u32,
    clock: u32,
    last_use: [u32; REGISTERS],
}

impl Translator<'_> {
    /// The slots that may have facts.
    pub(super) fn slots(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.extent).chain(SCRATCH)
    }

    /// Whether a slot's value can matter from `pc` on: to anyone, or if `for_use` to the code.
    #[inline(never)]
    pub(super) fn is_live(&self, slot: usize, pc: usize, for_use: bool) -> bool {
        if slot >= self.limit() || self.top.is_some_and(|top| slot >= top) {
            return self.top.is_some_and(|top| slot < top);
        }
        let point = self.point(pc);
        slot < self.base
            || (if for_use { point.used } else { point.observed }).contains(slot - self.base)
    }

    /// Forgets the slots that are dead at the current instruction, and unlocks every register.
    #[inline(never)]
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
    #[inline(never)]
    pub(super) fn occupied(&self) -> u32 {
        self.slots()
            .filter_map(|slot| self.facts[slot].place.register())
            .fold(self.allocation.locked, |set, number| set | 1 << number)
    }

    fn lock(&mut self, place: Place) {
        if let Some(number) = place.register() {
            self.allocation.clock += 1;
            self.allocation.last_use[number] = self.allocation.clock;
            self.allocation.locked |= 1 << number;
        }
    }

    pub(super) fn unlock(&mut self, place: Place) {
        self.allocation.locked &= !place.register().map_or(0, |number| 1 << number);
    }

    /// The registers of the kind that suits a tag.
    pub(super) fn places_for(tag: Tag) -> impl Iterator<Item = Place> + Clone {
        let floats = (2..16).map(|number| Place::Xmm(Xmm(number)));
        let is_float = tag == Tag::Float;
        floats
            .filter(move |_| is_float)
            .chain(GPRS.into_iter().map(Place::Gpr).filter(move |_| !is_float))
    }

    #[inline(never)]
    pub(super) fn free_place(&self, tag: Tag) -> Option<Place> {
        let occupied = self.occupied();
        Self::places_for(tag)
            .find(|&place| place.register().is_some_and(|number| occupied >> number & 1 == 0))
    }

    /// A locked register that holds no slot. If need be, the one least likely to be missed is freed.
    fn take(&mut self, tag: Tag) -> Place {
        let place = self.free_place(tag).unwrap_or_else(|| {
            let cost = |place: Place| {
                let is_wanted = self.slots().any(|slot| {
                    self.facts[slot].place == place
                        && (slot >= SCRATCH[0] || self.is_live(slot, self.pc, true))
                });
                place.register().map(|number| {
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
            place.register().is_some_and(|number| self.allocation.locked >> number & 1 != 0);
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
    #[inline(never)]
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
    #[inline(never)]
    pub(super) fn place_of(&mut self, slot: usize) -> Place {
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
    #[inline(never)]
    pub(super) fn gpr(&mut self, slot: usize) -> Gpr {
        let Place::Gpr(register) = self.place_of(slot) else {
            unreachable!("the slot is not a float")
        };
        register
    }

    /// The register with a number as a float. It must not be changed. This may use `rax`.
    #[inline(never)]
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

    /// Stores a slot unless the stack has `level` of its value already.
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
    #[inline(never)]
    pub(super) fn flush(&mut self, slot: usize) {
        self.store_to(slot, Stored::All);
    }

    #[inline(never)]
    pub(super) fn flush_range(&mut self, slots: std::ops::Range<usize>) {
        slots.for_each(|slot| self.flush(slot));
    }

    /// Stores a slot, and lets go of its register.
    #[inline(never)]
    pub(super) fn evict(&mut self, slot: usize) {
        self.flush(slot);
        let fact = &mut self.facts[slot];
        if fact.place == Place::Constant {
            fact.detail = 0;
        }
        fact.place = Place::Stack;
    }
}
