//! Differences in the standard library and in the text of numbers.

use super::{Version, since};
use std::ffi::CStr;

const IS_55: bool = since(Version::Lua55);

/// The significant digits with which a float is converted to a string.
pub const FLOAT_DIGITS: u8 = if IS_55 { 15 } else { 14 };

/// Whether a float that would not read back as itself is written with 17 digits instead.
pub const FLOAT_TEXT_READS_BACK: bool = IS_55;

/// The value of `_VERSION`.
pub const VERSION_NAME: &str = if IS_55 { "Lua 5.5" } else { "Lua 5.4" };

/// The version as module directories are named after it.
pub const VERSION_DIRECTORY: &str = if IS_55 { "5.5" } else { "5.4" };

/// The environment variables for `package.path`, in order of precedence.
pub const PATH_VARIABLES: [&CStr; 2] =
    [if IS_55 { c"LUA_PATH_5_5" } else { c"LUA_PATH_5_4" }, c"LUA_PATH"];

/// The environment variables for `package.cpath`, in order of precedence.
pub const C_PATH_VARIABLES: [&CStr; 2] =
    [if IS_55 { c"LUA_CPATH_5_5" } else { c"LUA_CPATH_5_4" }, c"LUA_CPATH"];

/// The index at which a table of references keeps the first free one.
pub const FREE_REFERENCES_INDEX: i64 = if IS_55 { 1 } else { 3 };

/// Whether the default warning function starts switched on.
pub const WARNINGS_START_ON: bool = IS_55;

/// Whether a traceback prefers a function's name in its module to the name its caller used.
pub const TRACEBACK_PREFERS_GLOBAL_NAMES: bool = !IS_55;

/// Whether messages and `debug.getinfo` know of the arguments that `__call` adds.
pub const COUNTS_EXTRA_ARGUMENTS: bool = IS_55;

/// How many values `pairs` returns. A fourth is closed by the loop.
pub const PAIRS_RESULTS: usize = if IS_55 { 4 } else { 3 };

/// Whether the collector is tuned through `param`, rather than by arguments of other options.
pub const HAS_COLLECTOR_PARAMETERS: bool = IS_55;

/// The bytes in each unit of an explicit collector step.
pub const COLLECTOR_STEP_UNIT: usize = if IS_55 { 1 } else { 1024 };

/// The longest result of `string.rep`, and the greatest size in a format of `string.pack`.
pub const MAX_STRING_RESULT: usize = if IS_55 { i64::MAX as usize } else { i32::MAX as usize };

/// The alignment that a bare `!` asks for in a format of `string.pack`.
pub const NATIVE_ALIGNMENT: usize = if IS_55 { 16 } else { 8 };

/// Whether `string.dump` refuses all but Lua functions as a bad argument.
pub const DUMP_CHECKS_ARGUMENT: bool = IS_55;

pub const HAS_TABLE_CREATE: bool = IS_55;

/// Whether `table.unpack` checks its list and takes its length even when given the bounds.
pub const UNPACK_CHECKS_LIST: bool = IS_55;

/// Whether the table library accepts a string as having a length.
pub const STRINGS_ARE_LISTS: bool = IS_55;

/// Whether `utf8.offset` also gives where the character ends.
pub const OFFSET_GIVES_END: bool = IS_55;

/// Whether `math` has the functions that 5.3 deprecated, such as `pow`.
pub const HAS_DEPRECATED_MATH: bool = !IS_55;

/// Whether `write` gives a float the same text as `tostring`, with its `.0`.
pub const WRITE_MARKS_FLOATS: bool = IS_55;

/// Whether a failed `write` stops there and also returns how many bytes it wrote.
pub const WRITE_COUNTS_BYTES: bool = IS_55;

/// Whether `read` of a negative count fails as too large, rather than for want of memory.
pub const NEGATIVE_READ_IS_TOO_LARGE: bool = IS_55;

pub const HAS_SET_C_STACK_LIMIT: bool = !IS_55;

/// Whether the message for a chunk's file that opens but cannot be read gives the reason.
pub const EXPLAINS_UNREADABLE_CHUNKS: bool = !IS_55;
