//! The shared libraries that a state has loaded.
//!
//! They are unloaded after everything else is freed, since finalizers and the owners of external
//! strings may be in them.

use crate::memory::{Allocator, Buffer, OutOfMemory};
use crate::system::library::Library;
use std::cell::Cell;
use std::ffi::{CStr, c_void};

#[derive(Default)]
pub struct Libraries(Cell<Option<Buffer<Library>>>);

impl Libraries {
    /// Loads a library, as [`Library::load`] does, for the rest of the state's life.
    pub fn load(
        &self,
        allocator: Allocator,
        path: &CStr,
        global: bool,
    ) -> Result<Option<Library>, OutOfMemory> {
        let mut loaded = self.0.take().unwrap_or_else(|| Buffer::new(allocator));
        let outcome = loaded.reserve(1).and_then(|()| {
            Library::load(path, global)
                .map(|library| loaded.push(library).map(|()| library))
                .transpose()
        });
        self.0.set(Some(loaded));
        outcome
    }

    /// The loaded library with this handle.
    pub fn find(&self, handle: *mut c_void) -> Option<Library> {
        let loaded = self.0.take();
        let found = loaded.as_ref()?.iter().copied().find(|library| library.as_raw() == handle);
        self.0.set(loaded);
        found
    }

    /// Unloads them, the newest first.
    ///
    /// # Safety
    /// Nothing of the libraries is used afterwards.
    pub(super) unsafe fn unload(&self) {
        for library in self.0.take().as_deref().unwrap_or_default().iter().rev() {
            // SAFETY: the caller's promise.
            unsafe { library.unload() };
        }
    }
}
