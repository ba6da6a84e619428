//! Handlers for calls and returns.
//!
//! A calling step has the wanted results plus one in `c`, or zero for all, and in `x` the code
//! that resumes it.

use super::protected::protected_call_for;
use super::{Dispatch, Handler, Ip, after_allocation, decline, handler, jump, proceed};
use crate::heap::frame::flags;
use crate::heap::{Event, Gc, Proto, Slot, State, Tag};
use crate::vm::{Flow, Result, Signal};

/// The end of a run of values: the register `end`, or the top if `OPEN`.
#[inline(always)]
fn end_of<const OPEN: bool>(state: &State, base: Slot, end: u16) -> Slot {
    if OPEN { state.top.get() } else { base.at(end) }
}

handler! {
    /// Calls `a` with the arguments up to `b`.
    Call<const OPEN: bool>(state, base, ip) {
        call(state, base, ip, base.at(ip.a), end_of::<OPEN>(state, base, ip.b))
    }
}

/// Whether the stack reaches `end` as it is.
#[inline(always)]
fn has_room(state: &State, end: Slot) -> bool {
    let is_moving = crate::version::STRESS && state.heap().collector.stress.get().stack;
    end <= state.stack_limit.get() && !is_moving
}

/// Whether the stack can take a frame of `proto` at `base`.
#[inline(always)]
pub(in crate::vm) fn fits(state: &State, base: Slot, proto: Gc<Proto>) -> bool {
    has_room(state, base.above(proto.function.frame_size.into()))
}

#[inline(always)]
pub(super) fn call(state: &State, base: Slot, ip: Ip, function: Slot, end: Slot) -> Flow {
    let Some(closure) = function.get().as_lua_closure() else {
        return call_other(state, base, ip, function, end);
    };
    let (proto, callee_base) = (closure.proto, function.above(1));
    if !fits(state, callee_base, proto) || !state.has_spare_frame() {
        return call_generally(state, base, ip, function, end);
    }
    ip.save(state);
    state.push_frame(callee_base, ip.x.get() as *const (), 0);
    state.top.set(end);
    state.pad_arguments(callee_base, proto.function.parameter_count);
    enter(state, callee_base, proto)
}

/// Starts the current frame, which is new.
#[inline(always)]
pub(super) fn enter(state: &State, base: Slot, proto: Gc<Proto>) -> Flow {
    if state.global().attention.is_requested() && !state.global().attention.can_wait() {
        return Flow::Enter;
    } else if state.is_hooked() {
        return super::metered::enter(state, base, proto);
    }
    jump(state, proto.entry.get(), base, proto.steps.get() as usize)
}

#[inline(never)]
extern "C" fn call_generally(
    state: &State,
    _base: Slot,
    ip: Ip,
    function: Slot,
    end: Slot,
) -> Flow {
    ip.save(state);
    state.top.set(end);
    proceed(state, begin_call(state, function, ip.x.get() as *const ()))
}

#[inline(never)]
extern "C" fn call_other(state: &State, base: Slot, ip: Ip, function: Slot, end: Slot) -> Flow {
    state.top.set(end);
    let wanted = usize::from(ip.c).checked_sub(1);
    if let Some(fast) = function.get().as_builtin().and_then(|builtin| builtin.fast_path(wanted)) {
        let result = fast(state, function.above(1), end.since(function) - 1);
        if result.tag() != Tag::Absent {
            function.set(result);
            let end = pad_results(state, function, 1, ip.c);
            return after_allocation::<Dispatch>(state, base, ip, end.max(function.above(1)), 1);
        }
    } else if let Some(short_way) = function.get().as_builtin().and_then(protected_call_for) {
        return short_way(state, base, ip, function, end);
    }
    call_native(state, base, ip, function, end)
}

#[inline(never)]
pub(crate) extern "C" fn call_native(
    state: &State,
    base: Slot,
    ip: Ip,
    function: Slot,
    end: Slot,
) -> Flow {
    if !function.get().is_function() {
        return call_object(state, base, ip, function, end);
    }
    ip.save(state);
    enter_native(state, function, end, ip.x.get() as *const ())
}

/// Calls a value by its `__call`, if that is a Lua function.
#[inline(never)]
extern "C" fn call_object(state: &State, base: Slot, ip: Ip, function: Slot, end: Slot) -> Flow {
    let (handler, callee_base) =
        (state.heap().metamethod(function.get(), Event::Call), function.above(1));
    let Some(proto) = handler.as_lua_closure().map(|closure| closure.proto).filter(|&proto| {
        fits(state, callee_base, proto) && has_room(state, end.above(1)) && state.has_spare_frame()
    }) else {
        return call_generally(state, base, ip, function, end);
    };
    ip.save(state);
    state.push(handler);
    state.insert(function.since(base) + 1);
    state.push_frame(callee_base, ip.x.get() as *const (), 1 << flags::CALL_CHAIN_SHIFT);
    state.pad_arguments(callee_base, proto.function.parameter_count);
    enter(state, callee_base, proto)
}

