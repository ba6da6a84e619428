//! The text of one value under a directive. The usual cases avoid `snprintf`.

use crate::number::NumberText;
use crate::stdlib::builder::{Builder, Written, append_all};
use crate::system::locale::{self, Class};
use crate::system::printf::{self, Options};

/// Enough for `%.99f` of the largest float.
const MAX_FLOAT_LEN: usize = 420;

/// Enough for any integer at the greatest width and precision.
const MAX_INTEGER_LEN: usize = 128;

/// Writes `body`, with a sign if the options ask for one, filled out to the width.
#[inline(never)]
pub fn padded(out: &mut Builder, options: Options, body: &[u8]) -> Written {
    if options.width == 0 && !options.plus && !options.space {
        return out.append(body);
    }
    let (sign, body): (&[u8], _) = match body {
        [b'-', digits @ ..] => (b"-", digits),
        _ if options.plus => (b"+", body),
        _ if options.space => (b" ", body),
        _ => (b"", body),
    };
    let fill = usize::from(options.width).saturating_sub(sign.len() + body.len());
    out.pad(b' ', if options.left || options.zeros { 0 } else { fill })?;
    out.append(sign)?;
    out.pad(b'0', if options.zeros && !options.left { fill } else { 0 })?;
    out.append(body)?;
    out.pad(b' ', if options.left { fill } else { 0 })
}

#[inline]
pub fn text(out: &mut Builder, options: Options, text: &[u8]) -> Written {
    padded(
        out,
        options,
        &text[..options.precision.map_or(text.len(), |limit| text.len().min(limit.into()))],
    )
}

pub fn integer(out: &mut Builder, options: Options, conversion: u8, value: i64) -> Written {
    match conversion {
        _ if options.alternate || options.precision.is_some() => {}
        b'd' | b'i' => return padded(out, options, &NumberText::integer(value)),
        b'x' | b'X' => {
            let letters =
                if conversion == b'x' { b"0123456789abcdef" } else { b"0123456789ABCDEF" };
            let count = (value as u64 | 1).ilog2() as usize / 4 + 1;
            let mut digits = [0; 16];
            for (place, digit) in digits[..count].iter_mut().rev().enumerate() {
                *digit = letters[(value >> (4 * place) & 15) as usize];
            }
            return padded(out, options, &digits[..count]);
        }
        _ => {}
    }
    let mut text = [0; MAX_INTEGER_LEN];
    let len = printf::integer(&mut text, options, conversion, value);
    append_all(out, &[&text[..len]])
}

pub fn float(out: &mut Builder, options: Options, conversion: u8, value: f64) -> Written {
    let quick = match (conversion, options.precision.unwrap_or(6)) {
        _ if options.alternate || !value.is_finite() || !locale::decimal_point().is_ascii() => None,
        (b'f', decimals) => NumberText::fixed(value, decimals),
        (b'g', digits @ ..=17) => Some(NumberText::general(value, digits.max(1))),
        _ => None,
    };
    match quick {
        Some(text) => padded(out, options, &text),
        None => float_by_printf(out, options, conversion, value),
    }
}

#[inline(never)]
fn float_by_printf(out: &mut Builder, options: Options, conversion: u8, value: f64) -> Written {
    let mut text = [0; MAX_FLOAT_LEN];
    let len = printf::float(&mut text, options, conversion, value);
    append_all(out, &[&text[..len]])
}

/// Writes source text that reads back as `value`.
pub fn integer_literal(out: &mut Builder, value: i64) -> Written {
    // In decimal, the smallest integer would be read as a negated float.
    let digits = NumberText::integer(value);
    append_all(out, &[if value == i64::MIN { b"0x8000000000000000" } else { &digits }])
}

/// Writes source text that reads back as `value`, in any locale.
pub fn float_literal(out: &mut Builder, value: f64) -> Written {
    if value.is_nan() {
        return append_all(out, &[b"(0/0)"]);
    } else if value.is_infinite() {
        return append_all(out, &[if value < 0.0 { b"-1e9999" } else { b"1e9999" }]);
    }
    let (start, point) = (out.len(), locale::decimal_point());
    float_by_printf(out, Options::default(), b'a', value)?;
    out[start..].iter_mut().filter(|byte| **byte == point).for_each(|byte| *byte = b'.');
    Ok(())
}

/// Writes `piece` as part of a quoted string, in which `following` comes next.
pub fn escaped(out: &mut Builder, mut piece: &[u8], following: Option<u8>) -> Written {
    let is_special = |&byte: &u8| match byte {
        b'"' | b'\\' | ..b' ' | 127 => true,
        128.. => Class::Control.contains(byte),
        _ => false,
    };
    while let Some(index) = piece.iter().position(is_special) {
        let byte = piece[index];
        out.append(&piece[..index])?;
        out.push(b'\\')?;
        piece = &piece[index + 1..];
        if matches!(byte, b'"' | b'\\' | b'\n') {
            out.push(byte)?;
        } else {
            let before_digit =
                piece.first().copied().or(following).is_some_and(|c| c.is_ascii_digit());
            let width = if before_digit { 3 } else { 0 };
            integer(out, Options { width, zeros: true, ..Options::default() }, b'd', byte.into())?;
        }
    }
    out.append(piece)
}
