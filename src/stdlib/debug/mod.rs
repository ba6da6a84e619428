//! The `debug` library.

mod hooks;
mod info;

use super::auxiliary::report;
use super::{Functions, Library};
use crate::builtin;
use crate::heap::{Gc, Value};
use crate::system::file::File;
use crate::version::library::HAS_SET_C_STACK_LIMIT;
use crate::vm::{Activation, MAX_DEPTH, Result, State, Status};
use std::ffi::CStr;

pub static LIBRARY: Library =
    Library { name: "debug", open: builtin!(open), functions: &[FUNCTIONS, DEPRECATED] };

static FUNCTIONS: Functions = &[
    ("debug", builtin!(converse)),
    ("gethook", builtin!(hooks::get_hook)),
    ("getinfo", builtin!(info::get_info)),
    ("getlocal", builtin!(get_local)),
    ("getmetatable", builtin!(|state| state.give(state.heap().metatable(state.check_any(1)?)))),
    ("getregistry", builtin!(|state| state.give(state.registry()))),
    ("getupvalue", builtin!(get_upvalue)),
    ("getuservalue", builtin!(get_user_value)),
    ("sethook", builtin!(hooks::set_hook)),
    ("setlocal", builtin!(set_local)),
    ("setmetatable", builtin!(set_metatable)),
    ("setupvalue", builtin!(set_upvalue)),
    ("setuservalue", builtin!(set_user_value)),
    ("traceback", builtin!(traceback)),
    ("upvalueid", builtin!(upvalue_id)),
    ("upvaluejoin", builtin!(join_upvalues)),
];

/// The limit cannot be changed, and asking to gives it.
static DEPRECATED: Functions = if HAS_SET_C_STACK_LIMIT {
    &[(
        "setcstacklimit",
        builtin!(|state| state.check_integer(1).and_then(|_| state.give(i64::from(MAX_DEPTH)))),
    )]
} else {
    &[]
};

fn open(state: &State) -> Result<usize> {
    state.register(state.push_library(FUNCTIONS, DEPRECATED.len())?, DEPRECATED).map(|()| 1)
}

/// The thread that an optional first argument names, and the number of the argument after it.
fn subject(state: &State) -> (Gc<State>, usize) {
    state.get(1).as_thread().map_or((state.handle(), 1), |thread| (thread, 2))
}

/// A level or an index. A negative one becomes too large to exist.
fn check_ordinal(state: &State, number: usize) -> Result<usize> {
    Ok(state.check_integer(number)? as i32 as usize)
}

fn check_level<'a>(state: &State, thread: &'a State, number: usize) -> Result<Activation<'a>> {
    thread
        .activation(check_ordinal(state, number)?)
        .ok_or_else(|| state.bad_argument(number, "level out of range"))
}

fn give_variable(state: &State, (name, value): (&CStr, Value)) -> Result<usize> {
    state.push_string(name.to_bytes())?;
    state.push(value);
    Ok(2)
}

fn get_local(state: &State) -> Result<usize> {
    let (thread, first) = subject(state);
    let index = check_ordinal(state, first + 1)?;
    if state.get(first).is_function() {
        let closure = state.get(first).as_lua_closure();
        let name =
            closure.and_then(|closure| closure.proto.function.local_name(index.checked_sub(1)?, 0));
        return state.give(name);
    }
    match check_level(state, &thread, first)?.local(index as isize) {
        Some(variable) => give_variable(state, variable),
        None => state.give(Value::NIL),
    }
}

fn set_local(state: &State) -> Result<usize> {
    let (thread, first) = subject(state);
    check_ordinal(state, first)?;
    let index = check_ordinal(state, first + 1)? as isize;
    let name = check_level(state, &thread, first)?.set_local(index, state.check_any(first + 2)?);
    state.give_string_or_nil(name.map(CStr::to_bytes))
}

fn get_upvalue(state: &State) -> Result<usize> {
    let index = check_ordinal(state, 2)?;
    state
        .upvalue_of(state.check_function(1)?, index)
        .map_or(Ok(0), |variable| give_variable(state, variable))
}

fn set_upvalue(state: &State) -> Result<usize> {
    state.check_any(3)?;
    let index = check_ordinal(state, 2)?;
    let name = state.set_upvalue_of(state.check_function(1)?, index, state.peek(0));
    name.map_or(Ok(0), |name| state.give_string(name.to_bytes()))
}

/// The function numbered `number`, the upvalue index after it, and that upvalue's identity.
fn check_upvalue(state: &State, number: usize) -> Result<(Value, usize, Option<Value>)> {
    let (index, function) = (check_ordinal(state, number + 1)?, state.check_function(number)?);
    Ok((function, index, state.upvalue_id(function, index).map(Value::light_userdata)))
}

fn upvalue_id(state: &State) -> Result<usize> {
    state.give(check_upvalue(state, 1)?.2)
}

fn join_upvalues(state: &State) -> Result<usize> {
    let check = |number| {
        let (function, index, identity) = check_upvalue(state, number)?;
        state
            .check(identity.is_some(), number + 1, "invalid upvalue index")
            .map(|()| (function, index))
    };
    let ((target, target_index), (source, source_index)) = (check(1)?, check(3)?);
    state.check(target.as_lua_closure().is_some(), 1, "Lua function expected")?;
    state.check(source.as_lua_closure().is_some(), 3, "Lua function expected")?;
    state.join_upvalues(target, target_index, source, source_index);
    Ok(0)
}

fn set_metatable(state: &State) -> Result<usize> {
    state.heap().set_metatable(state.get(1), state.check_table_or_nil(2)?);
    state.give(state.get(1))
}

fn get_user_value(state: &State) -> Result<usize> {
    let index = (state.int_or(2, 1)? as usize).wrapping_sub(1);
    let value = state.get(1).as_userdata().and_then(|userdata| userdata.user_value(index));
    state.push(value);
    if value.is_some() { state.give(true).map(|_| 2) } else { Ok(1) }
}

fn set_user_value(state: &State) -> Result<usize> {
    let index = (state.int_or(3, 1)? as usize).wrapping_sub(1);
    let userdata = state.get(1).as_userdata().ok_or_else(|| state.wrong_type(1, "userdata"))?;
    state
        .give(userdata.set_user_value(state.heap(), index, state.check_any(2)?).then_some(userdata))
}

fn traceback(state: &State) -> Result<usize> {
    let (thread, first) = subject(state);
    let message = state.coerce_to_string(first)?;
    if message.is_none() && !state.get(first).is_nil() {
        return state.give(state.get(first));
    }
    let level = state.int_or(first + 1, (thread == state.handle()).into())?;
    state
        .push_traceback(&thread, message.map(|message| message.c_str().to_bytes()), level.into())
        .map(|_| 1)
}

/// Runs lines from the standard input until one says `cont`.
fn converse(state: &State) -> Result<usize> {
    loop {
        state.set_count(0);
        report(&[b"lua_debug> "]);
        state.push(super::io::read_line(state, &File::standard_input(), true)?);
        let Some(command) = state.peek(0).as_string().filter(|line| line.bytes() != b"cont\n")
        else {
            return Ok(0);
        };
        if state.load_bytes(command.bytes(), b"=(debug command)", Some(b"t")) != Status::Ok
            || state.protected_call(0, Some(0), None) != Status::Ok
        {
            report(&[state.push_display(state.peek(0))?.c_str().to_bytes(), b"\n"]);
        }
    }
}
