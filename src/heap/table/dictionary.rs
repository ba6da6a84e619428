//! The hash part of a table: entries in the order they were added, chained from buckets.
//!
//! One block holds the [`Stride`] of a large dictionary, then the buckets, the [`Counts`] and the
//! entries. An entry never moves until the whole dictionary is rebuilt, so its position can be
//! cached. It is never removed either: with a nil value it waits for its key to return, or for the
//! next rebuild.

use super::stride::Stride;
use crate::heap::string::fold;
use crate::heap::{Heap, Slot, Str, Tag, Value};
use crate::memory::OutOfMemory;
use std::cell::Cell;
use std::slice;

/// Begins as a [`Value`] does, so that a [`Slot`] can point to it.
#[repr(C)]
pub struct Entry {
    bits: Cell<u64>,
    tag: Cell<Tag>,
    /// [`Tag::Absent`] once the collector has let the key of a nil value go.
    pub(crate) key_tag: Cell<Tag>,
    pub(crate) next: Link,
    pub(crate) key_bits: u64,
}

/// Zero, or the distance in words from the first entry to the end of the one meant.
pub type Link = u32;
const ENTRY_WORDS: Link = (size_of::<Entry>() / 8) as Link;

impl Entry {
    #[inline(always)]
    pub(crate) fn slot(&self) -> Slot {
        // SAFETY: an entry begins with a value's payload and tag, both in cells.
        unsafe { Slot::new(std::ptr::from_ref(self).cast_mut().cast()) }
    }

    #[inline(always)]
    pub(crate) fn key(&self) -> Value {
        Value { bits: self.key_bits, tag: self.key_tag.get() }
    }

    #[inline(always)]
    pub(crate) fn pair(&self) -> (Value, Value) {
        (self.key(), self.slot().get())
    }

    /// Whether the key is this very value, which is in canonical form.
    #[inline(always)]
    pub(crate) fn has_key(&self, key: Value) -> bool {
        self.key_bits == key.bits && self.key_tag.get() == key.tag
    }

    /// Clears the value, and stops keeping the key alive.
    pub(in crate::heap) fn bury(&self) {
        self.tag.set(Tag::Nil);
        if self.key_tag.get().is_object() {
            self.key_tag.set(Tag::Absent);
        }
    }
}

#[repr(C)]
pub struct Counts {
    pub(crate) used: Cell<u32>,
    capacity: u32,
    /// The events whose names have been keys.
    pub(crate) events: Cell<u32>,
    /// How many entries have positive integers as keys.
    pub(crate) indices: Cell<u32>,
}

/// A view of a table's dictionary, valid until the table next gains a key.
#[derive(Clone, Copy)]
pub struct Dictionary {
    entries: Slot,
    /// The number of buckets, a power of two, less one.
    mask: u32,
}

impl Dictionary {
    pub const MAX_CAPACITY: usize = 1 << 30;

    /// With more buckets than this, a dictionary is large: it outgrows the nearer caches.
    const SMALL_BUCKETS: usize = 1 << 13;

    /// # Safety
    /// The arguments are the [`Dictionary::parts`] of a live dictionary.
    #[inline(always)]
    pub(super) unsafe fn new(entries: Slot, mask: u32) -> Self {
        Self { entries, mask }
    }

    pub(super) fn parts(self) -> (Slot, u32) {
        (self.entries, self.mask)
    }

    /// The bytes before the entries, and in all.
    fn sizes(buckets: usize, capacity: usize) -> (usize, usize) {
        let stride = if buckets > Self::SMALL_BUCKETS { size_of::<Stride>() } else { 0 };
        let before = stride + buckets * size_of::<Link>() + size_of::<Counts>();
        (before, before + capacity * size_of::<Entry>())
    }

    /// An empty dictionary with room for `capacity` entries, from 1 to the maximum.
    /// It expects keys like the last of its `predecessor`.
    pub(super) fn allocate(
        heap: &Heap,
        capacity: usize,
        predecessor: Option<Self>,
    ) -> Result<Self, OutOfMemory> {
        // A small dictionary can afford the buckets that make its chains short.
        let fewest = capacity.next_power_of_two();
        let buckets = if fewest < Self::SMALL_BUCKETS { 2 * fewest } else { fewest };
        let (before, size) = Self::sizes(buckets, capacity);
        let block = heap.allocate_block(size)?.as_ptr();
        // SAFETY: the block has room for all the parts; empty buckets and counts are zeros.
        unsafe {
            block.write_bytes(0, before);
            if buckets > Self::SMALL_BUCKETS {
                block.cast::<Stride>().write(Self::stride_after(predecessor));
            }
            (*block.add(before).cast::<Counts>().sub(1)).capacity = capacity as u32;
            Ok(Self { entries: Slot::new(block.add(before).cast()), mask: buckets as u32 - 1 })
        }
    }

    #[cold]
    fn stride_after(predecessor: Option<Self>) -> Stride {
        let latest = predecessor.map_or(&[][..], Self::entries).iter().rev().take(8);
        let keys = latest.map(Entry::key).filter(|key| key.as_string().is_none());
        Stride::of(keys.map(|key| key.bits))
    }

    /// The payload of a key that is not a string, divided by the stride if there is one.
    #[inline(always)]
    fn reduce(self, bits: u64) -> u64 {
        if (self.mask as usize) < Self::SMALL_BUCKETS {
            return bits;
        }
        let last_bucket = std::ptr::from_ref(self.bucket(self.mask));
        // SAFETY: a large dictionary's stride lies just before its buckets, which run backwards.
        unsafe { last_bucket.cast::<Stride>().sub(1).read() }.divide(bits)
    }

