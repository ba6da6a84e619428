//! Search paths: their defaults, and looking for a file along one.
//!
//! When the library is built, `PERILUNE_PREFIX` adds the directories under an install prefix to
//! the defaults, and `PERILUNE_PATH` and `PERILUNE_CPATH` replace them.

use crate::heap::{Gc, Str, Table};
use crate::memory::OutOfMemory;
use crate::parts;
use crate::stdlib::builder::{Builder, append_all};
use crate::stdlib::pace::Pace;
use crate::system::file::File;
use crate::system::process;
use crate::version::library::{C_PATH_VARIABLES, PATH_VARIABLES, VERSION_DIRECTORY};
use crate::vm::{Result, State};
use std::ffi::CStr;

/// One of the two paths in the `package` table.
pub struct SearchPath {
    pub field: &'static str,
    variables: [&'static CStr; 2],
    built_in: Option<&'static str>,
    /// The default templates under a prefix, `$`, with `#` for the version.
    under_prefix: &'static str,
    /// Those that follow: Debian's, where `@` is the architecture, and the working directory's.
    others: &'static str,
}

pub const LUA_MODULES: SearchPath = SearchPath {
    field: "path",
    variables: PATH_VARIABLES,
    built_in: option_env!("PERILUNE_PATH"),
    under_prefix: "$/share/lua/#/?.lua;$/share/lua/#/?/init.lua;$/lib/lua/#/?.lua;$/lib/lua/#/?/init.lua;",
    others: "/usr/share/lua/#/?.lua;/usr/share/lua/#/?/init.lua;./?.lua;./?/init.lua",
};

pub const C_MODULES: SearchPath = SearchPath {
    field: "cpath",
    variables: C_PATH_VARIABLES,
    built_in: option_env!("PERILUNE_CPATH"),
    under_prefix: "$/lib/lua/#/?.so;",
    others: "/usr/lib/@-linux-gnu/lua/#/?.so;/usr/lib/lua/#/?.so;/usr/local/lib/lua/#/loadall.so;./?.so",
};

const LOCAL_PREFIX: &str = "/usr/local";

impl SearchPath {
    /// Sets the path in `package` from the environment, where `;;` stands for the default.
    pub fn install(&self, state: &State, package: Gc<Table>) -> Result<()> {
        let ignores_environment =
            state.push_field(state.registry().into(), "LUA_NOENV")?.is_truthy();
        state.discard(1);
        let mut path = state.builder();
        let mut variables = self.variables.iter().filter(|_| !ignores_environment);
        let given = variables.find_map(|name| {
            process::with_variable(name, |value| Some(self.append_given(value?, &mut path)))
        });
        given.unwrap_or_else(|| self.append_default(&mut path))?;
        state.push_bytes(&path)?;
        state.put_top(package, self.field)
    }

    fn append_given(
        &self,
        given: &[u8],
        path: &mut Builder,
    ) -> std::result::Result<(), OutOfMemory> {
        let Some(mark) = given.windows(2).position(|pair| pair == b";;") else {
            return append_all(path, &[given]);
        };
        append_all(path, &[&given[..mark + usize::from(mark > 0)]])?;
        self.append_default(path)?;
        append_all(path, &[if mark + 2 < given.len() { &given[mark + 1..] } else { &[] }])
    }

    fn append_default(&self, path: &mut Builder) -> std::result::Result<(), OutOfMemory> {
        if let Some(built_in) = self.built_in {
            return path.append(built_in.as_bytes());
        }
        let mut expand = |templates: &str, prefix: &str| {
            templates.bytes().try_for_each(|byte| match byte {
                b'$' => path.append(prefix.as_bytes()),
                b'#' => path.append(VERSION_DIRECTORY.as_bytes()),
                b'@' => path.append(std::env::consts::ARCH.as_bytes()),
                _ => path.push(byte),
            })
        };
        let prefix = option_env!("PERILUNE_PREFIX").unwrap_or_default().trim_end_matches('/');
        if !["", "/usr", LOCAL_PREFIX].contains(&prefix) {
            expand(self.under_prefix, prefix)?;
        }
        expand(self.under_prefix, LOCAL_PREFIX)?;
        expand(self.others, "")
    }
}

/// Appends `text` with every `pattern` in it replaced. An empty pattern is nowhere.
pub fn append_replacing(
    state: &State,
    out: &mut Builder,
    mut text: &[u8],
    pattern: &[u8],
    replacement: &[u8],
) -> Result<()> {
    while !pattern.is_empty()
        && let Some(at) = text.windows(pattern.len()).position(|piece| piece == pattern)
    {
        append_all(out, &[&text[..at], replacement])?;
        text = &text[at + pattern.len()..];
        state.poll()?;
    }
    Ok(append_all(out, &[text])?)
}

/// Pushes and gives the name of the first readable file that a template of `path` makes of `name`.
/// If there is none, pushes the list of those tried. With `finds_lus`, each `.lua` file is
/// preceded by its `.lus` twin.
pub fn search(state: &State, name: &[u8], path: &[u8], finds_lus: bool) -> Result<Option<Str>> {
    let (mut candidates, mut tried) = (state.builder(), state.builder());
    append_replacing(state, &mut candidates, path, b"?", name)?;
    let mut pace = Pace::new(state);
    for candidate in candidates.split(|&byte| byte == b';') {
        let twin = candidate.strip_suffix(b".lua").filter(|_| finds_lus).map(|stem| (stem, ".lus"));
        for (stem, suffix) in twin.into_iter().chain([(candidate, "")]) {
            let file_name = state.push_message(parts![stem, suffix])?;
            if File::open(file_name.c_str(), c"r").map(File::close).is_ok() {
                return Ok(Some(file_name));
            }
            let separator: &[u8] = if tried.is_empty() { b"" } else { b"\n\t" };
            append_all(&mut tried, &[separator, b"no file '", file_name.bytes(), b"'"])?;
            state.discard(1);
            pace.advance(256)?;
        }
    }
    state.push_bytes(&tried).map(|_| None)
}
