//! The instructions that apply operators.

use super::Current;
use crate::bytecode::Op;
use crate::heap::{Event, Value};
use crate::number::ArithOp;
use crate::vm::operators::Comparison;
use crate::vm::{Flow, Result};

impl Current<'_> {
    #[inline(always)]
    pub(super) fn arithmetic(self) -> Result<Flow> {
        let (op, constant) = self.proto.arithmetic(self.instruction);
        let mut left = self.register(self.instruction.b()).get();
        let mut right = constant.unwrap_or_else(|| self.register(self.instruction.c()).get());
        if self.instruction.op() == Op::ShiftLeftImmediate {
            (left, right) = (right, left);
        }
        if let (ArithOp::Add, Some(left), Some(right)) = (op, left.as_integer(), right.as_integer())
        {
            self.target().set(left.wrapping_add(right).into());
            return self.skip(2);
        }
        // Unless this succeeds, the next instruction calls the metamethod.
        let Some(result) = self.state.raw_arith(op, left, right)? else { return self.next() };
        self.target().set(result);
        self.skip(2)
    }

    pub(super) fn metamethod(self) -> Result<Flow> {
        let instruction = self.instruction;
        let own = self.operand(instruction.a());
        let (left, right) = match self.proto.metamethod_constant(instruction) {
            None => (own, self.operand(instruction.b())),
            Some(constant) if instruction.k() => (constant.into(), own),
            Some(constant) => (own, constant.into()),
        };
        let handler = self.state.operator_handler(Event::ALL[instruction.c()], left, right)?;
        self.state.begin_metamethod(handler, &[left.value, right.value])
    }

    pub(super) fn unary(self, op: ArithOp) -> Result<Flow> {
        let operand = self.operand(self.instruction.b());
        if let Some(result) = self.state.raw_arith(op, operand.value, operand.value)? {
            return self.give(result);
        }
        let handler = self.state.operator_handler(op.into(), operand, operand)?;
        self.state.begin_metamethod(handler, &[operand.value; 2])
    }

    pub(super) fn compare(self, other: Value) -> Result<Flow> {
        let (state, own, op) = (self.state, self.target().get(), self.instruction.op());
        let is_reversed = matches!(op, Op::GreaterImmediate | Op::GreaterEqualImmediate);
        let (left, right) = if is_reversed { (other, own) } else { (own, other) };
        let comparison = match op {
            Op::Equal | Op::EqualImmediate => state.resolve_equal(left, right),
            Op::Less | Op::LessImmediate | Op::GreaterImmediate => {
                state.resolve_order(left, right, false)?
            }
            _ => state.resolve_order(left, right, true)?,
        };
        state.frame().context.set(matches!(comparison, Comparison::AskOpposite(_)).into());
        match comparison {
            Comparison::Known(truth) => self.branch(truth),
            Comparison::Ask(handler) => state.begin_metamethod(handler, &[left, right]),
            Comparison::AskOpposite(handler) => state.begin_metamethod(handler, &[right, left]),
        }
    }

    /// Goes on with a concatenation that has `count` values left.
    pub(super) fn concatenate(self, count: usize) -> Result<Flow> {
        let first = self.target();
        let (count, handler) = self.state.resolve_concat(first, count)?;
        if count <= 1 {
            return self.give_object(first.get(), 1);
        }
        self.state.frame().context.set(count as isize);
        let operands = [first.above(count - 2).get(), first.above(count - 1).get()];
        self.state.begin_metamethod(handler, &operands)
    }
}
