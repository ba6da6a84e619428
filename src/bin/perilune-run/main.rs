//! `perilune-run PROGRAM ARGUMENTS…` runs an existing program on Perilune.
//!
//! It puts the libraries that were installed with it first on the loader's path, which reaches
//! plug-ins and child processes too. Before that it looks at the program, so that one which
//! would quietly go on using another Lua is refused with the reason.

mod linkage;
#[path = "../common/profile.rs"]
mod profile;
mod profiling;

use std::env;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use linkage::Dependency;

const USAGE: &str = "usage: perilune-run [--profile=FILE] [--] PROGRAM [ARGUMENT]...";

const PROFILE: &str = "--profile=";

const VERSIONS: [&str; 2] = ["5.4", "5.5"];

fn main() -> ExitCode {
    run(env::args_os().skip(1)).unwrap_or_else(|message| {
        eprintln!("perilune-run: {message}");
        ExitCode::FAILURE
    })
}

fn run(mut words: impl Iterator<Item = OsString>) -> Result<ExitCode, String> {
    let missing = || format!("no program given ({USAGE})");
    let mut profile = None;
    let program = loop {
        let word = words.next().ok_or_else(missing)?;
        match word.to_string_lossy().as_ref() {
            "--" => break words.next().ok_or_else(missing)?,
            "--help" | "-h" => {
                println!("{USAGE}");
                return Ok(ExitCode::SUCCESS);
            }
            "--profile" | "--profile=" => return Err("--profile= needs the name of a file".into()),
            option if option.starts_with(PROFILE) => {
                profile = Some(PathBuf::from(OsStr::from_bytes(&word.as_bytes()[PROFILE.len()..])));
            }
            option if option.starts_with('-') => {
                return Err(format!("unrecognized option '{option}'"));
            }
            _ => break word,
        }
    };
    let mut command = on_perilune(&program)?;
    command.args(words);
    match profile {
        Some(path) => profiling::run(command, &path),
        None => Err(format!("{}: {}", program.display(), command.exec())),
    }
}

/// The command that starts `program` with our libraries in place of the system's.
fn on_perilune(program: &OsStr) -> Result<Command, String> {
    let executable = linkage::executable_of(program)?;
    let name = executable.display();
    if linkage::is_privileged(&executable) {
        return Err(format!("{name} is setuid or setgid, so its libraries cannot be replaced"));
    }
    let libraries = library_directory()?;
    let library_path = prepended("LD_LIBRARY_PATH", &libraries)?;
    let dependencies = linkage::dependencies(&executable, &library_path)?;
    let lua = dependencies.iter().find_map(|library| Some((library, library.lua_version()?)));

    let others = dependencies.iter().filter_map(|library| library.path.as_ref());
    let mut suspects = [&executable].into_iter().chain(others.filter(|_| lua.is_none()));
    if let Some(file) = suspects.find(|file| linkage::contains_lua(file)) {
        let file = file.display();
        return Err(format!(
            "{file} has Lua linked in statically; Perilune replaces only a shared liblua 5.4 or 5.5"
        ));
    }

    let mut command = Command::new(program);
    command.env("LD_LIBRARY_PATH", library_path);
    if let Some((needed, version)) = lua {
        let ours = replacement(needed, &version, &libraries)
            .map_err(|reason| format!("{name} needs Lua {version}, {reason}"))?;
        // The program has a search path of its own, or knows the library by another name.
        if needed.path.as_ref() != Some(&ours) {
            command.env("LD_PRELOAD", prepended("LD_PRELOAD", &ours)?);
        }
    }
    Ok(command)
}

/// Our library for `needed`, or why there is none.
fn replacement(needed: &Dependency, version: &str, directory: &Path) -> Result<PathBuf, String> {
    if !VERSIONS.contains(&version) {
        return Err("which Perilune does not implement".to_owned());
    }
    let flavour = if needed.name.contains("-c++") { "-c++" } else { "" };
    let path = directory.join(format!("liblua{version}{flavour}.so.0"));
    if !path.exists() {
        return Err(format!(
            "but {} is not installed (make install LUA={version})",
            path.display()
        ));
    }
    Ok(path)
}

/// Where our libraries are: beside this program in a build, or in its prefix once installed.
fn library_directory() -> Result<PathBuf, String> {
    let own = env::current_exe().map_err(|error| format!("cannot find this program: {error}"))?;
    let [beside, prefix] = [1, 2].map(|up| own.ancestors().nth(up).unwrap_or(Path::new("/")));
    let has_library = |directory: &PathBuf| {
        VERSIONS.iter().any(|version| directory.join(format!("liblua{version}.so.0")).exists())
    };
    let installed = prefix.join("lib");
    let problem =
        format!("no Perilune library is installed in {} (make install)", installed.display());
    [beside.to_owned(), installed].into_iter().find(has_library).ok_or(problem)
}

/// The list of paths in `variable`, with `first` before them.
fn prepended(variable: &str, first: &Path) -> Result<OsString, String> {
    let rest = env::var_os(variable).filter(|list| !list.is_empty());
    let paths = [first.to_owned()].into_iter().chain(rest.iter().flat_map(env::split_paths));
    env::join_paths(paths).map_err(|error| format!("{}: {error}", first.display()))
}
