//! The ways into compiled code, and the triggers that compile them.

use super::translate::{Start, Translator};
use super::{Counter, Jit, analysis};
use crate::bytecode::Op;
use crate::heap::{Gc, Proto, Slot};
use crate::vm::threaded::{self, Ip};
use crate::vm::{Flow, State};

/// The longest function that is compiled, in instructions. Analysing it must not hold up a time
/// limit, and a snapshot has 16 bits for a position.
const LONGEST: usize = 50_000;
const _: () = assert!(LONGEST <= u16::MAX as usize);

/// Compiles a trace for the frames as they are, and gives its address.
pub(super) fn compile(state: &State, start: Start) -> Option<*const ()> {
    // One pass over a long function can start thousands of traces without polling.
    let attention = &state.global().attention;
    attention.hurry();
    if attention.is_overdue() {
        return None;
    }
    let jit = Jit::of(state.global()).filter(|_| state.global().hot_threshold.get() > 0)?;
    // An exit lasts only as long as the cache that it is in.
    let flushes = jit.counters.0[Counter::Flushes as usize];
    let is_stale = |jit: &Jit| {
        matches!(start, Start::Exit(_)) && jit.counters.0[Counter::Flushes as usize] != flushes
    };
    if !jit.prepare(state) || is_stale(jit) {
        return None;
    }
    let cache = jit.cache.as_mut()?;
    let outcome = state
        .heap()
        .without_collecting(|| Translator::compile(state, cache, &mut jit.counters, start));
    jit.report_size(state);
    outcome.unwrap_or_else(|()| {
        jit.give_up(state);
        None
    })
}

/// The interpreter has found a function hot, if `pc` is zero, or else a loop.
pub(super) fn on_hot(state: &State, proto: Gc<Proto>, pc: usize) {
    if proto.function.code.len() > LONGEST {
        return;
    }
    let Some(code) = compile(state, Start::Step) else { return };
    proto.steps()[pc].handler.set(code);
    if pc == 0 {
        proto.entry.set(code);
    }
}

/// Has the interpreter come back to compiled code after it has run the instruction at `pc`.
pub(super) fn arm_after(proto: Gc<Proto>, pc: usize, is_compiled: &impl Fn(usize) -> bool) {
    let code = &proto.function.code;
    if matches!(code[pc].op(), Op::Call | Op::IterateCall) {
        let resume = &proto.steps()[pc].x;
        if !is_compiled(resume.get() as usize) {
            resume.set(resume_and_compile as *const () as u64);
        }
    }
    // The interpreter runs a test together with a forward jump, and `IterateCall` with its loop.
    let is_fused = code[pc].op().is_test() || code[pc].op() == Op::IterateCall;
    let beyond = is_fused.then(|| analysis::successors(code, pc + 1)).into_iter().flatten();
    for next in analysis::successors(code, pc).chain(beyond) {
        let handler = &proto.steps()[next].handler;
        if code[next].uses_top() {
            // Compiled code cannot start with values whose number it does not know.
            arm_after(proto, next, is_compiled);
        } else if !is_compiled(handler.get() as usize) {
            handler.set(enter_and_compile as *const ());
        }
    }
}

/// The handler of a step at which compiled code is to go on, until there is some.
extern "C" fn enter_and_compile(state: &State, _base: Slot, ip: Ip) -> Flow {
    let (frame, proto) = (state.frame(), state.frame().running_proto());
    frame.position.set(ip.address());
    let plain = threaded::plain_handler(proto, frame.pc(proto));
    ip.handler.set(plain);
    // A step that follows itself is armed again by a compilation that comes to nothing.
    ip.handler.set(compile(state, Start::Step).unwrap_or(plain));
    Flow::Run
}

/// Resumes a calling step after which compiled code is to go on, until there is some.
extern "C" fn resume_and_compile(state: &State, first: Slot, count: usize) -> Flow {
    let (proto, ip) = (state.frame().running_proto(), Ip::saved(state.frame()));
    let plain = threaded::plain_resume(proto, state.frame().pc(proto));
    let flow = state.outcome(state.continue_caller(first, count));
    if ip.x.get() == resume_and_compile as *const () as u64 {
        ip.x.set(plain as u64);
        if let Some(code) = compile(state, Start::Return { count, plain }) {
            ip.x.set(code as u64);
        }
    }
    flow
}
