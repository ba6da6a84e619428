//! What the fuzz targets share. They use Perilune as a C host would, through its exports.
//!
//! Each input runs in a state without `io`, `os`, `package` or `debug`, under limits of time and
//! memory. A finding is a crash, a sanitizer's report, a broken law, a block freed with the wrong
//! size, a leak, or a state that no longer works.

mod calls;
mod lua;
mod sandbox;

pub use calls::run_calls;
pub use sandbox::{run_driver, run_pure_driver};

use perilune as _;
