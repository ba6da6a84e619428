//! The integration tests, a module per topic. They share one binary to keep linking quick.

#[path = "../support/mod.rs"]
mod support;

#[cfg(feature = "api-check")]
mod api_check;
mod c_programs;
mod compiler;
#[cfg(all(feature = "cli", feature = "lua54"))]
mod debian;
mod examples;
mod generated;
mod generated_headers;
mod header_comparison;
#[cfg(feature = "cli")]
mod launcher;
#[cfg(feature = "cli")]
mod profiles;
mod properties;
mod reference;
mod scripts;
#[cfg(feature = "cli")]
mod standalone;
#[cfg(feature = "cli")]
mod terminal;
