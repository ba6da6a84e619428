//! Checks that a function from a binary chunk is safe to run.
//!
//! Whoever runs a verified function may rely on all of this:
//!
//! - Every register, constant, upvalue and child that an instruction names exists, runs of
//!   registers included, and each constant has the type that the instruction table gives it.
//! - Control stays inside the code and never reaches an `ExtraArgument`.
//! - Instructions that come in pairs are paired, and nothing jumps between the two: a test and its
//!   jump (which alone may also be a target), arithmetic and its metamethod call, an instruction
//!   and its extra argument, one that sets the top and one that takes values up to it.
//! - Each loop's instructions agree on their registers and point at each other.
//! - A vararg function starts with `VarargPrepare`, which runs once, and returns accordingly.
//! - A function that captures or closes a register returns only by instructions that close.
//! - No upvalue is open on a register that a call, or a finalizer, may take for its frame.
//! - Protected regions nest. Control enters one only at its `Catch` and leaves only at its
//!   `CatchEnd`, and it holds no return, loop or variable to close.
//! - The line table and the list of locals fit the code and the frame.
//!
//! It says nothing about the values in registers. The instructions that expect a type of them
//! (`SetList`, the loops, `Vararg` from a table) must check it as they run, and any register of
//! the frame may be read before it is written.

use super::reader::Flaw;
use super::{
    ChunkFunction, Constant, Event, HashIndex, Input, Instruction, Layout, LineTable, Op, Operand,
    PAUSE_INTERVAL, Text, Varargs,
};
use crate::memory::Buffer;
use crate::version::format::{
    GENERIC_FOR_VARIABLE, HAS_NAMED_VARARGS, METHOD_KEY_IS_SHORT_CONSTANT, NUMERIC_FOR_VARIABLE,
};

type Verdict = Result<(), Flaw>;

fn require(condition: bool, complaint: &'static str) -> Verdict {
    if condition { Ok(()) } else { Err(Flaw::Format(complaint)) }
}

/// Pauses now and then, as the count of instructions `visited` grows.
#[inline(always)]
pub(super) fn pace(visited: usize, input: &mut Input) -> Verdict {
    if (visited + 1).is_multiple_of(PAUSE_INTERVAL) {
        input.pause().map_err(|_| Flaw::Stopped)?;
    }
    Ok(())
}

/// Checks `function`, whose children are in `functions` and have been checked.
pub(super) fn verify(
    function: &ChunkFunction,
    functions: &[ChunkFunction],
    is_extended: bool,
    input: &mut Input,
) -> Verdict {
    let frame_size = usize::from(function.frame_size);
    let vararg_register = usize::from(HAS_NAMED_VARARGS && function.is_vararg());
    let parameters = usize::from(function.parameter_count) + vararg_register;
    require(parameters <= frame_size, "parameters exceed the frame")?;
    require(function.upvalues.len() <= Instruction::MAX_OPERAND, "too many upvalues")?;
    let is_known =
        |i: &Instruction| i.checked_op().is_some_and(|op| is_extended || !op.is_extension());
    require(function.code.iter().all(is_known), "invalid opcode")?;
    let is_prepared = function.code.first().is_some_and(|first| first.op() == Op::VarargPrepare);
    require(is_prepared == function.is_vararg(), "misplaced vararg preparation")?;
    let last = function.code.last().map(|last| last.op());
    let returns = matches!(last, Some(Op::Return | Op::ReturnNothing | Op::ReturnOne));
    require(returns, "code does not end in a return")?;

    let closes =
        function.code.iter().any(|i| matches!(i.op(), Op::MarkToClose | Op::IteratePrepare));
    let captures = captures(function, functions)?;
    let checker = Checker { function, frame_size, must_close: captures || closes };
    let mut before_is_paired = false;
    for (pc, &instruction) in function.code.iter().enumerate() {
        pace(pc, input)?;
        checker.operands(instruction)?;
        checker.extent(pc, instruction)?;
        let is_paired = is_paired(instruction);
        if is_paired || before_is_paired {
            checker.pairing(pc, instruction)?;
        }
        before_is_paired = is_paired;
        checker.control(pc, instruction)?;
    }
    if is_extended {
        regions(function)?;
        function.enums.iter().try_for_each(family)?;
    }
    if captures {
        super::captures::check(function, functions, input)?;
    }
    lines(function)?;
    locals(function)
}

