//! A number for each string of the chunk, found without hashing.

use crate::bytecode::Text;
use crate::memory::{Allocator, Buffer, OutOfMemory};

/// An index that may be absent, in four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link(u32);

impl Link {
    pub const NONE: Self = Self(u32::MAX);

    #[inline]
    pub fn to(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn get(self) -> Option<usize> {
        (self != Self::NONE).then_some(self.0 as usize)
    }
}

/// Maps strings to indices. It takes room only up to the last string that was given one.
pub struct TextMap(Buffer<Link>);

impl TextMap {
    pub fn new(allocator: Allocator) -> Self {
        Self(Buffer::new(allocator))
    }

    #[inline]
    pub fn get(&self, text: Text) -> Link {
        self.0.get(text.index()).copied().unwrap_or(Link::NONE)
    }

    #[inline]
    pub fn entry(&mut self, text: Text) -> Result<&mut Link, OutOfMemory> {
        if text.index() >= self.0.len() {
            self.0.resize((text.index() + 1).next_multiple_of(32), Link::NONE)?;
        }
        Ok(&mut self.0[text.index()])
    }

    /// Maps `text` to `index`, and tells what it was mapped to.
    pub fn replace(&mut self, text: Text, index: usize) -> Result<Link, OutOfMemory> {
        Ok(std::mem::replace(self.entry(text)?, Link::to(index)))
    }

    /// The entry of a string that has been given one.
    #[inline]
    pub fn existing(&mut self, text: Text) -> &mut Link {
        &mut self.0[text.index()]
    }
}
