//! UTF-8 as first defined: sequences of up to six bytes, for codes of up to 31 bits.

pub const MAX_CODE: u32 = 0x7FFF_FFFF;

/// The least code that needs each number of continuation bytes.
const LEAST_CODES: [u32; 6] = [0, 0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000];

#[inline]
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The code at the start of `text` and its length. Unless `lax`, it must be a Unicode scalar.
#[inline]
pub fn decode(text: &[u8], lax: bool) -> Option<(u32, usize)> {
    let lead = *text.first()?;
    let len = match lead.leading_ones() {
        0 => return Some((lead.into(), 1)),
        len @ 2..=6 => len as usize,
        _ => return None,
    };
    let mut code = u32::from(lead & (0x7F >> len));
    for &byte in text.get(1..len)? {
        code = code << 6 | u32::from(is_continuation(byte).then_some(byte & 0x3F)?);
    }
    (code >= LEAST_CODES[len - 1] && (lax || char::from_u32(code).is_some())).then_some((code, len))
}

/// Writes a code of at most [`MAX_CODE`] to `space`.
#[inline]
pub fn encode(mut code: u32, space: &mut [u8; 6]) -> &[u8] {
    let len = LEAST_CODES.iter().take_while(|&&least| code >= least).count();
    for byte in space[1..len].iter_mut().rev() {
        *byte = 0x80 | code as u8 & 0x3F;
        code >>= 6;
    }
    space[0] = code as u8 | if len == 1 { 0 } else { !(0xFF >> len) };
    &space[..len]
}
