//! The two `for` loops.

use super::helper_calls::Argument;
use super::{Result, Stop, Translator};
use crate::heap::{Tag, Value};
use crate::jit::analysis::constant_step;
use crate::jit::assembler::{Alu, Condition, RAX, RCX, RDX, Scalar, Unary, Width};
use crate::jit::context::{Fact, Place, SCRATCH};
use crate::jit::helpers;
use crate::jit::layout::{payload_of, tag_of};
use crate::version::format::{
    FOR_VARIABLE_IS_CONTROL, GENERIC_FOR_CLOSING, GENERIC_FOR_CONTROL, GENERIC_FOR_VARIABLE,
};
use crate::vm::Intrinsic;
use crate::vm::general::{UNKNOWN_POSITION, numeric};

impl Translator<'_> {
    fn guess_integer(&self, slot: usize) -> Option<i64> {
        self.guess(slot)?.as_integer()
    }

    /// The sign of an integer step, which a guard checks unless it is a constant.
    fn step_is_positive(&mut self, step: usize) -> Result<bool> {
        let sample =
            self.sample(step)?.as_integer().filter(|&step| step != 0 && self.attempts.shapes < 2);
        let is_positive = sample.ok_or(Stop::Interpret)? > 0;
        if self.facts[step].place != Place::Constant {
            let register = self.gpr(step);
            self.asm().test(register);
            self.guard_shape(if is_positive { Condition::GREATER } else { Condition::LESS });
        }
        Ok(is_positive)
    }

    pub(super) fn prepare_numeric_loop(&mut self, first: usize) -> Result<usize> {
        let (start, step) = (first, first + 2);
        if self.specialize(start)? != Tag::Integer || self.specialize(step)? != Tag::Integer {
            return Err(Stop::Interpret);
        }
        let is_positive = self.step_is_positive(step)?;
        let limit = match self.specialize(first + 1)? {
            Tag::Integer => first + 1,
            Tag::Float => {
                self.round_to_integer(SCRATCH[0], first + 1, !is_positive).map(|()| SCRATCH[0])?
            }
            _ => return Err(Stop::Interpret),
        };
        let samples = [start, limit, step].map(|slot| self.guess_integer(slot));
        let passes = match samples {
            [Some(start), Some(limit), Some(step)] => {
                Some((limit.wrapping_sub(start).wrapping_div(step)).max(1))
            }
            _ => None,
        };
        let (low, high) = if is_positive { (start, limit) } else { (limit, start) };
        let bound = self.take_gpr();
        self.load_into(Place::Gpr(bound), high, self.facts[high]);
        match self.small_integer(low) {
            Some(small) => self.asm().alu_immediate(Alu::Subtract, Width::Full, bound, small),
            None => {
                let low = self.gpr(low);
                self.asm().alu(Alu::Subtract, bound, low);
            }
        }
        self.branch_to(Condition::LESS, self.instruction().target(self.pc).unwrap_or_default());
        if self.small_integer(step).is_none_or(|step| step.unsigned_abs() != 1) {
            self.load_into(Place::Gpr(RCX), step, self.facts[step]);
            let asm = self.asm();
            if !is_positive {
                asm.unary(Unary::Negate, RCX);
            }
            asm.copy(RAX, bound);
            asm.constant(RDX, 0);
            asm.unary(Unary::Divide, RCX);
            asm.copy(bound, RAX);
        }
        self.copy(SCRATCH[1], start);
        self.lock_slot(SCRATCH[1]);
        self.copy(first + numeric::STEP, step);
        self.copy(first + numeric::CONTROL, SCRATCH[1]);
        self.copy(first + numeric::VARIABLE, SCRATCH[1]);
        self.define(
            first + numeric::BOUND,
            Fact::new(Tag::Integer, Place::Gpr(bound)),
            passes.map(Value::integer),
        );
        Ok(self.pc + 1)
    }

    /// Keeps a slot's register, if it has one, for the rest of the instruction.
    pub(super) fn lock_slot(&mut self, slot: usize) {
        match self.facts[slot].place {
            Place::Gpr(_) => _ = self.gpr(slot),
            Place::Xmm(_) => _ = self.xmm(slot),
            _ => {}
        }
    }

    /// A register with a slot's integer that no other slot shares, the slot `twin` apart.
    fn own_gpr(&mut self, slot: usize, twin: usize) -> crate::jit::assembler::Gpr {
        let register = self.gpr(slot);
        let is_shared = |other: usize| {
            other != slot && other != twin && self.facts[other].place == Place::Gpr(register)
        };
        if !(0..self.extent).any(is_shared) {
            return register;
        }
        let own = self.take_gpr();
        self.asm().copy(own, register);
        own
    }

    pub(super) fn step_numeric_loop(&mut self, first: usize) -> Result<usize> {
        let (bound, control, step) =
            (first + numeric::BOUND, first + numeric::CONTROL, first + numeric::STEP);
        let variable = first + numeric::VARIABLE;
        let tag = self.specialize(bound)?;
        let points = &self.cache.function(self.proto).analysis.points;
        let step = match constant_step(&self.proto.function.code, points, self.pc) {
            Some(step) if tag == Tag::Integer => self.scratch_constant(1, i64::from(step).into()),
            Some(step) => self.scratch_constant(1, f64::from(step).into()),
            None => step,
        };
        if !super::arithmetic::is_number(tag)
            || self.specialize(control)? != tag
            || self.specialize(step)? != tag
        {
            return Err(Stop::Interpret);
        }
        self.poll();
        let place = if tag == Tag::Float {
            self.step_float_loop(bound, control, step)?
        } else {
            let (count, index) = (self.own_gpr(bound, bound), self.own_gpr(control, variable));
            let increment = self.small_integer(step).ok_or_else(|| self.gpr(step));
            let passes = self.guess_integer(bound).map(|passes| Value::integer(passes.max(1) - 1));
            self.define(bound, Fact::new(tag, Place::Gpr(count)), passes);
            self.asm().alu_immediate(Alu::Subtract, Width::Full, count, 1);
            self.branch_to(Condition::BELOW, self.pc + 1);
            match increment {
                Ok(small) => self.asm().alu_immediate(Alu::Add, Width::Full, index, small),
                Err(register) => self.asm().alu(Alu::Add, index, register),
            }
            Place::Gpr(index)
        };
        // The sample stays that of a pass which does happen, even if it is the last.
        let has_more = self.guess_integer(bound).is_some_and(|passes| passes > 0);
        let next = self.guess_integer(control).zip(self.guess_integer(step)).filter(|_| has_more);
        let sample =
            next.map(|(index, step)| index.wrapping_add(step).into()).or(self.guess(control));
        self.define(control, Fact::new(tag, place), sample);
        self.copy(variable, control);
        Ok(self.take_jump(self.pc))
    }

    /// Exits at the end of a float loop, and otherwise gives the register with its next value.
    fn step_float_loop(&mut self, bound: usize, control: usize, step: usize) -> Result<Place> {
        let is_positive = self
            .sample(step)?
            .as_float()
            .filter(|_| self.attempts.shapes < 2)
            .ok_or(Stop::Interpret)?
            > 0.0;
        let [limit, current, increment] = [bound, control, step].map(|slot| self.xmm(slot));
        let next = self.take_xmm();
        self.asm().xor_floats(next, next);
        self.asm().compare_floats(increment, next);
        self.guard_shape(Condition::ABOVE.when(is_positive));
        self.asm().copy_float(next, current);
        self.asm().scalar(Scalar::Add, next, increment);
        let (high, low) = if is_positive { (limit, next) } else { (next, limit) };
        self.asm().compare_floats(high, low);
        self.branch_to(Condition::BELOW, self.pc + 1);
        Ok(Place::Xmm(next))
    }

    pub(super) fn prepare_iteration(&mut self, first: usize) -> Result<usize> {
        if self.specialize(first + 3)? != Tag::Nil {
            return Err(Stop::Interpret);
        }
        let position = if self.specialize(first + 2)? == Tag::Nil { 0 } else { UNKNOWN_POSITION };
        let closing = first + GENERIC_FOR_CLOSING;
        self.copy(first + GENERIC_FOR_CONTROL, first + 2);
        self.asm().store_immediate(Width::Byte, tag_of(closing), Tag::Nil as i32);
        self.asm().store_immediate(Width::Full, payload_of(closing), position as i32);
        self.set(closing, Fact::constant(Value::NIL), Some(Value::NIL));
        Ok(self.take_jump(self.pc))
    }

    pub(super) fn call_iterator(&mut self, first: usize) -> Result<usize> {
        let (control, variable) = (first + GENERIC_FOR_CONTROL, first + GENERIC_FOR_VARIABLE);
        if self.specialize(first)? == Tag::LuaClosure {
            return self.call_lua_iterator(first);
        }
        let intrinsic = self.identify_builtin(first)?.intrinsic;
        if self.specialize(first + 1)? != Tag::Table {
            return Err(Stop::Interpret);
        }
        self.poll();
        match intrinsic {
            Intrinsic::IpairsStep if self.specialize(control)? == Tag::Integer => {
                self.step_ipairs(first + 1, control, variable)?
            }
            Intrinsic::Next if self.specialize(first + GENERIC_FOR_CLOSING)? == Tag::Nil => {
                self.step_pairs(first)?
            }
            _ => return Err(Stop::Interpret),
        }
        self.adjust(variable, 2, Some(self.instruction().c()));
        Ok(self.take_jump(self.pc + 1))
    }

    fn step_pairs(&mut self, first: usize) -> Result<()> {
        let (control, variable) = (first + GENERIC_FOR_CONTROL, first + GENERIC_FOR_VARIABLE);
        if self.attempts.shapes > 1 {
            return Err(Stop::Interpret);
        }
        let table = self.guess(first + 1).and_then(Value::as_table);
        let entry = table.and_then(|table| {
            let position = self.guess(control).and_then(|key| table.position_after(self.heap, key));
            position.and_then(|position| table.entry_from(position)).or_else(|| table.entry_from(0))
        });
        self.call_helper(
            helpers::next as *const (),
            &[Argument::Payload(first + 1), Argument::Slot(first)],
        );
        self.asm().test(RAX);
        self.guard_shape(Condition::NEGATIVE.when(false));
        self.branch_to(Condition::EQUAL, self.pc + 2);
        for slot in [control, variable] {
            self.set(slot, Fact::default(), entry.map(|entry| entry.0));
        }
        self.set(variable + 1, Fact::default(), entry.map(|entry| entry.1));
        Ok(())
    }

    fn call_lua_iterator(&mut self, first: usize) -> Result<usize> {
        let function = first + GENERIC_FOR_VARIABLE;
        let callee = self.choose_inlining(first, function, 2)?.ok_or(Stop::Interpret)?;
        self.copy(function + 2, first + GENERIC_FOR_CONTROL);
        self.copy(function + 1, first + 1);
        self.copy(function, first);
        Ok(self.begin_inlined(callee, function, 2, self.pc))
    }

    pub(super) fn step_iteration(&mut self, first: usize) -> Result<usize> {
        let variable = first + GENERIC_FOR_VARIABLE;
        match self.facts[variable].tag {
            Some(Tag::Nil) => return Ok(self.pc + 1),
            Some(_) => {}
            None => {
                self.asm().compare(Width::Byte, tag_of(variable), Tag::Nil as i32);
                self.branch_to(Condition::EQUAL, self.pc + 1);
                self.samples.slots[variable] =
                    self.guess(variable).filter(|sample| !sample.is_nil());
            }
        }
        self.poll();
        if !FOR_VARIABLE_IS_CONTROL {
            self.copy(first + GENERIC_FOR_CONTROL, variable);
        }
        Ok(self.take_jump(self.pc))
    }
}
