//! What the JIT works out about a function before it compiles any of it.

use crate::bytecode::{Function, Instruction, Op, Operand};
use crate::heap::{Gc, Proto, Str};
use crate::memory::{Allocator, Buffer, OutOfMemory};
use crate::version::format::{GENERIC_FOR_CONTROL, GENERIC_FOR_VARIABLE, NUMERIC_FOR_VARIABLE};
use crate::vm::general::numeric;

type Code = Function<Str, Gc<Proto>>;

/// How many instructions the passes of liveness may visit in all.
const PROPAGATION_BUDGET: usize = 200_000;

/// A set of registers. Those too high to have a bit are in every set.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Registers(u64);

impl Registers {
    pub fn contains(self, register: usize) -> bool {
        register >= 64 || self.0 >> register & 1 != 0
    }
}

fn one(register: usize) -> u64 {
    run(register, 1)
}

fn from(register: usize) -> u64 {
    u64::MAX.checked_shl(register as u32).unwrap_or(0)
}

fn run(first: usize, count: usize) -> u64 {
    from(first) & !from(first + count)
}

/// The values from `first` on, by an operand that is their count plus one, or zero for all.
fn counted(first: usize, operand: usize) -> u64 {
    operand.checked_sub(1).map_or(from(first), |count| run(first, count))
}

/// What holds just before one instruction.
#[derive(Clone, Copy, Default)]
pub struct Point {
    /// The registers whose present values the code may yet read.
    pub used: Registers,
    /// Those, and the ones that the collector, a closure or the debug interface may see.
    pub observed: Registers,
    /// How many instructions lead here.
    arrivals: u8,
    /// If a loop starts here, its last instruction; else zero.
    loop_end: u32,
}

impl Point {
    pub fn is_join(self) -> bool {
        self.arrivals > 1
    }

    pub fn starts_loop(self) -> bool {
        self.loop_end != 0
    }
}

pub struct Analysis {
    pub points: Buffer<Point>,
    /// The registers that a closure captures or that are to be closed, at any time.
    pub captured: Registers,
}

/// The step of the numeric loop that ends at `pc`, if the code says what it is.
pub fn constant_step(code: &[Instruction], points: &[Point], pc: usize) -> Option<i32> {
    let prepare = code[pc].target(pc)?.checked_sub(1)?;
    let load = code[prepare.checked_sub(1)?];
    let is_step = load.op() == Op::LoadInteger && load.a() == code[pc].a() + 2;
    (is_step && !points[prepare].is_join()).then(|| load.signed_bx())
}

/// The instructions that can follow the one at `pc`.
pub fn successors(code: &[Instruction], pc: usize) -> impl Iterator<Item = usize> + use<> {
    let instruction = code[pc];
    let target = instruction.target(pc);
    let (first, second) = match instruction.op() {
        Op::Return | Op::ReturnNothing | Op::ReturnOne => (None, None),
        Op::Jump | Op::IteratePrepare => (target, None),
        Op::ForPrepare | Op::ForLoop | Op::IterateLoop => (Some(pc + 1), target),
        Op::LoadFalseSkip | Op::LoadConstantExtra | Op::NewTable => (Some(pc + 2), None),
        Op::SetList if instruction.k() => (Some(pc + 2), None),
        op if op.is_arithmetic() => (Some(pc + 2), None),
        op if op.is_test() => (Some(pc + 1), Some(pc + 2)),
        _ => (Some(pc + 1), None),
    };
    let end = code.len();
    first.into_iter().chain(second).filter(move |&next| next < end)
}

/// The registers that an instruction reads, and those that it is sure to overwrite.
fn effects(function: &Code, points: &[Point], pc: usize) -> (u64, u64) {
    let instruction = function.code[pc];
    let (a, b, c) = (instruction.a(), instruction.b(), instruction.c());
    match instruction.op() {
        Op::LoadNil => (0, run(a, b + 1)),
        Op::Method => (
            one(b)
                | if instruction.k() || crate::version::format::METHOD_KEY_IS_SHORT_CONSTANT {
                    0
                } else {
                    one(c)
                },
            run(a, 2),
        ),
        Op::TestSet => (one(b), 0),
        Op::Concatenate => (run(a, b), one(a)),
        Op::Call | Op::TailCall => (one(a) | counted(a + 1, b), from(a)),
        Op::Return => (counted(a, b), 0),
        Op::Vararg => (if instruction.k() { one(b) } else { 0 }, counted(a, c)),
        Op::VarargPrepare => (run(0, function.parameter_count.into()), 0),
        Op::SetList => {
            (counted(a, instruction.list_count() + 2 * usize::from(!instruction.uses_top())), 0)
        }
        Op::ForPrepare => (run(a, 3), run(a, NUMERIC_FOR_VARIABLE + 1)),
        Op::ForLoop => {
            let step =
                constant_step(&function.code, points, pc).map_or(one(a + numeric::STEP), |_| 0);
            (one(a + numeric::BOUND) | one(a + numeric::CONTROL) | step, 0)
        }
        Op::IteratePrepare => (run(a, 4), 0),
        Op::IterateCall => {
            (run(a, 4), from(a + GENERIC_FOR_VARIABLE) & !one(a + GENERIC_FOR_CONTROL))
        }
        Op::IterateLoop => (one(a + GENERIC_FOR_VARIABLE), 0),
        Op::Catch => (0, 0),
        Op::CatchEnd => (counted(a + 1, b), one(a)),
        Op::Closure => (captures(function, instruction), one(a)),
        op => {
            let reads = |operand, number| match operand {
                Operand::Register => one(number),
                Operand::Value if !instruction.k() => one(number),
                _ => 0,
            };
            let [first, second, third] = op.operands();
            (
                reads(first, a) | reads(second, b) | reads(third, c),
                if first == Operand::Target { one(a) } else { 0 },
            )
        }
    }
}

