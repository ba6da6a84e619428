//! Perilune: liblua, written in Rust.
//!
//! The modules are layers. Each uses only those declared before it.

pub mod version;

pub mod system;

pub mod number;

pub mod memory;

pub mod pattern;

pub mod bytecode;

pub mod compiler;

pub mod heap;

pub mod vm;

#[cfg(jit)]
pub mod jit;

pub mod profiler;

pub mod stdlib;

pub mod capi;
