//! `--profile`. The report is made as the process exits, since a script may end with `os.exit`.

use std::ffi::{c_char, c_void};
use std::path::Path;
use std::sync::Mutex;
use std::{process, slice};

use crate::console;
use crate::host::Lua;
use crate::profile::Profile;

/// The profile, and the process that is to report it: not a child that a module has forked.
static CURRENT: Mutex<Option<(Profile, u32)>> = Mutex::new(None);

pub fn start(lua: Lua, path: &Path) -> Result<(), String> {
    *CURRENT.lock().unwrap() = Some((Profile::create(path)?, process::id()));
    // SAFETY: `report` may run at any exit.
    let is_started = lua.start_profile(Some(record)) && unsafe { libc::atexit(report) } == 0;
    is_started.then_some(()).ok_or_else(|| "cannot start the profiler's thread".to_owned())
}

unsafe extern "C" fn record(_: *mut c_void, line: *const c_char, length: usize) {
    if let Some((profile, _)) = CURRENT.lock().unwrap().as_mut() {
        // SAFETY: a sampler gets this many bytes.
        let line: &[u8] = unsafe { slice::from_raw_parts(line.cast(), length) };
        // The outermost call is this program's own.
        profile.add(line.strip_prefix(b"? [C];").unwrap_or(line));
    }
}

extern "C" fn report() {
    let current = CURRENT.lock().unwrap().take();
    let Some((profile, _)) = current.filter(|&(_, owner)| owner == process::id()) else { return };
    console::write_output(&[]);
    match profile.finish() {
        Ok(table) => console::write_error(&[table.as_bytes()]),
        Err(message) => {
            console::complain(Some(b"lua"), message.as_bytes());
            // SAFETY: `exit` is under way and may not be called again, so this does its flushing.
            unsafe {
                libc::fflush(std::ptr::null_mut());
                libc::_exit(libc::EXIT_FAILURE);
            }
        }
    }
}