/// Runs a native function, whose arguments end at `end`, the top, and goes on with `resume`.
#[inline(always)]
fn enter_native(state: &State, function: Slot, end: Slot, resume: *const ()) -> Flow {
    if !has_room(state, end.above(State::NATIVE_SLOTS))
        || !state.has_spare_frame()
        || state.is_watched()
    {
        return enter_native_generally(state, function, resume);
    }
    let frame = state.push_frame(function.above(1), resume, flags::NATIVE);
    frame.extent.set((end.since(function) - 1 + State::NATIVE_SLOTS) as u32);
    let returned = state.run_native(function.get());
    let (base, top) = (state.base(), state.top.get());
    let is_plain =
        !state.has_variables_to_close(base) && !state.is_watched() && !state.heap().is_step_due();
    let count = match returned {
        Ok(count) if is_plain => count,
        Ok(count) => return leave_native_generally(state, count),
        Err(signal) => return leave_native_by_signal(state, signal),
    };
    let home = base.below(1);
    match count {
        1 => home.set(top.below(1).get()),
        _ => top.below(count).copy_to(home, count),
    }
    leave(state, home, count)
}

#[inline(never)]
extern "C" fn enter_native_generally(state: &State, function: Slot, resume: *const ()) -> Flow {
    proceed(state, begin_call(state, function, resume))
}

#[inline(never)]
extern "C" fn leave_native_generally(state: &State, count: usize) -> Flow {
    #[inline(never)]
    fn conclude(state: &State, count: usize) -> Result<Flow> {
        state.return_from_native(count)
    }
    proceed(state, conclude(state, count))
}

/// Starts the call that a built-in asks for, or passes its signal on.
#[inline(never)]
extern "C" fn leave_native_by_signal(state: &State, signal: Signal) -> Flow {
    proceed(state, if signal == Signal::Call { state.begin_pending_call() } else { Err(signal) })
}

#[inline(never)]
fn begin_call(state: &State, function: Slot, resume: *const ()) -> Result<Flow> {
    state.begin_call(function, resume, 0)
}

/// Pads `count` results to one less than `operand`, or for zero sets the top. Gives their end.
#[inline(always)]
fn pad_results(state: &State, first: Slot, count: usize, operand: u16) -> Slot {
    let Some(wanted) = operand.checked_sub(1) else {
        state.top.set(first.above(count));
        return first.above(count);
    };
    let end = first.above(wanted.into());
    first.above(count).until(end).for_each(|slot| slot.set_tag(Tag::Nil));
    end
}

/// Resumes a step that wants at most one result.
pub(super) extern "C" fn resume_one(state: &State, first: Slot, count: usize) -> Flow {
    if count == 0 {
        first.set_tag(Tag::Nil);
    }
    Dispatch::run(state, state.base(), Ip::saved(state.frame()).next())
}

/// Resumes any calling step.
pub(super) extern "C" fn resume_many(state: &State, first: Slot, count: usize) -> Flow {
    let ip = Ip::saved(state.frame());
    pad_results(state, first, count, ip.c);
    Dispatch::run(state, state.base(), ip.next())
}

/// Pops the current frame, whose `count` results are in place at `first`.
#[inline(always)]
pub(super) fn leave(state: &State, first: Slot, count: usize) -> Flow {
    let resume = state.pop_frame().resume.get();
    if resume == resume_one as *const () {
        if count == 0 {
            first.set_tag(Tag::Nil);
        }
        super::branches::keep_apart();
        return Dispatch::run(state, state.base(), Ip::saved(state.frame()).next());
    }
    jump(state, resume, first, count)
}

handler! {
    /// Returns nothing.
    ReturnNothing(state, base, _ip) {
        leave(state, base.below(1), 0)
    }
}

handler! {
    /// Returns `a`.
    ReturnOne(state, base, ip) {
        base.below(1).set(base.at(ip.a).get());
        leave(state, base.below(1), 1)
    }
}

/// Where the frame's results are due. `c` is zero, or its parameters plus one if it hides arguments.
#[inline(always)]
fn home(state: &State, base: Slot, ip: Ip) -> Slot {
    base.below(1 + usize::from(ip.c) + state.frame().extent.get() as usize)
}

