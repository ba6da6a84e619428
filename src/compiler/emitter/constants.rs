//! Gives each value a place among a function's constants, and finds it again.
//!
//! One index serves the whole chunk. It maps a value to where it was last put, in whichever
//! function; the answer counts only if the present function has that value there.

use super::Emitter;
use crate::bytecode::{Constant, HashIndex, Instruction, Op, Text};
use crate::compiler::fault::{Fault, Result};
use crate::compiler::text_map::{Link, TextMap};
use crate::memory::{Allocator, Buffer};
use crate::number::float_to_integer;
use crate::version::syntax::{CONSTANTS_SURVIVE_NESTING, REPEATS_LARGE_FLOATS};

/// A value as the source can write it.
pub type Literal = Constant<Text>;

/// Maps the bits of numbers to positions.
struct NumberMap {
    index: HashIndex,
    entries: Buffer<([u8; 8], Link)>,
}

impl NumberMap {
    fn new(allocator: Allocator) -> Self {
        Self { index: HashIndex::new(allocator), entries: Buffer::new(allocator) }
    }

    fn find_or_add(&mut self, bits: u64) -> Result<usize> {
        let (hash, key) = (self.index.hash_word(bits), bits.to_ne_bytes());
        if let Some(entry) = self.index.find(hash, |entry| self.entries[entry].0 == key) {
            return Ok(entry);
        }
        self.entries.push((key, Link::NONE))?;
        Ok(self.index.add(hash)?)
    }
}

/// Where the index keeps the position of one value.
#[derive(Clone, Copy)]
enum Slot {
    Simple(u8),
    Integer(u32),
    Float(u32),
    String(Text),
}

pub(super) struct ConstantIndex {
    /// For nil, false and true.
    simple: [Link; 3],
    integers: NumberMap,
    floats: NumberMap,
    strings: TextMap,
    /// What nested functions have overwritten, to be put back when they end.
    overwritten: Buffer<(Slot, Link)>,
}

impl ConstantIndex {
    pub fn new(allocator: Allocator) -> Self {
        Self {
            simple: [Link::NONE; 3],
            integers: NumberMap::new(allocator),
            floats: NumberMap::new(allocator),
            strings: TextMap::new(allocator),
            overwritten: Buffer::new(allocator),
        }
    }

    /// The slot for `literal`, unless it is never shared.
    #[inline(always)]
    fn slot(&mut self, literal: Literal) -> Result<Option<Slot>> {
        Ok(Some(match literal {
            Constant::String(text) => self.strings.entry(text).map(|_| Slot::String(text))?,
            Constant::Nil => Slot::Simple(0),
            Constant::Boolean(value) => Slot::Simple(1 + u8::from(value)),
            Constant::Integer(value) => {
                Slot::Integer(self.integers.find_or_add(value as u64)? as u32)
            }
            Constant::Float(value) => {
                let is_large =
                    value != 0.0 && float_to_integer(value * (1.0 + f64::EPSILON)).is_some();
                if REPEATS_LARGE_FLOATS && is_large {
                    return Ok(None);
                }
                Slot::Float(self.floats.find_or_add(value.to_bits())? as u32)
            }
            Constant::Enum(_) => return Ok(None),
        }))
    }

    #[inline(always)]
    fn link(&mut self, slot: Slot) -> &mut Link {
        match slot {
            Slot::Simple(index) => &mut self.simple[usize::from(index)],
            Slot::Integer(entry) => &mut self.integers.entries[entry as usize].1,
            Slot::Float(entry) => &mut self.floats.entries[entry as usize].1,
            Slot::String(text) => self.strings.existing(text),
        }
    }

    pub fn mark(&self) -> usize {
        self.overwritten.len()
    }

    /// Puts back what was overwritten since `mark`.
    pub fn rewind(&mut self, mark: usize) {
        while self.overwritten.len() > mark
            && let Some((slot, link)) = self.overwritten.pop()
        {
            *self.link(slot) = link;
        }
    }
}

impl Emitter {
    /// The position of `literal` among the constants of the innermost function.
    pub fn constant(&mut self, literal: Literal) -> Result<usize> {
        let constants = &mut self.draft.function.constants;
        let position = constants.len();
        if let Some(slot) = self.constants.slot(literal)? {
            let link = self.constants.link(slot);
            let old = *link;
            if let Some(found) = old.get().filter(|&at| constants.get(at) == Some(&literal)) {
                return Ok(found);
            }
            *link = Link::to(position);
            if CONSTANTS_SURVIVE_NESTING && old != Link::NONE {
                self.constants.overwritten.push((slot, old))?;
            }
        }
        if position >= Instruction::MAX_AX {
            return Err(Fault::TooManyConstants);
        }
        constants.push(literal)?;
        Ok(position)
    }

    /// The position of `literal`, if it is low enough to be an operand.
    pub(super) fn constant_operand(&mut self, literal: Literal) -> Result<Option<usize>> {
        Ok(Some(self.constant(literal)?).filter(|&index| index <= Instruction::MAX_OPERAND))
    }

    /// Loads `literal` into `register`, and gives the position of the instruction.
    pub(super) fn load_constant(&mut self, register: usize, literal: Literal) -> Result<usize> {
        let index = self.constant(literal)?;
        if index <= Instruction::MAX_BX {
            return self.emit(Instruction::abx(Op::LoadConstant, register, index));
        }
        let pc = self.emit(Instruction::abx(Op::LoadConstantExtra, register, 0))?;
        self.emit(Instruction::extra(index))?;
        Ok(pc)
    }

    /// Loads `literal` into `register` in the cheapest way.
    pub(super) fn load_literal(&mut self, register: usize, literal: Literal) -> Result<()> {
        let immediate = |op, value: Option<i64>| {
            let stored = usize::try_from(value?.checked_add(Instruction::BX_BIAS.into())?).ok()?;
            (stored <= Instruction::MAX_BX).then(|| Instruction::abx(op, register, stored))
        };
        let direct = match literal {
            Constant::Nil => return self.load_nil(register, 1),
            Constant::Boolean(false) => Some(Instruction::new(Op::LoadFalse).with_a(register)),
            Constant::Boolean(true) => Some(Instruction::new(Op::LoadTrue).with_a(register)),
            Constant::Integer(value) => immediate(Op::LoadInteger, Some(value)),
            Constant::Float(value) => immediate(Op::LoadFloat, float_to_integer(value)),
            Constant::String(_) | Constant::Enum(_) => None,
        };
        match direct {
            Some(instruction) => self.emit(instruction).map(drop),
            None => self.load_constant(register, literal).map(drop),
        }
    }
}
