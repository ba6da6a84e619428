//! Making strings.

use crate::heap::{MAX_SHORT_LENGTH, Str};
use crate::memory::{SmallBuffer, copy_bytes};
use crate::vm::{Result, State};

/// A string of unknown length being put together.
pub type Builder = SmallBuffer<u8, 384>;

/// Copies `source` to the start of `target`, and gives the rest of that.
#[inline(always)]
pub fn copy_into<'t>(target: &'t mut [u8], source: &[u8]) -> &'t mut [u8] {
    let (room, rest) = target.split_at_mut(source.len());
    // SAFETY: `room` is as long as `source`, and being borrowed mutably it is apart from it.
    unsafe { copy_bytes(source, room.as_mut_ptr()) };
    rest
}

impl State {
    #[inline(always)]
    pub(super) fn builder(&self) -> Builder {
        Builder::new(self.heap().allocator())
    }

    /// Pushes a string of `len` bytes, all of which `fill` writes in place. It may poll meanwhile.
    #[inline]
    pub(super) fn push_filled(
        &self,
        len: usize,
        fill: impl FnOnce(&mut [u8]) -> Result<()>,
    ) -> Result<Str> {
        if len <= MAX_SHORT_LENGTH {
            let text = &mut [0; MAX_SHORT_LENGTH][..len];
            fill(text)?;
            return self.push_string(text);
        }
        let string = self.heap().string_with(len, |_| {})?;
        self.push(string);
        // SAFETY: a new long string owns its `len` bytes, and nothing has read or hashed them.
        fill(unsafe { std::slice::from_raw_parts_mut(string.as_ptr().cast_mut().cast(), len) })?;
        Ok(string)
    }
}
