//! Memory from the host's allocator.
//!
//! Every byte that a script can cause comes from here, so that a host can count and limit it,
//! and every request may fail. Rust's global allocator is never used by the library.

mod allocator;
mod buffer;
pub mod poison;
mod small_buffer;

pub use allocator::{AllocFunction, Allocator, Memory, system_alloc};
pub use buffer::Buffer;
pub use small_buffer::{SmallBuffer, copy_bytes};

/// The allocator refused a request, even after an emergency collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;
