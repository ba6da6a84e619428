//! The programs of the patterns that were used last.
//!
//! The address of a pattern's text chooses a pair of entries, and the text itself decides whether
//! one fits. So the cache keeps no string alive, and need not hear of any that dies.

use super::Program;
use super::set::Classes;
use crate::memory::{Allocator, Buffer, OutOfMemory};
use std::cell::{Cell, OnceCell, Ref, RefCell};

const PAIRS: usize = 64;

/// Longer patterns are decoded for each use, which bounds the memory that the cache holds.
const LONGEST: usize = 160;

/// Two entries, made when first needed. One is borrowed while it is matched, which may involve Lua
/// code that uses others.
type Pair = OnceCell<Buffer<RefCell<Program>>>;

#[derive(Default)]
pub struct Cache {
    pairs: OnceCell<Buffer<Pair>>,
    /// Which of a full pair to replace next.
    turn: Cell<bool>,
    classes: Classes,
}

#[inline(always)]
fn home(pattern: &[u8]) -> usize {
    pattern.as_ptr().addr().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (usize::BITS - PAIRS.ilog2())
}

/// The contents of `cell`, which are first made of `count` new elements if there are none.
fn filled<T>(
    cell: &OnceCell<Buffer<T>>,
    allocator: Allocator,
    count: usize,
    new: impl Fn() -> T,
) -> Result<&[T], OutOfMemory> {
    if let Some(elements) = cell.get() {
        return Ok(elements);
    }
    let mut elements = Buffer::with_capacity(allocator, count)?;
    (0..count).try_for_each(|_| elements.push(new()))?;
    Ok(cell.get_or_init(|| elements))
}

impl Cache {
    /// Lends `work` the program for `pattern`. Decoding a huge one calls `pause` now and then.
    #[inline(always)]
    pub fn with<T, E: From<OutOfMemory>>(
        &self,
        allocator: Allocator,
        pattern: &[u8],
        pause: impl Fn() -> Result<(), E>,
        work: impl FnOnce(&Program) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut spare = None;
        let cached = match self.entry_for(0, pattern) {
            None => self.find_or_decode(allocator, pattern, &pause, &mut spare)?,
            cached => cached,
        };
        work(cached.as_deref().or(spare.as_ref()).ok_or(OutOfMemory)?)
    }

    #[inline(always)]
    fn entry_for(&self, side: usize, pattern: &[u8]) -> Option<Ref<'_, Program>> {
        let pair = self.pairs.get()?.get(home(pattern))?.get()?;
        pair.get(side)?.try_borrow().ok().filter(|program| program.is_for(pattern))
    }

    /// Gives the program in an entry, or if none can be used, leaves it in `spare`.
    #[inline(never)]
    fn find_or_decode<E: From<OutOfMemory>>(
        &self,
        allocator: Allocator,
        pattern: &[u8],
        pause: &dyn Fn() -> Result<(), E>,
        spare: &mut Option<Program>,
    ) -> Result<Option<Ref<'_, Program>>, E> {
        if let cached @ Some(_) = self.entry_for(1, pattern) {
            return Ok(cached);
        }
        if pattern.len() <= LONGEST {
            let pairs = filled(&self.pairs, allocator, PAIRS, OnceCell::new)?;
            let pair = filled(&pairs[home(pattern)], allocator, 2, || {
                RefCell::new(Program::new(allocator))
            })?;
            let vacant = pair.iter().find(|entry| entry.borrow().items().is_empty());
            let entry =
                vacant.unwrap_or_else(|| &pair[usize::from(self.turn.replace(!self.turn.get()))]);
            if let Ok(outcome) = entry
                .try_borrow_mut()
                .map(|mut program| program.decode(pattern, &self.classes, pause))
            {
                return outcome.map(|()| Some(entry.borrow()));
            }
        }
        spare.insert(Program::new(allocator)).decode(pattern, &self.classes, pause).map(|()| None)
    }

    /// Frees the programs that are not in use.
    pub fn trim(&self, allocator: Allocator) {
        let pairs = self.pairs.get().into_iter().flat_map(|pairs| pairs.iter());
        for entry in pairs.filter_map(OnceCell::get).flat_map(|pair| pair.iter()) {
            if let Ok(mut program) = entry.try_borrow_mut() {
                *program = Program::new(allocator);
            }
        }
    }
}
