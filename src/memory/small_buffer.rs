//! A growable array that starts on the stack.

use super::{Allocator, OutOfMemory};
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};
use std::{ptr, slice};

/// Like [`super::Buffer`], but the first `N` elements need no allocation.
///
/// The elements are in `inline` while `block` is null, and `capacity` is then `N`. The first `len`
/// are initialised.
pub struct SmallBuffer<T: Copy, const N: usize> {
    block: *mut T,
    len: usize,
    capacity: usize,
    allocator: Allocator,
    inline: MaybeUninit<[T; N]>,
}

impl<T: Copy, const N: usize> SmallBuffer<T, N> {
    #[inline(always)]
    pub fn new(allocator: Allocator) -> Self {
        const { assert!(size_of::<T>() > 0 && align_of::<T>() <= 16) };
        let inline = MaybeUninit::uninit();
        Self { block: ptr::null_mut(), len: 0, capacity: N, allocator, inline }
    }

    #[inline(always)]
    fn start(&mut self) -> *mut T {
        if self.block.is_null() { self.inline.as_mut_ptr().cast() } else { self.block }
    }

    /// Makes room for `extra` more elements.
    #[inline(always)]
    pub fn reserve(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        if extra > self.capacity - self.len { self.grow(extra) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        let needed = self.len.checked_add(extra).ok_or(OutOfMemory)?;
        let capacity = needed.max(self.capacity + self.capacity / 2).max(4 * N);
        let size = capacity.checked_mul(size_of::<T>()).ok_or(OutOfMemory)?;
        let old_size = if self.block.is_null() { 0 } else { self.capacity * size_of::<T>() };
        // SAFETY: the block is null or this buffer's own, with the size it was given.
        let block = unsafe { self.allocator.memory().resize(self.block.cast(), old_size, size) }?;
        let block = block.cast::<T>().as_ptr();
        if self.block.is_null() {
            // SAFETY: the new block has room for the elements, and is apart from them.
            unsafe { block.copy_from_nonoverlapping(self.start(), self.len) };
        }
        (self.block, self.capacity) = (block, capacity);
        Ok(())
    }

    #[inline(always)]
    pub fn push(&mut self, value: T) -> Result<(), OutOfMemory> {
        self.reserve(1)?;
        // SAFETY: there is room for one more element.
        unsafe { self.start().add(self.len).write(value) };
        self.len += 1;
        Ok(())
    }

    /// Lends `fill` room for `count` more elements, and keeps the start of it that `fill` returns.
    #[inline]
    pub fn append_with(
        &mut self,
        count: usize,
        fill: impl FnOnce(&mut [MaybeUninit<T>]) -> &[T],
    ) -> Result<usize, OutOfMemory> {
        self.reserve(count)?;
        // SAFETY: there is room for `count` more elements, which nothing else refers to.
        let room = unsafe { slice::from_raw_parts_mut(self.start().add(self.len).cast(), count) };
        let start = room.as_ptr();
        let filled = fill(room);
        assert!(ptr::addr_eq(filled.as_ptr(), start) && filled.len() <= count);
        self.len += filled.len();
        Ok(filled.len())
    }

    /// Appends `count` copies of `value`.
    #[inline]
    pub fn pad(&mut self, value: T, count: usize) -> Result<(), OutOfMemory> {
        self.reserve(count)?;
        let start = self.start();
        for index in self.len..self.len + count {
            // SAFETY: there is room for `count` more elements.
            unsafe { start.add(index).write(value) };
        }
        self.len += count;
        Ok(())
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl<const N: usize> SmallBuffer<u8, N> {
    #[inline(always)]
    pub fn append(&mut self, bytes: &[u8]) -> Result<(), OutOfMemory> {
        self.reserve(bytes.len())?;
        // SAFETY: there is room, and `bytes` cannot borrow from a buffer borrowed mutably.
        unsafe { copy_bytes(bytes, self.start().add(self.len)) };
        self.len += bytes.len();
        Ok(())
    }
}

/// Copies `source`. A short one is moved as two overlapping words, without calling `memcpy`.
///
/// # Safety
/// `target` must have room for `source`, and not overlap it.
#[inline(always)]
pub unsafe fn copy_bytes(source: &[u8], target: *mut u8) {
    let (len, source) = (source.len(), source.as_ptr());
    // SAFETY: each arm touches only the first `len` bytes of either side.
    unsafe {
        let copy =
            |at: usize, count| target.add(at).copy_from_nonoverlapping(source.add(at), count);
        if len > 16 {
            copy(0, len);
        } else if len >= 8 {
            copy(0, 8);
            copy(len - 8, 8);
        } else if len >= 4 {
            copy(0, 4);
            copy(len - 4, 4);
        } else if len > 0 {
            copy(0, 1);
            copy(len / 2, 1);
            copy(len - 1, 1);
        }
    }
}

impl<T: Copy, const N: usize> Deref for SmallBuffer<T, N> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        let start = if self.block.is_null() {
            self.inline.as_ptr().cast()
        } else {
            self.block.cast_const()
        };
        // SAFETY: the first `len` elements are initialised.
        unsafe { slice::from_raw_parts(start, self.len) }
    }
}

impl<T: Copy, const N: usize> DerefMut for SmallBuffer<T, N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `len` elements are initialised, and this buffer owns them.
        unsafe { slice::from_raw_parts_mut(self.start(), self.len) }
    }
}

impl<T: Copy, const N: usize> Drop for SmallBuffer<T, N> {
    #[inline(always)]
    fn drop(&mut self) {
        if !self.block.is_null() {
            let size = self.capacity * size_of::<T>();
            // SAFETY: the block is this buffer's own, with the size it was given.
            unsafe { self.allocator.memory().free(self.block.cast(), size) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Allocator, SmallBuffer};

    #[test]
    fn contents_survive_leaving_the_stack() {
        let mut buffer = SmallBuffer::<u8, 8>::new(Allocator::system());
        let mut expected = Vec::new();
        for len in 0..40 {
            let piece: Vec<u8> = (0..len).collect();
            buffer.append(&piece).unwrap();
            expected.extend(piece);
            assert_eq!(*buffer, *expected);
        }
    }
}
