//! Starting calls and ending them.

use super::driver::{Flow, resume_generally};
use super::threaded;
use super::{Result, State, Status, Wanted};
use crate::heap::frame::flags;
use crate::heap::{Event, Frame, Gc, Protection, Proto, Slot, Step, Tag, Value};
use crate::parts;
use crate::version::runtime::MAX_CALL_CHAIN;

/// How deeply calls may nest on the C stack: `LUAI_MAXCCALLS`.
pub const MAX_DEPTH: u16 = 200;

impl Frame {
    /// The number of a Lua frame's current instruction.
    #[inline(always)]
    pub(crate) fn pc(&self, proto: Gc<Proto>) -> usize {
        let position = self.position.get();
        if self.has(flags::STORED) {
            return position;
        }
        let pc = position.wrapping_sub(proto.steps.get().addr()) / size_of::<Step>();
        if pc < proto.function.code.len() {
            pc
        } else {
            (position - proto.metered_steps().as_ptr().addr()) / size_of::<Step>()
        }
    }

    /// Makes a Lua frame go on at `pc`, in the lowered form if there is one.
    #[inline(always)]
    pub(crate) fn set_pc(&self, proto: Gc<Proto>, pc: usize) {
        let steps = proto.steps.get();
        if steps.is_null() {
            self.raise(flags::STORED);
            self.position.set(pc);
        } else {
            self.lower(flags::STORED);
            self.position.set(steps.wrapping_add(pc) as usize);
        }
    }

    /// The slot in which a Lua frame's function was when it was called.
    #[inline(always)]
    pub(crate) fn home(&self, proto: Gc<Proto>) -> Slot {
        let function = &proto.function;
        let is_shifted = function.varargs == crate::bytecode::Varargs::Hidden;
        let shift = self.extent.get() as usize + usize::from(function.parameter_count) + 1;
        self.base.get().below(1 + if is_shifted { shift } else { 0 })
    }
}

impl State {
    #[inline(always)]
    pub(crate) fn has_spare_frame(&self) -> bool {
        self.frame.get() < self.last_frame.get()
    }

    /// Pushes a frame, for which there is room. Its position is left to be set.
    #[inline(always)]
    pub(crate) fn push_frame<'a>(&self, base: Slot, resume: *const (), flags: u16) -> &'a Frame {
        debug_assert!(self.has_spare_frame());
        // SAFETY: there is room. The fields that are not set here are written before they are read.
        self.frame.set(unsafe { self.frame.get().add(1) });
        let frame = self.frame();
        frame.base.set(base);
        frame.resume.set(resume);
        frame.flags.set(flags);
        frame.status.set(0);
        frame.extent.set(0);
        frame
    }

    /// Pops the current frame, which stays readable until another is pushed.
    #[inline(always)]
    pub(crate) fn pop_frame<'a>(&self) -> &'a Frame {
        let frame = self.frame();
        // SAFETY: only the bottom frame has none below, and it belongs to no call.
        self.frame.set(unsafe { self.frame.get().sub(1) });
        frame
    }

    /// The frame below the current one, which belongs to a call.
    #[inline(always)]
    pub(super) fn calling_frame<'a>(&self) -> &'a Frame {
        // SAFETY: only the bottom frame has none below, and it belongs to no call.
        unsafe { self.frame.get().sub(1).as_ref() }
    }

    /// The frame that has just been popped.
    #[inline(always)]
    pub(super) fn popped_frame<'a>(&self) -> &'a Frame {
        // SAFETY: callers know that a frame has just been popped.
        unsafe { self.frame.get().add(1).as_ref() }
    }

    /// Makes room for a frame and for `slots` above the top, and gives where `function` now is.
    #[inline(always)]
    pub(super) fn make_room(&self, function: Slot, slots: usize) -> Result<Slot> {
        let below_top = self.top.get().since(function);
        self.ensure(slots)?;
        if !self.has_spare_frame() {
            self.resize_frames(self.frame_capacity() * 2)?;
        }
        Ok(self.top.get().below(below_top))
    }

    /// Puts `__call` metamethods before a value until one is a function. Gives that function's
    /// slot, and the frame flags that count the metamethods.
    #[inline(always)]
    pub(crate) fn make_callable(&self, function: Slot) -> Result<(Slot, u16)> {
        if function.get().is_function() {
            Ok((function, 0))
        } else {
            self.follow_call_chain(function)
        }
    }

