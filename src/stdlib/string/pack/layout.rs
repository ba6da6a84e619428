//! The format language of `string.pack`.

use crate::version::library::{MAX_STRING_RESULT, NATIVE_ALIGNMENT};

/// The widest integer that a format may ask for, in bytes.
pub const MAX_INTEGER_SIZE: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Signed,
    Unsigned,
    Single,
    Double,
    /// `c`
    FixedString,
    /// `s`: the size is that of the length before it.
    CountedString,
    /// `z`
    TerminatedString,
    /// `x`, `X` and the options that only change settings: nothing but zeros, if anything.
    Padding,
}

#[derive(Clone, Copy)]
pub struct Field {
    pub kind: Kind,
    pub size: usize,
    /// The bytes that go before the field to align it.
    pub padding: usize,
    pub little_endian: bool,
}

pub enum LayoutError {
    IntegerSize(usize),
    MissingSize,
    UnknownOption(u8),
    NothingToAlignTo,
    AlignmentNotPowerOfTwo,
}

/// Reads a format, one field at a time.
pub struct Layout<'f> {
    rest: &'f [u8],
    little_endian: bool,
    max_alignment: usize,
}

impl<'f> Layout<'f> {
    pub fn new(format: &'f [u8]) -> Self {
        Self { rest: format, little_endian: cfg!(target_endian = "little"), max_alignment: 1 }
    }

    /// The next field, aligned for data in which `offset` bytes come before it.
    #[inline(always)]
    pub fn next_field(&mut self, offset: usize) -> Result<Option<Field>, LayoutError> {
        // The order of bytes is usually all that a format sets, and at its start.
        if let [order @ (b'<' | b'>'), rest @ ..] = self.rest {
            (self.little_endian, self.rest) = (*order == b'<', rest);
        }
        let Some(option) = self.next_option() else { return Ok(None) };
        let (kind, size) = self.interpret(option)?;
        let padding = if self.max_alignment == 1 && option != b'X' {
            0
        } else {
            self.padding(option, kind, size, offset)?
        };
        Ok(Some(Field { kind, size, padding, little_endian: self.little_endian }))
    }

    #[inline(never)]
    fn padding(
        &mut self,
        option: u8,
        kind: Kind,
        size: usize,
        offset: usize,
    ) -> Result<usize, LayoutError> {
        let alignment = match (option, kind) {
            (b'X', _) => {
                match self.next_option().map(|option| self.interpret(option)).transpose()? {
                    None | Some((Kind::FixedString, _) | (_, 0)) => {
                        return Err(LayoutError::NothingToAlignTo);
                    }
                    Some((_, size)) => size,
                }
            }
            (_, Kind::FixedString) => 1,
            _ => size.max(1),
        };
        let alignment = alignment.min(self.max_alignment);
        if !alignment.is_power_of_two() {
            return Err(LayoutError::AlignmentNotPowerOfTwo);
        }
        Ok(offset.wrapping_neg() & (alignment - 1))
    }

    /// A format ends at its first zero byte.
    #[inline]
    fn next_option(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied().filter(|&option| option != 0)
    }

    #[inline(always)]
    fn interpret(&mut self, option: u8) -> Result<(Kind, usize), LayoutError> {
        let integer = if option.is_ascii_lowercase() { Kind::Signed } else { Kind::Unsigned };
        Ok(match option {
            b'b' | b'B' => (integer, 1),
            b'h' | b'H' => (integer, 2),
            b'i' | b'I' => (integer, self.integer_size(4)?),
            b'l' | b'L' | b'j' | b'J' | b'T' => (integer, 8),
            b'f' => (Kind::Single, 4),
            b'd' | b'n' => (Kind::Double, 8),
            b'c' => (Kind::FixedString, self.number().ok_or(LayoutError::MissingSize)?),
            b's' => (Kind::CountedString, self.integer_size(8)?),
            b'z' => (Kind::TerminatedString, 0),
            b'x' => (Kind::Padding, 1),
            setting => {
                match setting {
                    b' ' | b'X' => {}
                    b'<' => self.little_endian = true,
                    b'>' => self.little_endian = false,
                    b'=' => self.little_endian = cfg!(target_endian = "little"),
                    b'!' => self.max_alignment = self.integer_size(NATIVE_ALIGNMENT)?,
                    _ => return Err(LayoutError::UnknownOption(option)),
                }
                (Kind::Padding, 0)
            }
        })
    }

    /// Reads as many digits as cannot overflow.
    #[inline]
    fn number(&mut self) -> Option<usize> {
        let mut number = None;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest
            && number.unwrap_or(0) <= (MAX_STRING_RESULT - 9) / 10
        {
            number = Some(number.unwrap_or(0) * 10 + usize::from(digit - b'0'));
            self.rest = rest;
        }
        number
    }

    #[inline]
    fn integer_size(&mut self, default: usize) -> Result<usize, LayoutError> {
        match self.number().unwrap_or(default) {
            size @ 1..=MAX_INTEGER_SIZE => Ok(size),
            size => Err(LayoutError::IntegerSize(size)),
        }
    }
}

impl Field {
    /// The field's bytes for `value`, in the first `size` places.
    #[inline]
    pub fn encode(self, value: i128) -> [u8; MAX_INTEGER_SIZE] {
        if self.little_endian {
            value.to_le_bytes()
        } else {
            (value << (128 - 8 * self.size)).to_be_bytes()
        }
    }

    /// The integer in the field's `bytes`, unless it needs more than 64 bits.
    #[inline(always)]
    pub fn decode(self, bytes: &[u8]) -> Option<i64> {
        // The usual sizes are single loads.
        let (word, unused) = match *bytes {
            [a] => (u64::from(a), 56),
            [a, b] => (u16::from_le_bytes([a, b]).into(), 48),
            [a, b, c, d] => (u32::from_le_bytes([a, b, c, d]).into(), 32),
            [a, b, c, d, e, f, g, h] => (u64::from_le_bytes([a, b, c, d, e, f, g, h]), 0),
            _ => return self.decode_any_size(bytes),
        };
        let top = if self.little_endian { word << unused } else { word.swap_bytes() };
        Some(if self.kind == Kind::Signed { top as i64 >> unused } else { (top >> unused) as i64 })
    }

    #[inline(never)]
    fn decode_any_size(self, bytes: &[u8]) -> Option<i64> {
        let shift_in = |value: u128, &byte| value << 8 | u128::from(byte);
        let value = if self.little_endian {
            bytes.iter().rev().fold(0, shift_in)
        } else {
            bytes.iter().fold(0, shift_in)
        };
        if self.kind == Kind::Signed {
            let unused = 128 - 8 * bytes.len();
            i64::try_from((value << unused) as i128 >> unused).ok()
        } else {
            u64::try_from(value).ok().map(u64::cast_signed)
        }
    }
}
