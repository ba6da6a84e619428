//! Strings. Short ones are interned, so that equal ones are the same object.

use super::{Event, Gc, Header, Heap, Kind, Tag, Value, color};
use crate::memory::{AllocFunction, OutOfMemory};
use std::cell::Cell;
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
    #[inline]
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
    pub(super) unsafe fn release(self, heap: &Heap) {
        heap.huge_text.update(|total| total - huge_part(self.len()));
        if self.0.header.has(HAS_OWNER) {
            // SAFETY: the flag says that an `Owner` follows, who is owed these bytes.
            unsafe {
                let Owner { free, data } = self.0.tail::<LongPart>().add(1).cast::<Owner>().read();
                free(data, self.as_ptr().cast_mut().cast(), self.len() + 1, 0);
            }
        }
    }
}

/// What a string of this length adds to [`Heap::huge_text`].
fn huge_part(length: usize) -> usize {
    if length >= 1 << 20 { length } else { 0 }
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

/// A text of at most [`Tiny::LIMIT`] bytes, padded with zeros, so that it can be joined, hashed and
/// compared in registers. A string of such a length is stored with the same padding.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Tiny {
    bytes: u128,
    length: usize,
}

impl Tiny {
    pub const LIMIT: usize = 15;

    /// Reads `bytes`, which are within the limit, by loads that may overlap.
    #[inline(always)]
    fn new(bytes: &[u8]) -> Self {
        let length = bytes.len();
        let (low, high) =
            if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
                (
                    u64::from_le_bytes(first),
                    u64::from_le_bytes(last) >> 8 >> (8 * (Self::LIMIT - length)),
                )
            } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
                let [first, last] = [first, last].map(|half| u64::from(u32::from_le_bytes(half)));
                (first | last << (8 * (length - 4)), 0)
            } else if length > 0 {
                let at = |index: usize| u64::from(bytes[index]) << (8 * index);
                (at(0) | at(length / 2) | at(length - 1), 0)
            } else {
                (0, 0)
            };
        Self { bytes: u128::from(low) | u128::from(high) << 64, length }
    }

    /// The text of a short string, if it is within the limit.
    #[inline(always)]
    fn of(string: Str) -> Option<Self> {
        // SAFETY: a short string within the limit has its sixteen bytes after its fixed part.
        let read = || u128::from_le_bytes(unsafe { string.0.tail::<[u8; 16]>().read() });
        (string.len() <= Self::LIMIT).then(|| Self { bytes: read(), length: string.len() })
    }

    /// This text and then a value's, if that is a short string and they fit.
    #[inline(always)]
    pub fn joined(self, value: Value) -> Option<Self> {
        let other = Self::of(value.as_short_string()?)?;
        let length = self.length + other.length;
        (length <= Self::LIMIT)
            .then(|| Self { bytes: self.bytes | other.bytes << (8 * self.length), length })
    }

    #[inline(always)]
    fn hash(self, seed: u64) -> u32 {
        finish(mix(seed, seed, self.bytes | (self.length as u128) << 120))
    }
}

#[inline(always)]
fn mix(seed: u64, state: u64, block: u128) -> u64 {
    fold(block as u64 ^ seed.rotate_left(29) ^ 0xa409_3822_299f_31d0, (block >> 64) as u64 ^ state)
}

#[inline(always)]
fn finish(state: u64) -> u32 {
    (state.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

#[inline(always)]
fn hash(bytes: &[u8], seed: u64) -> u32 {
    let Some(&last) = bytes.last_chunk() else { return Tiny::new(bytes).hash(seed) };
    // The last block overlaps the one before, unless the length is a multiple of the size.
    let (blocks, _) = bytes[..bytes.len() - 1].as_chunks();
    let step = |state, block| mix(seed, state, u128::from_le_bytes(block));
    finish(step(blocks.iter().copied().fold(seed.wrapping_add(bytes.len() as u64), step), last))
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

    /// The string with the text of a C string. C code passes the same literals again and again,
    /// and recognising one is quicker than measuring and hashing it.
    ///
    /// # Safety
    /// `text` is a C string.
    #[inline(always)]
    pub unsafe fn c_string(&self, text: *const c_char) -> Result<Str, OutOfMemory> {
        let recent = &self.recent_names[(text.addr() ^ text.addr() >> 6) % self.recent_names.len()];
        // SAFETY: both are C strings, and a short string's text follows its fixed part.
        unsafe {
            match recent.get() {
                Some(name) if libc::strcmp(text, name.0.tail()) == 0 => Ok(name),
                _ => self.remember_name(CStr::from_ptr(text), recent),
            }
        }
    }

    #[inline(never)]
    fn remember_name(&self, text: &CStr, recent: &Cell<Option<Str>>) -> Result<Str, OutOfMemory> {
        let name = self.string(text.to_bytes())?;
        recent.set(Some(name).filter(|name| name.is_short()));
        Ok(name)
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
        self.has_young_byte_string.set(true);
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
        if bytes.len() <= Tiny::LIMIT {
            return self.tiny_string(Tiny::new(bytes));
        }
        self.intern_longer(bytes)
    }

    #[inline(always)]
    pub fn tiny_string(&self, text: Tiny) -> Result<Str, OutOfMemory> {
        let hash = text.hash(self.seed);
        match self.interner.find(hash, |string| Tiny::of(string) == Some(text)) {
            Some(string) => Ok(self.revive(string)),
            None => self.add_tiny(text.bytes, text.length, hash),
        }
    }

    #[inline(never)]
    fn add_tiny(&self, bytes: u128, length: usize, hash: u32) -> Result<Str, OutOfMemory> {
        self.add_short(&bytes.to_le_bytes()[..Tiny::LIMIT], length, hash)
    }

    #[inline(never)]
    fn intern_longer(&self, bytes: &[u8]) -> Result<Str, OutOfMemory> {
        let hash = hash(bytes, self.seed);
        match self.interner.find(hash, |string| string.bytes() == bytes) {
            Some(string) => Ok(self.revive(string)),
            None => self.add_short(bytes, bytes.len(), hash),
        }
    }

    /// An interned string may have been found dead but not yet swept.
    #[inline(always)]
    fn revive(&self, string: Str) -> Str {
        string.0.header.color.update(|color| {
            if color == self.white.get() ^ color::WHITES { self.white.get() } else { color }
        });
        string
    }

    /// Interns a new string, whose `length` bytes are the first of `padded`.
    #[inline(always)]
    fn add_short(&self, padded: &[u8], length: usize, hash: u32) -> Result<Str, OutOfMemory> {
        self.interner.reserve(&self.memory)?;
        let cell = self.allocate(size_of::<StringObject>() + padded.len() + 1)?;
        let header = Header::new(Kind::ShortString, self.white.get(), hash);
        // SAFETY: the cell has room for the fixed part, the padded text and a zero.
        let string = unsafe {
            let object = Gc::create(cell, StringObject { header, length });
            object.tail::<u8>().copy_from_nonoverlapping(padded.as_ptr(), padded.len());
            object.tail::<u8>().add(padded.len()).write(0);
            Str(object)
        };
        self.interner.insert(&self.memory, string);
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
        self.huge_text.update(|total| total + huge_part(length));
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
