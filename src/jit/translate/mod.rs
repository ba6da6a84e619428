//! Translating one trace.
//!
//! Each instruction is translated in two parts: first its guards, which exit to the start of the
//! instruction, and then its effects. So an exit never finds an instruction half done.

mod arithmetic;
mod branches;
mod calls;
mod dictionaries;
mod exits;
mod fields;
mod helper_calls;
mod intrinsics;
mod items;
mod loops;
mod objects;
mod registers;
mod samples;
mod strings;
mod values;
mod versions;

use super::analysis::Point;
use super::assembler::{Alu, Assembler, Condition, RDX, RSI, Target, Width};
use super::cache::{Attempts, Cache, Reason};
use super::context::{Fact, SCRATCH, SLOTS, Scope, Situation};
use super::layout::{BASE, BIAS, VALUE};
use super::{Counter, Counters};
use crate::bytecode::{Instruction, Op};
use crate::heap::{Gc, Heap, Proto, Tag, Value};
use crate::memory::SmallBuffer;
use crate::version::format::GENERIC_FOR_VARIABLE;
use crate::vm::State;
use exits::PendingExit;
use registers::Allocation;
use samples::Samples;
use std::num::NonZeroU16;

/// The most instructions, and about the most bytes, in one trace.
const LONGEST_TRACE: usize = 600;
const LARGEST_TRACE: usize = 64 << 10;

/// Where a trace starts. The frames are as the interpreter would have them there.
#[derive(Clone, Copy)]
pub enum Start {
    /// At the current instruction, as its handler.
    Step,
    /// After the call before the current instruction, as its `resume`. This time there are `count`
    /// results; where that matters and differs, the trace leaves them to `plain`.
    Return { count: usize, plain: *const () },
    /// At the exit with this number.
    Exit(usize),
}

/// Why a trace does not go on to another instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    /// The instruction depends on a value that has no sample. It is compiled once it is reached.
    Defer,
    /// The instruction is for the interpreter.
    Interpret,
    /// The trace is complete.
    End,
}

type Result<T> = std::result::Result<T, Stop>;

pub struct Translator<'a> {
    state: &'a State,
    heap: &'a Heap,
    cache: &'a mut Cache,
    counters: &'a mut Counters,
    /// The outermost function.
    root: Gc<Proto>,
    /// The function, the slot of its first register, and the instruction being translated.
    proto: Gc<Proto>,
    base: usize,
    pc: usize,
    scope: Scope,
    top: Option<usize>,
    room: usize,
    facts: [Fact; SLOTS],
    /// The slots from here on are dead, the scratch ones apart.
    extent: usize,
    samples: Samples,
    allocation: Allocation,
    attempts: Attempts,
    /// Whether the instruction is reached by a jump backwards.
    has_looped: bool,
    /// Whether the instruction is reached by the return of an inlined call.
    has_returned: bool,
    /// How many frames of inlined calls the live stack has.
    start_depth: usize,
    pending: SmallBuffer<PendingExit, 32>,
}

impl<'a> Translator<'a> {
    /// Compiles a trace and gives its address, unless it is useless or memory is short.
    /// Fails if the code cannot be made executable.
    pub fn compile(
        state: &'a State,
        cache: &'a mut Cache,
        counters: &'a mut Counters,
        start: Start,
    ) -> std::result::Result<Option<*const ()>, ()> {
        let (frame, proto) = (state.frame(), state.frame().running_proto());
        if cache.register(proto).is_err() {
            return Ok(None);
        }
        let address = cache.region.end();
        cache.assembler.start(address);
        let pending = SmallBuffer::new(cache.exits.allocator());
        let mut translator = Self {
            state,
            heap: state.heap(),
            cache,
            counters,
            root: proto,
            proto,
            base: 1,
            pc: frame.pc(proto),
            scope: Scope::OUTERMOST,
            top: None,
            room: 0,
            facts: [Fact::default(); SLOTS],
            extent: 0,
            samples: Samples::new(),
            allocation: Allocation::default(),
            attempts: Attempts::default(),
            has_looped: false,
            has_returned: false,
            start_depth: 0,
            pending,
        };
        let is_useful = translator.begin(start) && translator.translate(start);
        translator
            .install(start, is_useful)
            .map(|installed| installed.then_some(address as *const ()))
    }

    fn asm(&mut self) -> &mut Assembler {
        &mut self.cache.assembler
    }

    fn instruction(&self) -> Instruction {
        self.proto.function.code[self.pc]
    }