/// Checks where the children find their upvalues, and tells whether any is a register.
fn captures(function: &ChunkFunction, functions: &[ChunkFunction]) -> Result<bool, Flaw> {
    let mut captures = false;
    for &child in function.children.iter() {
        for upvalue in functions[child as usize].upvalues.iter() {
            let limit = match upvalue.in_stack {
                true => usize::from(function.frame_size),
                false => function.upvalues.len(),
            };
            require(usize::from(upvalue.index) < limit, "captured variable out of range")?;
            captures |= upvalue.in_stack;
        }
    }
    Ok(captures)
}

struct Checker<'a> {
    function: &'a ChunkFunction,
    frame_size: usize,
    must_close: bool,
}

impl Checker<'_> {
    fn at(&self, pc: usize) -> Result<Instruction, Flaw> {
        self.function.code.get(pc).copied().ok_or(Flaw::Format("control leaves the code"))
    }

    /// Checks that the registers below `end` exist.
    fn registers(&self, end: usize) -> Verdict {
        require(end <= self.frame_size, "register out of range")
    }

    fn constant(&self, index: usize, fits: impl Fn(Constant<Text>) -> bool) -> Verdict {
        let constant = self.function.constants.get(index);
        let constant = constant.ok_or(Flaw::Format("constant out of range"))?;
        require(fits(*constant), "constant of the wrong type")
    }

    fn operands(&self, instruction: Instruction) -> Verdict {
        let op = instruction.op();
        let b = if op.layout() == Layout::Abx { instruction.bx() } else { instruction.b() };
        let ([first, second, third], k) = (op.operands(), instruction.k());
        self.operand(first, instruction.a(), k)?;
        self.operand(second, b, k)?;
        self.operand(third, instruction.c(), k)
    }

    #[inline(always)]
    fn operand(&self, operand: Operand, value: usize, k: bool) -> Verdict {
        use Constant::{Enum, Float, Integer, String};
        let operand = match operand {
            Operand::Key if METHOD_KEY_IS_SHORT_CONSTANT => Operand::Name,
            Operand::Value if k => Operand::Literal,
            _ => operand,
        };
        match operand {
            Operand::Unused | Operand::Unsigned | Operand::Signed => Ok(()),
            Operand::Register | Operand::Target => self.registers(value + 1),
            Operand::Base => self.registers(value),
            Operand::Upvalue => {
                require(value < self.function.upvalues.len(), "upvalue out of range")
            }
            Operand::Child => {
                require(value < self.function.children.len(), "function out of range")
            }
            Operand::Constant => self.constant(value, |_| true),
            Operand::Literal => self.constant(value, |c| !matches!(c, Enum(_))),
            Operand::Name => self.constant(value, |c| matches!(c, String(text) if text.is_short())),
            Operand::Number => self.constant(value, |c| matches!(c, Integer(_) | Float(_))),
            Operand::Integer => self.constant(value, |c| matches!(c, Integer(_))),
            Operand::Key if k => self.constant(value, |c| matches!(c, String(_))),
            Operand::Key | Operand::Value => self.registers(value + 1),
            Operand::Event => require(Event::arithmetic(value).is_some(), "invalid event"),
        }
    }

    /// Checks what an instruction touches beyond its plain operands.
    fn extent(&self, pc: usize, instruction: Instruction) -> Verdict {
        let (a, b, c) = (instruction.a(), instruction.b(), instruction.c());
        let varargs = self.function.varargs;
        let is_vararg_register = b == usize::from(self.function.parameter_count);
        match instruction.op() {
            Op::LoadConstantExtra => self.constant(self.at(pc + 1)?.ax(), |_| true),
            Op::LoadNil => self.registers(a + b + 1),
            Op::Method | Op::Catch | Op::CatchWith => self.registers(a + 2),
            Op::Concatenate => require(b >= 2, "invalid concatenation").and(self.registers(a + b)),
            Op::Call | Op::CatchEnd => self.registers(a + b.max(c.saturating_sub(1))),
            Op::TailCall => self.registers(a + b),
            Op::Return => self.registers(a + b.saturating_sub(1)),
            Op::SetList => {
                let offset = instruction.list_offset(self.at(pc + 1)?);
                require(offset <= pc * Instruction::MAX_OPERAND, "invalid table size")?;
                self.registers(a + instruction.list_count() + 1)
            }
            Op::NewTable => {
                // No instruction fills more than a frame's worth of items, or more than one field.
                let (items, fields) = instruction.table_sizes(self.at(pc + 1)?);
                let rest = self.function.code.len() - pc;
                let is_sane = items <= rest * Instruction::MAX_OPERAND && fields <= rest * 2;
                require(is_sane && instruction.table_operands().0 <= 32, "invalid table size")
            }
            Op::ForPrepare | Op::ForLoop => self.registers(a + NUMERIC_FOR_VARIABLE + 1),
            Op::IteratePrepare | Op::IterateCall | Op::IterateLoop => {
                // The iterator and its two arguments are copied to the place of the variables.
                let variables = if instruction.op() == Op::IterateCall { c } else { 1 };
                require(variables > 0, "loop without variables")?;
                self.registers(a + GENERIC_FOR_VARIABLE + variables.max(3))
            }
            Op::Vararg => {
                let is_sound = match varargs {
                    Varargs::None => false,
                    Varargs::Hidden => !instruction.k(),
                    Varargs::Table => instruction.k() && is_vararg_register,
                };
                require(is_sound, "invalid use of varargs")?;
                self.registers(a + c.saturating_sub(1))
            }
            Op::GetVararg => require(varargs == Varargs::Hidden, "invalid use of varargs"),
            Op::VarargPrepare => {
                let counts = HAS_NAMED_VARARGS || a == usize::from(self.function.parameter_count);
                require(pc == 0 && counts, "misplaced vararg preparation")
            }
            Op::CheckUndefined => match instruction.bx().checked_sub(1) {
                Some(name) => self.constant(name, |c| matches!(c, Constant::String(_))),
                None => Ok(()),
            },
            _ => Ok(()),
        }
    }

    /// Checks an instruction against its neighbours.
    fn pairing(&self, pc: usize, instruction: Instruction) -> Verdict {
        let op = instruction.op();
        let before = self.function.code.get(pc.wrapping_sub(1)).copied();
        let has_extra = |i: Instruction| match i.op() {
            Op::LoadConstantExtra | Op::NewTable => true,
            op => op == Op::SetList && i.k(),
        };
        let is_extra = op == Op::ExtraArgument;
        require(is_extra == before.is_some_and(has_extra), "misplaced extra argument")?;
        let follows_arithmetic = before.is_some_and(|before| before.op().is_arithmetic());
        require(op.is_metamethod() == follows_arithmetic, "misplaced metamethod call")?;
        let follows_top = before.is_some_and(Instruction::sets_top);
        require(instruction.uses_top() == follows_top, "values left open")?;
        let follows_iteration = before.is_some_and(|before| before.op() == Op::IterateCall);
        require((op == Op::IterateLoop) == follows_iteration, "malformed loop")?;
        let Some(before) = before else { return Ok(()) };
        require(op == Op::Jump || !before.op().is_test(), "test without a jump")?;
        require(!follows_arithmetic || agrees(before, instruction), "misplaced metamethod call")?;
        require(!follows_iteration || before.a() == instruction.a(), "malformed loop")?;
        require(before.op() != Op::TailCall || op == Op::Return, "values left open")?;
        let first_value = instruction.a() + usize::from(op != Op::Return);
        require(!follows_top || before.a() >= first_value, "values left open")
    }

    /// Checks that control may arrive at `pc` from elsewhere than the instruction before.
    fn entry(&self, pc: usize) -> Verdict {
        let instruction = self.at(pc)?;
        let op = instruction.op();
        let is_second = matches!(op, Op::ExtraArgument | Op::VarargPrepare | Op::IterateLoop);
        require(!(is_second || op.is_metamethod() || instruction.uses_top()), "invalid jump")
    }

    /// Checks where an instruction sends control.
    fn control(&self, pc: usize, instruction: Instruction) -> Verdict {
        let op = instruction.op();
        let target = instruction.target(pc).unwrap_or(pc);
        let points_back = |from: usize, op: Op| {
            let other = self.at(from)?;
            let is_partner = other.op() == op && other.a() == instruction.a();
            require(is_partner && other.target(from) == Some(pc + 1), "malformed loop")
        };
        let has_start = |op: Op, end: usize| {
            let start = self.at(target.wrapping_sub(1))?;
            require(start.op() == op && start.target(target - 1) == Some(end), "malformed loop")
        };
        let hidden = self.function.return_operand();
        match op {
            Op::Jump => self.entry(target),
            Op::LoadFalseSkip => self.entry(pc + 2),
            _ if op.is_test() => self.entry(pc + 2),
            Op::ForPrepare => points_back(target - 1, Op::ForLoop),
            Op::ForLoop => has_start(Op::ForPrepare, pc + 1),
            Op::IteratePrepare => points_back(target + 1, Op::IterateLoop),
            Op::IterateLoop => has_start(Op::IteratePrepare, pc - 1),
            Op::Return | Op::TailCall => {
                let closes = instruction.k() || !self.must_close;
                require(closes && instruction.c() == hidden, "invalid return")
            }
            Op::ReturnNothing | Op::ReturnOne => {
                require(!self.must_close && hidden == 0, "invalid return")
            }
            _ => Ok(()),
        }
    }
}

