//! Making strings.

use crate::heap::{MAX_SHORT_LENGTH, Str, Value};
use crate::memory::{OutOfMemory, SmallBuffer, copy_bytes};
use crate::number::NumberText;
use crate::vm::{Result, State};

/// A string of unknown length being put together.
pub type Builder = SmallBuffer<u8, 384>;

/// Whether there was memory for what was to be appended.
pub type Written = std::result::Result<(), OutOfMemory>;

/// Appends by a call, where speed matters too little to pay for inlined copies of `append`.
#[inline(never)]
pub fn append_all(out: &mut Builder, pieces: &[&[u8]]) -> Written {
    pieces.iter().try_for_each(|piece| out.append(piece))
}

/// Appends a string, or the text of a number. It declines any other value.
#[inline(always)]
pub fn append_text(out: &mut Builder, value: Value) -> Option<Written> {
    let digits;
    Some(out.append(match value.as_string() {
        Some(string) => string.bytes(),
        None => {
            digits = NumberText::new(value.as_number()?);
            &digits
        }
    }))
}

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

    /// Like [`State::push_string`], by a call, for the many places that need not have it inlined.
    #[inline(never)]
    pub(super) fn push_bytes(&self, bytes: &[u8]) -> Result<Str> {
        self.push_string(bytes)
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
            return self.push_bytes(text);
        }
        let string = self.heap().string_with(len, |_| {})?;
        self.push(string);
        // SAFETY: a new long string owns its `len` bytes, and nothing has read or hashed them.
        fill(unsafe { std::slice::from_raw_parts_mut(string.as_ptr().cast_mut().cast(), len) })?;
        Ok(string)
    }
}
