//! The marks that the writer and the reader of binary chunks agree on.

/// How every binary chunk starts. No source text can start with its first byte.
pub const SIGNATURE: &[u8; 4] = b"\x1bLua";

/// The format byte of a chunk that the reference can run.
pub const PLAIN_FORMAT: u8 = 0;

/// The format byte of a chunk that has `catch` or `enum`.
pub const EXTENDED_FORMAT: u8 = b'P';

/// The byte before each constant.
pub mod tag {
    pub const NIL: u8 = 0;
    pub const FALSE: u8 = 1;
    pub const TRUE: u8 = 17;
    pub const INTEGER: u8 = 3;
    pub const FLOAT: u8 = 19;
    pub const SHORT_STRING: u8 = 4;
    pub const LONG_STRING: u8 = 20;
    /// Followed by the number of members and their names.
    pub const ENUM: u8 = 9;
}

/// The flags of a function.
pub mod flag {
    pub const HIDDEN_VARARGS: u8 = 1;
    pub const VARARG_TABLE: u8 = 2;
    /// Says where the reference kept the function, and means nothing in a chunk.
    pub const FIXED: u8 = 4;
}
