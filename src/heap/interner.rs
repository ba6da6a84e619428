//! The set of short strings: open addressing with linear probing.
//!
//! Hashes are stored beside the addresses, so that probing and growing never touch a string.
//! The set is weak: the sweep removes a string when it frees it.
//!
//! Only the entries that hold strings count as in use. The table is as large as the garbage of a
//! cycle makes it, so counting the vacancies would let garbage earn room for more garbage.

use super::Str;
use crate::memory::{Memory, OutOfMemory};
use std::cell::Cell;
use std::ptr::NonNull;

const SMALLEST: usize = 256;

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Entry {
    string: Option<Str>,
    hash: u32,
}

const VACANT: Entry = Entry { string: None, hash: 0 };
const ENTRY_SIZE: isize = size_of::<Entry>() as isize;

/// `entries` has `capacity` elements, a power of two, of which at least a quarter are vacant.
/// The capacity is zero only before opening and after closing.
pub(super) struct Interner {
    entries: Cell<NonNull<Cell<Entry>>>,
    capacity: Cell<usize>,
    count: Cell<usize>,
}

impl Interner {
    pub(super) const fn new() -> Self {
        Self {
            entries: Cell::new(NonNull::dangling()),
            capacity: Cell::new(0),
            count: Cell::new(0),
        }
    }

    pub(super) fn open(&self, memory: &Memory) -> Result<(), OutOfMemory> {
        self.resize(memory, SMALLEST)
    }

    /// The entry at `position`, counted round and round the table.
    #[inline(always)]
    fn at(&self, position: usize) -> &Cell<Entry> {
        // SAFETY: the masked position is below the capacity.
        unsafe { self.entries.get().add(position & (self.capacity.get() - 1)).as_ref() }
    }

    #[inline(always)]
    pub(super) fn find(&self, hash: u32, matches: impl Fn(Str) -> bool) -> Option<Str> {
        let mut position = hash as usize;
        loop {
            let entry = self.at(position).get();
            let string = entry.string?;
            if entry.hash == hash && matches(string) {
                return Some(string);
            }
            position += 1;
        }
    }

    /// Makes room for one more string.
    #[inline(always)]
    pub(super) fn reserve(&self, memory: &Memory) -> Result<(), OutOfMemory> {
        let capacity = self.capacity.get();
        // A small table is kept emptier, for shorter probes.
        let limit =
            if (1024..=1 << 16).contains(&capacity) { capacity / 2 } else { capacity / 4 * 3 };
        if self.count.get() < limit { Ok(()) } else { self.resize(memory, capacity * 2) }
    }

    #[inline(always)]
    pub(super) fn insert(&self, memory: &Memory, string: Str) {
        memory.charge(ENTRY_SIZE);
        self.place(Entry { string: Some(string), hash: string.short_hash() });
        self.count.update(|count| count + 1);
    }

    #[inline(always)]
    fn place(&self, entry: Entry) {
        let mut position = entry.hash as usize;
        while { self.at(position).get().string }.is_some() {
            position += 1;
        }
        self.at(position).set(entry);
    }

    #[inline]
    pub(super) fn remove(&self, memory: &Memory, string: Str) {
        let Some(mask) = self.capacity.get().checked_sub(1) else { return };
        memory.charge(-ENTRY_SIZE);
        let mut hole = string.short_hash() as usize;
        while !{ self.at(hole).get().string }.is_some_and(|found| found.is(string)) {
            hole += 1;
        }
        // Pull later entries back, so that no probe meets a vacancy before its string.
        for position in hole + 1.. {
            let entry = self.at(position).get();
            if { entry.string }.is_none() {
                break;
            }
            if position.wrapping_sub(entry.hash as usize) & mask >= position - hole {
                self.at(hole).set(entry);
                hole = position;
            }
        }
        self.at(hole).set(VACANT);
        self.count.update(|count| count - 1);
    }

    /// Shrinks a table that is far too large for `expected` strings, if the allocator agrees.
    pub(super) fn shrink(&self, memory: &Memory, expected: usize) {
        let capacity = (expected.max(self.count.get()) * 4).next_power_of_two().max(SMALLEST);
        if capacity < self.capacity.get() {
            let _ = self.resize(memory, capacity);
        }
    }

    pub(super) fn count(&self) -> usize {
        self.count.get()
    }

    #[cold]
    fn resize(&self, memory: &Memory, capacity: usize) -> Result<(), OutOfMemory> {
        let entries = memory.allocate(capacity * size_of::<Entry>())?.cast::<Cell<Entry>>();
        memory.charge(-ENTRY_SIZE * capacity as isize);
        let old = Self::new();
        old.entries.set(self.entries.replace(entries));
        old.capacity.set(self.capacity.replace(capacity));
        // SAFETY: the block has room for `capacity` entries, and a vacant one is all zeros.
        unsafe { entries.write_bytes(0, capacity) };
        let entries = (0..old.capacity.get()).map(|position| old.at(position).get());
        entries.filter(|entry| { entry.string }.is_some()).for_each(|entry| self.place(entry));
        old.close(memory);
        Ok(())
    }

    /// Frees the table. Afterwards only `remove` may be called, and it does nothing.
    pub(super) fn close(&self, memory: &Memory) {
        let size = self.capacity.replace(0) * size_of::<Entry>();
        if size > 0 {
            // SAFETY: the block has this size, and the capacity no longer counts it.
            unsafe { memory.request(self.entries.get().as_ptr().cast(), size, 0) };
        }
    }
}
