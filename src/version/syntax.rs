//! How the versions differ in their grammar, their limits and the code compiled for them.

use super::{Version, since};

/// Whether a state starts in the dialect that accepts the extensions.
pub const EXTENSIONS_BY_DEFAULT: bool = since(Version::Lua55);

/// Whether `global` declares variables.
pub const HAS_GLOBAL_DECLARATIONS: bool = since(Version::Lua55);

/// Whether an attribute before a list of names applies to them all.
pub const HAS_LEADING_ATTRIBUTE: bool = since(Version::Lua55);

/// Whether a function finds its constants again after a nested function has used the same values.
pub const CONSTANTS_SURVIVE_NESTING: bool = since(Version::Lua55);

/// Whether a float too large to have a fraction is stored anew at each use.
pub const REPEATS_LARGE_FLOATS: bool = since(Version::Lua55);

/// Whether the limit on locals counts registers when a scope starts, rather than declarations.
pub const LIMITS_LOCALS_BY_REGISTER: bool = since(Version::Lua55);

/// The most registers that a function may use.
pub const MAX_REGISTERS: usize = if since(Version::Lua55) { 255 } else { 254 };

/// The complaint about more registers, where it is not worded like the other limits.
pub const REGISTER_COMPLAINT: Option<&str> = if since(Version::Lua55) {
    None
} else {
    Some("function or expression needs too many registers")
};

/// How many list items a constructor gathers before it stores them, given the registers left.
pub const fn list_batch(spare_registers: usize) -> usize {
    match spare_registers {
        _ if !since(Version::Lua55) => 50,
        160.. => spare_registers / 5,
        80.. => 10,
        _ => 1,
    }
}

/// Whether a `goto` closes variables before it jumps, and meets its label when their block ends.
///
/// If not, it meets its label as soon as both are seen, and a forward jump closes on arrival.
pub const GOTO_CLOSES_FIRST: bool = since(Version::Lua55);

/// Whether variables are still in scope at the instruction that closes them.
pub const CLOSES_INSIDE_SCOPE: bool = since(Version::Lua55);

/// Whether `if` is compiled on its own terms: `then break` is one jump, and `nil` is loaded as is.
pub const HAS_CONDITIONAL_BREAK: bool = !since(Version::Lua55);

/// Whether a `break` outside a loop is reported at once, rather than when its function ends.
pub const CHECKS_BREAK_AT_ONCE: bool = since(Version::Lua55);

/// Whether `function name` finds that the name is constant before it reads the body.
pub const CHECKS_FUNCTION_NAME_FIRST: bool = since(Version::Lua55);

/// Whether an error of meaning is placed at the last token read, rather than the one in view.
pub const BLAMES_PREVIOUS_TOKEN: bool = since(Version::Lua55);

/// What a message says before the variable into whose scope a `goto` jumps.
pub const SCOPE_OWNER: &str = if since(Version::Lua55) { "" } else { "local " };

/// Whether the frame is sized for a list's missing values before its last one is placed.
pub const SIZES_FRAME_BEFORE_ADJUSTING: bool = since(Version::Lua55);