/// Whether an instruction is either half of a pair.
#[inline(always)]
fn is_paired(instruction: Instruction) -> bool {
    match instruction.op() {
        Op::LoadConstantExtra | Op::NewTable | Op::SetList | Op::ExtraArgument => true,
        Op::IterateCall | Op::IterateLoop => true,
        op if op.is_arithmetic() || op.is_metamethod() || op.is_test() => true,
        _ => instruction.uses_top() || instruction.sets_top(),
    }
}

/// Whether `call` is the metamethod call for the operands and the event of `operation`.
fn agrees(operation: Instruction, call: Instruction) -> bool {
    let event_from = |first: Op| Event::Add as usize + operation.op() as usize - first as usize;
    let is = |event: Event| call.c() == event as usize;
    let is_same = call.b() == operation.c();
    let is_negated = call.signed_b() == -operation.signed_c();
    let matches = match (operation.op(), call.op()) {
        (Op::AddImmediate, Op::MetamethodImmediate) => {
            is(Event::Add) && is_same || is(Event::Subtract) && is_negated
        }
        (Op::ShiftRightImmediate, Op::MetamethodImmediate) => {
            is(Event::ShiftRight) && is_same || is(Event::ShiftLeft) && is_negated
        }
        (Op::ShiftLeftImmediate, Op::MetamethodImmediate) => is(Event::ShiftLeft) && is_same,
        (op, kind) => match (op.operands()[2], kind) {
            (Operand::Register, Op::Metamethod) => is_same && call.c() == event_from(Op::Add),
            (Operand::Number | Operand::Integer, Op::MetamethodConstant) => {
                is_same && call.c() == event_from(Op::AddConstant)
            }
            _ => false,
        },
    };
    matches && call.a() == operation.b()
}

