//! Variables and fields: finding, reading and assigning them.

use super::{Emitter, Expression, Form};
use crate::bytecode::{Constant, Instruction, Op, Text, Varargs};
use crate::compiler::fault::Result;
use crate::version::format::METHOD_KEY_IS_SHORT_CONSTANT;

/// Something that can be read or assigned. Each number is a register unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Local(u8),
    /// The named vararg parameter, which needs no table for as long as it is only indexed.
    Arguments(u8),
    Upvalue(u8),
    /// An upvalue, indexed by a constant.
    UpvalueField {
        upvalue: u8,
        name: u8,
    },
    /// A table, indexed by a constant.
    Field {
        table: u8,
        name: u8,
    },
    /// A table, indexed by a small integer.
    Item {
        table: u8,
        index: u8,
    },
    Entry {
        table: u8,
        key: u8,
    },
    /// An entry of the named vararg parameter.
    Argument {
        table: u8,
        key: u8,
    },
}

impl From<Place> for Expression {
    #[inline]
    fn from(place: Place) -> Self {
        Form::Place(place).into()
    }
}

impl Place {
    /// The same place, reached through `copy` wherever it was through `variable`, if anywhere.
    pub fn through_copy(self, variable: Place, copy: u8) -> Option<Place> {
        let via = |register| if variable == Self::Local(register) { copy } else { register };
        let place = match self {
            Self::UpvalueField { upvalue, name } if variable == Self::Upvalue(upvalue) => {
                Self::Field { table: copy, name }
            }
            Self::Field { table, name } => Self::Field { table: via(table), name },
            Self::Item { table, index } => Self::Item { table: via(table), index },
            Self::Entry { table, key } => Self::Entry { table: via(table), key: via(key) },
            _ => self,
        };
        (place != self).then_some(place)
    }
}

impl Emitter {
    #[inline(always)]
    pub(super) fn read_place(&mut self, place: Place) -> Result<Form> {
        let (op, b, c) = match place {
            Place::Local(register) => return Ok(Form::Register(register.into())),
            Place::Arguments(register) => {
                self.draft.function.varargs = Varargs::Table;
                return Ok(Form::Register(register.into()));
            }
            Place::Upvalue(upvalue) => (Op::GetUpvalue, upvalue, 0),
            Place::UpvalueField { upvalue, name } => (Op::GetUpvalueField, upvalue, name),
            Place::Field { table, name } => (Op::GetField, table, name),
            Place::Item { table, index } => (Op::GetIndex, table, index),
            Place::Entry { table, key } => (Op::GetTable, table, key),
            Place::Argument { table, key } => (Op::GetVararg, table, key),
        };
        if !matches!(op, Op::GetUpvalue | Op::GetUpvalueField) {
            self.release(b.into());
        }
        if matches!(op, Op::GetTable | Op::GetVararg) {
            self.release(c.into());
        }
        Ok(Form::Unplaced(self.emit_abc(op, 0, b.into(), c.into())?))
    }

    /// `place`, ready to be assigned.
    pub fn assignable(&mut self, place: Place) -> Place {
        let Place::Argument { table, key } = place else { return place };
        self.draft.function.varargs = Varargs::Table;
        Place::Entry { table, key }
    }

    /// Assigns `value` to `place`, whose own temporaries stay in use.
    pub fn store(&mut self, place: Place, value: &mut Expression) -> Result<()> {
        let (op, a, b) = match self.assignable(place) {
            Place::Local(register) | Place::Arguments(register) => {
                if value.is_open() {
                    self.read(value)?;
                }
                self.consume(value);
                return self.put_in(value, register.into());
            }
            Place::Upvalue(upvalue) => {
                let register = self.put_anywhere(value)?;
                self.release(register);
                return self.emit_abc(Op::SetUpvalue, register, upvalue.into(), 0).map(drop);
            }
            Place::UpvalueField { upvalue, name } => (Op::SetUpvalueField, upvalue, name),
            Place::Field { table, name } => (Op::SetField, table, name),
            Place::Item { table, index } => (Op::SetIndex, table, index),
            Place::Entry { table, key } | Place::Argument { table, key } => {
                (Op::SetTable, table, key)
            }
        };
        let (operand, is_constant) = self.operand(value)?;
        self.consume(value);
        self.emit(Instruction::abc(op, a.into(), b.into(), operand).with_k(is_constant)).map(drop)
    }

    /// Assigns the topmost temporary to `place`.
    pub fn store_top(&mut self, place: Place) -> Result<()> {
        self.store(place, &mut Expression::register(self.top() - 1))
    }

    /// Evaluates as much of `table` as must come before its key.
    #[inline]
    pub fn prepare_table(&mut self, table: &mut Expression) -> Result<()> {
        if !matches!(table.form, Form::Place(Place::Upvalue(_) | Place::Arguments(_))) {
            self.put_anywhere(table)?;
        }
        Ok(())
    }

    /// The place of a settled `key` in a prepared `table`.
    #[inline(always)]
    pub fn index(&mut self, table: &mut Expression, key: &mut Expression) -> Result<Place> {
        let mut name = None;
        if let Form::Literal(literal @ Constant::String(text)) = key.form {
            name = self.constant_operand(literal)?.filter(|_| text.is_short());
        }
        let name = name.map(|name| name as u8);
        match (table.form, name) {
            (Form::Place(Place::Upvalue(upvalue)), Some(name)) => {
                return Ok(Place::UpvalueField { upvalue, name });
            }
            (Form::Place(Place::Arguments(table)), _) => {
                return Ok(Place::Argument { table, key: self.put_anywhere(key)? as u8 });
            }
            _ => {}
        }
        let table = self.put_anywhere(table)? as u8;
        Ok(match (name, key.form) {
            (Some(name), _) => Place::Field { table, name },
            (_, Form::Literal(Constant::Integer(index @ 0..=255))) => {
                Place::Item { table, index: index as u8 }
            }
            _ => Place::Entry { table, key: self.put_anywhere(key)? as u8 },
        })
    }

    /// Reads the field `name` of the table in `table`, which stays in use, into `register`.
    pub fn load_field(&mut self, register: usize, table: usize, name: Text) -> Result<()> {
        let top = self.top();
        let place = self.index(&mut Expression::register(table), &mut Expression::string(name))?;
        self.put_in(&mut place.into(), register)?;
        self.set_top(top);
        Ok(())
    }

    /// Puts the method `name` of `object` on top, and the object above it. Gives the first.
    pub fn method(&mut self, object: &mut Expression, name: Text) -> Result<usize> {
        let receiver = self.put_anywhere(object)?;
        self.release(receiver);
        let base = self.reserve(2)?;
        let mut key = Expression::string(name);
        let (operand, is_constant) = match METHOD_KEY_IS_SHORT_CONSTANT && !name.is_short() {
            true => (self.put_anywhere(&mut key)?, false),
            false => self.operand(&mut key)?,
        };
        if METHOD_KEY_IS_SHORT_CONSTANT && !is_constant {
            self.emit_abc(Op::Move, base + 1, receiver, 0)?;
            self.emit_abc(Op::GetTable, base, receiver, operand)?;
        } else {
            let method = Instruction::abc(Op::Method, base, receiver, operand);
            self.emit(method.with_k(is_constant && !METHOD_KEY_IS_SHORT_CONSTANT))?;
        }
        self.consume(&key);
        Ok(base)
    }
}
