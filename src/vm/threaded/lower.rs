//! Lowering: choosing a handler for each stored instruction, and decoding its operands.

use super::arithmetic::{Arithmetic, BitNot, Negate, ShiftConstant, source};
use super::branches::{
    Equal, EqualConstant, EqualImmediate, EqualTag, Jump, JumpBack, Order, OrderImmediate, Test,
    TestSet, relation,
};
use super::calls::{self, Call, Return, ReturnNothing, ReturnOne, TailCall, Vararg, VarargPrepare};
use super::loops::{Counted, ForLoop, ForPrepare, IterateCall, IterateLoop, IteratePrepare};
use super::metamethods::{Metamethod, other};
use super::moves::{
    Close, Closure, Concatenate, GetUpvalue, Load, LoadAndSkip, LoadNil, MarkToClose, Move, Not,
    Pass, SetUpvalue, Succeed,
};
use super::reads::{GetField, GetIndex, GetTable, GetUpvalueField, Length, Method};
use super::writes::{NewTable, SetField, SetItem, SetList, SetUpvalueField, stored};
use super::{code, decline};
use crate::bytecode::{Instruction, Op, Varargs};
use crate::heap::{Gc, Proto, Step, Tag, Value};
use crate::number::ArithOp;
use crate::version::format::METHOD_KEY_IS_SHORT_CONSTANT;
use crate::vm::State;
use std::cell::Cell;

/// Notes that about `work` instructions of a reachable function have run in the stored form.
/// Once that is four times as many as it has, lowering would have cost no more.
pub(crate) fn warm(state: &State, proto: Gc<Proto>, work: usize) {
    if proto.steps().is_empty() {
        let heat = (proto.header.word.get() as usize).saturating_add(work);
        proto.header.word.set(heat.min(u32::MAX as usize) as u32);
        if heat > 4 * proto.function.code.len() || state.global().hot_threshold.get() == 1 {
            lower(state, proto);
        }
    } else {
        super::metered::prepare(state, proto);
    }
}

/// Notes a call of a reachable function, which is taken to run half of its instructions.
#[inline]
pub(crate) fn warm_by_call(state: &State, proto: Gc<Proto>) {
    warm(state, proto, proto.function.code.len() / 2 + 1);
}

/// Gives a reachable function its executed form, if it has none and memory allows.
pub(crate) fn lower(state: &State, proto: Gc<Proto>) {
    if !proto.steps().is_empty() {
        return;
    }
    let lower_one = |pc| Site::at(proto, pc).lower_and_fuse();
    if proto.set_steps(state.heap(), lower_one).is_ok() {
        start_counting(state, proto);
    }
}

/// Has a function's entry and its loops count towards being hot, if anything is to be compiled.
fn start_counting(state: &State, proto: Gc<Proto>) {
    let Some(countdown) = state.global().hot_threshold.get().checked_sub(1) else {
        return proto.entry.set(plain_entry(proto));
    };
    for (pc, step) in proto.steps().iter().enumerate() {
        if let Some(counted) = counting_handler(proto, pc) {
            step.handler.set(counted);
            step.d.set(countdown);
        }
    }
    proto.header.word.set(countdown.into());
    proto.entry.set(calls::enter_counting as *const ());
}

/// Undoes all that an accelerator has done to a lowered function.
#[cfg(jit)]
pub(crate) fn restore(state: &State, proto: Gc<Proto>) {
    for (pc, step) in proto.steps().iter().enumerate() {
        step.handler.set(Site::at(proto, pc).lower_and_fuse().handler.get());
        if matches!(proto.function.code[pc].op(), Op::Call | Op::IterateCall) {
            step.x.set(plain_resume(proto, pc) as u64);
        }
    }
    start_counting(state, proto);
}

/// The code that resumes a calling step which is not compiled.
#[cfg(jit)]
pub(crate) fn plain_resume(proto: Gc<Proto>, pc: usize) -> *const () {
    plain_step(proto, pc).x.get() as *const ()
}

/// The step that does an instruction and nothing more.
pub(super) fn plain_step(proto: Gc<Proto>, pc: usize) -> Step {
    Site::at(proto, pc).lower()
}

/// The handler of that step.
pub(crate) fn plain_handler(proto: Gc<Proto>, pc: usize) -> *const () {
    plain_step(proto, pc).handler.get()
}

/// The entry of a lowered function that neither counts nor is compiled.
pub(crate) fn plain_entry(proto: Gc<Proto>) -> *const () {
    Site::at(proto, 0).lower_and_fuse().handler.get()
}