    #[inline(never)]
    fn follow_call_chain(&self, mut function: Slot) -> Result<(Slot, u16)> {
        let mut links = 0u16;
        while !function.get().is_function() {
            function = self.make_room(function, 1)?;
            let handler = self.heap().metamethod(function.get(), Event::Call);
            if handler.is_nil() {
                return Err(self.call_error(function.get()));
            } else if Some(links) == MAX_CALL_CHAIN {
                return Err(self.runtime_error(parts!["'__call' chain too long"]));
            }
            self.poll()?;
            self.push(handler);
            self.insert(function.since(self.base()) + 1);
            links = links.saturating_add(1);
        }
        Ok((function, links << flags::CALL_CHAIN_SHIFT))
    }

    /// Starts the call of `function` with the values above it. A native function runs at once.
    #[inline(always)]
    pub(crate) fn begin_call(&self, function: Slot, resume: *const (), flags: u16) -> Result<Flow> {
        let (function, chain) = self.make_callable(function)?;
        let Some(closure) = function.get().as_lua_closure() else {
            return self.call_native(function, resume, flags | chain);
        };
        let code = &closure.proto.function;
        let base = self.make_room(function, code.frame_size.into())?.above(1);
        self.pad_arguments(base, code.parameter_count);
        self.push_frame(base, resume, flags | chain);
        self.count_frame(flags);
        Ok(Flow::Enter)
    }

    #[inline(always)]
    pub(super) fn count_frame(&self, flags: u16) {
        if flags & flags::COUNTED != 0 {
            self.counted_frames.update(|count| count + 1);
        }
    }

    /// Gives the missing parameters nil, and raises the top to include them.
    #[inline(always)]
    pub(crate) fn pad_arguments(&self, base: Slot, parameters: u8) {
        let end = base.above(parameters.into());
        if self.top.get() < end {
            self.top.replace(end).until(end).for_each(|slot| slot.set_tag(Tag::Nil));
        }
    }

    /// Starts a call that would nest on the C stack in the reference, and so is limited as those are.
    #[inline]
    pub(crate) fn begin_counted_call(&self, function: Slot) -> Result<Flow> {
        if self.depth() + 1 >= MAX_DEPTH.into() {
            self.nested(|| Ok(()))?;
        }
        self.begin_call(function, resume_generally as *const (), flags::COUNTED)
    }

