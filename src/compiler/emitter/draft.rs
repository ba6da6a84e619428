//! A function while it is being compiled.

use crate::bytecode::{
    Anchor, ChunkFunction, Function, Input, Instruction, LineTable, Op, PAUSE_INTERVAL, Text,
    Varargs,
};
use crate::compiler::fault::{Fault, Limit, Result, Syntax};
use crate::memory::{Allocator, Buffer};

/// The fewest registers in a frame.
const MIN_FRAME_SIZE: u8 = 2;

/// How far a chain of jumps is followed, since it may be a cycle.
const MAX_JUMP_CHAIN: usize = 100;

/// Above this many items, a finished array is moved out of its draft rather than copied.
const MAX_COPIED: usize = 1024;

pub struct Draft {
    pub function: ChunkFunction,
    /// The first register not in use.
    pub(super) top: usize,
    /// How many registers hold variables that are in scope.
    pub variable_registers: usize,
    /// Whether a return may have variables to close.
    pub needs_close: bool,
    /// The last position that a jump may land on.
    pub(super) last_target: usize,
    pub(super) constants_mark: usize,
    /// The line from which the next instruction's step counts.
    line: u32,
    /// How many instructions there have been since the last anchor, itself included.
    run: usize,
}

impl Draft {
    pub(super) fn new(allocator: Allocator) -> Self {
        Self {
            function: Function { frame_size: MIN_FRAME_SIZE, ..Function::new(allocator) },
            top: 0,
            variable_registers: 0,
            needs_close: false,
            last_target: 0,
            constants_mark: 0,
            line: 0,
            run: 0,
        }
    }

    /// Readies a new or finished draft for a function defined at `line`.
    pub(super) fn start(&mut self, line: u32, constants_mark: usize) {
        let function = &mut self.function;
        (function.first_line, function.frame_size) = (line, MIN_FRAME_SIZE);
        (function.parameter_count, function.varargs) = (0, Varargs::None);
        (self.top, self.variable_registers, self.needs_close) = (0, 0, false);
        (self.last_target, self.constants_mark) = (0, constants_mark);
        (self.line, self.run) = (line, 0);
    }

    pub fn over_limit(&self, limit: Limit) -> Fault {
        Fault::Limit { limit, line: self.function.first_line }
    }

    pub(super) fn push(&mut self, instruction: Instruction, line: u32) -> Result<usize> {
        self.function.code.push(instruction)?;
        self.push_line(line)?;
        Ok(self.function.code.len() - 1)
    }

    pub(super) fn pop(&mut self) {
        self.function.code.pop();
        self.pop_line();
    }

    /// Moves the last instruction to `line`.
    #[inline]
    pub fn set_last_line(&mut self, line: u32) -> Result<()> {
        if line != self.line {
            self.pop_line();
            self.push_line(line)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn push_line(&mut self, line: u32) -> Result<()> {
        let step = i8::try_from(i64::from(line) - i64::from(self.line));
        self.line = line;
        match step {
            Ok(step) if step != LineTable::ANCHORED && self.run < LineTable::MAX_RUN => {
                self.run += 1;
                Ok(self.function.lines.steps.push(step)?)
            }
            _ => self.push_anchor(),
        }
    }

    #[cold]
    fn push_anchor(&mut self) -> Result<()> {
        let lines = &mut self.function.lines;
        if lines.steps.len() >= i32::MAX as usize - LineTable::MAX_RUN {
            return Err(Fault::TooManyInstructions);
        }
        lines.anchors.push(Anchor { pc: lines.steps.len() as u32, line: self.line })?;
        self.run = 1;
        Ok(lines.steps.push(LineTable::ANCHORED)?)
    }

    fn pop_line(&mut self) {
        match self.function.lines.steps.pop() {
            Some(LineTable::ANCHORED) | None => {
                // The line before is unknown, so the next must be anchored too.
                self.function.lines.anchors.pop();
                self.run = LineTable::MAX_RUN;
            }
            Some(step) => {
                self.line = self.line.wrapping_add_signed(-i32::from(step));
                self.run -= 1;
            }
        }
    }

    /// Takes the function out, with arrays that have no room to spare.
    pub(super) fn finish(&mut self, input: &mut Input) -> Result<ChunkFunction> {
        self.settle(input)?;
        let function = &mut self.function;
        let (steps, anchors) = (&mut function.lines.steps, &mut function.lines.anchors);
        function.enums.shrink_to_fit();
        Ok(Function {
            code: drain(&mut function.code)?,
            constants: drain(&mut function.constants)?,
            enums: function.enums.take(),
            upvalues: drain(&mut function.upvalues)?,
            children: drain(&mut function.children)?,
            lines: LineTable { steps: drain(steps)?, anchors: drain(anchors)? },
            locals: drain(&mut function.locals)?,
            source: Some(Text::CHUNK_NAME),
            ..*function
        })
    }

    /// Fills in what only the whole function tells, and shortens jumps to jumps.
    fn settle(&mut self, input: &mut Input) -> Result<()> {
        let (varargs, hidden) = (self.function.varargs, self.function.return_operand());
        let code = &mut *self.function.code;
        for pc in 0..code.len() {
            if (pc + 1).is_multiple_of(PAUSE_INTERVAL / MAX_JUMP_CHAIN) {
                input.pause()?;
            }
            let instruction = code[pc];
            let leaving = instruction.with_k(self.needs_close).with_c(hidden);
            code[pc] = match instruction.op() {
                Op::Return | Op::TailCall => leaving,
                Op::ReturnNothing | Op::ReturnOne if self.needs_close || hidden > 0 => {
                    leaving.with_op(Op::Return)
                }
                Op::Vararg => instruction.with_k(varargs == Varargs::Table),
                Op::GetVararg if varargs == Varargs::Table => instruction.with_op(Op::GetTable),
                Op::Jump => {
                    let follow =
                        |&at: &usize| code[at].target(at).filter(|_| code[at].op() == Op::Jump);
                    let chain = std::iter::successors(Some(pc), follow).take(MAX_JUMP_CHAIN + 1);
                    jump(pc, chain.last().unwrap_or(pc))?
                }
                _ => continue,
            };
        }
        Ok(())
    }
}

/// The `Jump` that goes from `pc` to `target`.
#[inline]
pub(super) fn jump(pc: usize, target: usize) -> Result<Instruction> {
    let offset = target as i64 - pc as i64 - 1;
    match usize::try_from(offset + i64::from(Instruction::JUMP_BIAS)) {
        Ok(..=Instruction::MAX_AX) => Ok(Instruction::jump(offset as i32)),
        _ => Err(Syntax::LongJump.into()),
    }
}

/// Empties `buffer` into one of the exact size.
fn drain<T: Copy>(buffer: &mut Buffer<T>) -> Result<Buffer<T>> {
    if buffer.len() > MAX_COPIED {
        buffer.shrink_to_fit();
        return Ok(buffer.take());
    }
    let exact = Buffer::from_slice(buffer.allocator(), buffer)?;
    buffer.clear();
    Ok(exact)
}
