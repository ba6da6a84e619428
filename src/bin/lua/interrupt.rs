//! Ctrl-C. The first raises an error in the running script; a second ends the process.

use std::ffi::c_int;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::{mem, ptr};

use crate::host::{Lua, lua_State};

/// The state that a signal interrupts.
static TARGET: AtomicPtr<lua_State> = AtomicPtr::new(ptr::null_mut());

/// Lets Ctrl-C interrupt `lua` while `call` runs. The call must not raise.
pub fn during<T>(lua: Lua, call: impl FnOnce() -> T) -> T {
    TARGET.store(lua.as_raw(), Ordering::Relaxed);
    set_handler(on_signal as extern "C" fn(c_int) as libc::sighandler_t);
    let result = call();
    set_handler(libc::SIG_DFL);
    result
}

extern "C" fn on_signal(_: c_int) {
    // SAFETY: this is the handler only within `during`, whose state is alive.
    unsafe { Lua::from_raw(TARGET.load(Ordering::Relaxed)) }.interrupt();
}

/// The handler serves once. System calls are not restarted, so that a blocked read ends.
fn set_handler(handler: libc::sighandler_t) {
    // SAFETY: zeros are an action with an empty mask, and the handler is async-signal-safe.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = handler;
        action.sa_flags = libc::SA_RESETHAND;
        libc::sigaction(libc::SIGINT, &action, ptr::null_mut());
    }
}
