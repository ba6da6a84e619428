//! Passes over runs of digits or spaces at the speed of memory.
//!
//! A numeral may be as long as any string, and no time limit interrupts its conversion.

/// How many bytes are tested together.
pub const BLOCK: usize = 64;

/// The length of the first blocks, as far as they hold only bytes that pass `test`.
#[cold]
#[inline(never)]
fn passing<'a>(blocks: impl Iterator<Item = &'a [u8; BLOCK]>, test: impl Fn(u8) -> bool) -> usize {
    // With no early exit, a block takes a few vector instructions.
    let passes = |block: &&[u8; BLOCK]| block.iter().fold(true, |all, &byte| all & test(byte));
    blocks.take_while(passes).count() * BLOCK
}

/// How many bytes at the start of `text` pass `test`, rounded down to whole blocks.
#[inline]
pub fn leading_blocks(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    if text.len() < BLOCK { 0 } else { passing(text.as_chunks().0.iter(), test) }
}

/// `text` without the bytes at its start that pass `test`.
#[inline]
pub fn trim_start(text: &[u8], test: impl Fn(u8) -> bool + Copy) -> &[u8] {
    if !text.first().is_some_and(|&first| test(first)) {
        return text;
    }
    let rest = &text[leading_blocks(text, test)..];
    &rest[rest.iter().take_while(|&&byte| test(byte)).count()..]
}

/// `text` without the bytes at its end that pass `test`.
#[inline]
pub fn trim_end(text: &[u8], test: impl Fn(u8) -> bool + Copy) -> &[u8] {
    if !text.last().is_some_and(|&last| test(last)) {
        return text;
    }
    let rest = &text[..text.len() - passing(text.as_rchunks().1.iter().rev(), test)];
    &rest[..rest.len() - rest.iter().rev().take_while(|&&byte| test(byte)).count()]
}
