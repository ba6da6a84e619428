//! The C interface: a module for each header, from which cbindgen writes that header.
//!
//! An export translates its arguments, delegates to the VM or to the auxiliary library, and raises
//! if that fails. Raising is a jump to the newest landing pad, so an export holds nothing with a
//! destructor; work that needs one is in a function that returns a `Result` first. The exports are
//! `"C-unwind"` because in builds for C++ hosts that jump is an exception.
//!
//! Stable Rust cannot define variadic functions. They are in `shim/variadic.c`, and call back here.
//!
//! # Safety
//!
//! Every export has the same contract, which comments here call *the API contract*: its caller
//! keeps the rules that the Lua reference manual gives for that function. The `api-check` feature
//! tests the rules about the stack, and names the function and the mistake.

// The names are those of the C ABI, and the contract is stated once, above.
#![allow(non_camel_case_types, non_snake_case, non_upper_case_globals, clippy::missing_safety_doc)]

mod api;
pub mod lauxlib;
pub mod lua;
pub mod luaconf;
pub mod lualib;
mod panic;
pub mod perilune;
mod variadic;
