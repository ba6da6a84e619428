//! Numbers to text.

use super::Number;
use super::decimal::{Rounded, nearest_float, round_scaled};
use crate::system::{locale, printf};
use crate::version::library::{FLOAT_DIGITS, FLOAT_TEXT_READS_BACK};
use std::fmt;
use std::ops::Deref;

const CAPACITY: usize = 46;

/// The two digits of each number below 100.
static DIGIT_PAIRS: [[u8; 2]; 100] = {
    let mut pairs = [[0; 2]; 100];
    let mut number = 0;
    while number < 100 {
        pairs[number as usize] = [b'0' + number / 10, b'0' + number % 10];
        number += 1;
    }
    pairs
};

/// The text of one number, held in place. It is built from its last byte to its first.
#[derive(Clone, Copy)]
pub struct NumberText {
    bytes: [u8; CAPACITY],
    start: u8,
}

impl NumberText {
    const EMPTY: Self = Self { bytes: [b'0'; CAPACITY], start: CAPACITY as u8 };

    /// As `tostring` writes `number`.
    #[inline]
    pub fn new(number: Number) -> Self {
        match number {
            Number::Integer(integer) => Self::integer(integer),
            Number::Float(float) => Self::float(float),
        }
    }

    #[inline]
    pub fn integer(value: i64) -> Self {
        let mut text = Self::EMPTY;
        text.prepend_digits(value.unsigned_abs());
        text.prepend_sign(value < 0);
        text
    }

    /// As `tostring` writes a float: never so that it looks like an integer.
    pub fn float(value: f64) -> Self {
        let mut text = Self::bare_float(value);
        if text.iter().all(|byte| matches!(byte, b'-' | b'0'..=b'9')) {
            text.bytes.copy_within(2.., 0);
            text.bytes[CAPACITY - 2..].copy_from_slice(&[locale::decimal_point(), b'0']);
            text.start -= 2;
        }
        text
    }

    /// Like [`Self::float`], without a `.0` after a whole number.
    pub fn bare_float(value: f64) -> Self {
        if value.abs() < 1e14 && value != 0.0 && value as i64 as f64 == value {
            return Self::integer(value as i64);
        }
        if !FLOAT_TEXT_READS_BACK || !value.is_finite() || value == 0.0 {
            return Self::general(value, FLOAT_DIGITS);
        }
        if let Some(rounded) = Rounded::new(value, FLOAT_DIGITS)
            && let Some(magnitude) = nearest_float(rounded.digits, (-rounded.scale).into())
        {
            if magnitude != value.abs() {
                return Self::general(value, 17);
            } else if let Some(text) = Self::from_rounded(rounded, FLOAT_DIGITS, value < 0.0) {
                return text;
            }
        }
        let text = Self::general(value, FLOAT_DIGITS);
        let reads_back = super::parse(&text).map(Number::to_float) == Some(value);
        if reads_back { text } else { Self::general(value, 17) }
    }

    /// As `%.*g` writes `value`, for a precision from 1 to 17.
    pub fn general(value: f64, precision: u8) -> Self {
        if value.is_normal()
            && let Some(rounded) = Rounded::new(value, precision)
            && let Some(text) = Self::from_rounded(rounded, precision, value < 0.0)
        {
            return text;
        }
        let mut bytes = [0; CAPACITY];
        let len =
            printf::float(&mut bytes, printf::Options::with_precision(precision), b'g', value);
        bytes.rotate_left(len);
        Self { bytes, start: (CAPACITY - len) as u8 }
    }

    /// As `%.*f` writes `value`, if its digits fit 64 bits.
    pub fn fixed(value: f64, decimals: u8) -> Option<Self> {
        if decimals > 19 {
            return None;
        }
        let mut text = Self::EMPTY;
        text.prepend_fixed(round_scaled(value, decimals.into())?, decimals.into())?;
        text.prepend_sign(value.is_sign_negative());
        Some(text)
    }