    fn following(&self) -> Instruction {
        self.proto.function.code[self.pc + 1]
    }

    fn point(&self, pc: usize) -> Point {
        self.cache.function(self.proto).analysis.points[pc]
    }

    /// The end of the current function's registers.
    fn limit(&self) -> usize {
        self.base + usize::from(self.proto.function.frame_size)
    }

    fn situation(&self) -> Situation {
        Situation {
            scope: self.scope,
            pc: self.pc as u16,
            top: self.top.and_then(|top| NonZeroU16::new(top as u16)),
            room: self.room as u16,
        }
    }

    fn enter_scope(&mut self, scope: Scope) {
        let call = self.cache.call_of(scope);
        (self.proto, self.base) =
            call.map_or((self.root, 1), |call| (call.proto, call.base.into()));
        self.scope = scope;
        self.extent = self.extent.max(self.limit());
    }

    /// Whether the function has so much code that it should specialise no further,
    /// if `factor` is 1, or get no more at all, if it is larger.
    fn is_over_budget(&self, factor: usize) -> bool {
        self.cache.function(self.root).code_size
            > factor * (16_000 + 800 * self.root.function.code.len())
    }

    /// Emits the trace's way in, and sets up what is known there. Tells whether there can be one.
    fn begin(&mut self, start: Start) -> bool {
        let mut origin = self.state.base().below(1);
        match start {
            Start::Step => self.asm().address_of(BASE, RSI.at(BIAS - VALUE)),
            Start::Return { count, plain } => {
                let call = self.proto.function.code[self.pc - 1];
                let (first, wanted) = match call.op() {
                    Op::IterateCall => (1 + call.a() + GENERIC_FOR_VARIABLE, Some(call.c())),
                    _ => (1 + call.a(), call.c().checked_sub(1)),
                };
                if wanted.is_none() && first + count >= SCRATCH[0] {
                    return false;
                } else if wanted != Some(0) {
                    let other = self.asm().label();
                    self.asm().compare(Width::Half, RDX, wanted.unwrap_or(count) as i32);
                    self.asm().jump_if(
                        if wanted.is_some() { Condition::BELOW } else { Condition::NOT_EQUAL },
                        other,
                    );
                    self.in_cold(other, |this| this.asm().transfer(false, plain as usize));
                }
                self.top = wanted.is_none().then_some(first + count);
                self.asm().address_of(BASE, RSI.at(BIAS).plus(-((first * VALUE) as isize)));
            }
            Start::Exit(number) => {
                let exit = self.cache.exits[number];
                let Situation { scope, top, room, .. } = exit.snapshot.situation;
                let Some(function) = &self.cache.functions[exit.function as usize] else {
                    return false;
                };
                (self.root, self.top, self.room) =
                    (function.proto, top.map(|top| top.get().into()), room.into());
                self.enter_scope(scope);
                origin = self.state.base().below(self.base);
                self.start_depth = self.cache.calls_of(scope).count();
                self.cache.facts.of(exit.snapshot).for_each(|(slot, fact)| self.facts[slot] = fact);
                if let Reason::Guard(attempts) = exit.reason {
                    self.attempts = attempts;
                }
            }
        }
        self.extent = self.limit().max(self.top.unwrap_or(0));
        if self.facts[0] == Fact::default() {
            self.facts[0].tag = Some(Tag::LuaClosure);
        }
        self.samples.take_from(origin, self.extent);
        true
    }

    /// Translates instructions until the trace ends. Tells whether that beats interpreting.
    fn translate(&mut self, start: Start) -> bool {
        let reason = if let Start::Exit(number) = start {
            Some(self.cache.exits[number].reason)
        } else {
            None
        };
        let is_exhausted = self.is_over_budget(3);
        for count in 0.. {
            self.prune();
            if self.asm().failed {
                return false;
            }
            // Such a trace starts within its instruction, after any joining.
            let is_retry =
                count == 0 && matches!(reason, Some(Reason::Guard(_) | Reason::Deferred));
            let is_join = self.point(self.pc).is_join() || self.has_returned;
            let outcome = if is_join && !is_retry { self.join() } else { Ok(()) }.and_then(|()| {
                if is_exhausted {
                    return Err(Stop::Interpret);
                } else if count >= LONGEST_TRACE || self.asm().size() > LARGEST_TRACE {
                    return Err(Stop::Defer);
                } else if self.is_over_budget(1) {
                    self.attempts = Attempts { types: self.attempts.types.max(2), shapes: u8::MAX };
                }
                (self.has_looped, self.has_returned) = (false, false);
                self.translate_instruction()
            });
            match outcome {
                Ok(next) => (self.pc, self.attempts) = (next, Attempts::default()),
                Err(Stop::End) => break,
                Err(Stop::Defer) if count > 0 => {
                    self.defer();
                    break;
                }
                Err(_) => {
                    self.interpret(!is_exhausted);
                    return reason.is_some() || count > 0 || self.top.is_some();
                }
            }
        }
        true
    }

