//! The `lua` program.

use std::ffi::CStr;

use super::{VERSION, Version, since};

/// What `lua -v` prints. Build tools parse it, so it is the reference's line.
pub const BANNER: &str = match VERSION {
    Version::Lua54 => "Lua 5.4.9  Copyright (C) 1994-2026 Lua.org, PUC-Rio",
    Version::Lua55 => "Lua 5.5.1  Copyright (C) 1994-2026 Lua.org, PUC-Rio",
};

/// The environment variables that may hold code to run first, in order of preference. Each is
/// given as the name of its chunk.
pub const INIT_CHUNKS: [&CStr; 2] = match VERSION {
    Version::Lua54 => [c"=LUA_INIT_5_4", c"=LUA_INIT"],
    Version::Lua55 => [c"=LUA_INIT_5_5", c"=LUA_INIT"],
};

/// Whether `=x` at the prompt means `return x`.
pub const HAS_EQUALS_SHORTHAND: bool = !since(Version::Lua55);

/// Whether the prompt warns that a local ends with its line.
pub const WARNS_OF_LOCALS_AT_PROMPT: bool = since(Version::Lua55);

/// Whether `LUA_READLINELIB` chooses the line reader, with a warning if it cannot be loaded.
pub const HAS_READLINE_VARIABLE: bool = since(Version::Lua55);

/// The line reader that the reference loads, or that distributions link it to.
pub const READLINE_LIBRARY: &CStr =
    if since(Version::Lua55) { c"libreadline.so" } else { c"libreadline.so.8" };

/// The kinds of chunk that `-e`, `LUA_INIT` and the prompt take.
pub const CODE_MODE: &CStr = if since(Version::Lua55) { c"t" } else { c"bt" };
