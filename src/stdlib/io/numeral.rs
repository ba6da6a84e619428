//! Reading a numeral from a stream, with one byte of look-ahead.

use crate::number::{self, Number};
use crate::system::file::Reader;
use crate::system::locale;

const MAX_LEN: usize = 200;

/// Consumes white space and the longest text that could start a numeral, then converts it.
pub fn read(reader: &mut Reader<'_>) -> Option<Number> {
    let mut text = [0; MAX_LEN];
    let mut len = 0;
    let mut part = Part::Start;
    let mut shape = Shape { hexadecimal: false, has_digits: false };
    while let Some(byte) = reader.next_byte() {
        if len == 0 && number::is_space(byte) {
            continue;
        }
        match part.after(byte, &mut shape) {
            Some(next) if len < MAX_LEN => part = next,
            next => {
                reader.unread(byte);
                if next.is_some() {
                    return None;
                }
                break;
            }
        }
        text[len] = byte;
        len += 1;
    }
    number::parse(&text[..len])
}

/// Where in a numeral the last byte was.
#[derive(Clone, Copy)]
enum Part {
    Start,
    Sign,
    LeadingZero,
    Whole,
    Fraction,
    ExponentMark,
    Exponent,
}

struct Shape {
    hexadecimal: bool,
    has_digits: bool,
}

impl Part {
    fn after(self, byte: u8, shape: &mut Shape) -> Option<Self> {
        let is_digit = byte.is_ascii_digit() || shape.hexadecimal && byte.is_ascii_hexdigit();
        let exponent_mark = if shape.hexadecimal { b'p' } else { b'e' };
        Some(match (self, byte) {
            (Self::ExponentMark, b'+' | b'-') => Self::Exponent,
            (Self::ExponentMark | Self::Exponent, _) => {
                byte.is_ascii_digit().then_some(Self::Exponent)?
            }
            (Self::Start, b'+' | b'-') => Self::Sign,
            (Self::LeadingZero, b'x' | b'X') => {
                *shape = Shape { hexadecimal: true, has_digits: false };
                Self::Whole
            }
            _ if is_digit => {
                shape.has_digits = true;
                match self {
                    Self::Start | Self::Sign if byte == b'0' => Self::LeadingZero,
                    Self::Fraction => Self::Fraction,
                    _ => Self::Whole,
                }
            }
            _ if shape.has_digits && byte.to_ascii_lowercase() == exponent_mark => {
                Self::ExponentMark
            }
            (Self::Fraction, _) => return None,
            _ if byte == b'.' || byte == locale::decimal_point() => Self::Fraction,
            _ => return None,
        })
    }
}
