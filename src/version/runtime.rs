//! How the versions differ in their tables, their collector and their calls.

use super::{Version, since};

const IS_55: bool = since(Version::Lua55);

/// The most slots that a thread's stack may have.
pub const MAX_STACK: usize = 1_000_000;

/// The registry's index of the main thread.
pub const REGISTRY_MAIN_THREAD: i64 = if IS_55 { 3 } else { 1 };

/// The registry's index of the table of globals.
pub const REGISTRY_GLOBALS: i64 = 2;

/// Whether the registry starts with `false` at index 1, the head of `luaL_ref`'s free list.
pub const REGISTRY_RESERVES_FIRST: bool = IS_55;

/// Where the search for the length of a new array starts.
#[inline(always)]
pub const fn first_length_hint(capacity: usize) -> usize {
    if IS_55 { capacity / 2 } else { capacity }
}

/// Likewise for an array that has just grown to take one more item.
pub const fn grown_length_hint(old_capacity: usize, capacity: usize) -> usize {
    if IS_55 { old_capacity } else { capacity }
}

/// How many items the search for a length walks before it bisects.
pub const LENGTH_SEARCH_REACH: u64 = if IS_55 { 4 } else { 1 };

/// Whether an array whose last item is present is taken to be full.
pub const LENGTH_PREFERS_FULL_ARRAY: bool = !IS_55;

/// Whether `count` items justify an array of `capacity`.
pub const fn is_dense_enough(count: usize, capacity: usize) -> bool {
    if IS_55 { count * 3 >= capacity } else { count * 2 > capacity }
}

/// The collector's settings in a new state, in the order of `heap::collector::Parameter`.
pub const COLLECTOR_DEFAULTS: [usize; 6] =
    if IS_55 { [20, 50, 68, 250, 200, 9600] } else { [20, 50, 100, 200, 100, 8192] };

/// Units of the collector's work for each word allocated, at a step multiplier of 100.
pub const STEP_SCALE: usize = if IS_55 { 2 } else { 8 };

/// What is kept of a percentage given to the collector.
pub const fn stored_percentage(value: usize) -> usize {
    if !IS_55 {
        return value / 4 % 256 * 4;
    }
    // A number of 128ths with five significant bits, at most 31 << 14.
    let scaled = if value > 1 << 20 { 1 << 20 } else { (value * 128).div_ceil(100) };
    let dropped = (usize::BITS - scaled.leading_zeros()).saturating_sub(5);
    let kept = if dropped > 14 { 31 << 14 } else { scaled >> dropped << dropped };
    kept * 100 / 128
}

pub const fn stored_minor_multiplier(value: usize) -> usize {
    if IS_55 { stored_percentage(value) } else { value % 256 }
}

/// What is kept of a step size in bytes.
pub const fn stored_step_size(value: usize) -> usize {
    if IS_55 { stored_percentage(value) } else { value }
}

/// Whether an error whose value is nil is given a message instead.
pub const NAMES_NIL_ERRORS: bool = IS_55;

/// Whether `__close` gets a second argument, nil, when there is no error.
pub const CLOSE_ALWAYS_GETS_ERROR: bool = !IS_55;

/// The longest chain of `__call` metamethods, if there is a limit.
pub const MAX_CALL_CHAIN: Option<u16> = if IS_55 { Some(15) } else { None };

/// Whether `a <= b` falls back on `not (b < a)`.
pub const LESS_EQUAL_USES_LESS: bool = !IS_55;

/// Whether a running coroutine may close itself.
pub const COROUTINE_CAN_CLOSE_ITSELF: bool = IS_55;

/// How a message starts that is raised in a stripped function.
pub const UNKNOWN_POSITION: &[u8] = if IS_55 { b"?:?: " } else { b"?:-1: " };

/// The bytes of a `lua_Debug` between `currentline` and its private last field.
pub const DEBUG_RECORD_MIDDLE: usize = if IS_55 { 84 } else { 76 };

/// Whether C code sees the status of a C++ exception as -1, rather than 255.
pub const STATUS_IS_SIGNED: bool = !IS_55;
