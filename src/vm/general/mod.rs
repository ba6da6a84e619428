//! Every stored instruction, in full: the definition of what the faster ways must do.
//!
//! An instruction that needs a call, to a metamethod as much as to a function, only starts it.
//! [`State::finish_instruction`] does the rest when the call returns, however much later.

mod calls;
mod loops;
mod operators;
mod tables;

pub(crate) use loops::UNKNOWN_POSITION;
#[cfg(jit)]
pub(crate) use loops::numeric;

use super::faults::{Operand, Origin};
use super::{Flow, Result, State, threaded};
use crate::bytecode::{Constant, Instruction, Op};
use crate::heap::frame::flags;
use crate::heap::{Frame, Gc, LuaClosure, Proto, Slot, Value};
use crate::number::ArithOp;
use crate::parts;

impl Frame {
    /// The closure of a frame that is known to be a Lua frame.
    #[inline(always)]
    pub(crate) fn running_closure(&self) -> Gc<LuaClosure> {
        self.base.get().closure_below()
    }

    #[inline(always)]
    pub(crate) fn running_proto(&self) -> Gc<Proto> {
        self.running_closure().proto
    }
}

impl Slot {
    /// The closure of the Lua frame whose base this is.
    #[inline(always)]
    pub(crate) fn closure_below(self) -> Gc<LuaClosure> {
        // SAFETY: a Lua frame's function stays in the slot below its base.
        unsafe { Gc::from_raw(self.below(1).bits() as *mut LuaClosure) }
    }
}

impl Gc<Proto> {
    #[inline(always)]
    pub(crate) fn constant(self, index: usize) -> Value {
        match self.function.constants[index] {
            Constant::Nil => Value::NIL,
            Constant::Boolean(truth) => truth.into(),
            Constant::Integer(integer) => integer.into(),
            Constant::Float(float) => float.into(),
            Constant::String(string) => string.into(),
            Constant::Enum(family) => self.enum_constant(family),
        }
    }

    /// The operand of a metamethod instruction that is not in `R[A]`, unless it is in `R[B]`.
    #[inline]
    pub(crate) fn metamethod_constant(self, instruction: Instruction) -> Option<Value> {
        match instruction.op() {
            Op::MetamethodImmediate => Some(i64::from(instruction.signed_b()).into()),
            Op::MetamethodConstant => Some(self.constant(instruction.b())),
            _ => None,
        }
    }

    /// The operation of an arithmetic instruction, and its right operand unless that is in `R[C]`.
    #[inline(always)]
    pub(crate) fn arithmetic(self, instruction: Instruction) -> (ArithOp, Option<Value>) {
        let position = |first: Op| instruction.op() as usize - first as usize;
        match instruction.op() {
            Op::AddImmediate => (ArithOp::Add, Some(i64::from(instruction.signed_c()).into())),
            Op::ShiftLeftImmediate => {
                (ArithOp::ShiftLeft, Some(i64::from(instruction.signed_c()).into()))
            }
            Op::ShiftRightImmediate => {
                (ArithOp::ShiftRight, Some(i64::from(instruction.signed_c()).into()))
            }
            op if op as u8 >= Op::Add as u8 => (ArithOp::ALL[position(Op::Add)], None),
            _ => (ArithOp::ALL[position(Op::AddConstant)], Some(self.constant(instruction.c()))),
        }
    }
}

/// The instruction that the current frame is at, and the means to run it.
/// It is out of date once the stack may have moved.
#[derive(Clone, Copy)]
struct Current<'a> {
    state: &'a State,
    proto: Gc<Proto>,
    base: Slot,
    pc: usize,
    instruction: Instruction,
}

