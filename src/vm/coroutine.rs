//! Coroutines. Resuming one runs a driver on it; a yield is a signal that ends that driver.

use super::call::MAX_DEPTH;
use super::driver::{Flow, resume_generally};
use super::{Result, Signal, State, Status};
use crate::heap::frame::flags;
use crate::heap::{Gc, Protection, Value};
use crate::parts;

impl State {
    /// Pushes a new thread, which inherits this one's hook.
    pub fn push_thread(&self) -> Result<Gc<Self>> {
        let thread = self.heap().new_thread()?;
        self.push(thread);
        if let Some(hook) = self.hook() {
            thread.set_hook(Some(hook), self.hook_mask(), self.hook_period());
        }
        Ok(thread)
    }

    /// `Ok` for a thread that can run or is running, `Yield`, or the error that ended it.
    #[inline(always)]
    pub fn status(&self) -> Status {
        self.status.get()
    }

    /// Whether the thread has calls in progress.
    #[inline(always)]
    pub fn has_calls(&self) -> bool {
        self.frame.get() != self.frames.get()
    }

    #[inline(always)]
    pub fn is_yieldable(&self) -> bool {
        self.unyieldable.get() == 0
    }

    /// For a built-in, which must return this as its error: yields the top `count` values.
    /// Its results will be the values that the coroutine is resumed with.
    #[inline]
    pub fn yield_values(&self, count: usize) -> Signal {
        if !self.is_yieldable() {
            return self.runtime_error(parts![if self.is_main() {
                "attempt to yield from outside a coroutine"
            } else {
                "attempt to yield across a C-call boundary"
            }]);
        }
        self.status.set(Status::Yield);
        self.yielded.set(count as u32);
        if !self.frame().is_lua() {
            self.frame().position.set(0);
        }
        Signal::Yield
    }

    /// Starts or continues this thread with its top `arguments` values. Gives its status, and how
    /// many values it has yielded or returned; after an error, the error value is on top.
    #[inline]
    pub fn resume(&self, from: Option<&Self>, arguments: usize) -> (Status, usize) {
        let depth = from.map_or(0, Self::depth) + 1;
        let refusal = match self.status() {
            Status::Ok if self.has_calls() => Some("cannot resume non-suspended coroutine"),
            Status::Ok if self.count() == arguments => Some("cannot resume dead coroutine"),
            Status::Ok | Status::Yield => (depth >= MAX_DEPTH.into()).then_some("C stack overflow"),
            _ => Some("cannot resume dead coroutine"),
        };
        if let Some(message) = refusal {
            self.discard(arguments);
            let pushed = self.push_string(message);
            return (pushed.map_or_else(|signal| self.settle(signal), |_| Status::RuntimeError), 1);
        }
        self.depth.set(depth as u16);
        self.counted_frames.set(0);
        let unyieldable = self.unyieldable.replace(0);
        // The thread counts as running while its first function, if native, does.
        self.drivers.update(|count| count + 1);
        let result = self.drive(1, self.wake(arguments));
        self.drivers.update(|count| count - 1);
        self.unyieldable.set(unyieldable);
        self.depth.set(0);
        match result {
            Ok(count) => {
                self.adjust_results(count, None);
                (Status::Ok, self.count())
            }
            Err(Signal::Yield) => (Status::Yield, self.yielded.get() as usize),
            Err(Signal::Exit) => (self.reset_frames(), self.count()),
            Err(signal) => {
                self.status.set(self.settle(signal));
                // One copy is for the resumer to take, and one stays for closing the thread.
                self.push(self.peek(0));
                (self.status(), self.count())
            }
        }
    }

    #[inline(always)]
    fn wake(&self, arguments: usize) -> Result<Flow> {
        let frame = self.frame();
        if self.status.replace(Status::Ok) == Status::Ok {
            let function = self.top.get().below(arguments + 1);
            self.begin_call(function, resume_generally as *const (), flags::ENTRY)
        } else if frame.is_lua() {
            // A hook yielded.
            self.top.set(self.slot_at(frame.callee.get()));
            Ok(Flow::Run)
        } else if frame.position.get() == 0 {
            self.return_from_native(arguments)
        } else {
            self.finish_native(Status::Yield)
        }
    }

    /// `lua_closethread`: ends this thread's calls and closes its variables. The stack is left
    /// empty, or with the value of the error that ended the thread or arose in closing.
    pub fn close_thread(&self, from: Option<&Self>) -> Status {
        self.reset(from, if self.status() == Status::Yield { Status::Ok } else { self.status() })
    }

    /// Closes the running coroutine. Return this as an error: its resumer gets the outcome.
    pub fn close_running(&self) -> Signal {
        self.error.set(self.close_variables(Status::Ok));
        Signal::Exit
    }

    /// Like [`State::close_thread`], for a thread that has the error on top unless `status` is `Ok`.
    pub(super) fn reset(&self, from: Option<&Self>, status: Status) -> Status {
        self.depth.set(from.map_or(0, Self::depth) as u16);
        self.error.set(self.close_variables(status));
        self.depth.set(0);
        self.reset_frames()
    }

    fn close_variables(&self, status: Status) -> Status {
        self.status.set(Status::Ok);
        self.hooks.suspended.set(false);
        let outer = self.protection.replace(Protection::default());
        let status = self.close_all_from(1, status);
        self.protection.set(outer);
        status
    }

    /// Empties a thread whose variables are closed, but for the error value if closing gave one.
    fn reset_frames(&self) -> Status {
        let status = self.error.get();
        let error = if status == Status::Ok { Value::NIL } else { self.peek(0) };
        self.truncate_frames(0);
        self.counted_frames.set(0);
        self.frame().extent.set(Self::NATIVE_SLOTS as u32 + 1);
        self.top.set(self.base());
        if status != Status::Ok {
            self.push(error);
        }
        self.recover_from_overflow();
        status
    }
}
