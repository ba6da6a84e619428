//! One `%` directive of `string.format`.

use crate::system::printf::Options;

/// The most bytes that may stand between `%` and the conversion.
const MAX_MODIFIERS: usize = 20;

/// A directive as it is written, not yet known to be valid.
#[derive(Clone, Copy)]
pub struct Directive<'f> {
    /// Flags, width and precision.
    pub modifiers: &'f [u8],
    /// Zero at the end of the format.
    pub conversion: u8,
}

impl<'f> Directive<'f> {
    /// Splits the text after a `%` into a directive and the rest. Fails if it is too long.
    #[inline]
    pub fn split(text: &'f [u8]) -> Option<(Self, &'f [u8])> {
        let is_modifier = |byte| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'#' | b' ');
        let len = text.iter().position(|&byte| !is_modifier(byte)).unwrap_or(text.len());
        let (modifiers, rest) = text.split_at(len);
        let (&conversion, rest) = rest.split_first().unwrap_or((&0, rest));
        (len <= MAX_MODIFIERS).then_some((Self { modifiers, conversion }, rest))
    }

    /// The modifiers, if they are ones that the conversion accepts.
    #[inline(always)]
    pub fn options(self) -> Option<Options> {
        if self.modifiers.is_empty() { Some(Options::default()) } else { self.parse_modifiers() }
    }

    #[inline(never)]
    fn parse_modifiers(self) -> Option<Options> {
        let mut options = Options::default();
        let mut rest = self.modifiers;
        while let [flag @ (b'-' | b'+' | b' ' | b'#' | b'0'), after @ ..] = rest {
            *match flag {
                b'-' => &mut options.left,
                b'+' => &mut options.plus,
                b' ' => &mut options.space,
                b'#' => &mut options.alternate,
                _ => &mut options.zeros,
            } = true;
            rest = after;
        }
        (options.width, rest) = split_number(rest);
        if let [b'.', after @ ..] = rest {
            let (precision, after) = split_number(after);
            (options.precision, rest) = (Some(precision), after);
        }
        let (signs, alternate) = (options.plus || options.space, options.alternate);
        let refused = match self.conversion {
            b'c' | b'p' => signs || alternate || options.zeros || options.precision.is_some(),
            b's' => signs || alternate || options.zeros,
            b'u' => signs || alternate,
            b'd' | b'i' => alternate,
            b'o' | b'x' | b'X' => signs,
            _ => false,
        };
        (rest.is_empty() && !refused).then_some(options)
    }
}

/// Reads up to two digits.
#[inline]
fn split_number(text: &[u8]) -> (u8, &[u8]) {
    match text {
        [tens @ b'0'..=b'9', units @ b'0'..=b'9', rest @ ..] => {
            ((tens - b'0') * 10 + (units - b'0'), rest)
        }
        [units @ b'0'..=b'9', rest @ ..] => (units - b'0', rest),
        _ => (0, text),
    }
}
