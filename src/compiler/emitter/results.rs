//! Expressions of many values: calls, `...` and `catch`, and the lists that they end.

use super::{Emitter, Expression, Form};
use crate::bytecode::{Instruction, Op};
use crate::compiler::fault::{Limit, Result};
use crate::version::syntax::SIZES_FRAME_BEFORE_ADJUSTING;

/// How a count is stored in an operand, where `None` is all there are.
fn stored(count: Option<usize>) -> usize {
    count.map_or(0, |count| count + 1)
}

impl Emitter {
    /// Adds the last item of a list on top, with all its values. Tells whether it is open.
    pub fn put_all_on_top(&mut self, last: &mut Expression) -> Result<bool> {
        match last.form {
            Form::Open(pc) => self.want(pc, None).map(|()| true),
            _ => self.put_on_top(last).map(|_| false),
        }
    }

    /// Tells the open instruction at `pc` how many values to give. The first has a temporary.
    pub fn want(&mut self, pc: usize, count: Option<usize>) -> Result<()> {
        if stored(count) > Instruction::MAX_OPERAND {
            return Err(self.over_limit(Limit::Results));
        }
        if self.at(pc).op() == Op::Vararg {
            let register = self.reserve(1)?;
            *self.at(pc) = self.at(pc).with_a(register);
        }
        self.set_count(pc, count);
        Ok(())
    }

    /// A `catch` with a fixed count passes that on to its operand, less one for the status.
    fn set_count(&mut self, mut pc: usize, mut count: Option<usize>) {
        loop {
            let instruction = self.at(pc);
            *instruction = instruction.with_c(stored(count));
            if instruction.op() != Op::CatchEnd || !instruction.uses_top() || count.is_none() {
                return;
            }
            count = count.map(|count| count.saturating_sub(1));
            *instruction = instruction.with_b(stored(count));
            pc -= 1;
        }
    }

    /// Cuts the open instruction at `pc` to one value.
    #[inline(always)]
    pub(super) fn first_result(&mut self, pc: usize) -> Form {
        self.set_count(pc, Some(1));
        match *self.at(pc) {
            instruction if instruction.op() == Op::Vararg => Form::Unplaced(pc),
            instruction => Form::Register(instruction.a()),
        }
    }

    /// Makes a list of `given` expressions, all on top but the `last`, into `wanted` temporaries.
    pub fn adjust(
        &mut self,
        wanted: usize,
        given: usize,
        last: Option<&mut Expression>,
    ) -> Result<()> {
        let missing = wanted.saturating_sub(given);
        if SIZES_FRAME_BEFORE_ADJUSTING {
            self.require(missing)?;
        }
        if let Some(&mut Expression { form: Form::Open(pc), .. }) = last {
            self.want(pc, Some((wanted + 1).saturating_sub(given)))?;
        } else {
            if let Some(last) = last {
                self.put_on_top(last)?;
            }
            if missing > 0 {
                self.load_nil(self.top(), missing)?;
            }
        }
        self.reserve(missing)?;
        self.set_top(self.top() - given.saturating_sub(wanted));
        Ok(())
    }

    /// Calls the function in `base` with the temporaries above it, or with all up to the top.
    #[inline(always)]
    pub fn call(&mut self, base: usize, is_open: bool, line: u32) -> Result<Expression> {
        let arguments = stored((!is_open).then(|| self.top() - base - 1));
        let pc = self.emit_on(line, Instruction::abc(Op::Call, base, arguments, 2))?;
        self.set_top(base + 1);
        Ok(Form::Open(pc).into())
    }

    /// Returns `count` values from `first` on, or all up to the top.
    pub fn emit_return(&mut self, first: usize, count: Option<usize>) -> Result<()> {
        let op = match count {
            Some(0) => Op::ReturnNothing,
            Some(1) => Op::ReturnOne,
            Some(Instruction::MAX_OPERAND..) => return Err(self.over_limit(Limit::Returns)),
            _ => Op::Return,
        };
        self.emit_abc(op, first, stored(count), 0).map(drop)
    }

    /// Ends the protected region that starts at `start`, whose operand is `operand`.
    pub fn end_catch(
        &mut self,
        start: usize,
        operand: &mut Expression,
        line: u32,
    ) -> Result<Expression> {
        let base = self.at(start).a();
        let values = stored((!self.put_all_on_top(operand)?).then_some(1));
        self.set_distance(start, self.pc() - start - 1)?;
        let pc = self.emit_on(line, Instruction::abc(Op::CatchEnd, base, values, 2))?;
        self.set_top(base + 1);
        Ok(Form::Open(pc).into())
    }
}
