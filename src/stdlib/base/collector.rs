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
            state.give(if state.is_finalizing() {
                -1
            } else {
                heap.exchange_parameter(parameter, value)
            })
        }
        _ if state.is_finalizing() => state.give(Value::NIL),
        Request::Set(parameter) => {
            state.give(heap.exchange_parameter(parameter, state.int_or(2, 0)?))
        }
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
                let values = [state.int_or(2, 0)?, state.int_or(3, 0)?, state.int_or(4, 0)?];
                heap.tune_mode(mode, values.into_iter());
            }
            let was_incremental = state.set_collector_mode(mode) == Mode::Incremental;
            state.give_string(if was_incremental { "incremental" } else { "generational" })
        }
    }
}
