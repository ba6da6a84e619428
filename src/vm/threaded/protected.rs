//! A short way through `pcall` and `xpcall` for a Lua function.
//!
//! The built-in gets its frame, as tracebacks and errors need, but does not run. The arguments stay
//! where they are, and a message handler changes places with the callee.

use super::Ip;
use super::calls::{call_native, enter, fits, leave};
use crate::heap::frame::flags;
use crate::heap::{Slot, Value};
use crate::vm::{Builtin, Continuation, Flow, Intrinsic, MAX_DEPTH, Result, State, Status};

/// Calls the built-in at `function`, the first slot given, with the arguments up to the second.
type ShortWay = extern "C" fn(&State, Slot, Ip, Slot, Slot) -> Flow;

/// The short way through a built-in, if it is one of the two.
#[inline(always)]
pub(crate) fn protected_call_for(builtin: &Builtin) -> Option<ShortWay> {
    match builtin.intrinsic {
        Intrinsic::Pcall => Some(call::<false>),
        Intrinsic::Xpcall => Some(call::<true>),
        _ => None,
    }
}

#[inline(never)]
extern "C" fn call<const HANDLED: bool>(
    state: &State,
    base: Slot,
    ip: Ip,
    function: Slot,
    end: Slot,
) -> Flow {
    let (first, callee) = (function.above(1), function.above(1 + usize::from(HANDLED)));
    let (target, callee_base) = (first.get(), callee.above(1));
    let Some(proto) = target.as_lua_closure().map(|closure| closure.proto).filter(|&proto| {
        callee < end
            && (!HANDLED || callee.get().is_function())
            && fits(state, callee_base, proto)
            && state.frame.get().as_ptr().wrapping_add(1) < state.last_frame.get().as_ptr()
            && state.depth() + 1 < MAX_DEPTH.into()
    }) else {
        return call_native(state, base, ip, function, end);
    };
    ip.save(state);
    if HANDLED {
        first.set(callee.get());
        callee.set(target);
    }
    let frame = state.push_frame(first, ip.x.get() as *const (), flags::NATIVE | flags::PROTECTED);
    frame.position.set(conclude::<HANDLED> as Continuation as usize);
    frame.extent.set(2 + u32::from(HANDLED));
    frame.callee.set(HANDLED.into());
    frame.wanted.set(0);
    frame.handler.set(if HANDLED { state.place_of(first) } else { 0 });
    state.push_frame(callee_base, resume::<HANDLED> as *const (), flags::COUNTED);
    state.counted_frames.update(|count| count + 1);
    state.pad_arguments(callee_base, proto.function.parameter_count);
    enter(state, callee_base, proto)
}

extern "C" fn resume<const HANDLED: bool>(state: &State, first: Slot, count: usize) -> Flow {
    state.counted_frames.update(|count| count.saturating_sub(1));
    let home = first.below(1 + usize::from(HANDLED));
    home.set(Value::TRUE);
    if HANDLED {
        first.copy_to(home.above(1), count);
    }
    leave(state, home, count + 1)
}

/// The rest of the built-in after an error, or under a hook.
fn conclude<const HANDLED: bool>(state: &State, status: Status) -> Result<usize> {
    if HANDLED {
        state.set(1, status == Status::Ok);
    } else {
        state.ensure(1)?;
        state.push(status == Status::Ok);
        state.insert(1);
    }
    Ok(state.count())
}