/// The handler that also counts, if the instruction closes a loop.
fn counting_handler(proto: Gc<Proto>, pc: usize) -> Option<*const ()> {
    let instruction = proto.function.code[pc];
    match instruction.op() {
        Op::ForLoop => Some(code::<Counted<ForLoop>>()),
        Op::IterateCall => Some(code::<Counted<IterateCall>>()),
        Op::Jump if instruction.jump_offset() < 0 => Some(code::<Counted<JumpBack>>()),
        _ => None,
    }
}

/// The code of a handler whose constant parameters are chosen by conditions, after any fixed ones.
macro_rules! variant {
    ($handler:ident[$($fixed:tt),*]) => { code::<$handler<$($fixed),*>>() };
    ($handler:ident[$($fixed:tt),*], $condition:expr $(, $rest:expr)*) => {
        if $condition {
            variant!($handler[$($fixed,)* true] $(, $rest)*)
        } else {
            variant!($handler[$($fixed,)* false] $(, $rest)*)
        }
    };
}

fn arithmetic_handler<const SOURCE: u8>(op: ArithOp) -> *const () {
    macro_rules! by_op {
        ($($op:ident)*) => {
            match op {
                $(ArithOp::$op => code::<Arithmetic<{ ArithOp::$op as u8 }, SOURCE>>(),)*
                _ => decline as *const (),
            }
        };
    }
    by_op! {
        Add Subtract Multiply Modulo Power Divide FloorDivide
        BitAnd BitOr BitXor ShiftLeft ShiftRight
    }
}

fn register(number: usize) -> u16 {
    (number * size_of::<Value>()) as u16
}

fn step(handler: *const (), [a, b, c]: [u16; 3], x: u64) -> Step {
    Step { handler: Cell::new(handler), a, b, c, d: Cell::new(0), x: Cell::new(x) }
}

fn declined() -> Step {
    step(decline as *const (), [0; 3], 0)
}

/// The instruction being lowered.
#[derive(Clone, Copy)]
struct Site {
    proto: Gc<Proto>,
    pc: usize,
    instruction: Instruction,
}

impl Site {
    fn at(proto: Gc<Proto>, pc: usize) -> Self {
        Self { proto, pc, instruction: proto.function.code[pc] }
    }

    fn following(self) -> Instruction {
        self.proto.function.code[self.pc + 1]
    }

    fn distance_to(self, pc: usize) -> u64 {
        (pc.wrapping_sub(self.pc)).wrapping_mul(size_of::<Step>()) as u64
    }

    /// The distance of the instruction's own jump.
    fn distance(self) -> u64 {
        self.distance_to(self.instruction.target(self.pc).unwrap_or(self.pc))
    }

    /// The distance that a test goes: to where its jump leads, or to the jump if that is backwards.
    fn test_distance(self) -> u64 {
        let jump = self.pc + 1;
        self.distance_to(self.following().target(jump).unwrap_or(jump).max(jump))
    }

    fn key(self, constant: usize) -> u64 {
        self.proto.constant(constant).bits
    }

    fn load(self, handler: *const (), value: Value) -> Step {
        step(handler, [register(self.instruction.a()), 0, value.tag() as u16], value.bits)
    }

    fn lower_and_fuse(self) -> Step {
        let step = self.lower();
        let next = self
            .proto
            .function
            .code
            .get(self.pc + 1)
            .filter(|_| step.handler.get() != decline as *const ());
        if let Some(fused) = next.and_then(|&next| super::fusion::fuse(self.instruction, next)) {
            step.handler.set(fused);
        }
        step
    }