    /// # Safety
    /// The dictionary is not used again.
    pub(super) unsafe fn free(self, heap: &Heap) {
        let (before, size) = Self::sizes(self.mask as usize + 1, self.capacity());
        // SAFETY: these are the sizes it was allocated with.
        unsafe { heap.free_block(self.entries.as_ptr().byte_sub(before).cast(), size) };
    }

    #[inline(always)]
    fn counts<'a>(self) -> &'a Counts {
        // SAFETY: the counts precede the entries.
        unsafe { &*self.entries.as_ptr().cast::<Counts>().sub(1) }
    }

    #[inline(always)]
    fn hash(self, heap: &Heap, key: Value) -> u32 {
        match key.as_string() {
            Some(string) if key.tag == Tag::ShortString => string.short_hash(),
            Some(string) => string.long_hash(),
            // Keys that differ only in the bits of a bucket's number keep their distance, so that a
            // run of integers has no collisions and stays together. The other bits move them all.
            None => {
                let bits = self.reduce(key.bits);
                let mixed = fold((bits | u64::from(self.mask)) ^ heap.seed, 0x9e37_79b9_7f4a_7c15);
                ((mixed ^ mixed >> 32) as u32).wrapping_add(bits as u32)
            }
        }
    }

    /// Buckets run backwards from the counts, so that finding one needs no size.
    #[inline(always)]
    fn bucket<'a>(self, hash: u32) -> &'a Cell<Link> {
        let end = std::ptr::from_ref(self.counts()).cast::<Cell<Link>>();
        // SAFETY: the masked hash is below the number of buckets.
        unsafe { &*end.sub(1 + (hash & self.mask) as usize) }
    }

    #[inline(always)]
    pub(crate) fn entries<'a>(self) -> &'a [Entry] {
        let used = self.counts().used.get() as usize;
        // SAFETY: that many entries are initialised.
        unsafe { slice::from_raw_parts(self.entries.as_ptr().cast(), used) }
    }

    #[inline(always)]
    pub(super) fn capacity(self) -> usize {
        self.counts().capacity as usize
    }

    #[inline(always)]
    pub(super) fn is_full(self) -> bool {
        self.entries().len() == self.capacity()
    }

    #[inline(always)]
    pub(super) fn events(self) -> u32 {
        self.counts().events.get()
    }

    /// Whether any key may be a positive integer.
    #[inline(always)]
    pub(super) fn has_indices(self) -> bool {
        self.counts().indices.get() > 0
    }

    /// The newest entry with this hash that `matches`.
    #[inline(always)]
    fn search<'a>(self, hash: u32, matches: impl Fn(&Entry) -> bool) -> Option<&'a Entry> {
        let mut link = self.bucket(hash).get();
        while link != 0 {
            let end = self.entries.as_ptr().cast::<u64>().wrapping_add(link as usize);
            // SAFETY: links lead only to initialised entries.
            let entry = unsafe { &*end.cast::<Entry>().sub(1) };
            if matches(entry) {
                return Some(entry);
            }
            link = entry.next;
        }
        None
    }

    #[inline(always)]
    pub(super) fn find_short(self, key: Str) -> Option<Slot> {
        self.search(key.short_hash(), |entry| entry.has_key(key.short_value())).map(Entry::slot)
    }

    /// Where the value of a key in canonical form is.
    #[inline(always)]
    pub(crate) fn find(self, heap: &Heap, key: Value) -> Option<Slot> {
        if key.tag == Tag::LongString {
            return self.find_long(heap, key);
        }
        self.search(self.hash(heap, key), |entry| entry.has_key(key)).map(Entry::slot)
    }

    #[inline(never)]
    fn find_long(self, heap: &Heap, key: Value) -> Option<Slot> {
        let hash = self.hash(heap, key);
        let text = key.as_string()?;
        let is_same = |other: Str| {
            other.is(text) || (other.long_hash() == hash && other.bytes() == text.bytes())
        };
        let matches = |entry: &Entry| {
            entry.key_tag.get() == Tag::LongString && entry.key().as_string().is_some_and(is_same)
        };
        self.search(hash, matches).map(Entry::slot)
    }

    /// The position of the entry that holds this value.
    #[inline(always)]
    pub(crate) fn position(self, slot: Slot) -> usize {
        (slot.as_ptr() as usize - self.entries.as_ptr() as usize) / size_of::<Entry>()
    }

    /// The position of a key in canonical form, even if it was buried during a traversal.
    pub(super) fn position_of(self, heap: &Heap, key: Value) -> Option<usize> {
        let buried = Value { bits: key.bits, tag: Tag::Absent };
        let was_key = |entry: &Entry| key.tag.is_object() && entry.has_key(buried);
        let slot = self.find(heap, key);
        let slot = slot.or_else(|| self.search(self.hash(heap, key), was_key).map(Entry::slot))?;
        Some(self.position(slot))
    }

    /// Adds a new key in canonical form, without a barrier. The dictionary must not be full.
    #[inline(always)]
    pub(super) fn add(self, heap: &Heap, key: Value, value: Value) {
        let counts = self.counts();
        let used = counts.used.get();
        assert!(used < counts.capacity);
        if let Some(name) = key.as_short_string() {
            counts.events.update(|events| events | name.event_bit());
        } else if key.as_integer().is_some_and(|index| index > 0) {
            counts.indices.update(|count| count + 1);
        }
        let entry = Entry {
            bits: Cell::new(value.bits),
            tag: Cell::new(value.tag),
            key_tag: Cell::new(key.tag),
            next: self.bucket(self.hash(heap, key)).replace((used + 1) * ENTRY_WORDS),
            key_bits: key.bits,
        };
        // SAFETY: the block has room for `capacity` entries.
        unsafe { self.entries.as_ptr().cast::<Entry>().add(used as usize).write(entry) };
        counts.used.set(used + 1);
    }
}
