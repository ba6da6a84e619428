//! Sets of bytes, and the text that spells them: classes such as `%a`, and the inside of `[...]`.

use super::progress::Progress;
use crate::system::locale::{CharacterSet, Class};
use std::cell::Cell;
use std::ops::{BitOr, Not};

/// One bit for each byte.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Bits([u64; 4]);

impl Bits {
    pub const NONE: Self = Self([0; 4]);
    pub const ALL: Self = Self([u64::MAX; 4]);

    #[inline]
    pub fn only(byte: u8) -> Self {
        let word = |index| u64::from(byte >> 6 == index) << (byte & 63);
        Self([word(0), word(1), word(2), word(3)])
    }

    fn range(first: u8, last: u8) -> Self {
        let below =
            |end: u32, word: usize| !u64::MAX.unbounded_shl(end.saturating_sub(64 * word as u32));
        Self(std::array::from_fn(|word| {
            below(u32::from(last) + 1, word) & !below(first.into(), word)
        }))
    }

    #[inline]
    pub fn without(self, other: Self) -> Self {
        !(!self | other)
    }
}

impl BitOr for Bits {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        let ([a, b, c, d], [e, f, g, h]) = (self.0, other.0);
        Self([a | e, b | f, c | g, d | h])
    }
}

impl Not for Bits {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        let [a, b, c, d] = self.0;
        Self([!a, !b, !c, !d])
    }
}

/// How best to search for the members of a set.
#[derive(Clone, Copy)]
enum Census {
    None,
    One(u8),
    Many,
}

/// A set of bytes to test and to search for.
#[derive(Clone, Copy)]
pub struct ByteSet {
    pub(super) bits: Bits,
    census: Census,
}

impl ByteSet {
    #[inline]
    pub(super) fn new(bits: Bits) -> Self {
        let [a, b, c, d] = bits.0;
        let (start, word) = match bits.0 {
            [_, 0, 0, 0] => (0, a),
            [0, _, 0, 0] => (64, b),
            [0, 0, _, 0] => (128, c),
            [0, 0, 0, _] => (192, d),
            _ => (0, u64::MAX),
        };
        let census = match word {
            0 => Census::None,
            _ if word.is_power_of_two() => Census::One(start + word.trailing_zeros() as u8),
            _ => Census::Many,
        };
        Self { bits, census }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        matches!(self.census, Census::None)
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.bits.0[usize::from(byte >> 6)] >> (byte & 63) & 1 != 0
    }

    /// How many bytes at the start of `text` are not members.
    #[inline(always)]
    pub fn skip_others(&self, text: &[u8]) -> usize {
        let found = match self.census {
            Census::Many => text.iter().position(|&byte| self.contains(byte)),
            Census::One(member) => memchr::memchr(member, text),
            Census::None => None,
        };
        found.unwrap_or(text.len())
    }
}

/// The letters that name classes.
const CLASSES: [(u8, Class); 10] = [
    (b'a', Class::Letter),
    (b'c', Class::Control),
    (b'd', Class::Digit),
    (b'g', Class::Graphic),
    (b'l', Class::Lower),
    (b'p', Class::Punctuation),
    (b's', Class::Space),
    (b'u', Class::Upper),
    (b'w', Class::Alphanumeric),
    (b'x', Class::HexDigit),
];

/// The members of the classes, as far as they have been asked for in one character set.
#[derive(Default)]
pub(super) struct Classes {
    characters: Cell<Option<CharacterSet>>,
    members: [Cell<Option<Bits>>; CLASSES.len()],
}

impl Classes {
    /// What `%` and `byte` stand for. If that depends on the locale, `dependency` is set.
    pub fn escape(&self, byte: u8, dependency: &mut Option<CharacterSet>) -> Bits {
        let letter = byte.to_ascii_lowercase();
        let members = match CLASSES.iter().position(|&(name, _)| name == letter) {
            Some(index) => self.members(index, *dependency.insert(CharacterSet::current())),
            None if letter == b'z' => Bits::only(0),
            None => return Bits::only(byte),
        };
        if byte == letter { members } else { !members }
    }

    fn members(&self, index: usize, characters: CharacterSet) -> Bits {
        if self.characters.replace(Some(characters)) != Some(characters) {
            self.members.iter().for_each(|members| members.set(None));
        }
        let members = self.members[index].get().unwrap_or_else(|| {
            let bytes = (0..=u8::MAX).filter(|&byte| CLASSES[index].1.contains(byte));
            bytes.fold(Bits::NONE, |bits, byte| bits | Bits::only(byte))
        });
        self.members[index].set(Some(members));
        members
    }

    /// What the text between `[` and `]` stands for, as in [`Classes::escape`].
    pub fn bracketed<E>(
        &self,
        text: &[u8],
        dependency: &mut Option<CharacterSet>,
        progress: &mut Progress<E>,
    ) -> Result<Bits, E> {
        let (negated, mut text) = super::split_anchor(text);
        let mut listed = Bits::NONE;
        loop {
            let member;
            (member, text) = match *text {
                [b'%', byte, ref rest @ ..] => (self.escape(byte, dependency), rest),
                [first, b'-', last, ref rest @ ..] => (Bits::range(first, last), rest),
                // A range ending in `%` can leave a `%` last, which escapes the closing bracket.
                [b'%'] => (Bits::only(b']'), &[][..]),
                [byte, ref rest @ ..] => (Bits::only(byte), rest),
                [] => return Ok(if negated { !listed } else { listed }),
            };
            listed = listed | member;
            progress.advance(1)?;
        }
    }
}