handler! {
    /// Returns the values from `a` up to `b`, having closed upvalues if `CLOSES`.
    Return<const OPEN: bool, const CLOSES: bool>(state, base, ip) {
        if CLOSES {
            if state.has_variables_to_close(base) {
                return decline(state, base, ip);
            }
            state.close_upvalues(base);
        }
        let (first, home) = (base.at(ip.a), home(state, base, ip));
        let count = end_of::<OPEN>(state, base, ip.b).since(first);
        first.copy_to(home, count);
        leave(state, home, count)
    }
}

handler! {
    /// Returns the call of `a` with the arguments up to `b`; `c` is as in `Return`.
    TailCall<const OPEN: bool>(state, base, ip) {
        let (function, end) = (base.at(ip.a), end_of::<OPEN>(state, base, ip.b));
        if state.has_open_upvalues(base) {
            return close_for_tail_call(state, base, ip);
        }
        let Some(closure) = function.get().as_lua_closure() else {
            return tail_call_other(state, base, ip, function, end);
        };
        let (proto, home) = (closure.proto, home(state, base, ip));
        if !fits(state, function.above(1), proto) || state.has_variables_to_close(base) {
            return decline(state, base, ip);
        }
        state.top.set(end);
        state.replace_call(home, function, 0);
        enter(state, home.above(1), proto)
    }
}

#[inline(never)]
extern "C" fn close_for_tail_call(state: &State, base: Slot, ip: Ip) -> Flow {
    state.close_upvalues(base);
    Dispatch::run(state, base, ip)
}

/// A native function runs above the frame, and the next step returns its results.
#[inline(never)]
extern "C" fn tail_call_other(
    state: &State,
    base: Slot,
    ip: Ip,
    function: Slot,
    end: Slot,
) -> Flow {
    extern "C" fn resume(state: &State, first: Slot, count: usize) -> Flow {
        state.top.set(first.above(count));
        Dispatch::run(state, state.base(), Ip::saved(state.frame()).next())
    }
    if !function.get().is_function() {
        return decline(state, base, ip);
    }
    state.top.set(end);
    if let Some(fast) = function.get().as_builtin().and_then(|builtin| builtin.fast) {
        let result = fast(state, function.above(1), end.since(function) - 1);
        if result.tag() != Tag::Absent {
            function.set(result);
            state.top.set(function.above(1));
            return after_allocation::<Dispatch>(state, base, ip, function.above(1), 1);
        }
    }
    ip.save(state);
    enter_native(state, function, end, resume as *const ())
}

handler! {
    /// Hides the arguments beyond the `b` parameters of a frame whose size is `c`.
    VarargPrepare(state, base, ip) {
        if state.top.get().above(usize::from(ip.c) + 1) > state.stack_limit.get() {
            return decline(state, base, ip);
        }
        Next::run(state, state.hide_varargs(ip.b.into()), ip.next())
    }
}

handler! {
    /// Copies the hidden arguments to `a` on; `c` is as in a call.
    Vararg(state, base, ip) {
        let (first, available) = (base.at(ip.a), state.frame().extent.get() as usize);
        let count = available.min(usize::from(ip.c).wrapping_sub(1));
        if first.above(count) > state.stack_limit.get() {
            return decline(state, base, ip);
        }
        base.below(available + 1).copy_to(first, count);
        pad_results(state, first, count, ip.c);
        Next::run(state, base, ip.next())
    }
}

/// The entry of a function that is not lowered. Its first calls run the stored form, since much
/// code hardly runs at all.
pub(crate) extern "C" fn enter_cold(state: &State, _base: Slot, _steps: usize) -> Flow {
    let (frame, proto) = (state.frame(), state.frame().running_proto());
    frame.raise(flags::STORED);
    frame.position.set(0);
    super::warm_by_call(state, proto);
    if proto.steps().is_empty() { Flow::Run } else { restart(state) }
}

/// Has the current frame, which has run nothing, start again at its function's entry.
fn restart(state: &State) -> Flow {
    state.frame().lower(flags::STORED);
    Flow::Enter
}

/// The entry of a lowered function, while calls are counted to find whether it is hot.
pub(super) extern "C" fn enter_counting(state: &State, base: Slot, ip: Ip) -> Flow {
    #[cold]
    #[inline(never)]
    extern "C" fn report(state: &State, _base: Slot, ip: Ip) -> Flow {
        let proto = state.frame().running_proto();
        ip.save(state);
        proto.entry.set(super::plain_entry(proto));
        if let Some(accelerator) = state.global().accelerator.get() {
            (accelerator.on_hot)(state, proto, 0);
        }
        restart(state)
    }
    let calls = &base.closure_below().proto.get_ref().header.word;
    let Some(left) = calls.get().checked_sub(1) else { return report(state, base, ip) };
    calls.set(left);
    Dispatch::run(state, base, ip)
}