    /// Translates the current instruction, and gives the position of the next.
    fn translate_instruction(&mut self) -> Result<usize> {
        let instruction = self.instruction();
        let (a, b, c) =
            (self.base + instruction.a(), self.base + instruction.b(), self.base + instruction.c());
        let next = self.pc + 1;
        if instruction.uses_top() && self.top.is_none() {
            return Err(Stop::Interpret);
        }
        match instruction.op() {
            Op::Move => {
                self.try_to_specialize(b);
                self.copy(a, b);
            }
            Op::LoadInteger => self.define_constant(a, i64::from(instruction.signed_bx()).into()),
            Op::LoadFloat => self.define_constant(a, f64::from(instruction.signed_bx()).into()),
            Op::LoadConstant => self.define_constant(a, self.proto.constant(instruction.bx())),
            Op::LoadFalse => self.define_constant(a, Value::FALSE),
            Op::LoadTrue => self.define_constant(a, Value::TRUE),
            Op::LoadFalseSkip => {
                self.define_constant(a, Value::FALSE);
                return Ok(next + 1);
            }
            Op::LoadNil => {
                (a..=a + instruction.b()).for_each(|slot| self.define_constant(slot, Value::NIL))
            }
            Op::GetUpvalue => self.get_upvalue(a, instruction.b())?,
            Op::SetUpvalue => self.set_upvalue(instruction.b(), a),
            Op::GetUpvalueField => {
                self.get_upvalue(SCRATCH[0], instruction.b())?;
                return self.get_field(a, SCRATCH[0], self.proto.constant(instruction.c()));
            }
            Op::GetField => return self.get_field(a, b, self.proto.constant(instruction.c())),
            Op::Method => return self.method(a, b),
            Op::GetTable => return self.get_item(a, b, c),
            Op::GetIndex => {
                let key = self.scratch_constant(1, Value::integer(instruction.c() as i64));
                return self.get_item(a, b, key);
            }
            Op::SetUpvalueField => {
                self.get_upvalue(SCRATCH[0], instruction.a())?;
                return self.set_field(SCRATCH[0]);
            }
            Op::SetField => return self.set_field(a),
            Op::SetTable => return self.set_item(a, b),
            Op::SetIndex => {
                let key = self.scratch_constant(1, Value::integer(instruction.b() as i64));
                return self.set_item(a, key);
            }
            Op::NewTable => return self.new_table(a),
            Op::SetList => return self.set_list(a),
            Op::Length => return self.length(a, b),
            Op::Concatenate => self.concatenate(a, instruction.b())?,
            Op::Closure => self.closure(a)?,
            Op::Close => self.close(a)?,
            Op::Negate | Op::BitNot => return self.unary(a, b),
            Op::Not => return self.not(a, b),
            Op::Jump => return Ok(self.jump(self.pc)),
            Op::ForPrepare => return self.prepare_numeric_loop(a),
            Op::ForLoop => return self.step_numeric_loop(a),
            Op::IteratePrepare => return self.prepare_iteration(a),
            Op::IterateCall => return self.call_iterator(a),
            Op::IterateLoop => return self.step_iteration(a),
            Op::Call | Op::TailCall => return self.call(a),
            Op::Return => return self.return_values(a, self.count_from(a, instruction.b())),
            Op::ReturnNothing => return self.return_values(self.base, 0),
            Op::ReturnOne => return self.return_values(a, 1),
            Op::Vararg => self.copy_varargs(a)?,
            Op::Catch | Op::CatchWith => {}
            Op::CatchEnd => {
                let count = self.count_from(a + 1, instruction.b());
                self.define_constant(a, Value::TRUE);
                self.adjust(a, count + 1, instruction.c().checked_sub(1));
            }
            op if op.is_arithmetic() => return self.arithmetic(a, b, c),
            op if op.is_test() => return self.test(a, b),
            _ => return Err(Stop::Interpret),
        }
        Ok(next)
    }

    /// The number of values from `first` on, by an operand that is one more, or zero for the top.
    fn count_from(&self, first: usize, operand: usize) -> usize {
        operand.checked_sub(1).unwrap_or_else(|| self.top.unwrap_or(first).saturating_sub(first))
    }

