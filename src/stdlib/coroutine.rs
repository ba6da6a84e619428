//! The `coroutine` library.

use super::{Functions, Library};
use crate::heap::{Gc, Value};
use crate::version::runtime::COROUTINE_CAN_CLOSE_ITSELF;
use crate::vm::{Builtin, Result, State, Status};
use crate::{builtin, parts};

pub static LIBRARY: Library =
    Library { name: "coroutine", open: builtin!(open), functions: &[FUNCTIONS, &[("", WRAPPED)]] };

static FUNCTIONS: Functions = &[
    ("close", builtin!(close)),
    ("create", builtin!(create)),
    ("isyieldable", builtin!(is_yieldable)),
    ("resume", builtin!(resume)),
    ("running", builtin!(running)),
    ("status", builtin!(status)),
    ("wrap", builtin!(wrap)),
    ("yield", builtin!(|state| Err(state.yield_values(state.count())))),
];

/// What `wrap` returns. Its upvalue is the coroutine.
static WRAPPED: &Builtin = builtin!(resume_wrapped);

fn open(state: &State) -> Result<usize> {
    state.push_library(FUNCTIONS, 0).map(|_| 1)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Running,
    Suspended,
    /// Waiting for a coroutine that it resumed.
    Normal,
    Dead,
}

impl Stage {
    fn of(thread: Gc<State>, running: &State) -> Self {
        match thread.status() {
            _ if thread == running.handle() => Self::Running,
            Status::Yield => Self::Suspended,
            Status::Ok if thread.has_calls() => Self::Normal,
            Status::Ok if thread.count() > 0 => Self::Suspended,
            _ => Self::Dead,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Suspended => "suspended",
            Self::Normal => "normal",
            Self::Dead => "dead",
        }
    }
}

#[inline]
fn check_thread(state: &State) -> Result<Gc<State>> {
    state.get(1).as_thread().ok_or_else(|| state.wrong_type(1, "thread"))
}

fn thread_or_running(state: &State) -> Result<Gc<State>> {
    if state.count() == 0 { Ok(state.handle()) } else { check_thread(state) }
}

fn create(state: &State) -> Result<usize> {
    let body = state.check_function(1)?;
    state.push_thread()?.push(body);
    Ok(1)
}

fn wrap(state: &State) -> Result<usize> {
    create(state)?;
    state.push_closure(WRAPPED, 1).map(|()| 1)
}

/// Resumes `thread` with the top `arguments` values, and puts in their place what it hands back.
/// Gives how many values that is, or `None` with an error value on top.
#[inline(always)]
fn transfer(state: &State, thread: &State, arguments: usize) -> Result<Option<usize>> {
    if !thread.reserve(arguments) {
        state.discard(arguments);
        return state.push_string("too many arguments to resume").map(|_| None);
    }
    state.move_to(thread, arguments);
    let (Status::Ok | Status::Yield, results) = thread.resume(Some(state), arguments) else {
        thread.move_to(state, 1);
        return Ok(None);
    };
    if !state.reserve(results + 1) {
        thread.discard(results);
        return state.push_string("too many results to resume").map(|_| None);
    }
    thread.move_to(state, results);
    Ok(Some(results))
}

fn resume(state: &State) -> Result<usize> {
    let thread = check_thread(state)?;
    let results = transfer(state, &thread, state.count() - 1)?;
    state.set(1, results.is_some());
    Ok(state.count())
}

fn resume_wrapped(state: &State) -> Result<usize> {
    let thread = state.upvalue(0).as_thread();
    let thread = thread.ok_or_else(|| state.fail(parts!["cannot resume dead coroutine"]))?;
    if let Some(results) = transfer(state, &thread, state.count())? {
        return Ok(results);
    }
    // Nobody else can close a wrapped coroutine that has failed.
    if !matches!(thread.status(), Status::Ok | Status::Yield) {
        let status = thread.close_thread(Some(state));
        if status != Status::Ok {
            thread.move_to(state, 1);
        }
        if status == Status::MemoryError {
            return Err(state.raise());
        }
    }
    Err(state.raise_from(1))
}

fn status(state: &State) -> Result<usize> {
    state.give_string(Stage::of(check_thread(state)?, state).name())
}

fn is_yieldable(state: &State) -> Result<usize> {
    state.give(thread_or_running(state)?.is_yieldable())
}

fn running(state: &State) -> Result<usize> {
    state.push(state.handle());
    state.push(state.is_main());
    Ok(2)
}

fn close(state: &State) -> Result<usize> {
    let thread =
        if COROUTINE_CAN_CLOSE_ITSELF { thread_or_running(state) } else { check_thread(state) }?;
    match Stage::of(thread, state) {
        Stage::Suspended | Stage::Dead => {
            if thread.close_thread(Some(state)) == Status::Ok {
                return state.give(true);
            }
            state.push(Value::FALSE);
            thread.move_to(state, 1);
            Ok(2)
        }
        Stage::Running if COROUTINE_CAN_CLOSE_ITSELF && state.is_main() => {
            Err(state.fail(parts!["cannot close main thread"]))
        }
        Stage::Running if COROUTINE_CAN_CLOSE_ITSELF => Err(state.close_running()),
        stage => Err(state.fail(parts!["cannot close a ", stage.name(), " coroutine"])),
    }
}
