//! Running Lua: frames, calls, metamethods, errors, coroutines and hooks.
//!
//! # Errors are values
//!
//! An error or a yield is an `Err(`[`Signal`]`)` that returns through Rust code. Frames stay on
//! the thread until someone recovers, and `pcall` and `catch` are only marks on them, so they cost
//! no `setjmp` and a yield passes through. Only C code is left by a jump, to a [`pad`].
//!
//! # Three ways to run an instruction
//!
//! - [`general`] implements every stored instruction in full. It runs cold code, code under a
//!   hook that does more than count, and whatever the faster ways decline.
//! - [`threaded`] lowers a function that has run for a while to steps with a handler each.
//!   A handler does the common case and ends in a jump to the next.
//! - The JIT replaces handlers by machine code with the same convention.
//!
//! The [`driver`] passes control among them. Calls between Lua functions, metamethods, iterators
//! and `pcall` push frames but use no C stack.

mod attention;
mod builtin;
mod call;
mod close;
mod collect;
mod concat;
mod coroutine;
mod driver;
mod error;
mod faults;
pub(crate) mod general;
mod global;
mod hooks;
mod index;
mod inspect;
mod libraries;
mod load;
mod native;
mod operators;
pub mod pad;
mod stack;
pub(crate) mod threaded;
mod unwind;

pub use crate::heap::{State, Status};
pub use attention::Attention;
pub use builtin::{Builtin, Continuation, FastPath, Intrinsic};
pub use call::MAX_DEPTH;
pub(crate) use driver::Flow;
pub use error::{Part, Text};
pub use global::{Accelerator, Global, WarnFunction};
pub use hooks::{HookEvent, HookFunction, HookRecord, hook_mask};
pub use inspect::{Activation, HeapResolver};
pub use native::report_misuse;
#[cfg(jit)]
pub(crate) use {
    driver::resume_generally,
    operators::{Comparison, raw_order},
};

use crate::memory::OutOfMemory;

/// Why a function does not return normally. Whoever gets one passes it on untouched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// As wide as a word, so that most results come back in a pair of registers.
#[repr(usize)]
pub enum Signal {
    /// The error value is on top of the stack, and its message handler has run.
    Error,
    /// An allocation failed. Nothing has been pushed.
    Memory,
    /// The coroutine is yielding.
    Yield,
    /// A built-in asks for a call, and to be continued after it: see [`State::call_then`].
    Call,
    /// The coroutine has closed itself. Nothing within it can stop this.
    Exit,
}

pub type Result<T> = std::result::Result<T, Signal>;

impl From<OutOfMemory> for Signal {
    #[inline(always)]
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

/// How many results a caller wants: a number, or `None` for all.
pub type Wanted = Option<usize>;