/// The registers that an instruction captures, or marks to be closed.
fn captures(function: &Code, instruction: Instruction) -> u64 {
    match instruction.op() {
        Op::Closure => {
            let upvalues = function.children[instruction.bx()].get_ref().function.upvalues.iter();
            upvalues
                .filter(|upvalue| upvalue.in_stack)
                .fold(0, |set, upvalue| set | one(upvalue.index.into()))
        }
        Op::MarkToClose | Op::CatchWith => one(instruction.a()),
        Op::IteratePrepare => one(instruction.a() + crate::version::format::GENERIC_FOR_CLOSING),
        _ => 0,
    }
}

impl Analysis {
    pub fn new(allocator: Allocator, function: &Code) -> Result<Self, OutOfMemory> {
        let code = &function.code;
        let mut points = Buffer::with_capacity(allocator, code.len())?;
        points.resize(code.len(), Point::default())?;
        points[0].arrivals = 1;
        for pc in (0..code.len())
            .filter(|&pc| !code[pc].op().is_metamethod() && code[pc].op() != Op::ExtraArgument)
        {
            for next in successors(code, pc) {
                points[next].arrivals = points[next].arrivals.saturating_add(1);
                if next <= pc {
                    points[next].loop_end = pc.max(1) as u32;
                }
            }
        }
        let captured =
            code.iter().fold(0, |set, &instruction| set | captures(function, instruction));
        let mut analysis = Self { points, captured: Registers(captured) };
        analysis.find_named(allocator, function)?;
        // A chain of jumps backwards takes a pass for each. Rather than that, all counts as live.
        if (0..(PROPAGATION_BUDGET / code.len()).max(4)).all(|_| analysis.propagate(function)) {
            for point in analysis.points.iter_mut() {
                (point.used, point.observed) = (Registers(u64::MAX), Registers(u64::MAX));
            }
        }
        Ok(analysis)
    }

    /// Starts each point's observed registers with its named locals. Without names, any register
    /// that is ever captured counts.
    fn find_named(&mut self, allocator: Allocator, function: &Code) -> Result<(), OutOfMemory> {
        let mut changes = Buffer::<i32>::new(allocator);
        changes.resize(self.points.len() + 1, 0)?;
        let last = self.points.len();
        for local in function.locals.iter().filter(|local| local.start_pc < local.end_pc) {
            changes[last.min(local.start_pc as usize)] += 1;
            changes[last.min(local.end_pc as usize)] -= 1;
        }
        let unnamed = if function.locals.is_empty() { self.captured.0 } else { 0 };
        let mut active = 0;
        for (pc, point) in self.points.iter_mut().enumerate() {
            active += changes[pc];
            let instruction = function.code[pc];
            // A collection during a call sees all that is below the callee. A handler is not named.
            let below = match instruction.op() {
                Op::Call
                | Op::TailCall
                | Op::IterateCall
                | Op::NewTable
                | Op::Closure
                | Op::Concatenate => instruction.a(),
                Op::CatchEnd => {
                    instruction.a() + usize::from(self.captured.contains(instruction.a()))
                }
                _ => 0,
            };
            let needed = match instruction.op() {
                // A variable's name ends before the instruction that closes it.
                Op::Close => self.captured.0 & from(instruction.a()),
                Op::Return | Op::TailCall => self.captured.0,
                // Compiled code may know the step, but the interpreter reads it.
                Op::ForLoop => one(instruction.a() + numeric::STEP),
                _ => 0,
            };
            point.observed = Registers(!from(below.max(active as usize)) | unnamed | needed);
        }
        Ok(())
    }

    /// One backward pass of liveness. Tells whether anything changed.
    fn propagate(&mut self, function: &Code) -> bool {
        let mut changed = false;
        for pc in (0..self.points.len()).rev() {
            let (reads, writes) = effects(function, &self.points, pc);
            let after = |set: fn(&Point) -> Registers| {
                successors(&function.code, pc).fold(0, |all, next| all | set(&self.points[next]).0)
            };
            let used = Registers(after(|point| point.used) & !writes | reads);
            let observed = after(|point| point.observed) & !writes | reads;
            let point = &mut self.points[pc];
            let observed = Registers(observed | point.observed.0);
            changed |= (used, observed) != (point.used, point.observed);
            (point.used, point.observed) = (used, observed);
        }
        changed
    }

    /// The registers that are worth knowing about at `pc`: at the start of a loop, those it reads.
    pub fn relevant(&self, function: &Code, pc: usize) -> Registers {
        let point = self.points[pc];
        if !point.starts_loop() {
            return point.used;
        }
        let reads = (pc..=point.loop_end as usize).map(|pc| effects(function, &self.points, pc).0);
        Registers(point.used.0 & reads.fold(0, |all, reads| all | reads))
    }
}
