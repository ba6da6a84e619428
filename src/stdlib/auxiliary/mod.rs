//! What libraries have in common, whether they are written here or in C: checking arguments,
//! wording errors, finding modules and loading files. The `luaL_*` exports delegate to this.
//!
//! Values passed in must be reachable, as they are while on the stack. A function whose name starts
//! with `push` leaves its result there too.

mod arguments;
mod describe;
mod display;
mod errors;
mod fields;
mod load;
mod outcomes;
mod reports;
mod traceback;

pub use describe::Description;
pub use display::AddressText;
pub(super) use display::keyword;
pub use load::FileError;
pub(super) use reports::report;

/// The registry's key for the table of loaded modules.
pub const LOADED_TABLE: &str = "_LOADED";

/// The registry's key for the table of loaders that `require` tries first.
pub const PRELOAD_TABLE: &str = "_PRELOAD";
