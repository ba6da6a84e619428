//! Signals: Ctrl-C, and the alarm that ends a wait for input when time is up.

use std::ffi::c_int;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::time::Duration;
use std::{mem, ptr};

use crate::host::{Lua, lua_State};

/// The alarm repeats, since a wait may begin just after one.
const ALARM_INTERVAL: Duration = Duration::from_millis(10);

/// The state that a signal interrupts.
static TARGET: AtomicPtr<lua_State> = AtomicPtr::new(ptr::null_mut());

/// Lets Ctrl-C interrupt `lua` while `call` runs, which must not raise. A second ends the process.
pub fn during<T>(lua: Lua, call: impl FnOnce() -> T) -> T {
    TARGET.store(lua.as_raw(), Ordering::Relaxed);
    set_handler(libc::SIGINT, Some(on_signal), libc::SA_RESETHAND);
    let result = call();
    set_handler(libc::SIGINT, None, 0);
    result
}

extern "C" fn on_signal(_: c_int) {
    // SAFETY: this is the handler only within `during`, whose state is alive.
    unsafe { Lua::from_raw(TARGET.load(Ordering::Relaxed)) }.interrupt();
}

/// Has system calls that wait fail once `time` has passed, so that the time limit is noticed.
pub fn end_waiting_after(time: Option<Duration>) {
    extern "C" fn do_nothing(_: c_int) {}
    let convert = |time: Duration| libc::timeval {
        tv_sec: time.as_secs().min(i32::MAX as u64) as _,
        tv_usec: time.subsec_micros() as _,
    };
    let first = time.map_or(Duration::ZERO, |time| time.saturating_add(Duration::from_micros(1)));
    let timer = libc::itimerval { it_value: convert(first), it_interval: convert(ALARM_INTERVAL) };
    set_handler(libc::SIGALRM, Some(do_nothing), 0);
    // SAFETY: the old value is optional.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, ptr::null_mut()) };
}

/// System calls are not restarted after the handler, so that a blocked read ends.
fn set_handler(signal: c_int, handler: Option<extern "C" fn(c_int)>, flags: c_int) {
    // SAFETY: zeros are an action with an empty mask, and the handler is async-signal-safe.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction =
            handler.map_or(libc::SIG_DFL, |handler| handler as libc::sighandler_t);
        action.sa_flags = flags;
        libc::sigaction(signal, &action, ptr::null_mut());
    }
}
