//! `collectgarbage`.

use crate::heap::Value;
use crate::heap::collector::{Mode, Parameter};
use crate::version::library::{COLLECTOR_STEP_UNIT, HAS_COLLECTOR_PARAMETERS};
use crate::vm::{Result, State};

#[derive(Clone, Copy)]
enum Request {
    Run(bool),
    Collect,
    Count,
    Step,
    IsRunning,
    Switch(Mode),
    /// Reads or changes the setting that the next argument names.
    Tune,
    Set(Parameter),
}

/// The first is only in versions with parameters, and the last two only in the others.
const REQUESTS: [(&str, Request); 11] = [
    ("param", Request::Tune),
    ("collect", Request::Collect),
    ("count", Request::Count),
    ("step", Request::Step),
    ("stop", Request::Run(false)),
    ("restart", Request::Run(true)),
    ("isrunning", Request::IsRunning),
    ("generational", Request::Switch(Mode::Generational)),
    ("incremental", Request::Switch(Mode::Incremental)),
    ("setpause", Request::Set(Parameter::Pause)),
    ("setstepmul", Request::Set(Parameter::StepMultiplier)),
];

const PARAMETERS: [(&str, Parameter); 6] = [
    ("minormul", Parameter::MinorMultiplier),
    ("majorminor", Parameter::MajorToMinor),
    ("minormajor", Parameter::MinorToMajor),
    ("pause", Parameter::Pause),
    ("stepmul", Parameter::StepMultiplier),
    ("stepsize", Parameter::StepSize),
];

pub fn collect_garbage(state: &State) -> Result<usize> {
    let requests = if HAS_COLLECTOR_PARAMETERS { &REQUESTS[..9] } else { &REQUESTS[1..] };
    let (request, heap) = (state.check_option(1, Some("collect"), requests)?, state.heap());
    match request {
        Request::Tune => {
            let (parameter, value) =
                (state.check_option(2, None, &PARAMETERS)?, state.int_or(3, -1)?);
            state.give(if state.is_finalizing() { -1 } else { exchange(state, parameter, value) })
        }
        _ if state.is_finalizing() => state.give(Value::NIL),
        Request::Set(parameter) => state.give(exchange(state, parameter, state.int_or(2, 0)?)),
        Request::Run(running) => {
            heap.set_running(running);
            state.give(0i64)
        }
        Request::Collect => {
            state.collect_garbage();
            state.give(0i64)
        }
        Request::Count => state.give(heap.memory.in_use() as f64 / 1024.0),
        Request::Step => {
            let units = state.integer_or(2, 0)?.max(0) as usize;
            state.give(state.step_collector(units.saturating_mul(COLLECTOR_STEP_UNIT)))
        }
        Request::IsRunning => state.give(heap.collector.is_running()),
        Request::Switch(mode) => {
            if !HAS_COLLECTOR_PARAMETERS {
                tune_from_arguments(state, mode)?;
            }
            let was_incremental = state.set_collector_mode(mode) == Mode::Incremental;
            state.give_string(if was_incremental { "incremental" } else { "generational" })
        }
    }
}

/// Gives a setting, after changing it unless `value` is negative.
fn exchange(state: &State, parameter: Parameter, value: i32) -> i64 {
    let previous = state.heap().parameter(parameter);
    if let Ok(value) = usize::try_from(value) {
        state.heap().set_parameter(parameter, value);
    }
    previous as i64
}

/// Applies the settings that follow a mode. Zero leaves one as it is.
fn tune_from_arguments(state: &State, mode: Mode) -> Result<()> {
    let parameters: &[_] = match mode {
        Mode::Incremental => &[Parameter::Pause, Parameter::StepMultiplier, Parameter::StepSize],
        Mode::Generational => &[Parameter::MinorMultiplier, Parameter::MinorToMajor],
    };
    for (number, &parameter) in (2..).zip(parameters) {
        if let value @ 1.. = state.int_or(number, 0)? {
            // The step size is given as a logarithm.
            let value =
                if parameter == Parameter::StepSize { 1 << value.min(62) } else { value as usize };
            state.heap().set_parameter(parameter, value);
        }
    }
    Ok(())
}