impl State {
    #[inline(always)]
    fn current(&self) -> Current<'_> {
        let proto = self.frame().running_proto();
        self.instruction_at(proto, self.frame().pc(proto))
    }

    /// An instruction of the current frame, whose function is `proto`.
    #[inline(always)]
    fn instruction_at(&self, proto: Gc<Proto>, pc: usize) -> Current<'_> {
        Current {
            state: self,
            proto,
            base: self.frame().base.get(),
            pc,
            instruction: proto.function.code[pc],
        }
    }

    /// Runs the current instruction, or starts the call that it needs.
    #[inline(always)]
    pub(crate) fn execute_instruction(&self) -> Result<Flow> {
        self.run_generally(true)
    }

    /// Runs the current frame: one instruction, with no hook, if `once`; otherwise until a faster
    /// form can take over.
    #[inline(never)]
    pub(super) fn run_generally(&self, once: bool) -> Result<Flow> {
        let proto = self.frame().running_proto();
        loop {
            let pc = self.frame().pc(proto);
            let instruction = proto.function.code[pc];
            if self.is_hooked() && !once {
                self.trace(proto, pc)?;
            }
            match (Current { state: self, proto, base: self.base(), pc, instruction }).execute()? {
                Flow::Run if !once => {}
                flow => return Ok(flow),
            }
            let has_faster_form = match self.is_hooked() {
                true => threaded::metered::suits(self, proto),
                false => !self.frame().has(flags::STORED),
            };
            if has_faster_form {
                return Ok(Flow::Run);
            }
        }
    }

    /// Completes the current instruction, whose call has left `count` results at `first`.
    #[inline]
    pub(super) fn finish_instruction(&self, first: Slot, count: usize) -> Result<Flow> {
        self.current().finish(first, count)
    }

    /// Goes on after the `CatchEnd` at `end`, with the error value on top, just above its `R[A]`.
    #[inline(always)]
    pub(super) fn deliver_caught_error(&self, end: usize) -> Flow {
        self.instruction_at(self.frame().running_proto(), end).end_catch(false, 1)
    }

    /// Lets the collector take a step if one is due, with the registers from `end` on dead.
    #[inline(always)]
    pub(crate) fn collect_below(&self, end: Slot) {
        if self.heap().is_step_due() {
            self.top.set(end);
            self.collect_now();
        }
    }
}

