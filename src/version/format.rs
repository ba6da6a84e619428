//! How the versions differ in their instructions and binary chunks.

use super::{VERSION, Version, since};

/// Which column of the instruction table holds this version's opcode numbers.
pub const OPCODE_COLUMN: usize = if since(Version::Lua55) { 1 } else { 0 };

/// Width in bits of the first operand of `NewTable` and `SetList`; the second has the rest of 16.
pub const TABLE_OPERAND_BITS: u32 = if since(Version::Lua55) { 6 } else { 8 };

/// Whether the key of `Method` is always the short string `K[C]`.
///
/// Otherwise it is a string of any length: `K[C]` if `k` is set, else `R[C]`.
pub const METHOD_KEY_IS_SHORT_CONSTANT: bool = since(Version::Lua55);

/// Where a numeric `for` has its visible variable, counted from `R[A]`.
///
/// `ForPrepare` finds start, limit and step in `R[A]`, `R[A+1]` and `R[A+2]`. The registers below
/// the variable are the loop's own.
pub const NUMERIC_FOR_VARIABLE: usize = if since(Version::Lua55) { 2 } else { 3 };

/// Whether the first variable of a `for` is read-only, and is itself the loop's control value.
///
/// If so, `IteratePrepare` swaps `R[A+2]` and `R[A+3]`. If not, the loop keeps a copy of its own,
/// which `IterateLoop` refreshes.
pub const FOR_VARIABLE_IS_CONTROL: bool = since(Version::Lua55);

/// Where a generic `for` has its first visible variable, counted from `R[A]`.
///
/// `IteratePrepare` finds iterator, state, control and closing value in `R[A]` to `R[A+3]`.
pub const GENERIC_FOR_VARIABLE: usize = if since(Version::Lua55) { 3 } else { 4 };

/// Where a prepared generic `for` keeps the control value, counted from `R[A]`.
pub const GENERIC_FOR_CONTROL: usize = if since(Version::Lua55) { 3 } else { 2 };

/// Where a prepared generic `for` keeps the closing value, counted from `R[A]`.
pub const GENERIC_FOR_CLOSING: usize = if since(Version::Lua55) { 2 } else { 3 };

/// Whether `...` can be named, so that a function may keep its extra arguments in a table.
///
/// The register after the parameters is then the vararg parameter: `VarargPrepare` puts the table
/// there, or nil if the arguments stay hidden.
pub const HAS_NAMED_VARARGS: bool = since(Version::Lua55);

/// The longest string that is always interned.
pub const SHORT_STRING_LIMIT: usize = 40;

/// The byte after a binary chunk's signature.
pub const CHUNK_VERSION: u8 = (VERSION as u32 / 100 * 16 + VERSION as u32 % 100) as u8;

/// Whether binary chunks have the compact layout: each string stored once, integers of variable
/// length, arrays aligned, and the source name after the nested functions.
pub const COMPACT_CHUNKS: bool = since(Version::Lua55);

/// What a chunk's header holds after the format byte, each with the complaint if it differs.
pub const CHUNK_PROBES: &[(&[u8], &str)] = if since(Version::Lua55) {
    &[
        (b"\x19\x93\r\n\x1a\n", "corrupted chunk"),
        (&[4], "int size mismatch"),
        (&(-0x5678i32).to_ne_bytes(), "int format mismatch"),
        (&[4], "instruction size mismatch"),
        (&0x1234_5678u32.to_ne_bytes(), "instruction format mismatch"),
        (&[8], "Lua integer size mismatch"),
        (&(-0x5678i64).to_ne_bytes(), "Lua integer format mismatch"),
        (&[8], "Lua number size mismatch"),
        (&(-370.5f64).to_ne_bytes(), "Lua number format mismatch"),
    ]
} else {
    &[
        (b"\x19\x93\r\n\x1a\n", "corrupted chunk"),
        (&[4], "Instruction size mismatch"),
        (&[8], "lua_Integer size mismatch"),
        (&[8], "lua_Number size mismatch"),
        (&0x5678i64.to_ne_bytes(), "integer format mismatch"),
        (&370.5f64.to_ne_bytes(), "float format mismatch"),
    ]
};

/// The high bit of the last byte of a variable-length number; the other bytes have the opposite.
pub const LAST_DIGIT_MARK: u8 = if since(Version::Lua55) { 0 } else { 0x80 };

/// How a chunk records that an upvalue is a to-be-closed variable.
pub const CLOSING_VARIABLE_KIND: u8 = if since(Version::Lua55) { 3 } else { 2 };

/// Whether a `dump` ends with a call of the writer that has no bytes.
pub const DUMP_SIGNALS_END: bool = since(Version::Lua55);

/// Whether the mode letter `B` admits binary chunks.
pub const HAS_FIXED_BUFFER_MODE: bool = since(Version::Lua55);

/// Whether a listing shows the flag `k` of `NewTable` and `SetList`.
pub const LISTS_TABLE_FLAG: bool = since(Version::Lua55);
