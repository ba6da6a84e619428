//! Finds out how a program comes by its Lua.

use std::env;
use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use memchr::memmem;

/// The system follows no more `#!` lines than this.
const INTERPRETER_DEPTH: usize = 5;

/// An error message that every version of Lua contains, stripped or not.
const LUA_MARK: &[u8] = b"attempt to compare two %s values";

/// A shared library that a program needs.
pub struct Dependency {
    pub name: String,
    /// Where the loader finds it, if anywhere.
    pub path: Option<PathBuf>,
}

impl Dependency {
    /// The version of Lua that this library is, however the distribution spells its name:
    /// `liblua5.4.so.0`, `liblua-5.4.so`, `liblua.so.5.4`, `liblua54.so`.
    pub fn lua_version(&self) -> Option<String> {
        let rest = self.name.strip_prefix("liblua")?;
        if rest.starts_with("jit") {
            return Some("5.1 (LuaJIT)".to_owned());
        }
        let rest = rest.trim_start_matches(".so.").trim_start_matches('-').strip_prefix('5')?;
        let mut characters = rest.trim_start_matches('.').chars();
        let minor = characters.next().filter(char::is_ascii_digit)?;
        // Debian names modules alike: `liblua5.4-lpeg.so.2`.
        let suffix = characters.as_str().trim_start_matches("-c++");
        (suffix.is_empty() || suffix.starts_with('.')).then(|| format!("5.{minor}"))
    }
}

/// The file that a shell would run for `command`.
fn locate(command: &OsStr) -> Result<PathBuf, String> {
    let is_executable = |path: &PathBuf| {
        fs::metadata(path)
            .is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    };
    if command.as_bytes().contains(&b'/') {
        let path = Some(PathBuf::from(command)).filter(is_executable);
        return path.ok_or_else(|| format!("{}: not an executable file", command.display()));
    }
    let directories = env::var_os("PATH").unwrap_or_default();
    let mut candidates = env::split_paths(&directories).map(|directory| directory.join(command));
    candidates.find(is_executable).ok_or_else(|| format!("{}: not found", command.display()))
}

/// The binary that runs `command`: the command itself or, for a script, its interpreter.
pub fn executable_of(command: &OsStr) -> Result<PathBuf, String> {
    let mut path = locate(command)?;
    for _ in 0..INTERPRETER_DEPTH {
        let contents = fs::read(&path).unwrap_or_default();
        let Some(script) = contents.strip_prefix(b"#!") else { break };
        let line = script.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let Some(interpreter) = words.find(|word| {
            !word.ends_with(b"/env") && !word.starts_with(b"-") && !word.contains(&b'=')
        }) else {
            break;
        };
        path = locate(OsStr::from_bytes(interpreter))?;
    }
    Ok(path)
}

/// All that the loader would load for `executable`, given this library path.
pub fn dependencies(executable: &Path, library_path: &OsStr) -> Result<Vec<Dependency>, String> {
    let mut ldd = Command::new("ldd");
    ldd.arg("--").arg(executable).env("LD_LIBRARY_PATH", library_path).stdin(Stdio::null());
    let listing = ldd.output().map_err(|error| format!("cannot run ldd: {error}"))?.stdout;
    let parse = |line: &str| {
        let (name, place) = line.trim().split_once(" => ")?;
        let path = place.rsplit_once(" (").map(|(path, _address)| path.into());
        Some(Dependency { name: name.to_owned(), path })
    };
    Ok(String::from_utf8_lossy(&listing).lines().filter_map(parse).collect())
}

/// Whether this file has PUC-Rio's Lua or LuaJIT compiled into it.
pub fn contains_lua(file: &Path) -> bool {
    fs::read(file).is_ok_and(|contents| memmem::find(&contents, LUA_MARK).is_some())
}

/// Whether the loader ignores the environment when it starts this file.
pub fn is_privileged(executable: &Path) -> bool {
    fs::metadata(executable).is_ok_and(|file| file.permissions().mode() & 0o6000 != 0)
}