/// Checks the protected regions.
fn regions(function: &ChunkFunction) -> Verdict {
    const COMPLAINT: &str = "malformed catch";
    const OUTSIDE: u32 = u32::MAX;
    let code = &function.code;
    // For each instruction, the `Catch` of the innermost region that holds it or that it ends.
    let mut owners = Buffer::with_capacity(code.allocator(), code.len())?;
    let mut owner = OUTSIDE;
    for (pc, instruction) in code.iter().enumerate() {
        owners.push(owner)?;
        let start = code.get(owner as usize);
        match instruction.op() {
            Op::Catch | Op::CatchWith => {
                require(start.is_none_or(|outer| outer.a() < instruction.a()), COMPLAINT)?;
                owner = pc as u32;
            }
            Op::CatchEnd => {
                let ends = |start: &Instruction| {
                    start.a() == instruction.a() && start.target(owner as usize) == Some(pc)
                };
                require(start.is_some_and(ends), COMPLAINT)?;
                owner = owners[owner as usize];
            }
            Op::Return | Op::ReturnNothing | Op::ReturnOne | Op::TailCall | Op::MarkToClose => {
                require(start.is_none(), COMPLAINT)?;
            }
            Op::Close | Op::ForPrepare | Op::ForLoop | Op::IteratePrepare | Op::IterateLoop => {
                require(start.is_none(), COMPLAINT)?;
            }
            op => {
                // What lies below the operand, the handler included, outlasts an error.
                let writes = op.operands()[0] == Operand::Target;
                require(
                    !writes || start.is_none_or(|start| start.a() < instruction.a()),
                    COMPLAINT,
                )?;
            }
        }
    }
    for (pc, instruction) in code.iter().enumerate() {
        let target = match instruction.op() {
            Op::Jump => instruction.target(pc),
            Op::LoadFalseSkip => Some(pc + 2),
            _ => None,
        };
        let stays = |to: usize| owners[to] == owners[pc] && (to > pc || owners[pc] == OUTSIDE);
        require(target.is_none_or(stays), COMPLAINT)?;
    }
    Ok(())
}

