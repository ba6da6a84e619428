//! The fast interpreter: a handler for each step, ending in a jump to the next one's.
//!
//! A handler gets the thread, the frame's base and the step in argument registers. It does only
//! the common case, and has no frame of its own if that needs no call; anything else it passes,
//! untouched, to [`decline`], which runs the stored instruction in full.
//!
//! Optimised builds compile the jump as a sibling call. Stable Rust does not promise that, so a
//! test runs every handler on a small stack, and in other builds the same handlers return to the
//! driver instead. To keep its sibling call, a handler must not lend out the address of a local.
//!
//! Steps correspond one to one to instructions. A step that does the work of the next as well,
//! such as a test with its jump, skips it. Register operands are offsets in bytes.

mod arithmetic;
mod branches;
mod calls;
mod fusion;
mod loops;
mod lower;
mod metamethods;
pub(super) mod metered;
mod moves;
mod protected;
mod reads;
mod template;
mod writes;

pub(crate) use calls::enter_cold;
pub(super) use calls::fits;
pub(crate) use lower::{plain_entry, plain_handler, warm, warm_by_call};
pub(crate) use template::Template;
#[cfg(jit)]
pub(crate) use {
    calls::call_native,
    lower::{lower, plain_resume, restore},
    protected::protected_call_for,
    reads::{inherit, inherit_any},
};

use super::{Flow, Result, State};
use crate::heap::{Frame, Gc, Header, Slot, Step, Tag, Value};
use std::ops::Deref;
use std::ptr::NonNull;

/// A pointer to a step of a function that is running.
///
/// Lowering starts from verified code, so every register that a step names is within the frame,
/// and every step that one leads to exists.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Ip(NonNull<Step>);

impl Deref for Ip {
    type Target = Step;

    #[inline(always)]
    fn deref(&self) -> &Step {
        // SAFETY: a running function keeps its steps.
        unsafe { self.0.as_ref() }
    }
}

impl Ip {
    /// The position of a Lua frame that runs the lowered form.
    #[inline(always)]
    pub(crate) fn saved(frame: &Frame) -> Self {
        // SAFETY: the position of such a frame is the address of a step.
        Self(unsafe { NonNull::new_unchecked(frame.position.get() as *mut Step) })
    }

    #[inline(always)]
    pub(crate) fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    #[inline(always)]
    pub(crate) fn handler(self) -> *const () {
        self.handler.get()
    }

    /// Records this as the current frame's position, before anything that may look at it.
    #[inline(always)]
    fn save(self, state: &State) {
        state.frame().position.set(self.address());
    }

    #[inline(always)]
    fn offset(self, bytes: isize) -> Self {
        // SAFETY: handlers move only to steps that exist.
        Self(unsafe { self.0.byte_offset(bytes) })
    }

    #[inline(always)]
    fn skip(self, steps: isize) -> Self {
        self.offset(steps * size_of::<Step>() as isize)
    }

    #[inline(always)]
    fn next(self) -> Self {
        self.skip(1)
    }

    /// The step that is `x` bytes away.
    #[inline(always)]
    fn target(self) -> Self {
        self.offset(self.x.get() as isize)
    }

    /// The constant whose payload is `x`, with a tag that was an operand.
    #[inline(always)]
    fn constant(self, tag: u16) -> Value {
        // SAFETY: lowering made the operand from the tag of this payload.
        Value { bits: self.x.get(), tag: unsafe { std::mem::transmute::<u8, Tag>(tag as u8) } }
    }

    /// The short string whose address is `x`.
    #[inline(always)]
    fn key(self) -> crate::heap::Str {
        // SAFETY: lowering put the address of a constant there, which the function keeps alive.
        crate::heap::Str(unsafe { Gc::from_raw(self.x.get() as *mut _) })
    }
}

impl Slot {
    /// The register that an operand names, in the frame whose base this is.
    #[inline(always)]
    fn at(self, operand: u16) -> Self {
        self.above_bytes(operand.into())
    }
}

/// The convention of handlers, of a function's entry, and of a frame's `resume`.
type Code = extern "C" fn(&State, Slot, usize) -> Flow;

/// Passes control to code with that convention.
#[inline(always)]
pub(crate) fn jump(state: &State, code: *const (), slot: Slot, word: usize) -> Flow {
    if cfg!(sibling_calls) {
        // SAFETY: only such code is ever stored as a handler, an entry or a `resume`.
        (unsafe { std::mem::transmute::<*const (), Code>(code) })(state, slot, word)
    } else {
        state.global().jump.set((code, slot, word));
        Flow::Jump
    }
}

/// Calls code with that convention, from the driver.
///
/// Machine code may be jumped to at any point after this, and it uses every register freely, so
/// the callee-saved ones are saved here once. It expects the thread in `rbx` and `Global` in `r15`.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn run(state: &State, code: *const (), slot: Slot, word: usize) -> Flow {
    #[unsafe(naked)]
    extern "C" fn trampoline(state: &State, slot: Slot, word: usize, code: *const ()) -> Flow {
        std::arch::naked_asm!(
            ".cfi_startproc",
            ".irp register, rbx, rbp, r12, r13, r14, r15",
            "push \\register",
            ".cfi_adjust_cfa_offset 8",
            ".cfi_rel_offset \\register, 0",
            ".endr",
            "push rax",
            ".cfi_adjust_cfa_offset 8",
            "mov rbx, rdi",
            "mov r15, [rdi + {heap}]",
            "call rcx",
            ".irp register, rcx, r15, r14, r13, r12, rbp, rbx",
            "pop \\register",
            ".cfi_adjust_cfa_offset -8",
            ".endr",
            "ret",
            ".cfi_endproc",
            heap = const std::mem::offset_of!(State, heap),
        )
    }
    trampoline(state, slot, word, code)
}

