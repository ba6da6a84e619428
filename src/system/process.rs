//! The process: its environment, its children and its end.

use super::Errno;
use std::ffi::{CStr, c_int};
use std::ptr;

/// Lends `read` the value of an environment variable.
pub fn with_variable<T>(name: &CStr, read: impl FnOnce(Option<&[u8]>) -> T) -> T {
    // SAFETY: the name is terminated; as in C, the host must not change the environment meanwhile.
    unsafe { super::lend(libc::getenv(name.as_ptr()), read) }
}

/// What `parse` makes of an environment variable, which a setuid or setgid program ignores.
pub fn with_trusted_variable<T>(name: &CStr, parse: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
    with_variable(name, |value| parse(value.filter(|_| !has_raised_privileges())?))
}

fn has_raised_privileges() -> bool {
    // SAFETY: these calls only read the credentials of the process.
    unsafe {
        #[cfg(target_os = "linux")]
        return libc::getauxval(libc::AT_SECURE) != 0;
        #[cfg(not(target_os = "linux"))]
        return libc::getuid() != libc::geteuid() || libc::getgid() != libc::getegid();
    }
}

/// Runs a shell command, and returns its wait status.
pub fn execute(command: &CStr) -> c_int {
    Errno::clear();
    // SAFETY: the string is terminated.
    unsafe { libc::system(command.as_ptr()) }
}

pub fn has_shell() -> bool {
    // SAFETY: a null command asks only whether there is a shell.
    unsafe { libc::system(ptr::null()) != 0 }
}

/// How a child ended.
pub enum Ending {
    Exit(c_int),
    Signal(c_int),
}

impl Ending {
    pub fn from_wait_status(status: c_int) -> Self {
        if libc::WIFEXITED(status) {
            Self::Exit(libc::WEXITSTATUS(status))
        } else if libc::WIFSIGNALED(status) {
            Self::Signal(libc::WTERMSIG(status))
        } else {
            Self::Exit(status)
        }
    }
}

/// Ends the process as C does, flushing its streams.
pub fn exit(status: c_int) -> ! {
    // SAFETY: `exit` has no preconditions.
    unsafe { libc::exit(status) }
}
