//! Native functions: calling them, continuing them, and getting out of C code.

use super::driver::Flow;
use super::{Builtin, Continuation, HookEvent, Result, Signal, State, Status, Wanted, pad};
use crate::heap::frame::flags;
use crate::heap::{Frame, Slot, Value};
use crate::system::file::File;
use crate::version::API_CHECK;
use std::ffi::c_int;
use std::ptr;

/// The signature of `lua_KFunction`.
pub type CContinuation = unsafe extern "C-unwind" fn(*mut State, c_int, isize) -> c_int;

/// Ends the process, because C code has broken a rule of the API.
#[cold]
pub fn report_misuse(function: &str, mistake: &str) -> ! {
    for piece in ["Lua API misuse in ", function, ": ", mistake, "\n"] {
        File::standard_error().write(piece.as_bytes());
    }
    std::process::abort()
}

impl Frame {
    fn wanted_results(&self) -> Wanted {
        (self.wanted.get() as usize).checked_sub(1)
    }

    fn continue_in_c(&self, continuation: Option<CContinuation>, context: isize) {
        self.position.set(continuation.map_or(0, |function| function as usize));
        self.context.set(context);
        self.raise(flags::C_CONTINUATION);
    }
}

impl State {
    /// Calls C code that may raise: a function, hook, reader or writer.
    /// The result is the whole return register, to be truncated to the function's type.
    ///
    /// # Safety
    /// `function` is a C function that may be called with these arguments, or with the first few.
    #[inline(always)]
    pub unsafe fn call_c(&self, function: *const (), [a, b, c]: [usize; 3]) -> Result<usize> {
        // SAFETY: the caller vouches for the call.
        unsafe { self.call_on_pad(function, a, b, c) }
    }

    /// # Safety
    /// As for [`State::call_c`].
    #[inline(never)]
    unsafe fn call_on_pad(
        &self,
        function: *const (),
        a: usize,
        b: usize,
        c: usize,
    ) -> Result<usize> {
        // SAFETY: the caller vouches for the call.
        unsafe { pad::call(&self.global().pad, function, a, b, c) }.ok_or_else(|| self.landed())
    }

    /// The signal of a jump that has just ended C code called on this thread.
    #[cold]
    fn landed(&self) -> Signal {
        if pad::caught_host_exception() {
            return self.raise_as(Status::HostException);
        }
        let (signal, thrower) = (self.global().signal.get(), self.global().thrower.get());
        if ptr::eq(thrower, self) {
            return signal;
        }
        // The C code worked on another thread, unprotected. That thread ends, and this one fails.
        // SAFETY: nothing has been collected since the thread threw.
        let thrower = unsafe { &*thrower };
        let status = thrower.abort(signal);
        self.push(thrower.peek(0));
        self.raise_as(status)
    }

    /// Handles a signal that nothing on this thread will: the error value is left on top.
    fn abort(&self, signal: Signal) -> Status {
        let status =
            if signal == Signal::Yield { Status::RuntimeError } else { self.settle(signal) };
        // A thread that is running Lua code further down the C stack must keep its frames.
        if self.drivers.get() > 0 { status } else { self.reset(None, status) }
    }

    /// Leaves the C code that called an export, with a signal raised on this thread.
    /// If nothing is there to catch it, this calls the panic function and aborts.
    ///
    /// # Safety
    /// No Rust frame between here and the C code has anything to drop.
    #[cold]
    #[inline(never)]
    pub unsafe fn throw(&self, signal: Signal) -> ! {
        let global = self.global();
        #[cfg(exceptions)]
        if signal == Signal::Error && self.error.get() == Status::HostException {
            if global.pad.get().is_null() {
                self.abort(signal);
            }
            // SAFETY: the caller vouches for the frames above.
            unsafe { pad::rethrow_host_exception() }
        }
        if !global.pad.get().is_null() {
            global.signal.set(signal);
            global.thrower.set(self);
            // SAFETY: the pad's call is in progress, and the caller vouches for the frames above.
            unsafe { pad::jump(global.pad.get()) }
        }
        self.abort(signal);
        if let Some(panic) = global.panic.get() {
            // SAFETY: this is how a panic function is called. It may leave by `longjmp`.
            unsafe { panic(self.handle().as_ptr()) };
        }
        std::process::abort()
    }

    /// Runs a built-in that C code has called as a plain C function, in that code's own frame.
    ///
    /// # Safety
    /// As for [`State::throw`].
    #[inline(never)]
    pub unsafe fn run_for_c(&self, builtin: &Builtin) -> c_int {
        let mut result = (builtin.run)(self);
        while result == Err(Signal::Call) {
            result = self.make_pending_call();
        }
        // SAFETY: the caller vouches for the frames above.
        result.unwrap_or_else(|signal| unsafe { self.throw(signal) }) as c_int
    }

