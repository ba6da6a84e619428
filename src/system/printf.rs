//! `snprintf` for one number, with a format that is well-formed by construction.

use std::ffi::{c_int, c_void};

/// What stands between `%` and the conversion letter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// `-`
    pub left: bool,
    /// `+`
    pub plus: bool,
    /// A space.
    pub space: bool,
    /// `#`
    pub alternate: bool,
    /// `0`
    pub zeros: bool,
    pub width: u8,
    pub precision: Option<u8>,
}

impl Options {
    pub fn with_precision(precision: u8) -> Self {
        Self { precision: Some(precision), ..Self::default() }
    }

    /// A terminated format that takes the width, the precision and then one value.
    fn format(self, conversion: &[u8]) -> [u8; 16] {
        let flags = [self.left, self.plus, self.space, self.alternate, self.zeros];
        let flags = b"-+ #0".iter().zip(flags).filter_map(|(flag, set)| set.then_some(flag));
        let mut format = [0; 16];
        let bytes = b"%".iter().chain(flags).chain(b"*.*").chain(conversion);
        for (place, byte) in format.iter_mut().zip(bytes) {
            *place = *byte;
        }
        format
    }

    fn numbers(self) -> (c_int, c_int) {
        (self.width.into(), self.precision.map_or(-1, c_int::from))
    }
}

fn written(count: c_int, out: &[u8]) -> usize {
    usize::try_from(count).unwrap_or(0).min(out.len().saturating_sub(1))
}

/// Writes `value` by one of the conversions `aAeEfFgG`, and returns the length.
pub fn float(out: &mut [u8], options: Options, conversion: u8, value: f64) -> usize {
    assert!(b"aAeEfFgG".contains(&conversion));
    let (format, (width, precision)) = (options.format(&[conversion]), options.numbers());
    let (start, format) = (out.as_mut_ptr().cast(), format.as_ptr().cast());
    // SAFETY: the format takes two `int`s and a `double`, and the output is bounded.
    written(unsafe { libc::snprintf(start, out.len(), format, width, precision, value) }, out)
}

/// Writes `value` by one of the conversions `diouxX`, and returns the length.
pub fn integer(out: &mut [u8], options: Options, conversion: u8, value: i64) -> usize {
    assert!(b"diouxX".contains(&conversion));
    let (format, (width, precision)) =
        (options.format(&[b'l', b'l', conversion]), options.numbers());
    let (start, format) = (out.as_mut_ptr().cast(), format.as_ptr().cast());
    // SAFETY: the format takes two `int`s and a `long long`, and the output is bounded.
    written(unsafe { libc::snprintf(start, out.len(), format, width, precision, value) }, out)
}

/// Writes an address as `%p` does, and returns the length.
pub fn pointer(out: &mut [u8], address: usize) -> usize {
    let (start, value) = (out.as_mut_ptr().cast(), address as *const c_void);
    // SAFETY: the format takes a pointer, which it does not follow, and the output is bounded.
    written(unsafe { libc::snprintf(start, out.len(), c"%p".as_ptr(), value) }, out)
}
