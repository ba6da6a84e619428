//! `--profile`. The report is made as the process exits, since a script may end with `os.exit`.

use std::ffi::{CStr, OsStr, c_char, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Mutex;
use std::{process, slice};

use crate::console;
use crate::host::Lua;
use crate::profile::Profile;

struct Run {
    profile: Profile,
    /// The process that is to report: not a child that a module has forked.
    owner: u32,
    /// The name before a message.
    program: Vec<u8>,
}

static CURRENT: Mutex<Option<Run>> = Mutex::new(None);

/// Profiles into `path`, which must not be a file that the command line's `words` name.
pub fn start(lua: Lua, path: &Path, program: &[u8], words: &[&CStr]) -> Result<(), String> {
    let inputs = words.iter().map(|word| OsStr::from_bytes(word.to_bytes()));
    let profile = Profile::create(path, inputs)?;
    *CURRENT.lock().unwrap() = Some(Run { profile, owner: process::id(), program: program.into() });
    // SAFETY: `report` may run at any exit.
    let is_started = lua.start_profile(Some(record)) && unsafe { libc::atexit(report) } == 0;
    is_started.then_some(()).ok_or_else(|| "cannot start the profiler's thread".to_owned())
}

unsafe extern "C" fn record(_: *mut c_void, line: *const c_char, length: usize) {
    if let Some(Run { profile, .. }) = CURRENT.lock().unwrap().as_mut() {
        // SAFETY: a sampler gets this many bytes.
        let line: &[u8] = unsafe { slice::from_raw_parts(line.cast(), length) };
        // The outermost call is this program's own.
        profile.add(line.strip_prefix(b"? [C];").unwrap_or(line));
    }
}

extern "C" fn report() {
    let current = CURRENT.lock().unwrap().take();
    let Some(Run { profile, program, .. }) = current.filter(|run| run.owner == process::id())
    else {
        return;
    };
    console::write_output(&[]);
    match profile.finish() {
        Ok(table) => console::write_error(&[table.as_bytes()]),
        Err(message) => {
            console::complain(Some(&program), message.as_bytes());
            // SAFETY: `exit` is under way and may not be called again, so this does its flushing.
            unsafe {
                libc::fflush(std::ptr::null_mut());
                libc::_exit(libc::EXIT_FAILURE);
            }
        }
    }
}
