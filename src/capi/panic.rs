//! What a Rust panic does in the C libraries: it says where it happened, and aborts.
//!
//! `scripts/link-library.sh` puts these in place of the standard library's handlers. Those
//! would unwind into a C++ host, and their backtraces would be a fifth of the library's size.

use crate::system::file::File;
use core::panic::PanicInfo;
use std::fmt::{self, Write};

struct StandardError;

impl Write for StandardError {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        File::standard_error().write(text.as_bytes());
        Ok(())
    }
}

#[unsafe(no_mangle)]
fn shim_panic(panic: &PanicInfo<'_>) -> ! {
    // There is nowhere left to report a failure.
    let _ = writeln!(StandardError, "Perilune has a bug: {panic}");
    std::process::abort()
}

/// Only the standard library's own error reports use its allocator.
#[unsafe(no_mangle)]
fn shim_allocation_failed(size: usize, _alignment: usize) -> ! {
    panic!("the Rust runtime could not allocate {size} bytes")
}

/// Stands for the whole unwinder, except in the C++ library: nothing else has a use for one.
#[unsafe(no_mangle)]
extern "C" fn shim_unwinding() -> ! {
    panic!("an exception reached the library for C hosts")
}
