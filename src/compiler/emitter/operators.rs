//! Unary and binary operators, with their folded and immediate forms.

use super::jumps::is_truthy;
use super::{Emitter, Expression, Form, Jumps};
use crate::bytecode::{Constant, Event, Instruction, Op};
use crate::compiler::fault::Result;
use crate::number::{ArithOp, Number, arith};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    BitNot,
    Length,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Arithmetic(ArithOp),
    Concatenate,
    /// `==`, or `~=` if the flag is clear.
    Equal(bool),
    Order {
        or_equal: bool,
        is_reversed: bool,
    },
    /// `or` if the flag is set, else `and`: the truth of a left side that decides alone.
    Logical(bool),
}

/// The result of an operation on two known numbers, unless it is better left to run time.
fn fold(op: ArithOp, left: Number, right: Number) -> Option<Expression> {
    let divides = matches!(op, ArithOp::Divide | ArithOp::FloorDivide | ArithOp::Modulo);
    let literal = match arith(op, left, right).ok()? {
        _ if divides && right.to_float() == 0.0 => return None,
        Number::Integer(value) => Constant::Integer(value),
        // Constants are told apart by equality, which fails for NaN and for the two zeros.
        Number::Float(value) if value.is_nan() || value == 0.0 => return None,
        Number::Float(value) => Constant::Float(value),
    };
    Some(Form::Literal(literal).into())
}

/// How `value` is stored as a signed operand, if it fits.
fn signed_operand(value: i64) -> Option<usize> {
    let stored = value.checked_add(Instruction::OPERAND_BIAS.into())?;
    u8::try_from(stored).ok().map(usize::from)
}

impl Expression {
    fn integer(&self) -> Option<i64> {
        match self.number()? {
            Number::Integer(value) => Some(value),
            Number::Float(_) => None,
        }
    }

    /// The operand that stands for this in a comparison, if it is a small whole number.
    fn comparand(&self) -> Option<usize> {
        signed_operand(self.number()?.to_integer()?)
    }

    fn is_whole_float(&self) -> bool {
        matches!(self.form, Form::Literal(Constant::Float(value))
            if Number::Float(value).to_integer().is_some())
    }
}

/// The instructions of an operator for two registers and for a constant.
fn instructions(op: ArithOp) -> (Op, Option<Op>) {
    match op {
        ArithOp::Add => (Op::Add, Some(Op::AddConstant)),
        ArithOp::Subtract => (Op::Subtract, Some(Op::SubtractConstant)),
        ArithOp::Multiply => (Op::Multiply, Some(Op::MultiplyConstant)),
        ArithOp::Modulo => (Op::Modulo, Some(Op::ModuloConstant)),
        ArithOp::Power => (Op::Power, Some(Op::PowerConstant)),
        ArithOp::Divide => (Op::Divide, Some(Op::DivideConstant)),
        ArithOp::FloorDivide => (Op::FloorDivide, Some(Op::FloorDivideConstant)),
        ArithOp::BitAnd => (Op::BitAnd, Some(Op::BitAndConstant)),
        ArithOp::BitOr => (Op::BitOr, Some(Op::BitOrConstant)),
        ArithOp::BitXor => (Op::BitXor, Some(Op::BitXorConstant)),
        ArithOp::ShiftLeft => (Op::ShiftLeft, None),
        ArithOp::ShiftRight => (Op::ShiftRight, None),
        ArithOp::Negate => (Op::Negate, None),
        ArithOp::BitNot => (Op::BitNot, None),
    }
}

/// The instruction that does `op` with `known` as an immediate, and its stored operand.
fn immediate_form(op: ArithOp, known: i64, is_flipped: bool) -> Option<(Op, usize)> {
    let plain = signed_operand(known)?;
    Some(match op {
        ArithOp::Add => (Op::AddImmediate, plain),
        ArithOp::Subtract => (Op::AddImmediate, signed_operand(-known)?),
        ArithOp::ShiftLeft if is_flipped => (Op::ShiftLeftImmediate, plain),
        ArithOp::ShiftLeft => (Op::ShiftRightImmediate, signed_operand(-known)?),
        ArithOp::ShiftRight => (Op::ShiftRightImmediate, plain),
        _ => return None,
    })
}

