//! Numerals to numbers.

use super::decimal::EXACT_POWERS_OF_TEN;
use super::{Number, NumberText};
use crate::system::locale;

/// Whether `byte` is white space in the "C" locale.
#[inline]
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Reads a whole text as a decimal or hexadecimal numeral, with an optional sign and white space
/// around it. The point may be `.` or the locale's.
pub fn parse(mut text: &[u8]) -> Option<Number> {
    while let [first, rest @ ..] = text
        && is_space(*first)
    {
        text = rest;
    }
    while let [rest @ .., last] = text
        && is_space(*last)
    {
        text = rest;
    }
    let (negative, text) = split_sign(text);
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
            let mut count = 0;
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

    fn significant_digits(&self) -> impl Iterator<Item = u8> {
        self.whole.iter().chain(self.fraction).copied().skip_while(|&digit| digit == b'0')
    }

    #[inline]
    fn decimal(&self, negative: bool) -> Number {
        let scale = self.exponent - self.fraction.len() as i64;
        if self.whole.len() + self.fraction.len() <= 19 || self.significant_digits().count() <= 19 {
            if !self.is_float && self.digits <= i64::MAX as u64 + u64::from(negative) {
                return Number::Integer(self.digits as i64);
            }
            // One operation on two exact floats is rounded correctly.
            if self.digits < 1 << 53
                && let Some(power) = EXACT_POWERS_OF_TEN.get(scale.unsigned_abs() as usize)
            {
                let digits = self.digits as f64;
                return Number::Float(if scale < 0 { digits / power } else { digits * power });
            }
        }
        Number::Float(self.long_decimal(scale))
    }

    /// Respells the numeral for Rust's correctly rounded parser.
    #[inline(never)]
    fn long_decimal(&self, mut scale: i64) -> f64 {
        // Beyond this many digits, rounding depends only on whether any is not zero.
        const KEPT: usize = 780;
        let mut text = [b'0'; KEPT + 24];
        let mut len = 1;
        for digit in self.significant_digits() {
            if len < KEPT {
                text[len] = digit;
                len += 1;
            } else {
                scale += 1;
                text[KEPT - 1] |= u8::from(digit != b'0');
            }
        }
        let scale = NumberText::integer(scale.clamp(-9999, 9999));
        text[len] = b'e';
        text[len + 1..][..scale.len()].copy_from_slice(&scale);
        let text = str::from_utf8(&text[..len + 1 + scale.len()]);
        text.ok().and_then(|text| text.parse().ok()).expect("digits and an exponent form a float")
    }

    fn hexadecimal(&self) -> Number {
        if !self.is_float {
            return Number::Integer(self.digits as i64);
        }
        let mut bits = 0u64;
        let mut scale = self.exponent - 4 * self.fraction.len() as i64;
        for digit in self.significant_digits().filter_map(|digit| char::from(digit).to_digit(16)) {
            if bits >> 60 == 0 {
                bits = bits << 4 | u64::from(digit);
            } else {
                // The lowest bit is far below the rounding position, and stands for all the rest.
                bits |= u64::from(digit != 0);
                scale += 4;
            }
        }
        Number::Float(scale_binary(bits, scale))
    }
}

fn exponent(text: &[u8]) -> Option<i64> {
    let (negative, digits) = split_sign(text);
    let mut value = 0i64;
    for &digit in digits {
        value = (value * 10 + i64::from(char::from(digit).to_digit(10)?)).min(1 << 56);
    }
    (!digits.is_empty()).then_some(if negative { -value } else { value })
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
        dropped @ 1.. => super::decimal::shift_rounding(bits.into(), dropped as u32) as u64,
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
    fn other_text() {
        for text in ["", " ", ".", "0x", "1e", "1e+", "- 1", "1 2", "inf", "nan", "1\0", "1p1"] {
            assert_eq!(parse(text.as_bytes()), None, "{text}");
        }
    }
}
