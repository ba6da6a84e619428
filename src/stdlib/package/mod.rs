//! The `package` library, and `require`.

mod native;
mod paths;

use super::auxiliary::{LOADED_TABLE, PRELOAD_TABLE};
use super::builder::append_all;
use super::{Functions, Library};
use crate::compiler::Dialect;
use crate::heap::Str;
use crate::vm::{Builtin, Result, State};
use crate::{builtin, parts};
use native::Missing;
use paths::{C_MODULES, LUA_MODULES, SearchPath};

pub static LIBRARY: Library = Library {
    name: "package",
    open: builtin!(open),
    functions: &[FUNCTIONS, SEARCHERS, &[("", REQUIRE)]],
};

static FUNCTIONS: Functions =
    &[("loadlib", builtin!(load_library)), ("searchpath", builtin!(search_path))];

/// These and `require` have the `package` table as their upvalue.
static SEARCHERS: Functions = &[
    ("", builtin!(search_preloaded)),
    ("", builtin!(search_lua)),
    ("", builtin!(search_c)),
    ("", builtin!(search_c_root)),
];

static REQUIRE: &Builtin = builtin!(require);

fn open(state: &State) -> Result<usize> {
    let registry = state.registry().into();
    state.push_subtable(registry, native::LOADED_LIBRARIES)?;
    let package = state.push_library(FUNCTIONS, 6)?;
    let searchers = state.push_table(SEARCHERS.len(), 0)?;
    for (index, &(_, searcher)) in SEARCHERS.iter().enumerate() {
        state.push(package);
        state.push_closure(searcher, 1)?;
        searchers.set_item(state.heap(), index, state.pop());
    }
    state.put_top(package, "searchers")?;
    LUA_MODULES.install(state, package)?;
    C_MODULES.install(state, package)?;
    state.push_string("/\n;\n?\n!\n-\n")?;
    state.put_top(package, "config")?;
    for (field, key) in [("loaded", LOADED_TABLE), ("preload", PRELOAD_TABLE)] {
        state.push_subtable(registry, key)?;
        state.put_top(package, field)?;
    }
    state.push(package);
    state.push_closure(REQUIRE, 1)?;
    state.assign_field(state.globals(), "require", state.pop())?;
    Ok(1)
}

/// Names and paths end at a zero byte, as they do for the system.
fn check_name<'a>(state: &State, number: usize) -> Result<&'a [u8]> {
    Ok(state.check_string(number)?.c_str().to_bytes())
}

fn load_library(state: &State) -> Result<usize> {
    let (path, name) = (state.check_string(1)?.c_str(), state.check_string(2)?.c_str());
    let Err(missing) = native::push_function(state, path, name)? else { return Ok(1) };
    state.give_failure()?;
    state.push_string(if missing == Missing::Library { "open" } else { "init" }).map(|_| 3)
}

fn search_path(state: &State) -> Result<usize> {
    let (name, path) = (check_name(state, 1)?, check_name(state, 2)?);
    let separator = state.optional_string(3)?.map_or(c".", Str::c_str).to_bytes();
    let replacement = state.optional_string(4)?.map_or(c"/", Str::c_str).to_bytes();
    let mut file_name = state.builder();
    paths::append_replacing(state, &mut file_name, name, separator, replacement)?;
    if paths::search(state, &file_name, path, false)?.is_some() {
        return Ok(1);
    }
    state.give_failure()
}

/// Pushes and gives the name of a module's file, or pushes the list of those tried.
fn find_module(
    state: &State,
    name: &[u8],
    along: &SearchPath,
    finds_lus: bool,
) -> Result<Option<Str>> {
    state.push_field(state.upvalue(0), along.field)?;
    let path = state.coerce_to_string(state.count())?;
    let path =
        path.ok_or_else(|| state.fail(parts!["'package.", along.field, "' must be a string"]))?;
    let mut file_name = state.builder();
    paths::append_replacing(state, &mut file_name, name, b".", b"/")?;
    paths::search(state, &file_name, path.c_str().to_bytes(), finds_lus)
}

