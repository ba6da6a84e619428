//! The `os` library.

use super::builder::append_all;
use super::pace::Pace;
use super::{Functions, Library};
use crate::bytecode::until_zero;
use crate::heap::{Str, Type, Value};
use crate::system::locale::{self, Category};
use crate::system::time::{self, Conversion, Date};
use crate::system::{file, process};
use crate::vm::{Result, State};
use crate::{builtin, parts, profiler};
use std::ffi::c_int;

pub static LIBRARY: Library = Library { name: "os", open: builtin!(open), functions: &[FUNCTIONS] };

static FUNCTIONS: Functions = &[
    ("clock", builtin!(|state| state.give(time::processor_seconds()))),
    ("date", builtin!(date)),
    ("difftime", builtin!(difference)),
    ("execute", builtin!(execute)),
    ("exit", builtin!(exit)),
    ("getenv", builtin!(variable)),
    ("remove", builtin!(remove)),
    ("rename", builtin!(rename)),
    ("setlocale", builtin!(set_locale)),
    ("time", builtin!(time)),
    ("tmpname", builtin!(temporary_name)),
];

/// The keys of a date table, in the order of [`Date::fields`], with what Lua adds to C's count.
const DATE_FIELDS: [(&str, i64); 8] = [
    ("year", 1900),
    ("month", 1),
    ("day", 0),
    ("hour", 0),
    ("min", 0),
    ("sec", 0),
    ("yday", 1),
    ("wday", 1),
];

/// What `os.time` takes for each field that is missing, if anything.
const DATE_DEFAULTS: [Option<c_int>; 6] = [None, None, None, Some(12), Some(0), Some(0)];

fn open(state: &State) -> Result<usize> {
    state.push_library(FUNCTIONS, 0).map(|_| 1)
}

fn store_date(state: &State, target: Value, date: &Date) -> Result<()> {
    for ((name, bias), value) in DATE_FIELDS.into_iter().zip(date.fields()) {
        state.assign_field(target, name, i64::from(value) + bias)?;
    }
    date.daylight_saving().map_or(Ok(()), |in_force| state.assign_field(target, "isdst", in_force))
}

fn date(state: &State) -> Result<usize> {
    let format = state.optional_string(1)?.map_or(&b"%c"[..], Str::bytes);
    let time = state.integer_or(2, time::now())?;
    let (universal, mut format) =
        format.strip_prefix(b"!").map_or((false, format), |rest| (true, rest));
    let date = Date::from_time(time, universal).ok_or_else(|| {
        state.fail(parts!["date result cannot be represented in this installation"])
    })?;
    if matches!(format, b"*t" | [b'*', b't', 0, ..]) {
        return store_date(state, state.push_table(0, DATE_FIELDS.len() + 1)?.into(), &date)
            .map(|()| 1);
    }
    let (mut text, mut pace) = (state.builder(), Pace::new(state));
    while let Some(index) = memchr::memchr(b'%', format) {
        pace.advance(64)?;
        let after = &format[index + 1..];
        let Some((conversion, rest)) = Conversion::split(after) else {
            let shown = until_zero(after);
            return Err(
                state.report_argument(1, parts!["invalid conversion specifier '%", shown, "'"])
            );
        };
        append_all(&mut text, &[&format[..index], date.format(conversion, &mut [0; 250])])?;
        format = rest;
    }
    append_all(&mut text, &[format])?;
    state.give_string(&*text)
}

fn time(state: &State) -> Result<usize> {
    if state.get(1).is_nil() {
        return state.give(time::now());
    }
    let source = state.check_table(1)?.into();
    let mut fields = [0; 6];
    for ((field, (name, bias)), default) in fields.iter_mut().zip(DATE_FIELDS).zip(DATE_DEFAULTS) {
        let value = state.push_field(source, name)?;
        let converted = match value.to_integer() {
            Some(integer) => integer.saturating_sub(bias).try_into().or(Err("is out-of-bound")),
            None if value.is_nil() => default.ok_or("missing in date table"),
            None => Err("is not an integer"),
        };
        *field = converted.map_err(|fault| state.fail(parts!["field '", name, "' ", fault]))?;
    }
    let daylight_saving = state.push_field(source, "isdst")?;
    let mut date =
        Date::new(fields, (!daylight_saving.is_nil()).then_some(daylight_saving.is_truthy()));
    let time = date.normalize();
    store_date(state, source, &date)?;
    state.give(time.ok_or_else(|| {
        state.fail(parts!["time result cannot be represented in this installation"])
    })?)
}

fn difference(state: &State) -> Result<usize> {
    state.give((i128::from(state.check_integer(1)?) - i128::from(state.check_integer(2)?)) as f64)
}

fn execute(state: &State) -> Result<usize> {
    match state.optional_string(1)? {
        Some(command) => state.push_command_outcome(process::execute(command.c_str())),
        None => state.give(process::has_shell()),
    }
}

fn exit(state: &State) -> Result<usize> {
    let status = match state.get(1) {
        value if value.kind() == Type::Boolean => c_int::from(!value.is_truthy()),
        _ => state.int_or(1, 0)?,
    };
    if state.get(2).is_truthy() {
        // The profiler's thread would go on writing to the state while the process exits.
        profiler::stop(state);
        // SAFETY: the process ends next.
        unsafe { state.close() };
    }
    process::exit(status)
}

fn variable(state: &State) -> Result<usize> {
    process::with_variable(state.check_string(1)?.c_str(), |value| state.give_string_or_nil(value))
}

fn remove(state: &State) -> Result<usize> {
    let path = state.check_string(1)?.c_str();
    state.push_file_outcome(file::remove(path), Some(path))
}

fn rename(state: &State) -> Result<usize> {
    let (from, to) = (state.check_string(1)?.c_str(), state.check_string(2)?.c_str());
    state.push_file_outcome(file::rename(from, to), None)
}

fn set_locale(state: &State) -> Result<usize> {
    const CATEGORIES: [(&str, Category); 6] = [
        ("all", Category::All),
        ("collate", Category::Collate),
        ("ctype", Category::Characters),
        ("monetary", Category::Monetary),
        ("numeric", Category::Numeric),
        ("time", Category::Time),
    ];
    let name = state.optional_string(1)?.map(Str::c_str);
    let category = state.check_option(2, Some("all"), &CATEGORIES)?;
    locale::set(category, name, |current| state.give_string_or_nil(current))
}

fn temporary_name(state: &State) -> Result<usize> {
    let name = file::create_unique();
    state.give_string(
        name.ok_or_else(|| state.fail(parts!["unable to generate a unique filename"]))?,
    )
}
