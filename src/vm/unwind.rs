//! Catching errors: finding who catches, ending the calls above, and closing their variables.
//!
//! A native frame catches if it is marked `PROTECTED`. A Lua frame catches if its position is in
//! the region of a `Catch` instruction, which costs nothing until there is an error.

use super::driver::Flow;
use super::{Result, Signal, State, Status};
use crate::bytecode::{Instruction, Op};
use crate::heap::frame::flags;
use crate::heap::{Frame, Slot, Value};

impl Frame {
    /// Whether a Lua frame's position is in the region of a `Catch`. If so, the innermost one is
    /// noted where a protected native frame has its callee and handler, with its end as `wanted`.
    #[inline(always)]
    fn finds_catch(&self, state: &State) -> bool {
        let Some(proto) = self.proto().filter(|proto| proto.has_catch()) else { return false };
        let pc = self.pc(proto);
        let end_of = |start: usize, catch: Instruction| start + 1 + catch.bx();
        let mut earlier = proto.function.code[..pc].iter().copied().enumerate().rev();
        let Some((start, catch)) = earlier.find(|&(start, code)| {
            (code.is(Op::Catch) || code.is(Op::CatchWith)) && pc < end_of(start, code)
        }) else {
            return false;
        };
        let handler = state.place_of(self.base.get().above(catch.a()));
        self.handler.set(if catch.is(Op::CatchWith) { handler } else { 0 });
        self.callee.set(catch.a() as u32 + 1);
        self.wanted.set(end_of(start, catch) as u32);
        true
    }

    /// Where the error value goes in a frame that catches. All above it is ended.
    fn catch_level(&self) -> Slot {
        self.base.get().above(self.callee.get() as usize)
    }
}

impl State {
    /// The number of the innermost frame from `floor` up that catches errors.
    pub(super) fn find_catcher(&self, floor: usize) -> Option<usize> {
        // Once a limit has been hit, only the host's own protected calls catch.
        let scripts_catch = !self.global().attention.has_expired();
        let catches = |frame: &Frame| {
            if frame.is_lua() {
                scripts_catch && (frame.has(flags::PROTECTED) || frame.finds_catch(self))
            } else {
                frame.has(flags::PROTECTED) && (scripts_catch || frame.has(flags::C_CONTINUATION))
            }
        };
        Some(floor + self.frames().get(floor..)?.iter().rposition(catches)?)
    }

    /// The message handler of whoever will catch an error raised now.
    pub(super) fn message_handler(&self) -> Option<Value> {
        self.handler_of(self.innermost_catcher())
    }

    /// As `message_handler`, for an error that is on its way: its catcher is marked `PROTECTED`
    /// until it has recovered, which spares a Lua frame a second search for its region.
    #[inline(always)]
    pub(super) fn alert_catcher(&self) -> Option<Value> {
        self.handler_of(self.innermost_catcher().inspect(|frame| frame.raise(flags::PROTECTED)))
    }

    /// The frame that will catch an error raised now, unless Rust code does.
    #[inline(always)]
    fn innermost_catcher(&self) -> Option<&Frame> {
        let index = self.find_catcher(self.protection.get().frame as usize + 1)?;
        Some(&self.frames()[index])
    }

    #[inline(always)]
    fn handler_of(&self, catcher: Option<&Frame>) -> Option<Value> {
        let place = catcher.map_or(self.protection.get().handler, |frame| frame.handler.get());
        let handler = (place != 0).then(|| self.slot_at(place).get())?;
        (!self.global().attention.has_expired() || handler.as_c_function().is_some())
            .then_some(handler)
    }

    /// Drops the frames above the one numbered `index`.
    #[inline]
    pub(super) fn truncate_frames(&self, index: usize) {
        let frames = self.frames();
        let counted = frames[index + 1..].iter().filter(|frame| frame.has(flags::COUNTED)).count();
        self.counted_frames.update(|count| count.saturating_sub(counted as u16));
        self.frame.set((&frames[index]).into());
    }

    /// Makes the frame numbered `catcher` current, to deal with the error being raised.
    pub(super) fn begin_recovery(&self, catcher: usize, signal: Signal) -> Result<Flow> {
        let status = self.settle(signal);
        self.truncate_frames(catcher);
        let frame = self.frame();
        frame.raise(flags::RECOVERING);
        frame.status.set(status as u16);
        self.close_upvalues(frame.catch_level());
        self.continue_recovery()
    }

    /// With the error value on top, closes the next variable that it ends, or else delivers it.
    /// An error in a `__close` comes back to the same frame, and replaces the first.
    pub(super) fn continue_recovery(&self) -> Result<Flow> {
        let frame = self.frame();
        let level = frame.catch_level();
        if self.has_variables_to_close(level) {
            return self.begin_counted_call(self.prepare_close_after_error());
        }
        let error = self.peek(0);
        self.top.set(level);
        self.push(error);
        frame.lower(flags::RECOVERING | flags::PROTECTED);
        self.recover_from_overflow();
        if frame.is_lua() {
            return Ok(self.deliver_caught_error(frame.wanted.get() as usize));
        }
        self.finish_native(Status::from_number(frame.status.get()))
    }

    /// Recovers in Rust code: back in the protecting frame, the error value is put at `level`.
    #[cold]
    #[inline(never)]
    pub(super) fn unwind_to(&self, level: u32, signal: Signal) -> Status {
        let status = self.settle(signal);
        let status = self.close_all_from(level, status);
        let error = self.peek(0);
        self.top.set(self.slot_at(level));
        self.push(error);
        self.recover_from_overflow();
        status
    }

    /// Returns to the protecting frame and closes everything from `level` up, without yielding.
    /// Unless the status is `Ok` the error value is on top, before and after; errors replace it.
    pub(super) fn close_all_from(&self, level: u32, mut status: Status) -> Status {
        loop {
            self.truncate_frames(self.protection.get().frame as usize);
            self.close_upvalues(self.slot_at(level));
            if !self.has_variables_to_close(self.slot_at(level)) {
                return status;
            }
            let function = if status == Status::Ok {
                self.top.set(self.slot_at(self.last_to_close.get() + 1));
                self.prepare_close(None)
            } else {
                self.prepare_close_after_error()
            };
            if let Err(signal) = self.call(self.top.get().since(function) - 1, Some(0)) {
                status = self.settle(signal);
            }
        }
    }
}
