//! The bytes of a chunk, as they arrive.

use crate::memory::{Allocator, Buffer, OutOfMemory};

/// A [`Source`] failed or called a halt. It keeps the reason itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// Where a chunk comes from.
pub trait Source {
    /// Copies some of the next bytes to `window` and counts them; 0 means the end.
    ///
    /// Loading does little between two calls, so this is also the place to enforce a time limit.
    fn read(&mut self, window: &mut [u8]) -> Result<usize, Stopped>;
}

impl Source for &[u8] {
    fn read(&mut self, window: &mut [u8]) -> Result<usize, Stopped> {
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
    pub fn syntax(allocator: Allocator, parts: &[&[u8]]) -> Self {
        let mut message = Buffer::new(allocator);
        match parts.iter().try_for_each(|part| message.extend_from_slice(part)) {
            Ok(()) => Self::Syntax(message),
            Err(OutOfMemory) => Self::Memory,
        }
    }
}

const WINDOW_SIZE: usize = 2048;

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
    position: usize,
    end: usize,
    flow: Flow,
    opening: [u8; 4],
    opening_length: usize,
    source: &'a mut dyn Source,
    window: [u8; WINDOW_SIZE],
}

impl<'a> Input<'a> {
    pub fn new(source: &'a mut dyn Source) -> Self {
        let (opening, window) = ([0; 4], [0; WINDOW_SIZE]);
        Self { position: 0, end: 0, flow: Flow::Open, opening, opening_length: 0, source, window }
    }

    pub fn is_stopped(&self) -> bool {
        self.flow == Flow::Stopped
    }

    /// The first four bytes, or as many of them as have arrived.
    pub fn opening(&self) -> &[u8] {
        &self.opening[..self.opening_length]
    }

    #[cold]
    fn refill(&mut self) {
        if self.flow != Flow::Open {
            return;
        }
        match self.source.read(&mut self.window) {
            Ok(0) => self.flow = Flow::Ended,
            Err(Stopped) => self.flow = Flow::Stopped,
            Ok(count) => {
                (self.position, self.end) = (0, count);
                for &byte in self.window[..count].iter().take(4 - self.opening_length) {
                    self.opening[self.opening_length] = byte;
                    self.opening_length += 1;
                }
            }
        }
    }

    /// The next byte, which stays unread.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        if self.position >= self.end {
            self.refill();
            if self.position >= self.end {
                return None;
            }
        }
        Some(self.window[self.position % WINDOW_SIZE])
    }

    /// Some of the next bytes, which stay unread; none only at the end.
    #[inline(always)]
    pub fn available(&mut self) -> &[u8] {
        if self.position >= self.end {
            self.refill();
        }
        &self.window[self.position..self.end]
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
