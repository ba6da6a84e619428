//! Calling a Lua function as a metamethod, and completing the step when it returns.
//!
//! Whatever is less usual, such as a C function or a missing metamethod, is declined.

use super::calls::{enter, fits};
use super::{Dispatch, Handler, Ip, decline, handler};
use crate::heap::frame::flags;
use crate::heap::{Event, Slot, Tag, Value};
use crate::version::runtime::CLOSE_ALWAYS_GETS_ERROR;
use crate::vm::{FastPath, Flow, MAX_DEPTH, State};

/// What becomes of a metamethod's result.
pub(super) mod result {
    pub const DROPPED: u8 = 0;
    /// It goes to the register `a`.
    pub const STORED: u8 = 1;
    /// The step is a test, which jumps if the result is true.
    pub const JUMPS_IF_TRUE: u8 = 2;
    pub const JUMPS_IF_FALSE: u8 = 3;
    /// The metamethod closes the newest variable, and the step then runs again.
    pub const CLOSES: u8 = 4;
}

/// Calls `handler` above the frame's registers, on behalf of the step.
#[inline(always)]
pub(super) fn call<const RESULT: u8>(
    state: &State,
    base: Slot,
    ip: Ip,
    handler: Value,
    (first, second, third): (Value, Value, Option<Value>),
) -> Flow {
    let function = base.above(base.closure_below().proto.function.frame_size.into());
    let callee_base = function.above(1);
    let Some(proto) = handler.as_lua_closure().map(|closure| closure.proto).filter(|&proto| {
        fits(state, callee_base, proto)
            && state.has_spare_frame()
            && state.depth() + 1 < MAX_DEPTH.into()
    }) else {
        return decline(state, base, ip);
    };
    state.top.set(function);
    state.push(handler);
    state.push(first);
    if RESULT == result::CLOSES {
        state.unlist_variable();
    }
    if RESULT != result::CLOSES || CLOSE_ALWAYS_GETS_ERROR {
        state.push(second);
    }
    third.into_iter().for_each(|third| state.push(third));
    state.pad_arguments(callee_base, proto.function.parameter_count);
    ip.save(state);
    // Should the call end under a hook: a test's operands were not swapped, and a join had two.
    state.frame().context.set(if RESULT == result::STORED { 2 } else { 0 });
    state.push_frame(callee_base, resume::<RESULT> as *const (), flags::COUNTED);
    state.counted_frames.update(|count| count + 1);
    enter(state, callee_base, proto)
}

extern "C" fn resume<const RESULT: u8>(state: &State, first: Slot, count: usize) -> Flow {
    state.counted_frames.update(|count| count.saturating_sub(1));
    let (base, ip) = (state.base(), Ip::saved(state.frame()));
    let value = if count > 0 { first.get() } else { Value::NIL };
    let next = match RESULT {
        result::DROPPED => ip.next(),
        result::CLOSES if state.has_variables_to_close(base.at(ip.a)) => ip,
        result::CLOSES => ip.next(),
        result::STORED => {
            base.at(ip.a).set(value);
            ip.next()
        }
        _ if value.is_truthy() == (RESULT == result::JUMPS_IF_TRUE) => ip.target(),
        _ => ip.skip(2),
    };
    Dispatch::run(state, base, next)
}

/// Ends a test of `a` against `b` by their metamethod for an event.
#[inline(never)]
pub(super) extern "C" fn compare<const WHEN: bool>(
    state: &State,
    base: Slot,
    ip: Ip,
    event: Event,
) -> Flow {
    let (left, right) = (base.at(ip.a).get(), base.at(ip.b).get());
    if left.as_finalizable().is_none() {
        return decline(state, base, ip);
    }
    let (handler, operands) = (state.binary_metamethod(event, left, right), (left, right, None));
    match WHEN {
        true => call::<{ result::JUMPS_IF_TRUE }>(state, base, ip, handler, operands),
        false => call::<{ result::JUMPS_IF_FALSE }>(state, base, ip, handler, operands),
    }
}

/// Ends a step that applies an operator to `b` by its metamethod.
#[inline(never)]
pub(super) extern "C" fn unary(state: &State, base: Slot, ip: Ip, event: Event) -> Flow {
    let operand = base.at(ip.b).get();
    call::<{ result::STORED }>(
        state,
        base,
        ip,
        state.heap().metamethod(operand, event),
        (operand, operand, None),
    )
}

/// Ends a concatenation of `b` values from `a` on, which are not all strings and numbers.
#[inline(never)]
pub(super) extern "C" fn concatenate(state: &State, base: Slot, ip: Ip) -> Flow {
    let (left, right) = (base.at(ip.a).get(), base.at(ip.a).above(1).get());
    if ip.b != 2 || left.as_finalizable().or(right.as_finalizable()).is_none() {
        return decline(state, base, ip);
    }
    call::<{ result::STORED }>(
        state,
        base,
        ip,
        state.binary_metamethod(Event::Concatenate, left, right),
        (left, right, None),
    )
}

/// Closes the newest variable, for a step that closes all from `a` up.
#[inline(never)]
pub(super) extern "C" fn close(state: &State, base: Slot, ip: Ip) -> Flow {
    // The step may run again afterwards, which a hook would count.
    if state.is_hooked() {
        return decline(state, base, ip);
    }
    let value = state.slot_at(state.last_to_close.get()).get();
    call::<{ result::CLOSES }>(
        state,
        base,
        ip,
        state.heap().metamethod(value, Event::Close),
        (value, Value::NIL, None),
    )
}

/// Where a metamethod step has its other operand.
pub(super) mod other {
    /// The register `c`, on the right.
    pub const REGISTER: u8 = 0;
    /// The constant `x` with the tag `c`, on the right.
    pub const RIGHT: u8 = 1;
    pub const LEFT: u8 = 2;
}

handler! {
    /// `a` = the metamethod of event `d` on `b` and another operand.
    Metamethod<const OTHER: u8>(state, base, ip) {
        let own = base.at(ip.b).get();
        let (left, right) = match OTHER {
            other::REGISTER => (own, base.at(ip.c).get()),
            other::RIGHT => (own, ip.constant(ip.c)),
            _ => (ip.constant(ip.c), own),
        };
        let handler = state.binary_metamethod(Event::ALL[usize::from(ip.d.get())], left, right);
        if let Some(fast) = handler.as_builtin().and_then(|builtin| builtin.first) {
            let operands = base.above(base.closure_below().proto.function.frame_size.into());
            operands.set(left);
            operands.above(1).set(right);
            return call_fast_path(state, base, ip, fast, operands);
        }
        call::<{ result::STORED }>(state, base, ip, handler, (left, right, None))
    }
}

/// Ends a step whose metamethod has a fast path, as those for arithmetic on strings do.
#[inline(never)]
extern "C" fn call_fast_path(
    state: &State,
    base: Slot,
    ip: Ip,
    fast: FastPath,
    operands: Slot,
) -> Flow {
    // A fast path may allocate, and only the full instruction lets the collector catch up.
    let result = if state.heap().is_step_due() { Value::ABSENT } else { fast(state, operands, 2) };
    if result.tag() == Tag::Absent {
        return decline(state, base, ip);
    }
    base.at(ip.a).set(result);
    Dispatch::run(state, base, ip.next())
}
