//! The C library's error numbers.

use std::ffi::{CStr, c_int};

/// A value of `errno`. It is zero after a failure for which the C library gave no reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Errno(pub c_int);

fn location() -> *mut c_int {
    #[cfg(any(target_os = "solaris", target_os = "illumos"))]
    use libc::___errno as locate;
    #[cfg(any(target_os = "android", target_os = "netbsd", target_os = "openbsd"))]
    use libc::__errno as locate;
    #[cfg(any(target_os = "linux", target_os = "dragonfly"))]
    use libc::__errno_location as locate;
    #[cfg(any(target_vendor = "apple", target_os = "freebsd"))]
    use libc::__error as locate;
    // SAFETY: the function has no preconditions.
    unsafe { locate() }
}

impl Errno {
    #[inline]
    pub fn last() -> Self {
        // SAFETY: the location is this thread's `errno`.
        Self(unsafe { location().read() })
    }

    #[inline]
    pub fn clear() {
        // SAFETY: the location is this thread's `errno`.
        unsafe { location().write(0) }
    }

    /// Makes a call that tells whether it succeeded.
    #[inline]
    pub(super) fn check(call: impl FnOnce() -> bool) -> Result<(), Self> {
        Self::clear();
        if call() { Ok(()) } else { Err(Self::last()) }
    }

    /// The text of `strerror`, written to `space`.
    pub fn describe(self, space: &mut [u8; 256]) -> &[u8] {
        // SAFETY: the output is bounded. An unknown number fails, but is still described.
        unsafe { libc::strerror_r(self.0, space.as_mut_ptr().cast(), space.len()) };
        CStr::from_bytes_until_nul(space).map_or(&[], CStr::to_bytes)
    }
}