/// Returns the loader on top of the stack and its file, or raises with the message that is there.
fn give_loader(state: &State, is_loaded: bool, file: Str) -> Result<usize> {
    if is_loaded {
        state.push(file);
        return Ok(2);
    }
    let (name, reason) = (check_name(state, 1)?, check_name(state, state.count())?);
    Err(state.fail(parts!["error loading module '", name, "' from file '", file, "':\n\t", reason]))
}

fn search_preloaded(state: &State) -> Result<usize> {
    let name = check_name(state, 1)?;
    let preloaded = state.push_field(state.registry().into(), PRELOAD_TABLE)?;
    if state.push_field(preloaded, name)?.is_nil() {
        return state.push_message(parts!["no field package.preload['", name, "']"]).map(|_| 1);
    }
    state.push_string(":preload:").map(|_| 2)
}

fn search_lua(state: &State) -> Result<usize> {
    let finds_lus = state.global().dialect.get() == Dialect::Lus;
    let Some(file) = find_module(state, check_name(state, 1)?, &LUA_MODULES, finds_lus)? else {
        return Ok(1);
    };
    give_loader(state, state.load_file(Some(file.c_str()), None)?.is_ok(), file)
}

fn search_c(state: &State) -> Result<usize> {
    let name = check_name(state, 1)?;
    let Some(file) = find_module(state, name, &C_MODULES, false)? else { return Ok(1) };
    give_loader(state, native::push_opener(state, file.c_str(), name)?.is_ok(), file)
}

/// Looks for a submodule in the library of its root module.
fn search_c_root(state: &State) -> Result<usize> {
    let name = check_name(state, 1)?;
    let Some(dot) = memchr::memchr(b'.', name) else { return Ok(0) };
    let Some(file) = find_module(state, &name[..dot], &C_MODULES, false)? else { return Ok(1) };
    match native::push_opener(state, file.c_str(), name)? {
        Err(Missing::Function) => {
            state.push_message(parts!["no module '", name, "' in file '", file, "'"]).map(|_| 1)
        }
        outcome => give_loader(state, outcome.is_ok(), file),
    }
}

/// Pushes the loader and the loader data from the first searcher that has them.
fn find_loader(state: &State, name: &[u8]) -> Result<()> {
    let searchers = state.push_field(state.upvalue(0), "searchers")?.as_table();
    let searchers =
        searchers.ok_or_else(|| state.fail(parts!["'package.searchers' must be a table"]))?;
    let mut reasons = state.builder();
    let in_turn = (1..).map(|key| searchers.get_integer(state.heap(), key));
    for searcher in in_turn.take_while(|searcher| !searcher.is_nil()) {
        state.push(searcher);
        state.push_bytes(name)?;
        state.call(1, Some(2))?;
        if state.peek(1).is_function() {
            return Ok(());
        } else if let Some(reason) = state.coerce_to_string(state.count() - 1)? {
            append_all(&mut reasons, &[b"\n\t", reason.bytes()])?;
        }
        state.discard(2);
    }
    Err(state.fail(parts!["module '", name, "' not found:", &*reasons]))
}

fn require(state: &State) -> Result<usize> {
    let name = check_name(state, 1)?;
    state.set_count(1);
    let loaded = state.push_field(state.registry().into(), LOADED_TABLE)?;
    if state.push_field(loaded, name)?.is_truthy() {
        return Ok(1);
    }
    find_loader(state, name)?;
    let (loader, data) = (state.peek(1), state.peek(0));
    [loader, state.get(1), data].into_iter().for_each(|value| state.push(value));
    state.call(2, Some(1))?;
    if !state.peek(0).is_nil() {
        state.assign_field(loaded, name, state.peek(0))?;
    }
    if state.push_field(loaded, name)?.is_nil() {
        state.poke(0, true);
        state.assign_field(loaded, name, true)?;
    }
    state.push(data);
    Ok(2)
}
