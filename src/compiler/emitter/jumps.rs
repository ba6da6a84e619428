//! Jumps whose target is not known yet, and the conditions that make them.

use super::draft::jump;
use super::{Emitter, Expression, Form};
use crate::bytecode::{Constant, Instruction, Op};
use crate::compiler::fault::{Result, Syntax};
use crate::compiler::text_map::Link;

/// A set of jumps that will share a target.
///
/// Until then they form a ring, each jumping to the next, so that two sets join in constant time.
/// The handle is the position of any one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Jumps(Link);

impl Jumps {
    pub const NONE: Self = Self(Link::NONE);

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }
}

/// The `A` of a `TestSet` that has not been told where its value goes.
const UNPLACED: usize = Instruction::MAX_OPERAND;

impl Emitter {
    /// The position of the next instruction, which a jump may now land on.
    #[inline]
    pub fn label(&mut self) -> usize {
        self.draft.last_target = self.pc();
        self.pc()
    }

    pub fn jump(&mut self) -> Result<Jumps> {
        Ok(Jumps(Link::to(self.emit(Instruction::jump(-1))?)))
    }

    /// Emits `test` and the jump that it decides on.
    pub fn jump_on(&mut self, test: Instruction) -> Result<Jumps> {
        self.emit(test)?;
        self.jump()
    }

    fn next_in_ring(&self, pc: usize) -> usize {
        (pc + 1).wrapping_add_signed(self.draft.function.code[pc].jump_offset() as isize)
    }

    #[inline]
    pub fn join(&mut self, left: Jumps, right: Jumps) -> Result<Jumps> {
        let (Some(one), Some(other)) = (left.0.get(), right.0.get()) else {
            return Ok(if left.is_empty() { right } else { left });
        };
        let (after_one, after_other) = (self.next_in_ring(one), self.next_in_ring(other));
        *self.at(one) = jump(one, after_other)?;
        *self.at(other) = jump(other, after_one)?;
        Ok(left)
    }

    /// Calls `visit` with the position of each jump, which it may redirect.
    #[inline]
    fn each_jump(
        &mut self,
        jumps: Jumps,
        mut visit: impl FnMut(&mut Self, usize) -> Result<()>,
    ) -> Result<()> {
        let Some(first) = jumps.0.get() else { return Ok(()) };
        let mut pc = first;
        loop {
            let next = self.next_in_ring(pc);
            visit(self, pc)?;
            if next == first {
                return Ok(());
            }
            pc = next;
        }
    }

    /// The test before the jump at `pc`, if it is one that can pass its value on.
    fn carrier(&mut self, pc: usize) -> Option<&mut Instruction> {
        let before = self.draft.function.code.get_mut(pc.wrapping_sub(1));
        before.filter(|test| test.op() == Op::TestSet)
    }

    /// Has the jump at `pc` put its value in `register`, or drop it. Tells whether it has a value.
    fn deliver(&mut self, pc: usize, register: Option<usize>) -> bool {
        let Some(test) = self.carrier(pc) else { return false };
        *test = match register.filter(|&register| register != test.b()) {
            Some(register) => test.with_a(register),
            None => Instruction::abc(Op::Test, test.b(), 0, 0).with_k(test.k()),
        };
        true
    }

    pub(super) fn drop_values(&mut self, jumps: Jumps) -> Result<()> {
        self.each_jump(jumps, |code, pc| {
            code.deliver(pc, None);
            Ok(())
        })
    }

    /// Sends `jumps` to `target`, without their values.
    pub fn patch(&mut self, jumps: Jumps, target: usize) -> Result<()> {
        self.patch_values(jumps, None, target, target)
    }

    #[inline]
    pub fn patch_here(&mut self, jumps: Jumps) -> Result<()> {
        let here = self.label();
        if jumps.is_empty() { Ok(()) } else { self.patch(jumps, here) }
    }

