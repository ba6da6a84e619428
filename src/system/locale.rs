//! What depends on the C locale.

use std::cmp::Ordering;
use std::ffi::CStr;

/// The first byte of the locale's decimal point.
#[inline]
pub fn decimal_point() -> u8 {
    // SAFETY: `nl_langinfo` returns a terminated string, so its first byte is readable.
    unsafe { libc::nl_langinfo(libc::RADIXCHAR).cast::<u8>().read() }
}

/// Orders two strings by the locale's collation. Each slice must end with its terminating zero,
/// and may hold other zeros: the pieces between them are compared in turn.
pub fn collate(mut left: &[u8], mut right: &[u8]) -> Ordering {
    loop {
        let (Ok(left_piece), Ok(right_piece)) =
            (CStr::from_bytes_until_nul(left), CStr::from_bytes_until_nul(right))
        else {
            return left.len().cmp(&right.len());
        };
        // SAFETY: both strings are terminated.
        let order = unsafe { libc::strcoll(left_piece.as_ptr(), right_piece.as_ptr()) };
        if order != 0 {
            return order.cmp(&0);
        }
        left = &left[left_piece.count_bytes() + 1..];
        right = &right[right_piece.count_bytes() + 1..];
    }
}

/// Whether [`collate`] is known to order strings by their bytes, as in the "C" locale.
#[inline]
pub fn collates_by_bytes() -> bool {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // The item holds the number of collation rules, in the low half of the result.
        const RULE_COUNT: libc::nl_item = libc::LC_COLLATE << 16;
        // SAFETY: `nl_langinfo` accepts any item, and the result is not dereferenced.
        let word = unsafe { libc::nl_langinfo(RULE_COUNT) };
        cfg!(target_endian = "little") && word as usize as u32 == 0
    }
    #[cfg(not(all(target_os = "linux", target_env = "gnu")))]
    false
}

/// A part of the locale.
#[derive(Clone, Copy)]
pub enum Category {
    All = libc::LC_ALL as isize,
    Collate = libc::LC_COLLATE as isize,
    Characters = libc::LC_CTYPE as isize,
    Monetary = libc::LC_MONETARY as isize,
    Numeric = libc::LC_NUMERIC as isize,
    Time = libc::LC_TIME as isize,
}

/// Changes the process's locale if `name` is given, and lends `read` the name of the one in force.
pub fn set<T>(category: Category, name: Option<&CStr>, read: impl FnOnce(Option<&[u8]>) -> T) -> T {
    let name = name.map_or(std::ptr::null(), CStr::as_ptr);
    // SAFETY: the name is null or terminated, and the result lasts until the next such call.
    unsafe { super::lend(libc::setlocale(category as libc::c_int, name), read) }
}

/// Identifies the locale's character set, on which the members of each [`Class`] depend.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct CharacterSet(usize);

impl CharacterSet {
    #[inline]
    pub fn current() -> Self {
        // SAFETY: `nl_langinfo` accepts any item, and only the address of the name is kept.
        Self(unsafe { libc::nl_langinfo(libc::CODESET) }.addr())
    }
}

/// A class of `<ctype.h>`.
#[derive(Clone, Copy)]
pub enum Class {
    Letter,
    Control,
    Digit,
    Graphic,
    Lower,
    Punctuation,
    Space,
    Upper,
    Alphanumeric,
    HexDigit,
}

impl Class {
    pub fn contains(self, byte: u8) -> bool {
        let test = match self {
            Self::Letter => libc::isalpha,
            Self::Control => libc::iscntrl,
            Self::Digit => libc::isdigit,
            Self::Graphic => libc::isgraph,
            Self::Lower => libc::islower,
            Self::Punctuation => libc::ispunct,
            Self::Space => libc::isspace,
            Self::Upper => libc::isupper,
            Self::Alphanumeric => libc::isalnum,
            Self::HexDigit => libc::isxdigit,
        };
        // SAFETY: these functions accept every value of an `unsigned char`.
        unsafe { test(byte.into()) != 0 }
    }
}

#[inline]
pub fn to_upper(byte: u8) -> u8 {
    // SAFETY: the function accepts every value of an `unsigned char`.
    unsafe { libc::toupper(byte.into()) as u8 }
}

#[inline]
pub fn to_lower(byte: u8) -> u8 {
    // SAFETY: the function accepts every value of an `unsigned char`.
    unsafe { libc::tolower(byte.into()) as u8 }
}

#[cfg(test)]
mod tests {
    use super::{Ordering, collate};

    #[test]
    fn collation_reads_past_zeros() {
        assert_eq!(collate(b"a\0b\0", b"a\0c\0"), Ordering::Less);
        assert_eq!(collate(b"a\0\0", b"a\0"), Ordering::Greater);
        assert_eq!(collate(b"a\0b\0", b"a\0b\0"), Ordering::Equal);
    }

    #[test]
    #[cfg(all(target_os = "linux", target_env = "gnu", target_endian = "little"))]
    fn the_initial_locale_collates_by_bytes() {
        assert!(super::collates_by_bytes());
    }
}