/// Calls code with that convention, from the driver.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub(super) fn run(state: &State, code: *const (), slot: Slot, word: usize) -> Flow {
    // SAFETY: only such code is ever stored as a handler, an entry or a `resume`.
    (unsafe { std::mem::transmute::<*const (), Code>(code) })(state, slot, word)
}

/// The work of a step. Most take the handler that follows as a parameter, so that a pair of
/// steps can be compiled as one.
trait Handler {
    fn run(state: &State, base: Slot, ip: Ip) -> Flow;
}

/// Goes on with whatever handler the step has.
struct Dispatch;

impl Handler for Dispatch {
    #[inline(always)]
    fn run(state: &State, base: Slot, ip: Ip) -> Flow {
        jump(state, ip.handler(), base, ip.address())
    }
}

/// The address of a handler's code.
fn code<H: Handler>() -> *const () {
    extern "C" fn entry<H: Handler>(state: &State, base: Slot, ip: Ip) -> Flow {
        H::run(state, base, ip)
    }
    entry::<H> as *const ()
}

/// Declares a handler. In its body, `Next::run` goes on with the following handler.
macro_rules! handler {
    (
        $(#[$doc:meta])* $name:ident $(<$(const $constant:ident: $kind:ty),*>)?
        ($state:ident, $base:ident, $ip:ident) $body:block
    ) => {
        $(#[$doc])*
        pub(super) struct $name<$($(const $constant: $kind,)*)? Next = super::Dispatch>(
            std::marker::PhantomData<Next>,
        );

        impl<$($(const $constant: $kind,)*)? Next: super::Handler> super::Handler
            for $name<$($($constant,)*)? Next>
        {
            #[inline(always)]
            fn run($state: &super::State, $base: super::Slot, $ip: super::Ip) -> super::Flow $body
        }
    };
}
use handler;

/// Runs the step's stored instruction in full. It is right as the handler of any step.
#[inline(never)]
pub(crate) extern "C" fn decline(state: &State, _base: Slot, ip: Ip) -> Flow {
    ip.save(state);
    proceed(state, state.execute_instruction())
}

/// Acts on what slow work has come to, going back to the driver only if that is needed.
/// The work must be in a function that is never inlined, so that its locals are not the caller's.
#[inline(always)]
pub(crate) fn proceed(state: &State, result: Result<Flow>) -> Flow {
    let frame = state.frame();
    match result {
        Ok(Flow::Run) if !state.is_hooked() && !frame.has(crate::heap::frame::flags::STORED) => {
            Dispatch::run(state, frame.base.get(), Ip::saved(frame))
        }
        Ok(Flow::Enter) => calls::enter(state, frame.base.get(), frame.running_proto()),
        Ok(Flow::Return) if !state.is_hooked() => {
            let count = state.global().returned.get();
            jump(state, state.popped_frame().resume.get(), state.top.get().below(count), count)
        }
        _ => state.outcome(result),
    }
}

/// Goes on at `ip` after a store into an object.
#[inline(always)]
fn after_store<Next: Handler>(
    state: &State,
    base: Slot,
    ip: Ip,
    container: Gc<Header>,
    value: Value,
) -> Flow {
    #[cold]
    #[inline(never)]
    extern "C" fn restore(
        state: &State,
        base: Slot,
        ip: Ip,
        container: Gc<Header>,
        object: Gc<Header>,
    ) -> Flow {
        state.heap().restore_invariant(container, object);
        Dispatch::run(state, base, ip)
    }
    match value.as_object() {
        Some(object) if container.is_black() && object.is_white() => {
            restore(state, base, ip, container, object)
        }
        _ => Next::run(state, base, ip),
    }
}

/// Goes on `steps` after `ip`, whose work left a new object below `end`, the end of what is live.
#[inline(always)]
fn after_allocation<Next: Handler>(
    state: &State,
    base: Slot,
    ip: Ip,
    end: Slot,
    steps: isize,
) -> Flow {
    #[cold]
    #[inline(never)]
    extern "C" fn collect(state: &State, end: Slot, ip: Ip, steps: isize) -> Flow {
        ip.save(state);
        state.collect_below(end);
        ip.skip(steps).save(state);
        proceed(state, Ok(Flow::Run))
    }
    if state.heap().is_step_due() {
        collect(state, end, ip, steps)
    } else {
        Next::run(state, base, ip.skip(steps))
    }
}

/// Goes on at `target`, by a jump backwards from `ip`.
#[inline(always)]
fn loop_back(state: &State, base: Slot, ip: Ip, target: Ip) -> Flow {
    #[cold]
    #[inline(never)]
    extern "C" fn attend(state: &State, base: Slot, ip: Ip, target: Ip) -> Flow {
        if state.global().attention.can_wait() {
            return Dispatch::run(state, base, target);
        }
        ip.save(state);
        state.outcome(state.poll().map(|()| {
            target.save(state);
            Flow::Run
        }))
    }
    if state.global().attention.is_requested() {
        attend(state, base, ip, target)
    } else {
        Dispatch::run(state, base, target)
    }
}
