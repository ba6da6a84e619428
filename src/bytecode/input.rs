//! The bytes of a chunk, as they arrive.

use crate::memory::{Allocator, Buffer, OutOfMemory};

/// A [`Source`] failed or called a halt. It keeps the reason itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// Where a chunk comes from.
pub trait Source {
    /// Copies some of the next bytes to `window` and counts them; 0 means the end.
    ///
    /// The loader is `nesting` levels deep on the stack, which a source that runs code must count.
    fn read(&mut self, window: &mut [u8], nesting: u32) -> Result<usize, Stopped>;

    /// A chance to call a halt. Loading does little without calling this or [`Source::read`].
    fn pause(&mut self) -> Result<(), Stopped> {
        Ok(())
    }
}

impl Source for &[u8] {
    fn read(&mut self, window: &mut [u8], _: u32) -> Result<usize, Stopped> {
        let (piece, rest) = self.split_at(self.len().min(window.len()));
        window[..piece.len()].copy_from_slice(piece);
        *self = rest;
        Ok(piece.len())
    }
}

/// Why a chunk did not load.
#[derive(Debug)]
pub enum LoadError {
    Memory,
    /// The source stopped.
    Stopped,
    /// Bad text or a bad binary chunk, with the whole message.
    Syntax(Buffer<u8>),
    /// A limit that the reference reports as a runtime error, with the message.
    Limit(&'static str),
}

impl From<OutOfMemory> for LoadError {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

impl LoadError {
    /// A syntax error whose message is `parts`, joined.
    #[inline(never)]
    pub fn syntax(allocator: Allocator, parts: &[&[u8]]) -> Self {
        let mut message = Buffer::new(allocator);
        match parts.iter().try_for_each(|part| message.extend_from_slice(part)) {
            Ok(()) => Self::Syntax(message),
            Err(OutOfMemory) => Self::Memory,
        }
    }
}

/// About how many instructions a loader may look at between two pauses.
pub const PAUSE_INTERVAL: usize = 1 << 16;

/// Small enough for the fast path of common allocators, which matters for tiny chunks.
const WINDOW_SIZE: usize = 960;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    Open,
    Ended,
    Stopped,
}

/// A window on a [`Source`], which is asked for more only when a byte is needed.
///
/// A source that stops looks as if it had ended, so that reading a byte cannot fail. Whoever
/// drives the load asks [`Input::is_stopped`] before believing the outcome.
pub struct Input<'a> {
    /// How many levels deep whoever reads has recursed.
    pub nesting: u32,
    position: usize,
    flow: Flow,
    opening: [u8; 4],
    opening_length: usize,
    source: &'a mut dyn Source,
    /// The last piece read. It has room for `WINDOW_SIZE` bytes.
    window: Buffer<u8>,
}

impl<'a> Input<'a> {
    pub fn new(allocator: Allocator, source: &'a mut dyn Source) -> Result<Self, OutOfMemory> {
        let window = Buffer::with_capacity(allocator, WINDOW_SIZE)?;
        let (flow, opening) = (Flow::Open, [0; 4]);
        Ok(Self { nesting: 0, position: 0, flow, opening, opening_length: 0, source, window })
    }

    pub fn allocator(&self) -> Allocator {
        self.window.allocator()
    }

    pub fn is_stopped(&self) -> bool {
        self.flow == Flow::Stopped
    }

    /// Lets the source call a halt during long work that reads nothing.
    #[cold]
    pub fn pause(&mut self) -> Result<(), Stopped> {
        if self.is_stopped() || self.source.pause().is_err() {
            self.flow = Flow::Stopped;
            return Err(Stopped);
        }
        Ok(())
    }

    /// The first four bytes, or as many of them as have arrived.
    pub fn opening(&self) -> &[u8] {
        &self.opening[..self.opening_length]
    }

    /// Replaces the window, which has been read, and gives its first byte.
    #[cold]
    #[inline(never)]
    fn refill(&mut self) -> Option<u8> {
        if self.flow != Flow::Open {
            return None;
        }
        // The room is there, so this allocates nothing.
        let cleared = self.window.resize(WINDOW_SIZE, 0).map_err(|OutOfMemory| Stopped);
        let outcome = cleared.and_then(|()| self.source.read(&mut self.window, self.nesting));
        self.flow = match outcome {
            Ok(0) => Flow::Ended,
            Ok(_) => Flow::Open,
            Err(Stopped) => Flow::Stopped,
        };
        self.window.truncate(outcome.unwrap_or(0));
        self.position = 0;
        for &byte in self.window.iter().take(4 - self.opening_length) {
            self.opening[self.opening_length] = byte;
            self.opening_length += 1;
        }
        self.window.first().copied()
    }

    /// The next byte, which stays unread.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        self.window.get(self.position).copied().or_else(|| self.refill())
    }

    /// Some of the next bytes, which stay unread; none only at the end.
    #[inline(always)]
    pub fn available(&mut self) -> &[u8] {
        if self.position >= self.window.len() {
            self.refill();
        }
        &self.window[self.position..]
    }

    /// The unread bytes that are at hand, which may be none.
    #[inline(always)]
    pub fn buffered(&self) -> &[u8] {
        self.window.get(self.position..).unwrap_or_default()
    }

    /// Passes over bytes that `peek` or `available` has shown.
    #[inline(always)]
    pub fn skip(&mut self, count: usize) {
        self.position += count;
    }

    /// Passes over the next byte if it is `byte`.
    #[inline(always)]
    pub fn skip_if(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.position += usize::from(found);
        found
    }

    /// Reads for as long as `wanted` holds, giving the bytes to `take` in pieces.
    #[inline(always)]
    pub fn read_while<E>(
        &mut self,
        wanted: impl Fn(u8) -> bool,
        mut take: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        loop {
            let bytes = self.available();
            let count = bytes.iter().position(|&byte| !wanted(byte)).unwrap_or(bytes.len());
            let is_over = count < bytes.len() || bytes.is_empty();
            take(&bytes[..count])?;
            self.skip(count);
            if is_over {
                return Ok(());
            }
        }
    }
}
