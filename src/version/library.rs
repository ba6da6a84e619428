//! Differences in the standard library and in the text of numbers.

use super::{Version, since};

/// The significant digits with which a float is converted to a string.
pub const FLOAT_DIGITS: u8 = if since(Version::Lua55) { 15 } else { 14 };

/// Whether a float that would not read back as itself is written with 17 digits instead.
pub const FLOAT_TEXT_READS_BACK: bool = since(Version::Lua55);
