//! A growable array whose every allocation may fail.

use super::{Allocator, OutOfMemory};
use std::ops::{Deref, DerefMut};
use std::ptr::{self, NonNull};
use std::{fmt, slice};

/// Like `Vec`, in the host's memory.
///
/// The first `len` of `capacity` elements are initialised; no block is held while `capacity` is 0.
pub struct Buffer<T> {
    start: NonNull<T>,
    len: usize,
    capacity: usize,
    allocator: Allocator,
}

/// Changes the number of elements that a block has room for. One copy serves every type.
///
/// # Safety
/// Unless `old` is zero, `start` is a block of the allocator's for that many elements.
#[inline(never)]
unsafe fn resize(
    allocator: Allocator,
    start: NonNull<u8>,
    old: usize,
    new: usize,
    element_size: usize,
) -> Result<NonNull<u8>, OutOfMemory> {
    let size = new.checked_mul(element_size).ok_or(OutOfMemory)?;
    let block = if old == 0 { ptr::null_mut() } else { start.as_ptr() };
    // SAFETY: the caller vouches for the block.
    unsafe { allocator.memory().resize(block, old * element_size, size) }
}

impl<T> Buffer<T> {
    pub fn new(allocator: Allocator) -> Self {
        const { assert!(size_of::<T>() > 0 && align_of::<T>() <= 16) };
        Self { start: NonNull::dangling(), len: 0, capacity: 0, allocator }
    }

    pub fn with_capacity(allocator: Allocator, capacity: usize) -> Result<Self, OutOfMemory> {
        let mut buffer = Self::new(allocator);
        if capacity > 0 {
            buffer.set_capacity(capacity)?;
        }
        Ok(buffer)
    }

    pub fn allocator(&self) -> Allocator {
        self.allocator
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline]
    fn set_capacity(&mut self, capacity: usize) -> Result<(), OutOfMemory> {
        let (start, old) = (self.start.cast(), self.capacity);
        // SAFETY: the block is this buffer's own, with the size it was given.
        self.start =
            unsafe { resize(self.allocator, start, old, capacity, size_of::<T>()) }?.cast();
        self.capacity = capacity;
        Ok(())
    }

    /// Makes room for `extra` more elements.
    #[inline]
    pub fn reserve(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        if extra > self.capacity - self.len { self.grow(extra) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        let least = if size_of::<T>() > 128 { 2 } else { (32 / size_of::<T>()).max(4) };
        self.set_capacity(self.len.saturating_add(extra).max(self.capacity * 2).max(least))
    }

    /// Gives unused room back, if the allocator agrees.
    pub fn shrink_to_fit(&mut self) {
        if self.len == 0 {
            *self = Self::new(self.allocator);
        } else if self.len < self.capacity {
            // A refusal leaves the buffer as it was, which is harmless.
            let _ = self.set_capacity(self.len);
        }
    }

    #[inline]
    pub fn push(&mut self, value: T) -> Result<(), OutOfMemory> {
        self.reserve(1)?;
        // SAFETY: there is room for one more element.
        unsafe { self.start.add(self.len).write(value) };
        self.len += 1;
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        // SAFETY: the element was initialised, and is no longer counted.
        Some(unsafe { self.start.add(self.len).read() })
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        if let Some(tail) = self.get_mut(len..).map(ptr::from_mut) {
            self.len = len;
            // SAFETY: the elements were initialised, and are no longer counted.
            unsafe { tail.drop_in_place() };
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Moves the contents out, leaving this buffer empty.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.allocator))
    }
}

impl<T: Copy> Buffer<T> {
    /// A buffer of exactly the elements of `source`.
    pub fn from_slice(allocator: Allocator, source: &[T]) -> Result<Self, OutOfMemory> {
        let mut buffer = Self::with_capacity(allocator, source.len())?;
        buffer.extend_from_slice(source)?;
        Ok(buffer)
    }

    #[inline]
    pub fn extend_from_slice(&mut self, source: &[T]) -> Result<(), OutOfMemory> {
        self.reserve(source.len())?;
        // SAFETY: there is room, and `source` cannot borrow from a buffer borrowed mutably.
        unsafe { self.start.add(self.len).as_ptr().copy_from(source.as_ptr(), source.len()) };
        self.len += source.len();
        Ok(())
    }

    /// Sets the length, filling new places with `value`.
    pub fn resize(&mut self, len: usize, value: T) -> Result<(), OutOfMemory> {
        self.reserve(len.saturating_sub(self.len))?;
        for index in self.len..len {
            // SAFETY: there is room for `len` elements.
            unsafe { self.start.add(index).write(value) };
        }
        self.len = len;
        Ok(())
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` elements are initialised.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `len` elements are initialised, and this buffer owns them.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl<T> Drop for Buffer<T> {
    #[inline]
    fn drop(&mut self) {
        self.clear();
        if self.capacity > 0 {
            let size = self.capacity * size_of::<T>();
            // SAFETY: the block is this buffer's own, with the size it was given.
            unsafe { self.allocator.memory().free(self.start.as_ptr().cast(), size) };
        }
    }
}

impl<T: fmt::Debug> fmt::Debug for Buffer<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.deref().fmt(formatter)
    }
}
