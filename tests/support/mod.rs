//! What the integration tests share: the two libraries, C programs built on them, and
//! child processes that cannot hang a test.
//!
//! Most tests here are differential. One input runs on the reference, which is built from
//! the `lua-src` crate, and on Perilune, and the outcomes must agree. Whatever is compiled
//! lands under the target directory, where the reference is kept between runs.

// Test and benchmark binaries each use a part of this module.
#![allow(dead_code, unused_imports)]

mod engine;
mod library;
mod process;
mod program;

use std::fs;
use std::path::{Path, PathBuf};

pub use engine::Engine;
#[cfg(feature = "cli")]
pub use library::perilune_run;
pub use library::{Library, shared_library};
pub use process::{Outcome, Run};
pub use program::{Program, perilune_host, reference_lua};

use perilune::version::{VERSION, Version};

/// The Lua version under test, as file names spell it.
pub const LUA_VERSION: &str = match VERSION {
    Version::Lua54 => "5.4",
    Version::Lua55 => "5.5",
};

/// A path in the checkout.
pub fn project(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files directly in `directory` that have this extension, sorted.
pub fn files_in(directory: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(directory).unwrap_or_else(|error| panic!("{directory:?}: {error}"));
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths
}

/// The scripts under `tests/scripts/`, sorted.
pub fn test_scripts() -> Vec<PathBuf> {
    let topics = fs::read_dir(project("tests/scripts")).unwrap();
    let mut paths: Vec<_> = topics.flat_map(|it| files_in(&it.unwrap().path(), "lua")).collect();
    paths.sort();
    paths
}

/// A directory for this Lua version whose contents are kept between runs.
pub fn cache(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(LUA_VERSION).join(name);
    fs::create_dir_all(&path).unwrap();
    path
}

/// An empty directory. No two tests may use the same name.
pub fn scratch(name: &str) -> PathBuf {
    let name = format!("scratch/{name}");
    fs::remove_dir_all(cache(&name)).unwrap();
    cache(&name)
}

/// Keeps other threads and test processes out of `directory` until the result is dropped.
pub fn lock(directory: &Path) -> fs::File {
    let file = fs::File::create(directory.join("lock")).unwrap();
    file.lock().unwrap();
    file
}
