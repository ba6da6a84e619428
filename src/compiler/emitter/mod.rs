//! Chooses instructions and registers.
//!
//! The parser describes each value as an [`Expression`], which stays symbolic for as long as it
//! can: a literal may yet be folded or become an operand, and an instruction may yet be told where
//! to put its result. Registers are a stack, with the local variables at the bottom and the
//! temporaries above; a temporary is released by whatever consumes it.

mod constants;
mod draft;
mod expression;
mod jumps;
mod operators;
mod places;
mod results;

pub use draft::Draft;
pub use expression::{Expression, Form};
pub use jumps::Jumps;
pub use operators::{Binary, Unary};
pub use places::Place;

use super::fault::{Fault, Limit, Result};
use crate::bytecode::{ChunkFunction, Input, Instruction, Op};
use crate::memory::{Allocator, Buffer};
use crate::version::syntax::MAX_REGISTERS;
use constants::ConstantIndex;

pub struct Emitter {
    /// The line of the last token read, which new instructions are given.
    pub line: u32,
    /// The innermost function.
    pub draft: Draft,
    /// How many functions enclose `draft`.
    pub level: usize,
    /// The enclosing functions, outermost first; after them, spent drafts kept for their room.
    drafts: Buffer<Draft>,
    constants: ConstantIndex,
    finished: Buffer<ChunkFunction>,
}

impl Emitter {
    /// Starts the main function.
    pub fn new(allocator: Allocator) -> Self {
        Self {
            line: 1,
            draft: Draft::new(allocator),
            level: 0,
            drafts: Buffer::new(allocator),
            constants: ConstantIndex::new(allocator),
            finished: Buffer::new(allocator),
        }
    }

    /// The function that `level` others enclose.
    pub fn draft_at(&mut self, level: usize) -> &mut Draft {
        if level == self.level { &mut self.draft } else { &mut self.drafts[level] }
    }

    /// Starts a nested function.
    pub fn begin_function(&mut self, line: u32) -> Result<()> {
        if self.draft.function.children.len() >= Instruction::MAX_BX {
            return Err(Fault::TooManyFunctions);
        }
        if self.level == self.drafts.len() {
            self.drafts.push(Draft::new(self.drafts.allocator()))?;
        }
        std::mem::swap(&mut self.draft, &mut self.drafts[self.level]);
        self.level += 1;
        self.draft.start(line, self.constants.mark());
        Ok(())
    }

    /// Ends a nested function, and makes its closure in the next register of the one around it.
    pub fn end_function(&mut self, input: &mut Input) -> Result<Expression> {
        self.finish(input)?;
        self.constants.rewind(self.draft.constants_mark);
        self.level -= 1;
        std::mem::swap(&mut self.draft, &mut self.drafts[self.level]);
        let child = self.draft.function.children.len();
        self.draft.function.children.push(self.finished.len() as u32 - 1)?;
        let register = self.reserve(1)?;
        self.emit(Instruction::abx(Op::Closure, register, child))?;
        Ok(Expression::register(register))
    }

    /// Completes the innermost function, whose last instruction has been emitted.
    pub fn finish(&mut self, input: &mut Input) -> Result<()> {
        let function = self.draft.finish(input)?;
        Ok(self.finished.push(function)?)
    }

    pub fn take_functions(&mut self) -> Buffer<ChunkFunction> {
        self.finished.take()
    }

    /// The position of the next instruction.
    #[inline]
    pub fn pc(&self) -> usize {
        self.draft.function.code.len()
    }

    #[inline]
    pub fn at(&mut self, pc: usize) -> &mut Instruction {
        &mut self.draft.function.code[pc]
    }

    #[inline]
    pub fn emit(&mut self, instruction: Instruction) -> Result<usize> {
        self.draft.push(instruction, self.line)
    }

    /// Emits an instruction that belongs to an earlier line.
    #[inline]
    pub fn emit_on(&mut self, line: u32, instruction: Instruction) -> Result<usize> {
        let pc = self.emit(instruction)?;
        self.draft.set_last_line(line)?;
        Ok(pc)
    }

    pub fn emit_abc(&mut self, op: Op, a: usize, b: usize, c: usize) -> Result<usize> {
        self.emit(Instruction::abc(op, a, b, c))
    }

    /// The last instruction, if what comes next may be merged into it.
    fn mergeable(&mut self) -> Option<&mut Instruction> {
        self.draft.function.code.get_mut(self.draft.last_target..)?.last_mut()
    }

    pub fn over_limit(&self, limit: Limit) -> Fault {
        self.draft.over_limit(limit)
    }

    /// The first register not in use.
    #[inline]
    pub fn top(&self) -> usize {
        self.draft.top
    }

    #[inline]
    pub fn set_top(&mut self, top: usize) {
        self.draft.top = top;
    }

    /// Makes the frame cover `count` registers above those in use.
    #[inline]
    pub fn require(&mut self, count: usize) -> Result<()> {
        let size = self.draft.top + count;
        if size > usize::from(self.draft.function.frame_size) {
            if size > MAX_REGISTERS {
                return Err(self.over_limit(Limit::Registers));
            }
            self.draft.function.frame_size = size as u8;
        }
        Ok(())
    }

    /// Takes `count` registers, and gives the first.
    #[inline]
    pub fn reserve(&mut self, count: usize) -> Result<usize> {
        self.require(count)?;
        self.draft.top += count;
        Ok(self.draft.top - count)
    }

    /// Gives back `register` if it is a temporary. Those consumed together may go in any order.
    #[inline]
    pub fn release(&mut self, register: usize) {
        self.draft.top -= usize::from(register >= self.draft.variable_registers);
    }

    /// Sets `count` registers from `first` to nil.
    pub fn load_nil(&mut self, first: usize, count: usize) -> Result<()> {
        let span = |first, end| Instruction::abc(Op::LoadNil, first, end - first - 1, 0);
        let end = first + count;
        if let Some(last) = self.mergeable().filter(|last| last.op() == Op::LoadNil) {
            let last_end = last.a() + last.b() + 1;
            if first <= last_end && last.a() <= end {
                *last = span(first.min(last.a()), end.max(last_end));
                return Ok(());
            }
        }
        self.emit(span(first, end)).map(drop)
    }
}
