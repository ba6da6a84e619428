//! Calls and returns, real and inlined.
//!
//! A real call ends the trace: all is stored, and the code after it starts knowing nothing, so one
//! copy of that serves every version of the call. An inlined call gets a frame only at an exit, or
//! when it makes a real call itself.

use super::intrinsics::DECLINED;
use super::{Result, Stop, Translator};
use crate::bytecode::{Op, Varargs};
use crate::heap::frame::flags;
use crate::heap::{Event, Gc, Proto, Tag, Value};
use crate::jit::Counter;
use crate::jit::assembler::{Alu, Condition, Gpr, RAX, RCX, RDI, RDX, RSI, Shift, Width};
use crate::jit::cache::Reason;
use crate::jit::context::{Inlined, SCRATCH, Scope};
use crate::jit::exits::MAX_DEPTH;
use crate::jit::layout::{
    self, CURRENT_FRAME, FRAME, GLOBAL, STACK_LIMIT, TAG, THREAD, VALUE, payload_of,
};
use crate::version::format::GENERIC_FOR_VARIABLE;
use crate::vm::{Builtin, threaded};

/// The longest function that is inlined, in instructions, at each depth.
const INLINE_LIMITS: [usize; MAX_DEPTH] = [120, 60, 40, 24, 16];
/// How many different functions are inlined at one call.
const MAX_CALLEES: u8 = 4;

fn is_inlinable(proto: Gc<Proto>, depth: usize) -> bool {
    let function = &proto.function;
    INLINE_LIMITS.get(depth).is_some_and(|&limit| function.code.len() <= limit)
        && !function.is_vararg()
        && function.children.is_empty()
        && function.code.iter().enumerate().all(|(pc, instruction)| {
            instruction.op() != Op::MarkToClose
                && instruction.target(pc).is_none_or(|target| target > pc)
        })
}

