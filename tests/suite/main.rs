//! The integration tests, a module per topic. They share one binary to keep linking quick.

#[path = "../support/mod.rs"]
mod support;

mod compiler;
mod generated;
mod generated_headers;
mod properties;
mod reference;
mod scripts;
