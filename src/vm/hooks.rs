//! Hooks. While a thread has one, its code runs an instruction at a time: in the general
//! interpreter, or in the metered form if the hook only counts.

use super::{Result, Signal, State, Status};
use crate::bytecode::{Instruction, Op};
use crate::heap::frame::flags;
use crate::heap::{Gc, Proto, Slot};
use std::ffi::{c_int, c_void};
use std::sync::atomic::Ordering::Relaxed;

/// The signature of `lua_Hook`; the second argument is a `lua_Debug`.
pub type HookFunction = unsafe extern "C-unwind" fn(*mut State, *mut c_void);

/// The events that a hook can ask for, as in the C API.
pub mod hook_mask {
    pub const CALL: u8 = 1;
    pub const RETURN: u8 = 2;
    pub const LINE: u8 = 4;
    pub const COUNT: u8 = 8;
}

/// Why a hook is called, numbered as in the C API.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HookEvent {
    Call,
    Return,
    Line,
    Count,
    TailCall,
}

/// A `lua_Debug`, with the fields that a hook is given filled in.
#[repr(C)]
pub struct HookRecord {
    pub event: c_int,
    names: [usize; 5],
    pub current_line: c_int,
    rest: [u8; crate::version::runtime::DEBUG_RECORD_MIDDLE],
    /// The number of the frame: see [`super::Activation::number`].
    frame: usize,
}

/// Whether hooks take the instruction at `pc` as part of the call before it.
#[inline(always)]
pub(super) fn is_unannounced(code: &[Instruction], pc: usize) -> bool {
    let follows_tail_call = pc > 0 && code[pc - 1].is(Op::TailCall);
    follows_tail_call || code[pc].is(Op::VarargPrepare) || code[pc].is(Op::IterateLoop)
}

impl State {
    /// Sets or removes the hook. It is safe in a signal handler and from another OS thread.
    pub fn set_hook(&self, function: Option<HookFunction>, mask: u8, period: i32) {
        let function = function.filter(|_| mask != 0);
        let hooks = &self.hooks;
        hooks
            .function
            .store(function.map_or(std::ptr::null_mut(), |hook| hook as *mut ()), Relaxed);
        hooks.period.store(period, Relaxed);
        hooks.countdown.store(period, Relaxed);
        hooks.mask.store(if function.is_some() { mask } else { 0 }, Relaxed);
        if function.is_some() {
            self.global().attention.note_hook();
        }
    }

    pub fn hook(&self) -> Option<HookFunction> {
        // SAFETY: the pointer is null or was stored from such a function.
        unsafe { std::mem::transmute(self.hooks.function.load(Relaxed)) }
    }

    #[inline(always)]
    pub fn hook_mask(&self) -> u8 {
        self.hooks.mask.load(Relaxed)
    }

    pub fn hook_period(&self) -> i32 {
        self.hooks.period.load(Relaxed)
    }

    #[inline(always)]
    pub(crate) fn is_hooked(&self) -> bool {
        self.hook_mask() != 0
    }

    /// Calls the hook on the current frame. `transfer` is the number of the first value passed to
    /// or from the function, and how many there are.
    fn call_hook(&self, event: HookEvent, line: c_int, transfer: (usize, usize)) -> Result<()> {
        let Some(hook) = self.hook().filter(|_| !self.hooks.suspended.get()) else { return Ok(()) };
        let (top, extent) = (self.place_of(self.top.get()), self.frame().extent.get());
        self.cover_registers();
        self.ensure(Self::NATIVE_SLOTS)?;
        let mut record = HookRecord {
            event: event as c_int,
            names: [0; 5],
            current_line: line,
            rest: [0; _],
            frame: self.frame_index(),
        };
        self.hooks.transfer.set((transfer.0 as u32, transfer.1 as u32));
        self.hooks.suspended.set(true);
        self.frame().raise(flags::IN_HOOK);
        let may_yield = matches!(event, HookEvent::Line | HookEvent::Count);
        self.unyieldable.update(|count| count + u16::from(!may_yield));
        let arguments = [self.address(), &raw mut record as usize, 0];
        // SAFETY: these are the arguments of a hook.
        let result = unsafe { self.call_c(hook as *const (), arguments) };
        self.unyieldable.update(|count| count - u16::from(!may_yield));
        self.hooks.suspended.set(false);
        if let Some(frame) = self.frames().get(record.frame) {
            frame.lower(flags::IN_HOOK);
        }
        result?;
        self.frame().extent.set(extent);
        self.top.set(self.slot_at(top));
        Ok(())
    }