    /// Makes on the C stack the call that a built-in asked for, and continues the built-in.
    fn make_pending_call(&self) -> Result<usize> {
        let frame = self.frame();
        let arguments = self.count() - frame.callee.get() as usize - 1;
        let wanted = frame.wanted_results();
        let status = if frame.has(flags::PROTECTED) && !self.is_yieldable() {
            let handler = Some(frame.handler.get()).filter(|&place| place != 0);
            let handler = handler.map(|place| self.slot_at(place).since(self.base()) + 1);
            self.protected_call(arguments, wanted, handler)
        } else {
            self.call_yieldable(arguments, wanted).map(|()| Status::Ok)?
        };
        self.frame().lower(flags::PROTECTED);
        self.run_continuation(status)
    }

    /// Pushes a frame for a native function, and runs it.
    #[inline(always)]
    pub(crate) fn call_native(
        &self,
        function: Slot,
        resume: *const (),
        flags: u16,
    ) -> Result<Flow> {
        let base = self.make_room(function, Self::NATIVE_SLOTS)?.above(1);
        let frame = self.push_frame(base, resume, flags | flags::NATIVE);
        frame.extent.set((self.top.get().since(base) + Self::NATIVE_SLOTS) as u32);
        self.count_frame(flags);
        if self.is_watched() {
            self.prepare_native_call()?;
        }
        self.return_from_native(self.run_native(self.frame().function())?)
    }

    /// Runs `function`, which is native and has the current frame.
    #[inline(always)]
    pub(super) fn run_native(&self, function: Value) -> Result<usize> {
        let code = function.as_native_closure().map_or(function, |closure| closure.function);
        match code.as_builtin() {
            Some(builtin) => (builtin.run)(self),
            // SAFETY: a native function that is not a built-in is a `lua_CFunction`.
            None => unsafe { self.run_c_function(code.bits as *const ()) },
        }
    }

    /// # Safety
    /// `function` is a `lua_CFunction`.
    #[inline(never)]
    unsafe fn run_c_function(&self, function: *const ()) -> Result<usize> {
        // SAFETY: the caller vouches for the function, and this is its argument.
        let count = unsafe { pad::call(&self.global().pad, function, self.address(), 0, 0) };
        count.map(|count| count as c_int as u32 as usize).ok_or_else(|| self.landed())
    }

    #[cold]
    #[inline(never)]
    fn prepare_native_call(&self) -> Result<()> {
        if self.frame_needs_attention() && !self.global().attention.can_wait() {
            self.attend(1)?;
        }
        if self.is_hooked() {
            self.call_hook_on_entry(HookEvent::Call, self.count())?;
        }
        Ok(())
    }

    /// Limits bind scripts. What the host calls itself, such as its message handler, still runs.
    fn frame_needs_attention(&self) -> bool {
        self.global().attention.is_requested() && !self.frame().has(flags::ENTRY)
    }

    #[inline(always)]
    pub(super) fn address(&self) -> usize {
        ptr::from_ref(self) as usize
    }

    /// Ends the current, native, frame with the top `count` values as its results.
    #[inline(always)]
    pub(super) fn return_from_native(&self, count: usize) -> Result<Flow> {
        if API_CHECK && count > self.count() {
            report_misuse("a C function", "it returned more results than it has values");
        }
        debug_assert!(count <= self.count());
        let is_plain =
            self.last_to_close.get() == 0 && !self.is_watched() && !self.heap().is_step_due();
        if !is_plain && let Some(flow) = self.prepare_native_return(count)? {
            return Ok(flow);
        }
        Ok(self.end_call(self.base().below(1), self.top.get().below(count), count))
    }

    /// Does what comes before a native frame's end, or starts a `__close` that must come first.
    #[inline(never)]
    fn prepare_native_return(&self, count: usize) -> Result<Option<Flow>> {
        if self.has_variables_to_close(self.base()) {
            self.frame().raise(flags::CLOSING);
            self.frame().context.set(count as isize);
            return self.begin_closing().map(Some);
        }
        self.collect_if_due();
        // The function may have taken any time, or have swallowed the error of a limit.
        if self.frame_needs_attention() {
            self.attend(0)?;
        }
        if self.is_hooked() {
            self.call_hook_on_return(self.top.get().below(count), count)?;
        }
        Ok(None)
    }