impl Emitter {
    /// Applies the operator at `line` to `value`.
    pub fn unary(&mut self, operator: Unary, value: &mut Expression, line: u32) -> Result<()> {
        self.read(value)?;
        let (op, arithmetic) = match operator {
            Unary::Not => return self.not(value),
            Unary::Negate => (Op::Negate, Some(ArithOp::Negate)),
            Unary::BitNot => (Op::BitNot, Some(ArithOp::BitNot)),
            Unary::Length => (Op::Length, None),
        };
        if let Some(folded) = arithmetic.zip(value.number()).and_then(|(op, it)| fold(op, it, it)) {
            *value = folded;
            return Ok(());
        }
        let operand = self.put_anywhere(value)?;
        self.release(operand);
        value.form = Form::Unplaced(self.emit_on(line, Instruction::abc(op, 0, operand, 0))?);
        Ok(())
    }

    fn not(&mut self, value: &mut Expression) -> Result<()> {
        match value.form {
            Form::Literal(it) => value.form = Form::Literal(Constant::Boolean(!is_truthy(it))),
            Form::Comparison(outcome) => self.invert(outcome),
            form => {
                let operand = self.form_to_any(form)?;
                self.release(operand);
                value.form = Form::Unplaced(self.emit_abc(Op::Not, 0, operand, 0)?);
            }
        }
        std::mem::swap(&mut value.when_true, &mut value.when_false);
        self.drop_values(value.when_true)?;
        self.drop_values(value.when_false)
    }

    /// Evaluates as much of `left` as must come before the right operand.
    pub fn prepare_left(&mut self, operator: Binary, left: &mut Expression) -> Result<()> {
        self.read(left)?;
        match operator {
            Binary::Logical(truth) => {
                let exits = self.branch(left, truth)?;
                (left.when_true, left.when_false) =
                    if truth { (exits, Jumps::NONE) } else { (Jumps::NONE, exits) };
            }
            Binary::Concatenate => _ = self.put_on_top(left)?,
            Binary::Arithmetic(_) | Binary::Equal(_) if left.number().is_some() => {}
            Binary::Order { .. } if left.comparand().is_some() => {}
            Binary::Equal(_) => _ = self.operand(left)?,
            Binary::Arithmetic(_) | Binary::Order { .. } => _ = self.put_anywhere(left)?,
        }
        Ok(())
    }

    /// Applies the operator at `line` to a prepared `left` and to `right`, leaving it in `left`.
    pub fn binary(
        &mut self,
        operator: Binary,
        left: &mut Expression,
        right: &mut Expression,
        line: u32,
    ) -> Result<()> {
        self.read(right)?;
        *left = match operator {
            Binary::Arithmetic(op) => self.arithmetic(op, left, right, line)?,
            Binary::Concatenate => self.concatenate(right, line)?,
            Binary::Equal(truth) => match left.form {
                Form::Register(_) => self.equal(left, right, truth)?,
                _ => self.equal(right, left, truth)?,
            },
            Binary::Order { or_equal, is_reversed: false } => self.order(left, right, or_equal)?,
            Binary::Order { or_equal, is_reversed: true } => self.order(right, left, or_equal)?,
            Binary::Logical(_) => Expression {
                form: right.form,
                when_true: self.join(left.when_true, right.when_true)?,
                when_false: self.join(left.when_false, right.when_false)?,
            },
        };
        Ok(())
    }

    /// Joins the topmost temporary and `right`. A whole chain becomes one instruction.
    #[inline(always)]
    fn concatenate(&mut self, right: &mut Expression, line: u32) -> Result<Expression> {
        let first = self.put_on_top(right)? - 1;
        self.set_top(first + 1);
        match self.mergeable().filter(|last| last.op() == Op::Concatenate) {
            Some(last) => *last = last.with_a(first).with_b(last.b() + 1),
            None => _ = self.emit_on(line, Instruction::abc(Op::Concatenate, first, 2, 0))?,
        }
        Ok(Expression::register(first))
    }

