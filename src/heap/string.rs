//! Strings. Short ones are interned, so that equal ones are the same object.

use super::{Event, Gc, Header, Heap, Kind, Tag, Value, color};
use crate::memory::{AllocFunction, OutOfMemory};
use std::ffi::{CStr, c_char, c_void};
use std::{ptr, slice};

/// The length of the longest interned string.
pub const MAX_SHORT_LENGTH: usize = 40;

/// The fixed part of a string. A short string's bytes follow; a long one's [`LongPart`] does.
/// In both, a zero byte ends the text. `header.word` is the hash, and `header.byte` is one more
/// than the [`Event`] that the string names, or zero.
#[repr(C)]
pub struct StringObject {
    pub(crate) header: Header,
    pub(crate) length: usize,
}

/// What follows the fixed part of a long string, before its bytes or its [`Owner`].
#[repr(C)]
struct LongPart {
    bytes: *const u8,
}

/// Who frees the bytes of an external string.
#[repr(C)]
struct Owner {
    free: AllocFunction,
    data: *mut c_void,
}

const HASHED: u8 = 1;
const HAS_OWNER: u8 = 2;

/// A handle to a string. Handles are equal when their texts are.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Str(pub(crate) Gc<StringObject>);

impl Str {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.length
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn is_short(self) -> bool {
        self.0.header.kind == Kind::ShortString
    }

    /// Whether both handles are to one object. For short strings this is equality.
    #[inline(always)]
    pub fn is(self, other: Self) -> bool {
        self.0 == other.0
    }

    /// The address of the text, which a zero byte follows.
    #[inline(always)]
    pub fn as_ptr(self) -> *const c_char {
        if self.is_short() {
            self.0.tail()
        } else {
            // SAFETY: a long string has a `LongPart`.
            unsafe { (*self.0.tail::<LongPart>()).bytes.cast() }
        }
    }

    /// The text, for as long as the caller keeps the string reachable.
    #[inline(always)]
    pub fn bytes<'a>(self) -> &'a [u8] {
        // SAFETY: the text has this length and never changes.
        unsafe { slice::from_raw_parts(self.as_ptr().cast(), self.len()) }
    }

    /// Like [`Str::bytes`], with the zero byte that ends it.
    #[inline(always)]
    pub fn bytes_with_nul<'a>(self) -> &'a [u8] {
        // SAFETY: a zero byte follows the text.
        unsafe { slice::from_raw_parts(self.as_ptr().cast(), self.len() + 1) }
    }

    /// The text up to its first zero byte.
    pub fn c_str<'a>(self) -> &'a CStr {
        // SAFETY: a zero byte follows the text.
        unsafe { CStr::from_ptr(self.as_ptr()) }
    }

    /// The value of a string that is known to be short.
    #[inline(always)]
    pub(crate) fn short_value(self) -> Value {
        Value { bits: self.0.as_ptr() as u64, tag: Tag::ShortString }
    }

    /// The hash of a short string.
    #[inline(always)]
    pub(crate) fn short_hash(self) -> u32 {
        self.0.header.word.get()
    }

    /// The hash of a long string. Until it is first needed, its place holds the seed.
    pub(super) fn long_hash(self) -> u32 {
        let header = &self.0.header;
        if !header.has(HASHED) {
            header.word.set(hash(self.bytes(), u64::from(header.word.get())));
            header.set(HASHED, true);
        }
        header.word.get()
    }

    pub(super) fn set_event(self, event: Event) {
        self.0.header.byte.set(event as u8 + 1);
    }

    /// The bit of the event that this string names, or zero.
    #[inline(always)]
    pub(super) fn event_bit(self) -> u32 {
        (1 << self.0.header.byte.get()) >> 1
    }

    /// # Safety
    /// The string is long, and is not used again.
    pub(super) unsafe fn release(self) {
        if self.0.header.has(HAS_OWNER) {
            // SAFETY: the flag says that an `Owner` follows, who is owed these bytes.
            unsafe {
                let Owner { free, data } = self.0.tail::<LongPart>().add(1).cast::<Owner>().read();
                free(data, self.as_ptr().cast_mut().cast(), self.len() + 1, 0);
            }
        }
    }
}

impl PartialEq for Str {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.is(*other) || (!(self.is_short() && other.is_short()) && self.bytes() == other.bytes())
    }
}

/// Multiplies to 128 bits and folds the halves together, which mixes every bit into every other.
#[inline(always)]
pub(super) fn fold(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    product as u64 ^ (product >> 64) as u64
}

/// Two words that, with its length, determine a text of at most 16 bytes.
#[inline(always)]
fn ends(bytes: &[u8]) -> (u64, u64) {
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u64::from_le_bytes(first), u64::from_le_bytes(last))
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u32::from_le_bytes(first).into(), u32::from_le_bytes(last).into())
    } else if let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) {
        (u64::from(first) << 8 | u64::from(last), bytes[bytes.len() / 2].into())
    } else {
        (0, 0)
    }
}

