//! The array part of a table: all the payloads, then all the tags. An item takes nine bytes.

use crate::heap::{Tag, Value};
use std::ops::Range;
use std::ptr::NonNull;
use std::slice;

/// A view of a table's array, valid until the table next gains a key. Indices count from zero.
///
/// Every tag is initialised; the payload of a nil may hold anything.
#[derive(Clone, Copy)]
pub struct Array {
    payloads: NonNull<u64>,
    capacity: usize,
}

impl Array {
    pub const MAX_CAPACITY: usize = 1 << 31;

    /// # Safety
    /// `payloads` points to [`Array::size`] bytes.
    #[inline(always)]
    pub(super) unsafe fn new(payloads: NonNull<u64>, capacity: usize) -> Self {
        Self { payloads, capacity }
    }

    /// The bytes that an array of this capacity takes.
    #[inline(always)]
    pub(super) const fn size(capacity: usize) -> usize {
        capacity * (size_of::<u64>() + size_of::<Tag>())
    }

    #[inline(always)]
    pub fn capacity(self) -> usize {
        self.capacity
    }

    #[inline(always)]
    pub(super) fn first_tag(self) -> *mut Tag {
        self.payloads.as_ptr().wrapping_add(self.capacity).cast()
    }

    /// The tags, which must not change while the slice is used.
    #[inline(always)]
    pub fn tags<'a>(self) -> &'a [Tag] {
        // SAFETY: there is a tag for each item.
        unsafe { slice::from_raw_parts(self.first_tag(), self.capacity) }
    }

    /// The item, perhaps nil, unless `index` is beyond the capacity.
    #[inline(always)]
    pub fn get(self, index: usize) -> Option<Value> {
        let tag = *self.tags().get(index)?;
        // SAFETY: the index is within the capacity. A volatile read takes the bytes as they are.
        Some(Value { bits: unsafe { self.payloads.add(index).read_volatile() }, tag })
    }

    /// Stores without a barrier, and tells whether `index` is within the capacity.
    /// That is enough for a value which is not an object.
    #[inline(always)]
    pub fn set(self, index: usize, value: Value) -> bool {
        if index < self.capacity {
            // SAFETY: the index is within the capacity.
            unsafe {
                self.payloads.add(index).write(value.bits);
                self.first_tag().add(index).write(value.tag);
            }
        }
        index < self.capacity
    }

    /// Copies `source` to `target` from `start` on, without a barrier. The two may overlap.
    #[inline]
    pub(super) fn copy_to(self, source: Range<usize>, target: Self, start: usize) {
        let count = self.tags()[source.clone()].len();
        assert!(count <= target.tags()[start..].len());
        // SAFETY: both ranges were checked.
        unsafe {
            target.payloads.add(start).copy_from(self.payloads.add(source.start), count);
            target.first_tag().add(start).copy_from(self.first_tag().add(source.start), count);
        }
    }

    /// Makes the items from `start` on nil.
    pub(super) fn clear_from(self, start: usize) {
        // SAFETY: the range is within the tags, and the tag of nil is zero.
        unsafe { self.first_tag().add(start).write_bytes(0, self.capacity - start) };
    }

    /// How many of the items in `range` are not nil.
    pub(super) fn count(self, range: Range<usize>) -> usize {
        const LOW_BITS: u64 = u64::MAX / 0xff;
        let (words, rest) = self.tags()[range].as_chunks::<8>();
        let mut count = rest.iter().filter(|&&tag| tag != Tag::Nil).count();
        for word in words {
            // Only the tag of nil, zero, does not carry into its top bit. The product sums those bits.
            let carried = u64::from_le_bytes(word.map(|tag| tag as u8)) + 0x7f * LOW_BITS;
            count += ((carried >> 7 & LOW_BITS).wrapping_mul(LOW_BITS) >> 56) as usize;
        }
        count
    }
}
