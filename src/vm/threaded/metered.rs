//! The metered form of a function, which runs under a hook that only counts instructions.
//!
//! Hosts limit scripts with such a hook, and between its calls nothing can be observed. So the
//! function is lowered again, twice over: first steps whose handler counts, and after them the same
//! steps with the handlers that do the work. Only the first half is ever a frame's position.
//!
//! Whatever is more than counting, the hook's call included, is left to the general interpreter.
//! A step that finds the hook changed or gone moves its frame out of this form.

use super::lower::plain_step;
use super::{Dispatch, Handler, Ip, decline, jump};
use crate::bytecode::Op;
use crate::heap::frame::flags;
use crate::heap::{Gc, Proto, Slot, Step};
use crate::vm::hooks::is_unannounced;
use crate::vm::{Flow, State, hook_mask};

/// Gives a lowered function its metered form, if the thread has use for it and memory allows.
#[inline(always)]
pub(super) fn prepare(state: &State, proto: Gc<Proto>) {
    if state.hook_mask() == hook_mask::COUNT && proto.metered_steps().is_empty() {
        // Without the form, the function runs as it does under any other hook.
        let _ = proto.set_metered_steps(state.heap(), |index| step_at(proto, index));
    }
}

fn step_at(proto: Gc<Proto>, index: usize) -> Step {
    let code = &proto.function.code;
    let pc = index % code.len();
    let (instruction, step) = (code[pc], plain_step(proto, pc));
    let returns = matches!(instruction.op(), Op::Return | Op::ReturnNothing | Op::ReturnOne);
    // A test has counted for its jump. One that leads to itself counts anyway, or nothing would.
    let is_counted_by_test =
        pc > 0 && code[pc - 1].op().is_test() && instruction.jump_offset() < -1;
    let replacement: Option<extern "C" fn(&State, Slot, Ip) -> Flow> = if index != pc {
        // The handlers of these would pass through a second step that counts.
        let closes_first = instruction.is(Op::TailCall) && instruction.k();
        (closes_first || instruction.is(Op::IteratePrepare)).then_some(decline)
    } else if is_unannounced(code, pc) || is_counted_by_test {
        returns.then_some(give_back)
    } else {
        Some(if returns { count_return } else { count })
    };
    step.handler.set(replacement.map_or(step.handler.get(), |handler| handler as *const ()));
    step
}

/// Does the work of a step.
#[inline(always)]
fn work(state: &State, base: Slot, ip: Ip) -> Flow {
    let length = base.closure_below().proto.function.code.len();
    jump(state, ip.skip(length as isize).handler(), base, ip.address())
}

/// Counts a step and runs it, unless the hook is due or is no longer one that only counts.
extern "C" fn count(state: &State, base: Slot, ip: Ip) -> Flow {
    if !state.can_meter() {
        return leave(state, base, ip);
    }
    state.count_instruction();
    work(state, base, ip)
}

/// Like [`count`], for a return.
extern "C" fn count_return(state: &State, base: Slot, ip: Ip) -> Flow {
    if !state.can_meter() {
        return leave(state, base, ip);
    }
    state.count_instruction();
    give_back(state, base, ip)
}

/// Runs a return, by way of the driver if the caller is in a form that would not notice the hook.
extern "C" fn give_back(state: &State, base: Slot, ip: Ip) -> Flow {
    let caller = state.calling_frame();
    let is_metered = caller.proto().is_some_and(|it| it.is_metered_step(caller.position.get()));
    if is_metered && state.can_meter() { work(state, base, ip) } else { decline(state, base, ip) }
}

#[cold]
#[inline(never)]
extern "C" fn leave(state: &State, base: Slot, ip: Ip) -> Flow {
    let (frame, proto) = (state.frame(), base.closure_below().proto);
    ip.save(state);
    frame.set_pc(proto, frame.pc(proto));
    Flow::Run
}

/// Whether the current frame, which runs `proto`, can go on in the metered form.
#[inline(always)]
pub(in crate::vm) fn suits(state: &State, proto: Gc<Proto>) -> bool {
    state.can_meter()
        && !proto.metered_steps().is_empty()
        && !state.frame().has(flags::HOOK_YIELDED)
}

/// Moves the current frame to the metered form, which [`suits`] it, and gives its step.
pub(in crate::vm) fn adopt(state: &State, proto: Gc<Proto>) -> Ip {
    let frame = state.frame();
    frame.position.set(std::ptr::from_ref(&proto.metered_steps()[frame.pc(proto)]).addr());
    frame.lower(flags::STORED);
    Ip::saved(frame)
}

/// Starts the current frame, which is new, under a hook.
#[inline(never)]
pub(super) extern "C" fn enter(state: &State, base: Slot, proto: Gc<Proto>) -> Flow {
    match proto.metered_steps().first() {
        Some(first) if state.can_meter() => Dispatch::run(state, base, Ip(first.into())),
        _ => Flow::Enter,
    }
}