    /// Goes on with the current, native, frame after a call that left `count` results on top.
    #[inline]
    pub(super) fn continue_native(&self, count: usize) -> Result<Flow> {
        let frame = self.frame();
        if frame.has(flags::CLOSING) {
            self.discard(count);
            return self.return_from_native(frame.context.get() as usize);
        }
        frame.lower(flags::PROTECTED);
        self.adjust_results(count, frame.wanted_results());
        self.finish_native(if frame.has(flags::C_CONTINUATION) {
            Status::Yield
        } else {
            Status::Ok
        })
    }

    /// Runs the current frame's continuation, and returns from the frame.
    #[inline]
    pub(super) fn finish_native(&self, status: Status) -> Result<Flow> {
        let count = self.run_continuation(status)?;
        self.return_from_native(count)
    }

    #[inline]
    fn run_continuation(&self, status: Status) -> Result<usize> {
        let frame = self.frame();
        let function = frame.position.get() as *const ();
        // SAFETY: the position was set from a function of the type that the flag says.
        unsafe {
            if frame.has(flags::C_CONTINUATION) {
                let arguments =
                    [self.address(), status.code() as usize, frame.context.get() as usize];
                self.call_c(function, arguments).map(|count| count as c_int as usize)
            } else {
                std::mem::transmute::<*const (), Continuation>(function)(self, status)
            }
        }
    }

    #[inline(always)]
    fn note_pending_call(&self, arguments: usize, wanted: Wanted) {
        self.frame().callee.set((self.count() - arguments - 1) as u32);
        self.frame().wanted.set(wanted.map_or(0, |count| count as u32 + 1));
    }

    #[inline(always)]
    fn mark_protected(&self, handler: Option<usize>) {
        self.frame().handler.set(self.handler_place(handler));
        self.frame().raise(flags::PROTECTED);
    }

    /// For a built-in, which must return what this gives: calls the function below the top
    /// `arguments` values, and then `continuation`. The callee may yield.
    #[inline]
    pub fn call_then(
        &self,
        arguments: usize,
        wanted: Wanted,
        continuation: Continuation,
    ) -> Result<usize> {
        self.note_pending_call(arguments, wanted);
        self.frame().position.set(continuation as usize);
        self.frame().lower(flags::C_CONTINUATION);
        Err(Signal::Call)
    }

    /// Like [`State::call_then`], with errors going to the continuation too.
    /// `handler` is the number of a message handler on the stack.
    #[inline]
    pub fn protected_call_then(
        &self,
        arguments: usize,
        wanted: Wanted,
        handler: Option<usize>,
        continuation: Continuation,
    ) -> Result<usize> {
        self.mark_protected(handler);
        self.call_then(arguments, wanted, continuation)
    }

    /// `lua_callk`: like [`State::call`], but if there is a continuation the callee may yield.
    #[inline]
    pub fn call_from_c(
        &self,
        arguments: usize,
        wanted: Wanted,
        continuation: Option<CContinuation>,
        context: isize,
    ) -> Result<()> {
        if continuation.is_none() || !self.can_suspend_frame() {
            return self.call(arguments, wanted);
        }
        self.note_pending_call(arguments, wanted);
        self.frame().continue_in_c(continuation, context);
        self.call_yieldable(arguments, wanted)
    }

    /// `lua_pcallk`. Where the callee may yield, an error goes to the continuation, by a signal.
    #[inline]
    pub fn protected_call_from_c(
        &self,
        arguments: usize,
        wanted: Wanted,
        handler: Option<usize>,
        continuation: Option<CContinuation>,
        context: isize,
    ) -> Result<Status> {
        if continuation.is_none() || !self.can_suspend_frame() {
            return Ok(self.protected_call(arguments, wanted, handler));
        }
        self.mark_protected(handler);
        self.call_from_c(arguments, wanted, continuation, context)?;
        self.frame().lower(flags::PROTECTED);
        Ok(Status::Ok)
    }

    /// Whether the current frame is that of a native function in a coroutine that may yield.
    #[inline]
    fn can_suspend_frame(&self) -> bool {
        self.is_yieldable() && self.drivers.get() > 0 && !self.frame().is_lua()
    }

    /// `lua_yieldk`. In a hook it succeeds, and the yield happens when the hook returns.
    pub fn yield_from_c(
        &self,
        count: usize,
        continuation: Option<CContinuation>,
        context: isize,
    ) -> Result<()> {
        let in_hook = self.frame().is_lua();
        let signal = self.yield_values(count);
        if signal != Signal::Yield {
            return Err(signal);
        } else if in_hook {
            return Ok(());
        }
        self.frame().continue_in_c(continuation, context);
        Err(signal)
    }
}
