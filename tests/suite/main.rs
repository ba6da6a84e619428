//! The integration tests, a module per topic. They share one binary to keep linking quick.

#[path = "../support/mod.rs"]
mod support;

mod generated;
mod properties;
mod reference;
mod scripts;
