//! The host's allocation function, with accounting and a second chance on failure.

use super::OutOfMemory;
use std::cell::Cell;
use std::ffi::c_void;
use std::ptr::{self, NonNull};

/// The signature of `lua_Alloc`: user data, block, old size, new size.
pub type AllocFunction =
    unsafe extern "C" fn(*mut c_void, *mut c_void, usize, usize) -> *mut c_void;

/// A `lua_Alloc` on the C runtime's `realloc` and `free`.
///
/// # Safety
/// `block` is null or a live block from the C runtime's allocator.
pub unsafe extern "C" fn system_alloc(
    _data: *mut c_void,
    block: *mut c_void,
    _old_size: usize,
    new_size: usize,
) -> *mut c_void {
    // SAFETY: the caller vouches for `block`.
    unsafe {
        if new_size == 0 {
            libc::free(block);
            ptr::null_mut()
        } else if block.is_null() {
            libc::malloc(new_size)
        } else {
            libc::realloc(block, new_size)
        }
    }
}

/// Frees what it can after a refusal, and tells whether asking again is worthwhile.
type Rescue = fn(&Memory) -> bool;

/// One state's source of memory.
#[repr(C)]
pub struct Memory {
    /// Bytes in use by objects and buffers, less `threshold`. Collection is due when positive.
    pub(crate) debt: Cell<isize>,
    threshold: Cell<isize>,
    /// Bytes held from the host, the unused parts of pages included.
    held: Cell<usize>,
    /// Bytes that are held only to run faster, and so are not counted as in use.
    aside: Cell<usize>,
    limit: Cell<usize>,
    function: Cell<AllocFunction>,
    data: Cell<*mut c_void>,
    rescue: Cell<Option<Rescue>>,
    /// Whether to run the rescue before every request, as a stress test.
    pub(crate) always_rescue: Cell<bool>,
}

impl Memory {
    /// # Safety
    /// `function` and `data` must keep the contract of `lua_Alloc`.
    pub unsafe fn new(function: AllocFunction, data: *mut c_void) -> Self {
        Self {
            debt: Cell::new(0),
            threshold: Cell::new(0),
            held: Cell::new(0),
            aside: Cell::new(0),
            limit: Cell::new(usize::MAX),
            function: Cell::new(function),
            data: Cell::new(data),
            rescue: Cell::new(None),
            always_rescue: Cell::new(false),
        }
    }

    pub fn function(&self) -> (AllocFunction, *mut c_void) {
        (self.function.get(), self.data.get())
    }

    /// # Safety
    /// As for [`Memory::new`]; the function must also accept the blocks of the one it replaces.
    pub unsafe fn set_function(&self, function: AllocFunction, data: *mut c_void) {
        self.function.set(function);
        self.data.set(data);
    }

    pub fn set_rescue(&self, rescue: Option<Rescue>) {
        self.rescue.set(rescue);
    }

    /// Refuses, from now on, any request that would hold more than `bytes` from the host.
    pub fn set_limit(&self, bytes: usize) {
        self.limit.set(bytes);
    }

    /// Bytes held from the host.
    pub fn held(&self) -> usize {
        self.held.get()
    }

    /// Bytes in use by objects and buffers.
    pub fn in_use(&self) -> usize {
        (self.threshold.get() + self.debt.get()) as usize
    }

    /// Bytes that are held only to run faster.
    pub fn aside(&self) -> usize {
        self.aside.get()
    }

    /// Notes that `bytes` more are held only to run faster, or fewer if negative.
    #[inline]
    pub fn set_aside(&self, bytes: isize) {
        self.aside.update(|aside| aside.wrapping_add_signed(bytes));
    }

    /// Makes collection due once `bytes` more are in use.
    pub fn set_allowance(&self, bytes: isize) {
        let in_use = self.in_use() as isize;
        let threshold = in_use.saturating_add(bytes);
        self.threshold.set(threshold);
        self.debt.set(in_use - threshold);
    }

    /// Counts `bytes` as in use, or as no longer in use if negative.
    #[inline(always)]
    pub fn charge(&self, bytes: isize) {
        self.debt.set(self.debt.get() + bytes);
    }

    /// Runs the rescue, and tells whether a refused request is worth repeating.
    pub fn rescue(&self) -> bool {
        self.rescue.get().is_some_and(|rescue| rescue(self))
    }

    /// Under stress, collects as if the request to come had been refused.
    #[inline(always)]
    pub fn stress(&self) {
        if crate::version::STRESS && self.always_rescue.get() {
            self.rescue();
        }
    }

    /// Asks the host once, without counting the block as in use. Null means refusal or release.
    ///
    /// # Safety
    /// `block` is null with `old_size` zero, or a live block of `old_size` bytes from this source.
    pub unsafe fn request(&self, block: *mut u8, old_size: usize, new_size: usize) -> *mut u8 {
        let held = (self.held.get() - old_size).saturating_add(new_size);
        if new_size > old_size && (held > self.limit.get() || new_size > isize::MAX as usize) {
            return ptr::null_mut();
        }
        // SAFETY: the function keeps the contract of `lua_Alloc`; the caller vouches for the block.
        let result =
            unsafe { self.function.get()(self.data.get(), block.cast(), old_size, new_size) };
        if new_size == 0 || !result.is_null() {
            self.held.set(held);
        }
        result.cast()
    }

    /// Resizes a block to a size that is not zero. On failure the block is as it was.
    ///
    /// # Safety
    /// As for [`Memory::request`].
    pub unsafe fn resize(
        &self,
        block: *mut u8,
        old_size: usize,
        new_size: usize,
    ) -> Result<NonNull<u8>, OutOfMemory> {
        self.stress();
        // SAFETY: the caller vouches for the block, which a refusal leaves alone.
        let ask = || NonNull::new(unsafe { self.request(block, old_size, new_size) });
        let result = ask().or_else(|| self.rescue().then(ask)?).ok_or(OutOfMemory)?;
        self.charge(new_size as isize - old_size as isize);
        Ok(result)
    }

    /// A new block of `size` bytes, which is not zero.
    pub fn allocate(&self, size: usize) -> Result<NonNull<u8>, OutOfMemory> {
        // SAFETY: there is no old block.
        unsafe { self.resize(ptr::null_mut(), 0, size) }
    }

    /// # Safety
    /// `block` has `size` bytes, came from `allocate` or `resize`, and is not used again.
    pub unsafe fn free(&self, block: *mut u8, size: usize) {
        // SAFETY: the caller vouches for the block.
        unsafe { self.request(block, size, 0) };
        self.charge(-(size as isize));
    }
}

/// A handle to a [`Memory`] that outlives every buffer made with the handle.
#[derive(Clone, Copy)]
pub struct Allocator(NonNull<Memory>);

impl Allocator {
    /// # Safety
    /// `memory` must stay in place for as long as the handle, or a buffer made with it, is used.
    #[inline(always)]
    pub unsafe fn new(memory: &Memory) -> Self {
        Self(NonNull::from(memory))
    }

    /// The C runtime's allocator, for tools and tests that have no state.
    pub fn system() -> Self {
        // SAFETY: `system_alloc` keeps the contract, and a leaked `Memory` stays for ever.
        unsafe { Self::new(Box::leak(Box::new(Memory::new(system_alloc, ptr::null_mut())))) }
    }

    #[inline(always)]
    pub fn memory(&self) -> &Memory {
        // SAFETY: promised to `new`.
        unsafe { self.0.as_ref() }
    }
}
