//! A short way through `pcall` for a Lua function.
//!
//! `pcall` gets its frame, as tracebacks and errors need, but does not run. The callee stays where
//! it is, so its results arrive just above the slot that takes the `true`.

use super::Ip;
use super::calls::{call_native, enter, fits, leave};
use crate::heap::frame::flags;
use crate::heap::{Slot, Value};
use crate::vm::{Flow, MAX_DEPTH, Result, State, Status};

/// Calls `pcall`, which is at `function`, with the arguments up to `end`, the top.
#[inline(never)]
pub(crate) extern "C" fn call(
    state: &State,
    base: Slot,
    ip: Ip,
    function: Slot,
    end: Slot,
) -> Flow {
    let (callee, callee_base) = (function.above(1), function.above(2));
    let Some(proto) = callee.get().as_lua_closure().map(|closure| closure.proto).filter(|&proto| {
        callee < end
            && fits(state, callee_base, proto)
            && state.frame.get().as_ptr().wrapping_add(1) < state.last_frame.get().as_ptr()
            && state.depth() + 1 < MAX_DEPTH.into()
    }) else {
        return call_native(state, base, ip, function, end);
    };
    ip.save(state);
    let frame = state.push_frame(callee, ip.x.get() as *const (), flags::NATIVE | flags::PROTECTED);
    frame.position.set(conclude as crate::vm::Continuation as usize);
    frame.extent.set(2);
    frame.callee.set(0);
    frame.wanted.set(0);
    frame.handler.set(0);
    state.push_frame(callee_base, resume as *const (), flags::COUNTED);
    state.counted_frames.update(|count| count + 1);
    state.pad_arguments(callee_base, proto.function.parameter_count);
    enter(state, callee_base, proto)
}

extern "C" fn resume(state: &State, first: Slot, count: usize) -> Flow {
    state.counted_frames.update(|count| count.saturating_sub(1));
    first.below(1).set(Value::TRUE);
    leave(state, first.below(1), count + 1)
}

/// The rest of `pcall` after an error, or under a hook.
fn conclude(state: &State, status: Status) -> Result<usize> {
    state.ensure(1)?;
    state.push(status == Status::Ok);
    state.insert(1);
    Ok(state.count())
}
