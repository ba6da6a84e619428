//! How the versions differ in their instructions and binary chunks.

use super::{Version, since};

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