    fn from_rounded(rounded: Rounded, precision: u8, negative: bool) -> Option<Self> {
        let Rounded { mut digits, scale } = rounded;
        let exponent = i32::from(precision) - 1 - scale;
        let mut text = Self::EMPTY;
        let mut decimals = scale;
        if exponent < -4 || scale < 0 {
            decimals = i32::from(precision) - 1;
            text.prepend_padded(exponent.unsigned_abs().into(), 2);
            text.prepend(if exponent < 0 { b'-' } else { b'+' });
            text.prepend(b'e');
        }
        for (count, power) in [(8, 100_000_000), (8, 100_000_000), (4, 10_000), (2, 100), (1, 10)] {
            if decimals >= count && digits.is_multiple_of(power) {
                digits /= power;
                decimals -= count;
            }
        }
        text.prepend_fixed(digits, decimals as usize)?;
        text.prepend_sign(negative);
        Some(text)
    }

    /// Fails if the locale's point may be longer than one byte.
    #[inline]
    fn prepend_fixed(&mut self, digits: u64, decimals: usize) -> Option<()> {
        let end = usize::from(self.start);
        self.prepend_padded(digits, decimals + 1);
        if decimals > 0 {
            let point = end - decimals - 1;
            self.start -= 1;
            for index in usize::from(self.start)..point {
                self.bytes[index] = self.bytes[index + 1];
            }
            self.bytes[point] = Some(locale::decimal_point()).filter(u8::is_ascii)?;
        }
        Some(())
    }

    /// The padding is there already: unused bytes are zero digits.
    #[inline]
    fn prepend_padded(&mut self, value: u64, width: usize) {
        let padded = self.start - width as u8;
        self.prepend_digits(value);
        self.start = self.start.min(padded);
    }

    #[inline]
    fn prepend_digits(&mut self, mut value: u64) {
        let mut start = usize::from(self.start);
        loop {
            start -= 2;
            self.bytes[start..start + 2].copy_from_slice(&DIGIT_PAIRS[(value % 100) as usize]);
            if value < 100 {
                break;
            }
            value /= 100;
        }
        self.start = start as u8 + u8::from(value < 10);
    }

    #[inline]
    fn prepend_sign(&mut self, negative: bool) {
        if negative {
            self.prepend(b'-');
        }
    }

    #[inline]
    fn prepend(&mut self, byte: u8) {
        self.start -= 1;
        self.bytes[usize::from(self.start)] = byte;
    }
}

impl Deref for NumberText {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes[usize::from(self.start)..]
    }
}

impl fmt::Display for NumberText {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.utf8_chunks().try_for_each(|chunk| formatter.write_str(chunk.valid()))
    }
}

#[cfg(test)]
mod tests {
    use super::{FLOAT_DIGITS, FLOAT_TEXT_READS_BACK, NumberText, printf};

    fn by_printf(conversion: u8, precision: u8, value: f64) -> String {
        let mut bytes = [0; 400];
        let options = printf::Options::with_precision(precision);
        let len = printf::float(&mut bytes, options, conversion, value);
        String::from_utf8(bytes[..len].to_vec()).unwrap()
    }

    #[test]
    fn whole_numbers() {
        for value in [0, 9, 10, 99, 100, -1, i64::MAX, i64::MIN] {
            assert_eq!(NumberText::integer(value).to_string(), value.to_string());
        }
        assert_eq!(&*NumberText::float(-0.0), b"-0.0");
        assert_eq!(&*NumberText::float(12.0), b"12.0");
        assert_eq!(&*NumberText::float(1e15), b"1e+15");
    }

    #[test]
    fn floats_agree_with_printf() {
        let mut seed = 1u64;
        for round in 0..60_000 {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let power = 10f64.powi((seed >> 33) as i32 % 70 - 35);
            let value = match round % 4 {
                0 => f64::from_bits(seed),
                1 => (seed as i64 >> 50) as f64 / 64.0,
                2 => f64::from_bits(power.to_bits() + (seed >> 61) - 4),
                _ => (seed as i64 >> (seed >> 20 & 63)) as f64 * power,
            };
            let precision = (seed >> 40) as u8 % 17 + 1;
            let general = NumberText::general(value, precision);
            assert_eq!(general.to_string(), by_printf(b'g', precision, value));
            if let Some(fixed) = NumberText::fixed(value, precision - 1) {
                assert_eq!(fixed.to_string(), by_printf(b'f', precision - 1, value));
            }
            let mut expected = by_printf(b'g', FLOAT_DIGITS, value);
            if FLOAT_TEXT_READS_BACK && expected.parse() != Ok(value) {
                expected = by_printf(b'g', 17, value);
            }
            assert_eq!(NumberText::bare_float(value).to_string(), expected);
        }
    }
}
