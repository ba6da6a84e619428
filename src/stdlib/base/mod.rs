//! The basic functions.

mod collector;
mod control;
mod conversion;
mod loading;
mod tables;

use super::{Functions, Library};
use crate::builtin;
use crate::compiler::Dialect;
use crate::system::file::File;
use crate::version::library::VERSION_NAME;
use crate::vm::{Result, State};

pub static LIBRARY: Library = Library {
    name: "_G",
    open: builtin!(open),
    functions: &[FUNCTIONS, PROTECTED_CALLS, &[("", tables::IPAIRS_STEP)]],
};

static FUNCTIONS: Functions = &[
    (
        "assert",
        builtin!(control::assert, fast: control::quick_assert, first: control::first_asserted, is: Assert),
    ),
    ("collectgarbage", builtin!(collector::collect_garbage)),
    ("dofile", builtin!(loading::do_file)),
    ("error", builtin!(control::error)),
    (
        "getmetatable",
        builtin!(tables::get_metatable, fast: tables::quick_get_metatable, is: GetMetatable),
    ),
    ("ipairs", builtin!(tables::ipairs, is: Ipairs(tables::IPAIRS_STEP))),
    ("load", builtin!(loading::load)),
    ("loadfile", builtin!(loading::load_file)),
    ("next", tables::NEXT),
    ("pairs", builtin!(tables::pairs, is: Pairs(tables::NEXT))),
    ("print", builtin!(print)),
    ("rawequal", builtin!(tables::raw_equal, fast: tables::quick_raw_equal, is: RawEqual)),
    ("rawget", builtin!(tables::raw_get, fast: tables::quick_raw_get, is: RawGet)),
    ("rawlen", builtin!(tables::raw_length, fast: tables::quick_raw_length, is: RawLen)),
    ("rawset", builtin!(tables::raw_set, fast: tables::quick_raw_set)),
    (
        "select",
        builtin!(control::select, fast: control::quick_select, first: control::first_selected, is: Select),
    ),
    (
        "setmetatable",
        builtin!(tables::set_metatable, fast: tables::quick_set_metatable, is: SetMetatable),
    ),
    ("tonumber", builtin!(conversion::to_number, fast: conversion::quick_to_number)),
    ("tostring", builtin!(conversion::to_string, fast: conversion::quick_to_string)),
    ("type", builtin!(conversion::type_of, fast: conversion::quick_type_of, is: Type)),
    ("warn", builtin!(warn)),
];

/// Lus has `catch` instead.
static PROTECTED_CALLS: Functions = &[
    ("pcall", builtin!(control::pcall, is: Pcall)),
    ("xpcall", builtin!(control::xpcall, is: Xpcall)),
];

fn open(state: &State) -> Result<usize> {
    let globals = state.globals();
    state.push(globals);
    let is_lus = state.global().dialect.get() == Dialect::Lus;
    for &(name, builtin) in FUNCTIONS.iter().chain(if is_lus { &[] } else { PROTECTED_CALLS }) {
        state.assign_field(globals, name, builtin)?;
    }
    state.assign_field(globals, LIBRARY.name, globals)?;
    state.assign_field(globals, "_VERSION", state.heap().string(VERSION_NAME.as_bytes())?)?;
    Ok(1)
}

fn print(state: &State) -> Result<usize> {
    let output = File::standard_output();
    for number in 1..=state.count() {
        let text = state.push_display(state.get(number))?;
        if number > 1 {
            output.write(b"\t");
        }
        output.write(text.bytes());
        state.discard(1);
    }
    output.write(b"\n");
    // `print` has no way to report a failure.
    let _ = output.flush();
    Ok(0)
}

fn warn(state: &State) -> Result<usize> {
    // All pieces are checked first, so that no warning is left unfinished.
    let count = state.count().max(1);
    (1..=count).try_for_each(|number| state.check_string(number).map(drop))?;
    for number in 1..=count {
        state.warn(state.check_string(number)?.c_str(), number < count)?;
    }
    Ok(0)
}