    /// Sends the jumps that have a value to `end`, with it in `register`; the rest to `otherwise`.
    fn patch_values(
        &mut self,
        jumps: Jumps,
        register: Option<usize>,
        end: usize,
        otherwise: usize,
    ) -> Result<()> {
        self.each_jump(jumps, |code, pc| {
            let target = if code.deliver(pc, register) { end } else { otherwise };
            *code.at(pc) = jump(pc, target)?;
            Ok(())
        })
    }

    /// Turns a lone jump and the spare instruction after it into a `Close` and the jump.
    pub fn close_before(&mut self, lone: Jumps, register: usize) -> Jumps {
        let Some(pc) = lone.0.get() else { return lone };
        *self.at(pc + 1) = *self.at(pc);
        *self.at(pc) = Instruction::abc(Op::Close, register, 0, 0);
        Jumps(Link::to(pc + 1))
    }

    /// Stores a distance in the `Bx` of the instruction at `pc`.
    pub fn set_distance(&mut self, pc: usize, distance: usize) -> Result<()> {
        if distance > Instruction::MAX_BX {
            return Err(Syntax::LongJump.into());
        }
        *self.at(pc) = self.at(pc).with_bx(distance);
        Ok(())
    }

    /// Makes the comparison before the jump `outcome` decide the other way.
    pub(super) fn invert(&mut self, outcome: Jumps) {
        if let Some(pc) = outcome.0.get() {
            let test = self.at(pc - 1);
            *test = test.with_k(!test.k());
        }
    }

    /// Jumps if `condition` has the truth `wanted`, and otherwise goes on. Gives the jumps.
    pub fn branch(&mut self, condition: &mut Expression, wanted: bool) -> Result<Jumps> {
        self.read(condition)?;
        let last = match condition.form {
            Form::Comparison(outcome) => {
                if !wanted {
                    self.invert(outcome);
                }
                outcome
            }
            Form::Literal(literal) if is_truthy(literal) != wanted => Jumps::NONE,
            Form::Unplaced(pc) if self.at(pc).op() == Op::Not => {
                let operand = self.at(pc).b();
                self.draft.pop();
                self.jump_on(Instruction::abc(Op::Test, operand, 0, 0).with_k(!wanted))?
            }
            form => {
                let register = self.form_to_any(form)?;
                self.release(register);
                self.jump_with_value(register, wanted)?
            }
        };
        let (taken, passed) = match wanted {
            true => (condition.when_true, condition.when_false),
            false => (condition.when_false, condition.when_true),
        };
        self.patch_here(passed)?;
        self.join(taken, last)
    }

    /// Jumps, with the value of `register`, if its truth is `wanted`.
    pub fn jump_with_value(&mut self, register: usize, wanted: bool) -> Result<Jumps> {
        self.jump_on(Instruction::abc(Op::TestSet, UNPLACED, register, 0).with_k(wanted))
    }

    /// Lands all the jumps of an expression here, each with its value in `register`.
    ///
    /// `falls_through` tells whether control also arrives from the instruction before.
    pub(super) fn gather(
        &mut self,
        [when_false, when_true]: [Jumps; 2],
        register: usize,
        falls_through: bool,
    ) -> Result<()> {
        let mut needs_booleans = false;
        for jumps in [when_false, when_true] {
            self.each_jump(jumps, |code, pc| {
                needs_booleans |= code.carrier(pc).is_none();
                Ok(())
            })?;
        }
        let mut load_false = self.pc();
        if needs_booleans {
            let over = if falls_through { self.jump()? } else { Jumps::NONE };
            load_false = self.emit_abc(Op::LoadFalseSkip, register, 0, 0)?;
            self.emit_abc(Op::LoadTrue, register, 0, 0)?;
            self.patch_here(over)?;
        }
        let end = self.label();
        self.patch_values(when_false, Some(register), end, load_false)?;
        self.patch_values(when_true, Some(register), end, load_false + 1)
    }
}

pub(super) fn is_truthy<Text>(literal: Constant<Text>) -> bool {
    !matches!(literal, Constant::Nil | Constant::Boolean(false))
}
