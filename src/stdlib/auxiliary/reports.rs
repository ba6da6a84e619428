//! The default warning and panic functions, which write to the standard error stream.

use crate::heap::Str;
use crate::system::file::File;
use crate::version::library::WARNINGS_START_ON;
use crate::vm::{State, WarnFunction};
use std::ffi::{CStr, c_char, c_int, c_void};

/// Which function is installed is all the state that warnings have.
mod mode {
    pub const OFF: u8 = 0;
    pub const ON: u8 = 1;
    /// On, with a warning partly written.
    pub const CONTINUING: u8 = 2;
}

impl State {
    /// Installs the warning and panic functions that `luaL_newstate` gives a state.
    pub fn install_default_reports(&self) {
        self.global().panic.set(Some(report_panic));
        self.switch_warnings(if WARNINGS_START_ON {
            warn::<{ mode::ON }>
        } else {
            warn::<{ mode::OFF }>
        });
    }

    fn switch_warnings(&self, function: WarnFunction) {
        self.set_warn_function(Some(function), self.heap().main_thread().as_ptr().cast());
    }
}

/// Writes `pieces` to the standard error stream at once.
pub(in crate::stdlib) fn report(pieces: &[&[u8]]) {
    let stream = File::standard_error();
    for piece in pieces {
        stream.write(piece);
    }
    // There is nowhere left to report a failure.
    let _ = stream.flush();
}

unsafe extern "C-unwind" fn warn<const MODE: u8>(
    data: *mut c_void,
    piece: *const c_char,
    continued: c_int,
) {
    // SAFETY: this function is installed with the main thread as its data, and is given a C string.
    let (state, piece) = unsafe { (&*data.cast::<State>(), CStr::from_ptr(piece).to_bytes()) };
    let (prefix, continued) = (if MODE == mode::ON { "Lua warning: " } else { "" }, continued != 0);
    match piece.strip_prefix(b"@").filter(|_| MODE != mode::CONTINUING && !continued) {
        Some(b"on") => state.switch_warnings(warn::<{ mode::ON }>),
        Some(b"off") => state.switch_warnings(warn::<{ mode::OFF }>),
        None if MODE != mode::OFF => {
            report(&[prefix.as_bytes(), piece, if continued { b"" } else { b"\n" }]);
            state.switch_warnings(if continued {
                warn::<{ mode::CONTINUING }>
            } else {
                warn::<{ mode::ON }>
            });
        }
        _ => {}
    }
}

unsafe extern "C-unwind" fn report_panic(state: *mut State) -> c_int {
    // SAFETY: a panic function is given a valid thread.
    let error = unsafe { &*state }.peek(0);
    let message = error.as_string().map_or(c"error object is not a string", Str::c_str);
    report(&[b"PANIC: unprotected error in call to Lua API (", message.to_bytes(), b")\n"]);
    0
}