    fn lower(self) -> Step {
        let Self { proto, instruction, .. } = self;
        let (raw_a, raw_b, raw_c) = (instruction.a(), instruction.b(), instruction.c());
        let (a, b, c) = (register(raw_a), register(raw_b), register(raw_c));
        let plain = |handler| step(handler, [a, b, c], 0);
        let jumping = |handler| step(handler, [a, 0, 0], self.distance());
        match instruction.op() {
            Op::Move => plain(code::<Move>()),
            Op::LoadInteger => self.load(code::<Load>(), i64::from(instruction.signed_bx()).into()),
            Op::LoadFloat => self.load(code::<Load>(), f64::from(instruction.signed_bx()).into()),
            Op::LoadConstant => self.load(code::<Load>(), proto.constant(instruction.bx())),
            Op::LoadConstantExtra => {
                self.load(code::<LoadAndSkip>(), proto.constant(self.following().ax()))
            }
            Op::LoadFalse => self.load(code::<Load>(), Value::FALSE),
            Op::LoadFalseSkip => self.load(code::<LoadAndSkip>(), Value::FALSE),
            Op::LoadTrue => self.load(code::<Load>(), Value::TRUE),
            Op::LoadNil if raw_b == 0 => self.load(code::<Load>(), Value::NIL),
            Op::LoadNil => step(code::<LoadNil>(), [a, register(raw_a + raw_b + 1), 0], 0),
            Op::GetUpvalue => step(code::<GetUpvalue>(), [a, raw_b as u16, 0], 0),
            Op::SetUpvalue => step(code::<SetUpvalue>(), [a, raw_b as u16, 0], 0),
            Op::GetUpvalueField => {
                step(code::<GetUpvalueField>(), [a, raw_b as u16, 0], self.key(raw_c))
            }
            Op::GetTable => plain(code::<GetTable>()),
            Op::GetIndex => step(code::<GetIndex>(), [a, b, raw_c as u16], 0),
            Op::GetField => step(code::<GetField>(), [a, b, 0], self.key(raw_c)),
            Op::Method => self.method(),
            Op::SetUpvalueField | Op::SetField => self.set_field(),
            Op::SetTable => self.set_item::<false>(b),
            Op::SetIndex => self.set_item::<true>(raw_b as u16),
            Op::NewTable => plain(code::<NewTable>()),
            Op::SetList if instruction.k() => declined(),
            Op::SetList => {
                let (count, offset) = instruction.table_operands();
                step(variant!(SetList[], count == 0), [a, count as u16, 0], offset as u64)
            }

            Op::Negate => plain(code::<Negate>()),
            Op::BitNot => plain(code::<BitNot>()),
            Op::Not => plain(code::<Not>()),
            Op::Length => plain(code::<Length>()),
            Op::Concatenate => step(code::<Concatenate>(), [a, raw_b as u16, 0], 0),
            Op::MarkToClose => plain(code::<MarkToClose>()),
            Op::Close => plain(code::<Close>()),
            Op::Closure => {
                let child = proto.function.children[instruction.bx()];
                step(code::<Closure>(), [a, 0, 0], child.as_ptr() as u64)
            }
            Op::Jump if instruction.jump_offset() < 0 => jumping(code::<JumpBack>()),
            Op::Jump => jumping(code::<Jump>()),
            Op::ForPrepare => jumping(code::<ForPrepare>()),
            Op::ForLoop => jumping(code::<ForLoop>()),
            Op::IteratePrepare => jumping(code::<IteratePrepare>()),
            Op::IterateLoop => jumping(code::<IterateLoop>()),
            Op::IterateCall => self.call(code::<IterateCall>(), 0, raw_c + 1),
            Op::Call => self.call(variant!(Call[], raw_b == 0), register(raw_a + raw_b), raw_c),
            Op::TailCall => self.leave(variant!(TailCall[], raw_b == 0), raw_a + raw_b),
            Op::Return => self
                .leave(variant!(Return[], raw_b == 0, instruction.k()), (raw_a + raw_b).max(1) - 1),
            Op::ReturnNothing => plain(code::<ReturnNothing>()),
            Op::ReturnOne => plain(code::<ReturnOne>()),
            Op::VarargPrepare if proto.function.varargs == Varargs::Hidden => {
                let sizes = [0, proto.function.parameter_count, proto.function.frame_size];
                step(code::<VarargPrepare>(), sizes.map(u16::from), 0)
            }
            Op::Vararg if !instruction.k() => step(code::<Vararg>(), [a, 0, raw_c as u16], 0),
            Op::Catch | Op::CatchWith => plain(code::<Pass>()),
            Op::CatchEnd
                if (raw_b == 0 && raw_c == 0)
                    || (raw_b != 0 && (1..=raw_b + 1).contains(&raw_c)) =>
            {
                plain(code::<Succeed>())
            }
            op if op.is_metamethod() => self.metamethod(),
            op if op.is_arithmetic() => self.arithmetic(),
            op if op.is_test() => self.test(),
            _ => declined(),
        }
    }

    fn call(self, handler: *const (), end: u16, results: usize) -> Step {
        let resume = if matches!(results, 1 | 2) { calls::resume_one } else { calls::resume_many };
        step(handler, [register(self.instruction.a()), end, results as u16], resume as usize as u64)
    }

    fn leave(self, handler: *const (), end: usize) -> Step {
        let function = &self.proto.function;
        let hides = function.varargs == Varargs::Hidden;
        let shift = if hides { u16::from(function.parameter_count) + 1 } else { 0 };
        step(handler, [register(self.instruction.a()), register(end), shift], 0)
    }

    fn method(self) -> Step {
        let instruction = self.instruction;
        let is_constant = METHOD_KEY_IS_SHORT_CONSTANT || instruction.k();
        if !is_constant || self.proto.constant(instruction.c()).tag() != Tag::ShortString {
            return declined();
        }
        step(
            code::<Method>(),
            [register(instruction.a()), register(instruction.b()), 0],
            self.key(instruction.c()),
        )
    }