#[inline(always)]
fn hash(mut bytes: &[u8], seed: u64) -> u32 {
    let key = seed.rotate_left(29) ^ 0xa409_3822_299f_31d0;
    let mut state = seed ^ (bytes.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    loop {
        let (piece, rest) = bytes.split_at(bytes.len().min(16));
        let (first, last) = ends(piece);
        state = fold(first ^ key, last ^ state);
        if rest.is_empty() {
            return (state ^ state >> 32) as u32;
        }
        bytes = rest;
    }
}

#[inline(always)]
fn same_text(left: &[u8], right: &[u8]) -> bool {
    left.len() == right.len()
        && if left.len() <= 16 { ends(left) == ends(right) } else { left == right }
}

impl Heap {
    /// The string with this text.
    #[inline]
    pub fn string(&self, bytes: &[u8]) -> Result<Str, OutOfMemory> {
        match *bytes {
            [byte] => self.byte_string(byte),
            _ if bytes.len() <= MAX_SHORT_LENGTH => self.intern(bytes),
            _ => self.long_string(bytes.len(), |text| text.copy_from_slice(bytes)),
        }
    }

    /// The string of one byte.
    #[inline(always)]
    pub fn byte_string(&self, byte: u8) -> Result<Str, OutOfMemory> {
        let slot = &self.byte_strings[usize::from(byte)];
        if let Some(string) = slot.get() {
            return Ok(string);
        }
        let string = self.intern(&[byte])?;
        slot.set(Some(string));
        Ok(string)
    }

    /// A string of `length` bytes, all of which `fill` must write, without allocating.
    #[inline]
    pub fn string_with(
        &self,
        length: usize,
        fill: impl FnOnce(&mut [u8]),
    ) -> Result<Str, OutOfMemory> {
        if length > MAX_SHORT_LENGTH {
            return self.long_string(length, fill);
        }
        let text = &mut [0; MAX_SHORT_LENGTH][..length];
        fill(text);
        self.string(text)
    }

    #[inline(never)]
    fn intern(&self, bytes: &[u8]) -> Result<Str, OutOfMemory> {
        let hash = hash(bytes, self.seed);
        // SAFETY: only short strings are interned, whose text follows their fixed part.
        let text = |string: Str| unsafe { slice::from_raw_parts(string.0.tail(), string.len()) };
        if let Some(string) = self.interner.find(hash, |string| same_text(text(string), bytes)) {
            // It may have been found dead but not yet swept.
            if string.0.header.color.get() == self.white.get() ^ color::WHITES {
                string.0.header.color.set(self.white.get());
            }
            return Ok(string);
        }
        self.interner.reserve(&self.memory)?;
        let cell = self.allocate(size_of::<StringObject>() + bytes.len() + 1)?;
        let header = Header::new(Kind::ShortString, self.white.get(), hash);
        // SAFETY: the cell has room for the fixed part, the text and a zero.
        let string = unsafe {
            let object = Gc::create(cell, StringObject { header, length: bytes.len() });
            object.tail::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            object.tail::<u8>().add(bytes.len()).write(0);
            Str(object)
        };
        self.interner.insert(string);
        Ok(string)
    }

    /// A long string whose bytes are at `bytes`, or else in the `extra` bytes at its end.
    fn long_object(
        &self,
        length: usize,
        bytes: Option<*const u8>,
        extra: usize,
    ) -> Result<Str, OutOfMemory> {
        let size = extra.saturating_add(size_of::<StringObject>() + size_of::<LongPart>());
        let cell = self.allocate(size)?;
        let header = Header::new(Kind::LongString, self.white.get(), (self.seed >> 32) as u32);
        // SAFETY: the cell has room for both parts.
        unsafe {
            let object = Gc::create(cell, StringObject { header, length });
            let part = object.tail::<LongPart>();
            part.write(LongPart { bytes: bytes.unwrap_or(part.add(1).cast()) });
            Ok(Str(object))
        }
    }

    #[inline]
    fn long_string(&self, length: usize, fill: impl FnOnce(&mut [u8])) -> Result<Str, OutOfMemory> {
        let string = self.long_object(length, None, length.saturating_add(1))?;
        let text = string.as_ptr().cast_mut().cast::<u8>();
        // SAFETY: the new object has room for the text and a zero, and nobody else knows it.
        unsafe {
            text.add(length).write(0);
            fill(slice::from_raw_parts_mut(text, length));
        }
        Ok(string)
    }

    /// A string that uses the host's bytes in place. It counts as long whatever its length.
    /// When it dies, or if this fails, `free` is called with `data` to release the bytes.
    ///
    /// # Safety
    /// `length` bytes and a zero stay unchanged at `bytes` until then.
    pub unsafe fn external_string(
        &self,
        bytes: *const u8,
        length: usize,
        free: Option<AllocFunction>,
        data: *mut c_void,
    ) -> Result<Str, OutOfMemory> {
        let result = self.long_object(length, Some(bytes), size_of::<Owner>());
        // SAFETY: the new object has room for an `Owner`; without one, the bytes go back at once.
        unsafe {
            match (result, free) {
                (Ok(string), Some(free)) => {
                    let owner = string.0.tail::<LongPart>().add(1).cast();
                    ptr::write(owner, Owner { free, data });
                    string.0.header.set(HAS_OWNER, true);
                }
                (Err(_), Some(free)) => _ = free(data, bytes.cast_mut().cast(), length + 1, 0),
                (_, None) => {}
            }
        }
        result
    }

    /// The interned string with the text of a short external one, if there is any.
    pub(super) fn find_interned(&self, bytes: &[u8]) -> Option<Str> {
        self.interner.find(hash(bytes, self.seed), |string| string.bytes() == bytes)
    }
}
