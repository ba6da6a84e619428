//! A pointer to where a value is stored.

use super::{Tag, Value};
use std::ptr::NonNull;

/// The address of a value in a stack, a table or an upvalue.
///
/// Reading and writing touch only the nine bytes of payload and tag, each with a plain move:
/// a dictionary keeps other things in the padding, and a wide load would stall on narrow stores.
///
/// A slot is valid until its container is resized. Only the heap and the VM make and move slots,
/// and they keep to the bounds of the container.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Slot(NonNull<Value>);

impl Slot {
    pub(crate) const DANGLING: Self = Self(NonNull::dangling());

    /// # Safety
    /// `pointer` is not null, and is read or written only while it points to a value's place.
    #[inline(always)]
    pub(crate) unsafe fn new(pointer: *mut Value) -> Self {
        // SAFETY: the caller vouches for the pointer.
        Self(unsafe { NonNull::new_unchecked(pointer) })
    }

    #[inline(always)]
    pub(crate) fn as_ptr(self) -> *mut Value {
        self.0.as_ptr()
    }

    #[inline(always)]
    pub fn tag(self) -> Tag {
        // SAFETY: the slot is valid.
        unsafe { (*self.as_ptr()).tag }
    }

    #[inline(always)]
    pub(crate) fn bits(self) -> u64 {
        // SAFETY: the slot is valid.
        unsafe { (*self.as_ptr()).bits }
    }

    #[inline(always)]
    pub fn get(self) -> Value {
        Value { bits: self.bits(), tag: self.tag() }
    }

    /// Stores without a barrier.
    #[inline(always)]
    pub(crate) fn set(self, value: Value) {
        self.set_bits(value.bits);
        self.set_tag(value.tag);
    }

    /// Changes the payload alone, which must suit the tag.
    #[inline(always)]
    pub(crate) fn set_bits(self, bits: u64) {
        // SAFETY: the slot is valid.
        unsafe { (*self.as_ptr()).bits = bits };
    }

    /// Changes the tag alone, which must suit the payload.
    #[inline(always)]
    pub(crate) fn set_tag(self, tag: Tag) {
        // SAFETY: the slot is valid.
        unsafe { (*self.as_ptr()).tag = tag };
    }

    /// The slot `count` places on.
    #[inline(always)]
    pub(crate) fn above(self, count: usize) -> Self {
        self.above_bytes(count * size_of::<Value>())
    }

    #[inline(always)]
    pub(crate) fn above_bytes(self, bytes: usize) -> Self {
        // SAFETY: an address near a container is not null.
        unsafe { Self::new(self.as_ptr().wrapping_byte_add(bytes)) }
    }

    /// The slot `count` places back.
    #[inline(always)]
    pub(crate) fn below(self, count: usize) -> Self {
        // SAFETY: an address near a container is not null.
        unsafe { Self::new(self.as_ptr().wrapping_sub(count)) }
    }

    /// How many places this is after `origin`, which is not later.
    #[inline(always)]
    pub(crate) fn since(self, origin: Self) -> usize {
        (self.as_ptr() as usize - origin.as_ptr() as usize) / size_of::<Value>()
    }

    /// The slots from this one up to `end`; none if `end` is earlier.
    #[inline(always)]
    pub(crate) fn until(self, end: Self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |slot| Some(slot.above(1)))
            .take_while(move |&slot| slot < end)
    }

    /// Copies `count` values from here to `target`, first to last.
    #[inline(always)]
    pub(crate) fn copy_to(self, target: Self, count: usize) {
        (0..count).for_each(|index| target.above(index).set(self.above(index).get()));
    }

    /// The `count` values from here on, which must not change while the slice is used.
    #[inline(always)]
    pub(crate) fn values<'a>(self, count: usize) -> &'a [Value] {
        // SAFETY: the caller keeps to the container.
        unsafe { std::slice::from_raw_parts(self.as_ptr(), count) }
    }
}
