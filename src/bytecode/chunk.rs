//! A compiled chunk that belongs to no heap.

use super::{Function, HashIndex, Resolver};
use crate::memory::{Allocator, Buffer, OutOfMemory};
use crate::version::format::SHORT_STRING_LIMIT;

/// A string of a [`Chunk`]. Equal strings have equal handles, but for the chunk's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Text(u32);

impl Text {
    /// The chunk's name, which is only borrowed: it may be the whole source text.
    pub const CHUNK_NAME: Self = Self(0);

    #[inline]
    fn new(index: usize, length: usize) -> Self {
        Self((index as u32) << 1 | u32::from(length <= SHORT_STRING_LIMIT))
    }

    /// The string's number; they count from 0 without gaps.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize >> 1
    }

    /// Whether the string is short enough for instructions that index by a constant name.
    #[inline]
    pub fn is_short(self) -> bool {
        self.0 & 1 != 0
    }
}

/// The strings of a chunk, end to end.
pub struct Strings<'a> {
    name: &'a [u8],
    bytes: Buffer<u8>,
    ends: Buffer<usize>,
}

impl Strings<'_> {
    pub fn count(&self) -> usize {
        self.ends.len() + 1
    }

    #[inline]
    pub fn get(&self, text: Text) -> &[u8] {
        self.at(text.index())
    }

    /// The string whose [`Text::index`] is `index`.
    #[inline(always)]
    pub fn at(&self, index: usize) -> &[u8] {
        match index {
            0 => self.name,
            1 => &self.bytes[..self.ends[0]],
            _ => &self.bytes[self.ends[index - 2]..self.ends[index - 1]],
        }
    }
}

/// Collects [`Strings`], each once.
///
/// A string that arrives in pieces is drafted where it will stay, so that it is never copied.
pub struct Interner<'a> {
    strings: Strings<'a>,
    index: HashIndex,
    /// Where the draft starts, after the last finished string.
    finished: usize,
}

impl<'a> Interner<'a> {
    pub fn new(allocator: Allocator, name: &'a [u8]) -> Self {
        let strings = Strings { name, bytes: Buffer::new(allocator), ends: Buffer::new(allocator) };
        Self { strings, index: HashIndex::new(allocator), finished: 0 }
    }

    #[inline]
    pub fn get(&self, text: Text) -> &[u8] {
        self.strings.get(text)
    }

    #[inline(always)]
    fn find(&self, bytes: &[u8]) -> Result<Text, u32> {
        let hash = self.index.hash_bytes(bytes);
        let found = self.index.find(hash, |index| is_same(self.strings.at(index + 1), bytes));
        found.map(|index| Text::new(index + 1, bytes.len())).ok_or(hash)
    }

    fn keep_draft(&mut self, hash: u32) -> Result<Text, OutOfMemory> {
        let end = self.strings.bytes.len();
        self.strings.ends.push(end)?;
        let text = Text::new(self.index.add(hash)? + 1, end - self.finished);
        self.finished = end;
        Ok(text)
    }

    /// The handle of `bytes`. No draft may be under way.
    #[inline(never)]
    pub fn intern(&mut self, bytes: &[u8]) -> Result<Text, OutOfMemory> {
        self.find(bytes).or_else(|hash| {
            self.extend_draft(bytes)?;
            self.keep_draft(hash)
        })
    }

    pub fn draft(&self) -> &[u8] {
        &self.strings.bytes[self.finished..]
    }

    #[inline]
    pub fn extend_draft(&mut self, bytes: &[u8]) -> Result<(), OutOfMemory> {
        self.strings.bytes.extend_from_slice(bytes)
    }

    pub fn discard_draft(&mut self) {
        self.strings.bytes.truncate(self.finished);
    }

    /// Ends the draft, and gives its handle.
    pub fn finish_draft(&mut self) -> Result<Text, OutOfMemory> {
        match self.find(self.draft()) {
            Ok(text) => {
                self.discard_draft();
                Ok(text)
            }
            Err(hash) => self.keep_draft(hash),
        }
    }

    /// Moves the strings out. The interner is of no use afterwards.
    pub fn take_strings(&mut self) -> Strings<'a> {
        let Strings { name, bytes, ends } = &mut self.strings;
        let mut strings = Strings { name, bytes: bytes.take(), ends: ends.take() };
        // The strings are about to be copied, so slack would add to the peak.
        if strings.bytes.capacity() > 1 << 16 {
            strings.bytes.shrink_to_fit();
            strings.ends.shrink_to_fit();
        }
        strings
    }
}

/// A function of a [`Chunk`], whose children are positions in [`Chunk::functions`].
pub type ChunkFunction = Function<Text, u32>;

/// What the compiler and the reader of binary chunks produce.
pub struct Chunk<'a> {
    pub strings: Strings<'a>,
    /// Each function comes straight after all that are nested in it, so the main one is last.
    pub functions: Buffer<ChunkFunction>,
}

impl Chunk<'_> {
    pub fn main(&self) -> &ChunkFunction {
        &self.functions[self.functions.len() - 1]
    }
}

impl Resolver for Chunk<'_> {
    type Text = Text;
    type Child = u32;

    fn text(&self, text: Text) -> &[u8] {
        self.strings.get(text)
    }

    fn child(&self, child: u32) -> &ChunkFunction {
        &self.functions[child as usize]
    }
}

/// Compares without a call where the strings are as short as most names are.
#[inline(always)]
fn is_same(left: &[u8], right: &[u8]) -> bool {
    if left.len() > 8 {
        left == right
    } else {
        left.len() == right.len() && left.iter().zip(right).all(|(a, b)| a == b)
    }
}