/// Checks that an enum has members, all different.
fn family(names: &Buffer<Text>) -> Verdict {
    const COMPLAINT: &str = "invalid enum";
    let mut seen = HashIndex::new(names.allocator());
    for &name in names.iter() {
        let hash = seen.hash_word(name.index() as u64);
        require(seen.find(hash, |earlier| names[earlier] == name).is_none(), COMPLAINT)?;
        seen.add(hash)?;
    }
    require(!names.is_empty(), COMPLAINT)
}

fn lines(function: &ChunkFunction) -> Verdict {
    const COMPLAINT: &str = "invalid line information";
    let LineTable { steps, anchors } = &function.lines;
    require(steps.is_empty() || steps.len() == function.code.len(), COMPLAINT)?;
    let anchored = (0..).zip(steps.iter()).filter(|&(_, &step)| step == LineTable::ANCHORED);
    require(anchored.map(|(pc, _)| pc).eq(anchors.iter().map(|anchor| anchor.pc)), COMPLAINT)?;
    let mut runs = steps.split(|&step| step == LineTable::ANCHORED);
    require(runs.all(|run| run.len() <= LineTable::MAX_RUN), COMPLAINT)?;
    require(function.line_numbers().all(|line| line <= i32::MAX as u32), COMPLAINT)
}

/// Checks that no more locals are alive at once than there are registers.
fn locals(function: &ChunkFunction) -> Verdict {
    const COMPLAINT: &str = "invalid local variable";
    // The ends of the locals alive. Scopes nest, so the last to start is the first to end.
    let mut ends = [0; Instruction::MAX_OPERAND];
    let (mut alive, mut start) = (0, 0);
    for local in function.locals.iter() {
        require(start <= local.start_pc && local.start_pc <= local.end_pc, COMPLAINT)?;
        require(local.end_pc as usize <= function.code.len(), COMPLAINT)?;
        start = local.start_pc;
        alive = ends[..alive].iter().rposition(|&end| end > start).map_or(0, |last| last + 1);
        require(alive < usize::from(function.frame_size), COMPLAINT)?;
        ends[alive] = local.end_pc;
        alive += 1;
    }
    Ok(())
}
