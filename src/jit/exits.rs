//! Leaving compiled code by an exit: rebuilding what the interpreter expects.

use super::assembler::Gpr;
use super::cache::{Cache, Reason};
use super::context::{Inlined, Place, Scope, Stored};
use super::layout::{self, BASE};
use super::snapshot::Snapshot;
use super::translate::Start;
use super::{Counter, Jit, entries};
use crate::bytecode::Op;
use crate::heap::{Gc, Proto, Slot, Step};
use crate::memory::OutOfMemory;
use crate::vm::{Flow, State};

/// How deeply calls are inlined.
pub const MAX_DEPTH: usize = 5;

/// The machine's registers at an exit, and the number that its stub pushed.
#[repr(C)]
struct Machine {
    integers: [u64; 16],
    floats: [u64; 16],
    exit: usize,
}

/// What every exit's stub jumps to.
#[unsafe(naked)]
extern "C" fn save_and_leave() {
    std::arch::naked_asm!(
        "sub rsp, 128",
        ".irp number, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
        "movsd [rsp + 8 * \\number], xmm\\number",
        ".endr",
        ".irp register, r15, r14, r13, r12, r11, r10, r9, r8, rdi, rsi, rbp, rax, rbx, rdx, rcx, rax",
        "push \\register",
        ".endr",
        "mov rdi, rbx",
        "mov rsi, rsp",
        "call {leave}",
        "add rsp, {size}",
        "ret",
        leave = sym leave,
        size = const size_of::<Machine>(),
    )
}

/// Starts a new cache with a jump to [`save_and_leave`], which stubs can reach.
pub(super) fn write_common_exit(cache: &mut Cache) -> bool {
    let mut code = [0x48, 0xb8, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xe0];
    code[2..10].copy_from_slice(&(save_and_leave as *const () as u64).to_le_bytes());
    cache.region.append([&code, &[]], None)
}

impl Cache {
    /// The inlined calls that lead to a scope, outermost first.
    pub(super) fn calls_of(&self, scope: Scope) -> impl Iterator<Item = Inlined> + Clone + use<> {
        let mut calls = [None; MAX_DEPTH];
        let chain = std::iter::successors(self.call_of(scope), |call| self.call_of(call.caller));
        for (slot, call) in calls.iter_mut().rev().zip(chain) {
            *slot = Some(call);
        }
        calls.into_iter().flatten()
    }
}

/// The step at `pc`, and whether the `resume` of a call that it makes is in the step.
pub(super) fn calling_step<'a>(proto: Gc<Proto>, pc: u32) -> (&'a Step, bool) {
    let has_resume = matches!(proto.function.code[pc as usize].op(), Op::Call | Op::IterateCall);
    (&proto.steps()[pc as usize], has_resume)
}

/// Stores what only the machine has, and pushes the frames of inlined calls.
fn rebuild(
    state: &State,
    cache: &Cache,
    snapshot: Snapshot,
    machine: &Machine,
) -> Result<(), OutOfMemory> {
    let origin = state.base().below(1);
    let register = |register: Gpr| machine.integers[usize::from(register.0)];
    debug_assert_eq!(register(BASE) as usize, origin.as_ptr() as usize + layout::BIAS);
    for (slot, fact) in cache.facts.of(snapshot).filter(|(_, fact)| fact.stored != Stored::All) {
        let Some(tag) = fact.tag else { continue };
        origin.above(slot).set_tag(tag);
        match fact.place {
            Place::Gpr(number) => origin.above(slot).set_bits(register(number)),
            Place::Xmm(number) => {
                origin.above(slot).set_bits(machine.floats[usize::from(number.0)])
            }
            Place::Constant if tag.has_payload() => origin.above(slot).set_bits(fact.detail),
            _ => {}
        }
    }
    for call in cache.calls_of(snapshot.situation.scope) {
        let (step, has_resume) = calling_step(state.frame().running_proto(), call.pc);
        state.frame().position.set(std::ptr::from_ref(step) as usize);
        state.frame().context.set(0);
        if !state.has_spare_frame() {
            state.heap().without_collecting(|| state.resize_frames(state.frame_capacity() * 2))?;
        }
        let resume =
            if has_resume { step.x.get() as *const () } else { crate::vm::resume_generally as _ };
        state.push_frame(origin.above(call.base.into()), resume, call.flags);
    }
    let frame = state.frame();
    frame.set_pc(frame.running_proto(), snapshot.situation.pc as usize);
    if let Some(top) = snapshot.situation.top {
        state.top.set(Slot::above(origin, top.get().into()));
    }
    Ok(())
}

extern "C" fn leave(state: &State, machine: &Machine) -> Flow {
    let jit = Jit::existing(state.global()).expect("compiled code was running");
    let cache = jit.cache.as_mut().expect("compiled code was running");
    let exit = &mut cache.exits[machine.exit];
    exit.hits = exit.hits.wrapping_add(1);
    let exit = *exit;
    let patience = (state.global().hot_threshold.get() / 4).clamp(1, 200) as u8;
    let (counter, is_hot) = match exit.reason {
        Reason::Guard(_) => (Counter::GuardExits, exit.hits == patience),
        Reason::Branch => (Counter::BranchExits, exit.hits == patience),
        Reason::Deferred => (Counter::DeferredExits, exit.hits == 1),
        Reason::Service => (Counter::ServiceExits, false),
    };
    jit.counters.add(counter, 1);
    if let Err(error) = rebuild(state, cache, exit.snapshot, machine) {
        return state.outcome(Err(error.into()));
    }
    if is_hot {
        entries::compile(state, Start::Exit(machine.exit));
    }
    // Going on at the step's handler could lead straight back to this exit.
    state.outcome(state.execute_instruction())
}
