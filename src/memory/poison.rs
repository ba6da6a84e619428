//! Tells AddressSanitizer which parts of a page hold no object, so that it can see into the heap.
//! In other builds these functions do nothing.

/// Whether this is a build for AddressSanitizer.
pub const ENABLED: bool = cfg!(address_sanitizer);

unsafe extern "C" {
    // They change only the sanitizer's own records, and read nothing at the address.
    #[cfg(address_sanitizer)]
    safe fn __asan_poison_memory_region(start: *const u8, size: usize);
    #[cfg(address_sanitizer)]
    safe fn __asan_unpoison_memory_region(start: *const u8, size: usize);
}

/// Makes any access an error to the `_size` bytes at `_start`, but for the first `_kept`.
#[inline(always)]
pub fn forbid<T>(_start: *const T, _kept: usize, _size: usize) {
    #[cfg(address_sanitizer)]
    __asan_poison_memory_region(_start.cast::<u8>().wrapping_add(_kept), _size - _kept);
}

/// Makes the `_size` bytes at `_start` usable again.
#[inline(always)]
pub fn permit<T>(_start: *const T, _size: usize) {
    #[cfg(address_sanitizer)]
    __asan_unpoison_memory_region(_start.cast(), _size);
}
