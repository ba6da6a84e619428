//! The two implementations of liblua, as static libraries with their headers.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use perilune::version::{VERSION, Version};

use super::{LUA_VERSION, Run, cache, lock, project};

/// An implementation of liblua, in the version under test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Library {
    /// PUC-Rio Lua, compiled with `-O2`.
    Reference,
    /// This crate, with the features and the profile of the running test.
    Perilune,
}

impl Library {
    pub const BOTH: [Library; 2] = [Library::Reference, Library::Perilune];

    pub fn name(self) -> &'static str {
        match self {
            Library::Reference => "reference",
            Library::Perilune => "perilune",
        }
    }

    /// The directory that holds `lua.h`.
    pub fn headers(self) -> PathBuf {
        match self {
            Library::Reference => REFERENCE.join("include"),
            Library::Perilune => project(format!("include/lua{LUA_VERSION}")),
        }
    }

    /// The static library.
    pub fn archive(self) -> PathBuf {
        match self {
            Library::Reference => REFERENCE.join(format!("lib/liblua{LUA_VERSION}.a")),
            Library::Perilune => PERILUNE.clone(),
        }
    }
}

/// The target triple, which `cc` cannot find by itself outside a build script.
pub(super) static TARGET: LazyLock<String> = LazyLock::new(|| {
    Command::new("rustc").args(["--print", "host-tuple"]).run().success().trim().to_owned()
});

static REFERENCE: LazyLock<PathBuf> = LazyLock::new(|| {
    let (version, release) = match VERSION {
        Version::Lua54 => (lua_src::Lua54, "5.4.9"),
        Version::Lua55 => (lua_src::Lua55, "5.5.1"),
    };
    let directory = cache(&format!("reference-{release}"));
    let _lock = lock(&directory);
    let finished = directory.join("finished");
    if !finished.exists() {
        let mut build = lua_src::Build::new();
        build.out_dir(&directory).target(&TARGET).opt_level("2").debug(false).build(version);
        fs::write(finished, "").unwrap();
    }
    directory
});

/// Cargo built the archive along with this binary, under a hashed name. Asked for the same
/// build again, it does nothing but report the name.
static PERILUNE: LazyLock<PathBuf> = LazyLock::new(|| {
    let features = [
        ("default", cfg!(feature = "default")),
        ("lua54", cfg!(feature = "lua54")),
        ("lua55", cfg!(feature = "lua55")),
        ("jit", cfg!(feature = "jit")),
        ("cli", cfg!(feature = "cli")),
        ("stress", cfg!(feature = "stress")),
        ("api-check", cfg!(feature = "api-check")),
        ("portable", cfg!(feature = "portable")),
    ];
    let executable = std::env::current_exe().unwrap();
    let profile = match executable.ancestors().nth(2).and_then(Path::file_name).unwrap() {
        directory if directory == "debug" => "test".as_ref(),
        directory => directory,
    };
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(project("")).args(["test", "--no-run", "--test", "suite", "--offline"]);
    cargo.args(["--message-format=json", "--profile"]).arg(profile);
    cargo.arg("--target-dir").arg(Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap());
    cargo.arg("--no-default-features");
    for (feature, _) in features.iter().filter(|(_, enabled)| *enabled) {
        cargo.args(["--features", feature]);
    }
    let report = cargo.run().success();
    let archive =
        report.split('"').find(|word| word.contains("libperilune") && word.ends_with(".a"));
    archive.expect("cargo reports the static library").into()
});

/// [`Library::Perilune`] as `liblua5.x.so.0`, linked as `make install` links it.
pub fn shared_library() -> &'static Path {
    static PATH: LazyLock<PathBuf> = LazyLock::new(|| {
        let name = format!("lua{LUA_VERSION}");
        let (directory, workshop) = (cache("shared/lib"), cache("shared/workshop"));
        let _lock = lock(&workshop);
        let mut link = Command::new(project("scripts/link-library.sh"));
        link.arg(&*PERILUNE).args([LUA_VERSION, &name]).arg(&workshop);
        link.args(["cc", "-lm", "-ldl", "-lpthread"]).run().success();
        let file = format!("lib{name}.so.0");
        fs::rename(workshop.join(&file), directory.join(&file)).unwrap();
        directory.join(file)
    });
    &PATH
}

/// `perilune-run` in a prefix that holds [`shared_library`].
#[cfg(feature = "cli")]
pub fn perilune_run() -> &'static Path {
    static PATH: LazyLock<PathBuf> = LazyLock::new(|| {
        shared_library();
        let directory = cache("shared/bin");
        let _lock = lock(&directory);
        let (partial, program) = (directory.join("partial"), directory.join("perilune-run"));
        // Copying it here would let a child of another thread inherit it open for writing.
        Command::new("cp").arg(env!("CARGO_BIN_EXE_perilune-run")).arg(&partial).run().success();
        fs::rename(partial, &program).unwrap();
        program
    });
    &PATH
}