impl Translator<'_> {
    /// The function of the closure in `slot`, if it is to be inlined; guards then make sure of it.
    /// Its frame would be above the slot `function`, with `count` arguments.
    pub(super) fn choose_inlining(
        &mut self,
        slot: usize,
        function: usize,
        count: usize,
    ) -> Result<Option<Gc<Proto>>> {
        let fact = self.facts[slot];
        // SAFETY: the detail of a closure is the address of a prototype that the code keeps alive.
        let known =
            (fact.detail != 0).then(|| unsafe { Gc::<Proto>::from_raw(fact.detail as *mut _) });
        if self.attempts.shapes >= MAX_CALLEES {
            return Ok(None);
        }
        let proto = match known {
            Some(proto) => proto,
            None => self.sample(slot)?.as_lua_closure().ok_or(Stop::Interpret)?.proto,
        };
        let calls = self.cache.calls_of(self.scope);
        let end = function + 1 + count.max(proto.function.frame_size.into());
        if !is_inlinable(proto, calls.clone().count())
            || calls.into_iter().any(|call| call.proto == proto)
            || end >= SCRATCH[0]
        {
            return Ok(None);
        }
        threaded::lower(self.state, proto);
        if proto.steps().is_empty() || self.cache.register(proto).is_err() {
            return Ok(None);
        }
        if known.is_none() {
            let (closure, address) = (self.gpr(slot), self.anchor(proto));
            self.asm().constant(RAX, address);
            self.asm().alu(Alu::Compare, RAX, closure.at(layout::PROTO));
            self.guard_shape(Condition::EQUAL);
            self.learn(slot, |fact| fact.detail = address);
        }
        self.ensure_room(end);
        Ok(Some(proto))
    }

    /// Leaves the instruction to the interpreter unless the stack has the slots up to `end`.
    pub(super) fn ensure_room(&mut self, end: usize) {
        if end > self.room.max(1 + usize::from(self.root.function.frame_size)) {
            self.asm().address_of(RAX, payload_of(end));
            self.asm().alu(Alu::Compare, RAX, THREAD.at(STACK_LIMIT));
            self.exit_if(Condition::ABOVE, Reason::Service);
            self.room = end;
        }
    }

    fn enter_inlined(&mut self, call: Inlined, count: usize) -> usize {
        let own = &self.cache.function(self.root).inlined;
        let existing =
            own.iter().copied().find(|&index| self.cache.inlined[index as usize] == call);
        let index = existing.unwrap_or_else(|| {
            let index = self.cache.inlined.len() as u32;
            self.counters.add(Counter::InlinedCalls, 1);
            let pushed = self
                .cache
                .inlined
                .push(call)
                .and_then(|()| self.cache.function_mut(self.root).inlined.push(index));
            self.asm().failed |= pushed.is_err();
            index
        });
        if self.asm().failed {
            // The trace will be dropped.
            return self.pc;
        }
        self.enter_scope(Scope::inlined(index));
        self.adjust(self.base, count, Some(call.proto.function.parameter_count.into()));
        // The callee may read the caller's captured registers through its upvalues.
        self.captured_slots().for_each(|slot| self.flush(slot));
        0
    }

    /// Goes on in `proto`, called by the instruction at `pc` from the slot `function`.
    pub(super) fn begin_inlined(
        &mut self,
        proto: Gc<Proto>,
        function: usize,
        count: usize,
        pc: usize,
    ) -> usize {
        self.enter_inlined(
            Inlined {
                caller: self.scope,
                pc: pc as u32,
                proto,
                base: function as u16 + 1,
                flags: 0,
            },
            count,
        )
    }

    /// Inlines the metamethod that the slot `owner` has for an event, for the instruction at `pc`.
    pub(super) fn inline_metamethod(
        &mut self,
        owner: usize,
        event: Event,
        arguments: &[usize],
        pc: usize,
    ) -> Result<usize> {
        self.load_metamethod(owner, event)?;
        let function = self.limit();
        let callee =
            self.choose_inlining(SCRATCH[0], function, arguments.len())?.ok_or(Stop::Interpret)?;
        self.copy(function, SCRATCH[0]);
        (function + 1..).zip(arguments).for_each(|(slot, &argument)| self.copy(slot, argument));
        Ok(self.begin_inlined(callee, function, arguments.len(), pc))
    }

    /// Inlines the `__call` of the value in the slot `function`.
    fn inline_callable(&mut self, function: usize, count: usize) -> Result<usize> {
        self.load_metamethod(function, Event::Call)?;
        let proto =
            self.choose_inlining(SCRATCH[0], function, count + 1)?.ok_or(Stop::Interpret)?;
        (function..=function + count).rev().for_each(|slot| self.copy(slot + 1, slot));
        self.copy(function, SCRATCH[0]);
        let (base, flags) = (function as u16 + 1, 1 << flags::CALL_CHAIN_SHIFT);
        Ok(self.enter_inlined(
            Inlined { caller: self.scope, pc: self.pc as u32, proto, base, flags },
            count + 1,
        ))
    }

    pub(super) fn call_binary_metamethod(
        &mut self,
        event: Event,
        [left, right]: [usize; 2],
        pc: usize,
    ) -> Result<usize> {
        let tag = self.specialize(left)?;
        if !super::arithmetic::is_number(tag) {
            return self.inline_metamethod(left, event, &[left, right], pc);
        } else if self.heap.type_metatables[tag.kind() as usize].get().is_some() {
            return Err(Stop::Interpret);
        }
        let holder = GLOBAL.at(layout::TYPE_METATABLES + tag.kind() as usize * size_of::<usize>());
        self.asm().compare(Width::Full, holder, 0);
        self.guard_shape(Condition::EQUAL);
        self.inline_metamethod(right, event, &[left, right], pc)
    }

    pub(super) fn call_index_metamethod(&mut self, object: usize, key: Value) -> Result<usize> {
        let key = self.scratch_constant(1, key);
        self.inline_metamethod(object, Event::Index, &[object, key], self.pc)
    }

    /// `Call` and `TailCall`.
    pub(super) fn call(&mut self, function: usize) -> Result<usize> {
        let instruction = self.instruction();
        let (count, is_tail) =
            (self.count_from(function + 1, instruction.b()), instruction.op() == Op::TailCall);
        let tag = self.specialize(function)?;
        let needs_frame = match tag {
            Tag::Builtin if self.attempts.shapes == DECLINED => true,
            Tag::Builtin => self.sample(function)?.as_builtin().is_some_and(Builtin::needs_frame),
            _ => matches!(tag, Tag::CFunction | Tag::NativeClosure),
        };
        if needs_frame && !is_tail {
            let builtin = self
                .guess(function)
                .and_then(Value::as_builtin)
                .filter(|_| tag == Tag::Builtin && self.attempts.shapes == 0);
            if let Some(short_way) = builtin.and_then(threaded::protected_call_for) {
                self.guard_identity(function)?;
                return self.native_call(short_way as *const (), function, count);
            }
            return self.native_call(threaded::call_native as *const (), function, count);
        }
        if is_tail && instruction.k() {
            self.close(self.base)?;
        }
        match tag {
            Tag::Builtin => self.call_builtin(
                function,
                count,
                if is_tail { None } else { instruction.c().checked_sub(1) },
            ),
            Tag::LuaClosure if is_tail => self.tail_call(function, count),
            Tag::LuaClosure => match self.choose_inlining(function, function, count)? {
                Some(callee) => Ok(self.begin_inlined(callee, function, count, self.pc)),
                None => self.real_call(function, count),
            },
            Tag::Table if !is_tail => self.inline_callable(function, count),
            _ => Err(Stop::Interpret),
        }
    }

    /// With all stored, loads the callee's prototype into `rcx`. Whatever is unusual about the
    /// call is left to its handler, at the label that is given.
    fn check_callee(&mut self, function: usize, count: usize) -> crate::jit::assembler::Label {
        self.load_into(crate::jit::context::Place::Gpr(RCX), function, self.facts[function]);
        let asm = self.asm();
        let unusual = asm.label();
        asm.copy(RCX, RCX.at(layout::PROTO));
        asm.load(Width::Byte, RAX, RCX.at(layout::FRAME_SIZE));
        asm.shift(Shift::Left, RAX, Some(VALUE.ilog2() as u8));
        asm.address_of(
            RAX,
            layout::BASE
                .indexed(RAX, 0)
                .plus(((function + 1) * VALUE) as isize - layout::BIAS as isize),
        );
        asm.alu(Alu::Compare, RAX, THREAD.at(STACK_LIMIT));
        asm.jump_if(Condition::ABOVE, unusual);
        asm.compare(Width::Byte, RCX.at(layout::PARAMETER_COUNT), count.min(255) as i32);
        asm.jump_if(Condition::ABOVE, unusual);
        asm.compare(Width::Half, GLOBAL.at(layout::REQUESTS), 0);
        asm.jump_if(Condition::NOT_EQUAL, unusual);
        self.in_cold(unusual, Self::jump_to_handler);
        unusual
    }

    /// Jumps to the entry of the prototype in `rcx`, whose frame is the one at `rax`.
    fn enter_callee(&mut self, base: usize, count: usize) -> Result<usize> {
        self.set_top(base + count);
        let asm = self.asm();
        asm.address_of(RSI, payload_of(base));
        asm.store(Width::Full, RAX.at(layout::FRAME_BASE), RSI);
        asm.copy(RDI, THREAD);
        asm.copy(RDX, RCX.at(layout::STEPS));
        asm.jump_indirect(RCX.at(layout::ENTRY_CODE));
        Err(Stop::End)
    }

    fn real_call(&mut self, function: usize, count: usize) -> Result<usize> {
        self.materialize();
        self.arm_after(self.proto, self.pc);
        let unusual = self.check_callee(function, count);
        self.asm().copy(RAX, THREAD.at(CURRENT_FRAME));
        self.asm().alu(Alu::Compare, RAX, THREAD.at(layout::LAST_FRAME));
        self.asm().jump_if(Condition::NOT_BELOW, unusual);
        self.write_frame(0, self.proto, self.pc, 0);
        self.asm().alu_immediate(Alu::Add, Width::Full, RAX, FRAME as i32);
        self.asm().store(Width::Full, THREAD.at(CURRENT_FRAME), RAX);
        self.enter_callee(function + 1, count)
    }

    /// Jumps to `code`, a part of the interpreter that runs a native function in a frame.
    fn native_call(&mut self, code: *const (), function: usize, count: usize) -> Result<usize> {
        self.materialize();
        self.arm_after(self.proto, self.pc);
        self.set_top(function + 1 + count);
        self.asm().copy(Gpr(8), RDX);
        self.asm().address_of(RCX, payload_of(function));
        self.jump_with_step(code);
        Err(Stop::End)
    }

    fn tail_call(&mut self, function: usize, count: usize) -> Result<usize> {
        let home = self.base - 1;
        if let Some(call) = self.cache.call_of(self.scope)
            && let Some(proto) = self.choose_inlining(function, home, count)?
        {
            // Each function is inlined once in a chain of tail calls, so that the chain ends.
            if call.flags & flags::TAIL == 0 {
                self.move_values(home, function, count + 1);
                return Ok(self.enter_inlined(Inlined { proto, flags: flags::TAIL, ..call }, count));
            }
        }
        if self.proto.function.varargs == Varargs::Hidden {
            return Err(Stop::Interpret);
        }
        self.materialize();
        self.check_callee(function, count);
        for index in 0..=count {
            let (source, target, fact) =
                (function + index, home + index, self.facts[function + index]);
            self.load_into(crate::jit::context::Place::Gpr(RAX), source, fact);
            self.asm().store(Width::Full, payload_of(target), RAX);
            self.asm().load(Width::Byte, RAX, layout::tag_of(source));
            self.asm().store(Width::Byte, layout::tag_of(target), RAX);
        }
        let (asm, kept) = (self.asm(), i32::from(flags::ENTRY | flags::COUNTED));
        asm.copy(RAX, THREAD.at(CURRENT_FRAME));
        asm.load(Width::Word, RDX, RAX.at(layout::FRAME_FLAGS));
        asm.alu_immediate(Alu::And, Width::Half, RDX, kept);
        asm.alu_immediate(Alu::Or, Width::Half, RDX, flags::TAIL.into());
        asm.store(Width::Full, RAX.at(layout::FRAME_FLAGS), RDX);
        self.enter_callee(home + 1, count)
    }

    /// Copies `count` slots down to `target`.
    pub(super) fn move_values(&mut self, target: usize, source: usize, count: usize) {
        (0..count).for_each(|index| self.copy(target + index, source + index));
    }

    pub(super) fn return_values(&mut self, first: usize, count: usize) -> Result<usize> {
        let instruction = self.instruction();
        if instruction.op() == Op::Return && instruction.k() {
            self.close(self.base)?;
        }
        if let Some(call) = self.cache.call_of(self.scope) {
            return self.end_inlined(call, first, count);
        } else if self.proto.function.varargs == Varargs::Hidden {
            return Err(Stop::Interpret);
        }
        for index in 0..count {
            let value = self.prepare(first + index);
            self.store_value([layout::tag_of(index), payload_of(index)], value);
            // What the stack had for that slot is gone, and it must not be stored over the result.
            self.facts[index] = Default::default();
            self.allocation.locked = 0;
        }
        let asm = self.asm();
        asm.copy(RAX, THREAD.at(CURRENT_FRAME));
        asm.address_of(RCX, RAX.at(0).plus(-(FRAME as isize)));
        asm.store(Width::Full, THREAD.at(CURRENT_FRAME), RCX);
        asm.copy(RDI, THREAD);
        asm.address_of(RSI, payload_of(0));
        asm.constant(RDX, count as u64);
        asm.jump_indirect(RAX.at(layout::FRAME_RESUME));
        Err(Stop::End)
    }

    /// Returns from an inlined call, and completes the instruction that made it.
    fn end_inlined(&mut self, call: Inlined, first: usize, count: usize) -> Result<usize> {
        let caller = self.cache.call_of(call.caller).map_or(self.root, |outer| outer.proto);
        let (pc, home) = (call.pc as usize, self.base - 1);
        let (instruction, op) = (caller.function.code[pc], caller.function.code[pc].op());
        let truth = match op.is_test() && count > 0 {
            true => self.truth(first).and_then(|(answer, likely)| self.settle(answer, likely))?,
            false => false,
        };
        let wanted = match op {
            Op::Call => instruction.c().checked_sub(1),
            Op::IterateCall => Some(instruction.c()),
            _ => Some(1),
        };
        let count = count.min(wanted.unwrap_or(count));
        self.move_values(home, first, count);
        self.enter_scope(call.caller);
        self.adjust(home, count, wanted);
        (self.has_returned, self.pc) = (true, pc);
        match op {
            Op::Call | Op::SetField | Op::SetTable | Op::SetIndex => {}
            Op::IterateCall => {
                debug_assert_eq!(home, self.base + instruction.a() + GENERIC_FOR_VARIABLE)
            }
            _ if op.is_test() => {
                return Ok(self.follow(pc, super::branches::Answer::Known(truth), truth));
            }
            _ if op.is_metamethod() => {
                self.copy(self.base + caller.function.code[pc - 1].a(), home)
            }
            _ => self.copy(self.base + instruction.a(), home),
        }
        Ok(pc + 1)
    }

    /// `Vararg`, specialised for the number of hidden arguments.
    pub(super) fn copy_varargs(&mut self, first: usize) -> Result<()> {
        let (instruction, arguments) =
            (self.instruction(), self.root_frame().extent.get() as usize);
        let wanted = instruction.c().checked_sub(1);
        let count = arguments.min(wanted.unwrap_or(arguments));
        if instruction.k()
            || self.attempts.shapes >= MAX_CALLEES + 2
            || count > 8
            || first + count >= SCRATCH[0]
        {
            return Err(Stop::Interpret);
        }
        self.ensure_room(first + count);
        self.asm().copy(RAX, THREAD.at(CURRENT_FRAME));
        self.asm().compare(Width::Half, RAX.at(layout::FRAME_EXTENT), arguments as i32);
        self.guard_shape(Condition::EQUAL);
        let samples = self.root_frame().base.get().below(arguments + 1);
        for index in 0..count {
            let source = payload_of(0).plus(-(((arguments - index) * VALUE) as isize));
            self.asm().copy(RAX, source);
            self.asm().load(Width::Byte, RCX, source.plus(TAG as isize));
            self.define_unknown(first + index, RAX, RCX, Some(samples.above(index).get()));
        }
        self.adjust(first, count, wanted);
        Ok(())
    }

    /// The live frame of the outermost function.
    fn root_frame(&self) -> &crate::heap::Frame {
        &self.state.frames()[self.state.frame_index() - self.start_depth]
    }
}
