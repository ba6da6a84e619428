//! Numerals to numbers.

use super::decimal::{nearest_float, shift_rounding};
use super::runs::{BLOCK, leading_blocks, trim_end, trim_start};
use super::{Number, NumberText};
use crate::system::{locale, math};
use std::ffi::CStr;

/// The most decimal digits that always fit 64 bits.
const EXACT_DIGITS: usize = 19;

/// Whether `byte` is white space in the "C" locale.
#[inline]
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn is_zero(byte: u8) -> bool {
    byte == b'0'
}

fn is_digit<const RADIX: u32>(byte: u8) -> bool {
    byte.is_ascii_digit() | (RADIX == 16 && matches!(byte | 0x20, b'a'..=b'f'))
}

/// Reads a whole text as a decimal or hexadecimal numeral, with an optional sign and white space
/// around it. The point may be `.` or the locale's.
pub fn parse(text: &[u8]) -> Option<Number> {
    let (negative, text) = split_sign(trim_end(trim_start(text, is_space), is_space));
    let magnitude = match text {
        [b'0', b'x' | b'X', digits @ ..] => Numeral::split::<16>(digits)?.hexadecimal(),
        _ => Numeral::split::<10>(text)?.decimal(negative),
    };
    Some(match magnitude {
        Number::Integer(integer) if negative => Number::Integer(integer.wrapping_neg()),
        Number::Float(float) if negative => Number::Float(-float),
        _ => magnitude,
    })
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

/// The parts of a well-formed numeral without its sign and prefix.
struct Numeral<'a> {
    whole: &'a [u8],
    fraction: &'a [u8],
    exponent: i64,
    /// The digits of `whole` and `fraction` as one number, wrapped around.
    digits: u64,
    /// Whether there is a point or an exponent.
    is_float: bool,
}

impl<'a> Numeral<'a> {
    #[inline]
    fn split<const RADIX: u32>(text: &'a [u8]) -> Option<Self> {
        let mut digits = 0u64;
        let mut take_digits = |text: &'a [u8]| {
            // In an even radix, wrapping around leaves nothing of the digits before the last 64.
            const { assert!(BLOCK >= 64) };
            let mut count = leading_blocks(text, is_digit::<RADIX>).saturating_sub(BLOCK);
            while let Some(digit) = text.get(count).and_then(|&c| char::from(c).to_digit(RADIX)) {
                digits = digits.wrapping_mul(RADIX.into()).wrapping_add(digit.into());
                count += 1;
            }
            text.split_at(count)
        };
        let (whole, rest) = take_digits(text);
        let is_float = !rest.is_empty();
        let (fraction, rest) = match rest {
            [point, rest @ ..] if *point == b'.' || *point == locale::decimal_point() => {
                take_digits(rest)
            }
            _ => (&[][..], rest),
        };
        let exponent = match rest {
            [] => 0,
            [b'e' | b'E', rest @ ..] if RADIX == 10 => exponent(rest)?,
            [b'p' | b'P', rest @ ..] if RADIX == 16 => exponent(rest)?,
            _ => return None,
        };
        let numeral = Self { whole, fraction, exponent, digits, is_float };
        (whole.len() + fraction.len() > 0).then_some(numeral)
    }

    /// Fills `kept` with the first significant digits. Gives how many it holds and how many follow.
    ///
    /// If any that follows is not zero, then neither is the last one kept, so it rounds the same way.
    #[inline(never)]
    fn abridge(&self, kept: &mut [u8]) -> (usize, i64) {
        let (mut len, mut dropped) = (0, 0);
        for part in [self.whole, self.fraction] {
            let part = if len == 0 { trim_start(part, is_zero) } else { part };
            let (head, tail) = part.split_at(part.len().min(kept.len() - len));
            kept[len..][..head.len()].copy_from_slice(head);
            len += head.len();
            dropped += tail.len() as i64;
            if !trim_start(tail, is_zero).is_empty() && is_zero(kept[len - 1]) {
                kept[len - 1] = b'1';
            }
        }
        (len, dropped)
    }

    #[inline]
    fn decimal(&self, negative: bool) -> Number {
        if self.whole.len() + self.fraction.len() <= EXACT_DIGITS
            && let Some(number) = self.short_decimal(negative)
        {
            return number;
        }
        self.long_decimal(negative)
    }

    /// The value, if `digits` has not wrapped around and the magnitude is a common one.
    #[inline]
    fn short_decimal(&self, negative: bool) -> Option<Number> {
        if !self.is_float && self.digits <= i64::MAX as u64 + u64::from(negative) {
            return Some(Number::Integer(self.digits as i64));
        }
        nearest_float(self.digits, self.exponent - self.fraction.len() as i64).map(Number::Float)
    }

    /// Respells the numeral for the C library: at a bounded length, and without a point.
    #[inline(never)]
    fn long_decimal(&self, negative: bool) -> Number {
        // Beyond this many digits, rounding depends only on whether any is not zero.
        const KEPT: usize = 780;
        let mut text = [0; KEPT + "0e-9999\0".len()];
        text[0] = b'0';
        let (len, dropped) = self.abridge(&mut text[1..=KEPT]);
        if len <= EXACT_DIGITS
            && let Some(number) = self.short_decimal(negative)
        {
            return number;
        }
        let scale = self.exponent - self.fraction.len() as i64 + dropped;
        let scale = NumberText::integer(scale.clamp(-9999, 9999));
        text[len + 1] = b'e';
        text[len + 2..][..scale.len()].copy_from_slice(&scale);
        Number::Float(math::read_float(CStr::from_bytes_until_nul(&text).unwrap_or_default()))
    }

    fn hexadecimal(&self) -> Number {
        if !self.is_float {
            return Number::Integer(self.digits as i64);
        }
        // The last of these is below the rounding position.
        let mut kept = [0; 16];
        let (len, dropped) = self.abridge(&mut kept);
        let digits = kept[..len].iter().filter_map(|&digit| char::from(digit).to_digit(16));
        let bits = digits.fold(0, |bits, digit| bits << 4 | u64::from(digit));
        let scale = self.exponent + 4 * (dropped - self.fraction.len() as i64);
        Number::Float(scale_binary(bits, scale))
    }
}

