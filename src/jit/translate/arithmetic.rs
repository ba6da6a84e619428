//! Arithmetic on unboxed integers and floats.

use super::helper_calls::Argument;
use super::{Result, Stop, Translator};
use crate::bytecode::Op;
use crate::heap::{Event, Tag, Value};
use crate::jit::assembler::{
    Alu, Condition, Gpr, RAX, RCX, RDX, Scalar, Shift, Unary, Width, XMM0, XMM1, Xmm,
};
use crate::jit::context::{Fact, Place};
use crate::jit::helpers;
use crate::number::{self, ArithOp};

fn evaluate(op: ArithOp, left: Option<Value>, right: Option<Value>) -> Option<Value> {
    number::arith(op, left?.as_number()?, right?.as_number()?).ok().map(Value::from)
}

pub(super) fn is_number(tag: Tag) -> bool {
    matches!(tag, Tag::Integer | Tag::Float)
}

impl Translator<'_> {
    pub(super) fn arithmetic(
        &mut self,
        target: usize,
        mut left: usize,
        right: usize,
    ) -> Result<usize> {
        let (op, constant) = self.proto.arithmetic(self.instruction());
        let mut right = constant.map_or(right, |constant| self.scratch_constant(1, constant));
        if self.instruction().op() == Op::ShiftLeftImmediate {
            (left, right) = (right, left);
        }
        let tags = (self.specialize(left)?, self.specialize(right)?);
        if !is_number(tags.0) || !is_number(tags.1) {
            return self.arithmetic_metamethod();
        }
        let sample = evaluate(op, self.guess(left), self.guess(right));
        if let Some(result) =
            evaluate(op, self.facts[left].as_constant(), self.facts[right].as_constant())
        {
            self.define_constant(target, result);
        } else if op.is_bitwise()
            || tags == (Tag::Integer, Tag::Integer)
                && !matches!(op, ArithOp::Divide | ArithOp::Power)
        {
            let (left, right) = (self.as_integer(left, 0)?, self.as_integer(right, 2)?);
            let result = self.on_integers(op, target, left, right)?;
            self.define_in(target, Tag::Integer, Place::Gpr(result), sample);
        } else {
            let result = self.on_floats(op, target, left, right);
            self.define_in(target, Tag::Float, Place::Xmm(result), sample);
        }
        Ok(self.pc + 2)
    }

    /// The slot of a number as an integer: its own, or a scratch one if a guard finds a float whole.
    pub(super) fn as_integer(&mut self, slot: usize, scratch: usize) -> Result<usize> {
        if self.facts[slot].tag == Some(Tag::Integer) {
            return Ok(slot);
        } else if self.facts[slot].tag != Some(Tag::Float) || self.attempts.shapes > 0 {
            return Err(Stop::Interpret);
        }
        let (float, integer) = (self.xmm(slot), self.take_gpr());
        self.asm().float_to_integer(integer, float);
        self.asm().integer_to_float(XMM0, integer);
        self.asm().compare_floats(XMM0, float);
        self.guard_shape(Condition::EQUAL);
        self.guard_shape(Condition::UNORDERED.when(false));
        let (scratch, sample) =
            (super::SCRATCH[scratch], self.guess(slot).and_then(Value::to_integer));
        self.define(
            scratch,
            Fact::new(Tag::Integer, Place::Gpr(integer)),
            sample.map(Value::integer),
        );
        Ok(scratch)
    }

    fn arithmetic_metamethod(&mut self) -> Result<usize> {
        let call = self.following();
        let own = self.base + call.a();
        let operands = match self.proto.metamethod_constant(call) {
            None => [own, self.base + call.b()],
            Some(constant) if call.k() => [self.scratch_constant(1, constant), own],
            Some(constant) => [own, self.scratch_constant(1, constant)],
        };
        self.call_binary_metamethod(Event::ALL[call.c()], operands, self.pc + 1)
    }

    /// A register for the result that starts as a copy of the slot `left`.
    pub(super) fn accumulator(&mut self, target: usize, left: usize) -> Gpr {
        let source = self.gpr(left);
        let result = self.result_gpr(target, source);
        self.asm().copy(result, source);
        result
    }

    fn on_integers(
        &mut self,
        op: ArithOp,
        target: usize,
        mut left: usize,
        mut right: usize,
    ) -> Result<Gpr> {
        let alu = match op {
            ArithOp::Add => Some(Alu::Add),
            ArithOp::Subtract => Some(Alu::Subtract),
            ArithOp::BitAnd => Some(Alu::And),
            ArithOp::BitOr => Some(Alu::Or),
            ArithOp::BitXor => Some(Alu::Xor),
            ArithOp::Multiply => None,
            ArithOp::Modulo | ArithOp::FloorDivide => return self.divide(op, target, left, right),
            _ => return Ok(self.shift(op, target, left, right)),
        };
        if op != ArithOp::Subtract && (self.facts[left].place == Place::Constant || right == target)
        {
            (left, right) = (right, left);
        }
        if let Some(small) = self.small_integer(right) {
            let source = self.gpr(left);
            let result = self.result_gpr(target, source);
            match alu {
                None => self.asm().multiply_immediate(result, source, small),
                Some(Alu::Add) if result != source => {
                    self.asm().address_of(result, source.at(0).plus(small as isize))
                }
                Some(alu) => {
                    self.asm().copy(result, source);
                    self.asm().alu_immediate(alu, Width::Full, result, small);
                }
            }
            return Ok(result);
        }
        let operand = self.gpr(right);
        let result = self.accumulator(target, left);
        match alu {
            Some(alu) => self.asm().alu(alu, result, operand),
            None => self.asm().multiply(result, operand),
        }
        Ok(result)
    }

    /// Floor division and modulo by a positive divisor.
    fn divide(&mut self, op: ArithOp, target: usize, left: usize, right: usize) -> Result<Gpr> {
        let constant = self.facts[right].as_constant().and_then(Value::as_integer);
        if constant.is_some_and(|divisor| divisor <= 0)
            || (constant.is_none() && self.attempts.shapes > 0)
        {
            return Err(Stop::Interpret);
        }
        let constant = constant.map(|divisor| divisor as u64);
        if let Some(divisor) = constant.filter(|divisor| divisor.is_power_of_two()) {
            let result = self.accumulator(target, left);
            if op == ArithOp::FloorDivide {
                self.asm().shift(Shift::RightSigned, result, Some(divisor.ilog2() as u8));
            } else {
                self.asm().constant(RAX, divisor - 1);
                self.asm().alu(Alu::And, result, RAX);
            }
            return Ok(result);
        }
        let (dividend, divisor) = (self.gpr(left), self.gpr(right));
        if constant.is_none() {
            self.asm().test(divisor);
            self.guard_shape(Condition::GREATER);
        }
        let result = self.result_gpr(target, dividend);
        // With `sign` all ones for a negative dividend, the quotient is
        // `(dividend ^ sign) / divisor ^ sign`.
        let asm = self.asm();
        asm.copy(RCX, dividend);
        asm.shift(Shift::RightSigned, RCX, Some(63));
        asm.copy(RAX, dividend);
        asm.alu(Alu::Xor, RAX, RCX);
        if let Some(constant) = constant {
            // For a dividend of 63 bits, this reciprocal is exact.
            let bits = constant.ilog2() + 1;
            asm.constant(RDX, ((1u128 << (63 + bits)) / u128::from(constant)) as u64 + 1);
            asm.unary(Unary::Multiply, RDX);
            asm.shift(Shift::Right, RDX, Some(bits as u8 - 1));
            asm.alu(Alu::Xor, RCX, RDX);
        } else {
            asm.constant(RDX, 0);
            asm.unary(Unary::Divide, divisor);
            asm.alu(Alu::Xor, RCX, RAX);
        }
        if op == ArithOp::Modulo {
            asm.multiply(RCX, divisor);
            asm.copy(result, dividend);
            asm.alu(Alu::Subtract, result, RCX);
        } else {
            asm.copy(result, RCX);
        }
        Ok(result)
    }

    fn shift(&mut self, op: ArithOp, target: usize, left: usize, right: usize) -> Gpr {
        let direction = |is_left| if is_left { Shift::Left } else { Shift::Right };
        let is_left = op == ArithOp::ShiftLeft;
        if let Some(count) = self.small_integer(right).filter(|count| count.unsigned_abs() < 64) {
            let result = self.accumulator(target, left);
            self.asm().shift(
                direction(is_left == (count >= 0)),
                result,
                Some(count.unsigned_abs() as u8),
            );
            return result;
        }
        let (value, count) = (self.gpr(left), self.gpr(right));
        let result = self.result_gpr(target, value);
        self.asm().copy(RAX, value);
        self.asm().copy(RCX, count);
        self.asm().shift(direction(is_left), RAX, None);
        self.asm().compare(Width::Full, count, 63);
        self.rarely(Condition::ABOVE, |this| {
            let helper = if is_left { helpers::shift_left } else { helpers::shift_right };
            this.call_helper(
                helper as *const (),
                &[Argument::Register(value), Argument::Register(count)],
            );
        });
        self.asm().copy(result, RAX);
        result
    }

    fn on_floats(&mut self, op: ArithOp, target: usize, mut left: usize, mut right: usize) -> Xmm {
        let is_square = op == ArithOp::Power
            && self.facts[right].as_constant().and_then(Value::to_float) == Some(2.0);
        if is_square {
            right = left;
        } else if matches!(op, ArithOp::Add | ArithOp::Multiply)
            && right == target
            && self.facts[left].place == Place::Constant
        {
            // Which NaN comes of two depends on their order, so only a constant changes sides.
            (left, right) = (right, left);
        }
        let (left, right) = (self.xmm(left), self.xmm(right));
        let result = self.result_xmm(target, left);
        let scalar = match op {
            ArithOp::Add => Scalar::Add,
            ArithOp::Subtract => Scalar::Subtract,
            ArithOp::Divide | ArithOp::FloorDivide => Scalar::Divide,
            _ if op == ArithOp::Multiply || is_square => Scalar::Multiply,
            _ => {
                self.asm().copy_float(XMM0, left);
                self.asm().copy_float(XMM1, right);
                let helper =
                    if op == ArithOp::Power { helpers::power } else { helpers::float_modulo };
                self.call_helper(helper as *const (), &[]);
                self.asm().copy_float(result, XMM0);
                return result;
            }
        };
        self.asm().copy_float(result, left);
        self.asm().scalar(scalar, result, right);
        if op == ArithOp::FloorDivide {
            self.asm().round(result, result, false);
        }
        result
    }

    /// Combines a float with a mask of bits, by `xor` or `and`, into a result register.
    pub(super) fn mask_float(
        &mut self,
        target: usize,
        operand: usize,
        mask: u64,
        is_xor: bool,
    ) -> Place {
        let source = self.xmm(operand);
        let result = self.result_xmm(target, source);
        let asm = self.asm();
        asm.constant(RAX, mask);
        asm.bits_to_float(XMM0, RAX);
        asm.copy_float(result, source);
        if is_xor {
            asm.xor_floats(result, XMM0)
        } else {
            asm.and_floats(result, XMM0)
        }
        Place::Xmm(result)
    }

    pub(super) fn unary(&mut self, target: usize, operand: usize) -> Result<usize> {
        let op =
            if self.instruction().op() == Op::Negate { ArithOp::Negate } else { ArithOp::BitNot };
        let tag = self.specialize(operand)?;
        let sample = evaluate(op, self.guess(operand), self.guess(operand));
        if !is_number(tag) {
            return self.call_binary_metamethod(op.into(), [operand; 2], self.pc);
        } else if (op, tag) == (ArithOp::Negate, Tag::Float) {
            let result = self.mask_float(target, operand, 1 << 63, true);
            self.define_in(target, tag, result, sample);
        } else {
            let operand = self.as_integer(operand, 0)?;
            let result = self.accumulator(target, operand);
            self.asm()
                .unary(if op == ArithOp::Negate { Unary::Negate } else { Unary::Not }, result);
            self.define_in(target, Tag::Integer, Place::Gpr(result), sample);
        }
        Ok(self.pc + 1)
    }
}
