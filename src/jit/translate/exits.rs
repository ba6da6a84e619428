//! Emitting the ways out of a trace: guards, exits, and jumps to the interpreter.

use super::Translator;
use crate::jit::assembler::{
    Alu, Condition, Label, Position, RAX, RCX, RDI, RDX, RSI, Target, Width,
};
use crate::jit::cache::{Attempts, Exit, Reason, number_of};
use crate::jit::context::{Fact, Stored};
use crate::jit::exits::calling_step;
use crate::jit::layout::{self, CURRENT_FRAME, FRAME, LAST_FRAME, THREAD, TOP, payload_of};
use crate::jit::snapshot::Snapshot;
use crate::jit::{Counter, entries};
use crate::vm::threaded;

/// An exit whose stub is yet to be written.
#[derive(Clone, Copy)]
pub(super) struct PendingExit {
    snapshot: Snapshot,
    reason: Reason,
    label: Label,
    jump_end: Position,
}

impl Translator<'_> {
    /// Records what is known, less what `is_wanted` rejects of the slots that the stack has.
    pub(super) fn snapshot(&mut self, is_wanted: impl Fn(&Self, usize) -> bool) -> Snapshot {
        let snapshot = self.cache.facts.open(self.situation());
        for slot in 0..self.extent {
            let fact = self.facts[slot];
            if fact.is_known() && (fact.stored != Stored::All || is_wanted(self, slot)) {
                self.cache.assembler.failed |= self.cache.facts.add(slot, fact).is_err();
            }
        }
        self.cache.facts.close(snapshot)
    }

    /// Emits a jump to an exit at the current instruction, if `condition` holds or there is none.
    fn jump_to_exit(&mut self, condition: Option<Condition>, reason: Reason) {
        let snapshot = self
            .snapshot(|this, slot| reason != Reason::Service && this.is_live(slot, this.pc, true));
        let shared =
            self.pending.last().filter(|last| last.snapshot == snapshot && last.reason == reason);
        let shared = shared.map(|last| last.label);
        let label = shared.unwrap_or_else(|| self.asm().label());
        match condition {
            Some(condition) => self.asm().jump_if(condition, label),
            None => self.asm().jump(label),
        }
        if shared.is_none() {
            let jump_end = self.asm().position();
            self.cache.assembler.failed |=
                self.pending.push(PendingExit { snapshot, reason, label, jump_end }).is_err();
        }
    }

    pub(super) fn exit_if(&mut self, condition: Condition, reason: Reason) {
        self.jump_to_exit(Some(condition), reason);
    }

    /// Goes on only if `condition` holds of a tag or a number.
    pub(super) fn guard_type(&mut self, condition: Condition) {
        let attempts = Attempts { types: self.attempts.types.saturating_add(1), ..self.attempts };
        self.guard(condition, attempts);
    }

    /// Goes on only if `condition` holds of a table's layout or a function's identity.
    pub(super) fn guard_shape(&mut self, condition: Condition) {
        let attempts = Attempts { shapes: self.attempts.shapes.saturating_add(1), ..self.attempts };
        self.guard(condition, attempts);
    }

    #[inline(never)]
    fn guard(&mut self, condition: Condition, attempts: Attempts) {
        self.exit_if(condition.when(false), Reason::Guard(attempts));
    }

    /// Leaves for the instruction at `pc` if `condition` holds.
    pub(super) fn branch_to(&mut self, condition: Condition, pc: usize) {
        let here = std::mem::replace(&mut self.pc, pc);
        self.exit_if(condition, Reason::Branch);
        self.pc = here;
    }

    /// Ends the trace, to be continued when it is first run.
    pub(super) fn defer(&mut self) {
        self.jump_to_exit(None, Reason::Deferred);
    }

    /// Leaves the instruction to the interpreter if a step of the collector is due.
    pub(super) fn check_collector(&mut self) {
        self.asm().compare(Width::Full, layout::GLOBAL.at(layout::DEBT), 0);
        self.exit_if(Condition::GREATER, Reason::Service);
    }

    /// Writes a stub for each exit, which gives its number to the code at `common`.
    pub(super) fn write_stubs(&mut self, common: Target) {
        let cache = &mut *self.cache;
        let function = number_of(&self.root).unwrap_or_default() as u32;
        cache.assembler.set_cold(true);
        for &PendingExit { snapshot, reason, label, jump_end } in self.pending.iter() {
            let offset = |position| (cache.assembler.address(position) - cache.origin) as u32;
            let (jump_end, stub) = (offset(jump_end), offset(cache.assembler.position()));
            cache.assembler.bind(label);
            cache.assembler.push_immediate(cache.exits.len() as u32);
            cache.assembler.jump(common);
            let exit = Exit { snapshot, function, jump_end, stub, reason, hits: 0 };
            cache.assembler.failed |= cache.exits.push(exit).is_err();
        }
    }

    /// Has the interpreter come back to compiled code after the instruction at `pc` of `proto`.
    pub(super) fn arm_after(&self, proto: crate::heap::Gc<crate::heap::Proto>, pc: usize) {
        entries::arm_after(proto, pc, &|address| self.cache.region.contains(address));
    }

    /// Makes the stack and the frames what the interpreter would have. The trace must end after it.
    pub(super) fn materialize(&mut self) {
        self.flush_range(0..self.extent);
        let calls = self.cache.calls_of(self.scope);
        let depth = calls.clone().count();
        if depth == 0 {
            return;
        }
        self.asm().copy(RAX, THREAD.at(CURRENT_FRAME));
        self.asm().address_of(RCX, RAX.at(depth * FRAME));
        self.asm().alu(Alu::Compare, RCX, THREAD.at(LAST_FRAME));
        self.exit_if(Condition::ABOVE, Reason::Service);
        self.asm().store(Width::Full, THREAD.at(CURRENT_FRAME), RCX);
        let mut caller = self.root;
        for (index, call) in calls.enumerate() {
            self.arm_after(caller, call.pc as usize);
            self.write_frame(index * FRAME, caller, call.pc as usize, call.flags);
            self.asm().address_of(RDX, payload_of(call.base.into()));
            self.asm().store(Width::Full, RAX.at((index + 1) * FRAME + layout::FRAME_BASE), RDX);
            caller = call.proto;
        }
    }

    /// Fills in, but for its base, the frame of a call by the frame `offset` bytes from `rax`.
    /// This uses `rdx`.
    pub(super) fn write_frame(
        &mut self,
        offset: usize,
        caller: crate::heap::Gc<crate::heap::Proto>,
        pc: usize,
        flags: u16,
    ) {
        let ((step, has_resume), asm) = (calling_step(caller, pc as u32), self.asm());
        asm.constant(RDX, std::ptr::from_ref(step) as u64);
        asm.store(Width::Full, RAX.at(offset + layout::FRAME_POSITION), RDX);
        if has_resume {
            asm.copy(RDX, RDX.at(layout::STEP_RESUME));
        } else {
            asm.store_immediate(Width::Full, RAX.at(offset + layout::FRAME_CONTEXT), 0);
            asm.constant(RDX, crate::vm::resume_generally as *const () as u64);
        }
        asm.store(Width::Full, RAX.at(offset + FRAME + layout::FRAME_RESUME), RDX);
        asm.store_immediate(
            Width::Full,
            RAX.at(offset + FRAME + layout::FRAME_FLAGS),
            flags.into(),
        );
    }

    /// Ends the trace by jumping to the interpreter, which is to come back if `returns`.
    pub(super) fn interpret(&mut self, returns: bool) {
        self.counters.add(Counter::Fallbacks, 1);
        crate::jit::context::SCRATCH
            .into_iter()
            .for_each(|slot| self.facts[slot] = Fact::default());
        self.materialize();
        if returns {
            self.arm_after(self.proto, self.pc);
        }
        self.jump_to_handler();
    }

    /// Jumps to the interpreter's handler for the current instruction. All must be materialized.
    pub(super) fn jump_to_handler(&mut self) {
        if let Some(top) = self.top {
            self.set_top(top);
        }
        self.jump_with_step(threaded::plain_handler(self.proto, self.pc));
    }

    /// Jumps to code whose first arguments are those of the current step's handler.
    pub(super) fn jump_with_step(&mut self, handler: *const ()) {
        let (step, base) = (&self.proto.steps()[self.pc], payload_of(self.base));
        let asm = self.asm();
        asm.copy(RDI, THREAD);
        asm.address_of(RSI, base);
        asm.constant(RDX, std::ptr::from_ref(step) as u64);
        asm.transfer(false, handler as usize);
    }

    /// Sets the thread's top, using `rdx`.
    #[inline(never)]
    pub(super) fn set_top(&mut self, slot: usize) {
        self.asm().address_of(RDX, payload_of(slot));
        self.asm().store(Width::Full, THREAD.at(TOP), RDX);
    }
}
