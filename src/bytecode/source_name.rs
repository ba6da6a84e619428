//! A chunk's name as messages show it.

use std::ops::Deref;

/// The bytes before the first zero, which is all that a C string would hold.
pub fn until_zero(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())]
}

/// A chunk's name in at most [`ShortSource::LIMIT`] bytes, none of them zero.
#[derive(Clone, Copy)]
pub struct ShortSource {
    bytes: [u8; Self::LIMIT],
    length: usize,
}

impl ShortSource {
    /// `LUA_IDSIZE`, less the terminator.
    pub const LIMIT: usize = 59;

    /// Keeps the start of a `=name`, the end of an `@path`, or the first line of source text.
    pub fn new(source: &[u8]) -> Self {
        const TEXT_LIMIT: usize = ShortSource::LIMIT - r#"[string "..."]"#.len();
        match source {
            [b'=', name @ ..] => Self::join(&[&name[..name.len().min(Self::LIMIT)]]),
            [b'@', path @ ..] if path.len() <= Self::LIMIT => Self::join(&[path]),
            [b'@', path @ ..] => Self::join(&[b"...", &path[path.len() - (Self::LIMIT - 3)..]]),
            _ => {
                let start = &source[..source.len().min(TEXT_LIMIT)];
                let line = &start[..memchr::memchr(b'\n', start).unwrap_or(start.len())];
                let is_whole = line.len() == source.len() && line.len() < TEXT_LIMIT;
                Self::join(&[b"[string \"", line, if is_whole { b"\"]" } else { b"...\"]" }])
            }
        }
    }

    fn join(parts: &[&[u8]]) -> Self {
        let mut short = Self { bytes: [0; Self::LIMIT], length: 0 };
        for part in parts {
            short.bytes[short.length..][..part.len()].copy_from_slice(part);
            short.length += part.len();
        }
        short.length = until_zero(&short.bytes[..short.length]).len();
        short
    }
}

impl Deref for ShortSource {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}
