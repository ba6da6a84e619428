//! The programs that are timed, and what each one needs.

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use crate::engine::Engine;
use crate::support::{LUA_VERSION, files_in, project};

/// Are We Fast Yet's benchmarks with their sizes. Where the suite accepts any size, it is one
/// that takes the reference about as long as a kernel of ours.
const ARE_WE_FAST_YET: [(&str, u32); 14] = [
    ("Bounce", 600),
    ("CD", 100),
    ("DeltaBlue", 12000),
    ("Havlak", 1),
    ("Json", 50),
    ("List", 800),
    ("Mandelbrot", 500),
    ("NBody", 250000),
    ("Permute", 400),
    ("Queens", 600),
    ("Richards", 15),
    ("Sieve", 1500),
    ("Storage", 250),
    ("Towers", 250),
];

/// Programs that share a table and a mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Kernels,
    Applications,
    AreWeFastYet,
    Costs,
}

impl Group {
    /// Its name on the command line, and its directory.
    pub fn key(self) -> &'static str {
        match self {
            Group::Kernels => "kernels",
            Group::Applications => "applications",
            Group::AreWeFastYet => "awfy",
            Group::Costs => "costs",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Group::Kernels => "Kernels",
            Group::Applications => "Applications",
            Group::AreWeFastYet => "Are We Fast Yet",
            Group::Costs => "Start-up and compiling",
        }
    }
}

pub struct Program {
    pub group: Group,
    pub name: String,
    /// The host's command line.
    pub arguments: Vec<OsString>,
    /// The languages listed in a `-- runs on:` comment; without one, it runs on all.
    languages: Option<String>,
}

impl Program {
    /// Every program that the Lua version under test can run.
    pub fn all(awfy: Option<&Path>) -> Result<Vec<Program>, String> {
        let mut programs = Program::ours(Group::Kernels);
        programs.extend(Program::ours(Group::Applications));
        if let Some(directory) = awfy {
            programs.extend(Program::are_we_fast_yet(directory)?);
        }
        programs.extend(Program::ours(Group::Costs));
        programs.retain(|program| program.runs_on(Engine::Reference));
        Ok(programs)
    }

    fn ours(group: Group) -> Vec<Program> {
        let paths = files_in(&project("benches").join(group.key()), "lua");
        let programs = paths.into_iter().map(|path| {
            let source = fs::read_to_string(&path).unwrap();
            let languages = source.lines().find_map(|line| line.strip_prefix("-- runs on:"));
            Program {
                group,
                name: path.file_stem().unwrap().to_string_lossy().into_owned(),
                arguments: vec![path.into()],
                languages: languages.map(str::to_owned),
            }
        });
        programs.collect()
    }

    fn are_we_fast_yet(directory: &Path) -> Result<[Program; 14], String> {
        let harness = directory.join("harness.lua");
        if !harness.exists() {
            return Err(format!("{} has no harness.lua", directory.display()));
        }
        Ok(ARE_WE_FAST_YET.map(|(name, size)| Program {
            group: Group::AreWeFastYet,
            name: name.to_owned(),
            arguments: vec![(&harness).into(), name.into(), "1".into(), size.to_string().into()],
            languages: None,
        }))
    }

    pub fn runs_on(&self, engine: Engine) -> bool {
        let language = if engine == Engine::LuaJit { "LuaJIT" } else { LUA_VERSION };
        self.languages.as_ref().is_none_or(|languages| languages.contains(language))
    }
}
