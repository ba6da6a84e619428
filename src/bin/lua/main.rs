//! The `lua` program: a host like any other, on the C API.
//!
//! It has a C `main`. Rust's own start-up would ignore `SIGPIPE` and install signal handlers,
//! which scripts and their child processes would notice.

#![no_main]

mod console;
mod host;
mod interrupt;
mod options;
#[path = "../common/profile.rs"]
mod profile;
mod profiling;
mod prompt;
mod session;

use std::ffi::{CStr, c_char, c_int};
use std::slice;

use options::{HELP, Mistake, Options};
use session::Session;

/// # Safety
///
/// Only the C runtime calls this.
#[unsafe(no_mangle)]
unsafe extern "C" fn main(count: c_int, words: *const *const c_char) -> c_int {
    // SAFETY: the C runtime passes `count` pointers, to strings that last as long as the process.
    let words: Vec<&CStr> = unsafe {
        slice::from_raw_parts(words, count as usize).iter().map(|&w| CStr::from_ptr(w)).collect()
    };
    let name = words.first().map(|word| word.to_bytes()).filter(|name| !name.is_empty());
    let name = name.unwrap_or(b"lua");
    match Options::parse(&words) {
        Ok(options) if Session::run(name, &options) => return libc::EXIT_SUCCESS,
        Ok(_) => {}
        Err(Mistake::Value(message)) => console::complain(Some(name), message.as_bytes()),
        Err(Mistake::Usage(message)) => {
            console::complain(Some(name), message.as_bytes());
            console::write_error(&[
                b"usage: ",
                name,
                b" [options] [script [args]]\n",
                HELP.as_bytes(),
            ]);
        }
    }
    libc::EXIT_FAILURE
}