    /// How deeply calls are nested, in the sense of the limit on C calls.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        usize::from(self.depth.get()) + usize::from(self.counted_frames.get())
    }

    /// Runs `work` one level deeper on the C stack, unless that is too deep.
    #[inline(always)]
    pub fn nested<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.depth.update(|depth| depth + 1);
        let checked = if self.depth() >= MAX_DEPTH.into() { self.check_depth() } else { Ok(()) };
        let result = checked.and_then(|()| work());
        self.depth.update(|depth| depth.saturating_sub(1));
        result
    }

    /// A tenth more than the limit is allowed for handling the error of reaching it.
    #[cold]
    fn check_depth(&self) -> Result<()> {
        match self.depth().saturating_sub(MAX_DEPTH.into()) {
            0 => Err(self.runtime_error(parts!["C stack overflow"])),
            excess if excess >= usize::from(MAX_DEPTH) / 10 => Err(self.handler_error()),
            _ => Ok(()),
        }
    }

    /// Calls the function below the top `arguments` values, and leaves its results in their place.
    /// The callee cannot yield. There must be room for the results that are `wanted`.
    #[inline]
    pub fn call(&self, arguments: usize, wanted: Wanted) -> Result<()> {
        self.unyieldable.update(|count| count + 1);
        let result = self.call_yieldable(arguments, wanted);
        self.unyieldable.update(|count| count - 1);
        result
    }

    /// Like [`State::call`], for a caller whose frame says how to go on after a yield.
    #[inline(never)]
    pub(super) fn call_yieldable(&self, arguments: usize, wanted: Wanted) -> Result<()> {
        let count = self.run_call(self.top.get().below(arguments + 1))?;
        self.adjust_results(count, wanted);
        Ok(())
    }

    /// Runs the call of the function at `home` to its end, and gives the number of its results.
    /// If nothing is in the way, a Lua function is entered without a turn of the driver.
    #[inline(always)]
    fn run_call(&self, home: Slot) -> Result<usize> {
        let base = home.above(1);
        let proto = home.get().as_lua_closure().map(|closure| closure.proto).filter(|&proto| {
            threaded::fits(self, base, proto)
                && self.has_spare_frame()
                && self.depth() + 1 < MAX_DEPTH.into()
                && !self.is_hooked()
                && !self.global().attention.is_requested()
        });
        let Some(proto) = proto else { return self.drive_call(home) };
        self.depth.update(|count| count + 1);
        self.drivers.update(|count| count + 1);
        let caller = self.frame.get().addr().get() - self.frames.get().addr().get();
        self.pad_arguments(base, proto.function.parameter_count);
        self.push_frame(base, resume_generally as *const (), flags::ENTRY);
        let count = match threaded::run(self, proto.entry.get(), base, proto.steps.get() as usize) {
            Flow::Done => Ok(self.global().returned.get()),
            flow => self.drive_on(caller / size_of::<Frame>() + 1, flow),
        };
        self.depth.update(|count| count.saturating_sub(1));
        self.drivers.update(|count| count.saturating_sub(1));
        count
    }

    #[inline(never)]
    fn drive_call(&self, home: Slot) -> Result<usize> {
        self.nested(|| {
            let (floor, resume) = (self.frame_index() + 1, resume_generally as *const ());
            self.drive(floor, self.begin_call(home, resume, flags::ENTRY))
        })
    }

    /// Whether `function(left, right)` is true. It is [`State::call`], in line, for a native
    /// function that asks very often.
    #[inline(always)]
    pub fn call_predicate(&self, function: Value, left: Value, right: Value) -> Result<bool> {
        let home = self.top.get();
        home.set(function);
        home.above(1).set(left);
        home.above(2).set(right);
        self.top.set(home.above(3));
        self.unyieldable.update(|count| count + 1);
        let count = self.run_call(home);
        self.unyieldable.update(|count| count - 1);
        let count = count?;
        self.discard(count);
        Ok(count > 0 && self.top.get().get().is_truthy())
    }

    #[inline(never)]
    fn drive_on(&self, floor: usize, flow: Flow) -> Result<usize> {
        self.drive(floor, Ok(flow))
    }

    /// Trims or pads the top `count` values to the number wanted, for a native caller.
    #[inline(always)]
    pub(super) fn adjust_results(&self, count: usize, wanted: Wanted) {
        match wanted {
            Some(wanted) => self.set_top(self.top.get().below(count).above(wanted)),
            None if self.frame().is_lua() => {}
            None => self.frame().extent.update(|extent| extent.max(self.count() as u32)),
        }
    }

    /// Like [`State::call`], but an error stops here: its value replaces the function and the
    /// arguments. `handler` is the number of a message handler on the stack.
    #[inline]
    pub fn protected_call(
        &self,
        arguments: usize,
        wanted: Wanted,
        handler: Option<usize>,
    ) -> Status {
        self.protect(arguments + 1, handler, || self.call(arguments, wanted))
    }

    /// Runs `work`, which cannot yield. If it fails, its calls are ended, their variables closed,
    /// and the error value replaces what was the top `consumed` values and all above.
    #[inline]
    pub fn protect(
        &self,
        consumed: usize,
        handler: Option<usize>,
        work: impl FnOnce() -> Result<()>,
    ) -> Status {
        let level = self.place_of(self.top.get().below(consumed));
        let protection =
            Protection { frame: self.frame_index() as u32, handler: self.handler_place(handler) };
        let outer = self.protection.replace(protection);
        self.unyieldable.update(|count| count + 1);
        let status = work().map_or_else(|signal| self.unwind_to(level, signal), |()| Status::Ok);
        self.unyieldable.update(|count| count - 1);
        self.protection.set(outer);
        status
    }

    #[inline(always)]
    pub(super) fn handler_place(&self, handler: Option<usize>) -> u32 {
        handler.map_or(0, |number| self.place_of(self.base().above(number - 1)))
    }

    /// Ends the current frame, whose `count` results start at `first`, moving them to `home`.
    #[inline(always)]
    pub(crate) fn end_call(&self, home: Slot, first: Slot, count: usize) -> Flow {
        first.copy_to(home, count);
        self.pop_frame();
        self.top.set(home.above(count));
        self.global().returned.set(count);
        Flow::Return
    }

    /// Starts a metamethod on behalf of the current instruction, above the frame's registers.
    #[inline]
    pub(crate) fn begin_metamethod(&self, handler: Value, arguments: &[Value]) -> Result<Flow> {
        let function = self.frame().limit();
        self.top.set(function);
        self.push(handler);
        arguments.iter().for_each(|&argument| self.push(argument));
        self.begin_counted_call(function)
    }

    /// Starts the call that a built-in has asked for with `Signal::Call`.
    #[inline(never)]
    pub(super) fn begin_pending_call(&self) -> Result<Flow> {
        self.begin_counted_call(self.base().above(self.frame().callee.get() as usize))
    }
}