    fn set_field(self) -> Step {
        let instruction = self.instruction;
        let is_upvalue = instruction.op() == Op::SetUpvalueField;
        let a = if is_upvalue { instruction.a() as u16 } else { register(instruction.a()) };
        macro_rules! from {
            ($from:expr, $b:expr, $c:expr) => {{
                let handler = if is_upvalue {
                    code::<SetUpvalueField<{ $from }>>()
                } else {
                    code::<SetField<{ $from }>>()
                };
                step(handler, [a, $b, $c], self.key(instruction.b()))
            }};
        }
        if !instruction.k() {
            return from!(stored::REGISTER, 0, register(instruction.c()));
        }
        let value = self.proto.constant(instruction.c());
        match i16::try_from(value.bits as i64) {
            Ok(small) => from!(stored::IMMEDIATE, value.tag() as u16, small as u16),
            Err(_) => from!(stored::NUMBERED, 0, instruction.c() as u16),
        }
    }

    fn set_item<const IS_INDEX: bool>(self, key: u16) -> Step {
        let (instruction, a) = (self.instruction, register(self.instruction.a()));
        if !instruction.k() {
            return step(
                code::<SetItem<{ stored::REGISTER }, IS_INDEX>>(),
                [a, key, register(instruction.c())],
                0,
            );
        }
        let value = self.proto.constant(instruction.c());
        step(
            code::<SetItem<{ stored::CONSTANT }, IS_INDEX>>(),
            [a, key, value.tag() as u16],
            value.bits,
        )
    }

    fn arithmetic(self) -> Step {
        let instruction = self.instruction;
        let (op, constant) = self.proto.arithmetic(instruction);
        let handler = match constant.map(Value::tag) {
            _ if instruction.op() == Op::ShiftLeftImmediate => code::<ShiftConstant>(),
            None => arithmetic_handler::<{ source::REGISTER }>(op),
            Some(Tag::Integer) => arithmetic_handler::<{ source::INTEGER }>(op),
            Some(_) => arithmetic_handler::<{ source::FLOAT }>(op),
        };
        let registers = [instruction.a(), instruction.b(), instruction.c()].map(register);
        step(handler, registers, constant.map_or(0, |constant| constant.bits))
    }

    fn metamethod(self) -> Step {
        let instruction = self.instruction;
        let (a, b) =
            (register(self.proto.function.code[self.pc - 1].a()), register(instruction.a()));
        let (handler, c, x) = match self.proto.metamethod_constant(instruction) {
            None => (code::<Metamethod<{ other::REGISTER }>>(), register(instruction.b()), 0),
            Some(value) if instruction.k() => {
                (code::<Metamethod<{ other::LEFT }>>(), value.tag() as u16, value.bits)
            }
            Some(value) => (code::<Metamethod<{ other::RIGHT }>>(), value.tag() as u16, value.bits),
        };
        Step { d: Cell::new(instruction.c() as u16), ..step(handler, [a, b, c], x) }
    }

    fn test(self) -> Step {
        let (instruction, when) = (self.instruction, self.instruction.k());
        let (a, distance) = (register(instruction.a()), self.test_distance());
        let with_register = |handler| step(handler, [a, register(instruction.b()), 0], distance);
        let with_number = |handler| step(handler, [a, instruction.signed_b() as u16, 0], distance);
        match instruction.op() {
            Op::Test => with_register(variant!(Test[], when)),
            Op::TestSet => with_register(variant!(TestSet[], when)),
            Op::Equal => with_register(variant!(Equal[], when)),
            Op::Less => with_register(variant!(Order[{ relation::LESS }], when)),
            Op::LessEqual => with_register(variant!(Order[{ relation::LESS_EQUAL }], when)),
            Op::EqualImmediate => with_number(variant!(EqualImmediate[], when)),
            Op::LessImmediate => with_number(variant!(OrderImmediate[{ relation::LESS }], when)),
            Op::LessEqualImmediate => {
                with_number(variant!(OrderImmediate[{ relation::LESS_EQUAL }], when))
            }
            Op::GreaterImmediate => {
                with_number(variant!(OrderImmediate[{ relation::GREATER }], when))
            }
            Op::GreaterEqualImmediate => {
                with_number(variant!(OrderImmediate[{ relation::GREATER_EQUAL }], when))
            }
            _ => match self.proto.constant(instruction.b()) {
                Value { tag, .. } if !tag.has_payload() => {
                    step(variant!(EqualTag[], when), [a, tag as u16, 0], distance)
                }
                Value { tag: tag @ (Tag::Integer | Tag::Float | Tag::ShortString), bits } => {
                    let halves = [a, distance as u16, (distance >> 16) as u16];
                    Step {
                        d: Cell::new(tag as u16),
                        ..step(variant!(EqualConstant[], when), halves, bits)
                    }
                }
                _ => declined(),
            },
        }
    }
}
