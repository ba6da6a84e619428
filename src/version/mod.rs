//! All that differs between Lua versions, as constants and small functions.
//!
//! Other modules ask by meaning, never by number. Each topic has a file, in which
//! every fact is derived from [`VERSION`].

#[cfg(all(feature = "lua54", feature = "lua55"))]
compile_error!("choose one of the features `lua54` and `lua55` (pass --no-default-features)");
#[cfg(not(any(feature = "lua54", feature = "lua55")))]
compile_error!("choose one of the features `lua54` and `lua55`");

pub mod format;
pub mod library;
pub mod runtime;
pub mod standalone;
pub mod syntax;

/// A version of the language, its library and its C interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    Lua54 = 504,
    Lua55 = 505,
}

/// The version this build implements.
pub const VERSION: Version = if cfg!(feature = "lua54") { Version::Lua54 } else { Version::Lua55 };

/// Whether this build has what `version` introduced.
const fn since(version: Version) -> bool {
    VERSION as u32 >= version as u32
}

/// Whether the stress modes are built in.
pub const STRESS: bool = cfg!(feature = "stress");

/// Whether C code is checked against the rules of the API.
pub const API_CHECK: bool = cfg!(feature = "api-check");
