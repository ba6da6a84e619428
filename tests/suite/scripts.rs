//! The Lua scripts under `tests/scripts/`, each with its expected output inline.
//!
//! A comment `--> text` is a line that the script must print, in the order of the file; a tab is
//! written as two spaces. `--5.4> text` and `--5.5> text` hold for one version. Three more comments
//! stand on a line of their own: `-- only: 5.5` leaves the script out for the other version;
//! `-- heavy` leaves it out of the stress modes, where it would take hours; and `-- dialect: lus`
//! runs it in that dialect, and not on the reference.
//!
//! `PERILUNE_SCRIPTS=word` runs only the scripts whose path contains the word.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::support::{Engine, LUA_VERSION, Run, files_in, project};

struct Script {
    path: PathBuf,
    source: String,
}

impl Script {
    fn all() -> Vec<Script> {
        let topics = fs::read_dir(project("tests/scripts")).unwrap();
        let mut paths: Vec<_> =
            topics.flat_map(|topic| files_in(&topic.unwrap().path(), "lua")).collect();
        let wanted = env::var("PERILUNE_SCRIPTS").unwrap_or_default();
        paths.retain(|path| path.to_string_lossy().contains(&wanted));
        paths.sort();
        let read = |path| Script { source: fs::read_to_string(&path).unwrap(), path };
        paths.into_iter().map(read).filter(Script::suits_this_version).collect()
    }

    fn suits_this_version(&self) -> bool {
        let only = self.source.lines().find_map(|line| line.strip_prefix("-- only: "));
        only.is_none_or(|version| version == LUA_VERSION)
    }

    fn dialect(&self) -> Option<&str> {
        self.source.lines().find_map(|line| line.strip_prefix("-- dialect: "))
    }

    fn is_heavy(&self) -> bool {
        self.source.lines().any(|line| line == "-- heavy")
    }

    /// Each expected line, after the number of the source line that holds it.
    fn expectations(&self) -> Vec<(usize, &str)> {
        let versioned = format!("--{LUA_VERSION}>");
        let lines = (1..).zip(self.source.lines());
        let expected = lines.filter_map(|(number, line)| {
            let (_, text) = line.split_once("-->").or_else(|| line.split_once(&versioned))?;
            Some((number, text.strip_prefix(' ').unwrap_or(text)))
        });
        expected.collect()
    }

    /// Runs the script from its own directory, so that messages name it briefly.
    fn check(&self, engine: Engine) -> Result<(), String> {
        let (directory, name) = (self.path.parent().unwrap(), self.path.file_name().unwrap());
        let mut command = engine.command();
        command.envs(self.dialect().map(|name| ("PERILUNE_DIALECT", name)));
        let outcome = command.current_dir(directory).arg(name).run();
        let output = outcome.stdout.replace('\t', "  ");
        let mut printed = output.lines().map(str::trim_end);
        let place = Path::new(directory.file_name().unwrap()).join(name);
        let place = place.display();
        let ending = format!("status {} {}", outcome.status, outcome.stderr);

        let expectations = self.expectations();
        assert!(!expectations.is_empty(), "{place} expects nothing");
        for (line, expected) in expectations {
            let found = printed.next().unwrap_or(&ending);
            if found != expected {
                return Err(format!("{place}:{line}\n  expected: {expected}\n     found: {found}"));
            }
        }
        match printed.next() {
            Some(extra) => Err(format!("{place}\n  unexpected: {extra}")),
            None if outcome.status == 0 && outcome.stderr.is_empty() => Ok(()),
            None => Err(format!("{place}\n  {ending}")),
        }
    }
}

fn check_all(engine: Engine) {
    let mut scripts = Script::all();
    assert!(!scripts.is_empty(), "no script is selected");
    if engine == Engine::Reference {
        scripts.retain(|script| script.dialect().is_none());
    }
    if matches!(engine, Engine::Stressed { .. }) {
        scripts.retain(|script| !script.is_heavy());
    }
    let failures: Vec<_> = scripts.iter().filter_map(|script| script.check(engine).err()).collect();
    assert!(
        failures.is_empty(),
        "{} failed on {engine:?}:\n{}",
        failures.len(),
        failures.join("\n")
    );
}

#[test]
fn on_the_reference() {
    check_all(Engine::Reference);
}

#[test]
fn interpreted() {
    check_all(Engine::Interpreter);
}

#[test]
fn by_default() {
    check_all(Engine::Default);
}

#[test]
fn compiled_when_warm() {
    check_all(Engine::Warm);
}

#[test]
fn compiled_at_once() {
    check_all(Engine::Eager);
}

#[cfg(feature = "stress")]
mod stressed {
    use super::{Engine, check_all};

    #[test]
    fn collecting_at_every_chance() {
        check_all(Engine::Stressed { modes: "collect,verify", jit: "off" });
    }

    #[test]
    fn collecting_inside_every_allocation() {
        check_all(Engine::Stressed { modes: "emergency", jit: "off" });
    }

    #[test]
    fn moving_the_stack() {
        check_all(Engine::Stressed { modes: "stack,verify", jit: "off" });
    }

    #[test]
    fn all_at_once_and_compiled() {
        check_all(Engine::Stressed { modes: "collect,emergency,stack", jit: "eager" });
    }
}
