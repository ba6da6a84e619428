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

use crate::support::{Engine, LUA_VERSION, Run, test_scripts};

struct Script {
    path: PathBuf,
    source: String,
}

impl Script {
    fn all() -> Vec<Script> {
        let mut paths = test_scripts();
        let wanted = env::var("PERILUNE_SCRIPTS").unwrap_or_default();
        paths.retain(|path| path.to_string_lossy().contains(&wanted));
        let read = |path| Script { source: fs::read_to_string(&path).unwrap(), path };
        paths.into_iter().map(read).filter(Script::suits_this_version).collect()
    }

    /// What follows `prefix` on a line. A misspelt version would hide the script from both builds.
    fn setting(&self, prefix: &str, choices: &[&str]) -> Option<&str> {
        let value = self.source.lines().find_map(|line| line.strip_prefix(prefix))?;
        assert!(choices.contains(&value), "{:?}: {value:?} is not in {choices:?}", self.path);
        Some(value)
    }

    fn suits_this_version(&self) -> bool {
        self.setting("-- only: ", &["5.4", "5.5"]).is_none_or(|version| version == LUA_VERSION)
    }

    fn dialect(&self) -> Option<&str> {
        self.setting("-- dialect: ", &["lua", "mixed", "lus"])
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
    fn check(&self, engine: Engine, environment: &[(&str, &str)]) -> Result<(), String> {
        let (directory, name) = (self.path.parent().unwrap(), self.path.file_name().unwrap());
        let mut command = engine.command();
        command.envs(self.dialect().map(|name| ("PERILUNE_DIALECT", name)));
        let outcome =
            command.current_dir(directory).envs(environment.iter().copied()).arg(name).run();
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
    check_all_with(engine, &[]);
}

fn check_all_with(engine: Engine, environment: &[(&str, &str)]) {
    let mut scripts = Script::all();
    assert!(!scripts.is_empty(), "no script is selected");
    if engine == Engine::Reference {
        scripts.retain(|script| script.dialect().is_none());
    }
    if matches!(engine, Engine::Stressed { .. }) {
        scripts.retain(|script| !script.is_heavy());
    }
    let failures: Vec<_> =
        scripts.iter().filter_map(|script| script.check(engine, environment).err()).collect();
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
    use super::{Engine, Run, check_all, check_all_with};

    /// Without this, the other tests could be running with no stress at all.
    #[test]
    fn the_modes_collect() {
        let code = "collectgarbage 'incremental' collectgarbage() \
                    local weak = setmetatable({ {} }, { __mode = 'v' }) \
                    for _ = 1, 20 do local _ = {} end io.write(type(weak[1]))";
        for (modes, left) in [("", "table"), ("collect", "nil"), ("emergency", "nil")] {
            let mut command = Engine::Stressed { modes, jit: "off" }.command();
            assert_eq!(command.args(["-e", code]).run().success(), left, "{modes}");
        }
    }

    #[test]
    fn collecting_at_every_chance() {
        check_all(Engine::Stressed { modes: "collect,verify", jit: "off" });
    }

    /// `lua` starts in generational mode, but other hosts do not.
    #[test]
    fn collecting_incrementally_at_every_chance() {
        let engine = Engine::Stressed { modes: "collect,verify", jit: "eager" };
        check_all_with(engine, &[("LUA_INIT", "collectgarbage 'incremental'")]);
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
