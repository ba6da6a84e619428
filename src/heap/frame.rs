//! The record of one call in progress.

use super::{Gc, LuaClosure, Proto, Slot, Value};
use std::cell::Cell;
use std::ptr;

/// The bits of [`Frame::flags`].
pub mod flags {
    /// The function is a C function or a built-in.
    pub const NATIVE: u16 = 1;
    /// A Lua frame whose `position` is an instruction's number, not a step's address.
    pub const STORED: u16 = 1 << 1;
    /// Rust code is waiting for this call to return.
    pub const ENTRY: u16 = 1 << 2;
    /// The call replaced that of its caller.
    pub const TAIL: u16 = 1 << 3;
    /// The call counts towards the limit on nested C calls, though it uses no C stack.
    pub const COUNTED: u16 = 1 << 4;
    /// A native frame whose pending call is protected, or a Lua frame that is about to catch.
    pub const PROTECTED: u16 = 1 << 5;
    /// The frame caught an error, and is closing the variables that this ended.
    pub const RECOVERING: u16 = 1 << 6;
    /// A native frame that has finished, and is closing its variables.
    pub const CLOSING: u16 = 1 << 7;
    /// A hook is running on this frame.
    pub const IN_HOOK: u16 = 1 << 8;
    /// A hook yielded before the current instruction ran, and must not be called for it again.
    pub const HOOK_YIELDED: u16 = 1 << 9;
    /// The frame is calling a finalizer.
    pub const FINALIZING: u16 = 1 << 10;
    /// The continuation in `position` is a C function, not a built-in's.
    pub const C_CONTINUATION: u16 = 1 << 11;
    /// The top four bits count the `__call` metamethods that led to the function.
    pub const CALL_CHAIN_SHIFT: u32 = 12;
}

/// The function is in the slot below `base`. Its results end up from that slot on,
/// unless it keeps extra arguments, which lie below it along with the original slot.
#[repr(C)]
pub struct Frame {
    pub(crate) base: Cell<Slot>,
    /// Lua: the instruction that is running, or about to. Native: the continuation, or zero.
    pub(crate) position: Cell<usize>,
    /// The code that takes over once this call has returned.
    pub(crate) resume: Cell<*const ()>,
    pub(crate) flags: Cell<u16>,
    /// A status that waits while the frame is `RECOVERING`.
    pub(crate) status: Cell<u16>,
    /// Lua: the number of extra arguments kept. Native: the slots it may use from `base` on.
    pub(crate) extent: Cell<u32>,
    /// The continuation's argument, or the number of results while they wait for a `__close`.
    pub(crate) context: Cell<isize>,
    /// A Lua frame that catches an error uses this field and the next two as `vm::unwind` says.
    /// Native: where the function of its pending call was, counted from `base`.
    pub(crate) callee: Cell<u32>,
    /// Native: the results wanted from that call plus one, or zero for all.
    pub(crate) wanted: Cell<u32>,
    /// `PROTECTED`: the message handler's place in the stack, or zero.
    pub(crate) handler: Cell<u32>,
}

impl Frame {
    /// The frame at the bottom of a thread, on which the host works.
    pub(super) fn bottom(base: Slot, extent: u32) -> Self {
        Self {
            base: Cell::new(base),
            position: Cell::new(0),
            resume: Cell::new(ptr::null()),
            flags: Cell::new(flags::NATIVE),
            status: Cell::new(0),
            extent: Cell::new(extent),
            context: Cell::new(0),
            callee: Cell::new(0),
            wanted: Cell::new(0),
            handler: Cell::new(0),
        }
    }

    #[inline(always)]
    pub fn has(&self, flags: u16) -> bool {
        self.flags.get() & flags != 0
    }

    #[inline(always)]
    pub(crate) fn raise(&self, flags: u16) {
        self.flags.set(self.flags.get() | flags);
    }

    #[inline(always)]
    pub(crate) fn lower(&self, flags: u16) {
        self.flags.set(self.flags.get() & !flags);
    }

    #[inline(always)]
    pub fn is_lua(&self) -> bool {
        !self.has(flags::NATIVE)
    }

    #[inline(always)]
    pub fn function(&self) -> Value {
        self.base.get().below(1).get()
    }

    /// The closure of a Lua frame.
    #[inline(always)]
    pub fn closure(&self) -> Option<Gc<LuaClosure>> {
        self.function().as_lua_closure()
    }

    #[inline(always)]
    pub fn proto(&self) -> Option<Gc<Proto>> {
        self.closure().map(|closure| closure.proto)
    }

    /// The end of the slots that the frame may use.
    #[inline]
    pub(crate) fn limit(&self) -> Slot {
        self.base.get().above(match self.proto() {
            Some(proto) => proto.function.frame_size.into(),
            None => self.extent.get() as usize,
        })
    }
}