impl Current<'_> {
    #[inline(always)]
    fn register(self, number: usize) -> Slot {
        self.base.above(number)
    }

    #[inline(always)]
    fn target(self) -> Slot {
        self.register(self.instruction.a())
    }

    #[inline(always)]
    fn operand(self, register: usize) -> Operand {
        Operand { value: self.register(register).get(), origin: Origin::Register(register as u8) }
    }

    /// `RK[C]`.
    #[inline(always)]
    fn stored_value(self) -> Value {
        let c = self.instruction.c();
        if self.instruction.k() { self.proto.constant(c) } else { self.register(c).get() }
    }

    #[inline(always)]
    fn following(self) -> Instruction {
        self.proto.function.code[self.pc + 1]
    }

    /// Goes on `distance` instructions further.
    #[inline(always)]
    fn skip(self, distance: usize) -> Result<Flow> {
        self.state.frame().set_pc(self.proto, self.pc + distance);
        Ok(Flow::Run)
    }

    #[inline(always)]
    fn next(self) -> Result<Flow> {
        self.skip(1)
    }

    /// Sets `R[A]` and goes on.
    #[inline(always)]
    fn give(self, value: impl Into<Value>) -> Result<Flow> {
        self.target().set(value.into());
        self.next()
    }

    /// Sets `R[A]` to a new object, above which nothing is live, and goes on `distance` further.
    #[inline(always)]
    fn give_object(self, object: impl Into<Value>, distance: usize) -> Result<Flow> {
        self.target().set(object.into());
        self.state.collect_below(self.target().above(1));
        self.skip(distance)
    }

    /// Takes the jump that the instruction at `pc` holds.
    fn jump_from(self, pc: usize) -> Result<Flow> {
        let target = self.proto.function.code[pc].target(pc).unwrap_or(pc + 1);
        if target <= pc {
            threaded::warm(self.state, self.proto, pc + 1 - target);
            self.state.poll()?;
        }
        self.state.frame().set_pc(self.proto, target);
        Ok(Flow::Run)
    }

    /// Takes the jump that follows if `truth` is what the instruction tests for.
    #[inline(always)]
    fn branch(self, truth: bool) -> Result<Flow> {
        if truth == self.instruction.k() { self.jump_from(self.pc + 1) } else { self.skip(2) }
    }

    #[inline(always)]
    fn execute(self) -> Result<Flow> {
        let Self { state, proto, instruction, .. } = self;
        let (a, b) = (instruction.a(), instruction.b());
        let upvalue = |index| self.base.closure_below().upvalue(index).expect("it was verified");
        match instruction.op() {
            Op::Move => self.give(self.register(b).get()),
            Op::LoadInteger => self.give(i64::from(instruction.signed_bx())),
            Op::LoadFloat => self.give(f64::from(instruction.signed_bx())),
            Op::LoadConstant => self.give(proto.constant(instruction.bx())),
            Op::LoadConstantExtra => {
                self.target().set(proto.constant(self.following().ax()));
                self.skip(2)
            }
            Op::LoadFalse => self.give(false),
            Op::LoadFalseSkip => {
                self.target().set(Value::FALSE);
                self.skip(2)
            }
            Op::LoadTrue => self.give(true),
            Op::LoadNil => {
                (a..=a + b).for_each(|register| self.register(register).set(Value::NIL));
                self.next()
            }
            Op::GetUpvalue => self.give(upvalue(b).get()),
            Op::SetUpvalue => {
                upvalue(b).set(state.heap(), self.target().get());
                self.next()
            }
            Op::GetUpvalueField => {
                let table = Operand { value: upvalue(b).get(), origin: Origin::Upvalue(b as u8) };
                self.index(table, proto.constant(instruction.c()))
            }
            Op::GetTable => self.index(self.operand(b), self.register(instruction.c()).get()),
            Op::GetIndex => self.index(self.operand(b), Value::integer(instruction.c() as i64)),
            Op::GetField => self.index(self.operand(b), proto.constant(instruction.c())),
            Op::Method => self.method(),
            Op::SetUpvalueField => {
                let table = Operand { value: upvalue(a).get(), origin: Origin::Upvalue(a as u8) };
                self.assign(table, proto.constant(b), true)
            }
            Op::SetTable => self.assign(self.operand(a), self.register(b).get(), false),
            Op::SetIndex => self.assign(self.operand(a), Value::integer(b as i64), false),
            Op::SetField => self.assign(self.operand(a), proto.constant(b), true),
            Op::NewTable => self.new_table(),
            Op::SetList => self.set_list(),
            Op::Metamethod | Op::MetamethodImmediate | Op::MetamethodConstant => self.metamethod(),
            Op::Negate => self.unary(ArithOp::Negate),
            Op::BitNot => self.unary(ArithOp::BitNot),
            Op::Not => self.give(!self.register(b).get().is_truthy()),
            Op::Length => self.length(self.operand(b)),
            Op::Concatenate => self.concatenate(b),
            Op::Close => {
                self.close(self.target(), self.state.frame().limit()).unwrap_or_else(|| self.next())
            }
            Op::MarkToClose => state.mark_to_close(a + 1).and_then(|()| self.next()),
            Op::Jump => self.jump_from(self.pc),
            Op::Equal | Op::Less | Op::LessEqual => self.compare(self.register(b).get()),
            Op::EqualConstant => self.branch(self.target().get().raw_equals(proto.constant(b))),
            Op::EqualImmediate
            | Op::LessImmediate
            | Op::LessEqualImmediate
            | Op::GreaterImmediate
            | Op::GreaterEqualImmediate => {
                let (number, is_float) = (instruction.signed_b(), instruction.c() != 0);
                self.compare(if is_float {
                    f64::from(number).into()
                } else {
                    i64::from(number).into()
                })
            }
            Op::Test => self.branch(self.target().get().is_truthy()),
            Op::TestSet => {
                let value = self.register(b).get();
                if value.is_truthy() == instruction.k() {
                    self.target().set(value);
                }
                self.branch(value.is_truthy())
            }
            Op::Call => self.call(),
            Op::TailCall => self.tail_call(),
            Op::Return => self.return_values(self.count_from(self.target(), b)),
            Op::ReturnNothing => self.return_values(0),
            Op::ReturnOne => self.return_values(1),
            Op::ForPrepare => self.prepare_numeric_loop(),
            Op::ForLoop => self.step_numeric_loop(),
            Op::IteratePrepare => self.prepare_iteration(),
            Op::IterateCall => self.call_iterator(),
            Op::IterateLoop => self.step_iteration(),
            Op::Closure => self.give_object(
                state.make_closure(
                    self.base,
                    proto.function.children[instruction.bx()],
                    self.target(),
                )?,
                1,
            ),
            Op::VarargPrepare => self.prepare_varargs(),
            Op::Vararg => self.copy_varargs(),
            Op::GetVararg => self.give(state.vararg(self.register(instruction.c()).get())),
            Op::CheckUndefined => self.check_undefined(),
            Op::Catch | Op::CatchWith | Op::ExtraArgument => self.next(),
            Op::CatchEnd => Ok(self.end_catch(true, self.count_from(self.target().above(1), b))),
            _ => self.arithmetic(),
        }
    }

    /// The number of values from `first` on, by an operand that is one more, or zero for the top.
    #[inline(always)]
    fn count_from(self, first: Slot, operand: usize) -> usize {
        operand.checked_sub(1).unwrap_or_else(|| self.state.top.get().max(first).since(first))
    }

    fn finish(self, first: Slot, count: usize) -> Result<Flow> {
        let Self { state, instruction, .. } = self;
        let result = if count > 0 { first.get() } else { Value::NIL };
        match instruction.op() {
            Op::Call => self.adjust(first, count, instruction.c()),
            Op::IterateCall => self.adjust(first, count, instruction.c() + 1),
            Op::TailCall | Op::SetUpvalueField | Op::SetTable | Op::SetIndex | Op::SetField => {}
            op if op.is_metamethod() => {
                self.register(self.proto.function.code[self.pc - 1].a()).set(result)
            }
            op if op.is_test() => {
                let is_opposite = state.frame().context.get() != 0;
                return self.branch(result.is_truthy() != is_opposite);
            }
            Op::Concatenate => {
                let remaining = state.frame().context.get() as usize - 1;
                self.target().above(remaining - 1).set(result);
                return self.concatenate(remaining);
            }
            // A variable has been closed. The instruction runs again, for the next.
            Op::Close | Op::Return => {
                state.top.set(self.target().above(state.frame().context.get() as usize));
                return self.execute_again();
            }
            _ => self.target().set(result),
        }
        self.next()
    }

    fn execute_again(self) -> Result<Flow> {
        self.state.execute_instruction()
    }

    /// Pads `count` results at `first` to one less than `operand`; for zero, leaves them to the top.
    #[inline(always)]
    fn adjust(self, first: Slot, count: usize, operand: usize) {
        self.state.top.set(first.above(count));
        if let Some(wanted) = operand.checked_sub(1) {
            self.state.set_top(first.above(wanted));
        }
    }

    #[inline(always)]
    fn end_catch(self, succeeded: bool, count: usize) -> Flow {
        self.target().set(succeeded.into());
        self.adjust(self.target(), count + 1, self.instruction.c());
        self.state.frame().set_pc(self.proto, self.pc + 1);
        Flow::Run
    }

    fn check_undefined(self) -> Result<Flow> {
        if self.target().get().is_nil() {
            return self.next();
        }
        let name =
            self.instruction.bx().checked_sub(1).and_then(|at| self.proto.constant(at).as_string());
        let name = name.map_or(c"?", |name| name.c_str());
        Err(self.state.runtime_error(parts!["global '", name, "' already defined"]))
    }
}
