//! Safe wrappers around the C library.
//!
//! Lua's behaviour is defined by the C library of the process it runs in: its locale, its
//! `printf`, its `FILE`s. The calls are gathered here so that the layers above need no `unsafe`
//! for them.

mod errno;
pub mod file;
pub mod library;
pub mod locale;
pub mod math;
pub mod printf;
pub mod process;
pub mod time;

pub use errno::Errno;

use std::ffi::{CStr, c_char};

/// Lends `read` the text that a C function returned, if it returned any.
///
/// # Safety
/// `text` must be null, or a terminated string that stays unchanged while `read` runs.
unsafe fn lend<T>(text: *const c_char, read: impl FnOnce(Option<&[u8]>) -> T) -> T {
    // SAFETY: the caller's promise.
    read((!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_bytes()))
}
