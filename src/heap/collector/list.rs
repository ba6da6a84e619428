//! The collector's work lists.

use crate::memory::Memory;
use std::cell::Cell;
use std::ptr;

const SMALLEST: usize = 16;

/// A stack that asks the host once when it must grow, and whose memory is not counted as in use.
/// The first `len` of `capacity` elements are initialised.
pub(super) struct WorkList<T> {
    start: Cell<*mut T>,
    len: Cell<usize>,
    capacity: Cell<usize>,
}

impl<T: Copy> WorkList<T> {
    pub(super) const fn new() -> Self {
        Self { start: Cell::new(ptr::null_mut()), len: Cell::new(0), capacity: Cell::new(0) }
    }

    fn set_capacity(&self, memory: &Memory, capacity: usize) -> bool {
        let [old_size, size] = [self.capacity.get(), capacity].map(|count| count * size_of::<T>());
        // SAFETY: the block is this list's own, with this size.
        let block = unsafe { memory.request(self.start.get().cast(), old_size, size) };
        let succeeded = !block.is_null() || capacity == 0;
        if succeeded {
            self.start.set(block.cast());
            self.capacity.set(capacity);
        }
        succeeded
    }

    #[cold]
    pub(super) fn grow(&self, memory: &Memory) -> bool {
        self.set_capacity(memory, (self.capacity.get() * 2).max(SMALLEST))
    }

    /// Shrinks an empty list that has grown large.
    pub(super) fn trim(&self, memory: &Memory) {
        if self.len() == 0 && self.capacity.get() > SMALLEST * 16 {
            self.set_capacity(memory, SMALLEST * 16);
        }
    }

    pub(super) fn close(&self, memory: &Memory) {
        self.clear();
        if self.capacity.get() > 0 {
            self.set_capacity(memory, 0);
        }
    }

    /// Adds an element, and tells whether there was room.
    #[inline(always)]
    pub(super) fn push(&self, memory: &Memory, element: T) -> bool {
        let len = self.len();
        let has_room = len < self.capacity.get() || self.grow(memory);
        if has_room {
            // SAFETY: there is room for one more.
            unsafe { self.start.get().add(len).write(element) };
            self.len.set(len + 1);
        }
        has_room
    }

    #[inline(always)]
    pub(super) fn pop(&self) -> Option<T> {
        let last = self.get(self.len().wrapping_sub(1))?;
        self.len.set(self.len() - 1);
        Some(last)
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> Option<T> {
        // SAFETY: the first `len` elements are initialised.
        (index < self.len()).then(|| unsafe { self.start.get().add(index).read() })
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len.get()
    }

    pub(super) fn clear(&self) {
        self.len.set(0);
    }

    /// The elements from `start` on, including those pushed meanwhile.
    pub(super) fn iter_from(&self, start: usize) -> impl Iterator<Item = T> {
        (start..).map_while(|index| self.get(index))
    }

    pub(super) fn as_mut_slice(&mut self) -> &mut [T] {
        if self.len() == 0 {
            return &mut [];
        }
        // SAFETY: the first `len` elements are initialised, and the list is borrowed mutably.
        unsafe { std::slice::from_raw_parts_mut(self.start.get(), self.len()) }
    }
}
