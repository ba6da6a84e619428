//! C programs and modules, compiled against either library.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use perilune::version::{VERSION, Version};

use super::library::TARGET;
use super::{Library, Run, cache, lock, project};

/// A C or C++ source file, and how to compile it.
pub struct Program {
    source: PathBuf,
    flags: Vec<OsString>,
}

impl Program {
    /// The program at this path in the checkout.
    pub fn new(source: impl AsRef<Path>) -> Program {
        Program { source: project(source), flags: Vec::new() }
    }

    pub fn flag(mut self, flag: impl Into<OsString>) -> Program {
        self.flags.push(flag.into());
        self
    }

    /// Builds an executable that holds all of `library` and exports it to modules.
    pub fn host(&self, library: Library) -> PathBuf {
        let link: [OsString; 9] = [
            "-Wl,--whole-archive".into(),
            library.archive().into(),
            "-Wl,--no-whole-archive,--gc-sections".into(),
            "-Wl,--export-dynamic-symbol=lua*".into(),
            "-Wl,--export-dynamic-symbol=perilune_*".into(),
            "-Wl,-z,noexecstack".into(),
            "-lm".into(),
            "-ldl".into(),
            "-pthread".into(),
        ];
        self.linked(&library.headers(), library.name(), &link)
    }

    /// Builds a module for `require`, with the headers of `library`.
    pub fn module(&self, library: Library) -> PathBuf {
        self.build(&library.headers(), library.name(), "so", &["-shared"])
    }

    /// Builds an executable with these arguments for the linker, under the name of a `variant`.
    pub fn linked(&self, headers: &Path, variant: &str, link: &[impl AsRef<OsStr>]) -> PathBuf {
        self.build(headers, variant, "", link)
    }

    /// Compiles into a file that is replaced at once, so that a test still running the
    /// previous one is not disturbed.
    fn build(
        &self,
        headers: &Path,
        variant: &str,
        extension: &str,
        link: &[impl AsRef<OsStr>],
    ) -> PathBuf {
        let name = Path::new(self.source.file_stem().unwrap());
        let directory = cache(&format!("programs/{variant}/{}", name.display()));
        let _lock = lock(&directory);
        let (partial, output) = (directory.join("partial"), directory.join(name));
        self.compile(headers).arg("-o").arg(&partial).args(link).run().success();
        let output = output.with_extension(extension);
        fs::rename(partial, &output).unwrap();
        output
    }

    /// The compiler's command line up to the source file, for a caller that links by itself.
    pub fn compile(&self, headers: &Path) -> Command {
        let mut build = cc::Build::new();
        build.cargo_metadata(false).target(&TARGET).host(&TARGET).opt_level(2).debug(false);
        build.cpp(self.source.extension().is_some_and(|extension| extension == "cpp"));
        build.warnings(true).extra_warnings(true).warnings_into_errors(true).include(headers);
        if VERSION == Version::Lua54 {
            build.define("LUA_COMPAT_5_3", None);
        }
        let mut command = build.get_compiler().to_command();
        command.arg(&self.source).args(&self.flags);
        command
    }
}

const SCRIPT_HOST: &str = "c-tests/hosts/run-script.c";

/// The reference behind a small host: `PATH [-e CODE]... [SCRIPT [ARGUMENT]...]`, where the
/// script `-` is standard input. An error prints a traceback and gives status 1.
pub fn reference_lua() -> &'static Path {
    static PATH: LazyLock<PathBuf> =
        LazyLock::new(|| Program::new(SCRIPT_HOST).host(Library::Reference));
    &PATH
}

/// Perilune behind the same host as [`reference_lua`].
pub fn perilune_host() -> &'static Path {
    static PATH: LazyLock<PathBuf> =
        LazyLock::new(|| Program::new(SCRIPT_HOST).host(Library::Perilune));
    &PATH
}
