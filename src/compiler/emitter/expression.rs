//! A value that is partly compiled, and the ways to bring it into a register.

use super::constants::Literal;
use super::{Emitter, Jumps, Place};
use crate::bytecode::{Constant, Op, Text};
use crate::compiler::fault::Result;
use crate::memory::Buffer;
use crate::number::Number;

/// Where a value is, on the path that takes no jump.
#[derive(Clone, Copy, Debug)]
pub enum Form {
    /// Known, and not yet among the constants.
    Literal(Literal),
    /// Among the constants, low enough to be an operand.
    Operand(usize),
    Register(usize),
    /// A variable or a field, which may yet be read or assigned.
    Place(Place),
    /// A local constant, which has no place but is not yet read.
    Alias(Literal),
    /// The instruction at this position computes it, and waits for its `A`.
    Unplaced(usize),
    /// True if this jump is taken.
    Comparison(Jumps),
    /// The `Call`, `Vararg` or `CatchEnd` at this position, which waits to hear how many to give.
    Open(usize),
}

/// A value, and the jumps by which `and` and `or` leave early with another.
#[derive(Clone, Copy, Debug)]
pub struct Expression {
    pub form: Form,
    pub when_true: Jumps,
    pub when_false: Jumps,
}

impl From<Form> for Expression {
    #[inline]
    fn from(form: Form) -> Self {
        Self { form, when_true: Jumps::NONE, when_false: Jumps::NONE }
    }
}

impl Expression {
    #[inline]
    pub fn register(register: usize) -> Self {
        Form::Register(register).into()
    }

    #[inline]
    pub fn string(text: Text) -> Self {
        Form::Literal(Constant::String(text)).into()
    }

    #[inline]
    fn has_jumps(&self) -> bool {
        self.when_true != self.when_false
    }

    /// The value, if it is known.
    #[inline]
    pub fn literal(&self) -> Option<Literal> {
        match self.form {
            Form::Literal(literal) | Form::Alias(literal) if !self.has_jumps() => Some(literal),
            _ => None,
        }
    }

    #[inline]
    pub fn number(&self) -> Option<Number> {
        match self.literal()? {
            Constant::Integer(value) => Some(Number::Integer(value)),
            Constant::Float(value) => Some(Number::Float(value)),
            _ => None,
        }
    }

    /// Whether it may have any number of values.
    pub fn is_open(&self) -> bool {
        matches!(self.form, Form::Open(_))
    }
}

impl Emitter {
    /// Makes `value` one value that can no longer be assigned to.
    #[inline(always)]
    pub fn read(&mut self, value: &mut Expression) -> Result<()> {
        match value.form {
            Form::Place(Place::Local(register)) => value.form = Form::Register(register.into()),
            Form::Place(_) | Form::Alias(_) | Form::Open(_) => self.read_indirect(value)?,
            _ => {}
        }
        Ok(())
    }

    #[inline(never)]
    fn read_indirect(&mut self, value: &mut Expression) -> Result<()> {
        value.form = match value.form {
            Form::Place(place) => self.read_place(place)?,
            Form::Alias(literal) => Form::Literal(literal),
            Form::Open(pc) => self.first_result(pc),
            _ => return Ok(()),
        };
        Ok(())
    }

    /// Like [`Emitter::read`], and also finishes any jumps.
    pub fn settle(&mut self, value: &mut Expression) -> Result<()> {
        if value.has_jumps() || matches!(value.form, Form::Comparison(_)) {
            self.put_anywhere(value)?;
        }
        self.read(value)
    }

    /// Puts a value that has been read in `register`, on the path without jumps.
    #[inline(always)]
    fn form_to(&mut self, form: Form, register: usize) -> Result<()> {
        match form {
            Form::Unplaced(pc) => *self.at(pc) = self.at(pc).with_a(register),
            Form::Literal(literal) => self.load_literal(register, literal)?,
            Form::Register(source) if source != register => {
                self.emit_abc(Op::Move, register, source, 0)?;
            }
            _ => debug_assert!(matches!(form, Form::Register(_) | Form::Comparison(_))),
        }
        Ok(())
    }

    /// The register of a value that has been read, on the path without jumps.
    pub(super) fn form_to_any(&mut self, form: Form) -> Result<usize> {
        if let Form::Register(register) = form {
            return Ok(register);
        }
        let register = self.reserve(1)?;
        self.form_to(form, register)?;
        Ok(register)
    }

    /// Puts `value` in `register`, on every path.
    pub fn put_in(&mut self, value: &mut Expression, register: usize) -> Result<()> {
        self.read(value)?;
        self.form_to(value.form, register)?;
        if let Form::Comparison(outcome) = value.form {
            let when_true = self.join(value.when_true, outcome)?;
            self.gather([value.when_false, when_true], register, false)?;
        } else if value.has_jumps() {
            self.gather([value.when_false, value.when_true], register, true)?;
        }
        *value = Expression::register(register);
        Ok(())
    }

    /// Gives back the register of `value`, if it has a temporary.
    #[inline]
    pub fn consume(&mut self, value: &Expression) {
        if let Form::Register(register) = value.form {
            self.release(register);
        }
    }

    /// Puts `value` in a temporary on top of the others.
    pub fn put_on_top(&mut self, value: &mut Expression) -> Result<usize> {
        self.read(value)?;
        self.consume(value);
        let register = self.reserve(1)?;
        self.put_in(value, register)?;
        Ok(register)
    }

    /// Puts `value` in a register, unless it is in one.
    #[inline]
    pub fn put_anywhere(&mut self, value: &mut Expression) -> Result<usize> {
        self.read(value)?;
        match value.form {
            Form::Register(register) if !value.has_jumps() => Ok(register),
            _ => self.put_on_top(value),
        }
    }

    /// Makes `value` an operand: a constant if it can be (then the flag is set), else a register.
    pub(super) fn operand(&mut self, value: &mut Expression) -> Result<(usize, bool)> {
        if let Form::Literal(literal) = value.form
            && !value.has_jumps()
            && let Some(index) = self.constant_operand(literal)?
        {
            value.form = Form::Operand(index);
        }
        match value.form {
            Form::Operand(index) => Ok((index, true)),
            _ => Ok((self.put_anywhere(value)?, false)),
        }
    }

    /// The first member of a new family with these names.
    pub fn family(&mut self, names: Buffer<Text>) -> Result<Expression> {
        let enums = &mut self.draft.function.enums;
        let family = Constant::Enum(enums.len() as u32);
        enums.push(names)?;
        Ok(Form::Unplaced(self.load_constant(0, family)?).into())
    }
}