    #[inline(never)]
    pub(crate) fn call_hook_on_entry(&self, event: HookEvent, arguments: usize) -> Result<()> {
        if self.hook_mask() & hook_mask::CALL == 0 {
            return Ok(());
        }
        self.call_hook(event, -1, (1, arguments))
    }

    /// Announces that the current frame returns the `count` values from `first` on, below the top.
    #[inline(never)]
    pub(crate) fn call_hook_on_return(&self, first: Slot, count: usize) -> Result<()> {
        if self.hook_mask() & hook_mask::RETURN != 0 {
            self.call_hook(HookEvent::Return, -1, (first.since(self.base()) + 1, count))?;
        }
        let caller = self.calling_frame();
        if let Some(proto) = caller.proto() {
            self.hooks.last_pc.set(caller.pc(proto) as u32);
        }
        Ok(())
    }

    /// Whether the hook only counts instructions, and is not due before the next.
    #[inline(always)]
    pub(super) fn can_meter(&self) -> bool {
        self.hook_mask() == hook_mask::COUNT && self.hooks.countdown.load(Relaxed) != 1
    }

    /// Counts an instruction, and gives how many more may start before the hook is due.
    #[inline(always)]
    pub(super) fn count_instruction(&self) -> i32 {
        let left = self.hooks.countdown.load(Relaxed).wrapping_sub(1);
        self.hooks.countdown.store(left, Relaxed);
        left
    }

    /// Calls the count and line hooks that are due before the instruction at `pc`.
    #[inline(always)]
    pub(crate) fn trace(&self, proto: Gc<Proto>, pc: usize) -> Result<()> {
        let is_wanted = self.hook_mask() & (hook_mask::LINE | hook_mask::COUNT) != 0;
        if is_wanted || self.frame().has(flags::HOOK_YIELDED) {
            return self.trace_fully(proto, pc);
        }
        Ok(())
    }

    #[inline(never)]
    fn trace_fully(&self, proto: Gc<Proto>, pc: usize) -> Result<()> {
        let (hooks, mask, function) = (&self.hooks, self.hook_mask(), &proto.function);
        let instruction = function.code[pc];
        if is_unannounced(&function.code, pc) {
            return Ok(());
        } else if self.frame().has(flags::HOOK_YIELDED) {
            self.frame().lower(flags::HOOK_YIELDED);
            return Ok(());
        }
        let announce = |event, line| {
            if !instruction.uses_top() {
                self.top.set(self.frame().limit());
            }
            self.call_hook(event, line, (0, 0))
        };
        if mask & hook_mask::COUNT != 0 && self.count_instruction() == 0 {
            hooks.countdown.store(self.hook_period(), Relaxed);
            announce(HookEvent::Count, -1)?;
        }
        if mask & hook_mask::LINE != 0 {
            let last =
                Some(hooks.last_pc.get() as usize).filter(|&last| last < function.code.len());
            let last = last.unwrap_or(0);
            if pc <= last || function.changes_line(last, pc) {
                announce(HookEvent::Line, function.line_at(pc).map_or(-1, |line| line as c_int))?;
            }
            hooks.last_pc.set(pc as u32);
        }
        if self.status.get() != Status::Yield {
            return Ok(());
        }
        self.frame().raise(flags::HOOK_YIELDED);
        // The resumer pushes above the registers; the top that the instruction needs is kept aside.
        self.frame().callee.set(self.place_of(self.top.get()));
        self.cover_registers();
        Err(Signal::Yield)
    }
}
