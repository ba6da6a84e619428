//! Running the collector from a thread, and calling finalizers.

use super::{State, Status};
use crate::heap::collector::Mode;
use crate::heap::frame::flags;
use crate::heap::{Event, Value};

impl State {
    /// Lets the collector take a step if one is due. All that is live must be below the top.
    /// Finalizers may run, and the stack and the frames may move.
    #[inline(always)]
    pub fn collect_if_due(&self) {
        if self.heap().is_step_due() {
            self.collect_now();
        }
    }

    #[inline(never)]
    pub(crate) fn collect_now(&self) {
        let heap = self.heap();
        self.global().attention.hurry();
        if heap.collector.is_running() && !self.is_finalizing() {
            self.collecting(|| heap.automatic_step());
        } else {
            heap.postpone();
        }
    }

    /// Runs the collector with this thread as a root, and then the finalizers that are due.
    fn collecting<T>(&self, work: impl FnOnce() -> T) -> T {
        let result = self.heap().pinning(self.handle().into(), work);
        if self.heap().has_due_finalizers() && self.status() == Status::Ok {
            self.run_finalizers();
        }
        result
    }

    /// Whether a finalizer is running or the state is closing. `lua_gc` then refuses every option.
    pub fn is_finalizing(&self) -> bool {
        self.global().finalizing.get()
    }

    /// A full collection.
    pub fn collect_garbage(&self) {
        self.global().patterns.trim(self.heap().allocator());
        self.collecting(|| self.heap().collect());
    }

    /// A step as if `bytes` more had been allocated, or a basic one for zero.
    /// Tells whether it ended a cycle.
    pub fn step_collector(&self, bytes: usize) -> bool {
        self.collecting(|| self.heap().explicit_step(bytes))
    }

    /// Switches the collector's mode, and gives the one before.
    pub fn set_collector_mode(&self, mode: Mode) -> Mode {
        self.collecting(|| self.heap().set_mode(mode))
    }

    fn run_finalizers(&self) {
        let global = self.global();
        global.finalizing.set(true);
        // Past a limit they could only fail, so they wait until it is lifted.
        while !global.attention.has_expired()
            && let Some(object) = self.heap().take_due_finalizer()
        {
            self.finalize(object);
        }
        global.finalizing.set(false);
    }

    /// Runs every finalizer, as the state closes.
    pub(super) fn finalize_all(&self) {
        self.global().finalizing.set(true);
        self.heap().begin_closing();
        while let Some(object) = self.heap().take_due_finalizer() {
            self.finalize(object);
        }
    }

    fn finalize(&self, object: Value) {
        let finalizer = self.heap().metamethod(object, Event::Collect);
        if finalizer.is_nil() {
            return;
        }
        let were_suspended = self.hooks.suspended.replace(true);
        self.frame().raise(flags::FINALIZING);
        self.push(finalizer);
        self.push(object);
        let status = self.protected_call(1, Some(0), None);
        self.frame().lower(flags::FINALIZING);
        self.hooks.suspended.set(were_suspended);
        if status != Status::Ok {
            let message = self.peek(0).as_string();
            let message = message.map_or(c"error object is not a string", |text| text.c_str());
            let pieces = [c"error in ", c"__gc", c" (", message];
            // There is nobody to tell of an error in the warning function.
            let status = self.protect(0, None, || {
                pieces.iter().try_for_each(|piece| self.warn(piece, true))?;
                self.warn(c")", false)
            });
            self.discard(if status == Status::Ok { 1 } else { 2 });
        }
    }
}
