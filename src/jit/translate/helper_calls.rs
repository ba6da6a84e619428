//! Calling helpers. The registers in use are saved around the call, so nothing that is known
//! changes, and a call can be made out of line.

use super::Translator;
use super::registers::GPRS;
use crate::heap::{Tag, Value};
use crate::jit::assembler::{
    Alu, Condition, Gpr, RAX, RCX, RDI, RDX, RSI, RSP, Scalar, Width, Xmm,
};
use crate::jit::context::{Fact, Place};
use crate::jit::layout::{GLOBAL, THREAD, payload_of, tag_of};

const ARGUMENT_REGISTERS: [Gpr; 6] = [RDI, RSI, RDX, RCX, Gpr(8), Gpr(9)];

/// One word passed to a helper.
#[derive(Clone, Copy)]
pub(super) enum Argument {
    Heap,
    Thread,
    Constant(u64),
    /// Any register but `rcx` and `rdx`.
    Register(Gpr),
    Payload(usize),
    Tag(usize),
    /// The address of a slot in the stack.
    Slot(usize),
}

impl Translator<'_> {
    /// Calls a helper. Its result is in `rax` and `rdx`, or `xmm0`; floats are passed as they lie.
    pub(super) fn call_helper(&mut self, helper: *const (), arguments: &[Argument]) {
        let occupied = self.occupied();
        let integers =
            GPRS.into_iter().filter(|register| register.0 < 12 && occupied >> register.0 & 1 != 0);
        let floats = (2..16).map(Xmm).filter(|register| occupied >> (16 + register.0) & 1 != 0);
        // Compiled code runs with the stack one word short of aligned.
        let (pushed, float_count) = (integers.clone().count(), floats.clone().count());
        let reserved = 8 * (float_count + (pushed + float_count + 1) % 2);
        integers.clone().for_each(|register| self.asm().push(register));
        if reserved > 0 {
            self.asm().address_of(RSP, RSP.at(0).plus(-(reserved as isize)));
        }
        floats
            .clone()
            .enumerate()
            .for_each(|(index, register)| self.asm().store_float(RSP.at(8 * index), register));
        for (index, (&argument, target)) in arguments.iter().zip(ARGUMENT_REGISTERS).enumerate() {
            let source = match argument {
                Argument::Register(register) => Place::Gpr(register),
                Argument::Payload(slot) => self.facts[slot].place,
                _ => Place::Stack,
            };
            // An earlier argument may have overwritten the register, whose copy is then read.
            let is_overwritten =
                ARGUMENT_REGISTERS[..index].iter().any(|&earlier| Place::Gpr(earlier) == source);
            match integers
                .clone()
                .position(|register| is_overwritten && Place::Gpr(register) == source)
            {
                Some(position) => {
                    self.asm().copy(target, RSP.at(reserved + 8 * (pushed - 1 - position)))
                }
                None => self.pass(target, argument),
            }
        }
        self.asm().transfer(true, helper as usize);
        floats.enumerate().for_each(|(index, register)| {
            self.asm().scalar(Scalar::Load, register, RSP.at(8 * index))
        });
        if reserved > 0 {
            self.asm().alu_immediate(Alu::Add, Width::Full, RSP, reserved as i32);
        }
        integers.rev().for_each(|register| self.asm().pop(register));
    }

    fn pass(&mut self, target: Gpr, argument: Argument) {
        match argument {
            Argument::Heap => self.asm().copy(target, GLOBAL),
            Argument::Thread => self.asm().copy(target, THREAD),
            Argument::Constant(word) => self.asm().constant(target, word),
            Argument::Register(register) => self.asm().copy(target, register),
            Argument::Payload(slot) => self.load_into(Place::Gpr(target), slot, self.facts[slot]),
            Argument::Slot(slot) => self.asm().address_of(target, payload_of(slot)),
            Argument::Tag(slot) => match self.facts[slot].tag {
                Some(tag) => self.asm().constant(target, tag as u64),
                None => self.asm().load(Width::Byte, target, tag_of(slot)),
            },
        }
    }

    /// Sets the flags by the `bool` that a helper has returned, and gives the condition for true.
    pub(super) fn test_result(&mut self) -> Condition {
        self.asm().test_bits(Width::Byte, RAX, 1);
        Condition::NOT_EQUAL
    }

    /// Takes into a slot the value that a helper without effects has returned.
    /// If that is `Absent`, a guard on shapes fails.
    pub(super) fn accept(&mut self, target: usize, sample: Option<Value>) {
        let Some(tag) = self.speculation(target, sample) else {
            self.asm().compare(Width::Byte, RDX, Tag::Absent as i32);
            self.guard_shape(Condition::NOT_EQUAL);
            return self.define_unknown(target, RAX, RDX, sample);
        };
        self.asm().compare(Width::Byte, RDX, tag as i32);
        self.guard_type(Condition::EQUAL);
        self.define_from_rax(target, tag, sample);
    }

    /// Gives a slot the payload in `rax`.
    pub(super) fn define_from_rax(&mut self, target: usize, tag: Tag, sample: Option<Value>) {
        if !tag.has_payload() {
            self.define_constant(target, Value { bits: 0, tag });
        } else if tag == Tag::Float {
            let register = self.take_xmm();
            self.asm().bits_to_float(register, RAX);
            self.define(target, Fact::new(tag, Place::Xmm(register)), sample);
        } else {
            let register = self.take_gpr();
            self.asm().copy(register, RAX);
            self.define(target, Fact::new(tag, Place::Gpr(register)), sample);
        }
    }
}
