//! The programs of the patterns that were used last.
//!
//! The address of a pattern's text chooses a pair of entries, and the text itself decides whether
//! one fits. So the cache keeps no string alive, and need not hear of any that dies.

use super::Program;
use super::set::Classes;
use crate::memory::{Allocator, Buffer, OutOfMemory};
use std::cell::{Cell, OnceCell, Ref, RefCell};

const ENTRIES: usize = 64;

/// Longer patterns are decoded for each use, which bounds the memory that the cache holds.
const LONGEST: usize = 160;

#[derive(Default)]
pub struct Cache {
    /// An entry is borrowed while it is matched, which may involve Lua code that uses others.
    entries: OnceCell<Buffer<RefCell<Program>>>,
    /// Which of a pair to replace next.
    turn: Cell<bool>,
    classes: Classes,
}

#[inline(always)]
fn home(pattern: &[u8]) -> usize {
    pattern.as_ptr().addr().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (usize::BITS - ENTRIES.ilog2())
}

impl Cache {
    /// Lends `work` the program for `pattern`.
    #[inline(always)]
    pub fn with<T, E: From<OutOfMemory>>(
        &self,
        allocator: Allocator,
        pattern: &[u8],
        work: impl FnOnce(&Program) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut spare = None;
        let cached = match self.entry_for(home(pattern), pattern) {
            None => self.find_or_decode(allocator, pattern, &mut spare)?,
            cached => cached,
        };
        work(cached.as_deref().or(spare.as_ref()).ok_or(OutOfMemory)?)
    }

    #[inline(always)]
    fn entry_for(&self, index: usize, pattern: &[u8]) -> Option<Ref<'_, Program>> {
        self.entries.get()?.get(index)?.try_borrow().ok().filter(|program| program.is_for(pattern))
    }

    /// Gives the program in an entry, or if none can be used, leaves it in `spare`.
    #[inline(never)]
    fn find_or_decode(
        &self,
        allocator: Allocator,
        pattern: &[u8],
        spare: &mut Option<Program>,
    ) -> Result<Option<Ref<'_, Program>>, OutOfMemory> {
        if let cached @ Some(_) = self.entry_for(home(pattern) ^ 1, pattern) {
            return Ok(cached);
        }
        if pattern.len() <= LONGEST {
            let entries = self.entries(allocator)?;
            let is_taken = !entries[home(pattern)].borrow().items().is_empty();
            let entry = &entries
                [home(pattern) ^ usize::from(is_taken && !self.turn.replace(!self.turn.get()))];
            if let Ok(outcome) =
                entry.try_borrow_mut().map(|mut program| program.decode(pattern, &self.classes))
            {
                return outcome.map(|()| Some(entry.borrow()));
            }
        }
        spare.insert(Program::new(allocator)).decode(pattern, &self.classes).map(|()| None)
    }

    fn entries(&self, allocator: Allocator) -> Result<&[RefCell<Program>], OutOfMemory> {
        if let Some(entries) = self.entries.get() {
            return Ok(entries);
        }
        let mut entries = Buffer::with_capacity(allocator, ENTRIES)?;
        (0..ENTRIES).try_for_each(|_| entries.push(RefCell::new(Program::new(allocator))))?;
        Ok(self.entries.get_or_init(|| entries))
    }
}