    /// Pads the `count` values from `first` on to the number wanted, or makes their end the top.
    fn adjust(&mut self, first: usize, count: usize, wanted: Option<usize>) {
        self.top = wanted.is_none().then_some(first + count);
        (first + count..first + wanted.unwrap_or(0))
            .for_each(|slot| self.define_constant(slot, Value::NIL));
    }

    /// A scratch slot that holds a constant.
    fn scratch_constant(&mut self, number: usize, value: Value) -> usize {
        self.define_constant(SCRATCH[number], value);
        SCRATCH[number]
    }

    /// The slot of `RK[C]`.
    fn stored_value(&mut self) -> usize {
        let instruction = self.instruction();
        if instruction.k() {
            self.scratch_constant(2, self.proto.constant(instruction.c()))
        } else {
            self.base + instruction.c()
        }
    }

    /// Takes the jump that the instruction at `pc` holds, which has polled if it leads backwards.
    fn take_jump(&mut self, pc: usize) -> usize {
        let target = self.proto.function.code[pc].target(pc).unwrap_or(pc + 1);
        self.has_looped = target <= pc;
        target
    }

    fn jump(&mut self, pc: usize) -> usize {
        if self.instruction().jump_offset() < 0 {
            self.poll();
        }
        self.take_jump(pc)
    }

    /// Emits `body` out of line at `label`. It must change nothing that is known, and end in a jump.
    fn in_cold(&mut self, label: super::assembler::Label, body: impl FnOnce(&mut Self)) {
        if self.asm().set_cold(true) {
            // Already out of line, it has to be jumped over.
            let after = self.asm().label();
            self.asm().jump(after);
            self.asm().bind(label);
            body(self);
            self.asm().bind(after);
        } else {
            self.asm().bind(label);
            body(self);
            self.asm().set_cold(false);
        }
    }

    /// Emits `body` out of line, to run if `condition` holds and then come back.
    fn rarely(&mut self, condition: Condition, body: impl FnOnce(&mut Self)) {
        let (away, back) = (self.asm().label(), self.asm().label());
        self.asm().jump_if(condition, away);
        self.asm().bind(back);
        self.in_cold(away, |this| {
            body(this);
            this.asm().jump(back);
        });
    }

    /// Exits if the VM wants attention.
    fn poll(&mut self) {
        use super::layout::{GLOBAL, PATIENCE, REQUESTS};
        self.asm().compare(Width::Half, GLOBAL.at(REQUESTS), 0);
        self.rarely(Condition::NOT_EQUAL, |this| {
            this.asm().alu_immediate(Alu::Subtract, Width::Half, GLOBAL.at(PATIENCE), 1);
            this.exit_if(Condition::NEGATIVE, Reason::Service);
        });
    }

    /// Keeps an object alive for as long as the code that refers to it, and gives its address.
    fn anchor<T>(&mut self, object: Gc<T>) -> u64 {
        if self.root.anchor(self.heap, object.erase()).is_err() {
            self.asm().failed = true;
        }
        object.as_ptr() as u64
    }

    /// Puts the code in place, or undoes all that translating has recorded. Tells which it did.
    fn install(&mut self, start: Start, is_useful: bool) -> std::result::Result<bool, ()> {
        let (origin, address) = (self.cache.origin, self.cache.region.end());
        let first_exit = self.cache.exits.len();
        self.write_stubs(Target::Near(origin));
        let link = match start {
            Start::Exit(number) => Some(self.cache.exits[number]),
            _ => None,
        };
        let link = link.map(|exit| (origin + exit.jump_end as usize, origin + exit.stub as usize));
        let cache = &mut *self.cache;
        let size = cache.assembler.size();
        let Some(sections) = cache.assembler.finish().filter(|_| is_useful) else {
            cache.exits.truncate(first_exit);
            let versions = &mut cache.function_mut(self.root).versions;
            versions
                .truncate(versions.iter().take_while(|version| version.address < address).count());
            return Ok(false);
        };
        cache.region.append(sections, link).then_some(()).ok_or(())?;
        let code_size = &mut cache.function_mut(self.root).code_size;
        self.counters.add(Counter::Functions, usize::from(*code_size == 0));
        *code_size += size;
        self.counters.add(Counter::Traces, 1);
        self.counters.add(Counter::CodeBytes, size);
        super::symbols::announce(self.state, self.root, address, size);
        Ok(true)
    }
}