/// Reads an exponent. One of over 18 digits is cut to a size that no mantissa can make up for.
fn exponent(text: &[u8]) -> Option<i64> {
    let (negative, digits) = split_sign(text);
    if digits.is_empty() || !trim_start(digits, is_digit::<10>).is_empty() {
        return None;
    }
    let significant = trim_start(digits, is_zero).iter().take(18);
    let value = significant.fold(0, |value, digit| value * 10 + i64::from(digit - b'0'));
    Some(if negative { -value } else { value })
}

/// The float nearest to `bits * 2^scale`.
fn scale_binary(bits: u64, scale: i64) -> f64 {
    let top = scale + 63 - i64::from(bits.leading_zeros());
    if bits == 0 || top < -1075 {
        return 0.0;
    } else if top > 1023 {
        return f64::INFINITY;
    }
    let last_place = (top - 52).max(-1074);
    let mantissa = match last_place - scale {
        dropped @ 1.. => shift_rounding(bits.into(), dropped as u32) as u64,
        added => bits << -added,
    };
    // The mantissa's leading bit, and any carry out of it, add to the exponent field.
    f64::from_bits((((last_place + 1074) as u64) << 52) + mantissa)
}

#[cfg(test)]
mod tests {
    use super::Number::{Float, Integer};
    use super::parse;

    #[test]
    fn numerals() {
        for (text, number) in [
            (" \t-12\n", Integer(-12)),
            ("-9223372036854775808", Integer(i64::MIN)),
            ("9223372036854775808", Float(9223372036854775808.0)),
            ("0000000000000000000000001", Integer(1)),
            ("0x1ffffffffffffffff", Integer(-1)),
            ("5.", Float(5.0)),
            ("+.5e-1", Float(0.05)),
            ("1.7976931348623157e308", Float(f64::MAX)),
            ("1e99999999999999999999999", Float(f64::INFINITY)),
            ("0x.8p1", Float(1.0)),
            ("0x1p-1074", Float(5e-324)),
            ("0x1p-1075", Float(0.0)),
            ("0x1.1p-1075", Float(5e-324)),
            ("0x1.00000000000008", Float(1.0)),
            ("0x1.00000000000008000001", Float(1.0 + f64::EPSILON)),
            ("0x1.fffffffffffff8p1023", Float(f64::INFINITY)),
        ] {
            assert_eq!(parse(text.as_bytes()), Some(number), "{text}");
        }
    }

    #[test]
    fn long_numerals() {
        for count in [1, 63, 64, 65, 127, 128, 129, 779, 780, 781, 5000] {
            let [zeros, nines, spaces] = ["0", "9", " "].map(|text| text.repeat(count));
            let next_to_one = Float(1.0 + f64::EPSILON);
            let halfway = "1.00000000000000011102230246251565404236316680908203125";
            for (text, number) in [
                (format!("{spaces}-{zeros}12{spaces}"), Some(Integer(-12))),
                (format!("{zeros}.{zeros}"), Some(Float(0.0))),
                (format!("1{zeros}e-{zeros}{count}"), Some(Float(1.0))),
                (format!(".{zeros}25e{count}"), Some(Float(0.25))),
                (format!("1e-999{nines}"), Some(Float(0.0))),
                (format!("{halfway}{zeros}"), Some(Float(1.0))),
                (format!("{halfway}{zeros}1"), Some(next_to_one)),
                (format!("0x{nines}0123456789aBcDeF"), Some(Integer(0x0123_4567_89ab_cdef))),
                (format!("0x1{zeros}p-{}", 4 * count), Some(Float(1.0))),
                (format!("0x{zeros}1.00000000000008{zeros}"), Some(Float(1.0))),
                (format!("0x1.00000000000008{zeros}a"), Some(next_to_one)),
                (format!("{nines}a{nines}"), None),
                (format!("0x{nines}g{nines}"), None),
                (format!("1e{nines}x{nines}"), None),
                (format!("1{spaces}1{spaces}"), None),
            ] {
                assert_eq!(parse(text.as_bytes()), number, "{text}");
            }
        }
    }

    #[test]
    fn floats_agree_with_rust() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200_000 {
            let digits = random.u64(..) >> random.u32(..64);
            let text = match random.u8(..3) {
                0 => format!("{digits}e{}", random.i32(-30..30)),
                1 => format!("{digits}.{}e{}", random.u64(..), random.i32(-350..350)),
                // Halfway between two floats, or next to that.
                _ => format!("{}.{}", random.u64(1 << 52..1 << 53), random.u32(499..=501)),
            };
            assert_eq!(parse(text.as_bytes()), text.parse().ok().map(Float), "{text}");
        }
    }

    #[test]
    fn other_text() {
        for text in ["", " ", ".", "0x", "1e", "1e+", "- 1", "1 2", "inf", "nan", "1\0", "1p1"] {
            assert_eq!(parse(text.as_bytes()), None, "{text}");
        }
    }
}
