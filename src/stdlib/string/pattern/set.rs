//! Sets of bytes: `.`, classes such as `%a`, and `[...]`.

use crate::system::locale::Class;

/// The bits of the ASCII bytes from `first` to `last`.
const fn span(first: u8, last: u8) -> u128 {
    if first > last || first > 127 {
        return 0;
    }
    let last = if last > 127 { 127 } else { last };
    (u128::MAX << first) & (u128::MAX >> (127 - last))
}

/// The class that a letter names in either case, with its members in ASCII, where locales agree.
#[inline]
const fn named_class(letter: u8) -> Option<(Class, u128)> {
    const DIGITS: u128 = span(b'0', b'9');
    const LOWER: u128 = span(b'a', b'z');
    const UPPER: u128 = span(b'A', b'Z');
    const GRAPHIC: u128 = span(b'!', b'~');
    Some(match letter.to_ascii_lowercase() {
        b'a' => (Class::Letter, LOWER | UPPER),
        b'c' => (Class::Control, span(0, 31) | span(127, 127)),
        b'd' => (Class::Digit, DIGITS),
        b'g' => (Class::Graphic, GRAPHIC),
        b'l' => (Class::Lower, LOWER),
        b'p' => (Class::Punctuation, GRAPHIC & !(LOWER | UPPER | DIGITS)),
        b's' => (Class::Space, span(b'\t', b'\r') | span(b' ', b' ')),
        b'u' => (Class::Upper, UPPER),
        b'w' => (Class::Alphanumeric, LOWER | UPPER | DIGITS),
        b'x' => (Class::HexDigit, DIGITS | span(b'a', b'f') | span(b'A', b'F')),
        // The zero byte. Like the digits, it has no company beyond ASCII.
        b'z' => (Class::Digit, 1),
        _ => return None,
    })
}

/// One bit for each ASCII byte.
#[derive(Clone, Copy)]
struct Bits([u64; 2]);

impl Bits {
    const fn new(bits: u128) -> Self {
        Self([bits as u64, (bits >> 64) as u64])
    }
}

/// The ASCII members of `%A` to `%Z` and of `%a` to `%z`, by the letter's distance from `A`.
static ESCAPES: [Bits; 58] = {
    let mut table = [Bits([0; 2]); 58];
    let mut letter = b'A';
    while letter <= b'z' {
        table[(letter - b'A') as usize] = Bits::new(match named_class(letter) {
            Some((_, members)) if letter.is_ascii_uppercase() => !members,
            Some((_, members)) => members,
            None => span(letter, letter),
        });
        letter += 1;
    }
    table
};

/// Whether `%` before `byte` names a class, and not the byte itself.
#[inline]
pub fn names_class(byte: u8) -> bool {
    named_class(byte).is_some()
}

/// One member of a bracketed set.
enum Member {
    Class(u8),
    Range(u8, u8),
}

/// The members of a set, from the text between its brackets without any `^`.
#[inline]
fn members(mut text: &[u8]) -> impl Iterator<Item = Member> {
    std::iter::from_fn(move || {
        let member;
        (member, text) = match *text {
            [b'%', letter, ref rest @ ..] if names_class(letter) => (Member::Class(letter), rest),
            [b'%', byte, ref rest @ ..] => (Member::Range(byte, byte), rest),
            [first, b'-', last, ref rest @ ..] => (Member::Range(first, last), rest),
            // A range ending in `%` can leave a `%` last, which then escapes the closing bracket.
            [b'%'] => (Member::Range(b']', b']'), &[][..]),
            [byte, ref rest @ ..] => (Member::Range(byte, byte), rest),
            [] => return None,
        };
        Some(member)
    })
}

/// A set of bytes. ASCII is answered by a bitmap. The other bytes depend on the locale, and are
/// looked up in the text of the members when they occur.
#[derive(Clone, Copy)]
pub struct Set<'p> {
    ascii: Bits,
    /// Empty if no member can hold a byte beyond ASCII.
    members: &'p [u8],
    negated: bool,
}

impl<'p> Set<'p> {
    /// The class named by `escape`: a `%` and a letter for which [`names_class`] holds.
    #[inline]
    pub fn class(escape: &'p [u8]) -> Self {
        Self { ascii: ESCAPES[usize::from(escape[1] - b'A')], members: escape, negated: false }
    }

    /// The set of the `members` that stand between brackets, or of all other bytes.
    #[inline]
    pub fn bracketed(text: &'p [u8], negated: bool) -> Self {
        let mut ascii = [0; 2];
        let mut only_ascii = true;
        for member in members(text) {
            let Bits(bits) = match member {
                Member::Range(byte @ ..128, last) if byte == last => {
                    ascii[usize::from(byte >> 6)] |= 1 << (byte & 63);
                    continue;
                }
                Member::Range(first, last) => {
                    only_ascii &= last.is_ascii();
                    Bits::new(span(first, last))
                }
                Member::Class(letter) => {
                    only_ascii = false;
                    ESCAPES[usize::from(letter - b'A')]
                }
            };
            ascii = [ascii[0] | bits[0], ascii[1] | bits[1]];
        }
        let ascii = Bits(if negated { ascii.map(|word| !word) } else { ascii });
        Self { ascii, members: if only_ascii { &[] } else { text }, negated }
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        if byte.is_ascii() {
            self.ascii.0[usize::from(byte >> 6)] >> (byte & 63) & 1 != 0
        } else if self.members.is_empty() {
            self.negated
        } else {
            self.lists(byte) != self.negated
        }
    }

    #[cold]
    fn lists(&self, byte: u8) -> bool {
        members(self.members).any(|member| match member {
            Member::Range(first, last) => (first..=last).contains(&byte),
            Member::Class(letter) => named_class(letter)
                .is_some_and(|(class, _)| class.contains(byte) != letter.is_ascii_uppercase()),
        })
    }
}