    #[inline(always)]
    fn arithmetic(
        &mut self,
        op: ArithOp,
        left: &mut Expression,
        right: &mut Expression,
        line: u32,
    ) -> Result<Expression> {
        if let Some(folded) = left.number().zip(right.number()).and_then(|(a, b)| fold(op, a, b)) {
            return Ok(folded);
        }
        let (general, with_constant) = instructions(op);
        // Whether the left side is the one that may become part of the instruction.
        let mut is_flipped = match op {
            ArithOp::Add | ArithOp::Multiply => left.number().is_some(),
            ArithOp::BitAnd | ArithOp::BitOr | ArithOp::BitXor => left.integer().is_some(),
            ArithOp::ShiftLeft => left.integer().and_then(signed_operand).is_some(),
            _ => false,
        };
        let known = if is_flipped { *left } else { *right };
        let fits =
            if op.is_bitwise() { known.integer().is_some() } else { known.number().is_some() };
        // The operation with its `C`, and the metamethod call with its `B`.
        let (operation, call) = if let Some(value) = known.integer()
            && let Some(operation) = immediate_form(op, value, is_flipped)
            && let Some(original) = signed_operand(value)
        {
            (operation, (Op::MetamethodImmediate, original))
        } else if let Some((operation, literal)) = with_constant.zip(known.literal())
            && fits
            && let Some(index) = self.constant_operand(literal)?
        {
            ((operation, index), (Op::MetamethodConstant, index))
        } else {
            is_flipped = false;
            let register = self.put_anywhere(right)?;
            ((general, register), (Op::Metamethod, register))
        };
        let subject = self.put_anywhere(if is_flipped { &mut *right } else { &mut *left })?;
        self.consume(left);
        self.consume(right);
        let pc = self.emit_on(line, Instruction::abc(operation.0, 0, subject, operation.1))?;
        let call = Instruction::abc(call.0, subject, call.1, Event::from(op) as usize);
        self.emit_on(line, call.with_k(is_flipped))?;
        Ok(Form::Unplaced(pc).into())
    }

    /// Compares `subject`, from a register, with `other`, which may be part of the instruction.
    fn equal(
        &mut self,
        subject: &mut Expression,
        other: &mut Expression,
        truth: bool,
    ) -> Result<Expression> {
        let register = self.put_anywhere(subject)?;
        let is_float = other.is_whole_float();
        let (op, operand) = match other.comparand() {
            Some(immediate) => (Op::EqualImmediate, immediate),
            None => match self.operand(other)? {
                (index, true) => (Op::EqualConstant, index),
                (register, false) => (Op::Equal, register),
            },
        };
        let test = Instruction::abc(op, register, operand, is_float.into());
        self.compare(test.with_k(truth), [subject, other])
    }

    #[inline(always)]
    fn order(
        &mut self,
        lesser: &mut Expression,
        greater: &mut Expression,
        or_equal: bool,
    ) -> Result<Expression> {
        let choose = |strict, loose| if or_equal { loose } else { strict };
        let is_float =
            greater.is_whole_float() || greater.comparand().is_none() && lesser.is_whole_float();
        let (op, a, b) = if let Some(immediate) = greater.comparand() {
            let op = choose(Op::LessImmediate, Op::LessEqualImmediate);
            (op, self.put_anywhere(lesser)?, immediate)
        } else if let Some(immediate) = lesser.comparand() {
            let op = choose(Op::GreaterImmediate, Op::GreaterEqualImmediate);
            (op, self.put_anywhere(greater)?, immediate)
        } else {
            let op = choose(Op::Less, Op::LessEqual);
            (op, self.put_anywhere(lesser)?, self.put_anywhere(greater)?)
        };
        self.compare(Instruction::abc(op, a, b, is_float.into()).with_k(true), [lesser, greater])
    }

    #[inline(always)]
    fn compare(&mut self, test: Instruction, operands: [&Expression; 2]) -> Result<Expression> {
        operands.into_iter().for_each(|operand| self.consume(operand));
        Ok(Form::Comparison(self.jump_on(test)?).into())
    }
}
