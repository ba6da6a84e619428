//! Safe wrappers around the C library.
//!
//! Lua's behaviour is defined by the C library of the process it runs in: its locale, its
//! `printf`, its `FILE`s. The calls are gathered here so that the layers above need no `unsafe`
//! for them.

pub mod locale;
pub mod printf;
