//! Finds items of an array by their hash.

use crate::memory::{Allocator, Buffer, OutOfMemory};

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    item: u32,
}

const VACANT: Slot = Slot { hash: 0, item: u32::MAX };

/// An open-addressed table of item numbers. The items themselves are the user's to keep.
///
/// The number of slots is zero or a power of two, and at least a quarter of them are vacant.
pub struct HashIndex {
    slots: Buffer<Slot>,
    count: usize,
    seed: u64,
}

/// Multiplies, and folds the high half of the product into the low.
#[inline(always)]
fn mix(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    product as u64 ^ (product >> 64) as u64
}

const SCRAMBLE: u64 = 0x9E37_79B9_7F4A_7C15;

impl HashIndex {
    pub fn new(allocator: Allocator) -> Self {
        // Addresses differ from run to run, so no input can be made to collide.
        let (heap, stack) = (std::ptr::from_ref(allocator.memory()), &raw const allocator);
        let seed = mix(heap.addr() as u64 ^ SCRAMBLE, stack.addr() as u64 ^ !SCRAMBLE);
        Self { slots: Buffer::new(allocator), count: 0, seed }
    }

    #[inline]
    pub fn hash_word(&self, word: u64) -> u32 {
        mix(mix(word ^ self.seed, SCRAMBLE), SCRAMBLE) as u32
    }

    #[inline]
    pub fn hash_bytes(&self, bytes: &[u8]) -> u32 {
        let mut state = self.seed.wrapping_mul(2 * bytes.len() as u64 + 1);
        let tail = if let Some(last) = bytes.last_chunk() {
            for word in bytes[..bytes.len() - 1].as_chunks().0 {
                state = mix(state ^ u64::from_le_bytes(*word), SCRAMBLE);
            }
            u64::from_le_bytes(*last)
        } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
            u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))
        } else {
            bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte))
        };
        mix(mix(state ^ tail, SCRAMBLE), SCRAMBLE) as u32
    }

    /// The item with this hash that `matches`.
    #[inline(always)]
    pub fn find(&self, hash: u32, mut matches: impl FnMut(usize) -> bool) -> Option<usize> {
        let mask = self.slots.len().wrapping_sub(1);
        let mut position = hash as usize;
        loop {
            let slot = self.slots.get(position & mask).filter(|slot| slot.item != VACANT.item)?;
            if slot.hash == hash && matches(slot.item as usize) {
                return Some(slot.item as usize);
            }
            position += 1;
        }
    }

    /// Records an item that is not there yet. Items are numbered from 0 in the order they come.
    pub fn add(&mut self, hash: u32) -> Result<usize, OutOfMemory> {
        if self.count >= self.slots.len() / 4 * 3 {
            self.grow()?;
        }
        self.place(Slot { hash, item: self.count as u32 });
        self.count += 1;
        Ok(self.count - 1)
    }

    fn place(&mut self, slot: Slot) {
        let mask = self.slots.len() - 1;
        let mut position = slot.hash as usize & mask;
        while self.slots[position].item != VACANT.item {
            position = (position + 1) & mask;
        }
        self.slots[position] = slot;
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) -> Result<(), OutOfMemory> {
        let size = (self.slots.len() * 2).max(32);
        if size > 1 << 30 {
            return Err(OutOfMemory);
        }
        let mut slots = Buffer::with_capacity(self.slots.allocator(), size)?;
        slots.resize(size, VACANT)?;
        let old = std::mem::replace(&mut self.slots, slots);
        old.iter().filter(|slot| slot.item != VACANT.item).for_each(|&slot| self.place(slot));
        Ok(())
    }
}
