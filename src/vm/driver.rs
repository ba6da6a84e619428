//! The loop that passes control among the ways of running code.

use super::threaded::{self, Ip, metered};
use super::{HookEvent, Result, Signal, State};
use crate::heap::Slot;
use crate::heap::frame::flags;

/// What is to happen next. Code that cannot go on by itself returns this to the driver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(usize)]
pub(crate) enum Flow {
    /// The current frame is a Lua frame, which goes on from its position.
    Run,
    /// The current frame is a new Lua frame, whose arguments end at the top.
    Enter,
    /// A frame has been popped. `Global::returned` results end at the top.
    Return,
    /// As `Return`, and the frame was the one that the driver waits for.
    Done,
    /// A handler would have jumped to `Global::jump`, in a build without sibling calls.
    Jump,
    /// `Global::signal` has been raised.
    Raised,
}

/// Takes over from a call that has returned `count` results at `first`, whoever made it.
/// It is right as the `resume` of any frame.
pub(crate) extern "C" fn resume_generally(state: &State, first: Slot, count: usize) -> Flow {
    if state.popped_frame().has(flags::ENTRY) {
        state.top.set(first.above(count));
        state.global().returned.set(count);
        return Flow::Done;
    }
    threaded::proceed(state, state.continue_caller(first, count))
}

impl State {
    /// Gives `count` results at `first` to the current frame, whose call has just been popped.
    #[inline(never)]
    pub(crate) fn continue_caller(&self, first: Slot, count: usize) -> Result<Flow> {
        self.top.set(first.above(count));
        if self.popped_frame().has(flags::COUNTED) {
            self.counted_frames.update(|count| count.saturating_sub(1));
        }
        if self.frame().has(flags::RECOVERING) {
            self.discard(count);
            self.continue_recovery()
        } else if self.frame().is_lua() {
            self.finish_instruction(first, count)
        } else {
            self.continue_native(count)
        }
    }

    /// Folds a result into a [`Flow`], which fits the register that handlers return in.
    #[inline(always)]
    pub(crate) fn outcome(&self, result: Result<Flow>) -> Flow {
        result.unwrap_or_else(|signal| {
            self.global().signal.set(signal);
            Flow::Raised
        })
    }

    /// Runs from `start` until the frame numbered `floor` returns, and gives the number of its
    /// results, which end at the top. That frame and those above it may catch errors.
    #[inline(always)]
    pub(super) fn drive(&self, floor: usize, start: Result<Flow>) -> Result<usize> {
        self.drivers.update(|count| count + 1);
        let mut flow = self.outcome(start);
        let result = loop {
            flow = match flow {
                Flow::Done => break Ok(self.global().returned.get()),
                Flow::Raised => match self.handle_signal(floor) {
                    Ok(flow) => flow,
                    Err(signal) => break Err(signal),
                },
                _ => self.advance(flow),
            };
        };
        self.drivers.update(|count| count - 1);
        result
    }

    #[inline(always)]
    fn advance(&self, flow: Flow) -> Flow {
        let frame = self.frame();
        let (code, slot, word) = match flow {
            Flow::Run if metered::suits(self, frame.running_proto()) => {
                let ip = metered::adopt(self, frame.running_proto());
                (ip.handler(), frame.base.get(), ip.address())
            }
            Flow::Run if self.is_hooked() || frame.has(flags::STORED) => {
                return self.outcome(self.run_generally(false));
            }
            Flow::Run => {
                let ip = Ip::saved(frame);
                (ip.handler(), frame.base.get(), ip.address())
            }
            Flow::Enter if self.is_hooked() => return self.outcome(self.enter_under_hook()),
            Flow::Enter
                if self.global().attention.is_requested()
                    && !self.global().attention.can_wait() =>
            {
                return self.outcome(self.attend_on_entry());
            }
            Flow::Enter => {
                let proto = frame.running_proto();
                (proto.entry.get(), frame.base.get(), proto.steps.get() as usize)
            }
            Flow::Return => {
                let (popped, count) = (self.popped_frame(), self.global().returned.get());
                if popped.has(flags::ENTRY) {
                    return Flow::Done;
                }
                let resume =
                    if self.is_hooked() { resume_generally as _ } else { popped.resume.get() };
                (resume, self.top.get().below(count), count)
            }
            _ => self.global().jump.get(),
        };
        threaded::run(self, code, slot, word)
    }

    #[cold]
    fn attend_on_entry(&self) -> Result<Flow> {
        let frame = self.frame();
        frame.set_pc(frame.running_proto(), 0);
        self.attend(1)?;
        frame.lower(flags::STORED);
        Ok(Flow::Enter)
    }

    #[cold]
    fn enter_under_hook(&self) -> Result<Flow> {
        let (frame, proto) = (self.frame(), self.frame().running_proto());
        threaded::warm_by_call(self, proto);
        frame.set_pc(proto, 0);
        self.hooks.last_pc.set(0);
        // A vararg function announces itself once its arguments are in place.
        if !proto.function.is_vararg() {
            let event = if frame.has(flags::TAIL) { HookEvent::TailCall } else { HookEvent::Call };
            self.call_hook_on_entry(event, proto.function.parameter_count.into())?;
        }
        self.poll().map(|()| Flow::Run)
    }

    /// Acts on the signal that has been raised, or gives it back if it is for someone further out.
    #[inline(never)]
    fn handle_signal(&self, floor: usize) -> Result<Flow> {
        match self.global().signal.get() {
            Signal::Call => Ok(self.outcome(self.begin_pending_call())),
            signal @ (Signal::Error | Signal::Memory) => {
                let catcher = self.find_catcher(floor).ok_or(signal)?;
                Ok(self.outcome(self.begin_recovery(catcher, signal)))
            }
            signal @ (Signal::Yield | Signal::Exit) => {
                // Whoever waits for this frame on the C stack will be gone when it returns.
                if let Some(frame) = self.frames().get(floor).filter(|_| floor > 1) {
                    frame.lower(flags::ENTRY);
                }
                Err(signal)
            }
        }
    }
}
