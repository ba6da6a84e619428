//! Controlling the collector.

use super::{
    LUA_GCCOLLECT, LUA_GCCOUNT, LUA_GCCOUNTB, LUA_GCGEN, LUA_GCINC, LUA_GCISRUNNING, LUA_GCRESTART,
    LUA_GCSTEP, LUA_GCSTOP, lua_State,
};
use crate::capi::variadic::Arguments;
use crate::heap::collector::{Mode, Parameter};
use crate::version::library::{COLLECTOR_STEP_UNIT, HAS_COLLECTOR_PARAMETERS};
use crate::vm::State;
use std::ffi::c_int;

#[allow(improper_ctypes)] // C never looks inside a thread.
unsafe extern "C-unwind" {
    /// Does what a `LUA_GC*` request asks. Gives -1 for an unknown one, and inside a finalizer.
    pub fn lua_gc(L: *mut lua_State, request: c_int, ...) -> c_int;
}

/// The body of `lua_gc`.
pub(in crate::capi) fn control_collector(
    state: &State,
    request: c_int,
    arguments: Arguments,
) -> c_int {
    let heap = state.heap();
    let exchange = |parameter| heap.exchange_parameter(parameter, arguments.int()) as c_int;
    match request {
        _ if state.is_finalizing() => -1,
        LUA_GCSTOP | LUA_GCRESTART => {
            heap.set_running(request == LUA_GCRESTART);
            0
        }
        LUA_GCCOLLECT => {
            state.collect_garbage();
            0
        }
        LUA_GCCOUNT => (heap.memory.in_use() / 1024) as c_int,
        LUA_GCCOUNTB => (heap.memory.in_use() % 1024) as c_int,
        LUA_GCISRUNNING => heap.collector.is_running().into(),
        LUA_GCSTEP => {
            let units =
                if HAS_COLLECTOR_PARAMETERS { arguments.integer() } else { arguments.int().into() };
            state.step_collector(units.max(0) as usize * COLLECTOR_STEP_UNIT).into()
        }
        LUA_GCGEN | LUA_GCINC => {
            let mode = if request == LUA_GCGEN { Mode::Generational } else { Mode::Incremental };
            if !HAS_COLLECTOR_PARAMETERS {
                heap.tune_mode(mode, std::iter::repeat_with(|| arguments.int()));
            }
            if state.set_collector_mode(mode) == Mode::Generational { LUA_GCGEN } else { LUA_GCINC }
        }
        #[cfg(feature = "lua54")]
        super::LUA_GCSETPAUSE => exchange(Parameter::Pause),
        #[cfg(feature = "lua54")]
        super::LUA_GCSETSTEPMUL => exchange(Parameter::StepMultiplier),
        #[cfg(feature = "lua55")]
        super::LUA_GCPARAM => {
            Parameter::ALL.get(arguments.int() as usize).copied().map_or(-1, exchange)
        }
        _ => -1,
    }
}
