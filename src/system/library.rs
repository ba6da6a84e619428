//! Shared libraries.

use std::ffi::{CStr, c_void};
use std::ptr::NonNull;

/// A loaded shared library. Dropping the handle does not unload it.
#[derive(Clone, Copy)]
pub struct Library(NonNull<c_void>);

impl Library {
    /// Loads a library and runs its initialisers. With `global`, later ones may use its symbols.
    pub fn load(path: &CStr, global: bool) -> Option<Self> {
        let scope = if global { libc::RTLD_GLOBAL } else { libc::RTLD_LOCAL };
        // SAFETY: the string is terminated. Native code that a script may name is trusted.
        NonNull::new(unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_NOW | scope) }).map(Self)
    }

    pub fn as_raw(self) -> *mut c_void {
        self.0.as_ptr()
    }

    pub fn symbol(self, name: &CStr) -> Option<NonNull<c_void>> {
        // SAFETY: the library is loaded, and the string is terminated.
        NonNull::new(unsafe { libc::dlsym(self.as_raw(), name.as_ptr()) })
    }

    /// # Safety
    /// Nothing of the library, its handle included, may be used afterwards.
    pub unsafe fn unload(self) {
        // SAFETY: the caller's promise.
        unsafe { libc::dlclose(self.as_raw()) };
    }

    /// Lends `read` the reason why loading or a look-up has just failed.
    pub fn with_error<T>(read: impl FnOnce(Option<&[u8]>) -> T) -> T {
        // SAFETY: the message is this thread's, and lasts until its next call to the loader.
        unsafe { super::lend(libc::dlerror(), read) }
    }
}
